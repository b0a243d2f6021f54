"""A propeller behind a hull works in its wake, as Aertssen's part I describes."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import REVOLUTION, RPM, Complexes, Reals, denoise
from crankcalc.numerics.periodic import sine_phasors
from crankcalc.numerics.roots import find_root

DOREY_FACTOR = 28.6
_SAMPLES = 2**12  # in one revolution


def _curve_through(x: Reals, y: Reals) -> Callable[[Reals | float], Reals]:
    """Return a cubic spline through measured points, at rising `x`.

    Its end spans are parabolas, which run on beyond the ends more tamely than cubics would. Two
    points give a straight line, and one gives a constant.
    """
    from scipy.interpolate import make_interp_spline

    if len(x) == 1:
        return lambda at: np.full(np.shape(at), y[0])
    if len(x) == 2:
        return make_interp_spline(x, y, k=1)
    no_third_derivative = [(3, 0.0)]
    return make_interp_spline(x, y, bc_type=(no_third_derivative, no_third_derivative))


def dorey_damping(mean_torque: Reals, speed: Reals, factor: float) -> Reals:
    """Return Dorey's propeller damping, factor × mean torque / rpm, in N·m·s/rad.

    The torque in N·m and the speed in rad/s are the propeller's own.
    """
    damping: Reals = factor * mean_torque / (speed / RPM)
    return damping


class OpenWaterCurves(NamedTuple):
    """Open-water curves give a propeller's thrust and torque in an even inflow.

    They are K_T = T/(ρn²D⁴) and K_Q = Q/(ρn²D⁵), at rising advance ratios J = v/(nD).
    """

    advance: Reals
    thrust: Reals
    torque: Reals

    def at(self, advance: Reals) -> tuple[Reals, Reals]:
        """Return K_T and K_Q at these advance ratios, which may lie beyond the curves' ends."""
        thrust = _curve_through(self.advance, self.thrust)(advance)
        return thrust, _curve_through(self.advance, self.torque)(advance)

    def advance_for(self, curve: Reals, value: float) -> float:
        """Return the J at which a falling curve, K_T or K_Q, has this value; NaN if it has not."""
        if not curve[-1] <= value <= curve[0]:
            return math.nan
        spline = _curve_through(self.advance, curve)
        low, high = self.advance[[0, -1]].tolist()
        return find_root(lambda advance: value - float(spline(advance)), low, high, 1e-14)


class PropulsionTest(NamedTuple):
    """A propulsion test is one point of a self-propulsion test, in SI at the model's scale."""

    speed: float
    shaft_speed: float  # rad/s
    thrust: float
    torque: float
    towing_speeds: Reals  # rising
    towing_resistances: Reals
    friction_correction: float
    diameter: float
    density: float


def propulsion_coefficients(
    test: PropulsionTest, curves: OpenWaterCurves, by_thrust: bool, potential_wake: float
) -> dict[str, float]:
    """Return the wake fraction, the thrust deduction and the efficiencies, by column name.

    The advance ratio is that at which the open-water curve has the measured K_T if `by_thrust`, and
    else the measured K_Q. Then T·(1 − t) = resistance − friction correction, and η_p = η_hull ·
    η_open · η_rotative. What rests on the advance ratio is NaN if the curve does not reach the
    measured value.
    """
    rev_per_second = test.shaft_speed / REVOLUTION
    unit_thrust = test.density * rev_per_second**2 * test.diameter**4
    thrust, torque = test.thrust / unit_thrust, test.torque / (unit_thrust * test.diameter)
    if by_thrust:
        advance = curves.advance_for(curves.thrust, thrust)
    else:
        advance = curves.advance_for(curves.torque, torque)
    open_thrust, open_torque = (float(part[0]) for part in curves.at(np.array([advance])))
    inflow = advance * rev_per_second * test.diameter
    wake = 1 - inflow / test.speed
    resistance = float(_curve_through(test.towing_speeds, test.towing_resistances)(test.speed))
    towing = resistance - test.friction_correction
    deduction = 1 - towing / test.thrust
    open_water = advance * open_thrust / (REVOLUTION * open_torque)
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


class WakeRing(NamedTuple):
    """A wake ring holds the wake fraction around the propeller's disc at one radius."""

    radius: float  # as a share of the tip's
    angles: Reals  # rad, rising within one revolution
    wake: Reals

    def around(self) -> Reals:
        """Return the wake fraction at 4096 even angles from 0.

        Evenly spaced points are interpolated by their Fourier series, which keeps their harmonics
        exactly, and others by a periodic cubic spline.
        """
        count = len(self.angles)
        if not np.allclose(np.diff(self.angles), REVOLUTION / count, atol=1e-6):
            from scipy.interpolate import CubicSpline

            closed = np.r_[self.angles, self.angles[0] + REVOLUTION], np.r_[self.wake, self.wake[0]]
            return CubicSpline(*closed, bc_type="periodic")(
                np.arange(_SAMPLES) * REVOLUTION / _SAMPLES
            )
        spectrum = np.fft.rfft(self.wake, norm="forward")
        if count % 2 == 0:
            spectrum[-1] /= 2  # among more samples, the highest harmonic would count twice
        spectrum *= np.exp(-1j * np.arange(len(spectrum)) * self.angles[0])
        return np.fft.irfft(spectrum, _SAMPLES, norm="forward")


def ring_weights(rings: list[WakeRing], hub: float) -> Reals:
    """Return each ring's weight in the volume mean ∫w·r dr / ∫r dr, from the hub to the tip.

    The wake fraction w is linear between the rings and level beyond them. `hub` is the hub's radius
    as a share of the tip's.
    """
    radii = np.array([ring.radius for ring in rings])
    edges = np.unique(np.clip(np.r_[hub, radii, 1.0], hub, 1.0))
    points = np.r_[edges[:-1], (edges[:-1] + edges[1:]) / 2, edges[1:]]
    simpson = np.outer([1, 4, 1], np.diff(edges)).ravel() * points
    return (
        np.array([np.interp(points, radii, unit) @ simpson for unit in np.eye(len(radii))])
        / simpson.sum()
    )


def blade_wake(rings: list[WakeRing], weights: Reals) -> Reals:
    """Return the volume-mean wake fraction along a blade, at even angles of that blade."""
    wake: Reals = weights @ np.array([ring.around() for ring in rings])
    return wake


def blade_harmonics(
    wake: Reals, curves: OpenWaterCurves, ship_advance: float, blades: int, count: int
) -> tuple[Complexes, Complexes]:
    """Return the phasors of the whole propeller's K_T and K_Q, by shaft order up to `count`.

    Each is F[0] + Σ |F[k]|·sin(kφ + arg F[k]), with φ the angle of one blade. `wake` is as
    `blade_wake` gives it, and `ship_advance` is J at the ship's own speed. The method is
    quasi-steady: at each angle a blade acts as in open water at the inflow that it has there.
    """
    spectra = sine_phasors(np.array(curves.at(ship_advance * (1 - wake))), count)
    spacing = np.exp(1j * np.outer(np.arange(count + 1), np.arange(blades)) * REVOLUTION / blades)
    thrust, torque = (
        denoise(spectrum * spacing.mean(axis=1), abs(spectrum[0])) for spectrum in spectra
    )
    return thrust, torque
