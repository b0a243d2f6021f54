"""Array types and the few helpers that every layer uses."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# NumPy's stubs lose the element type in most arithmetic, so these aliases only document it.
Reals: TypeAlias = NDArray[Any]
Complexes: TypeAlias = NDArray[Any]
Integers: TypeAlias = NDArray[Any]
Flags: TypeAlias = NDArray[Any]

TURN = 2 * np.pi
RPM = TURN / 60
GRAVITY = 9.80665

# Once so large a block has been freed, glibc keeps smaller ones for reuse, where it would give
# each back and fault its pages in again. The block is never touched, so it costs nothing.
np.empty(16_000_000, np.uint8)


def cross(a: Any, b: Any) -> Reals:
    """The z component of a × b, for plane vectors held as complex numbers."""
    product: Reals = a.real * b.imag - a.imag * b.real
    return product


def denoise(values: Any, scale: Any) -> NDArray[Any]:
    """Set to zero what is only the round-off of a sum of terms as large as `scale`."""
    values = np.asarray(values)
    if np.iscomplexobj(values):
        return denoise(values.real, scale) + 1j * denoise(values.imag, scale)
    return np.where(np.abs(values) <= 1e-12 * scale, 0.0, values)


def wrap(angle: Any, period: float = TURN) -> Any:
    """Bring an angle into [0, period), counting one that round-off left just short as 0."""
    return np.maximum(angle - period * np.floor((angle + 1e-10) / period), 0.0)


def degrees(angle: Any, period: float = TURN) -> Reals:
    """An angle in degrees within one period, without the round-off of the conversion."""
    rounded: Reals = np.round(np.degrees(wrap(angle, period)), 10)
    return rounded


def widest_gap(directions: Reals) -> tuple[float, float]:
    """Where the widest arc free of these directions starts, and its width."""
    ordered = np.sort(directions % TURN)
    gaps = np.diff(ordered, append=ordered[0] + TURN)
    widest = np.round(gaps, 9).argmax()
    return float(ordered[widest]), float(gaps[widest])
