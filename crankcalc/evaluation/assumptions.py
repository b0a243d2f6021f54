"""This module puts into words what the verdict on a whole design has assumed."""

import math
from collections.abc import Iterator, Sequence

from crankcalc.duty.condition import OperatingCondition
from crankcalc.duty.duty import BYPASS, Duty
from crankcalc.duty.load_cases import LoadCaseKind, load_cases, speeds_of
from crankcalc.duty.speeds import format_speeds
from crankcalc.errors import InputError
from crankcalc.operation.gas import gas_depends_on_speed, gas_in
from crankcalc.output.cells import format_quantity
from crankcalc.spec.building.duty import firing_cylinders
from crankcalc.spec.cases import case_names, whole_file
from crankcalc.spec.machine import Machine

_MOST_CASES_NAMED = 6


def _describe_speeds(duty: Duty) -> str:
    """Return the speed ranges with and without load, and the overspeed, in words."""
    if duty.loaded_range is None:
        return "no speed is given"
    load = "by the propeller law" if duty.propeller_law else "at full and part load"
    words = f"{format_speeds(*duty.loaded_range)} {load}"
    if duty.taper_speeds:
        words += (
            f" (the default range; the torque rises from "
            f"none to full over {format_speeds(*duty.taper_speeds)})"
        )
    elif duty.stated_range is None:
        words += " (the default range)"
    if unloaded := speeds_of(load_cases(duty, duty.loaded_range), LoadCaseKind.NO_LOAD):
        is_alike = unloaded == duty.loaded_range
        words += ", and with no load" if is_alike else f", {format_speeds(*unloaded)} with no load"
    top = duty.top_speed(duty.loaded_range)
    return (
        f"{words}; overspeed {format_speeds(top, top)}"
        if duty.overspeed
        else f"{words}; no overspeed"
    )


def _describe_cases(machine: Machine) -> str:
    """Return which operating cases were covered, or nothing for a file that has only `base`."""
    file, names = whole_file(machine), case_names(machine)
    if not file.cases:
        return ""
    if len(names) == 1:
        return f"only {names[0]}, of the file's {len(file.cases) + 1}"
    if len(names) > _MOST_CASES_NAMED:
        names = [*names[:3], "…", names[-1]]
    count = len(file.cases) + 1
    return f"the worst of {count} ({', '.join(names)}); the lines below describe base"


def _percentages(shares: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(f"{100 * share:.3g}" for share in shares)) + " %"


def _describe_no_load(machine: Machine) -> str:
    """Return how the machine runs with no load, or nothing if it never does."""
    duty = machine.duty
    cases = load_cases(duty, duty.loaded_range) if duty.loaded_range else []
    unloaded = [case for case in cases if case.kind is LoadCaseKind.NO_LOAD]
    engine = machine.engine
    words = []
    if unloaded and firing_cylinders(engine, machine.shaft_line):
        words.append("a firing idle")
    elif unloaded and engine and engine.has_compressor:
        ways = ["on bypass" if way == BYPASS else way for way in duty.unloaded]
        words.append(" and ".join(ways) + (" are both assumed" if len(ways) > 1 else ""))
    if unloaded and duty.zero_pitch_share is not None:
        pitch = f"zero pitch, at {_percentages([duty.zero_pitch_share])} of the propeller's torque"
        words.append(
            f"both a fixed pitch and {pitch}, are assumed" if duty.has_fixed_pitch else pitch
        )
    elif unloaded and duty.has_fixed_pitch:
        words.append("the fixed propeller keeps its torque")
    if speeds_of(cases, LoadCaseKind.OVERRUN) and firing_cylinders(engine, machine.shaft_line):
        words.append("overrun, unfired")
    return "; ".join(words)


def _describe_start_and_stop(machine: Machine) -> dict[str, str]:
    """Return the words for "start" and "stop", if there is a line or a mounting that feels them."""
    duty = machine.duty
    if not (duty.loaded_range and (machine.shaft_line or machine.mounting)):
        return {}
    start = f"in {duty.start_time:.3g} s" if duty.start_time else ""
    start = start or f"with {_percentages(duty.start_surplus)} of the rated torque to spare"
    if firing_cylinders(machine.engine, machine.shaft_line):
        start = f"fired from {format_speeds(duty.cranks_to, duty.cranks_to)}, {start}"
    elif machine.shaft_line:
        start += "; the shock of switching on counts only as a listed event"
    stop = f"in {duty.stop_time:.3g} s" if duty.stop_time else ""
    stop = stop or f"against {_percentages(duty.stop_drag)} of the rated torque"
    clutch = "" if duty.starts_connected else "declutched; "
    return {"start": clutch + start, "stop": f"{clutch}coasting, {stop}"}


def _describe_misfires(machine: Machine) -> str:
    candidates = machine.duty.misfire_candidates
    if not candidates:
        return "every cylinder fires"
    if len(candidates) == 1:
        return f"normal firing, and cylinder {candidates[0]} misfiring"
    return "normal firing, and each cylinder misfiring in turn"


def _describe_peak_pressure(machine: Machine, system: str) -> str:
    """Return the highest cylinder pressure at full load, with its speed if that matters."""
    duty = machine.duty
    speeds = [duty.rated_speed or 0.0]
    if gas_depends_on_speed(machine) and duty.loaded_range:
        speeds = duty.loaded_speeds(duty.loaded_range, 2)
    peak, speed = max(
        (gas.curve.peak()[0], speed)
        for speed in speeds
        for gas in gas_in(machine, OperatingCondition(speed)).values()
    )
    words = f"peak {format_quantity('peak_Pa', peak, system, digits=3)}"
    return f"{words} at {format_speeds(speed, speed)}" if len(speeds) > 1 else words


def _no_load_guesses(machine: Machine) -> Iterator[str]:
    """Yield what had to be guessed about each firing cylinder's pressure with no load."""
    assert machine.engine
    for data in machine.engine.cylinders.values():
        source = data.pressure
        if source is None or not source.has_combustion:
            continue
        if math.isnan(data.chamber.head):
            yield "inertia only with no load, for want of a compression_ratio"
        elif source.section.ignition is None:
            kind = "spark" if source.is_throttled(data.chamber) else "compression"
            yield f"{kind} ignition is guessed"


def _describe_pressure(machine: Machine, system: str) -> str:
    """Return the peak pressure and its origin, with what was guessed or left out."""
    origins = " and ".join(dict.fromkeys(source.peak_origin for source in machine.pressure_sources))
    words = [
        f"{_describe_peak_pressure(machine, system)}, {origins}",
        *dict.fromkeys(_no_load_guesses(machine)),
    ]
    low, high = machine.duty.loaded_range or (0.0, math.inf)
    if not all(low <= speed <= high for speed in machine.duty.full_load_speeds):
        is_rated = any(source.is_rated for source in machine.pressure_sources)
        words.append(f"{'points' if is_rated else 'traces'} outside the range are left out")
    return "; ".join(words)


def assumptions(machine: Machine, system: str) -> dict[str, str]:
    """Return the words for each item that applies, such as "speeds", "misfire" and "posted".

    `system` is the system of units for the pressure: "si", "us" or "kgf".
    """
    assumed = {
        "cases": _describe_cases(machine),
        "speeds": _describe_speeds(machine.duty),
        "no load": _describe_no_load(machine),
        **_describe_start_and_stop(machine),
    }
    if firing_cylinders(machine.engine, machine.shaft_line):
        assumed["misfire"] = _describe_misfires(machine)
    if machine.duty.restrictions:
        assumed["posted"] = "; ".join(map(str, machine.duty.restrictions))
    if machine.engine and machine.engine.has_pressure:
        try:
            assumed["pressure"] = _describe_pressure(machine, system)
        except InputError:
            assumed["pressure"] = "not known; the file lacks a key for it"
    elif machine.engine:
        assumed["pressure"] = "none on the pistons, so inertia is their only load"
    if machine.shaft_line and machine.shaft_line.section.tangential_pressure:
        assumed["torque"] = "the shaft line takes the maker's table of tangential pressure"
    return {item: words for item, words in assumed.items() if words}
