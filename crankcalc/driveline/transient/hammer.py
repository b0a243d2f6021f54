"""A line with backlash is followed in long strides, and only then sampled for its peaks.

Teeth that hammer meet thousands of times, each for a fraction of a millisecond. Steps that are
short enough to show each impact must start afresh at every one. Here the motion is first carried
from corner to corner, which needs only the twists of the gaps. The stretches between the corners
are then sampled all at once, each as finely as its own torques need. The mesh keeps its stiffness
and its damping, so its peak torque is solved, and no impact law stands in for it.
"""

import itertools
import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.transient.equations import Pieces
from crankcalc.driveline.transient.event import (
    SineTorque,
    TabulatedTorque,
    fastest_frequency,
)
from crankcalc.driveline.transient.record import SLICES
from crankcalc.driveline.transient.step_control import LEAST_AMPLITUDE, TOLERANCE
from crankcalc.driveline.transient.stepper import Stepper
from crankcalc.driveline.transient.stride import (
    COEFFICIENTS,
    FINEST_BIT,
    SCANS,
    TICKS,
    Stride,
    stride_for,
)
from crankcalc.driveline.transient.torques import EventTorques
from crankcalc.numerics.arrays import REVOLUTION, Integers, Reals

# The most, in rad, that the fastest vibration may turn between two instants: at a gap or a curve
# between two scans for a corner, and anywhere in the line between two of the finest samples.
_PHASE_PER_SCAN, _PHASE_PER_SAMPLE = 0.15, 0.25
_STRIDES_PER_PERIOD = 8  # of the fastest torque, which a cubic then misses by 1e-4
_MOST_STRIDES = 200_000  # beyond which short steps are better, unless the torques need as many
_STRIDES_AT_ONCE = 512  # but fewer on a long line, so that their samples take little memory
_SPRINGS_AT_ONCE = 10_000  # strides × springs
_CALM_STRIDES = 6  # with no corner, after which several strides are taken together
_MOST_STRIDES_AHEAD = 48
_KEPT_PIECES = 48  # combinations of pieces, beyond which their matrices are dropped
_HELD_SPEED_RATIO = 1.3  # of the speeds that share one matrix A, where the damping follows them
_SHORTEST_INTERVAL = 512 / TICKS  # of a stride, between a table's points, which round to ticks
_SHORT_STRIDE = 1 / 64  # of a whole one; in a shorter stride the torques are taken as straight

# The shares of a stride at which the torques are fitted, which are Chebyshev's nodes.
_NODES = (1 - np.cos((np.arange(COEFFICIENTS) + 0.5) * np.pi / COEFFICIENTS)) / 2
_POWERS = np.arange(COEFFICIENTS)
_FIT = np.linalg.inv(_NODES[:, None] ** _POWERS / [math.factorial(power) for power in _POWERS])


def stride_count(torques: EventTorques, start: float, end: float) -> int:
    """Return the number of strides between two times, or 0 if short steps are needed instead.

    Strides are for a line with backlash. They cannot follow ice, a passage with pendulums, a table
    whose points are far closer than a stride, or a gap or a curve at a body without inertia. They
    are no help with a mesh that is all but rigid.
    """
    equations, event, system = torques.equations, torques.event, torques.system
    if not system.has_backlash or event.ice or (event.is_passage and system.pendulums):
        return 0
    stiffness = system.line_at(event.first_speed).stiffness[equations.spring_nodes]
    springs = equations.piecewise_linear_springs.values()
    stiffness[equations.piecewise_slots] = [spring.slopes.max() for spring in springs]
    inertia = np.diag(equations.line.body_inertia)
    is_at_corner = equations.twisting[equations.piecewise_slots].any(axis=0)
    if not inertia[is_at_corner].all():
        return 0
    # By Gershgorin's theorem, no mode is faster than the greatest of these.
    frequencies = np.sqrt(
        2 * stiffness @ equations.twisting**2 / np.where(inertia > 0, inertia, np.inf)
    )
    decays = [1 / added.decay for added in event.torques if isinstance(added, SineTorque)]
    exciting = max([fastest_frequency(system.discs, torques.orders, event), *decays])
    for_torques = (end - start) * exciting / REVOLUTION * _STRIDES_PER_PERIOD
    for_ringing = (end - start) * max(
        frequencies[is_at_corner].max(initial=0) / (_PHASE_PER_SCAN * SCANS),
        frequencies.max() / (_PHASE_PER_SAMPLE * (TICKS >> FINEST_BIT)),
    )
    count = math.ceil(max(SLICES, for_torques, for_ringing))
    is_led_by_torques = for_ringing < 4 * for_torques and exciting not in decays
    if count > _MOST_STRIDES and not is_led_by_torques:
        return 0
    shortest = _SHORTEST_INTERVAL * end / count  # no table acts before time 0
    tables = [np.diff(added.times) for added in event.torques if isinstance(added, TabulatedTorque)]
    is_too_fine = any(((intervals > 0) & (intervals < shortest)).any() for intervals in tables)
    return 0 if is_too_fine else count


class Stretches(NamedTuple):
    """These are successive stretches of a motion, in each of which no spring changes its piece."""

    strides: list[Stride]  # the matrices of each stretch
    ticks: Integers  # from time 0 to the start of each, and then to the end of the last
    motions: Reals  # x at the start of each
    last_state: Reals  # z at the end of the last


class HammerSolver:
    """A hammer solver follows an event, or the run that settles it, and samples its signals.

    The signals are the springs' torques, the line's mean speed less the prescribed one, and then
    the recorded discs' angles.
    """

    def __init__(self, stepper: Stepper, length: float, disc_angles: Reals) -> None:
        """Take strides of this `length` in s. `disc_angles` gives the angles from the twists."""
        self._stepper = stepper
        self._torques = stepper.torques
        equations = self._equations = stepper.equations
        self._length = length
        self.tick = self._length / TICKS  # in s
        self._disc_angles = np.pad(
            disc_angles, ((0, 0), (0, equations.size - equations.spring_count))
        )
        springs = equations.piecewise_linear_springs.values()
        self._scaled_corners = [
            (slot, (spring.corners * equations.scale[slot]).tolist())
            for spring, slot in zip(springs, equations.piecewise_slots, strict=True)
        ]
        self._highest = np.full(equations.spring_count, -np.inf)
        self._lowest = np.full(equations.spring_count, np.inf)

    def _stride(self, speed: float, pieces: Pieces) -> Stride:
        equations = self._equations
        linear = self._stepper.linear(speed, pieces)
        identity = np.eye(equations.size)
        twists, one = equations.piecewise_twists(identity).T, identity[-1]
        excesses = [
            sign * (twist - bound * one)
            for sign, bounds in zip((-1, 1), equations.twist_bounds(pieces), strict=True)
            for twist, bound in zip(twists, bounds, strict=True)
            if np.isfinite(bound)
        ]
        signals = [
            linear.torques[:, : equations.size],
            equations.mean_speed_row(linear),
            self._disc_angles,
        ]
        return stride_for(linear.rates * self._length, np.array(excesses), np.vstack(signals))

    def _edges(self, start: float, end: float) -> Integers:
        """Return the ticks at which strides meet: evenly, and at every point of a table."""
        first, last = (round(time / self._length) * TICKS for time in (start, end))
        points = [
            np.round(added.times[(start < added.times) & (added.times < end)] / self.tick)
            for added in self._torques.event.torques
            if isinstance(added, TabulatedTorque)
        ]
        return np.unique(np.concatenate([np.arange(first, last + 1, TICKS), *points]).astype(int))

    def _held_speeds(self, times: Reals) -> Reals:
        """Return the speed at which A is made, for strides with their middles at these times."""
        event = self._torques.event
        if not self._torques.has_feedback:
            return np.full(len(times), event.first_speed)
        top = max(event.first_speed, event.last_speed)
        shares = np.maximum(event.speed(times) / top, 0.01)
        return top * _HELD_SPEED_RATIO ** np.round(np.log(shares) / math.log(_HELD_SPEED_RATIO))

    def _coefficients(self, edges: Integers) -> Reals:
        """Return [u, u′, u″, u‴] at the start of each stride between these ticks."""
        torques = self._torques
        lengths = np.diff(edges)
        times = (edges[:-1, None] + lengths[:, None] * _NODES) * self.tick
        values = np.vstack(
            [
                torques.prescribed(band, times[rows].ravel(), with_added=edges[0] >= 0)
                for band, rows in torques.by_band(times.mean(axis=1))
            ]
        )
        coefficients = _FIT @ values.reshape(len(lengths), COEFFICIENTS, -1)
        shares = lengths / TICKS
        coefficients[shares < _SHORT_STRIDE, 2:] = 0  # round-off would swamp them
        return (coefficients / (shares[:, None] ** _POWERS)[..., None]).reshape(len(lengths), -1)

    def follow(
        self, state: Reals, start: float, end: float, on_corner: Callable[[Pieces, Pieces], None]
    ) -> Iterator[Stretches]:
        """Yield the motion from `state` at `start` until `end`, some hundreds of strides at a time.

        Both must be a whole number of strides from time 0. `on_corner` is called at each corner,
        with the pieces before it and after it.
        """
        edges = self._edges(start, end)
        held = self._held_speeds((edges[:-1] + edges[1:]) / 2 * self.tick)
        changes = [0, *(np.flatnonzero(np.diff(held)) + 1), len(held)]
        at_once = min(_STRIDES_AT_ONCE, math.ceil(_SPRINGS_AT_ONCE / self._equations.spring_count))
        for first, last in itertools.pairwise(changes):
            strides: dict[Pieces, Stride] = {}
            for at in range(first, last, at_once):
                if len(strides) > _KEPT_PIECES:
                    strides.clear()
                some = edges[at : min(at + at_once, last) + 1]
                stretches = self._march(state, some, float(held[at]), strides, on_corner)
                state = stretches.last_state
                yield stretches

    def _pieces_of(self, motion: Reals) -> Pieces:
        return tuple([bisect_left(corners, motion[at]) for at, corners in self._scaled_corners])

    def _march(
        self,
        state: Reals,
        edges: Integers,
        speed: float,
        known: dict[Pieces, Stride],
        on_corner: Callable[[Pieces, Pieces], None],
    ) -> Stretches:
        """Advance `state` through the strides between these ticks, with A made at one speed.

        What the propeller's damping differs from that in A acts as a torque, which is held through
        each stride. `known` keeps the matrices at this speed.
        """
        torques, size = self._torques, self._equations.size
        coefficients = self._coefficients(edges)
        motion = np.r_[state, coefficients[0]]
        pieces = self._pieces_of(motion)
        dampings = np.zeros(len(coefficients))
        if torques.has_feedback:
            dampings = torques.excess_damping((edges[:-1] + edges[1:]) / 2 * self.tick, speed)
        to_speed = self._stepper.linear(speed, pieces).speeds[torques.angle_body]
        propeller = size + int(np.searchsorted(torques.driven, torques.angle_body))
        strides: list[Stride] = []
        ticks: list[int] = []
        motions: list[Reals] = []
        tick = int(edges[0])
        is_plain = not dampings.any() and (np.diff(edges) == TICKS).all()
        calm = 0  # the strides since the last corner
        for at, (end, damping) in enumerate(
            zip(edges[1:].tolist(), dampings.tolist(), strict=True)
        ):
            if is_plain and calm >= _CALM_STRIDES and tick < end:
                ahead = coefficients[at : at + min(2 * calm, _MOST_STRIDES_AHEAD)]
                starts, motion = strides[-1].advance_whole(motion, ahead)
                strides += strides[-1:] * len(starts)
                ticks += range(tick, tick + len(starts) * TICKS, TICKS)
                motions += starts
                tick += len(starts) * TICKS
                calm = calm + len(starts) if len(starts) == len(ahead) else 0
            if tick >= end:
                continue
            calm += 1
            motion[size:] = coefficients[at]
            if damping:
                motion[propeller] -= damping * to_speed.dot(motion[: len(to_speed)])
            while tick < end:
                if (stride := known.get(pieces)) is None:
                    stride = known[pieces] = self._stride(speed, pieces)
                strides.append(stride)
                ticks.append(tick)
                motions.append(motion)
                taken, motion, is_past_corner = stride.advance(motion, end - tick)
                tick += taken
                if is_past_corner:
                    before, pieces = pieces, self._pieces_of(motion)
                    on_corner(before, pieces)
                    calm = 0
        return Stretches(strides, np.array([*ticks, tick]), np.array(motions), motion[:size])

    def _tolerances(self, times: Reals, signals: Reals) -> Reals:
        """Return each signal's tolerance, once these samples have widened its range so far."""
        springs = self._equations.spring_count
        vibratory = self._torques.without_means(times, signals[:, :springs])
        self._highest = np.maximum(self._highest, vibratory.max(axis=0))
        self._lowest = np.minimum(self._lowest, vibratory.min(axis=0))
        least = LEAST_AMPLITUDE * self._torques.scale
        tolerances = TOLERANCE * np.maximum((self._highest - self._lowest) / 2, least)
        return np.r_[tolerances, np.full(signals.shape[1] - springs, np.inf)]

    def sample(self, stretches: Stretches) -> tuple[Reals, Reals]:
        """Return times that miss no peak of these stretches, and the signals as time × signal."""
        motions, starts, lengths = stretches.motions, stretches.ticks[:-1], np.diff(stretches.ticks)
        numbers = {stride: at for at, stride in enumerate(dict.fromkeys(stretches.strides))}
        number_of = np.array([numbers[stride] for stride in stretches.strides])
        groups = {stride: np.flatnonzero(number_of == at) for stride, at in numbers.items()}
        last = stretches.strides[-1].signals(
            np.pad(stretches.last_state, (0, motions.shape[1] - self._equations.size))
        )
        at_starts = np.empty((len(motions), len(last)))
        for stride, rows in groups.items():
            at_starts[rows] = stride.signals(motions[rows])
        tolerances = self._tolerances(starts * self.tick, at_starts)
        bits = np.empty(len(motions), int)
        for stride, rows in groups.items():
            bits[rows] = stride.spacing_bits(motions[rows], lengths[rows], tolerances)

        # Stretches are sampled together in powers of two, and the surplus is then left out.
        counts = ((lengths - 1) >> bits) + 1
        doublings = np.ceil(np.log2(counts)).astype(int)
        kinds = (number_of * 32 + bits) * 32 + doublings
        blocks, offsets, filled = [], np.empty(len(motions), int), 0
        for kind in np.unique(kinds):
            rows = np.flatnonzero(kinds == kind)
            at = rows[0]
            block = stretches.strides[at].samples(motions[rows], int(bits[at]), int(doublings[at]))
            offsets[rows] = filled + block.shape[1] * np.arange(len(rows))
            blocks.append(block.reshape(-1, len(last)))
            filled += len(blocks[-1])
        within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        ticks = np.repeat(starts, counts) + (within << np.repeat(bits, counts))
        order = np.r_[np.repeat(offsets, counts) + within, filled]
        signals = np.vstack([*blocks, last]).take(order, axis=0)
        return np.r_[ticks, stretches.ticks[-1]] * self.tick, signals
