"""The propeller behind a hull (Aertssen, part I)."""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import RPM, TURN, Complexes, Reals, denoise
from crankcalc.numerics.periodic import sine_phasors
from crankcalc.numerics.spline import spline

DOREY_FACTOR = 28.6
_SAMPLES = 2**12


def dorey_damping(mean_torque: Reals, speed: Reals, factor: float) -> Reals:
    """factor × mean torque / rpm, in N·m·s/rad."""
    damping: Reals = factor * mean_torque / (speed / RPM)
    return damping


class OpenWater(NamedTuple):
    """K_T = T/(ρn²D⁴) and K_Q = Q/(ρn²D⁵) against the advance ratio J = v/(nD)."""

    advance: Reals
    thrust: Reals
    torque: Reals

    def at(self, advance: Reals) -> tuple[Reals, Reals]:
        thrust = spline(self.advance, self.thrust, advance)
        return thrust, spline(self.advance, self.torque, advance)

    def advance_for(self, curve: Reals, value: float) -> float:
        """The J at which a falling curve has this value; NaN outside the curve."""
        if not curve[-1] <= value <= curve[0]:
            return math.nan
        low, high = self.advance[0], self.advance[-1]
        for _ in range(9):
            trials = np.linspace(low, high, 65)
            above = min(max(int((spline(self.advance, curve, trials) > value).sum()), 1), 64)
            low, high = trials[above - 1], trials[above]
        return float(low + high) / 2


class PropulsionTest(NamedTuple):
    speed: float
    shaft_speed: float
    thrust: float
    torque: float
    resistance: float  # when towed at the same speed
    friction_correction: float
    diameter: float
    density: float


def propulsion_coefficients(
    test: PropulsionTest, curves: OpenWater, by_thrust: bool, potential_wake: float
) -> dict[str, float]:
    """η_p = η_hull · η_open · η_rotative, with T·(1 − t) = resistance − friction correction."""
    turns = test.shaft_speed / TURN
    unit_thrust = test.density * turns**2 * test.diameter**4
    thrust, torque = test.thrust / unit_thrust, test.torque / (unit_thrust * test.diameter)
    if by_thrust:
        advance = curves.advance_for(curves.thrust, thrust)
    else:
        advance = curves.advance_for(curves.torque, torque)
    open_thrust, open_torque = (float(part[0]) for part in curves.at(np.array([advance])))
    inflow = advance * turns * test.diameter
    wake = 1 - inflow / test.speed
    towing = test.resistance - test.friction_correction
    deduction = 1 - towing / test.thrust
    open_water = advance * open_thrust / (TURN * open_torque)
    loading = test.thrust / (test.density / 2 * inflow**2 * math.pi / 4 * test.diameter**2)
    ideal = 2 / (1 + math.sqrt(1 + loading))
    return {
        "advance_ratio": advance,
        "thrust_coefficient": thrust,
        "torque_coefficient": torque,
        "wake_fraction": wake,
        "thrust_deduction": deduction,
        "hull_efficiency": (1 - deduction) / (1 - wake),
        "open_water_efficiency": open_water,
        "relative_rotative_efficiency": (thrust / torque) / (open_thrust / open_torque),
        "propulsive_efficiency": towing * test.speed / (test.shaft_speed * test.torque),
        "thrust_loading": loading,
        "ideal_efficiency": ideal,
        "potential_thrust_deduction": potential_wake * ideal,
    }


class Ring(NamedTuple):
    """The wake fraction around one radius, as a share of the tip's."""

    radius: float
    angles: Reals
    wake: Reals

    def around(self) -> Reals:
        """At even angles from 0. Evenly spaced points keep their harmonics exactly."""
        count = len(self.angles)
        if not np.allclose(np.diff(self.angles), TURN / count, atol=1e-6):
            return spline(self.angles, self.wake, np.arange(_SAMPLES) * TURN / _SAMPLES, TURN)
        spectrum = np.fft.rfft(self.wake, norm="forward")
        if count % 2 == 0:
            spectrum[-1] /= 2  # the highest wave has no twin, but gets one among more samples
        spectrum *= np.exp(-1j * np.arange(len(spectrum)) * self.angles[0])
        return np.fft.irfft(spectrum, _SAMPLES, norm="forward")


def ring_weights(rings: list[Ring], hub: float) -> Reals:
    """Each ring's share in ∫w·r dr / ∫r dr, with w straight between rings and level beyond."""
    radii = np.array([ring.radius for ring in rings])
    edges = np.unique(np.clip(np.r_[hub, radii, 1.0], hub, 1.0))
    points = np.r_[edges[:-1], (edges[:-1] + edges[1:]) / 2, edges[1:]]
    simpson = np.outer([1, 4, 1], np.diff(edges)).ravel() * points
    return (
        np.array([np.interp(points, radii, unit) @ simpson for unit in np.eye(len(radii))])
        / simpson.sum()
    )


def blade_wake(rings: list[Ring], weights: Reals) -> Reals:
    """The volume-mean wake along a blade, at even angles."""
    wake: Reals = weights @ np.array([ring.around() for ring in rings])
    return wake


def blade_harmonics(
    wake: Reals, curves: OpenWater, ship_advance: float, blades: int, count: int
) -> tuple[Complexes, Complexes]:
    """K_T and K_Q of the whole propeller as F[0] + Σ |F_k| sin(kφ + arg F_k), with φ the angle of
    one blade. Quasi-steady: each blade acts as in open water at the inflow that it has now.
    """
    spectra = sine_phasors(np.array(curves.at(ship_advance * (1 - wake))), count)
    spacing = np.exp(1j * np.outer(np.arange(count + 1), np.arange(blades)) * TURN / blades)
    thrust, torque = (
        denoise(spectrum * spacing.mean(axis=1), abs(spectrum[0])) for spectrum in spectra
    )
    return thrust, torque
