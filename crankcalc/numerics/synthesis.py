"""Synthesis sums vibration orders with their phases, to find the highest and the lowest value.

Orders that share a short period form one `HarmonicSum`. Orders that share none drift through
every phase against each other, so the extremes of their groups add.
"""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from crankcalc.numerics.arrays import REVOLUTION, Complexes, Reals
from crankcalc.numerics.peaks import HarmonicSum

# Orders that repeat together only after more waves than this count as having no common period.
_LONGEST_PERIOD = 600


def _multiples(orders: list[float]) -> list[int] | None:
    """Return the orders as whole multiples of one fundamental; None if those would be too large."""
    ratios = [Fraction(order / min(orders)).limit_denominator(_LONGEST_PERIOD) for order in orders]
    if any(
        abs(r * min(orders) - order) > 1e-8 * order for r, order in zip(ratios, orders, strict=True)
    ):
        return None
    common = math.lcm(*(ratio.denominator for ratio in ratios))
    multiples = [int(ratio * common) for ratio in ratios]
    return multiples if max(multiples) <= _LONGEST_PERIOD else None


def common_period(orders: Reals) -> float:
    """Return the angle in radians after which the orders repeat together.

    If they have no short common period, it is an angle over which they drift through every phase.
    """
    multiples = _multiples(orders.tolist())
    if multiples is None:
        return float(REVOLUTION * max(_LONGEST_PERIOD / orders.max(), 1 / orders.min()))
    return float(REVOLUTION * min(multiples) / orders.min())


def _is_engine_order(order: float) -> bool:
    """Return whether it is a whole or a half order."""
    return 2 * order % 1 == 0


def _harmonic_sum(orders: list[float]) -> HarmonicSum:
    return HarmonicSum(np.array(_multiples(orders)), sum(map(_is_engine_order, orders)))


@lru_cache(maxsize=16)
def _periodic_groups(orders: tuple[float, ...]) -> list[tuple[list[int], HarmonicSum]]:
    """Return the indexes and the sum of each group of orders that has a common period."""
    groups: list[list[int]] = []
    # The engine's orders go first, so that they stay together.
    ranked = sorted(range(len(orders)), key=lambda i: (not _is_engine_order(orders[i]), orders[i]))
    for index in ranked:
        group = next((g for g in groups if _multiples([orders[i] for i in (*g, index)])), None)
        if group is None:
            groups.append([index])
        else:
            group.append(index)
    return [(group, _harmonic_sum([orders[i] for i in group])) for group in groups]


def extremes(phasors: Complexes, orders: Reals) -> tuple[Reals, Reals]:
    """Return the highest and the lowest value of Σ |F|·sin(order·θ + arg F) over all θ.

    The orders go along the last axis of the phasors F, and the results lack that axis.
    """
    flat = phasors.reshape(-1, len(orders))
    total = np.zeros((2, len(flat)))
    for indexes, harmonic_sum in _periodic_groups(tuple(orders.tolist())):
        is_whole = indexes == list(range(len(orders)))  # which spares a long line a large copy
        own = np.ascontiguousarray(flat) if is_whole else flat.take(indexes, axis=1)
        total += harmonic_sum.extremes(own)
    highest, lowest = total.reshape(2, *phasors.shape[:-1])
    return highest, lowest
