"""In a start or a stop, a shaft line's speed changes as that of one rigid rotor."""

import math

import numpy as np

from crankcalc.numerics.arrays import Reals
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.start_stop import Rotor
from crankcalc.spec.building.duty import firing_cylinders


def rotor_of_line(loading: LineLoading) -> Rotor:
    """Return a shaft line as a rotor, referred to its first mass.

    Where no engine drives it, the motor is taken to be rated for what the line takes at the rated
    speed, with any compressor's cylinders. A line that is tied to the ground has no known inertia.
    """
    machine = loading.machine
    rated = machine.speed or (machine.duty.loaded_range or (1.0, 1.0))[1]
    propeller = loading.referred_propeller_torque(1.0)
    at_full_load = loading.at_full_load
    given = at_full_load.cylinder_torque(rated)
    taken = loading.powers.taken / rated
    firing = firing_cylinders(machine.engine, loading.line)
    is_cranked = any(placed.number in firing for placed in loading.cylinders)
    if machine.duty.propeller_law and not propeller:  # the engine's load tells what it takes
        propeller = max(given, taken) / rated**2
    inertia = math.nan if any(disc.fixed for disc in loading.discs) else loading.inertia
    if any(mass.drives for mass in loading.section.masses) or given <= 0:
        return Rotor(inertia, max(taken - min(given, 0.0), given), None, propeller, is_cranked)

    def full_torque(speeds: Reals) -> Reals:
        torques = at_full_load.cylinder_torques(speeds)
        return np.where(torques > 0, torques, given)

    return Rotor(inertia, given, full_torque, propeller, is_cranked)
