"""The resonances in a measured curve, and the model's that answer to them."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.fit.measured import Measured
from crankcalc.analyses.fit.model import Model
from crankcalc.analyses.fit.noise import FEWEST_POINTS
from crankcalc.analyses.fit.scaling import Scaling
from crankcalc.numerics.arrays import Integers, Reals
from crankcalc.numerics.climbing import highest_between
from crankcalc.readers.measurements.order_tracks import Track

_TOP = 0.7  # of a peak's height, above which its shape is that of a single mode
_REACH = 2.0  # times the measured speed, either way, within which the model's peak is sought
_FOOT = 2.0  # times the ground beside a peak
_SPEEDS = 600


class Peak(NamedTuple):
    order: float
    speed: float
    height: float


def _prominent(sizes: Reals, share: float, least: Reals | float = 0.0) -> list[tuple[int, float]]:
    """The tops from which the curve falls by this share, on both sides, before it rises higher;
    each with the ground that it falls to.
    """
    inner = sizes[1:-1]
    found = []
    is_top = (inner > sizes[:-2]) & (inner >= sizes[2:])
    is_high = (sizes >= least)[1:-1]
    for top in (np.flatnonzero(is_top & is_high) + 1).tolist():
        higher = np.flatnonzero(sizes > sizes[top])
        start = higher[higher < top].max(initial=0)
        end = higher[higher > top].min(initial=len(sizes))
        ground = max(sizes[start:top].min(), sizes[top:end].min())
        if sizes[top] - ground >= share * sizes[top]:
            found.append((top, ground))
    return found


def _crest(speeds: Reals, sizes: Reals, top: int) -> tuple[float, float]:
    """Near a resonance, the reciprocal of the squared amplitude is a parabola in the speed."""
    low = np.flatnonzero(sizes < _TOP * sizes[top])
    start = min(low[low < top].max(initial=-1) + 1, top - 1)
    end = max(low[low > top].min(initial=len(sizes)), top + 2)
    # As far to one side as to the other, lest a neighbour's flank draw it over.
    reach = max(min(top - start, end - 1 - top), 1) + 1
    rows = slice(max(start, top - 2 * reach), min(end, top + 2 * reach + 1))
    offsets, shares = speeds[rows] / speeds[top] - 1, sizes[rows] / sizes[top]
    if len(np.unique(offsets)) >= 3 and shares.all():
        bend, slope, depth = np.polyfit(offsets, shares**-2.0, 2, w=shares**2)
        if bend > 0 and offsets[0] < (offset := -slope / (2 * bend)) < offsets[-1]:
            lowest = max(depth + slope * offset / 2, 0.25)
            return speeds[top] * (1 + offset), sizes[top] / math.sqrt(lowest)
    return speeds[top], sizes[top]


def measured_peaks(measured: Measured, track: Track, least: Reals) -> list[Peak]:
    """`least` is the lowest height that counts, by point."""
    sizes = track.amplitudes
    if len(sizes) < FEWEST_POINTS:
        return []
    entry = measured.entry
    noise = measured.noises[track.order]
    lowest = np.maximum(least, entry.min_peak_to_noise * noise.usual)
    found = []
    for top, ground in _prominent(sizes, entry.min_prominence, lowest):
        # A peak's own bend looks like noise, so a tall one is held against that of its foot.
        deviation = max(noise.usual, float(noise.at(min(sizes[top], _FOOT * ground))))
        needed = max(entry.min_peak_to_noise * deviation, entry.min_prominence * least[top])
        if sizes[top] - ground >= needed and noise.is_clear[top]:
            found.append(Peak(track.order, *_crest(track.speeds, sizes, top)))
    return found


def with_crests(track: Track, peaks: list[Peak]) -> tuple[Reals, Reals]:
    """Its speeds and amplitudes, with the crests of its order between its points."""
    crests = [peak for peak in peaks if peak.order == track.order]
    speeds = np.r_[track.speeds, [crest.speed for crest in crests]]
    sizes = np.r_[track.amplitudes, [crest.height for crest in crests]]
    rising = np.lexsort((sizes, speeds))  # of two at one speed, the greater is read
    return speeds[rising], sizes[rising]


def _model_peaks(model: Model, near: Peak, curve: Callable[[Reals, Reals], Reals]) -> list[Peak]:
    """Of a curve by speed and order."""
    order, low, high = near.order, near.speed / _REACH, near.speed * _REACH

    def height(speeds: Reals, _: Integers | None = None) -> Reals:
        return np.minimum(curve(speeds, np.full(len(speeds), order)), 1e100) ** 2

    criticals = model.frequencies(near.speed) / order
    inside = criticals[(criticals > low) & (criticals < high)]
    speeds = np.union1d(np.geomspace(low, high, _SPEEDS), inside)
    share = model.measured.entry.min_prominence / 4  # the model's curve has no noise
    tops = np.array([top for top, _ in _prominent(np.sqrt(height(speeds)), share)], int)
    if not len(tops):
        return []
    found, squares = highest_between(height, speeds[tops - 1], speeds[tops + 1])
    return [
        Peak(order, *pair) for pair in zip(found.tolist(), np.sqrt(squares).tolist(), strict=True)
    ]


def _nearest(model: Model, peak: Peak, curve: Callable[[Reals, Reals], Reals]) -> Peak:
    if not (found := _model_peaks(model, peak, curve)):
        return Peak(peak.order, math.nan, math.nan)
    least = model.measured.entry.min_model_peak * min(peak.height, max(one.height for one in found))
    strong = [one for one in found if one.height >= least]
    return min(strong, key=lambda one: abs(math.log(one.speed / peak.speed)))


def scaling_at(model: Model, peak: Peak) -> Scaling:
    return Scaling(model, np.array([peak.speed]), np.array([peak.order]))


def is_vague(model: Model, peak: Peak, answer: Peak) -> bool:
    """Where the cylinders cancel, their differences may put a broad crest anywhere on its top."""
    if not (answer.speed > 0 and scaling_at(model, answer).is_cancelling[0]):
        return False
    sizes, _ = model.apart(np.array([peak.speed, answer.speed]), np.full(2, peak.order))
    return bool(sizes[0] >= _TOP * sizes[1])


def answering(model: Model, peak: Peak) -> Peak:
    """The nearest of the model's that is no mere ripple; NaN if it has none. Where the cylinders
    cancel, it may be one that a difference between them would show.
    """
    found = _nearest(model, peak, model.at)
    error = abs(found.speed / peak.speed - 1)
    if error <= model.measured.entry.max_frequency_error:
        return found
    uneven = _nearest(model, peak, lambda speeds, orders: model.apart(speeds, orders)[0])
    if not uneven.speed > 0 or abs(uneven.speed / peak.speed - 1) >= error:
        return found
    scaling = scaling_at(model, uneven)
    return uneven._replace(height=scaling.calculated[0]) if scaling.is_cancelling[0] else found
