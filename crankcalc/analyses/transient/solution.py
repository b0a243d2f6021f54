"""A transient solution holds all the events of one run, and gives the judgements on them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.analyses.transient.case import EventCase
from crankcalc.analyses.transient.choice import MisfireChoice
from crankcalc.analyses.transient.plan import PlannedEvent
from crankcalc.commands.run import CommandRun
from crankcalc.duty.condition import NO_LOAD
from crankcalc.operation.line.coverage import (
    PEAK_LIMIT_KEYS,
    unjudged_without_every_cylinder,
    unjudged_without_limit,
)
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome


@dataclass(frozen=True)
class TransientSolution:
    """A transient solution has a misfire choice for each event, which is simulated when read."""

    run: CommandRun
    choices: list[MisfireChoice]

    @cached_property
    def worst_cases(self) -> list[EventCase]:
        """Return the case that governs each event."""
        return [choice.worst.case for choice in self.choices]

    def warn_of_cautions(self) -> None:
        """Raise the cautions of every event as warnings, even where no part has a limit."""
        for choice in self.choices:
            for caution in choice.worst.judgement.cautions:
                self.run.warn(*caution)

    def judgements(self) -> list[Judgement]:
        """Return a judgement on each event that has one, and a row for the parts with no limit."""
        machine = self.run.machine
        assert machine.shaft_line
        judgements = []
        for choice in self.choices:
            event, _, criterion = choice.planned
            label = "" if criterion == catalogue.START else f"event {event.name}"
            judgement = choice.worst.judgement.replace(criterion=criterion, label=label)
            if judgement.outcome is not Outcome.UNJUDGED:
                judgements.append(unjudged_without_every_cylinder(judgement, machine))
        unrated = {
            index
            for case in self.worst_cases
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

    Each has the misfire candidates of `steady`, unless it runs with no load. `with_normal_firing`
    says whether normal firing is judged beside those. Raises InputError for a faulty event.
    """
    choices = {}
    for planned in plan:
        loading = steady.loading.at_load(planned.event.load)
        candidates = steady.misfire_candidates if planned.event.load != NO_LOAD else {}
        # The tables tell events apart by name. Of assumed passages with one name, the last stays.
        choices[planned.criterion, planned.event.name] = MisfireChoice(
            loading, planned, candidates, with_normal_firing
        )
    return TransientSolution(steady.run, list(choices.values()))
