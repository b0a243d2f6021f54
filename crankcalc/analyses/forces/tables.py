"""`forces`: the force at every joint, as peaks and by crank angle."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.forces import COMMAND, FRAMES, JOINTS
from crankcalc.commands.options import Value, choice
from crankcalc.errors import InputError
from crankcalc.mechanics.crank_train.joints import ThrowLoads
from crankcalc.mechanics.crank_train.linkage import Motion
from crankcalc.mechanics.crank_train.model import Cylinder, Throw
from crankcalc.mechanics.gas_cycles.working_cycles import reversal
from crankcalc.numerics.arrays import TURN, Complexes, Reals, degrees, wrap
from crankcalc.numerics.peaks import peaks
from crankcalc.operation.engine_run import EngineRun
from crankcalc.results.tables import (
    Columns,
    Result,
    from_fields,
    from_records,
    product,
    said,
    table,
    texts,
)
from crankcalc.spec.machine import Source

_IN_CACHE = 1500  # angles solved at once


class _PistonRod(NamedTuple):
    cylinder: int
    gas_tension_N: float
    gas_compression_N: float
    tension_N: float
    compression_N: float
    reversal_deg: float
    reversal_share: float


def _joint_names(cylinder: Cylinder) -> tuple[str, ...]:
    return cylinder.inner_joint, "piston_pin", "liner"


@dataclass(frozen=True, eq=False, repr=False)
class Forces:
    run: EngineRun
    frame: str
    joints: list[tuple[int, str]]

    def _magnitudes(self, throw: Throw, angles: Reals) -> Reals:
        solved = self.run.running.loads(throw, angles).joints
        return np.array(
            [
                np.abs(force)
                for joints in solved
                for force in (joints.inner_end, joints.piston_pin, joints.piston_pin.imag)
            ]
        )

    def _likeness(self, throw: Throw) -> tuple[object, float]:
        """What makes two throws carry the same loads, and the crank angle that theirs start at."""
        gases = [self.run.running.gas.get(cylinder.number) for cylinder in throw.cylinders]
        start = next((gas.firing for gas in gases if gas), -throw.angle)
        timed = [
            cylinder_gas
            and cylinder_gas._replace(
                firing=round(wrap(cylinder_gas.firing - start, cylinder_gas.cycle), 9)
            )
            for cylinder_gas in gases
        ]
        return (*((c.linkage, c.rod, c.piston_mass) for c in throw.cylinders), *timed), start

    @table("Peak joint forces", "cylinder joint")
    def peaks(self) -> Columns:
        solved: dict[object, tuple[Reals, Reals, Reals]] = {}
        found = {}
        period = self.run.train.cycle if self.run.running.gas else TURN
        for throw in self.run.train.throws:
            likeness, start = self._likeness(throw)
            if likeness not in solved:
                grid = self.run.running.grid([throw])
                sizes = self._magnitudes(throw, grid.angles)
                greatest, at = peaks(partial(self._magnitudes, throw), grid, sizes)
                solved[likeness] = greatest, at - start, grid.mean(sizes)
            greatest, at, mean = solved[likeness]
            names = [(c.number, joint) for c in throw.cylinders for joint in _joint_names(c)]
            at = np.round(degrees(at + start, period), 4)
            for i, name in enumerate(names):
                found[name] = {
                    said("max_N", "greatest"): greatest[i],
                    said("at_deg", "first at"): at[i],
                    "mean_N": mean[i],
                }
        return from_records({"cylinder": n, "joint": j, **found[n, j]} for n, j in self.joints)

    def _rotation(
        self, loads: ThrowLoads, cylinder: Cylinder, motion: Motion
    ) -> Complexes | complex:
        """From the cylinder's frame to the chosen one."""
        if self.frame == "rod":
            return motion.direction.conj()
        if self.frame == "crank":
            pin_angle = cylinder.linkage.crank_pin_angle
            rotation: Complexes = loads.direction.conj() * (
                motion.to_engine * np.exp(-1j * pin_angle)
            )
            return rotation
        return motion.to_engine if self.frame == "engine" else 1 + 0j

    def _solve_into(self, forces: Complexes, angles: Reals) -> None:
        slots = {joint: slot for slot, joint in enumerate(self.joints)}
        for throw in self.run.train.throws:
            loads = self.run.running.loads(throw, angles)
            for cylinder, motion, solved in loads.bodies():
                rotation = self._rotation(loads, cylinder, motion)
                at_joints = solved.inner_end, solved.piston_pin, solved.liner
                for joint, force in zip(_joint_names(cylinder), at_joints, strict=True):
                    if (cylinder.number, joint) in slots:
                        np.multiply(force, rotation, out=forces[slots[cylinder.number, joint]])

    @table("Joint forces by crank angle, in the {0.frame} frame", "angle_deg cylinder joint")
    def cycle(self) -> Columns:
        angles = self.run.angles
        half = len(self.run.angles) // 2
        if not self.run.running.gas and self.run.degrees[half] == 360 and 2 * half == len(angles):
            angles = angles[:half]  # without gas, the second turn repeats the first
        forces = np.empty((len(self.joints), len(angles)), complex)
        for start in range(0, len(angles), _IN_CACHE):
            block = slice(start, start + _IN_CACHE)
            self._solve_into(forces[:, block], angles[block])
        numbers, names = zip(*self.joints, strict=True)
        return product(
            [{"angle_deg": self.run.degrees}, {"cylinder": numbers, "joint": texts(names)}],
            {"x_N": forces.real.T, "y_N": forces.imag.T, "magnitude_N": np.abs(forces).T},
        )

    def _piston_rod_load(self, throw: Throw, cylinder: Cylinder) -> _PistonRod:
        running = self.run.running
        slot = throw.cylinders.index(cylinder)
        crosshead = self.run.engine.cylinders[cylinder.number].piston.crosshead_mass or 0.0

        def thrusts(angles: Reals) -> Reals:
            """From the gas alone and in the rod, each both ways; and on the crosshead's pin."""
            loads = running.loads(throw, angles)
            gas = loads.gas.get(cylinder.number, 0 * angles)
            pin = loads.joints[slot].piston_pin.real
            rod = pin - crosshead * loads.motions[slot].piston.acceleration(
                running.speed, running.angular_acceleration
            )
            return np.array([-gas, gas, -rod, rod, pin])

        grid = running.grid([throw], panel_degrees=0.1)
        values = thrusts(grid.angles)
        greatest = np.maximum(peaks(thrusts, grid, values)[0], 0.0)
        angle, share = reversal(values[-1], grid.weights, self.run.train.cycle)
        return _PistonRod(
            cylinder.number,
            gas_tension_N=greatest[0],
            gas_compression_N=greatest[1],
            tension_N=greatest[2],
            compression_N=greatest[3],
            reversal_deg=round(math.degrees(angle), 1),
            reversal_share=share,
        )

    @table("The piston rod, and the reversal of the crosshead pin's load", "cylinder")
    def piston_rod(self) -> Columns:
        rows = []
        for throw, cylinder in self.run.train.placed_cylinders():
            data = self.run.engine.cylinders[cylinder.number]
            has_rod = data.piston.given("rod_diameter", "crosshead_mass") or (
                data.pressure and not data.pressure.burns
            )
            if has_rod and cylinder.number in dict(self.joints):
                rows.append(self._piston_rod_load(throw, cylinder))
        return from_fields(_PistonRod, rows)


def forces(
    machine: Source,
    *,
    speed: Value | None = None,
    step: Value = 1.0,
    frame: str = "engine",
    cylinder: Value | None = None,
    joint: str | None = None,
    angular_acceleration: Value = 0.0,
    load: Value | None = None,
) -> Result:
    """The force that each inner part puts on the outer: big end, link pin, piston pin, liner."""
    run = EngineRun(machine, speed, step, angular_acceleration).with_gas(load)
    frame = choice("frame", frame, FRAMES)
    numbers = run.cylinder_numbers(cylinder)
    wanted = joint and choice("joint", joint, JOINTS)
    joints = [
        (placed.number, name)
        for _, placed in run.train.placed_cylinders()
        for name in _joint_names(placed)
        if placed.number in numbers and wanted in (None, name)
    ]
    if not joints:
        which = f"cylinder {cylinder} of " if cylinder else ""
        raise InputError(f"joint: {which}{run.machine.file} has no {wanted}")
    return run.result(COMMAND, Forces(run, frame, joints))
