"""This module judges a start and a stop by steady running at the speeds below the running range.

What that bound does not prove is left to `transient`, or is unproven if it cannot be simulated.
"""

from collections.abc import Iterator

from crankcalc.operation.line.coverage import PEAK_LIMIT_KEYS, unjudged_without_limit
from crankcalc.operation.line.steady_bound import SteadyBound
from crankcalc.spec.building.line.shaft_line import LINE
from crankcalc.verdicts.judgement import Caution, Judgement, Outcome


def _unproven(judgement: Judgement, bound: SteadyBound) -> Judgement:
    """Return the judgement as unproven, with the key that would let it be simulated."""
    clause = (
        f"held at {judgement.condition}, {judgement.part} would exceed its peak limit"
        if judgement.outcome is Outcome.FAIL
        else "below the range a part opens its gap or passes a corner of its curve, where steady "
        "running is no bound"
    )
    clause += f"; give {bound.lacking_key} to run the {bound.kind.value} in time"
    reason = f"{clause[0].upper()}{clause[1:]}."
    return judgement.replace(
        outcome=Outcome.UNPROVEN, reason=reason, cautions=(Caution(LINE, clause),)
    )


def judge_by_steady_bound(bound: SteadyBound) -> Iterator[Judgement]:
    """Yield the judgement of a start or a stop, and a row for the parts with no limit for it.

    There is no judgement if nothing excites the line, or if `transient` simulates the run.
    """
    if bound.has_given_time:
        return
    if bound.judgement and not bound.is_simulated:
        yield _unproven(bound.judgement, bound) if bound.unproven_speeds else bound.judgement
    if unrated := bound.unrated_parts:
        line = bound.solution.shaft_line
        yield unjudged_without_limit(line, bound.criterion, unrated, PEAK_LIMIT_KEYS)


def what_steady_running_leaves_open(bounds: list[SteadyBound]) -> Iterator[Judgement]:
    """Yield a remark for `torsion`'s own verdict, if it does not cover the start or the stop."""
    if any(bound.has_given_time and bound.runs for bound in bounds):  # it is always simulated
        reason = "This leaves out the start and the stop; see `transient` or `check --design`."
        yield Judgement(Outcome.PASS, reason)
        return
    open_bounds = [bound for bound in bounds if bound.unproven_speeds]
    if not open_bounds:
        return
    runs = " and the ".join(bound.kind.value for bound in open_bounds)
    reason = (
        f"This leaves out the {runs}, which steady running does not prove; "
        "see `transient` or `check --design`."
    )
    yield Judgement(Outcome.PASS, reason)
