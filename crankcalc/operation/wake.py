"""A ship's uneven wake makes its propeller's thrust and torque vary over each revolution."""

from typing import Any

from crankcalc.commands.run import CommandRun
from crankcalc.driveline import propeller as physics
from crankcalc.errors import InputError
from crankcalc.numerics.arrays import REVOLUTION, Complexes, Reals
from crankcalc.spec.building.ship.ship import Ship
from crankcalc.spec.machine import Machine


def ship_of(machine: Machine) -> Ship:
    """Return the machine's ship, or raise NotApplicableError if the file has none."""
    if machine.ship is None:
        raise machine.missing_section_error("ship")
    return machine.ship


def required_ship_value(machine: Machine, value: Any, key: str, purpose: str) -> Any:
    """Return the value of a dotted key under `ship`, or raise MissingDataError if it has none.

    `purpose` names what needs the key, in the plural, such as "the wake's harmonics".
    """
    if not value:
        raise machine.document.missing_key_error(("ship", *key.split(".")), f"{purpose} need it")
    return value


def wake_rings(run: CommandRun) -> tuple[list[physics.WakeRing], Reals]:
    """Return the wake field's rings, and each one's weight in the mean over the propeller's disc.

    Without a hub ratio, the hub reaches to the innermost ring, but at most to 0.9 of the tip's
    radius.
    """
    ship = ship_of(run.machine)
    rings = required_ship_value(run.machine, ship.rings, "wake_field", "the wake and its harmonics")
    run.note(*run.machine.notes_on("ship"))
    hub = min(rings[0].radius, 0.9) if ship.hub_ratio is None else ship.hub_ratio
    return rings, physics.ring_weights(rings, hub)


def wake_harmonics(
    run: CommandRun, count: int, shaft_speed: float | None = None
) -> tuple[Complexes, Complexes]:
    """Return the propeller's thrust in N and its torque in N·m, as phasors by shaft order.

    The orders run from 0, which is the mean, to `count`. The method is quasi-steady, as in
    `blade_harmonics`. `shaft_speed` in rad/s replaces the file's propeller speed.

    It warns if the open-water curves are extrapolated, or if the wake field is too coarse. Raise
    MissingDataError for a missing key, and InputError if the propeller gives no thrust.
    """
    machine = run.machine
    ship = ship_of(machine)
    rings, weights = wake_rings(run)
    curves, ship_speed, diameter, blades, propeller_speed = (
        required_ship_value(machine, value, key, "the wake's harmonics")
        for key, value in {
            "open_water": ship.open_water,
            "speed": ship.section.speed,
            "propeller.diameter": ship.diameter,
            "propeller.blades": ship.blades,
            "propeller.speed": shaft_speed or ship.propeller_speed,
        }.items()
    )
    wake = physics.blade_wake(rings, weights)
    advance = ship_speed / (propeller_speed / REVOLUTION * diameter)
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
    # K_T and K_Q are in units of ρn²D⁴ and ρn²D⁵.
    unit_thrust = ship.section.water_density * (propeller_speed / REVOLUTION) ** 2 * diameter**4
    return unit_thrust * thrust, unit_thrust * diameter * torque
