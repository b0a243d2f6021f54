"""The lines above a text table's numbers, cut so that each heading stands over its column."""

import re
from dataclasses import replace

from crankcalc.readers.cells.sheet import Sheet
from crankcalc.readers.cells.splitters import Splitter, by_pattern, clean, delimited

_DELIMITERS = ";\t|,"
_BY_DELIMITER = (*map(delimited, _DELIMITERS), by_pattern(r"\s*[;,|\t]\s*|\s{2,}"))
_BY_WORDS: tuple[Splitter, ...] = (
    re.compile(r'"[^"]*"|[\[(][^\])]*[\])]|[^\s;,]+(?:\s+[\[(][^\])]*[\])])?').findall,
    re.compile(r"[^\[(]+[\[(][^\])]*[\])]").findall,
    str.split,
)


def _uncommented(line: str) -> str:
    return line.strip(" ").lstrip("#%!/*").lstrip(" ")


def _joins_headings(cells: list[str], delimiter: str) -> bool:
    """Whether some cells reach across the data's delimiter. If all do, they are name and unit."""
    if not delimiter:
        return False
    mark = r",(?! )" if delimiter == "," else re.escape(delimiter)
    across = [bool(re.search(mark, cell.strip(delimiter))) for cell in cells]
    return any(across) and not all(across)


def _fitted(line: str, width: int, delimiter: str) -> list[str] | None:
    """Names hold blanks and commas, so a header is split in the way that fits the data's width."""
    for splitter in (*_BY_DELIMITER, *_BY_WORDS):
        cells = [clean(cell) for cell in splitter(line)]
        if splitter in _BY_WORDS and _joins_headings(cells, delimiter):
            continue
        if width in (len(cells), len(cells) - 1) and not any(cells[width:]):
            return cells[:width]
    return None


def _too_many(line: str, width: int, delimiter: str) -> list[str] | None:
    """The cells of a row that has more headings than there are columns, and is no title."""
    splitter = delimited(delimiter) if delimiter else _BY_WORDS[0]
    cells = [clean(cell) for cell in splitter(line)]
    if len(cells) <= width or any(cell[:1].isdigit() for cell in cells):
        return None
    # Blanks and ', ' also stand inside names, so there only units show where a heading ends.
    unsure = not delimiter or (delimiter == "," and ", " in line)
    if unsure and not all(cell.endswith(("]", ")")) for cell in cells[:width]):
        return None
    return cells


def _without_side_note(line: str, width: int, delimiter: str) -> str:
    """Without what stands to the right of the table, beyond an empty column."""
    cells = delimited(delimiter)(line) if delimiter else []
    if len(cells) <= width + 1 or clean(cells[width]) or '"' in line:
        return line
    return delimiter.join(cells[:width])


def with_headers(sheet: Sheet, above: list[str], first_row: str) -> Sheet:
    width = sheet.values.shape[1]
    used = max(sheet.columns, default=0) + 1
    delimiter = next(
        (mark for mark in _DELIMITERS if first_row.count(mark) >= max(used - 1, 1)), ""
    )
    lines = [_without_side_note(_uncommented(line), used, delimiter) for line in above]
    lines = [line for line in lines if re.search(r"[\w°]", line)]
    fitted = [_fitted(line, width, delimiter) or _fitted(line, used, delimiter) for line in lines]
    rows = [cells or [line] for cells, line in zip(fitted, lines, strict=True)]
    surplus: list[str] = []
    # Only the unit row and the name row can be too long; what is higher up is a title.
    for index in reversed(range(len(lines))[-2:]):
        cells = None if fitted[index] else _too_many(lines[index], width, delimiter)
        if cells is None:
            break
        rows[index] = cells[:width]
        surplus = cells[width:] + surplus
    return replace(sheet, preamble=rows, surplus=" ".join(filter(None, surplus)))
