"""This module arranges the motion of the pistons and rods into the tables of `kinematics`."""

import cmath
import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from crankcalc.analyses.kinematics import COMMAND
from crankcalc.commands.options import OptionValue
from crankcalc.mechanics.crank_train.kinematics import (
    cylinder_kinematics,
    joint_positions,
    mean_piston_speed,
)
from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.crank_train.model import Cylinder, Throw
from crankcalc.numerics.arrays import REVOLUTION, Reals, degrees, denoise
from crankcalc.numerics.peaks import cycle_peaks
from crankcalc.numerics.periodic import cycle_grid
from crankcalc.operation.engine_run import EngineRun
from crankcalc.results.tables import Columns, Result, from_records, long_table, table, with_heading
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.machine import MachineSource

# The table `peaks` gives the greatest size of each of these columns of `cycle`.
_PEAK_COLUMNS = (
    "velocity_m_s",
    "acceleration_m_s2",
    "rod_angle_deg",
    "inner_end_sliding_rad_s",
    "small_end_sliding_rad_s",
)


@dataclass(frozen=True)
class KinematicsTables:
    """Each public method makes the table of its name, for the cylinders with these `numbers`."""

    run: EngineRun
    numbers: list[int]

    def _pin_radius(self, bearing: str) -> float:
        """Return the radius of this bearing's pin in m, or NaN if the file does not give it."""
        sizes = getattr(self.run.engine.section.bearings, bearing, None)
        return sizes.diameter / 2 if sizes and sizes.diameter else math.nan

    def _placed(self) -> list[tuple[Throw, Cylinder]]:
        """Return each chosen cylinder with its throw."""
        return [(t, c) for t, c in self.run.train.placed_cylinders() if c.number in self.numbers]

    def _motion(self, throw: Throw, cylinder: Cylinder, angles: Reals) -> dict[str, Reals]:
        """Return one cylinder's columns of the table `cycle`, at these crank angles.

        A sliding speed is that of the rod against its pin, as an angular one and at the pin's
        surface.
        """
        run = self.run
        motion = cylinder_kinematics(
            throw, cylinder.linkage, angles, run.speed, run.angular_acceleration
        )
        inner, outer = motion.inner_end_velocity, motion.rod_velocity
        return {
            "position_m": motion.position,
            "velocity_m_s": motion.velocity,
            "acceleration_m_s2": motion.acceleration,
            "rod_angle_deg": np.degrees(motion.rod_angle),
            "rod_velocity_rad_s": motion.rod_velocity,
            "rod_acceleration_rad_s2": motion.rod_acceleration,
            with_heading("inner_end_sliding_rad_s", "turning on inner pin"): inner,
            with_heading("small_end_sliding_rad_s", "turning on piston pin"): outer,
            "inner_end_sliding_m_s": inner * self._pin_radius(cylinder.inner_joint),
            "small_end_sliding_m_s": outer * self._pin_radius("small_end"),
        }

    def _by_angle(self, by_cylinder: list[dict[str, Reals]]) -> Columns:
        """Return the cylinders' columns as one table, with a row for each angle and cylinder."""
        values = {name: np.transpose(column) for name, column in from_records(by_cylinder).items()}
        cleaned = {name: denoise(column, np.abs(column).max()) for name, column in values.items()}
        return long_table([{"angle_deg": self.run.degrees}, {"cylinder": self.numbers}], cleaned)

    @table("Dead centres, stroke and compression", "cylinder")
    def cylinders(self) -> Columns:
        """Return each cylinder's true dead centres, stroke, compression ratio and firing angle."""
        engine = self.run.engine
        rows = []
        for throw, cylinder in self._placed():
            centres = dead_centres(cylinder.linkage)
            chamber = engine.cylinders[cylinder.number].chamber
            row = {
                "cylinder": cylinder.number,
                with_heading("tdc_deg", "top dead centre"): degrees(
                    centres.top_angle - throw.angle
                ),
                with_heading("bdc_deg", "bottom dead centre"): degrees(
                    centres.bottom_angle - throw.angle
                ),
                "stroke_m": centres.stroke,
                "compression_ratio": chamber.compression_ratio,
                with_heading("firing_deg", "fires at"): degrees(
                    engine.firing.get(cylinder.number, math.nan), engine.train.cycle
                ),
                with_heading("swept_m3", "swept volume"): chamber.swept_volume,
            }
            rows.append(row)
        return from_records(rows)

    @table("Greatest motion", "cylinder")
    def peaks(self) -> Columns:
        """Return each cylinder's mean piston speed, and the peaks of its motion either way."""

        def sizes(throw: Throw, cylinder: Cylinder, angles: Reals) -> Reals:
            motion = self._motion(throw, cylinder, angles)
            return np.abs([motion[name] for name in _PEAK_COLUMNS])

        grid = cycle_grid(REVOLUTION, np.empty(0), np.empty(0))
        rows = []
        for throw, cylinder in self._placed():
            signals = partial(sizes, throw, cylinder)
            greatest, _ = cycle_peaks(signals, grid, signals(grid.angles))
            mean = mean_piston_speed(cylinder.linkage, self.run.speed)
            row = {
                f"max_{name}": value for name, value in zip(_PEAK_COLUMNS, greatest, strict=True)
            }
            rows.append(
                {
                    "cylinder": cylinder.number,
                    with_heading("mean_velocity_m_s", "mean piston speed"): mean,
                    **row,
                }
            )
        return from_records(rows)

    @table("Motion by crank angle", "angle_deg cylinder")
    def cycle(self) -> Columns:
        """Return the motion of each piston and rod at each crank angle."""
        return self._by_angle([self._motion(*pair, self.run.angles) for pair in self._placed()])

    @table("Where the joints are", "angle_deg cylinder")
    def points(self) -> Columns:
        """Return the centres of each rod's two ends at each crank angle, in the engine frame."""
        by_cylinder = []
        for throw, cylinder in self._placed():
            inner, outer = joint_positions(throw, cylinder.linkage, self.run.angles)
            ends = {"inner_end_x_m": inner.real, "inner_end_y_m": inner.imag}
            by_cylinder.append(ends | {"piston_pin_x_m": outer.real, "piston_pin_y_m": outer.imag})
        return self._by_angle(by_cylinder)

    @table("The layout as understood", "cylinder throw")
    def layout(self) -> Columns:
        """Return each cylinder's geometry as the file was understood, for the user to check."""
        rows = []
        for throw, cylinder in self._placed():
            linkage = cylinder.linkage
            radius, angle = cmath.polar(linkage.link_pin) if cylinder.is_link else (math.nan,) * 2
            row = {
                "cylinder": cylinder.number,
                "throw": self.run.train.throws.index(throw) + 1,
                "axis_deg": degrees(linkage.axis),
                "crank_pin_deg": degrees(throw.angle + linkage.crank_pin_angle),
                "position_m": cylinder.position,
                "offset_m": linkage.offset,
                "bore_m": self.run.engine.cylinders[cylinder.number].chamber.bore,
                "crank_radius_m": throw.radius,
                "rod_length_m": linkage.rod_length,
                "link_radius_m": radius,
                "link_angle_deg": degrees(angle),
            }
            rows.append(row)
        return from_records(rows)


def kinematics(
    machine: MachineSource,
    *,
    speed: OptionValue | None = None,
    step: OptionValue = 1.0,
    cylinder: OptionValue | None = None,
    angular_acceleration: OptionValue = 0.0,
) -> Result:
    """Return the exact motion of the pistons and rods, and each cylinder's true dead centres.

    A piston's motion is positive away from the crankshaft, and angles in the direction of rotation.

    Each quantity is a number in the unit named here, or text with a unit of its own.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        speed: The crankshaft's speed, in rpm. None takes the file's.
        step: The crank angle between rows, in degrees. Peaks and means do not depend on it.
        cylinder: The number or name of the only cylinder to give. None gives all.
        angular_acceleration: The crankshaft's angular acceleration, in rad/s².

    Returns:
        A `Result` with these tables, whose columns docs/tables.md lists:
        - cylinders: the dead centres, stroke, compression ratio, firing angle and swept volume.
        - peaks: the mean piston speed, and the greatest velocities, acceleration and rod angle.
        - cycle: the motion of each piston and rod, and the pins' sliding speeds, by crank angle.
        - points: the positions of each rod's two ends, by crank angle.
        - layout: each cylinder's geometry, as the file was understood.

    Raises:
        InputError: The file or an argument is wrong, or lacks what is needed. A table is computed
            when it is first read, and may raise this then.
    """
    run = EngineRun(machine, speed, step, angular_acceleration)
    run.need(Need.ROD_LENGTH)
    return run.result(COMMAND, KinematicsTables(run, run.cylinder_numbers(cylinder)))
