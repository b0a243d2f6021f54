"""From the speed ranges, the traces, the shaft line's keys and the `duty` section to one duty."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from crankcalc.duty.duty import Duty
from crankcalc.duty.speeds import format_speeds, widest_range
from crankcalc.readers.findings import Findings
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.models.validation import validate

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.engine import Engine
    from crankcalc.spec.building.line.shaft_line import ShaftLine

DUTY = ("duty",)
WORST = "worst"


def firing_cylinders(engine: "Engine | None", line: "ShaftLine | None") -> list[int]:
    """Those that could misfire."""
    if engine is None:
        return []
    if line and line.section.tangential_pressure:
        return list(engine.cylinders)
    sources = {number: data.pressure for number, data in engine.cylinders.items()}
    return [number for number, source in sources.items() if source and source.has_combustion]


def _misfires(wanted: int | str, firing: list[int], findings: Findings) -> list[int]:
    path = (*DUTY, "misfire")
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
    if duty.loaded_range is None:
        return
    low, high = duty.loaded_range
    if duty.idle and duty.idle > high:
        findings.error(
            (*DUTY, "idle"), f"is above the whole loaded range, {format_speeds(low, high)}"
        )
    elif duty.idle and duty.propeller_law:
        message = "is not used, since a fixed propeller loads the engine at every speed"
        findings.warn((*DUTY, "idle"), f"{message}; start speed_range there")
    elif duty.idle and duty.stated_range and duty.idle > low:
        message = (
            f"is above the loaded range's lowest; "
            f"{format_speeds(low, low)} is judged with no load too"
        )
        findings.warn((*DUTY, "idle"), message)
    top = max(high if duty.stated_range else 0.0, duty.rated_speed or 0.0)
    if duty.overspeed and duty.overspeed < top * (1 - 1e-9):
        message = f"is under the {format_speeds(top, top)} that it reaches under load; raise it"
        findings.error((*DUTY, "overspeed"), message)


def _from_the_parts(rated: float | None, engine: "Engine | None", line: "ShaftLine | None") -> Duty:
    sources = [data.pressure for data in engine.cylinders.values()] if engine else []
    traced = {speed for source in sources if source for speed in source.full_load_speeds}
    line_range = widest_range(line.section.speed_range if line else None)
    misfire = line.section.misfire if line else None
    stated = widest_range(engine.section.speed_range if engine else None) or line_range
    ratings = [source.rating for source in sources if source and source.rating]
    stated = stated or widest_range(
        *(rating.speeds for rating in ratings if len(rating.speeds) > 1)
    )
    propeller_law = line is not None and line.section.engine_load != "constant"
    by_the_maker = line is not None and line.section.tangential_pressure is not None
    is_one_point = bool(ratings) and len(ratings) == len(sources) and not by_the_maker
    return Duty(
        rated,
        stated_range=stated,
        tapers=bool(rated and is_one_point and not (stated or propeller_law)),
        line_range=line_range,
        full_load_speeds=tuple(sorted(traced)),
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
    duty = _from_the_parts(rated, engine, line)
    if (tree := findings.document.tree.get("duty")) is None:
        return duty
    from crankcalc.spec.models import duty as models

    if (section := validate(models.DutySection, tree, DUTY, findings, units)) is None:
        return duty
    misfires = list(duty.misfire_candidates)
    if section.misfire is not None and not findings.has_error_under("engine"):
        misfires += _misfires(section.misfire, firing_cylinders(engine, line), findings)
    duty = replace(
        duty,
        idle=section.idle,
        overspeed=section.overspeed,
        misfire_candidates=tuple(sorted(set(misfires))),
        start_time=section.start,
        waived=tuple(section.waive),
    )
    _check_speeds(duty, findings)
    return duty
