"""This module reads the units of a shaft line's data as makers print them.

Beyond the table in `units.py`, such a unit may hold a power of ten (10^6 Nm/rad), be a flexibility
(nrad/Nm), or give an inertia as a weight times an area (GD², WR²). A `role` is a key of
`shaft_line.column_units`, such as 'inertia' or 'stiffness'.
"""

import math
import re
from contextlib import suppress

from crankcalc.numerics.arrays import GRAVITY
from crankcalc.readers import quantities as kinds
from crankcalc.readers import units
from crankcalc.readers.numbers import plain_signs


def whole_words(pattern: str) -> re.Pattern[str]:
    """Return a pattern that matches these alternatives as whole words, in any letter case."""
    return re.compile(rf"(?<![^\W\d])(?:{pattern})(?![^\W\d])", re.IGNORECASE)


DAMPING_RATIOS = ("loss_factor", "relative_damping")  # the roles that are plain numbers
# GD² in several languages.
FLYWHEEL_EFFECT = whole_words(
    r"[gwp][ *·]?d\^?2|schwungmoment|飞轮力?矩|はずみ車効果|маховой момент"
)
SPEED_UNIT = whole_words(r"rpm|(1|u|r|tr)/min|min\^-1")
SPEED_NAMES = ("speed", "drehzahl", "转速")
# Such as ×10^6, 10-9 or E-9. The exponent is the group 'power' or 'e'.
POWER_OF_TEN = re.compile(
    r"(?P<times>[xX×*·] ?)?(?<![\d./])"
    r"(?:10(?:\^|\*\*|(?=[-+]))\(?(?P<power>[-+]?\d\d?)\)?|(?:1(?:\.0)?|\b)[eE](?P<e>[-+]?\d\d?))"
    r"(?![\d.])"
)
_WIDE_SIGNS = str.maketrans("（）［］【】／．・", "()[][]/.·")  # of Chinese and Japanese text
_KIND_OF_ROLE = {
    "stiffness": kinds.STIFFNESS,
    "diameter": kinds.LENGTH,
    "inner_diameter": kinds.LENGTH,
    "damping": kinds.DAMPING,
    "shaft_damping": kinds.DAMPING,
}
_WEIGHT_TIMES_AREA = (1, 3, -2, 0)
_QUANTITY = re.compile(r"([-+]?[\d.,' ]*\d(?:[eE][-+]?\d{1,3})?) ?([^\W\d].{0,24})")
_ROLES_WITH_UNITS = ("inertia", "stiffness", "flexibility", "damping", "diameter")


def plain_heading(heading: str) -> str:
    """Return a heading with keyboard signs, blanks for underscores, and no comment mark."""
    return plain_signs(heading.translate(_WIDE_SIGNS)).replace("_", " ").lstrip("#% ") or heading


def is_speed(heading: str) -> bool:
    """Return whether a heading or a unit is that of a speed, and not of a speed ratio."""
    text = plain_heading(heading)
    is_named = text.casefold() in SPEED_NAMES
    return is_named or (bool(SPEED_UNIT.search(text)) and "ratio" not in text.casefold())


def is_flywheel_effect(heading: str) -> bool:
    """Return whether a text speaks of the flywheel effect GD², which is four times the inertia."""
    return bool(FLYWHEEL_EFFECT.search(plain_heading(heading)))


def _inertia_factor(unit: str, heading: str) -> float:
    """Return the size in kg·m² of an inertia's unit, which under GD² or WR² may hold a weight."""
    if weights := units.si_factors(unit, (_WEIGHT_TIMES_AREA,)):
        is_weight = not units.si_factors(unit, kinds.INERTIA.dimensions)
        if is_weight and re.search(r"[gwp][ *·]?[drk]\^?2|schwungm", plain_heading(heading), re.I):
            return max(weights) / GRAVITY
    if is_flywheel_effect(heading) and re.search(r"s(ec)?\^?2", unit, re.I):
        raise ValueError(f"GD² is a weight times an area, but '{unit}' is not")
    return kinds.unit_factor(re.sub(r" ?/ ?rad$", "", unit, flags=re.I), kinds.INERTIA)


def _split_giganewton(unit: str) -> str:
    """Return the unit with GNm as two words, since GN is not sought in run-together ones."""
    return re.sub("GN[Mm]", "GN m", unit)


def _flexibility_factor(unit: str) -> float:
    """Return the size in rad/(N·m) of a flexibility's unit."""
    angle, _, torque = (part.strip(" ()") for part in unit.partition("/"))
    if not torque:
        raise ValueError(f"'{unit}' is not a flexibility, such as rad/Nm")
    size = units.FLEXIBILITY_ANGLES.get(angle.lower()) or kinds.unit_factor(angle, kinds.ANGLE)
    # rad/N/m divides by both.
    return size / kinds.unit_factor(_split_giganewton(torque.replace("/", " ")), kinds.TORQUE)


def unit_size(unit: str, role: str, heading: str = "") -> float:
    """Return the size in SI of a unit such as '10^6 Nm/rad', or raise ValueError.

    If `heading` says GD², the size includes the quarter that makes it an inertia. The size of a
    relative damping ψ includes the 1/2π that makes it a loss factor.
    """
    unit = plain_signs(unit)
    scale = 1.0
    if match := POWER_OF_TEN.search(unit):
        scale = 10.0 ** int(match["power"] or match["e"])
        if match.start() and "/" in unit[: match.start()] and unit[match.end() :].strip(" )]"):
            raise ValueError(f"the power of ten in '{unit}' may divide or multiply")
        unit = f"{unit[: match.start()]} {unit[match.end() :]}"
    unit = " ".join(re.sub(r"[\[\]]|\( *\)", " ", unit).split()).strip(" ,:*·")
    if unit.startswith("(") and unit.endswith(")"):
        unit = unit[1:-1].strip()
    if role in DAMPING_RATIOS:
        if unit not in ("", "-", "1", "%"):
            raise ValueError(f"'{unit}' is not a plain number or %")
        scale *= 0.01 if unit == "%" else 1.0
        return scale / (2 * math.pi) if role == "relative_damping" else scale
    if not unit:
        raise ValueError("it has no unit")
    if role == "inertia":
        return scale * _inertia_factor(unit, heading) / (4 if is_flywheel_effect(heading) else 1)
    if role == "flexibility":
        return scale * _flexibility_factor(unit)
    return scale * kinds.unit_factor(_split_giganewton(unit), _KIND_OF_ROLE[role])


def split_quantity(text: str) -> tuple[str, str] | None:
    """Return the number and the unit of a cell such as '12.5 kgm²'.

    Returns None unless the unit is one that a mass-elastic table may hold.
    """
    if not (match := _QUANTITY.fullmatch(text)):
        return None
    number, unit = match.groups()
    if is_speed(unit) and " " not in unit:
        return number, unit
    for role in _ROLES_WITH_UNITS:
        with suppress(ValueError):
            unit_size(unit, role)
            return number, unit
    return None
