"""The second differences of a measured curve give its noise, which may grow with its amplitude.

A smooth curve has small second differences except at its peaks, which their median ignores. Each
function takes amplitudes by rising speed, and returns standard deviations in the same unit.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from crankcalc.driveline.measurement.thresholds import MeasurementThresholds
from crankcalc.numerics.arrays import Flags, Reals

MIN_POINTS_FOR_A_PEAK = 5  # in fewer, a peak cannot be told from the noise
_MIN_POINTS_FOR_A_CURVE = 20  # in fewer, a whole curve cannot
_MEDIAN_SECOND_DIFFERENCE = 0.6745 * math.sqrt(6)  # in size, of normal noise with σ = 1
# The trial ratios of the proportional noise at the curve's top to the constant noise.
_TRIAL_GROWTHS = np.r_[0, np.geomspace(1, 1e4, 17)]


class TrackNoise(NamedTuple):
    """The noise of one order's curve has the variance floor² + (share × amplitude)²."""

    typical: float  # one standard deviation for the whole curve
    floor: float
    share: float

    def at(self, amplitudes: Reals | float) -> Reals:
        """Return the standard deviation where the curve has these amplitudes."""
        return np.asarray(np.hypot(self.floor, self.share * amplitudes))


def rounding_error(amplitudes: Reals) -> float:
    """Return the standard deviation that rounding to too few decimals leaves; 0 if none shows.

    It is step/√12, if all the amplitudes, in any order, are multiples of one step. Second
    differences miss this error, since a weak order is rounded to a row of zeros.
    """
    steps = np.diff(np.unique(amplitudes))
    if len(amplitudes) < _MIN_POINTS_FOR_A_CURVE or not len(steps):
        return 0.0
    multiples = amplitudes / steps.min()
    is_rounded = np.abs(multiples - multiples.round()).max() < 0.01
    return float(steps.min() / math.sqrt(12)) if is_rounded else 0.0


def _local_deviations(amplitudes: Reals) -> Reals:
    """Return an estimate of the standard deviation at each inner point; their median is true."""
    return np.abs(np.diff(amplitudes, 2)) / _MEDIAN_SECOND_DIFFERENCE


def _smoothed(amplitudes: Reals) -> Reals:
    """Return the curve without its scatter, as a running median of five points."""
    padded = np.pad(amplitudes, MIN_POINTS_FOR_A_PEAK // 2, mode="reflect")
    return np.asarray(np.median(sliding_window_view(padded, MIN_POINTS_FOR_A_PEAK), axis=1))


def _fit_floor_and_share(deviations: Reals, levels: Reals) -> tuple[float, float]:
    """Fit `TrackNoise`'s law to the local deviations, by the least absolute error of logarithms."""
    highest = levels.max()
    is_nonzero = deviations > 0
    shapes = np.hypot(1, np.outer(_TRIAL_GROWTHS / highest, levels[1:-1]))
    floors = np.median(deviations / shapes, axis=1)
    errors = np.log(deviations[is_nonzero] / (floors[:, None] * shapes[:, is_nonzero]))
    best = np.abs(errors).sum(axis=1).argmin()
    return floors[best], floors[best] * _TRIAL_GROWTHS[best] / highest


def estimate_noise(amplitudes: Reals, rounding: float) -> TrackNoise:
    """Return the noise of one order's curve, which is at least the error of its `rounding`.

    A curve of fewer than five points shows no noise beyond that.
    """
    deviations = _local_deviations(amplitudes)
    median = float(np.median(deviations)) if len(amplitudes) >= MIN_POINTS_FOR_A_PEAK else 0.0
    floor, share = median, 0.0
    if median and (levels := _smoothed(amplitudes)).any():
        floor, share = _fit_floor_and_share(deviations, levels)
    return TrackNoise(max(median, rounding), max(floor, rounding), share)


def is_clear_of_noise(
    amplitudes: Reals, noise: TrackNoise, greatest: float, thresholds: MeasurementThresholds
) -> Flags:
    """Return, by point, whether the curve shows vibration and not only noise.

    It does where its smoothed level or a single spike rises far enough over the noise, or where it
    is large beside `greatest`, the highest amplitude of any order. A reading is dismissed only if
    it is shown to be noise, so all of a curve with fewer than 20 points counts as vibration.
    """
    if len(amplitudes) < _MIN_POINTS_FOR_A_CURVE:
        return np.ones(len(amplitudes), bool)
    levels = _smoothed(amplitudes)
    is_lifted = levels > thresholds.min_order_to_noise * noise.at(levels)
    is_spike = amplitudes - levels > thresholds.min_peak_to_noise * noise.typical
    return is_lifted | is_spike | (amplitudes > thresholds.max_noise_share * greatest)


def relative_scatter(amplitudes: Reals) -> float:
    """Return the standard deviation as a share of the amplitude, over the curve's higher half.

    It is 0 for a curve of fewer than 20 points.
    """
    if len(amplitudes) < _MIN_POINTS_FOR_A_CURVE:
        return 0.0
    levels = _smoothed(amplitudes)[1:-1]
    is_high = (levels >= np.median(levels)) & (levels > 0)
    if not is_high.any():
        return 0.0
    return float(np.median(_local_deviations(amplitudes)[is_high] / levels[is_high]))
