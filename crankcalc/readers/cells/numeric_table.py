"""A numeric table holds a file's numbers as an array, and finds its columns by their headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crankcalc.errors import InputError, Problem, TableError
from crankcalc.numerics.arrays import Integers, Reals
from crankcalc.readers.cells.cell import column_title
from crankcalc.readers.wording import suggestion

LONE_NUMBER = re.compile(r"(?<![\w^])\d")  # a digit that starts a number, unlike that of p1 or m^2


@dataclass(frozen=True)
class NumericTable:
    """A numeric table is an array of numbers under any title, name and unit rows.

    Columns are indexed from 0 here, and numbered from 1 in messages and in the engine file.
    """

    name: str  # of the file, with the sheet's in brackets
    values: Reals  # rows × columns; NaN where a cell is no number
    lines: Integers  # each row's line in the file, from 1
    preamble: list[list[str]]  # the cells of the rows above the numbers
    # By column, the line and the text of its first cell that is no number.
    first_texts: dict[int, tuple[int, str]]
    spare_headings: str = ""  # the headings to the right of the last column

    @property
    def columns(self) -> list[int]:
        """Return the columns that hold a number in at least half of the rows."""
        return [int(i) for i in np.flatnonzero(np.isfinite(self.values).mean(axis=0) >= 0.5)]

    def heading_cells(self, column: int) -> list[str]:
        """Return at most two cells that stand above a column: its name, and perhaps its unit."""
        if self.values.shape[1] == 1:
            # Only a number tells a title, such as 'boost 1.2 bar', from a heading here.
            return [row[0] for row in self.preamble[-2:] if not LONE_NUMBER.search(row[0])]
        needed = max(2, len(self.columns) // 2)
        cells: list[str] = []
        for row in reversed(self.preamble[-4:]):
            filled = sum(bool(row[i]) for i in self.columns if i < len(row))
            # Rows with few cells are titles, though a unit row may leave some columns blank.
            if filled < needed and (cells or (filled and row[0] and not any(row[1:]))):
                if cells:
                    break
                continue
            if column < len(row) and row[column]:
                cells.insert(0, row[column])
            if len(cells) == 2:
                break
        return cells

    def heading(self, column: int) -> str:
        """Return a column's name and unit as one text, which is empty if it has neither."""
        return " ".join(self.heading_cells(column))

    def title(self, column: int) -> str:
        """Return how messages name a column, such as 'column 2 (p [bar])'."""
        return column_title(column, self.heading(column))

    def find_column(self, wanted: str, key: str) -> int:
        """Return the column with this number from 1, or else with this name.

        A name may be in any letter case, and may leave out the unit. Raises TableError against
        `key`, the engine file's key that gave `wanted`, unless exactly one column fits.
        """
        names = {
            column: [
                name.casefold().strip()
                for cell in self.heading_cells(column)
                for name in (cell, cell.replace("(", "[").split("[")[0])
            ]
            for column in self.columns
        }
        is_number = wanted.isdecimal() and len(wanted) < 9
        if is_number and int(wanted) - 1 in names:
            return int(wanted) - 1
        matches = [column for column, spellings in names.items() if wanted.casefold() in spellings]
        if is_number and not matches:
            matches = [c for c in names if self.heading(c).split()[:1] == [wanted]]
        if is_number and not matches:
            raise TableError(
                key,
                f"{self.name} has no numbers in column {wanted}, and no such heading; "
                f"it has {self.values.shape[1]} columns",
            )
        if len(matches) == 1:
            return matches[0]
        known = [cell for column in self.columns for cell in self.heading_cells(column)[:1]]
        hint = suggestion(wanted, known) if known and not matches else "give its number, from 1"
        raise TableError(
            key, f"{self.name} has {len(matches) or 'no'} columns named '{wanted}'; {hint}"
        )

    def complete_rows(self, columns: Sequence[int]) -> tuple[Reals, Integers]:
        """Return the values (rows × columns) and the lines of the rows that fill these columns.

        A row with an empty cell in them is left out. Text in them raises InputError, unless it
        stands below the last complete row, as a footnote does.
        """
        values = self.values[:, columns]
        complete = np.isfinite(values).all(axis=1)
        if not complete.any():
            raise InputError(
                Problem("no row has a number in each of the columns in use", self.name)
            )
        for column in columns:
            line, text = self.first_texts.get(column, (0, ""))
            if 0 < line < self.lines[complete][-1]:
                message = (
                    f"'{text}' in {self.title(column)} is not a number; correct or remove the row"
                )
                raise InputError(Problem(message, self.name, line, excerpt=text))
        return values[complete], self.lines[complete]

    def incomplete_lines(self, columns: Sequence[int]) -> list[int]:
        """Return the lines that have a number in some of these columns, but not in all."""
        present = np.isfinite(self.values[:, columns])
        return self.lines[present.any(axis=1) & ~present.all(axis=1)].tolist()
