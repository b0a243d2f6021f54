"""At a critical speed, an order's frequency meets that of a mode."""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.modes import TorsionalModes, natural_modes, no_modes
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.numerics.arrays import Integers, Reals

_SAMPLES = 120  # speeds
_SAME_FREQUENCY = 1e-8


class Crossings(NamedTuple):
    """Crossings are the points of a Campbell diagram at which an order meets a mode."""

    mode: Integers  # from 0, for each crossing
    order_index: Integers
    speeds: Reals  # rad/s
    modes: TorsionalModes  # as they are at those speeds
    rows: Integers  # of `modes`, for each crossing
    half_gaps: Reals  # in rad/s, to the mode below and to the one above, as 2 × crossing


def _half_gaps(frequencies: Reals, mode: Integers | int) -> Reals:
    """Return half the gap in frequency to the mode below, and to the one above."""
    gaps = np.diff(np.concatenate([[0], frequencies, [np.inf]])) / 2
    return np.array([gaps[mode], gaps[mode + 1]])


def _crossings_of_changing_modes(
    system: TorsionalSystem, orders: Reals, low: float, high: float
) -> Crossings:
    """Return the crossings of a line whose frequencies change with speed.

    The modes are solved at 120 speeds. Where an order passes a mode between two of them, Brent's
    method finds the speed.
    """
    from scipy.optimize import brentq

    def modes_at(speed: float) -> TorsionalModes:
        return natural_modes(system.line_at(speed))

    def excess(speed: float, mode: int, order: float) -> float:
        return float(modes_at(speed).frequency[mode] - order * speed)

    speeds = np.geomspace(low, high, _SAMPLES)
    sampled = [modes_at(speed).frequency for speed in speeds]
    count = min(map(len, sampled))
    is_mode_higher = (
        np.array([at_speed[:count] for at_speed in sampled]).T[:, None] > orders[:, None] * speeds
    )
    met, picked, half_gaps = [], [no_modes(system.line)], []
    for mode, index, at in zip(*np.nonzero(np.diff(is_mode_higher)), strict=True):
        speed = brentq(excess, speeds[at], speeds[at + 1], (mode, orders[index]), rtol=1e-14)
        modes = modes_at(speed)
        # At a corner of a coupling's curve the mode jumps over the order.
        if abs(orders[index] * speed / modes.frequency[mode] - 1) < _SAME_FREQUENCY:
            met.append((mode, index, speed))
            picked.append(modes.take(np.array([mode])))
            half_gaps.append(_half_gaps(modes.frequency, mode))
    numbers, indexes, exact = np.reshape(met, (-1, 3)).T
    joined = TorsionalModes(*map(np.concatenate, zip(*picked, strict=True)))
    rows = np.arange(len(exact))
    gaps = np.reshape(half_gaps, (-1, 2)).T
    return Crossings(numbers.astype(int), indexes.astype(int), exact, joined, rows, gaps)


def crossings(
    system: TorsionalSystem, orders: Reals, low: float, high: float, above: float
) -> Crossings:
    """Return the crossings between two speeds in rad/s, of the orders higher than `above`."""
    skipped = np.count_nonzero(orders <= above)
    if system.has_varying_stiffness:
        changing = _crossings_of_changing_modes(system, orders[skipped:], low, high)
        return changing._replace(order_index=changing.order_index + skipped)
    modes = system.modes
    speeds = modes.frequency[:, None] / orders
    mode, index = np.nonzero((speeds >= low) & (speeds <= high) & (orders > above))
    return Crossings(
        mode, index, speeds[mode, index], modes, mode, _half_gaps(modes.frequency, mode)
    )
