"""This module finds the alternating stress at each throw's fillets and oil hole over the duty.

The bending is that of the worst operating condition. It is joined with the greatest alternating
torque, even though that may occur at another speed and in another throw.
"""

from typing import NamedTuple

import numpy as np

from crankcalc.analyses.crankshaft.rule import CrankshaftRule
from crankcalc.analyses.crankshaft.torques import CrankshaftTorques
from crankcalc.duty.condition import OperatingCondition
from crankcalc.mechanics.crankshaft import fatigue
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.operation.duty_run import DutyRun, conditions_affecting
from crankcalc.spec.building.engine.crankshaft import BuiltThrow
from crankcalc.spec.building.engine.engine import MASSES
from crankcalc.verdicts import catalogue

# These are tried for an oil hole whose angle is not given. The opposite side has the same range.
_HOLE_ANGLES = np.radians(np.arange(0, 180, 5))

_BendingByCondition = dict[OperatingCondition, fatigue.NominalBending]


class NotchStress(NamedTuple):
    """A notch stress is the alternating stress at a fillet or the oil hole of one throw."""

    throw: int  # counted from 1
    place: str  # "pin_fillet", "journal_fillet" or "oil_hole"
    stress: fatigue.AlternatingStress
    fatigue_strength: float  # Pa
    condition: OperatingCondition  # of the bending

    @property
    def safety_factor(self) -> float:
        """Return the fatigue strength over the equivalent alternating stress."""
        return self.fatigue_strength / max(self.stress.equivalent, 1e-30)


def _nominal_bending(
    run: DutyRun, rule: CrankshaftRule, built_throws: list[BuiltThrow]
) -> list[_BendingByCondition]:
    """Return each throw's nominal bending in each condition of the duty.

    Misfires on other throws are left out. That is exact, and no screening shortcut, since each
    throw is a beam on its own two bearings. Variants of a machine with the same engine and duty
    share the result.
    """
    conditions = run.conditions(catalogue.CRANKSHAFT.load_cases, run.stress_speed_count)
    hole = rule.section.oil_hole
    hole_angles = np.array([hole.angle]) if hole and hole.angle is not None else _HOLE_ANGLES

    def solve() -> list[_BendingByCondition]:
        runnings = {condition: run.running_in(condition) for condition in conditions}
        return [
            {
                condition: fatigue.nominal_bending(
                    runnings[condition], throw, built.bearings, rule.effective_drawing, hole_angles
                )
                for condition in conditions_affecting([throw], conditions)
            }
            for throw, built in zip(run.train.throws, built_throws, strict=True)
        ]

    run.need(*MASSES)  # here, since its note would be lost when the cache has the answer
    key = fatigue.NominalBending, run.machine.duty, *conditions
    return run.machine.cache.of_engine(key, solve)


def notch_stresses(
    run: DutyRun, rule: CrankshaftRule, built_throws: list[BuiltThrow], torques: CrankshaftTorques
) -> list[list[NotchStress]]:
    """Return a list for each place of each throw, with its stress in each condition of the duty.

    Raises MissingDataError if a cylinder lacks its pressure.
    """
    if run.engine.lacks_pressure:
        reason = "the crankshaft's bending is mostly the gas's"
        raise run.machine.document.missing_key_error(("engine", "pressure"), reason)
    run.note(*run.machine.notes_on("pressure"))
    is_two_stroke = run.train.cycle == REVOLUTION and run.engine.is_combustion_engine

    def stresses_by_place(nominal: fatigue.NominalBending) -> dict[str, fatigue.AlternatingStress]:
        torque = torques.greatest.torque_Nm
        return fatigue.alternating_stresses(
            rule.effective_drawing, rule.factors, nominal, torque, is_two_stroke, rule.has_crosshead
        )

    by_place = []
    for number, bending in enumerate(_nominal_bending(run, rule, built_throws), 1):
        by_condition = {
            condition: stresses_by_place(nominal) for condition, nominal in bending.items()
        }
        for place in rule.places:
            strength = rule.fatigue_strength(place)
            candidates = [
                NotchStress(number, place, stresses[place], strength, condition)
                for condition, stresses in by_condition.items()
            ]
            by_place.append(candidates)
    return by_place
