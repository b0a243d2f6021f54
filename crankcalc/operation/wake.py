"""A ship's propeller in its wake."""

from typing import Any

from crankcalc.commands.run import Run
from crankcalc.driveline import propeller as physics
from crankcalc.errors import InputError
from crankcalc.numerics.arrays import REVOLUTION, Complexes, Reals
from crankcalc.spec.building.ship.ship import Ship
from crankcalc.spec.machine import Machine


def ship_of(machine: Machine) -> Ship:
    if machine.ship is None:
        raise machine.lacks_section("ship")
    return machine.ship


def needed(machine: Machine, value: Any, key: str, purpose: str) -> Any:
    if not value:
        raise machine.document.missing_key_error(("ship", *key.split(".")), f"{purpose} need it")
    return value


def wake_rings(run: Run) -> tuple[list[physics.WakeRing], Reals]:
    ship = ship_of(run.machine)
    rings = needed(run.machine, ship.rings, "wake_field", "the wake and its harmonics")
    run.note(*run.machine.notes_on("ship"))
    hub = min(rings[0].radius, 0.9) if ship.hub_ratio is None else ship.hub_ratio
    return rings, physics.ring_weights(rings, hub)


def wake_harmonics(
    run: Run, count: int, shaft_speed: float | None = None
) -> tuple[Complexes, Complexes]:
    """Thrust and torque of the propeller in its wake, as phasors by shaft order up to `count`."""
    machine = run.machine
    ship = ship_of(machine)
    rings, weights = wake_rings(run)
    curves, speed, diameter, blades, turning = (
        needed(machine, value, key, "the wake's harmonics")
        for key, value in {
            "open_water": ship.open_water,
            "speed": ship.section.speed,
            "propeller.diameter": ship.diameter,
            "propeller.blades": ship.blades,
            "propeller.speed": shaft_speed or ship.propeller_speed,
        }.items()
    )
    wake = physics.blade_wake(rings, weights)
    advance = speed / (turning / REVOLUTION * diameter)
    low, high = advance * (1 - wake.max()), advance * (1 - wake.min())
    if low < curves.advance[0] or high > curves.advance[-1]:
        run.warn(
            ("ship", "open_water"),
            f"the blades work from J = {low:.3f} to {high:.3f}, so the curves are extrapolated",
        )
    if (resolved := min(len(ring.angles) for ring in rings) // 2) < min(count, 2 * blades):
        run.warn(
            ("ship", "wake_field"), f"its angles resolve harmonics only up to order {resolved}"
        )
    thrust, torque = physics.blade_harmonics(wake, curves, advance, blades, count)
    if min(thrust[0].real, torque[0].real) <= 0:
        message = (
            f"at J = {low:.3f} to {high:.3f} the propeller gives no thrust; "
            "check the speeds and the diameter"
        )
        raise InputError(machine.document.problem(("ship", "speed"), message))
    unit = ship.section.water_density * (turning / REVOLUTION) ** 2 * diameter**4
    return unit * thrust, unit * diameter * torque
