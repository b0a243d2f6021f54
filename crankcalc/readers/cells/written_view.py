"""This module reads a small table file cell by cell, and keeps each cell as it is written."""

import re
from collections.abc import Callable
from typing import Any

from crankcalc import bounds
from crankcalc.errors import InputError, Problem
from crankcalc.readers.cells.cell import Cell, clean_cell
from crankcalc.readers.cells.decimal_marks import is_written_number
from crankcalc.readers.cells.files import TableFile
from crankcalc.readers.cells.separators import choose_written_separator, has_cells
from crankcalc.readers.cells.workbook import read_worksheets
from crankcalc.readers.cells.written_table import WrittenRow, WrittenTable
from crankcalc.readers.line_units import split_quantity

_MOST_ROWS = 5 * bounds.MASSES
_MOST_COLUMNS = 200
_EMPTY_CELL = re.compile(r"[-–—_=+:. ]*")  # a dash for 'none', or a rule of a drawn table


def _tidy(text: str) -> str:
    """Return a cell's text with single blanks, or '' if it is only dashes or the like."""
    text = " ".join(clean_cell(text).split())
    return "" if _EMPTY_CELL.fullmatch(text) else text


def _too_large_error(name: str) -> InputError:
    message = (
        f"is over the limit of {_MOST_ROWS} rows, {_MOST_COLUMNS} columns or "
        f"{bounds.TEXT_LENGTH} characters a cell; give the table alone"
    )
    return InputError(Problem(message, name))


def _checked_row(line: int, cells: list[Cell], name: str) -> WrittenRow:
    """Return a row without the empty cells at its end. Raises InputError if it is too large."""
    while cells and cells[-1] == "":
        cells.pop()
    if len(cells) > _MOST_COLUMNS or any(len(str(cell)) > bounds.TEXT_LENGTH for cell in cells):
        raise _too_large_error(name)
    return WrittenRow(line, cells)


def _join_quoted_lines(text: str) -> list[tuple[int, str]]:
    """Return each line that has cells, with its number from 1.

    A quoted heading may run over up to four lines, which are joined into one.
    """
    lines = text.split("\n")
    records = []
    index = 0
    while index < len(lines):
        count = 1
        if re.search(r'(^|[;,\t])"[^";,\t][^"]*$', lines[index]) and lines[index].count('"') % 2:
            joined = ("".join(lines[index : index + n]) for n in range(2, 5))
            count = next((n for n, whole in enumerate(joined, 2) if whole.count('"') % 2 == 0), 1)
        if has_cells(record := " ".join(lines[index : index + count])):
            records.append((index + 1, record))
        index += count
    return records


def _is_value(text: str) -> bool:
    """Return whether a cell is a number, or a number with a unit of a shaft line's data."""
    return is_written_number(text) or bool(split_quantity(text))


def _parse_text(text: str, name: str, is_value: Callable[[str], bool]) -> WrittenTable:
    records = _join_quoted_lines(text)
    lines = [line for _, line in records]
    if len(lines) > _MOST_ROWS or max(map(len, lines), default=0) > 20 * bounds.TEXT_LENGTH:
        raise _too_large_error(name)
    split, delimiter = choose_written_separator(lines, is_value, _MOST_COLUMNS)
    rows = [_checked_row(number, list(map(_tidy, split(line))), name) for number, line in records]
    return WrittenTable(name, [row for row in rows if row.cells], delimiter)


def _workbook_cell(cell: Any) -> Cell:
    """Return an openpyxl cell's value. One shown in per cent becomes text with a % sign."""
    if type(cell.value) not in (int, float):
        return "" if cell.value is None else _tidy(str(cell.value))
    if "%" in (cell.number_format or ""):
        return f"{100 * cell.value:.15e} %"
    return float(cell.value)


def _parse_worksheet(worksheet: Any, name: str) -> WrittenTable:
    rows = []
    cell_count = 0
    for line, cells in enumerate(worksheet.rows, 1):
        cell_count += len(cells)
        if (row := _checked_row(line, list(map(_workbook_cell, cells)), name)).cells:
            rows.append(row)
        if len(rows) > _MOST_ROWS or cell_count > bounds.TRACE_CELLS:
            raise _too_large_error(name)
    return WrittenTable(name, rows)


def parse_written_tables(
    file: TableFile, is_value: Callable[[str], bool] = _is_value
) -> list[WrittenTable]:
    """Return the table in a text file, or one for each sheet of a workbook.

    Text is cut at the separator that yields the most cells for which `is_value` holds. Raises
    InputError if a table is too large to be read in this way.
    """
    if file.is_workbook:
        return read_worksheets(file, _parse_worksheet)
    return [_parse_text(file.text, file.name, is_value)]
