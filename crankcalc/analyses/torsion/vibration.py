"""This module judges a shaft line's vibratory torque and heat in its continuous load cases."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from crankcalc.analyses.torsion import remedy
from crankcalc.analyses.torsion.strength import LineStrengthVerdict
from crankcalc.driveline.permissible import LEAST_STRENGTH_IF_BARRED
from crankcalc.driveline.steady.verdict import (
    judge,
    judge_gear_hammer,
    judge_heat,
    judge_unbounded,
)
from crankcalc.duty.restrictions import fault_of
from crankcalc.duty.speeds import format_speeds
from crankcalc.operation.line import model_limits
from crankcalc.operation.line.columns import posted_range
from crankcalc.operation.line.phases import at_phases_of_nearest_limit
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.spec.building.line.shaft_line import LINE
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome, cautioned, merge_findings

if TYPE_CHECKING:
    from crankcalc.analyses.torsion.hammer import JudgedHammer


def simulate_hammer(solution: TorsionSolution) -> "list[JudgedHammer]":
    """Return the findings on the impacts of a line with backlash. Only such a line loads SciPy."""
    if not solution.system.has_backlash:
        return []
    from crankcalc.analyses.torsion.hammer import judge_impacts

    return judge_impacts(solution)


def _findings_in_further_cases(solution: TorsionSolution) -> Iterator[Judgement]:
    """Yield one finding for each load case, such as no load, that adds to running under load."""
    for response in solution.further_responses(catalogue.TORSION.load_cases):
        assessment = response.assessment
        findings = [
            *judge_unbounded(assessment),
            *judge_heat(assessment),
            *judge_gear_hammer(assessment, is_loaded=response.kind.is_under_load),
            *model_limits.judge_nonlinear_parts(solution.shaft_line, assessment),
        ]
        if findings:
            worst = merge_findings(findings)
            yield worst.replace(reason=f"With {response.name}: {worst.reason}")


def _advice_on_barred_ranges(solution: TorsionSolution) -> Iterator[Judgement]:
    """Warn where a barred range falls short of the class rule's advice. No outcome changes."""
    for barred in solution.barred_ranges:
        steel = barred.part.steel
        if steel and steel.tensile_strength < LEAST_STRENGTH_IF_BARRED:
            message = "a shaft with a barred range should be of at least 500 MPa"
            yield cautioned(Outcome.PASS, "", (*barred.part.path, "tensile_strength"), message)
        is_posted = barred.passable and not barred.needs_misfire and solution.given_speeds is None
        if (
            is_posted
            and posted_range(barred, solution.resonances)[1]
            >= solution.judged_assessment.service_speed
        ):
            message = "with the class's margin, a barred range reaches 80 % of rated speed"
            yield cautioned(Outcome.PASS, "", LINE, message)


def _judge_restrictions(solution: TorsionSolution) -> Iterator[Judgement]:
    """Name each posted range, and fail one that lies where none may."""
    duty = solution.run.machine.duty
    for restriction in duty.restrictions if solution.given_speeds is None else ():
        if restriction.is_for_misfire and not solution.misfire_candidates:
            continue
        if fault := fault_of(restriction, duty, solution.speed_range):
            speeds = format_speeds(restriction.low, restriction.high)
            yield Judgement(Outcome.FAIL, f"The posted range of {speeds} {fault}.")
        else:
            yield Judgement(Outcome.BARRED, f"Posted: {restriction}.")


def _judge_continuous_running(solution: TorsionSolution, findings: list[Judgement]) -> Judgement:
    """Return these findings and all others on vibration as one judgement."""
    others = [
        *model_limits.judge_omissions(solution),
        *_advice_on_barred_ranges(solution),
        *_judge_restrictions(solution),
        *model_limits.judge_resonances_below_range(solution),
        *_findings_in_further_cases(solution),
        *findings,
    ]
    judgement = judge(solution.judged_assessment, others, solution.barred_ranges)
    if solution.misfire_candidates:
        # A misfire excuses a range near the rated speed, but not one that is there without it.
        normal = solution.normal_firing
        normal_firing = judge(normal.judged_assessment, model_limits.judge_omissions(normal))
        if normal_firing.outcome > judgement.outcome:
            judgement = normal_firing.replace(
                reason=f"With every cylinder firing: {normal_firing.reason}",
                cautions=judgement.cautions + normal_firing.cautions,
            )
    return judgement


def _with_remedy(
    judgement: Judgement, solution: TorsionSolution, reservations: list[Judgement]
) -> Judgement:
    """Return a failure with the restrictions to post, if the line is seen to pass with them."""
    if judgement.outcome is not Outcome.FAIL:
        return judgement
    posted = remedy.solution_with_restrictions(solution)
    if posted is None or not remedy.is_passage_bounded(posted):
        return judgement
    if not all(row.outcome.passes for row in LineStrengthVerdict(posted).judgements):
        return judgement
    impacts = [hammer.finding for hammer in simulate_hammer(posted)]
    if not _judge_continuous_running(posted, [*impacts, *reservations]).outcome.passes:
        return judgement
    line = remedy.line_to_paste(posted.run.machine.duty.restrictions)
    offer = f"A speed restriction would cure it. Put this under duty: {line}"
    return judgement.replace(reason=f"{judgement.reason} {offer}")


def judge_vibration(
    solution: TorsionSolution, hammers: "list[JudgedHammer]", reservations: list[Judgement]
) -> Judgement:
    """Return the judgement of the criterion `torsion`, with these reservations merged into it.

    It covers normal firing, each misfire, no load, and the critical speeds that a start crosses.
    Its value is the greatest share of a limit in any continuous load case. In a posted range, and
    in a shaft with a barred range, that is the limit in passing. The impacts of `hammers` count
    too.
    """
    impacts = [hammer.finding for hammer in hammers]
    judgement = _judge_continuous_running(solution, [*impacts, *reservations])
    judgement = _with_remedy(judgement, solution, reservations)
    responses = solution.responses(catalogue.TORSION.load_cases)
    nearest = [(*response.assessment.nearest_limit(), response) for response in responses]
    share, part, speed, governing = max(nearest, key=lambda entry: round(entry[0], 9))
    condition = at_phases_of_nearest_limit(
        governing.condition_at(speed), governing.assessment, part
    )
    for response, _, load in hammers:
        if load and not load.share <= share:
            share, part = load.share, solution.system.parts[load.part].name
            condition = response.condition_at(load.speed)
    return judgement.replace(
        criterion=catalogue.TORSION,
        result="torsion.verdict.utilisation",
        part=part,
        condition=condition,
        value=share,
        limit=1.0,
    )
