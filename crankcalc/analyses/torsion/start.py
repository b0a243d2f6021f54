"""Whether the steady response below the range, which no start exceeds, keeps the peak limits."""

from collections.abc import Iterator

import numpy as np

from crankcalc.driveline.model import LinePart
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.operation.line.coverage import PEAK_KEYS, without_a_limit
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Caution, Judgement, Outcome, compared

_LEAST_SURPRISE = 2.0  # times the linear swing, which a curve's corner may bring


def _bends(line: SteadyAssessment) -> Iterator[tuple[float, LinePart]]:
    """The parts that leave their straight piece, each with how far the torques may then be out."""
    for index, torques in zip(line.shafts, line.torques, strict=True):
        link, means = line.system.links[index], line.means[index]
        if link.backlash and (torques > np.abs(means)).any():
            # A blow grows with the gap and the stiffness, whatever the linear swing.
            yield np.inf, line.system.parts[index]
        elif link.curve is not None and (stiffening := link.curve.stiffening(means, torques)):
            yield max(stiffening, _LEAST_SURPRISE), line.system.parts[index]


def _unproven(found: Judgement, part: LinePart, words: str) -> Judgement:
    words += "; give duty.start to run the start in time"
    reason = f"{words[0].upper()}{words[1:]}."
    return found.replace(
        outcome=Outcome.UNPROVEN, reason=reason, cautions=(Caution(part.path, words),)
    )


def start_bound(solution: TorsionSolution) -> Iterator[Judgement]:
    """Nothing where `duty.start` has it run in time. A part with no peak limit passes only
    within its continuous one.
    """
    if solution.starting is None or solution.run.machine.duty.start_time:
        return
    line = solution.starting.assessment
    parts = [line.system.parts[index] for index in line.shafts]
    peak_limits = np.fmin([part.max_peak for part in parts], [part.yield_torque for part in parts])
    shares = np.fmax(line.peaks / peak_limits[:, None], line.torques / line.allowed[1])
    has_own_limit = np.array([part.max_peak > 0 or part.steel is not None for part in parts])
    is_calm = (line.utilisation <= 1).all(axis=1)
    shares = np.where(
        (is_calm & ~has_own_limit)[:, None], np.fmax(shares, line.utilisation), shares
    )
    if not np.isnan(shares).all():
        known = np.where(np.isnan(shares), -np.inf, shares)
        slot, at = np.unravel_index(known.argmax(), shares.shape)
        condition = solution.starting.condition_at(line.speeds[at])
        found = compared(
            "max", shares[slot, at], 1.0, criterion=catalogue.START, condition=condition
        )
        found = found.replace(part=parts[slot].name, result="transient.verdict.utilisation")
        if found.outcome is Outcome.FAIL:
            words = f"held at {condition}, {parts[slot].name} would pass its peak limit"
            found = _unproven(found, parts[slot], words)
        elif bent := [part for factor, part in _bends(line) if factor * found.value > 1]:
            words = f"below the range {bent[0].name} opens its gap or passes a corner of its curve"
            found = _unproven(found, bent[0], f"{words}, where steady running is no bound")
        yield found
    if unrated := np.array(line.shafts)[~(has_own_limit | is_calm)].tolist():
        yield without_a_limit(solution.spec, catalogue.START, unrated, PEAK_KEYS)
