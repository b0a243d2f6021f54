"""A barred range that no listed event passes gets an assumed passage."""

from typing import NamedTuple

from crankcalc.driveline.steady.barred import BarredRangeKind
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.duty.balance import BalancedLoad
from crankcalc.duty.condition import FULL_LOAD, NO_LOAD
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.duty.speeds import SpeedSpan, format_speeds, union_of
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.numerics.screening import does_failure_suffice
from crankcalc.operation.line.case_loading import key_for_balanced_loads
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.verdicts.judgement import Outcome

_SPEED_MARGIN = 0.15  # a passage begins and ends this share of the speed outside its range
_LONGEST_CROSSING = 30.0  # s in the range
_MOST_REVOLUTIONS = 500  # in the range, counted at its highest speed
_NARROWEST_RANGE = 0.05  # of its highest speed; a narrower range is passed as fast as this one


class AssumedPassage(NamedTuple):
    """An assumed passage has a load that balances, or None where only the duty's load is known."""

    event: TransientEvent
    load: BalancedLoad | None


def _load_in_passing(
    steady: TorsionSolution, speeds: SpeedSpan, rate: float
) -> BalancedLoad | None:
    """Return what the line takes at these speeds, and what accelerates it at this rate in rad/s².

    It is under load, unless they lie wholly below the loaded range.
    """
    if key_for_balanced_loads(steady.loading):
        return None
    idling = [case for case in steady.load_cases if case.kind is LoadCaseKind.NO_LOAD]
    if speeds[1] > steady.speed_range[0] or not (idling and steady.loading.cylinders):
        return BalancedLoad(is_under_load=True, acceleration=rate)
    return BalancedLoad(idling[0].state, idling[0].propeller_share, acceleration=rate)


def _assume_passage(steady: TorsionSolution, speeds: SpeedSpan, description: str) -> AssumedPassage:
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
    load = _load_in_passing(steady, speeds, (last - first) / duration)
    words = f"{format_speeds(first, last)} in {duration:g} s"
    if steady.loading.cylinders:
        words += " at the load that this needs" if load else " at full load"
    lacking = "No event passes it" if steady.shaft_line.events else "The file has no events"
    steady.run.note(
        f"{lacking}. Assumed: {words}, which crosses {description} in {crossing_time:.2g} s."
    )
    return AssumedPassage(event, load)


def _is_passed(steady: TorsionSolution, speeds: SpeedSpan) -> bool:
    """Return whether a listed event passes all these speeds, with at least the duty's load there.

    It must pass upward, since that is how a range is passed under load.
    """
    load = NO_LOAD
    if speeds[1] > steady.speed_range[0]:
        load = min(FULL_LOAD, steady.loading.load_at(speeds[1]))  # and full if that is NaN
    return any(
        event.first_speed <= speeds[0] and speeds[1] <= event.last_speed
        for event in steady.shaft_line.events
        if event.load is None or event.load >= load
    )


def has_failed_already(steady: TorsionSolution) -> bool:
    """Return whether a range fails in steady running, and that is all that the caller asks."""
    return does_failure_suffice() and any(
        barred.kind.outcome is Outcome.FAIL for barred in steady.judged_assessment.barred
    )


def barred_passages(steady: TorsionSolution) -> list[AssumedPassage]:
    """Return a passage for each barred range that no listed event passes.

    The ranges are those that may be passed quickly, under load, with a misfire or with no load. A
    file without events also gets those that fail in steady running. A range that a misfiring engine
    must stay below is never entered, and gets none. Ranges that overlap share one passage.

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
    spans = [(barred.low, barred.high) for barred in ranges] + steady.posted_ranges_to_pass
    unpassed = [span for span in spans if not _is_passed(steady, span)]
    return [_assume_passage(steady, span, "the barred range") for span in union_of(unpassed)]


def worst_speed_passage(steady: TorsionSolution) -> AssumedPassage:
    """Return a passage of the worst shaft's worst speed ± 5 %, for a file with no other event."""
    speeds = steady.judged_assessment.speeds
    worst = speeds[steady.judged_assessment.worst()[1]]
    around = 0.95 * worst, min(1.05 * worst, speeds[-1])
    return _assume_passage(steady, around, "the worst speeds")
