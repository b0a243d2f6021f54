"""The resonances in a measured curve, and the model's that answer to them."""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.fit.model import Model
from crankcalc.analyses.fit.noise import FEWEST_POINTS, Noise
from crankcalc.arrays import Integers, Reals
from crankcalc.driveline.climbing import highest_between
from crankcalc.spec.models.certainty import Measurement
from crankcalc.spec.reading.tables.order_tracks import Track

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


def measured_peaks(track: Track, entry: Measurement, least: Reals) -> list[Peak]:
    """`least` is the lowest height that counts, by point."""
    sizes = track.amplitudes
    if len(sizes) < FEWEST_POINTS:
        return []
    noise = Noise(sizes)
    lowest = np.maximum(least, entry.min_peak_to_noise * noise.usual)
    found = []
    for top, ground in _prominent(sizes, entry.min_prominence, lowest):
        # A peak's own bend looks like noise, so a tall one is held against that of its foot.
        deviation = max(noise.usual, float(noise.at(min(sizes[top], _FOOT * ground))))
        needed = max(entry.min_peak_to_noise * deviation, entry.min_prominence * least[top])
        if sizes[top] - ground >= needed:
            found.append(Peak(track.order, *_crest(track.speeds, sizes, top)))
    return found


def with_crests(track: Track, peaks: list[Peak]) -> tuple[Reals, Reals]:
    """Its speeds and amplitudes, with the crests of its order between its points."""
    crests = [peak for peak in peaks if peak.order == track.order]
    speeds = np.r_[track.speeds, [crest.speed for crest in crests]]
    sizes = np.r_[track.amplitudes, [crest.height for crest in crests]]
    rising = np.lexsort((sizes, speeds))  # of two at one speed, the greater is read
    return speeds[rising], sizes[rising]


def model_peaks(model: Model, order: float, low: float, high: float, share: float) -> list[Peak]:
    """Those that stand this share of their height over the ground."""

    def height(speeds: Reals, _: Integers | None = None) -> Reals:
        return np.minimum(model.at(speeds, np.full(len(speeds), order)), 1e100) ** 2

    criticals = model.frequencies(math.sqrt(low * high)) / order
    inside = criticals[(criticals > low) & (criticals < high)]
    speeds = np.union1d(np.geomspace(low, high, _SPEEDS), inside)
    tops = np.array([top for top, _ in _prominent(np.sqrt(height(speeds)), share)], int)
    if not len(tops):
        return []
    found, squares = highest_between(height, speeds[tops - 1], speeds[tops + 1])
    return [
        Peak(order, *pair) for pair in zip(found.tolist(), np.sqrt(squares).tolist(), strict=True)
    ]


def answering(model: Model, peak: Peak) -> Peak:
    """The nearest of the model's that is no mere ripple; NaN if it has none."""
    entry = model.measured.entry
    prominence = entry.min_prominence / 4  # the model's curve has no noise
    found = model_peaks(model, peak.order, peak.speed / _REACH, peak.speed * _REACH, prominence)
    if not found:
        return Peak(peak.order, math.nan, math.nan)
    least = entry.min_model_peak * min(peak.height, max(one.height for one in found))
    strong = [one for one in found if one.height >= least]
    return min(strong, key=lambda one: abs(math.log(one.speed / peak.speed)))
