"""Every verdict on a crank train starts from the operating conditions that it must cover."""

import math
from collections.abc import Collection, Iterable
from functools import cached_property

import numpy as np

from crankcalc.commands.options import OptionValue
from crankcalc.duty.condition import NO_LOAD, EngineState, OperatingCondition
from crankcalc.duty.load_cases import LoadCase, LoadCaseKind, load_cases
from crankcalc.duty.speeds import SpeedSpan, distinct_speeds
from crankcalc.mechanics.crank_train.model import Throw
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.engine_run import EngineRun
from crankcalc.operation.gas import duty_load, gas_depends_on_speed, load_at
from crankcalc.spec.machine import MachineSource

EVEN_SPEEDS = 9  # over the loaded range, for a result that may be worst anywhere in it
_REFINING_STEPS = 0.0, 0.25, 0.5  # shares of the distance to a neighbouring speed or load


class DutyRun(EngineRun):
    """A duty run samples the duty's load cases as operating conditions of the crank train.

    It covers the whole duty, unless an option narrows it. `--speed` leaves that one speed, with the
    duty's load there, and `--load` holds one load at all speeds. Either leaves only the load cases
    with normal firing and with a misfire. Speeds are in rad/s.
    """

    def __init__(
        self,
        source: MachineSource,
        speed: OptionValue | None,
        step: OptionValue = 1.0,
        load: OptionValue | None = None,
    ) -> None:
        super().__init__(source, speed, step)
        self.has_one_speed = speed is not None
        self.with_load(load)
        if self.given_load is None and self.has_one_speed and self.engine.has_pressure:
            self.load = duty_load(self.machine, self.speed)

    @cached_property
    def loaded_range(self) -> SpeedSpan:
        """Return the speed range under load, which with `--speed` is that speed at both ends."""
        if self.has_one_speed:
            return self.speed, self.speed
        return self.speed_range(("engine", "speed_range"), None)

    @property
    def stress_speed_count(self) -> int:
        """Return at how many even speeds over the loaded range a stress or a force is solved.

        Screening: only the two ends are taken while the gas stays the same or goes with the square
        of the speed, as under the propeller law. Inertia goes with that square too, so each force
        is linear in it. The peak or the range of such a force over a cycle is convex, and so is
        greatest at an end.
        """
        gas_varies = gas_depends_on_speed(self.machine) or self.machine.duty.tapers
        return EVEN_SPEEDS if gas_varies or is_exhaustive() else 2

    def load_at(self, speed: float) -> float:
        """Return the load at this speed under load, or NaN if the engine has no pressure."""
        if not self.engine.has_pressure:
            return math.nan
        if self.has_one_speed or self.given_load is not None:
            return self.load
        return load_at(self.machine, speed)

    @property
    def shown_condition(self) -> OperatingCondition:
        """Return the operating condition that the tables by crank angle show.

        It has the rated or the given speed, and normal firing unless the run was given a misfire.
        """
        return self.condition._replace(speed=self.speed, load=self.load_at(self.speed))

    def loaded_conditions(self, count: int) -> list[OperatingCondition]:
        """Return the conditions under load with normal firing, in order of speed.

        They are at `count` even speeds, at the rated speed, and at each corner of the duty's load.
        """
        if self.has_one_speed:
            return [self.shown_condition]
        speeds = self.machine.duty.loaded_speeds(self.loaded_range, count)
        return [OperatingCondition(speed, self.load_at(speed)) for speed in speeds]

    def conditions(
        self, kinds: Collection[LoadCaseKind], count: int, part_loads: Iterable[float] = ()
    ) -> list[OperatingCondition]:
        """Return the operating conditions that sample the load cases of these kinds.

        Each case is sampled at `count` even speeds, beside those that the file names. A stress is
        greatest with all of the load or none; what is not, such as a film, asks for `part_loads`.
        """
        speeds = [condition.speed for condition in self.loaded_conditions(count)]
        conditions: list[OperatingCondition] = []
        for case in self._load_cases((speeds[0], speeds[-1])):
            if case.kind not in kinds:
                continue
            if case.kind is LoadCaseKind.NO_LOAD:  # what may run with no load may run with any
                conditions += [
                    OperatingCondition(speed, share)
                    for share in part_loads
                    for speed in speeds
                    if share <= self.load_at(speed)
                ]
            conditions += self._sample(case, speeds)
        if self.engine.has_pressure:
            return list(dict.fromkeys(conditions))
        # With inertia as the only load, conditions differ by their speed alone.
        by_speed = {condition.speed: condition for condition in reversed(conditions)}
        return [
            by_speed[speed]._replace(load=math.nan, misfiring=None) for speed in sorted(by_speed)
        ]

    @property
    def load_cases(self) -> list[LoadCase]:
        """Return the load cases that `conditions` samples."""
        loaded = self.loaded_conditions(2)
        return self._load_cases((loaded[0].speed, loaded[-1].speed))

    def _load_cases(self, loaded: SpeedSpan) -> list[LoadCase]:
        """Return the duty's load cases, as far as the options leave any. No load has no misfire."""
        duty = self.machine.duty
        if self.has_one_speed or self.given_load is not None:
            misfires = () if self.load == NO_LOAD else None
            return load_cases(duty, loaded, misfires=misfires, under_load_only=True)
        return load_cases(duty, loaded, also_reaches=duty.top_speed(loaded))

    def _sample(self, case: LoadCase, speeds: list[float]) -> list[OperatingCondition]:
        """Return the conditions of one load case, at its ends and at these speeds within it.

        With no load, the crank train is taken without any torque that a propeller keeps, since
        that lies between no load and the duty's.

        Screening: an overspeed is taken at its top only. With no load the gas hardly changes with
        the speed, and inertia is greatest there. An overrun is taken at its two ends only, since
        its gas is that of no load but for the friction.
        """
        low, high = case.speeds
        if case.kind is LoadCaseKind.OVERSPEED:
            even = np.linspace(high, low, EVEN_SPEEDS).tolist() if is_exhaustive() else [high]
            return [
                OperatingCondition(speed, NO_LOAD, state=case.state)
                for speed in distinct_speeds(even)
            ]
        if case.kind is LoadCaseKind.STANDSTILL:
            return [OperatingCondition(0.0, load_at(self.machine, self.speed))]
        inside = [speed for speed in speeds if low <= speed <= high]
        if case.kind is LoadCaseKind.OVERRUN and not is_exhaustive():
            inside = []
        state = EngineState.WORKING if case.state is EngineState.IDLING else case.state
        return [
            OperatingCondition(
                speed,
                self.load_at(speed) if case.kind.is_under_load else NO_LOAD,
                case.misfiring,
                state,
            )
            for speed in distinct_speeds([*inside, low, high])
        ]

    def conditions_around(
        self,
        condition: OperatingCondition,
        kinds: Collection[LoadCaseKind],
        count: int,
        load_step: float,
    ) -> list[OperatingCondition]:
        """Return finer conditions around one of `conditions`, to look for a worse one beside it.

        They lie a quarter and a half of the way to the neighbouring speeds. Where the duty has part
        loads and no cylinder misfires, they lie as far towards the loads that are `load_step` away,
        up to the duty's load. `kinds` and `count` are those that `conditions` was given. With
        `--speed` there are none.
        """
        if self.has_one_speed:
            return []
        sampled = self.conditions(kinds, count, [load_step])
        is_unloaded = condition.load == NO_LOAD
        comparable = [other.speed for other in sampled if (other.load == NO_LOAD) == is_unloaded]
        below = max(
            (speed for speed in comparable if speed < condition.speed), default=condition.speed
        )
        above = min(
            (speed for speed in comparable if speed > condition.speed), default=condition.speed
        )
        speeds = {
            condition.speed + share * (neighbour - condition.speed)
            for neighbour in (below, above)
            for share in _REFINING_STEPS
        }
        has_part_loads = (
            any(other.load == load_step for other in sampled) and self.given_load is None
        )
        nearby = []
        for speed in sorted(speeds):
            if not has_part_loads or condition.misfiring is not None:
                load = NO_LOAD if is_unloaded else self.load_at(speed)
                nearby.append(condition._replace(speed=speed, load=load))
                continue
            low, high = self.loaded_range
            highest_load = (
                self.load_at(speed) if low <= speed <= high or speed == self.speed else NO_LOAD
            )
            steps = [sign * share * load_step for sign in (-1, 1) for share in _REFINING_STEPS]
            loads = {min(max(condition.load + step, NO_LOAD), highest_load) for step in steps}
            keeps_state = speed > high or not condition.is_overspeed
            unloaded = condition.state if keeps_state else EngineState.WORKING
            nearby += [
                OperatingCondition(speed, load, state=EngineState.WORKING if load else unloaded)
                for load in sorted(loads)
            ]
        return nearby


def cylinders_on(throws: Iterable[Throw]) -> list[int]:
    """Return the numbers of the cylinders on these throws."""
    return [cylinder.number for throw in throws for cylinder in throw.cylinders]


def conditions_affecting(
    throws: Iterable[Throw], conditions: list[OperatingCondition]
) -> list[OperatingCondition]:
    """Return the conditions without those in which a cylinder on some other throw misfires.

    Such a misfire changes no force on these throws, since the crankshaft's speed is steady.
    """
    numbers = {None, *cylinders_on(throws)}
    return [condition for condition in conditions if condition.misfiring in numbers]
