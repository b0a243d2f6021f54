"""The mounts are judged by their vibration, their load and their deflection."""

from crankcalc.commands.addresses import MachineResults
from crankcalc.verdicts.judgement import Judgement


def judgements(results: MachineResults) -> list[Judgement]:
    """Return the rows that `mounts` adds to the verdict on the whole design."""
    return results.of("mounts").judgements
