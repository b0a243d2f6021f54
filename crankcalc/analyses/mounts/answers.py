"""This module gives each mount's own outcome in each kind of load case, for the coverage."""

from collections.abc import Iterator

from crankcalc.analyses.mounts.maxima import MountMaxima, QuantityMaxima
from crankcalc.analyses.mounts.solution import MountSolution
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.mechanics.mounts.speeds import within
from crankcalc.operation.answers import kinds_answered_by
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import answers_from_shares
from crankcalc.verdicts.judgement import Answer


def _shares(
    solution: MountSolution, maxima: QuantityMaxima
) -> Iterator[tuple[str, LoadCaseKind, float]]:
    """Yield each mount's or point's greatest share of one limit, in each solved load case."""
    quantity = maxima.quantity
    for loading, response in solution.judged.items():
        applies = solution.limit_applies_at(loading, response.speeds, quantity.has_peak_limit)
        values = quantity.read(response)
        for case in filter(loading.acts_in, solution.load_cases):
            if not (inside := applies & within(response.speeds, case.speeds)).any():
                continue
            shares = (values[inside].max(axis=0) / maxima.limits).tolist()
            for kind in kinds_answered_by(case, solution.run.machine.duty):
                for name, share in zip(solution.mounting.names, shares, strict=False):
                    yield name, kind, share


def running_answers(maxima: MountMaxima) -> tuple[Answer, ...]:
    """Return the answers on the velocity, the load and the deflection while the engine runs."""
    by_criterion = {
        catalogue.MOUNT_VELOCITY: maxima.velocity,
        catalogue.MOUNT_LOAD: maxima.load,
        catalogue.MOUNT_DEFLECTION: maxima.deflection,
    }
    return tuple(
        answer
        for criterion, greatest in by_criterion.items()
        if greatest.is_rated
        for answer in answers_from_shares(criterion, _shares(maxima.solution, greatest))
    )
