"""The verdict on a shaft line's vibration, over every way in which it may stay running."""

from collections.abc import Iterator

from crankcalc.driveline.permissible import LEAST_STRENGTH_IF_BARRED
from crankcalc.driveline.steady import verdict as findings
from crankcalc.operation.line import model_limits
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.line.worst import to_post
from crankcalc.spec.building.line.shaft_line import LINE
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome, cautioned, merge_findings


def _with_no_load(solution: TorsionSolution) -> Iterator[Judgement]:
    if solution.unloaded is None:
        return
    line = solution.unloaded.assessment
    found = [
        *findings.judge_unbounded(line),
        *map(findings.judge_barred_range, solution.barred_when_unloaded),
        *findings.judge_heat(line),
        *findings.judge_gear_hammer(line, is_loaded=False),
        *model_limits.beyond_the_model(solution.spec, line),
    ]
    if found:
        worst = merge_findings(found)
        yield worst.replace(reason=f"With no load: {worst.reason}")


def _advice_on_barred_ranges(solution: TorsionSolution) -> Iterator[Judgement]:
    for barred in solution.judged.barred:
        steel = barred.part.steel
        if steel and steel.tensile_strength < LEAST_STRENGTH_IF_BARRED:
            message = "a shaft with a barred range should be of at least 500 MPa"
            yield cautioned(Outcome.PASS, "", (*barred.part.path, "tensile_strength"), message)
        is_posted = (
            barred.passable and not solution.misfire_candidates and solution.given_speeds is None
        )
        if is_posted and to_post(barred, solution.resonances)[1] >= solution.judged.service_speed:
            message = "with the class's margin, a barred range reaches 80 % of rated speed"
            yield cautioned(Outcome.PASS, "", LINE, message)


def _under_load(solution: TorsionSolution, others: list[Judgement]) -> Judgement:
    others = [*model_limits.left_out(solution), *_advice_on_barred_ranges(solution), *others]
    return findings.judge(solution.judged, others)


def vibration(solution: TorsionSolution, doubts: list[Judgement]) -> Judgement:
    others = [*model_limits.below_the_range(solution), *_with_no_load(solution), *doubts]
    found = _under_load(solution, others)
    if solution.misfire_candidates:
        # A misfire excuses a range near the rated speed, but not one that is there without it.
        sound = _under_load(solution.normal_firing, [])
        if sound.outcome > found.outcome:
            found = sound.replace(
                reason=f"With every cylinder firing: {sound.reason}",
                cautions=found.cautions + sound.cautions,
            )
    responses = solution.responses(catalogue.TORSION.load_cases)
    nearest = [(*way.assessment.nearest_limit(), way) for way in responses]
    share, part, speed, way = max(nearest, key=lambda entry: round(entry[0], 9))
    return found.replace(
        criterion=catalogue.TORSION,
        result="torsion.verdict.utilisation",
        part=part,
        condition=way.condition_at(speed),
        value=share,
        limit=1.0,
    )
