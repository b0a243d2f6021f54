"""This module evaluates a sweep's machines: those of its grid, and those on the way to the best."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from crankcalc.commands.addresses import MachineResults
from crankcalc.commands.parallel import map_with_progress
from crankcalc.commands.run import CommandRun, Remarks
from crankcalc.errors import AS_SET, InputError, Problem, problem_without_numbers
from crankcalc.evaluation.design import DesignVerdict
from crankcalc.evaluation.evaluate import evaluate, shown_results
from crankcalc.spec.cases import case_names, check_cases
from crankcalc.spec.machine import Machine
from crankcalc.studies.sweep.axes import SweepAxis
from crankcalc.studies.sweep.optimum import OptimumSearch, SweepGoal
from crankcalc.studies.sweep.outputs import SweepOutput
from crankcalc.studies.sweep.points import KeyValues, SweepPoint, judged_subjects
from crankcalc.verdicts.judgement import Judgement

_MOST_NOTES = 10
_OTHER_CASES = "--case gives those of another"


class _SweepTrial(NamedTuple):
    """A trial holds a point with its errors and remarks, which a worker must hand back."""

    point: SweepPoint
    machine_error: InputError | None  # why the values give no valid machine
    output_errors: dict[int, InputError]  # by the index of the output that cannot be read
    remarks: Remarks


class SweepOptimum(NamedTuple):
    """An optimum is the best point that was found within the limits."""

    values: KeyValues
    point: SweepPoint
    rounded_values: KeyValues  # in few digits, and still within the limits


@dataclass(frozen=True)
class SweepSolver:
    """A sweep solver evaluates the machine at any values of the keys, and collects the remarks."""

    run: CommandRun
    axes: list[SweepAxis]
    outputs: list[SweepOutput]
    where: dict[str, str]  # filters for every output whose table has the column
    design: bool  # whether the built-in criteria count as limits

    def _judge(
        self, machine: Machine, results: MachineResults, run: CommandRun
    ) -> tuple[list[Judgement], list[Judgement]]:
        """Return the rows that count as limits, and those that are neither judged nor waived."""
        if not (self.design or machine.limits):
            return [], []
        evaluation = evaluate(machine, design=self.design, results=results, in_this_process=True)
        run.add_remarks(evaluation.remarks)
        if not self.design:
            return evaluation.limits, []
        verdict = DesignVerdict(machine, evaluation)
        return verdict.judged, verdict.not_waived

    def _try(self, values: KeyValues) -> _SweepTrial:
        """Build, solve and judge the machine at these values.

        A fault of this one machine becomes its point's `problem`, so that the sweep goes on. Raises
        InputError only for a shared filter that applies to no output.
        """
        readings = [math.nan] * len(self.outputs)
        pairs = zip(self.axes, values, strict=True)
        try:
            machine = self.run.machine.with_values(
                {axis.key: axis.text(value) for axis, value in pairs}
            )
        except InputError as error:
            problem = error.problems[0].message.removesuffix(AS_SET)
            return _SweepTrial(SweepPoint(tuple(readings), problem), error, {}, Remarks())

        results = shown_results(machine)
        point_run = CommandRun(machine)
        problem = ""
        output_errors = {}
        unused_filters = set(self.where)
        for index, output in enumerate(self.outputs):
            try:
                filters = output.applicable_filters(results, self.where)
                unused_filters -= set(filters)
                readings[index] = output.read(results, filters, point_run)
            except InputError as error:
                output_errors[index] = error
                problem = problem or error.problems[0].message
        try:
            tested, left_out = self._judge(machine, results, point_run)
        except InputError as error:
            tested, left_out = [], []
            problem = problem or error.problems[0].message
        if unused_filters and not problem:
            column = min(unused_filters)
            raise InputError(f"where: none of the tables shown has a column '{column}'")

        for remarks in results.remarks().values():
            point_run.add_remarks(remarks)
        has_cases = len(case_names(machine)) > 1
        exceeded = dict.fromkeys(
            f"{row.name} ({row.operating_case})" if has_cases and row.operating_case else row.name
            for row in tested
            if not row.outcome.passes
        )
        point = SweepPoint(
            tuple(readings),
            problem,
            ", ".join(exceeded),
            margins=tuple(row.margin for row in tested),
            judged=judged_subjects(tested, left_out),
            unjudged=tuple(left_out),
        )
        return _SweepTrial(point, None, output_errors, Remarks(point_run.warnings, point_run.notes))

    def _record(self, trial: _SweepTrial) -> SweepPoint:
        """Pass a trial's remarks on to the sweep's run, and return its point.

        Each point words a warning with its own figures, so each kind of warning is given once.
        """
        known = {problem_without_numbers(warning) for warning in self.run.warnings}
        self.run.add_warnings(
            new for new in trial.remarks.warnings if problem_without_numbers(new) not in known
        )
        self.run.note(*trial.remarks.notes[: max(0, _MOST_NOTES - len(self.run.notes))])
        return trial.point

    @cached_property
    def grid(self) -> dict[KeyValues, SweepPoint]:
        """Return the point at every combination of the axes' values; the last axis runs fastest.

        Raises InputError if no point is a valid machine, or if an output can be read at none.
        """
        machine = self.run.machine
        if (count := len(case_names(machine))) > 1:
            check_cases(machine)
            covered = (
                f"the limits hold in all {count} cases" if self.design or machine.limits else ""
            )
            self.run.note(f"The results are those of the case 'base'; {covered or _OTHER_CASES}.")
        combinations = list(itertools.product(*(axis.values for axis in self.axes)))
        trials = map_with_progress(self._try, combinations, "sweep")
        machine_errors = [trial.machine_error for trial in trials if trial.machine_error]
        if len(machine_errors) == len(trials):
            raise InputError(
                Problem("no point of the sweep is a valid machine", self.run.machine.file),
                *machine_errors[0].problems,
            )
        for index in range(len(self.outputs)):
            errors = [
                trial.output_errors[index] for trial in trials if index in trial.output_errors
            ]
            if errors and all(math.isnan(trial.point.results[index]) for trial in trials):
                raise errors[0]
        return dict(zip(combinations, map(self._record, trials), strict=True))

    def _requirement(self) -> str:
        """Return in words what a point must do to count, to follow "no point of the sweep"."""
        within = "is within the file's limits"
        if not self.design:
            return within
        return "passes the design criteria" + (f" and {within}" if self.run.machine.limits else "")

    def optimum(self, goal: SweepGoal) -> SweepOptimum:
        """Refine the grid's best point to the nearest optimum within the limits.

        Raises InputError if no point of the grid is within them.
        """
        search = OptimumSearch(
            self.axes, self.grid, lambda values: self._record(self._try(values)), goal
        )
        if search.cost(search.best()) == math.inf:
            message = f"no point of the sweep {self._requirement()}; widen the ranges"
            raise InputError(Problem(message, self.run.machine.file))
        search.follow_limits()
        search.pattern_search()
        rounded = search.rounded_best()  # first, since a rounding may turn out to be the best
        best = search.best()
        return SweepOptimum(best, search.tried[best], rounded)
