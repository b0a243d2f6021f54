"""Each criterion and each limit gets one row, which is that of the operating case that governs."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from crankcalc.commands.registry import FOLDERS, command_named
from crankcalc.errors import InputError
from crankcalc.evaluation.cases.one_case import CaseFindings
from crankcalc.evaluation.cases.remarks import listed_cases
from crankcalc.evaluation.one_machine import LimitFinding
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome

_Finding = tuple[Outcome, int]
_ALSO = {
    Outcome.FAIL: "It is also exceeded in {}.",
    Outcome.UNPROVEN: "It is also unproven in {}.",
    Outcome.BARRED: "Other speeds must be passed quickly in {}.",
}


def _shortfall(row: Judgement) -> float:
    """Return a row's shortfall, rounded so that round-off makes no case worse than another."""
    return round(row.shortfall, 9)


def _severity(row: Judgement) -> tuple[Outcome, float]:
    return row.outcome, _shortfall(row)


def _finding(row: Judgement) -> _Finding:
    """Return what is equal for rows that say the same, as those of shared work do."""
    return row.outcome, hash((row.reason, 0.0 if row.outcome.passes else _shortfall(row)))


class CaseStanding(NamedTuple):
    """A standing is one row of the table `cases`."""

    name: str
    governing: Judgement | None  # the worst row; None if nothing was judged
    least_margin: float

    @classmethod
    def of(cls, name: str, rows: Iterable[Judgement]) -> "CaseStanding":
        """Return the standing of a case with these rows."""
        judged = [row for row in rows if row.outcome is not Outcome.UNJUDGED]
        margins = [row.margin for row in judged if not math.isnan(row.margin)]
        standings = (cls(name, row, math.nan) for row in judged)
        worst = max(standings, key=lambda one: one.severity, default=cls(name, None, math.nan))
        governing = worst.governing and worst.governing.replace(answers=(), cautions=())
        return cls(name, governing, min(margins, default=math.nan))

    @property
    def severity(self) -> tuple[int, float]:
        """Return a key by which a worse case is greater. A barred range is a pass like another."""
        if (row := self.governing) is None:
            return -1, -math.inf
        outcome = Outcome.PASS if row.outcome.passes else row.outcome
        return outcome, -math.inf if math.isnan(row.margin) else -round(row.margin, 9)

    def or_worse(self, other: "CaseStanding") -> "CaseStanding":
        """Return the worse of two standings of one case, with the lesser of their margins."""
        worse = other if other.severity > self.severity else self
        return worse._replace(least_margin=float(np.fmin(self.least_margin, other.least_margin)))


@dataclass
class _MergedRow:
    """A merged row holds the worst so far, and the cases in which it does not simply pass."""

    worst: Judgement
    others: dict[str, _Finding] = field(default_factory=dict)  # by the case's name

    def add(self, row: Judgement) -> None:
        """Take in the same row of one more machine."""
        if _severity(row) > _severity(self.worst):
            self.worst = row
        if row.outcome in _ALSO:
            finding = _finding(row)
            self.others[row.operating_case] = max(
                finding, self.others.get(row.operating_case, finding)
            )

    def finished(self) -> Judgement:
        """Return the worst row, whose reason names the cases with findings that it would hide."""
        worst = self.worst
        hidden = {
            name: finding[0]
            for name, finding in self.others.items()
            if name != worst.operating_case and finding != _finding(worst)
        }
        sentences = [worst.reason]
        for outcome, sentence in _ALSO.items():
            names = [name for name in hidden if hidden[name] is outcome]
            if names and outcome.passes == worst.outcome.passes:
                sentences.append(sentence.format(listed_cases(names)))
        return worst.replace(reason=" ".join(filter(None, sentences)))


def _keyed(rows: list[Judgement]) -> Iterator[tuple[Hashable, Judgement]]:
    """Yield each of one machine's rows with what it is about, which is the same in every case.

    An event or a passage goes by its name. A row that is not judged never meets one that is.
    """
    seen: Counter[Hashable] = Counter()
    for row in rows:
        subject: Hashable = row.id, row.label
        if row.outcome is Outcome.UNJUDGED:
            subject = row.command, row.id, row.label, row.keys
        yield (subject, seen[subject]), row
        seen[subject] += 1


def _merge(rows: dict[Hashable, _MergedRow], key: Hashable, row: Judgement) -> None:
    rows.setdefault(key, _MergedRow(row)).add(row)


def _untested(limit: LimitFinding, case: str) -> Judgement:
    assert limit.error
    reason = f"It cannot be tested in this case: {limit.error.problems[0].message.rstrip('.')}."
    return Judgement(
        Outcome.UNPROVEN, reason, catalogue.FILE_LIMIT, limit.name, operating_case=case
    )


@dataclass
class GoverningRows:
    """This takes the cases one by one, and keeps each row's worst. The earlier wins a tie."""

    standings: list[CaseStanding] = field(default_factory=list)
    _criteria: dict[Hashable, _MergedRow] = field(default_factory=dict)
    _limits: dict[tuple[int, str], dict[Hashable, _MergedRow]] = field(default_factory=dict)
    _lapses: dict[Hashable, _MergedRow] = field(default_factory=dict)  # they follow the limits
    _errors: dict[tuple[int, str], LimitFinding] = field(default_factory=dict)
    _skipped: dict[tuple[int, str], list[str]] = field(default_factory=dict)  # the cases' names

    def _add_limits(self, case: CaseFindings) -> list[Judgement]:
        """Add a case's limits, and return their rows."""
        added = []
        present = {limit[:2] for limit in case.limits if not limit.is_absent}
        for limit in case.limits:
            key = limit[:2]
            for row in limit.rows:
                _merge(self._limits.setdefault(key, {}), (row.bound, row.result), row)
            added += limit.rows
            if limit.error and (key not in self._errors or self._errors[key].is_absent):
                self._errors[key] = self._errors.get(key, limit) if limit.is_absent else limit
            if limit.error and not limit.is_absent:
                added.append(_untested(limit, case.name))
                _merge(self._lapses, key, added[-1])
        for key in dict.fromkeys(limit[:2] for limit in case.limits if limit[:2] not in present):
            self._skipped.setdefault(key, []).append(case.name)
        return added

    def _repeats_the_alignment(self, key: Hashable, row: Judgement) -> bool:
        """Return whether a row on the line at rest is one that an earlier case already stands for.

        It would otherwise govern every case, and hide what tells them apart.
        """
        earlier = self._criteria.get(key)
        is_repeated = earlier is not None and _severity(earlier.worst) == _severity(row)
        return is_repeated and command_named(row.command).is_of_line_at_rest

    def add(self, case: CaseFindings) -> None:
        """Add the rows of one more case."""
        rows = []
        for of_machine in case.criteria:
            for key, row in _keyed(of_machine):
                if not self._repeats_the_alignment(key, row):
                    rows.append(row)
                _merge(self._criteria, key, row)
        rows += self._add_limits(case)
        if case.reservation and rows:
            _merge(self._lapses, catalogue.CASE_LOAD.id, case.reservation)
            rows.append(case.reservation)
        self.standings.append(CaseStanding.of(case.name, rows))

    def check_limits(self, exists_elsewhere: Callable[[int], bool]) -> None:
        """Raise InputError, with all such limits, if one could be tested in no case.

        `exists_elsewhere` says of a limit's slot whether a case that was left out has its part.
        """
        problems = [
            problem
            for key, limit in sorted(self._errors.items())
            if key not in self._limits and not (limit.is_absent and exists_elsewhere(limit.slot))
            for problem in (limit.error.problems if limit.error else ())
        ]
        if problems:
            raise InputError(*problems)

    def notes(self) -> Iterator[str]:
        """Yield a note for each limit that some cases skip."""
        for key, names in self._skipped.items():
            yield f"The limit '{key[1]}' is skipped in {listed_cases(names)}, for want of its part."

    def criteria(self) -> list[Judgement]:
        """Return the criteria, judged or not, in the order of the commands."""
        order = list(FOLDERS)
        rows = (merged.finished() for merged in self._criteria.values())
        return sorted(rows, key=lambda row: order.index(row.command))

    def limits(self) -> list[Judgement]:
        """Return the file's limits in its order, and then the rows on what a case leaves open."""
        merged = [row for key in sorted(self._limits) for row in self._limits[key].values()]
        return [row.finished() for row in (*merged, *self._lapses.values())]
