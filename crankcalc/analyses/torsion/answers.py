"""This module gives each part's own outcome in each kind of load case, for the coverage.

The verdict's rows show only the part and the load case that govern.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from crankcalc.analyses.torsion.peak_torques import peak_torques_in
from crankcalc.driveline.steady.verdict import judge_barred_range, judge_gear_hammer
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.operation.line.answers import responses_by_kind
from crankcalc.operation.line.coverage import propulsion_shafts
from crankcalc.operation.line.response import LoadCaseResponse
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import answers_from, answers_from_shares, not_applicable
from crankcalc.verdicts.judgement import Answer, Judgement, Outcome

if TYPE_CHECKING:
    from crankcalc.analyses.torsion.hammer import JudgedHammer

_WITHIN_ITS_LIMIT = Judgement(Outcome.PASS, criterion=catalogue.TORSION)


def _findings_by_part(
    response: LoadCaseResponse, hammers: "list[JudgedHammer]"
) -> Iterator[tuple[str, Judgement]]:
    """Yield the findings on vibration in one load case, each with the name of its part.

    A gear is judged by whether its teeth hammer, and so needs no limit. Any other part without a
    limit can fail, but has no other outcome.
    """
    assessment = response.assessment
    system = assessment.system
    rated = np.array(assessment.shafts, int)[np.isfinite(assessment.allowed[0, :, 0])]
    judged = system.names_of([*rated, *system.of_kind("gear")])
    yield from ((name, _WITHIN_ITS_LIMIT) for name in judged)
    findings = [
        judge_barred_range(barred).replace(part=barred.part.name) for barred in assessment.barred
    ]
    findings += judge_gear_hammer(assessment, is_loaded=response.kind.is_under_load)
    findings += [
        hammer.finding.replace(part=system.parts[hammer.load.part].name)
        for hammer in hammers
        if hammer.response is response and hammer.load
    ]
    for slot in np.flatnonzero(np.isinf(assessment.torques).any(axis=1)):
        name = system.parts[assessment.shafts[slot]].name
        findings.append(Judgement(Outcome.FAIL, "A resonance is unbounded.", part=name))
    for finding in findings:
        if finding.part in judged or not finding.outcome.passes:
            yield finding.part, finding.replace(criterion=catalogue.TORSION)


def _heat_shares(response: LoadCaseResponse) -> Iterator[tuple[str, float]]:
    assessment = response.assessment
    for index, heat in zip(assessment.lossy_parts, assessment.lasting_heat, strict=True):
        part = assessment.system.parts[index]
        yield part.name, heat.max() / part.max_heat


def _passages_not_needed(solution: TorsionSolution) -> Iterator[Answer]:
    """Yield that no passage applies, unless a range is passed through. `transient` runs those."""
    if any(barred.passable for barred in solution.barred_ranges):
        return
    for name in solution.system.names_of(solution.system.springs):
        reason = "No barred range is passed through."
        yield not_applicable(catalogue.PASSAGE, name, LoadCaseKind.PASSAGE, reason)


def vibration_answers(
    solution: TorsionSolution, hammers: "list[JudgedHammer]"
) -> tuple[Answer, ...]:
    """Return the answers on the vibratory torque and on heat, and on whether a passage applies."""
    solved = responses_by_kind(solution, catalogue.TORSION.load_cases)
    vibration = answers_from(
        (name, kind, finding)
        for kind, response in solved
        for name, finding in _findings_by_part(response, hammers)
    )
    heat = answers_from_shares(
        catalogue.HEAT,
        (
            (name, kind, share)
            for kind, response in solved
            for name, share in _heat_shares(response)
        ),
    )
    return (*vibration, *heat, *_passages_not_needed(solution))


def strength_answers(
    solution: TorsionSolution, rated_torques: list[float], diameters: list[Judgement]
) -> list[Answer]:
    """Return the answers on the nominal torque, the peak torque, yield and the rule's diameter.

    `rated_torques` has every part's mean torque, and `diameters` each classed shaft's judgement.
    """
    parts = solution.shaft_line.parts
    means = [
        (part, kind, mean)
        for kind, response in responses_by_kind(solution, catalogue.NOMINAL_TORQUE.load_cases)
        for part, mean in zip(parts, np.abs(response.means_for_strength).max(axis=1), strict=True)
    ]
    peaks = [
        (parts[index], kind, peak)
        for kind, response in responses_by_kind(solution, catalogue.PEAK_TORQUE.load_cases)
        for index, peak in zip(
            response.assessment.shafts, peak_torques_in(response).max(axis=1), strict=True
        )
    ]
    nominal = ((part.name, kind, mean / part.max_mean) for part, kind, mean in means)
    of_peak = ((part.name, kind, peak / part.max_peak) for part, kind, peak in peaks)
    of_yield = ((part.name, kind, peak / part.yield_torque) for part, kind, peak in peaks)
    idle = [
        parts[index].name
        for index in propulsion_shafts(solution.shaft_line)
        if not rated_torques[index]
    ]
    loaded, reason = LoadCaseKind.LOADED, "It carries no mean torque."
    return [
        *answers_from_shares(catalogue.NOMINAL_TORQUE, nominal),
        *answers_from_shares(catalogue.PEAK_TORQUE, of_peak),
        *answers_from_shares(catalogue.SHAFT_YIELD, of_yield),
        *answers_from((row.part, loaded, row) for row in diameters),
        *(not_applicable(catalogue.SHAFT_DIAMETER, name, loaded, reason) for name in idle),
    ]
