"""False position with the Illinois rule finds the zero of a function between two points.

SciPy has such solvers, but takes longer to load than a plain command takes to run. Code that loads
SciPy anyway may use those.
"""

from collections.abc import Callable

import numpy as np

from crankcalc.numerics.arrays import Reals

_MAX_SECANTS = 20  # a function that needs more is not smooth, so its bracket is halved from then on
_MAX_STEPS = 60
_NARROWEST_BRACKET = 1e-9  # of the point's size; a function that is still not zero jumps there
_LOPSIDED = 1e5  # one end's value over the other's, from which a secant would hardly move


def find_roots(
    function: Callable[[Reals], Reals],
    points: Reals,
    values: Reals,
    tolerance: Reals | float,
) -> Reals:
    """Return, for each of many brackets, a point where the function is within `tolerance` of 0.

    `points` and `values` are 2 × bracket. In each bracket one value is positive and the other is
    not, unless its two points are the same. A value may be infinite. `function` takes one point for
    each bracket, and returns the value of each. Where it jumps over 0, the result is a point
    beside the jump at which it is not positive.
    """
    (other, latest), (at_other, at_latest) = points, values
    for step in range(_MAX_STEPS):
        is_wide = np.abs(other - latest) > _NARROWEST_BRACKET * np.abs(latest)
        is_open = is_wide & (np.abs(at_latest) > tolerance)
        if not is_open.any():
            break
        with np.errstate(invalid="ignore", divide="ignore"):
            secant = at_latest / (at_latest - at_other)
        has_secant = np.isfinite(at_latest) & (np.abs(at_other) < _LOPSIDED * np.abs(at_latest))
        share = np.where(is_open, np.where(has_secant & (step < _MAX_SECANTS), secant, 0.5), 0.0)
        trial = latest + share * (other - latest)
        at_trial = function(trial)
        # An end that stays has its value halved, so that the next secant is drawn towards it.
        has_crossed = (at_trial > 0) != (at_latest > 0)
        other, at_other = np.where(has_crossed, [latest, at_latest], [other, at_other / 2])
        latest, at_latest = trial, at_trial
    return np.where(at_latest > tolerance, other, latest)


def find_root(rising: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """Return the point between `low` and `high` where a rising function is within `tolerance` of 0.

    It is `low` if the function is not negative there, and else `high` if it is not positive there.
    Where the function jumps over 0, it is a point just below the jump.
    """
    at_low, at_high = rising(low), rising(high)
    if at_low >= 0 or at_high <= 0:
        return low if at_low >= 0 else high
    (root,) = find_roots(
        lambda trial: np.array([rising(float(trial[0]))]),
        np.array([[low], [high]]),
        np.array([[at_low], [at_high]]),
        tolerance,
    )
    return float(root)
