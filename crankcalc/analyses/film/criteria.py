"""The oil films are judged by their thickness and their temperature."""

from crankcalc.commands.addresses import MachineResults
from crankcalc.verdicts.judgement import Judgement


def judgements(results: MachineResults) -> list[Judgement]:
    """Return the rows that `film` adds to the verdict on the whole design."""
    return results.of("film").judgements
