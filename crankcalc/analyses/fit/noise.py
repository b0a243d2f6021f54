"""The scatter of one measured curve, which may grow with its amplitude."""

import math
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.spec.models.certainty import MeasurementSection

FEWEST_POINTS = 5  # in which a peak can be told from the noise
_MANY_POINTS = 20  # in which a whole curve can be
_MEDIAN_BEND = 0.6745 * math.sqrt(6)  # the median second difference of normal noise of size 1
_GROWTHS = np.r_[0, np.geomspace(1, 1e4, 17)]


def rounding_error(sizes: Reals) -> float:
    """The standard deviation that too few decimals leave, which a row of zeros does not show."""
    steps = np.diff(np.unique(sizes))
    if len(sizes) < _MANY_POINTS or not len(steps):
        return 0.0
    counts = sizes / steps.min()
    is_rounded = np.abs(counts - counts.round()).max() < 0.01
    return float(steps.min() / math.sqrt(12)) if is_rounded else 0.0


class Noise:
    """Standard deviations, from second differences; their median ignores the peaks. `least` and
    `greatest` are the whole measurement's rounding error and amplitude.
    """

    def __init__(
        self, sizes: Reals, entry: MeasurementSection, least: float, greatest: float
    ) -> None:
        self.sizes = sizes
        self._entry = entry
        self._least = least
        self._greatest = greatest
        self._bends = np.abs(np.diff(sizes, 2)) / _MEDIAN_BEND

    @cached_property
    def _levels(self) -> Reals:
        """The curve without its scatter: a running median."""
        padded = np.pad(self.sizes, FEWEST_POINTS // 2, mode="reflect")
        return np.asarray(np.median(sliding_window_view(padded, FEWEST_POINTS), axis=1))

    @cached_property
    def _median(self) -> float:
        return float(np.median(self._bends)) if len(self.sizes) >= FEWEST_POINTS else 0.0

    @property
    def usual(self) -> float:
        """Over the whole curve."""
        return max(self._median, self._least)

    @cached_property
    def _floor_and_share(self) -> tuple[float, float]:
        """Of σ² = floor² + (share × level)², by the least absolute error of the logarithms."""
        highest = self._levels.max()
        if not (self._median and highest):
            return self._median, 0.0
        is_bent = self._bends > 0
        shapes = np.hypot(1, np.outer(_GROWTHS / highest, self._levels[1:-1]))
        floors = np.median(self._bends / shapes, axis=1)
        errors = np.log(self._bends[is_bent] / (floors[:, None] * shapes[:, is_bent]))
        best = np.abs(errors).sum(axis=1).argmin()
        return floors[best], floors[best] * _GROWTHS[best] / highest

    def at(self, levels: Reals | float) -> Reals:
        floor, share = self._floor_and_share
        return np.asarray(np.hypot(max(floor, self._least), share * levels))

    @cached_property
    def is_clear(self) -> Flags:
        """By point: whether it is vibration. Only what is shown to be noise is not."""
        entry = self._entry
        if len(self.sizes) < _MANY_POINTS:
            return np.ones(len(self.sizes), bool)
        is_lifted = self._levels > entry.min_order_to_noise * self.at(self._levels)
        is_spike = self.sizes - self._levels > entry.min_peak_to_noise * self.usual
        return is_lifted | is_spike | (self.sizes > entry.max_noise_share * self._greatest)

    @cached_property
    def share_at_the_top(self) -> float:
        """The scatter as a share of the amplitude, over the curve's upper half."""
        if len(self.sizes) < _MANY_POINTS:
            return 0.0
        levels = self._levels[1:-1]
        is_high = (levels >= np.median(levels)) & (levels > 0)
        return float(np.median(self._bends[is_high] / levels[is_high])) if is_high.any() else 0.0
