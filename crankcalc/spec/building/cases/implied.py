"""A clutch and a controllable pitch each imply an operating case, which the file need not list."""

from collections.abc import Mapping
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
        cases.append(CaseDefinition(_free_name(DECLUTCHED, cases), place, {}, names, True))
        where = "they are judged on what then runs, under 'check --design' or '--case all'"
    else:
        where = "what then runs cannot vibrate"
    if divided.starts_connected:
        where = "the compressor's cylinders run up only when connected, so that is judged too"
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
    if line.section.has_clutch:
        _add_declutched(cases, line, engine, duty.rated_speed, findings)
    return tuple(cases), duty
