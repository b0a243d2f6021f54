"""The crankshaft is judged by its fatigue safety factor."""

from crankcalc.commands.addresses import MachineResults
from crankcalc.verdicts.judgement import Judgement


def judgements(results: MachineResults) -> list[Judgement]:
    """Return the rows that `crankshaft` adds to the verdict on the whole design."""
    return results.of("crankshaft").judgements
