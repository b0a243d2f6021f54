"""This module names the kinds of quantity, and converts text such as '154 mm' to SI for each."""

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


class QuantityKind(NamedTuple):
    """A kind of quantity, such as a length or a torque, says which units a value may have."""

    name: str  # its key in the `units:` block
    dimensions: tuple[Dimension, ...]  # those that its unit may have, the proper one first
    example: str  # a usual unit, for messages
    column_unit: str  # the unit of result tables, as it ends a column's name
    bare: float | None = None  # takes a number with no unit to SI; None if it needs one
    absolute: bool = False  # an absolute pressure, which may be given as gauge


def _kind(name: str, dimension: Dimension, example: str, column_unit: str) -> QuantityKind:
    """Return a kind that needs a unit, of which "per radian" may be left out, as it often is."""
    without_angle = ((*dimension[:3], 0),) if dimension[3] < 0 else ()
    return QuantityKind(name, (dimension, *without_angle), example, column_unit)


NUMBER = QuantityKind("number", (units.ONE.dimension,), "", "", 1.0)
ANGLE = QuantityKind("angle", (units.ANGLE,), "deg", "deg", math.pi / 180)
# It needs its unit: a bare 0.3 would be degrees where mrad or mm/m is meant.
SLOPE = QuantityKind("slope", (units.ANGLE, units.ONE.dimension), "mrad", "rad")
SPEED = QuantityKind("speed", (units.ROTATION,), "rpm", "rpm", RPM)
ANGULAR_ACCELERATION = QuantityKind("angular_acceleration", ((0, 0, -2, 1),), "rad/s^2", "rad_s2")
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
TEMPERATURE = QuantityKind("temperature", (), "degC", "K")

# The kinds that an engine file's `units:` block may give a unit.
FILE_KINDS = {
    kind.name: kind
    for kind in (
        *(LENGTH, AREA, SECOND_MOMENT, MASS, INERTIA, DENSITY, TIME, VELOCITY),
        *(FORCE, TORQUE, POWER, PRESSURE, STRESS, STIFFNESS, DAMPING),
        *(VISCOSITY, KINEMATIC_VISCOSITY, LINEAR_STIFFNESS),
    )
}
_SHARES = ("margin", "utilisation", "error", "share", "efficiency", "factor", "irregularity")
# By the ending of a column's name. Where two kinds share an ending, the later one counts.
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
_GAUGE_OR_ABSOLUTE = re.compile(
    r"(.*?(?:bar|pa|psi|atm|cm\^?2))[ _]*[(\[]?(g|gauge|gage|rel|relative|ü|a|abs|absolute)[)\]]?",
    re.IGNORECASE,
)


def split_column(column: str) -> tuple[str, QuantityKind]:
    """Return a result column's name without its unit, and the kind that the unit shows.

    'torque_Nm' gives ('torque', TORQUE). A column with no unit is a NUMBER.
    """
    words = column.split("_")
    for count in (2, 1):
        if len(words) > count and (kind := _COLUMN_KINDS.get("_".join(words[-count:]))):
            return "_".join(words[:-count]), kind
    return column, NUMBER


def column_factor(kind: QuantityKind) -> float:
    """Return the size in SI of the unit in which result tables hold this kind.

    It is 1 but for angles (degrees), speeds (rpm) and frequencies (hertz, of 2π rad/s).
    """
    return _COLUMN_FACTORS.get(kind.column_unit, 1.0)


def split_gauge(unit: str) -> tuple[str, bool]:
    """Return a pressure's unit without its gauge or absolute mark, and whether it is gauge.

    'barg' gives ('bar', True), and 'psi(a)' gives ('psi', False).
    """
    if unit.lower() == "atü":
        return "at", True
    match = _GAUGE_OR_ABSOLUTE.fullmatch(unit)
    return (match[1], not match[2].lower().startswith("a")) if match else (unit, False)


def _with_article(kind: QuantityKind) -> str:
    """Return a kind's name for a message, such as 'an inertia'."""
    name = kind.name.replace("_", " ")
    return f"an {name}" if name[0] in "aei" else f"a {name}"


@lru_cache(maxsize=512)
def unit_factor(unit: str, kind: QuantityKind) -> float:
    """Return the size in SI of a unit of this kind.

    Raises ValueError, with advice, if the unit is unknown, ambiguous or of another kind.
    """
    factors = units.si_factors(plain_signs(unit), kind.dimensions)
    if factors and max(factors) < 1.000001 * min(factors):
        return max(factors)
    advice = (
        f"give {_with_article(kind)}, such as {kind.example}"
        if kind.example
        else "give a plain number"
    )
    if factors:
        raise ValueError(f"'{unit}' could be two different units; mind its capitals")
    readings = units.unit_readings(plain_signs(unit))
    if not readings:
        raise ValueError(f"'{unit}' is not a known unit; {advice}")
    if kind is SPEED and readings[0][1].dimension == (0, 0, -1, 0):
        raise ValueError(f"'{unit}' could be revolutions or radians; write rev/s or rad/s")
    other = [k for k in _COLUMN_KINDS.values() if readings[0][1].dimension in k.dimensions[:1]]
    what = f"is {_with_article(other[0])}" if other else "has the wrong dimension"
    raise ValueError(f"'{unit}' {what}; {advice}")


def _to_kelvin(text: str, value: float, unit: str) -> float:
    """Return a temperature in kelvins. `text` is the whole quantity, for the message."""
    if (scale := units.temperature_scale(unit)) is None:
        raise ValueError(
            f"'{text}' is not a temperature; write it like '100 °C', '212 degF' or '373 K'"
        )
    return value * scale[0] + scale[1]


def parse_quantity(
    text: str, kind: QuantityKind, defaults: Mapping[str, str] | None = None
) -> float:
    """Return the value in SI of a text such as '154 mm', '2 barg' or '17:1'.

    `defaults` is the file's `units:` block, which gives a bare number its unit. Zero needs no unit,
    unless it is a temperature. A gauge pressure has one standard atmosphere added. Raises
    ValueError, with advice.
    """
    value, unit = split_number(text)
    if kind is NUMBER and unit.startswith(":"):
        divisor, unit = split_number(unit[1:])
        if not divisor or unit:
            raise ValueError(f"'{text}' is not a ratio; write it like 17:1")
        value /= divisor
    unit = unit or (defaults or {}).get(kind.name, "")
    if kind is TEMPERATURE:
        return _to_kelvin(text, value, unit)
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


def parse_option(name: str, value: float | str, kind: QuantityKind) -> float:
    """Return the value in SI of the command's option called `name`, or raise InputError.

    A Python number is in the unit of the result tables, and text carries its own unit.
    """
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
    """Return whether people read this result column in per cent.

    A sweep's keys, such as a loss_factor, stay as a file has them. A column called just 'factor' is
    a multiple.
    """
    return column.endswith(_SHARES) and "." not in column and column != "factor"
