"""The events that the duty adds to those that a file lists: its passages and its start."""

import math

from crankcalc.driveline.steady.assessment import BarredRangeKind
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.duty.condition import FULL_LOAD, NO_LOAD
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.duty.speeds import SpeedSpan, format_speeds
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.operation.line.solution import TorsionSolution

START = "start"
_MARGIN = 0.15  # of the speed, before and after
_SECONDS = 30.0
_TURNS = 500
_HELD_PERIODS = 12  # of the first mode


def _merged(ranges: list[SpeedSpan]) -> list[SpeedSpan]:
    merged: list[SpeedSpan] = []
    for low, high in sorted(ranges):
        if merged and low <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return merged


def _passage(steady: TorsionSolution, speeds: SpeedSpan, what: str, load: float) -> TransientEvent:
    low, high = speeds
    first = (1 - _MARGIN) * low
    last = min((1 + _MARGIN) * high, steady.judged.speeds[-1])
    crossing = min(_SECONDS, _TURNS * REVOLUTION / high)
    width = max(high - low, 0.05 * high)
    duration = float(f"{crossing * (last - first) / width:.2g}")
    event = TransientEvent(f"passage of {format_speeds(low, high)}", duration, first, last)
    words = f"{format_speeds(first, last)} in {duration:g} s"
    if steady.sources.cylinders:
        event = event._replace(load=load)
        words += " at full load" if load else " with no load"
    lacking = "No event passes it" if steady.spec.events else "The file has no events"
    steady.run.note(f"{lacking}. Assumed: {words}, which crosses {what} in {crossing:.2g} s.")
    return event


def _is_passed(speeds: SpeedSpan, load: float, events: list[TransientEvent]) -> bool:
    """Upward, which is the way that it is passed under load, and with no less load."""
    return any(
        event.first_speed <= speeds[0] and speeds[1] <= event.last_speed
        for event in events
        if event.load is None or event.load >= load
    )


def barred_passages(steady: TorsionSolution) -> list[TransientEvent]:
    """Of each barred range that no listed event passes, but for those that are never entered."""
    listed = steady.spec.events
    loaded = [
        way.assessment for way in steady.responses([LoadCaseKind.LOADED, LoadCaseKind.MISFIRE])
    ]
    ranges = [one for line in loaded for one in line.barred if one.passable]
    if not listed:
        ranges += [
            one for one in steady.judged.barred if one.kind is not BarredRangeKind.STAY_BELOW
        ]
    ranges += [one for one in steady.barred_when_unloaded if one.passable]

    def load_in(speeds: SpeedSpan) -> float:
        return FULL_LOAD if speeds[1] > steady.speed_range[0] else NO_LOAD

    spans = [(one.low, one.high) for one in ranges]
    return [
        _passage(steady, speeds, "the barred range", load_in(speeds))
        for speeds in _merged([one for one in spans if not _is_passed(one, load_in(one), listed)])
    ]


def worst_passage(steady: TorsionSolution) -> TransientEvent:
    """Of the worst shaft's worst speed, for a file that asks for nothing else."""
    speeds = steady.judged.speeds
    worst = speeds[steady.judged.worst()[1]]
    around = 0.95 * worst, min(1.05 * worst, speeds[-1])
    return _passage(steady, around, "the worst speeds", FULL_LOAD)


def start(steady: TorsionSolution, duration: float) -> TransientEvent:
    """At an even rate, from the starter's speed; under the propeller law with its load. A swing
    that began on the way may peak after it, so the last speed is held.
    """
    first, last = steady.start_speeds
    is_unloaded = steady.no_load_sources is not None and not steady.run.machine.duty.propeller_law
    load = NO_LOAD if is_unloaded and steady.sources.cylinders else None
    name = START
    while name in (event.name for event in steady.spec.events):
        name += " of the duty"
    hold = _HELD_PERIODS * REVOLUTION / steady.system.modes.frequency.min(initial=math.inf)
    return TransientEvent(name, duration * (1 - first / last) + hold, first, last, load, hold=hold)
