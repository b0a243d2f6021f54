"""These criteria ask whether the shaft line comes through each of its events."""

from collections.abc import Iterator

from crankcalc.analyses.transient.errors import EventsRefusedError
from crankcalc.commands.addresses import MachineResults
from crankcalc.commands.run import CommandRun
from crankcalc.errors import InputError, MissingDataError, NotApplicableError
from crankcalc.numerics.screening import has_design_failed
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.line.steady_bound import steady_bounds
from crankcalc.spec.machine import Machine
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, unjudged

_NO_EVENTS = unjudged(
    catalogue.TRANSIENTS,
    "shaft_line.events",
    "no short circuit, ice or other added torque is listed",
    alias=catalogue.EVENT.id,
).about(catalogue.EVENT)


def _has_events_or_passages(results: MachineResults) -> bool:
    """Return whether the file lists events or a start, or has a barred or posted range to pass."""
    machine = results.machine
    if not machine.shaft_line or machine.shaft_line.events or machine.duty.start_time:
        return True
    tables = results.of("torsion").tables
    if machine.duty.restrictions:  # one that is only stayed below needs no passage
        is_always_posted = any(not one.is_for_misfire for one in machine.duty.restrictions)
        return is_always_posted or bool(tables["barred"]["passable"].any())
    return bool((tables["duty"]["utilisation"] > 1).any())


def _runs_to_simulate(machine: Machine) -> list[str]:
    """Return "start" and "stop", as far as steady running does not answer for them."""
    candidates = placed_misfire_candidates(machine, None)
    steady = TorsionSolution(LineLoading(CommandRun(machine)), misfire_candidates=candidates)
    return [bound.kind.value for bound in steady_bounds(steady) if bound.is_simulated]


def check_applies(results: MachineResults) -> None:
    """Raise NotApplicableError for a line that has nothing to be followed in time."""
    if not (_has_events_or_passages(results) or _runs_to_simulate(results.machine)):
        reason = "there is no barred range to pass"
        raise results.machine.document.missing_key_error(
            ("shaft_line", "events"), reason, NotApplicableError
        )


def _judgements_of(results: MachineResults, **options: str) -> Iterator[Judgement]:
    """Yield the rows of `transient` with these options, also if its events cannot be run."""
    try:
        yield from results.of("transient", **options).judgements
    except EventsRefusedError as error:
        yield from error.judgements


def judgements(results: MachineResults) -> Iterator[Judgement]:
    """Yield the judgement on each event, and a row that says so if the file lists none.

    Raises InputError, and not MissingDataError, if a file with events or a start lacks a key.
    """
    machine = results.machine
    if not _has_events_or_passages(results):
        check_applies(results)
        for kind in [] if has_design_failed() else _runs_to_simulate(machine):
            yield from _judgements_of(results, event=kind)
        yield _NO_EVENTS
        return
    try:
        yield from _judgements_of(results)
    except MissingDataError as error:
        # One event that lacks a key must not excuse the others.
        if machine.shaft_line and (machine.shaft_line.events or machine.duty.start_time):
            raise InputError(*error.problems) from None
        raise
    if machine.shaft_line and not machine.shaft_line.events:
        yield _NO_EVENTS
