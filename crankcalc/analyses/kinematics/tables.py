"""`kinematics`: the motion of pistons and rods, and the true dead centres."""

import cmath
import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from crankcalc.analyses.kinematics import COMMAND
from crankcalc.commands.options import Value
from crankcalc.mechanics.crank_train.linkage import dead_centres, rod_motion
from crankcalc.mechanics.crank_train.model import Cylinder, Throw
from crankcalc.numerics.arrays import TURN, Reals, degrees, denoise
from crankcalc.numerics.peaks import peaks
from crankcalc.numerics.periodic import cycle_grid
from crankcalc.operation.engine_run import EngineRun
from crankcalc.results.tables import Columns, Result, from_records, product, said, table
from crankcalc.spec.building.engine.cylinders import Need
from crankcalc.spec.machine import Source

_PEAKS = (
    "velocity_m_s",
    "acceleration_m_s2",
    "rod_angle_deg",
    "inner_end_sliding_rad_s",
    "small_end_sliding_rad_s",
)


@dataclass(frozen=True)
class Kinematics:
    run: EngineRun
    numbers: list[int]

    def _pin_radius(self, bearing: str) -> float:
        sizes = getattr(self.run.engine.section.bearings, bearing, None)
        return sizes.diameter / 2 if sizes and sizes.diameter else math.nan

    def _placed(self) -> list[tuple[Throw, Cylinder]]:
        return [(t, c) for t, c in self.run.train.placed_cylinders() if c.number in self.numbers]

    def _motion(self, throw: Throw, cylinder: Cylinder, angles: Reals) -> dict[str, Reals]:
        """Sliding is the rod's turning against its pin."""
        speed, acceleration = self.run.speed, self.run.angular_acceleration
        direction = np.exp(1j * (angles + throw.angle))
        master = cylinder.linkage.master and rod_motion(cylinder.linkage.master, direction)
        motion = rod_motion(cylinder.linkage, direction, master)
        swing = speed * motion.swing_rate
        inner = swing - speed * (master.swing_rate if master else 1.0)
        return {
            "position_m": motion.piston.value,
            "velocity_m_s": speed * motion.piston.rate,
            "acceleration_m_s2": motion.piston.acceleration(speed, acceleration),
            "rod_angle_deg": np.angle(motion.direction, deg=True),
            "rod_velocity_rad_s": swing,
            "rod_acceleration_rad_s2": speed**2 * motion.swing_curvature
            + acceleration * motion.swing_rate,
            said("inner_end_sliding_rad_s", "turning on inner pin"): inner,
            said("small_end_sliding_rad_s", "turning on piston pin"): swing,
            "inner_end_sliding_m_s": inner * self._pin_radius(cylinder.inner_joint),
            "small_end_sliding_m_s": swing * self._pin_radius("small_end"),
        }

    def _by_angle(self, by_cylinder: list[dict[str, Reals]]) -> Columns:
        values = {name: np.transpose(column) for name, column in from_records(by_cylinder).items()}
        cleaned = {name: denoise(column, np.abs(column).max()) for name, column in values.items()}
        return product([{"angle_deg": self.run.degrees}, {"cylinder": self.numbers}], cleaned)

    @table("Dead centres, stroke and compression", "cylinder")
    def cylinders(self) -> Columns:
        engine = self.run.engine
        rows = []
        for throw, cylinder in self._placed():
            centres = dead_centres(cylinder.linkage)
            chamber = engine.cylinders[cylinder.number].chamber
            row = {
                "cylinder": cylinder.number,
                said("tdc_deg", "top dead centre"): degrees(centres.top_angle - throw.angle),
                said("bdc_deg", "bottom dead centre"): degrees(centres.bottom_angle - throw.angle),
                "stroke_m": centres.stroke,
                "compression_ratio": chamber.compression_ratio,
                said("firing_deg", "fires at"): degrees(
                    engine.firing.get(cylinder.number, math.nan), engine.train.cycle
                ),
                said("swept_m3", "swept volume"): chamber.area * centres.stroke,
            }
            rows.append(row)
        return from_records(rows)

    @table("Greatest motion", "cylinder")
    def peaks(self) -> Columns:
        def sizes(throw: Throw, cylinder: Cylinder, angles: Reals) -> Reals:
            motion = self._motion(throw, cylinder, angles)
            return np.abs([motion[name] for name in _PEAKS])

        grid = cycle_grid(TURN, np.empty(0), np.empty(0))
        rows = []
        for throw, cylinder in self._placed():
            signals = partial(sizes, throw, cylinder)
            greatest, _ = peaks(signals, grid, signals(grid.angles))
            mean = dead_centres(cylinder.linkage).stroke * self.run.speed / math.pi
            row = {f"max_{name}": value for name, value in zip(_PEAKS, greatest, strict=True)}
            rows.append(
                {
                    "cylinder": cylinder.number,
                    said("mean_velocity_m_s", "mean piston speed"): mean,
                    **row,
                }
            )
        return from_records(rows)

    @table("Motion by crank angle", "angle_deg cylinder")
    def cycle(self) -> Columns:
        return self._by_angle([self._motion(*pair, self.run.angles) for pair in self._placed()])

    @table("Where the joints are", "angle_deg cylinder")
    def points(self) -> Columns:
        by_cylinder = []
        for throw, cylinder in self._placed():
            motion = rod_motion(cylinder.linkage, np.exp(1j * (self.run.angles + throw.angle)))
            inner = motion.inner_end.value * motion.to_engine
            outer = (motion.piston.value + 1j * cylinder.linkage.offset) * motion.to_engine
            ends = {"inner_end_x_m": inner.real, "inner_end_y_m": inner.imag}
            by_cylinder.append(ends | {"piston_pin_x_m": outer.real, "piston_pin_y_m": outer.imag})
        return self._by_angle(by_cylinder)

    @table("The layout as understood", "cylinder throw")
    def layout(self) -> Columns:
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
    machine: Source,
    *,
    speed: Value | None = None,
    step: Value = 1.0,
    cylinder: Value | None = None,
    angular_acceleration: Value = 0.0,
) -> Result:
    """Piston and rod motion, sliding speeds, and each cylinder's true dead centres."""
    run = EngineRun(machine, speed, step, angular_acceleration)
    run.need(Need.ROD_LENGTH)
    return run.result(COMMAND, Kinematics(run, run.cylinder_numbers(cylinder)))
