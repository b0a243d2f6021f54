"""A cylinder's gas is a pressure curve over the working cycle, in a chamber above a piston.

Pressures are absolute and in Pa. `after_tdc` is the crank angle from the cylinder's own firing TDC,
in radians from 0 to the cycle's length. `position` is that of the piston pin along the bore, in m
from the crankshaft.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from crankcalc.mechanics.crank_train.linkage import dead_centres, piston_path, rod_motion
from crankcalc.mechanics.crank_train.model import Linkage
from crankcalc.numerics.arrays import REVOLUTION, RPM, Complexes, Reals, wrap

ATMOSPHERE = 101_325.0  # Pa
# Samples in a cycle. The gas torque has kinks, so its FFT converges with the square of the step: to
# 1e-7 here.
GAS_SAMPLES = 2**15
_NO_ANGLES = np.empty(0)


class Chamber(NamedTuple):
    """A chamber is the space above one piston. A size that the file does not give is NaN."""

    linkage: Linkage
    head: float  # m, the position of the piston pin at which the volume would be zero
    area: float  # m², of the piston
    rod_area: float = 0.0  # m², of a piston rod under it

    @property
    def bore(self) -> float:
        """Return the cylinder's diameter, in m."""
        return math.sqrt(4 * self.area / math.pi)

    @property
    def clearance(self) -> float:
        """Return the clearance volume over the piston's area, which is a height in m."""
        return self.head - dead_centres(self.linkage).top

    @property
    def compression_ratio(self) -> float:
        """Return the volume at the true BDC over that at the true TDC."""
        return 1 + dead_centres(self.linkage).stroke / self.clearance

    @property
    def swept_volume(self) -> float:
        """Return the piston's area times its true stroke, in m³."""
        return self.area * dead_centres(self.linkage).stroke

    def upright(self) -> "Chamber":
        """Return the chamber without its bank angle and pin angle, so that like ones are equal.

        From its own TDC, a plain rod's piston moves alike in any bank and on any pin. A link rod's
        does not, so its chamber is returned as it is.
        """
        if self.linkage.master:
            return self
        return self._replace(linkage=self.linkage._replace(axis=0.0, pin_angle=0.0))

    def position(self, after_tdc: Reals) -> Reals:
        """Return the piston pin's position at these crank angles after TDC."""
        return piston_path(self.linkage, after_tdc + dead_centres(self.linkage).top_angle).value

    def volume(self, position: Reals) -> Reals:
        """Return the volume above the piston at these positions, in m³."""
        return self.area * (self.head - position)

    def expansion(self, position: Reals) -> Reals:
        """Return the volume at these positions as a multiple of the clearance volume."""
        return (self.head - position) / self.clearance


def head_position(linkage: Linkage, compression_ratio: float) -> float:
    """Return the `Chamber.head` that gives this linkage this compression ratio."""
    centres = dead_centres(linkage)
    return centres.top + centres.stroke / (compression_ratio - 1)


class PressureCurve(Protocol):
    """A pressure curve gives the absolute pressure on a piston over one cycle.

    Curves are hashable, so that what is worked out from one can be cached.
    """

    def __hash__(self) -> int: ...

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        """Return the pressure at these angles, at which the piston has these positions."""

    def breaks(self) -> tuple[Reals, Reals]:
        """Return the angles at which the pressure jumps, and those at which only its slope does."""

    def peak(self) -> tuple[float, float]:
        """Return the highest pressure, and its angle after TDC."""


def lahceb_intake(speed: float, compression_ratio: float) -> float:
    """Return the intake pressure at a speed in rad/s, by Lahceb §6.3 a with γ = 1.4.

    With N in rpm and the compression ratio ε it is as follows, or 0 past the formula's range:

        p = 1.03 atm · [1 − N²/1.25e8 · (ε − 0.5)/(ε − 1)]^3.5
    """
    loss = (speed / RPM) ** 2 / 1.25e8 * (compression_ratio - 0.5) / (compression_ratio - 1)
    return 1.03 * ATMOSPHERE * math.pow(max(1 - loss, 0.0), 3.5)


@dataclass(frozen=True)
class QuasiRealCurve:
    """The quasi-real cycle of Lahceb §6 builds a pressure curve from ideal changes of state.

    Polytropic compression is followed by a rise at constant volume. The gas then expands at
    constant pressure, at constant temperature and along a polytrope. The valves act at the dead
    centres.
    """

    chamber: Chamber
    intake: float
    exhaust: float
    compression_exponent: float
    expansion_exponent: float
    pressure_ratio: float  # of the rise at constant volume
    isobaric_ratio: float  # by which the volume grows at constant pressure
    isothermal_ratio: float  # by which it then grows at constant temperature
    cycle: float  # rad

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        """Return the pressure on whichever stroke each angle falls."""
        volume = self.chamber.expansion(position)
        down = dead_centres(self.chamber.linkage).down_angle - 1e-10
        pressure = np.where(after_tdc < REVOLUTION - 1e-10, self.exhaust, self.intake)
        compressing = after_tdc >= self.cycle - REVOLUTION + down
        compression = self.chamber.compression_ratio / volume[compressing]
        pressure[compressing] = self.intake * compression**self.compression_exponent
        expanding = after_tdc < down
        isothermal_drop = np.maximum(volume[expanding] / self.isobaric_ratio, 1.0)
        polytropic_drop = np.maximum(isothermal_drop / self.isothermal_ratio, 1.0) ** (
            self.expansion_exponent - 1
        )
        pressure[expanding] = self.peak()[0] / (isothermal_drop * polytropic_drop)
        return pressure

    def breaks(self) -> tuple[Reals, Reals]:
        """Return the dead centres as jumps, and the changes of the expansion's law as kinks."""
        down = dead_centres(self.chamber.linkage).down_angle
        volumes = self.isobaric_ratio, self.isobaric_ratio * self.isothermal_ratio
        jumps = np.array([0, down, REVOLUTION, REVOLUTION + down])
        return jumps, _angles_at_expansion(self.chamber, volumes)

    def peak(self) -> tuple[float, float]:
        """Return the pressure after the rise at constant volume, which is at TDC."""
        compression = math.pow(self.chamber.compression_ratio, self.compression_exponent)
        return self.intake * compression * self.pressure_ratio, 0.0


@lru_cache(maxsize=256)
def _angles_at_expansion(chamber: Chamber, volumes: tuple[float, ...]) -> Reals:
    """Return the angles at which the falling piston passes these multiples of the clearance.

    A volume outside the stroke is left out. Interpolation gives a first value, and two steps of
    Newton's method refine it.
    """
    centres = dead_centres(chamber.linkage)
    targets = np.array([v for v in volumes if 1.0001 < v < 0.9999 * chamber.compression_ratio])
    survey = np.linspace(0, centres.down_angle, 181)
    # Near TDC the travel goes with the angle's square, so its root interpolates well.
    fall = np.sqrt(np.abs(chamber.expansion(chamber.position(survey)) - 1))
    angles: Reals = np.interp(np.sqrt(targets - 1), fall, survey)
    for _ in range(2):
        path = piston_path(chamber.linkage, angles + centres.top_angle)
        angles = angles - (path.value - chamber.head + targets * chamber.clearance) / path.rate
    return angles


@dataclass(frozen=True, eq=False)
class TabulatedCurve:
    """A tabulated curve joins samples of the pressure by straight lines, and repeats each cycle."""

    angles: Reals  # rad after firing TDC, rising from 0 to below `cycle`
    pressures: Reals
    cycle: float
    smooth: bool = False  # so finely sampled from a smooth law that its kinks do not count

    @cached_property
    def _closed(self) -> tuple[Reals, Reals]:
        """Return the samples with one more at each end, taken from the neighbouring cycles."""
        angles = np.r_[self.angles[-1] - self.cycle, self.angles, self.angles[0] + self.cycle]
        return angles, np.r_[self.pressures[-1], self.pressures, self.pressures[0]]

    def at(self, after_tdc: Reals) -> Reals:
        """Return the interpolated pressure at these angles, which must lie within one cycle."""
        return np.interp(after_tdc, *self._closed)

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        """Return the interpolated pressure, which does not depend on the piston's position."""
        return self.at(after_tdc)

    def breaks(self) -> tuple[Reals, Reals]:
        """Return the peak's angle as a jump, and every sample as a kink unless it is smooth."""
        # A grid thins out kinks when there are many, but keeps every jump, and so the peak.
        return np.array([self.peak()[1]]), _NO_ANGLES if self.smooth else self.angles

    def peak(self) -> tuple[float, float]:
        """Return the highest sample and its angle."""
        highest = self.pressures.argmax()
        return float(self.pressures[highest]), float(self.angles[highest])


def blend_tabulated(first: TabulatedCurve, second: TabulatedCurve, share: float) -> TabulatedCurve:
    """Return the tabulated curve that lies `share` of the way from the first to the second."""
    # Not `union1d`, which loads the masked arrays and so adds a tenth to a short run.
    every = np.sort(np.r_[first.angles, second.angles])
    angles = every[np.diff(every, prepend=-1.0) > 0]
    return TabulatedCurve(
        angles, (1 - share) * first.at(angles) + share * second.at(angles), first.cycle
    )


class BlendedCurve(NamedTuple):
    """A blended curve lies a share of the way from one curve to another, of any kinds."""

    start: PressureCurve
    end: PressureCurve
    share: float
    chamber: Chamber
    cycle: float

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        """Return the pressure interpolated between the two curves, at each angle."""
        start = self.start.pressure(after_tdc, position)
        return start + self.share * (self.end.pressure(after_tdc, position) - start)

    def breaks(self) -> tuple[Reals, Reals]:
        """Return the jumps and kinks of the curve `end`, which stand for those of both."""
        return self.end.breaks()

    def peak(self) -> tuple[float, float]:
        """Return the highest pressure at any of the `gas_angles`, and that angle."""
        angles = gas_angles(self.cycle)
        pressures = self.pressure(angles, piston_at_gas_angles(self.chamber.linkage, self.cycle)[0])
        return float(pressures.max()), float(angles[pressures.argmax()])


class CylinderGas(NamedTuple):
    """The gas in one cylinder is its pressure curve, timed by the crank angle at which it fires."""

    chamber: Chamber
    curve: PressureCurve
    firing: float  # rad, the crank angle of its firing TDC
    cycle: float  # rad
    crankcase: float = ATMOSPHERE  # Pa, the absolute pressure under the piston

    def pressure(self, angles: Reals, position: Reals) -> Reals:
        """Return the absolute pressure at these crank angles of the engine, in any cycle."""
        return self.curve.pressure(wrap(angles - self.firing, self.cycle), position)

    def force(self, angles: Reals, position: Reals) -> Reals:
        """Return the net gas force on the piston in N, positive toward the crankshaft."""
        return self.chamber.area * (self.pressure(angles, position) - self.crankcase)


def gas_angles(cycle: float) -> Reals:
    """Return the fine, even angles after TDC at which a cycle's work and harmonics are found."""
    return np.linspace(0, cycle, GAS_SAMPLES, endpoint=False)


@lru_cache(maxsize=2)
def _directions(revolutions: int) -> Complexes:
    """Return e^{iθ} at the `gas_angles` of the first revolution of a cycle of so many."""
    return np.exp(1j * np.linspace(0, REVOLUTION, GAS_SAMPLES // revolutions, endpoint=False))


@lru_cache(maxsize=4)
def piston_at_gas_angles(linkage: Linkage, cycle: float) -> tuple[Reals, Reals]:
    """Return the piston's position and its derivative by crank angle, at the `gas_angles`.

    Every revolution is alike, so only one is solved.
    """
    revolutions = round(cycle / REVOLUTION)
    top = dead_centres(linkage).top_angle
    path = rod_motion(linkage, _directions(revolutions) * np.exp(1j * top)).piston
    return np.tile(path.value, revolutions), np.tile(path.rate, revolutions)


def torque_per_area(
    linkage: Linkage, curve: PressureCurve, cycle: float, crankcase: float = 0
) -> Reals:
    """Return one cylinder's gas torque for each m² of piston, at the `gas_angles`.

    By virtual work it is −(p − p₀)·x′, with the crankcase's pressure p₀ and the piston's position
    x.
    """
    position, rate = piston_at_gas_angles(linkage, cycle)
    return (crankcase - curve.pressure(gas_angles(cycle), position)) * rate


@lru_cache(maxsize=256)
def mean_pressure(linkage: Linkage, curve: PressureCurve, cycle: float) -> float:
    """Return the net indicated mean effective pressure (IMEP): ∮p dV over the swept volume."""
    work = torque_per_area(linkage, curve, cycle).mean() * cycle
    return float(work) / dead_centres(linkage).stroke
