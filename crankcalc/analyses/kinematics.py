"""`kinematics`: the motion of pistons and rods, and the true dead centres."""

import cmath
import math
from functools import partial

import numpy as np

from crankcalc.analyses.engine_analysis import EngineAnalysis
from crankcalc.analyses.options import Value
from crankcalc.analyses.tables import Columns, Result, from_rows, product, table
from crankcalc.arrays import TURN, Reals, degrees, denoise
from crankcalc.mechanics.linkage import dead_centres, throw_motion
from crankcalc.mechanics.model import Throw
from crankcalc.mechanics.periodic import cycle_grid, peaks
from crankcalc.spec.machine import Source

_MOTION = (
    *("position_m", "velocity_m_s", "acceleration_m_s2"),
    *("rod_angle_deg", "rod_velocity_rad_s", "rod_acceleration_rad_s2"),
    *("inner_end_sliding_rad_s", "small_end_sliding_rad_s"),
    *("inner_end_sliding_m_s", "small_end_sliding_m_s"),
)
_PEAKS = (
    "velocity_m_s",
    "acceleration_m_s2",
    "rod_angle_deg",
    "inner_end_sliding_rad_s",
    "small_end_sliding_rad_s",
)


class Kinematics(EngineAnalysis):
    command = "kinematics"
    numbers: list[int]

    def _pin_radius(self, bearing: str) -> float:
        sizes = getattr(self.engine.section.bearings, bearing, None)
        return sizes.diameter / 2 if sizes and sizes.diameter else math.nan

    def _motion(self, throw: Throw, angles: Reals) -> Reals:
        """Cylinder × quantity × angle. Sliding is the rod's turning against its pin."""
        speed, acceleration = self.speed, self.angular_acceleration
        motions, rows = throw_motion(throw, angles), []
        for cylinder, motion in zip(throw.cylinders, motions, strict=True):
            swing = speed * motion.swing_rate
            inner = swing - speed * (motions[0].swing_rate if cylinder.is_link else 1.0)
            rows.append(
                [
                    motion.piston.value,
                    speed * motion.piston.rate,
                    motion.piston.acceleration(speed, acceleration),
                    np.angle(motion.direction, deg=True),
                    swing,
                    speed**2 * motion.swing_curvature + acceleration * motion.swing_rate,
                    inner,
                    swing,
                    inner * self._pin_radius(cylinder.inner_joint),
                    swing * self._pin_radius("small_end"),
                ]
            )
        return np.array(rows)

    def _by_angle(self, names: tuple[str, ...], values: dict[int, Reals]) -> Columns:
        stacked = np.stack([values[number] for number in self.numbers], axis=-1)
        cleaned = [denoise(quantity, np.abs(quantity).max()) for quantity in stacked]
        keys: list[Columns] = [{"angle_deg": self.degrees}, {"cylinder": self.numbers}]
        return product(keys, dict(zip(names, cleaned, strict=True)))

    @table("Dead centres, stroke and compression")
    def cylinders(self) -> Columns:
        rows = []
        for throw, cylinder in self.train.placed_cylinders():
            centres, chamber = (
                dead_centres(cylinder.linkage),
                self.engine.cylinders[cylinder.number].chamber,
            )
            tdc, bdc = degrees(np.array(centres[:2]) - throw.angle)
            firing = degrees(self.engine.firing.get(cylinder.number, math.nan), self.train.cycle)
            swept = chamber.area * centres.stroke
            if cylinder.number in self.numbers:
                rows.append(
                    (
                        cylinder.number,
                        tdc,
                        bdc,
                        centres.stroke,
                        chamber.compression_ratio,
                        firing,
                        swept,
                    )
                )
        names = (
            "cylinder",
            "tdc_deg",
            "bdc_deg",
            "stroke_m",
            "compression_ratio",
            "firing_deg",
            "swept_m3",
        )
        return from_rows(names, rows)

    @table("Greatest motion")
    def peaks(self) -> Columns:
        picked = [_MOTION.index(name) for name in _PEAKS]

        def sizes(throw: Throw, angles: Reals) -> Reals:
            return np.abs(self._motion(throw, angles)[:, picked]).reshape(-1, len(angles))

        grid, rows = cycle_grid(TURN, np.empty(0), np.empty(0)), []
        for throw in self.train.throws:
            greatest, _ = peaks(partial(sizes, throw), grid, sizes(throw, grid.angles))
            for cylinder, own in zip(
                throw.cylinders, greatest.reshape(-1, len(picked)), strict=True
            ):
                mean = dead_centres(cylinder.linkage).stroke * self.speed / math.pi
                if cylinder.number in self.numbers:
                    rows.append((cylinder.number, mean, *own))
        return from_rows(
            ("cylinder", "mean_velocity_m_s", *(f"max_{name}" for name in _PEAKS)), sorted(rows)
        )

    @table("Motion by crank angle")
    def cycle(self) -> Columns:
        values = {
            cylinder.number: own
            for throw in self.train.throws
            for cylinder, own in zip(throw.cylinders, self._motion(throw, self.angles), strict=True)
        }
        return self._by_angle(_MOTION, values)

    @table("Where the joints are")
    def points(self) -> Columns:
        values = {}
        for throw in self.train.throws:
            for cylinder, motion in zip(
                throw.cylinders, throw_motion(throw, self.angles), strict=True
            ):
                inner = motion.inner_end.value * motion.to_engine
                outer = (motion.piston.value + 1j * cylinder.linkage.offset) * motion.to_engine
                values[cylinder.number] = np.array([inner.real, inner.imag, outer.real, outer.imag])
        return self._by_angle(
            ("inner_end_x_m", "inner_end_y_m", "piston_pin_x_m", "piston_pin_y_m"), values
        )

    @table("The layout as understood")
    def layout(self) -> Columns:
        rows = []
        for index, throw in enumerate(self.train.throws):
            for cylinder in throw.cylinders:
                linkage, chamber = cylinder.linkage, self.engine.cylinders[cylinder.number].chamber
                radius, angle = (
                    cmath.polar(linkage.link_pin) if cylinder.is_link else (math.nan,) * 2
                )
                pin = throw.angle + linkage.crank_pin_angle
                row = (
                    *(
                        cylinder.number,
                        index + 1,
                        degrees(linkage.axis),
                        degrees(pin),
                        cylinder.position,
                    ),
                    *(linkage.offset, chamber.bore, throw.radius, linkage.rod_length),
                    *(radius, degrees(angle)),
                )
                if cylinder.number in self.numbers:
                    rows.append(row)
        names = (
            *("cylinder", "throw", "axis_deg", "crank_pin_deg", "position_m", "offset_m", "bore_m"),
            *("crank_radius_m", "rod_length_m", "link_radius_m", "link_angle_deg"),
        )
        return from_rows(names, sorted(rows))


def kinematics(
    machine: Source,
    *,
    speed: Value | None = None,
    step: Value = 1.0,
    cylinder: Value | None = None,
    angular_acceleration: Value = 0.0,
) -> Result:
    """Piston and rod motion, sliding speeds, and each cylinder's true dead centres."""
    analysis = Kinematics(machine, speed, step, angular_acceleration)
    analysis.need("rod length")
    analysis.numbers = analysis.cylinder_numbers(cylinder)
    return analysis.result()
