"""The slider-crank equations give the exact motion of rods and pistons, with no series.

The position b of a rod's inner end is known: it is the crank pin, or a link pin on the master rod.
In the frame of the cylinder, with bore offset e and rod length L, the rod's angle β from the bore
and the piston pin's position x follow from

    sin β = (e − Im b) / L        x = Re b + L cos β

and their derivatives. Derivatives are by crank angle θ. At speed ω and angular acceleration α, a
velocity is therefore ω·x′ and an acceleration ω²·x″ + α·x′.
"""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.model import Linkage, Throw
from crankcalc.numerics.arrays import REVOLUTION, Complexes, Reals

# The greatest sin β that is allowed. At 1 the rod lies across its bore and the forces are infinite.
MAX_SWING_SINE = 0.9995
# A link rod's extremes have no closed form, so they are looked for at every degree.
_SURVEY_ANGLES = np.linspace(0, REVOLUTION, 360, endpoint=False)
_SURVEY_DIRECTIONS = np.exp(1j * _SURVEY_ANGLES)


class Trajectory(NamedTuple):
    """A trajectory holds a coordinate and its first two derivatives, at each crank angle.

    The arrays are complex for a point in the plane, and real for a piston along its bore.
    """

    value: Complexes  # m
    rate: Complexes  # m/rad, the first derivative by crank angle
    curvature: Complexes  # m/rad², the second derivative by crank angle

    def acceleration(self, speed: float, angular_acceleration: float) -> Complexes:
        """Return the acceleration in m/s², at this speed and angular acceleration of the crank."""
        steady = speed**2 * self.curvature
        return steady + angular_acceleration * self.rate if angular_acceleration else steady


class RodMotion(NamedTuple):
    """The motion of one rod and its piston is held in their cylinder's frame, by crank angle."""

    to_engine: complex  # multiply a vector by this to turn it into the engine frame
    inner_end: Trajectory  # of the centre of the crank pin or link pin
    direction: Complexes  # e^{iβ}, along the shank from the inner end to the piston pin
    swing_rate: Reals  # β′, the first derivative of the rod's angle by crank angle
    swing_curvature: Reals  # β″
    piston: Trajectory  # of the piston pin along the bore, from the crankshaft

    def swing_acceleration(self, speed: float, angular_acceleration: float) -> Reals:
        """Return the rod's angular acceleration in rad/s², at this motion of the crank."""
        return speed**2 * self.swing_curvature + angular_acceleration * self.swing_rate


def _inner_end(
    linkage: Linkage, throw_direction: Complexes, master: RodMotion | None
) -> Trajectory:
    """Return the trajectory of a rod's inner end, in the frame of the rod's own cylinder."""
    if linkage.master is None:
        crank = cmath.rect(linkage.crank_radius, linkage.pin_angle - linkage.axis)
        pin = crank * throw_direction
        return Trajectory(pin, 1j * pin, -pin)
    master = master or rod_motion(linkage.master, throw_direction)
    to_cylinder = cmath.rect(1, linkage.master.axis - linkage.axis)
    arm = linkage.link_pin * master.direction
    pin = master.inner_end.value
    rate = master.swing_rate
    return Trajectory(
        to_cylinder * (pin + arm),
        1j * to_cylinder * (pin + rate * arm),
        to_cylinder * ((1j * master.swing_curvature - rate * rate) * arm - pin),
    )


def rod_motion(
    linkage: Linkage, throw_direction: Complexes, master: RodMotion | None = None
) -> RodMotion:
    """Return the motion of one rod and its piston.

    `throw_direction` is e^{iφ} at each angle φ of the throw from the engine's x. For a link rod,
    `master` may give the master rod's motion at the same angles, which saves solving it again.
    """
    end = _inner_end(linkage, throw_direction, master)
    length = linkage.rod_length
    across = linkage.offset - end.value.imag
    along = np.sqrt(length * length - across * across)
    rate = -end.rate.imag / along
    rate_squared = rate * rate
    curvature = (across * rate_squared - end.curvature.imag) / along
    piston = Trajectory(
        end.value.real + along,
        end.rate.real - across * rate,
        end.curvature.real - along * rate_squared - across * curvature,
    )
    direction = np.empty(along.shape, complex)
    direction.real, direction.imag = along / length, across / length
    return RodMotion(cmath.rect(1, linkage.axis), end, direction, rate, curvature, piston)


def throw_motion(
    throw: Throw, angles: Reals, crank_direction: Complexes | None = None
) -> list[RodMotion]:
    """Return the motion of each of a throw's cylinders at these crank angles θ.

    A caller that already has e^{iθ} may pass it as `crank_direction`.
    """
    if crank_direction is None:
        crank_direction = np.exp(1j * angles)
    direction = crank_direction * cmath.rect(1, throw.angle)
    first = rod_motion(throw.cylinders[0].linkage, direction)
    return [first, *(rod_motion(c.linkage, direction, first) for c in throw.cylinders[1:])]


def piston_path(linkage: Linkage, throw_angles: Reals) -> Trajectory:
    """Return the piston pin's trajectory at these angles of its throw from the engine's x."""
    return rod_motion(linkage, np.exp(1j * throw_angles)).piston


@lru_cache(maxsize=256)
def reach_needed(linkage: Linkage) -> float:
    """Return the greatest distance of the rod's inner end from the bore's axis, in m.

    The rod must be longer than this. For a link rod it is sampled at every degree.
    """
    if linkage.master is None:
        return linkage.crank_radius + abs(linkage.offset)
    end = _inner_end(linkage, _SURVEY_DIRECTIONS, None)
    return float(np.abs(linkage.offset - end.value.imag).max())


def can_revolve(linkage: Linkage) -> bool:
    """Return whether the rod, and any master of it, lets the crank make a whole revolution."""
    if linkage.master is not None and not can_revolve(linkage.master):
        return False
    return reach_needed(linkage) <= MAX_SWING_SINE * linkage.rod_length


class DeadCentres(NamedTuple):
    """The dead centres are where a piston truly reverses, at the top and at the bottom."""

    top_angle: float  # rad, of the throw from the engine's x
    bottom_angle: float
    top: float  # m, the piston pin's position along the bore, from the crankshaft
    bottom: float

    @property
    def stroke(self) -> float:
        """Return the true stroke in m, which an offset bore or a link rod makes differ from 2R."""
        return self.top - self.bottom

    @property
    def down_angle(self) -> float:
        """Return the crank angle from top to bottom dead centre, in radians."""
        return (self.bottom_angle - self.top_angle) % REVOLUTION


@lru_cache(maxsize=256)
def dead_centres(linkage: Linkage) -> DeadCentres:
    """Return a piston's true dead centres.

    A plain rod has them in closed form, where it is in line with its crank. A link rod's come from
    Newton's method on x′ = 0, started from the extremes of a survey at every degree.
    """
    if linkage.master is None:
        aligned = linkage.axis - linkage.pin_angle
        offset = linkage.offset
        far = linkage.rod_length + linkage.crank_radius
        near = linkage.rod_length - linkage.crank_radius
        return DeadCentres(
            aligned + math.asin(offset / far),
            aligned + math.pi + math.asin(offset / near),
            math.sqrt(far**2 - offset**2),
            math.sqrt(near**2 - offset**2),
        )
    survey = rod_motion(linkage, _SURVEY_DIRECTIONS).piston
    ends = [survey.value.argmax(), survey.value.argmin()]
    angles = _SURVEY_ANGLES[ends] - survey.rate[ends] / survey.curvature[ends]
    for _ in range(30):
        path = piston_path(linkage, angles)
        step = path.rate / path.curvature
        angles = angles - step
        if np.abs(step).max() < 1e-8:
            break
    return DeadCentres(*angles.tolist(), *path.value.tolist())
