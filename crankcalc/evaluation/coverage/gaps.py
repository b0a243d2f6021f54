"""This module makes the rows under "not judged" for the cells that no command has explained."""

from collections.abc import Collection
from typing import NamedTuple

from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.evaluation.coverage.cell import CoverageCell
from crankcalc.evaluation.coverage.part import MachinePart
from crankcalc.spec.building.duty import firing_cylinders
from crankcalc.spec.machine import Machine
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.criterion import Criterion, PartKind
from crankcalc.verdicts.judgement import Judgement, Outcome, unjudged

_NAMED = 2  # parts in a row's name; more are only counted
_NAMED_KINDS = PartKind.SHAFT, PartKind.COUPLING, PartKind.GEAR, PartKind.DAMPER  # by the file
# Two commands judge these between them, so that neither's row for all its criteria stands for them.
ALWAYS_NAMED = catalogue.START, catalogue.STOP


class OpenCell(NamedTuple):
    """An open cell is not judged. It has a reason and keys only if a solver gave them."""

    criterion: Criterion
    part: MachinePart
    load_case: LoadCaseKind | None
    reason: str
    keys: str

    @property
    def cause(self) -> tuple[str, str]:
        """Return why the cell is not judged, and the keys that would let it be."""
        if self.reason:
            return self.reason, self.keys
        if lack := self.part.lacking.get(self.criterion.id):
            return lack.reason, lack.keys
        return "it was not calculated", ", ".join(self.criterion.needs)


def _gap(cells: list[OpenCell], is_whole: bool) -> Judgement:
    """Return the row for cells with one criterion and one reason.

    Its name says in which parts, unless the whole criterion is not judged on parts that have no
    names of their own.
    """
    criterion = cells[0].criterion
    if is_whole and criterion in ALWAYS_NAMED and not cells[0].reason:
        return _gap_below_the_range(criterion)
    reason, keys = cells[0].cause
    if any(cell.cause[1] != keys for cell in cells):
        keys += ", and so on"
    names = list(dict.fromkeys(cell.part.name for cell in cells))
    kind = cells[0].part.kind
    is_short = len(names) <= _NAMED or kind is PartKind.DAMPER  # of which a line has only a few
    which = ", ".join(names) if is_short else f"{len(names)} {kind.value.removesuffix('s')}s"
    label = "" if is_whole and kind not in _NAMED_KINDS else f"{criterion.name} in {which}"
    row = unjudged(criterion, keys, reason, label, alias=criterion.name)
    return row.replace(command=catalogue.COMMAND_OF_CRITERION[criterion])


def _gap_below_the_range(criterion: Criterion) -> Judgement:
    keys = "shaft_line, with its parts' peak limits"
    return unjudged(criterion, keys, "the resonances below the range are not known")


def generated_gaps(cells: list[OpenCell], answered: Collection[str]) -> list[Judgement]:
    """Return the row of each cell. Those with one criterion, kind of part and reason share it.

    `answered` has the ids of the criteria that are judged in some other cell.
    """
    subjects = [(cell.criterion.id, cell.part.kind, cell.cause[0]) for cell in cells]
    alike: dict[tuple[str, PartKind, str], list[OpenCell]] = {}
    for subject, cell in zip(subjects, cells, strict=True):
        alike.setdefault(subject, []).append(cell)
    rows = {subject: _gap(group, subject[0] not in answered) for subject, group in alike.items()}
    return [rows[subject] for subject in subjects]


def misfire_cell(machine: Machine, cells: list[CoverageCell], operating_case: str) -> CoverageCell:
    """Return the cell of the criterion `misfire`, which is the worst of the others in a misfire.

    It is not judged where cylinders fire and the duty lets none of them misfire.
    """
    misfire = LoadCaseKind.MISFIRE.value
    cell = CoverageCell(operating_case, catalogue.MISFIRE.id, "engine", misfire, None)
    if not firing_cylinders(machine.engine, machine.shaft_line):
        return cell._replace(reason="The file describes no cylinder that fires.")
    if not machine.duty.misfire_candidates:
        gap = unjudged(catalogue.MISFIRE, "duty.misfire", "every cylinder is taken to fire")
        reason = "Every cylinder is taken to fire. It needs duty.misfire."
        return cell._replace(outcome=Outcome.UNJUDGED, reason=reason, gaps=(gap,))
    judged = [
        (other.outcome, other.id)
        for other in cells
        if other.load_case == misfire and other.outcome not in (None, Outcome.UNJUDGED)
    ]
    if not judged:
        return cell._replace(reason="No other criterion is judged with a misfire.")
    outcome, id = max(judged)
    return cell._replace(outcome=outcome, reason=f"See '{id}'." if outcome else "")
