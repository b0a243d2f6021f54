"""Finding the tops of many resonant peaks at once."""

from collections.abc import Callable

import numpy as np

from crankcalc.numerics.arrays import Integers, Reals

Height = Callable[[Reals, Integers], Reals]

_TRIALS = 20
_GAIN = 1e-7  # still to be had, at which the search for a peak ends
_DISTRUST = 4  # times the gain that a parabola promises
_SURVEY = np.linspace(0, 1, 9)


def climb(
    height: Height, points: Reals, heights: Reals, useless_below: Reals | float = 0.0
) -> tuple[Reals, Reals]:
    """The peaks between rising points (3 × peak), of which the middle one is highest. `height`
    takes trial points and the peaks that they belong to. A peak is left as it is where its
    parabola promises to stay well under `useless_below`.

    Near a resonance the reciprocal of a squared amplitude is a parabola, so few trials are needed.
    """
    points = points.copy()
    depths = 1 / np.maximum(heights, 1e-300)
    todo = np.arange(points.shape[1])
    wanted = np.broadcast_to(useless_below, todo.shape)
    for _ in range(_TRIALS):
        (low, best, high), (left, middle, right) = points[:, todo], depths[:, todo]
        falling, rising = (middle - left) / (best - low), (right - middle) / (high - best)
        bend = (rising - falling) / (high - low)
        trials = (low + best) / 2 - falling / (2 * np.where(bend > 0, bend, np.inf))
        # A parabola through a distant point may promise too little, so that side is drawn in.
        is_close = np.maximum(left, right) < 1.1 * middle
        promised = bend * (trials - best) ** 2
        is_useless = is_close & ((middle - _DISTRUST * promised) * wanted[todo] > 1)
        is_done = is_useless | (promised <= _GAIN * middle)
        wider = np.where(high - best > best - low, high, low)
        trials = np.where(is_done, best + (wider - best) / 8, trials)
        going = ~(is_done & is_close) & (trials != best) & (trials > low) & (trials < high)
        todo, trials = todo[going], trials[going]
        if not len(todo):
            break
        found = 1 / np.maximum(height(trials, todo), 1e-300)
        side = np.where(trials > points[1, todo], 2, 0)
        is_better = found < depths[1, todo]
        # A better trial takes the middle, and the old middle closes the far side.
        far = 2 - side[is_better]
        better = todo[is_better]
        for known, new in ((points, trials), (depths, found)):
            known[far, better] = known[1, better]
            known[np.where(is_better, 1, side), todo] = new
    return points[1], 1 / np.maximum(depths[1], 1e-300)


def highest_between(height: Height, low: Reals, high: Reals) -> tuple[Reals, Reals]:
    """The highest point in each interval, and its height."""
    intervals = np.arange(len(low))
    last = len(_SURVEY) - 1
    trials = low + (high - low) * _SURVEY[:, None]
    heights = height(trials.ravel(), np.tile(intervals, last + 1)).reshape(trials.shape)
    best = heights.argmax(axis=0)
    found, squares = trials[best, intervals], heights[best, intervals]
    inner = np.flatnonzero(np.isfinite(squares) & (high > low))
    around = np.clip(best[inner], 1, last - 1) + np.array([[-1], [0], [1]])
    points, beside = trials[around, inner], heights[around, inner]
    # A peak may lie just inside the end, so the middle of its three is moved next to that.
    ends = np.flatnonzero(best[inner] % last == 0)
    side = np.where(best[inner[ends]] == 0, 0, 2)
    points[2 - side, ends], beside[2 - side, ends] = points[1, ends], beside[1, ends]
    points[1, ends] = points[side, ends] + (points[1, ends] - points[side, ends]) / 100
    beside[1, ends] = height(points[1, ends], inner[ends])
    rises = (beside[1] >= beside.max(axis=0)) & (np.diff(points, axis=0) > 0).all(axis=0)
    inner = inner[rises]
    found[inner], squares[inner] = climb(
        lambda at, which: height(at, inner[which]), points[:, rises], beside[:, rises]
    )

    return found, squares
