"""All that is judged on a shaft line in steady running, and what is not."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.analyses.torsion import COMMAND
from crankcalc.analyses.torsion.start import start_bound
from crankcalc.analyses.torsion.strength import Strength
from crankcalc.analyses.torsion.vibration import vibration
from crankcalc.operation.line.coverage import (
    UNPLACED,
    lacks_cylinders,
    on_the_whole_load,
    without_a_limit,
)
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome, subject_to, unjudged

_VIBRATION_KEYS = {"shaft": "max_stress", "coupling": "max_torque"}


@dataclass(frozen=True)
class Verdict:
    solution: TorsionSolution

    @cached_property
    def strength(self) -> Strength:
        return Strength(self.solution)

    @cached_property
    def _doubts(self) -> list[Judgement]:
        return self.solution.run.reservations(COMMAND)

    @cached_property
    def _vibration(self) -> Judgement:
        return vibration(self.solution, self._doubts)

    @cached_property
    def whole(self) -> Judgement:
        """For the table. Where the strength fails, that comes first."""
        failures = [one for one in self.strength.judgements if not one.outcome.passes]
        if not failures:
            return subject_to(self._vibration, self.strength.doubts)
        reasons = [failure.reason for failure in failures]
        if self._vibration.outcome is not Outcome.PASS:
            reasons.append(self._vibration.reason)
        return Judgement(Outcome.FAIL, " ".join(reasons))

    def _not_judged(self) -> Iterator[Judgement]:
        solution = self.solution
        line = solution.spec
        # A mesh has no limit in steady running but its hammer, which the verdict holds.
        unrated = [
            index
            for index, shares in zip(
                solution.judged.shafts, solution.judged.utilisation, strict=True
            )
            if np.isnan(shares).all() and line.parts[index].kind != "gear"
        ]
        if unrated:
            yield without_a_limit(line, catalogue.TORSION, unrated, _VIBRATION_KEYS)
        if lacks_cylinders(solution.run.machine):
            yield unjudged(catalogue.TORSION, *UNPLACED, "torsion from the engine")
        if solution.no_load_sources is None and not solution.run.machine.duty.propeller_law:
            keys = "shaft_line.tangential_pressure.compression_only"
            yield unjudged(
                catalogue.TORSION,
                keys,
                "the table is for full load",
                "torsion with no load",
                "no load",
            )
        if hot := [
            part.name for part in line.parts if part.kind == "damper" and np.isnan(part.max_heat)
        ]:
            keys = "shaft_line.dampers: max_heat"
            yield unjudged(catalogue.HEAT, keys, "no limit", f"heat in {', '.join(hot)}")
        yield from self.strength.not_judged()

    @cached_property
    def criteria(self) -> list[Judgement]:
        machine = self.solution.run.machine
        found = [
            subject_to(judgement, self.strength.doubts)
            for judgement in self.strength.judgements
            if self.strength.knows_the_mean or not judgement.outcome.passes
        ]
        found += start_bound(self.solution)
        found = [subject_to(judgement, self._doubts) for judgement in found]
        if self._vibration.outcome is not Outcome.UNJUDGED:
            found.insert(0, self._vibration)
        return [*(on_the_whole_load(one, machine) for one in found), *self._not_judged()]

    def review(self) -> None:
        """Its cautions count even where no shaft has a limit."""
        self.solution.sources.check_load()
        for caution in (*self._vibration.cautions, *self.strength.cautions()):
            self.solution.run.warn(*caution)
