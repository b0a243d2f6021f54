"""The duty is gathered from the speed ranges, the pressure, the shaft line and `duty` itself."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from crankcalc.duty.duty import Duty
from crankcalc.duty.speeds import format_speeds, widest_range
from crankcalc.readers.findings import Findings
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.building.restrictions import with_restrictions
from crankcalc.spec.models.validation import validate

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.engine import Engine
    from crankcalc.spec.building.line.shaft_line import ShaftLine

_DUTY = ("duty",)
WORST = "worst"  # in place of a cylinder, it makes every cylinder a misfire candidate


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


def _check_speeds(duty: Duty, findings: Findings) -> None:
    """Check that the idle speed and the overspeed agree with the range under load."""
    if duty.loaded_range is None:
        return
    low, high = duty.loaded_range
    if duty.idle and duty.idle > high:
        findings.error(
            (*_DUTY, "idle"), f"is above the whole loaded range, {format_speeds(low, high)}"
        )
    elif duty.idle and duty.propeller_law:
        message = "is not used, since a fixed propeller loads the engine at every speed"
        findings.warn((*_DUTY, "idle"), f"{message}; start speed_range there")
    elif duty.idle and duty.stated_range and duty.idle > low:
        message = (
            f"is above the loaded range's lowest; "
            f"{format_speeds(low, low)} is judged with no load too"
        )
        findings.warn((*_DUTY, "idle"), message)
    top = max(high if duty.stated_range else 0.0, duty.rated_speed or 0.0)
    if duty.overspeed and duty.overspeed < top * (1 - 1e-9):
        message = f"is under the {format_speeds(top, top)} that it reaches under load; raise it"
        findings.error((*_DUTY, "overspeed"), message)


def _implied_duty(rated: float | None, engine: "Engine | None", line: "ShaftLine | None") -> Duty:
    """Return the duty that the engine and the shaft line imply, without the `duty` section."""
    sources = [data.pressure for data in engine.cylinders.values()] if engine else []
    full_load_speeds = {speed for source in sources if source for speed in source.full_load_speeds}
    line_range = widest_range(line.section.speed_range if line else None)
    misfire = line.section.misfire if line else None
    stated = widest_range(engine.section.speed_range if engine else None) or line_range
    ratings = [source.rating for source in sources if source and source.rating]
    stated = stated or widest_range(
        *(rating.speeds for rating in ratings if len(rating.speeds) > 1)
    )
    propeller_law = line is not None and line.section.engine_load != "constant"
    has_makers_table = line is not None and line.section.tangential_pressure is not None
    is_all_rated = bool(ratings) and len(ratings) == len(sources) and not has_makers_table
    return Duty(
        rated,
        stated_range=stated,
        tapers=bool(rated and is_all_rated and not (stated or propeller_law)),
        line_range=line_range,
        full_load_speeds=tuple(sorted(full_load_speeds)),
        propeller_law=propeller_law,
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
    duty = _implied_duty(rated, engine, line)
    if (tree := findings.document.tree.get("duty")) is None:
        return duty
    from crankcalc.spec.models import duty as models

    if (section := validate(models.DutySection, tree, _DUTY, findings, units)) is None:
        return duty
    misfires = list(duty.misfire_candidates)
    if section.misfire is not None and not findings.has_error_under("engine"):
        misfires += _misfire_candidates(section.misfire, firing_cylinders(engine, line), findings)
    duty = replace(
        duty,
        idle=section.idle,
        overspeed=section.overspeed,
        misfire_candidates=tuple(sorted(set(misfires))),
        start_time=section.start,
        waived=tuple(section.waive),
    )
    _check_speeds(duty, findings)
    return with_restrictions(duty, section, findings)
