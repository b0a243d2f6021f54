"""The points of a self-propulsion test give the wake, the thrust deduction and the efficiencies."""

import math

from crankcalc.commands.run import CommandRun
from crankcalc.driveline.propeller import propulsion_coefficients
from crankcalc.errors import InputError
from crankcalc.operation.wake import required_ship_value, ship_of


def coefficients_by_point(run: CommandRun) -> list[dict[str, float]]:
    """Return the propulsion coefficients of each test point, by the names of their columns.

    The ship's speed follows from the model's by Froude's law. Warn of an implausible thrust
    deduction or relative rotative efficiency, and raise InputError for a point that lies outside
    the open-water curves.
    """
    ship = ship_of(run.machine)
    section = ship.section
    scale = section.scale or 1.0
    points = required_ship_value(
        run.machine, ship.tests, "self_propulsion_test", "the propulsion coefficients"
    )
    assert ship.open_water is not None
    if section.potential_wake is None:
        run.note("The potential thrust deduction needs ship.potential_wake.")
    potential_wake = math.nan if section.potential_wake is None else section.potential_wake
    by_thrust = section.identity == "thrust"
    rows = []
    for index, point in enumerate(points):
        path = ("ship", "self_propulsion_test", index)
        values = propulsion_coefficients(point, ship.open_water, by_thrust, potential_wake)
        if math.isnan(values["advance_ratio"]):
            message = (
                f"K_T = {values['thrust_coefficient']:.4g} and "
                f"K_Q = {values['torque_coefficient']:.4g} lie outside the open-water curves; "
                "extend them, or check the scale and the units"
            )
            raise InputError(run.machine.document.problem(path, message))
        rotative = values["relative_rotative_efficiency"]
        if not (0.85 < rotative < 1.2 and 0 <= values["thrust_deduction"] < 0.5):
            run.warn(
                path, "the thrust deduction or the rotative efficiency is unusual; check the test"
            )
        ship_speed = point.speed * math.sqrt(scale)
        rows.append({"speed_m_s": point.speed, "ship_speed_m_s": ship_speed, **values})
    return rows
