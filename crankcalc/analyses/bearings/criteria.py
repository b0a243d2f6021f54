"""The bearings' shells are judged by their greatest specific load."""

from crankcalc.commands.addresses import MachineResults
from crankcalc.verdicts.judgement import Judgement


def judgements(results: MachineResults) -> list[Judgement]:
    """Return the rows that `bearings` adds to the verdict on the whole design."""
    return results.of("bearings").judgements
