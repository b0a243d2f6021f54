"""The rod's shank is a pinned beam-column under thrust and its own inertia (after Hahn, 1904).

Let ξ run from the small end (0) to the big end (1), with thrust S and λ² = S·L²/EI. A load per
length that runs straight from q₀ to q₁, and a moment M₁ at the big end, give the bending moment

    M(ξ) = L²·[q₀·f(1 − ξ) + q₁·f(ξ)] + M₁·[ξ + λ²·f(ξ)],    f(ξ) = (sin λξ / sin λ − ξ) / λ².

This is exact for a straight shank of even section, and in tension too, where λ is imaginary. Thrust
is in N, and positive in compression. Arrays are by crank angle unless they say otherwise.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import JointForces
from crankcalc.mechanics.crank_train.linkage import RodMotion
from crankcalc.mechanics.crank_train.model import Cylinder
from crankcalc.numerics.arrays import Complexes, Flags, Reals
from crankcalc.numerics.peaks import parabolic_peak
from crankcalc.numerics.screening import is_exhaustive

_STATIONS = np.linspace(0, 1, 33)  # ξ, where the moment is sampled
_NEARLY_AS_WEAK = 1.25  # times the least estimated safety factor; see `screened_safety_factors`
_MOST_PASSES = 30
_TOLERANCE = 1e-9  # the critical load's tolerance, as a share of that of the unbent shank
_SERIES_BELOW = 1e-3  # the size of λ² below which the closed forms lose more digits than the series


class ShankBeam(NamedTuple):
    """The shank is modelled as a straight elastic beam of even section, between the rod's pins."""

    area: float  # m²
    second_moment: float  # m⁴, for bending in the plane of motion
    fibre_distance: float  # m, from the neutral axis to the outer fibre in that plane
    second_moment_across: float  # m⁴, for bending out of that plane; NaN if unknown
    youngs_modulus: float  # Pa
    elastic_limit: float  # Pa
    mass_per_length: float  # kg/m
    length: float  # m

    @property
    def euler_load(self) -> float:
        """Return Euler's buckling load in the plane of motion, where both ends are pinned."""
        return math.pi**2 * self.youngs_modulus * self.second_moment / self.length**2

    @property
    def euler_load_across(self) -> float:
        """Return Euler's buckling load across that plane, where the pins clamp both ends."""
        return 4 * self.euler_load * self.second_moment_across / self.second_moment


class RodInertia(NamedTuple):
    """A rod's accelerations and inertia loads are held in the rod's own frame.

    Its x runs along the shank, toward the small end.
    """

    small_end: Complexes  # m/s²
    big_end: Complexes  # m/s²
    force: Complexes  # N, the inertia force of the whole rod
    moment: Reals  # N·m, of the inertia forces about the small end

    def transverse_lever(self) -> Reals:
        """Return how far from the small end the transverse inertia force acts, in m.

        It is NaN where there is no transverse force, and only a couple is left.
        """
        across = self.force.imag
        acts = np.abs(across) > 1e-9 * np.abs(self.force)
        return np.where(acts, -self.moment / np.where(acts, across, 1.0), np.nan)


def rod_inertia(cylinder: Cylinder, motion: RodMotion, speed: float) -> RodInertia:
    """Return a rod's accelerations and inertia loads at a steady crank speed in rad/s."""
    rod = cylinder.rod
    length = cylinder.linkage.rod_length
    to_rod = speed**2 * motion.direction.conj()
    small_end, big_end = motion.piston.curvature * to_rod, motion.inner_end.curvature * to_rod
    force = -rod.mass * big_end - rod.moment * (small_end - big_end) / length
    swing_acceleration = speed**2 * motion.swing_curvature
    moment = ((rod.cg - length).conjugate() * force).imag - rod.inertia * swing_acceleration
    return RodInertia(small_end, big_end, force, moment)


def end_thrusts(
    cylinder: Cylinder,
    shank: ShankBeam,
    motion: RodMotion,
    forces: JointForces,
    inertia: RodInertia,
) -> tuple[Reals, Reals]:
    """Return the thrust at the shank's top, by the small end, and at its foot, by the big end.

    The foot also accelerates the shank itself and the small-end eye. The eye's mass is what the
    small end weighs beyond half of the shank.
    """
    top = (forces.piston_pin * motion.direction.conj()).real
    half = min(shank.mass_per_length * shank.length, cylinder.rod.mass) / 2
    eye = max(cylinder.small_end_mass - half, 0.0)
    return top, top + ((eye + half) * inertia.small_end + half * inertia.big_end).real


def larger_thrust(top: Reals, foot: Reals) -> Reals:
    """Return whichever end's thrust is larger in size at each angle, with its sign."""
    return np.where(np.abs(foot) > np.abs(top), foot, top)


class BendingLoad(NamedTuple):
    """A bending load is a transverse load that runs straight along the shank, and an end moment."""

    small_end: Reals  # N/m at the small end, toward the rod's +y
    big_end: Reals  # N/m at the big end
    end_moment: Reals  # N·m, that link rods put on a master's big end

    def at(self, angles: Flags) -> "BendingLoad":
        """Return the load at only the crank angles that this mask picks."""
        return BendingLoad(self.small_end[angles], self.big_end[angles], self.end_moment[angles])


def whip_load(shank: ShankBeam, inertia: RodInertia, end_moment: Reals | float) -> BendingLoad:
    """Return the whip, which is the load from the shank's own sideways inertia.

    It follows the acceleration, and so runs straight from one end's value to the other's.
    `end_moment` is the moment of any link rods.
    """
    small_end = -shank.mass_per_length * inertia.small_end.imag
    big_end = -shank.mass_per_length * inertia.big_end.imag
    return BendingLoad(small_end, big_end, np.zeros(len(big_end)) + end_moment)


def _shape_in_compression(squared: Reals, stations: Reals) -> Reals:
    """Return f(ξ) in compression, where `squared` is a positive λ²."""
    size = np.sqrt(squared)
    return (np.sin(size * stations) / np.sin(size) - stations) / squared


def _shape_in_tension(squared: Reals, stations: Reals) -> Reals:
    """Return f(ξ) in tension, with sinh λξ / sinh λ written so that it cannot overflow."""
    size = np.sqrt(-squared)
    ratio = (np.exp(size * (stations - 1)) - np.exp(-size * (stations + 1))) / -np.expm1(-2 * size)
    return (ratio - stations) / squared


def _shape_by_series(squared: Reals, stations: Reals) -> Reals:
    """Return f(ξ) for a λ² near 0, by the first two terms of its series."""
    return stations * (1 - stations**2) / 6 * (1 + squared * (7 - 3 * stations**2) / 60)


def _shape(squared: Reals, stations: Reals) -> Reals:
    """Return f(ξ) as angle × station, for a column that holds each angle's λ².

    `stations` is either one row for all angles, or a column with one station for each.
    """
    in_compression, in_tension = squared[:, 0] >= _SERIES_BELOW, squared[:, 0] <= -_SERIES_BELOW
    forms = (
        (_shape_in_compression, in_compression),
        (_shape_in_tension, in_tension),
        (_shape_by_series, ~(in_compression | in_tension)),
    )
    shape = np.empty((len(squared), stations.shape[-1]))
    for form, rows in forms:
        count = np.count_nonzero(rows)
        if count == len(rows):
            return form(squared, stations)
        if count:
            shape[rows] = form(squared[rows], stations if stations.ndim == 1 else stations[rows])
    return shape


def _moments(
    shank: ShankBeam, bending: BendingLoad, thrust: Reals, stations: Reals | None
) -> Reals:
    """Return the signed bending moments M(ξ), as angle × station.

    `stations` is a column with one station for each angle, or None for all of `_STATIONS`. At and
    past the Euler load there is no solution, and the thrust is left out.
    """
    is_stable = thrust < shank.euler_load
    squared = np.where(is_stable, math.pi**2 * thrust / shank.euler_load, 0.0)[:, None]
    small_end, big_end, end_moment = (part[:, None] for part in bending)
    places = _STATIONS if stations is None else stations
    rising = _shape(squared, places)
    falling = rising[:, ::-1] if stations is None else _shape(squared, 1 - places)
    spread = shank.length**2 * (small_end * falling + big_end * rising)
    return spread + end_moment * (places + squared * rising)


class LoadedShank:
    """A loaded shank carries a thrust and a bending load at each of some crank angles."""

    def __init__(self, shank: ShankBeam, bending: BendingLoad, thrust: Reals) -> None:
        self.shank = shank
        self.bending = bending
        self.thrust = thrust
        self._station_moments = _moments(shank, bending, thrust, None)

    @cached_property
    def greatest_moment(self) -> Reals:
        """Return the size of the greatest bending moment along the shank, in N·m.

        A parabola through the stations finds its place. It is infinite at and past the Euler load.
        """
        place, _ = parabolic_peak(np.abs(self._station_moments))
        worst = place[:, None] / (len(_STATIONS) - 1)
        greatest = np.abs(_moments(self.shank, self.bending, self.thrust, worst))[:, 0]
        return np.where(self.thrust >= self.shank.euler_load, np.inf, greatest)

    @property
    def stress(self) -> Reals:
        """Return the greatest bending stress along the shank in Pa, without the axial stress."""
        return self.greatest_moment * self.shank.fibre_distance / self.shank.second_moment

    def fibre_stresses(self, top: Reals, foot: Reals) -> Reals:
        """Return the stress in both outer fibres along the shank, in Pa with tension positive.

        The thrust runs straight from `top` to `foot`. The shape is angle × place, and the places
        are one fibre's stations followed by the other's.
        """
        shank = self.shank
        bending = self._station_moments * (shank.fibre_distance / shank.second_moment)
        axial = np.column_stack([top, foot]) @ (np.array([_STATIONS - 1, -_STATIONS]) / shank.area)
        return np.hstack([axial + bending, axial - bending])

    @property
    def perry_load(self) -> Reals:
        """Return an estimate of the critical load by Perry's formula, in N.

        Perry amplifies the bending stress by 1/(1 − S/S_Euler). The stress that it starts from is
        chosen here so that this gives the exact one at the present thrust. The estimate is
        therefore exact when that thrust is the critical load.
        """
        shank = self.shank
        squash = shank.area * shank.elastic_limit
        euler = shank.euler_load
        unamplified = self.stress * shank.area * np.maximum(1 - self.thrust / euler, 1e-300)
        reserve = np.maximum(squash - unamplified, 0.0)
        root = np.sqrt((squash + euler) ** 2 - 4 * euler * reserve)
        return np.minimum(2 * euler * reserve / (squash + euler + root), euler * (1 - 1e-12))


def critical_load(shank: ShankBeam, bending: BendingLoad, guess: Reals | None = None) -> Reals:
    """Return the thrust that brings the worst fibre to the elastic limit, in N.

    The bending load stays as it is. Perry's formula is applied again and again, from `guess` or
    from no thrust, until it settles on the exact beam-column's answer.
    """
    scale = min(shank.area * shank.elastic_limit, shank.euler_load)
    thrust = np.zeros_like(bending.small_end) if guess is None else guess
    last_change = 0.0
    for _ in range(_MOST_PASSES):
        before, thrust = thrust, LoadedShank(shank, bending, thrust).perry_load
        change = np.abs(thrust - before).max() / scale
        # The changes shrink by a steady ratio, which tells what the next pass would bring.
        if change**2 <= _TOLERANCE * max(last_change, change):
            break
        last_change = change
    return thrust


def safety_factor(shank: ShankBeam, thrust: Reals, critical: Reals, bending: Reals) -> Reals:
    """Return the factor by which the thrust may grow before the shank yields or buckles.

    In compression the capacity is the lesser of the `critical` load and the Euler load across the
    plane of motion, if that is known. In tension it is what the `bending` stress, in Pa, leaves of
    the elastic limit.
    """
    in_tension = shank.area * np.maximum(shank.elastic_limit - bending, 0.0)
    capacity = np.where(thrust >= 0, np.fmin(critical, shank.euler_load_across), in_tension)
    factor: Reals = capacity / np.maximum(np.abs(thrust), 1e-30)
    return factor


def screened_safety_factors(loaded: LoadedShank) -> Reals:
    """Return the safety factor at each crank angle, solved exactly where it may be the least.

    This is a screening shortcut. Perry's formula first estimates every angle's critical load. The
    exact one is then solved only at the angles in compression whose safety factor is within
    `_NEARLY_AS_WEAK` of the least, and the others keep their estimate. Tension needs no critical
    load. In exhaustive mode every angle in compression is solved exactly.

    The estimate starts from the exact bending stress at the present thrust, and errs only in how
    that grows with more thrust. It may be a few per cent too high, which is well within the margin.
    Under a large end moment or an S-shaped load it may be far too low. The least safety factor may
    then be a skipped angle's estimate, which errs on the safe side.
    """
    guess = loaded.perry_load
    factors = safety_factor(loaded.shank, loaded.thrust, guess, loaded.stress)
    may_govern = loaded.thrust >= 0
    if not is_exhaustive():
        may_govern &= factors <= _NEARLY_AS_WEAK * factors.min()
    if may_govern.any():
        critical = critical_load(loaded.shank, loaded.bending.at(may_govern), guess[may_govern])
        factors[may_govern] = safety_factor(
            loaded.shank, loaded.thrust[may_govern], critical, loaded.stress[may_govern]
        )
    return factors
