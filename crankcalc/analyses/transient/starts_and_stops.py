"""A start or a stop becomes events where steady running does not prove it, and they are judged.

A short run is followed whole. Of a long one, only the stretches around the unproven speeds are,
each from the steady vibration at its first speed.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.duty.balance import LineLoad
from crankcalc.duty.condition import EngineState
from crankcalc.duty.speeds import SpeedSpan, format_speeds, union_of
from crankcalc.numerics.arrays import REVOLUTION, Reals
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.line.case_loading import key_for_balanced_loads, load_during
from crankcalc.operation.line.steady_bound import SteadyBound
from crankcalc.operation.start_stop import SpeedRun
from crankcalc.verdicts.judgement import Judgement, Outcome, cautioned, merge_findings

_HELD_PERIODS = 12  # of the first mode, for which a start keeps its last speed
_WHOLE_REVOLUTIONS = 100  # a run with no more than these is followed whole
_MOST_REVOLUTIONS = 500  # in one stretch; a longer one is passed faster than in truth
_PREVIEW_REVOLUTIONS = 25  # in which a long stretch with backlash is first passed
_SLIGHT_RESONANCE = 0.3  # of a limit; the most that steady running may reach for such a preview
# A resonance builds up within a time of about √(2π / (order × acceleration)). A stretch reaches
# this many of those beyond the unproven speeds, in the lowest order.
_MARGIN = 3.0


class RunStretch(NamedTuple):
    """A stretch is the whole or a part of one start or stop, as an event with its load."""

    bound: SteadyBound
    run: SpeedRun
    event: TransientEvent
    load: LineLoad
    is_hurried: bool  # whether it is passed faster than in truth, for its length

    @property
    def preview(self) -> "RunStretch | None":
        """Return this stretch passed in few revolutions, if only a gap is in doubt.

        Where no resonance comes near a limit the impacts depend little on how fast it is passed.
        """
        if not self.bound.solution.system.has_backlash or is_exhaustive():
            return None
        event, steady = self.event, self.bound.judgement
        haste = float(event.angle(np.r_[event.ramp_time])[0]) / REVOLUTION / _PREVIEW_REVOLUTIONS
        is_slight = steady is not None and steady.value < _SLIGHT_RESONANCE
        if not (is_slight and haste > 2):
            return None
        return self._replace(event=_hurried(event, haste), is_hurried=True)

    @property
    def description(self) -> str:
        """Return the run in words, with the propeller's pitch or the compressor's unloading."""
        return self.run.description + _variant(self.bound, self.run).replace(" ", ", ", 1)


def _hurried(event: TransientEvent, haste: float) -> TransientEvent:
    """Return an event that passes the same speeds this many times as fast."""
    timetable = (event.timetable[0] / haste, event.timetable[1]) if event.timetable else None
    return event._replace(duration=event.ramp_time / haste + event.hold, timetable=timetable)


def _variant(bound: SteadyBound, run: SpeedRun) -> str:
    """Return the words that tell a run from those of the other load cases of its kind."""
    if all(other.case == run.case for other in bound.runs):
        return ""
    words = " at zero pitch" if run.case.propeller_share < 1 else ""
    return words + (" on bypass" if run.case.state is EngineState.BYPASS else "")


def _revolutions(times: Reals, speeds: Reals) -> float:
    return float(np.diff(times) @ (speeds[:-1] + speeds[1:]) / 2 / REVOLUTION)


def _spans_to_follow(bound: SteadyBound, run: SpeedRun) -> list[SpeedSpan]:
    """Return the ranges of speed over which a run is simulated."""
    low, high = run.case.speeds
    is_short = _revolutions(*run.timetable(low, high)) <= _WHOLE_REVOLUTIONS
    if is_short or not bound.unproven_speeds:
        return [(low, high)]
    order = bound.responses[0].assessment.excitation.orders[0]
    spans = []
    for span in bound.unproven_speeds:
        rate = np.abs(run.acceleration_at(np.array(span))).max()
        margin = _MARGIN * math.sqrt(REVOLUTION * rate / order)
        spans.append((max(span[0] - margin, low), min(span[1] + margin, high)))
    return union_of(spans)


def _with_last_stroke(bound: SteadyBound, run: SpeedRun, span: SpeedSpan) -> tuple[Reals, Reals]:
    """Return a stop's timetable, in which the compression stalls the engine at the end.

    It stalls once the line's kinetic energy is less than the strongest order takes from it, and so
    passes all lower speeds within half a period of that order.
    """
    low, high = span
    excitation = bound.responses[0].assessment.excitation if bound.responses else None
    if excitation is None or not len(excitation.orders):
        return run.timetable(high, low)
    loading, orders = bound.solution.loading, excitation.orders
    slots = np.arange(len(orders))
    # Several engines may be at any phase, at which their torques cancel.
    torques = sum(
        loading.discs[source.disc].ratio * source.at(np.full(len(orders), low), slots)
        for source in excitation.sources
        if source.cylinder and not source.free_engine
    )
    energies = np.abs(torques) / orders
    stall = min(math.sqrt(2 * energies.max() / loading.inertia), high / 2)
    if stall <= low:
        return run.timetable(high, low)
    times, speeds = run.timetable(high, stall)
    coasting = run.timetable(stall, low)[0][-1]
    stroke = math.pi / orders[energies.argmax()] / ((stall + low) / 2)
    return np.r_[times, times[-1] + min(stroke, coasting)], np.r_[speeds, low]


def _stretch(bound: SteadyBound, run: SpeedRun, span: SpeedSpan, name: str) -> RunStretch:
    """Return one range of a run. A start then holds its speed, since it may peak late."""
    steady = bound.solution
    times, speeds = run.timetable(*span) if run.is_start else _with_last_stroke(bound, run, span)
    haste = max(_revolutions(times, speeds) / _MOST_REVOLUTIONS, 1.0)
    is_held = run.is_start and span[1] == run.case.speeds[1]
    period = REVOLUTION / steady.system.modes.frequency.min(initial=math.inf)
    hold = _HELD_PERIODS * period if is_held else 0.0
    event = TransientEvent(
        name,
        float(times[-1] + hold),
        float(speeds[0]),
        float(speeds[-1]),
        hold=hold,
        timetable=(times, speeds) if len(times) > 2 else None,
        is_start_or_stop=True,
        is_assumed=run.is_assumed,
        is_from_rest=run.is_start and span[0] == run.case.speeds[0],
    )
    if haste > 1:
        steady.run.note(f"'{name}' is too long to follow, and is passed {haste:.2g} times as fast.")
        event = _hurried(event, haste)
    return RunStretch(bound, run, event, load_during(run, steady.loading, is_held), haste > 1)


def stretches(bound: SteadyBound) -> Iterator[RunStretch]:
    """Yield the stretches of all the runs of a bound, and add a note on what they assume."""
    steady = bound.solution
    listed = [event.name for event in steady.shaft_line.events]
    descriptions = []
    for run in bound.runs:
        name = bound.kind.value + (f" with {run.assumption}" if run.is_assumed else "")
        name += _variant(bound, run)
        while name in listed:
            name += " of the duty"
        spans = _spans_to_follow(bound, run)
        for span in spans:
            where = f" through {format_speeds(*span)}" if len(spans) > 1 else ""
            stretch = _stretch(bound, run, span, name + where)
            descriptions.append(stretch.description)
            yield stretch
        if spans != [run.case.speeds]:
            steady.run.note(
                f"Of a long {bound.kind.value}, only the speeds that steady running does not prove "
                "are followed in time."
            )
    lead = f"Assumed, for want of {run.key}" if run.is_assumed else f"From {run.key}"
    steady.run.note(f"{lead}: {'; '.join(dict.fromkeys(descriptions))}.")


def _steady_failure(stretch: RunStretch) -> Judgement | None:
    """Return the failure of steady running, if the stretch is too slow to differ from that.

    It is so on a linear line whose stretch had to be hurried. The bound has the load of the fastest
    run, so it does not stand for a slower start.
    """
    bound, event = stretch.bound, stretch.event
    steady = bound.judgement
    is_linear = not any(link.is_piecewise_linear for link in bound.solution.shaft_line.links)
    has_its_load = not stretch.run.is_start or stretch.run is bound.runs[-1]
    if not (stretch.is_hurried and is_linear and has_its_load and steady and steady.condition):
        return None
    low, high = sorted((event.first_speed, event.last_speed))
    if steady.outcome.passes or not low <= steady.condition.speed <= high:
        return None
    share = f"{100 * steady.value:.0f} % of its limit"
    return steady.replace(reason=f"It is so slow that {steady.part} settles at {share}.")


def with_findings_on_the_run(stretch: RunStretch, judgement: Judgement) -> Judgement:
    """Return the verdict on a stretch, with what its simulation cannot show."""
    bound, run = stretch.bound, stretch.run
    if judgement.outcome.passes and (steady := _steady_failure(stretch)):
        judgement = steady.replace(cautions=judgement.cautions)
    if judgement.outcome is Outcome.FAIL and (
        key := key_for_balanced_loads(bound.solution.loading)
    ):
        reason = f"That is at full load; give {key}."
        judgement = judgement.replace(
            outcome=Outcome.UNPROVEN, reason=f"{judgement.reason} {reason}"
        )
    if not run.is_too_fast:
        return judgement
    words = f"even at full load it needs {run.duration:.3g} s"
    reason = f"The engine cannot start within duty.start: {words}."
    message = f"the engine cannot start so fast: {words}"
    merged = merge_findings(
        [judgement, cautioned(Outcome.UNPROVEN, reason, ("duty", "start"), message)]
    )
    return judgement.replace(outcome=merged.outcome, reason=merged.reason, cautions=merged.cautions)


def _deciding_keys(failing: list[SpeedRun], others: list[SpeedRun]) -> str:
    """Return the keys that would tell the runs that fail from those that do not."""
    keys = []
    for one, other in ((one, other) for one in failing for other in others):
        if one.case == other.case:
            keys.append(one.key)
        elif one.case.propeller_share != other.case.propeller_share:
            keys.append("shaft_line.propeller.pitch")
        else:
            keys.append("duty.unloaded")
    return " and ".join(dict.fromkeys(keys))


def over_the_assumed_range(judged: list[tuple[RunStretch, Judgement]]) -> list[Judgement]:
    """Return the verdicts on all the stretches of one kind, in their order.

    A failure stands only if every run fails. Otherwise it rests on what was assumed, so it is
    unproven, and names the key that would decide it.
    """
    failed = {id(one.run): one.run for one, row in judged if row.outcome is Outcome.FAIL}
    spared = {id(one.run): one for one, _ in judged if id(one.run) not in failed}
    verdicts = []
    for stretch, row in judged:
        if row.outcome is Outcome.FAIL and len(stretch.bound.runs) > 1:
            reason = f"{row.reason} That is in {stretch.description}"
            if spared:
                keys = _deciding_keys(list(failed.values()), [one.run for one in spared.values()])
                kindest = list(spared.values())[-1].description
                reason += f", but not in {kindest}; give {keys}."
                row = row.replace(outcome=Outcome.UNPROVEN, reason=reason)
            else:
                row = row.replace(reason=f"{reason}; it fails at both ends of what is assumed.")
        verdicts.append(row)
    return verdicts
