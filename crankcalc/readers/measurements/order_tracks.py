"""Amplitudes by speed and order, as an analyser exports them."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.errors import InputError, Problem, TableError
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.cells.cell_numbers import NumberStyle, is_number
from crankcalc.readers.cells.files import NoTableError, is_workbook, one_sheet, read_sheets
from crankcalc.readers.cells.grid import Grid, text_grid, workbook_grids
from crankcalc.readers.cells.sheet import Sheet
from crankcalc.readers.text import decode, read_bytes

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


class Track(NamedTuple):
    """As it is written. Speeds or amplitudes may be NaN."""

    order: float
    speeds: Reals
    amplitudes: Reals
    heading: str


class Tracks(NamedTuple):
    tracks: list[Track]
    speed_heading: str
    title: str  # all that stands above the headings
    unread: list[str]  # the columns that are neither speed nor order
    incomplete: tuple[int, ...] = ()  # the lines that lack a number


def order_in(heading: str) -> float | None:
    text = heading.casefold().strip()
    match = next(filter(None, (re.search(pattern, text) for pattern in _ORDER_HEADINGS)), None)
    if match is None or _NO_AMPLITUDE.search(text):
        return None
    return float(match[1].replace(",", "."))


def _one(columns: list[int], what: str, sheet: Sheet) -> int:
    if len(columns) != 1:
        found = ", ".join(map(sheet.title, (columns or sheet.columns)[:8]))
        raise TableError("file", f"cannot tell the {what} in {sheet.name}, among {found}")
    return columns[0]


def _in_rows(sheet: Sheet, speed: int, order: int, others: list[int]) -> Iterator[Track]:
    """One row for each speed and order."""
    sizes = [c for c in others if not _NO_AMPLITUDE.search(sheet.label(c).casefold())]
    amplitude = _one(sizes, "amplitude", sheet)
    speeds, orders, amplitudes = sheet.take([speed, order, amplitude])[0].T
    if len(np.unique(orders)) > bounds.LIST_ITEMS:
        raise TableError("file", f"has more orders than the limit of {bounds.LIST_ITEMS}")
    for one in np.unique(orders).tolist():
        rows = orders == one
        yield Track(one, speeds[rows], amplitudes[rows], sheet.label(amplitude))


def _incomplete(sheet: Sheet, columns: list[int]) -> tuple[int, ...]:
    lines = sheet.lines[~np.isfinite(sheet.values[:, columns]).all(axis=1)].tolist()
    # A first row with text in it is taken for a heading.
    above = sheet.preamble[-1] if len(sheet.preamble) > 1 else []
    if sum(map(is_number, filter(None, above))) > len(columns) / 2 and is_number(above[0]):
        lines.insert(0, int(sheet.lines[0]) - 1)
    return tuple(lines)


def _stands_alone(labels: list[str]) -> bool:
    """Whether the last is a whole heading, so that what is above it is a piece of a title."""
    if len(labels) < 2 or order_in(labels[-1]) is None:
        return False
    return bool(_BRACKET.search(labels[-1])) or not _BRACKET.search(labels[0])


def _by_column(sheet: Sheet) -> Tracks | None:
    """None where the speeds are not down a column."""
    filled = np.flatnonzero(np.isfinite(sheet.values).any(axis=0)).tolist()
    labels = {column: sheet.label(column).casefold() for column in filled}
    orders = {column: order_in(label) for column, label in labels.items()}
    unnumbered = [column for column in filled if orders[column] is None]
    of_orders = [column for column in unnumbered if re.search(_ORDER_WORD, labels[column])]
    speeds = [column for column in unnumbered if _SPEED.search(labels[column])]
    if not speeds or (of_orders == filled[:1] and len(unnumbered) == 1):
        return None
    # An amplitude may be in rpm too.
    named = [column for column in speeds if re.search("speed|drehzahl", labels[column])]
    speed = speeds[0] if speeds[0] in named or not named else named[0]
    others = [column for column in unnumbered if column != speed]
    title = " ".join(" ".join(row) for row in sheet.preamble if len(list(filter(None, row))) < 3)
    if len(unnumbered) == len(filled):
        order = _one([column for column in of_orders if column != speed], "order", sheet)
        others.remove(order)
        tracks = list(_in_rows(sheet, speed, order, others))
        return Tracks(tracks, sheet.label(speed), title, [], _incomplete(sheet, filled))
    tracks = []
    for column, number in orders.items():
        if number is not None:
            speeds_written, amplitudes = sheet.take([speed, column])[0].T
            heading = sheet.label(column)
            if _stands_alone(above := sheet.labels(column)):
                heading = above[-1]
                title = " ".join(cell for row in sheet.preamble[:-1] for cell in row)
            tracks.append(Track(number, speeds_written, amplitudes, heading))
    read = [column for column in filled if column not in others]
    unread = list(map(sheet.title, others))
    return Tracks(tracks, sheet.label(speed), title, unread, _incomplete(sheet, read))


def _across(grid: Grid) -> Tracks | None:
    """A row of speeds, and under it one for each order."""
    style = NumberStyle((cell for row in grid.rows for cell in row.cells), None, "")
    heads = (
        slot
        for slot, row in enumerate(grid.rows)
        if re.search(f"{_SPEED.pattern}|{_ORDER_WORD}", row.text(0).casefold())
        and len(row.cells) > 2
        and all(map(is_number, row.cells[1:]))
    )
    if (head := next(heads, None)) is None or order_in(grid.rows[head].text(0)) is not None:
        return None
    width = len(grid.rows[head].cells)

    def numbers(slot: int) -> Reals:
        row = grid.rows[slot]
        if len(row.cells) > width:
            raise grid.fault(row, "has more cells than there are speeds")
        try:
            cells = map(row.cell, range(1, width))
            return np.array([np.nan if cell == "" else style.value(cell) for cell in cells])
        except ValueError as error:
            raise grid.fault(row, str(error).split("; set")[0]) from None

    tracks, unread = [], []
    for slot, row in enumerate(grid.rows[head + 1 :], head + 1):
        if (order := order_in(row.text(0))) is None:
            unread.append(f"line {row.line}")
        else:
            tracks.append(Track(order, numbers(head), numbers(slot), row.text(0)))
    title = " ".join(text for row in grid.rows[:head] for text in row.texts)
    return Tracks(tracks, grid.rows[head].text(0), title, unread) if tracks else None


def _grids(path: Path, sheet: str | None) -> list[Grid]:
    name = str(path)
    data = read_bytes(path, name, bounds.TRACE_BYTES)
    try:
        if is_workbook(data, name, sheet):
            return workbook_grids(data, name, sheet)
        return [text_grid(decode(data, name), name)]
    except InputError:  # too large to have its speeds across
        return []


def read_tracks(path: Path, sheet: str | None) -> Tracks:
    name = str(path)
    try:
        found = _by_column(one_sheet(read_sheets(path, sheet)))
    except NoTableError:
        found = None
    if found is None:
        found = next(filter(None, map(_across, _grids(path, sheet))), None)
    if found is None:
        message = (
            "holds no order tracks; give two speeds or more, in columns headed like 'Speed [rpm]' "
            "and 'Order 4.5 [deg]'. For the times of pulses, give 'teeth'"
        )
        raise InputError(Problem(message, name))
    if sum(len(track.speeds) for track in found.tracks) > bounds.MEASURED_AMPLITUDES:
        message = f"has more amplitudes than the limit of {bounds.MEASURED_AMPLITUDES}"
        raise InputError(Problem(message, name))
    return found
