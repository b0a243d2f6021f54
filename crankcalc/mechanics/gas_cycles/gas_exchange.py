"""This module adds the gas exchange to a trace that covers only the closed part of a cycle.

Angles are in degrees after firing TDC, and pressures are absolute, in Pa.
"""

import numpy as np

from crankcalc.errors import TableError
from crankcalc.numerics.arrays import Reals

# Degrees on each side of TDC. Nearer, a straight line would replace compression or expansion.
_LEAST_COVERED = 90.0
_RAMP = 20.0  # degrees over which the pressure passes from one level to the next


def _corners(start: float, end: float, intake: float, exhaust: float, cycle: float) -> Reals:
    """Return the corners of the pressure line between `start` and `end`, as (angle, pressure).

    A four-stroke holds the exhaust pressure from BDC, changes to the intake pressure about the gas
    exchange TDC, and holds that until the next BDC. Corners that the trace covers are left out. A
    two-stroke goes from the exhaust pressure to the intake pressure across the gap.
    """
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


def fill_gas_exchange(
    last: tuple[float, float],
    first: tuple[float, float],
    intake: float,
    exhaust: float,
    cycle: float,
) -> tuple[Reals, Reals]:
    """Return the angles and pressures that close the gap in a trace, by straight lines.

    `last` is the (angle, pressure) of the last sample of expansion, and `first` that of the first
    sample of compression. `cycle` is 360 or 720. The new samples lie at each whole degree and each
    corner. Raises TableError if the gap comes within 90° of firing TDC.
    """
    start, end = last[0], first[0]
    if start < _LEAST_COVERED or end > cycle - _LEAST_COVERED:
        raise TableError(
            "file",
            f"the trace has nothing from {start:g}° to {end:g}° after TDC; 'intake' and 'exhaust' "
            f"complete it only if it covers at least {_LEAST_COVERED:g}° on each side of TDC",
        )
    polyline = np.vstack([last, _corners(start, end, intake, exhaust, cycle), first])
    angles = np.union1d(np.arange(np.floor(start) + 1, end), polyline[1:-1, 0])
    return angles, np.interp(angles, polyline[:, 0], polyline[:, 1])
