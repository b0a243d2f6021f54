"""An event's verdict rests on its parts' limits, and on whether the simulation covers the event."""

from collections.abc import Iterator

import numpy as np

from crankcalc.analyses.transient import COMMAND
from crankcalc.analyses.transient.case import EventCase
from crankcalc.driveline.steady.verdict import not_judged
from crankcalc.driveline.transient.event import TabulatedTorque
from crankcalc.duty.speeds import format_speeds
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.operation.line import model_limits
from crankcalc.operation.line.coverage import PEAK_LIMIT_KEYS
from crankcalc.operation.line.higher_orders import judge_higher_orders
from crankcalc.operation.orders import default_highest_order
from crankcalc.verdicts.judgement import Judgement, Outcome, cautioned, merge_findings

_SPEED_DRIFT = 0.1  # the share by which the true speed may leave the prescribed one unremarked
_LATE_PEAK = 0.98  # a peak after this share of the duration may not be the highest


def _strength_findings(case: EventCase) -> Iterator[Judgement]:
    """Yield a finding for each part over a limit, or over its continuous one with no other."""
    for reading in case.readings.values():
        part = reading.part
        if reading.utilisation > 1:
            reason = f"{part.name} reaches {100 * reading.utilisation:.0f} % of its limit."
            yield Judgement(Outcome.FAIL, reason)
        elif reading.yield_utilisation > 1:
            yield Judgement(Outcome.FAIL, f"{part.name} may yield under its peak torque.")
        elif np.isnan(reading.utilisation) and reading.amplitude > part.max_torque:
            reason = (
                f"{part.name} reaches {100 * reading.amplitude / part.max_torque:.0f} % of its "
                f"continuous limit, and has no {PEAK_LIMIT_KEYS[part.kind]}."
            )
            yield Judgement(Outcome.UNPROVEN, reason)


def _reasons_it_is_too_short(case: EventCase) -> Iterator[str]:
    """Yield each way in which the event may end before its peak, as words to follow "It"."""
    event = case.event
    orders = case.excitation.orders
    period = REVOLUTION / case.system.modes.frequency.min(initial=np.inf)  # of the first mode
    if len(orders) and orders.min() * event.angle(np.r_[event.duration])[0] < 0.999 * REVOLUTION:
        yield f"is shorter than one period of order {orders.min():.4g}"
    revolutions = case.worst_reading.trial.simulation.ice_revolutions
    if event.ice and revolutions < event.ice.revolutions - 1e-6:
        yield f"ends after {revolutions:.3g} of the ice's {event.ice.revolutions:g} revolutions"
    for added in event.torques:
        if not isinstance(added, TabulatedTorque):
            continue
        change_times = added.times[np.diff(added.values, prepend=0) != 0]
        response_time = change_times.max(initial=-np.inf) + period / 2
        if added.times[-1] > event.duration:
            yield f"ends before the torques do, at {added.times[-1]:g} s"
        elif response_time > event.duration:
            yield f"ends before the line has responded to the torques, at {response_time:.3g} s"
    # A vibration that is still growing has its highest peak anywhere in its last period.
    late_from = min(_LATE_PEAK * event.duration, event.duration - period)
    late = [
        reading.part.name for reading in case.readings.values() if reading.peak_time > late_from
    ]
    if late and event.adds_torque and not event.is_passage:
        yield f"ends while the torque in {late[0]} may still be growing"


def _speed_drift_findings(case: EventCase) -> Iterator[Judgement]:
    """Yield a finding where an added torque drives the line to speeds that could overload a part.

    In a simulation the orders follow the prescribed speed, not the true one. So the steady
    vibration at the speeds that the line truly reaches is looked up, and its excess over that at
    the first speed is added to each reading. A line that stops is beyond the model altogether.
    """
    event = case.event
    if not (event.adds_torque and case.has_orders):
        return
    low, high = sorted((event.first_speed, event.last_speed))
    slowest, fastest = case.speeds_reached
    if slowest > (1 - _SPEED_DRIFT) * low and fastest < (1 + _SPEED_DRIFT) * high:
        return
    words = f"takes the line through {format_speeds(slowest, fastest)}"
    case.run.note(f"'{event.name}' {words}, but the orders follow the prescribed speed.")
    if slowest <= 0:
        message = "the line comes to a stop, which the model does not follow"
        yield cautioned(Outcome.UNPROVEN, "The line comes to a stop.", case.path, message)
        return
    reached = case.steady_between(slowest, fastest)
    at_first_speed = case.steady_at(np.array([event.first_speed]))
    for index, excess in zip(reached.shafts, reached.torques - at_first_speed.torques, strict=True):
        reading = case.readings[index]
        is_over = case.estimate_utilisation(index, excess, excess, reached.speeds) > 1
        if is_over.any() and reading.greatest_utilisation <= 1:
            speed = reached.speeds[is_over][excess[is_over].argmax()]
            risk = (
                f"{words}; the orders at {format_speeds(speed, speed)} "
                f"may take {reading.part.name} over its limit"
            )
            yield cautioned(Outcome.UNPROVEN, f"It {risk}.", case.path, f"the event {risk}")


def _model_limit_findings(case: EventCase) -> Iterator[Judgement]:
    """Yield a finding for each thing that the simulation leaves out and that could matter."""
    system, loading = case.system, case.loading
    simulation = case.worst_reading.trial.simulation
    for words in _reasons_it_is_too_short(case):
        is_listed = "events" in case.path  # an event that the duty adds has no keys of its own
        path = (*case.path, "duration") if is_listed else case.path
        yield cautioned(Outcome.UNPROVEN, f"It {words}.", path, f"the event {words}")
    yield from _speed_drift_findings(case)
    if loading.cylinders and loading.highest_order < default_highest_order(case.run.machine):
        steady = case.steady_between(*sorted((case.event.first_speed, case.event.last_speed)))
        yield from judge_higher_orders(loading, case.misfiring, steady)
    for index in system.progressive:
        part, highest, lowest, *_ = case.readings[index]
        yield from model_limits.judge_coupling_curve(loading.line, part, highest, lowest)
    for index, pendulum in case.pendulum_readings.items():
        where = f"in '{case.event.name}'"
        yield from model_limits.judge_pendulum_amplitude(
            system.parts[index], pendulum.amplitude, where
        )
    if simulation.sampling_step:
        case.run.note(
            f"In '{case.event.name}', undamped ringing above about "
            f"{0.02 / simulation.sampling_step:.2g} Hz "
            "is sampled: the peaks include it, but its cycles are not all counted."
        )


def judge(case: EventCase) -> Judgement:
    """Return the verdict on one case of an event, with all its reasons.

    Its value is the worst part's greatest utilisation, against a limit of 1. It has no criterion
    yet, since that depends on why the event is run.
    """
    findings = [
        *_strength_findings(case),
        *case.scatter_findings,
        *_model_limit_findings(case),
        *case.run.reservations(COMMAND),
    ]
    unrated = [
        reading.part.name for reading in case.readings.values() if np.isnan(reading.utilisation)
    ]
    if len(unrated) == len(case.readings):
        reason = (
            "No part has a limit; tensile_strength, max_peak_stress or max_peak_torque gives one."
        )
        findings.append(Judgement(Outcome.UNJUDGED, reason))
    else:
        if all(finding.outcome is Outcome.PASS for finding in findings):
            findings.append(Judgement(Outcome.PASS, "Every part with a limit stays within it."))
        findings += not_judged(unrated)
    return merge_findings(findings).replace(
        result="transient.verdict.utilisation",
        part=case.worst_reading.part.name,
        condition=case.condition._replace(phases=tuple(case.worst_phases.items())),
        value=case.worst_reading.greatest_utilisation,
        limit=1.0,
    )
