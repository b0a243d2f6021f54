"""The verdict on a whole design divides an evaluation into what was judged and what was not."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from crankcalc.evaluation.coverage.cell import CoverageCell
from crankcalc.evaluation.evaluate import Evaluation
from crankcalc.evaluation.waivers import Waivers
from crankcalc.spec.machine import Machine
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Caution, Judgement, Outcome

NOT_APPLICABLE, WAIVED = "not applicable", "waived"  # a cell's statuses, beside an outcome's
_Subject = tuple[str, ...]


def _subject(row: Judgement) -> _Subject:
    """Return what tells a row that is not judged from every other."""
    return row.command, row.id, row.label, row.keys


@dataclass(frozen=True)
class DesignVerdict:
    """A design passes if every row of `judged` passes.

    With `is_strict`, a row is added that passes only if all that is `left_out` is waived.
    """

    machine: Machine
    evaluation: Evaluation
    is_strict: bool = False

    @cached_property
    def left_out(self) -> list[Judgement]:
        """Return the rows that the coverage leaves not judged, whether they are waived or not.

        The commands' own come first, in their order. A row that several cases share stands once.
        """
        gaps: dict[_Subject, Judgement] = {}
        for cell in self.evaluation.coverage:
            for gap in cell.gaps:
                gaps.setdefault(_subject(gap), gap)
        subjects = dict.fromkeys([*map(_subject, self.evaluation.criteria), *gaps])
        return [gaps[subject] for subject in subjects if subject in gaps]

    @cached_property
    def _waived(self) -> set[_Subject]:
        return {_subject(row) for row in self.left_out if self.waivers.cover(row)}

    def status_of(self, cell: CoverageCell) -> str:
        """Return the word for a cell in the column `status` of the table `coverage`."""
        if cell.outcome is None:
            return NOT_APPLICABLE
        if cell.outcome is Outcome.UNJUDGED and self._waived.issuperset(map(_subject, cell.gaps)):
            return WAIVED
        return cell.outcome.status

    @cached_property
    def waivers(self) -> Waivers:
        """Return the file's waivers."""
        return Waivers(self.machine.duty.waived)

    @property
    def not_waived(self) -> list[Judgement]:
        """Return the rows that are neither judged nor waived."""
        return [row for row in self.left_out if _subject(row) not in self._waived]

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
