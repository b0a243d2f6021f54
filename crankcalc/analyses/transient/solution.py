"""A transient solution holds all the events of one run, and gives the judgements on them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.transient.answers import event_answers
from crankcalc.analyses.transient.case import EventCase
from crankcalc.analyses.transient.choice import MisfireChoice
from crankcalc.analyses.transient.errors import EventsRefusedError
from crankcalc.analyses.transient.plan import PlannedEvent
from crankcalc.analyses.transient.starts_and_stops import over_the_assumed_range
from crankcalc.commands.run import CommandRun
from crankcalc.errors import InputError, MissingDataError, problem_without_place
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.line.coverage import (
    PEAK_LIMIT_KEYS,
    unjudged_without_every_cylinder,
    unjudged_without_limit,
)
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome, least_margin

_RUNS = catalogue.START, catalogue.STOP
_ROOM_TO_SPARE = 0.8  # the share of its limit that a part may reach in the slowest stop


def _as_row_of(planned: PlannedEvent, judgement: Judgement) -> Judgement:
    """Return the judgement with the criterion and the name of this event's row."""
    label = "" if planned.stretch else f"event {planned.event.name}"
    return judgement.replace(criterion=planned.criterion, label=label)


class RefusedEvent(NamedTuple):
    """A refused event cannot be run, and keeps the error that says why."""

    planned: PlannedEvent
    error: InputError

    @property
    def judgement(self) -> Judgement:
        """Return the event's unproven row."""
        reason = f"It cannot be run: {problem_without_place(self.error.problems[0])}."
        return _as_row_of(self.planned, Judgement(Outcome.UNPROVEN, reason))


def _is_spared_by(earlier: list[MisfireChoice | RefusedEvent], planned: PlannedEvent) -> bool:
    """Return whether this is a faster stop than one that has passed with room to spare.

    Screening: it is then not run, since it dwells less in every resonance. The room is for its
    greater mean torque. An exhaustive search runs it.
    """
    stretch = planned.stretch
    if stretch is None or stretch.run.is_start or is_exhaustive():
        return False
    slower = [
        event
        for event in earlier
        if (other := event.planned.stretch)
        and other.run.case == stretch.run.case
        and other.run is not stretch.run
    ]
    return bool(slower) and all(
        isinstance(event, MisfireChoice)
        and event.worst.judgement.outcome.passes
        and event.worst.judgement.value < _ROOM_TO_SPARE
        for event in slower
    )


def _with_answers(event: MisfireChoice | RefusedEvent, verdict: Judgement) -> Judgement:
    if isinstance(event, RefusedEvent):
        return verdict
    return verdict.replace(answers=event_answers(event.planned, event.worst.case, verdict.outcome))


def _refusal(refused: list[RefusedEvent]) -> InputError:
    """Return the error that stands for all these events.

    If they only lack data, that is the first one's own, since it may leave them merely not judged.
    """
    if all(isinstance(event.error, MissingDataError) for event in refused):
        return refused[0].error
    problems = dict.fromkeys(problem for event in refused for problem in event.error.problems)
    error = EventsRefusedError(*problems)
    error.judgements = tuple(event.judgement for event in refused)
    return error


@dataclass(frozen=True)
class TransientSolution:
    """A transient solution has a misfire choice for each event, which is simulated when read.

    An event that cannot be run hides no other. It is an error only if none can be run, or if the
    solution `needs_every_event`.
    """

    run: CommandRun
    prepared: list[MisfireChoice | RefusedEvent]
    needs_every_event: bool

    def check(self, events: list[MisfireChoice | RefusedEvent]) -> None:
        """Raise InputError if too many of these events are refused to give an answer."""
        refused = [event for event in events if isinstance(event, RefusedEvent)]
        if refused and (self.needs_every_event or len(refused) == len(events)):
            raise _refusal(refused)

    @cached_property
    def _simulated(self) -> list[MisfireChoice | RefusedEvent]:
        events: list[MisfireChoice | RefusedEvent] = []
        for event in self.prepared:
            if _is_spared_by(events, event.planned):
                continue
            try:
                if isinstance(event, MisfireChoice):
                    _ = event.worst
                events.append(event)
            except InputError as error:
                events.append(RefusedEvent(event.planned, error))
        return events

    @property
    def events(self) -> list[MisfireChoice | RefusedEvent]:
        """Return each event as simulated or refused. Raises InputError as `check` does."""
        self.check(self._simulated)
        return self._simulated

    @property
    def worst_cases(self) -> list[EventCase]:
        """Return the case that governs each event that was run."""
        return [event.worst.case for event in self.events if isinstance(event, MisfireChoice)]

    def warn_of_cautions(self) -> None:
        """Raise the cautions of every event as warnings, even where no part has a limit."""
        for event in self._simulated:
            if isinstance(event, RefusedEvent):
                self.run.add_warnings(event.error.problems)
                continue
            for caution in event.worst.judgement.cautions:
                self.run.warn(*caution)

    @cached_property
    def verdicts(self) -> list[Judgement]:
        """Return the verdict on each of the `events`, with each start or stop among its kind."""
        events = self.events
        verdicts = [
            event.judgement if isinstance(event, RefusedEvent) else event.worst.judgement
            for event in events
        ]
        for criterion in _RUNS:
            judged = {
                at: (planned.stretch, verdicts[at])
                for at, planned in enumerate(event.planned for event in events)
                if planned.stretch and planned.criterion == criterion
            }
            for at, row in zip(judged, over_the_assumed_range(list(judged.values())), strict=True):
                verdicts[at] = row
        return verdicts

    def judgements(self) -> list[Judgement]:
        """Return a judgement on each event that has one, and a row for the parts with no limit.

        All the starts have one row, and so have all the stops.
        """
        machine = self.run.machine
        assert machine.shaft_line
        rows = [
            _as_row_of(event.planned, _with_answers(event, verdict))
            for event, verdict in zip(self.events, self.verdicts, strict=True)
            if verdict.outcome is not Outcome.UNJUDGED
        ]
        judgements = [row for row in rows if row.criterion not in _RUNS]
        for criterion in _RUNS:
            if of_its_kind := [row for row in rows if row.criterion == criterion]:
                answers = tuple(answer for row in of_its_kind for answer in row.answers)
                judgements.append(least_margin(of_its_kind).replace(answers=answers))
        judgements = [unjudged_without_every_cylinder(row, machine) for row in judgements]
        # `torsion` names the parts that lack a limit for a start or a stop that it bounds.
        cases = [
            event.worst.case
            for event in self.events
            if isinstance(event, MisfireChoice)
            and (not event.planned.stretch or event.planned.stretch.bound.has_given_time)
        ]
        unrated = {
            index
            for case in cases
            for index, reading in case.readings.items()
            if np.isnan(reading.utilisation)
        }
        if unrated:
            judgements.append(
                unjudged_without_limit(
                    machine.shaft_line,
                    catalogue.TRANSIENTS,
                    sorted(unrated),
                    PEAK_LIMIT_KEYS,
                    "events",
                )
            )
        return judgements


def prepare_events(
    steady: TorsionSolution, plan: list[PlannedEvent], with_normal_firing: bool
) -> TransientSolution:
    """Return the solution of the planned events, with all of them checked and none simulated yet.

    `with_normal_firing` says whether normal firing is judged beside each event's misfire
    candidates. Raises InputError if every event is faulty.

    Without normal firing one faulty event is an error too. A limit joins the tables of such runs,
    one for each misfire, and must not pass because one of them lacks an event's rows.
    """
    events: dict[object, MisfireChoice | RefusedEvent] = {}
    for planned in plan:
        # The tables tell events apart by name. Of assumed passages with one name, the last stays.
        key = planned.criterion, planned.event.name
        try:
            loading = steady.loading.at_load(planned.load)
            candidates = planned.misfire_candidates(steady)
            events[key] = MisfireChoice(loading, planned, candidates, with_normal_firing)
        except InputError as error:
            events[key] = RefusedEvent(planned, error)
    solution = TransientSolution(steady.run, list(events.values()), not with_normal_firing)
    solution.check(solution.prepared)
    return solution
