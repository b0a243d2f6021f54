"""A bounded least-squares search is run from several starts, since it has many local minima.

A calculated resonance that does not overlap its measured one gives no slope toward it. So a survey
of the whole box chooses the starts. A point holds the logarithm of each key's factor.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crankcalc.commands.parallel import map_with_progress
from crankcalc.numerics.arrays import Reals
from crankcalc.numerics.screening import is_exhaustive

# It takes a point, and returns the model's error at every measured amplitude.
ResidualFunction = Callable[[Reals], Reals]

DIFFERENCE_STEP = 1e-4  # in a logarithm, for a derivative
_SEED = 1
_POINTS_PER_KEY = 24  # in each half of the survey
_SURVEY_STARTS = 4  # beside the file's values
_MIN_SEPARATION = 0.1  # between two starts, as a share of the range of some key


class LocalMinimum(NamedTuple):
    """A local minimum is where the descent from one start ended."""

    sum_of_squares: float  # of the residuals
    point: Reals


def _survey_points(nominal: Reals, low: Reals, high: Reals) -> list[Reals]:
    """Return a seeded Latin hypercube over the box, and as many points that move one key alone.

    Those step a narrow peak across its measured place, with the other keys at `nominal`.
    """
    random = np.random.default_rng(_SEED)
    key_count = len(low)
    size = _POINTS_PER_KEY * key_count
    shares = np.array([random.permutation(size) + 0.5 for _ in low]).T / size
    points = list(low + shares * (high - low))
    for key in range(key_count):
        for value in np.linspace(low[key], high[key], _POINTS_PER_KEY + 2)[1:-1]:
            points.append(np.where(np.arange(key_count) == key, value, nominal))
    return points


def _starts(residuals: ResidualFunction, low: Reals, high: Reals) -> list[Reals]:
    """Return the points from which to descend: the file's values, and some of the survey.

    Screening: only the four surveyed points with the least residuals are taken, and of two that lie
    close together only the better. That is no proof, since a point with large residuals may lie on
    the flank of a narrow, deeper minimum. But no verdict rests on a fitted key, and a fit that
    misses a resonance is reported as poor.
    """
    nominal = np.clip(0.0, low + 2 * DIFFERENCE_STEP, high - 2 * DIFFERENCE_STEP)
    points = _survey_points(nominal, low, high)
    if is_exhaustive():
        return [nominal, *points]
    norms = map_with_progress(
        lambda point: np.linalg.norm(residuals(point)), points, "fit: the survey"
    )
    starts = [nominal]
    for index in np.argsort(norms):
        separations = ((np.abs(points[index] - start) / (high - low)).max() for start in starts)
        if all(separation > _MIN_SEPARATION for separation in separations):
            starts.append(points[index])
    return starts[: 1 + _SURVEY_STARTS]


def local_minima(residuals: ResidualFunction, low: Reals, high: Reals) -> list[LocalMinimum]:
    """Return where SciPy's bounded least squares ends from each start, between these points."""
    from scipy.optimize import least_squares

    def descend(start: Reals) -> LocalMinimum:
        solution = least_squares(
            residuals,
            start,
            bounds=(low, high),
            x_scale=(high - low) / 10,
            xtol=1e-5,
            ftol=1e-6,
            max_nfev=40,
        )
        return LocalMinimum(2 * solution.cost, solution.x)

    return map_with_progress(descend, _starts(residuals, low, high), "fit: from each start")
