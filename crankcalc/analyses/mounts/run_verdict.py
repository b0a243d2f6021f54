"""This module judges the mounts' deflection and load in starts and stops."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.mounts.maxima import share_in_words
from crankcalc.analyses.mounts.runs import MountRuns, RunResult
from crankcalc.mechanics.mounts.run_through import RunPeaks
from crankcalc.numerics.arrays import Reals
from crankcalc.operation.coverage import lacks_gas, unjudged_without_gas
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import answers_from
from crankcalc.verdicts.criterion import Criterion
from crankcalc.verdicts.judgement import Judgement, Outcome, compared, least_margin, unjudged


class _RunLimit(NamedTuple):
    """A run limit is one of the two that hold on each mount in a start or a stop."""

    criterion: Criterion
    quantity: str  # for messages only
    key: str
    column: str  # of the table `starts`
    read: Callable[[RunResult], RunPeaks]
    values: Reals  # by mount; NaN where there is none


@dataclass(frozen=True)
class RunVerdict:
    """A run verdict holds the starts and the stops against `max_deflection` and `max_peak_load`."""

    runs: MountRuns

    @cached_property
    def _limits(self) -> list[_RunLimit]:
        return [
            _RunLimit(
                catalogue.MOUNT_PEAK_DEFLECTION,
                "deflection",
                "max_deflection",
                "deflection_m",
                lambda result: result.deflections,
                self.runs.deflection_limits,
            ),
            _RunLimit(
                catalogue.MOUNT_PEAK_LOAD,
                "load",
                "max_peak_load",
                "load_N",
                lambda result: result.loads,
                self.runs.load_limits,
            ),
        ]

    def _in_one_run(self, limit: _RunLimit, result: RunResult, slot: int) -> Judgement:
        """Return the judgement of one mount in one run. A bound cannot fail it."""
        peaks, run = limit.read(result), result.run
        name = self.runs.solution.mounting.names[slot]
        kind = run.case.kind.value
        assumed = f" with {run.assumption}" if run.assumption and result.is_simulated else ""
        judgement = compared(
            "max",
            float(peaks.values[slot]),
            float(limit.values[slot]),
            criterion=limit.criterion,
            result=f"mounts.starts.{limit.column}",
            part=name,
            condition=run.condition_at(float(peaks.speeds[slot])),
            also=f"in a {kind}{assumed}",
        )
        subject = f"{limit.quantity} at {name}"
        size = share_in_words(judgement.value / judgement.limit)
        if result.is_simulated:
            return judgement.replace(reason=f"The {subject} is {size} in {run.description}.")
        if judgement.outcome.passes:
            return judgement.replace(reason=f"The {subject} is at most {size} in a {kind}.")
        other = "" if math.isfinite(self.runs.rotor.inertia) else " or engine.flywheel.inertia"
        reason = (
            f"In a {kind} as slow as steady running, the {subject} may be {size}; "
            f"give {run.key}{other}, so that it can be run in time."
        )
        return judgement.replace(outcome=Outcome.UNPROVEN, reason=reason)

    def _in_one_case(
        self, limit: _RunLimit, results: list[RunResult], slots: list[int]
    ) -> Judgement:
        """Return the worst judgement of these mounts in a start or a stop.

        It fails only if it fails at both ends of an assumed range, and is unproven if at one.
        """
        ends = [
            least_margin(self._in_one_run(limit, result, slot) for slot in slots)
            for result in results
        ]
        worst = least_margin(ends)
        if worst.outcome is not Outcome.FAIL or not any(end.outcome.passes for end in ends):
            return worst
        kindest = next(slot for slot, end in enumerate(ends) if end.outcome.passes)
        run = results[kindest].run
        # A start of known time is assumed only because the inertia, and so its torque, is unknown.
        is_timed = run.is_start and self.runs.solution.run.machine.duty.start_time
        key = "engine.flywheel.inertia" if is_timed else run.key
        size = share_in_words(ends[kindest].value / ends[kindest].limit)
        reason = f"{worst.reason} With {run.assumption} it is {size}; give {key}."
        return worst.replace(outcome=Outcome.UNPROVEN, reason=reason)

    def _judgement(self, limit: _RunLimit) -> Judgement:
        """Return the worse of the start and the stop, with the reason of any that is no pass."""
        slots = np.flatnonzero(~np.isnan(limit.values)).tolist()
        cases = [self._in_one_case(limit, results, slots) for results in self.runs.results]
        worst = least_margin(cases)
        others = [one for one in cases if one is not worst and not one.outcome.passes]
        names = self.runs.solution.mounting.names
        answers = answers_from(
            (names[slot], results[0].run.case.kind, self._in_one_case(limit, results, [slot]))
            for results in self.runs.results
            for slot in slots
        )
        reason = " ".join(one.reason for one in (worst, *others))
        return worst.replace(reason=reason, answers=answers)

    @cached_property
    def rated(self) -> list[Judgement]:
        """Return a judgement for each limit that any mount has."""
        given = [limit for limit in self._limits if not np.isnan(limit.values).all()]
        return [self._judgement(limit) for limit in given] if self.runs.cases else []

    @property
    def utilisation(self) -> float:
        """Return the greatest share of any limit in a start or a stop, or NaN if there is none."""
        return max((one.value / one.limit for one in self.rated), default=np.nan)

    @property
    def lacking(self) -> list[str]:
        """Return the words for each quantity on which some mount has no limit."""
        return [
            f"{limit.quantity}{'' if np.isnan(limit.values).all() else ' of some mounts'}"
            for limit in self._limits
            if self.runs.cases and np.isnan(limit.values).any()
        ]

    def judgements(self) -> Iterator[Judgement]:
        """Yield the rows for `check`: those that are judged, and one for each limit that lacks."""
        for judgement in self.rated:
            yield unjudged_without_gas(judgement, lacks_gas(self.runs.solution.run.machine))
        for limit in self._limits:
            if self.runs.cases and (lacks := np.isnan(limit.values)).any():
                name = limit.criterion.name
                label = "" if lacks.all() else f"{name} of some mounts"
                keys = f"mounting.mounts: {limit.key}"
                parts = np.array(self.runs.solution.mounting.mount_names)[lacks].tolist()
                yield unjudged(limit.criterion, keys, "no limit", label, name).about(parts=parts)
