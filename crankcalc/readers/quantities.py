"""The kinds of quantity that a file holds, and text to SI for each."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from crankcalc import bounds
from crankcalc.errors import InputError
from crankcalc.mechanics.gas_cycles.cylinder_gas import ATMOSPHERE
from crankcalc.numerics.arrays import RPM
from crankcalc.readers import units
from crankcalc.readers.numbers import plain_signs, split_number
from crankcalc.readers.units import Dimension


class Kind(NamedTuple):
    name: str  # its key in the `units:` block
    dimensions: tuple[Dimension, ...]
    example: str  # a usual unit
    column_unit: str  # as it ends a column's name
    bare: float | None = None  # what a number with no unit is multiplied by
    absolute: bool = False  # a pressure that may be given as gauge


def _kind(name: str, dimension: Dimension, example: str, column_unit: str) -> Kind:
    # "Per radian" is often left out of a stiffness or a damping.
    without_angle = ((*dimension[:3], 0),) if dimension[3] < 0 else ()
    return Kind(name, (dimension, *without_angle), example, column_unit)


NUMBER = Kind("number", (units.ONE.dimension,), "", "", 1.0)
ANGLE = Kind("angle", (units.ANGLE,), "deg", "deg", math.pi / 180)
# It needs its unit: a bare 0.3 would be degrees where mrad or mm/m is meant.
SLOPE = Kind("slope", (units.ANGLE, units.ONE.dimension), "mrad", "rad")
SPEED = Kind("speed", (units.ROTATION,), "rpm", "rpm", RPM)
ANGULAR_ACCELERATION = Kind("angular_acceleration", ((0, 0, -2, 1),), "rad/s^2", "rad_s2")
FREQUENCY = _kind("frequency", units.ROTATION, "Hz", "Hz")
LENGTH = _kind("length", units.LENGTH, "mm", "m")
AREA = _kind("area", (0, 2, 0, 0), "cm^2", "m2")
VOLUME = _kind("volume", (0, 3, 0, 0), "cc", "m3")
SECOND_MOMENT = _kind("second_moment", (0, 4, 0, 0), "cm^4", "m4")
MASS = _kind("mass", units.MASS, "kg", "kg")
INERTIA = _kind("inertia", (1, 2, 0, 0), "kg*m^2", "kg_m2")
DENSITY = _kind("density", (1, -3, 0, 0), "kg/m^3", "kg_m3")
TIME = _kind("time", units.TIME, "s", "s")
VELOCITY = _kind("velocity", (0, 1, -1, 0), "m/s", "m_s")
FORCE = _kind("force", units.FORCE, "N", "N")
TORQUE = _kind("torque", units.ENERGY, "N*m", "Nm")
POWER = _kind("power", units.POWER, "kW", "W")
PRESSURE = _kind("pressure", units.PRESSURE, "bar", "Pa")
ABSOLUTE_PRESSURE = PRESSURE._replace(absolute=True)
STRESS = _kind("stress", units.PRESSURE, "MPa", "Pa")
STIFFNESS = _kind("stiffness", (1, 2, -2, -1), "N*m/rad", "Nm_rad")
LINEAR_STIFFNESS = _kind("linear_stiffness", (1, 0, -2, 0), "N/mm", "N_m")
DAMPING = _kind("damping", (1, 2, -1, -1), "N*m*s/rad", "Nms_rad")
VISCOSITY = _kind("viscosity", units.VISCOSITY, "mPa*s", "Pa_s")
KINEMATIC_VISCOSITY = _kind("kinematic_viscosity", units.KINEMATIC_VISCOSITY, "cSt", "m2_s")
TEMPERATURE = Kind("temperature", (), "degC", "K")

FILE_KINDS = {
    kind.name: kind
    for kind in (
        *(LENGTH, AREA, SECOND_MOMENT, MASS, INERTIA, DENSITY, TIME, VELOCITY),
        *(FORCE, TORQUE, POWER, PRESSURE, STRESS, STIFFNESS, DAMPING),
        *(VISCOSITY, KINEMATIC_VISCOSITY, LINEAR_STIFFNESS),
    )
}
_SHARES = ("margin", "utilisation", "error", "share", "efficiency", "factor", "irregularity")
_COLUMN_KINDS = {
    kind.column_unit: kind
    for kind in (
        *FILE_KINDS.values(),
        *(PRESSURE, ANGLE, SPEED, ANGULAR_ACCELERATION, TEMPERATURE),
        _kind("flow", (0, 3, -1, 0), "L/min", "m3_s"),
        VOLUME._replace(example="L"),
        _kind("acceleration", (0, 1, -2, 0), "m/s^2", "m_s2"),
        _kind("unbalance", (1, 1, 0, 0), "kg*mm", "kg_m"),
        _kind("energy", units.ENERGY, "J", "J"),
        FREQUENCY,
        SLOPE,
        _kind("angular_velocity", units.ROTATION, "rad/s", "rad_s"),
    )
}
_COLUMN_FACTORS = {"deg": math.pi / 180, "rpm": RPM, "Hz": 2 * math.pi}
_REFERENCE = re.compile(
    r"(.*?(?:bar|pa|psi|atm|cm\^?2))[ _]*[(\[]?(g|gauge|gage|rel|relative|ü|a|abs|absolute)[)\]]?",
    re.IGNORECASE,
)


def split_column(column: str) -> tuple[str, Kind]:
    """A column's name without its unit, and the kind that the unit shows."""
    words = column.split("_")
    for count in (2, 1):
        if len(words) > count and (kind := _COLUMN_KINDS.get("_".join(words[-count:]))):
            return "_".join(words[:-count]), kind
    return column, NUMBER


def column_factor(kind: Kind) -> float:
    """The size in SI of the unit that tables use: only angles, speeds and hertz differ."""
    return _COLUMN_FACTORS.get(kind.column_unit, 1.0)


def split_gauge(unit: str) -> tuple[str, bool]:
    """'barg' gives ('bar', True); 'psi(a)' gives ('psi', False)."""
    if unit.lower() == "atü":
        return "at", True
    match = _REFERENCE.fullmatch(unit)
    return (match[1], not match[2].lower().startswith("a")) if match else (unit, False)


def _spoken(kind: Kind) -> str:
    name = kind.name.replace("_", " ")
    return f"an {name}" if name[0] in "aei" else f"a {name}"


@lru_cache(maxsize=512)
def unit_factor(unit: str, kind: Kind) -> float:
    """The size of a unit in SI. Raises ValueError."""
    found = units.factors(plain_signs(unit), kind.dimensions)
    if found and max(found) < 1.000001 * min(found):
        return max(found)
    wanted = (
        f"give {_spoken(kind)}, such as {kind.example}" if kind.example else "give a plain number"
    )
    if found:
        raise ValueError(f"'{unit}' could be two different units; mind its capitals")
    readings = units.interpretations(plain_signs(unit))
    if not readings:
        raise ValueError(f"'{unit}' is not a known unit; {wanted}")
    if kind is SPEED and readings[0][1].dimension == (0, 0, -1, 0):
        raise ValueError(f"'{unit}' could be turns or radians; write rev/s or rad/s")
    other = [k for k in _COLUMN_KINDS.values() if readings[0][1].dimension in k.dimensions[:1]]
    what = f"is {_spoken(other[0])}" if other else "has the wrong dimension"
    raise ValueError(f"'{unit}' {what}; {wanted}")


def _kelvin(text: str, value: float, unit: str) -> float:
    letter = re.sub(r"^(?:°|º|˚|degrees?|deg) ?", "", unit.lower())
    letter = letter.replace("℃", "c").replace("℉", "f")
    names = {"kelvin": "k", "celsius": "c", "fahrenheit": "f"}
    if (scale := units.TEMPERATURES.get(names.get(letter, letter))) is None:
        raise ValueError(
            f"'{text}' is not a temperature; write it like '100 °C', '212 degF' or '373 K'"
        )
    return value * scale[0] + scale[1]


def parse_quantity(text: str, kind: Kind, defaults: Mapping[str, str] | None = None) -> float:
    """A quantity in SI. `defaults` is the file's `units:` block. Raises ValueError."""
    value, unit = split_number(text)
    if kind is NUMBER and unit.startswith(":"):
        divisor, unit = split_number(unit[1:])
        if not divisor or unit:
            raise ValueError(f"'{text}' is not a ratio; write it like 17:1")
        value /= divisor
    unit = unit or (defaults or {}).get(kind.name, "")
    if kind is TEMPERATURE:
        return _kelvin(text, value, unit)
    gauge = False
    if kind.absolute:
        unit, gauge = split_gauge(unit)
    if unit:
        value *= unit_factor(unit, kind)
    elif kind.bare is not None:
        value *= kind.bare
    elif value:
        advice = f"write it like '{text} {kind.example}'"
        if defaults is not None and kind.name in FILE_KINDS:
            advice += f", or set 'units: {{{kind.name}: {kind.example}}}'"
        if kind is DAMPING and value < 1:
            advice += (
                ". A share of critical damping goes in modal_damping, or twice it in loss_factor"
            )
        raise ValueError(f"{text} has no unit; {advice}")
    if value and not bounds.SMALLEST <= abs(value) <= bounds.LARGEST:
        raise ValueError(
            f"'{text}' is too {'small' if abs(value) < 1 else 'large'} for any machine"
        )
    return value + (ATMOSPHERE if gauge else 0.0)


def argument(name: str, value: float | str, kind: Kind) -> float:
    """An option in SI. A Python number is in the unit of the tables; text carries its own."""
    if not isinstance(value, str):
        if bounds.SMALLEST <= abs(number := float(value) * column_factor(kind)) <= bounds.LARGEST:
            return number
        kind = kind._replace(bare=column_factor(kind))
        value = repr(float(value))
    try:
        return parse_quantity(value, kind)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def is_share(column: str) -> bool:
    """Whether people read it in %. A sweep's keys, such as loss_factor, stay as a file has them,
    and a plain factor is a multiple.
    """
    return column.endswith(_SHARES) and "." not in column and column != "factor"
