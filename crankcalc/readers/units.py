"""This module holds the table of units, and reads the spellings that engineers use.

Every reader takes the sizes of units from here. A spelling can have several readings: nm, kn and lb
each have two. The caller says which dimension it wants, and gets the most literal readings that
have it. `quantities.unit_factor` refuses a spelling for which those differ.
"""

import itertools
import math
import re
from functools import lru_cache
from typing import NamedTuple

from crankcalc.numerics.arrays import GRAVITY

Dimension = tuple[int, int, int, int]  # the powers of mass, length, time and angle


class PhysicalUnit(NamedTuple):
    """A unit has a size in SI, its `factor`, and a dimension in which angles count too."""

    factor: float
    dimension: Dimension

    def times(self, other: "PhysicalUnit", power: int = 1) -> "PhysicalUnit":
        """Return this unit times `other` raised to `power`; a power of −1 divides."""
        a, b, c, d = (m + power * n for m, n in zip(self.dimension, other.dimension, strict=True))
        return PhysicalUnit(self.factor * other.factor**power, (a, b, c, d))


INCH, _POUND = 0.0254, 0.45359237
_FOOT, _LBF = 12 * INCH, _POUND * GRAVITY
_PSI, _RPM = _LBF / INCH**2, math.pi / 30
ONE = PhysicalUnit(1.0, (0, 0, 0, 0))
MASS = (1, 0, 0, 0)
LENGTH = (0, 1, 0, 0)
TIME = (0, 0, 1, 0)
ANGLE = (0, 0, 0, 1)
FORCE, PRESSURE, POWER = (1, 1, -2, 0), (1, -1, -2, 0), (1, 2, -3, 0)
ENERGY, ROTATION = (1, 2, -2, 0), (0, 0, -1, 1)
VISCOSITY, KINEMATIC_VISCOSITY = (1, -1, -1, 0), (0, 2, -1, 0)

# For each dimension, the spellings of each unit and its size in SI.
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
    name: PhysicalUnit(factor, dimension)
    for dimension, entries in _TABLE.items()
    for names, factor in entries.items()
    for name in names.split()
}
_BY_LOWER_CASE: dict[str, list[PhysicalUnit]] = {}
for _name, _unit in UNITS.items():
    _BY_LOWER_CASE.setdefault(_name.lower(), []).append(_unit)

# The next spellings count in one kind of file alone. Elsewhere they could be something else:
# 'grad' a gradian, 'ns' a newton second, and 'us' a country.
_ANALYSER_ANGLES = {
    **dict.fromkeys(
        ("mdeg", "millideg", "millidegree", "millidegrees", "m°"),
        PhysicalUnit(math.radians(1e-3), ANGLE),
    ),
    "grad": UNITS["deg"],
}
_ANALYSER_TIMES = {
    **dict.fromkeys(("us", "µs", "μs"), PhysicalUnit(1e-6, TIME)),
    "ns": PhysicalUnit(1e-9, TIME),
}
# The angles above the line in a flexibility, such as nrad/Nm or 1/Nm, in radians.
FLEXIBILITY_ANGLES = {"nrad": 1e-9, "µrad": 1e-6, "μrad": 1e-6, "urad": 1e-6, "1": 1.0}
# The headings of a pressure trace in Russian, and their spellings in `UNITS`.
CYRILLIC_PRESSURES = {"бар": "bar", "па": "Pa", "кпа": "kPa", "мпа": "MPa"}

# For each temperature scale, the kelvins in one degree and the kelvins at its zero.
TEMPERATURES = {"k": (1.0, 0.0), "c": (1.0, 273.15), "f": (5 / 9, 273.15 - 32 * 5 / 9)}
_SCALE_NAMES = {"kelvin": "k", "celsius": "c", "fahrenheit": "f", "℃": "c", "℉": "f"}

# Only these are found inside run-together words such as kNm and kgcm2.
_JOINABLE = "kgf lbf kg lb oz kp kN MN mN N g t mm cm m in ft s".split()  # noqa: SIM905
# In these the letter case tells milli from mega, so they are never read in another case.
_CASE_MATTERS = frozenset({"mPa", "Mm", "Mg", "mW", "mpsi"})
_TOKEN = re.compile(
    r'\s*(?:([^\W\d_]+|[%°˚"″”])(?:\^?\(?([-+]?\d)\)?(?!\d))?|([*·⋅∙•×.\-/()]|1(?=\s*/)))'
)
_MAX_WORDS = 6
_PER_MINUTE = re.compile(r"(?:1? ?/ ?(?:min|mn)|min\^?-1|t/mi?n)", re.IGNORECASE)
_MILLIPASCAL_SECOND = re.compile(r"mPa ?[*·⋅∙.\- ] ?s")  # mPa alone is a slip for MPa
_WEIGHT_PER_MASS = PhysicalUnit(GRAVITY, (0, 1, -2, 0))


def _split_joined_word(word: str, ignore_case: bool) -> list[list[str]]:
    """Return every way to cut a word such as kgcm into the units that may run together."""
    if not word:
        return [[]]
    return [
        [name, *rest]
        for name in _JOINABLE
        if word.startswith(name) or (ignore_case and word.lower().startswith(name.lower()))
        for rest in _split_joined_word(word[len(name) :], ignore_case)
    ]


def _word_readings(word: str, power: int) -> list[tuple[int, PhysicalUnit]]:
    """Return the units that one word can mean, each with a rank; the lower is the more literal.

    Rank 0 is a spelling in the table, and rank 1 several run together. Ranks 2 and 3 are the same
    in another letter case. In a run-together word, `power` applies to the last unit alone, as in
    kgm2.
    """
    readings = [(0, ONE.times(UNITS[word], power))] if word in UNITS else []
    if word in _CASE_MATTERS or len(word) > 12:
        return readings
    readings += [(2, ONE.times(unit, power)) for unit in _BY_LOWER_CASE.get(word.lower(), [])]
    for rank, ignore_case in ((1, False), (3, True)):
        for *leading, last in _split_joined_word(word, ignore_case) if len(word) <= 8 else []:
            # A product starts with its mass or force; mmm is a slip and no volume.
            if leading and (UNITS[leading[0]].dimension[0] or UNITS[last].dimension[0]):
                unit = ONE.times(UNITS[last], power)
                for name in leading:
                    unit = unit.times(UNITS[name])
                readings.append((rank, unit))
    return readings[:8]


def _split_words(text: str) -> list[tuple[str, int, int]] | None:
    """Return each word of a unit with its power, and with −1 if it divides or else 1.

    A slash divides by the next word or bracket only. Returns None if the text is no unit.
    """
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
def unit_readings(text: str) -> tuple[tuple[int, PhysicalUnit], ...]:
    """Return every reading of a unit such as 'kN·m/rad', each with its rank.

    The rank is the sum of its words' ranks, so the lower is the more literal. An unknown unit has
    no readings.
    """
    if _PER_MINUTE.fullmatch(text):
        return ((0, UNITS["rpm"]),)
    words = _split_words("cP" if _MILLIPASCAL_SECOND.fullmatch(text) else text)
    if words is None:
        return ()
    readings = []
    choices = [_word_readings(word, power) for word, power, _ in words]
    for picked in itertools.islice(itertools.product(*choices), 500):
        unit = ONE
        for (_, reading), (_, _, sign) in zip(picked, words, strict=True):
            unit = unit.times(reading, sign)
        readings.append((sum(rank for rank, _ in picked), unit))
    # Old tables write the weight as the mass: kg/cm², lb·ft, kg·cm·s².
    if len(words) > 1 and any(word.lower() in ("kg", "lb", "lbs") for word, _, _ in words):
        readings += [(rank + 20, unit.times(_WEIGHT_PER_MASS)) for rank, unit in readings]
    return tuple(readings)


def si_factors(text: str, dimensions: tuple[Dimension, ...]) -> set[float]:
    """Return the sizes in SI of the most literal readings that have one of these dimensions.

    The set is empty if no reading fits, and has several sizes if the spelling is ambiguous.
    """
    fitting = [(r, u.factor) for r, u in unit_readings(text) if u.dimension in dimensions]
    best = min((rank for rank, _ in fitting), default=0)
    return {factor for rank, factor in fitting if rank == best}


def analyser_unit(word: str) -> PhysicalUnit | None:
    """Return the unit that a word names in a vibration analyser's heading alone, or None."""
    return _ANALYSER_TIMES.get(word) or _ANALYSER_ANGLES.get(word.casefold())


def temperature_scale(text: str) -> tuple[float, float] | None:
    """Return the entry of `TEMPERATURES` for a unit such as °C, degF or K; None if unknown."""
    name = re.sub(r"^(?:°|º|˚|degrees?|deg) ?", "", text.lower())
    return TEMPERATURES.get(_SCALE_NAMES.get(name, name))
