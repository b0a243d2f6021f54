"""This module judges a shaft line's vibratory torque and heat in its continuous load cases."""

from collections.abc import Iterator

from crankcalc.driveline.permissible import LEAST_STRENGTH_IF_BARRED
from crankcalc.driveline.steady.verdict import (
    judge,
    judge_barred_range,
    judge_gear_hammer,
    judge_heat,
    judge_unbounded,
)
from crankcalc.operation.line import model_limits
from crankcalc.operation.line.columns import posted_range
from crankcalc.operation.line.phases import at_phases_of_nearest_limit
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.spec.building.line.shaft_line import LINE
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome, cautioned, merge_findings


def _findings_in_further_cases(solution: TorsionSolution) -> Iterator[Judgement]:
    """Yield one finding for each load case, such as no load, that adds to running under load."""
    for response in solution.further_responses(catalogue.TORSION.load_cases):
        assessment = response.assessment
        findings = [
            *judge_unbounded(assessment),
            *map(judge_barred_range, solution.newly_barred_in(response)),
            *judge_heat(assessment),
            *judge_gear_hammer(assessment, is_loaded=response.kind.is_under_load),
            *model_limits.judge_nonlinear_parts(solution.shaft_line, assessment),
        ]
        if findings:
            worst = merge_findings(findings)
            yield worst.replace(reason=f"With {response.name}: {worst.reason}")


def _advice_on_barred_ranges(solution: TorsionSolution) -> Iterator[Judgement]:
    """Warn where a barred range falls short of the class rule's advice. No outcome changes."""
    for barred in solution.judged_assessment.barred:
        steel = barred.part.steel
        if steel and steel.tensile_strength < LEAST_STRENGTH_IF_BARRED:
            message = "a shaft with a barred range should be of at least 500 MPa"
            yield cautioned(Outcome.PASS, "", (*barred.part.path, "tensile_strength"), message)
        is_posted = (
            barred.passable and not solution.misfire_candidates and solution.given_speeds is None
        )
        if (
            is_posted
            and posted_range(barred, solution.resonances)[1]
            >= solution.judged_assessment.service_speed
        ):
            message = "with the class's margin, a barred range reaches 80 % of rated speed"
            yield cautioned(Outcome.PASS, "", LINE, message)


def _judge_under_load(solution: TorsionSolution, others: list[Judgement]) -> Judgement:
    """Return the judgement under load, with the solution's worst misfire, merged with `others`."""
    others = [*model_limits.judge_omissions(solution), *_advice_on_barred_ranges(solution), *others]
    return judge(solution.judged_assessment, others)


def judge_vibration(solution: TorsionSolution, reservations: list[Judgement]) -> Judgement:
    """Return the judgement of the criterion `torsion`, with these reservations merged into it.

    It covers normal firing, the worst misfire, no load, and the critical speeds that a start
    crosses. Its value is the greatest share of a limit in any continuous load case. In a shaft with
    a barred range, that is the limit in passing.
    """
    others = [
        *model_limits.judge_resonances_below_range(solution),
        *_findings_in_further_cases(solution),
        *reservations,
    ]
    judgement = _judge_under_load(solution, others)
    if solution.misfire_candidates:
        # A misfire excuses a range near the rated speed, but not one that is there without it.
        normal_firing = _judge_under_load(solution.normal_firing, [])
        if normal_firing.outcome > judgement.outcome:
            judgement = normal_firing.replace(
                reason=f"With every cylinder firing: {normal_firing.reason}",
                cautions=judgement.cautions + normal_firing.cautions,
            )
    responses = solution.responses(catalogue.TORSION.load_cases)
    nearest = [(*response.assessment.nearest_limit(), response) for response in responses]
    share, part, speed, governing = max(nearest, key=lambda entry: round(entry[0], 9))
    return judgement.replace(
        criterion=catalogue.TORSION,
        result="torsion.verdict.utilisation",
        part=part,
        condition=at_phases_of_nearest_limit(
            governing.condition_at(speed), governing.assessment, part
        ),
        value=share,
        limit=1.0,
    )
