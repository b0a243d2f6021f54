"""`crankshaft`: each throw's fatigue safety, and its stiffness and inertia."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.crankshaft import COMMAND, torques
from crankcalc.analyses.crankshaft.rule import Rule
from crankcalc.analyses.crankshaft.torques import Governing
from crankcalc.commands.implausible import implausible_inputs_of
from crankcalc.commands.options import OptionValue
from crankcalc.duty.condition import OperatingCondition
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.errors import MissingDataError, NotApplicableError
from crankcalc.mechanics.crankshaft import fatigue
from crankcalc.numerics.arrays import REVOLUTION, RPM
from crankcalc.operation.duty_run import DutyRun, conditions_affecting
from crankcalc.operation.line import model_limits
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.readers.document import key_name
from crankcalc.results.tables import (
    Columns,
    Result,
    from_named_tuples,
    from_records,
    table,
    with_heading,
)
from crankcalc.spec.building.engine.crankshaft import CRANKSHAFT, BuiltThrow
from crankcalc.spec.building.engine.engine import MASSES
from crankcalc.spec.building.engine.needs import MissingKey
from crankcalc.spec.machine import MachineSource
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import (
    Judgement,
    Outcome,
    compared,
    subject_to,
    unjudged,
    unjudged_unless_it_fails,
)


class Spot(NamedTuple):
    """One place on one throw, in the condition that bends it most."""

    throw: int
    place: str
    stress: fatigue.AlternatingStress
    strength: float
    condition: OperatingCondition

    @property
    def safety(self) -> float:
        return self.strength / max(self.stress.equivalent, 1e-30)


@dataclass(frozen=True)
class Crankshaft:
    run: DutyRun
    rule: Rule
    built: list[BuiltThrow]

    @cached_property
    def _line(self) -> TorsionSolution | None:
        line = self.run.machine.shaft_line
        if line is None or not any(mass.cylinders for mass in line.section.masses):
            return None
        self.run.note(*self.run.machine.notes_on("line"))
        return TorsionSolution(LineLoading(self.run, load=self.run.given_load))

    @cached_property
    def _vibrating(self) -> list[Governing]:
        return torques.vibrating(self._line) if self._line else []

    @property
    def _is_rigid(self) -> bool:
        """Unless the torque is given, or each throw has a mass of its own on the line."""
        if self.rule.keys.alternating_torque is not None:
            return False
        if not (self._line and self._vibrating):
            return True
        masses = [set(mass.cylinders) for mass in self._line.spec.section.masses]
        throws = [{c.number for c in throw.cylinders} for throw in self.run.train.throws]
        return not all(any(mass and mass <= throw for mass in masses) for throw in throws)

    @cached_property
    def _torques(self) -> list[Governing]:
        """The greatest first. They are over the whole range, whatever speed is asked for."""
        if (given := self.rule.keys.alternating_torque) is not None:
            return [Governing("as given", math.nan, "", given)]
        rows = list(self._vibrating)
        if self._is_rigid:
            run = self.run
            whole = DutyRun(run.machine, None, load=run.given_load) if run.machine.speed else run
            # The rule takes each cylinder to misfire, whatever the duty says; `rigid` adds those.
            kinds = set(catalogue.CRANKSHAFT.load_cases) - {LoadCaseKind.MISFIRE}
            conditions = [
                *whole.conditions(kinds, run.stress_speeds),
                OperatingCondition(run.speed, run.load),
            ]
            rows += torques.rigid(run, list(dict.fromkeys(conditions)))
        return sorted(rows, key=lambda row: -row.torque_Nm)

    @cached_property
    def _left_out(self) -> list[Judgement]:
        if self._line is None or self.rule.keys.alternating_torque is not None:
            return []
        return model_limits.left_out(self._line)

    @cached_property
    def _doubt(self) -> str:
        """Why no pass can be given, whatever the safety."""
        if outside := self.rule.out_of_range:
            verb = "lies" if len(outside) == 1 else "lie"
            return f"the {' and the '.join(outside)} {verb} outside the rule's range"
        if any(finding.outcome is Outcome.UNPROVEN for finding in self._left_out):
            return "the torsional calculation is incomplete"
        if keys := implausible_inputs_of(self.run.machine, COMMAND):
            return f"{key_name(keys[0].path)} is in doubt"
        return ""

    def _bending(
        self, conditions: list[OperatingCondition]
    ) -> list[dict[OperatingCondition, fatigue.NominalBending]]:
        """By throw. Variants of a machine that keep its engine and its duty share this."""
        run = self.run
        hole = self.rule.keys.oil_hole
        angles = np.radians(np.arange(0, 180, 5))
        if hole and hole.angle is not None:
            angles = np.array([hole.angle])

        def solved() -> list[dict[OperatingCondition, fatigue.NominalBending]]:
            runnings = {condition: run.running_in(condition) for condition in conditions}
            return [
                {
                    condition: fatigue.nominal_bending(
                        runnings[condition], throw, built.bearings, self.rule.web, angles
                    )
                    for condition in conditions_affecting([throw], conditions)
                }
                for throw, built in zip(run.train.throws, self.built, strict=True)
            ]

        run.need(*MASSES)
        return run.machine.cache.of_engine(
            (fatigue.NominalBending, run.machine.duty, *conditions), solved
        )

    def _stresses(self, nominal: fatigue.NominalBending) -> dict[str, fatigue.AlternatingStress]:
        rule = self.rule
        is_two_stroke = self.run.train.cycle == REVOLUTION and self.run.engine.is_combustion_engine
        torque = self._torques[0].torque_Nm
        return fatigue.alternating_stresses(
            rule.web, rule.factors, nominal, torque, is_two_stroke, rule.has_crosshead
        )

    @cached_property
    def _spots(self) -> list[Spot]:
        run = self.run
        if run.engine.lacks_pressure:
            reason = "the crankshaft's bending is mostly the gas's"
            raise run.machine.document.missing_key_error(("engine", "pressure"), reason)
        run.note(*run.machine.notes_on("pressure"))
        conditions = run.conditions(catalogue.CRANKSHAFT.load_cases, run.stress_speeds)
        spots = []
        for number, bending in enumerate(self._bending(conditions), 1):
            by_condition = {
                condition: self._stresses(nominal) for condition, nominal in bending.items()
            }
            for place in self.rule.places:
                strength = self.rule.strength(place)
                candidates = [
                    Spot(number, place, stresses[place], strength, condition)
                    for condition, stresses in by_condition.items()
                ]
                spots.append(min(candidates, key=lambda spot: spot.safety))
        return spots

    def _judged(self, spot: Spot) -> Judgement:
        found = compared(
            "min",
            spot.safety,
            self.rule.required_safety,
            criterion=catalogue.CRANKSHAFT,
            result="crankshaft.safety.safety",
            part=f"throw {spot.throw}, {spot.place.replace('_', ' ')}",
            condition=spot.condition,
        )
        if not self._doubt:
            return found
        return subject_to(found, [Judgement(Outcome.UNPROVEN, f"No pass, since {self._doubt}.")])

    def review(self) -> None:
        for caution in self.rule.cautions():
            self.run.warn(*caution)
        if self._is_rigid:
            advice = "flywheel.inertia or a shaft_line"
            if self._vibrating:
                advice = "each throw its own mass"
            message = "the torque is that of a rigid crank, and leaves out its vibration"
            self.run.warn(CRANKSHAFT, f"{message}; give {advice}")
        for finding in self._left_out:
            for caution in finding.cautions:
                self.run.warn(*caution)

    def judgements(self) -> list[Judgement]:
        found = self._judged(min(self._spots, key=lambda spot: round(spot.safety, 9)))
        if (torque := self._torques[0]).shaft:
            found = found.replace(also=f"torque at {torque.speed_rpm:.4g} rpm, {torque.case}")
        if self._is_rigid:
            keys = "engine.flywheel.inertia, or a mass for each throw"
            found = unjudged_unless_it_fails(found, keys, "its torsional vibration is left out")
        if self.rule.keys.oil_hole is not None:
            return [found]
        keys = "engine.crankshaft.oil_hole"
        return [
            found,
            unjudged(catalogue.CRANKSHAFT, keys, "missing", "crankshaft's oil hole", "oil hole"),
        ]

    @table("Fatigue safety", "throw place")
    def safety(self) -> Columns:
        return from_records(
            {
                "throw": spot.throw,
                "place": spot.place,
                "bending_Pa": spot.stress.bending,
                "torsion_Pa": spot.stress.torsion,
                "equivalent_Pa": spot.stress.equivalent,
                with_heading("strength_Pa", "fatigue strength"): spot.strength,
                "safety": spot.safety,
                "passed": self._judged(spot).outcome.passes,
                "doubt": self._doubt,
                "speed_rpm": round(spot.condition.speed / RPM, 9),
                "condition": spot.condition.load_in_words,
                with_heading("min_safety", "required"): self.rule.required_safety,
            }
            for spot in self._spots
        )

    @table("Stress concentration", "factor")
    def factors(self) -> Columns:
        rule = self.rule
        return from_records(
            {
                "factor": name,
                "value": rule.factors[name],
                "in_range": name in rule.makers_factors
                or all(rule.ratios[ratio][1] for ratio in fatigue.DEPENDS_ON[name]),
            }
            for name in rule.used
        )

    @table("Each throw as a part of the shaft line", "throw")
    def throws(self) -> Columns:
        return {
            "throw": np.arange(len(self.built)) + 1,
            with_heading("carter_Nm_rad", "after Carter"): [throw.carter for throw in self.built],
            with_heading("ker_wilson_Nm_rad", "after Ker Wilson"): [
                throw.ker_wilson for throw in self.built
            ],
            "stiffness_Nm_rad": [throw.stiffness for throw in self.built],
            "inertia_kg_m2": [throw.inertia for throw in self.built],
            "alternating_torque_Nm": np.full(len(self.built), self._torques[0].torque_Nm),
        }

    @table("The alternating torque in each case, greatest first", "case")
    def torques(self) -> Columns:
        return from_named_tuples(Governing, self._torques)

    @table("The sizes over the pin's diameter", "ratio")
    def ratios(self) -> Columns:
        return from_records(
            {"ratio": n, "value": v, "in_range": inside}
            for n, (v, inside) in self.rule.ratios.items()
        )

    @table("The drawing as understood", "throw")
    def sizes(self) -> Columns:
        drawing = self.rule.drawing
        shared = {"crank_radius_m": drawing.radius, "pin_length_m": drawing.pin_length}
        for name, part in (("pin", drawing.pin), ("journal", drawing.journal)):
            shared |= {
                f"{name}_diameter_m": part.diameter,
                f"{name}_bore_m": part.bore,
                f"{name}_fillet_m": part.fillet,
            }
        shared |= {
            "web_thickness_m": drawing.web_thickness,
            "web_width_m": drawing.web_width,
            "oil_hole_m": drawing.oil_hole,
        }
        return from_records(
            {
                "throw": number,
                "to_front_bearing_m": throw.position - part.bearings[0],
                "to_rear_bearing_m": part.bearings[1] - throw.position,
                **shared,
            }
            for number, (throw, part) in enumerate(
                zip(self.run.train.throws, self.built, strict=True), 1
            )
        )


def crankshaft(
    machine: MachineSource, *, speed: OptionValue | None = None, load: OptionValue | None = None
) -> Result:
    """The safety against fatigue at both fillets and the oil hole of each throw, after IACS UR M53.
    The bending is the greatest over the duty, or that at `speed`. The torque is the greatest
    over the speed range.
    """
    run = DutyRun(machine, speed, load=load)
    if (built := run.engine.crankshaft) is None:
        reason = "give its drawing: pin, journal, web, oil_hole and material"
        raise run.machine.document.missing_key_error(CRANKSHAFT, reason, NotApplicableError)
    if isinstance(built.throws, MissingKey):
        raise MissingDataError(run.machine.document.problem(*built.throws))
    return run.result(
        COMMAND, Crankshaft(run, Rule(run, built.section, built.drawing), built.throws)
    )
