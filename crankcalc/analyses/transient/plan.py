"""The plan lists the events to run: those of the file, and those that the duty adds."""

from typing import NamedTuple

from crankcalc.analyses.transient import assumed
from crankcalc.analyses.transient.starts_and_stops import RunStretch, stretches
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.duty.balance import BalancedLoad, LineLoad
from crankcalc.duty.condition import NO_LOAD, EngineState
from crankcalc.duty.load_cases import is_unloaded_at
from crankcalc.errors import InputError, MissingDataError
from crankcalc.numerics.screening import has_design_failed
from crankcalc.operation.line.loading import PlacedCylinder
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.line.steady_bound import SteadyBound, steady_bounds
from crankcalc.readers.wording import suggestion
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.line.shaft_line import LINE
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.criterion import Criterion


class PlannedEvent(NamedTuple):
    """A planned event knows where it comes from in the file, and which criterion it answers."""

    event: TransientEvent
    path: Path  # of the key that its errors and warnings point to
    criterion: Criterion
    balanced: BalancedLoad | None = None  # the load of an assumed passage
    stretch: RunStretch | None = None  # of a start or a stop

    @property
    def load(self) -> LineLoad:
        """Return the line's load in this event. With a typed load of 0 the engine does not fire."""
        if self.stretch:
            return self.stretch.load
        return (
            EngineState.UNFIRED if self.event.load == NO_LOAD else self.balanced or self.event.load
        )

    def misfire_candidates(self, steady: TorsionSolution) -> dict[str, PlacedCylinder]:
        """Return by label the cylinders that may misfire, of which there are none with no load."""
        if self.stretch:
            return self.stretch.bound.misfire_candidates
        is_idling = self.balanced and not self.balanced.is_under_load
        return {} if is_idling or self.event.load == NO_LOAD else steady.misfire_candidates


def _listed_events(
    steady: TorsionSolution, speed: float | None, load: float | None
) -> list[PlannedEvent]:
    """Return the file's events, with this speed and this load for those that give none."""
    line = steady.shaft_line
    planned = []
    for slot, (event, keys) in enumerate(zip(line.events, line.section.events, strict=True)):
        if speed and keys.speed is None:
            event = event._replace(first_speed=speed, last_speed=speed)
            if keys.load is None and is_unloaded_at(steady.run.machine.duty, speed):
                event = event._replace(load=NO_LOAD)
        if load is not None and keys.load is None:
            event = event._replace(load=load)
        planned.append(PlannedEvent(event, (*LINE, "events", slot), catalogue.EVENT))
    return planned


def _passages(steady: TorsionSolution, load: float | None) -> list[PlannedEvent]:
    """Return the passages that the duty adds. A `load` replaces their own."""
    passages = assumed.barred_passages(steady)
    has_others = steady.shaft_line.events or steady.run.machine.duty.start_time
    if not (passages or has_others or assumed.has_failed_already(steady)):
        passages = [assumed.worst_speed_passage(steady)]
    return [
        PlannedEvent(event, LINE, catalogue.PASSAGE, balanced)
        if load is None
        else PlannedEvent(event._replace(load=load), LINE, catalogue.PASSAGE)
        for event, balanced in passages
    ]


def _runs(bound: SteadyBound) -> list[PlannedEvent]:
    """Return the events of all the starts, or of all the stops."""
    return [
        PlannedEvent(
            stretch.event,
            LINE if stretch.run.is_assumed else ("duty", bound.kind.value),
            bound.criterion,
            stretch=stretch,
        )
        for stretch in stretches(bound)
    ]


def _duty_events(steady: TorsionSolution, load: float | None) -> list[PlannedEvent]:
    """Return the passages, and the starts and stops that steady running does not answer for.

    Screening: within the tolerances, a machine that fails in steady running gets no start or stop,
    and nor does any once the survey of the box has found a failure.
    """
    try:
        planned = _passages(steady, load)
    except MissingDataError:  # with no speeds or no orders, nothing is barred
        if not steady.shaft_line.events:
            raise
        if not steady.run.machine.duty.start_time:
            return []
        planned = []
    bounds = [bound for bound in steady_bounds(steady) if bound.is_simulated]
    if bounds and (has_design_failed() or assumed.has_failed_already(steady)):
        return planned
    return planned + [event for bound in bounds for event in _runs(bound)]


def _runs_named(steady: TorsionSolution, name: str) -> list[PlannedEvent]:
    """Return the starts or the stops if `name` is that of their kind, even if they are proven."""
    for bound in steady_bounds(steady):
        if name == bound.kind.value and bound.runs:
            if bound.lacking_key and not bound.has_given_time:
                path = tuple(bound.lacking_key.split("."))
                raise steady.run.machine.document.missing_key_error(path, f"a {name} needs it")
            return _runs(bound)
    return []


def plan_events(
    steady: TorsionSolution, name: str | None, speed: float | None, load: float | None
) -> list[PlannedEvent]:
    """Return all the events to run, or only the one with this `name`.

    `speed`, in rad/s, and `load`, a share of the full torque, are for the events that give none.
    Naming a listed event spares the steady solution that the duty's events need. Raises InputError
    if no event has the name. The names "start" and "stop" stand for all the events of that kind.
    """
    plan = _listed_events(steady, speed, load)
    if name not in [planned.event.name for planned in plan]:
        if name and (runs := _runs_named(steady, name)):
            return runs
        plan += _duty_events(steady, load)
    names = [planned.event.name for planned in plan]
    if name is not None and name not in names:
        raise InputError(f"event: there is no '{name}'; {suggestion(name, names)}")
    return [planned for planned in plan if name in (None, planned.event.name)]
