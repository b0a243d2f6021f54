"""The loads that a measurement implies are judged at its own speeds, and over the duty's ranges."""

from collections.abc import Iterable

import numpy as np

from crankcalc.analyses.fit.comparison import MeasurementComparison
from crankcalc.driveline.steady.critical_speeds import crossings
from crankcalc.driveline.steady.curve_corners import (
    curve_corner_speeds,
)
from crankcalc.duty.speeds import SpeedSpan
from crankcalc.numerics.arrays import Reals
from crankcalc.numerics.screening import is_exhaustive

_BANDS = 200  # of equal width over the run
_EVEN_SPEEDS = 30  # in each range of the duty
_SHIFT_STEPS = 8  # of the iteration that moves a corner as the measurement moves the model


def _measured_speeds(comparison: MeasurementComparison) -> Reals:
    """Return the measured speeds at which a load may be greatest.

    Screening: in each of 200 bands of speed, only the point is kept at which the amplitudes of all
    orders add up to the most. Each order's highest point is kept too, and the caller adds every
    resonance. A run of fewer than 200 even steps loses nothing. In a finer run a skipped point has
    a neighbour that reads more, but that is no bound, since the orders add in their phases. In
    trials a skipped point's load was higher by up to 0.2 % on smooth curves, and on noisy ones by
    up to one standard deviation of the noise.
    """
    measurement = comparison.measurement
    peaks = [resonance.measured for resonance in comparison.resonances]
    curves = [track.with_peaks(peaks) for track in measurement.excited_tracks]
    curves += [(track.speeds, track.amplitudes) for track in measurement.unexcited_tracks]
    speeds = np.unique(np.concatenate([own_speeds for own_speeds, _ in curves]))
    if is_exhaustive():
        return speeds
    totals = np.sum([np.interp(speeds, *curve, left=0, right=0) for curve in curves], axis=0)
    bands = np.digitize(speeds, np.linspace(speeds[0], speeds[-1], _BANDS))
    falling = np.argsort(-totals)
    _, first_in_band = np.unique(bands[falling], return_index=True)
    highest_of_orders = [own_speeds[amplitudes.argmax()] for own_speeds, amplitudes in curves]
    return np.r_[speeds[falling[first_in_band]], highest_of_orders]


def _critical_speeds(comparison: MeasurementComparison, low: float, high: float) -> Reals:
    """Return the speeds between these two at which an excited or a measured order meets a mode.

    Each is solved with the stiffnesses at that speed. A corner of a coupling's curve can cut a
    resonance off on its flank, so the speeds beside each corner count too. For the model's own
    orders, all are moved as far as the measurement found the modes to be off.
    """
    system, orders = comparison.model.system, comparison.model.excitation.orders
    # The measurement may move a resonance into the range from just outside it.
    matched = filter(comparison.has_mode_of, comparison.resonances)
    ratios = [1.0, *(1 + resonance.frequency_error for resonance in matched)]
    widened = low * min(ratios), high * max(ratios)
    met = crossings(system, orders, *widened, 0.0)
    speeds = met.speeds / comparison.frequency_ratios(met.speeds * orders[met.order_index])
    if system.progressive:
        corners = moved = curve_corner_speeds(system, *widened)[:, None]
        for _ in range(_SHIFT_STEPS):
            moved = corners / comparison.frequency_ratios(moved * orders)
        speeds = np.r_[speeds, moved.ravel()]
    if unexcited := [track.order for track in comparison.measurement.unexcited_tracks]:
        speeds = np.r_[speeds, crossings(system, np.array(unexcited), low, high, 0.0).speeds]
    return speeds[(speeds > low) & (speeds < high)]


def speeds_to_judge(comparison: MeasurementComparison, ranges: Iterable[SpeedSpan]) -> Reals:
    """Return the rising speeds, in rad/s, at which the parts are held against their limits.

    They are the measured speeds and peaks, and in each of the duty's `ranges`, which the run may
    not have reached, the critical speeds and some even ones.
    """
    peaks = [resonance.measured for resonance in comparison.resonances]
    peaks += comparison.unmodelled_peaks
    speeds = [_measured_speeds(comparison), np.array([peak.speed for peak in peaks])]
    for low, high in ranges:
        speeds += [_critical_speeds(comparison, low, high), np.linspace(low, high, _EVEN_SPEEDS)]
    return np.unique(np.concatenate(speeds))
