"""A point of a sweep is one machine, with its results and its standing against the limits."""

from collections.abc import Iterable, Set
from typing import NamedTuple

from crankcalc.verdicts.catalogue import GROUP_OF_COMMAND
from crankcalc.verdicts.judgement import Judgement

KeyValues = tuple[float, ...]  # one for each axis, in the tables' units or as a word's index
Subject = tuple[str, str]  # the id of a row, and its label if it has one


class SweepPoint(NamedTuple):
    """A sweep point holds what was found for one combination of the keys' values."""

    results: tuple[float, ...]  # one for each output; NaN where it cannot be read
    problem: str  # why the machine is invalid, or lacks a result; else empty
    exceeded: str = ""  # the names of the limits and criteria that do not pass
    margins: tuple[float, ...] = ()  # of every limit and criterion that is judged
    judged: frozenset[Subject] = frozenset()  # the built-in criteria that are judged in full
    unjudged: tuple[Judgement, ...] = ()  # those that are neither judged nor waived

    def _lapsed_criteria(self, required: Set[Subject]) -> list[str]:
        """Return the names of the `required` criteria that are not judged at this point.

        Such a point is not within the limits, or an optimum could escape to where a criterion that
        would fail cannot be judged.
        """
        return [row.name for row in self.unjudged if _subject(row) in required]

    def objection(self, required: Set[Subject]) -> str:
        """Return in words why the point is not within the limits, or nothing if it is."""
        if self.problem:
            return self.problem
        if self.exceeded:
            return f"exceeds {self.exceeded}"
        if lapsed := self._lapsed_criteria(required):
            return f"not judged here, as it is elsewhere: {', '.join(lapsed)}"
        return ""


def _subject(row: Judgement) -> Subject:
    return row.id, row.label


def judged_subjects(judged: list[Judgement], left_out: list[Judgement]) -> frozenset[Subject]:
    """Return what is judged in full at one point: each criterion, and its command's group."""
    criteria = [row for row in judged if row.command]
    groups = {(GROUP_OF_COMMAND[row.command].id, "") for row in criteria}
    return frozenset({*map(_subject, criteria), *groups} - set(map(_subject, left_out)))


def judged_anywhere(points: Iterable[SweepPoint]) -> set[Subject]:
    """Return what is judged at any of these points, and so is required of them all."""
    return {subject for point in points for subject in point.judged}
