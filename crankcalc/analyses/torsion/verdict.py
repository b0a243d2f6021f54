"""This module gathers all that is judged on a shaft line in steady running, and what is not."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from crankcalc.analyses.torsion import COMMAND
from crankcalc.analyses.torsion.answers import vibration_answers
from crankcalc.analyses.torsion.gears import judge_gear_torques
from crankcalc.analyses.torsion.start import judge_by_steady_bound, what_steady_running_leaves_open
from crankcalc.analyses.torsion.strength import LineStrengthVerdict
from crankcalc.analyses.torsion.vibration import judge_vibration, simulate_hammer
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.operation.line.case_loading import knows_part_loads
from crankcalc.operation.line.coverage import (
    UNPLACED_CYLINDERS,
    lacks_cylinders,
    unjudged_without_every_cylinder,
    unjudged_without_limit,
)
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.line.steady_bound import SteadyBound, steady_bounds
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Answer, Judgement, Outcome, subject_to, unjudged

if TYPE_CHECKING:
    from crankcalc.analyses.torsion.hammer import JudgedHammer

# The key that gives each kind of part a limit on its vibration.
_VIBRATION_KEYS = {"shaft": "max_stress", "coupling": "max_torque"}
_IN_CONTINUOUS_RUNNING = catalogue.TORSION, catalogue.HEAT, catalogue.GEAR_TORQUE
_WITH_NO_LOAD = LoadCaseKind.NO_LOAD, LoadCaseKind.OVERRUN


@dataclass(frozen=True)
class TorsionVerdict:
    """A torsion verdict joins the judgements of a line's vibration, strength, start and stop."""

    solution: TorsionSolution

    @cached_property
    def strength(self) -> LineStrengthVerdict:
        """Return the part of the verdict that rests on the mean torque."""
        return LineStrengthVerdict(self.solution)

    @cached_property
    def _reservations(self) -> list[Judgement]:
        """Return the findings on implausible inputs, which withhold every pass."""
        return self.solution.run.reservations(COMMAND)

    @cached_property
    def hammers(self) -> "list[JudgedHammer]":
        """Return the findings on the impacts of teeth that hammer in continuous running."""
        return simulate_hammer(self.solution)

    @cached_property
    def _vibration(self) -> Judgement:
        return judge_vibration(self.solution, self.hammers, self._reservations)

    @cached_property
    def _gears(self) -> list[Judgement]:
        return judge_gear_torques(self.solution)

    @cached_property
    def _answers(self) -> tuple[Answer, ...]:
        return vibration_answers(self.solution, self.hammers)

    def _with_missing_load(self, overall: Judgement) -> Judgement:
        """Return a pass with a sentence that says so, if it leaves out the gas of any cylinder."""
        in_check = unjudged_without_every_cylinder(overall, self.solution.run.machine)
        if in_check.outcome is overall.outcome:
            return overall
        words = f"But {in_check.reason}, so `check --design` does not count this pass"
        return overall.replace(reason=f"{overall.reason} {words}; give {in_check.keys}.")

    @cached_property
    def _bounds(self) -> list[SteadyBound]:
        return steady_bounds(self.solution)

    @cached_property
    def overall(self) -> Judgement:
        """Return vibration and strength as one judgement, as the `verdict` table gives it.

        Where the strength fails, its reasons come first. A pass says so if it does not cover the
        start or the stop.
        """
        failures = [
            row for row in (*self.strength.judgements, *self._gears) if not row.outcome.passes
        ]
        if not failures:
            overall = self._with_missing_load(
                subject_to(self._vibration, self.strength.reservations)
            )
            if not overall.outcome.passes:
                return overall
            return subject_to(overall, what_steady_running_leaves_open(self._bounds))
        reasons = [failure.reason for failure in failures]
        if self._vibration.outcome is not Outcome.PASS:
            reasons.append(self._vibration.reason)
        return Judgement(Outcome.FAIL, " ".join(reasons))

    def _not_judged(self) -> Iterator[Judgement]:
        """Yield a row for each limit or excitation that the file would have to add."""
        solution = self.solution
        line = solution.shaft_line
        # A gear needs no limit on vibration, since it is judged by whether its teeth hammer.
        unrated = [
            index
            for index, shares in zip(
                solution.judged_assessment.shafts,
                solution.judged_assessment.utilisation,
                strict=True,
            )
            if np.isnan(shares).all() and line.parts[index].kind != "gear"
        ]
        row = unjudged(catalogue.TORSION, "shaft_line.gears: max_vibratory_torque", "no limit")
        if unrated:
            row = unjudged_without_limit(line, catalogue.TORSION, unrated, _VIBRATION_KEYS)
        if self._vibration.outcome is Outcome.UNJUDGED:  # heat and hammer are judged all the same
            yield unjudged_without_every_cylinder(
                row.replace(answers=self._answers), solution.run.machine
            )
        elif unrated:
            yield row
        if lacks_cylinders(solution.run.machine):
            row = unjudged(catalogue.TORSION, *UNPLACED_CYLINDERS, "torsion from the engine")
            yield row.about(is_partial=True)
        if not knows_part_loads(solution.loading) and not solution.run.machine.duty.propeller_law:
            keys = "shaft_line.tangential_pressure.compression_only"
            yield unjudged(
                catalogue.TORSION,
                keys,
                "the table is for full load",
                "torsion with no load",
                "no load",
            ).about(*_IN_CONTINUOUS_RUNNING, load_cases=_WITH_NO_LOAD, is_partial=True)
        yield from self.strength.not_judged()

    @cached_property
    def judgements(self) -> list[Judgement]:
        """Return the rows for `check`: vibration, strength, start, stop and what is not judged.

        A pass of strength counts only if a mean torque is known, and any pass only if the line gets
        the gas torque of every cylinder.
        """
        return self._rows(self._bounds)

    @property
    def rows_that_may_warn(self) -> list[Judgement]:
        """Return the rows without those of a start or a stop that lacks no key, as none warns."""
        return self._rows([bound for bound in self._bounds if bound.lacking_key])

    def _rows(self, bounds: list[SteadyBound]) -> list[Judgement]:
        machine = self.solution.run.machine
        judgements = [
            subject_to(judgement, self.strength.reservations)
            for judgement in self.strength.judgements
            if self.strength.knows_mean_torque or not judgement.outcome.passes
        ]
        judgements += self._gears
        judgements += [row for bound in bounds for row in judge_by_steady_bound(bound)]
        judgements = [subject_to(judgement, self._reservations) for judgement in judgements]
        if self._vibration.outcome is not Outcome.UNJUDGED:
            judgements.insert(0, self._vibration.replace(answers=self._answers))
        return [
            *(unjudged_without_every_cylinder(judgement, machine) for judgement in judgements),
            *self._not_judged(),
        ]

    def raise_warnings(self) -> None:
        """Add the warnings on the line to the run, even where no shaft has a limit."""
        if mismatch := self.solution.loading.powers.propeller_mismatch():
            self.solution.run.warn(*mismatch)
        for caution in (*self._vibration.cautions, *self.strength.cautions()):
            self.solution.run.warn(*caution)
