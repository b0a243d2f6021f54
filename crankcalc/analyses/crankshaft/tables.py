"""The tables of `crankshaft` show each throw's fatigue safety factors, stiffness and inertia."""

from dataclasses import dataclass

import numpy as np

from crankcalc.analyses.crankshaft import COMMAND
from crankcalc.analyses.crankshaft.rule import CrankshaftRule
from crankcalc.analyses.crankshaft.torques import AlternatingTorque, CrankshaftTorques
from crankcalc.analyses.crankshaft.verdict import CrankshaftVerdict
from crankcalc.commands.options import OptionValue
from crankcalc.errors import MissingDataError, NotApplicableError
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.duty_run import DutyRun
from crankcalc.results.tables import (
    Columns,
    Result,
    from_named_tuples,
    from_records,
    table,
    with_heading,
)
from crankcalc.spec.building.engine.crankshaft import CRANKSHAFT
from crankcalc.spec.building.engine.needs import MissingKey
from crankcalc.spec.machine import MachineSource
from crankcalc.verdicts.judgement import Judgement


@dataclass(frozen=True)
class CrankshaftTables:
    """This class arranges the tables of `crankshaft`, with one method for each."""

    run: DutyRun
    verdict: CrankshaftVerdict

    def review(self) -> None:
        """Warn of what the rule or the torsional calculation does not cover."""
        for caution in self.verdict.cautions():
            self.run.warn(*caution)

    def judgements(self) -> list[Judgement]:
        """Return the judgement of the weakest place, and any row for what is not judged."""
        return self.verdict.judgements()

    @table("Fatigue safety factors", "throw place")
    def safety(self) -> Columns:
        """Return the stresses and the safety factor at each place of each throw."""
        verdict = self.verdict
        return from_records(
            {
                "throw": notch.throw,
                "place": notch.place,
                "bending_Pa": notch.stress.bending,
                "torsion_Pa": notch.stress.torsion,
                "equivalent_Pa": notch.stress.equivalent,
                with_heading("strength_Pa", "fatigue strength"): notch.fatigue_strength,
                "safety": notch.safety_factor,
                "passed": verdict.judge(notch).outcome.passes,
                "doubt": verdict.reservation,
                "speed_rpm": round(notch.condition.speed / RPM, 9),
                "condition": notch.condition.load_in_words,
                with_heading("min_safety", "required"): verdict.rule.required_safety_factor,
            }
            for notch in verdict.notches
        )

    @table("Stress concentration", "factor")
    def factors(self) -> Columns:
        """Return each stress concentration factor in use, and whether its formula holds."""
        rule = self.verdict.rule
        return from_records(
            {"factor": name, "value": rule.factors[name], "in_range": rule.is_factor_valid(name)}
            for name in rule.used_factors
        )

    @table("Each throw as a part of the shaft line", "throw")
    def throws(self) -> Columns:
        """Return each throw's torsional stiffness and inertia, and the alternating torque."""
        throws = self.verdict.built_throws
        return {
            "throw": np.arange(len(throws)) + 1,
            with_heading("carter_Nm_rad", "after Carter"): [throw.carter for throw in throws],
            with_heading("ker_wilson_Nm_rad", "after Ker Wilson"): [
                throw.ker_wilson for throw in throws
            ],
            "stiffness_Nm_rad": [throw.stiffness for throw in throws],
            "inertia_kg_m2": [throw.inertia for throw in throws],
            "alternating_torque_Nm": np.full(len(throws), self.verdict.torques.greatest.torque_Nm),
        }

    @table("The alternating torque in each case, greatest first", "case")
    def torques(self) -> Columns:
        """Return each load case's greatest alternating torque, with its speed and its shaft."""
        return from_named_tuples(AlternatingTorque, self.verdict.torques.by_case)

    @table("The sizes over the pin's diameter", "ratio")
    def ratios(self) -> Columns:
        """Return each dimension ratio, and whether it lies within the rule's range."""
        return from_records(
            {"ratio": name, "value": ratio.value, "in_range": ratio.in_range}
            for name, ratio in self.verdict.rule.ratios.items()
        )

    @table("The drawing as understood", "throw")
    def sizes(self) -> Columns:
        """Return the drawing's sizes, with each throw's distances to its two main bearings."""
        drawing = self.verdict.rule.drawing
        shared = {"crank_radius_m": drawing.radius, "pin_length_m": drawing.pin_length}
        for name, shaft in (("pin", drawing.pin), ("journal", drawing.journal)):
            shared |= {
                f"{name}_diameter_m": shaft.diameter,
                f"{name}_bore_m": shaft.bore,
                f"{name}_fillet_m": shaft.fillet,
            }
        shared |= {
            "web_thickness_m": drawing.web_thickness,
            "web_width_m": drawing.web_width,
            "oil_hole_m": drawing.oil_hole,
        }
        throws = zip(self.run.train.throws, self.verdict.built_throws, strict=True)
        return from_records(
            {
                "throw": number,
                "to_front_bearing_m": throw.position - built.bearings[0],
                "to_rear_bearing_m": built.bearings[1] - throw.position,
                **shared,
            }
            for number, (throw, built) in enumerate(throws, 1)
        )


def crankshaft(
    machine: MachineSource, *, speed: OptionValue | None = None, load: OptionValue | None = None
) -> Result:
    """Return the fatigue safety factor at both fillets and the oil hole of each throw.

    The method follows IACS UR M53, as a design check and not a class approval. It joins each
    throw's worst bending over the duty with the greatest alternating torque of the speed range.

    Each quantity is a number in the unit named here, or text with a unit of its own.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        speed: The only speed at which the bending is taken, in rpm. None takes the whole duty. The
            torque is over the whole speed range in either case.
        load: The only load to solve, as a share of the full torque at that speed, such as 0.5 or
            "50 %". 0 is no load, and None takes the duty's loads.

    Returns:
        A `Result` with these tables, whose columns docs/crankshaft.md lists:
        - safety: the stresses and the safety factor at each place of each throw.
        - factors: the stress concentration factors.
        - throws: each throw's torsional stiffness and inertia.
        - torques: the greatest alternating torque in each load case.
        - ratios: the sizes over the pin's diameter, and whether the rule holds for them.
        - sizes: the drawing as it was understood.

    Raises:
        InputError: The file or an argument is wrong, or lacks what is needed. A table is computed
            when it is first read, and may raise this then.
    """
    run = DutyRun(machine, speed, load=load)
    if (built := run.engine.crankshaft) is None:
        reason = "give its drawing: pin, journal, web, oil_hole and material"
        raise run.machine.document.missing_key_error(CRANKSHAFT, reason, NotApplicableError)
    if isinstance(built.throws, MissingKey):
        raise MissingDataError(run.machine.document.problem(*built.throws))
    rule = CrankshaftRule(run, built.section, built.drawing)
    torques = CrankshaftTorques(run, built.section.alternating_torque)
    verdict = CrankshaftVerdict(run, rule, built.throws, torques)
    return run.result(COMMAND, CrankshaftTables(run, verdict))
