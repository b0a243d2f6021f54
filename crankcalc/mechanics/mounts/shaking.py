"""What an engine does to its block, as loads at the centre of gravity by order and speed."""

from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.balance import unbalance
from crankcalc.mechanics.crank_train.model import CrankTrain
from crankcalc.mechanics.mounts.body import MOTIONS
from crankcalc.mechanics.running import Running, torque_phasors
from crankcalc.numerics.arrays import Complexes, Reals, denoise


class Shaking(NamedTuple):
    """Phasors |F|·sin(order·θ + arg F). Inertia goes with the speed squared. The gas only rolls
    the block, and is interpolated between `stations`.
    """

    orders: Reals
    inertia: Complexes  # order × coordinate, at 1 rad/s
    stations: Reals
    gas: Complexes  # station × order
    mean: Reals  # the steady moment about z on the mounts, at each station

    def loads(self, speeds: Reals) -> Complexes:
        """speed × order × coordinate"""
        loads = speeds[:, None, None] ** 2 * self.inertia
        for slot, gas in enumerate(self.gas.T):
            loads[:, slot, MOTIONS["roll"]] += np.interp(speeds, self.stations, gas)
        return loads

    def steady(self, speeds: Reals) -> Reals:
        return np.interp(speeds, self.stations, self.mean)

    def acting(self) -> "Shaking":
        """Without the orders that are balanced, unless all are."""
        acts = self.inertia.any(axis=1) | self.gas.any(axis=0)
        return self.only(np.flatnonzero(acts).tolist()) if acts.any() else self

    def only(self, slots: list[int]) -> "Shaking":
        return self._replace(
            orders=self.orders[slots], inertia=self.inertia[slots], gas=self.gas[:, slots]
        )


def _along_axes(spectrum: Complexes, orders: Reals) -> Complexes:
    """The x, y and z phasors of vectors that turn both ways. Half orders have none."""
    whole = orders.astype(int)
    forward = spectrum[whole]
    backward = spectrum[-whole].conj()
    phasors = np.transpose([1j * (forward + backward), forward - backward, 0 * forward])
    return denoise(phasors, np.abs(spectrum).max()) * (orders == whole)[:, None]


def gear_reaction(ratio: float, share_behind: float) -> float:
    """The multiple of a swinging torque that the block takes. A built-in gear reacts only what
    passes it, which is the share that goes to speed up the inertia behind it.
    """
    return 1 + (ratio - 1) * share_behind


def inertia_loads(train: CrankTrain, cg: Reals, orders: Reals, reaction: float) -> Complexes:
    """At 1 rad/s: order × coordinate. `orders` are `cycle_orders`, and the row of 0 is empty.
    `reaction` is the multiple of the crank's torque that the block takes.
    """
    free = unbalance(train, int(orders[-1]))
    force = _along_axes(free.force, orders)
    # The couple is Σ z·F, whose moment is the z axis × that.
    moment = np.cross([0, 0, 1], _along_axes(free.couple, orders))
    roll = torque_phasors(Running(train, 1.0), orders).overturning(reaction)
    moment[:, 2] = denoise(roll, free.force_scale.max() * train.throws[0].radius)
    moment += np.cross(np.array([0, 0, train.middle]) - cg, force)
    return np.hstack([force, moment]) * (orders > 0)[:, None]
