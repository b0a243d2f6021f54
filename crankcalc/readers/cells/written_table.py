"""A written table keeps every cell as it is written, where text and gaps have meaning."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from crankcalc.errors import InputError, Problem
from crankcalc.readers.cells.cell import Cell
from crankcalc.readers.cells.decimal_marks import is_written_number
from crankcalc.readers.line_units import split_quantity


class WrittenRow(NamedTuple):
    """A written row holds the cells of one line, up to the last that is not empty."""

    line: int  # in the file, from 1
    cells: list[Cell]  # only a workbook's own numbers are floats
    units: tuple[str, ...] = ()  # by column, once `with_units_apart` has taken them from the cells

    def unit(self, column: int) -> str:
        """Return the unit that stood in a column's cell, or '' if there was none."""
        return self.units[column] if column < len(self.units) else ""

    def cell(self, column: int | None) -> Cell:
        """Return a column's cell, which is '' beyond the row's end or for a column of None."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def text(self, column: int | None) -> str:
        """Return a column's cell as text, even if it is a workbook's number."""
        cell = self.cell(column)
        return f"{cell:.15g}" if isinstance(cell, float) else cell

    @property
    def texts(self) -> list[str]:
        """Return the texts of the cells that are not empty, from left to right."""
        return [self.text(column) for column, cell in enumerate(self.cells) if cell != ""]

    @property
    def has_number(self) -> bool:
        """Return whether any cell is a number, as none is in most titles and headers."""
        return any(map(is_written_number, self.cells))


def _split_cell(cell: Cell) -> tuple[Cell, str]:
    """Return a cell's number and its unit, or the cell and '' if it is no quantity."""
    return (split_quantity(cell) if isinstance(cell, str) else None) or (cell, "")


@dataclass(frozen=True)
class WrittenTable:
    """A written table holds all rows of one text file or sheet, with its titles and footnotes."""

    name: str  # of the file, with the sheet's in brackets
    rows: list[WrittenRow]  # without the empty ones
    delimiter: str = ""  # that of its separator; empty for a workbook

    def with_units_apart(self) -> "WrittenTable":
        """Return a copy in which a cell such as '12.5 kgm²' keeps only its number.

        The unit moves to the row's `units`.
        """
        rows = []
        for row in self.rows:
            parts = [_split_cell(cell) for cell in row.cells]
            rows.append(
                WrittenRow(row.line, [cell for cell, _ in parts], tuple(unit for _, unit in parts))
            )
        return replace(self, rows=rows)

    def error_at(self, row: WrittenRow, message: str) -> InputError:
        """Return an error, for the caller to raise, that quotes a row with its line."""
        excerpt = " | ".join(row.texts)[:100]
        return InputError(Problem(message, self.name, row.line, excerpt=excerpt))
