"""This module arranges a throw's coefficients and the engine's torque into tables by order."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crankcalc.analyses.harmonics import COMMAND
from crankcalc.commands.options import OptionValue, parse_highest_order, parse_whole_number
from crankcalc.errors import MissingDataError, Problem
from crankcalc.mechanics.crank_train import coefficients as series
from crankcalc.mechanics.crank_train.model import Throw
from crankcalc.mechanics.running import cycle_orders, gas_phasors, torque_phasors
from crankcalc.numerics.arrays import REVOLUTION, Complexes, denoise
from crankcalc.operation.engine_run import EngineRun
from crankcalc.results.tables import Columns, Result, from_records, table, with_heading
from crankcalc.spec.building.engine.engine import MASSES
from crankcalc.spec.machine import MachineSource

MEANINGS = {
    "S": "force on the frame",
    "T": "force on the crank pin",
    "R": "radial force on the pin",
    "U": "inertia torque",
    "V": "rocking couple of the rods",
    "W": "radial force from speeding up",
}


@dataclass(frozen=True)
class HarmonicsTables:
    """Each public method makes the table of its name, up to the order `highest`."""

    run: EngineRun
    highest: float
    number: int  # of the throw, from 1
    throw: Throw  # without any anti-vibrator

    @cached_property
    def _labels(self) -> Columns:
        """Return the columns that give each coefficient's symbol and order."""
        symbols, orders = zip(*series.labels(int(self.highest)), strict=True)
        return {"symbol": symbols, "order": orders}

    @cached_property
    def _values(self) -> Complexes:
        """Return the throw's coefficients in kg, each with its term in quadrature."""
        return series.coefficients(self.throw, int(self.highest))

    @table("Coefficients of throw {0.number}", "symbol order")
    def coefficients(self) -> Columns:
        """Return Fraeys de Veubeke's coefficients, with their amplitudes if there is a speed."""
        speed = self.run.given_speed or math.nan
        forces, moments = series.steady_amplitudes(
            self._values, int(self.highest), self.throw.radius, speed
        )
        return {
            **self._labels,
            "coefficient_kg": self._values.real,
            with_heading("quadrature_kg", "in quadrature"): self._values.imag,
            "amplitude_N": forces,
            "amplitude_Nm": moments,
            "meaning": [MEANINGS[symbol] for symbol in self._labels["symbol"]],
        }

    @table("The whole engine's torque by order", "order")
    def orders(self) -> Columns:
        """Return the amplitude and phase of each order of the torque and the overturning moment.

        Order 0 is the mean, and keeps its sign.
        """
        orders = cycle_orders(self.run.train.cycle, self.highest)
        if self.highest < (major := self.run.engine.major_order) and self.run.engine.has_pressure:
            self.run.note(
                f"The firing order, {major:g}, lies beyond these; "
                f"--order {math.ceil(major)} shows it."
            )
        torques = torque_phasors(self.run.running, orders)
        one_cylinder = [
            np.abs(gas_phasors(gas, orders)).max() for gas in self.run.running.gas.values()
        ]
        inertia = np.abs(self._values).max() * (self.throw.radius * self.run.speed) ** 2
        phasors = {
            "gas_torque": torques.gas,
            "inertia_torque": torques.inertia,
            "torque": torques.total,
            "overturning": torques.overturning(self.run.train.reduction_ratio),
        }
        # What cancels between the cylinders leaves round-off, which is judged against one of them.
        scale = 10 * max([inertia, *one_cylinder])
        amplitudes, phases = {}, {}
        for name, noisy in phasors.items():
            phasor = denoise(noisy, scale)
            has_phase = (orders > 0) & (phasor != 0)
            amplitudes[f"{name}_Nm"] = np.where(orders > 0, np.abs(phasor), phasor.real)
            phases[f"{name}_phase_deg"] = np.where(has_phase, np.angle(phasor, deg=True), 0.0)
        frequencies = orders * self.run.speed / REVOLUTION
        return {"order": orders, "frequency_Hz": frequencies, **amplitudes, **phases}

    @table("Reduction to point masses", "symbol")
    def masses(self) -> Columns:
        """Return the point masses that stand for the throw's rods and pistons."""
        masses = series.point_masses(self.throw)
        master_length = self.throw.cylinders[0].linkage.rod_length
        rod_inertia = masses.rod_inertia / masses.rod_length**2
        rows = {
            "m": (masses.transfer, "moved from the master's small end to its big end"),
            "a": (masses.reciprocating, "reciprocates in each cylinder"),
            "A": (masses.master_reciprocating, "master's excess of reciprocating mass"),
            "D": (masses.rotating, "turns with the crank pin"),
            "c/l²": (rod_inertia, "each rod's inertia beyond two point masses"),
            "I/L²": (masses.master_inertia / master_length**2, "master's excess of inertia"),
        }
        return from_records({"symbol": s, "mass_kg": m, "meaning": w} for s, (m, w) in rows.items())

    @table("Each coefficient by its cause", "symbol order")
    def sources(self) -> Columns:
        """Return each coefficient split by its cause, such as the link pins or the master rod."""
        causes = series.coefficients_by_cause(self.throw, int(self.highest))
        if causes is None:
            message = (
                "there is no split by cause, because the link rods could not turn on the crank pin"
            )
            raise MissingDataError(Problem(message, self.run.machine.file))
        return {
            **self._labels,
            "coefficient_kg": self._values.real,
            **{f"{name}_kg": part.real for name, part in causes.items()},
        }


def harmonics(
    machine: MachineSource,
    *,
    order: OptionValue = 6,
    throw: OptionValue = 1,
    speed: OptionValue | None = None,
    step: OptionValue = 1.0,
    load: OptionValue | None = None,
) -> Result:
    """Return one throw's inertia loads and the whole engine's torque, order by order.

    The inertia loads are Fraeys de Veubeke's coefficients, in kg, of the rods and pistons alone. S
    is the force on the frame, T the force on the crank pin, R its radial part, U the inertia
    torque, V the rocking couple, and W the radial force from a change of speed. docs/methods.md
    gives their series. Each order of the torque is amplitude · sin(order · θ + phase).

    Each quantity is a number in the unit named here, or text with a unit of its own.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        order: The highest order to give, in waves for one revolution.
        throw: The number of the throw whose coefficients to give, from 1.
        speed: The crankshaft's speed, in rpm. None takes the file's.
        step: This is checked but has no effect, since no table goes by crank angle.
        load: The share of the full torque at that speed, such as 0.5 or "50 %". 0 is no load, and
            None is full load.

    Returns:
        A `Result` with these tables, whose columns docs/tables.md lists:
        - coefficients: S, T, R, U, V and W by order, and their amplitudes at the speed.
        - orders: the engine's gas, inertia and total torque and its overturning moment, by order.
        - masses: the point masses that stand for the throw's rods and pistons.
        - sources: each coefficient split by its cause. With no link rods, all is `natural`.

    Raises:
        InputError: The file or an argument is wrong, or lacks what is needed. A table is computed
            when it is first read, and may raise this then.
    """
    run = EngineRun(machine, speed, step).with_load(load)
    run.need(*MASSES)
    highest = parse_highest_order(order)
    number = parse_whole_number("throw", throw, 1, len(run.train.throws))
    chosen = run.train.throws[number - 1]
    if chosen.anti_vibrator:
        run.note(
            "The coefficients are of rods and pistons alone; `balance` adds the anti-vibrator."
        )
    return run.result(
        COMMAND, HarmonicsTables(run, highest, number, replace(chosen, anti_vibrator=None))
    )
