"""The coverage of many cases is kept without repeating the cells and the gaps that they share."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from crankcalc.evaluation.coverage.cell import CoverageCell
from crankcalc.verdicts.judgement import Judgement

_Subject = tuple[str, ...]


def _subject(gap: Judgement) -> _Subject:
    return gap.command, gap.id, gap.label, gap.keys, gap.reason


def _place(cell: CoverageCell, gap: Judgement) -> _Subject:
    """Return what lacks which data, in words that do not depend on how many other parts do."""
    return (
        cell.id,
        cell.part,
        gap.id,
        gap.alias,
        gap.reason,
        gap.label if gap.scope.is_partial else "",
    )


def _with_named_gaps(cell: CoverageCell) -> CoverageCell:
    name = cell.operating_case
    gaps = (gap if gap.operating_case else gap.replace(operating_case=name) for gap in cell.gaps)
    return cell._replace(gaps=tuple(gaps))


@dataclass
class CoverageOfCases:
    """This takes the coverage case by case, and yields every case's cells."""

    _cases: list[tuple[str, tuple[CoverageCell, ...]]] = field(default_factory=list)
    _distinct: dict[tuple[object, ...], CoverageCell] = field(default_factory=dict)
    _gaps: dict[_Subject, Judgement] = field(default_factory=dict)  # the first, by `_place`

    def _earlier_gaps(self, cells: list[CoverageCell]) -> Iterator[tuple[Judgement, ...]]:
        """Yield each cell's gaps, with those of earlier cases in place of any that adds nothing.

        With one of two engines stopped, "6 shafts" would otherwise be listed beside "12 shafts".
        """
        places = [(_place(cell, gap), gap) for cell in cells for gap in cell.gaps]
        new = {_subject(gap) for place, gap in places if place not in self._gaps}
        for cell in cells:
            yield tuple(
                gap if _subject(gap) in new else self._gaps[_place(cell, gap)] for gap in cell.gaps
            )
        for place, gap in places:
            self._gaps.setdefault(place, gap)

    def add(self, name: str, cells: list[CoverageCell]) -> None:
        """Add the cells of one more case."""
        kept = []
        cells = [_with_named_gaps(cell) if cell.gaps else cell for cell in cells]
        for gaps, cell in zip(list(self._earlier_gaps(cells)), cells, strict=True):
            key = *cell[1:-1], *map(_subject, gaps)
            kept.append(self._distinct.setdefault(key, cell._replace(gaps=gaps)))
        self._cases.append((name, tuple(kept)))

    def __iter__(self) -> Iterator[CoverageCell]:
        for name, cells in self._cases:
            for cell in cells:
                yield CoverageCell(name, *cell[1:])
