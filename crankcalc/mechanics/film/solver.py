"""Orbits run until they repeat, each at the temperature that its own heat gives."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crankcalc.mechanics.film.mobility import THINNEST, Maps
from crankcalc.mechanics.film.oil import HEAT_CAPACITY, Oil
from crankcalc.mechanics.film.orbit import Drive, Orbit, one_cycle
from crankcalc.numerics.arrays import Complexes, Integers, Reals

SOUND, COLLAPSES, UNSETTLED = "sound", "collapses", "does not settle"
_MOST_CYCLES = 40
_ROUGH, _FINE = 5e-3, 5e-4  # a step's error, as a share of the film
_REPEATS = 2e-3  # of the film, and of the viscosity
_HOTTEST_RISE = 400.0  # K
_SAMPLES_AT_ONCE = 12_000  # stay in the processor's cache


class Shell(NamedTuple):
    """A plain bearing. A full central `groove` parts it into two lands."""

    diameter: float
    width: float
    clearance: float  # radial
    groove: float

    @property
    def lands(self) -> int:
        return 2 if self.groove else 1

    @property
    def land(self) -> float:
        return (self.width - self.groove) / self.lands


class Case(NamedTuple):
    """One bearing at one speed, at even samples of a cycle."""

    shell: Shell
    speed: float  # of the crankshaft
    load: Complexes  # on the shell's axes
    turning: Reals  # the journal's in its shell, for a radian of the crankshaft


class Films(NamedTuple):
    """By case, or case × sample. Only a sound case's figures mean anything."""

    state: NDArray[Any]
    offset: Complexes  # in metres, on the shell's axes
    film: Reals
    pressure: Reals
    friction: Reals
    flow: Reals
    temperature: Reals
    viscosity: Reals


class _Solver:
    def __init__(self, cases: Sequence[Case], oil: Oil, cycle: float) -> None:
        self.oil = oil
        self.cycle = cycle
        self.loads = np.array([c.load for c in cases])
        self.turning = np.array([c.turning for c in cases])
        self.speed = np.array([case.speed for case in cases])
        sizes = [(s.diameter / 2, s.clearance, s.land, s.lands) for s, *_ in cases]
        self.radius, self.clearance, self.land, self.lands = np.array(sizes).T
        self.area = 2 * self.radius * self.land * self.lands
        self.maps = Maps(self.land / (2 * self.radius))
        self.temperature = np.full(len(cases), oil.supply_temperature + 15)
        self.viscosity = oil.viscosity(self.temperature)

    def drive(self, lanes: Integers) -> Drive:
        unit = self.viscosity * self.speed * self.area * (self.radius / self.clearance) ** 2
        load = self.loads[lanes] / unit[lanes, None]
        return Drive(load, self.turning[lanes] / 2, self.maps.which[lanes], self.cycle)

    def figures(
        self, lanes: Integers, orbit: Orbit, stride: int
    ) -> tuple[Complexes, Reals, Reals, Reals]:
        """The offset, the peak pressure, and the mean friction and flow."""
        count = max(1, _SAMPLES_AT_ONCE * stride // self.loads.shape[1])
        blocks = (slice(first, first + count) for first in range(0, len(lanes), count))
        found = [self._figures(lanes[some], orbit.sampled(some, stride), stride) for some in blocks]
        offset, pressure, friction, flow = map(np.concatenate, zip(*found, strict=True))
        return offset, pressure, friction, flow

    def _figures(
        self, lanes: Integers, offset: Complexes, stride: int
    ) -> tuple[Complexes, Reals, Reals, Reals]:
        drive = self.drive(lanes)
        load = self.loads[lanes, ::stride]
        radius, gap, land, lands, speed, viscosity, area = (
            by_lane[lanes, None]
            for by_lane in (
                self.radius,
                self.clearance,
                self.land,
                self.lands,
                self.speed,
                self.viscosity,
                self.area,
            )
        )
        which = drive.which[:, None]
        squared = np.minimum(np.abs(offset), 1 - THINNEST) ** 2
        mobility, peak, leak = self.maps.film(which, offset, load)
        # Only the velocity's size and its part along the load count.
        velocity = np.exp(mobility.real) * np.abs(drive.load[:, ::stride]) * speed * gap
        force = np.abs(load)
        # Shear all round, which overstates the cavitated part, and the work of the squeeze.
        sliding = self.turning[lanes, ::stride] * speed * radius
        shear = math.pi * viscosity * sliding**2 * area / (gap * np.sqrt(1 - squared))
        friction = shear + force * velocity * np.cos(mobility.imag)
        squeezed = leak * radius * land * velocity
        fed = self.oil.supply_pressure * gap**3 * (1 + 1.5 * squared) / viscosity
        # A groove feeds both lands, and takes back what they squeeze inward. A hole is taken as a
        # quarter of the width across, in Martin's formula.
        grooved = np.maximum(
            (fed * math.pi * radius / (3 * land)).mean(axis=1), squeezed.mean(axis=1)
        )
        plain = (squeezed + 0.675 * 0.65**1.75 * fed).mean(axis=1)
        flow = np.where(lands[:, 0] == 2, grooved, plain)
        return offset, peak * force / area, friction.mean(axis=1), flow

    def warm(self, lanes: Integers, friction: Reals, flow: Reals) -> Reals:
        """The oil takes all of the heat. Returns by what share the viscosity changed."""
        oil = self.oil
        viscosity = self.viscosity[lanes]
        rise = friction / (oil.density * HEAT_CAPACITY * np.maximum(flow, 1e-30))
        if oil.fixed > 0:
            self.temperature[lanes] = oil.supply_temperature + rise
            return np.zeros(len(lanes))
        # The rise goes nearly with the viscosity, which foresees most of the next cycle's change.
        low = np.zeros(len(lanes))
        high = np.full(len(lanes), _HOTTEST_RISE)
        for _ in range(20):
            middle = (low + high) / 2
            is_low = rise * oil.viscosity(oil.supply_temperature + middle) / viscosity > middle
            low, high = np.where(is_low, middle, low), np.where(is_low, high, middle)
        self.temperature[lanes] = oil.supply_temperature + middle
        self.viscosity[lanes] = oil.viscosity(self.temperature[lanes])
        return np.abs(self.viscosity[lanes] / viscosity - 1)


def _ahead(end: Complexes, drift: Complexes, ratio: Complexes) -> Complexes:
    """Where a drift that changes by this ratio each cycle would end, or part of the way there."""
    jump = drift * ratio / np.where(ratio == 1, 1e-9, 1 - ratio)
    room = 0.5 * (1 - np.abs(end))
    return end + jump * np.minimum(1, room / (np.abs(jump) + 1e-300)) * (np.abs(ratio) < 1.02)


def solve_films(cases: Sequence[Case], oil: Oil, cycle: float) -> Films:
    solver = _Solver(cases, oil, cycle)
    count, samples = (len(cases), len(cases[0].load))
    state = np.full(count, UNSETTLED, object)
    offsets, pressure = np.zeros((count, samples), complex), np.zeros((count, samples))
    friction, flow = np.zeros((2, count))
    lanes = np.arange(count)
    start = np.full(count, 1e-6 + 0j)
    last_drift = np.zeros(count, complex)  # 0 where the last cycle tells nothing
    for number in range(_MOST_CYCLES):
        orbit = one_cycle(solver.maps, solver.drive(lanes), start, _FINE if number else _ROUGH)
        found = solver.figures(lanes, orbit, 1 if number else 4)
        if number:
            offsets[lanes], pressure[lanes], friction[lanes], flow[lanes] = found
        change = solver.warm(lanes, *found[2:])
        end = orbit.end
        drift, film = end - start, 1 - np.abs(end)
        ratio = np.divide(drift, last_drift, out=np.ones_like(drift), where=last_drift != 0)
        to_come = np.abs(drift) / np.maximum(np.abs(1 - ratio), 0.01)
        repeats = (np.maximum(np.abs(drift), to_come) < _REPEATS * film) & (change < _REPEATS)
        failed = ~orbit.finished
        if number:
            state[lanes[repeats]], state[lanes[failed]] = SOUND, COLLAPSES
        going = ~(repeats | failed) if number else np.ones(count, bool)
        if number and number % 4 == 0:
            end = _ahead(end, drift, ratio)
            drift = 0 * drift
        lanes = lanes[going]
        start = np.where(failed, 0.9 * end, end)[going]
        last_drift = drift[going]
        if not len(lanes):
            break
    gap = solver.clearance[:, None]
    film = gap * (1 - np.abs(offsets))
    return Films(
        state, gap * offsets, film, pressure, friction, flow, solver.temperature, solver.viscosity
    )
