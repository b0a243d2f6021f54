"""The highest and lowest value of a sum of orders, with their phases."""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from crankcalc.numerics.arrays import TURN, Complexes, Reals
from crankcalc.numerics.crests import Family

# Orders that repeat together only after more waves than this drift through every phase.
_LONGEST_PERIOD = 600


def _multiples(orders: list[float]) -> list[int] | None:
    """The orders as whole multiples of one, if the multiples are small."""
    ratios = [Fraction(order / min(orders)).limit_denominator(_LONGEST_PERIOD) for order in orders]
    if any(
        abs(r * min(orders) - order) > 1e-8 * order for r, order in zip(ratios, orders, strict=True)
    ):
        return None
    common = math.lcm(*(ratio.denominator for ratio in ratios))
    multiples = [int(ratio * common) for ratio in ratios]
    return multiples if max(multiples) <= _LONGEST_PERIOD else None


def common_period(orders: Reals) -> float:
    """The angle after which the orders repeat together, or have drifted through every phase."""
    multiples = _multiples(orders.tolist())
    if multiples is None:
        return float(TURN * max(_LONGEST_PERIOD / orders.max(), 1 / orders.min()))
    return float(TURN * min(multiples) / orders.min())


def _is_of_the_engine(order: float) -> bool:
    return 2 * order % 1 == 0


def _family(orders: list[float]) -> Family:
    return Family(np.array(_multiples(orders)), sum(map(_is_of_the_engine, orders)))


@lru_cache(maxsize=16)
def _families(orders: tuple[float, ...]) -> list[tuple[list[int], Family]]:
    """Groups of orders with a common period, each with its indexes."""
    groups: list[list[int]] = []
    # The engine's whole and half orders go first, so that they stay together.
    ranked = sorted(range(len(orders)), key=lambda i: (not _is_of_the_engine(orders[i]), orders[i]))
    for index in ranked:
        home = next((g for g in groups if _multiples([orders[i] for i in (*g, index)])), None)
        if home is None:
            groups.append([index])
        else:
            home.append(index)
    return [(group, _family([orders[i] for i in group])) for group in groups]


def extremes(phasors: Complexes, orders: Reals) -> tuple[Reals, Reals]:
    """Of Σ |F|·sin(order·θ + arg F) over all θ, with the orders along the last axis."""
    flat = phasors.reshape(-1, len(orders))
    total = np.zeros((2, len(flat)))
    for indexes, family in _families(tuple(orders.tolist())):
        total += family.extremes(flat.take(indexes, axis=1))
    highest, lowest = total.reshape(2, *phasors.shape[:-1])
    return highest, lowest
