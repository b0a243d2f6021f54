"""An engine at one operating point, and its torque by angle and by order."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import ThrowLoads
from crankcalc.mechanics.crank_train.linkage import throw_motion
from crankcalc.mechanics.crank_train.model import CrankTrain, RodMass, Throw, Weight
from crankcalc.mechanics.gas_cycles.cylinder_gas import Blend, Chamber, Curve, Gas, torque_per_area
from crankcalc.numerics.arrays import TURN, Complexes, Reals
from crankcalc.numerics.periodic import Grid, cycle_grid, sine_phasors, turn_angles


@dataclass(frozen=True, eq=False, repr=False)
class Running:
    train: CrankTrain
    speed: float
    angular_acceleration: float = 0.0
    gas: Mapping[int, Gas] = field(default_factory=dict)  # by cylinder number

    def loads(self, throw: Throw, angles: Reals, turned: Complexes | None = None) -> ThrowLoads:
        motions = throw_motion(throw, angles, turned)
        pushes = {
            cylinder.number: self.gas[cylinder.number].force(angles, motion.piston.value)
            for cylinder, motion in zip(throw.cylinders, motions, strict=True)
            if cylinder.number in self.gas
        }
        return ThrowLoads(throw, angles, self.speed, self.angular_acceleration, pushes, motions)

    def grid(self, throws: Iterable[Throw], panel_degrees: float = 2.0) -> Grid:
        """A grid that follows the pressure in these throws' cylinders."""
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
class Remembering(Running):
    """For many loads at the same angles: each throw is solved once."""

    _solved: dict[tuple[int, int], ThrowLoads] = field(default_factory=dict)

    @classmethod
    def of(cls, running: Running) -> "Remembering":
        return cls(running.train, running.speed, running.angular_acceleration, running.gas)

    def loads(self, throw: Throw, angles: Reals, turned: Complexes | None = None) -> ThrowLoads:
        key = id(throw), id(angles)  # both live on in what is kept
        if key not in self._solved:
            self._solved[key] = super().loads(throw, angles, turned)
        return self._solved[key]


class Torques(NamedTuple):
    """Whole-engine torques, as signals or as phasors."""

    gas: Complexes
    inertia: Complexes
    rocking: Complexes

    @property
    def total(self) -> Complexes:
        total: Complexes = self.gas + self.inertia
        return total

    def overturning(self, reduction_ratio: float) -> Complexes:
        """The moment on the mountings about the crankshaft (Fraeys de Veubeke, equation 23)."""
        return self.rocking - reduction_ratio * self.total


def shaft_roll(weight: Weight) -> complex:
    """The moment of a balance shaft's force about the crankshaft at 1 rad/s, as a phasor."""
    moment = weight.centre.conjugate() * weight.order**2 * weight.unbalance
    return moment if weight.order > 0 else -moment.conjugate()


def engine_torques(running: Running, angles: Reals) -> Torques:
    gas, total, rocking = np.zeros((3, len(angles)))
    turned = np.exp(1j * angles)
    for throw in running.train.throws:
        loads = running.loads(throw, angles, turned)
        gas += loads.gas_torque()
        total += loads.torque()
        rocking += loads.rocking_couple()
    for weight in running.train.balancers:
        turning = np.exp(1j * abs(weight.order) * angles)
        rocking += running.speed**2 * (shaft_roll(weight) * turning).imag
    return Torques(gas, total - gas, rocking)


def cycle_orders(cycle: float, highest: float) -> Reals:
    """0 and the orders up to `highest`: halves on a four-stroke."""
    turns = round(cycle / TURN)
    return np.arange(int(highest * turns + 1e-9) + 1) / turns


@lru_cache(maxsize=512)
def _phasors_from_tdc(
    chamber: Chamber, curve: Curve, cycle: float, crankcase: float, count: int
) -> Complexes:
    if isinstance(curve, Blend):  # its ends are known already, from other loads
        start, end = (
            _phasors_from_tdc(chamber, part, cycle, crankcase, count)
            for part in (curve.start, curve.end)
        )
        return start + curve.share * (end - start)
    torque = chamber.area * torque_per_area(chamber.linkage, curve, cycle, crankcase)
    return sine_phasors(torque, count).copy()


def gas_phasors(gas: Gas, orders: Reals) -> Complexes:
    """One cylinder's gas torque at `cycle_orders`, as |F|·sin(order·θ + arg F)."""
    from_tdc = _phasors_from_tdc(gas.chamber, gas.curve, gas.cycle, gas.crankcase, len(orders) - 1)
    shifted: Complexes = from_tdc * np.exp(-1j * orders * gas.firing)
    return shifted


def inertia_phasors(throw: Throw, orders: Reals) -> tuple[Complexes, Complexes]:
    """A throw's inertia torque and rocking couple at 1 rad/s; they go with speed squared."""
    highest = int(orders[-1])
    loads = ThrowLoads(throw, turn_angles(highest), 1.0)
    whole = sine_phasors(np.array([loads.torque(), loads.rocking_couple()]), highest)
    torque, rocking = np.where((orders % 1 == 0) & (orders > 0), whole[:, orders.astype(int)], 0)
    return torque, rocking


def torque_phasors(running: Running, orders: Reals) -> Torques:
    gas = np.zeros(len(orders), complex)
    for cylinder_gas in running.gas.values():
        gas += gas_phasors(cylinder_gas, orders)
    inertia, rocking = np.sum([inertia_phasors(t, orders) for t in running.train.throws], axis=0)
    for weight in running.train.balancers:
        rocking[orders == abs(weight.order)] += shaft_roll(weight)
    return Torques(gas, running.speed**2 * inertia, running.speed**2 * rocking)


def alone(throw: Throw, number: int) -> Throw:
    """The throw with mass in one cylinder only. Any anti-vibrator goes with the first."""
    cylinders = tuple(
        c if c.number == number else replace(c, rod=RodMass(), piston_mass=0.0)
        for c in throw.cylinders
        if c.number == number or c is throw.cylinders[0]
    )
    bob = throw.anti_vibrator if throw.cylinders[0].number == number else None
    return replace(throw, cylinders=cylinders, anti_vibrator=bob)


@lru_cache(maxsize=128)
def mean_inertia(throw: Throw) -> float:
    """The mean moment of inertia that a throw's rods and pistons add to the crankshaft."""
    return -float(ThrowLoads(throw, turn_angles(), 0.0, 1.0).torque().mean())


def energy_swing(grid: Grid, torque: Reals) -> float:
    """The range of ∫(T − mean) dθ: what a flywheel stores and gives back in one cycle."""
    excess = torque - grid.mean(torque)
    energy = np.cumsum(np.diff(grid.angles) * (excess[1:] + excess[:-1]) / 2)
    return float(np.ptp(energy))
