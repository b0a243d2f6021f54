"""A start is unproven if it keeps a limit only because its speed is prescribed."""

from collections.abc import Iterator

import numpy as np

from crankcalc.analyses.transient.case import EventCase
from crankcalc.analyses.transient.starts_and_stops import RunStretch
from crankcalc.analyses.transient.superposition import steady_phasors
from crankcalc.driveline.transient.lingering import added_by_lingering, resonance_drag
from crankcalc.duty.speeds import format_speeds
from crankcalc.operation.line.case_loading import key_for_balanced_loads
from crankcalc.verdicts.judgement import Judgement, Outcome

_NUDGE = 1e-6  # of the speed


def _rate_of_passage(case: EventCase, index: int, speed: float, acceleration: float) -> float:
    """Return a part's strongest order × the acceleration, over the square of its rate of decay.

    At a resonance, the phase turns with the frequency by one over that rate of decay.
    """
    excitation = case.readings[index].trial.excitation
    here, above = (
        steady_phasors(case.system, excitation, index, at) for at in (speed, speed * (1 + _NUDGE))
    )
    slot = np.abs(here).argmax()
    turning = abs(above[slot] / here[slot] - 1) / (speed * _NUDGE)
    return float(acceleration * turning**2 / excitation.orders[slot])


def _reasons(stretch: RunStretch, case: EventCase) -> Iterator[str]:
    """Yield a reason for each part that may exceed its limit, as its resonance slows the start.

    The vibration only hastens a stop. A start whose full load stands for unknown part loads is
    overstated already.
    """
    run, bound = stretch.run, stretch.bound.judgement
    may_exceed = run.is_start and bound is not None and not bound.outcome.passes
    if not may_exceed or key_for_balanced_loads(case.loading):
        return
    steady = case.steady_throughout
    for index, amplitudes in zip(steady.shafts, steady.torques, strict=True):
        speeds, settled = steady.speeds[[amplitudes.argmax()]], amplitudes.max()
        reading = case.readings[index]
        if not reading.amplitude < settled < np.inf:
            continue
        (acceleration,) = run.acceleration_at(speeds)
        drag = resonance_drag(case.system, reading.trial.excitation, speeds[0])
        drag /= case.loading.inertia * acceleration
        rate = _rate_of_passage(case, index, speeds[0], acceleration)
        added = settled * added_by_lingering(rate, max(drag, 0.0))
        excess = np.array([min(added, settled - reading.amplitude)])
        (share,) = case.estimate_utilisation(index, excess, excess, speeds)
        if share > 1:
            yield (
                f"The resonance at {format_speeds(speeds[0], speeds[0])} slows the start, since in "
                f"steady running it takes {100 * drag:.0f} % of the surplus. With that, "
                f"{reading.part.name} may reach {100 * share:.0f} % of its limit."
            )


def with_lingering(stretch: RunStretch, case: EventCase, judgement: Judgement) -> Judgement:
    """Return the verdict on one case of a stretch, as unproven if lingering may undo its pass."""
    if judgement.outcome.passes and (reason := next(_reasons(stretch, case), "")):
        return judgement.replace(outcome=Outcome.UNPROVEN, reason=reason)
    return judgement
