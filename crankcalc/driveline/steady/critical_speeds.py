"""The speeds at which an order meets a mode."""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.modes import Modes, natural_modes, no_modes
from crankcalc.driveline.system import System
from crankcalc.numerics.arrays import Integers, Reals

_SAMPLES = 120
_SAME_FREQUENCY = 1e-8


class Crossings(NamedTuple):
    mode: Integers
    order_index: Integers
    speeds: Reals
    modes: Modes
    rows: Integers  # of `modes`, for each crossing
    room: Reals  # half-way to the mode below and to the one above, as 2 × crossing


def _room(frequencies: Reals, mode: Integers | int) -> Reals:
    gaps = np.diff(np.concatenate([[0], frequencies, [np.inf]])) / 2
    return np.array([gaps[mode], gaps[mode + 1]])


def _of_changing_modes(system: System, orders: Reals, low: float, high: float) -> Crossings:
    """Each order's line is followed until it passes a mode, whose frequency moves with speed."""
    from scipy.optimize import brentq

    def modes_at(speed: float) -> Modes:
        return natural_modes(system.line_at(speed))

    def excess(speed: float, mode: int, order: float) -> float:
        return float(modes_at(speed).frequency[mode] - order * speed)

    speeds = np.geomspace(low, high, _SAMPLES)
    sampled = [modes_at(speed).frequency for speed in speeds]
    count = min(map(len, sampled))
    ahead = (
        np.array([at_speed[:count] for at_speed in sampled]).T[:, None] > orders[:, None] * speeds
    )
    found, picked, room = [], [no_modes(system.line)], []
    for mode, index, at in zip(*np.nonzero(np.diff(ahead)), strict=True):
        speed = brentq(excess, speeds[at], speeds[at + 1], (mode, orders[index]), rtol=1e-14)
        modes = modes_at(speed)
        # At a corner of a coupling's curve the mode jumps over the order.
        if abs(orders[index] * speed / modes.frequency[mode] - 1) < _SAME_FREQUENCY:
            found.append((mode, index, speed))
            picked.append(modes.take(np.array([mode])))
            room.append(_room(modes.frequency, mode))
    numbers, indexes, exact = np.reshape(found, (-1, 3)).T
    joined = Modes(*map(np.concatenate, zip(*picked, strict=True)))
    rows = np.arange(len(exact))
    return Crossings(
        numbers.astype(int), indexes.astype(int), exact, joined, rows, np.reshape(room, (-1, 2)).T
    )


def crossings(system: System, orders: Reals, low: float, high: float, above: float) -> Crossings:
    """Of the orders `above` this one, between two speeds."""
    skipped = np.count_nonzero(orders <= above)
    if system.varies:
        found = _of_changing_modes(system, orders[skipped:], low, high)
        return found._replace(order_index=found.order_index + skipped)
    modes = system.modes
    speeds = modes.frequency[:, None] / orders
    mode, index = np.nonzero((speeds >= low) & (speeds <= high) & (orders > above))
    return Crossings(mode, index, speeds[mode, index], modes, mode, _room(modes.frequency, mode))
