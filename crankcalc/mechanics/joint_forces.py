"""A running engine's joint forces are followed over a cycle, for their peaks and their reversal.

A joint force is what the inner part puts on the outer one, in N. `crank_train.joints` solves them.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import ThrowLoads
from crankcalc.mechanics.crank_train.linkage import RodMotion
from crankcalc.mechanics.crank_train.model import Cylinder, Throw
from crankcalc.mechanics.running import RunningEngine
from crankcalc.numerics.arrays import Complexes, Reals, wrap
from crankcalc.numerics.peaks import cycle_peaks

JointKey = tuple[int, str]  # a cylinder's number, and one of its `joint_names`
_ANGLES_AT_ONCE = 1500  # so that the arrays stay in the processor's cache


def joint_names(cylinder: Cylinder) -> tuple[str, ...]:
    """Return the names of a cylinder's three joints, from the crankshaft outward."""
    return cylinder.inner_joint, "piston_pin", "liner"


class JointPeak(NamedTuple):
    """The magnitude of one joint's force has a peak and a mean over the cycle."""

    force: float
    angle: float  # rad, the crank angle of the peak; it is not wrapped into the cycle
    mean: float


def _magnitudes(running: RunningEngine, throw: Throw, angles: Reals) -> Reals:
    """Return the size of the force at each of a throw's joints, as joint × angle."""
    return np.array(
        [
            np.abs(force)
            for forces in running.loads(throw, angles).joints
            for force in (forces.inner_end, forces.piston_pin, forces.piston_pin.imag)
        ]
    )


def _load_signature(running: RunningEngine, throw: Throw) -> tuple[object, float]:
    """Return a key that is equal for throws with the same loads, and the angle where those start.

    Such throws have the same linkages, masses and gas, and differ only by a shift in crank angle.
    """
    gases = [running.gas.get(cylinder.number) for cylinder in throw.cylinders]
    start = next((gas.firing for gas in gases if gas), -throw.angle)
    from_start = [
        gas and gas._replace(firing=round(wrap(gas.firing - start, gas.cycle), 9)) for gas in gases
    ]
    return (*((c.linkage, c.rod, c.piston_mass) for c in throw.cylinders), *from_start), start


def joint_peaks(running: RunningEngine) -> dict[JointKey, JointPeak]:
    """Return the peak and the mean of the force at every joint. Like throws are solved once."""
    solved: dict[object, tuple[Reals, Reals, Reals]] = {}
    by_joint = {}
    for throw in running.train.throws:
        signature, start = _load_signature(running, throw)
        if signature not in solved:
            grid = running.grid([throw])
            sizes = _magnitudes(running, throw, grid.angles)
            greatest, angles = cycle_peaks(partial(_magnitudes, running, throw), grid, sizes)
            solved[signature] = greatest, angles - start, grid.mean(sizes)
        joints = [(c.number, name) for c in throw.cylinders for name in joint_names(c)]
        for joint, force, after_start, mean in zip(joints, *solved[signature], strict=True):
            by_joint[joint] = JointPeak(force, after_start + start, mean)
    return by_joint


def _to_frame(
    frame: str, loads: ThrowLoads, cylinder: Cylinder, motion: RodMotion
) -> Complexes | complex:
    """Return the factor that turns a vector from its cylinder's frame into the named one."""
    if frame == "rod":
        return motion.direction.conj()
    if frame == "crank":
        pin_angle = cylinder.linkage.crank_pin_angle
        rotation: Complexes = loads.direction.conj() * (motion.to_engine * np.exp(-1j * pin_angle))
        return rotation
    return motion.to_engine if frame == "engine" else 1 + 0j


def forces_by_angle(
    running: RunningEngine, joints: Sequence[JointKey], angles: Reals, frame: str
) -> Complexes:
    """Return the force x + iy at each of these joints, as joint × crank angle.

    `frame` says where x points: along the "engine"'s x, the "cylinder"'s bore, the "crank" from its
    centre to the cylinder's crank pin, or the "rod" toward its small end.
    """
    rows = {joint: row for row, joint in enumerate(joints)}
    forces = np.empty((len(joints), len(angles)), complex)
    for start in range(0, len(angles), _ANGLES_AT_ONCE):
        block = slice(start, start + _ANGLES_AT_ONCE)
        for throw in running.train.throws:
            loads = running.loads(throw, angles[block])
            for cylinder, motion, solved in loads.bodies():
                rotation = _to_frame(frame, loads, cylinder, motion)
                at_joints = solved.inner_end, solved.piston_pin, solved.liner
                for name, force in zip(joint_names(cylinder), at_joints, strict=True):
                    if (row := rows.get((cylinder.number, name))) is not None:
                        np.multiply(force, rotation, out=forces[row, block])
    return forces


class PistonRodPeaks(NamedTuple):
    """A piston rod has these greatest loads over a cycle, each as a size that is at least 0."""

    gas_tension: float  # from the gas alone
    gas_compression: float
    tension: float  # from the gas and the piston's inertia
    compression: float
    reversal_angle: float  # rad, of the load on the crosshead pin; see `load_reversal`
    reversal_share: float


def piston_rod_thrust(
    running: RunningEngine, motion: RodMotion, pin_load: Reals, crosshead_mass: float
) -> Reals:
    """Return a piston rod's thrust: the crosshead pin's load, less what drives the crosshead."""
    acceleration = motion.piston.acceleration(running.speed, running.angular_acceleration)
    return pin_load - crosshead_mass * acceleration


def piston_rod_peaks(
    running: RunningEngine, throw: Throw, cylinder: Cylinder, crosshead_mass: float
) -> PistonRodPeaks:
    """Return the greatest loads in a piston rod, and the reversal of its crosshead pin's load.

    `crosshead_mass` is the part of the cylinder's piston mass, in kg, whose inertia loads the pin
    but not the piston rod.
    """
    index = throw.cylinders.index(cylinder)

    def thrusts(angles: Reals) -> Reals:
        """Return the gas's load and the rod's, each in both directions, and then the pin's."""
        loads = running.loads(throw, angles)
        gas = loads.gas.get(cylinder.number, 0 * angles)
        pin = loads.joints[index].piston_pin.real
        rod = piston_rod_thrust(running, loads.motions[index], pin, crosshead_mass)
        return np.array([-gas, gas, -rod, rod, pin])

    grid = running.grid([throw], panel_degrees=0.1)
    values = thrusts(grid.angles)
    gas_tension, gas_compression, tension, compression, _ = np.maximum(
        cycle_peaks(thrusts, grid, values)[0], 0.0
    )
    angle, share = load_reversal(values[-1], grid.weights, running.train.cycle)
    return PistonRodPeaks(gas_tension, gas_compression, tension, compression, angle, share)


def load_reversal(load: Reals, weights: Reals, cycle: float) -> tuple[float, float]:
    """Return for how long and how strongly a crosshead pin's load reverses, which lets oil in.

    The first figure is the longest unbroken stretch in the rarer direction, in radians. The second
    is the lesser peak as a share of the greater. Both are 0 for a load that never reverses. The
    samples cover one cycle, and `weights` gives each one's share of it.
    """
    peaks = sorted((load.max(), -load.min()))
    if peaks[0] <= 0:
        return 0.0, 0.0
    pushes = load > 0
    runs = np.cumsum(pushes != np.roll(pushes, 1))
    runs %= runs.max()  # the last run goes on into the first
    lengths = np.bincount(runs, weights) * cycle
    longest = [lengths[runs[pushes == side]].max() for side in (True, False)]
    return float(min(longest)), float(peaks[0] / peaks[1])
