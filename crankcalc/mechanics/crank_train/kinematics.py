"""A linkage's derivatives by crank angle give its velocities and accelerations at a speed.

`speed` is the crankshaft's, in rad/s, and `angles` are crank angles in radians.
"""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.linkage import dead_centres, rod_motion
from crankcalc.mechanics.crank_train.model import Linkage, Throw
from crankcalc.numerics.arrays import Complexes, Reals


class CylinderKinematics(NamedTuple):
    """The motion in time of one piston and its rod is held by crank angle.

    The piston's is positive away from the crankshaft, and the rod's in the direction of rotation.
    """

    position: Reals  # m, of the piston pin along the bore, from the crankshaft
    velocity: Reals  # m/s
    acceleration: Reals  # m/s²
    rod_angle: Reals  # rad, from the bore's axis
    rod_velocity: Reals  # rad/s, which is also its velocity against the piston pin
    rod_acceleration: Reals  # rad/s²
    inner_end_velocity: Reals  # rad/s, of the rod against its crank pin or link pin


def cylinder_kinematics(
    throw: Throw, linkage: Linkage, angles: Reals, speed: float, angular_acceleration: float
) -> CylinderKinematics:
    """Return the motion in time of one of a throw's pistons, and of its rod."""
    direction = np.exp(1j * (angles + throw.angle))
    master = linkage.master and rod_motion(linkage.master, direction)
    motion = rod_motion(linkage, direction, master)
    rod_velocity = speed * motion.swing_rate
    pin_velocity = speed * (master.swing_rate if master else 1.0)
    return CylinderKinematics(
        position=motion.piston.value,
        velocity=speed * motion.piston.rate,
        acceleration=motion.piston.acceleration(speed, angular_acceleration),
        rod_angle=np.angle(motion.direction),
        rod_velocity=rod_velocity,
        rod_acceleration=motion.swing_acceleration(speed, angular_acceleration),
        inner_end_velocity=rod_velocity - pin_velocity,
    )


def joint_positions(throw: Throw, linkage: Linkage, angles: Reals) -> tuple[Complexes, Complexes]:
    """Return the centres of a rod's inner end and of its piston pin, in m in the engine frame."""
    motion = rod_motion(linkage, np.exp(1j * (angles + throw.angle)))
    piston_pin = motion.piston.value + 1j * linkage.offset
    return motion.inner_end.value * motion.to_engine, piston_pin * motion.to_engine


def mean_piston_speed(linkage: Linkage, speed: float) -> float:
    """Return the mean piston speed in m/s, which is two true strokes in each revolution."""
    return dead_centres(linkage).stroke * speed / math.pi
