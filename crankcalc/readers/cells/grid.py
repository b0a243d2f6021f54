"""Every cell of a small table as it is written, for tables whose text and gaps have meaning."""

import re
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from crankcalc import bounds
from crankcalc.errors import InputError, Problem
from crankcalc.readers.cells.cell_numbers import is_number
from crankcalc.readers.cells.cell_units import split_unit
from crankcalc.readers.cells.sheet import Cell
from crankcalc.readers.cells.splitters import Splitter, clean, delimited
from crankcalc.readers.cells.workbook import read_worksheets

_MOST_ROWS = 5 * bounds.MASSES
_MOST_COLUMNS = 200
_NOTHING = re.compile(r"[-–—_=+:. ]*")  # also the rules of a drawn table
_PHRASE = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(r'"[^"]*"|\S+(?: [\[(][^\])]{0,40}[\])])?')


class Row(NamedTuple):
    line: int
    cells: list[Cell]  # only a workbook's own numbers are floats
    units: tuple[str, ...] = ()  # by column, where `Grid.with_units_apart` took them from the cells

    def unit(self, column: int) -> str:
        return self.units[column] if column < len(self.units) else ""

    def cell(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def text(self, column: int | None) -> str:
        cell = self.cell(column)
        return f"{cell:.15g}" if isinstance(cell, float) else cell

    @property
    def texts(self) -> list[str]:
        return [self.text(column) for column, cell in enumerate(self.cells) if cell != ""]

    @property
    def has_number(self) -> bool:
        return any(map(is_number, self.cells))


@dataclass(frozen=True)
class Grid:
    name: str
    rows: list[Row]  # without the empty ones
    delimiter: str = ""

    def with_units_apart(self) -> "Grid":
        rows = []
        for row in self.rows:
            parts = [split_unit(cell) or (cell, "") for cell in row.cells]
            rows.append(Row(row.line, [cell for cell, _ in parts], tuple(u for _, u in parts)))
        return replace(self, rows=rows)

    def fault(self, row: Row, message: str) -> InputError:
        excerpt = " | ".join(row.texts)[:100]
        return InputError(Problem(message, self.name, row.line, excerpt=excerpt))


def _tidy(text: str) -> str:
    text = " ".join(clean(text).split())
    return "" if _NOTHING.fullmatch(text) else text


def _too_large(name: str) -> InputError:
    message = (
        f"is over the limit of {_MOST_ROWS} rows, {_MOST_COLUMNS} columns or "
        f"{bounds.TEXT_LENGTH} characters a cell; give the mass-elastic table alone"
    )
    return InputError(Problem(message, name))


def _row(line: int, cells: list[Cell], name: str) -> Row:
    while cells and cells[-1] == "":
        cells.pop()
    if len(cells) > _MOST_COLUMNS or any(len(str(cell)) > bounds.TEXT_LENGTH for cell in cells):
        raise _too_large(name)
    return Row(line, cells)


def _aligned(lines: list[str]) -> Splitter:
    """For columns set with blanks, where only its place shows the column of a lone value."""
    spans = [[match.span() for match in _PHRASE.finditer(line.expandtabs())] for line in lines]
    width = min(max(map(len, spans), default=0), _MOST_COLUMNS)
    full = [found for found in spans if len(found) == width]
    extents = [
        (min(start for start, _ in column), max(end for _, end in column))
        for column in zip(*full, strict=True)
    ]

    def split(line: str) -> list[str]:
        phrases = list(_PHRASE.finditer(line.expandtabs()))
        if len(phrases) >= width:
            return [phrase[0] for phrase in phrases]
        cells = [""] * width
        for phrase in phrases:
            under = [
                column
                for column, (start, end) in enumerate(extents)
                if start < phrase.end() and phrase.start() < end
            ]
            if len(under) != 1 or cells[under[0]]:
                return [" | ".join(found[0] for found in phrases)]
            cells[under[0]] = phrase[0]
        return cells

    return split


def _records(text: str) -> list[tuple[int, str]]:
    """Lines with their numbers. A quoted heading may run over a few."""
    lines = text.split("\n")
    records = []
    index = 0
    while index < len(lines):
        count = 1
        if re.search(r'(^|[;,\t])"[^";,\t][^"]*$', lines[index]) and lines[index].count('"') % 2:
            joined = ("".join(lines[index : index + n]) for n in range(2, 5))
            count = next((n for n, whole in enumerate(joined, 2) if whole.count('"') % 2 == 0), 1)
        if (record := " ".join(lines[index : index + count])).strip(' \t;,|"'):
            records.append((index + 1, record))
        index += count
    return records


def text_grid(text: str, name: str) -> Grid:
    records = _records(text)
    lines = [line for _, line in records]
    if len(lines) > _MOST_ROWS or max(map(len, lines), default=0) > 20 * bounds.TEXT_LENGTH:
        raise _too_large(name)
    sample = lines[:300]

    def numbers(splitter: Splitter) -> int:
        rows = (splitter(line)[:_MOST_COLUMNS] for line in sample)
        cells = (clean(cell) for row in rows if len(row) > 1 for cell in row)
        return sum(is_number(cell) or bool(split_unit(cell)) for cell in cells)

    splitters = {mark: delimited(mark) for mark in ";\t|,"} | {"": _aligned(lines)}
    delimiter = max(splitters, key=lambda mark: numbers(splitters[mark]))
    # Single blanks also stand inside names, so they part columns only where nothing else does.
    splitter = splitters[delimiter] if numbers(splitters[delimiter]) > 1 else _WORD.findall
    rows = [_row(number, list(map(_tidy, splitter(line))), name) for number, line in records]
    return Grid(name, [row for row in rows if row.cells], delimiter)


def _workbook_cell(cell: Any) -> Cell:
    if type(cell.value) not in (int, float):
        return "" if cell.value is None else _tidy(str(cell.value))
    if "%" in (cell.number_format or ""):
        return f"{100 * cell.value:.15e} %"
    return float(cell.value)


def _worksheet_grid(worksheet: Any, name: str) -> Grid:
    worksheet.reset_dimensions()  # the stored size is often wrong
    rows = []
    count = 0
    for line, cells in enumerate(worksheet.rows, 1):
        count += len(cells)
        if (row := _row(line, list(map(_workbook_cell, cells)), name)).cells:
            rows.append(row)
        if len(rows) > _MOST_ROWS or count > bounds.TRACE_CELLS:
            raise _too_large(name)
    return Grid(name, rows)


def workbook_grids(data: bytes, name: str, sheet: str | None) -> list[Grid]:
    return read_worksheets(data, name, sheet, _worksheet_grid)
