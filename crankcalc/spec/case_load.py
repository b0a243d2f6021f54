"""The engines' load follows an operating case, since they give the torque that is absorbed.

A demand is in shares of one engine's rated torque. In `base` the engines give all of that, so a
case's share is its absorbed power over `base`'s, each divided among the engines that are connected.
"""

import math
from dataclasses import replace

from crankcalc import bounds
from crankcalc.duty.duty import Demand
from crankcalc.spec.building.cases.definition import CaseDefinition
from crankcalc.spec.building.cases.division import DividedLine, LinePiece
from crankcalc.spec.building.cases.power import engine_power, propeller_power, steady_power
from crankcalc.spec.machine import Machine

_ROUND_OFF = 1e-9
_RATING_AT_SPEED = "set engine.pressure.power to what the engine gives at this case's speed"


def _engine_count(machine: Machine, masses: tuple[int, ...]) -> float:
    """Return how many engines act on these masses. Twin engines have each cylinder twice."""
    assert machine.shaft_line
    section = machine.shaft_line.section
    numbers = [number for mass in masses for number in section.masses[mass].cylinders]
    return len(numbers) / len(set(numbers)) if numbers else 0.0


def _load_on(machine: Machine, masses: tuple[int, ...] | None = None) -> tuple[float, float, float]:
    """Return the steady and the propeller's power on these masses in W, and their engine count."""
    if (line := machine.shaft_line) is None:
        return 0.0, 0.0, 0.0
    masses = masses or tuple(range(len(line.section.masses)))
    propeller = propeller_power(line, masses, machine.speed)
    return steady_power(line, masses), propeller, _engine_count(machine, masses)


def _power_of_one_engine(machine: Machine) -> float | None:
    line = machine.shaft_line
    return engine_power(machine.engine, line, machine.speed) if line else None


def _absorbed_at_full_load(file: Machine, whole: Machine) -> float | None:
    """Return the power in W that the line absorbs from one engine at its rating; None if unknown.

    It is what `base` absorbs from each, which allows for the losses. Where `base` cannot show that,
    or absorbs more than its engines give, it is the engine's own power.
    """
    steady, propeller, engines = _load_on(file)
    line, changed = file.shaft_line, whole.shaft_line
    if not (line and changed and engines and steady + propeller):
        return _power_of_one_engine(whole)
    if any(mass.drives for mass in line.section.masses):
        return _power_of_one_engine(whole)
    absorbed, rating = (steady + propeller) / engines, _power_of_one_engine(file)
    if rating and rating > 0:
        absorbed = min(absorbed, rating)
    is_same_table = line.section.tangential_pressure == changed.section.tangential_pressure
    if whole.engine is file.engine and is_same_table:
        return absorbed
    changed_rating = _power_of_one_engine(whole)
    return absorbed * changed_rating / rating if rating and changed_rating else absorbed


def _can_be_scaled(whole: Machine, divided: DividedLine, piece: LinePiece) -> bool:
    """Return whether the piece has an engine, none of whose cylinders is a compressor's."""
    compresses = whole.engine is not None and whole.engine.has_compressor
    return bool(piece.cylinders) and divided.has_engines and not compresses


def _demand(file: Machine, whole: Machine, divided: DividedLine, piece: LinePiece) -> Demand | None:
    """Return what a case asks of each engine of this piece; None if they keep the file's load."""
    if not (piece.has_load or piece.cylinders):
        return Demand(0.0, 0.0)  # a motor's, which says that no mean torque is missing
    if not _can_be_scaled(whole, divided, piece):
        return None
    steady, propeller, engines = load = _load_on(whole, piece.masses)
    is_whole = len(piece.links) == len(divided.line.links)
    is_as_in_base = all(map(math.isclose, load, _load_on(file)))
    if is_as_in_base and (is_whole or piece.has_load):
        return None
    if not piece.has_load:
        return Demand(0.0, 0.0)
    # Nothing says how much a motor beside them gives, or a load that states no power takes.
    if any(divided.line.section.masses[mass].drives for mass in piece.masses):
        return None
    if not (steady + propeller and (full := _absorbed_at_full_load(file, whole))):
        return None
    share = piece.load_share / engines / full
    return Demand(share * steady, share * propeller)


def _with_zero_pitch_of(file: Machine, machine: Machine) -> Machine:
    """Return the machine with no less power at zero pitch than the file's propeller has there.

    A case that lowers the propeller's power takes off pitch, which does not change that figure.
    """
    share, before = machine.duty.zero_pitch_share, file.duty.zero_pitch_share
    keys = machine.shaft_line.section.propeller if machine.shaft_line else None
    power, full_pitch = _load_on(machine)[1], _load_on(file)[1]
    if not (share and before and keys and power < full_pitch) or keys.zero_pitch_power:
        return machine
    share = min(before * full_pitch / power, 1.0)
    return replace(machine, duty=replace(machine.duty, zero_pitch_share=share))


def _torque_gained_by_speed(file: Machine, whole: Machine) -> float:
    """Return the factor by which a case raises its engine's rated torque with `speed` alone.

    A rated power holds at the rated speed, so a lower speed makes a stronger engine of the same
    one. The factor is 1 if the case gives the engine's rating too.
    """
    if not (file.speed and whole.speed and whole.speed < file.speed):
        return 1.0
    blocks = ((one.document.tree.get("engine") or {}).get("pressure") for one in (file, whole))
    ratings = [block.get("power") if isinstance(block, dict) else None for block in blocks]
    return file.speed / whole.speed if ratings[0] and ratings[0] == ratings[1] else 1.0


def _with_reservation(machine: Machine, case: CaseDefinition, fault: str, advice: str) -> Machine:
    return replace(
        machine,
        case=replace(machine.case, reservation=f"Case '{case.name}' {fault}."),
        warnings=(*machine.warnings, case.problem(f"{fault}; {advice}")),
    )


def at_the_load_of_case(
    machine: Machine,
    file: Machine,
    divided: DividedLine,
    piece: LinePiece,
    case: CaseDefinition,
) -> Machine:
    """Return a piece's machine with its engines' demand, and a reservation if that is too high.

    `divided` is the case's whole line, and `file` the machine as its file is written.
    """
    if machine.speed == file.speed:
        machine = _with_zero_pitch_of(file, machine)
    whole, allowed = machine.undivided or machine, divided.line.section.max_power_share
    demand = _demand(file, whole, divided, piece)
    asked = 1.0 if demand is None else sum(demand)
    gain = _torque_gained_by_speed(file, whole) if piece.cylinders and asked else 1.0
    allows = f"shaft_line.max_power_share allows {100 * allowed:.4g} %"
    if demand is not None and asked > allowed * (1 + _ROUND_OFF):
        fault = f"asks {100 * asked:.4g} % of its running engines' rating, and {allows}"
        advice = "lower what it absorbs, or write the file itself at the greatest load"
        machine = _with_reservation(machine, case, fault, advice)
    elif gain > 1 and asked * gain > allowed * (1 + _ROUND_OFF):
        fault = (
            f"asks {100 * asked * gain:.4g} % of its running engines' rated torque, and {allows}"
        )
        machine = _with_reservation(machine, case, fault, _RATING_AT_SPEED)
    elif gain > allowed:
        fault = f"lowers the speed, which rates its engines at {100 * gain:.4g} % of their torque"
        warning = case.problem(f"{fault}; {_RATING_AT_SPEED}")
        machine = replace(machine, warnings=(*machine.warnings, warning))
    if demand is None:
        return machine
    if asked > bounds.LOAD:  # no cylinder pressure can be worked out beyond that
        demand = Demand(*(share * bounds.LOAD / asked for share in demand))
    is_declutched = machine.undivided is not None and not piece.has_load
    may_overrun = machine.duty.may_overrun and not is_declutched  # only a load can drive an engine
    return replace(machine, duty=replace(machine.duty, demand=demand, may_overrun=may_overrun))
