"""This module works out the posted ranges that might cure a shaft line's failure."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crankcalc.commands.run import CommandRun
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.driveline.steady.barred import BarredRangeKind
from crankcalc.duty.restrictions import fault_of
from crankcalc.duty.speeds import SpeedRestriction, SpeedSpan, union_of
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.line.columns import posted_range
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.verdicts.catalogue import CONTINUOUS

# The margin on each end as a share of its speed, and the digits of the rated speed that the ends
# are rounded to. The second pair is for a range that the first would take where none may lie.
_MARGINS = (0.02, 3), (0.005, 4)
_CURABLE = BarredRangeKind.OVER_THE_MAKERS_LIMIT, BarredRangeKind.BEYOND_POSTED


def _holds(spans: list[SpeedSpan], low: float, high: float) -> bool:
    return any(start <= low and high <= end for start, end in spans)


def _overheated(assessment: SteadyAssessment) -> Iterator[SpeedSpan]:
    """Yield the speeds on both sides of each at which a part makes too much heat."""
    limits = np.array([assessment.system.parts[part].max_heat for part in assessment.lossy_parts])
    speeds = assessment.speeds
    for at in np.flatnonzero((assessment.lasting_heat > limits[:, None]).any(axis=0)).tolist():
        yield speeds[max(at - 1, 0)], speeds[min(at + 1, len(speeds) - 1)]


def _spans_to_post(
    solution: TorsionSolution, always: list[SpeedSpan] | None, margin: float
) -> list[SpeedSpan]:
    """Return the ranges to add for normal firing or, given those `always` posted, for a misfire.

    A shaft's own barred range is taken in where it overlaps one, with the class's margin.
    """
    is_for_misfire = always is not None

    def widened(low: float, high: float) -> SpeedSpan:
        return low * (1 - margin), high * (1 + margin)

    spans = [
        widened(*span)
        for response in solution.responses(CONTINUOUS)
        if response.assessment.misfiring == is_for_misfire
        for span in _overheated(response.assessment)
        if not _holds(always or [], *span)
    ]
    ranges = [
        barred
        for response in solution.responses(CONTINUOUS)
        if response.assessment.misfiring == is_for_misfire
        for barred in response.assessment.barred
        if not _holds([*response.assessment.rules.posted, *(always or [])], barred.low, barred.high)
    ]
    for barred in sorted(ranges, key=lambda one: one.kind not in _CURABLE):
        overlaps = (low < barred.high and barred.low < high for low, high in spans + (always or []))
        if barred.kind in _CURABLE or any(overlaps):
            spans += [widened(barred.low, barred.high), posted_range(barred, solution.resonances)]
    return spans


def _restrictions_with_margin(
    solution: TorsionSolution, margin: float, digits: int
) -> tuple[SpeedRestriction, ...]:
    """Return the file's ranges, with those that hold every failure that posting could cure."""
    duty, loaded = solution.run.machine.duty, solution.speed_range
    rated_digits = 1 + math.floor(math.log10((duty.rated_speed or loaded[1]) / RPM + 1e-6))
    step = RPM * 10.0 ** (rated_digits - digits)
    typed = [one for one in duty.restrictions if not fault_of(one, duty, loaded)]

    def posted(always: list[SpeedSpan] | None) -> list[SpeedSpan]:
        spans = [(one.low, one.high) for one in typed if one.is_for_misfire == (always is not None)]
        for low, high in _spans_to_post(solution, always, margin):
            spans.append((step * math.floor(low / step), step * math.ceil(high / step)))
        return union_of(spans)

    always = posted(None)
    with_misfire = [span for span in posted(always) if not _holds(always, *span)]
    return (
        *(SpeedRestriction(*span) for span in always),
        *(SpeedRestriction(*span, is_for_misfire=True) for span in with_misfire),
    )


def solution_with_restrictions(solution: TorsionSolution) -> TorsionSolution | None:
    """Return the solution of the same machine with the ranges posted that might cure it.

    It is None if no range that may be posted would hold the failures, or if an option has narrowed
    or changed the duty.
    """
    machine = solution.run.machine
    candidates = placed_misfire_candidates(machine, None)
    if not solution.covers_the_duty or candidates != solution.misfire_candidates:
        return None
    kinds = [barred.kind for barred in solution.barred_ranges]
    if any(not kind.outcome.passes and kind not in _CURABLE for kind in kinds):
        return None
    for margin, digits in _MARGINS:
        restrictions = _restrictions_with_margin(solution, margin, digits)
        if set(restrictions) <= set(machine.duty.restrictions):
            return None
        if not any(fault_of(one, machine.duty, solution.speed_range) for one in restrictions):
            duty = replace(machine.duty, restrictions=restrictions)
            run = CommandRun(replace(machine, duty=duty, cache=machine.cache.for_variant()))
            loading = LineLoading(run, solution.loading.highest_order)
            return TorsionSolution(loading, misfire_candidates=candidates)
    return None


def is_passage_bounded(solution: TorsionSolution) -> bool:
    """Return whether steady running shows that the posted ranges can be passed.

    Every part must keep its peak limit inside them, with the greatest mean torque of any speed,
    since the engine gives more than the load to get through. Steady running is no bound where a gap
    opens, or where a coupling has a progressive curve.
    """
    for response in solution.responses(CONTINUOUS):
        assessment = response.assessment
        system, passed = assessment.system, assessment.rules.is_passed(assessment.speeds)
        if not passed.any():
            continue
        if system.progressive:
            return False
        for index, extremes in zip(
            assessment.shafts, assessment.extremes.swapaxes(0, 1), strict=True
        ):
            part, means = system.parts[index], assessment.means[index]
            vibratory = np.abs(extremes - means)[:, passed]
            if system.links[index].backlash and (vibratory > np.abs(means[passed])).any():
                return False
            if vibratory.max() + np.abs(means).max() > np.fmin(part.max_peak, part.yield_torque):
                return False
    return True


def line_to_paste(restrictions: tuple[SpeedRestriction, ...]) -> str:
    """Return the key `restrictions` with these ranges, as it is typed under `duty`."""
    entries = (
        f"{{speeds: [{one.low / RPM:g} rpm, {one.high / RPM:g} rpm]"
        + (", when: misfire}" if one.is_for_misfire else "}")
        for one in restrictions
    )
    return f"restrictions: [{', '.join(entries)}]"
