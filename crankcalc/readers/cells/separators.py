"""This module chooses the separator of a text table, and cuts its lines into cells.

The separator is never guessed from the file's name or from a count of characters. Each candidate
cuts a sample of the lines, and the one that yields the most numbers wins. In a tie the earlier
candidate wins, and the comma comes late, since it may be a decimal mark.

The two views count differently, because their tables differ. Every row of samples is full of
numbers, so the numeric view counts such rows, and may take any run of blanks as one separator. A
mass-elastic table has names with blanks in them, gaps, and rows with a single number, so the
as-written view counts cells, and keeps each in its column.
"""

import csv
import re
from collections.abc import Callable
from typing import NamedTuple

from crankcalc import bounds
from crankcalc.readers.cells.cell import clean_cell
from crankcalc.readers.cells.decimal_marks import is_plain_number

Splitter = Callable[[str], list[str]]  # cuts a line into cells

DELIMITERS = ";\t|,"
_PADDING = " " + DELIMITERS
_WORD = re.compile(r"[^\W\d_]{4}")
_PHRASE = re.compile(r"\S+(?: \S+)*")  # words with single blanks between them
_WORD_WITH_UNIT = re.compile(r'"[^"]*"|\S+(?: [\[(][^\])]{0,40}[\])])?')


class Separator(NamedTuple):
    """A separator is one way to cut the lines of a table into cells."""

    split: Splitter
    delimiter: str = ""  # the one of DELIMITERS that it stands for; empty if there is none


def split_at_delimiter(delimiter: str) -> Splitter:
    """Return a splitter that cuts at one character, except inside quotes, as in CSV."""

    def split(line: str) -> list[str]:
        if '"' not in line:
            return line.split(delimiter)
        try:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return [line]

    return split


def split_at_pattern(separator: str) -> Splitter:
    """Return a splitter that drops quotes and cuts wherever a regular expression matches."""
    pattern = re.compile(separator)
    return lambda line: pattern.split(line.strip().replace('"', ""))


def _split_aligned(lines: list[str], most_columns: int) -> Splitter:
    """Return a splitter for columns that are lined up with blanks, as in a printed table.

    The full lines show where each column lies. In a shorter line, only its place shows the column
    of a value. If that is unclear, the line becomes one cell, with ' | ' between its parts.
    """
    spans = [[match.span() for match in _PHRASE.finditer(line.expandtabs())] for line in lines]
    width = min(max(map(len, spans), default=0), most_columns)
    full_lines = [line_spans for line_spans in spans if len(line_spans) == width]
    extents = [
        (min(start for start, _ in column), max(end for _, end in column))
        for column in zip(*full_lines, strict=True)
    ]

    def split(line: str) -> list[str]:
        phrases = list(_PHRASE.finditer(line.expandtabs()))
        if len(phrases) >= width:
            return [phrase[0] for phrase in phrases]
        cells = [""] * width
        for phrase in phrases:
            overlapped = [
                column
                for column, (start, end) in enumerate(extents)
                if start < phrase.end() and phrase.start() < end
            ]
            if len(overlapped) != 1 or cells[overlapped[0]]:
                return [" | ".join(part[0] for part in phrases)]
            cells[overlapped[0]] = phrase[0]
        return cells

    return split


_SEMICOLON, _TAB, _BAR, _COMMA = (Separator(split_at_delimiter(mark), mark) for mark in DELIMITERS)
# Any mix of blanks and delimiters. The first leaves a comma between digits as a decimal mark.
_MIX_WITH_DECIMAL_COMMAS = Separator(split_at_pattern(r"(?:[\s;|]|,(?!\d)|(?<!\d),)+"))
_MIX_WITH_COMMAS = Separator(split_at_pattern(r"[\s;|,]+"), ",")
ONE_COLUMN = Separator(lambda line: [line.strip(_PADDING)])


def has_cells(line: str) -> bool:
    """Return whether a line holds more than blanks, delimiters and quotes."""
    return bool(line.strip(_PADDING + '"'))


def _rows_of_numbers(separator: Separator, sample: list[str]) -> tuple[int, int]:
    """Return how many lines yield two numbers or more, and minus the count of text cells there."""
    rows = text_cells = 0
    for line in sample:
        pieces = separator.split(line)[: bounds.TRACE_COLUMNS + 1]
        cells = [cell for cell in map(clean_cell, pieces) if cell]
        if (numbers := sum(map(is_plain_number, cells))) >= 2:
            rows += 1
            text_cells += len(cells) - numbers
    return rows, -text_cells


def choose_numeric_separator(sample: list[str], least_columns: int) -> Separator:
    """Return the separator that makes rows of numbers of the most lines, with the least text.

    If one column is enough, and most lines are one number each, it is ONE_COLUMN, so that 1,25 is
    not cut in two.
    """
    # A heading such as 'Order 3;Order 6' has numbers too, if it is cut at its blanks.
    wordless = [line for line in sample if not _WORD.search(line)]
    if len(wordless) > 0.7 * len(sample):
        sample = wordless
    others = [line for line in sample if not is_plain_number(clean_cell(line.strip(_PADDING)))]
    # 100,104.7 could be one number, but not under 1,1.047 and 2,2.094.
    has_columns = _rows_of_numbers(_COMMA, others)[0] > 1
    if least_columns == 1 and len(others) < len(sample) / 2 and not has_columns:
        return ONE_COLUMN
    candidates = (_SEMICOLON, _TAB, _BAR, _MIX_WITH_DECIMAL_COMMAS, _COMMA, _MIX_WITH_COMMAS)
    return max(candidates, key=lambda separator: _rows_of_numbers(separator, sample))


def choose_written_separator(
    lines: list[str], is_value: Callable[[str], bool], most_columns: int
) -> Separator:
    """Return the separator that yields the most cells for which `is_value` holds.

    Single blanks also stand inside names, so they separate columns only where no candidate yields
    two values. The result then keeps the best candidate's `delimiter`, which is a semicolon if
    none yields any.
    """
    sample = lines[:300]

    def count_values(separator: Separator) -> int:
        rows = (separator.split(line)[:most_columns] for line in sample)
        return sum(is_value(clean_cell(cell)) for row in rows if len(row) > 1 for cell in row)

    aligned = Separator(_split_aligned(lines, most_columns))
    best = max((_SEMICOLON, _TAB, _BAR, _COMMA, aligned), key=count_values)
    return best if count_values(best) > 1 else best._replace(split=_WORD_WITH_UNIT.findall)


def delimiter_in_row(line: str, columns: int) -> str:
    """Return the first delimiter that a row has often enough for so many columns, or else ''.

    A separator that takes any mix does not say which delimiter the file uses, and the headings
    above the numbers must be cut at that one.
    """
    return next((mark for mark in DELIMITERS if line.count(mark) >= max(columns - 1, 1)), "")
