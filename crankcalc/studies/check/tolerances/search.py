"""This module searches the box for the machine that is worst by each criterion and limit.

The search is seeded, so a file always gives the same answer. It has three stages:

1. A survey tries each axis's ends, the corners, a Latin hypercube and the resonances.
2. From each row's worst point it climbs along one axis at a time.
3. For a row with little margin left, differential evolution moves all axes at once.
"""

import itertools
import time
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from crankcalc import bounds
from crankcalc.commands.parallel import map_with_progress
from crankcalc.numerics.arrays import Reals
from crankcalc.numerics.screening import design_has_failed, is_exhaustive
from crankcalc.studies.check.tolerances.box import BoxPoint, ToleranceBox, moved
from crankcalc.studies.check.tolerances.resonances import ResonanceFollower
from crankcalc.studies.check.tolerances.trial import Badness, RowKey, ToleranceTrial, badness
from crankcalc.verdicts.judgement import Outcome

_SEED = 1
_SLOW_TRIAL = 0.02  # seconds for one machine, above which worker processes start at once

# The survey.
_SCREENED_CORNERS = 32  # all the corners of 5 axes
_EXHAUSTIVE_CORNERS = 256  # all the corners of 8 axes
_INTERIOR_POINTS = 6  # and one more for each axis

# The climb along single axes. Distances are shares of an axis.
_MOST_ROUNDS = 6
_PROBE_STEP = 0.04  # to either side of the worst point
_PEAK_TOLERANCE = 1e-3
_PEAK_TOLERANCE_IF_FAR = 2e-2
_FAR_MARGIN = 0.2  # of the limit; a row with this margin, and twice what it has lost, is far
_MOST_TRIALS_PER_PEAK = 12
_LEAST_GAIN = 1e-4  # share of the limit; a row that worsens by less has converged
_LEAST_GAIN_ONCE_FAILED = 1e-2  # the same, where no further gain could change an outcome

# The joint search.
_TIGHT = 0.5  # the margin that is left, over the margin that the tolerances have taken
_MOST_GENERATIONS = 25
_OVERHANG = 0.15  # beyond an axis's ends, so that the ends themselves are drawn too
_PARENT_SPACING = 0.2  # by which any two of the first generation differ on some axis


def _objective(trial: ToleranceTrial, key: RowKey) -> float:
    """Return a row's margin as a finite number, for SciPy to minimise."""
    return float(np.clip(-badness(trial.rows.get(key)).shortfall, -1e9, 1e9))


def _spaced_out(points: list[BoxPoint]) -> list[BoxPoint]:
    """Return the points without those that lie close to an earlier one."""
    kept: list[BoxPoint] = []
    for point in points:
        if all(np.abs(np.subtract(point, other)).max() > _PARENT_SPACING for other in kept):
            kept.append(point)
    return kept


def _corners(axis_count: int, most: int, random: np.random.Generator) -> list[BoxPoint]:
    """Return all the corners of the box, or a sample if there are more than `most`.

    The sample has the corner with every axis low, that with every axis high, and random ones.
    """
    if 2**axis_count <= most:
        return list(itertools.product((0.0, 1.0), repeat=axis_count))
    drawn = random.integers(0, 2, (most - 2, axis_count))
    return list(map(tuple, np.vstack([np.zeros(axis_count), np.ones(axis_count), drawn]).tolist()))


def _latin_hypercube(axis_count: int, random: np.random.Generator) -> list[BoxPoint]:
    """Return points inside the box, with one in each of as many equal slices of every axis."""
    size = _INTERIOR_POINTS + axis_count
    slices = np.array([random.permutation(size) + random.random(size) for _ in range(axis_count)])
    return list(map(tuple, (slices.T / size).tolist()))


def _probes(point: BoxPoint, axis: int) -> list[BoxPoint]:
    """Return four points along one axis through a point: its ends, then a step to either side."""
    shares = (0, 1, point[axis] - _PROBE_STEP, point[axis] + _PROBE_STEP)
    return [moved(point, {axis: np.clip(share, 0, 1)}) for share in shares]


def _once_failed(judge: Callable[[BoxPoint], ToleranceTrial], point: BoxPoint) -> ToleranceTrial:
    """Return the trial at a point, with the shortcuts for a design that is known to fail."""
    with design_has_failed():
        return judge(point)


class WorstCaseSearch:
    """A worst-case search chooses the points of the box to try, and keeps every trial.

    `judge` gives the trial at a point. Each trial counts for all rows, whichever it was chosen for.
    """

    def __init__(
        self,
        box: ToleranceBox,
        judge: Callable[[BoxPoint], ToleranceTrial],
        follower: ResonanceFollower,
    ) -> None:
        self.box = box
        self.judge = judge
        self.follower = follower
        self.trials: dict[BoxPoint, ToleranceTrial] = {}
        self.resonant_points: list[BoxPoint] = []
        self.unfollowed_resonances = 0  # how many there are beyond bounds.FOLLOWED_RESONANCES
        self._refined_peaks: set[tuple[RowKey, BoxPoint, int]] = set()  # each with its axis
        self._is_slow = False
        self._has_failed = False  # whether a machine of the survey has

    def run(self) -> None:
        """Search the box, and leave the results in `trials`.

        Screening takes three shortcuts. It tries at most 32 corners, since the climb reaches the
        worst corner of any row that rises or falls steadily along each axis. It searches jointly
        only for the rows that `_is_tight` picks, and stops that when the row no longer passes.

        The exhaustive mode goes on from there. It tries every corner of up to 8 axes, or else a
        sample of 256, and then searches jointly for every row that varies, with no early stop.
        """
        random = np.random.default_rng(_SEED)
        self.resonant_points = self._resonant_points()
        survey = self._survey_points(random)
        # The first axes' ends go ahead, since a failure spares all later machines their starts.
        ahead = [survey[: 1 + 2 * count] for count in (1, len(self.box.axes))]
        for points in (*ahead, survey, self.resonant_points):
            self.try_points(points, "the box")
            rows = (row for trial in self.trials.values() for row in trial.rows.values())
            if not self._has_failed and any(row.outcome is Outcome.FAIL for row in rows):
                self.judge, self._has_failed = partial(_once_failed, self.judge), True
        self._climb()
        tight = [key for key, point in self.varying_rows().items() if self._is_tight(key, point)]
        self._search_jointly(tight, stop_at_failure=True)
        if is_exhaustive():
            corners = _corners(len(self.box.axes), _EXHAUSTIVE_CORNERS, random)
            self.try_points(corners, "the corners")
            self._climb()
            self._search_jointly(list(self.varying_rows()), stop_at_failure=False)

    def try_points(self, points: Iterable[BoxPoint], activity: str) -> None:
        """Judge those of the points that are new. `activity` names the stage in the progress."""
        new = [point for point in dict.fromkeys(points) if point not in self.trials]
        start = time.perf_counter()
        trials = map_with_progress(self.judge, new, f"tolerances: {activity}", self._is_slow)
        self._is_slow |= time.perf_counter() - start > _SLOW_TRIAL * max(len(new), 1)
        self.trials.update(zip(new, trials, strict=True))

    def worst_points(self) -> dict[RowKey, BoxPoint]:
        """Return each row's worst point so far. Of equal ones, the first that was tried counts."""
        worst: dict[RowKey, tuple[Badness, BoxPoint]] = {}
        for point, trial in self.trials.items():
            for key, judgement in trial.rows.items():
                if key not in worst or badness(judgement) > worst[key][0]:
                    worst[key] = badness(judgement), point
        return {key: point for key, (_, point) in worst.items()}

    def varying_rows(self) -> dict[RowKey, BoxPoint]:
        """Return the worst point of each row that the tolerances change at all."""
        return {
            key: point
            for key, point in self.worst_points().items()
            if len({self._badness(key, other) for other in self.trials}) > 1
        }

    def _badness(self, key: RowKey, point: BoxPoint) -> Badness:
        return badness(self.trials[point].rows.get(key))

    # The survey

    def _survey_points(self, random: np.random.Generator) -> list[BoxPoint]:
        """Return the nominal point, each axis's ends, the corners, and a Latin hypercube."""
        nominal = self.box.nominal_point
        count = len(self.box.axes)
        return [
            nominal,
            *(moved(nominal, {axis: end}) for axis in range(count) for end in (0, 1)),
            *_corners(count, _SCREENED_CORNERS, random),
            *_latin_hypercube(count, random),
        ]

    def _resonant_points(self) -> list[BoxPoint]:
        """Return the points at which a resonance meets a speed, and count any beyond the limit."""
        crossings = self.follower.crossings()
        self.unfollowed_resonances = max(0, len(crossings) - bounds.FOLLOWED_RESONANCES)
        followed = crossings[: bounds.FOLLOWED_RESONANCES]
        return map_with_progress(self.follower.point_of, followed, "tolerances: the resonances")

    # The climb along single axes

    def _climb(self) -> None:
        """Move each row's worst point along single axes, until none gets worse."""
        for _ in range(_MOST_ROUNDS):
            if not self._climb_once():
                break

    def _climb_once(self) -> bool:
        """Probe around the worst points, refine the peaks, and return whether a row worsened."""
        axes = range(len(self.box.axes))
        starts = self.varying_rows()
        probes = [
            probe for start in starts.values() for axis in axes for probe in _probes(start, axis)
        ]
        self.try_points(probes, "around the worst")
        self.try_points(itertools.starmap(self._combine_probes, starts.items()), "around the worst")
        probed = self.varying_rows()
        peaks = [
            (key, probed[key], axis)
            for key, start in starts.items()
            for axis in axes
            if self._brackets_a_peak(key, start, probed[key], axis)
        ]
        activity = "tolerances: the peaks"
        for trials in map_with_progress(self._refine_peak, peaks, activity, self._is_slow):
            self.trials.update(trials)
        refined = self.varying_rows()
        self._refined_peaks.update((key, refined[key], axis) for key, _, axis in peaks)
        has_failed = any(self._badness(*worst).outcome is Outcome.FAIL for worst in refined.items())
        return any(
            key not in starts
            or self._worsening(key, starts[key], point) > self._least_gain(key, point, has_failed)
            for key, point in refined.items()
        )

    def _least_gain(self, key: RowKey, point: BoxPoint, has_failed: bool) -> float:
        """Return by how much a row must have worsened in one round for the climb to go on.

        Screening: once some row has failed, the climb ends sooner for all but the tight rows.
        """
        is_settled = has_failed and not (is_exhaustive() or self._is_tight(key, point))
        return _LEAST_GAIN_ONCE_FAILED if is_settled else _LEAST_GAIN

    def _combine_probes(self, key: RowKey, point: BoxPoint) -> BoxPoint:
        """Return the point that has each axis where, moved alone, it was worst for this row."""
        return tuple(
            max([point, *_probes(point, axis)], key=partial(self._badness, key))[axis]
            for axis in range(len(point))
        )

    def _brackets_a_peak(self, key: RowKey, start: BoxPoint, point: BoxPoint, axis: int) -> bool:
        """Return whether a row's peak may lie between the points that were tried on this axis.

        `start` is the point around which the probes were made, and `point` is the worst one since.
        """
        if not 0 < point[axis] < 1 or (key, point, axis) in self._refined_peaks:
            return False
        if point != start:
            return moved(start, {axis: point[axis]}) == point
        _, _, *beside = _probes(point, axis)
        lowest = min(self._badness(key, probe).shortfall for probe in beside)
        return self._badness(key, point).shortfall > lowest + _LEAST_GAIN

    def _refine_peak(self, peak: tuple[RowKey, BoxPoint, int]) -> dict[BoxPoint, ToleranceTrial]:
        """Seek a row's peak by Brent's method, between a point's nearest neighbours on one axis.

        The new trials are returned and not stored, since this may run in a worker.
        """
        from scipy.optimize import minimize_scalar

        key, point, axis = peak
        tried = [other[axis] for other in self.trials if moved(other, {axis: point[axis]}) == point]
        low = max(share for share in tried if share < point[axis])
        high = min(share for share in tried if share > point[axis])
        trials = {}

        def margin(share: float) -> float:
            there = moved(point, {axis: share})
            trials[there] = self.judge(there)
            return _objective(trials[there], key)

        options = {"xatol": self._peak_tolerance(key, point), "maxiter": _MOST_TRIALS_PER_PEAK}
        minimize_scalar(margin, bounds=(low, high), method="bounded", options=options)
        return trials

    def _peak_tolerance(self, key: RowKey, point: BoxPoint) -> float:
        """Return how closely a row's peak is located, as a share of an axis.

        Screening: it is located roughly for a row that stays far from its limit.
        """
        worst = self._badness(key, point)
        lost = worst.shortfall - self._badness(key, self.box.nominal_point).shortfall
        is_far = worst.outcome.passes and -worst.shortfall > max(_FAR_MARGIN, 2 * lost)
        return _PEAK_TOLERANCE_IF_FAR if is_far and not is_exhaustive() else _PEAK_TOLERANCE

    def _worsening(self, key: RowKey, before: BoxPoint, after: BoxPoint) -> float:
        """Return the margin that a row loses between two points, or ∞ if its outcome worsens."""
        old, new = self._badness(key, before), self._badness(key, after)
        if new == old:
            return 0.0
        return np.inf if new.outcome > old.outcome else new.shortfall - old.shortfall

    # The joint search

    def _is_tight(self, key: RowKey, point: BoxPoint) -> bool:
        """Return whether a row passes, but with less than half the margin that it has lost.

        For any other row that passes, the climb would have had to miss a third of the true loss
        for the verdict to be wrong. That is a rule of thumb, and no bound.
        """
        worst = self._badness(key, point)
        lost = worst.shortfall - self._badness(key, self.box.nominal_point).shortfall
        return worst.outcome.passes and -worst.shortfall < _TIGHT * lost

    def _search_jointly(self, keys: list[RowKey], stop_at_failure: bool) -> None:
        """Search along all axes at once for each of these rows, and then climb again.

        Moving one axis at a time stalls on a ridge, as where several keys bring a mode onto an
        order. A box of one axis has no ridges.
        """
        if keys and len(self.box.axes) > 1:
            for key in keys:
                self._evolve(key, stop_at_failure)
            self._climb()

    def _evolve(self, key: RowKey, stop_at_failure: bool) -> None:
        """Run differential evolution for one row, from its worst points so far."""
        from scipy.optimize import differential_evolution

        def margins(columns: Reals) -> list[float]:
            points = list(map(tuple, np.clip(columns.T, 0, 1).tolist()))
            self.try_points(points, "all keys at once")
            return [_objective(self.trials[point], key) for point in points]

        def should_stop(*_: object, **__: object) -> bool:
            outcomes = (self._badness(key, point).outcome for point in self.trials)
            return stop_at_failure and not max(outcomes).passes

        count = len(self.box.axes)
        worst_first = sorted(self.trials, key=partial(self._badness, key), reverse=True)
        parents = _spaced_out(worst_first)[: _INTERIOR_POINTS + count]
        differential_evolution(
            margins,
            [(-_OVERHANG, 1 + _OVERHANG)] * count,
            init=np.array(parents),
            maxiter=min(2 * count, _MOST_GENERATIONS),
            tol=0,
            atol=_LEAST_GAIN,
            seed=_SEED,
            polish=False,
            vectorized=True,
            updating="deferred",
            callback=should_stop,
        )
