"""A clutch and a controllable pitch each imply an operating case, which the file need not list."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from crankcalc.duty.duty import Duty
from crankcalc.readers.findings import Findings
from crankcalc.spec.building.cases.definition import CaseDefinition

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.engine import Engine
    from crankcalc.spec.building.line.shaft_line import ShaftLine

DECLUTCHED = "declutched"
ZERO_PITCH = "zero pitch"


def _free_name(name: str, cases: list[CaseDefinition]) -> str:
    """Return a name for an implied case. One of the file's own never takes its place."""
    while name in (case.name.casefold() for case in cases):
        name += " (implied)"
    return name


def _zero_pitch(name: str, line: "ShaftLine", duty: Duty, findings: Findings) -> CaseDefinition:
    """Return the case in which the propeller is at zero pitch, and all else absorbs as before."""
    assert duty.zero_pitch_share is not None
    assert line.section.propeller
    full_pitch = line.propeller_power(duty.rated_speed or 0.0)
    power = f"{duty.zero_pitch_share * full_pitch / 1e3:.12g} kW"
    changes: dict[str, str | None] = {"power": power, "zero_pitch_power": power}
    if line.section.propeller.torque:
        changes["torque"] = None
    return CaseDefinition(
        name,
        findings.document.problem(("shaft_line", "propeller", "pitch"), ""),
        {f"shaft_line.propeller.{key}": value for key, value in changes.items()},
        is_implied=True,
    )


def _add_declutched(
    cases: list[CaseDefinition],
    line: "ShaftLine",
    engine: "Engine | None",
    speed: float | None,
    findings: Findings,
) -> bool:
    """Add the case in which all clutches are open, and return whether the line starts connected."""
    from crankcalc.spec.building.cases.division import DividedLine, clutches

    divided = DividedLine(line, engine, speed)
    parts = [line.parts[number] for number in clutches(line)]
    names = tuple(part.name for part in parts)
    if divided.starting_pieces():
        place = findings.document.problem((*parts[0].path, "clutch"), "")
        name = _free_name(DECLUTCHED, cases)
        cases.append(CaseDefinition(name, place, open=names, is_implied=True))
        where = f"they are judged on what then runs, as in the case '{name}'"
    else:
        where = "what then runs cannot vibrate"
    if divided.starts_connected:
        where = "what excites the driven side runs up only when connected, so that is judged too"
    findings.note("start", f"Starts and stops are made with {', '.join(names)} open; {where}.")
    return divided.starts_connected


def read_cases(
    engine: "Engine | None",
    line: "ShaftLine | None",
    duty: Duty,
    units: Mapping[str, str],
    findings: Findings,
) -> tuple[tuple[CaseDefinition, ...], Duty]:
    """Return the file's cases and then the implied ones, and the duty as a clutch changes it."""
    cases: list[CaseDefinition] = []
    if findings.document.tree.get("cases") is not None:
        from crankcalc.spec.building.cases.listing import typed_cases

        cases += typed_cases(units, findings)
    if line is None or findings.errors:
        return tuple(cases), duty
    if duty.zero_pitch_share is not None and duty.zero_pitch_share < 1:
        cases.append(_zero_pitch(_free_name(ZERO_PITCH, cases), line, duty, findings))
    if line.section.has_clutch:
        starts_connected = _add_declutched(cases, line, engine, duty.rated_speed, findings)
        duty = replace(duty, starts_connected=starts_connected)
    return tuple(cases), duty
