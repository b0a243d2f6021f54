"""This module cuts the lines above a text table's numbers, so that each heading has its column.

Headers often use another separator than the numbers do, and hold blanks and commas of their own.
"""

import re
from dataclasses import replace

from crankcalc.readers.cells.cell import clean_cell
from crankcalc.readers.cells.numeric_table import NumericTable
from crankcalc.readers.cells.separators import (
    DELIMITERS,
    Splitter,
    delimiter_in_row,
    split_at_delimiter,
    split_at_pattern,
)

# The ways to cut a header, in the order in which they are tried.
_BY_DELIMITER = (*map(split_at_delimiter, DELIMITERS), split_at_pattern(r"\s*[;,|\t]\s*|\s{2,}"))
_BY_WORDS: tuple[Splitter, ...] = (
    re.compile(r'"[^"]*"|[\[(][^\])]*[\])]|[^\s;,]+(?:\s+[\[(][^\])]*[\])])?').findall,
    re.compile(r"[^\[(]+[\[(][^\])]*[\])]").findall,
    str.split,
)


def _without_comment_mark(line: str) -> str:
    return line.strip(" ").lstrip("#%!/*").lstrip(" ")


def _joins_headings(cells: list[str], delimiter: str) -> bool:
    """Return whether some of these cells, but not all, reach across the numbers' delimiter.

    If all do, each is a name with its unit in a cell of its own.
    """
    if not delimiter:
        return False
    mark = r",(?! )" if delimiter == "," else re.escape(delimiter)
    across = [bool(re.search(mark, cell.strip(delimiter))) for cell in cells]
    return any(across) and not all(across)


def _split_to_width(line: str, width: int, delimiter: str) -> list[str] | None:
    """Return a header's cells, cut in the first way that gives `width` of them; else None."""
    for splitter in (*_BY_DELIMITER, *_BY_WORDS):
        cells = [clean_cell(cell) for cell in splitter(line)]
        if splitter in _BY_WORDS and _joins_headings(cells, delimiter):
            continue
        if width in (len(cells), len(cells) - 1) and not any(cells[width:]):
            return cells[:width]
    return None


def _split_overlong(line: str, width: int, delimiter: str) -> list[str] | None:
    """Return the cells of a header that has more headings than there are columns.

    Returns None if the line has no more, or may be a title.
    """
    splitter = split_at_delimiter(delimiter) if delimiter else _BY_WORDS[0]
    cells = [clean_cell(cell) for cell in splitter(line)]
    if len(cells) <= width or any(cell[:1].isdigit() for cell in cells):
        return None
    # Blanks and ', ' also stand inside names, so there only units show where a heading ends.
    unsure = not delimiter or (delimiter == "," and ", " in line)
    if unsure and not all(cell.endswith(("]", ")")) for cell in cells[:width]):
        return None
    return cells


def _without_side_note(line: str, width: int, delimiter: str) -> str:
    """Return a line without what stands to the right of the table, beyond an empty column."""
    cells = split_at_delimiter(delimiter)(line) if delimiter else []
    if len(cells) <= width + 1 or clean_cell(cells[width]) or '"' in line:
        return line
    return delimiter.join(cells[:width])


def with_header_rows(table: NumericTable, above: list[str], first_row: str) -> NumericTable:
    """Return the table with the lines `above` its numbers cut into its preamble.

    `first_row` is the first line of numbers, which shows the delimiter. A line that fits no way of
    cutting stays whole, as a title.
    """
    width = table.values.shape[1]
    used = max(table.columns, default=0) + 1
    delimiter = delimiter_in_row(first_row, used)
    lines = [_without_side_note(_without_comment_mark(line), used, delimiter) for line in above]
    lines = [line for line in lines if re.search(r"[\w°]", line)]
    fitted = [
        _split_to_width(line, width, delimiter) or _split_to_width(line, used, delimiter)
        for line in lines
    ]
    rows = [cells or [line] for cells, line in zip(fitted, lines, strict=True)]
    spare: list[str] = []
    # Only the unit row and the name row can be too long; what is higher up is a title.
    for index in reversed(range(len(lines))[-2:]):
        cells = None if fitted[index] else _split_overlong(lines[index], width, delimiter)
        if cells is None:
            break
        rows[index] = cells[:width]
        spare = cells[width:] + spare
    return replace(table, preamble=rows, spare_headings=" ".join(filter(None, spare)))
