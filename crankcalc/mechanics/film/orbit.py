"""One cycle of many journals' orbits at once.

Each bearing at each speed is a lane with a step of its own, since one creeps along its wall while
another crosses its clearance. SciPy's integrators share one step.
"""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.film.mobility import THINNEST, Maps
from crankcalc.numerics.arrays import Complexes, Flags, Integers, Reals

_LONGEST_STEP = math.radians(5)  # so that no firing is stepped over
_MOST_STEPS = 6000


class Drive(NamedTuple):
    """Lane × even samples of one cycle, on the shell's axes, with rates by crank angle."""

    load: Complexes  # in the maps' unit
    whirl: Reals  # half of the journal's turning in its shell
    which: Integers  # by lane, in the maps
    cycle: float


class Orbit(NamedTuple):
    """Step × lane. A lane stands still once it has finished, or failed."""

    angles: Reals
    offsets: Complexes
    rates: Complexes
    axes: Complexes  # that the two above are on, against the shell's: lane × sample, with the end
    cycle: float

    @property
    def finished(self) -> Flags:
        return (self.angles[-1] >= self.cycle) & (1 - np.abs(self.offsets[-1]) >= THINNEST)

    @property
    def end(self) -> Complexes:
        return self.offsets[-1] * self.axes[:, -1]

    def sampled(self, lanes: slice, stride: int) -> Complexes:
        """Lane × sample on the shell's axes, by Hermite's cubic."""
        count = len(self.axes)
        samples = self.axes.shape[1] - 1
        angles = np.arange(0, samples, stride) * self.cycle / samples
        after = np.array([np.searchsorted(lane, angles, "right") for lane in self.angles.T[lanes]])
        after = np.minimum(after, len(self.angles) - 1) * count + np.arange(count)[lanes, None]
        before = after - count
        width = self.angles.take(after) - self.angles.take(before)
        share = np.clip((angles - self.angles.take(before)) / np.maximum(width, 1e-300), 0, 1)
        start, end = self.offsets.take(before), self.offsets.take(after)
        leaving, arriving = (
            width * self.rates.take(side) - (end - start) for side in (before, after)
        )
        bow = (1 - share) * ((1 - share) * leaving - share * arriving)
        return (start + share * (end - start + bow)) * self.axes[lanes, :-1:stride]


def one_cycle(maps: Maps, drive: Drive, start: Complexes, tolerance: float) -> Orbit:
    """By Bogacki and Shampine's pair, with each step's error held to a share of the film. A lane
    fails where its film is thinner than the maps go.

    On axes that turn at ω̄ the journal only squeezes. That keeps the steps' own slight damping from
    holding up a film that has nothing else to hold it.
    """
    lanes, samples = drive.load.shape
    load, whirl = (np.hstack([values, values[:, :2]]) for values in (drive.load, drive.whirl))
    per_radian = samples / drive.cycle
    turned = np.cumsum(whirl, axis=1) - (whirl + whirl[:, :1]) / 2
    axes = np.exp(1j * turned / per_radian)
    load = load * axes.conj()
    table = np.array([load[:, :-1], np.diff(load)]).reshape(2, -1)
    firsts = np.arange(lanes) * (samples + 1)

    def rate(angle: Reals, offset: Complexes) -> Complexes:
        place = angle * per_radian
        before = place.astype(int)
        value, slope = table.take(firsts + before, 1)
        return maps.squeeze(drive.which, offset, value + slope * (place - before))

    angle = np.zeros(lanes)
    offset = start
    step = np.full(lanes, _LONGEST_STEP / 10)
    first = rate(angle, offset)
    end = np.full(lanes, drive.cycle)
    history = [(angle, offset, first)]
    while (angle < end).any() and len(history) < _MOST_STEPS:
        step = np.minimum(step, end - angle)
        second = rate(angle + 0.5 * step, offset + (0.5 * step) * first)
        third = rate(angle + 0.75 * step, offset + (0.75 * step) * second)
        trial = offset + (step / 9) * (2 * first + 3 * second + 4 * third)
        fourth = rate(angle + step, trial)
        film = np.minimum(1 - np.abs(offset), 1 - np.abs(trial))
        error = np.abs(5 * first - 6 * second - 8 * third + 9 * fourth) * step
        excess = error / (72 * tolerance * np.maximum(film, 1e-12))
        good = (excess <= 1) & (film > 0)
        angle = np.where(good, np.where(step >= end - angle, end, angle + step), angle)
        offset, first = np.where(good, trial, offset), np.where(good, fourth, first)
        end = np.where(good & (film < THINNEST), angle, end)
        growth = np.clip(0.9 / np.cbrt(excess + 1e-9), 0.2, np.where(film > 0, 3.0, 0.2))
        step = np.minimum(step * growth, _LONGEST_STEP) * (angle < end)
        history.append((angle, offset, first))
    angles, offsets, rates = map(np.array, zip(*history, strict=True))
    return Orbit(angles, offsets, rates, axes[:, :-1], drive.cycle)
