"""`propulsion` treats the hull and the propeller together, after Aertssen, part I."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from crankcalc.analyses.propulsion import COMMAND
from crankcalc.analyses.propulsion.coefficients import coefficients_by_point
from crankcalc.commands.options import OptionValue, parse_highest_order, parse_positive
from crankcalc.commands.run import CommandRun
from crankcalc.errors import InputError
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.wake import ship_of, wake_harmonics, wake_rings
from crankcalc.readers.quantities import SPEED
from crankcalc.results.tables import Columns, Result, from_records, long_table, table
from crankcalc.spec.machine import MachineSource, load

_FIELD_STRIDE = 32  # of a ring's fine samples, the table `field` keeps one in so many


@dataclass(frozen=True)
class PropulsionTables:
    """This class makes the tables of `propulsion` for one ship."""

    run: CommandRun
    shaft_speed: float | None  # the propeller's, in rad/s; None for the file's
    highest: int | None  # the highest order; None for four times the blade count

    def review(self) -> None:
        """Compute the two tables that can warn, so that their warnings are always given."""
        for warning_table in (self.coefficients, self.harmonics):
            with suppress(InputError):
                warning_table()

    @table("Propulsion coefficients")
    def coefficients(self) -> Columns:
        """Return a row of coefficients for each point of the self-propulsion test."""
        return from_records(coefficients_by_point(self.run))

    @table("Wake by radius", "radius_ratio")
    def wake(self) -> Columns:
        """Return the wake fraction's mean and extremes at each radius, and the disc's mean."""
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
        """Return the amplitudes and phases by order of the propeller shaft; 0 is the mean.

        A share is an amplitude over the mean.
        """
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
        """Return the wake fraction at each radius, at even angles around the disc."""
        rings, _ = wake_rings(self.run)
        wake = np.array([ring.around() for ring in rings])[:, ::_FIELD_STRIDE]
        angles = np.arange(wake.shape[1]) * 360 / wake.shape[1]
        return long_table(
            [{"radius_ratio": [ring.radius for ring in rings]}, {"angle_deg": angles}],
            {"wake": wake},
        )


def propulsion(
    machine: MachineSource, *, speed: OptionValue | None = None, order: OptionValue | None = None
) -> Result:
    """Find a ship's wake, thrust deduction and efficiencies, and its propeller's harmonics.

    The table `coefficients` comes from a self-propulsion test. `wake`, `field` and `harmonics` come
    from a wake field, the last by the quasi-steady method. Reading a table whose data the file
    lacks raises MissingDataError.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        speed: The speed in place of the file's rated one, in rpm or as text with a unit. The
            propeller's speed changes in proportion.
        order: The highest order of the propeller shaft; four times the blade count if None.

    Raises:
        InputError: An argument is wrong, or the file has no `ship` section.
    """
    machine = load(machine)
    propeller_rated = ship_of(machine).propeller_speed
    rated = machine.speed
    given = None if speed is None else parse_positive("speed", speed, SPEED)
    run = CommandRun(machine, given and given / RPM)
    shaft_speed = given and given * (propeller_rated / rated if propeller_rated and rated else 1.0)
    highest = None if order is None else int(parse_highest_order(order))
    return run.result(COMMAND, PropulsionTables(run, shaft_speed, highest))
