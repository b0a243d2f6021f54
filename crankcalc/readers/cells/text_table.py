"""Delimited text to a sheet. The separator and the decimal mark are those that fit the data."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from crankcalc import bounds
from crankcalc.errors import InputError, Problem
from crankcalc.readers.cells.header_rows import with_headers
from crankcalc.readers.cells.sheet import Cell, Sheet, build_sheet
from crankcalc.readers.cells.splitters import Splitter, by_pattern, clean, delimited

_SAMPLE_CELLS = 20_000
_LONGEST_LINE = 100_000
_DECIMAL = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?", re.ASCII)
_WORD = re.compile(r"[^\W\d_]{4}")
_GROUPED = {
    ",": re.compile(r"[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d+)?", re.ASCII),
    ".": re.compile(r"[-+]?[1-9]\d{0,2}([. ']\d{3})+(,\d+)?", re.ASCII),
}


_SPLITTERS = (
    delimited(";"),
    delimited("\t"),
    delimited("|"),
    by_pattern(r"(?:[\s;|]|,(?!\d)|(?<!\d),)+"),  # any mix, where a comma between digits is decimal
    delimited(","),
    by_pattern(r"[\s;|,]+"),
)


def _is_number(cell: str) -> bool:
    return len(cell) < 40 and any(p.fullmatch(cell) for p in (_DECIMAL, *_GROUPED.values()))


def _fit(splitter: Splitter, sample: list[str]) -> tuple[int, int]:
    """How many lines this turns into rows of numbers, then how little text it leaves in them."""
    rows = leftovers = 0
    for line in sample:
        cells = [cell for cell in map(clean, splitter(line)[: bounds.TRACE_COLUMNS + 1]) if cell]
        if (numbers := sum(map(_is_number, cells))) >= 2:
            rows += 1
            leftovers += len(cells) - numbers
    return rows, -leftovers


def _thousands_mark(cells: list[str]) -> str:
    """The mark that groups digits in one column, if any. The other mark is then the decimal one."""
    numbers = [cell for cell in cells if _is_number(cell)]
    for mark, other in (",.", ".,"):
        marked = [cell for cell in numbers if mark in cell]
        if marked and all(_GROUPED[mark].fullmatch(cell) for cell in marked):
            plain = sum(len(cell) == 3 and cell.isdecimal() for cell in numbers)
            if (
                any(cell.count(mark) > 1 for cell in marked)
                or any(other in cell for cell in numbers)
                or plain > len(numbers) / 5
            ):
                return mark
    return ""


def to_cell(text: str, thousands: str = "") -> Cell:
    try:
        value = float((text.replace(thousands, "") if thousands else text).replace(",", "."))
    except ValueError:
        text = clean(text)
        if not _is_number(text):
            return text
        plain = re.sub(f"[ '{thousands}]", "", text).replace(",", ".").lower().replace("d", "e")
        value = float(plain) if plain.count(".") < 2 else math.nan
    return value if abs(value) < bounds.LARGEST else text.strip()


def _whole_line(line: str) -> list[str]:
    return [line.strip(" \t;,|")]


def _best_splitter(sample: list[str], least: int) -> Splitter:
    # A heading such as 'Order 3;Order 6' has numbers too, if it is cut at its blanks.
    wordless = [line for line in sample if not _WORD.search(line)]
    if len(wordless) > 0.7 * len(sample):
        sample = wordless
    others = [line for line in sample if not _is_number(clean(_whole_line(line)[0]))]
    # 100,104.7 could be one number, but not under 1,1.047 and 2,2.094.
    has_columns = _fit(delimited(","), others)[0] > 1
    if least == 1 and len(others) < len(sample) / 2 and not has_columns:
        return _whole_line  # so that 1,25 is one number
    return max(_SPLITTERS, key=lambda candidate: _fit(candidate, sample))


def read_text_table(text: str, name: str, least: int) -> Sheet | None:
    if text.count("\n") > bounds.TRACE_ROWS:
        raise InputError(Problem(f"has more rows than the limit of {bounds.TRACE_ROWS}", name))
    lines = text.split("\n")
    longest = max(map(len, lines))
    if longest > _LONGEST_LINE:
        raise InputError(Problem(f"has a line over the limit of {_LONGEST_LINE} characters", name))
    filled = [line for line in lines if line.strip(' \t;,|"')]
    wanted = max(20, min(1000, 8 * _SAMPLE_CELLS // (longest + 1)))
    sample = filled[:: 1 + len(filled) // wanted]
    splitter = _best_splitter(sample, least)
    split = [[clean(cell) for cell in splitter(line)] for line in sample]
    width = min(max(map(len, split), default=0), bounds.TRACE_COLUMNS + 1)
    marks = [_thousands_mark([row[i] for row in split if i < len(row)]) for i in range(width)]

    def convert(line: str) -> list[Cell]:
        cells = splitter(line)
        return list(map(to_cell, cells, marks + [""] * (len(cells) - width)))

    def rows() -> Iterator[tuple[int, list[Cell]]]:
        return ((number, convert(line)) for number, line in enumerate(lines, 1) if line)

    sheet = build_sheet(name, rows(), len(filled), [convert(line) for line in sample], least)
    if sheet is None:
        return None
    above = [line for line in lines[: sheet.lines[0] - 1] if re.search(r"[\w°]", line)][-200:]
    width = sheet.values.shape[1]
    if width > 2 and above and splitter in _SPLITTERS[-2:] and "." not in filled[-1]:
        named = len(splitter(above[-1]))
        if 1 < named < len(sheet.columns):
            message = "commas both part the columns and mark decimals; save it with semicolons"
            raise InputError(
                Problem(message, name, int(sheet.lines[0]), excerpt=lines[sheet.lines[0] - 1][:80])
            )
    if splitter is _whole_line:
        return replace(sheet, preamble=[[clean(_whole_line(line)[0])] for line in above])
    return with_headers(sheet, above, lines[sheet.lines[0] - 1])
