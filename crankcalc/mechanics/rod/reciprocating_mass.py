"""How much of a rod counts as sliding with its piston (Hahn, 1904, §III).

For free forces the small end's weight is exact. For the torque no one share is, because two
point masses do not have the rod's moment of inertia.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import ThrowLoads
from crankcalc.mechanics.crank_train.linkage import Path
from crankcalc.mechanics.crank_train.model import Cylinder, Throw
from crankcalc.mechanics.running import alone
from crankcalc.numerics.arrays import Reals

_BESIDE = 1e-4  # radians from a dead centre, where torque over lever is 0/0


class RodTorques(NamedTuple):
    """One rod's inertia torque: as it is, and with all of its mass at either end."""

    true: Reals
    all_sliding: Reals
    none_sliding: Reals
    piston: Path

    def error(self, share: float) -> Reals:
        return share * self.all_sliding + (1 - share) * self.none_sliding - self.true

    def best_share(self) -> float:
        """By least squares."""
        change = self.all_sliding - self.none_sliding
        return float(-self.error(0) @ change / (change @ change))


def rod_torques(throw: Throw, cylinder: Cylinder, angles: Reals, speed: float) -> RodTorques:
    bare = tuple(replace(c, piston_mass=0.0) for c in alone(throw, cylinder.number).cylinders)
    loads = ThrowLoads(Throw(throw.angle, throw.position, bare), angles, speed)
    motion = loads.motions[-1]
    sliding, turning = (
        -cylinder.rod.mass * speed**2 * (end.rate.conj() * end.curvature).real
        for end in (motion.piston, motion.inner_end)
    )
    return RodTorques(loads.torque(), sliding, turning, motion.piston)


def piston_equivalent(
    throw: Throw, cylinder: Cylinder, angles: Reals, speed: float
) -> tuple[Reals, Reals]:
    """Hahn's P, the outward force on the piston that gives the rod's torque, and the sliding mass
    that would make it. NaN where a torque has no lever, or the piston no acceleration.
    """
    radius = throw.radius
    at = rod_torques(throw, cylinder, angles, speed)
    dead = np.abs(at.piston.rate) < 1e-7 * radius
    beside = rod_torques(throw, cylinder, angles + _BESIDE * dead, speed)
    no_lever = dead & (np.abs(at.true) > 1e-6 * cylinder.rod.mass * (radius * speed) ** 2)
    force = np.where(no_lever, np.nan, beside.true / beside.piston.rate)
    curvature = np.where(np.abs(at.piston.curvature) < 1e-9 * radius, np.nan, at.piston.curvature)
    return force, -force / (speed**2 * curvature)
