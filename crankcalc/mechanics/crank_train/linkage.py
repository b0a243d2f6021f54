"""Exact motion of rods and pistons.

A rod's inner end b (the crank pin, or a link pin on the master rod) is known. In the frame of
the cylinder, with bore offset e and rod length L, the rod's angle β and the piston pin's
position x follow from

    sin β = (e − Im b) / L        x = Re b + L cos β

and their derivatives. Derivatives are by crank angle θ, so that a velocity is ω·x′ and an
acceleration ω²·x″ + α·x′.
"""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.model import Linkage, Throw
from crankcalc.numerics.arrays import TURN, Complexes, Reals

# At 1 the rod lies across its bore and the forces are infinite.
MAX_SWING_SINE = 0.9995
_SURVEY_ANGLES = np.linspace(0, TURN, 360, endpoint=False)
_SURVEY_DIRECTIONS = np.exp(1j * _SURVEY_ANGLES)


class Path(NamedTuple):
    """A coordinate and its first two derivatives by crank angle."""

    value: Complexes
    rate: Complexes
    curvature: Complexes

    def acceleration(self, speed: float, angular_acceleration: float) -> Complexes:
        steady = speed**2 * self.curvature
        return steady + angular_acceleration * self.rate if angular_acceleration else steady


class Motion(NamedTuple):
    """One rod and its piston, in the frame of their cylinder."""

    to_engine: complex  # multiply by this for the engine frame
    inner_end: Path
    direction: Complexes  # of the shank, from the inner end to the piston pin
    swing_rate: Reals
    swing_curvature: Reals
    piston: Path


def _inner_end(linkage: Linkage, throw_direction: Complexes, master: Motion | None) -> Path:
    if linkage.master is None:
        turn = cmath.rect(linkage.crank_radius, linkage.pin_angle - linkage.axis)
        pin = turn * throw_direction
        return Path(pin, 1j * pin, -pin)
    master = master or rod_motion(linkage.master, throw_direction)
    turn = cmath.rect(1, linkage.master.axis - linkage.axis)
    arm = linkage.link_pin * master.direction
    pin = master.inner_end.value
    rate = master.swing_rate
    return Path(
        turn * (pin + arm),
        1j * turn * (pin + rate * arm),
        turn * ((1j * master.swing_curvature - rate * rate) * arm - pin),
    )


def rod_motion(
    linkage: Linkage, throw_direction: Complexes, master: Motion | None = None
) -> Motion:
    """Solve one linkage. `throw_direction` is e^{iφ}; `master` saves solving that rod again."""
    end = _inner_end(linkage, throw_direction, master)
    length = linkage.rod_length
    across = linkage.offset - end.value.imag
    along = np.sqrt(length * length - across * across)
    rate = -end.rate.imag / along
    rate_squared = rate * rate
    curvature = (across * rate_squared - end.curvature.imag) / along
    piston = Path(
        end.value.real + along,
        end.rate.real - across * rate,
        end.curvature.real - along * rate_squared - across * curvature,
    )
    direction = np.empty(along.shape, complex)
    direction.real, direction.imag = along / length, across / length
    return Motion(cmath.rect(1, linkage.axis), end, direction, rate, curvature, piston)


def throw_motion(throw: Throw, angles: Reals, turned: Complexes | None = None) -> list[Motion]:
    """The motion of each of a throw's cylinders at these crank angles. `turned` is e^{iθ}."""
    direction = (np.exp(1j * angles) if turned is None else turned) * cmath.rect(1, throw.angle)
    first = rod_motion(throw.cylinders[0].linkage, direction)
    return [first, *(rod_motion(c.linkage, direction, first) for c in throw.cylinders[1:])]


def piston_path(linkage: Linkage, throw_angles: Reals) -> Path:
    return rod_motion(linkage, np.exp(1j * throw_angles)).piston


@lru_cache(maxsize=256)
def reach_needed(linkage: Linkage) -> float:
    """How far the rod's inner end gets from the line of its bore. The rod must be longer."""
    if linkage.master is None:
        return linkage.crank_radius + abs(linkage.offset)
    end = _inner_end(linkage, _SURVEY_DIRECTIONS, None)
    return float(np.abs(linkage.offset - end.value.imag).max())


def closes(linkage: Linkage) -> bool:
    """Whether the crank can make a whole turn."""
    if linkage.master is not None and not closes(linkage.master):
        return False
    return reach_needed(linkage) <= MAX_SWING_SINE * linkage.rod_length


class DeadCentres(NamedTuple):
    """Where a piston turns: the throw's direction there, and the piston pin's position."""

    top_angle: float
    bottom_angle: float
    top: float
    bottom: float

    @property
    def stroke(self) -> float:
        return self.top - self.bottom

    @property
    def down_angle(self) -> float:
        """Crank angle from top to bottom dead centre."""
        return (self.bottom_angle - self.top_angle) % TURN


@lru_cache(maxsize=256)
def dead_centres(linkage: Linkage) -> DeadCentres:
    """True dead centres: in closed form for a plain rod, by Newton's method on x′ for a link."""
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
