"""This module gives the vibration of a shaft line's masses, in degrees of their own rotation."""

import numpy as np

from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.response import TorsionalResponse
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.numerics.arrays import Complexes, Reals
from crankcalc.numerics.synthesis import extremes


def _phasors(
    system: TorsionalSystem, excitation: LineExcitation, response: TorsionalResponse, masses: slice
) -> tuple[Reals, Reals]:
    """Return the masses' real angles, and where they are unbounded, as mass × speed × order."""
    nodes = system.line.disc_nodes[masses]
    shape = len(nodes), -1, len(excitation.orders)
    angles = response.angle[nodes] * np.degrees(system.line.ratio[nodes, None])
    return angles.reshape(shape), response.unbounded_angle[nodes].reshape(shape)


def by_order(
    system: TorsionalSystem, excitation: LineExcitation, speeds: Reals, masses: slice
) -> Reals:
    """Return each order's amplitude and phase in degrees, as 2 × mass × speed × order.

    An unbounded amplitude is infinite, and its phase is NaN.
    """

    def read(response: TorsionalResponse, _: Reals) -> Reals:
        angles, unbounded = _phasors(system, excitation, response, masses)
        amplitudes = np.where(unbounded, np.inf, np.abs(angles))
        phases = np.where(unbounded, np.nan, np.angle(angles, deg=True))
        return np.reshape((amplitudes, phases), (2, len(angles), -1))

    readings = system.over_speeds(excitation, speeds, read)
    return readings.reshape(2, -1, len(speeds), len(excitation.orders))


def all_orders(
    system: TorsionalSystem, excitation: LineExcitation, speeds: Reals, masses: slice
) -> Reals:
    """Return half the range of all orders summed with their phases, as mass × speed."""

    def read(response: TorsionalResponse, _: Reals) -> Reals:
        angles, unbounded = _phasors(system, excitation, response, masses)
        highest, lowest = extremes(angles, excitation.orders)
        return np.where(unbounded.any(axis=2), np.inf, (highest - lowest) / 2)

    return system.over_speeds(excitation, speeds, read)


def pendulum_phasors(
    system: TorsionalSystem, response: TorsionalResponse, frequency: Reals, parts: list[int]
) -> Complexes:
    """Return these pendulums' angles from their rest in radians, as pendulum × frequency.

    The angle is radius/length = 1 + order² times the twist of the tuned ring that stands for the
    pendulum.
    """
    nodes = [system.line.link_nodes[index][0] for index in parts]
    levers = np.array([1 + system.links[index].tuning ** 2 for index in parts])
    levers *= system.part_ratios[parts]
    stiffness = [
        system.line.link_stiffness(n, frequency, response.varying_stiffness) for n in nodes
    ]
    return np.asarray(response.torque[nodes] / np.array(stiffness) * levers[:, None])


def pendulum_angles(system: TorsionalSystem, excitation: LineExcitation, speeds: Reals) -> Reals:
    """Return each pendulum's greatest angle from its rest, as pendulum × speed.

    All orders are summed, at the worst phase of any free engines.
    """
    nodes = [system.line.link_nodes[index][0] for index in system.pendulums]

    def to_either_side(alone: LineExcitation) -> Reals:
        def read(response: TorsionalResponse, frequency: Reals) -> Reals:
            shape = len(nodes), -1, len(alone.orders)
            angles = pendulum_phasors(system, response, frequency, system.pendulums)
            highest, lowest = extremes(angles.reshape(shape), alone.orders)
            unbounded = response.unbounded_torque[nodes].reshape(shape).any(axis=2)
            return np.where(unbounded, np.inf, np.degrees([highest, -lowest]))

        return system.over_speeds(alone, speeds, read)

    sides = np.sum([to_either_side(alone) for alone in excitation.independent], axis=0)
    return np.asarray(sides.max(axis=0))
