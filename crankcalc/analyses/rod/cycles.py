"""Each rod through one cycle, in each condition that it must stand."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from crankcalc.duty.condition import NO_LOAD, OperatingCondition
from crankcalc.mechanics.crank_train.joints import JointForces, ThrowLoads
from crankcalc.mechanics.crank_train.linkage import RodMotion
from crankcalc.mechanics.crank_train.model import Cylinder, Throw
from crankcalc.mechanics.rod import shank as physics
from crankcalc.mechanics.running import RunningEngine
from crankcalc.numerics.arrays import Reals
from crankcalc.numerics.periodic import CycleGrid
from crankcalc.operation.duty_run import DutyRun
from crankcalc.verdicts import catalogue

_REVERSAL_SPEEDS = 33  # unlike a stress, it may be least anywhere in the range


def is_master(throw: Throw, cylinder: Cylinder) -> bool:
    return cylinder is throw.cylinders[0] and any(c.is_link for c in throw.cylinders)


def acting_on(throw: Throw, cylinder: Cylinder) -> Throw:
    """The throw with only the cylinders that this one's rod is solved with."""
    if is_master(throw, cylinder):
        return throw
    kept = (throw.cylinders[0], cylinder) if cylinder.is_link else (cylinder,)
    return replace(throw, cylinders=kept)


@dataclass(frozen=True, eq=False)
class Cycle:
    throw: Throw
    cylinder: Cylinder
    condition: OperatingCondition
    running: RunningEngine

    @cached_property
    def grid(self) -> CycleGrid:
        return self.running.grid([acting_on(self.throw, self.cylinder)], panel_degrees=1.0)

    @cached_property
    def loads(self) -> ThrowLoads:
        return self.running.loads(acting_on(self.throw, self.cylinder), self.grid.angles)

    @property
    def _slot(self) -> int:
        return 1 if self.cylinder.is_link else 0

    @property
    def motion(self) -> RodMotion:
        return self.loads.motions[self._slot]

    @property
    def forces(self) -> JointForces:
        return self.loads.joints[self._slot]

    @cached_property
    def inertia(self) -> physics.RodInertia:
        return physics.rod_inertia(self.cylinder, self.motion, self.running.speed)

    def at_speed(self, speed: float) -> "Cycle":
        """With the same gas."""
        return self if speed == self.condition.speed else _at_speed(self, speed)

    @property
    def gas_force(self) -> Reals:
        """Toward the crankshaft."""
        return self.loads.gas.get(self.cylinder.number, np.zeros(len(self.grid.angles)))


@lru_cache(maxsize=16)
def _at_speed(cycle: Cycle, speed: float) -> Cycle:
    condition = cycle.condition._replace(speed=speed)
    return replace(cycle, condition=condition, running=replace(cycle.running, speed=speed))


def _make(run: DutyRun, throw: Throw, cylinder: Cylinder) -> object:
    """The same for plain rods that go through the same cycles."""
    if any(other.is_link for other in throw.cylinders):
        return cylinder.number
    data = run.engine.cylinders[cylinder.number]
    linkage = data.chamber.upright().linkage
    chamber = np.round([data.chamber.head, data.chamber.area, data.chamber.rod_area], 12)
    return linkage, chamber.tobytes(), data.rod.path, data.piston, data.pressure


def _conditions(run: DutyRun) -> list[OperatingCondition]:
    must_reverse = any(data.piston.min_reversal for data in run.engine.cylinders.values())
    may_reverse = must_reverse or (run.engine.has_pressure and not run.engine.is_combustion_engine)
    count = _REVERSAL_SPEEDS if may_reverse else run.stress_speeds
    return run.conditions(catalogue.ROD.load_cases, count)


def cycles_by_cylinder(run: DutyRun, numbers: list[int]) -> Iterator[tuple[int, list[Cycle]]]:
    """Rods that are alike share their cycles, and the list too unless they may be lost."""
    runnings = {condition: run.running_in(condition) for condition in _conditions(run)}
    shared: dict[tuple[object, OperatingCondition], Cycle] = {}
    known: dict[tuple[object, bool], list[Cycle]] = {}
    for throw, cylinder in run.train.placed_cylinders():
        if cylinder.number not in numbers:
            continue
        make = _make(run, throw, cylinder)
        if (key := (make, cylinder.number in run.machine.duty.misfire_candidates)) not in known:
            felt = [other.number for other in throw.cylinders]
            felt = felt if is_master(throw, cylinder) else [cylinder.number]
            known[key] = [
                shared.setdefault((make, condition), Cycle(throw, cylinder, condition, running))
                for condition, running in runnings.items()
                if condition.misfiring in (None, *felt)
            ]
        yield cylinder.number, known[key]


def fastest_of_each_load(cycles: list[Cycle]) -> list[Cycle]:
    """With no load and under load: their gas is the one to take to higher speeds."""
    rising = sorted(cycles, key=lambda cycle: cycle.condition.speed)
    firing = [cycle for cycle in rising if cycle.condition.misfiring is None]
    return list({cycle.condition.load == NO_LOAD: cycle for cycle in firing}.values())
