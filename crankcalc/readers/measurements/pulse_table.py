"""The column of a file that holds the times of an encoder's pulses."""

import io
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.errors import InputError, Problem, TableError
from crankcalc.numerics.arrays import Integers, Reals
from crankcalc.readers.cells.files import file_version, is_workbook, one_sheet, parse_sheets
from crankcalc.readers.cells.sheet import Sheet
from crankcalc.readers.cells.text_table import read_text_table
from crankcalc.readers.text import decode, read_bytes

_HEAD = 20_000  # characters
_TIME = re.compile(r"time|zeit|temps|period|interval|tick|\b[dδ]?t\b|[\[(][mµμun]?s[\])]")


class PulseColumn(NamedTuple):
    values: Reals
    lines: Integers
    heading: str


def _plain(text: str, name: str) -> Sheet | None:
    """A long table of nothing but numbers, read at NumPy's speed. The general reader takes its
    head, and the two must agree there.
    """
    head = read_text_table(text[: text.rfind("\n", 0, _HEAD)], name, 1)
    if head is None or head.stray:
        return None
    body = text.split("\n", head.lines[0] - 1)[-1].rstrip()
    count = body.count("\n") + 1
    for delimiter in (";", "\t", ",", None):
        numbers = body if delimiter == "," else body.replace(",", ".")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                values = np.loadtxt(io.StringIO(numbers), delimiter=delimiter, ndmin=2)
        except ValueError:
            continue
        is_whole = len(values) == count and np.isfinite(values).all()
        if is_whole and np.array_equal(values[: len(head.values)], head.values):
            return replace(head, values=values, lines=head.lines[0] + np.arange(count))
    return None


def _sheet(path: Path, wanted: str | None) -> Sheet:
    name = str(path)
    file_version(path)  # refuses a path that is no file
    data = read_bytes(path, name, bounds.TRACE_BYTES)
    if len(data) > 2 * _HEAD and not is_workbook(data, name, wanted):
        text = decode(data, name)
        if text.count("\n") > bounds.PULSES + 1:
            raise InputError(Problem(f"has more pulses than the limit of {bounds.PULSES}", name))
        if sheet := _plain(text, name):
            return sheet
    return one_sheet(parse_sheets(data, name, wanted, 1))


def read_pulses(path: Path, sheet_name: str | None, wanted: str | None) -> PulseColumn:
    sheet = _sheet(path, sheet_name)
    columns = [sheet.find(wanted, "column")] if wanted else sheet.columns
    if len(columns) > 1:
        columns = [column for column in columns if _TIME.search(sheet.label(column).casefold())]
    if len(columns) != 1:
        choices = ", ".join(map(sheet.title, (columns or sheet.columns)[:8]))
        raise TableError("column", f"cannot tell the times in {sheet.name}; name one of {choices}")
    values, lines = sheet.take(columns)
    return PulseColumn(values[:, 0], lines, sheet.label(columns[0]))
