"""Each rod is followed through one working cycle, in every operating condition of the duty."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from crankcalc.duty.condition import NO_LOAD, OperatingCondition
from crankcalc.mechanics.crank_train.joints import JointForces, ThrowLoads
from crankcalc.mechanics.crank_train.linkage import RodMotion
from crankcalc.mechanics.crank_train.model import Cylinder, Throw
from crankcalc.mechanics.rod.shank import RodInertia, rod_inertia
from crankcalc.mechanics.running import RunningEngine
from crankcalc.numerics.arrays import Reals
from crankcalc.numerics.periodic import CycleGrid
from crankcalc.operation.duty_run import DutyRun
from crankcalc.verdicts import catalogue

Value = TypeVar("Value")

# Unlike a stress, a crosshead pin's load reversal may be at its worst anywhere in the speed range.
_SPEEDS_FOR_REVERSAL = 33


def has_link_rods(throw: Throw) -> bool:
    """Return whether the throw has a master rod with link rods, and not only plain rods."""
    return any(cylinder.is_link for cylinder in throw.cylinders)


def is_master(throw: Throw, cylinder: Cylinder) -> bool:
    """Return whether this cylinder's rod carries link rods."""
    return cylinder is throw.cylinders[0] and has_link_rods(throw)


def cylinders_loading(throw: Throw, cylinder: Cylinder) -> list[int]:
    """Return the numbers of the cylinders whose gas reaches this cylinder's rod."""
    return [one.number for one in (throw.cylinders if is_master(throw, cylinder) else (cylinder,))]


def throw_for_rod(throw: Throw, cylinder: Cylinder) -> Throw:
    """Return the throw with only the cylinders that are needed to solve this one's rod.

    A master rod needs all of its link rods, and a link rod needs its master's motion. A plain rod
    needs no other.
    """
    if is_master(throw, cylinder):
        return throw
    needed = (throw.cylinders[0], cylinder) if cylinder.is_link else (cylinder,)
    return replace(throw, cylinders=needed)


@dataclass(frozen=True, eq=False)
class RodCycle:
    """A rod cycle is one rod's motion and loads over a working cycle, in one operating condition.

    Nothing is solved until it is asked for. Arrays are by the crank angles of `grid`.
    """

    throw: Throw
    cylinder: Cylinder
    condition: OperatingCondition
    running: RunningEngine
    _kept: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def grid(self) -> CycleGrid:
        """Return the crank angles, with a node at each kink and jump of the pressure."""
        return self.running.grid([throw_for_rod(self.throw, self.cylinder)], panel_degrees=1.0)

    @cached_property
    def loads(self) -> ThrowLoads:
        """Return the loads of the cylinders that `throw_for_rod` keeps."""
        return self.running.loads(throw_for_rod(self.throw, self.cylinder), self.grid.angles)

    @property
    def _index(self) -> int:
        """Return this rod's place in `loads`, where a link rod comes after its master."""
        return 1 if self.cylinder.is_link else 0

    @property
    def motion(self) -> RodMotion:
        """Return the motion of the rod and its piston, in the cylinder's frame."""
        return self.loads.motions[self._index]

    @property
    def forces(self) -> JointForces:
        """Return the forces at the rod's two ends, in the cylinder's frame."""
        return self.loads.joints[self._index]

    @cached_property
    def inertia(self) -> RodInertia:
        """Return the rod's accelerations and inertia loads, in its own frame."""
        return rod_inertia(self.cylinder, self.motion, self.running.speed)

    @property
    def gas_force(self) -> Reals:
        """Return the net gas force on the piston in N, positive toward the crankshaft."""
        return self.loads.gas.get(self.cylinder.number, np.zeros(len(self.grid.angles)))

    def at_speed(self, speed: float) -> "RodCycle":
        """Return the cycle at another speed in rad/s, with the same cylinder pressure."""
        if speed == self.condition.speed:
            return self
        condition = self.condition._replace(speed=speed)
        return replace(self, condition=condition, running=replace(self.running, speed=speed))

    def keep(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Return a value that follows from this cycle, and compute it only the first time.

        `key` holds all else that the value rests on. The value lives as long as the cycle.
        """
        if key not in self._kept:
            self._kept[key] = compute()
        return self._kept[key]


class AlikeRods(NamedTuple):
    """Rods that are alike go through the same cycles, each at its own firing angle."""

    numbers: list[int]  # of their cylinders
    cycles: list[RodCycle]  # those of the first one, by operating condition


def _rod_signature(run: DutyRun, throw: Throw, cylinder: Cylinder) -> Hashable:
    """Return a key that is equal for plain rods with the same geometry, parts and pressure.

    On a throw with link rods, each rod moves in its own way and has a key of its own.
    """
    if has_link_rods(throw):
        return cylinder.number
    built = run.engine.cylinders[cylinder.number]
    linkage = built.chamber.upright().linkage
    chamber = np.round([built.chamber.head, built.chamber.area, built.chamber.rod_area], 12)
    return linkage, chamber.tobytes(), built.rod.path, built.piston, built.pressure


def _conditions(run: DutyRun) -> list[OperatingCondition]:
    """Return the duty's conditions, at more speeds where a load reversal may be judged."""
    engine = run.engine
    has_reversal_limit = any(built.piston.min_reversal for built in engine.cylinders.values())
    may_be_compressor = engine.has_pressure and not engine.is_combustion_engine
    count = (
        _SPEEDS_FOR_REVERSAL if has_reversal_limit or may_be_compressor else run.stress_speed_count
    )
    return run.conditions(catalogue.ROD.load_cases, count)


def alike_rods(run: DutyRun, numbers: list[int]) -> list[AlikeRods]:
    """Return these cylinders' rods in groups that are alike, each with its cycles over the duty.

    A misfire is left out unless it is in the rod's own cylinder or, for a master rod, in that of
    one of its link rods. Misfire candidates therefore form groups of their own, which share the
    cycles of normal firing with the rods that are otherwise like them.

    Neither saving is a screening shortcut. At a steady speed, no other cylinder's pressure reaches
    a rod, and the loads of rods that are alike differ only by a shift in crank angle.
    """
    runnings = {condition: run.running_in(condition) for condition in _conditions(run)}
    shared_cycles: dict[tuple[Hashable, OperatingCondition], RodCycle] = {}
    groups: dict[tuple[Hashable, bool], AlikeRods] = {}
    for throw, cylinder in run.train.placed_cylinders():
        if cylinder.number not in numbers:
            continue
        signature = _rod_signature(run, throw, cylinder)
        key = signature, cylinder.number in run.machine.duty.misfire_candidates
        if key not in groups:
            misfires = [None, *cylinders_loading(throw, cylinder)]
            cycles = [
                shared_cycles.setdefault(
                    (signature, condition), RodCycle(throw, cylinder, condition, running)
                )
                for condition, running in runnings.items()
                if condition.misfiring in misfires
            ]
            groups[key] = AlikeRods([], cycles)
        groups[key].numbers.append(cylinder.number)
    return list(groups.values())


def top_speed_cycles(cycles: list[RodCycle]) -> list[RodCycle]:
    """Return the fastest cycle of normal firing under load, and the fastest with no load.

    The file gives no pressure beyond the duty, so theirs is the one that is taken to other speeds.
    Either is absent if the duty has no such cycle.
    """
    by_speed = sorted(cycles, key=lambda cycle: cycle.condition.speed)
    firing = [cycle for cycle in by_speed if cycle.condition.misfiring is None]
    return list({cycle.condition.load == NO_LOAD: cycle for cycle in firing}.values())
