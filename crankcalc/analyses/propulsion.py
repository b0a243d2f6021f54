"""`propulsion`: the hull and the propeller together (Aertssen, part I)."""

import math
from typing import Any

import numpy as np

from crankcalc.analyses.options import Value, highest_order, positive
from crankcalc.analyses.tables import (
    Analysis,
    Columns,
    Result,
    from_records,
    from_rows,
    product,
    table,
)
from crankcalc.arrays import RPM, TURN, Complexes, Reals
from crankcalc.driveline import propeller as physics
from crankcalc.errors import InputError
from crankcalc.spec.machine import Machine, Source, load
from crankcalc.spec.quantities import SPEED
from crankcalc.spec.ship import Ship


def _ship(machine: Machine) -> Ship:
    if machine.ship is None:
        raise machine.lacks_section("ship")
    return machine.ship


def _needed(machine: Machine, value: Any, key: str, purpose: str) -> Any:
    if not value:
        raise machine.document.missing(("ship", *key.split(".")), f"{purpose} need it")
    return value


def _rings(analysis: Analysis) -> tuple[list[physics.Ring], Reals]:
    ship = _ship(analysis.machine)
    rings = _needed(analysis.machine, ship.rings, "wake_field", "the wake and its harmonics")
    analysis.note(*analysis.machine.notes_on("ship"))
    hub = min(rings[0].radius, 0.9) if ship.hub_ratio is None else ship.hub_ratio
    return rings, physics.ring_weights(rings, hub)


def wake_harmonics(
    analysis: Analysis, count: int, shaft_speed: float | None = None
) -> tuple[Complexes, Complexes]:
    """Thrust and torque of the propeller in its wake, as phasors by shaft order up to `count`."""
    machine, ship = analysis.machine, _ship(analysis.machine)
    rings, weights = _rings(analysis)
    curves, speed, diameter, blades, turning = (
        _needed(machine, value, key, "the wake's harmonics")
        for key, value in {
            "open_water": ship.curves,
            "speed": ship.section.speed,
            "propeller.diameter": ship.diameter,
            "propeller.blades": ship.blades,
            "propeller.speed": shaft_speed or ship.propeller_speed,
        }.items()
    )
    wake, advance = physics.blade_wake(rings, weights), speed / (turning / TURN * diameter)
    low, high = advance * (1 - wake.max()), advance * (1 - wake.min())
    if low < curves.advance[0] or high > curves.advance[-1]:
        analysis.warn(
            ("ship", "open_water"),
            f"the blades work from J = {low:.3f} to {high:.3f}, so the curves are extrapolated",
        )
    if (resolved := min(len(ring.angles) for ring in rings) // 2) < min(count, 2 * blades):
        analysis.warn(
            ("ship", "wake_field"), f"its angles resolve harmonics only up to order {resolved}"
        )
    thrust, torque = physics.blade_harmonics(wake, curves, advance, blades, count)
    if min(thrust[0].real, torque[0].real) <= 0:
        message = (
            f"at J = {low:.3f} to {high:.3f} the propeller gives no thrust; "
            "check the speeds and the diameter"
        )
        raise InputError(machine.document.problem(("ship", "speed"), message))
    unit = ship.section.water_density * (turning / TURN) ** 2 * diameter**4
    return unit * thrust, unit * diameter * torque


class Propulsion(Analysis):
    command = "propulsion"
    shaft_speed: float | None
    highest: int | None

    @table("Propulsion coefficients")
    def coefficients(self) -> Columns:
        ship, rows = _ship(self.machine), []
        section, scale = ship.section, ship.section.scale or 1.0
        tests = _needed(
            self.machine, ship.tests, "self_propulsion_test", "the propulsion coefficients"
        )
        assert ship.curves is not None
        if section.potential_wake is None:
            self.note("The potential thrust deduction needs ship.potential_wake.")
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
                raise InputError(self.machine.document.problem(path, message))
            if not (
                0.85 < found["relative_rotative_efficiency"] < 1.2
                and 0 <= found["thrust_deduction"] < 0.5
            ):
                self.warn(
                    path,
                    "the thrust deduction or the rotative efficiency is unusual; check the test",
                )
            rows.append(
                {"speed_m_s": test.speed, "ship_speed_m_s": test.speed * math.sqrt(scale), **found}
            )
        return from_records(rows)

    @table("Wake by radius")
    def wake(self) -> Columns:
        rings, weights = _rings(self)
        means = np.array([ring.around().mean() for ring in rings])
        return {
            "radius_ratio": [ring.radius for ring in rings],
            "mean_wake": means,
            "min_wake": [ring.wake.min() for ring in rings],
            "max_wake": [ring.wake.max() for ring in rings],
            "volume_mean_wake": np.full(len(rings), weights @ means),
        }

    @table("The propeller's thrust and torque by shaft order")
    def harmonics(self) -> Columns:
        count = self.highest or 4 * (_ship(self.machine).blades or 1)
        thrust, torque = wake_harmonics(self, count, self.shaft_speed)
        rows = [
            (
                *(order, abs(q), abs(q / torque[0]), np.angle(q, deg=True) if order else 0.0),
                *(abs(t), abs(t / thrust[0]), np.angle(t, deg=True) if order else 0.0),
            )
            for order, (t, q) in enumerate(zip(thrust, torque, strict=True))
        ]
        names = (
            "order",
            "torque_Nm",
            "torque_share",
            "torque_phase_deg",
            "thrust_N",
            "thrust_share",
            "thrust_phase_deg",
        )
        return from_rows(names, rows)

    @table("The wake field over the whole disc")
    def field(self) -> Columns:
        rings, _ = _rings(self)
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
    analysis = Propulsion(load(machine))
    own, rated = _ship(analysis.machine).propeller_speed, analysis.machine.speed
    analysis.shaft_speed = None
    if speed is not None:
        analysis.speed_rpm = positive("speed", speed, SPEED) / RPM
        analysis.shaft_speed = analysis.speed_rpm * RPM * (own / rated if own and rated else 1.0)
    analysis.highest = None if order is None else int(highest_order(order))
    return analysis.result()
