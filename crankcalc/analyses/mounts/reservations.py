"""This module finds why a mounting's results cannot be relied on, whatever its limits are."""

import math
from collections.abc import Iterator

import numpy as np

from crankcalc.analyses.mounts import COMMAND
from crankcalc.analyses.mounts.maxima import MountMaxima
from crankcalc.analyses.mounts.solution import MountSolution
from crankcalc.duty.speeds import format_speeds
from crankcalc.mechanics.mounts.speeds import within
from crankcalc.spec.building.mounting import MOUNTING
from crankcalc.verdicts.judgement import Judgement, Outcome, cautioned

USUAL_DEFLECTION = 0.025  # m; more than a rubber mount gives, and as much as most springs do
# The model neglects the stiffness that the weight takes away as the engine leans.
_MAX_TOPPLING = 0.2  # of a stiffness, which is a tenth of a natural frequency


def mounting_finding(outcome: Outcome, clause: str) -> Judgement:
    """Return a finding with this clause as its reason, which also warns at the `mounting` key."""
    return cautioned(outcome, f"{clause[0].upper()}{clause[1:]}.", MOUNTING, clause)


def model_reservations(solution: MountSolution) -> Iterator[Judgement]:
    """Yield a finding if the engine leans too easily for linear mounts to describe it."""
    mounting = solution.mounting
    if mounting.body.toppling >= 1:
        clause = "the mounts are too soft or too close to keep the engine upright"
        yield mounting_finding(Outcome.FAIL, clause)
    elif mounting.body.toppling > _MAX_TOPPLING:
        clause = (
            f"the weight takes {100 * mounting.body.toppling:.0f} % of the stiffness against "
            "leaning, which is not counted; spread the mounts or raise them"
        )
        yield mounting_finding(Outcome.UNPROVEN, clause)


def mount_reservations(maxima: MountMaxima) -> Iterator[Judgement]:
    """Yield a finding for each reason not to rely on the results in the running range.

    An undamped resonance fails, and so does an engine that would fall over. The other findings,
    which include the implausible inputs, leave the verdict unproven.
    """
    solution = maxima.solution
    run, mounting = solution.run, solution.mounting
    if len(solution.unbounded_speeds):
        speed = solution.unbounded_speeds.max()
        clause = (
            f"an undamped resonance at {format_speeds(speed, speed)} "
            "is unbounded; give the loss_factor"
        )
        yield mounting_finding(Outcome.FAIL, clause)
    yield from model_reservations(solution)
    if run.engine.lacks_pressure:
        clause = "the roll is of inertia only, since not every cylinder has a pressure"
        yield mounting_finding(Outcome.UNPROVEN, clause)
    if not within(np.array(run.speed), solution.running_range):
        clause = f"the running range leaves out the rated {format_speeds(run.speed, run.speed)}"
        yield mounting_finding(Outcome.UNPROVEN, clause)
    unrated = np.where(np.isnan(maxima.deflection.limits), maxima.deflection.values, 0.0)
    if USUAL_DEFLECTION < unrated.max() < math.inf:
        clause = (
            f"the deflection at {mounting.names[unrated.argmax()]} is "
            f"{unrated.max() * 1e3:.0f} mm, more than most mounts allow; give max_deflection"
        )
        yield mounting_finding(Outcome.UNPROVEN, clause)
    yield from run.reservations(COMMAND)
