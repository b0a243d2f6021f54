"""This module finds the peak of the model that belongs to a measured resonance."""

import math
from collections.abc import Callable

import numpy as np

from crankcalc.driveline.measurement.scaling import load_scaling_at
from crankcalc.driveline.measurement.sensor import HUGE_AMPLITUDE, SensorModel
from crankcalc.driveline.measurement.thresholds import MeasurementThresholds
from crankcalc.driveline.measurement.tracks import OrderPeak
from crankcalc.numerics.arrays import Integers, Reals
from crankcalc.numerics.peaks import HALF_POWER, highest_in, prominent_peaks

_SEARCH_RATIO = 2.0  # to the measured speed, either way, within which the model's peak is sought
_SEARCH_SPEEDS = 600

# It returns the amplitude at each pair of a speed and an order.
_AmplitudeCurve = Callable[[Reals, Reals], Reals]


def _model_peaks(
    model: SensorModel, near: OrderPeak, curve: _AmplitudeCurve, min_prominence: float
) -> list[OrderPeak]:
    """Return the curve's peaks in a measured peak's order, from half to twice its speed."""
    order, low, high = near.order, near.speed / _SEARCH_RATIO, near.speed * _SEARCH_RATIO

    def squared(speeds: Reals, _: Integers | None = None) -> Reals:
        return np.minimum(curve(speeds, np.full(len(speeds), order)), HUGE_AMPLITUDE) ** 2

    criticals = model.natural_frequencies(near.speed) / order
    inside = criticals[(criticals > low) & (criticals < high)]
    speeds = np.union1d(np.geomspace(low, high, _SEARCH_SPEEDS), inside)
    tops, _ = prominent_peaks(np.sqrt(squared(speeds)), min_prominence)
    if not len(tops):
        return []
    peak_speeds, squares = highest_in(squared, speeds[tops - 1], speeds[tops + 1])
    pairs = zip(peak_speeds.tolist(), np.sqrt(squares).tolist(), strict=True)
    return [OrderPeak(order, *pair) for pair in pairs]


def _nearest_model_peak(
    model: SensorModel, peak: OrderPeak, curve: _AmplitudeCurve, thresholds: MeasurementThresholds
) -> OrderPeak:
    """Return the curve's nearest peak that is more than a ripple; all NaN if it has none."""
    min_prominence = thresholds.min_prominence / 4  # the model's curve has no noise
    if not (candidates := _model_peaks(model, peak, curve, min_prominence)):
        return OrderPeak(peak.order, math.nan, math.nan)
    highest = max(candidate.height for candidate in candidates)
    min_height = thresholds.min_model_peak * min(peak.height, highest)
    strong = [candidate for candidate in candidates if candidate.height >= min_height]
    return min(strong, key=lambda candidate: abs(math.log(candidate.speed / peak.speed)))


def matching_model_peak(
    model: SensorModel, peak: OrderPeak, thresholds: MeasurementThresholds
) -> OrderPeak:
    """Return the model's peak that matches a measured one; its speed is NaN if there is none.

    It is the nearest that is more than a ripple. Where the cylinders cancel, it may be a peak that
    only a difference between them would show.
    """
    nearest = _nearest_model_peak(model, peak, model.readings, thresholds)
    error = abs(nearest.speed / peak.speed - 1)
    if error <= thresholds.max_frequency_error:
        return nearest

    def incoherent_readings(speeds: Reals, orders: Reals) -> Reals:
        return model.incoherent_response(speeds, orders)[0]

    uneven = _nearest_model_peak(model, peak, incoherent_readings, thresholds)
    if not uneven.speed > 0 or abs(uneven.speed / peak.speed - 1) >= error:
        return nearest
    scaling = load_scaling_at(model, uneven.speed, uneven.order, thresholds)
    return uneven._replace(height=scaling.calculated[0]) if scaling.is_cancelling[0] else nearest


def unevenness_explains_shift(
    model: SensorModel,
    measured: OrderPeak,
    calculated: OrderPeak,
    thresholds: MeasurementThresholds,
) -> bool:
    """Return whether a measured peak could be the calculated one, though their speeds differ.

    Where the cylinders cancel, the differences between them may put a broad peak anywhere that its
    mode is above half power. Such a peak neither confirms nor refutes a frequency.
    """
    if not calculated.speed > 0:
        return False
    if not load_scaling_at(model, calculated.speed, calculated.order, thresholds).is_cancelling[0]:
        return False
    speeds = np.array([measured.speed, calculated.speed])
    amplitudes, _ = model.incoherent_response(speeds, np.full(2, measured.order))
    return bool(amplitudes[0] >= HALF_POWER * amplitudes[1])
