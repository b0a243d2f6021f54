"""The duty is gathered from the speed ranges, the pressure, the shaft line and `duty` itself."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from crankcalc.duty.duty import BYPASS, VENTED, Duty
from crankcalc.duty.speeds import format_speeds, widest_range
from crankcalc.readers.findings import Findings
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.building.restrictions import with_restrictions
from crankcalc.spec.models.validation import validate

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.engine import Engine
    from crankcalc.spec.building.line.shaft_line import ShaftLine

_DUTY = ("duty",)
WORST = "worst"  # in place of a cylinder, it makes every cylinder a misfire candidate
_ZERO_PITCH_SHARE = 0.15  # of a propeller's power; a usual figure, from memory


def firing_cylinders(engine: "Engine | None", line: "ShaftLine | None") -> list[int]:
    """Return the numbers of the cylinders that have combustion, and so could misfire.

    With a maker's table of tangential pressure on the shaft line, that is every cylinder.
    """
    if engine is None:
        return []
    if line and line.section.tangential_pressure:
        return list(engine.cylinders)
    sources = {number: data.pressure for number, data in engine.cylinders.items()}
    return [number for number, source in sources.items() if source and source.has_combustion]


def _misfire_candidates(wanted: int | str, firing: list[int], findings: Findings) -> list[int]:
    """Return the cylinders that `duty.misfire` names, and report an error if none of them fires."""
    path = (*_DUTY, "misfire")
    if not firing:
        findings.error(path, "no cylinder fires; give engine.pressure, or remove this")
    elif str(wanted).lower() == WORST:
        return firing
    elif (number := find_cylinder(wanted, firing)) is not None:
        return [number]
    else:
        known = ", ".join(map(str, firing))
        findings.error(path, f"no cylinder {wanted} fires; give worst, or one of {known}")
    return []


def _check_speeds(duty: Duty, has_clutch: bool, findings: Findings) -> None:
    """Check that the idle, the overspeed and the firing speed agree with the range under load."""
    if duty.loaded_range is None:
        return
    low, high = duty.loaded_range
    if duty.idle and duty.idle > high:
        findings.error(
            (*_DUTY, "idle"), f"is above the whole loaded range, {format_speeds(low, high)}"
        )
    elif duty.idle and duty.propeller_law and duty.zero_pitch_share is None and not has_clutch:
        message = "is not used, since a fixed propeller loads the engine at every speed"
        findings.warn((*_DUTY, "idle"), f"{message}; start speed_range there")
    elif duty.idle and duty.stated_range and duty.idle > low:
        message = (
            f"is above the loaded range's lowest; "
            f"{format_speeds(low, low)} is judged with no load too"
        )
        findings.warn((*_DUTY, "idle"), message)
    if duty.firing_speed and duty.firing_speed > min(low, duty.idle or low):
        lowest = min(low, duty.idle or low)
        message = f"is above the lowest running speed, {format_speeds(lowest, lowest)}; lower it"
        findings.error((*_DUTY, "firing_speed"), message)
    top = max(high if duty.stated_range else 0.0, duty.rated_speed or 0.0)
    if duty.overspeed and duty.overspeed < top * (1 - 1e-9):
        message = f"is under the {format_speeds(top, top)} that it reaches under load; raise it"
        findings.error((*_DUTY, "overspeed"), message)


def _zero_pitch_share(line: "ShaftLine", rated: float, findings: Findings) -> float | None:
    """Return the share of its torque that a propeller takes at zero pitch; None if it is fixed."""
    propeller = line.section.propeller
    assert propeller
    if propeller.zero_pitch_power:
        power = line.propeller_power(rated)
        if propeller.zero_pitch_power > power * (1 + 1e-9):
            path = "shaft_line", "propeller", "zero_pitch_power"
            findings.error(path, f"is over the {power / 1e3:.5g} kW at full pitch; lower it")
        return propeller.zero_pitch_power / power
    # Typed excitations cannot fall with the load, so a line without cylinders has no other load.
    has_cylinders = any(mass.cylinders for mass in line.section.masses)
    may_vary = has_cylinders and line.section.engine_load == "constant"
    is_fixed = propeller.pitch == "fixed" or (propeller.pitch is None and not may_vary)
    return None if is_fixed else _ZERO_PITCH_SHARE


def _with_pitch(duty: Duty, line: "ShaftLine | None", findings: Findings) -> Duty:
    """Return the duty with the kind of its propeller's pitch. If that is unknown, it has both."""
    propeller = line.section.propeller if line else None
    if not (line and propeller and propeller.given("power", "torque") and duty.rated_speed):
        return duty
    return replace(
        duty,
        has_fixed_pitch=propeller.pitch != "controllable" and not propeller.zero_pitch_power,
        zero_pitch_share=_zero_pitch_share(line, duty.rated_speed, findings),
        may_overrun=False,
    )


def _is_compressor(engine: "Engine | None") -> bool:
    """Return whether any cylinder is known to be a compressor's."""
    if engine is None or {Need.ROD_LENGTH, Need.BORE} & engine.missing_keys.keys():
        return False
    return engine.has_compressor


def _implied_duty(rated: float | None, engine: "Engine | None", line: "ShaftLine | None") -> Duty:
    """Return the duty that the engine and the shaft line imply, without the `duty` section."""
    sources = [data.pressure for data in engine.cylinders.values()] if engine else []
    full_load_speeds = {speed for source in sources if source for speed in source.full_load_speeds}
    line_range = widest_range(line.section.speed_range if line else None)
    misfire = line.section.misfire if line else None
    ratings = [source.rating for source in sources if source and source.rating]
    engine_range = widest_range(engine.section.speed_range if engine else None) or widest_range(
        *(rating.speeds for rating in ratings if len(rating.speeds) > 1)
    )
    stated = widest_range(engine_range, line_range)
    typed = widest_range(engine.section.speed_range if engine else None, line_range)
    propeller_law = line is not None and line.section.engine_load != "constant"
    has_makers_table = line is not None and line.section.tangential_pressure is not None
    is_all_rated = bool(ratings) and len(ratings) == len(sources) and not has_makers_table
    can_fire = any(source and source.has_combustion for source in sources)
    return Duty(
        rated,
        stated_range=stated,
        tapers=bool(rated and is_all_rated and not (stated or propeller_law)),
        line_range=line_range,
        lowest_typed_speed=typed[0] if typed else None,
        full_load_speeds=tuple(sorted(full_load_speeds)),
        propeller_law=propeller_law,
        may_overrun=(can_fire or has_makers_table) and not propeller_law,
        unloaded=(VENTED, BYPASS) if _is_compressor(engine) else (VENTED,),
        misfire_candidates=() if misfire is None else (misfire,),
        has_pressure_at_rest=engine is not None and not engine.is_combustion_engine,
    )


def build_duty(
    rated: float | None,
    engine: "Engine | None",
    line: "ShaftLine | None",
    units: Mapping[str, str],
    findings: Findings,
) -> Duty:
    """Return the machine's duty, and add any errors in the `duty` section to `findings`.

    `rated` is the file's speed in rad/s, and `units` are its default units. The cylinders of
    `duty.misfire` are added to that of `shaft_line.misfire`.
    """
    duty = _with_pitch(_implied_duty(rated, engine, line), line, findings)
    if (tree := findings.document.tree.get("duty")) is None:
        return duty
    from crankcalc.spec.models import duty as models

    if (section := validate(models.DutySection, tree, _DUTY, findings, units)) is None:
        return duty
    misfires = list(duty.misfire_candidates)
    if section.misfire is not None and not findings.has_error_under("engine"):
        misfires += _misfire_candidates(section.misfire, firing_cylinders(engine, line), findings)
    if section.unloaded and BYPASS not in duty.unloaded and not findings.has_error_under("engine"):
        findings.error((*_DUTY, "unloaded"), "no cylinder is a compressor's; remove this")
    for time, share in (("start", "start_surplus"), ("stop", "stop_drag")):
        if len(section.given(time, share)) == 2:
            findings.error((*_DUTY, share), f"duty.{time} already sets this torque; keep one")
    duty = replace(
        duty,
        idle=section.idle,
        idle_imep=section.idle_imep,
        unloaded=(section.unloaded,) if section.unloaded else duty.unloaded,
        stop_time=section.stop,
        firing_speed=section.firing_speed,
        start_surplus=tuple(sorted(section.start_surplus or duty.start_surplus)),
        stop_drag=tuple(sorted(section.stop_drag or duty.stop_drag)),
        overspeed=section.overspeed,
        misfire_candidates=tuple(sorted(set(misfires))),
        start_time=section.start,
        waived=tuple(section.waive),
    )
    _check_speeds(duty, bool(line and line.section.has_clutch), findings)
    return with_restrictions(duty, section, findings)
