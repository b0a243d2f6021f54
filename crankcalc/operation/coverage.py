"""A pass counts only if the file gives all of the load; otherwise the criterion is not judged."""

from collections.abc import Iterator

from crankcalc.spec.machine import Machine
from crankcalc.verdicts.criterion import Criterion, CriterionGroup
from crankcalc.verdicts.judgement import Judgement, unjudged, unjudged_unless_it_fails


def lacks_gas(machine: Machine) -> bool:
    """Return whether the machine has an engine in which some cylinder has no pressure."""
    return bool(machine.engine and machine.engine.lacks_pressure)


def unjudged_without_gas(judgement: Judgement, is_missing: bool) -> Judgement:
    """Return the judgement, but as not judged if it passes while the gas load `is_missing`."""
    if not is_missing:
        return judgement
    return unjudged_unless_it_fails(judgement, "engine.pressure", "inertia is the only load")


def unjudged_crank_unbalance(
    machine: Machine, criterion: Criterion | CriterionGroup
) -> Iterator[Judgement]:
    """Yield a row that is not judged if the file gives neither `crank` nor any counterweight.

    The throws then count as balanced, which few are, so the load of their own mass is left out.
    """
    if machine.engine and not (machine.engine.section.crank or machine.engine.train.counterweights):
        yield unjudged(
            criterion,
            "engine: crank, counterweight",
            "the throws count as balanced",
            label=f"{criterion.name} under the crank's own mass",
            alias=criterion.name,
        ).about(is_partial=True)
