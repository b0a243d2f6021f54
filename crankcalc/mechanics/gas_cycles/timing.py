"""When the cylinders fire, and the link pins that give them equal compression."""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence

from crankcalc.mechanics.crank_train.linkage import closes
from crankcalc.mechanics.crank_train.model import Linkage
from crankcalc.mechanics.gas_cycles.cylinder_gas import head_position
from crankcalc.numerics.arrays import TURN

_SAME_ANGLE = 1e-7
_MOST_STEPS = 1_500_000


def firing_angles(
    tdcs: Mapping[int, float], order: Sequence[int], cycle: float
) -> dict[int, float]:
    """The first cylinder fires at its TDC nearest to 0, each next one at its first TDC after.

    The angles are not wrapped, so that the caller can see whether the order closes in a cycle.
    On a two-stroke every TDC fires, so cylinders that reach it together fire together.
    """
    angle = math.remainder(tdcs[order[0]], TURN)
    angles = {order[0]: angle}
    margin = _SAME_ANGLE if cycle > TURN else -_SAME_ANGLE
    for number in order[1:]:
        turns = math.ceil((angle + margin - tdcs[number]) / TURN)
        angles[number] = angle = tdcs[number] + turns * TURN
    return angles


def order_closes(angles: Mapping[int, float], cycle: float) -> bool:
    return max(angles.values()) - min(angles.values()) < cycle - _SAME_ANGLE


def skew_angle(skew: float, crank_radius: float, master_length: float, axis: float) -> float:
    """ε with sin ε = s·(R/L)·sin ψ. At s = +1 the TDCs are evenly spaced, at −1 the BDCs."""
    return math.asin(skew * crank_radius / master_length * math.sin(axis))


def equal_compression_radius(
    link: Linkage, pin_angle: float, head: float, compression_ratio: float
) -> float | None:
    """The link-pin radius that gives this ratio under this head, or None if there is none."""
    assert link.master is not None
    radius = max(link.master.rod_length - link.rod_length, 0.1 * link.crank_radius)
    previous: tuple[float, float] | None = None
    for _ in range(40):
        trial = link._replace(link_pin=cmath.rect(radius, pin_angle))
        if radius <= 0 or not closes(trial):
            return None
        excess = head_position(trial, compression_ratio) - head
        if abs(excess) < 1e-13 * head:
            return radius
        slope = 1.0 if previous is None else (excess - previous[1]) / (radius - previous[0])
        if slope == 0:
            return None
        previous = radius, excess
        radius -= excess / slope
    return None


def even_firings(groups: Sequence[Sequence[int]], count: int, turns: int) -> Iterator[list[int]]:
    """Every way to give `count` cylinders the `count` even slots of a cycle of so many turns.

    The cylinders of a group are tied to one crank, and each entry is a cylinder's TDC in half
    slots after that crank's. The first cylinder takes slot 0. Slots come in the groups' order.
    Raises OverflowError if the search is too long.
    """
    entries = [(tdc, place == 0, group[0]) for group in groups for place, tdc in enumerate(group)]
    turn = 2 * count // turns
    slots: list[int] = []
    budget = iter(range(_MOST_STEPS))

    def fill(leader: int) -> Iterator[list[int]]:
        if len(slots) == count:
            yield list(slots)
            return
        if next(budget, None) is None:
            raise OverflowError
        tdc, leads, first = entries[len(slots)]
        choices: Sequence[int]
        if leads:
            choices = range(count) if slots else [0]
        else:
            halves = [2 * leader + tdc - first + whole * turn for whole in range(turns)]
            choices = [half // 2 % count for half in halves if half % 2 == 0]
        for slot in choices:
            if slot not in slots:
                slots.append(slot)
                yield from fill(slot if leads else leader)
                slots.pop()

    return fill(0)


def half_slots(tdcs: Sequence[float], count: int, cycle: float) -> list[int] | None:
    """These TDCs after the first, for `even_firings`; None if one lies between the half slots."""
    halves = [(tdc - tdcs[0]) * 2 * count / cycle for tdc in tdcs]
    return None if any(abs(h - round(h)) > 1e-2 for h in halves) else [round(h) for h in halves]
