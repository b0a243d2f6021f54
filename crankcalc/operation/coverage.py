"""What the judgements of several commands have in common."""

from collections.abc import Iterator

from crankcalc.spec.machine import Machine
from crankcalc.verdicts.criterion import Criterion, CriterionGroup
from crankcalc.verdicts.judgement import Judgement, unjudged, unjudged_unless_it_fails


def lacks_gas(machine: Machine) -> bool:
    return bool(machine.engine and machine.engine.lacks_pressure)


def with_gas(judgement: Judgement, is_missing: bool) -> Judgement:
    if not is_missing:
        return judgement
    return unjudged_unless_it_fails(judgement, "engine.pressure", "inertia is the only load")


def own_unbalance(machine: Machine, criterion: Criterion | CriterionGroup) -> Iterator[Judgement]:
    """Throws with neither `crank` nor counterweights count as balanced, which few are."""
    if machine.engine and not (machine.engine.section.crank or machine.engine.train.counterweights):
        yield unjudged(
            criterion,
            "engine: crank, counterweight",
            "the throws count as balanced",
            label=f"{criterion.name} under the crank's own mass",
            alias=criterion.name,
        )
