"""The shaft line is judged by its vibration, its strength and its start."""

from collections.abc import Iterator

from crankcalc.commands.addresses import MachineResults
from crankcalc.errors import InputError, MissingDataError
from crankcalc.verdicts.judgement import Judgement


def judgements(results: MachineResults) -> Iterator[Judgement]:
    """Yield the rows that `torsion` adds to the verdict on the whole design.

    Raises MissingDataError if the file lacks what `torsion` needs. With a misfire in the duty it
    raises a plain InputError instead, which makes the verdict unproven.
    """
    try:
        yield from results.of("torsion").judgements
    except MissingDataError as error:
        # A misfire that lacks a key must not leave normal firing merely not judged.
        if results.machine.shaft_line and results.machine.duty.misfire_candidates:
            raise InputError(*error.problems) from None
        raise
