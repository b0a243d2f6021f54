"""This module finds the kinds of load case that a shaft line's responses have answered."""

from collections.abc import Collection

from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.operation.answers import kinds_answered_by
from crankcalc.operation.line.response import LoadCaseResponse
from crankcalc.operation.line.solution import TorsionSolution


def responses_by_kind(
    solution: TorsionSolution, kinds: Collection[LoadCaseKind]
) -> list[tuple[LoadCaseKind, LoadCaseResponse]]:
    """Return each response in the load cases of these kinds, with each kind that it answers.

    The response under load answers for a load case that adds nothing to it.
    """
    pairs: dict[tuple[LoadCaseKind, int], tuple[LoadCaseKind, LoadCaseResponse]] = {}
    for case in solution.load_cases:
        if case.kind not in kinds:
            continue
        responses = solution.responses([case.kind])
        if not responses and solution.adds_nothing(case):
            responses = solution.responses([LoadCaseKind.LOADED])
        for kind in kinds_answered_by(case, solution.run.machine.duty):
            pairs |= {(kind, id(response)): (kind, response) for response in responses}
    return list(pairs.values())
