"""The rod as a pinned beam-column under thrust and its own inertia (after Hahn, 1904).

With ξ from the small end (0) to the big end (1), thrust S and λ² = S·L²/EI, a load per length
that runs straight from q₀ to q₁ and a moment M₁ at the big end give the bending moment

    M(ξ) = L²·[q₀·f(1 − ξ) + q₁·f(ξ)] + M₁·[ξ + λ²·f(ξ)],    f(ξ) = (sin λξ / sin λ − ξ) / λ².

This is exact for a straight shank of even section, in tension too, where λ is imaginary.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import JointForces
from crankcalc.mechanics.crank_train.linkage import Motion
from crankcalc.mechanics.crank_train.model import Cylinder
from crankcalc.numerics.arrays import Complexes, Flags, Reals
from crankcalc.numerics.peaks import parabolic_peak

_STATIONS = np.linspace(0, 1, 33)
_NEARLY_AS_WEAK = 1.25
_MOST_PASSES = 30
_SETTLED = 1e-9  # of the load at which it yields or buckles unbent
_HARDLY = 1e-3  # of λ², below which the closed forms lose more digits than the series


class Shank(NamedTuple):
    area: float
    second_moment: float  # for bending in the plane of motion
    fibre_distance: float
    second_moment_across: float  # NaN if unknown
    youngs_modulus: float
    elastic_limit: float
    mass_per_length: float
    length: float

    @property
    def euler_load(self) -> float:
        """In the plane of motion, where both ends are pinned."""
        return math.pi**2 * self.youngs_modulus * self.second_moment / self.length**2

    @property
    def euler_load_across(self) -> float:
        """Across that plane, where the pins clamp both ends."""
        return 4 * self.euler_load * self.second_moment_across / self.second_moment


class RodInertia(NamedTuple):
    """Accelerations and inertia loads in the rod's frame: x along it toward the small end."""

    small_end: Complexes
    big_end: Complexes
    force: Complexes  # of the whole rod
    moment: Reals  # of the inertia forces about the small end

    def transverse_lever(self) -> Reals:
        """How far from the small end the transverse force acts; NaN where it is a pure couple."""
        across = self.force.imag
        acts = np.abs(across) > 1e-9 * np.abs(self.force)
        return np.where(acts, -self.moment / np.where(acts, across, 1.0), np.nan)


def rod_inertia(cylinder: Cylinder, motion: Motion, speed: float) -> RodInertia:
    rod = cylinder.rod
    length = cylinder.linkage.rod_length
    to_rod = speed**2 * motion.direction.conj()
    small_end, big_end = motion.piston.curvature * to_rod, motion.inner_end.curvature * to_rod
    force = -rod.mass * big_end - rod.moment * (small_end - big_end) / length
    swing = speed**2 * motion.swing_curvature
    moment = ((rod.cg - length).conjugate() * force).imag - rod.inertia * swing
    return RodInertia(small_end, big_end, force, moment)


def end_thrusts(
    cylinder: Cylinder, shank: Shank, motion: Motion, forces: JointForces, inertia: RodInertia
) -> tuple[Reals, Reals]:
    """The axial force at the shank's top and at its foot; compression is positive.

    The foot also drives the shank itself and the small-end eye, which is what the small end
    weighs beyond half the shank.
    """
    top = (forces.piston_pin * motion.direction.conj()).real
    half = min(shank.mass_per_length * shank.length, cylinder.rod.mass) / 2
    eye = max(cylinder.small_end_mass - half, 0.0)
    return top, top + ((eye + half) * inertia.small_end + half * inertia.big_end).real


def larger_thrust(top: Reals, foot: Reals) -> Reals:
    return np.where(np.abs(foot) > np.abs(top), foot, top)


class Bending(NamedTuple):
    """Load per length at each end, toward +y, and the moment that link rods put on the big end."""

    small_end: Reals
    big_end: Reals
    end_moment: Reals

    def at(self, angles: Flags) -> "Bending":
        return Bending(self.small_end[angles], self.big_end[angles], self.end_moment[angles])


def whipping(shank: Shank, inertia: RodInertia, end_moment: Reals | float) -> Bending:
    """The shank's own inertia, which runs straight from one end's acceleration to the other's."""
    small_end = -shank.mass_per_length * inertia.small_end.imag
    big_end = -shank.mass_per_length * inertia.big_end.imag
    return Bending(small_end, big_end, np.zeros(len(big_end)) + end_moment)


def _pushed(squared: Reals, stations: Reals) -> Reals:
    size = np.sqrt(squared)
    return (np.sin(size * stations) / np.sin(size) - stations) / squared


def _pulled(squared: Reals, stations: Reals) -> Reals:
    """sinh λξ / sinh λ is written so that it cannot overflow."""
    size = np.sqrt(-squared)
    ratio = (np.exp(size * (stations - 1)) - np.exp(-size * (stations + 1))) / -np.expm1(-2 * size)
    return (ratio - stations) / squared


def _hardly_loaded(squared: Reals, stations: Reals) -> Reals:
    return stations * (1 - stations**2) / 6 * (1 + squared * (7 - 3 * stations**2) / 60)


def _shape(squared: Reals, stations: Reals) -> Reals:
    """f(ξ) for a column of λ², at a row of stations or at a column of them."""
    is_pushed, is_pulled = squared[:, 0] >= _HARDLY, squared[:, 0] <= -_HARDLY
    forms = (_pushed, is_pushed), (_pulled, is_pulled), (_hardly_loaded, ~(is_pushed | is_pulled))
    shape = np.empty((len(squared), stations.shape[-1]))
    for form, rows in forms:
        count = np.count_nonzero(rows)
        if count == len(rows):
            return form(squared, stations)
        if count:
            shape[rows] = form(squared[rows], stations if stations.ndim == 1 else stations[rows])
    return shape


def _moments(shank: Shank, bending: Bending, thrust: Reals, stations: Reals | None) -> Reals:
    """Angle × station, with their signs; at the even stations, or at one for each angle."""
    is_stable = thrust < shank.euler_load
    squared = np.where(is_stable, math.pi**2 * thrust / shank.euler_load, 0.0)[:, None]
    small_end, big_end, end_moment = (part[:, None] for part in bending)
    places = _STATIONS if stations is None else stations
    rising = _shape(squared, places)
    falling = rising[:, ::-1] if stations is None else _shape(squared, 1 - places)
    spread = shank.length**2 * (small_end * falling + big_end * rising)
    return spread + end_moment * (places + squared * rising)


class Bent:
    """The shank under a thrust and its bending, at each of some angles."""

    def __init__(self, shank: Shank, bending: Bending, thrust: Reals) -> None:
        self.shank = shank
        self.bending = bending
        self.thrust = thrust
        self._along = _moments(shank, bending, thrust, None)

    @cached_property
    def greatest_moment(self) -> Reals:
        """Along the shank; infinite at and past the Euler load."""
        place, _ = parabolic_peak(np.abs(self._along))
        worst = place[:, None] / (len(_STATIONS) - 1)
        greatest = np.abs(_moments(self.shank, self.bending, self.thrust, worst))[:, 0]
        return np.where(self.thrust >= self.shank.euler_load, np.inf, greatest)

    @property
    def stress(self) -> Reals:
        return self.greatest_moment * self.shank.fibre_distance / self.shank.second_moment

    def fibre_stresses(self, top: Reals, foot: Reals) -> Reals:
        """Angle × place, in both outer fibres along the shank; tension is positive."""
        shank = self.shank
        bent = self._along * (shank.fibre_distance / shank.second_moment)
        axial = np.column_stack([top, foot]) @ (np.array([_STATIONS - 1, -_STATIONS]) / shank.area)
        return np.hstack([axial + bent, axial - bent])

    @property
    def perry_load(self) -> Reals:
        """The critical load by Perry's formula, whose amplification is 1/(1 − S/S_Euler), with its
        bending stress corrected to the exact one at this thrust.
        """
        shank = self.shank
        squash = shank.area * shank.elastic_limit
        euler = shank.euler_load
        unamplified = self.stress * shank.area * np.maximum(1 - self.thrust / euler, 1e-300)
        reserve = np.maximum(squash - unamplified, 0.0)
        root = np.sqrt((squash + euler) ** 2 - 4 * euler * reserve)
        return np.minimum(2 * euler * reserve / (squash + euler + root), euler * (1 - 1e-12))


def critical_load(shank: Shank, bending: Bending, guess: Reals | None = None) -> Reals:
    """The thrust that brings the worst fibre to the elastic limit, with the bending as it is."""
    scale = min(shank.area * shank.elastic_limit, shank.euler_load)
    thrust = np.zeros_like(bending.small_end) if guess is None else guess
    last_change = 0.0
    for _ in range(_MOST_PASSES):
        before, thrust = thrust, Bent(shank, bending, thrust).perry_load
        change = np.abs(thrust - before).max() / scale
        # The changes shrink by a steady ratio, which tells what the next pass would bring.
        if change**2 <= _SETTLED * max(last_change, change):
            break
        last_change = change
    return thrust


def safety_factor(shank: Shank, thrust: Reals, critical: Reals, bending: Reals) -> Reals:
    """By how much the axial force may grow before the shank yields or buckles in either plane."""
    in_tension = shank.area * np.maximum(shank.elastic_limit - bending, 0.0)
    capacity = np.where(thrust >= 0, np.fmin(critical, shank.euler_load_across), in_tension)
    factor: Reals = capacity / np.maximum(np.abs(thrust), 1e-30)
    return factor


def safeties(bent: Bent) -> Reals:
    """At each angle: exact where it is near the least, and by Perry's formula elsewhere."""
    guess = bent.perry_load
    safety = safety_factor(bent.shank, bent.thrust, guess, bent.stress)
    near = (safety <= _NEARLY_AS_WEAK * safety.min()) & (bent.thrust >= 0)
    if near.any():
        critical = critical_load(bent.shank, bent.bending.at(near), guess[near])
        safety[near] = safety_factor(bent.shank, bent.thrust[near], critical, bent.stress[near])
    return safety
