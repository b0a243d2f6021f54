"""The scatter of one measured curve, which may grow with its amplitude."""

import math
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from crankcalc.arrays import Flags, Reals

FEWEST_POINTS = 5  # in which noise can be told from the curve
_MEDIAN_BEND = 0.6745 * math.sqrt(6)  # the median second difference of normal noise of size 1
_GROWTHS = np.r_[0, np.geomspace(1, 1e4, 17)]


class Noise:
    """Standard deviations, from second differences; their median ignores the peaks."""

    def __init__(self, sizes: Reals) -> None:
        self.sizes = sizes
        self._bends = np.abs(np.diff(sizes, 2)) / _MEDIAN_BEND

    @cached_property
    def levels(self) -> Reals:
        """The curve without its scatter: a running median."""
        padded = np.pad(self.sizes, FEWEST_POINTS // 2, mode="reflect")
        return np.asarray(np.median(sliding_window_view(padded, FEWEST_POINTS), axis=1))

    @cached_property
    def usual(self) -> float:
        """Over the whole curve."""
        return float(np.median(self._bends)) if len(self.sizes) >= FEWEST_POINTS else 0.0

    @cached_property
    def _floor_and_share(self) -> tuple[float, float]:
        """Of σ² = floor² + (share × level)², by the least absolute error of the logarithms."""
        highest = self.levels.max()
        if not (self.usual and highest):
            return self.usual, 0.0
        is_bent = self._bends > 0
        shapes = np.hypot(1, np.outer(_GROWTHS / highest, self.levels[1:-1]))
        floors = np.median(self._bends / shapes, axis=1)
        errors = np.log(self._bends[is_bent] / (floors[:, None] * shapes[:, is_bent]))
        best = np.abs(errors).sum(axis=1).argmin()
        return floors[best], floors[best] * _GROWTHS[best] / highest

    def at(self, levels: Reals | float) -> Reals:
        floor, share = self._floor_and_share
        return np.asarray(np.hypot(floor, share * levels))

    def is_cleared(self, deviations: float) -> Flags:
        """By point: whether the curve's level is so many times its noise."""
        return self.levels > deviations * self.at(self.levels)
