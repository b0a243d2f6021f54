"""These criteria ask whether a line is well aligned, and clear of whirling and axial criticals."""

from collections.abc import Iterator

from crankcalc.commands.addresses import MachineResults
from crankcalc.errors import NotApplicableError
from crankcalc.operation.line.coverage import touches_cylinders
from crankcalc.spec.building.line.shaft_line import LINE, ShaftLine
from crankcalc.spec.machine import Machine
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, unjudged


def check_applies(results: MachineResults) -> None:
    """Raise MissingDataError for a machine that has no shaft line on bearings.

    The report asks this first, so that it need not load SciPy for a plain engine.
    """
    line_on_bearings(results.machine)


def line_on_bearings(machine: Machine) -> ShaftLine:
    """Return the machine's shaft line, which must have bearings or a thrust bearing.

    Raises MissingDataError if there is no line, and NotApplicableError if nothing carries it.
    """
    if (line := machine.shaft_line) is None:
        raise machine.missing_section_error("shaft_line")
    if line.shafting is None:
        reason = "give what carries the shafts"
        raise machine.document.missing_key_error((*LINE, "bearings"), reason, NotApplicableError)
    return line


def judgements(results: MachineResults) -> Iterator[Judgement]:
    """Yield the judgements of `shafting`, and a row for any shafts that it cannot cover.

    The crankshaft's own pieces need no such row, and a machine without a shaft line gets none.
    """
    if (line := results.machine.with_links_closed().shaft_line) is None:
        return
    shafts = [
        shaft for slot, shaft in enumerate(line.section.shafts) if not touches_cylinders(line, slot)
    ]
    if line.shafting:
        yield from results.of("shafting").judgements
        if any(shaft.length is None for shaft in shafts):
            keys = "shaft_line.shafts: length, diameter"
            yield unjudged(
                catalogue.BENDING, keys, "they are on no beam", "bending of the other shafts"
            )
    elif line.propeller is not None:
        keys = "shaft_line: bearings, thrust_bearing"
        yield unjudged(
            catalogue.GROUP_OF_COMMAND["shafting"],
            keys,
            "the line has no bearings",
            "bending and axial vibration",
            catalogue.BENDING.name,
        )
    elif shafts:
        yield unjudged(catalogue.BENDING, "shaft_line.bearings", "the line has no bearings")
