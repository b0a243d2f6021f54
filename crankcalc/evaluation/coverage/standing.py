"""What stands still in an operating case needs no judging there, so it leaves no gap."""

from crankcalc.evaluation.coverage.cell import CoverageCell
from crankcalc.evaluation.coverage.gaps import ALWAYS_NAMED
from crankcalc.spec.machine import Machine
from crankcalc.verdicts.judgement import Judgement, Outcome

_OF_THE_ENGINE = "mounts", "bearings", "film", "rod", "crankshaft"
_OF_THE_LINE = "torsion", "transient"


def _is_excited(machine: Machine) -> bool:
    """Return whether cylinders, a propeller or typed excitations make its shaft line vibrate."""
    if machine.shaft_line is None:
        return False
    section = machine.shaft_line.section
    has_blade_orders = section.propeller and section.propeller.harmonics
    return bool(section.excitations or has_blade_orders or any(m.cylinders for m in section.masses))


def _why_it_is_no_gap(gap: Judgement, part: Machine, whole: Machine) -> str:
    """Return a sentence on why this row lacks data only because links are open; else ""."""
    has_events = bool(part.shaft_line and part.shaft_line.events)
    if gap.command in _OF_THE_ENGINE and whole.engine and not part.engine:
        return "The cylinders do not run with this part of the line."
    if not (gap.command in _OF_THE_LINE or gap.criterion in ALWAYS_NAMED):
        return ""
    if gap.command == "transient" and has_events:
        return ""
    if part.shaft_line is None:
        return "The part of the line that runs cannot vibrate."
    if _is_excited(whole) and not _is_excited(part):
        return "Nothing excites the part of the line that runs."
    if gap.keys == "shaft_line.events" and whole.shaft_line and whole.shaft_line.events:
        return "The events act on other parts of the line."
    return ""


def without_what_stands(machine: Machine, cells: list[CoverageCell]) -> list[CoverageCell]:
    """Return the cells, with those as not applicable that only a standing part leaves unjudged."""
    if (whole := machine.undivided) is None:
        return cells
    revised = []
    for cell in cells:
        reasons = [_why_it_is_no_gap(gap, machine, whole) for gap in cell.gaps]
        if cell.outcome is Outcome.UNJUDGED and reasons and all(reasons):
            revised.append(cell._replace(outcome=None, reason=reasons[0], gaps=()))
        else:
            revised.append(cell)
    return revised
