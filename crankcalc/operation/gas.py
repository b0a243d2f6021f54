"""Every command takes the gas in its cylinders from here, at any speed, load and misfire.

Speeds are in rad/s. A load is a share of the full mean torque at the same speed.
"""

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
    """Return the machine's engine, after checking that the file gives what these needs ask for.

    The throws' angles are always needed. Raise NotApplicableError if there is no engine, and
    MissingDataError with every key that is missing.
    """
    if machine.engine is None:
        raise machine.missing_section_error("engine")
    needs = (Need.CRANK, *needs)
    if missing := [
        machine.engine.missing_keys[need] for need in needs if need in machine.engine.missing_keys
    ]:
        errors = [machine.document.missing_key_error(*key) for key in dict.fromkeys(missing)]
        raise type(errors[0])(*(error.problems[0] for error in errors))
    return machine.engine


def gas_depends_on_speed(machine: Machine) -> bool:
    """Return whether any cylinder's pressure at full load differs from one speed to the next."""
    return any(source.needs_speed for source in machine.pressure_sources)


def _curve_without_load(
    machine: Machine, source: PressureSource, full: CylinderGas, load: float
) -> PressureCurve:
    """Return the curve towards which a cylinder's full-load one is blended to give this load.

    A cylinder with no combustion has the crankcase's pressure, and so no gas force. So has one at
    no load whose compression ratio is unknown. Any other still compresses its charge.
    """
    if not source.has_combustion or (load == NO_LOAD and math.isnan(full.chamber.head)):
        return ConstantPressure(full.crankcase)
    engine_of(machine, Need.COMPRESSION)
    if machine.duty.propeller_law and load != NO_LOAD and not source.is_rated:
        return unfired_curve(full)  # nothing says how the boost falls, and keeping it errs high
    return no_load_curve(full, source.is_throttled(full.chamber))


def gas_in(machine: Machine, condition: OperatingCondition) -> dict[int, CylinderGas]:
    """Return the gas in an operating condition, by number for each cylinder that has a pressure.

    The condition's load must not be NaN unless the engine has no pressure. Raise MissingDataError
    if the file lacks a key for it, such as the compression ratio for a part load or a misfire.
    """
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
        is_misfiring = number == condition.misfiring and source.has_combustion
        if is_misfiring or condition.load != FULL_LOAD:
            unloaded = _curve_without_load(machine, source, gas, condition.load)
            gas = gas_at_load(gas, unloaded, condition.load, is_misfiring)
        gases[number] = gas
    return gases


def flange_share(machine: Machine, number: int, speed: float) -> float:
    """Return the share of this cylinder's mean gas torque that friction leaves for the flange."""
    source = engine_of(machine).cylinders[number].pressure
    return source.flange_share(speed) if source else 1.0


def flange_work(machine: Machine, condition: OperatingCondition) -> float:
    """Return the work that all cylinders deliver at the flange in one cycle, in J."""
    return sum(
        flange_share(machine, number, condition.speed)
        * gas.chamber.area
        * dead_centres(gas.chamber.linkage).stroke
        * mean_pressure(gas.chamber.linkage, gas.curve, gas.cycle)
        for number, gas in gas_in(machine, condition).items()
    )


def load_at(machine: Machine, speed: float) -> float:
    """Return the load that the engine carries at this speed when it runs under load.

    That is full load, unless the duty tapers it at low speeds or follows the propeller law. Under
    that law the mean torque is the rated one × (speed / rated speed)². It stops at full load only
    where traces or rated points give a full-load line, so it may otherwise be more than 1.
    """
    duty = machine.duty
    if duty.taper_speeds:
        return float(np.interp(speed, duty.taper_speeds, (NO_LOAD, FULL_LOAD)))
    if not (duty.propeller_law and duty.rated_speed):
        return FULL_LOAD
    load = (speed / duty.rated_speed) ** 2
    if gas_depends_on_speed(machine):
        load *= flange_work(machine, OperatingCondition(duty.rated_speed)) / flange_work(
            machine, OperatingCondition(speed)
        )
    return min(load, FULL_LOAD) if duty.full_load_speeds else load


def duty_load(machine: Machine, speed: float) -> float:
    """Return the load of `load_at`, but none at a speed that only idling or overspeed reaches."""
    return NO_LOAD if is_unloaded_at(machine.duty, speed) else load_at(machine, speed)
