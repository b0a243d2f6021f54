"""Every analysis of a crank train starts from an engine, its speed and its gas."""

import math
from functools import cached_property
from typing import Self

import numpy as np

from crankcalc.commands.declaration import LOAD, Command
from crankcalc.commands.options import OptionValue, parse_load, parse_positive, row_degrees
from crankcalc.commands.run import CommandRun
from crankcalc.duty.condition import FULL_LOAD, OperatingCondition
from crankcalc.errors import AS_SET, InputError, Problem
from crankcalc.mechanics.gas_cycles.cylinder_gas import CylinderGas
from crankcalc.mechanics.running import RunningEngine
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.gas import duty_load, engine_of, gas_depends_on_speed, gas_in
from crankcalc.readers.quantities import ANGULAR_ACCELERATION, SPEED, parse_option
from crankcalc.spec.building.engine.engine import MASSES
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.building.engine.unusual import piston_speed_warning
from crankcalc.spec.machine import MachineSource, load


class EngineRun(CommandRun):
    """An engine run is a command's run on a crank train, at one speed and one load.

    It takes the command's options as they were given, and raises InputError for a wrong one or for
    a file with no engine. In place of a speed it takes a whole operating condition, which is how a
    limit over the duty runs a command with a misfire or at the overspeed.

    Attributes:
        given_speed: The option's speed or else the file's, in rad/s; None if there is neither.
        given_load: The share of the full torque that `--load` gives; None without that option.
        load: The load of `gas` and `running`.
        degrees: The crank angles of a table's rows, over one cycle. `angles` has them in radians.
        angular_acceleration: That of the crankshaft, in rad/s².
    """

    def __init__(
        self,
        source: MachineSource,
        speed: OptionValue | OperatingCondition | None,
        step: OptionValue = 1.0,
        angular_acceleration: OptionValue = 0.0,
    ) -> None:
        machine = load(source)
        self.engine = engine_of(machine)
        self.train = self.engine.train
        self._given_condition: OperatingCondition | None = None
        self.given_speed = machine.speed
        if isinstance(speed, OperatingCondition):
            self._given_condition, self.given_speed = speed, speed.speed
        elif speed is not None:
            self.given_speed = parse_positive("speed", speed, SPEED)
        super().__init__(machine, self.given_speed and self.given_speed / RPM)
        if speed is not None and (message := piston_speed_warning(self.engine, self.speed)):
            self.warnings.append(Problem(message + AS_SET, self.machine.file, key="speed"))
        self.given_load: float | None = None
        self.load = FULL_LOAD
        self.degrees = row_degrees(step, self.train.cycle)
        self.angles = np.radians(self.degrees)
        self.angular_acceleration = parse_option(
            "angular acceleration", angular_acceleration, ANGULAR_ACCELERATION
        )

    def need(self, *needs: Need) -> None:
        """Raise MissingDataError unless the file meets these needs.

        A command that needs the rods' masses also gets the notes on their inertia.
        """
        engine_of(self.machine, *needs)
        if Need.ROD_MASS in needs:
            self.note(*self.machine.notes_on("inertia"))

    @property
    def speed(self) -> float:
        """Return the speed in rad/s, or raise MissingDataError if none is given."""
        if self.given_speed is None:
            raise self.machine.document.missing_key_error(
                ("speed",), "add one such as 'speed: 2400 rpm', or give --speed"
            )
        return self.given_speed

    def with_load(self, load: OptionValue | None) -> Self:
        """Set the load from `--load`, or to full load if that is None, and return this run.

        Every command that uses the gas calls this before it reads `gas`. It warns if the speed lies
        beyond those of the pressure traces.
        """
        self.given_load = parse_load(load)
        if self._given_condition and not math.isnan(self._given_condition.load):
            self.given_load = self._given_condition.load
        self.load = FULL_LOAD if self.given_load is None else self.given_load
        if self.given_speed is not None:
            self.warn_beyond_the_traces(self.given_speed, self.given_speed)
        return self

    @property
    def condition(self) -> OperatingCondition:
        """Return the operating condition of `gas` and `running`, at rest if no speed is known."""
        if self._given_condition:
            return self._given_condition._replace(load=self.load)
        return OperatingCondition(self.given_speed or 0.0, self.load)

    def condition_of_tables(self, command: Command) -> OperatingCondition | None:
        """Return the run's condition, with no load if the command does not feel the gas."""
        if self.given_speed is None:
            return None
        feels_gas = self.engine.has_pressure and LOAD in command.options
        return self.condition if feels_gas else self.condition._replace(load=math.nan)

    @cached_property
    def gas(self) -> dict[int, CylinderGas]:
        """Return the gas at the run's speed and load, by number for each cylinder with a pressure.

        It adds the notes on the pressure, and one if the duty has another load at this speed.
        """
        if not self.engine.has_pressure:
            self.note("Inertia only: the file gives no cylinder pressure.")
            return {}
        self.note(*self.machine.notes_on("pressure"))
        speed = self.speed if gas_depends_on_speed(self.machine) else self.given_speed or 0.0
        gas = gas_in(self.machine, self.condition._replace(speed=speed))
        if self.given_load is None and self.given_speed:
            in_the_duty = OperatingCondition(self.speed, duty_load(self.machine, self.speed))
            if not math.isclose(in_the_duty.load, self.load):
                self.note(f"This is at full load; the duty has {in_the_duty}, which --load gives.")
        return gas

    @cached_property
    def running(self) -> RunningEngine:
        """Return the engine running at the run's speed, load and angular acceleration."""
        self.need(*MASSES)
        return RunningEngine(self.train, self.speed, self.angular_acceleration, self.gas)

    def running_in(self, condition: OperatingCondition) -> RunningEngine:
        """Return the engine running steadily in any operating condition."""
        self.need(*MASSES)
        return RunningEngine(self.train, condition.speed, gas=gas_in(self.machine, condition))

    def cylinder_numbers(self, only: OptionValue | None) -> list[int]:
        """Return the cylinder that `--cylinder` names, or all if `only` is None.

        Raise InputError if the engine has no such cylinder.
        """
        numbers = list(self.engine.cylinders)
        if only is None:
            return numbers
        if (number := find_cylinder(only, numbers)) is None:
            known = ", ".join(map(str, numbers))
            raise InputError(
                f"cylinder: {self.machine.file} has no cylinder {only}; it has {known}"
            )
        return [number]
