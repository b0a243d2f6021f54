"""The whole engine's torque by crank angle gives its extremes and the size of its flywheel.

The crankshaft is rigid and turns at a steady speed, so there is no torsional vibration. Torques are
indicated ones, in N·m, and are positive where they drive the crankshaft.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.running import EngineTorques, RunningEngine, balancer_roll_phasor
from crankcalc.numerics.arrays import Reals, denoise
from crankcalc.numerics.peaks import cycle_peaks
from crankcalc.numerics.periodic import CycleGrid


def engine_torques(running: RunningEngine, angles: Reals) -> EngineTorques:
    """Return the gas torque, the inertia torque and the rocking couple at these crank angles."""
    gas, total, rocking = np.zeros((3, len(angles)))
    crank_direction = np.exp(1j * angles)
    for throw in running.train.throws:
        loads = running.loads(throw, angles, crank_direction)
        gas += loads.gas_torque()
        total += loads.torque()
        rocking += loads.rocking_couple()
    for weight in running.train.balancers:
        turning = np.exp(1j * abs(weight.order) * angles)
        rocking += running.speed**2 * (balancer_roll_phasor(weight) * turning).imag
    return EngineTorques(gas, total - gas, rocking)


def energy_fluctuation(grid: CycleGrid, torque: Reals) -> float:
    """Return the energy ΔE that a flywheel stores and gives back in one cycle, in J.

    It is the range of ∫(torque − mean) dθ, which takes the driven load as steady.
    """
    excess = torque - grid.mean(torque)
    energy = np.cumsum(np.diff(grid.angles) * (excess[1:] + excess[:-1]) / 2)
    return float(np.ptp(energy))


class TorqueVariation(NamedTuple):
    """A torque varies about its mean over one cycle, and so makes the speed fluctuate.

    The irregularity δ, or coefficient of speed fluctuation, is (highest − lowest speed) / mean
    speed. With the inertia J of all that rotates, δ = ΔE / (J·ω²) as long as δ is small.
    """

    mean: float
    highest: float
    lowest: float
    energy_fluctuation: float  # J, ΔE

    def irregularity(self, speed: float, inertia: float) -> float:
        """Return the irregularity at a speed in rad/s, with this rotating inertia in kg·m²."""
        return self.energy_fluctuation / speed**2 / inertia

    def inertia_for(self, speed: float, irregularity: float) -> float:
        """Return the rotating inertia in kg·m² that gives this irregularity at this speed."""
        return self.energy_fluctuation / speed**2 / irregularity


def torque_variation(running: RunningEngine) -> tuple[TorqueVariation, tuple[float, float]]:
    """Return the variation of the crankshaft's torque, and the range of the overturning moment.

    The range is (lowest, highest). All extremes are refined between the nodes of the grid.
    """

    def signals(angles: Reals) -> Reals:
        torques = engine_torques(running, angles)
        overturning = torques.overturning(running.train.reduction_ratio)
        return np.array([torques.total, -torques.total, overturning, -overturning])

    grid = running.grid(running.train.throws, panel_degrees=0.25)
    values = signals(grid.angles)
    highest, lowest = cycle_peaks(signals, grid, values)[0].reshape(2, 2).T * [[1], [-1]]
    torque = values[0]
    mean = float(denoise(grid.mean(torque), 1e3 * np.abs(torque).max()))
    variation = TorqueVariation(mean, highest[0], lowest[0], energy_fluctuation(grid, torque))
    return variation, (lowest[1], highest[1])


def misfire_variations(
    running: RunningEngine, misfires: Iterable[tuple[int, RunningEngine]]
) -> Iterator[TorqueVariation]:
    """Yield the variation of the torque with each of some cylinders misfiring in turn.

    `running` is the engine in normal firing. Each misfire is a cylinder's number, and the same
    engine with that cylinder misfiring. Only its throw is solved again. The extremes are those of
    samples at most half a degree apart.
    """
    grid = running.grid(running.train.throws, panel_degrees=1.0)
    normal = engine_torques(running, grid.angles).total
    throws = {cylinder.number: throw for throw, cylinder in running.train.placed_cylinders()}
    for number, misfiring in misfires:
        torque = normal + misfiring.loads(throws[number], grid.angles).torque()
        torque -= running.loads(throws[number], grid.angles).torque()
        mean = float(grid.mean(torque))
        yield TorqueVariation(mean, torque.max(), torque.min(), energy_fluctuation(grid, torque))
