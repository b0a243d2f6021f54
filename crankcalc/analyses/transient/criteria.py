"""These criteria ask whether the shaft line comes through each of its events."""

from collections.abc import Iterator

from crankcalc.analyses.transient.errors import EventsRefusedError
from crankcalc.commands.addresses import MachineResults
from crankcalc.errors import InputError, MissingDataError, NotApplicableError
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, unjudged


def check_applies(results: MachineResults) -> None:
    """Raise NotApplicableError for a line with no events, no start and no barred range.

    Without events or a start, only a barred or posted range is worth a passage.
    """
    machine = results.machine
    if not machine.shaft_line or machine.shaft_line.events or machine.duty.start_time:
        return
    tables = results.of("torsion").tables
    if machine.duty.restrictions:  # one that is only stayed below needs no passage
        is_always_posted = any(not one.is_for_misfire for one in machine.duty.restrictions)
        has_range = is_always_posted or tables["barred"]["passable"].any()
    else:
        has_range = (tables["duty"]["utilisation"] > 1).any()
    if not has_range:
        reason = "there is no barred range to pass"
        raise machine.document.missing_key_error(
            ("shaft_line", "events"), reason, NotApplicableError
        )


def judgements(results: MachineResults) -> Iterator[Judgement]:
    """Yield the judgement on each event, and a row that says so if the file lists none.

    Raises InputError, and not MissingDataError, if a file with events or a start lacks a key.
    """
    check_applies(results)
    machine = results.machine
    try:
        yield from results.of("transient").judgements
    except EventsRefusedError as error:
        yield from error.judgements
    except MissingDataError as error:
        # One event that lacks a key must not excuse the others.
        if machine.shaft_line and (machine.shaft_line.events or machine.duty.start_time):
            raise InputError(*error.problems) from None
        raise
    if machine.shaft_line and not machine.shaft_line.events:
        yield unjudged(
            catalogue.TRANSIENTS,
            "shaft_line.events",
            "no short circuit, ice or other added torque is listed",
        )
