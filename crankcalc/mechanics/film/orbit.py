"""The orbits of many journals are integrated together, through one cycle.

A lane is one bearing in one load case, and is one entry of every array. Each lane has a step size
of its own, since one journal may creep along its shell while another crosses its clearance. SciPy's
integrators would make them all share one step. Offsets are in radial clearances, and rates are by
crank angle.
"""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.film.mobility import THINNEST, MobilityMaps
from crankcalc.numerics.arrays import Complexes, Flags, Integers, Reals

_LONGEST_STEP = math.radians(5)  # of crank angle, so that no firing is stepped over
_MOST_STEPS = 6000  # in one cycle; a lane that needs more has failed


class JournalForcing(NamedTuple):
    """The journals' forcing is given on each shell's axes, as lane × even samples of a cycle."""

    load: Complexes  # in the maps' unit times the crank's speed, so that V is by crank angle
    whirl: Reals  # ω̄ over the crank's speed: half of the journal's rotation in its shell
    map_starts: Integers  # by lane, where its mobility map starts
    cycle: float  # rad of crank angle


class Orbit(NamedTuple):
    """An orbit holds the steps of one cycle's integration, as step × lane.

    The offsets and rates are on axes that turn at ω̄ against the shell. A lane stands still once it
    has finished or failed.
    """

    angles: Reals  # rad of crank angle, from the start of the cycle
    offsets: Complexes
    rates: Complexes
    axes: Complexes  # their direction on the shell, as lane × sample, with one more for the end
    cycle: float

    @property
    def finished(self) -> Flags:
        """Return whether each lane reached the end of the cycle with its film within the maps."""
        return (self.angles[-1] >= self.cycle) & (1 - np.abs(self.offsets[-1]) >= THINNEST)

    @property
    def end(self) -> Complexes:
        """Return each lane's last offset, on the shell's axes."""
        return self.offsets[-1] * self.axes[:, -1]

    def sampled(self, lanes: slice, stride: int) -> Complexes:
        """Return these lanes' offsets at every `stride`-th sample, on the shell's axes.

        The shape is lane × sample. Hermite's cubic interpolates between the steps.
        """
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


def integrate_cycle(
    maps: MobilityMaps, forcing: JournalForcing, start: Complexes, tolerance: float
) -> Orbit:
    """Integrate each journal's orbit through one cycle, from the offsets `start`.

    The method is the Runge–Kutta pair of Bogacki and Shampine, of orders 3 and 2. Each step's error
    is held to `tolerance` times the film's thickness. A lane fails where its film is thinner than
    the maps go, or when the steps run out.

    The equations are solved on axes that turn at ω̄, where the journal only squeezes the film. That
    keeps the method's own slight damping from holding up a film that has nothing else to hold it.
    """
    lanes, samples = forcing.load.shape
    load, whirl = (np.hstack([values, values[:, :2]]) for values in (forcing.load, forcing.whirl))
    per_radian = samples / forcing.cycle
    axes_angle = np.cumsum(whirl, axis=1) - (whirl + whirl[:, :1]) / 2
    axes = np.exp(1j * axes_angle / per_radian)
    load = load * axes.conj()
    table = np.array([load[:, :-1], np.diff(load)]).reshape(2, -1)
    lane_starts = np.arange(lanes) * (samples + 1)

    def rate(angle: Reals, offset: Complexes) -> Complexes:
        """Return each lane's squeeze velocity, with its load interpolated between samples."""
        place = angle * per_radian
        before = place.astype(int)
        value, slope = table.take(lane_starts + before, 1)
        return maps.squeeze(forcing.map_starts, offset, value + slope * (place - before))

    angle = np.zeros(lanes)
    offset = start
    step = np.full(lanes, _LONGEST_STEP / 10)
    first = rate(angle, offset)
    end = np.full(lanes, forcing.cycle)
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
        accepted = (excess <= 1) & (film > 0)
        angle = np.where(accepted, np.where(step >= end - angle, end, angle + step), angle)
        offset, first = np.where(accepted, trial, offset), np.where(accepted, fourth, first)
        end = np.where(accepted & (film < THINNEST), angle, end)
        growth = np.clip(0.9 / np.cbrt(excess + 1e-9), 0.2, np.where(film > 0, 3.0, 0.2))
        step = np.minimum(step * growth, _LONGEST_STEP) * (angle < end)
        history.append((angle, offset, first))
    angles, offsets, rates = map(np.array, zip(*history, strict=True))
    return Orbit(angles, offsets, rates, axes[:, :-1], forcing.cycle)
