"""Confidence intervals say how well the measurements determine each fitted factor.

They are the linearised 95 % intervals of least squares, on the factors' logarithms. They are
widened where the errors are uneven or correlated, and hold only if the rest of the model is right.
"""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.fit.fitting.search import DIFFERENCE_STEP, LocalMinimum, ResidualFunction
from crankcalc.analyses.fit.fitting.varied_keys import VariedKey
from crankcalc.numerics.arrays import Integers, Reals

_MIN_NOISE = 0.005  # the standard deviation of a residual, about 0.5 %; no measurement is better
_MAX_DETERMINED = math.log(1.5)  # the half-width of the interval of a key that is determined
_MAX_BOUNDED = math.log(100.0)  # beyond this half-width, a linear interval's ends mean nothing
_TRADING_CORRELATION = 0.95  # above it, a change of one key makes up for a change of another


class _Remark(NamedTuple):
    words: str = ""
    is_ambiguous: bool = False


class FittedFactor(NamedTuple):
    """A fitted factor scales the file's value of one key, and has a 95 % confidence interval."""

    factor: float
    low: float  # 0 if the interval is unbounded
    high: float  # infinite likewise
    remark: str  # why the key is not determined; empty if it is
    is_ambiguous: bool  # whether very different values fit as well, which may give other stresses


def _jacobian(residuals: ResidualFunction, point: Reals) -> Reals:
    """Return the derivatives as residual × key, by central differences."""
    steps = DIFFERENCE_STEP * np.eye(len(point))
    differences = [residuals(point + step) - residuals(point - step) for step in steps]
    return np.array(differences).T / (2 * DIFFERENCE_STEP)


def _autocorrelation_length(errors: Reals, track_rows: list[Integers]) -> float:
    """Return how many neighbouring points count as one independent point.

    A model's errors run on from speed to speed. The length is 1 plus twice the sum of their
    autocorrelations along the tracks, up to the first that is not positive.
    """
    length = 1.0
    sum_of_squares = errors @ errors
    for lag in range(1, max(map(len, track_rows))):
        products = sum(errors[rows[lag:]] @ errors[rows[:-lag]] for rows in track_rows)
        if products <= 0:
            break
        length += 2 * products / sum_of_squares
    return length


def _covariance(jacobian: Reals, errors: Reals, autocorrelation_length: float) -> Reals:
    """Return the covariance of the logarithms, as key × key.

    It is a sandwich estimate, which takes each point's own squared error as its variance, since the
    points that fix a key may be the noisy ones. In no direction is it less than the ordinary
    estimate, from one variance for all points.
    """
    left, singular_values, right = np.linalg.svd(jacobian, full_matrices=False)
    inverse = right.T / np.maximum(singular_values, 1e-9)
    degrees_of_freedom = max(len(errors) - len(singular_values), 1)
    common_variance = max(errors @ errors / degrees_of_freedom, _MIN_NOISE**2)
    variances, directions = np.linalg.eigh(left.T @ (left * errors[:, None] ** 2))
    middle = directions * np.maximum(variances, common_variance) @ directions.T
    return autocorrelation_length * inverse @ middle @ inverse.T


def _why_so_wide(
    keys: list[VariedKey], slot: int, covariance: Reals, half_width_alone: float
) -> _Remark:
    """Return why a key's interval is too wide: it trades against another, or has no effect.

    `half_width_alone` is that which the interval would have if the other keys were known. If that
    is narrow, the key trades against several together, and the most correlated one is named.
    """
    deviations = np.sqrt(np.diag(covariance))
    correlations = np.abs(covariance[slot]) / (deviations * deviations[slot])
    correlations[slot] = 0
    trades = correlations.max() > _TRADING_CORRELATION or half_width_alone < _MAX_DETERMINED / 4
    if len(keys) > 1 and trades:
        return _Remark(f"it trades against {keys[int(correlations.argmax())].key}", True)
    return _Remark("the data hardly depend on it")


def _why_undetermined(key: VariedKey, best: float, half_width: float, rivals: Reals) -> _Remark:
    """Return why a key with a narrow interval is still not determined, or nothing if it is.

    `rivals` are its logarithms in all the local minima that fit as well as the `best`.
    """
    if np.abs(np.log([key.min_factor, key.max_factor]) - best).min() < 10 * DIFFERENCE_STEP:
        return _Remark("it stands at its bound")
    distances = np.abs(rivals - best)
    if distances.max() > 2 * half_width + 0.01:  # a rival within 1 % is the same minimum
        rival = math.exp(rivals[distances.argmax()])
        return _Remark(f"a factor of {rival:.3g} fits as well", True)
    return _Remark()


def factors_with_intervals(
    keys: list[VariedKey],
    residuals: ResidualFunction,
    minima: list[LocalMinimum],
    track_rows: list[Integers],
) -> list[FittedFactor]:
    """Return each key's factor in the best of the minima, with its interval.

    `track_rows` holds, for each order track, the indexes of its residuals by rising speed. The
    interval also takes in every other minimum that is not significantly worse than the best.
    """
    from scipy.special import stdtrit

    least, best = min(minima, key=lambda minimum: minimum.sum_of_squares)
    errors = residuals(best)
    length = _autocorrelation_length(errors, track_rows) if least else 1.0
    jacobian = _jacobian(residuals, best)
    covariance = _covariance(jacobian, errors, length)
    student_t = stdtrit(max(len(errors) / length - len(keys), 1), 0.975)
    half_widths = student_t * np.sqrt(np.diag(covariance))

    variance = length * max(least / len(errors), _MIN_NOISE**2)
    deviations_alone = math.sqrt(variance) / np.maximum(np.linalg.norm(jacobian, axis=0), 1e-9)
    all_rivals = np.array(
        [point for squares, point in minima if squares - least <= student_t**2 * variance]
    )
    factors = []
    for slot, key in enumerate(keys):
        value, half_width, rivals = best[slot], half_widths[slot], all_rivals[:, slot]
        if half_width <= _MAX_DETERMINED:
            remark = _why_undetermined(key, value, half_width, rivals)
        else:
            remark = _why_so_wide(keys, slot, covariance, student_t * deviations_alone[slot])
        if half_width > _MAX_BOUNDED:
            low, high = 0.0, math.inf
        else:
            low = np.exp(min(value - half_width, rivals.min()))
            high = np.exp(max(value + half_width, rivals.max()))
        factors.append(FittedFactor(math.exp(value), low, high, *remark))
    return factors
