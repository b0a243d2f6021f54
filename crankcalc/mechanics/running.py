"""An engine that runs at one operating point has loads by crank angle and torques by order.

An order k counts waves in one revolution of the crankshaft. A torque's phasor F of that order
stands for |F|·sin(k·θ + arg F), and the phasor of order 0 is the mean.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import ThrowLoads
from crankcalc.mechanics.crank_train.linkage import throw_motion
from crankcalc.mechanics.crank_train.model import CrankTrain, RodMass, Throw, Weight
from crankcalc.mechanics.gas_cycles.cylinder_gas import (
    BlendedCurve,
    Chamber,
    CylinderGas,
    PressureCurve,
    torque_per_area,
)
from crankcalc.numerics.arrays import REVOLUTION, Complexes, Reals
from crankcalc.numerics.periodic import CycleGrid, cycle_grid, revolution_angles, sine_phasors


@dataclass(frozen=True, eq=False, repr=False)
class RunningEngine:
    """A running engine is a crank train at one speed, with the gas in each of its cylinders."""

    train: CrankTrain
    speed: float  # rad/s
    angular_acceleration: float = 0.0  # rad/s²
    # by cylinder number; empty for inertia alone
    gas: Mapping[int, CylinderGas] = field(default_factory=dict)

    def loads(
        self, throw: Throw, angles: Reals, crank_direction: Complexes | None = None
    ) -> ThrowLoads:
        """Return the gas and inertia loads of one throw at these crank angles θ.

        A caller that already has e^{iθ} may pass it as `crank_direction`.
        """
        motions = throw_motion(throw, angles, crank_direction)
        gas_forces = {
            cylinder.number: self.gas[cylinder.number].force(angles, motion.piston.value)
            for cylinder, motion in zip(throw.cylinders, motions, strict=True)
            if cylinder.number in self.gas
        }
        return ThrowLoads(throw, angles, self.speed, self.angular_acceleration, gas_forces, motions)

    def grid(self, throws: Iterable[Throw], panel_degrees: float = 2.0) -> CycleGrid:
        """Return crank angles over one cycle that follow the pressure in these throws' cylinders.

        The grid has a node at each kink of a pressure curve and on both sides of each jump. Its
        Simpson panels are at most `panel_degrees` wide.
        """
        jumps, kinks = [np.empty(0)], [np.empty(0)]
        for throw in throws:
            for cylinder in throw.cylinders:
                if gas := self.gas.get(cylinder.number):
                    curve_jumps, curve_kinks = gas.curve.breaks()
                    jumps.append(curve_jumps + gas.firing)
                    kinks.append(curve_kinks + gas.firing)
        return cycle_grid(
            self.train.cycle, np.concatenate(jumps), np.concatenate(kinks), panel_degrees
        )


@dataclass(frozen=True, eq=False, repr=False)
class CachedRunningEngine(RunningEngine):
    """This running engine keeps what it solves, for many loads at the same crank angles.

    A throw is solved again only for another array of angles. Arrays are told apart by identity, so
    the caller must not change one in place.
    """

    _solved: dict[tuple[int, int], ThrowLoads] = field(default_factory=dict)

    @classmethod
    def of(cls, running: RunningEngine) -> "CachedRunningEngine":
        """Return the same operating point, with an empty cache."""
        return cls(running.train, running.speed, running.angular_acceleration, running.gas)

    def loads(
        self, throw: Throw, angles: Reals, crank_direction: Complexes | None = None
    ) -> ThrowLoads:
        """Return one throw's loads, which are solved only the first time that they are needed."""
        key = id(throw), id(angles)  # the cached loads keep both alive, so no id is reused
        if key not in self._solved:
            self._solved[key] = super().loads(throw, angles, crank_direction)
        return self._solved[key]


class EngineTorques(NamedTuple):
    """The whole engine's torques are held in N·m, either by crank angle or as phasors by order."""

    gas: Complexes  # on the crankshaft, positive where it drives
    inertia: Complexes  # the same, from the rods and pistons
    rocking: Complexes  # the rocking couple, with the moment of any balance shafts

    @property
    def total(self) -> Complexes:
        """Return the gas and the inertia torque on the crankshaft together."""
        total: Complexes = self.gas + self.inertia
        return total

    def overturning(self, reduction_ratio: float) -> Complexes:
        """Return the overturning moment, which the mountings feel about the crankshaft's axis.

        It is the rocking couple less the torque after the reduction gear (Fraeys de Veubeke,
        equation 23).
        """
        return self.rocking - reduction_ratio * self.total


def balancer_roll_phasor(weight: Weight) -> complex:
    """Return the phasor of a balance shaft's moment about the crankshaft, in N·m at 1 rad/s.

    Its order is the size of the weight's order. It is 0 for a shaft on the crankshaft's axis.
    """
    moment = weight.centre.conjugate() * weight.order**2 * weight.unbalance
    return moment if weight.order > 0 else -moment.conjugate()


def cycle_orders(cycle: float, highest: float) -> Reals:
    """Return 0 and every order up to `highest`, with the half orders on a four-stroke."""
    revolutions = round(cycle / REVOLUTION)
    return np.arange(int(highest * revolutions + 1e-9) + 1) / revolutions


@lru_cache(maxsize=512)
def _phasors_from_tdc(
    chamber: Chamber, curve: PressureCurve, cycle: float, crankcase: float, count: int
) -> Complexes:
    """Return a cylinder's mean gas torque and `count` harmonics, with θ from its firing TDC."""
    if isinstance(curve, BlendedCurve):  # linear in its two curves, whose phasors other loads share
        start, end = (
            _phasors_from_tdc(chamber, part, cycle, crankcase, count)
            for part in (curve.start, curve.end)
        )
        return start + curve.share * (end - start)
    torque = chamber.area * torque_per_area(chamber.linkage, curve, cycle, crankcase)
    return sine_phasors(torque, count).copy()


def gas_phasors(gas: CylinderGas, orders: Reals) -> Complexes:
    """Return the phasors of one cylinder's gas torque, in N·m.

    `orders` must be a whole result of `cycle_orders` for the cycle of this gas.
    """
    from_tdc = _phasors_from_tdc(gas.chamber, gas.curve, gas.cycle, gas.crankcase, len(orders) - 1)
    shifted: Complexes = from_tdc * np.exp(-1j * orders * gas.firing)
    return shifted


def inertia_phasors(throw: Throw, orders: Reals) -> tuple[Complexes, Complexes]:
    """Return the phasors of a throw's inertia torque and rocking couple, in N·m at 1 rad/s.

    Both go with the square of the speed. `orders` must rise. The mean and the half orders are 0.
    """
    highest = int(orders[-1])
    loads = ThrowLoads(throw, revolution_angles(highest), 1.0)
    whole = sine_phasors(np.array([loads.torque(), loads.rocking_couple()]), highest)
    torque, rocking = np.where((orders % 1 == 0) & (orders > 0), whole[:, orders.astype(int)], 0)
    return torque, rocking


def torque_phasors(running: RunningEngine, orders: Reals) -> EngineTorques:
    """Return the whole engine's torques as phasors at a steady speed, for `cycle_orders`."""
    gas = np.zeros(len(orders), complex)
    for cylinder_gas in running.gas.values():
        gas += gas_phasors(cylinder_gas, orders)
    inertia, rocking = np.sum([inertia_phasors(t, orders) for t in running.train.throws], axis=0)
    for weight in running.train.balancers:
        rocking[orders == abs(weight.order)] += balancer_roll_phasor(weight)
    return EngineTorques(gas, running.speed**2 * inertia, running.speed**2 * rocking)


def with_one_cylinder(throw: Throw, number: int) -> Throw:
    """Return the throw with moving mass in only the cylinder with this number.

    The throw's first cylinder is always kept, without its mass if it is another, since it may be
    the master. Any anti-vibrator counts with the first cylinder, so the cylinders' loads add up to
    the throw's.
    """
    cylinders = tuple(
        c if c.number == number else replace(c, rod=RodMass(), piston_mass=0.0)
        for c in throw.cylinders
        if c.number == number or c is throw.cylinders[0]
    )
    anti_vibrator = throw.anti_vibrator if throw.cylinders[0].number == number else None
    return replace(throw, cylinders=cylinders, anti_vibrator=anti_vibrator)


@lru_cache(maxsize=128)
def mean_inertia(throw: Throw) -> float:
    """Return the mean moment of inertia that a throw's rods and pistons add, in kg·m².

    It is the mean torque that resists a unit angular acceleration, and includes any anti-vibrator.
    """
    return -float(ThrowLoads(throw, revolution_angles(), 0.0, 1.0).torque().mean())
