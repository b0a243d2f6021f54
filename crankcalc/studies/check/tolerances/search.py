"""The search of the box for the machine that is worst by each criterion and limit."""

import itertools
import time
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from crankcalc import bounds
from crankcalc.commands.parallel import map_with_progress
from crankcalc.numerics.arrays import Reals
from crankcalc.studies.check.tolerances.box import Box, Point, moved
from crankcalc.studies.check.tolerances.resonances import Follower
from crankcalc.studies.check.tolerances.trial import Badness, RowKey, Trial, badness

_SEED = 1
_MOST_CORNERS = 32
_INSIDE = 6  # points, and one more for each axis
_ROUNDS = 6
_STEP = 0.04  # of an axis, to either side of the worst point
_CLOSE = 1e-3  # of an axis
_TRIES_ON_A_LINE = 12
_WORTH_CLIMBING = 1e-4  # of the limit
_WORTH_A_PROCESS = 0.02  # seconds for one machine
_TIGHT = 0.5  # the margin that is left, over that which the tolerances have taken
_MOST_GENERATIONS = 25
_OVERHANG = 0.15  # beyond an axis's ends, so that the ends themselves are drawn too
_DISTINCT = 0.2  # on some axis


def _depth(trial: Trial, name: RowKey) -> float:
    return float(np.clip(-badness(trial.rows.get(name)).shortfall, -1e9, 1e9))


def _apart(points: list[Point]) -> list[Point]:
    """Without those that lie close to an earlier one."""
    kept: list[Point] = []
    for point in points:
        if all(np.abs(np.subtract(point, other)).max() > _DISTINCT for other in kept):
            kept.append(point)
    return kept


class Search:
    def __init__(self, box: Box, judge: Callable[[Point], Trial], follower: Follower) -> None:
        self.box = box
        self.judge = judge
        self.follower = follower
        self.tried: dict[Point, Trial] = {}
        self.unfollowed = 0  # resonances
        self._climbed: set[tuple[RowKey, Point, int]] = set()
        self._is_slow = False

    def try_all(self, points: Iterable[Point], words: str) -> None:
        new = [point for point in dict.fromkeys(points) if point not in self.tried]
        start = time.perf_counter()
        trials = map_with_progress(self.judge, new, f"tolerances: {words}", self._is_slow)
        self._is_slow |= time.perf_counter() - start > _WORTH_A_PROCESS * max(len(new), 1)
        self.tried.update(zip(new, trials, strict=True))

    def _height(self, name: RowKey, point: Point) -> Badness:
        return badness(self.tried[point].rows.get(name))

    def worst_points(self) -> dict[RowKey, Point]:
        """Of equals, the first that was tried."""
        worst: dict[RowKey, tuple[Badness, Point]] = {}
        for point, trial in self.tried.items():
            for name, judgement in trial.rows.items():
                if name not in worst or badness(judgement) > worst[name][0]:
                    worst[name] = badness(judgement), point
        return {name: point for name, (_, point) in worst.items()}

    def _spread(self) -> list[Point]:
        """Each axis's ends, the corners, and a Latin hypercube inside."""
        middle = self.box.middle
        count = len(self.box.axes)
        random = np.random.default_rng(_SEED)
        ends = [moved(middle, {slot: end}) for slot in range(count) for end in (0, 1)]
        if 2**count <= _MOST_CORNERS:
            corners = np.array(list(itertools.product((0.0, 1.0), repeat=count)))
        else:
            drawn = random.integers(0, 2, (_MOST_CORNERS - 2, count))
            corners = np.vstack([np.zeros(count), np.ones(count), drawn])
        size = _INSIDE + count
        inside = np.array([random.permutation(size) + random.random(size) for _ in middle]).T / size
        return [middle, *ends, *map(tuple, np.vstack([corners, inside]).tolist())]

    def _resonant(self) -> list[Point]:
        meetings = self.follower.meetings()
        self.unfollowed = max(0, len(meetings) - bounds.FOLLOWED_RESONANCES)
        followed = meetings[: bounds.FOLLOWED_RESONANCES]
        return map_with_progress(self.follower.point_of, followed, "tolerances: the resonances")

    def moving(self) -> dict[RowKey, Point]:
        """The worst points of the rows that the tolerances change at all."""
        return {
            name: point
            for name, point in self.worst_points().items()
            if len({self._height(name, other) for other in self.tried}) > 1
        }

    def _neighbours(self, point: Point) -> list[Point]:
        """Along each axis: its ends, and a step to either side."""
        return [
            moved(point, {slot: np.clip(share, 0, 1)})
            for slot, here in enumerate(point)
            for share in (0, 1, here - _STEP, here + _STEP)
        ]

    def _all_at_once(self, name: RowKey, point: Point) -> Point:
        """With each axis where, moved alone, it does the most harm."""
        neighbours = self._neighbours(point)
        shares = {}
        for slot in range(len(point)):
            line = [point, *neighbours[4 * slot : 4 * slot + 4]]
            shares[slot] = max(line, key=partial(self._height, name))[slot]
        return moved(point, shares)

    def _climb(self, task: tuple[RowKey, Point, int]) -> dict[Point, Trial]:
        """Along one axis, between the nearest points on it that have been tried."""
        from scipy.optimize import minimize_scalar

        name, point, slot = task
        line = [one[slot] for one in self.tried if moved(one, {slot: point[slot]}) == point]
        low = max(share for share in line if share < point[slot])
        high = min(share for share in line if share > point[slot])
        found = {}

        def depth(share: float) -> float:
            there = moved(point, {slot: share})
            found[there] = self.judge(there)
            return _depth(found[there], name)

        options = {"xatol": _CLOSE, "maxiter": _TRIES_ON_A_LINE}
        minimize_scalar(depth, bounds=(low, high), method="bounded", options=options)
        return found

    def _is_on_a_hill(self, name: RowKey, start: Point, point: Point, slot: int) -> bool:
        """Whether the top may lie between the points tried on this axis. `start` is the one whose
        neighbours were tried, and `point` the worst since.
        """
        if not 0 < point[slot] < 1 or (name, point, slot) in self._climbed:
            return False
        if point != start:
            return moved(start, {slot: point[slot]}) == point
        beside = self._neighbours(point)[4 * slot + 2 : 4 * slot + 4]
        lowest = min(self._height(name, one).shortfall for one in beside)
        return self._height(name, point).shortfall > lowest + _WORTH_CLIMBING

    def _close_in(self) -> bool:
        """Whether a worst point has moved."""
        worst = self.moving()
        around = [one for point in worst.values() for one in self._neighbours(point)]
        self.try_all(around, "around the worst")
        self.try_all(itertools.starmap(self._all_at_once, worst.items()), "around the worst")
        now = self.moving()
        crests = [
            (name, now[name], slot)
            for name, start in worst.items()
            for slot in range(len(start))
            if self._is_on_a_hill(name, start, now[name], slot)
        ]
        for found in map_with_progress(self._climb, crests, "tolerances: the peaks", self._is_slow):
            self.tried.update(found)
        after = self.moving()
        self._climbed.update((name, after[name], slot) for name, _, slot in crests)
        return any(
            self._gain(name, worst[name], point) > _WORTH_CLIMBING if name in worst else True
            for name, point in after.items()
        )

    def _gain(self, name: RowKey, before: Point, after: Point) -> float:
        old, new = self._height(name, before), self._height(name, after)
        if new == old:
            return 0.0
        return np.inf if new.outcome > old.outcome else new.shortfall - old.shortfall

    def _is_tight(self, name: RowKey, point: Point) -> bool:
        """Whether a little more would fail it. Moving one key at a time stalls on a ridge, as
        where several keys bring a mode onto an order.
        """
        height = self._height(name, point)
        taken = height.shortfall - self._height(name, self.box.middle).shortfall
        return len(point) > 1 and height.outcome.passes and -height.shortfall < _TIGHT * taken

    def _evolve(self, name: RowKey) -> None:
        """Along all axes at once, from the worst points so far, until one does not pass."""
        from scipy.optimize import differential_evolution

        def depths(columns: Reals) -> list[float]:
            points = list(map(tuple, np.clip(columns.T, 0, 1).tolist()))
            self.try_all(points, "all keys at once")
            return [_depth(self.tried[point], name) for point in points]

        def has_failed(*_: object, **__: object) -> bool:
            return not all(self._height(name, point).outcome.passes for point in self.tried)

        count = len(self.box.axes)
        ranked = sorted(self.tried, key=partial(self._height, name), reverse=True)
        parents = _apart(ranked)[: _INSIDE + count]
        differential_evolution(
            depths,
            [(-_OVERHANG, 1 + _OVERHANG)] * count,
            init=np.array(parents),
            maxiter=min(2 * count, _MOST_GENERATIONS),
            tol=0,
            atol=_WORTH_CLIMBING,
            seed=_SEED,
            polish=False,
            vectorized=True,
            updating="deferred",
            callback=has_failed,
        )

    def _settle(self) -> None:
        for _ in range(_ROUNDS):
            if not self._close_in():
                break

    def run(self) -> None:
        self.try_all([*self._spread(), *self._resonant()], "the box")
        self._settle()
        tight = [name for name, point in self.moving().items() if self._is_tight(name, point)]
        for name in tight:
            self._evolve(name)
        if tight:
            self._settle()
