"""A trial is the evaluation of one machine within the tolerances."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from crankcalc.errors import AS_SET, InputError, problem_without_place
from crankcalc.evaluation.coverage.cell import worse_cells
from crankcalc.evaluation.evaluate import Evaluation, evaluate
from crankcalc.evaluation.one_machine import judging_commands, limits_read_passages
from crankcalc.evaluation.sharing import SharedWork
from crankcalc.numerics.screening import failure_suffices, is_exhaustive
from crankcalc.studies.check.tolerances.box import BoxPoint, ToleranceBox
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome, least_margin


class RowKey(NamedTuple):
    """A row's key finds the same row in every machine within the tolerances."""

    command: str  # empty for one of the file's limits
    id: str
    occurrence: int  # counts the rows that have this id and label
    label: str = ""  # that of an event or of a limit


@dataclass(frozen=True)
class ToleranceTrial:
    """A trial holds an evaluation, or else the `fault` that keeps the machine from having one."""

    evaluation: Evaluation = field(default_factory=Evaluation)
    fault: str = ""

    @cached_property
    def rows(self) -> dict[RowKey, Judgement]:
        """Return the rows that are judged.

        Barred ranges come and go with the tolerances, so the worst passage stands for them all.
        """
        rows: dict[RowKey, Judgement] = {}
        seen: Counter[tuple[str, str, str]] = Counter()
        for row in (*self.evaluation.criteria, *self.evaluation.limits):
            if row.outcome is Outcome.UNJUDGED:
                continue
            label = "" if row.criterion == catalogue.PASSAGE else row.label
            key = RowKey(row.command, row.id, seen[row.command, row.id, label], label)
            if row.criterion != catalogue.PASSAGE:
                seen[row.command, row.id, label] += 1
            rows[key] = least_margin([row, rows.get(key, row)])
        return rows

    @property
    def fails_in_steady_running(self) -> bool:
        """Return whether the shaft line's vibration is beyond a limit that no passage can meet."""
        return any(
            row.criterion == catalogue.TORSION and row.outcome is Outcome.FAIL
            for row in self.evaluation.criteria
        )

    @property
    def left_out(self) -> list[Judgement]:
        """Return the rows that are not judged."""
        return [row for row in self.evaluation.criteria if row.outcome is Outcome.UNJUDGED]


class Badness(NamedTuple):
    """Badness orders rows by their outcome, and then by how far they are from their limit."""

    outcome: Outcome
    shortfall: float  # the margin with its sign reversed; −∞ where there is no value


def badness(judgement: Judgement | None) -> Badness:
    """Return what the search maximises. A row that is absent, given as None, is the least bad.

    The shortfall is rounded to six digits, so that round-off makes no machine worse than another.
    """
    if judgement is None:
        return Badness(Outcome.PASS, -math.inf)
    return Badness(judgement.outcome, float(f"{judgement.shortfall:.6g}"))


@dataclass(frozen=True)
class TrialRunner:
    """A trial runner evaluates the machine at any point of the box."""

    box: ToleranceBox
    nominal: ToleranceTrial
    is_design: bool  # whether the built-in criteria are judged, beside the file's limits
    is_in_full: bool = False  # whether a range that fails in steady running gets its passage too
    cases: tuple[str, ...] | None = None  # the operating cases to judge; None for them all

    @property
    def skips_passages(self) -> bool:
        """Return whether screening leaves out the passages of ranges that fail in steady running.

        One such passage takes as long as fifty steady verdicts. A limit may read its tables.
        """
        return not (self.is_in_full or is_exhaustive() or limits_read_passages(self.box.machine))

    @cached_property
    def _measured(self) -> dict[str, list[Judgement]]:
        """Return the rows that compare measurements, which hold for the nominal machine alone."""
        rows = self.nominal.evaluation.criteria
        names = [command.name for command in judging_commands() if command.is_nominal_only]
        return {name: [row for row in rows if row.command == name] for name in names}

    def _kept(self, evaluation: Evaluation) -> ToleranceTrial:
        """Return the trial with only the cells that are worse than the nominal, to spare memory."""
        criteria = [row.replace(answers=()) for row in evaluation.criteria]
        coverage = worse_cells(evaluation.coverage, than=self.nominal.evaluation.coverage)
        # A start or a stop that screening left out lacks no data. The nominal machine answers that.
        runs = catalogue.START.id, catalogue.STOP.id
        coverage = [c for c in coverage if not (c.id in runs and c.outcome is Outcome.UNJUDGED)]
        kept = replace(evaluation, criteria=criteria, coverage=coverage, shared=SharedWork())
        return ToleranceTrial(kept)

    def __call__(self, point: BoxPoint) -> ToleranceTrial:
        """Return the trial of the machine at this point.

        A command that reads nothing of what varies keeps its nominal rows, through `SharedWork`.
        """
        try:
            machine = self.box.machine_at(point)
            with failure_suffices(self.skips_passages):
                evaluation = evaluate(
                    machine,
                    design=self.is_design,
                    cases=self.cases,
                    known=self._measured,
                    shared=self.nominal.evaluation.shared,
                    in_this_process=True,
                )
            return self._kept(evaluation)
        except InputError as error:
            fault = problem_without_place(error.problems[0]).removesuffix(AS_SET)
            return ToleranceTrial(fault=fault)
