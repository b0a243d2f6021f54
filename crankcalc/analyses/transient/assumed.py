"""The duty adds events to those that a file lists: passages of barred ranges, and the start."""

import math

from crankcalc.driveline.steady.barred import BarredRangeKind
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.duty.condition import FULL_LOAD, NO_LOAD
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.duty.speeds import SpeedSpan, format_speeds
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.numerics.screening import does_failure_suffice
from crankcalc.operation.line.case_loading import knows_part_loads
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.verdicts.judgement import Outcome

_START_NAME = "start"
_SPEED_MARGIN = 0.15  # a passage begins and ends this share of the speed outside its range
_LONGEST_CROSSING = 30.0  # s in the range
_MOST_REVOLUTIONS = 500  # in the range, counted at its highest speed
_NARROWEST_RANGE = 0.05  # of its highest speed; a narrower range is passed as fast as this one
_HELD_PERIODS = 12  # of the first mode, for which a start keeps its last speed


def _merge_overlapping(spans: list[SpeedSpan]) -> list[SpeedSpan]:
    merged: list[SpeedSpan] = []
    for low, high in sorted(spans):
        if merged and low <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return merged


def _assume_passage(
    steady: TorsionSolution, speeds: SpeedSpan, description: str, load: float
) -> TransientEvent:
    """Return a passage upward through these speeds, and add a note that says what is assumed.

    `description` is what the note calls the speeds.
    """
    low, high = speeds
    first = (1 - _SPEED_MARGIN) * low
    last = min((1 + _SPEED_MARGIN) * high, steady.judged_assessment.speeds[-1])
    crossing_time = min(_LONGEST_CROSSING, _MOST_REVOLUTIONS * REVOLUTION / high)
    width = max(high - low, _NARROWEST_RANGE * high)
    duration = float(f"{crossing_time * (last - first) / width:.2g}")
    event = TransientEvent(f"passage of {format_speeds(low, high)}", duration, first, last)
    words = f"{format_speeds(first, last)} in {duration:g} s"
    if steady.loading.cylinders:
        event = event._replace(load=load)
        words += " at full load" if load else " with no load"
    lacking = "No event passes it" if steady.shaft_line.events else "The file has no events"
    steady.run.note(
        f"{lacking}. Assumed: {words}, which crosses {description} in {crossing_time:.2g} s."
    )
    return event


def _is_passed(speeds: SpeedSpan, load: float, events: list[TransientEvent]) -> bool:
    """Return whether an event passes all these speeds with at least this load.

    It must pass upward, since that is how a range is passed under load.
    """
    return any(
        event.first_speed <= speeds[0] and speeds[1] <= event.last_speed
        for event in events
        if event.load is None or event.load >= load
    )


def has_failed_already(steady: TorsionSolution) -> bool:
    """Return whether a range fails in steady running, and that is all that the caller asks."""
    return does_failure_suffice() and any(
        barred.kind.outcome is Outcome.FAIL for barred in steady.judged_assessment.barred
    )


def barred_passages(steady: TorsionSolution) -> list[TransientEvent]:
    """Return a passage for each barred range that no listed event passes.

    The ranges are those that may be passed quickly, under load, with a misfire or with no load. A
    file without events also gets those that fail in steady running. A range that a misfiring engine
    must stay below is never entered, and gets none. Ranges that overlap share one passage, which is
    at full load unless it lies wholly below the loaded speed range.

    Screening: within the tolerances a range that fails in steady running gets no passage, since
    none could save the machine.
    """
    listed = steady.shaft_line.events
    under_load = steady.responses([LoadCaseKind.LOADED, LoadCaseKind.MISFIRE])
    ranges = [
        barred
        for response in under_load
        for barred in response.assessment.barred
        if barred.passable
    ]
    if not (listed or has_failed_already(steady)):
        ranges += [
            barred
            for barred in steady.judged_assessment.barred
            if barred.kind is not BarredRangeKind.STAY_BELOW
        ]
    ranges += [barred for barred in steady.further_barred_ranges if barred.passable]

    def load_in(speeds: SpeedSpan) -> float:
        return FULL_LOAD if speeds[1] > steady.speed_range[0] else NO_LOAD

    spans = [(barred.low, barred.high) for barred in ranges] + steady.posted_ranges_to_pass
    unpassed = [span for span in spans if not _is_passed(span, load_in(span), listed)]
    return [
        _assume_passage(steady, span, "the barred range", load_in(span))
        for span in _merge_overlapping(unpassed)
    ]


def worst_speed_passage(steady: TorsionSolution) -> TransientEvent:
    """Return a passage of the worst shaft's worst speed ± 5 %, for a file with no other event."""
    speeds = steady.judged_assessment.speeds
    worst = speeds[steady.judged_assessment.worst()[1]]
    around = 0.95 * worst, min(1.05 * worst, speeds[-1])
    return _assume_passage(steady, around, "the worst speeds", FULL_LOAD)


def start(steady: TorsionSolution, duration: float) -> TransientEvent:
    """Return the start, an even run-up from the starter's speed to the lowest running speed.

    `duration` is the time in s that it would take from standstill. The engine has no load, unless
    it follows the propeller law or its torque without combustion is unknown. A vibration that began
    during the run-up may peak after it, so the last speed is held for a while.
    """
    first, last = steady.start_speeds
    is_unloaded = knows_part_loads(steady.loading) and not steady.run.machine.duty.propeller_law
    load = NO_LOAD if is_unloaded and steady.loading.cylinders else None
    name = _START_NAME
    while name in (event.name for event in steady.shaft_line.events):
        name += " of the duty"
    hold = _HELD_PERIODS * REVOLUTION / steady.system.modes.frequency.min(initial=math.inf)
    return TransientEvent(name, duration * (1 - first / last) + hold, first, last, load, hold=hold)
