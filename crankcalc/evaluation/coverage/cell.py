"""A cell of the coverage says how one criterion ended for one part in one kind of load case."""

from collections.abc import Iterable
from typing import NamedTuple

from crankcalc.verdicts.judgement import Judgement, Outcome

CellKey = tuple[str, str, str, str]


class CoverageCell(NamedTuple):
    """A coverage cell is one row of `check --table coverage`, before the waivers are applied."""

    operating_case: str
    id: str  # the criterion's
    part: str
    load_case: str  # empty for a criterion that does not depend on how the machine is run
    outcome: Outcome | None  # None if the criterion does not apply there
    reason: str = ""
    gaps: tuple[Judgement, ...] = ()  # the rows under "not judged" that are about this cell

    @property
    def key(self) -> CellKey:
        """Return what finds the same cell in a variant of the machine."""
        return self[:4]

    def is_worse_than(self, other: "CoverageCell | None") -> bool:
        """Return whether this outcome is worse. Any outcome is worse than one that is absent."""
        if self.outcome is None:
            return False
        return other is None or other.outcome is None or self.outcome > other.outcome


def worse_cells(cells: Iterable[CoverageCell], than: Iterable[CoverageCell]) -> list[CoverageCell]:
    """Return those of a variant's cells that are worse than the same cell of another machine."""
    others = {cell.key: cell for cell in than}
    return [cell for cell in cells if cell.is_worse_than(others.get(cell.key))]


def worst_cells(cells: Iterable[CoverageCell]) -> list[CoverageCell]:
    """Return each cell at its worst among several variants of a machine.

    It keeps the gaps of the first variant that has any, since a failure does not fill them.
    """
    worst: dict[CellKey, CoverageCell] = {}
    for cell in cells:
        kept = worst.setdefault(cell.key, cell)
        if cell.is_worse_than(kept):
            worst[cell.key] = cell._replace(gaps=kept.gaps or cell.gaps)
    return list(worst.values())
