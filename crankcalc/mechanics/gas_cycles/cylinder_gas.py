"""Cylinder pressure over the cycle. Angles count from the cylinder's own firing TDC."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from crankcalc.mechanics.crank_train.linkage import dead_centres, piston_path, rod_motion
from crankcalc.mechanics.crank_train.model import Linkage
from crankcalc.numerics.arrays import RPM, TURN, Complexes, Reals, wrap

ATMOSPHERE = 101_325.0
# The gas torque has kinks, so its FFT converges with the square of the step: to 1e-7 here.
GAS_SAMPLES = 2**15
_NO_ANGLES = np.empty(0)


class Chamber(NamedTuple):
    """The space above one piston."""

    linkage: Linkage
    head: float  # the position of the piston pin at which the volume would be zero
    area: float
    rod_area: float = 0.0  # of a piston rod, under it

    @property
    def bore(self) -> float:
        return math.sqrt(4 * self.area / math.pi)

    @property
    def clearance(self) -> float:
        return self.head - dead_centres(self.linkage).top

    @property
    def compression_ratio(self) -> float:
        return 1 + dead_centres(self.linkage).stroke / self.clearance

    def upright(self) -> "Chamber":
        """From its own TDC, a plain rod's piston moves alike in any bank and on any pin."""
        if self.linkage.master:
            return self
        return self._replace(linkage=self.linkage._replace(axis=0.0, pin_angle=0.0))

    def position(self, after_tdc: Reals) -> Reals:
        return piston_path(self.linkage, after_tdc + dead_centres(self.linkage).top_angle).value

    def volume(self, position: Reals) -> Reals:
        return self.area * (self.head - position)

    def expansion(self, position: Reals) -> Reals:
        """The volume as a multiple of the clearance volume."""
        return (self.head - position) / self.clearance


def head_position(linkage: Linkage, compression_ratio: float) -> float:
    centres = dead_centres(linkage)
    return centres.top + centres.stroke / (compression_ratio - 1)


class Curve(Protocol):
    """Absolute pressure over one cycle."""

    def __hash__(self) -> int: ...

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals: ...

    def breaks(self) -> tuple[Reals, Reals]:
        """The angles at which the pressure jumps, and those at which only its slope does."""

    def peak(self) -> tuple[float, float]:
        """The highest pressure and its angle."""


def lahceb_intake(speed: float, compression_ratio: float) -> float:
    """Intake pressure by Lahceb §6.3 a with γ = 1.4; zero past the formula's range.

    p = 1.03 atm · [1 − N²/1.25e8 · (ε − 0.5)/(ε − 1)]^3.5, with N in rpm.
    """
    loss = (speed / RPM) ** 2 / 1.25e8 * (compression_ratio - 0.5) / (compression_ratio - 1)
    return 1.03 * ATMOSPHERE * math.pow(max(1 - loss, 0.0), 3.5)


@dataclass(frozen=True)
class QuasiReal:
    """Lahceb §6: polytropic compression, a rise at constant volume, then expansion at constant
    pressure, at constant temperature and along a polytrope. Valves act at the dead centres.
    """

    chamber: Chamber
    intake: float
    exhaust: float
    compression_exponent: float
    expansion_exponent: float
    pressure_ratio: float
    isobaric_ratio: float
    isothermal_ratio: float
    cycle: float

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        volume = self.chamber.expansion(position)
        down = dead_centres(self.chamber.linkage).down_angle - 1e-10
        pressure = np.where(after_tdc < TURN - 1e-10, self.exhaust, self.intake)
        rising = after_tdc >= self.cycle - TURN + down
        squeeze = self.chamber.compression_ratio / volume[rising]
        pressure[rising] = self.intake * squeeze**self.compression_exponent
        working = after_tdc < down
        grown = np.maximum(volume[working] / self.isobaric_ratio, 1.0)
        cooled = np.maximum(grown / self.isothermal_ratio, 1.0) ** (self.expansion_exponent - 1)
        pressure[working] = self.peak()[0] / (grown * cooled)
        return pressure

    def breaks(self) -> tuple[Reals, Reals]:
        down = dead_centres(self.chamber.linkage).down_angle
        volumes = self.isobaric_ratio, self.isobaric_ratio * self.isothermal_ratio
        jumps = np.array([0, down, TURN, TURN + down])
        return jumps, _angles_at_expansion(self.chamber, volumes)

    def peak(self) -> tuple[float, float]:
        squeeze = math.pow(self.chamber.compression_ratio, self.compression_exponent)
        return self.intake * squeeze * self.pressure_ratio, 0.0


@lru_cache(maxsize=256)
def _angles_at_expansion(chamber: Chamber, volumes: tuple[float, ...]) -> Reals:
    """When the falling piston passes these multiples of the clearance volume."""
    centres = dead_centres(chamber.linkage)
    targets = np.array([v for v in volumes if 1.0001 < v < 0.9999 * chamber.compression_ratio])
    survey = np.linspace(0, centres.down_angle, 181)
    fall = np.sqrt(np.abs(chamber.expansion(chamber.position(survey)) - 1))
    angles: Reals = np.interp(np.sqrt(targets - 1), fall, survey)
    for _ in range(2):
        path = piston_path(chamber.linkage, angles + centres.top_angle)
        angles = angles - (path.value - chamber.head + targets * chamber.clearance) / path.rate
    return angles


@dataclass(frozen=True, eq=False)
class Tabulated:
    """Samples joined by straight lines. `angles` rise from 0 to below `cycle`."""

    angles: Reals
    pressures: Reals
    cycle: float
    smooth: bool = False  # so finely sampled from a smooth law that its kinks do not count

    @cached_property
    def _closed(self) -> tuple[Reals, Reals]:
        angles = np.r_[self.angles[-1] - self.cycle, self.angles, self.angles[0] + self.cycle]
        return angles, np.r_[self.pressures[-1], self.pressures, self.pressures[0]]

    def at(self, after_tdc: Reals) -> Reals:
        return np.interp(after_tdc, *self._closed)

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        return self.at(after_tdc)

    def breaks(self) -> tuple[Reals, Reals]:
        # The highest sample counts as a jump, because kinks are thinned when there are many.
        return np.array([self.peak()[1]]), _NO_ANGLES if self.smooth else self.angles

    def peak(self) -> tuple[float, float]:
        highest = self.pressures.argmax()
        return float(self.pressures[highest]), float(self.angles[highest])


def blend(first: Tabulated, second: Tabulated, share: float) -> Tabulated:
    """The curve that lies `share` of the way from the first to the second."""
    # Not `union1d`, which loads the masked arrays and so adds a tenth to a short run.
    every = np.sort(np.r_[first.angles, second.angles])
    angles = every[np.diff(every, prepend=-1.0) > 0]
    return Tabulated(
        angles, (1 - share) * first.at(angles) + share * second.at(angles), first.cycle
    )


class Blend(NamedTuple):
    """A share of the way from one curve to another, of any kinds."""

    start: Curve
    end: Curve
    share: float
    chamber: Chamber
    cycle: float

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        start = self.start.pressure(after_tdc, position)
        return start + self.share * (self.end.pressure(after_tdc, position) - start)

    def breaks(self) -> tuple[Reals, Reals]:
        return self.end.breaks()

    def peak(self) -> tuple[float, float]:
        angles = gas_angles(self.cycle)
        pressures = self.pressure(angles, piston_at_gas_angles(self.chamber.linkage, self.cycle)[0])
        return float(pressures.max()), float(angles[pressures.argmax()])


class Gas(NamedTuple):
    """The gas in one cylinder: its curve, and the crank angle at which it fires."""

    chamber: Chamber
    curve: Curve
    firing: float
    cycle: float
    crankcase: float = ATMOSPHERE

    def pressure(self, angles: Reals, position: Reals) -> Reals:
        return self.curve.pressure(wrap(angles - self.firing, self.cycle), position)

    def force(self, angles: Reals, position: Reals) -> Reals:
        """The net push on the piston toward the crankshaft."""
        return self.chamber.area * (self.pressure(angles, position) - self.crankcase)


def gas_angles(cycle: float) -> Reals:
    return np.linspace(0, cycle, GAS_SAMPLES, endpoint=False)


@lru_cache(maxsize=2)
def _directions(turns: int) -> Complexes:
    return np.exp(1j * np.linspace(0, TURN, GAS_SAMPLES // turns, endpoint=False))


@lru_cache(maxsize=4)
def piston_at_gas_angles(linkage: Linkage, cycle: float) -> tuple[Reals, Reals]:
    """Its position and rate. Every turn is alike, so one is solved."""
    turns = round(cycle / TURN)
    top = dead_centres(linkage).top_angle
    path = rod_motion(linkage, _directions(turns) * np.exp(1j * top)).piston
    return np.tile(path.value, turns), np.tile(path.rate, turns)


def torque_per_area(linkage: Linkage, curve: Curve, cycle: float, crankcase: float = 0) -> Reals:
    """One cylinder's gas torque for each m² of piston, −(p − p₀)·x′, at `gas_angles`."""
    position, rate = piston_at_gas_angles(linkage, cycle)
    return (crankcase - curve.pressure(gas_angles(cycle), position)) * rate


@lru_cache(maxsize=256)
def mean_pressure(linkage: Linkage, curve: Curve, cycle: float) -> float:
    """Net indicated mean effective pressure: ∮p dV over the swept volume."""
    work = torque_per_area(linkage, curve, cycle).mean() * cycle
    return float(work) / dead_centres(linkage).stroke
