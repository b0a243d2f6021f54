"""This module holds the array types, the constants and the small helpers that every layer uses."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# NumPy's stubs lose the element type in most arithmetic, so these aliases only document it.
Reals: TypeAlias = NDArray[Any]
Complexes: TypeAlias = NDArray[Any]
Integers: TypeAlias = NDArray[Any]
Flags: TypeAlias = NDArray[Any]

REVOLUTION = 2 * np.pi  # rad in one revolution
RPM = REVOLUTION / 60  # rad/s in one revolution a minute
GRAVITY = 9.80665  # m/s²


def cross(a: Any, b: Any) -> Reals:
    """Return the z component of a × b, for plane vectors held as complex numbers."""
    product: Reals = a.real * b.imag - a.imag * b.real
    return product


def denoise(values: Any, scale: Any) -> NDArray[Any]:
    """Return the values, with 0 for any that is only the round-off of terms as large as `scale`.

    That is any value within 1e-12 of `scale`. Real and imaginary parts are treated apart.
    """
    values = np.asarray(values)
    if np.iscomplexobj(values):
        return denoise(values.real, scale) + 1j * denoise(values.imag, scale)
    return np.where(np.abs(values) <= 1e-12 * scale, 0.0, values)


def wrap(angle: Any, period: float = REVOLUTION) -> Any:
    """Return an angle in radians brought into [0, period).

    An angle that round-off left just short of a whole period counts as 0.
    """
    return np.maximum(angle - period * np.floor((angle + 1e-10) / period), 0.0)


def degrees(angle: Any, period: float = REVOLUTION) -> Reals:
    """Return an angle in degrees within one period, without the round-off of the conversion.

    Both the angle and the period are given in radians.
    """
    rounded: Reals = np.round(np.degrees(wrap(angle, period)), 10)
    return rounded


def widest_gap(directions: Reals) -> tuple[float, float]:
    """Return the start and the width of the widest arc that is free of these directions.

    All are in radians. Of arcs that are equally wide, the first from 0 is taken.
    """
    ordered = np.sort(directions % REVOLUTION)
    gaps = np.diff(ordered, append=ordered[0] + REVOLUTION)
    widest = np.round(gaps, 9).argmax()
    return float(ordered[widest]), float(gaps[widest])
