"""Every part of every rod is judged over the whole duty, and the worst of each criterion counts."""

import math
from dataclasses import dataclass
from functools import cached_property

from crankcalc.analyses.rod import COMMAND
from crankcalc.analyses.rod.assembly import REVERSAL_CRITERIA, RodAssembly, utilisation
from crankcalc.analyses.rod.cycles import alike_rods, cylinders_loading, is_master
from crankcalc.analyses.rod.described_parts import described_parts, undescribed_parts
from crankcalc.analyses.rod.highest_speed import RodSpeedLimit, find_speed_limit
from crankcalc.analyses.rod.load_steps import judgements_over_the_duty
from crankcalc.analyses.rod.part import RodPart
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.operation.answers import CrankTrainCases
from crankcalc.operation.coverage import unjudged_without_gas
from crankcalc.operation.duty_run import DutyRun
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import answers_from, with_answers
from crankcalc.verdicts.judgement import Answer, Judgement, Outcome, subject_to


@dataclass(frozen=True)
class RodVerdict:
    """A rod verdict judges the rods of some cylinders. It solves nothing until it is asked."""

    run: DutyRun
    numbers: list[int]  # of the cylinders

    @cached_property
    def parts(self) -> dict[int, list[RodPart]]:
        """Return the parts that the file describes, by cylinder number."""
        return {number: described_parts(self.run, number) for number in self.numbers}

    @cached_property
    def assemblies(self) -> list[RodAssembly]:
        """Return one assembly for each group of rods that are alike and have a part to judge."""
        described = [number for number, parts in self.parts.items() if parts]
        if not described:
            return []
        return [
            RodAssembly(numbers, self.parts[numbers[0]], cycles)
            for numbers, cycles in alike_rods(self.run, described)
        ]

    def _lacks_needed_gas(self, judgement: Judgement, assembly: RodAssembly) -> bool:
        """Return whether the file lacks a cylinder pressure that this judgement needs.

        Gas only relieves the bolts of a four-stroke's plain rod with a trunk piston, so those can
        pass without it. Master and link rods need the pressure of every cylinder.
        """
        built = self.run.engine.cylinders[assembly.numbers[0]]
        cycle = assembly.cycles[0]
        if cycle.cylinder.is_link or is_master(cycle.throw, cycle.cylinder):
            return self.run.engine.lacks_pressure
        is_relieved_by_gas = (
            judgement.criterion in catalogue.BOLTS.members
            and self.run.train.cycle > REVOLUTION
            and not self.run.engine.has_crosshead(assembly.numbers[0])
        )
        return built.pressure is None and not is_relieved_by_gas

    def _unproven_at_an_assumed_speed(self, judgement: Judgement) -> Judgement:
        """Turn a failed reversal into unproven, if it is at a low speed that the file never names.

        A compressor may never run as slowly as the default speed range begins.
        """
        if judgement.criterion not in REVERSAL_CRITERIA or judgement.outcome is not Outcome.FAIL:
            return judgement
        is_below_rated = judgement.condition and judgement.condition.speed < self.run.speed
        if self.run.machine.duty.stated_range or not is_below_rated:
            return judgement
        reason = "That speed is in the default range; give engine.speed_range."
        return judgement.replace(outcome=Outcome.UNPROVEN, reason=reason)

    @cached_property
    def _by_assembly(self) -> list[list[Judgement]]:
        """Return each assembly's judgements. None passes on an implausible or missing input."""
        reservations = self.run.reservations(COMMAND)
        return [
            [
                unjudged_without_gas(
                    subject_to(self._unproven_at_an_assumed_speed(judgement), reservations),
                    self._lacks_needed_gas(judgement, assembly),
                )
                for judgement in judgements_over_the_duty(self.run, assembly)
            ]
            for assembly in self.assemblies
        ]

    @cached_property
    def _in_each_cycle(self) -> list[Judgement]:
        return [judgement for judgements in self._by_assembly for judgement in judgements]

    def _answers(self) -> list[Answer]:
        """Return the answers on each cylinder, which are those of the first that is like it."""
        cases = CrankTrainCases(self.run)
        placed = {one.number: (throw, one) for throw, one in self.run.train.placed_cylinders()}
        answers: list[Answer] = []
        for assembly, judgements in zip(self.assemblies, self._by_assembly, strict=True):
            loaded_by = cylinders_loading(*placed[assembly.numbers[0]])
            alike = answers_from(cases.place("", judgements, loaded_by))
            for number in assembly.numbers:
                answers += [answer._replace(part=f"cylinder {number}") for answer in alike]
        return answers

    @cached_property
    def worst(self) -> list[Judgement]:
        """Return each criterion's worst judgement, on any cylinder and in any condition."""
        by_id: dict[str, list[Judgement]] = {}
        for judgement in self._in_each_cycle:
            by_id.setdefault(judgement.id, []).append(judgement)

        def severity(judgement: Judgement) -> tuple[Outcome, float]:
            return judgement.outcome, round(utilisation(judgement), 9)

        return [max(judgements, key=severity) for judgements in by_id.values()]

    @cached_property
    def weakest(self) -> Judgement:
        """Return a criterion that fails, else one that is unproven, else the nearest its limit."""
        return max(
            self.worst,
            key=lambda judgement: (
                max(judgement.outcome, Outcome.UNJUDGED),
                utilisation(judgement),
            ),
        )

    @cached_property
    def not_judged(self) -> list[Judgement]:
        """Return one row for each thing that the file does not describe well enough to judge."""
        rows: dict[tuple[str, str], Judgement] = {}
        for _, cylinder in self.run.train.placed_cylinders():
            if (number := cylinder.number) not in self.numbers:
                continue
            gaps = list(undescribed_parts(self.run.engine.cylinders[number], cylinder.is_link))
            for gap in gaps + [gap for part in self.parts[number] for gap in part.not_judged()]:
                # Of rows that repeat, the first is kept, since it names the first cylinder's keys.
                first = rows.pop((gap.id, gap.label), gap)
                scope = first.scope._replace(parts=(*first.scope.parts, f"cylinder {number}"))
                rows[gap.id, gap.label] = first.replace(scope=scope)
        return list(rows.values())

    def judgements(self) -> list[Judgement]:
        """Return each criterion's worst judgement, and then the rows of what is not judged."""
        worst = with_answers(self.worst, self._answers())
        listed = {(row.id, row.label) for row in worst if row.outcome is Outcome.UNJUDGED}
        return [*worst, *(gap for gap in self.not_judged if (gap.id, gap.label) not in listed)]

    @cached_property
    def speed_limit(self) -> RodSpeedLimit:
        """Return the highest speed at which every part is within its limits.

        The speed is NaN if a part also fails in a condition of the duty that is no faster.
        """
        if self.run.engine.has_pressure and (
            self.run.has_one_speed or self.run.given_load is not None
        ):
            self.run.note("The highest speed is for this one load. With no load it may be lower.")
        limit = find_speed_limit(self.assemblies)
        failures = [row for row in self._in_each_cycle if row.outcome is Outcome.FAIL]
        if any(row.condition and row.condition.speed <= limit.speed for row in failures):
            return RodSpeedLimit(math.nan)
        return limit
