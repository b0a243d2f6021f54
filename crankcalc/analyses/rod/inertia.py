"""A rod's own inertia gives its loads by crank angle, and its share of the reciprocating mass.

Neither needs the shank's section or the cylinder pressure. Both follow Hahn.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.linkage import rod_motion
from crankcalc.mechanics.crank_train.model import Cylinder, Throw
from crankcalc.mechanics.rod.reciprocating_mass import piston_equivalent, rod_torques
from crankcalc.mechanics.rod.shank import rod_inertia
from crankcalc.numerics.arrays import Reals, denoise
from crankcalc.numerics.periodic import revolution_angles

# Each of these takes a fixed share of the rod's mass as reciprocating.
_RULES_OF_THUMB = {"all of the rod": 1.0, "two thirds": 2 / 3, "half": 0.5, "one third": 1 / 3}


def inertia_by_angle(
    throw: Throw, cylinder: Cylinder, angles: Reals, speed: float
) -> dict[str, Reals]:
    """Return a rod's accelerations and inertia forces at these crank angles, by column name.

    They are in the rod's frame, where axial is toward the small end. `speed` is in rad/s.
    """
    motion = rod_motion(cylinder.linkage, np.exp(1j * (angles + throw.angle)))
    inertia = rod_inertia(cylinder, motion, speed)
    pin_acceleration = throw.radius * speed**2
    small_end = denoise(inertia.small_end, pin_acceleration)
    big_end = denoise(inertia.big_end, pin_acceleration)
    force = denoise(inertia.force, pin_acceleration * cylinder.rod.mass)
    piston_force, equivalent_mass = piston_equivalent(throw, cylinder, angles, speed)
    return {
        "small_end_axial_m_s2": small_end.real,
        "big_end_axial_m_s2": big_end.real,
        "small_end_transverse_m_s2": small_end.imag,
        "big_end_transverse_m_s2": big_end.imag,
        "axial_N": force.real,
        "transverse_N": force.imag,
        "from_small_end_m": inertia.transverse_lever(),
        "piston_force_N": piston_force,
        "equivalent_mass_kg": equivalent_mass,
    }


class ReciprocatingShare(NamedTuple):
    """A reciprocating share is one rule's split of a rod's mass, as a row of `sliding_mass`."""

    cylinder: int
    rule: str
    share: float  # of the rod's mass
    mass_kg: float
    mass_error: float  # as a share of the small end's mass, which is exact for the free forces
    torque_error_Nm: float  # the greatest over a revolution, in the rod's inertia torque
    torque_error: float  # the same, as a share of that torque's peak


def reciprocating_shares(
    throw: Throw, cylinder: Cylinder, speed: float
) -> Iterator[ReciprocatingShare]:
    """Yield the exact share, the best for the torque and each rule of thumb, with their errors.

    A rod with no mass has none.
    """
    rod_mass, exact_mass = cylinder.rod.mass, cylinder.small_end_mass
    if not rod_mass:
        return
    torques = rod_torques(throw, cylinder, revolution_angles(), speed)
    shares = {"exact": exact_mass / rod_mass, "best for torque": torques.best_share()}
    for rule, share in (shares | _RULES_OF_THUMB).items():
        mass = share * rod_mass
        torque_error = np.abs(torques.error(share)).max()
        yield ReciprocatingShare(
            cylinder.number,
            rule,
            share,
            mass_kg=mass,
            mass_error=float(denoise(mass / exact_mass - 1, 1)) if exact_mass else math.nan,
            torque_error_Nm=torque_error,
            torque_error=torque_error / (np.abs(torques.true).max() or math.nan),
        )
