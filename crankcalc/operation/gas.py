"""The gas in each cylinder at a speed, a load and a lost cylinder. Every command gets it here."""

import math

import numpy as np

from crankcalc.duty.condition import FULL_LOAD, NO_LOAD, OperatingCondition
from crankcalc.duty.load_cases import is_unloaded_at
from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.gas_cycles.cylinder_gas import CylinderGas, PressureCurve, mean_pressure
from crankcalc.mechanics.gas_cycles.part_load import (
    ConstantPressure,
    gas_at_load,
    no_load_curve,
    unfired_curve,
)
from crankcalc.spec.building.engine.engine import Engine
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.building.pressure.source import PressureSource
from crankcalc.spec.machine import Machine


def engine_of(machine: Machine, *needs: Need) -> Engine:
    if machine.engine is None:
        raise machine.lacks_section("engine")
    needs = (Need.CRANK, *needs)
    if lacking := [
        machine.engine.missing_keys[need] for need in needs if need in machine.engine.missing_keys
    ]:
        errors = [machine.document.missing_key_error(*lack) for lack in dict.fromkeys(lacking)]
        raise type(errors[0])(*(error.problems[0] for error in errors))
    return machine.engine


def follows_the_speed(machine: Machine) -> bool:
    """Whether the gas at full load differs from one speed to the next."""
    return any(source.needs_speed for source in machine.pressure_sources)


def _idle_curve(
    machine: Machine, source: PressureSource, full: CylinderGas, load: float
) -> PressureCurve:
    """What the gas comes down to as the load goes."""
    if not source.has_combustion or (load == NO_LOAD and math.isnan(full.chamber.head)):
        return ConstantPressure(full.crankcase)
    engine_of(machine, Need.COMPRESSION)
    if machine.duty.propeller_law and load != NO_LOAD and not source.is_rated:
        return unfired_curve(full)  # nothing says how the boost falls, and keeping it errs high
    return no_load_curve(full, source.is_throttled(full.chamber))


def gas_in(machine: Machine, condition: OperatingCondition) -> dict[int, CylinderGas]:
    """Of each cylinder that has a pressure."""
    engine = engine_of(machine)
    gases = {}
    for number, data in engine.cylinders.items():
        if (source := data.pressure) is None:
            continue
        engine_of(machine, Need.ROD_LENGTH, Need.BORE, Need.FIRING)
        if source.section.model and source.has_combustion and math.isnan(data.chamber.head):
            engine_of(machine, Need.COMPRESSION)
        curve = source.curve(data.chamber, condition.speed)
        gas = CylinderGas(
            data.chamber, curve, engine.firing[number], engine.train.cycle, source.crankcase
        )
        is_lost = number == condition.misfiring and source.has_combustion
        if is_lost or condition.load != FULL_LOAD:
            idle = _idle_curve(machine, source, gas, condition.load)
            gas = gas_at_load(gas, idle, condition.load, is_lost)
        gases[number] = gas
    return gases


def flange_share(machine: Machine, number: int, speed: float) -> float:
    """How much of this cylinder's mean torque leaves the engine."""
    source = engine_of(machine).cylinders[number].pressure
    return source.flange_share(speed) if source else 1.0


def flange_work(machine: Machine, condition: OperatingCondition) -> float:
    """In one cycle."""
    return sum(
        flange_share(machine, number, condition.speed)
        * gas.chamber.area
        * dead_centres(gas.chamber.linkage).stroke
        * mean_pressure(gas.chamber.linkage, gas.curve, gas.cycle)
        for number, gas in gas_in(machine, condition).items()
    )


def load_at(machine: Machine, speed: float) -> float:
    """The load that the file gives at this speed. Under the propeller law the mean torque goes
    with the speed's square, up to the full-load line if traces give one.
    """
    duty = machine.duty
    if duty.taper:
        return float(np.interp(speed, duty.taper, (NO_LOAD, FULL_LOAD)))
    if not (duty.propeller_law and duty.rated_speed):
        return FULL_LOAD
    load = (speed / duty.rated_speed) ** 2
    if follows_the_speed(machine):
        load *= flange_work(machine, OperatingCondition(duty.rated_speed)) / flange_work(
            machine, OperatingCondition(speed)
        )
    return min(load, FULL_LOAD) if duty.full_load_speeds else load


def duty_load(machine: Machine, speed: float) -> float:
    """As `load_at`, but none at a speed that is only idled at or briefly reached."""
    return NO_LOAD if is_unloaded_at(machine.duty, speed) else load_at(machine, speed)
