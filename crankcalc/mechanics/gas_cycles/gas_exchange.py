"""Complete a trace of the closed part of a cycle. Angles are in degrees after firing TDC."""

import numpy as np

from crankcalc.errors import TableError
from crankcalc.numerics.arrays import Reals

# Nearer to TDC than this, a straight line would stand in for compression or expansion.
_CLOSED = 90.0
_RAMP = 20.0


def _corners(start: float, end: float, intake: float, exhaust: float, cycle: float) -> Reals:
    """Rows of angle and pressure, between the ends of the gap."""
    if cycle == 360:
        ramp = min(_RAMP, (end - start) / 3)
        return np.array([(start + ramp, exhaust), (end - ramp, intake)])
    corners = np.array(
        [
            (max(180, start + _RAMP), exhaust),
            (360 - _RAMP / 2, exhaust),
            (360 + _RAMP / 2, intake),
            (min(540, end - _RAMP), intake),
        ]
    )
    on_own_stroke = np.r_[corners[:2, 0] <= 360 - _RAMP / 2, corners[2:, 0] >= 360 + _RAMP / 2]
    return corners[on_own_stroke & (corners[:, 0] > start) & (corners[:, 0] < end)]


def fill(
    last: tuple[float, float],
    first: tuple[float, float],
    intake: float,
    exhaust: float,
    cycle: float,
) -> tuple[Reals, Reals]:
    """Angles and pressures between the last sample of expansion and the first of compression."""
    start, end = last[0], first[0]
    if start < _CLOSED or end > cycle - _CLOSED:
        raise TableError(
            "file",
            f"the trace has nothing from {start:g}° to {end:g}° after TDC; 'intake' and 'exhaust' "
            f"complete it only if it covers at least {_CLOSED:g}° on each side of TDC",
        )
    line = np.vstack([last, _corners(start, end, intake, exhaust, cycle), first])
    angles = np.union1d(np.arange(np.floor(start) + 1, end), line[1:-1, 0])
    return angles, np.interp(angles, line[:, 0], line[:, 1])
