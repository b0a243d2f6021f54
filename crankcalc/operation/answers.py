"""This module finds the kinds of load case that a solver's operating conditions have answered."""

import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from crankcalc.duty.condition import NO_LOAD, EngineState, OperatingCondition
from crankcalc.duty.duty import Duty
from crankcalc.duty.load_cases import LoadCase, LoadCaseKind
from crankcalc.duty.speeds import SAME_SPEED
from crankcalc.operation.duty_run import DutyRun
from crankcalc.verdicts.answers import PlacedJudgement
from crankcalc.verdicts.judgement import Judgement


def kinds_answered_by(case: LoadCase, duty: Duty) -> list[LoadCaseKind]:
    """Return a load case's kind, and the overspeed too if it reaches that speed with no load.

    A part with a wide speed range of its own has no separate load case for an overspeed within it.
    """
    is_unloaded = case.kind in (LoadCaseKind.NO_LOAD, LoadCaseKind.OVERRUN)
    if is_unloaded and case.speeds[1] * (1 + SAME_SPEED) >= (duty.overspeed or math.inf):
        return [case.kind, LoadCaseKind.OVERSPEED]
    return [case.kind]


@dataclass(frozen=True)
class CrankTrainCases:
    """This sorts the operating conditions of a duty run into its load cases."""

    run: DutyRun
    _kinds: dict[OperatingCondition, set[LoadCaseKind]] = field(default_factory=dict)

    @cached_property
    def _cases(self) -> list[LoadCase]:
        return self.run.load_cases

    def _lies_in(self, condition: OperatingCondition, case: LoadCase) -> bool:
        speed, (low, high) = condition.speed, case.speeds
        if not low * (1 - SAME_SPEED) <= speed <= high * (1 + SAME_SPEED):
            return False
        if math.isnan(condition.load):  # with inertia alone, only the speed tells cases apart
            return case.kind is not LoadCaseKind.OVERSPEED or speed > low or low == high
        state = EngineState.WORKING if case.state is EngineState.IDLING else case.state
        if (condition.state, condition.misfiring) != (state, case.misfiring):
            return False
        if not case.kind.is_under_load:
            return condition.load == NO_LOAD
        return condition.load > NO_LOAD or self.run.load_at(speed) == NO_LOAD

    def kinds_of(self, condition: OperatingCondition) -> set[LoadCaseKind]:
        """Return the kinds of all the load cases that hold this condition."""
        if condition not in self._kinds:
            self._kinds[condition] = {
                kind
                for case in self._cases
                if self._lies_in(condition, case)
                for kind in kinds_answered_by(case, self.run.machine.duty)
            }
        return self._kinds[condition]

    def place(
        self, part: str, judgements: Iterable[Judgement], loaded_by: Collection[int]
    ) -> Iterator[PlacedJudgement]:
        """Yield each of a part's judgements with each kind of load case that it answers.

        `loaded_by` are the numbers of the cylinders whose gas reaches the part. While any other
        misfires, the part's loads are those of normal firing, which therefore answers for it.
        """
        is_spared = any(case.misfiring not in (None, *loaded_by) for case in self._cases)
        for judgement in judgements:
            assert judgement.condition
            for kind in self.kinds_of(judgement.condition):
                yield part, kind, judgement
                if is_spared and kind is LoadCaseKind.LOADED:
                    yield part, LoadCaseKind.MISFIRE, judgement
