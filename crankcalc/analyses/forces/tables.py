"""This module arranges the joint forces into the tables of `forces`."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.forces import COMMAND, FRAMES, JOINTS
from crankcalc.commands.options import OptionValue, parse_choice
from crankcalc.errors import InputError
from crankcalc.mechanics.joint_forces import (
    JointKey,
    forces_by_angle,
    joint_names,
    joint_peaks,
    piston_rod_peaks,
)
from crankcalc.numerics.arrays import REVOLUTION, degrees
from crankcalc.operation.engine_run import EngineRun
from crankcalc.results.tables import (
    Columns,
    Result,
    from_named_tuples,
    from_records,
    long_table,
    table,
    text_column,
    with_heading,
)
from crankcalc.spec.machine import MachineSource


class _PistonRodRow(NamedTuple):
    """These are the columns of the table `piston_rod`, which may have no rows."""

    cylinder: int
    gas_tension_N: float
    gas_compression_N: float
    tension_N: float
    compression_N: float
    reversal_deg: float
    reversal_share: float


@dataclass(frozen=True, eq=False, repr=False)
class ForcesTables:
    """Each method makes the table of its name, for these `joints` and in this `frame`."""

    run: EngineRun
    frame: str
    joints: list[JointKey]

    @table("Peak joint forces", "cylinder joint")
    def peaks(self) -> Columns:
        """Return the peak of each joint's force, the crank angle of that peak, and the mean."""
        by_joint = joint_peaks(self.run.running)
        period = self.run.train.cycle if self.run.running.gas else REVOLUTION
        rows = []
        for number, joint in self.joints:
            peak = by_joint[number, joint]
            row = {
                "cylinder": number,
                "joint": joint,
                with_heading("max_N", "greatest"): peak.force,
                with_heading("at_deg", "first at"): np.round(degrees(peak.angle, period), 4),
                "mean_N": peak.mean,
            }
            rows.append(row)
        return from_records(rows)

    @table("Joint forces by crank angle, in the {0.frame} frame", "angle_deg cylinder joint")
    def cycle(self) -> Columns:
        """Return each joint's force at each crank angle, in the chosen frame."""
        angles = self.run.angles
        half = len(self.run.angles) // 2
        if not self.run.running.gas and self.run.degrees[half] == 360 and 2 * half == len(angles):
            angles = angles[:half]  # without gas, the second revolution repeats the first
        forces = forces_by_angle(self.run.running, self.joints, angles, self.frame)
        numbers, names = zip(*self.joints, strict=True)
        return long_table(
            [{"angle_deg": self.run.degrees}, {"cylinder": numbers, "joint": text_column(names)}],
            {"x_N": forces.real.T, "y_N": forces.imag.T, "magnitude_N": np.abs(forces).T},
        )

    @table("The piston rod, and the reversal of the crosshead pin's load", "cylinder")
    def piston_rod(self) -> Columns:
        """Return the greatest loads in each piston rod, and the reversal at its crosshead pin.

        A cylinder has a row if the file gives it a piston rod or a crosshead, or if its pressure is
        not that of a combustion engine.
        """
        rows = []
        for throw, cylinder in self.run.train.placed_cylinders():
            data = self.run.engine.cylinders[cylinder.number]
            has_rod = data.piston.given("rod_diameter", "crosshead_mass") or (
                data.pressure and not data.pressure.has_combustion
            )
            if not (has_rod and cylinder.number in dict(self.joints)):
                continue
            crosshead_mass = data.piston.crosshead_mass or 0.0
            loads = piston_rod_peaks(self.run.running, throw, cylinder, crosshead_mass)
            row = _PistonRodRow(
                cylinder.number,
                gas_tension_N=loads.gas_tension,
                gas_compression_N=loads.gas_compression,
                tension_N=loads.tension,
                compression_N=loads.compression,
                reversal_deg=round(math.degrees(loads.reversal_angle), 1),
                reversal_share=loads.reversal_share,
            )
            rows.append(row)
        return from_named_tuples(_PistonRodRow, rows)


def forces(
    machine: MachineSource,
    *,
    speed: OptionValue | None = None,
    step: OptionValue = 1.0,
    frame: str = "engine",
    cylinder: OptionValue | None = None,
    joint: str | None = None,
    angular_acceleration: OptionValue = 0.0,
    load: OptionValue | None = None,
) -> Result:
    """Return the gas and inertia forces at each big end, link pin, piston pin and liner.

    A joint force is what the inner part puts on the outer one: the crank pin on the rod, the master
    rod on a link rod, and the rod on the piston. The liner's is its side force on the piston. The
    crank train is rigid, with no friction or gravity. Without a cylinder pressure, the forces are
    those of inertia alone.

    Each quantity is a number in the unit named here, or text with a unit of its own.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        speed: The crankshaft's speed, in rpm. None takes the file's.
        step: The crank angle between rows, in degrees. Peaks and means do not depend on it.
        frame: Where x points in the table `cycle`. It is fixed in the "engine", or lies along the
            bore for "cylinder", out along the "crank", or along the "rod" toward its small end.
            y is 90° on from x, in the direction of rotation.
        cylinder: The number or name of the only cylinder to give. None gives all.
        joint: The only kind of joint to give: "big_end", "link_pin", "piston_pin" or "liner".
            None gives all.
        angular_acceleration: The crankshaft's angular acceleration, in rad/s².
        load: The share of the full torque at that speed, such as 0.5 or "50 %". 0 is no load, and
            None is full load.

    Returns:
        A `Result` with these tables, whose columns docs/tables.md lists:
        - peaks: the greatest force at each joint, its crank angle, and the mean force.
        - cycle: the x, y and magnitude of each joint's force, by crank angle.
        - piston_rod: the greatest loads in any piston rod, and the reversal at its crosshead pin.

    Raises:
        InputError: The file or an argument is wrong, or lacks what is needed. A table is computed
            when it is first read, and may raise this then.
    """
    run = EngineRun(machine, speed, step, angular_acceleration).with_load(load)
    frame = parse_choice("frame", frame, FRAMES)
    numbers = run.cylinder_numbers(cylinder)
    wanted = joint and parse_choice("joint", joint, JOINTS)
    joints = [
        (placed.number, name)
        for _, placed in run.train.placed_cylinders()
        for name in joint_names(placed)
        if placed.number in numbers and wanted in (None, name)
    ]
    if not joints:
        which = f"cylinder {cylinder} of " if cylinder else ""
        raise InputError(f"joint: {which}{run.machine.file} has no {wanted}")
    return run.result(COMMAND, ForcesTables(run, frame, joints))
