"""This module warns of what a reader of the mounts' tables by speed would otherwise miss."""

import math
from collections.abc import Iterator

import numpy as np

from crankcalc.analyses.mounts.maxima import MountMaxima
from crankcalc.analyses.mounts.reservations import USUAL_DEFLECTION
from crankcalc.analyses.mounts.solution import MountSolution
from crankcalc.analyses.mounts.verdict import MountVerdict
from crankcalc.duty.speeds import format_speeds
from crankcalc.mechanics.mounts.speeds import within
from crankcalc.spec.building.mounting import MOUNTING
from crankcalc.verdicts.judgement import Caution


def _mounts_in_tension(solution: MountSolution) -> Iterator[Caution]:
    """Warn of each mount that the steady load pulls up, when stopped or under the mean torque."""
    body = solution.mounting.body
    normal_firing = solution.judged[solution.shown_loading._replace(misfiring=None)]
    roll = normal_firing.shaking.steady(np.array([solution.run.speed]))
    displacements = body.static_displacement(np.r_[0.0, roll])
    pulls = (body.up @ body.static_forces @ displacements.T).max(axis=1)
    for slot in np.flatnonzero(pulls > 1e-9 * np.abs(pulls).max()).tolist():
        message = f"is pulled up with {pulls[slot]:.4g} N; make sure that it can take tension"
        yield Caution((*MOUNTING, "mounts", slot), message)


def _deflection_in_passing(maxima: MountMaxima) -> Iterator[Caution]:
    """Warn of the worst mount if it deflects too far only at a speed that the engine passes.

    A mounting with a running range of its own says that the other speeds are only passed, so it
    gets a note in place of the warning.
    """
    solution = maxima.solution
    passing = maxima.deflection_at_any_speed
    allowed = np.where(np.isnan(passing.limits), USUAL_DEFLECTION, passing.limits)
    slot = int((passing.values / allowed).round(9).argmax())
    if not maxima.deflection.values[slot] <= allowed[slot] < passing.values[slot] < math.inf:
        return
    speed, name = passing.speeds[slot], solution.mounting.names[slot]
    words = (
        f"at {format_speeds(speed, speed)}, the engine would deflect {name} by "
        f"{passing.values[slot] * 1e3:.3g} mm; pass that speed quickly, or fit stops"
    )
    if solution.mounting.section.running_range:
        solution.run.note(f"Held {words}.")
    else:
        yield Caution((*MOUNTING, "mounts", slot), f"held {words}")


def mount_cautions(verdict: MountVerdict) -> Iterator[Caution]:
    """Yield every warning on a mounting, whichever table is asked for.

    Beside the verdict's own, they are of a mount in tension, a mount over its limit when running or
    in passing, and a `speed_range` that hides some of the running speeds.
    """
    solution, maxima = verdict.solution, verdict.maxima
    yield from verdict.running.cautions
    yield from _mounts_in_tension(solution)
    for greatest in (maxima.load, maxima.deflection):
        if (greatest.utilisations > 1).any():
            yield Caution((*MOUNTING, "mounts"), f"the {maxima.in_words(greatest)}")
    yield from _deflection_in_passing(maxima)
    is_covered = within(np.array(solution.running_range), solution.speed_range).all()
    if solution.mounting.section.speed_range and not (is_covered or solution.run.has_one_speed):
        message = "leaves out some of the running speeds, which the verdict still counts"
        yield Caution((*MOUNTING, "speed_range"), message)
