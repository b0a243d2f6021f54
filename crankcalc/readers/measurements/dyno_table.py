"""Which columns of a dyno sheet are the speed, the torque and the power, and in what units."""

import math
import re
import unicodedata
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from crankcalc.errors import TableError
from crankcalc.mechanics.gas_cycles.cylinder_gas import ATMOSPHERE
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.readers import quantities as kinds
from crankcalc.readers.cells.sheet import Sheet
from crankcalc.readers.quantities import Kind, split_gauge, unit_factor

AGREEMENT = 0.025  # so that hp and PS may be mixed up, and nothing else
_KINDS = {
    "speed": kinds.SPEED,
    "torque": kinds.TORQUE,
    "power": kinds.POWER,
    "bmep": kinds.PRESSURE,
    "peak": kinds.ABSOLUTE_PRESSURE,
    "intake": kinds.ABSOLUTE_PRESSURE,
}
# A heading has the first role that it fits. Without one, its unit may tell.
_NAMES = {
    "other": r"loss|frict|drag|verlust|schlepp|bsfc|fuel|temp|turbo|roller|inertia|indicated",
    "bmep": r"bmep|\bp_?me\b|mean effective",
    "peak": r"p_? ?max|\bpcp\b|(peak|firing|max\w*\.?) (cyl\w* )?pressure|^peak\W*(bar|mpa|psi|$)",
    "intake": r"intake|\bmap\b|manifold",
    "torque": r"torq|trq|\btq\b|moment|couple|coppia|\bpar\b",
    "power": r"power|pwr|leistung|puissance|poten[cz]",
    "speed": r"rpm|speed|spd|drehzahl|r[ée]gime|giri|^n$",
}
_LOADS = ("torque", "power", "bmep")
_TORQUE_UNITS = ("N*m", "lb*ft", "kgf*m", "kN*m")
_POWER_UNITS = ("kW", "hp", "PS", "MW")
_BRACKETED = r"[(\[]([^)\]]*)[)\]]"
_SLOWEST_RPM = 20
_AT_THE_WHEELS = r"wheel|\br?w(hp|tq)\b|\brad\b|radleistung"


class DynoSheet(NamedTuple):
    columns: dict[str, Reals]  # in SI, by the key that each stands for
    note: str  # how the sheet was understood
    is_at_the_wheels: bool
    incomplete: list[int]  # the lines that lack a number


class _Column(NamedTuple):
    slot: int
    unit: str  # empty if the heading has none


def _spellings(label: str) -> list[str]:
    """What may be a heading's unit, the likeliest first."""
    label = unicodedata.normalize("NFKC", label)
    words = re.sub("[,_]", " ", re.sub(_BRACKETED, " ", label)).split()
    ends = [" ".join(words[start:]) for start in range(len(words))]
    found = [*re.findall(_BRACKETED, label), *ends, label.partition("/")[2], *words]
    # Dynos mark a corrected value with C, and one at the wheels with W.
    return [re.sub(r"(?i)^(?:c|r?w)(?=hp$|lb|nm$|kw$)", "", text.strip()) for text in found if text]


def _unit_in(label: str, kind: Kind) -> str:
    for spelling in _spellings(label):
        with suppress(ValueError):
            unit_factor(split_gauge(spelling)[0] if kind.absolute else spelling, kind)
            return spelling
    return ""


def _role(label: str) -> str | None:
    text = label.casefold().replace("_", " ")
    named = next((role for role, words in _NAMES.items() if re.search(words, text)), None)
    by_unit = next((r for r in ("speed", "torque", "power") if _unit_in(label, _KINDS[r])), None)
    if named == "speed" and not by_unit and re.search(r"mph|kph|km/h|m/s", text):
        return None
    if named in ("speed", "torque", "power", None):
        return by_unit or named
    return named


def _columns(sheet: Sheet, wanted: str | None) -> dict[str, _Column]:
    roles = {index: _role(sheet.label(index)) for index in sheet.columns}
    if wanted is not None:
        chosen = sheet.find(wanted, "column")
        if roles[chosen] not in _LOADS:
            raise TableError("column", f"{sheet.title(chosen)} is no torque, power or BMEP")
        roles = {i: role for i, role in roles.items() if i == chosen or role not in _LOADS}
    found = {}
    for role, kind in _KINDS.items():
        indexes = [index for index in roles if roles[index] == role]
        if role == "speed" and len(indexes) > 1:
            indexes = [i for i in indexes if "eng" in sheet.label(i).casefold()] or indexes
        columns = [_Column(index, _unit_in(sheet.label(index), kind)) for index in indexes]
        if len(columns) > 1 and not _say_the_same(sheet, columns, kind):
            titles = " and ".join(map(sheet.title, indexes[:4]))
            advice = "name one" if role in _LOADS else "keep one"
            raise TableError("column", f"{titles} of {sheet.name} are each a {role}; {advice}")
        if columns:
            found[role] = columns[0]
    if "speed" not in found or not found.keys() & set(_LOADS):
        what = "torque or power" if "speed" in found else "engine's speed"
        example = "head the columns such as 'rpm', 'torque (N*m)' and 'power (kW)'"
        raise TableError("curve", f"cannot tell the {what} in {sheet.name}; {example}")
    return found


def _say_the_same(sheet: Sheet, columns: list[_Column], kind: Kind) -> bool:
    """As a power in kW and in hp do."""
    if len({column.unit for column in columns} - {""}) < len(columns):
        return False
    first, *others = (_in_si(sheet.values[:, index], unit, kind) for index, unit in columns)
    return all(np.allclose(first, other, AGREEMENT, equal_nan=True) for other in others)


def _in_si(values: Reals, unit: str, kind: Kind) -> Reals:
    unit, is_gauge = split_gauge(unit) if kind.absolute else (unit, False)
    return values * unit_factor(unit, kind) + (ATMOSPHERE if is_gauge else 0.0)


def _with_the_lacking_unit(units: dict[str, str], values: dict[str, Reals]) -> dict[str, str]:
    """Of torque and power, the one with a unit tells that of the other."""
    if not {"torque", "power"} <= units.keys() or bool(units["torque"]) == bool(units["power"]):
        return units
    speeds = _in_si(values["speed"], units["speed"], kinds.SPEED)

    def misfit(pair: tuple[str, str]) -> float:
        by_torque = _in_si(values["torque"], pair[0], kinds.TORQUE) @ speeds
        power = _in_si(values["power"], pair[1], kinds.POWER).sum()
        return abs(by_torque / power - 1) if power else math.inf

    torques = [units["torque"]] if units["torque"] else _TORQUE_UNITS
    powers = [units["power"]] if units["power"] else _POWER_UNITS
    best = min(((torque, power) for torque in torques for power in powers), key=misfit)
    return units | {"torque": best[0], "power": best[1]} if misfit(best) < AGREEMENT else units


def _check_agreement(columns: dict[str, Reals], rounding: Reals, name: str) -> None:
    by_torque = columns["torque"] * columns["speed"]
    excess = np.abs(by_torque - columns["power"]) - AGREEMENT * by_torque - rounding
    if excess.max() > 0:
        speed, torque, power = (
            columns[key][excess.argmax()] for key in ("speed", "torque", "power")
        )
        raise TableError(
            "curve",
            f"torque and power disagree in {name}: {torque:.4g} N·m at {speed / RPM:.5g} rpm is "
            f"{torque * speed / 1e3:.4g} kW, not {power / 1e3:.4g} kW; check the units, or name "
            "the right one as 'column'",
        )


def _rounding(values: Reals, unit: str, kind: Kind) -> float:
    """How far a printed value may be off."""
    return unit_factor(unit, kind) * (0.5 if (values == values.round()).all() else 0.05)


def read_dyno(sheet: Sheet, wanted: str | None) -> DynoSheet:
    found = _columns(sheet, wanted)
    indexes = [column.slot for column in found.values()]
    values = dict(zip(found, sheet.take(indexes)[0].T, strict=True))
    units = {role: column.unit for role, column in found.items()}
    units["speed"] = units["speed"] or "rpm"
    # No engine takes its full load at 3 rpm, so 3,000 and 3.000 are three thousand.
    is_grouped = _in_si(values["speed"], units["speed"], kinds.SPEED) < _SLOWEST_RPM * RPM
    values["speed"] = np.where(is_grouped, 1000 * values["speed"], values["speed"])
    units = _with_the_lacking_unit(units, values)
    for role, unit in units.items():
        title = f"{sheet.title(found[role].slot)} of {sheet.name}"
        if not unit:
            advice = f"add one to its heading, such as ({_KINDS[role].example})"
            raise TableError("curve", f"{title} has no unit; {advice}")
    columns = {role: _in_si(values[role], unit, _KINDS[role]) for role, unit in units.items()}
    for role, column in columns.items():
        if column.min() <= column.max() / 200:
            title = f"{sheet.title(found[role].slot)} of {sheet.name}"
            advice = "keep only the rows at full load, and write no mark between thousands"
            raise TableError("curve", f"{title} falls to {values[role].min():g}; {advice}")
    if {"torque", "power"} <= columns.keys():
        torque, power = (_rounding(values[r], units[r], _KINDS[r]) for r in ("torque", "power"))
        _check_agreement(columns, power + torque * columns["speed"], sheet.name)
    load = next(role for role in _LOADS if role in columns)
    used = [role for role in columns if role in ("speed", load, "peak", "intake")]
    sources = [f"{role} from {sheet.title(found[role].slot)} in {units[role]}" for role in used]
    if is_grouped.any():
        sources.append(f"speeds under {_SLOWEST_RPM} rpm as thousands")
    return DynoSheet(
        {role: columns[role] for role in used},
        f"{sheet.name}: {', '.join(sources)}.",
        bool(re.search(_AT_THE_WHEELS, sheet.label(found[load].slot).casefold())),
        sheet.incomplete_lines(indexes),
    )
