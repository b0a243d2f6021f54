"""This module turns samples against crank angle into one whole cycle.

Angles are in degrees, and `cycle` is 360 or 720. `lines` gives each sample's line in the file.
"""

import numpy as np

from crankcalc.errors import TableError
from crankcalc.numerics.arrays import Integers, Reals

_WIDEST_STEP = 45.0  # degrees between samples
_PEAK_NEAR_TDC = 45.0  # degrees; from a peak further off, TDC is not inferred


def unwrap_angles(
    angles: Reals, pressures: Reals, lines: Integers, cycle: float
) -> tuple[Reals, Reals, Integers]:
    """Return the samples with angles that rise throughout, without resets or repeats.

    Falling angles are reversed, and the pressures at a repeated angle are averaged. Raises
    TableError if the angles are in no order and span more than a cycle.
    """
    steps = np.diff(angles)
    if np.median(steps) < 0:
        angles, pressures, lines = angles[::-1], pressures[::-1], lines[::-1]
        steps = np.diff(angles)
    if (steps < 0).mean() < 0.1:
        # The scale starts again after each revolution or cycle.
        period = 360.0 * max(round(float(np.ptp(angles)) / 360), 1)
        angles = angles + np.r_[0, np.cumsum(np.where(steps < -period / 2, period, 0.0))]
    elif np.ptp(angles) > 1.01 * cycle:
        raise TableError("angle_column", "the angles neither rise nor fall; check the column")
    unique, first, inverse = np.unique(angles.round(6), return_index=True, return_inverse=True)
    return unique, np.bincount(inverse, pressures) / np.bincount(inverse), lines[first]


def find_gap(angles: Reals, pressures: Reals, cycle: float) -> tuple[int, float] | None:
    """Return the widest gap in a trace: the index of the sample before it, and its end angle.

    A step is a gap if it is over 45°. So is one that is over five times its neighbours and over
    10°, or 3° where the pressure is high. The step from the last sample to the cycle's end counts
    too. Returns None if there is no gap.
    """
    ends = np.r_[angles[1:], max(angles[0] + cycle, angles[-1])]
    gaps = ends - angles
    beside = np.maximum(np.roll(gaps, 1), np.roll(gaps, -1))
    low_level = pressures.min() + 0.25 * np.ptp(pressures)
    high = np.maximum(pressures, np.roll(pressures, -1)) > low_level
    missing = (gaps > _WIDEST_STEP) | (gaps > np.maximum(np.where(high, 3, 10), 5 * beside))
    widest = int(np.argmax(gaps * missing))
    return (widest, float(ends[widest])) if missing.any() else None


def _check_coverage(angles: Reals, pressures: Reals, lines: Integers, cycle: float) -> None:
    """Raise TableError if the samples leave a part of the cycle out."""
    span = angles[-1] - angles[0]
    if cycle == 720 and 300 <= span <= 365:
        raise TableError(
            "file",
            f"the trace covers {span:g}°, as a two-stroke's does, but a four-stroke cycle is 720°; "
            "give the whole cycle, or set 'cycle: two-stroke', or give 'intake' and 'exhaust' "
            "if it is the closed part",
        )
    if span < 20:
        raise TableError(
            "file",
            f"the angles span only {span:.3g}; they must be crank degrees, not time, "
            "or be headed [rad]",
        )
    if gap := find_gap(angles, pressures, cycle):
        before, end = gap
        advice = ""
        if end - angles[before] > 60:
            advice = ", or give 'intake' and 'exhaust' if it is the closed part"
        raise TableError(
            "file",
            f"a stretch of the cycle is missing, from {angles[before]:g}° to {end:g}° (after line "
            f"{lines[before]}); the trace must cover all {cycle:g}°{advice}",
        )


def _check_cycle_length(angles: Reals, pressures: Reals, cycle: float) -> None:
    """Raise TableError if a two-stroke's trace is given for a four-stroke, or the reverse.

    The pressure one revolution from the peak tells them apart.
    """
    peak = angles[pressures.argmax()]
    opposite = np.abs((angles - peak) % 720 - 360) < 20
    if not opposite.any() or np.ptp(angles) < 540:
        return
    share = (pressures[opposite].max() - pressures.min()) / max(np.ptp(pressures), 1e-300)
    if cycle == 720 and share > 0.6:
        raise TableError(
            "file",
            "the trace peaks in every revolution, as a two-stroke's does; set 'cycle: two-stroke'",
        )
    if cycle == 360 and share < 0.15:
        raise TableError(
            "file",
            "the trace peaks in every second revolution, as a four-stroke's does; check the cycle",
        )


def average_cycles(
    angles: Reals, pressures: Reals, lines: Integers, cycle: float
) -> tuple[Reals, Reals, int]:
    """Return the first cycle's angles, the mean pressures at them, and the count of cycles.

    The angles must rise. A last, incomplete cycle joins the mean where it has samples. Raises
    TableError if the samples do not make a cycle of this length.
    """
    if len(angles) < 12:
        raise TableError("file", f"{len(angles)} different angles are too few for a cycle")
    _check_coverage(angles, pressures, lines, cycle)
    _check_cycle_length(angles, pressures, cycle)
    grid = angles[angles < angles[0] + cycle - 1e-4]
    total, count = np.zeros((2, len(grid)))
    for start in np.arange(0, angles[-1] - angles[0] + 1e-4, cycle):
        inside = slice(np.searchsorted(grid + start, angles[-1] + 1e-4))
        near = slice(*np.searchsorted(angles, angles[0] + start + np.array([-50, cycle + 50])))
        total[inside] += np.interp(grid[inside] + start, angles[near], pressures[near])
        count[inside] += 1
    return grid, total / count, int(np.median(count))


def are_cycles(angles: Reals, pressures: Reals) -> bool:
    """Return whether the columns of `pressures` (angles × columns) can be one cylinder's cycles.

    Combustion varies, and a cycle may misfire, but the gas exchange and the compression repeat.
    """
    peaks = angles[pressures.argmax(axis=0)]
    heights = pressures.max(axis=0)
    floors = np.percentile(pressures, 10, axis=0)
    if np.ptp(peaks) > 60 or heights.max() > 8 * heights.min():
        return False
    if np.ptp(floors) > 0.25 * heights.min():
        return False
    before_peak = (peaks.min() - angles) % 720
    compressing = (before_peak >= 20) & (before_peak <= 65)
    if not compressing.any():  # a two-stroke's trace that starts at TDC
        compressing = (before_peak >= 380) & (before_peak <= 425)
    if not compressing.any():
        return True
    rises = pressures[compressing].mean(axis=0) - floors
    return bool(rises.max() <= 2 * rises.min() + 0.005 * heights.min())


def find_tdc(angles: Reals, pressures: Reals) -> float:
    """Return firing TDC, taken as the multiple of 360° nearest the peak.

    Raises TableError if the peak is more than 45° from it.
    """
    peak = float(angles[pressures.argmax()])
    tdc = 360.0 * round(peak / 360)
    if abs(peak - tdc) > _PEAK_NEAR_TDC:
        raise TableError(
            "tdc",
            f"the peak is at {peak:g}°, far from any multiple of 360°; "
            "give the angle of firing TDC",
        )
    return tdc + 0.0  # never −0
