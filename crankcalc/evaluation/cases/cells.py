"""The coverage of many cases is kept without repeating the cells and the gaps that they share."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from crankcalc.evaluation.coverage.cell import CoverageCell
from crankcalc.verdicts.judgement import Judgement

_Subject = tuple[str, ...]


def _subject(gap: Judgement) -> _Subject:
    return gap.command, gap.id, gap.label, gap.keys, gap.reason


def _places(cell: CoverageCell, gap: Judgement) -> tuple[_Subject, _Subject]:
    """Return two keys, under either of which an earlier gap says what this one does of a cell."""
    place = cell.id, cell.part, gap.label if gap.scope.is_partial else ""
    return (*place, "because", gap.reason), (*place, "in", cell.load_case)


def _with_named_gaps(cell: CoverageCell) -> CoverageCell:
    name = cell.operating_case
    gaps = (gap if gap.operating_case else gap.replace(operating_case=name) for gap in cell.gaps)
    return cell._replace(gaps=tuple(gaps))


@dataclass
class CoverageOfCases:
    """This takes the coverage case by case, and yields every case's cells."""

    _cases: list[tuple[str, tuple[CoverageCell, ...]]] = field(default_factory=list)
    _distinct: dict[tuple[object, ...], CoverageCell] = field(default_factory=dict)
    _gaps: dict[_Subject, Judgement] = field(default_factory=dict)  # the first, by its `_places`

    def _earlier(self, cell: CoverageCell, gap: Judgement) -> Judgement | None:
        because, in_load_case = map(self._gaps.get, _places(cell, gap))
        return because or in_load_case

    def _earlier_gaps(self, cells: list[CoverageCell]) -> Iterator[tuple[Judgement, ...]]:
        """Yield each cell's gaps, with those of earlier cases in place of any that adds nothing.

        With one of two engines stopped, "6 shafts" would otherwise be listed beside "12 shafts".
        """
        pairs = [[(gap, self._earlier(cell, gap)) for gap in cell.gaps] for cell in cells]
        new = {_subject(gap) for own in pairs for gap, other in own if other is None}
        for cell, own in zip(cells, pairs, strict=True):
            yield tuple(other if other and _subject(gap) not in new else gap for gap, other in own)
            for gap in cell.gaps:
                for place in _places(cell, gap):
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
