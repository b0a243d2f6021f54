"""This module lists the firing orders that are open to an engine.

A firing order is held as a state for each cylinder, and a state is an index into that cylinder's
delays. On a given crank, a cylinder can only be delayed by whole revolutions. On any crank, it can
be delayed to any of the even firing slots, and its throw moves with it. Angles are in radians.
"""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crankcalc.errors import InputError
from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.gas_cycles.timing import even_firings, half_slots
from crankcalc.numerics.arrays import REVOLUTION, Flags, Integers, Reals
from crankcalc.spec.building.engine.engine import Engine
from crankcalc.spec.building.engine.needs import MissingKey, Need

_MOST_ON_ANY_CRANK = 10  # cylinders of an inline engine, which then has 9! orders
_MOST_TO_TRY_ALL = 20  # cylinders, for which every choice of revolutions is tried


@dataclass(frozen=True)
class CandidateOrders:
    """The candidates are the firing orders of one engine, on its own crank or on any crank."""

    engine: Engine
    file: str  # for messages
    any_crank: bool

    @cached_property
    def numbers(self) -> list[int]:
        """Return the cylinders' numbers, in the sequence of every array's cylinder axis."""
        return list(self.engine.cylinders)

    @cached_property
    def _base_angles(self) -> Reals:
        """Return the firing angles, from the first cylinder's, to which the delays are added.

        They are the file's, or else the first TDCs, without the few degrees that link rods add.
        """
        angles = []
        for throw, cylinder in self.engine.train.placed_cylinders():
            linkage = cylinder.linkage
            tdc = (
                linkage.axis - linkage.crank_pin_angle
                if linkage.master
                else dead_centres(linkage).top_angle
            )
            firing = self.engine.firing.get(cylinder.number, tdc - throw.angle)
            angles.append(firing + math.remainder(tdc - throw.angle - firing, REVOLUTION))
        return np.array(angles) - angles[0]

    @cached_property
    def delays(self) -> Reals:
        """Return the angle by which each state delays each cylinder, as cylinder × state."""
        count = len(self.numbers)
        cycle = self.engine.train.cycle
        if self.any_crank:
            return np.asarray(np.arange(count) * cycle / count - self._base_angles[:, None])
        return np.tile(np.arange(round(cycle / REVOLUTION)) * REVOLUTION, (count, 1))

    def firing_angles(self, states: Integers) -> Reals:
        """Return the firing angles within one cycle from the first cylinder's.

        Both `states` and the result are firing order × cylinder.
        """
        angles = self._base_angles + self.delays[np.arange(len(self.numbers)), states]
        return np.asarray((angles + 1e-7) % self.engine.train.cycle - 1e-7).round(8)

    def intervals(self, angles: Reals) -> Reals:
        """Return the angles between successive firings, with a row for each firing order."""
        return np.diff(np.sort(angles, axis=1), axis=1, append=self.engine.train.cycle)

    def is_current(self, states: Integers) -> Flags:
        """Return, for each row of states, whether it is the file's own firing order."""
        if self.engine.missing_keys.keys() & {Need.CRANK, Need.FIRING}:
            return np.zeros(len(states), bool)
        in_file = self._base_angles.round(8) % self.engine.train.cycle
        same = np.abs(self.firing_angles(states) - in_file).max(axis=1) < 1e-6
        return same | (~states.any(axis=1) & (not self.any_crank))

    def _tied_groups(self) -> list[list[int]]:
        """Return the indices of the cylinders that move together on any crank, in groups.

        A group is the cylinders of one throw, or of a boxer's pair of opposed throws.
        """
        groups = [
            [self.numbers.index(c.number) for c in t.cylinders] for t in self.engine.train.throws
        ]
        if self.engine.section.layout and self.engine.section.layout.type == "boxer":
            groups = [
                first + second for first, second in zip(groups[::2], groups[1::2], strict=True)
            ]
        return sorted(map(sorted, groups))

    def _even_slots(self, groups: list[list[int]]) -> Integers:
        """Return each cylinder's slot in every even-firing order, as firing order × cylinder.

        The cylinders of a group keep the angles between their TDCs. Raise InputError if there is no
        such order, or if the search is too long.
        """
        count = len(self.numbers)
        cycle = self.engine.train.cycle
        halves = [half_slots(self._base_angles[group].tolist(), count, cycle) for group in groups]
        on_slots = [group_halves for group_halves in halves if group_halves]
        try:
            slots = (
                list(even_firings(on_slots, count, round(cycle / REVOLUTION)))
                if all(halves)
                else []
            )
        except OverflowError:
            raise InputError(
                f"{self.file} has more firing orders than this search's limit"
            ) from None
        if not slots:
            raise InputError(
                f"{self.file} cannot fire evenly, and only even orders are searched here"
            )
        return np.array(slots, np.int8)[:, np.argsort(np.concatenate(groups))]

    def _states_on_any_crank(self) -> Integers:
        """Return the states of every even-firing order."""
        count = len(self.numbers)
        groups = self._tied_groups()
        if len(groups) < count:
            return self._even_slots(groups)
        if count > _MOST_ON_ANY_CRANK:
            raise InputError(
                f"{self.file} has {count} cylinders, over the limit "
                f"of {_MOST_ON_ANY_CRANK} for this search"
            )
        return np.array([(0, *rest) for rest in itertools.permutations(range(1, count))], np.int8)

    @cached_property
    def states(self) -> Integers:
        """Return the states of all candidates, as firing order × cylinder.

        The first cylinder is never delayed. On the file's crank, the candidates are the orders with
        the least sum of squared intervals, and the file's own. Past 20 cylinders, only the exactly
        even orders are listed to choose from: if there are any, no other can be more even.
        """
        if self.any_crank:
            return self._states_on_any_crank()
        count, revolutions = self.delays.shape
        if count > _MOST_TO_TRY_ALL and revolutions > 1:
            angles = (
                self._even_slots([list(range(count))]).astype(float)
                * revolutions
                * REVOLUTION
                / count
            )
            even = np.round((angles - self._base_angles) / REVOLUTION).astype(np.int8) % revolutions
            states = np.unique(np.r_[even, np.zeros((1, count), np.int8)], axis=0)
        else:
            others = itertools.product(range(revolutions), repeat=count - 1)
            states = np.array([(0, *rest) for rest in others], np.int8)
        # Of all that the crank can do, keep the most even, and the file's own.
        unevenness = (self.intervals(self.firing_angles(states)) ** 2).sum(axis=1)
        return np.asarray(states[(unevenness < unevenness.min() + 1e-5) | self.is_current(states)])


def with_some_firing(engine: Engine) -> Engine:
    """Return the engine with firing angles, at the first TDCs if the file gives none.

    Every candidate is a delay from some start, so the file need fix no crank and no firing order.
    """
    firing = engine.firing or {
        cylinder.number: dead_centres(cylinder.linkage).top_angle - throw.angle
        for throw, cylinder in engine.train.placed_cylinders()
    }
    lacks: dict[Need, MissingKey] = {
        need: lack
        for need, lack in engine.missing_keys.items()
        if need not in (Need.CRANK, Need.FIRING)
    }
    return replace(engine, firing=firing, missing_keys=lacks)
