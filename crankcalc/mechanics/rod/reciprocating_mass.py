"""A share of a rod's mass counts as reciprocating with its piston (Hahn, 1904, §III).

For the free forces, the small end's weight is the exact share. For the torque no one share is
exact, because two point masses do not have the rod's moment of inertia.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import ThrowLoads
from crankcalc.mechanics.crank_train.linkage import Trajectory
from crankcalc.mechanics.crank_train.model import Cylinder, Throw
from crankcalc.mechanics.running import with_one_cylinder
from crankcalc.numerics.arrays import Reals

_PAST_DEAD_CENTRE = 1e-4  # rad past a dead centre, at which the torque over its lever is 0/0


class RodTorques(NamedTuple):
    """One rod's exact inertia torque is held beside those of two point masses, in N·m by angle."""

    true: Reals  # of the rod as a rigid body
    all_reciprocating: Reals  # with all of its mass at the piston pin
    none_reciprocating: Reals  # with all of its mass at the inner end
    piston: Trajectory

    def error(self, share: float) -> Reals:
        """Return the error in the torque when this share of the rod's mass reciprocates."""
        return share * self.all_reciprocating + (1 - share) * self.none_reciprocating - self.true

    def best_share(self) -> float:
        """Return the reciprocating share whose torque fits the exact one, by least squares."""
        change = self.all_reciprocating - self.none_reciprocating
        return float(-self.error(0) @ change / (change @ change))


def rod_torques(throw: Throw, cylinder: Cylinder, angles: Reals, speed: float) -> RodTorques:
    """Return the inertia torques of one cylinder's rod without its piston, at a steady speed."""
    bare = tuple(
        replace(c, piston_mass=0.0) for c in with_one_cylinder(throw, cylinder.number).cylinders
    )
    loads = ThrowLoads(Throw(throw.angle, throw.position, bare), angles, speed)
    motion = loads.motions[-1]
    reciprocating, rotating = (
        -cylinder.rod.mass * speed**2 * (end.rate.conj() * end.curvature).real
        for end in (motion.piston, motion.inner_end)
    )
    return RodTorques(loads.torque(), reciprocating, rotating, motion.piston)


def piston_equivalent(
    throw: Throw, cylinder: Cylinder, angles: Reals, speed: float
) -> tuple[Reals, Reals]:
    """Return the piston force that gives the rod's inertia torque, and the mass that makes it.

    The force is Hahn's P, in N and positive away from the crankshaft. The mass, in kg, is the
    reciprocating mass whose inertia force that would be. Both are by crank angle. They are NaN at a
    dead centre where the rod has a torque, since a piston force has no lever there. The mass is
    also NaN where the piston has no acceleration.
    """
    radius = throw.radius
    torques = rod_torques(throw, cylinder, angles, speed)
    is_dead_centre = np.abs(torques.piston.rate) < 1e-7 * radius
    beside = rod_torques(throw, cylinder, angles + _PAST_DEAD_CENTRE * is_dead_centre, speed)
    no_lever = is_dead_centre & (
        np.abs(torques.true) > 1e-6 * cylinder.rod.mass * (radius * speed) ** 2
    )
    force = np.where(no_lever, np.nan, beside.true / beside.piston.rate)
    curvature = np.where(
        np.abs(torques.piston.curvature) < 1e-9 * radius, np.nan, torques.piston.curvature
    )
    return force, -force / (speed**2 * curvature)
