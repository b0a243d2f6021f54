"""A table of numbers under any title, name and unit rows."""

import re
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from crankcalc import bounds
from crankcalc.errors import InputError, Problem, TableError
from crankcalc.numerics.arrays import Integers, Reals
from crankcalc.readers.document import shorten, suggestion

# A cell is a number, or its text if it is none.
Cell = float | str
_HEADER_ROWS = 200
LONE_NUMBER = re.compile(r"(?<![\w^])\d")
_NO_VALUE = re.compile(r"#.*|-?(nan|inf|infinity)|n/?a|null", re.IGNORECASE)


@dataclass(frozen=True)
class Sheet:
    name: str
    values: Reals  # rows × columns; NaN where a cell is no number
    lines: Integers
    preamble: list[list[str]]  # the rows above the numbers
    stray: dict[int, tuple[int, str]]  # the first cell of each column that is not a number
    surplus: str = ""  # the headings to the right of the last column

    @property
    def columns(self) -> list[int]:
        """Those that hold numbers."""
        return [int(i) for i in np.flatnonzero(np.isfinite(self.values).mean(axis=0) >= 0.5)]

    def labels(self, column: int) -> list[str]:
        """What stands above a column: its name and perhaps its unit."""
        if self.values.shape[1] == 1:
            # Only a number tells a title, such as 'boost 1.2 bar', from a heading here.
            return [row[0] for row in self.preamble[-2:] if not LONE_NUMBER.search(row[0])]
        needed = max(2, len(self.columns) // 2)
        found: list[str] = []
        for row in reversed(self.preamble[-4:]):
            filled = sum(bool(row[i]) for i in self.columns if i < len(row))
            # Rows with few cells are titles, though a unit row may leave some columns blank.
            if filled < needed and (found or (filled and row[0] and not any(row[1:]))):
                if found:
                    break
                continue
            if column < len(row) and row[column]:
                found.insert(0, row[column])
            if len(found) == 2:
                break
        return found

    def label(self, column: int) -> str:
        return " ".join(self.labels(column))

    def title(self, column: int) -> str:
        label = self.label(column)
        return f"column {column + 1}" + (f" ({shorten(label)})" if label else "")

    def find(self, wanted: str, key: str) -> int:
        """The column with this number from 1, or else with this name."""
        names = {
            column: [
                name.casefold().strip()
                for label in self.labels(column)
                for name in (label, label.replace("(", "[").split("[")[0])
            ]
            for column in self.columns
        }
        is_number = wanted.isdecimal() and len(wanted) < 9
        if is_number and int(wanted) - 1 in names:
            return int(wanted) - 1
        matches = [column for column, spellings in names.items() if wanted.casefold() in spellings]
        if is_number and not matches:
            matches = [c for c in names if self.label(c).split()[:1] == [wanted]]
        if is_number and not matches:
            raise TableError(
                key,
                f"{self.name} has no numbers in column {wanted}, and no such heading; "
                f"it has {self.values.shape[1]} columns",
            )
        if len(matches) == 1:
            return matches[0]
        known = [label for column in self.columns for label in self.labels(column)[:1]]
        hint = suggestion(wanted, known) if known and not matches else "give its number, from 1"
        raise TableError(
            key, f"{self.name} has {len(matches) or 'no'} columns named '{wanted}'; {hint}"
        )

    def take(self, columns: Sequence[int]) -> tuple[Reals, Integers]:
        """These columns and each row's line. Rows with a blank are left out; text is an error."""
        values = self.values[:, columns]
        whole = np.isfinite(values).all(axis=1)
        if not whole.any():
            raise InputError(
                Problem("no row has a number in each of the columns in use", self.name)
            )
        for column in columns:
            line, text = self.stray.get(column, (0, ""))
            if 0 < line < self.lines[whole][-1]:
                message = (
                    f"'{text}' in {self.title(column)} is not a number; correct or remove the row"
                )
                raise InputError(Problem(message, self.name, line, excerpt=text))
        return values[whole], self.lines[whole]

    def incomplete_lines(self, columns: Sequence[int]) -> list[int]:
        """Those with a number in some of these columns, but not in all."""
        present = np.isfinite(self.values[:, columns])
        return self.lines[present.any(axis=1) & ~present.all(axis=1)].tolist()


def _is_data(row: Sequence[Cell], least: int) -> bool:
    return sum(type(cell) is float for cell in row) >= least


def build_sheet(
    name: str,
    rows: Iterable[tuple[int, Sequence[Cell]]],
    count: int,
    sample: Sequence[Sequence[Cell]],
    least: int,
) -> Sheet | None:
    """Collect `count` rows with at least `least` columns of numbers.

    `sample` is spread over the rows, and tells which columns those are.
    """
    data = [row for row in sample if _is_data(row, least)]
    if len(data) < 2:
        return None
    width = sorted(map(len, data))[len(data) // 2]
    if width > bounds.TRACE_COLUMNS:
        raise InputError(
            Problem(f"has more columns than the limit of {bounds.TRACE_COLUMNS}", name)
        )
    if width * count > bounds.TRACE_CELLS:
        raise InputError(Problem(f"has more cells than the limit of {bounds.TRACE_CELLS}", name))
    numeric = [
        column
        for column in range(width)
        if sum(column < len(row) and type(row[column]) is float for row in data) > len(data) / 2
    ]
    numbers, lines = array("d"), array("q")
    preamble: list[list[str]] = []
    stray: dict[int, tuple[int, str]] = {}
    above: tuple[int, Sequence[Cell]] = (0, [])
    for line, row in rows:
        if not lines and not _starts_data(row, numeric, least):
            if any(cell != "" for cell in row):
                preamble.append([f"{cell:g}" if type(cell) is float else str(cell) for cell in row])
                del preamble[:-_HEADER_ROWS]
                above = line, row[:width]
            continue
        if (
            len(row) > width
            and type(row[width]) is float
            and len(numeric) == width
            and _is_data(row[:width], least)
        ):
            for column in numeric:
                stray.setdefault(column, (line, "a row with more numbers than the others"))
        cells = [*row[:width], *[""] * (width - len(row))]
        if all(type(cell) is float for cell in cells):
            numbers.extend(cells)  # type: ignore[arg-type]
        elif any(type(cell) is float for cell in cells) and not _is_remark(cells):
            numbers.extend(cell if isinstance(cell, float) else np.nan for cell in cells)
            for column, cell in enumerate(cells):
                if isinstance(cell, str) and cell:
                    stray.setdefault(column, (line, shorten(cell)))
        else:
            continue
        lines.append(line)
    if len(lines) < 2 or len(numeric) < least:
        return None
    values = np.frombuffer(numbers).reshape(-1, width)
    if (first := _damaged_row(above[1], values, numeric)) is not None:
        values = np.vstack([first, values])
        lines.insert(0, above[0])
        preamble.pop()
    return Sheet(name, values, np.array(lines), preamble, stray)


def _damaged_row(row: Sequence[Cell], below: Reals, numeric: list[int]) -> Reals | None:
    """The row above the numbers, if it is their first with one bad cell, and so no header."""
    if len(row) != below.shape[1] or len(numeric) < 2:
        return None
    texts = [cell for cell in (row[column] for column in numeric) if isinstance(cell, str)]
    if len(texts) != 1:
        return None
    if texts[0] and not (_NO_VALUE.fullmatch(texts[0]) or LONE_NUMBER.search(texts[0])):
        return None
    values = np.array([cell if isinstance(cell, float) else np.nan for cell in row])
    usual_step = np.nan_to_num(np.abs(np.diff(below[:10], axis=0))).max(axis=0)
    far = np.abs(values - below[0]) > 3 * usual_step + 0.01 * np.abs(below[0])
    return None if far.any() else values


def _starts_data(row: Sequence[Cell], numeric: list[int], least: int) -> bool:
    cells = [row[column] if column < len(row) else "" for column in numeric]
    return (
        _is_data(cells, least)
        and type(cells[0]) is float
        and all(type(c) is float or c == "" for c in cells)
    )


def _is_remark(cells: Sequence[Cell]) -> bool:
    """A row such as '# cycle 2' or 'Cycle 2' between the data."""
    first = cells[0]
    return isinstance(first, str) and (
        first.startswith(("#", "%", "//", "!"))
        or first.lower().startswith(("cycle", "zyklus", "ciclo"))
    )
