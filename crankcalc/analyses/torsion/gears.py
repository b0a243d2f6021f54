"""A gear's vibratory torque is held against its maker's limit, whether its mesh is rigid or not."""

from typing import NamedTuple

import numpy as np

from crankcalc.duty.condition import OperatingCondition
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.line.answers import responses_by_kind
from crankcalc.operation.line.response import LoadCaseResponse
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.output.cells import format_torque
from crankcalc.results.tables import Columns, text_column
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import worst_with_answers
from crankcalc.verdicts.judgement import Judgement, compared


class GearTorque(NamedTuple):
    """A gear torque is the greatest vibratory one in a load case, on the `from` side in N·m."""

    gear: str
    kind: LoadCaseKind
    condition: OperatingCondition
    torque: float
    limit: float  # NaN if the file gives none


def _greatest(index: int, kind: LoadCaseKind, response: LoadCaseResponse) -> GearTorque:
    """Return a gear's greatest torque in one response.

    An elastic mesh is held to its peak limit inside a posted range, so those speeds are left out.
    A rigid one can have no peak limit, and keeps this one at every speed.
    """
    assessment = response.assessment
    part = assessment.system.parts[index]
    if index in assessment.shafts:
        by_speed = assessment.torques[assessment.shafts.index(index)]
        by_speed = np.where(assessment.is_posted, 0.0, by_speed)
    else:
        (by_speed,) = assessment.vibratory(assessment.speeds, [index])
    limit = response.loading.line.gear_section(index).max_vibratory_torque or np.nan
    condition = response.condition_at(assessment.speeds[by_speed.argmax()])
    return GearTorque(part.name, kind, condition, float(by_speed.max()), limit)


def _gear_torques(solution: TorsionSolution, gears: list[int]) -> list[GearTorque]:
    solved = responses_by_kind(solution, catalogue.GEAR_TORQUE.load_cases)
    return [_greatest(index, kind, response) for index in gears for kind, response in solved]


def _judge(found: GearTorque) -> Judgement:
    judgement = compared(
        "max",
        found.torque,
        found.limit,
        criterion=catalogue.GEAR_TORQUE,
        result="torsion.gears.vibratory_Nm",
        part=found.gear,
        condition=found.condition,
    )
    if judgement.outcome.passes:
        return judgement
    size = format_torque(found.torque)
    reason = f"{found.gear} carries ±{size} at {found.condition}, over its max_vibratory_torque."
    return judgement.replace(reason=reason)


def judge_gear_torques(solution: TorsionSolution) -> list[Judgement]:
    """Return the judgement of the gear that is nearest its limit, or none if no gear has one."""
    line = solution.shaft_line
    gears = solution.system.of_kind("gear")
    if not (rated := [index for index in gears if line.gear_section(index).max_vibratory_torque]):
        return []
    torques = _gear_torques(solution, rated)
    return [worst_with_answers([(found.gear, found.kind, _judge(found)) for found in torques])]


def gear_columns(solution: TorsionSolution) -> Columns:
    """Return each gear's greatest vibratory torque in continuous running, beside its limit."""
    worst: dict[str, GearTorque] = {}
    for found in _gear_torques(solution, solution.system.of_kind("gear")):
        if found.torque > worst.setdefault(found.gear, found).torque:
            worst[found.gear] = found
    rows = list(worst.values())
    return {
        "gear": text_column([row.gear for row in rows]),
        "speed_rpm": np.array([row.condition.speed / RPM for row in rows], float),
        "condition": text_column([row.condition.load_in_words for row in rows]),
        "vibratory_Nm": np.array([row.torque for row in rows], float),
        "utilisation": np.array([row.torque / row.limit for row in rows], float),
    }
