"""This module gives each cell that is called for the outcome that a solver answered.

A cell that no solver answered is not judged. A command's own row under "not judged" may say why;
failing that, the cell gets a row from `gaps`.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.evaluation.coverage.called_for import called_for
from crankcalc.evaluation.coverage.cell import CoverageCell
from crankcalc.evaluation.coverage.gaps import ALWAYS_NAMED, OpenCell, generated_gaps, misfire_cell
from crankcalc.evaluation.coverage.part import MachinePart
from crankcalc.evaluation.coverage.standing import without_what_stands
from crankcalc.spec.machine import Machine
from crankcalc.verdicts.criterion import Criterion
from crankcalc.verdicts.judgement import Answer, Judgement, Outcome

_AnswerKey = tuple[str, str, LoadCaseKind | None]


@dataclass(slots=True)
class _Draft:
    """A draft is a cell while it is filled in. Its outcome is None if it does not apply."""

    criterion: Criterion
    part: MachinePart
    load_case: LoadCaseKind | None
    outcome: Outcome | None
    reason: str = ""
    keys: str = ""
    is_open: bool = False  # it applies, and no solver answered it
    gaps: tuple[Judgement, ...] = ()

    @property
    def is_unexplained(self) -> bool:
        """Return whether it is not judged, for a cause that none of its gaps names."""
        if self.outcome is not Outcome.UNJUDGED:
            return False
        if self.is_open and self.criterion.id in self.part.lacking:
            return all(gap.scope.is_partial for gap in self.gaps)
        return not self.gaps

    def withhold(self, row: Judgement) -> None:
        """Take on the outcome of a row that is about this cell, if that is worse."""
        assert self.outcome is not None
        if row.outcome is Outcome.UNJUDGED:
            self.gaps += (row,)
        if row.outcome > self.outcome:
            self.outcome, self.reason = row.outcome, row.reason

    def finished(self, operating_case: str) -> CoverageCell:
        """Return the cell as plain data."""
        reason = self.reason
        if self.outcome is Outcome.UNJUDGED:
            reason = " ".join(map(_in_words, self.gaps))
        load_case = self.load_case.value if self.load_case else ""
        return CoverageCell(
            operating_case,
            self.criterion.id,
            self.part.name,
            load_case,
            self.outcome,
            reason,
            self.gaps,
        )


def _in_words(gap: Judgement) -> str:
    """Return in words the reason of a row that is not judged, and the keys that it needs."""
    if gap.keys and gap.reason.partition(";")[0] == "missing":  # an error's words, for its key
        return f"It needs {gap.keys}."
    reason = gap.reason.removesuffix(".") + (f". It needs {gap.keys}" if gap.keys else "")
    return f"{reason[:1].upper()}{reason[1:]}."


def _answers_of(row: Judgement) -> Iterator[Answer]:
    """Yield a row's answers. A finding that is in none of them, as on the model, holds for all."""
    if row.outcome < Outcome.UNPROVEN or any(one.outcome == row.outcome for one in row.answers):
        yield from row.answers
        return
    ids = {criterion.id for criterion in row.criteria}
    for answer in row.answers:
        is_spared = answer.outcome is None or answer.outcome > row.outcome or answer.id not in ids
        yield answer if is_spared else answer._replace(outcome=row.outcome, reason=row.reason)


def _worst_answers(rows: list[Judgement]) -> dict[_AnswerKey, tuple[Answer, Judgement]]:
    """Return the worst answer in each cell, with the row that carries it."""
    worst: dict[_AnswerKey, tuple[Answer, Judgement]] = {}
    for row in rows:
        for answer in _answers_of(row):
            other = worst.setdefault(answer[:3], (answer, row))[0]
            if other.outcome is None or (answer.outcome or Outcome.PASS) > other.outcome:
                worst[answer[:3]] = answer, row
    return worst


def _drafts(machine: Machine, rows: list[Judgement]) -> dict[str, list[_Draft]]:
    """Return the cells that are called for by their criterion's id, with any answer in them."""
    answers = _worst_answers(rows)
    drafts: dict[str, list[_Draft]] = {}
    for criterion, part, exemptions in called_for(machine):
        of_criterion = drafts.setdefault(criterion.id, [])
        for kind, exemption in exemptions.items():
            if found := answers.get((criterion.id, part.name, kind)):
                answer, row = found
                draft = _Draft(criterion, part, kind, answer.outcome, answer.reason, answer.keys)
                if answer.outcome is row.outcome is Outcome.UNJUDGED and answer.keys == row.keys:
                    draft.gaps = (row,)
            elif exemption:
                draft = _Draft(criterion, part, kind, None, exemption)
            else:
                draft = _Draft(criterion, part, kind, Outcome.UNJUDGED, is_open=True)
            of_criterion.append(draft)
    return drafts


def _within_scope(row: Judgement, drafts: dict[str, list[_Draft]]) -> list[_Draft]:
    """Return the cells that a row is about, of those that apply."""
    parts, kinds = row.scope.parts, row.scope.load_cases
    criteria = row.criteria
    if row.outcome is Outcome.UNJUDGED and len(criteria) > 1 and not parts:
        criteria = tuple(one for one in criteria if one not in ALWAYS_NAMED)
    return [
        draft
        for criterion in criteria
        for draft in drafts.get(criterion.id, ())
        if draft.outcome is not None
        and (not parts or draft.part.name in parts or draft.part.kind in parts)
        and (not kinds or draft.load_case in kinds)
    ]


def _breadth(row: Judgement) -> tuple[bool, int]:
    """Return a key by which a row about few parts or criteria comes before a broader one."""
    return not row.scope.parts, len(row.criteria)


def _cells_of(row: Judgement, drafts: dict[str, list[_Draft]]) -> list[_Draft]:
    """Return the cells to which a row without an answer for them gives its outcome.

    Those are the open cells that no narrower row explains. A row that finds none can only be about
    something that the answers leave out, so it takes all within its scope, as a partial row does.
    So does an unproven row of one criterion, such as an event that cannot be run.
    """
    cells = _within_scope(row, drafts)
    if row.scope.is_partial or (row.outcome is not Outcome.UNJUDGED and len(row.criteria) == 1):
        return cells
    breadth = _breadth(row)
    unexplained = [
        cell
        for cell in cells
        if cell.is_open
        and all(gap.scope.is_partial or _breadth(gap) >= breadth for gap in cell.gaps)
    ]
    return unexplained or ([] if row.answers else cells)


def _add_generated_gaps(drafts: list[_Draft]) -> None:
    """Give a row under "not judged" to each cell that is not judged, and has none that says why."""
    unexplained = [draft for draft in drafts if draft.is_unexplained]
    cells = [OpenCell(d.criterion, d.part, d.load_case, d.reason, d.keys) for d in unexplained]
    answered = {d.criterion.id for d in drafts if d.outcome not in (None, Outcome.UNJUDGED)}
    for draft, gap in zip(unexplained, generated_gaps(cells, answered), strict=True):
        draft.gaps += (gap,)


def coverage_of(
    machine: Machine, rows: list[Judgement], operating_case: str = "base"
) -> list[CoverageCell]:
    """Return the coverage of one machine, given all the rows of the commands that judge it."""
    by_criterion = _drafts(machine, rows)
    for row in sorted(rows, key=_breadth):
        if row.outcome is Outcome.UNJUDGED or not (row.outcome.passes or row.answers):
            for draft in _cells_of(row, by_criterion):
                draft.withhold(row)
    drafts = [draft for of_criterion in by_criterion.values() for draft in of_criterion]
    _add_generated_gaps(drafts)
    cells = [draft.finished(operating_case) for draft in drafts]
    # What a command says that it has not judged must be listed, even if no cell calls for it.
    placed = {id(gap) for cell in cells for gap in cell.gaps}
    cells += [
        CoverageCell(operating_case, row.id, row.name, "", row.outcome, _in_words(row), (row,))
        for row in rows
        if row.outcome is Outcome.UNJUDGED and id(row) not in placed
    ]
    cells = without_what_stands(machine, cells)
    return [misfire_cell(machine, cells, operating_case), *cells]
