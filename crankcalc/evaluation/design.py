"""The verdict on a whole design divides an evaluation into what was judged and what was not."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from crankcalc.evaluation.evaluate import Evaluation
from crankcalc.evaluation.waivers import Waivers
from crankcalc.spec.building.duty import firing_cylinders
from crankcalc.spec.machine import Machine
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Caution, Judgement, Outcome, unjudged


@dataclass(frozen=True)
class DesignVerdict:
    """A design passes if every row of `judged` passes.

    With `is_strict`, a row is added that passes only if all that is `left_out` is waived.
    """

    machine: Machine
    evaluation: Evaluation
    is_strict: bool = False

    def _gaps_in_the_duty(self) -> Iterator[Judgement]:
        """Yield a row that is not judged for a misfire and for the start, if no command has one."""
        machine = self.machine
        if (
            firing_cylinders(machine.engine, machine.shaft_line)
            and not machine.duty.misfire_candidates
        ):
            yield unjudged(catalogue.MISFIRE, "duty.misfire", "every cylinder is taken to fire")
        if not any(row.criterion == catalogue.START for row in self.evaluation.criteria):
            keys = "shaft_line, with its parts' peak limits"
            yield unjudged(catalogue.START, keys, "the resonances below the range are not known")

    @cached_property
    def left_out(self) -> list[Judgement]:
        """Return the rows that are not judged, whether they are waived or not."""
        rows = [*self.evaluation.criteria, *self._gaps_in_the_duty()]
        return [row for row in rows if row.outcome is Outcome.UNJUDGED]

    @cached_property
    def waivers(self) -> Waivers:
        """Return the file's waivers."""
        return Waivers(self.machine.duty.waived)

    @property
    def not_waived(self) -> list[Judgement]:
        """Return the rows that are neither judged nor waived."""
        return [row for row in self.left_out if not self.waivers.cover(row)]

    def cautions(self) -> Iterator[Caution]:
        """Yield a warning for each waiver that waives nothing."""
        return self.waivers.cautions(self.left_out, self.judged)

    def _nothing_left_out(self) -> Judgement:
        names = [row.name for row in self.not_waived]
        row = Judgement(
            Outcome.PASS, criterion=catalogue.NOTHING_LEFT_OUT, value=len(names), limit=0.0
        )
        if not names:
            return row
        reason = f"Give the keys, or name them in duty.waive: {', '.join(names)}."
        return row.replace(outcome=Outcome.UNPROVEN, reason=reason)

    @cached_property
    def judged(self) -> list[Judgement]:
        """Return the criteria that were judged, and then the file's limits.

        If there are none, one unproven row says so, since an empty verdict must not pass.
        """
        criteria, limits = self.evaluation.criteria, self.evaluation.limits
        rows = [row for row in criteria if row.outcome is not Outcome.UNJUDGED] + limits
        if not rows:
            reason = "The file has the data for no criterion, and has no limits."
            nothing = Judgement(Outcome.UNPROVEN, reason, catalogue.ANYTHING_JUDGED)
            return [nothing.replace(bound="min", value=0.0, limit=1.0)]
        return [*rows, self._nothing_left_out()] if self.is_strict else rows
