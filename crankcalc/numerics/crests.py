"""The crests of many sums of waves that share a period.

Samples show which crest is the highest, and Newton's method then finds its top.
"""

import math

import numpy as np

from crankcalc.numerics.arrays import TURN, Complexes, Integers, Reals

_SAMPLES_A_WAVE = 16  # of the shortest
_SAMPLES_AT_ONCE = 1_000_000
_POWERS = np.arange(8)[:, None]  # of a Taylor series
_UP_AND_DOWN = np.array([[1], [-1]])


def _polynomial(terms: Reals, at: Reals) -> Reals:
    """As `polyval` by columns, with no new array for each term."""
    total = terms[-1] * at
    for term in terms[-2:0:-1]:
        total += term
        total *= at
    return total + terms[0]


def _tops(series: Reals) -> Reals:
    """The highest value of each column's Taylor series, between −1 and 1."""
    slopes = series[1:] * _POWERS[1:]
    bends = slopes[1:5] * -_POWERS[1:5]
    # On a crest that is flat or dented, it goes uphill by a fixed stride.
    shift = slopes[0] / np.maximum(bends[0], 2 * np.abs(slopes[0]) + 1e-300)
    for _ in range(2):
        slope = _polynomial(slopes, shift)
        shift += slope / np.maximum(_polynomial(bends, shift), 4 * np.abs(slope) + 1e-300)
    return np.maximum(series[0], _polynomial(series, shift))


def _highest_samples(samples: Reals, sag: Reals) -> Integers:
    """In each column, the sample whose parabola through its neighbours rises highest. The first
    and the last row are only neighbours. No crest is more than `sag` above its nearest sample.
    """
    width = samples.shape[1]
    inner = samples[1:-1]
    rivals = np.flatnonzero(inner > inner.max(axis=0) - sag)
    here = inner.take(rivals)
    rise = here - samples.take(rivals)
    fall = here - samples[2:].take(rivals)
    lift = (rise - fall) ** 2 / (8 * np.abs(rise + fall) + 1e-30)
    heights = np.where(np.minimum(rise, fall) >= 0, here + lift, here)
    rows = rivals // width
    columns = rivals - rows * width
    highest = np.full(width, -np.inf, samples.dtype)
    np.maximum.at(highest, columns, heights)
    winners = np.flatnonzero(heights == highest.take(columns))
    best = np.zeros(width, int)
    best[columns[winners]] = rows[winners]
    return best + 1


def _as_rows(waves: Complexes) -> Reals:
    """What takes the phasors' real and imaginary parts to the sum of their sines."""
    return (1j * waves.conj()).view(float)


class Family:
    """Waves that fit the period so many times each. The first `leading` ones may repeat within
    it, as an engine's do beside a geared propeller's, and are then sampled only once.
    """

    def __init__(self, multiples: Integers, leading: int) -> None:
        self.repeats = math.gcd(*multiples[:leading].tolist()) or 1
        self._split = 2 * (leading if self.repeats > 1 else len(multiples))
        count = math.ceil(_SAMPLES_A_WAVE * multiples.max() / self.repeats)
        turns = TURN / (count * self.repeats) * multiples  # in one step
        steps = count * np.arange(self.repeats)[:, None] + np.arange(-1, count + 1)
        self._waves = np.exp(1j * np.outer(steps, turns))
        self._length = count + 2
        basis = _as_rows(self._waves).astype(np.float32)
        self._repeating = basis[: self._length, : self._split].copy()
        self._drifting = basis[:, self._split :].copy()
        self._sags = turns**2 / 8
        self._taylor = _as_rows((1j * turns) ** _POWERS / np.cumprod(_POWERS.clip(1), axis=0))

    def _nearest_samples(self, phasors: Complexes) -> tuple[Integers, Integers]:
        """To each row's highest and lowest value. Single precision is enough to choose them."""
        sizes = np.abs(phasors)
        scale = 1 / (sizes @ np.ones(len(self._sags)) + 1e-300)
        parts = (phasors.view(float) * scale[:, None]).astype(np.float32).T
        sag = (sizes @ self._sags * scale).astype(np.float32)
        samples = self._repeating @ parts[: self._split]
        if self.repeats == 1:
            top = _highest_samples(samples, sag)
            return top, _highest_samples(np.negative(samples, out=samples), sag)
        drift = (self._drifting @ parts[self._split :]).reshape(self.repeats, *samples.shape)
        top = _highest_samples(samples + drift.max(axis=0), sag)
        bottom = _highest_samples(-(samples + drift.min(axis=0)), sag)
        each = np.arange(len(phasors))
        return (
            top + self._length * drift[:, top, each].argmax(axis=0),
            bottom + self._length * drift[:, bottom, each].argmin(axis=0),
        )

    def _exact_extremes(self, phasors: Complexes) -> Reals:
        series = np.empty((len(_POWERS), 2, len(phasors)))
        for side, nearest in enumerate(self._nearest_samples(phasors)):
            there = self._waves.take(nearest, axis=0)
            there *= phasors
            series[:, side] = self._taylor @ there.view(float).T
        series[:, 1] *= -1
        return _tops(series.reshape(len(_POWERS), -1)).reshape(2, -1) * _UP_AND_DOWN

    def extremes(self, phasors: Complexes) -> Reals:
        """The highest and the lowest value of each row's sum."""
        if len(self._sags) == 1:
            return np.abs(phasors[:, 0]) * _UP_AND_DOWN
        found = np.empty((2, len(phasors)))
        rows = _SAMPLES_AT_ONCE // len(self._waves)
        for some in (slice(first, first + rows) for first in range(0, len(phasors), rows)):
            found[:, some] = self._exact_extremes(phasors[some])
        return found
