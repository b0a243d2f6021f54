"""The firing orders that are open to an engine.

An order gives each cylinder a state, which is a delay: by whole turns on a given crank, or to
one of the even intervals where each throw moves with its cylinders.
"""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.errors import InputError
from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.gas_cycles.timing import even_firings, half_slots
from crankcalc.numerics.arrays import TURN, Flags, Integers, Reals
from crankcalc.spec.building.engine.cylinders import Need
from crankcalc.spec.building.engine.engine import Engine

_MOST_ON_ANY_CRANK = 10  # of an inline engine
_MOST_TO_TRY_ALL = 20


@dataclass(frozen=True)
class Candidates:
    engine: Engine
    file: str
    any_crank: bool

    @cached_property
    def numbers(self) -> list[int]:
        return list(self.engine.cylinders)

    @cached_property
    def _firing(self) -> Reals:
        """As the file has it, or at the first TDCs, without the few degrees that link rods add."""
        angles = []
        for throw, cylinder in self.engine.train.placed_cylinders():
            linkage = cylinder.linkage
            top = (
                linkage.axis - linkage.crank_pin_angle
                if linkage.master
                else dead_centres(linkage).top_angle
            )
            true = self.engine.firing.get(cylinder.number, top - throw.angle)
            angles.append(true + math.remainder(top - throw.angle - true, TURN))
        return np.array(angles) - angles[0]

    @cached_property
    def delays(self) -> Reals:
        """Cylinder × state."""
        count = len(self.numbers)
        cycle = self.engine.train.cycle
        if self.any_crank:
            return np.asarray(np.arange(count) * cycle / count - self._firing[:, None])
        return np.tile(np.arange(round(cycle / TURN)) * TURN, (count, 1))

    def times(self, states: Integers) -> Reals:
        """Firing angles from the first cylinder's: order × cylinder."""
        times = self._firing + self.delays[np.arange(len(self.numbers)), states]
        return np.asarray((times + 1e-7) % self.engine.train.cycle - 1e-7).round(8)

    def intervals(self, times: Reals) -> Reals:
        return np.diff(np.sort(times, axis=1), axis=1, append=self.engine.train.cycle)

    def is_own(self, states: Integers) -> Flags:
        if self.engine.lacks.keys() & {Need.CRANK, Need.FIRING}:
            return np.zeros(len(states), bool)
        in_file = self._firing.round(8) % self.engine.train.cycle
        same = np.abs(self.times(states) - in_file).max(axis=1) < 1e-6
        return same | (~states.any(axis=1) & (not self.any_crank))

    def _tied(self) -> list[list[int]]:
        """The places of the cylinders that turn together on any crank."""
        groups = [
            [self.numbers.index(c.number) for c in t.cylinders] for t in self.engine.train.throws
        ]
        if self.engine.section.layout and self.engine.section.layout.type == "boxer":
            groups = [
                first + second for first, second in zip(groups[::2], groups[1::2], strict=True)
            ]
        return sorted(map(sorted, groups))

    def _even_slots(self, groups: list[list[int]]) -> Integers:
        """Order × cylinder."""
        count = len(self.numbers)
        cycle = self.engine.train.cycle
        halves = [half_slots(self._firing[group].tolist(), count, cycle) for group in groups]
        try:
            found = (
                list(
                    even_firings(
                        [group_halves for group_halves in halves if group_halves],
                        count,
                        round(cycle / TURN),
                    )
                )
                if all(halves)
                else []
            )
        except OverflowError:
            raise InputError(
                f"{self.file} has more firing orders than this search's limit"
            ) from None
        if not found:
            raise InputError(
                f"{self.file} cannot fire evenly, and only even orders are searched here"
            )
        return np.array(found, np.int8)[:, np.argsort(np.concatenate(groups))]

    def _on_any_crank(self) -> Integers:
        count = len(self.numbers)
        groups = self._tied()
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
        """Order × cylinder. The first cylinder stays as it is."""
        if self.any_crank:
            return self._on_any_crank()
        count, turns = self.delays.shape
        if count > _MOST_TO_TRY_ALL and turns > 1:
            times = self._even_slots([list(range(count))]).astype(float) * turns * TURN / count
            even = np.round((times - self._firing) / TURN).astype(np.int8) % turns
            states = np.unique(np.r_[even, np.zeros((1, count), np.int8)], axis=0)
        else:
            others = itertools.product(range(turns), repeat=count - 1)
            states = np.array([(0, *rest) for rest in others], np.int8)
        # Of all that the crank can do, keep the most even, and the file's own.
        unevenness = (self.intervals(self.times(states)) ** 2).sum(axis=1)
        return np.asarray(states[(unevenness < unevenness.min() + 1e-5) | self.is_own(states)])
