"""This module refines the best point of a grid to the nearest optimum within the limits."""

import itertools
import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import Reals
from crankcalc.studies.sweep.axes import SweepAxis
from crankcalc.studies.sweep.points import KeyValues, SweepPoint, judged_anywhere

_MOST_REFINEMENTS = 400  # about how many points each of the two searches may try
_TOLERANCE = 1e-5  # share of each range
_FEWEST_DIGITS = 4  # of the best point's settings
_MOST_ROUNDINGS = 16  # that are tried with each number of digits
_SAFETY_MARGIN = 1e-6  # the margin that SLSQP is asked to keep, against its own round-off


class SweepGoal(NamedTuple):
    """A goal says which result is to be optimised, and in which direction."""

    output_index: int
    sign: float  # 1 to minimise, and −1 to maximise


class OptimumSearch:
    """An optimum search starts from a solved grid, and keeps every point that it tries.

    It is a local search, which stays within the axes' ranges and moves only the continuous ones.
    `evaluate` gives the point at any values of the keys.
    """

    def __init__(
        self,
        axes: list[SweepAxis],
        grid: Mapping[KeyValues, SweepPoint],
        evaluate: Callable[[KeyValues], SweepPoint],
        goal: SweepGoal,
    ) -> None:
        self.axes = axes
        self.tried = dict(grid)
        self.required = judged_anywhere(grid.values())
        self._evaluate = evaluate
        self._output_index, self._sign = goal
        self._low, self._high = np.array([(min(axis.values), max(axis.values)) for axis in axes]).T

    def _visit(self, values: Reals) -> KeyValues:
        """Evaluate a point unless it is known, and return its values, clipped to the ranges."""
        trial = tuple(float(f"{value:.12g}") for value in np.clip(values, self._low, self._high))
        if trial not in self.tried:
            self.tried[trial] = self._evaluate(trial)
            self.required |= self.tried[trial].judged
        return trial

    def cost(self, values: KeyValues) -> float:
        """Return what is minimised at a tried point, or ∞ if it is not within the limits."""
        point = self.tried[values]
        if point.objection(self.required):
            return math.inf
        return self._sign * point.results[self._output_index]

    def best(self) -> KeyValues:
        """Return the values of the best point so far."""
        return min(self.tried, key=self.cost)

    def follow_limits(self) -> None:
        """Move along the limits by sequential quadratic programming (SLSQP).

        A pattern search would stall on a limit that runs askew to the axes. That cannot happen
        with no limits, or with fewer than two continuous axes, and then this does nothing.
        """
        start = np.array(self.best())
        width = self._high - self._low
        free = np.flatnonzero([axis.is_continuous for axis in self.axes] & (width > 0))
        count = len(self.tried[self.best()].margins)
        if len(free) < 2 or not count:
            return
        from scipy.optimize import minimize

        scale = abs(self.cost(self.best())) or 1.0

        def at(shares: Reals) -> SweepPoint:
            values = start.copy()
            values[free] = self._low[free] + shares * width[free]
            return self.tried[self._visit(values)]

        def objective(shares: Reals) -> float:
            value = self._sign * at(shares).results[self._output_index] / scale
            return value if math.isfinite(value) else 1e3

        def margins(shares: Reals) -> Reals:
            row_margins = at(shares).margins
            if len(row_margins) != count:  # the machine is invalid, or has other criteria
                row_margins = (-1.0,) * count
            # A yes-or-no limit passes with a margin of 0, and a limit of 0 has a margin of NaN.
            # Neither has a slope to follow, so both count as far from their limits.
            usable = [margin or math.nan for margin in row_margins]
            return np.nan_to_num(usable, nan=1, neginf=-1e3) - _SAFETY_MARGIN

        minimize(
            objective,
            (start - self._low)[free] / width[free],
            method="SLSQP",
            bounds=[(0, 1)] * len(free),
            constraints={"type": "ineq", "fun": margins},
            options={"eps": 1e-5, "ftol": 1e-9, "maxiter": _MOST_REFINEMENTS // (4 * len(free))},
        )

    def pattern_search(self) -> None:
        """Step along one or two axes at a time, and halve the steps when none is better.

        This needs no slopes, so it also finds an optimum at a kink.
        """
        best = self.best()
        most = len(self.tried) + _MOST_REFINEMENTS
        steps = np.array(
            [
                abs(axis.values[1] - axis.values[0]) / 2 if axis.is_continuous else 0.0
                for axis in self.axes
            ]
        )
        moves = np.array(list(itertools.product((0, 1, -1), repeat=len(steps))))
        moves = moves[np.isin(np.abs(moves).sum(axis=1), (1, 2))]
        while (steps > _TOLERANCE * (self._high - self._low)).any() and len(self.tried) < most:
            trials = (self._visit(best + move * steps) for move in moves)
            improvements = (trial for trial in trials if self.cost(trial) < self.cost(best))
            if better := next(improvements, None):
                best = better
            else:
                steps /= 2

    def rounded_best(self) -> KeyValues:
        """Return the best point in the fewest digits, from four, that are still within the limits.

        These values can be pasted into the file. The roundings count as tried points too.
        """
        best = self.best()
        for digits in range(_FEWEST_DIGITS, 12):
            by_axis = [
                axis.roundings(value, digits) for axis, value in zip(self.axes, best, strict=True)
            ]
            for values in itertools.islice(itertools.product(*by_axis), _MOST_ROUNDINGS):
                if self.cost(trial := self._visit(np.array(values))) < math.inf:
                    return trial
        return best
