"""The factors on some keys that make the model agree best, and how far the data fix them."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crankcalc.commands.options import positive
from crankcalc.commands.parallel import map_with_progress
from crankcalc.errors import InputError
from crankcalc.numerics.arrays import Integers, Reals
from crankcalc.readers.quantities import NUMBER
from crankcalc.spec.machine import Machine
from crankcalc.spec.numbers_at import NumberAt, as_file_text, numbers_at

Residuals = Callable[[Reals], Reals]  # of the factors' logarithms

_SEED = 1
_REACH = 3.0  # times the file's value, either way
_DAMPING_REACH = 10.0
_SURVEYED = 24  # points for each key
_STARTS = 4
_STEP = 1e-4
_LEAST_NOISE = 0.005  # no measurement is better
_WIDEST = 1.5  # the factor, either way, within which a key counts as determined
_UNBOUNDED = 100.0  # beyond this factor, either way, a linear interval's ends mean nothing
_TRADING = 0.95  # a correlation
_AT_ITS_BOUND = "it stands at its bound"
_WITHOUT_EFFECT = "the data hardly depend on it"


class Varied(NamedTuple):
    key: str
    numbers: list[NumberAt]
    low: float
    high: float

    def settings(self, factor: float, digits: int = 15) -> dict[str, str]:
        return {
            number.key: as_file_text((number.value or 0.0) * factor, number.field.kind, digits)
            for number in self.numbers
        }


class Fitted(NamedTuple):
    factor: float
    low: float
    high: float
    remark: str  # why it is not determined

    @property
    def is_ambiguous(self) -> bool:
        """Whether quite another machine fits as well."""
        return self.remark not in ("", _AT_ITS_BOUND, _WITHOUT_EFFECT)


def parse_varied(machine: Machine, text: str) -> Varied:
    key, _, ends = (part.strip() for part in text.partition("="))
    numbers = numbers_at(machine, key)
    if lacking := [number.key for number in numbers if number.value is None]:
        raise InputError(f"vary: the file gives no number for {lacking[0]}; give one to start from")
    if not (numbers := [number for number in numbers if number.value]):
        raise InputError(f"vary: {key} is 0, which no factor changes; give a value to start from")
    reach = _DAMPING_REACH if key.endswith(("damping", "loss_factor")) else _REACH
    low = 1 / reach
    high = reach
    if ends:
        if ends.count(":") != 1:
            raise InputError(f"vary: give the factors that bound {key} like {key}=0.5:2")
        low, high = sorted(positive(f"vary: {key}", end, NUMBER) for end in ends.split(":"))
    for _, measure, value in numbers:
        if value and value > 0:
            low = max(low, 1.001 * (measure.least or measure.above or 0.0) / value)
            high = min(high, 0.999 * (measure.most or math.inf) / value)
    if low >= high:
        raise InputError(f"vary: the bounds leave {key} no room")
    return Varied(key, numbers, low, high)


def _starts(residuals: Residuals, low: Reals, high: Reals) -> list[Reals]:
    """The file's values, and the best of a survey that lie apart. Half of the survey moves one
    key alone, which steps a narrow peak across its measured place.
    """
    random = np.random.default_rng(_SEED)
    count = len(low)
    nominal = np.clip(0.0, low + 2 * _STEP, high - 2 * _STEP)
    size = _SURVEYED * count
    shares = np.array([random.permutation(size) + 0.5 for _ in low]).T / size
    points = list(low + shares * (high - low))
    for slot in range(count):
        for value in np.linspace(low[slot], high[slot], _SURVEYED + 2)[1:-1]:
            points.append(np.where(np.arange(count) == slot, value, nominal))
    costs = map_with_progress(
        lambda point: np.linalg.norm(residuals(point)), points, "fit: the survey"
    )
    starts = [nominal]
    for index in np.argsort(costs):
        if all((np.abs(points[index] - start) / (high - low)).max() > 0.1 for start in starts):
            starts.append(points[index])
    return starts[: _STARTS + 1]


def _slopes(residuals: Residuals, point: Reals) -> Reals:
    steps = _STEP * np.eye(len(point))
    return np.array([residuals(point + s) - residuals(point - s) for s in steps]).T / (2 * _STEP)


def _inflation(errors: Reals, tracks: list[Integers]) -> float:
    """A model's errors run on from speed to speed, so many points count as one: the sum of their
    autocorrelations, up to the first that is not positive.
    """
    total = 1.0
    whole = errors @ errors
    for lag in range(1, max(map(len, tracks))):
        alike = sum(errors[rows[lag:]] @ errors[rows[:-lag]] for rows in tracks)
        if alike <= 0:
            break
        total += 2 * alike / whole
    return total


def _covariance(slopes: Reals, errors: Reals, inflation: float) -> Reals:
    """Each error is taken as the greater of the usual one and its own, since the points that fix
    a key may be the noisy ones.
    """
    left, sizes, right = np.linalg.svd(slopes, full_matrices=False)
    inverse = right.T / np.maximum(sizes, 1e-9)
    usual = max(errors @ errors / max(len(errors) - len(sizes), 1), _LEAST_NOISE**2)
    by_point = left.T @ (left * errors[:, None] ** 2)
    excess, directions = np.linalg.eigh(by_point)
    middle = directions * np.maximum(excess, usual) @ directions.T
    return inflation * inverse @ middle @ inverse.T


def _remark(varied: list[Varied], slot: int, ends: Reals, covariance: Reals, alone: float) -> str:
    """`ends` are the logarithms of the interval's low end, the factor and the high end.
    `alone` is the key's deviation, were the others known.
    """
    low, best, high = ends
    limits = np.log([varied[slot].low, varied[slot].high])
    if np.abs(limits - best).min() < 10 * _STEP and high - low < 2 * math.log(_WIDEST):
        return _AT_ITS_BOUND
    if high - low <= 2 * math.log(_WIDEST):
        return ""
    spread = np.sqrt(np.diag(covariance))
    alike = np.abs(covariance[slot]) / (spread * spread[slot])
    alike[slot] = 0
    width_alone = (high - low) * alone / spread[slot]
    if len(varied) > 1 and (alike.max() > _TRADING or width_alone < math.log(_WIDEST) / 2):
        return f"it trades against {varied[int(alike.argmax())].key}"
    return _WITHOUT_EFFECT


def fit_factors(varied: list[Varied], residuals: Residuals, tracks: list[Integers]) -> list[Fitted]:
    """`tracks` holds the rows of the residuals that follow each other in speed."""
    from scipy.optimize import least_squares
    from scipy.special import stdtrit

    low, high = np.log([[one.low, one.high] for one in varied]).T

    def descend(start: Reals) -> tuple[float, Reals]:
        found = least_squares(
            residuals,
            start,
            bounds=(low, high),
            x_scale=(high - low) / 10,
            xtol=1e-5,
            ftol=1e-6,
            max_nfev=40,
        )
        return 2 * found.cost, found.x

    minima = map_with_progress(descend, _starts(residuals, low, high), "fit: from each start")
    least, best = min(minima, key=lambda pair: pair[0])
    errors = residuals(best)
    inflation = _inflation(errors, tracks) if least else 1.0
    slopes = _slopes(residuals, best)
    covariance = _covariance(slopes, errors, inflation)
    student = stdtrit(max(len(errors) / inflation - len(varied), 1), 0.975)
    reach = student * np.sqrt(np.diag(covariance))
    noise = inflation * max(least / len(errors), _LEAST_NOISE**2)
    rivals = np.array([point for cost, point in minima if cost - least <= student**2 * noise])
    alone = math.sqrt(noise) / np.maximum(np.linalg.norm(slopes, axis=0), 1e-9)
    found = []
    for slot, value in enumerate(best):
        ends = np.array([value - reach[slot], value, value + reach[slot]])
        remark = _remark(varied, slot, ends, covariance, alone[slot])
        others = rivals[:, slot]
        if not remark and np.abs(others - value).max() > 2 * reach[slot] + 0.01:
            rival = math.exp(others[np.abs(others - value).argmax()])
            remark = f"a factor of {rival:.3g} fits as well"
        if reach[slot] > math.log(_UNBOUNDED):
            lowest, highest = 0.0, math.inf
        else:
            lowest, highest = np.exp([min(ends[0], others.min()), max(ends[2], others.max())])
        found.append(Fitted(math.exp(value), lowest, highest, remark))
    return found
