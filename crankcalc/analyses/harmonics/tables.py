"""`harmonics`: Fraeys de Veubeke's coefficients, and the whole engine's torque by order."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crankcalc.analyses.harmonics import COMMAND
from crankcalc.commands.options import Value, highest_order, whole
from crankcalc.errors import MissingDataError, Problem
from crankcalc.mechanics.crank_train import coefficients as series
from crankcalc.mechanics.crank_train.model import Throw
from crankcalc.mechanics.running import cycle_orders, gas_phasors, torque_phasors
from crankcalc.numerics.arrays import TURN, Complexes, denoise
from crankcalc.operation.engine_run import EngineRun
from crankcalc.results.tables import Columns, Result, from_records, said, table
from crankcalc.spec.building.engine.engine import MASSES
from crankcalc.spec.machine import Source

MEANINGS = {
    "S": "force on the frame",
    "T": "force on the crank pin",
    "R": "radial force on the pin",
    "U": "inertia torque",
    "V": "rocking couple of the rods",
    "W": "radial force from speeding up",
}


@dataclass(frozen=True)
class Harmonics:
    run: EngineRun
    highest: float
    number: int
    throw: Throw

    @cached_property
    def _labels(self) -> Columns:
        symbols, orders = zip(*series.labels(int(self.highest)), strict=True)
        return {"symbol": symbols, "order": orders}

    @cached_property
    def _values(self) -> Complexes:
        return series.coefficients(self.throw, int(self.highest))

    @table("Coefficients of throw {0.number}", "symbol order")
    def coefficients(self) -> Columns:
        symbols, orders = np.array(self._labels["symbol"]), np.array(self._labels["order"])
        radius = self.throw.radius
        at_speed = np.abs(self._values) * radius * (self.run.given_speed or math.nan) ** 2
        # W, U_0 and V_0 act only while the speed changes.
        is_moment = np.isin(symbols, ("U", "V"))
        return {
            **self._labels,
            "coefficient_kg": self._values.real,
            said("quadrature_kg", "in quadrature"): self._values.imag,
            "amplitude_N": np.where(np.isin(symbols, ("S", "T", "R")), at_speed, np.nan),
            "amplitude_Nm": np.where(is_moment & (orders > 0), at_speed * radius, np.nan),
            "meaning": [MEANINGS[symbol] for symbol in symbols],
        }

    @table("The whole engine's torque by order", "order")
    def orders(self) -> Columns:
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
        scale = 10 * max([inertia, *one_cylinder])
        amplitudes, phases = {}, {}
        for name, noisy in phasors.items():
            phasor = denoise(noisy, scale)
            has_phase = (orders > 0) & (phasor != 0)
            amplitudes[f"{name}_Nm"] = np.where(orders > 0, np.abs(phasor), phasor.real)
            phases[f"{name}_phase_deg"] = np.where(has_phase, np.angle(phasor, deg=True), 0.0)
        frequencies = orders * self.run.speed / TURN
        return {"order": orders, "frequency_Hz": frequencies, **amplitudes, **phases}

    @table("Reduction to point masses", "symbol")
    def masses(self) -> Columns:
        masses = series.point_masses(self.throw)
        master_length = self.throw.cylinders[0].linkage.rod_length
        rod_inertia = masses.rod_inertia / masses.rod_length**2
        rows = {
            "m": (masses.transfer, "moved from the master's small end to its big end"),
            "a": (masses.sliding, "slides in each cylinder"),
            "A": (masses.master_sliding, "master's excess of sliding mass"),
            "D": (masses.rotating, "turns with the crank pin"),
            "c/l²": (rod_inertia, "each rod's inertia beyond two point masses"),
            "I/L²": (masses.master_inertia / master_length**2, "master's excess of inertia"),
        }
        return from_records({"symbol": s, "mass_kg": m, "meaning": w} for s, (m, w) in rows.items())

    @table("Each coefficient by its cause", "symbol order")
    def sources(self) -> Columns:
        causes = series.causes(self.throw, int(self.highest))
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
    machine: Source,
    *,
    order: Value = 6,
    throw: Value = 1,
    speed: Value | None = None,
    step: Value = 1.0,
    load: Value | None = None,
) -> Result:
    """S, T, R, U, V and W of one throw, and the engine's torque, up to an order."""
    run = EngineRun(machine, speed, step).with_gas(load)
    run.need(*MASSES)
    highest = highest_order(order)
    number = whole("throw", throw, 1, len(run.train.throws))
    chosen = run.train.throws[number - 1]
    if chosen.anti_vibrator:
        run.note(
            "The coefficients are of rods and pistons alone; `balance` adds the anti-vibrator."
        )
    return run.result(COMMAND, Harmonics(run, highest, number, replace(chosen, anti_vibrator=None)))
