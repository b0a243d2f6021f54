"""Samples against crank angle to one whole cycle. Angles here are in degrees."""

import numpy as np

from crankcalc.errors import TableError
from crankcalc.numerics.arrays import Integers, Reals

_WIDEST_STEP = 45.0
_PEAK_NEAR_TDC = 45.0


def unroll(
    angles: Reals, pressures: Reals, lines: Integers, cycle: float
) -> tuple[Reals, Reals, Integers]:
    """Rising angles without resets or repeats."""
    steps = np.diff(angles)
    if np.median(steps) < 0:
        angles, pressures, lines = angles[::-1], pressures[::-1], lines[::-1]
        steps = np.diff(angles)
    if (steps < 0).mean() < 0.1:
        # The scale starts again after each turn or cycle.
        period = 360.0 * max(round(float(np.ptp(angles)) / 360), 1)
        angles = angles + np.r_[0, np.cumsum(np.where(steps < -period / 2, period, 0.0))]
    elif np.ptp(angles) > 1.01 * cycle:
        raise TableError("angle_column", "the angles neither rise nor fall; check the column")
    unique, first, inverse = np.unique(angles.round(6), return_index=True, return_inverse=True)
    return unique, np.bincount(inverse, pressures) / np.bincount(inverse), lines[first]


def missing_stretch(angles: Reals, pressures: Reals, cycle: float) -> tuple[int, float] | None:
    """The widest gap that is too wide: the sample before it, and the angle at which it ends."""
    ends = np.r_[angles[1:], max(angles[0] + cycle, angles[-1])]
    gaps = ends - angles
    beside = np.maximum(np.roll(gaps, 1), np.roll(gaps, -1))
    low_level = pressures.min() + 0.25 * np.ptp(pressures)
    high = np.maximum(pressures, np.roll(pressures, -1)) > low_level
    missing = (gaps > _WIDEST_STEP) | (gaps > np.maximum(np.where(high, 3, 10), 5 * beside))
    widest = int(np.argmax(gaps * missing))
    return (widest, float(ends[widest])) if missing.any() else None


def _check_coverage(angles: Reals, pressures: Reals, lines: Integers, cycle: float) -> None:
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
    if gap := missing_stretch(angles, pressures, cycle):
        at, end = gap
        advice = ""
        if end - angles[at] > 60:
            advice = ", or give 'intake' and 'exhaust' if it is the closed part"
        raise TableError(
            "file",
            f"a stretch of the cycle is missing, from {angles[at]:g}° to {end:g}° (after line "
            f"{lines[at]}); the trace must cover all {cycle:g}°{advice}",
        )


def _check_strokes(angles: Reals, pressures: Reals, cycle: float) -> None:
    """Tell a two-stroke's trace from a four-stroke's by what happens one turn from the peak."""
    peak = angles[pressures.argmax()]
    other = np.abs((angles - peak) % 720 - 360) < 20
    if not other.any() or np.ptp(angles) < 540:
        return
    share = (pressures[other].max() - pressures.min()) / max(np.ptp(pressures), 1e-300)
    if cycle == 720 and share > 0.6:
        raise TableError(
            "file", "the trace peaks at every turn, as a two-stroke's does; set 'cycle: two-stroke'"
        )
    if cycle == 360 and share < 0.15:
        raise TableError(
            "file", "the trace peaks at every second turn, as a four-stroke's does; check the cycle"
        )


def average_cycles(
    angles: Reals, pressures: Reals, lines: Integers, cycle: float
) -> tuple[Reals, Reals, int]:
    """The mean cycle on the first one's angles, and how many whole cycles there are."""
    if len(angles) < 12:
        raise TableError("file", f"{len(angles)} different angles are too few for a cycle")
    _check_coverage(angles, pressures, lines, cycle)
    _check_strokes(angles, pressures, cycle)
    grid = angles[angles < angles[0] + cycle - 1e-4]
    total, count = np.zeros((2, len(grid)))
    for start in np.arange(0, angles[-1] - angles[0] + 1e-4, cycle):
        inside = slice(np.searchsorted(grid + start, angles[-1] + 1e-4))
        near = slice(*np.searchsorted(angles, angles[0] + start + np.array([-50, cycle + 50])))
        total[inside] += np.interp(grid[inside] + start, angles[near], pressures[near])
        count[inside] += 1
    return grid, total / count, int(np.median(count))


def are_cycles(angles: Reals, pressures: Reals) -> bool:
    """Whether these columns can be cycles of one cylinder.

    Combustion varies, and may fail, but the gas exchange and the compression repeat.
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
    peak = float(angles[pressures.argmax()])
    tdc = 360.0 * round(peak / 360)
    if abs(peak - tdc) > _PEAK_NEAR_TDC:
        raise TableError(
            "tdc",
            f"the peak is at {peak:g}°, far from any multiple of 360°; "
            "give the angle of firing TDC",
        )
    return tdc + 0.0
