"""What one event comes to, with the reasons."""

from collections.abc import Iterator

import numpy as np

from crankcalc.analyses.transient import COMMAND
from crankcalc.analyses.transient.case import Case
from crankcalc.driveline.steady.verdict import not_judged
from crankcalc.driveline.transient.event import TabulatedTorque
from crankcalc.duty.speeds import format_speeds
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.operation.line import model_limits
from crankcalc.operation.line.coverage import PEAK_KEYS
from crankcalc.operation.orders import usual_order
from crankcalc.verdicts.judgement import Judgement, Outcome, cautioned, merge_findings

_STEADY_SPEED = 0.1  # how far a free line's speed may stray without a word
_LATE = 0.98  # of the duration


def _strength(case: Case) -> Iterator[Judgement]:
    for reading in case.readings.values():
        part = reading.part
        if reading.utilisation > 1:
            reason = f"{part.name} reaches {100 * reading.utilisation:.0f} % of its limit."
            yield Judgement(Outcome.FAIL, reason)
        elif reading.of_yield > 1:
            yield Judgement(Outcome.FAIL, f"{part.name} may yield under its peak torque.")
        elif np.isnan(reading.utilisation) and reading.amplitude > part.max_torque:
            reason = (
                f"{part.name} reaches {100 * reading.amplitude / part.max_torque:.0f} % of its "
                f"continuous limit, and has no {PEAK_KEYS[part.kind]}."
            )
            yield Judgement(Outcome.UNPROVEN, reason)


def _cut_short(case: Case) -> Iterator[str]:
    event = case.event
    orders = case.excitation.orders
    period = REVOLUTION / case.system.modes.frequency.min(initial=np.inf)
    if len(orders) and orders.min() * event.angle(np.r_[event.duration])[0] < 0.999 * REVOLUTION:
        yield f"is shorter than one wave of order {orders.min():.4g}"
    turns = case.worst.trial.simulation.ice_revolutions
    if event.ice and turns < event.ice.revolutions - 1e-6:
        yield f"ends after {turns:.3g} of the ice's {event.ice.revolutions:g} revolutions"
    for added in event.torques:
        if not isinstance(added, TabulatedTorque):
            continue
        changes = added.times[np.diff(added.values, prepend=0) != 0]
        if added.times[-1] > event.duration:
            yield f"ends before the torques do, at {added.times[-1]:g} s"
        elif (answered := changes.max(initial=-np.inf) + period / 2) > event.duration:
            yield f"ends before the line has answered the torques, at {answered:.3g} s"
    # A swing that still grows has its highest crest anywhere in its last period.
    last = min(_LATE * event.duration, event.duration - period)
    late = [reading.part.name for reading in case.readings.values() if reading.time > last]
    if late and event.adds_torque and not event.is_passage:
        yield f"ends while the torque in {late[0]} may still be growing"


def _speed_strays(case: Case) -> Iterator[Judgement]:
    """The orders keep to the event's speed, so what the true speed would add is looked up."""
    event = case.event
    if not (event.adds_torque and len(case.excitation.orders)):
        return
    low, high = sorted((event.first_speed, event.last_speed))
    slowest, fastest = case.speeds_reached
    if slowest > (1 - _STEADY_SPEED) * low and fastest < (1 + _STEADY_SPEED) * high:
        return
    words = f"takes the line through {format_speeds(slowest, fastest)}"
    case.run.note(f"'{event.name}' {words}, but the orders keep to the event's speed.")
    if slowest <= 0:
        message = "the line comes to a stop, which the model does not follow"
        yield cautioned(Outcome.UNPROVEN, "The line comes to a stop.", case.path, message)
        return
    there = case.steady_between(slowest, fastest)
    here = case.steady(np.array([event.first_speed]))
    for index, more in zip(there.shafts, there.torques - here.torques, strict=True):
        reading = case.readings[index]
        over = case.share_with(index, more, more, there.speeds) > 1
        if over.any() and reading.share <= 1:
            at = there.speeds[over][more[over].argmax()]
            risk = (
                f"{words}; the orders at {format_speeds(at, at)} "
                f"may take {reading.part.name} over its limit"
            )
            yield cautioned(Outcome.UNPROVEN, f"It {risk}.", case.path, f"the event {risk}")


def _beyond_the_model(case: Case) -> Iterator[Judgement]:
    system = case.system
    simulation = case.worst.trial.simulation
    for words in _cut_short(case):
        path = (*case.path, "duration")
        yield cautioned(Outcome.UNPROVEN, f"It {words}.", path, f"the event {words}")
    yield from _speed_strays(case)
    if case.sources.cylinders and case.sources.highest_order < usual_order(case.run.machine):
        steady = case.steady_between(*sorted((case.event.first_speed, case.event.last_speed)))
        yield from model_limits.higher_orders(case.sources, case.lost, steady)
    for index in system.progressive:
        part, highest, lowest, *_ = case.readings[index]
        yield from model_limits.off_the_curve(case.sources.line, part, highest, lowest)
    for index in system.pendulums:
        where = f"in '{case.event.name}'"
        yield from model_limits.wide_swing(
            system.parts[index], simulation.peak_pendulum_angle(index), where
        )
    if simulation.sampling_step:
        case.run.note(
            f"In '{case.event.name}', undamped ringing above about "
            f"{0.02 / simulation.sampling_step:.2g} Hz "
            "is sampled: the peaks hold it, but its cycles are not all counted."
        )


def judge(case: Case) -> Judgement:
    found = [*_strength(case), *_beyond_the_model(case), *case.run.reservations(COMMAND)]
    unrated = [one.part.name for one in case.readings.values() if np.isnan(one.utilisation)]
    if len(unrated) == len(case.readings):
        reason = (
            "No part has a limit; tensile_strength, max_peak_stress or max_peak_torque gives one."
        )
        found.append(Judgement(Outcome.UNJUDGED, reason))
    else:
        if all(finding.outcome is Outcome.PASS for finding in found):
            found.append(Judgement(Outcome.PASS, "Every part with a limit stays within it."))
        found += not_judged(unrated)
    return merge_findings(found).replace(
        result="transient.verdict.utilisation",
        part=case.worst.part.name,
        condition=case.condition,
        value=case.worst.share,
        limit=1.0,
    )
