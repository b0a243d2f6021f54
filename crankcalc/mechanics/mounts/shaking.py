"""An engine shakes its block with forces and moments, here taken at the centre of gravity."""

from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.balance import unbalance
from crankcalc.mechanics.crank_train.model import CrankTrain
from crankcalc.mechanics.mounts.body import MOTIONS
from crankcalc.mechanics.running import RunningEngine, torque_phasors
from crankcalc.numerics.arrays import Complexes, Reals, denoise


class Shaking(NamedTuple):
    """The shaking is the load on the block by order and speed, as |F|·sin(order·θ + arg F).

    The inertia loads go with the speed squared. The gas only rolls the block, and is interpolated
    between the speeds in `stations`.
    """

    orders: Reals
    inertia: Complexes  # order × coordinate, at 1 rad/s
    stations: Reals  # rad/s
    gas: Complexes  # the moment about z, as station × order
    mean: Reals  # the steady moment about z on the mounts, at each station

    def loads(self, speeds: Reals) -> Complexes:
        """Return the phasors in N and N·m at these speeds, as speed × order × coordinate."""
        loads = speeds[:, None, None] ** 2 * self.inertia
        for slot, gas in enumerate(self.gas.T):
            loads[:, slot, MOTIONS["roll"]] += np.interp(speeds, self.stations, gas)
        return loads

    def steady(self, speeds: Reals) -> Reals:
        """Return the steady moment about z on the mounts, in N·m, at each of these speeds."""
        return np.interp(speeds, self.stations, self.mean)

    def acting(self) -> "Shaking":
        """Return this shaking without the orders that are balanced, unless all are."""
        acts = self.inertia.any(axis=1) | self.gas.any(axis=0)
        return self.only(np.flatnonzero(acts).tolist()) if acts.any() else self

    def only(self, slots: list[int]) -> "Shaking":
        """Return this shaking with only the orders that have these indexes."""
        return self._replace(
            orders=self.orders[slots], inertia=self.inertia[slots], gas=self.gas[:, slots]
        )


def _along_axes(spectrum: Complexes, orders: Reals) -> Complexes:
    """Return the x, y and z phasors of a plane vector's spectrum, as order × axis.

    The spectrum holds the parts that turn forward and, at negative indexes, backward. Half orders
    get no phasor.
    """
    whole = orders.astype(int)
    forward = spectrum[whole]
    backward = spectrum[-whole].conj()
    phasors = np.transpose([1j * (forward + backward), forward - backward, 0 * forward])
    return denoise(phasors, np.abs(spectrum).max()) * (orders == whole)[:, None]


def gear_reaction(ratio: float, share_behind: float) -> float:
    """Return the multiple of the crank's vibratory torque that the block takes.

    A built-in gear of this ratio reacts only the torque that passes it. That is `share_behind`, the
    share that goes to speed up the inertia behind the gear.
    """
    return 1 + (ratio - 1) * share_behind


def inertia_loads(train: CrankTrain, cg: Reals, orders: Reals, reaction: float) -> Complexes:
    """Return the phasors of the inertia loads at 1 rad/s, as order × coordinate.

    `orders` are as `cycle_orders` gives them, and the row of order 0 is zero. `reaction` is the
    multiple of the crank's torque that the block takes.
    """
    free = unbalance(train, int(orders[-1]))
    force = _along_axes(free.force, orders)
    # The couple is Σ z·F, whose moment is the z axis × that.
    moment = np.cross([0, 0, 1], _along_axes(free.couple, orders))
    roll = torque_phasors(RunningEngine(train, 1.0), orders).overturning(reaction)
    moment[:, 2] = denoise(roll, free.force_scale.max() * train.throws[0].radius)
    moment += np.cross(np.array([0, 0, train.middle]) - cg, force)
    return np.hstack([force, moment]) * (orders > 0)[:, None]
