"""Each criterion and limit at its worst in the box, and what each tolerance costs."""

import math
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from crankcalc import bounds
from crankcalc.commands.addresses import parse_address
from crankcalc.commands.registry import commands
from crankcalc.commands.run import Run
from crankcalc.errors import AS_SET, Problem, problem_without_numbers
from crankcalc.evaluation.evaluate import Evaluation
from crankcalc.spec.machine import Machine
from crankcalc.spec.models.certainty import ToleranceSection
from crankcalc.studies.check.tolerances.box import Box, Point, moved
from crankcalc.studies.check.tolerances.resonances import Follower
from crankcalc.studies.check.tolerances.search import Search
from crankcalc.studies.check.tolerances.trial import RowKey, Trial, TrialRunner, badness
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome


class Cost(NamedTuple):
    key: str
    tolerance: str
    limit: str
    lost_margin: float


def _in_words(tolerance: ToleranceSection) -> str:
    if tolerance.factor:
        words = "× {:g} to {:g}".format(*sorted(tolerance.factor))
    elif tolerance.range:
        words = " to ".join(tolerance.range)
    else:
        words = f"± {(tolerance.plus_minus or '').lstrip('± ')}"
    return f"{words}, each" if tolerance.each else words


def _subject(row: Judgement) -> tuple[str, str, str]:
    """Return what a row is about. Its label names the parts, where it covers only some."""
    return row.command, row.id, row.label


def _kind(warning: Problem) -> tuple[str | None, str]:
    return problem_without_numbers(replace(warning, message=warning.message.removesuffix(AS_SET)))


@dataclass(frozen=True)
class Worst:
    box: Box
    nominal: Trial
    search: Search

    @classmethod
    def of(cls, machine: Machine, evaluation: Evaluation, is_design: bool) -> "Worst":
        nominal = Trial(evaluation)
        box = Box.of(machine)
        judged = {parse_address(limit.result, {}, {}).command for limit in machine.limits}
        if is_design:
            judged = {command.name for command in commands()}
        search = Search(box, TrialRunner(box, nominal, is_design), Follower(box, judged))
        search.run()
        worst = cls(box, nominal, search)
        # What is tried for the ranking may be worse still, so it comes before any row is read.
        search.try_all([one for _, _, pair in worst._comparisons for one in pair], "the ranking")
        return worst

    def _at(self, point: Point, judgement: Judgement, nominal: Judgement | None) -> Judgement:
        settings = self.box.settings(point).items()
        words = " ".join(f"--set {shlex.quote(f'{key}={value}')}" for key, value in settings)
        value = nominal.value if nominal else math.nan
        return judgement.replace(settings=words, nominal=value, cautions=())

    def _lapse(self, name: RowKey) -> Iterator[Judgement]:
        """Where a criterion of the nominal machine can no longer be judged. One that no longer
        applies, as the passage of a range that is not barred there, leaves nothing more unjudged.
        """
        judged = self.nominal.rows[name]
        known = {_subject(one) for one in self.nominal.left_out}
        for point, trial in self.search.tried.items():
            if trial.fault or name in trial.rows:
                continue
            for one in trial.left_out:
                if one.command == judged.command and _subject(one) not in known:
                    reason = f"Within the tolerances it cannot be judged: {one.reason}."
                    lapsed = judged.replace(outcome=Outcome.UNPROVEN, reason=reason, value=math.nan)
                    yield self._at(point, lapsed.replace(part="", condition=None), judged)
                    return

    @cached_property
    def _rows(self) -> dict[RowKey, Judgement]:
        rows = dict(self.nominal.rows)
        for name, point in self.search.worst_points().items():
            found = self.search.tried[point].rows[name]
            nominal = self.nominal.rows.get(name)
            if nominal is None or badness(found) > badness(nominal):
                rows[name] = self._at(point, found, nominal)
        for name in self.nominal.rows:
            if rows[name].outcome.passes:
                rows[name] = next(self._lapse(name), rows[name])
        return rows

    def _of_the_box(self) -> Iterator[Judgement]:
        tried = self.search.tried
        if faulty := [point for point, trial in tried.items() if trial.fault]:
            reason = f"{len(faulty)} of the {len(tried)} machines tried cannot be judged: "
            found = Judgement(
                Outcome.UNPROVEN, f"{reason}{tried[faulty[0]].fault}.", catalogue.TOLERANCES_VALID
            )
            yield self._at(faulty[0], found, None)
        if self.search.unfollowed:
            reason = (
                f"{self.search.unfollowed} more than the limit of {bounds.FOLLOWED_RESONANCES} "
                "reach the range; narrow the tolerances."
            )
            yield Judgement(Outcome.UNPROVEN, reason, catalogue.TOLERANCES_RESONANCES)

    @property
    def criteria(self) -> list[Judgement]:
        """With all that is not judged in some machine of the box."""
        left_out = {_subject(one): one for one in self.nominal.left_out}
        judged = [found for key, found in self._rows.items() if key.command]
        names = {_subject(one) for one in judged}
        for trial in self.search.tried.values():
            for one in trial.left_out:
                if _subject(one) not in names:
                    left_out.setdefault(_subject(one), one)
        return [*judged, *left_out.values()]

    @property
    def limits(self) -> list[Judgement]:
        found = [found for key, found in self._rows.items() if not key.command]
        return [*found, *self._of_the_box()]

    @cached_property
    def _comparisons(self) -> list[tuple[int, RowKey, tuple[Point, Point]]]:
        """A tolerance, a row, and two points that differ by it alone: the better one first."""
        middle = self.box.middle
        found = []
        for slot in range(len(self.box.machine.tolerances)):
            axes = [index for index, axis in enumerate(self.box.axes) if axis.slot == slot]
            for name, point in self.search.moving().items():
                back = moved(point, {index: middle[index] for index in axes})
                found.append((slot, name, (back, point)))
                for index in axes:
                    found += [(slot, name, (middle, moved(middle, {index: end}))) for end in (0, 1)]
        return found

    def costs(self) -> list[Cost]:
        """The most margin that each takes from any row: alone, or at that row's worst point."""
        tolerances = self.box.machine.tolerances
        costs = [Cost(tolerance.name, _in_words(tolerance), "", 0.0) for tolerance in tolerances]
        for slot, name, pair in self._comparisons:
            better, worse = (self.search.tried[point].rows.get(name) for point in pair)
            if better and worse and worse.limit != worse.zero:
                lost = badness(worse).shortfall - badness(better).shortfall
                if lost > costs[slot].lost_margin and not math.isnan(better.spare):
                    costs[slot] = costs[slot]._replace(limit=worse.name, lost_margin=lost)
        return sorted(costs, key=lambda cost: -cost.lost_margin)

    def tell(self, run: Run) -> None:
        tried = self.search.tried
        run.note(f"{len(tried)} machines within the tolerances were tried; a search is no proof.")
        for axis in self.box.axes:
            if not -1e-9 <= axis.nominal <= 1 + 1e-9:
                run.warn(("tolerances", axis.slot), "the file's own value lies outside it")
        for name, judged in self.nominal.rows.items():
            if any(not trial.fault and name not in trial.rows for trial in tried.values()):
                run.note(f"Not every machine within the tolerances is judged by: {judged.name}.")
        known = {_kind(warning) for warning in run.warnings}
        for point in self.search.moving().values():
            for warning in tried[point].evaluation.remarks.warnings:
                if _kind(warning) not in known:
                    known.add(_kind(warning))
                    message = warning.message.removesuffix(AS_SET)
                    words = f"within the tolerances, {message}"
                    run.add_warnings([Problem(words, warning.file, warning.line, warning.key)])
