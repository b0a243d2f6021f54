"""This module judges a start by the steady response at the speeds below the running range.

In a linear line, a start is taken to build up no more torque than steady running at the same
speeds would. A bound that exceeds a peak limit leaves the start unproven, rather than failed.
"""

from collections.abc import Iterator

import numpy as np

from crankcalc.driveline.model import LinePart
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.operation.line.coverage import PEAK_LIMIT_KEYS, unjudged_without_limit
from crankcalc.operation.line.phases import at_phases_of_peak
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Caution, Judgement, Outcome, compared

_MIN_CORNER_FACTOR = 2.0  # times the linear torque, which passing any corner of a curve may bring


def _nonlinear_parts(assessment: SteadyAssessment) -> Iterator[tuple[float, LinePart]]:
    """Yield each part that opens its backlash or passes a corner of its stiffness curve.

    Each comes after the factor by which the true torques may then exceed the linear ones.
    """
    system = assessment.system
    for index, torques in zip(assessment.shafts, assessment.torques, strict=True):
        link, means = system.links[index], assessment.means[index]
        if link.backlash and (torques > np.abs(means)).any():
            # An impact grows with the gap and the stiffness, whatever the linear amplitude.
            yield np.inf, system.parts[index]
        elif link.curve is not None and (stiffening := link.curve.stiffening(means, torques)):
            yield max(stiffening, _MIN_CORNER_FACTOR), system.parts[index]


def _unproven(judgement: Judgement, part: LinePart, clause: str) -> Judgement:
    """Return the judgement as unproven for this reason, with a warning at the part."""
    clause += "; give duty.start to run the start in time"
    reason = f"{clause[0].upper()}{clause[1:]}."
    return judgement.replace(
        outcome=Outcome.UNPROVEN, reason=reason, cautions=(Caution(part.path, clause),)
    )


def judge_start_by_steady_bound(solution: TorsionSolution) -> Iterator[Judgement]:
    """Yield the judgement of a start, and a row for the parts that have no limit to judge it by.

    The peak torque is held against the peak limit and yield, and the vibratory torque against the
    limit in passing. A part with no peak limit passes only if it is within its continuous one.
    Nothing is yielded if no start is solved, or if `duty.start` has `transient` run it in time.
    """
    if solution.start_response is None or solution.run.machine.duty.start_time:
        return
    assessment = solution.start_response.assessment
    parts = [assessment.system.parts[index] for index in assessment.shafts]
    peak_limits = np.fmin([part.max_peak for part in parts], [part.yield_torque for part in parts])
    shares = np.fmax(
        assessment.peaks / peak_limits[:, None], assessment.torques / assessment.allowed[1]
    )
    has_peak_limit = np.array([part.max_peak > 0 or part.steel is not None for part in parts])
    is_within_continuous = (assessment.utilisation <= 1).all(axis=1)
    by_continuous_limit = is_within_continuous & ~has_peak_limit
    shares = np.where(by_continuous_limit[:, None], np.fmax(shares, assessment.utilisation), shares)
    if not np.isnan(shares).all():
        known = np.where(np.isnan(shares), -np.inf, shares)
        slot, at = np.unravel_index(known.argmax(), shares.shape)
        condition = solution.start_response.condition_at(assessment.speeds[at])
        condition = at_phases_of_peak(condition, assessment, assessment.shafts[slot])
        judgement = compared(
            "max",
            shares[slot, at],
            1.0,
            criterion=catalogue.START,
            result="transient.verdict.utilisation",
            part=parts[slot].name,
            condition=condition,
        )
        if judgement.outcome is Outcome.FAIL:
            clause = f"held at {condition}, {parts[slot].name} would exceed its peak limit"
            judgement = _unproven(judgement, parts[slot], clause)
        elif nonlinear := [
            part for factor, part in _nonlinear_parts(assessment) if factor * judgement.value > 1
        ]:
            clause = (
                f"below the range {nonlinear[0].name} opens its gap or passes a corner of its "
                "curve, where steady running is no bound"
            )
            judgement = _unproven(judgement, nonlinear[0], clause)
        yield judgement
    if unrated := np.array(assessment.shafts)[~(has_peak_limit | is_within_continuous)].tolist():
        yield unjudged_without_limit(solution.shaft_line, catalogue.START, unrated, PEAK_LIMIT_KEYS)
