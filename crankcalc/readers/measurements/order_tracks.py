"""This module reads order tracks: amplitudes by speed and order, as an analyser exports them.

Three layouts are read: a column of speeds with a column for each order, a row for each speed and
order, and a row of speeds with a row for each order under it.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.errors import InputError, Problem, TableError
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.cells.decimal_marks import DecimalMarks, is_written_number
from crankcalc.readers.cells.files import read_table_file
from crankcalc.readers.cells.numeric_table import NumericTable
from crankcalc.readers.cells.numeric_view import NoTableError, only_table, read_numeric_tables
from crankcalc.readers.cells.written_table import WrittenTable
from crankcalc.readers.cells.written_view import parse_written_tables

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_ORDER_WORD = r"(?:order|ordnung|ordre|harmonic|ord|eo)"
_ORDER_HEADINGS = (
    rf"(?<![a-z]){_ORDER_WORD}[ ._:#=-]*{_NUMBER}",
    rf"{_NUMBER}(?:st|nd|rd|th|\.)?[ _-]*(?:{_ORDER_WORD}|x|×)(?![a-z])",
    rf"^[ohe]? ?{_NUMBER}(?![\d.,/])",
)
_SPEED = re.compile(r"speed|drehzahl|vitesse|rpm|r/min|1/min|u/min|min-1|min⁻¹|^n\b")
_BRACKET = re.compile(r"[\[(]")
_NO_AMPLITUDE = re.compile(r"phase|overall|total|sum\b|synth|time|freq")


class OrderTrack(NamedTuple):
    """An order track holds the amplitude of one order at each speed of a run.

    As read from a file, it is in the file's units, and its speeds or amplitudes may be NaN.
    """

    order: float
    speeds: Reals
    amplitudes: Reals
    heading: str  # which may give the amplitudes' unit


class TrackTable(NamedTuple):
    """A track table holds a file's order tracks, and the words that may give their units."""

    tracks: list[OrderTrack]
    speed_heading: str
    title: str  # all that stands above the headings
    unread: list[str]  # the titles of the columns or rows that are neither speed nor order
    incomplete_lines: tuple[int, ...] = ()  # the lines that lack a number


def _order_in(heading: str) -> float | None:
    """Return the order in a heading such as 'Order 4.5' or '4.5X'.

    Returns None if it has none, or heads something other than an amplitude, such as a phase.
    """
    text = heading.casefold().strip()
    match = next(filter(None, (re.search(pattern, text) for pattern in _ORDER_HEADINGS)), None)
    if match is None or _NO_AMPLITUDE.search(text):
        return None
    return float(match[1].replace(",", "."))


def _only_column(columns: list[int], what: str, table: NumericTable) -> int:
    """Return the one candidate for the column of `what`, or raise TableError."""
    if len(columns) != 1:
        listing = ", ".join(map(table.title, (columns or table.columns)[:8]))
        raise TableError("file", f"cannot tell the {what} in {table.name}, among {listing}")
    return columns[0]


def _tracks_in_rows(
    table: NumericTable, speed: int, order: int, others: list[int]
) -> Iterator[OrderTrack]:
    """Yield the tracks of a table that has one row for each speed and order."""
    candidates = [c for c in others if not _NO_AMPLITUDE.search(table.heading(c).casefold())]
    amplitude = _only_column(candidates, "amplitude", table)
    speeds, orders, amplitudes = table.complete_rows([speed, order, amplitude])[0].T
    if len(np.unique(orders)) > bounds.LIST_ITEMS:
        raise TableError("file", f"has more orders than the limit of {bounds.LIST_ITEMS}")
    for number in np.unique(orders).tolist():
        rows = orders == number
        yield OrderTrack(number, speeds[rows], amplitudes[rows], table.heading(amplitude))


def _incomplete_lines(table: NumericTable, columns: list[int]) -> tuple[int, ...]:
    """Return the lines that lack a number in any of these columns."""
    lines = table.lines[~np.isfinite(table.values[:, columns]).all(axis=1)].tolist()
    # A first row with text in it is taken for a heading.
    above = table.preamble[-1] if len(table.preamble) > 1 else []
    if sum(map(is_written_number, filter(None, above))) > len(columns) / 2 and is_written_number(
        above[0]
    ):
        lines.insert(0, int(table.lines[0]) - 1)
    return tuple(lines)


def _stands_alone(headings: list[str]) -> bool:
    """Return whether the last cell is a whole heading, so that the one above is of a title."""
    if len(headings) < 2 or _order_in(headings[-1]) is None:
        return False
    return bool(_BRACKET.search(headings[-1])) or not _BRACKET.search(headings[0])


def _read_speeds_down(table: NumericTable) -> TrackTable | None:
    """Return the tracks of a table whose speeds run down a column; None if they do not."""
    filled = np.flatnonzero(np.isfinite(table.values).any(axis=0)).tolist()
    headings = {column: table.heading(column).casefold() for column in filled}
    orders = {column: _order_in(heading) for column, heading in headings.items()}
    unnumbered = [column for column in filled if orders[column] is None]
    order_columns = [column for column in unnumbered if re.search(_ORDER_WORD, headings[column])]
    speeds = [column for column in unnumbered if _SPEED.search(headings[column])]
    if not speeds or (order_columns == filled[:1] and len(unnumbered) == 1):
        return None
    # An amplitude may be in rpm too.
    named = [column for column in speeds if re.search("speed|drehzahl", headings[column])]
    speed = speeds[0] if speeds[0] in named or not named else named[0]
    others = [column for column in unnumbered if column != speed]
    title = " ".join(" ".join(row) for row in table.preamble if len(list(filter(None, row))) < 3)
    if len(unnumbered) == len(filled):
        order = _only_column(
            [column for column in order_columns if column != speed], "order", table
        )
        others.remove(order)
        tracks = list(_tracks_in_rows(table, speed, order, others))
        return TrackTable(tracks, table.heading(speed), title, [], _incomplete_lines(table, filled))
    tracks = []
    for column, number in orders.items():
        if number is not None:
            speeds_written, amplitudes = table.complete_rows([speed, column])[0].T
            heading = table.heading(column)
            if _stands_alone(above := table.heading_cells(column)):
                heading = above[-1]
                title = " ".join(cell for row in table.preamble[:-1] for cell in row)
            tracks.append(OrderTrack(number, speeds_written, amplitudes, heading))
    read = [column for column in filled if column not in others]
    unread = list(map(table.title, others))
    return TrackTable(tracks, table.heading(speed), title, unread, _incomplete_lines(table, read))


def _read_speeds_across(table: WrittenTable) -> TrackTable | None:
    """Return the tracks of a table with a row of speeds, and under it one for each order.

    Returns None if the table is not laid out so.
    """
    marks = DecimalMarks(cell for row in table.rows for cell in row.cells)
    heads = (
        index
        for index, row in enumerate(table.rows)
        if re.search(f"{_SPEED.pattern}|{_ORDER_WORD}", row.text(0).casefold())
        and len(row.cells) > 2
        and all(map(is_written_number, row.cells[1:]))
    )
    if (head := next(heads, None)) is None or _order_in(table.rows[head].text(0)) is not None:
        return None
    width = len(table.rows[head].cells)

    def numbers(index: int) -> Reals:
        row = table.rows[index]
        if len(row.cells) > width:
            raise table.error_at(row, "has more cells than there are speeds")
        try:
            cells = map(row.cell, range(1, width))
            return np.array([np.nan if cell == "" else marks.parse(cell) for cell in cells])
        except ValueError as error:
            raise table.error_at(row, str(error)) from None

    tracks, unread = [], []
    for index, row in enumerate(table.rows[head + 1 :], head + 1):
        if (order := _order_in(row.text(0))) is None:
            unread.append(f"line {row.line}")
        else:
            tracks.append(OrderTrack(order, numbers(head), numbers(index), row.text(0)))
    title = " ".join(text for row in table.rows[:head] for text in row.texts)
    return TrackTable(tracks, table.rows[head].text(0), title, unread) if tracks else None


def _read_any_layout(path: Path, sheet: str | None) -> TrackTable | None:
    """Return the tracks with their speeds down a column, or else along a row; or else None."""
    with suppress(NoTableError):
        if tracks := _read_speeds_down(only_table(read_numeric_tables(path, sheet))):
            return tracks
    try:
        tables = read_table_file(path, sheet, parse_written_tables)
    except InputError:  # too large to have its speeds along a row
        return None
    return next(filter(None, map(_read_speeds_across, tables)), None)


def read_tracks(path: Path, sheet: str | None) -> TrackTable:
    """Return the order tracks in a file, in its own units.

    Raises InputError if it has none or too many, and TableError if its columns are unclear.
    """
    table = _read_any_layout(path, sheet)
    if table is None:
        message = (
            "holds no order tracks; give two speeds or more, in columns headed like 'Speed [rpm]' "
            "and 'Order 4.5 [deg]'. For the times of pulses, give 'teeth'"
        )
        raise InputError(Problem(message, str(path)))
    if sum(len(track.speeds) for track in table.tracks) > bounds.MEASURED_AMPLITUDES:
        message = f"has more amplitudes than the limit of {bounds.MEASURED_AMPLITUDES}"
        raise InputError(Problem(message, str(path)))
    return table
