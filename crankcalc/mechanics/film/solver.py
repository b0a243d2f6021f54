"""Each journal's orbit is run until it repeats, at the temperature that its own heat gives.

All bearings are solved together, each as one lane of the arrays (see `orbit`). After every cycle, a
heat balance gives each film a new temperature and viscosity.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crankcalc.mechanics.film.mobility import THINNEST, MobilityMaps
from crankcalc.mechanics.film.oil import HEAT_CAPACITY, Oil
from crankcalc.mechanics.film.orbit import JournalForcing, Orbit, integrate_cycle
from crankcalc.numerics.arrays import Complexes, Integers, Reals

# A film's state: its orbit repeats, it gets thinner than the maps go, or its orbit never repeats.
SOUND, COLLAPSES, UNSETTLED = "sound", "collapses", "does not settle"
_MOST_CYCLES = 40
# A step's error over the film, by the number of the cycle from which it holds.
_STEP_TOLERANCES = {0: 5e-3, 1: 5e-4, 12: 5e-5, 24: 1e-5}
# An orbit repeats when its film and its viscosity change by less than this share.
_REPEAT_TOLERANCE = 2e-3
_HOTTEST_RISE = 400.0  # K above the supply, where the search for the temperature ends
_SAMPLES_AT_ONCE = 12_000  # so that the arrays stay in the processor's cache


class Shell(NamedTuple):
    """A shell gives the dimensions of a plain bearing, in m."""

    diameter: float
    width: float
    clearance: float  # radial
    groove: float  # the width of a full central groove, which leaves two lands; 0 for none

    @property
    def lands(self) -> int:
        """Return the number of lands that carry the load."""
        return 2 if self.groove else 1

    @property
    def land(self) -> float:
        """Return the width of one land."""
        return (self.width - self.groove) / self.lands


class FilmProblem(NamedTuple):
    """A film problem is one bearing in one load case, at even samples of a cycle."""

    shell: Shell
    speed: float  # rad/s, of the crankshaft
    load: Complexes  # N, of the journal on the shell, on the shell's axes
    turning: Reals  # the journal's angular velocity in its shell, over the crankshaft's


class SolvedFilms(NamedTuple):
    """The solved films are held by problem, or as problem × sample of the last cycle.

    The figures mean something only where the state is `SOUND`.
    """

    state: NDArray[Any]
    offset: Complexes  # m by sample, of the journal's centre on the shell's axes
    film: Reals  # m by sample, the least thickness around the bearing
    pressure: Reals  # Pa by sample, the peak in the film
    friction: Reals  # W, the mean
    flow: Reals  # m³/s, the mean
    temperature: Reals  # K
    viscosity: Reals  # Pa·s


class _FilmLanes:
    """The lanes hold each bearing's dimensions and loads, and its oil's present temperature."""

    def __init__(self, problems: Sequence[FilmProblem], oil: Oil, cycle: float) -> None:
        self.oil = oil
        self.cycle = cycle
        self.loads = np.array([problem.load for problem in problems])
        self.turning = np.array([problem.turning for problem in problems])
        self.speed = np.array([problem.speed for problem in problems])
        sizes = [(s.diameter / 2, s.clearance, s.land, s.lands) for s, *_ in problems]
        self.radius, self.clearance, self.land, self.lands = np.array(sizes).T
        self.area = 2 * self.radius * self.land * self.lands
        self.maps = MobilityMaps(self.land / (2 * self.radius))
        self.temperature = np.full(len(problems), oil.supply_temperature + 15)
        self.viscosity = oil.viscosity(self.temperature)

    def forcing(self, lanes: Integers) -> JournalForcing:
        """Return these lanes' loads in the maps' unit, at the oil's present viscosity."""
        unit = self.viscosity * self.speed * self.area * (self.radius / self.clearance) ** 2
        load = self.loads[lanes] / unit[lanes, None]
        return JournalForcing(
            load, self.turning[lanes] / 2, self.maps.map_starts[lanes], self.cycle
        )

    def performance(
        self, lanes: Integers, orbit: Orbit, stride: int
    ) -> tuple[Complexes, Reals, Reals, Reals]:
        """Return the offsets and peak pressures by sample, and the mean friction and flow.

        `orbit` holds just these lanes, and every `stride`-th sample of it is used.
        """
        count = max(1, _SAMPLES_AT_ONCE * stride // self.loads.shape[1])
        blocks = (slice(first, first + count) for first in range(0, len(lanes), count))
        by_block = [
            self._block_performance(lanes[block], orbit.sampled(block, stride), stride)
            for block in blocks
        ]
        offset, pressure, friction, flow = map(np.concatenate, zip(*by_block, strict=True))
        return offset, pressure, friction, flow

    def _block_performance(
        self, lanes: Integers, offset: Complexes, stride: int
    ) -> tuple[Complexes, Reals, Reals, Reals]:
        """Return the same as `performance` for one block of lanes, from their sampled offsets."""
        forcing = self.forcing(lanes)
        load = self.loads[lanes, ::stride]
        radius, clearance, land, lands, speed, viscosity, area = (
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
        map_starts = forcing.map_starts[:, None]
        eccentricity_squared = np.minimum(np.abs(offset), 1 - THINNEST) ** 2
        mobility, peak_ratio, flow_ratio = self.maps.film(map_starts, offset, load)
        # Only the velocity's size and its part along the load count.
        velocity = np.exp(mobility.real) * np.abs(forcing.load[:, ::stride]) * speed * clearance
        force = np.abs(load)
        # Friction is the work of the squeeze and the shear of a film that is full all round, which
        # overstates the cavitated part.
        sliding = self.turning[lanes, ::stride] * speed * radius
        shearing_gap = clearance * np.sqrt(1 - eccentricity_squared)
        shear = math.pi * viscosity * sliding**2 * area / shearing_gap
        friction = shear + force * velocity * np.cos(mobility.imag)
        squeezed = flow_ratio * radius * land * velocity
        fed = self.oil.supply_pressure * clearance**3 * (1 + 1.5 * eccentricity_squared) / viscosity
        # A groove feeds both lands, and takes back what they squeeze inward. A hole is taken as a
        # quarter of the width across, in Martin's formula.
        grooved = np.maximum(
            (fed * math.pi * radius / (3 * land)).mean(axis=1), squeezed.mean(axis=1)
        )
        plain = (squeezed + 0.675 * 0.65**1.75 * fed).mean(axis=1)
        flow = np.where(lands[:, 0] == 2, grooved, plain)
        return offset, peak_ratio * force / area, friction.mean(axis=1), flow

    def balance_heat(self, lanes: Integers, friction: Reals, flow: Reals) -> Reals:
        """Set these lanes' temperatures by a heat balance, and return the viscosity's change.

        The oil takes all of the friction's heat, and the film is as hot as the oil that leaves it.
        The change is a share of the old viscosity.
        """
        oil = self.oil
        viscosity = self.viscosity[lanes]
        rise = friction / (oil.density * HEAT_CAPACITY * np.maximum(flow, 1e-30))
        if oil.fixed > 0:
            self.temperature[lanes] = oil.supply_temperature + rise
            return np.zeros(len(lanes))
        # The rise is nearly proportional to the viscosity. Bisecting for the rise that agrees with
        # its own viscosity therefore foresees most of the next cycle's change.
        low = np.zeros(len(lanes))
        high = np.full(len(lanes), _HOTTEST_RISE)
        for _ in range(20):
            middle = (low + high) / 2
            is_low = rise * oil.viscosity(oil.supply_temperature + middle) / viscosity > middle
            low, high = np.where(is_low, middle, low), np.where(is_low, high, middle)
        self.temperature[lanes] = oil.supply_temperature + middle
        self.viscosity[lanes] = oil.viscosity(self.temperature[lanes])
        return np.abs(self.viscosity[lanes] / viscosity - 1)


def _extrapolated(end: Complexes, drift: Complexes, ratio: Complexes) -> Complexes:
    """Return the offset at which an orbit's drift would end, by Aitken's extrapolation.

    The drift is the offset's change in one cycle, and changes by `ratio` from one cycle to the
    next. The jump is held to half of the film, and none is made if the drift grows.
    """
    jump = drift * ratio / np.where(ratio == 1, 1e-9, 1 - ratio)
    room = 0.5 * (1 - np.abs(end))
    return end + jump * np.minimum(1, room / (np.abs(jump) + 1e-300)) * (np.abs(ratio) < 1.02)


def solve_films(problems: Sequence[FilmProblem], oil: Oil, cycle: float) -> SolvedFilms:
    """Return each bearing's film over a cycle, once its orbit and its temperature repeat.

    All problems must have the same number of samples, over `cycle` radians of crank angle. Each
    journal starts at its shell's centre. A first, rough cycle only finds a start for the next, so
    no state is given on it. Every fourth cycle, a slow drift is extrapolated to its end.

    The steps are chosen anew in each cycle, and their errors can add up to more than the change
    that a repeating orbit is allowed. An orbit may then hop for ever between two sets of steps. So
    one that is slow to repeat gets finer steps, but must pass the same test.
    """
    bearings = _FilmLanes(problems, oil, cycle)
    count, samples = (len(problems), len(problems[0].load))
    state = np.full(count, UNSETTLED, object)
    offsets, pressure = np.zeros((count, samples), complex), np.zeros((count, samples))
    friction, flow = np.zeros((2, count))
    lanes = np.arange(count)
    start = np.full(count, 1e-6 + 0j)
    last_drift = np.zeros(count, complex)  # 0 at the start and after an extrapolation
    for number in range(_MOST_CYCLES):
        tolerance = min(error for first, error in _STEP_TOLERANCES.items() if first <= number)
        orbit = integrate_cycle(bearings.maps, bearings.forcing(lanes), start, tolerance)
        performance = bearings.performance(lanes, orbit, 1 if number else 4)
        if number:
            offsets[lanes], pressure[lanes], friction[lanes], flow[lanes] = performance
        change = bearings.balance_heat(lanes, *performance[2:])
        end = orbit.end
        drift, film = end - start, 1 - np.abs(end)
        ratio = np.divide(drift, last_drift, out=np.ones_like(drift), where=last_drift != 0)
        # A small drift that dies away slowly may still add up, as a geometric series.
        to_come = np.abs(drift) / np.maximum(np.abs(1 - ratio), 0.01)
        repeats = np.maximum(np.abs(drift), to_come) < _REPEAT_TOLERANCE * film
        repeats &= change < _REPEAT_TOLERANCE
        failed = ~orbit.finished
        if number:
            state[lanes[repeats]], state[lanes[failed]] = SOUND, COLLAPSES
        unfinished = ~(repeats | failed) if number else np.ones(count, bool)
        if number and number % 4 == 0:
            end = _extrapolated(end, drift, ratio)
            drift = 0 * drift
        lanes = lanes[unfinished]
        start = np.where(failed, 0.9 * end, end)[unfinished]
        last_drift = drift[unfinished]
        if not len(lanes):
            break
    clearance = bearings.clearance[:, None]
    film = clearance * (1 - np.abs(offsets))
    return SolvedFilms(
        state,
        clearance * offsets,
        film,
        pressure,
        friction,
        flow,
        bearings.temperature,
        bearings.viscosity,
    )
