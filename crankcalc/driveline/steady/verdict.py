"""This module judges a shaft line's steady vibration in one load case, and gives the reasons."""

from collections.abc import Iterable, Iterator

import numpy as np

from crankcalc.driveline.steady.assessment import SteadyAssessment, TorqueReversal
from crankcalc.driveline.steady.barred import BarredRange
from crankcalc.duty.speeds import SpeedSpan, format_speeds
from crankcalc.verdicts.judgement import Judgement, Outcome, merge_findings

_NAMED = 3  # parts; more are only counted


def _free_ranges(assessment: SteadyAssessment, ranges: list[BarredRange]) -> list[SpeedSpan]:
    """Return the speeds that are neither barred nor posted, below any that cannot be passed."""
    impassable = [barred.low for barred in ranges if not barred.passable]
    top = min([*impassable, assessment.speeds[-1]])
    free = []
    start = assessment.speeds[0]
    for low, high in sorted([*((one.low, one.high) for one in ranges), *assessment.rules.posted]):
        free.append((start, min(low, top)))
        start = max(start, high)
    return [(low, high) for low, high in (*free, (start, top)) if high > 1.001 * low]


def judge_unbounded(assessment: SteadyAssessment) -> Iterator[Judgement]:
    """Fail a line with an unbounded resonance, and name the lowest speed of one."""
    speeds = assessment.speeds[np.isinf(assessment.torques).any(axis=0)]
    if len(speeds):
        where = format_speeds(speeds[0], speeds[0])
        reason = f"An undamped resonance at {where} is unbounded; give the damping."
        yield Judgement(Outcome.FAIL, reason)


def judge_barred_range(barred: BarredRange) -> Judgement:
    """Return the judgement of one range in which a part is over its continuous limit."""
    reason = f"{barred.part.name}: {format_speeds(barred.low, barred.high)}, {barred.kind.value}."
    return Judgement(barred.kind.outcome, reason)


def _speeds_left_by_a_misfire(
    assessment: SteadyAssessment, ranges: list[BarredRange]
) -> Iterator[Judgement]:
    """Name the speeds that a misfiring engine may still use, and fail it if they will not do."""
    is_restricted = ranges or assessment.rules.posted
    if not (assessment.misfiring and is_restricted and len(assessment.speeds) > 1):
        return
    if not (free := _free_ranges(assessment, ranges)):
        yield Judgement(Outcome.FAIL, "No speed remains.")
        return
    speeds = ", ".join(format_speeds(*ends) for ends in free)
    yield Judgement(Outcome.BARRED, f"Speeds that remain: {speeds}.")
    rated = assessment.system.load.rated_speed or 0.0
    has_one_speed = assessment.speeds[0] >= assessment.service_speed  # as a generator has
    if has_one_speed and not any(low <= rated <= high for low, high in free):
        yield Judgement(Outcome.FAIL, "The range has no slower running to fall back on.")


def judge_heat(assessment: SteadyAssessment) -> Iterator[Judgement]:
    """Fail each damper or coupling that makes more heat than its limit outside a posted range."""
    for index, heat in zip(assessment.lossy_parts, assessment.lasting_heat, strict=True):
        part = assessment.system.parts[index]
        if heat.max() > part.max_heat:
            reason = f"{part.name} makes {heat.max() / 1e3:.4g} kW of heat, over its limit."
            yield Judgement(Outcome.FAIL, reason)


def is_hammer_barred(
    assessment: SteadyAssessment, reversal: TorqueReversal, is_loaded: bool
) -> bool:
    """Return whether the engine must keep away from the speeds of this hammer.

    It must where the teeth part under load. But it cannot keep away from its lowest running speed,
    so with normal firing the hammer there must be borne, if it ends well below the rated speed.
    """
    is_at_idle = (
        assessment.holds_lowest_speed(reversal.low, reversal.high)
        and assessment.rules.is_lowest_stated
        and reversal.high < assessment.service_speed
    )
    return reversal.loaded and is_loaded and (assessment.misfiring or not is_at_idle)


def _judge_reversal(
    assessment: SteadyAssessment, reversal: TorqueReversal, is_loaded: bool
) -> Judgement:
    words = f"{reversal.part.name} hammers at {format_speeds(reversal.low, reversal.high)}"
    if not (reversal.loaded and is_loaded):
        return Judgement(Outcome.PASS, f"{words}, with no mean torque.")
    if not is_hammer_barred(assessment, reversal, is_loaded):
        words += ", which holds the lowest running speed"
        if reversal.has_backlash:
            return Judgement(Outcome.PASS, f"{words}.")
        reason = f"{words}; give its stiffness and backlash to have the impacts judged."
        return Judgement(Outcome.UNPROVEN, reason)
    if reversal.high >= assessment.service_speed and not assessment.misfiring:
        return Judgement(Outcome.FAIL, f"{words}, too near rated speed.")
    return Judgement(Outcome.BARRED, f"{words}.")


def judge_gear_hammer(assessment: SteadyAssessment, is_loaded: bool = True) -> Iterator[Judgement]:
    """Judge each range in which the torque reverses in a gear, or in a coupling with backlash.

    Teeth that part under load must be kept away from, like a shaft's critical speed, so such a
    range is barred. With normal firing it fails if it reaches 80 % of the rated speed. Any other
    hammer only gets a remark here, and is judged by its impacts if the backlash is known. Without
    that, hammer under load at the lowest running speed is unproven.
    """
    system = assessment.system
    has_play = system.has_backlash or system.of_kind("gear")
    for reversal in assessment.reversals if has_play else ():
        if reversal.part.kind == "gear" or reversal.has_backlash:
            yield _judge_reversal(assessment, reversal, is_loaded).replace(part=reversal.part.name)


def _coverage(assessment: SteadyAssessment, all_is_well: bool) -> Iterator[Judgement]:
    """Say which shafts have no limit and, if nothing else was found, that the others pass."""
    rated = np.isfinite(assessment.allowed[0, :, 0])
    if not rated.any():
        reason = "No shaft has a limit; tensile_strength, max_stress or max_torque gives one."
        yield Judgement(Outcome.UNJUDGED, reason)
        return
    if all_is_well:
        where = " at this speed" if len(assessment.speeds) == 1 else ""
        yield Judgement(Outcome.PASS, f"Every part with a limit stays within it{where}.")
    yield from not_judged(assessment.system.names_of(np.array(assessment.shafts)[~rated]))


def not_judged(names: list[str]) -> Iterator[Judgement]:
    """Name the parts that have no limit, or count them if they are many."""
    if names:
        which = ", ".join(names) if len(names) <= _NAMED else f"{len(names)} shafts"
        yield Judgement(Outcome.PASS, f"Not judged, for want of a limit: {which}.")


def _judge_among_load_cases(barred: BarredRange, has_misfire: bool) -> Judgement:
    """Judge a range of the union, and name its load case where that is not the one shown."""
    judgement = judge_barred_range(barred)
    if barred.needs_no_load:
        return judgement.replace(reason=f"With no load: {judgement.reason}")
    if has_misfire and not (barred.needs_misfire or judgement.outcome.passes):
        return judgement.replace(reason=f"With every cylinder firing: {judgement.reason}")
    return judgement


def judge(
    assessment: SteadyAssessment,
    others: Iterable[Judgement] = (),
    ranges: list[BarredRange] | None = None,
) -> Judgement:
    """Return the verdict on one load case, merged with any `others` found about it.

    `ranges` is the union of the barred ranges of all load cases, which replaces this one's own.
    """
    ranges = assessment.barred if ranges is None else ranges
    findings = [
        *judge_unbounded(assessment),
        *(_judge_among_load_cases(barred, assessment.misfiring) for barred in ranges),
        *_speeds_left_by_a_misfire(assessment, ranges),
        *judge_heat(assessment),
        *judge_gear_hammer(assessment),
        *others,
    ]
    findings += _coverage(assessment, all(finding.outcome is Outcome.PASS for finding in findings))
    return merge_findings(findings)
