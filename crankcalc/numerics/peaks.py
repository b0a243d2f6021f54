"""Every search for a peak is made here, by one of three methods.

- Samples only: a parabola through a high sample and its neighbours (`interpolate_peaks`). A
  measured curve has noise, so it needs `prominent_peaks` and `fit_resonance_peak` instead.
- A function that can be evaluated again: the parabola is repeated (`refine_peaks`, `highest_in`),
  or fitted to finer samples where the function has kinks and jumps (`cycle_peaks`).
- A sum of harmonics, whose derivatives are known: Newton's method (`HarmonicSum`).

Each works on many peaks at once, since one call on a long array costs little more than on a
short one.
"""

import math
from collections.abc import Callable

import numpy as np

from crankcalc.numerics.arrays import REVOLUTION, Complexes, Flags, Integers, Reals
from crankcalc.numerics.periodic import JUMP_WIDTH, CycleGrid
from crankcalc.numerics.screening import is_exhaustive

_TINY = 1e-300  # keeps a divisor from being zero

# Peaks of samples

HALF_POWER = 0.7  # of a resonance's amplitude; above it, the curve is that of a single mode


def _parabola(points: Reals, values: Reals) -> tuple[Reals, Reals]:
    """Return the vertex v and the coefficient c of the parabola c·(x − v)² + constant.

    Both arguments are 3 × parabola, with rising points. On a straight line c is 0.
    """
    (low, centre, high), (left, middle, right) = points, values
    left_slope, right_slope = (middle - left) / (centre - low), (right - middle) / (high - centre)
    curvature = (right_slope - left_slope) / (high - low)
    vertex = (low + centre) / 2 - left_slope / (2 * np.where(curvature != 0, curvature, np.inf))
    return vertex, curvature


def with_neighbours(indexes: Integers) -> Integers:
    """Return each index between the one before and the one after it, as 3 × index."""
    return indexes + np.array([[-1], [0], [1]])


def is_local_peak(samples: Reals) -> Flags:
    """Return whether each sample is at least as high as its neighbours along the last axis.

    The first and the last sample have only one neighbour to pass.
    """
    is_peak = np.ones(samples.shape, bool)
    is_peak[..., 1:] = samples[..., 1:] >= samples[..., :-1]
    is_peak[..., :-1] &= samples[..., :-1] >= samples[..., 1:]
    return is_peak


def interpolate_peaks(points: Reals, samples: Reals, wanted: Flags) -> Reals:
    """Return the points, between the samples, at which some signals peak.

    `samples` is point × signal, at rising `points` that need not be evenly spaced. Only the peaks
    at which `wanted` is true are returned, those of all signals in one flat array.
    """
    inner = samples[1:-1]
    before, signal = np.nonzero((inner > samples[:-2]) & (inner >= samples[2:]) & wanted[1:-1])
    around = with_neighbours(before + 1)
    return _parabola(points[around], samples[around, signal])[0]


def parabolic_peak(samples: Reals, is_smooth: Flags | bool = True) -> tuple[Reals, Reals]:
    """Return the fractional index and the height of the highest peak in each row of samples.

    The samples are evenly spaced. A row that is highest at an end, or is not smooth, gives its
    highest sample.
    """
    rows = np.arange(len(samples))
    highest = samples.argmax(axis=1)
    centre = np.clip(highest, 1, samples.shape[1] - 2)
    values = samples[rows, with_neighbours(centre)]
    shift, curvature = _parabola(np.array([-1, 0, 1]), values)
    is_between = is_smooth & (curvature < 0) & (np.abs(shift) < 1)
    shift = np.where(is_between, shift, 0.0)
    return (
        np.where(is_between, centre + shift, highest),
        np.where(is_between, values[1] - curvature * shift**2, samples[rows, highest]),
    )


def prominent_peaks(
    samples: Reals, min_prominence: float, min_height: Reals | float = 0.0
) -> tuple[Integers, Reals]:
    """Return the index of each peak that stands out from a curve, and the level of its base.

    On both sides the curve must fall by the share `min_prominence` of the peak's height before it
    rises higher. The base is the higher of those two valleys. `min_height` may differ from sample
    to sample. A flat top counts at its first sample.
    """
    from scipy.signal import find_peaks

    _, found = find_peaks(samples, plateau_size=1, prominence=0)
    tops = found["left_edges"]
    bases = np.maximum(samples[found["left_bases"]], samples[found["right_bases"]])
    kept = (samples >= min_height)[tops] & (found["prominences"] >= min_prominence * samples[tops])
    return tops[kept], bases[kept]


def fit_resonance_peak(speeds: Reals, amplitudes: Reals, top: int) -> tuple[float, float]:
    """Return the speed and the height of the resonance around the noisy sample at index `top`.

    Near a resonance, the reciprocal of the squared amplitude is a parabola in the speed. That is
    fitted by least squares to the samples above half power, and may at most double the height.
    Where it has no vertex among those samples, the sample at `top` is returned.
    """
    below = np.flatnonzero(amplitudes < HALF_POWER * amplitudes[top])
    start = min(below[below < top].max(initial=-1) + 1, top - 1)
    end = max(below[below > top].min(initial=len(amplitudes)), top + 2)
    # Neither side may be much longer than the other, or a neighbour's flank would pull the fit.
    reach = max(min(top - start, end - 1 - top), 1) + 1
    rows = slice(max(start, top - 2 * reach), min(end, top + 2 * reach + 1))
    offsets, shares = speeds[rows] / speeds[top] - 1, amplitudes[rows] / amplitudes[top]
    if len(np.unique(offsets)) >= 3 and shares.all():
        curvature, slope, constant = np.polyfit(offsets, shares**-2.0, 2, w=shares**2)
        if curvature > 0 and offsets[0] < (offset := -slope / (2 * curvature)) < offsets[-1]:
            lowest = max(constant + slope * offset / 2, 0.25)
            return speeds[top] * (1 + offset), amplitudes[top] / math.sqrt(lowest)
    return speeds[top], amplitudes[top]


# Peaks of a function

# It takes trial points and, for each, the index of its peak or interval. It returns their heights.
HeightFunction = Callable[[Reals, Integers], Reals]

_MAX_TRIALS = 20
_HEIGHT_TOLERANCE = 1e-7  # the share of its height that a peak may still lack
_TIGHT_BRACKET = 1.1  # the middle height over the lower one beside it
_GAIN_MARGIN = 4  # times the gain that a parabola predicts, before a peak is given up
_SURVEY = np.linspace(0, 1, 9)  # the first samples of an interval
_NEAR_THE_HIGHEST = 0.003  # of a signal's range over its cycle
_MAX_CANDIDATES = 4  # peaks of one signal that are sampled again
_FINE_SAMPLES = np.linspace(0, 1, 17)  # of an interval beside such a peak


def refine_peaks(
    height: HeightFunction, points: Reals, heights: Reals, min_useful: Reals | float = 0.0
) -> tuple[Reals, Reals]:
    """Return the place and the height of each bracketed peak of a positive function.

    `points` and `heights` are 3 × peak. The points rise, and the middle one is highest. The method
    is successive parabolic interpolation on the reciprocal of the height. Near a resonance that is
    a parabola if the height is a squared amplitude, so few trials are needed.

    Screening: a peak is left unfinished if it would stay under `min_useful` even with four times
    the gain that its parabola predicts. The parabola is trusted only once all three heights agree
    within 10 %.
    """
    points = points.copy()
    depths = 1 / np.maximum(heights, _TINY)
    active = np.arange(points.shape[1])
    min_useful = np.broadcast_to(0.0 if is_exhaustive() else min_useful, active.shape)
    for _ in range(_MAX_TRIALS):
        (low, best, high), (left, middle, right) = bracket = points[:, active], depths[:, active]
        trials, curvature = _parabola(*bracket)
        gain = curvature * (trials - best) ** 2
        is_tight = np.maximum(left, right) < _TIGHT_BRACKET * middle
        is_useless = is_tight & ((middle - _GAIN_MARGIN * gain) * min_useful[active] > 1)
        seems_done = is_useless | (gain <= _HEIGHT_TOLERANCE * middle)
        # A parabola through a distant point may predict too little, so that side is drawn in.
        distant = np.where(high - best > best - low, high, low)
        trials = np.where(seems_done, best + (distant - best) / 8, trials)
        goes_on = ~(seems_done & is_tight) & (trials != best) & (trials > low) & (trials < high)
        active, trials = active[goes_on], trials[goes_on]
        if not len(active):
            break
        _narrow_brackets(points, depths, active, trials, height(trials, active))
    return points[1], 1 / np.maximum(depths[1], _TINY)


def _narrow_brackets(
    points: Reals, depths: Reals, active: Integers, trials: Reals, heights: Reals
) -> None:
    """Put a trial into each active bracket, in place.

    A better trial takes the middle, and the old middle closes the far side. A worse one closes
    its own side.
    """
    trial_depths = 1 / np.maximum(heights, _TINY)
    side = np.where(trials > points[1, active], 2, 0)
    is_better = trial_depths < depths[1, active]
    far_side, improved = 2 - side[is_better], active[is_better]
    for known, new in ((points, trials), (depths, trial_depths)):
        known[far_side, improved] = known[1, improved]
        known[np.where(is_better, 1, side), active] = new


def highest_in(height: HeightFunction, low: Reals, high: Reals) -> tuple[Reals, Reals]:
    """Return the highest point of a positive function in each interval, and its height.

    Each interval is sampled at nine even points, and then searched by `refine_peaks`.

    Screening: only the peak at an interval's highest sample is refined. The callers choose
    intervals that hold one resonance, so any other peak is a ripple on its flank.
    """
    intervals = np.arange(len(low))
    trials = low[:, None] + (high - low)[:, None] * _SURVEY
    samples = height(trials.ravel(), np.repeat(intervals, len(_SURVEY))).reshape(trials.shape)
    is_candidate = np.zeros(samples.shape, bool)
    is_candidate[intervals, samples.argmax(axis=1)] = True
    if is_exhaustive():
        is_candidate |= is_local_peak(samples)
    interval, top = np.nonzero(is_candidate)
    places, heights = _refine_samples(
        lambda at, which: height(at, interval[which]), trials[interval], samples[interval], top
    )
    ranked = np.lexsort((-heights, interval))
    best = ranked[np.searchsorted(interval, intervals)]
    return places[best], heights[best]


def _refine_samples(
    height: HeightFunction, trials: Reals, samples: Reals, top: Integers
) -> tuple[Reals, Reals]:
    """Return the place and the height of the peak beside the sample `top` of each row."""
    rows = np.arange(len(top))
    last = trials.shape[1] - 1
    places, heights = trials[rows, top], samples[rows, top]
    rows = rows[np.isfinite(heights) & (trials[:, -1] > trials[:, 0])]
    around = with_neighbours(np.clip(top[rows], 1, last - 1))
    points, values = trials[rows, around], samples[rows, around]
    # A peak may lie just inside an end. The middle of that bracket is moved next to the end, to
    # see whether the function rises from there.
    at_end = np.flatnonzero(top[rows] % last == 0)
    end = np.where(top[rows[at_end]] == 0, 0, 2)
    points[2 - end, at_end], values[2 - end, at_end] = points[1, at_end], values[1, at_end]
    points[1, at_end] = points[end, at_end] + (points[1, at_end] - points[end, at_end]) / 100
    values[1, at_end] = height(points[1, at_end], rows[at_end])
    is_bracket = (values[1] >= values.max(axis=0)) & (np.diff(points, axis=0) > 0).all(axis=0)
    rows = rows[is_bracket]
    places[rows], heights[rows] = refine_peaks(
        lambda at, which: height(at, rows[which]), points[:, is_bracket], values[:, is_bracket]
    )
    return places, heights


def cycle_peaks(
    signals: Callable[[Reals], Reals], grid: CycleGrid, values: Reals
) -> tuple[Reals, Reals]:
    """Return the greatest value of each signal over a cycle, and the first angle where it occurs.

    `signals` returns signal × angle, and `values` is `signals(grid.angles)`. The grid has a node at
    every kink and jump, so the two intervals beside a high node are smooth. They are sampled again
    more finely, and a parabola closes the search.

    Screening: of each signal, only the four highest peaks within 0.3 % of its range from the top
    are sampled again. Between nodes 1° apart, no harmonic up to order 12 rises by more than that.
    """
    top = values.max(axis=1)
    spread = top - values.min(axis=1)
    scale = np.abs(top) + spread + _TINY
    if is_exhaustive():
        rows, nodes = np.nonzero(is_local_peak(values))
    else:
        is_high = values >= (top - _NEAR_THE_HIGHEST * spread)[:, None]
        rows, nodes = np.nonzero(is_local_peak(values) & is_high)
        # Of peaks that differ only by round-off, the earliest rank first.
        ranked = np.lexsort((nodes, -np.round(values[rows, nodes] / scale[rows], 11), rows))
        kept = ranked[np.arange(len(rows)) - np.searchsorted(rows, rows) < _MAX_CANDIDATES]
        rows, nodes = rows[kept], nodes[kept]

    # Node n lies between intervals n and n + 1. The first and the last interval have no width.
    edges = np.pad(grid.angles, 1, mode="edge")
    intervals, slots = np.unique(np.concatenate([nodes, nodes + 1]), return_inverse=True)
    rows = np.tile(rows, 2)
    starts, widths = edges[intervals], np.diff(edges)[intervals]
    fine = signals((starts[:, None] + widths[:, None] * _FINE_SAMPLES).ravel())
    fine = fine.reshape(len(values), len(intervals), len(_FINE_SAMPLES))[rows, slots]
    places, heights = parabolic_peak(fine, is_smooth=widths[slots] > 10 * JUMP_WIDTH)
    angles = starts[slots] + widths[slots] * places / (len(_FINE_SAMPLES) - 1)

    greatest = np.full(len(values), -np.inf)
    np.maximum.at(greatest, rows, heights)
    is_tied = heights >= (greatest - 1e-10 * scale)[rows]
    first = np.full(len(values), np.inf)
    np.minimum.at(first, rows[is_tied], angles[is_tied] % grid.angles[-1])
    return greatest, first


# Extremes of a sum of harmonics

_SAMPLES_PER_WAVE = 16  # of the highest harmonic
_SAMPLES_AT_ONCE = 1_000_000
_POWERS = np.arange(8)[:, None]  # of a Taylor series
_UP_AND_DOWN = np.array([[1], [-1]])


class HarmonicSum:
    """A harmonic sum is Σ |F|·sin(k·θ + arg F), with a phasor F for each whole multiple k.

    One instance serves every sum with the same `multiples`. A sum is sampled 16 times in each wave
    of its highest harmonic, and Newton's method finds the top from the nearest sample.

    The first `leading` harmonics may repeat several times within the period, as an engine's do
    beside those of a geared propeller. They are then sampled over one repeat only.
    """

    def __init__(self, multiples: Integers, leading: int) -> None:
        self._repeats = math.gcd(*multiples[:leading].tolist()) or 1
        count = math.ceil(_SAMPLES_PER_WAVE * multiples.max() / self._repeats)
        # Each harmonic's phase grows by this much from one sample to the next.
        phase_steps = REVOLUTION / (count * self._repeats) * multiples
        # Each repeat has one more sample at either end, so that all of its own have neighbours.
        steps = count * np.arange(self._repeats)[:, None] + np.arange(-1, count + 1)
        self._repeat_length = count + 2
        self._waves = np.exp(1j * np.outer(steps, phase_steps))  # sample × harmonic
        basis = _real_basis(self._waves).astype(np.float32)
        self._repeating_columns = 2 * (leading if self._repeats > 1 else len(multiples))
        self._repeating_basis = basis[: self._repeat_length, : self._repeating_columns].copy()
        self._other_basis = basis[:, self._repeating_columns :].copy()
        # A peak of a harmonic of unit amplitude is at most this far above its nearest sample.
        self._max_rises = phase_steps**2 / 8
        factorials = np.cumprod(_POWERS.clip(1), axis=0)
        self._taylor = _real_basis((1j * phase_steps) ** _POWERS / factorials)

    def extremes(self, phasors: Complexes) -> Reals:
        """Return the highest and the lowest value of each sum, as 2 × sum.

        `phasors` is sum × harmonic.

        Screening: Newton's method starts only from the sample whose parabola rises highest. That is
        the wrong peak only if another is as high within the parabolas' error. On random sums the
        result is then short by up to 0.1 % of the amplitude, or by 0.5 % where leading harmonics
        repeat.
        """
        if len(self._max_rises) == 1:
            return np.abs(phasors[:, 0]) * _UP_AND_DOWN
        search = self._from_every_peak if is_exhaustive() else self._from_the_best_samples
        extremes = np.empty((2, len(phasors)))
        size = _SAMPLES_AT_ONCE // len(self._waves)
        for block in (slice(first, first + size) for first in range(0, len(phasors), size)):
            extremes[:, block] = search(phasors[block])
        return extremes

    def _series_at(self, samples: Integers, phasors: Complexes) -> Reals:
        """Return each sum's Taylor series about one sample, as power × sum.

        Its variable is the distance from that sample, in sampling steps.
        """
        terms = self._waves.take(samples, axis=0)
        terms *= phasors
        return self._taylor @ terms.view(float).T

    def _from_every_peak(self, phasors: Complexes) -> Reals:
        """Return `extremes` with every peak among the samples refined."""
        both_ways = np.concatenate([phasors, -phasors])
        samples = (both_ways @ self._waves.T).imag
        is_peak = is_local_peak(samples.reshape(len(both_ways), self._repeats, -1))
        is_peak[..., [0, -1]] = False  # these are only neighbours
        is_peak[~both_ways.any(axis=1)] = False  # a sum that is zero throughout has none
        sums, nearest = np.nonzero(is_peak.reshape(samples.shape))
        highest = samples.max(axis=1)
        np.maximum.at(highest, sums, _series_peak(self._series_at(nearest, both_ways[sums])))
        return highest.reshape(2, -1) * _UP_AND_DOWN

    def _from_the_best_samples(self, phasors: Complexes) -> Reals:
        """Return `extremes` with one peak refined in each direction."""
        top, bottom = self._best_samples(phasors)
        series = np.hstack([self._series_at(top, phasors), -self._series_at(bottom, phasors)])
        return _series_peak(series).reshape(2, -1) * _UP_AND_DOWN

    def _best_samples(self, phasors: Complexes) -> tuple[Integers, Integers]:
        """Return the samples that are nearest to each sum's highest and lowest value.

        Single precision is enough to choose them, once each sum is scaled to about 1.
        """
        amplitudes = np.abs(phasors)
        scale = 1 / (amplitudes @ np.ones(len(self._max_rises)) + _TINY)
        parts = (phasors.view(float) * scale[:, None]).astype(np.float32).T
        max_rise = (amplitudes @ self._max_rises * scale).astype(np.float32)
        samples = self._repeating_basis @ parts[: self._repeating_columns]
        if self._repeats == 1:
            top = _best_sample(samples, max_rise)
            return top, _best_sample(np.negative(samples, out=samples), max_rise)
        # At each place in a repeat, only the repeat in which the others add the most can govern.
        others = self._other_basis @ parts[self._repeating_columns :]
        others = others.reshape(self._repeats, *samples.shape)
        top = _best_sample(samples + others.max(axis=0), max_rise)
        bottom = _best_sample(-(samples + others.min(axis=0)), max_rise)
        sums = np.arange(len(phasors))
        return (
            top + self._repeat_length * others[:, top, sums].argmax(axis=0),
            bottom + self._repeat_length * others[:, bottom, sums].argmin(axis=0),
        )


def _real_basis(waves: Complexes) -> Reals:
    """Return the real matrix that gives Im(waves @ F) from the interleaved parts of phasors F."""
    return (1j * waves.conj()).view(float)


def _best_sample(samples: Reals, max_rise: Reals) -> Integers:
    """Return, for each column, the row whose parabola through its neighbours rises highest.

    The first and the last row are only neighbours. No peak is more than `max_rise` above its
    nearest sample, so only the samples within that of the highest are tried.
    """
    width = samples.shape[1]
    inner = samples[1:-1]
    rivals = np.flatnonzero(inner > inner.max(axis=0) - max_rise)
    middle = inner.take(rivals)
    rise, fall = middle - samples.take(rivals), middle - samples[2:].take(rivals)
    gain = (rise - fall) ** 2 / (8 * np.abs(rise + fall) + 1e-30)
    heights = np.where(np.minimum(rise, fall) >= 0, middle + gain, middle)
    rows = rivals // width
    columns = rivals - rows * width
    highest = np.full(width, -np.inf, samples.dtype)
    np.maximum.at(highest, columns, heights)
    winners = np.flatnonzero(heights == highest.take(columns))
    best = np.zeros(width, int)
    best[columns[winners]] = rows[winners]
    return best + 1


def _series_peak(series: Reals) -> Reals:
    """Return the highest value of each column's Taylor series between −1 and 1.

    It takes three steps of Newton's method. Where a peak is flat or dented, the step is a fixed
    stride uphill instead: a half first, and then a quarter.
    """
    slopes = series[1:] * _POWERS[1:]
    concavities = slopes[1:5] * -_POWERS[1:5]
    shift = slopes[0] / np.maximum(concavities[0], 2 * np.abs(slopes[0]) + _TINY)
    for _ in range(2):
        slope = _polynomial(slopes, shift)
        shift += slope / np.maximum(_polynomial(concavities, shift), 4 * np.abs(slope) + _TINY)
    return np.maximum(series[0], _polynomial(series, shift))


def _polynomial(coefficients: Reals, at: Reals) -> Reals:
    """Evaluate each column's polynomial as `polyval` does, but with no new array for each term."""
    total = coefficients[-1] * at
    for coefficient in coefficients[-2:0:-1]:
        total += coefficient
        total *= at
    return total + coefficients[0]
