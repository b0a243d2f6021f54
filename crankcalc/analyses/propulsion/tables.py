"""`propulsion`: the hull and the propeller together (Aertssen, part I)."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from crankcalc.analyses.propulsion import COMMAND
from crankcalc.commands.options import Value, highest_order, positive
from crankcalc.commands.run import Run
from crankcalc.driveline import propeller as physics
from crankcalc.errors import InputError
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.wake import needed, ship_of, wake_harmonics, wake_rings
from crankcalc.readers.quantities import SPEED
from crankcalc.results.tables import Columns, Result, from_records, product, table
from crankcalc.spec.machine import Source, load


@dataclass(frozen=True)
class Propulsion:
    run: Run
    shaft_speed: float | None
    highest: int | None

    def review(self) -> None:
        for warning_table in (self.coefficients, self.harmonics):
            with suppress(InputError):
                warning_table()

    @table("Propulsion coefficients")
    def coefficients(self) -> Columns:
        ship = ship_of(self.run.machine)
        rows = []
        section = ship.section
        scale = ship.section.scale or 1.0
        tests = needed(
            self.run.machine, ship.tests, "self_propulsion_test", "the propulsion coefficients"
        )
        assert ship.curves is not None
        if section.potential_wake is None:
            self.run.note("The potential thrust deduction needs ship.potential_wake.")
        potential = math.nan if section.potential_wake is None else section.potential_wake
        for slot, test in enumerate(tests):
            path = ("ship", "self_propulsion_test", slot)
            found = physics.propulsion_coefficients(
                test, ship.curves, section.identity == "thrust", potential
            )
            if math.isnan(found["advance_ratio"]):
                message = (
                    f"K_T = {found['thrust_coefficient']:.4g} and K_Q = "
                    f"{found['torque_coefficient']:.4g} lie "
                    "outside the open-water curves; extend them, or check the scale and the units"
                )
                raise InputError(self.run.machine.document.problem(path, message))
            rotative = found["relative_rotative_efficiency"]
            if not (0.85 < rotative < 1.2 and 0 <= found["thrust_deduction"] < 0.5):
                self.run.warn(
                    path,
                    "the thrust deduction or the rotative efficiency is unusual; check the test",
                )
            rows.append(
                {"speed_m_s": test.speed, "ship_speed_m_s": test.speed * math.sqrt(scale), **found}
            )
        return from_records(rows)

    @table("Wake by radius", "radius_ratio")
    def wake(self) -> Columns:
        rings, weights = wake_rings(self.run)
        means = np.array([ring.around().mean() for ring in rings])
        return {
            "radius_ratio": [ring.radius for ring in rings],
            "mean_wake": means,
            "min_wake": [ring.wake.min() for ring in rings],
            "max_wake": [ring.wake.max() for ring in rings],
            "volume_mean_wake": np.full(len(rings), weights @ means),
        }

    @table("The propeller's thrust and torque by shaft order", "order")
    def harmonics(self) -> Columns:
        count = self.highest or 4 * (ship_of(self.run.machine).blades or 1)
        thrust, torque = wake_harmonics(self.run, count, self.shaft_speed)
        columns = {"order": np.arange(count + 1)}
        for name, unit, phasors in (("torque", "Nm", torque), ("thrust", "N", thrust)):
            columns[f"{name}_{unit}"] = np.abs(phasors)
            columns[f"{name}_share"] = np.abs(phasors / phasors[0])
            columns[f"{name}_phase_deg"] = np.r_[0.0, np.angle(phasors[1:], deg=True)]
        return columns

    @table("The wake field over the whole disc", "radius_ratio angle_deg")
    def field(self) -> Columns:
        rings, _ = wake_rings(self.run)
        wake = np.array([ring.around() for ring in rings])[:, ::32]
        angles = np.arange(wake.shape[1]) * 360 / wake.shape[1]
        return product(
            [{"radius_ratio": [ring.radius for ring in rings]}, {"angle_deg": angles}],
            {"wake": wake},
        )


def propulsion(
    machine: Source, *, speed: Value | None = None, order: Value | None = None
) -> Result:
    """Wake, thrust deduction and efficiencies, and the propeller's harmonics up to a shaft `order`
    (four times the blade count). `speed` stands in for the file's rated speed.
    """
    machine = load(machine)
    at_rated = ship_of(machine).propeller_speed
    rated = machine.speed
    given = None if speed is None else positive("speed", speed, SPEED)
    run = Run(machine, given and given / RPM)
    shaft_speed = given and given * (at_rated / rated if at_rated and rated else 1.0)
    highest = None if order is None else int(highest_order(order))
    return run.result(COMMAND, Propulsion(run, shaft_speed, highest))
