"""This module gives each criterion and limit at its worst within the tolerances."""

import math
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from crankcalc import bounds
from crankcalc.commands.addresses import parse_address
from crankcalc.commands.parallel import map_with_progress
from crankcalc.commands.registry import commands
from crankcalc.commands.run import CommandRun
from crankcalc.errors import AS_SET, Problem, problem_without_numbers
from crankcalc.evaluation.coverage.cell import worst_cells
from crankcalc.evaluation.evaluate import Evaluation
from crankcalc.spec.machine import Machine
from crankcalc.studies.check.tolerances.box import BoxPoint, ToleranceBox
from crankcalc.studies.check.tolerances.costs import ToleranceCost, rank_tolerances
from crankcalc.studies.check.tolerances.operating_cases import search_all_cases, worst_standings
from crankcalc.studies.check.tolerances.resonances import ResonanceFollower
from crankcalc.studies.check.tolerances.search import WorstCaseSearch
from crankcalc.studies.check.tolerances.trial import RowKey, ToleranceTrial, TrialRunner, badness
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome


def _subject(row: Judgement) -> tuple[str, str, str]:
    """Return what a row is about. Its label names the parts, where it covers only some."""
    return row.command, row.id, row.label


def _kind_of(warning: Problem) -> tuple[str | None, str]:
    """Return what a warning has in common with the same one on another machine of the box."""
    return problem_without_numbers(replace(warning, message=warning.message.removesuffix(AS_SET)))


def _add_passages(search: WorstCaseSearch, runner: TrialRunner) -> None:
    """Judge in full those machines that fail in steady running and load the shaft line most.

    The search gave their failed ranges no passage. A passage is worst where the steady torque is.
    """
    ids = catalogue.TORSION.id, catalogue.PEAK_TORQUE.id
    worst = dict.fromkeys(point for key, point in search.worst_points().items() if key.id in ids)
    failed = [point for point in worst if search.trials[point].fails_in_steady_running]
    trials = map_with_progress(runner, failed, "tolerances: the passages", is_slow=True)
    search.trials.update(zip(failed, trials, strict=True))


@dataclass(frozen=True)
class ToleranceStudy:
    """A tolerance study holds a finished search, and makes the rows of `check` from its trials."""

    box: ToleranceBox
    nominal: ToleranceTrial  # of the file's own machine
    search: WorstCaseSearch
    costs: list[ToleranceCost]

    @classmethod
    def of(cls, machine: Machine, evaluation: Evaluation, is_design: bool) -> "ToleranceStudy":
        """Search a machine's tolerances, given the evaluation of its nominal values.

        `is_design` says whether that includes the built-in criteria. Raises InputError if the
        tolerances are not valid.
        """
        nominal = ToleranceTrial(evaluation)
        box = ToleranceBox.of(machine)
        judged = {parse_address(limit.result, {}, {}).command for limit in machine.limits}
        if is_design:
            judged = {command.name for command in commands()}
        runner = TrialRunner(box, nominal, is_design)
        search = search_all_cases(runner, ResonanceFollower(box, judged))
        # What is tried for the ranking may be worse still, so it comes before any row is read.
        costs = rank_tolerances(search)
        if runner.skips_passages and not (machine.shaft_line and machine.shaft_line.events):
            _add_passages(search, replace(runner, is_in_full=True))
        return cls(box, nominal, search, costs)

    @property
    def trial_count(self) -> int:
        """Return how many machines were tried."""
        return len(self.search.trials)

    def _with_settings(
        self, point: BoxPoint, row: Judgement, nominal: Judgement | None
    ) -> Judgement:
        """Return a row with the --case and --set that give its machine, and its nominal value."""
        settings = self.box.settings(point).items()
        options = " ".join(f"--set {shlex.quote(f'{key}={value}')}" for key, value in settings)
        if row.operating_case and self.box.machine.cases:
            options = f"--case {shlex.quote(row.operating_case)} {options}"
        value = nominal.value if nominal else math.nan
        return row.replace(settings=options, nominal=value, cautions=())

    def _lapse(self, key: RowKey) -> Judgement | None:
        """Return an unproven row if a criterion of the nominal machine cannot be judged somewhere.

        A criterion may also vanish because it no longer applies, as does the passage of a range
        that is not barred there. Its command then leaves nothing more unjudged, and this is None.
        """
        judged = self.nominal.rows[key]
        unjudged_anyway = {_subject(row) for row in self.nominal.left_out}
        for point, trial in self.search.trials.items():
            if trial.fault or key in trial.rows:
                continue
            for row in trial.left_out:
                if row.command == judged.command and _subject(row) not in unjudged_anyway:
                    lapsed = judged.replace(
                        outcome=Outcome.UNPROVEN,
                        reason=f"Within the tolerances it cannot be judged: {row.reason}.",
                        value=math.nan,
                        part="",
                        condition=None,
                        operating_case=row.operating_case,
                    )
                    return self._with_settings(point, lapsed, judged)
        return None

    @cached_property
    def _worst_rows(self) -> dict[RowKey, Judgement]:
        """Return each row at its worst. The nominal row stays unless a trial is worse."""
        rows = dict(self.nominal.rows)
        for key, point in self.search.worst_points().items():
            worst = self.search.trials[point].rows[key]
            nominal = self.nominal.rows.get(key)
            if nominal is None or badness(worst) > badness(nominal):
                rows[key] = self._with_settings(point, worst, nominal)
        for key in self.nominal.rows:
            if rows[key].outcome.passes:
                rows[key] = self._lapse(key) or rows[key]
        return rows

    def _gaps_in_the_search(self) -> Iterator[Judgement]:
        """Yield an unproven row for invalid machines, and one for resonances not followed."""
        trials = self.search.trials
        if faulty := [point for point, trial in trials.items() if trial.fault]:
            reason = (
                f"{len(faulty)} of the {len(trials)} machines tried cannot be judged: "
                f"{trials[faulty[0]].fault}."
            )
            row = Judgement(Outcome.UNPROVEN, reason, catalogue.TOLERANCES_VALID)
            yield self._with_settings(faulty[0], row, None)
        if count := self.search.unfollowed_resonances:
            reason = (
                f"{count} more than the limit of {bounds.FOLLOWED_RESONANCES} "
                "reach the range; narrow the tolerances."
            )
            yield Judgement(Outcome.UNPROVEN, reason, catalogue.TOLERANCES_RESONANCES)

    def _criteria(self) -> list[Judgement]:
        """Return the criteria at their worst, and then all that some machine leaves unjudged."""
        left_out = {_subject(row): row for row in self.nominal.left_out}
        judged = [row for key, row in self._worst_rows.items() if key.command]
        judged_subjects = {_subject(row) for row in judged}
        for trial in self.search.trials.values():
            for row in trial.left_out:
                if _subject(row) not in judged_subjects:
                    left_out.setdefault(_subject(row), row)
        return [*judged, *left_out.values()]

    def worst_evaluation(self) -> Evaluation:
        """Return an evaluation in which each row comes from the machine that is worst for it.

        Where the search is incomplete, an unproven row follows the file's limits.
        """
        limits = [row for key, row in self._worst_rows.items() if not key.command]
        trials = self.nominal, *self.search.trials.values()
        coverage = worst_cells(cell for trial in trials for cell in trial.evaluation.coverage)
        return Evaluation(
            self._criteria(),
            [*limits, *self._gaps_in_the_search()],
            coverage=coverage,
            cases=worst_standings(trials),
        )

    def add_remarks_to(self, run: CommandRun) -> None:
        """Add the notes on the search, and each new kind of warning that a worst machine raises."""
        trials = self.search.trials
        run.note(f"{len(trials)} machines within the tolerances were tried; a search is no proof.")
        names = len(self.nominal.evaluation.cases)
        counts = [len(trial.evaluation.cases) for trial in trials.values() if not trial.fault]
        if min(counts, default=names) < names:
            run.note(
                f"Each was judged in the {min(counts)} cases that govern, and the "
                f"{counts.count(names)} worst or resonant ones in all {names}; "
                "--exhaustive judges every case in each."
            )
        for axis in self.box.axes:
            if not -1e-9 <= axis.nominal_share <= 1 + 1e-9:
                path = ("tolerances", axis.tolerance_index)
                run.warn(path, "the file's own value lies outside it")
        for key, row in self.nominal.rows.items():
            if any(not trial.fault and key not in trial.rows for trial in trials.values()):
                run.note(f"Not every machine within the tolerances is judged by: {row.name}.")
        known = {_kind_of(warning) for warning in run.warnings}
        for point in self.search.varying_rows().values():
            for warning in trials[point].evaluation.remarks.warnings:
                if _kind_of(warning) not in known:
                    known.add(_kind_of(warning))
                    message = f"within the tolerances, {warning.message.removesuffix(AS_SET)}"
                    run.add_warnings([Problem(message, warning.file, warning.line, warning.key)])
