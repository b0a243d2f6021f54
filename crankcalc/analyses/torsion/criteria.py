"""The shaft line is judged by its vibration, its strength and its start."""

from collections.abc import Iterator

from crankcalc.commands.addresses import MachineResults
from crankcalc.commands.missing_keys import unjudged_for_lack_of_data
from crankcalc.errors import InputError, MissingDataError
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement


def judgements(results: MachineResults) -> Iterator[Judgement]:
    """Yield the rows that `torsion` adds to the verdict on the whole design.

    If the file lacks what `torsion` needs, one row says so. With a misfire in the duty that raises
    InputError instead, which makes the verdict unproven.
    """
    try:
        yield from results.of("torsion").judgements
    except MissingDataError as error:
        # A misfire that lacks a key must not leave normal firing merely not judged.
        if results.machine.shaft_line and results.machine.duty.misfire_candidates:
            raise InputError(*error.problems) from None
        group = catalogue.GROUP_OF_COMMAND["torsion"]
        row = unjudged_for_lack_of_data(group, error, results.machine)
        # Without the steady solution, it is not known whether any range must be passed.
        yield row.about(*group.members, catalogue.PASSAGE)
