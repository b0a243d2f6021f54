"""The resonances in a measured curve, and the model's that answer to them."""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.fit.measured import Measured
from crankcalc.analyses.fit.model import Model
from crankcalc.arrays import Integers, Reals
from crankcalc.driveline.climbing import highest_between

_TOP = 0.7  # of a peak's height, above which its shape is that of a single mode
_REACH = 2.0  # times the measured speed, either way, within which the model's peak is sought
_SPEEDS = 600


class Peak(NamedTuple):
    order: float
    speed: float
    height: float


def _prominent(sizes: Reals, share: float, least: float = 0.0) -> Integers:
    """The tops from which the curve falls so far, on both sides, before it rises higher."""
    inner = sizes[1:-1]
    found = []
    for top in np.flatnonzero((inner > sizes[:-2]) & (inner >= sizes[2:]) & (inner > least)) + 1:
        higher = np.flatnonzero(sizes > sizes[top])
        start = higher[higher < top].max(initial=0)
        end = higher[higher > top].min(initial=len(sizes))
        ground = max(sizes[start:top].min(), sizes[top:end].min())
        if sizes[top] - ground >= max(share * sizes[top], least):
            found.append(top)
    return np.array(found, int)


def _noise(sizes: Reals) -> float:
    """A standard deviation, from second differences; their median ignores the peaks."""
    return float(np.median(np.abs(np.diff(sizes, 2))) / 0.6745 / math.sqrt(6))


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


def measured_peaks(measured: Measured) -> list[Peak]:
    entry = measured.entry
    found = []
    for order, rows in measured.tracks.items():
        speeds, sizes = measured.speeds[rows], measured.amplitudes[rows]
        if len(rows) < 5:
            continue
        over_the_noise = entry.min_peak_to_noise * _noise(sizes)
        least = max(over_the_noise, entry.min_prominence * measured.least_peak)
        for top in _prominent(sizes, entry.min_prominence, least):
            if sizes[top] >= measured.least_peak:
                found.append(Peak(order, *_crest(speeds, sizes, top)))
    return found


def model_peaks(model: Model, order: float, low: float, high: float, share: float) -> list[Peak]:
    """Those that stand this share of their height over the ground."""

    def height(speeds: Reals, _: Integers | None = None) -> Reals:
        return np.minimum(model.at(speeds, np.full(len(speeds), order)), 1e100) ** 2

    criticals = model.frequencies(math.sqrt(low * high)) / order
    inside = criticals[(criticals > low) & (criticals < high)]
    speeds = np.union1d(np.geomspace(low, high, _SPEEDS), inside)
    tops = _prominent(np.sqrt(height(speeds)), share)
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
