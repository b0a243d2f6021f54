"""The crankshaft passes if its least fatigue safety factor is enough, and the rule holds for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from crankcalc.analyses.crankshaft import COMMAND
from crankcalc.analyses.crankshaft.rule import CrankshaftRule
from crankcalc.analyses.crankshaft.stresses import NotchStress, notch_stresses
from crankcalc.analyses.crankshaft.torques import CrankshaftTorques
from crankcalc.commands.implausible import implausible_inputs_of
from crankcalc.operation.answers import CrankTrainCases
from crankcalc.operation.duty_run import DutyRun, cylinders_on
from crankcalc.readers.document import key_name
from crankcalc.spec.building.engine.crankshaft import CRANKSHAFT, BuiltThrow
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import answers_from
from crankcalc.verdicts.judgement import (
    Answer,
    Caution,
    Judgement,
    Outcome,
    compared,
    subject_to,
    unjudged,
    unjudged_unless_it_fails,
)


@dataclass(frozen=True)
class CrankshaftVerdict:
    """A crankshaft verdict judges each throw's fillets and oil hole against fatigue."""

    run: DutyRun
    rule: CrankshaftRule
    built_throws: list[BuiltThrow]
    torques: CrankshaftTorques

    @cached_property
    def _by_place(self) -> list[list[NotchStress]]:
        return notch_stresses(self.run, self.rule, self.built_throws, self.torques)

    @cached_property
    def notches(self) -> list[NotchStress]:
        """Return the worst stress over the duty at each place of each throw."""
        return [min(place, key=lambda notch: notch.safety_factor) for place in self._by_place]

    @cached_property
    def reservation(self) -> str:
        """Return why no safety factor can give a pass, as a clause, or "" if nothing hinders it."""
        if outside := self.rule.ratios_out_of_range:
            verb = "lies" if len(outside) == 1 else "lie"
            return f"the {' and the '.join(outside)} {verb} outside the rule's range"
        if any(finding.outcome is Outcome.UNPROVEN for finding in self.torques.model_findings):
            return "the torsional calculation is incomplete"
        if implausible := implausible_inputs_of(self.run.machine, COMMAND):
            return f"{key_name(implausible[0].path)} is implausible"
        return "its case asks too much of the engines" if self.run.machine.case.reservation else ""

    def judge(self, notch: NotchStress) -> Judgement:
        """Return the judgement of one place, in which a `reservation` makes a pass unproven."""
        judgement = compared(
            "min",
            notch.safety_factor,
            self.rule.required_safety_factor,
            criterion=catalogue.CRANKSHAFT,
            result="crankshaft.safety.safety",
            part=f"throw {notch.throw}, {notch.place.replace('_', ' ')}",
            condition=notch.condition,
        )
        if not self.reservation:
            return judgement
        reason = f"No pass, since {self.reservation}."
        return subject_to(judgement, [Judgement(Outcome.UNPROVEN, reason)])

    def cautions(self) -> Iterator[Caution]:
        """Yield the warnings on the drawing, on a rigid crank, and on the torsional calculation."""
        yield from self.rule.cautions()
        if self.torques.is_rigid:
            advice = "flywheel.inertia or a shaft_line"
            if self.torques.vibratory:
                advice = "each throw its own mass"
            message = "the torque is that of a rigid crank, and leaves out its vibration"
            yield Caution(CRANKSHAFT, f"{message}; give {advice}")
        for finding in self.torques.model_findings:
            yield from finding.cautions

    def _answers(self) -> tuple[Answer, ...]:
        """Return each throw's outcome in each kind of load case, with the greatest torque."""
        cases = CrankTrainCases(self.run)
        return answers_from(
            placed
            for place in self._by_place
            for placed in cases.place(
                f"throw {place[0].throw}",
                map(self.judge, place),
                cylinders_on([self.run.train.throws[place[0].throw - 1]]),
            )
        )

    def judgements(self) -> list[Judgement]:
        """Return the weakest place's judgement, and a row for an oil hole that is not described.

        With the torque of a rigid crank, a pass counts as not judged.
        """
        weakest = self.judge(min(self.notches, key=lambda notch: round(notch.safety_factor, 9)))
        weakest = weakest.replace(answers=self._answers())
        if self.torques.greatest.shaft:
            weakest = weakest.replace(also=self.torques.greatest_in_words)
        if self.torques.is_rigid:
            keys = "engine.flywheel.inertia, or a mass for each throw"
            weakest = unjudged_unless_it_fails(weakest, keys, "its torsional vibration is left out")
        if self.rule.section.oil_hole is not None:
            return [weakest]
        keys = "engine.crankshaft.oil_hole"
        hole = unjudged(catalogue.CRANKSHAFT, keys, "missing", "crankshaft's oil hole", "oil hole")
        return [weakest, hole.about(is_partial=True)]
