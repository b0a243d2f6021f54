"""The plan lists the events to run: those of the file, and those that the duty adds."""

from typing import NamedTuple

from crankcalc.analyses.transient import assumed
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.duty.condition import NO_LOAD
from crankcalc.duty.load_cases import is_unloaded_at
from crankcalc.errors import InputError, MissingDataError
from crankcalc.operation.line.solution import TorsionSolution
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


def _duty_events(steady: TorsionSolution, load: float | None) -> list[PlannedEvent]:
    """Return the passages and the start that the duty adds. A `load` replaces the passages' own."""
    duty = steady.run.machine.duty
    passages = []
    try:
        passages = assumed.barred_passages(steady)
    except MissingDataError:  # with no speeds or no orders, nothing is barred
        if not steady.shaft_line.events:
            raise
    if not (passages or steady.shaft_line.events or duty.start_time):
        passages = (
            [] if assumed.has_failed_already(steady) else [assumed.worst_speed_passage(steady)]
        )
    if load is not None:
        passages = [event._replace(load=load) for event in passages]
    planned = [PlannedEvent(event, LINE, catalogue.PASSAGE) for event in passages]
    if duty.start_time:
        start = assumed.start(steady, duty.start_time)
        planned.append(PlannedEvent(start, ("duty", "start"), catalogue.START))
    return planned


def plan_events(
    steady: TorsionSolution, name: str | None, speed: float | None, load: float | None
) -> list[PlannedEvent]:
    """Return all the events to run, or only the one with this `name`.

    `speed`, in rad/s, and `load`, a share of the full torque, are for the events that give none.
    Naming a listed event spares the steady solution that the duty's events need. Raises InputError
    if no event has the name.
    """
    plan = _listed_events(steady, speed, load)
    if name not in [planned.event.name for planned in plan]:
        plan += _duty_events(steady, load)
    names = [planned.event.name for planned in plan]
    if name is not None and name not in names:
        raise InputError(f"event: there is no '{name}'; {suggestion(name, names)}")
    return [planned for planned in plan if name in (None, planned.event.name)]
