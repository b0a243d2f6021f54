"""This module finds the resonances in a measured curve, and matches the model's to them."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.fit.measured import Measured
from crankcalc.analyses.fit.model import Model
from crankcalc.analyses.fit.noise import FEWEST_POINTS
from crankcalc.analyses.fit.scaling import Scaling
from crankcalc.numerics.arrays import Integers, Reals
from crankcalc.numerics.peaks import HALF_POWER, fit_resonance_peak, highest_in, prominent_peaks
from crankcalc.readers.measurements.order_tracks import OrderTrack

_SEARCH_RATIO = 2.0  # to the measured speed, either way, within which the model's peak is sought
_SEARCH_SPEEDS = 600
_FOOT_LEVEL = 2.0  # times the level of a peak's base

# It returns the amplitude at each pair of a speed and an order.
_AmplitudeCurve = Callable[[Reals, Reals], Reals]


class OrderPeak(NamedTuple):
    """An order peak is a resonance in the curve of one order's amplitude against speed."""

    order: float
    speed: float  # rad/s
    height: float  # in the measurement's own quantity


def measured_peaks(measured: Measured, track: OrderTrack, least: Reals) -> list[OrderPeak]:
    """Return the peaks of one measured order that stand out from its curve and from the noise.

    `least` is the lowest height that counts, at each point of the track.
    """
    amplitudes = track.amplitudes
    if len(amplitudes) < FEWEST_POINTS:
        return []
    entry = measured.entry
    noise = measured.noises[track.order]
    min_height = np.maximum(least, entry.min_peak_to_noise * noise.usual)
    tops, bases = prominent_peaks(amplitudes, entry.min_prominence, min_height)
    peaks = []
    for top, base in zip(tops.tolist(), bases, strict=True):
        # A peak's own curvature looks like noise, so a tall one is held against that at its foot.
        deviation = max(noise.usual, float(noise.at(min(amplitudes[top], _FOOT_LEVEL * base))))
        needed = max(entry.min_peak_to_noise * deviation, entry.min_prominence * least[top])
        if amplitudes[top] - base >= needed and noise.is_clear[top]:
            peaks.append(OrderPeak(track.order, *fit_resonance_peak(track.speeds, amplitudes, top)))
    return peaks


def track_with_peaks(track: OrderTrack, peaks: list[OrderPeak]) -> tuple[Reals, Reals]:
    """Return a track's speeds and amplitudes, with the peaks of its order put between them."""
    own = [peak for peak in peaks if peak.order == track.order]
    speeds = np.r_[track.speeds, [peak.speed for peak in own]]
    amplitudes = np.r_[track.amplitudes, [peak.height for peak in own]]
    rising = np.lexsort((amplitudes, speeds))  # of two at one speed, the greater is read
    return speeds[rising], amplitudes[rising]


def _model_peaks(model: Model, near: OrderPeak, curve: _AmplitudeCurve) -> list[OrderPeak]:
    """Return the curve's peaks in a measured peak's order, from half to twice its speed."""
    order, low, high = near.order, near.speed / _SEARCH_RATIO, near.speed * _SEARCH_RATIO

    def squared(speeds: Reals, _: Integers | None = None) -> Reals:
        return np.minimum(curve(speeds, np.full(len(speeds), order)), 1e100) ** 2

    criticals = model.frequencies(near.speed) / order
    inside = criticals[(criticals > low) & (criticals < high)]
    speeds = np.union1d(np.geomspace(low, high, _SEARCH_SPEEDS), inside)
    min_prominence = model.measured.entry.min_prominence / 4  # the model's curve has no noise
    tops, _ = prominent_peaks(np.sqrt(squared(speeds)), min_prominence)
    if not len(tops):
        return []
    peak_speeds, squares = highest_in(squared, speeds[tops - 1], speeds[tops + 1])
    pairs = zip(peak_speeds.tolist(), np.sqrt(squares).tolist(), strict=True)
    return [OrderPeak(order, *pair) for pair in pairs]


def _nearest_model_peak(model: Model, peak: OrderPeak, curve: _AmplitudeCurve) -> OrderPeak:
    """Return the curve's nearest peak that is more than a ripple; all NaN if it has none."""
    if not (candidates := _model_peaks(model, peak, curve)):
        return OrderPeak(peak.order, math.nan, math.nan)
    highest = max(candidate.height for candidate in candidates)
    min_height = model.measured.entry.min_model_peak * min(peak.height, highest)
    strong = [candidate for candidate in candidates if candidate.height >= min_height]
    return min(strong, key=lambda candidate: abs(math.log(candidate.speed / peak.speed)))


def scaling_at(model: Model, peak: OrderPeak) -> Scaling:
    """Return how the model's loads follow a reading at this peak's speed and order."""
    return Scaling(model, np.array([peak.speed]), np.array([peak.order]))


def could_be_model_peak(model: Model, peak: OrderPeak, answer: OrderPeak) -> bool:
    """Return whether a measured peak could be the model's `answer`, though their speeds differ.

    Where the cylinders cancel, the differences between them may put a broad peak anywhere that its
    mode is above half power. Such a peak neither confirms nor refutes a frequency.
    """
    if not (answer.speed > 0 and scaling_at(model, answer).is_cancelling[0]):
        return False
    amplitudes, _ = model.apart(np.array([peak.speed, answer.speed]), np.full(2, peak.order))
    return bool(amplitudes[0] >= HALF_POWER * amplitudes[1])


def matching_model_peak(model: Model, peak: OrderPeak) -> OrderPeak:
    """Return the model's peak that matches a measured one; its speed is NaN if there is none.

    It is the nearest that is more than a ripple. Where the cylinders cancel, it may be a peak that
    only a difference between them would show.
    """
    nearest = _nearest_model_peak(model, peak, model.at)
    error = abs(nearest.speed / peak.speed - 1)
    if error <= model.measured.entry.max_frequency_error:
        return nearest
    uneven = _nearest_model_peak(model, peak, lambda speeds, orders: model.apart(speeds, orders)[0])
    if not uneven.speed > 0 or abs(uneven.speed / peak.speed - 1) >= error:
        return nearest
    scaling = scaling_at(model, uneven)
    return uneven._replace(height=scaling.calculated[0]) if scaling.is_cancelling[0] else nearest
