"""From the best point of a grid to the nearest optimum that keeps the limits."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Set
from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import Reals
from crankcalc.studies.sweep.axes import Axis
from crankcalc.verdicts.catalogue import GROUP_OF_COMMAND
from crankcalc.verdicts.judgement import Judgement

_REFINEMENTS = 400
_TOLERANCE = 1e-5  # of each range
_SHOWN_DIGITS = 4
_MOST_ROUNDINGS = 16  # that are tried with each number of digits
_INSIDE = 1e-6  # the margin that the optimiser is asked to keep, against its own round-off

Values = tuple[float, ...]
Subject = tuple[str, str]  # the id of a row, and its label if it has one


class Point(NamedTuple):
    results: Values
    problem: str  # empty for a valid machine
    exceeded: str  # the limits that it breaks
    margins: Values = ()
    judged: frozenset[Subject] = frozenset()  # of the built-in criteria
    unjudged: tuple[Judgement, ...] = ()  # and not waived

    def escapes(self, required: Set[Subject]) -> list[str]:
        """Return the names of the criteria that are judged at other points, but not at this one."""
        return [row.name for row in self.unjudged if _subject(row) in required]


def _subject(row: Judgement) -> Subject:
    return row.id, row.label


def judged_subjects(judged: list[Judgement], left_out: list[Judgement]) -> frozenset[Subject]:
    """Return what is judged in full at one point: each criterion, and its command's group."""
    criteria = [row for row in judged if row.command]
    groups = {(GROUP_OF_COMMAND[row.command].id, "") for row in criteria}
    return frozenset({*map(_subject, criteria), *groups} - set(map(_subject, left_out)))


def judged_anywhere(points: Iterable[Point]) -> set[Subject]:
    """Return what is judged at any of these points, and so is required of them all."""
    return {subject for point in points for subject in point.judged}


class Search:
    """`goal` is which result counts, and the sign that makes lower better."""

    def __init__(
        self,
        axes: list[Axis],
        grid: Mapping[Values, Point],
        evaluate: Callable[[Values], Point],
        goal: tuple[int, float],
    ) -> None:
        self.axes = axes
        self.tried = dict(grid)
        self.required = judged_anywhere(grid.values())
        self._evaluate = evaluate
        self._slot, self._sign = goal
        self._low, self._high = np.array([(min(a.values), max(a.values)) for a in axes]).T

    def _visit(self, values: Reals) -> Values:
        trial = tuple(float(f"{v:.12g}") for v in np.clip(values, self._low, self._high))
        if trial not in self.tried:
            self.tried[trial] = self._evaluate(trial)
            self.required |= self.tried[trial].judged
        return trial

    def cost(self, values: Values) -> float:
        point = self.tried[values]
        if point.problem or point.exceeded or point.escapes(self.required):
            return math.inf
        return self._sign * point.results[self._slot]

    def best(self) -> Values:
        return min(self.tried, key=self.cost)

    def follow_limits(self) -> None:
        """A pattern search stalls on a limit that runs askew; sequential quadratic steps do not."""
        start = np.array(self.best())
        width = self._high - self._low
        free = np.flatnonzero([axis.continuous for axis in self.axes] & (width > 0))
        count = len(self.tried[self.best()].margins)
        if len(free) < 2 or not count:
            return
        from scipy.optimize import minimize

        scale = abs(self.cost(self.best())) or 1.0

        def at(shares: Reals) -> Point:
            values = start.copy()
            values[free] = self._low[free] + shares * width[free]
            return self.tried[self._visit(values)]

        def objective(shares: Reals) -> float:
            value = self._sign * at(shares).results[self._slot] / scale
            return value if math.isfinite(value) else 1e3

        def margins(shares: Reals) -> Reals:
            found = at(shares).margins
            found = found if len(found) == count else (-1.0,) * count
            # A yes-or-no limit is kept with no margin, and one of 0 has none.
            return (
                np.nan_to_num([margin or math.nan for margin in found], nan=1, neginf=-1e3)
                - _INSIDE
            )

        minimize(
            objective,
            (start - self._low)[free] / width[free],
            method="SLSQP",
            bounds=[(0, 1)] * len(free),
            constraints={"type": "ineq", "fun": margins},
            options={"eps": 1e-5, "ftol": 1e-9, "maxiter": _REFINEMENTS // (4 * len(free))},
        )

    def close_in(self) -> None:
        """A pattern search, which needs no slopes and so also finds the foot of a kink."""
        best = self.best()
        most = len(self.tried) + _REFINEMENTS
        steps = np.array(
            [abs(a.values[1] - a.values[0]) / 2 if a.continuous else 0.0 for a in self.axes]
        )
        moves = np.array(list(itertools.product((0, 1, -1), repeat=len(steps))))
        moves = moves[np.isin(np.abs(moves).sum(axis=1), (1, 2))]
        while (steps > _TOLERANCE * (self._high - self._low)).any() and len(self.tried) < most:
            trials = (self._visit(best + move * steps) for move in moves)
            if better := next((t for t in trials if self.cost(t) < self.cost(best)), None):
                best = better
            else:
                steps /= 2

    def rounded(self) -> Values:
        """The best point in as few digits as still keep the limits, so that it can be pasted."""
        best = self.best()
        for digits in range(_SHOWN_DIGITS, 12):
            each = [
                axis.neighbours(value, digits) for axis, value in zip(self.axes, best, strict=True)
            ]
            for values in itertools.islice(itertools.product(*each), _MOST_ROUNDINGS):
                if self.cost(trial := self._visit(np.array(values))) < math.inf:
                    return trial
        return best
