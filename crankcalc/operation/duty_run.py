"""What every verdict on a crank train starts from: the conditions that it must cover."""

import math
from collections.abc import Collection, Iterable
from functools import cached_property

from crankcalc.commands.options import OptionValue
from crankcalc.duty.condition import NO_LOAD, OperatingCondition
from crankcalc.duty.load_cases import LoadCase, LoadCaseKind, load_cases
from crankcalc.duty.speeds import SpeedSpan, distinct_speeds
from crankcalc.mechanics.crank_train.model import Throw
from crankcalc.operation.engine_run import EngineRun
from crankcalc.operation.gas import duty_load, follows_the_speed, load_at
from crankcalc.spec.machine import MachineSource

EVEN_SPEEDS = 9
_BETWEEN = 0.0, 0.25, 0.5  # of the way to a neighbour


class DutyRun(EngineRun):
    """The whole duty, or as much of it as a given speed and a given load leave. Its `running` is
    at the rated or given speed, under the given load or else the duty's there.
    """

    def __init__(
        self,
        source: MachineSource,
        speed: OptionValue | None,
        step: OptionValue = 1.0,
        load: OptionValue | None = None,
    ) -> None:
        super().__init__(source, speed, step)
        self.one_speed = speed is not None
        self.with_gas(load)
        if load is None and self.one_speed and self.engine.has_pressure:
            self.load = duty_load(self.machine, self.speed)

    @cached_property
    def loaded_range(self) -> SpeedSpan:
        if self.one_speed:
            return self.speed, self.speed
        return self.speed_range(("engine", "speed_range"), None)

    @property
    def stress_speeds(self) -> int:
        """How many even speeds a stress needs. While the gas stays the same or goes with the
        speed's square, as inertia does, it is greatest at an end of the range.
        """
        return EVEN_SPEEDS if follows_the_speed(self.machine) or self.machine.duty.tapers else 2

    def load_at(self, speed: float) -> float:
        if not self.engine.has_pressure:
            return math.nan
        if self.one_speed or self.given_load is not None:
            return self.load
        return load_at(self.machine, speed)

    @property
    def shown(self) -> OperatingCondition:
        """That of `running`."""
        return OperatingCondition(self.speed, self.load_at(self.speed))

    def under_load(self, count: int) -> list[OperatingCondition]:
        """With all cylinders firing, at so many even speeds beside those that the file names."""
        if self.one_speed:
            return [self.shown]
        speeds = self.machine.duty.loaded_speeds(self.loaded_range, count)
        return [OperatingCondition(speed, self.load_at(speed)) for speed in speeds]

    def conditions(
        self, kinds: Collection[LoadCaseKind], count: int, part_loads: Iterable[float] = ()
    ) -> list[OperatingCondition]:
        """Return the operating conditions that sample the load cases of these kinds.

        Each case is sampled at `count` even speeds, beside those that the file names. A stress is
        greatest with all of the load or none; what is not, such as a film, asks for `part_loads`.
        """
        speeds = [condition.speed for condition in self.under_load(count)]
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
            return conditions
        # With inertia as the only load, conditions differ by their speed alone.
        by_speed = {condition.speed: condition for condition in reversed(conditions)}
        return [
            by_speed[speed]._replace(load=math.nan, misfiring=None) for speed in sorted(by_speed)
        ]

    def _load_cases(self, loaded: SpeedSpan) -> list[LoadCase]:
        duty = self.machine.duty
        if self.one_speed or self.given_load is not None:
            misfires = () if self.load == NO_LOAD else None
            return load_cases(duty, loaded, misfires=misfires, under_load_only=True)
        return load_cases(duty, loaded, also_reaches=duty.top_speed(loaded))

    def _sample(self, case: LoadCase, speeds: list[float]) -> list[OperatingCondition]:
        """Return the conditions of one load case, at its ends and at these speeds within it."""
        low, high = case.speeds
        if case.kind is LoadCaseKind.OVERSPEED:  # inertia is greatest at its top
            return [OperatingCondition(high, NO_LOAD, is_overspeed=True)]
        if case.kind is LoadCaseKind.STANDSTILL:
            return [OperatingCondition(0.0, load_at(self.machine, self.speed))]
        inside = [speed for speed in speeds if low <= speed <= high]
        return [
            OperatingCondition(
                speed, self.load_at(speed) if case.kind.is_under_load else NO_LOAD, case.misfiring
            )
            for speed in distinct_speeds([*inside, low, high])
        ]

    def around(
        self,
        condition: OperatingCondition,
        kinds: Collection[LoadCaseKind],
        count: int,
        load_step: float,
    ) -> list[OperatingCondition]:
        """Those of the duty that lie between this one and its neighbours among `conditions`."""
        if self.one_speed:
            return []
        every = self.conditions(kinds, count, [load_step])
        is_unloaded = condition.load == NO_LOAD
        alike = [one.speed for one in every if (one.load == NO_LOAD) == is_unloaded]
        below = max((speed for speed in alike if speed < condition.speed), default=condition.speed)
        above = min((speed for speed in alike if speed > condition.speed), default=condition.speed)
        speeds = {
            condition.speed + share * (neighbour - condition.speed)
            for neighbour in (below, above)
            for share in _BETWEEN
        }
        has_part_loads = any(one.load == load_step for one in every) and self.given_load is None
        found = []
        for speed in sorted(speeds):
            if not has_part_loads or condition.misfiring is not None:
                load = NO_LOAD if is_unloaded else self.load_at(speed)
                found.append(condition._replace(speed=speed, load=load))
                continue
            low, high = self.loaded_range
            most = self.load_at(speed) if low <= speed <= high or speed == self.speed else NO_LOAD
            steps = [sign * share * load_step for sign in (-1, 1) for share in _BETWEEN]
            loads = {min(max(condition.load + step, NO_LOAD), most) for step in steps}
            is_brief = condition.is_overspeed and speed > high
            found += [
                OperatingCondition(speed, load, is_overspeed=is_brief) for load in sorted(loads)
            ]
        return found


def conditions_affecting(
    throws: Iterable[Throw], conditions: list[OperatingCondition]
) -> list[OperatingCondition]:
    """Without the misfires on other throws."""
    numbers = {None, *(cylinder.number for throw in throws for cylinder in throw.cylinders)}
    return [condition for condition in conditions if condition.misfiring in numbers]
