"""The times at which a wheel's teeth pass a sensor give the orders of its torsional vibration."""

from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import REVOLUTION, Flags, Integers, Reals

CYCLES = 4  # in one window
_NEIGHBOURS = 11  # intervals, whose median is the usual one
_MAX_TIMING_ERROR = 0.3  # of the usual interval, by which a pulse may be early or late
_MAX_MISSING = 4  # pulses in a row
_MAX_FLAT_SPREAD = 0.25  # of its median; an order that spreads less does not change with speed
_MIN_SWEEP = 1.2  # the highest speed over the lowest, for a run to show that


class IrregularPulseError(ValueError):
    """This error says that a pulse is out of step, and that no missing or false one explains it.

    Its argument is the index of that pulse.
    """


class MendedPulses(NamedTuple):
    """Mended pulses have one time for every tooth, and say where the record was faulty."""

    times: Reals  # s
    missing: Integers  # the pulses before a gap, by their index as given
    doubled: Integers  # the false pulses, likewise


class OrderWindows(NamedTuple):
    """Order windows hold the vibration in successive stretches of a record, of `CYCLES` each."""

    speeds: Reals  # in the middle of each, in rad/s
    amplitudes: Reals  # window × order; peak, in radians
    drift: Reals  # the change of speed within each, as a share


def _relative_intervals(times: Reals) -> Reals:
    """Return each interval between pulses, over the median of those around it."""
    from scipy.ndimage import median_filter

    intervals = np.diff(times)
    usual = median_filter(intervals, _NEIGHBOURS, mode="mirror")
    if (usual <= 0).any():
        raise IrregularPulseError(int((usual <= 0).argmax()))
    return intervals / usual


def _true_pulses(intervals: Reals) -> Flags:
    """Return which pulses to keep, given the relative intervals between them.

    A false pulse cuts one interval in two, of which one at least is short. The pulse is dropped
    whose loss brings an interval nearest to the usual one.
    """
    kept = np.ones(len(intervals) + 1, bool)
    for short in np.flatnonzero(intervals < 1 - _MAX_TIMING_ERROR).tolist():
        if not (kept[short] and kept[short + 1]):
            continue
        before = intervals[short - 1] if short else np.inf
        after = intervals[short + 1] if short + 1 < len(intervals) else np.inf
        closes_one = abs(before + intervals[short] - 1) < abs(intervals[short] + after - 1)
        kept[short if closes_one else short + 1] = False
    return kept


def mend_pulses(times: Reals) -> MendedPulses:
    """Return the pulses' times with the false ones dropped and the missing ones put in.

    Up to four in a row may be missing; a cubic spline places them. Raises IrregularPulseError.
    """
    from scipy.interpolate import CubicSpline

    intervals = _relative_intervals(times)
    if (intervals < 0).any():
        raise IrregularPulseError(int((intervals < 0).argmax()) + 1)
    kept = _true_pulses(intervals)
    given = np.flatnonzero(kept)
    if not kept.all():
        intervals = _relative_intervals(times[kept])
    teeth = intervals.round()
    is_out_of_step = (
        (np.abs(intervals - teeth) > _MAX_TIMING_ERROR) | (teeth < 1) | (teeth > _MAX_MISSING + 1)
    )
    if is_out_of_step.any():
        raise IrregularPulseError(int(given[is_out_of_step.argmax() + 1]))
    whole = times[kept]
    if (teeth > 1).any():
        numbers = np.r_[0, np.cumsum(teeth)]
        whole = CubicSpline(numbers, whole)(np.arange(numbers[-1] + 1))
    return MendedPulses(whole, given[:-1][teeth > 1], np.flatnonzero(~kept))


def order_amplitudes(times: Reals, pitch: float, cycle: float, orders: Reals) -> OrderWindows:
    """Return the amplitudes of these orders through a record with one time for every tooth.

    `pitch` is the angle from tooth to tooth, and `cycle` that in which all orders repeat, both in
    radians. Raises IrregularPulseError if the rotation seems to run backward.

    Means over whole cycles hold no order, so a spline through them is the even rotation, with its
    run-up. The twist about that is sampled at even angles of it, and taken through Hann windows of
    whole cycles, in which no order leaks into another.
    """
    from scipy.interpolate import CubicSpline

    times = times - times[0]
    teeth = round(cycle / pitch)
    count = len(times) // teeth
    angles = pitch * np.arange(len(times))
    mean_times, mean_angles = (
        values[: count * teeth].reshape(count, teeth).mean(axis=1) for values in (times, angles)
    )
    rotation = CubicSpline(mean_times, mean_angles)
    inside = (times >= mean_times[0]) & (times <= mean_times[-1])
    even = rotation(times[inside])
    if (np.diff(even) <= 0).any():
        raise IrregularPulseError(int(np.flatnonzero(inside)[(np.diff(even) <= 0).argmax()]))
    samples = CYCLES * teeth
    step = CYCLES * cycle / samples
    windows = int((even[-1] - even[0]) / (CYCLES * cycle))
    places = even[0] + step * np.arange(windows * samples)
    twist = CubicSpline(even, angles[inside] - even)(places).reshape(windows, samples)
    hann = 1 - np.cos(REVOLUTION * np.arange(samples) / samples)
    waves = np.exp(-1j * np.outer(step * np.arange(samples), orders)) * hann[:, None]
    amplitudes = np.hypot(twist @ waves.real, twist @ waves.imag) * 2 / samples
    marks = places[::samples, None] + CYCLES * cycle * np.array([0, 0.5, 1])
    first, middle, last = rotation(np.interp(marks, even, times[inside]), 1).T
    return OrderWindows(middle, amplitudes, np.ptp([first, middle, last], axis=0) / middle)


def other_resolvable_orders(known: Reals, cycle: float, highest: float) -> Reals:
    """Return the half or whole orders up to `highest` that can be told from the `known` ones.

    `cycle` is the angle in radians in which all orders repeat, which sets how close two may lie.
    """
    spacing = REVOLUTION / cycle
    step = 0.5 if spacing <= 0.5 else 1.0
    others = np.arange(step, highest + 1e-9, step)
    return others[np.abs(others[:, None] - known).min(axis=1) > 0.99 * spacing]


def average_by_speed(speeds: Reals, amplitudes: Reals, bin_count: int) -> tuple[Reals, Reals]:
    """Return the mean speed and the mean amplitudes in each of some bins of equal speed ratio.

    `amplitudes` is speed × order. An empty bin is left out.
    """
    edges = np.geomspace(speeds.min(), speeds.max(), bin_count + 1)[1:-1]
    _, bins, counts = np.unique(
        np.searchsorted(edges, speeds), return_inverse=True, return_counts=True
    )
    mean_amplitudes = np.array([np.bincount(bins, of_order) / counts for of_order in amplitudes.T])
    return np.bincount(bins, speeds) / counts, mean_amplitudes.T


def could_be_tooth_error(
    speeds: Reals, amplitudes: Reals, waves_per_revolution: float, min_amplitude: float
) -> bool:
    """Return whether an order's curve looks like that of uneven teeth or an eccentric wheel.

    A wheel's errors repeat with each revolution of it, and are the same angle at any speed. So the
    order is a whole one of the wheel, its median is over `min_amplitude`, and it is flat over a run
    that is wide enough to show that.
    """
    low, median, high = np.percentile(amplitudes, [15, 50, 85])
    is_whole = abs(waves_per_revolution - round(waves_per_revolution)) < 1e-6
    is_swept = speeds.max() > _MIN_SWEEP * speeds.min()
    is_flat = high - low < _MAX_FLAT_SPREAD * median
    return bool(is_whole and is_swept and is_flat and median > min_amplitude)
