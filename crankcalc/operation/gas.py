"""Every command takes the gas in its cylinders from here, at any speed, load and misfire.

Speeds are in rad/s. A load is a share of the full mean torque at the same speed.
"""

import math

import numpy as np

from crankcalc.duty.condition import FULL_LOAD, NO_LOAD, EngineState, OperatingCondition
from crankcalc.duty.load_cases import is_unloaded_at
from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.gas_cycles.cylinder_gas import CylinderGas, PressureCurve, mean_pressure
from crankcalc.mechanics.gas_cycles.part_load import (
    ConstantPressure,
    gas_at_load,
    no_load_curve,
    unfired_curve,
)
from crankcalc.mechanics.gas_cycles.rated_cycle import friction_pressure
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
    machine: Machine, source: PressureSource, full: CylinderGas, condition: OperatingCondition
) -> PressureCurve:
    """Return the curve towards which a cylinder's full-load one is blended to give a part load.

    A cylinder with no combustion has the crankcase's pressure, and so no gas force, unless it is a
    compressor's on bypass. So has one at no load whose compression ratio is unknown. Any other
    still compresses its charge.
    """
    if condition.state is EngineState.BYPASS and source.is_compressor(full.chamber):
        return source.bypass_curve(full.chamber, condition.speed)
    has_load = condition.load != NO_LOAD
    if not source.has_combustion or (not has_load and math.isnan(full.chamber.head)):
        return ConstantPressure(full.crankcase)
    engine_of(machine, Need.COMPRESSION)
    is_working = has_load and condition.state is EngineState.WORKING
    if machine.duty.propeller_law and is_working and not source.is_rated:
        return unfired_curve(full)  # nothing says how the boost falls, and keeping it errs high
    return no_load_curve(full, source.is_throttled(full.chamber))


def idle_imep(machine: Machine, bmep: float, stroke: float, speed: float) -> float:
    """Return the net indicated mean pressure in Pa that covers the friction with no load.

    Unless the duty gives it, it is the estimate for an engine with this `bmep` at full load. An
    engine that is built for more has more friction at idle too, in its rings and its pumps.
    """
    if machine.duty.idle_imep is not None:
        return machine.duty.idle_imep
    return friction_pressure(bmep, stroke * speed / math.pi)


def _gas_at_full_load(
    machine: Machine, number: int, source: PressureSource, speed: float
) -> CylinderGas:
    engine = engine_of(machine, Need.ROD_LENGTH, Need.BORE, Need.FIRING)
    chamber = engine.cylinders[number].chamber
    if source.section.model and source.has_combustion and math.isnan(chamber.head):
        engine_of(machine, Need.COMPRESSION)
    curve = source.curve(chamber, speed)
    return CylinderGas(chamber, curve, engine.firing[number], engine.train.cycle, source.crankcase)


def idle_load(machine: Machine, number: int, speed: float) -> float:
    """Return the share of its full indicated work that a cylinder does at a firing idle.

    It is 0 for one that cannot fire, and for a trace that does less, which may be a motored one.
    """
    built = engine_of(machine).cylinders[number]
    if not (built.pressure and built.pressure.has_combustion) or math.isnan(built.chamber.head):
        return 0.0
    full = _gas_at_full_load(machine, number, built.pressure, speed)
    linkage = built.chamber.linkage
    at_full_load = mean_pressure(linkage, full.curve, full.cycle)
    bmep = at_full_load * built.pressure.flange_share(speed)
    at_idle = idle_imep(machine, bmep, dead_centres(linkage).stroke, speed)
    return at_idle / at_full_load if at_full_load > at_idle else 0.0


def _indicated_load(machine: Machine, number: int, condition: OperatingCondition) -> float:
    """Return the share of its full indicated work that a cylinder does in this condition.

    That is the load, but an engine that fires never does less than at idle.
    """
    if condition.load >= FULL_LOAD or not condition.state.is_firing:
        return condition.load
    return max(condition.load, idle_load(machine, number, condition.speed))


def cylinder_gas(
    machine: Machine, number: int, condition: OperatingCondition
) -> CylinderGas | None:
    """Return one cylinder's gas as `gas_in` does, or None if it has no pressure."""
    if (source := engine_of(machine).cylinders[number].pressure) is None:
        return None
    full = _gas_at_full_load(machine, number, source, condition.speed)
    is_misfiring = number == condition.misfiring and source.has_combustion
    if condition.load == FULL_LOAD and not is_misfiring:
        return full
    unloaded = _curve_without_load(machine, source, full, condition)
    return gas_at_load(full, unloaded, _indicated_load(machine, number, condition), is_misfiring)


def gas_in(machine: Machine, condition: OperatingCondition) -> dict[int, CylinderGas]:
    """Return the gas in an operating condition, by number for each cylinder that has a pressure.

    The condition's load must not be NaN unless the engine has no pressure. Raise MissingDataError
    if the file lacks a key for it, such as the compression ratio for a part load or a misfire.
    """
    gases = {
        number: cylinder_gas(machine, number, condition) for number in engine_of(machine).cylinders
    }
    return {number: gas for number, gas in gases.items() if gas}


def flange_share(machine: Machine, number: int, condition: OperatingCondition) -> float:
    """Return the share of this cylinder's mean gas torque that friction leaves for the flange.

    It is 0 at a firing idle.
    """
    if (source := engine_of(machine).cylinders[number].pressure) is None:
        return 1.0
    share = source.flange_share(condition.speed)
    indicated = _indicated_load(machine, number, condition)
    return share * condition.load / indicated if indicated else share


def flange_work(machine: Machine, condition: OperatingCondition) -> float:
    """Return the work that all cylinders deliver at the flange in one cycle, in J."""
    return sum(
        flange_share(machine, number, condition)
        * gas.chamber.area
        * dead_centres(gas.chamber.linkage).stroke
        * mean_pressure(gas.chamber.linkage, gas.curve, gas.cycle)
        for number, gas in gas_in(machine, condition).items()
    )


def _load_for(machine: Machine, share_of_rated: float, speed: float) -> float:
    """Return the load at which the engine gives this share of its rated torque at this speed.

    It stops at full load only where traces or rated points give a full-load line.
    """
    duty = machine.duty
    load = share_of_rated
    if gas_depends_on_speed(machine) and duty.rated_speed:
        load *= flange_work(machine, OperatingCondition(duty.rated_speed)) / flange_work(
            machine, OperatingCondition(speed)
        )
    return min(load, FULL_LOAD) if duty.full_load_speeds else load


def load_at(machine: Machine, speed: float) -> float:
    """Return the load that the engine carries at this speed when it runs under load.

    That is full load, unless the duty tapers it at low speeds, follows the propeller law, or is
    that of an operating case with a demand of its own. Under the propeller law the mean torque is
    the rated one × (speed / rated speed)², so the load may be more than 1.
    """
    duty, demand = machine.duty, machine.duty.demand
    squared = (speed / duty.rated_speed) ** 2 if duty.rated_speed else 1.0
    if demand and demand.propeller:
        return _load_for(machine, demand.steady + demand.propeller * squared, speed)
    share = demand.steady if demand else 1.0
    if duty.taper_speeds:
        return share * float(np.interp(speed, duty.taper_speeds, (NO_LOAD, FULL_LOAD)))
    if duty.propeller_law and duty.rated_speed:
        return share * _load_for(machine, squared, speed)
    return share * FULL_LOAD


def duty_load(machine: Machine, speed: float) -> float:
    """Return the load of `load_at`, but none at a speed that only idling or overspeed reaches."""
    return NO_LOAD if is_unloaded_at(machine.duty, speed) else load_at(machine, speed)
