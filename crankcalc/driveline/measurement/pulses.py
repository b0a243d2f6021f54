"""Orders from the times at which the teeth of a turning wheel pass a sensor."""

from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import TURN, Flags, Integers, Reals

CYCLES = 4  # in one window
_NEIGHBOURS = 11
_OFF_BEAT = 0.3  # of the usual interval
_MOST_LOST = 4  # in a row


class IrregularError(ValueError):
    """Its argument is the index of a pulse that is neither in step, nor lost, nor doubled."""


class Mended(NamedTuple):
    times: Reals  # of every tooth
    lost: Integers  # the pulses before a gap, by their index as given
    doubled: Integers


class Windows(NamedTuple):
    speeds: Reals
    amplitudes: Reals  # window × order; peak, in radians
    drift: Reals  # the change of speed within each, as a share


def _in_usual_intervals(times: Reals) -> Reals:
    from scipy.ndimage import median_filter

    intervals = np.diff(times)
    usual = median_filter(intervals, _NEIGHBOURS, mode="mirror")
    if (usual <= 0).any():
        raise IrregularError(int((usual <= 0).argmax()))
    return intervals / usual


def _without_doubles(beats: Reals) -> Flags:
    """A false pulse cuts one interval in two, of which one at least is short."""
    kept = np.ones(len(beats) + 1, bool)
    for short in np.flatnonzero(beats < 1 - _OFF_BEAT).tolist():
        if not (kept[short] and kept[short + 1]):
            continue
        before = beats[short - 1] if short else np.inf
        after = beats[short + 1] if short + 1 < len(beats) else np.inf
        closes_one = abs(before + beats[short] - 1) < abs(beats[short] + after - 1)
        kept[short if closes_one else short + 1] = False
    return kept


def mended(times: Reals) -> Mended:
    from scipy.interpolate import CubicSpline

    beats = _in_usual_intervals(times)
    if (beats < 0).any():
        raise IrregularError(int((beats < 0).argmax()) + 1)
    kept = _without_doubles(beats)
    given = np.flatnonzero(kept)
    if not kept.all():
        beats = _in_usual_intervals(times[kept])
    teeth = beats.round()
    off_beat = (np.abs(beats - teeth) > _OFF_BEAT) | (teeth < 1) | (teeth > _MOST_LOST + 1)
    if off_beat.any():
        raise IrregularError(int(given[off_beat.argmax() + 1]))
    whole = times[kept]
    if (teeth > 1).any():
        numbers = np.r_[0, np.cumsum(teeth)]
        whole = CubicSpline(numbers, whole)(np.arange(numbers[-1] + 1))
    return Mended(whole, given[:-1][teeth > 1], np.flatnonzero(~kept))


def orders_of(times: Reals, pitch: float, cycle: float, orders: Reals) -> Windows:
    """`pitch` is the angle from tooth to tooth, and `cycle` that in which all orders repeat.

    Means over whole cycles hold no order, so a spline through them is the even rotation, with
    its run-up. The twist about that is sampled at even angles of it, and taken through Hann
    windows of whole cycles, in which no order leaks into another.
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
        raise IrregularError(int(np.flatnonzero(inside)[(np.diff(even) <= 0).argmax()]))
    samples = CYCLES * teeth
    step = CYCLES * cycle / samples
    windows = int((even[-1] - even[0]) / (CYCLES * cycle))
    places = even[0] + step * np.arange(windows * samples)
    twist = CubicSpline(even, angles[inside] - even)(places).reshape(windows, samples)
    hann = 1 - np.cos(TURN * np.arange(samples) / samples)
    waves = np.exp(-1j * np.outer(step * np.arange(samples), orders)) * hann[:, None]
    amplitudes = np.hypot(twist @ waves.real, twist @ waves.imag) * 2 / samples
    marks = places[::samples, None] + CYCLES * cycle * np.array([0, 0.5, 1])
    first, middle, last = rotation(np.interp(marks, even, times[inside]), 1).T
    return Windows(middle, amplitudes, np.ptp([first, middle, last], axis=0) / middle)
