"""Several periodic signals may each be shifted by any angle. This gives the worst of their sum.

A signal is Σ |F|·sin(order·θ + arg F), and the orders go along the last axis of its phasors F.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from crankcalc.numerics.arrays import Complexes, Reals
from crankcalc.numerics.synthesis import common_period, extremes

_SAMPLES = 480  # in the period
_SUMS_AT_ONCE = 4  # so that their differences stay in the processor's cache


def greatest_half_range(phasors: Complexes, orders: Reals) -> Reals:
    """Return half the greatest range of each sum of signals, from signal × sum × order.

    A range is the rise from one angle to another, some distance further on. Each signal can be
    shifted to make its own greatest rise over that distance, so only the distance is searched.
    The most that the samples could miss is added, so the result is never too low.
    """
    step = common_period(orders) / _SAMPLES
    waves = np.exp(1j * step * np.outer(orders, np.arange(_SAMPLES)))
    ranges = np.empty(phasors.shape[1])
    for first in range(0, len(ranges), _SUMS_AT_ONCE):
        block = slice(first, first + _SUMS_AT_ONCE)
        samples = (phasors[:, block] @ waves).imag.astype(np.float32)
        # A fall over a distance is a rise over the rest of the period, so half of them will do.
        longer = np.concatenate([samples, samples[..., : _SAMPLES // 2]], axis=-1)
        rises = sliding_window_view(longer, _SAMPLES, axis=-1) - samples[..., None, :]
        either_way = np.maximum(rises.max(axis=-1).sum(axis=0), -rises.min(axis=-1).sum(axis=0))
        ranges[block] = either_way.max(axis=-1)
    # One end of the true rise is within half a step of a sample, and the other within a whole one.
    missed = np.abs(phasors).sum(axis=0) @ (orders * step) ** 2 * (1 / 8 + 1 / 2)
    return np.asarray((ranges + missed) / 2)


def greatest_sum_of_squares(phasors: Sequence[Complexes], orders: Sequence[Reals]) -> Reals:
    """Return the greatest Σ |F|² of the sum of some signals, each of which has its own orders.

    Two signals give Σ |A|² + |B|² + 2·Re(A*·B·e^(i·order·shift)). The last term is a sum of
    harmonics of the shift, and its highest value is taken for each pair of signals. That is exact
    for two signals, and an upper bound for more.
    """
    total: Reals = np.sum([(np.abs(signal) ** 2).sum(axis=-1) for signal in phasors], axis=0)
    for one, other in combinations(range(len(phasors)), 2):
        shared, in_one, in_other = np.intersect1d(
            orders[one].round(9), orders[other].round(9), return_indices=True
        )
        if len(shared):
            products = phasors[one][..., in_one].conj() * phasors[other][..., in_other]
            total += extremes(2j * products, shared)[0]
    return total
