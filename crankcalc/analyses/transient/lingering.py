"""A start is unproven if it keeps a limit only because its speed is prescribed."""

from collections.abc import Iterator

import numpy as np

from crankcalc.analyses.transient.any_angle import AngleSums
from crankcalc.analyses.transient.case import EventCase
from crankcalc.analyses.transient.starts_and_stops import RunStretch
from crankcalc.analyses.transient.superposition import steady_phasors
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.transient.lingering import added_by_lingering, resonance_drag
from crankcalc.duty.speeds import format_speeds
from crankcalc.numerics.arrays import Reals
from crankcalc.operation.line.case_loading import key_for_balanced_loads
from crankcalc.verdicts.judgement import Judgement, Outcome

_ROOM_FOR_SUMS = 0.95  # of a limit; an estimate from sums below it needs no simulation
_NUDGE = 1e-6  # of the speed


def _rate_of_passage(
    case: EventCase, excitation: LineExcitation, index: int, speed: float, acceleration: float
) -> float:
    """Return a part's strongest order × the acceleration, over the square of its rate of decay.

    At a resonance, the phase turns with the frequency by one over that rate of decay.
    """
    here, above = (
        steady_phasors(case.system, excitation, index, at) for at in (speed, speed * (1 + _NUDGE))
    )
    slot = np.abs(here).argmax()
    turning = abs(above[slot] / here[slot] - 1) / (speed * _NUDGE)
    return float(acceleration * turning**2 / excitation.orders[slot])


def _steady_peaks(
    stretch: RunStretch, case: EventCase, is_rough: bool
) -> Iterator[tuple[int, Reals, float]]:
    """Yield each part's index, the speed of its highest steady amplitude as an array, and that.

    If it `is_rough`, they come from the steady bound, which has the load of the fastest run.
    """
    responses = [one for one in stretch.bound.responses if one.misfiring == case.misfire_label]
    known = [one.assessment for one in responses] if is_rough else []
    for steady in known or [case.steady_throughout]:
        speeds = steady.speeds
        is_passed = (case.event.first_speed <= speeds) & (speeds <= case.event.last_speed)
        torques = np.where(is_passed, steady.torques, 0.0) if known else steady.torques
        for index, amplitudes in zip(steady.shafts, torques, strict=True):
            yield index, speeds[[amplitudes.argmax()]], amplitudes.max()


def _reasons(stretch: RunStretch, case: EventCase, sums: AngleSums | None = None) -> Iterator[str]:
    """Yield a reason for each part that may exceed its limit, as its resonance slows the start.

    The vibration only hastens a stop. A start whose full load stands for unknown part loads is
    overstated already. Any `sums` stand for the readings, so that nothing is simulated.
    """
    run, bound = stretch.run, stretch.bound.judgement
    may_exceed = run.is_start and bound is not None and not bound.outcome.passes
    if not may_exceed or key_for_balanced_loads(case.loading):
        return
    least_share = _ROOM_FOR_SUMS if sums else 1
    for index, speeds, settled in _steady_peaks(stretch, case, is_rough=bool(sums)):
        summed = sums.parts[index] if sums else None
        reading = summed or case.readings[index]
        if not reading.amplitude < settled < np.inf:
            continue
        most = np.array([settled - reading.amplitude])
        if not case.estimate_utilisation(index, most, most, speeds, summed)[0] > least_share:
            continue
        (acceleration,) = run.acceleration_at(speeds)
        excitation = (
            sums.excitation_at(summed.angles)
            if sums and summed
            else case.readings[index].trial.excitation
        )
        drag = resonance_drag(case.system, excitation, speeds[0])
        drag /= case.loading.inertia * acceleration
        rate = _rate_of_passage(case, excitation, index, speeds[0], acceleration)
        added = settled * added_by_lingering(rate, max(drag, 0.0))
        excess = np.minimum(added, most)
        (share,) = case.estimate_utilisation(index, excess, excess, speeds, summed)
        if share > least_share:
            yield (
                f"The resonance at {format_speeds(speeds[0], speeds[0])} slows the start, since in "
                f"steady running it takes {100 * drag:.0f} % of the surplus. With that, "
                f"{reading.part.name} may reach {100 * share:.0f} % of its limit."
            )


def may_linger_to_a_limit(stretch: RunStretch, case: EventCase, sums: AngleSums) -> bool:
    """Return whether lingering may take a part near its limit, judging by a case's sums."""
    return any(_reasons(stretch, case, sums))


def with_lingering(stretch: RunStretch, case: EventCase, judgement: Judgement) -> Judgement:
    """Return the verdict on one case of a stretch, as unproven if lingering may undo its pass.

    Screening: the case's own steady response is not solved if its sums leave room for lingering.
    """
    sums = case.angle_sums
    if sums and not (sums.were_refuted or may_linger_to_a_limit(stretch, case, sums)):
        return judgement
    if judgement.outcome.passes and (reason := next(_reasons(stretch, case), "")):
        return judgement.replace(outcome=Outcome.UNPROVEN, reason=reason)
    return judgement
