"""This module reads a table file as arrays of numbers, with the headings above them."""

import io
import itertools
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from crankcalc import bounds
from crankcalc.errors import InputError, Problem, TableError
from crankcalc.readers.cells.cell import Cell, clean_cell
from crankcalc.readers.cells.decimal_marks import parse_cell, thousands_mark
from crankcalc.readers.cells.files import TableFile, read_table_file
from crankcalc.readers.cells.header_rows import with_header_rows
from crankcalc.readers.cells.numeric_rows import PREAMBLE_ROWS, collect_numeric_rows
from crankcalc.readers.cells.numeric_table import NumericTable
from crankcalc.readers.cells.separators import ONE_COLUMN, choose_numeric_separator, has_cells
from crankcalc.readers.cells.workbook import read_worksheets

_SAMPLE_LENGTH = 160_000  # characters, about 20,000 cells, that show the separator and the marks
_LONGEST_LINE = 100_000  # characters
_HEAD_LENGTH = 20_000  # characters of a long table that are read in the general way


class NoTableError(InputError):
    """The file has too few columns of numbers."""


def _check_commas(table: NumericTable, header: list[str], first_row: str) -> None:
    """Refuse a table with fewer headings than columns, whose commas must have cut its numbers."""
    if table.values.shape[1] > 2 and 1 < len(header) < len(table.columns):
        message = "commas both separate the columns and mark decimals; save it with semicolons"
        raise InputError(Problem(message, table.name, int(table.lines[0]), excerpt=first_row[:80]))


def _parse_text(text: str, name: str, least_columns: int) -> NumericTable | None:
    """Return the table in a text, or None if it has too few columns of numbers.

    A sample of lines, spread over the text, settles the separator and each column's marks.
    """
    if text.count("\n") > bounds.TRACE_ROWS:
        raise InputError(Problem(f"has more rows than the limit of {bounds.TRACE_ROWS}", name))
    lines = text.split("\n")
    longest = max(map(len, lines))
    if longest > _LONGEST_LINE:
        raise InputError(Problem(f"has a line over the limit of {_LONGEST_LINE} characters", name))
    filled = list(filter(has_cells, lines))
    sample_size = max(20, min(1000, _SAMPLE_LENGTH // (longest + 1)))
    sample = filled[:: 1 + len(filled) // sample_size]
    separator = choose_numeric_separator(sample, least_columns)
    split = separator.split
    texts = [[clean_cell(cell) for cell in split(line)] for line in sample]
    width = min(max(map(len, texts), default=0), bounds.TRACE_COLUMNS + 1)
    marks = [thousands_mark([row[i] for row in texts if i < len(row)]) for i in range(width)]

    def parse_line(line: str) -> list[Cell]:
        cells = split(line)
        return list(map(parse_cell, cells, marks + [""] * (len(cells) - width)))

    rows = ((number, parse_line(line)) for number, line in enumerate(lines, 1) if line)
    sample_rows = [parse_line(line) for line in sample]
    table = collect_numeric_rows(name, rows, len(filled), sample_rows, least_columns)
    if table is None:
        return None
    first = table.lines[0] - 1
    above = [line for line in lines[:first] if re.search(r"[\w°]", line)][-PREAMBLE_ROWS:]
    if above and separator.delimiter == "," and "." not in filled[-1]:
        _check_commas(table, split(above[-1]), lines[first])
    if separator is ONE_COLUMN:
        return replace(table, preamble=[[clean_cell(split(line)[0])] for line in above])
    return with_header_rows(table, above, lines[first])


def _parse_worksheet(worksheet: Any, name: str, least_columns: int) -> NumericTable | None:
    """Return the table in an openpyxl worksheet, or None if it has too few columns of numbers."""
    rows: list[tuple[int, list[Cell]]] = []
    cell_count = 0
    for line, row in enumerate(itertools.islice(worksheet.values, bounds.TRACE_ROWS + 1), 1):
        cell_count += len(row)
        if line > bounds.TRACE_ROWS or cell_count > bounds.TRACE_CELLS:
            raise InputError(Problem("has more rows or cells than the limit", name))
        if row:
            rows.append((line, ["" if value is None else parse_cell(str(value)) for value in row]))
    sample = [row for _, row in rows[:: 1 + len(rows) // 500]]
    return collect_numeric_rows(name, rows, len(rows), sample, least_columns)


def parse_numeric_tables(file: TableFile, least_columns: int = 2) -> list[NumericTable]:
    """Return the table in a text file, or that in each sheet of a workbook that has one.

    Raises NoTableError if no table has `least_columns` columns of numbers.
    """
    if file.is_workbook:
        tables = read_worksheets(
            file, lambda worksheet, name: _parse_worksheet(worksheet, name, least_columns)
        )
    else:
        table = _parse_text(file.text, file.name, least_columns)
        tables = [table] if table else []
    if not tables:
        columns = "two or more columns" if least_columns > 1 else "a column"
        raise NoTableError(Problem(f"holds no table with {columns} of numbers", file.name))
    return tables


def read_numeric_tables(
    path: Path, sheet: str | None, least_columns: int = 2
) -> list[NumericTable]:
    """Open a file and return its numeric tables, parsing it again only when it changes."""
    return read_table_file(path, sheet, parse_numeric_tables, least_columns)


def only_table(tables: list[NumericTable]) -> NumericTable:
    """Return a file's one table. Raises TableError if several sheets hold one."""
    if len(tables) > 1:
        raise TableError("sheet", "several sheets hold tables; name one")
    return tables[0]


def is_long_text(file: TableFile) -> bool:
    """Return whether a file is text, and long enough to gain from `parse_plain_numbers`."""
    return len(file.data) > 2 * _HEAD_LENGTH and not file.is_workbook


def parse_plain_numbers(file: TableFile) -> NumericTable | None:
    """Return a long text table of nothing but numbers, read at NumPy's speed; else None.

    The general reader reads the head of the file, and so decides what it means. NumPy's reading of
    the whole is accepted only if it gives the same numbers there, and a full row for every line.
    The limit on rows does not apply.
    """
    text = file.text
    head = _parse_text(text[: text.rfind("\n", 0, _HEAD_LENGTH)], file.name, 1)
    if head is None or head.first_texts:
        return None
    body = text.split("\n", head.lines[0] - 1)[-1].rstrip()
    count = body.count("\n") + 1
    for delimiter in (";", "\t", ",", None):
        numbers = body if delimiter == "," else body.replace(",", ".")
        try:
            with warnings.catch_warnings(action="ignore"):
                values = np.loadtxt(io.StringIO(numbers), delimiter=delimiter, ndmin=2)
        except ValueError:
            continue
        is_complete = len(values) == count and np.isfinite(values).all()
        if is_complete and np.array_equal(values[: len(head.values)], head.values):
            return replace(head, values=values, lines=head.lines[0] + np.arange(count))
    return None
