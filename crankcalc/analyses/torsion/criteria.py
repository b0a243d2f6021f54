"""Whether the shaft line may run at its speeds."""

from collections.abc import Iterator

from crankcalc.commands.addresses import MachineResults
from crankcalc.errors import InputError, MissingDataError
from crankcalc.verdicts.judgement import Judgement


def judgements(results: MachineResults) -> Iterator[Judgement]:
    try:
        yield from results.of("torsion").judgements
    except MissingDataError as error:
        # A misfire that lacks a key must not excuse the sound engine.
        if results.machine.shaft_line and results.machine.duty.misfire_candidates:
            raise InputError(*error.problems) from None
        raise
