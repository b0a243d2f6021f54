"""This module finds when the cylinders fire, and the ways in which they can fire evenly.

Angles are in radians. `cycle` is 4π on a four-stroke and 2π on a two-stroke.
"""

import math
from collections.abc import Iterator, Mapping, Sequence

from crankcalc.numerics.arrays import REVOLUTION

_SAME_ANGLE = 1e-7  # rad, within which two TDCs coincide
_MOST_STEPS = 1_500_000  # of the search in `even_firings`


def firing_angles(
    tdcs: Mapping[int, float], order: Sequence[int], cycle: float
) -> dict[int, float]:
    """Return the crank angle at which each cylinder fires, by its number, in this firing order.

    `tdcs` gives a crank angle at which each is at TDC. The first cylinder fires at its TDC nearest
    to 0, and each next one at its first TDC after that. On a two-stroke every TDC fires, so
    cylinders that reach it together fire together.

    The angles are not wrapped, so that `order_closes` can tell whether they fit in one cycle.
    """
    angle = math.remainder(tdcs[order[0]], REVOLUTION)
    angles = {order[0]: angle}
    margin = _SAME_ANGLE if cycle > REVOLUTION else -_SAME_ANGLE
    for number in order[1:]:
        revolutions = math.ceil((angle + margin - tdcs[number]) / REVOLUTION)
        angles[number] = angle = tdcs[number] + revolutions * REVOLUTION
    return angles


def order_closes(angles: Mapping[int, float], cycle: float) -> bool:
    """Return whether all of these `firing_angles` fall within one cycle."""
    return max(angles.values()) - min(angles.values()) < cycle - _SAME_ANGLE


def even_firings(
    groups: Sequence[Sequence[int]], count: int, revolutions: int
) -> Iterator[list[int]]:
    """Yield every way to give `count` cylinders the `count` evenly spaced firing slots of a cycle.

    The cycle lasts so many `revolutions`. Each group holds the cylinders that one crank ties
    together, as their TDCs from `half_slots`; the cranks may stand at any angle. Each result lists
    the cylinders' slots, group after group, and the first cylinder always takes slot 0.

    The search backtracks, and raises OverflowError as it is read if it grows too long.
    """
    entries = [(tdc, place == 0, group[0]) for group in groups for place, tdc in enumerate(group)]
    half_slots_a_revolution = 2 * count // revolutions
    slots: list[int] = []
    budget = iter(range(_MOST_STEPS))

    def fill(leader: int) -> Iterator[list[int]]:
        """Yield every way to finish `slots`; `leader` is the slot of the group's first cylinder."""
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
            halves = [
                2 * leader + tdc - first + whole * half_slots_a_revolution
                for whole in range(revolutions)
            ]
            choices = [half // 2 % count for half in halves if half % 2 == 0]
        for slot in choices:
            if slot not in slots:
                slots.append(slot)
                yield from fill(slot if leads else leader)
                slots.pop()

    return fill(0)


def half_slots(tdcs: Sequence[float], count: int, cycle: float) -> list[int] | None:
    """Return these TDCs counted from the first, in halves of the even firing interval.

    That interval is the cycle over `count` cylinders. Return None if a TDC lies between two half
    slots, so that the engine cannot fire evenly.
    """
    halves = [(tdc - tdcs[0]) * 2 * count / cycle for tdc in tdcs]
    return None if any(abs(h - round(h)) > 1e-2 for h in halves) else [round(h) for h in halves]
