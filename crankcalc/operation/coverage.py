"""What the judgements of several commands have in common."""

from collections.abc import Iterator

from crankcalc.spec.machine import Machine
from crankcalc.verdicts.judgement import Judgement, unjudged, unless_it_fails


def lacks_gas(machine: Machine) -> bool:
    return bool(machine.engine and machine.engine.lacks_pressure)


def with_gas(judgement: Judgement, is_missing: bool) -> Judgement:
    if not is_missing:
        return judgement
    return unless_it_fails(judgement, "engine.pressure", "inertia is the only load")


def own_unbalance(machine: Machine, name: str) -> Iterator[Judgement]:
    """Throws with neither `crank` nor counterweights count as balanced, which few are."""
    if machine.engine and not (machine.engine.section.crank or machine.engine.train.counterweights):
        yield unjudged(
            f"{name} under the crank's own mass",
            "engine: crank, counterweight",
            "the throws count as balanced",
            topic=name,
        )
