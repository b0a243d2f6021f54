"""Units: a small table with dimensions, and the spellings that engineers use.

A spelling can have several readings (nm, kn, lb). The one with the wanted dimension is taken,
and two such readings that differ are refused.
"""

import itertools
import math
import re
from functools import lru_cache
from typing import NamedTuple

from crankcalc.numerics.arrays import GRAVITY

Dimension = tuple[int, int, int, int]  # mass, length, time, angle


class Unit(NamedTuple):
    factor: float
    dimension: Dimension

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        a, b, c, d = (m + power * n for m, n in zip(self.dimension, other.dimension, strict=True))
        return Unit(self.factor * other.factor**power, (a, b, c, d))


INCH, _POUND = 0.0254, 0.45359237
_FOOT, _LBF = 12 * INCH, _POUND * GRAVITY
_PSI, _RPM = _LBF / INCH**2, math.pi / 30
ONE = Unit(1.0, (0, 0, 0, 0))
MASS = (1, 0, 0, 0)
LENGTH = (0, 1, 0, 0)
TIME = (0, 0, 1, 0)
ANGLE = (0, 0, 0, 1)
FORCE, PRESSURE, POWER = (1, 1, -2, 0), (1, -1, -2, 0), (1, 2, -3, 0)
ENERGY, ROTATION = (1, 2, -2, 0), (0, 0, -1, 1)
VISCOSITY, KINEMATIC_VISCOSITY = (1, -1, -1, 0), (0, 2, -1, 0)

_TABLE: dict[Dimension, dict[str, float]] = {
    ONE.dimension: {"% percent": 0.01},
    LENGTH: {
        "m metre metres meter meters": 1,
        "mm millimetre millimetres millimeter millimeters": 1e-3,
        "cm centimetre centimetres centimeter centimeters": 1e-2,
        "dm": 0.1,
        "km": 1e3,
        "um µm μm micron microns": 1e-6,
        'in inch inches " ″ ”': INCH,
        "ft foot feet": _FOOT,
        "thou mil mils": INCH / 1000,
    },
    MASS: {
        "kg kgs kilogram kilograms": 1,
        "g gram grams": 1e-3,
        "t tonne tonnes": 1e3,
        "lb lbs lbm pound pounds": _POUND,
        "oz ounce ounces": _POUND / 16,
        "slug": _LBF / _FOOT,
    },
    TIME: {"s sec second seconds": 1, "ms": 1e-3, "min mn minute minutes": 60, "h hr": 3600},
    ANGLE: {
        "rad radian radians": 1,
        "mrad": 1e-3,
        "deg degree degrees ° º ˚": math.pi / 180,
        "rev revs r tr U turn turns": 2 * math.pi,
    },
    ROTATION: {"rpm": _RPM, "rps Hz": 2 * math.pi, "kHz": 2e3 * math.pi},
    FORCE: {
        "N newton newtons": 1,
        "mN": 1e-3,
        "daN": 10,
        "kN": 1e3,
        "MN": 1e6,
        "GN": 1e9,
        "kgf kp": GRAVITY,
        "tf": 1e3 * GRAVITY,
        "lbf": _LBF,
        "kip": 1e3 * _LBF,
    },
    PRESSURE: {
        "Pa pascal": 1,
        "hPa mbar": 100,
        "kPa": 1e3,
        "MPa": 1e6,
        "GPa": 1e9,
        "bar bars": 1e5,
        "atm": 101_325,
        "at ata": 1e4 * GRAVITY,
        "psi": _PSI,
        "ksi": 1e3 * _PSI,
        "Mpsi": 1e6 * _PSI,
        "mmHg": 133.322387415,
        "inHg": 25.4 * 133.322387415,
    },
    ENERGY: {"J": 1, "kJ": 1e3},
    POWER: {
        "W watt watts": 1,
        "kW": 1e3,
        "MW": 1e6,
        "hp bhp shp": 550 * _FOOT * _LBF,
        "PS CV ch": 75 * GRAVITY,
    },
    (0, 3, 0, 0): {"L litre litres liter liters": 1e-3, "cc mL": 1e-6},
    VISCOSITY: {"Pas": 1, "cP mPas": 1e-3},
    KINEMATIC_VISCOSITY: {"cSt": 1e-6},
    (0, 1, -1, 0): {"kn kt knot knots": 1852 / 3600},
}
UNITS = {
    name: Unit(factor, dimension)
    for dimension, entries in _TABLE.items()
    for names, factor in entries.items()
    for name in names.split()
}
_FOLDED: dict[str, list[Unit]] = {}
for _name, _unit in UNITS.items():
    _FOLDED.setdefault(_name.lower(), []).append(_unit)

# Only these are found inside run-together words such as kNm and kgcm2.
_JOINABLE = "kgf lbf kg lb oz kp kN MN mN N g t mm cm m in ft s".split()  # noqa: SIM905
# In these the case is the prefix, so they are never read as another unit.
_MISLEADING = frozenset({"mPa", "Mm", "Mg", "mW", "mpsi"})
_TOKEN = re.compile(
    r'\s*(?:([^\W\d_]+|[%°˚"″”])(?:\^?\(?([-+]?\d)\)?(?!\d))?|([*·⋅∙•×.\-/()]|1(?=\s*/)))'
)
_MAX_WORDS = 6
_PER_MINUTE = re.compile(r"(?:1? ?/ ?(?:min|mn)|min\^?-1|t/mi?n)", re.IGNORECASE)
_MILLIPASCAL_SECOND = re.compile(r"mPa ?[*·⋅∙.\- ] ?s")  # mPa alone is a slip for MPa
# Kelvin for one degree, and at the scale's zero.
TEMPERATURES = {"k": (1.0, 0.0), "c": (1.0, 273.15), "f": (5 / 9, 273.15 - 32 * 5 / 9)}
_WEIGHT = Unit(GRAVITY, (0, 1, -2, 0))


def _splits(word: str, fold: bool) -> list[list[str]]:
    if not word:
        return [[]]
    return [
        [name, *rest]
        for name in _JOINABLE
        if word.startswith(name) or (fold and word.lower().startswith(name.lower()))
        for rest in _splits(word[len(name) :], fold)
    ]


def _readings(word: str, power: int) -> list[tuple[int, Unit]]:
    """What a word can mean, each with a rank; the lower is the more literal."""
    found = [(0, ONE.times(UNITS[word], power))] if word in UNITS else []
    if word in _MISLEADING or len(word) > 12:
        return found
    found += [(2, ONE.times(unit, power)) for unit in _FOLDED.get(word.lower(), [])]
    for rank, fold in ((1, False), (3, True)):
        for *leading, last in _splits(word, fold) if len(word) <= 8 else []:
            # A product starts with its mass or force; mmm is a slip and no volume.
            if leading and (UNITS[leading[0]].dimension[0] or UNITS[last].dimension[0]):
                unit = ONE.times(UNITS[last], power)
                for name in leading:
                    unit = unit.times(UNITS[name])
                found.append((rank, unit))
    return found[:8]


def _words(text: str) -> list[tuple[str, int, int]] | None:
    """Each word with its power and with −1 if it divides; None if the text is no unit."""
    text = text.replace("**", "^").rstrip(". ")
    words = []
    signs = [1]
    sign = 1
    position = 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        if not match:
            return None
        position = match.end()
        if match[1] == "per" or match[3] == "/":
            sign = -1
        elif match[1]:
            words.append((match[1], int(match[2] or 1), sign * signs[-1]))
            sign = 1
        elif match[3] == "(":
            signs.append(sign * signs[-1])
            sign = 1
        elif match[3] == ")" and len(signs) > 1:
            signs.pop()
    return words if 0 < len(words) <= _MAX_WORDS and sign == 1 else None


@lru_cache(maxsize=1024)
def interpretations(text: str) -> tuple[tuple[int, Unit], ...]:
    """Every reading of a unit, with its rank. Empty if it is not known."""
    if _PER_MINUTE.fullmatch(text):
        return ((0, UNITS["rpm"]),)
    words = _words("cP" if _MILLIPASCAL_SECOND.fullmatch(text) else text)
    if words is None:
        return ()
    found = []
    choices = [_readings(word, power) for word, power, _ in words]
    for picked in itertools.islice(itertools.product(*choices), 500):
        unit = ONE
        for (_, reading), (_, _, sign) in zip(picked, words, strict=True):
            unit = unit.times(reading, sign)
        found.append((sum(rank for rank, _ in picked), unit))
    # Old tables write the weight as the mass: kg/cm², lb·ft, kg·cm·s².
    if len(words) > 1 and any(word.lower() in ("kg", "lb", "lbs") for word, _, _ in words):
        found += [(rank + 20, unit.times(_WEIGHT)) for rank, unit in found]
    return tuple(found)


def factors(text: str, dimensions: tuple[Dimension, ...]) -> set[float]:
    """The SI factors of the most literal readings that have one of these dimensions."""
    fitting = [(r, u.factor) for r, u in interpretations(text) if u.dimension in dimensions]
    best = min((rank for rank, _ in fitting), default=0)
    return {factor for rank, factor in fitting if rank == best}
