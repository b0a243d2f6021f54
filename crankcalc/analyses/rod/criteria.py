"""The rods are judged with their bolts, their piston pins and any piston rods."""

from crankcalc.commands.addresses import MachineResults
from crankcalc.commands.missing_keys import unjudged_for_lack_of_data
from crankcalc.errors import MissingDataError
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, unjudged

NO_BOLTS = unjudged(catalogue.BOLTS, "engine.rod.bolts: thread, grade, torque", "missing")
NO_PIN = unjudged(
    catalogue.PISTON_PIN,
    "engine.piston.pin: inner_diameter, length, gap, tensile_strength",
    "missing",
).about(catalogue.PISTON_PIN, catalogue.PIN_OVALITY)


def judgements(results: MachineResults) -> list[Judgement]:
    """Return the rows that `rod` adds to the verdict on the whole design.

    Where an engine lacks the data for all of them, the bolts and the pin are still named.
    """
    try:
        return results.of("rod").judgements
    except MissingDataError as error:
        rod = unjudged_for_lack_of_data(catalogue.ROD, error, results.machine)
        parts = (NO_BOLTS, NO_PIN) if results.machine.engine else ()
        return [rod, *(part.replace(reason=rod.reason) for part in parts)]
