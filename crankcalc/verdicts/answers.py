"""A solver reports each part and kind of load case that it has evaluated as an answer.

Answers must come from the conditions and responses that were solved, and never from the catalogue.
`evaluation.coverage` holds the two against each other, and so finds whatever a solver has skipped.
"""

from collections.abc import Iterable, Sequence

from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.verdicts.criterion import Criterion
from crankcalc.verdicts.judgement import Answer, Judgement, Outcome, least_margin

# This is a judgement of one part, by name, with the kind of load case that it was made in.
PlacedJudgement = tuple[str, LoadCaseKind | None, Judgement]


def _answer(part: str, load_case: LoadCaseKind | None, judgements: list[Judgement]) -> Answer:
    """Return the answer for the worst of several judgements in one cell."""
    if not any(judgement.outcome for judgement in judgements):
        return Answer(judgements[0].id, part, load_case, Outcome.PASS)
    worst = least_margin(judgements)
    reason = worst.reason or f"It is worst at {worst.where or part}."
    return Answer(worst.id, part, load_case, worst.outcome, reason, worst.keys)


def answers_from(placed: Iterable[PlacedJudgement]) -> tuple[Answer, ...]:
    """Return one answer for each criterion, part and kind of load case among these judgements."""
    by_cell: dict[tuple[str, str, LoadCaseKind | None], list[Judgement]] = {}
    for part, load_case, judgement in placed:
        by_cell.setdefault((judgement.id, part, load_case), []).append(judgement)
    return tuple(_answer(part, kind, found) for (_, part, kind), found in by_cell.items())


def answers_from_shares(
    criterion: Criterion,
    shares: Iterable[tuple[str, LoadCaseKind | None, float]],
    if_over: Outcome = Outcome.FAIL,
) -> tuple[Answer, ...]:
    """Return the answers for some parts' shares of their limits, each with its kind of load case.

    A share of NaN, as of a part with no limit, answers nothing.
    """
    greatest: dict[tuple[str, LoadCaseKind | None], float] = {}
    for part, load_case, share in shares:
        if share >= greatest.get((part, load_case), 0.0):
            greatest[part, load_case] = share
    return tuple(
        Answer(criterion.id, *cell, if_over, f"It reaches {100 * share:.4g} % of its limit.")
        if share > 1
        else Answer(criterion.id, *cell, Outcome.PASS)
        for cell, share in greatest.items()
    )


def worst_with_answers(placed: list[PlacedJudgement], further: Iterable[Answer] = ()) -> Judgement:
    """Return the judgement with the least margin, with the answers of all and the `further`."""
    worst = least_margin(judgement for _, _, judgement in placed)
    return worst.replace(answers=(*answers_from(placed), *further))


def with_answers(rows: list[Judgement], answers: Sequence[Answer]) -> list[Judgement]:
    """Return the rows, each with its criterion's answers. The first also takes all others."""
    ids = [row.id for row in rows]
    shared_out: list[list[Answer]] = [[] for _ in rows]
    for answer in answers if rows else ():
        shared_out[ids.index(answer.id) if answer.id in ids else 0].append(answer)
    return [row.replace(answers=tuple(own)) for row, own in zip(rows, shared_out, strict=True)]


def measurement_part(slot: int) -> str:
    """Return the part's name for the entry of `measurements` in this slot, counted from 0."""
    return f"measurement {slot + 1}"


def not_applicable(
    criterion: Criterion, part: str, load_case: LoadCaseKind | None, reason: str
) -> Answer:
    """Return the answer where only the solution shows that a criterion does not apply."""
    return Answer(criterion.id, part, load_case, None, reason)
