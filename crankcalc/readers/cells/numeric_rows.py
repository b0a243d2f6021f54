"""This module tells the rows of numbers in a file from the titles and remarks around them."""

import re
from array import array
from collections.abc import Iterable, Sequence

import numpy as np

from crankcalc import bounds
from crankcalc.errors import InputError, Problem
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.cells.cell import Cell
from crankcalc.readers.cells.numeric_table import LONE_NUMBER, NumericTable
from crankcalc.readers.wording import shorten

PREAMBLE_ROWS = 200  # the most that are kept of those above the numbers
# What programs print in place of a number that they lack.
_NO_VALUE = re.compile(r"#.*|-?(nan|inf|infinity)|n/?a|null", re.IGNORECASE)


def _has_numbers(row: Sequence[Cell], least_columns: int) -> bool:
    """Return whether a row has at least so many numbers."""
    return sum(type(cell) is float for cell in row) >= least_columns


def _starts_data(row: Sequence[Cell], numeric_columns: list[int], least_columns: int) -> bool:
    """Return whether a row can be the first of the numbers: its numeric columns hold no text."""
    cells = [row[column] if column < len(row) else "" for column in numeric_columns]
    return (
        _has_numbers(cells, least_columns)
        and type(cells[0]) is float
        and all(type(c) is float or c == "" for c in cells)
    )


def _is_remark(cells: Sequence[Cell]) -> bool:
    """Return whether a row between the numbers is a remark, such as '# cycle 2' or 'Cycle 2'."""
    first = cells[0]
    return isinstance(first, str) and (
        first.startswith(("#", "%", "//", "!"))
        or first.lower().startswith(("cycle", "zyklus", "ciclo"))
    )


def _damaged_first_row(
    row: Sequence[Cell], below: Reals, numeric_columns: list[int]
) -> Reals | None:
    """Return the values of the row above the numbers if it is their first, with one bad cell.

    Such a row would otherwise pass for a header. Its other numbers must lie close to those below
    them, and the bad cell becomes NaN. Returns None for a real header.
    """
    if len(row) != below.shape[1] or len(numeric_columns) < 2:
        return None
    texts = [cell for cell in (row[column] for column in numeric_columns) if isinstance(cell, str)]
    if len(texts) != 1:
        return None
    if texts[0] and not (_NO_VALUE.fullmatch(texts[0]) or LONE_NUMBER.search(texts[0])):
        return None
    values = np.array([cell if isinstance(cell, float) else np.nan for cell in row])
    usual_step = np.nan_to_num(np.abs(np.diff(below[:10], axis=0))).max(axis=0)
    far = np.abs(values - below[0]) > 3 * usual_step + 0.01 * np.abs(below[0])
    return None if far.any() else values


def collect_numeric_rows(
    name: str,
    rows: Iterable[tuple[int, Sequence[Cell]]],
    row_count: int,
    sample: Sequence[Sequence[Cell]],
    least_columns: int,
) -> NumericTable | None:
    """Return the table in these rows, or None if it has too few rows or columns of numbers.

    `rows` gives each row's line and cells, and is read once, so that a long file is never held as
    cells. About `row_count` of them are not empty. `sample` is spread over them, and shows the
    table's width and which columns hold numbers. Raises InputError over a size limit.
    """
    data_rows = [row for row in sample if _has_numbers(row, least_columns)]
    if len(data_rows) < 2:
        return None
    width = sorted(map(len, data_rows))[len(data_rows) // 2]
    if width > bounds.TRACE_COLUMNS:
        raise InputError(
            Problem(f"has more columns than the limit of {bounds.TRACE_COLUMNS}", name)
        )
    if width * row_count > bounds.TRACE_CELLS:
        raise InputError(Problem(f"has more cells than the limit of {bounds.TRACE_CELLS}", name))
    numeric_columns = [
        column
        for column in range(width)
        if sum(column < len(row) and type(row[column]) is float for row in data_rows)
        > len(data_rows) / 2
    ]
    numbers, lines = array("d"), array("q")
    preamble: list[list[str]] = []
    first_texts: dict[int, tuple[int, str]] = {}
    row_above: tuple[int, Sequence[Cell]] = (0, [])
    for line, row in rows:
        if not lines and not _starts_data(row, numeric_columns, least_columns):
            if any(cell != "" for cell in row):
                preamble.append([f"{cell:g}" if type(cell) is float else str(cell) for cell in row])
                del preamble[:-PREAMBLE_ROWS]
                row_above = line, row[:width]
            continue
        if (
            len(row) > width
            and type(row[width]) is float
            and len(numeric_columns) == width
            and _has_numbers(row[:width], least_columns)
        ):
            for column in numeric_columns:
                first_texts.setdefault(column, (line, "a row with more numbers than the others"))
        cells = [*row[:width], *[""] * (width - len(row))]
        if all(type(cell) is float for cell in cells):
            numbers.extend(cells)  # type: ignore[arg-type]
        elif any(type(cell) is float for cell in cells) and not _is_remark(cells):
            numbers.extend(cell if isinstance(cell, float) else np.nan for cell in cells)
            for column, cell in enumerate(cells):
                if isinstance(cell, str) and cell:
                    first_texts.setdefault(column, (line, shorten(cell)))
        else:
            continue
        lines.append(line)
    if len(lines) < 2 or len(numeric_columns) < least_columns:
        return None
    values = np.frombuffer(numbers).reshape(-1, width)
    if (first := _damaged_first_row(row_above[1], values, numeric_columns)) is not None:
        values = np.vstack([first, values])
        lines.insert(0, row_above[0])
        preamble.pop()
    return NumericTable(name, values, np.array(lines), preamble, first_texts)
