"""A measured track is one order's amplitude against speed, and its peaks are the resonances."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.measurement.noise import (
    MIN_POINTS_FOR_A_PEAK,
    TrackNoise,
    estimate_noise,
    is_clear_of_noise,
    rounding_error,
)
from crankcalc.driveline.measurement.thresholds import MeasurementThresholds
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.numerics.peaks import fit_resonance_peak, prominent_peaks

_FOOT_LEVEL = 2.0  # times the level of a peak's base


class OrderPeak(NamedTuple):
    """An order peak is a resonance in the curve of one order's amplitude against speed."""

    order: float
    speed: float  # rad/s
    height: float  # in the sensor's own quantity


class MeasuredTrack(NamedTuple):
    """A measured track holds what a sensor read of one order, with the noise of those readings."""

    order: float
    speeds: Reals  # rising, in rad/s
    amplitudes: Reals  # in the sensor's own quantity
    noise: TrackNoise
    is_clear: Flags  # by point: whether it shows vibration, and not only noise

    def is_clear_at(self, speeds: Reals) -> Flags:
        """Return whether a point on either side of each speed is clear of the noise.

        Beyond the run, the point at its nearer end decides.
        """
        return np.asarray(np.interp(speeds, self.speeds, self.is_clear) > 0)

    def with_peaks(self, peaks: Sequence[OrderPeak]) -> tuple[Reals, Reals]:
        """Return the speeds and the amplitudes, with the peaks of this order put between them."""
        own = [peak for peak in peaks if peak.order == self.order]
        speeds = np.r_[self.speeds, [peak.speed for peak in own]]
        amplitudes = np.r_[self.amplitudes, [peak.height for peak in own]]
        rising = np.lexsort((amplitudes, speeds))  # of two at one speed, the greater is read
        return speeds[rising], amplitudes[rising]

    def amplitudes_at(self, speeds: Reals, peaks: Sequence[OrderPeak]) -> Reals:
        """Interpolate between the track's points and its peaks; beyond the run it is NaN."""
        return np.asarray(np.interp(speeds, *self.with_peaks(peaks), left=np.nan, right=np.nan))


def tracks_with_noise(
    curves: Sequence[tuple[float, Reals, Reals]], thresholds: MeasurementThresholds
) -> list[MeasuredTrack]:
    """Return a track for each curve, which is an order, its rising speeds and its amplitudes.

    Give all the curves of one measurement, since they share their rounding and their scale.
    """
    all_amplitudes = np.concatenate([amplitudes for _, _, amplitudes in curves])
    rounding, greatest = rounding_error(all_amplitudes), all_amplitudes.max()
    tracks = []
    for order, speeds, amplitudes in curves:
        noise = estimate_noise(amplitudes, rounding)
        is_clear = is_clear_of_noise(amplitudes, noise, greatest, thresholds)
        tracks.append(MeasuredTrack(order, speeds, amplitudes, noise, is_clear))
    return tracks


def measured_peaks(
    track: MeasuredTrack, min_heights: Reals, thresholds: MeasurementThresholds
) -> list[OrderPeak]:
    """Return the peaks of one measured order that stand out from its curve and from the noise.

    `min_heights` is the lowest height that counts, at each point of the track. A peak at an end of
    the run is not found.
    """
    amplitudes, noise = track.amplitudes, track.noise
    if len(amplitudes) < MIN_POINTS_FOR_A_PEAK:
        return []
    min_prominence, min_to_noise = thresholds.min_prominence, thresholds.min_peak_to_noise
    tops, bases = prominent_peaks(
        amplitudes, min_prominence, np.maximum(min_heights, min_to_noise * noise.typical)
    )
    peaks = []
    for top, base in zip(tops.tolist(), bases, strict=True):
        # A peak's own curvature looks like noise, so a tall one is held against that at its foot.
        deviation = max(noise.typical, float(noise.at(min(amplitudes[top], _FOOT_LEVEL * base))))
        min_rise = max(min_to_noise * deviation, min_prominence * min_heights[top])
        if amplitudes[top] - base >= min_rise and track.is_clear[top]:
            peaks.append(OrderPeak(track.order, *fit_resonance_peak(track.speeds, amplitudes, top)))
    return peaks
