"""This module gives each part's own outcome in a simulated event, for the coverage."""

import math
from collections.abc import Iterator

from crankcalc.analyses.transient.case import EventCase
from crankcalc.analyses.transient.plan import PlannedEvent
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import answers_from_shares
from crankcalc.verdicts.judgement import Answer, Outcome


def _shares(planned: PlannedEvent, case: EventCase) -> Iterator[tuple[str, float]]:
    """Yield each part's share of its nearest limit, unless it has none for such an event.

    In a start or a stop that steady running bounds elsewhere, a continuous limit that holds in
    steady running will do.
    """
    bound = planned.stretch.bound if planned.stretch else None
    by_bound = bound is not None and not bound.has_given_time
    unrated = bound.unrated_parts if bound and by_bound else []
    for index, reading in case.readings.items():
        share = reading.greatest_utilisation
        if by_bound and math.isnan(share):
            share = reading.amplitude / reading.part.max_torque
        is_rated = index not in unrated if by_bound else not math.isnan(reading.utilisation)
        if is_rated or share > 1:
            yield reading.part.name, share


def event_answers(planned: PlannedEvent, case: EventCase, outcome: Outcome) -> tuple[Answer, ...]:
    """Return the answers of an event whose verdict has this outcome, which none of them exceeds.

    A listed event whose speed changes stands for the passage of the ranges that it crosses.
    """
    if planned.stretch:
        cells = [(planned.criterion, planned.stretch.bound.kind)]
    else:
        cells = [(catalogue.PASSAGE, LoadCaseKind.PASSAGE)] if planned.event.is_passage else []
        if planned.criterion == catalogue.EVENT:
            cells.append((catalogue.EVENT, LoadCaseKind.EVENT))
    shares = list(_shares(planned, case))
    return tuple(
        answer
        for criterion, kind in cells
        for answer in answers_from_shares(
            criterion, ((name, kind, share) for name, share in shares), if_over=outcome
        )
    )
