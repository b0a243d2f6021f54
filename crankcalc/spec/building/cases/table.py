"""A table of cases has a row for each case, and a column for each key that some case changes."""

import re
from pathlib import Path as FilePath
from typing import NamedTuple

from crankcalc import bounds
from crankcalc.errors import InputError, Problem
from crankcalc.readers.cells.cell import Cell
from crankcalc.readers.cells.decimal_marks import DecimalMarks, is_written_number
from crankcalc.readers.cells.files import TableFile, read_table_file
from crankcalc.readers.cells.written_table import WrittenRow, WrittenTable
from crankcalc.readers.cells.written_view import parse_written_tables
from crankcalc.spec.building.cases.definition import CaseDefinition

_NAME, _OPEN = "name", "open"
_REMARKS = "note", "notes", "comment", "comments", "remark", "remarks"  # columns that are not read
_FENCE = "```"  # around a table that was pasted from Markdown
_HEADING = re.compile(r"name|open|speed\b[^;,|\t]*|[a-z_]+[.\[][^;,|\t]+", re.IGNORECASE)
# A bracket that holds only digits is the number of a list's item, and no unit.
_UNIT_AT_END = re.compile(r"(.+?)\s*(?:\[(?!\d+\])([^\[\]]*)\]|\(([^.]*)\))")
_NUMBER_WITH_UNIT = re.compile(r"([-+]?\d+(?:[.,]\d+)+) ?(?![eE][-+]?\d|x ?10)([a-zA-Zµ°].*)")


class _Column(NamedTuple):
    """A column holds the values of one key."""

    number: int  # from 0
    key: str
    unit: str  # of its bare numbers; empty if the heading gives none


def _is_heading(cell: str) -> bool:
    """Return whether a cell could head a column. That shows the table's separator."""
    return bool(_HEADING.fullmatch(cell))


def _header_index(table: WrittenTable) -> int | None:
    """Return the index of the first row with a `name` column, which skips any titles."""
    headers = (i for i, row in enumerate(table.rows) if _NAME in map(str.casefold, row.texts))
    return next(headers, None)


def _table_of_cases(file: TableFile) -> WrittenTable:
    """Return the file's table, or in a workbook the one sheet that holds the cases."""
    tables = [t for t in parse_written_tables(file, _is_heading) if _header_index(t) is not None]
    if not tables:
        message = "needs a row of headings: 'name', and then a key for each other column"
        raise InputError(Problem(message, file.name))
    if len(tables) > 1:
        tables = [table for table in tables if re.search(r"\Wcases\W$", table.name.casefold())]
    if len(tables) != 1:
        message = "several sheets have a 'name' column; call the one with the cases 'cases'"
        raise InputError(Problem(message, file.name))
    return tables[0]


def _columns(table: WrittenTable, header: WrittenRow, units: WrittenRow | None) -> list[_Column]:
    """Return the columns that have a heading, with the units there or in the row below."""
    columns: list[_Column] = []
    for index in range(len(header.cells)):
        key = header.text(index)
        unit = units.text(index).strip("[]()") if units else ""
        if match := _UNIT_AT_END.fullmatch(key):
            key, unit = match[1], match[2] or match[3] or ""
        if key.casefold() in (_NAME, _OPEN):
            key = key.casefold()
        if key in (column.key for column in columns):
            raise table.error_at(header, f"the column '{key}' is repeated; keep one")
        if key:
            columns.append(_Column(index, key, "" if unit == "-" else unit))
    return columns


def _number_and_unit(cell: Cell) -> tuple[Cell, str]:
    """Return a cell's number and its own unit, if the number has a mark. Else the unit is empty."""
    match = _NUMBER_WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
    return (match[1], match[2]) if match and is_written_number(match[1]) else (cell, "")


def _value(row: WrittenRow, column: _Column, marks: DecimalMarks) -> str:
    """Return a cell as the file would write it. Raise ValueError for an ambiguous number."""
    (cell, own_unit), text = _number_and_unit(row.cell(column.number)), row.text(column.number)
    if not is_written_number(cell):
        return text
    unit = own_unit or ("%" if text.endswith("%") else column.unit)
    return f"{marks.parse(cell):.15g} {unit}".strip()


def _case(
    table: WrittenTable, row: WrittenRow, columns: list[_Column], marks: DecimalMarks
) -> CaseDefinition:
    """Return the case in one row. An empty cell keeps the file's value."""
    filled = {column.key: column for column in columns if row.cell(column.number) != ""}
    if _NAME not in filled:
        raise table.error_at(row, "this row has no name; give each case one")
    name = row.text(filled.pop(_NAME).number)
    headed = {column.number for column in columns}
    if strays := [i for i, cell in enumerate(row.cells) if cell != "" and i not in headed]:
        message = f"case '{name}': column {strays[0] + 1} has a value but no heading; add its key"
        raise table.error_at(row, message)
    links = row.text(filled.pop(_OPEN).number).strip("[]") if _OPEN in filled else ""
    changes = {}
    for key, column in filled.items():
        if key.casefold() in _REMARKS:
            continue
        try:
            changes[key] = _value(row, column, marks)
        except ValueError as error:
            raise table.error_at(row, f"case '{name}': {key}: {error}") from None
    opened = tuple(filter(None, map(str.strip, re.split("[,;]", links))))
    return CaseDefinition(name, table.error_at(row, "").problems[0], changes, opened)


def _parse_cases(file: TableFile) -> list[CaseDefinition]:
    table = _table_of_cases(file)
    header, *rows = table.rows[_header_index(table) :]
    rows = [row for row in rows if row.text(0) != _FENCE]
    name_column = [header.text(i).casefold() for i in range(len(header.cells))].index(_NAME)
    has_units = bool(rows) and rows[0].cell(name_column) == "" and not rows[0].has_number
    columns = _columns(table, header, rows.pop(0) if has_units else None)
    if not rows:
        raise table.error_at(header, "there is no case below these headings")
    if len(rows) > bounds.CASES:
        raise InputError(Problem(f"has {len(rows)} cases; the limit is {bounds.CASES}", table.name))
    values = (row.cell(c.number) for row in rows for c in columns if c.number != name_column)
    numbers = (_number_and_unit(value)[0] for value in values)
    marks = DecimalMarks(numbers, assume_point=table.delimiter != ";")
    return [_case(table, row, columns, marks) for row in rows]


def read_case_table(path: FilePath) -> list[CaseDefinition]:
    """Return the cases in a text table or a workbook.

    Raise TableError if there is no such file, and InputError for a fault in it.
    """
    return list(read_table_file(path, None, _parse_cases))
