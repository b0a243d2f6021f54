"""This module finds the column of a file that holds the times of an encoder's pulses."""

import re
from pathlib import Path
from typing import NamedTuple

from crankcalc import bounds
from crankcalc.errors import InputError, Problem, TableError
from crankcalc.numerics.arrays import Integers, Reals
from crankcalc.readers.cells.files import TableFile, open_table_file
from crankcalc.readers.cells.numeric_table import NumericTable
from crankcalc.readers.cells.numeric_view import (
    is_long_text,
    only_table,
    parse_numeric_tables,
    parse_plain_numbers,
)

_TIME = re.compile(r"time|zeit|temps|period|interval|tick|\b[dδ]?t\b|[\[(][mµμun]?s[\])]")


class PulseColumn(NamedTuple):
    """A pulse column holds the time of each pulse, or the intervals between the pulses."""

    values: Reals  # as written, in the heading's unit or a counter's ticks
    lines: Integers  # in the file
    heading: str


def _parse_table(file: TableFile) -> NumericTable:
    """Return the file's table. One of plain numbers may have more rows than other tables."""
    if is_long_text(file):
        if file.text.count("\n") > bounds.PULSES + 1:
            message = f"has more pulses than the limit of {bounds.PULSES}"
            raise InputError(Problem(message, file.name))
        if table := parse_plain_numbers(file):
            return table
    return only_table(parse_numeric_tables(file, least_columns=1))


def read_pulses(path: Path, sheet: str | None, wanted: str | None) -> PulseColumn:
    """Return the column that `wanted` names, or the only one, or the one headed as a time.

    Raises TableError if that does not settle it.
    """
    table = _parse_table(open_table_file(path, sheet))
    columns = [table.find_column(wanted, "column")] if wanted else table.columns
    if len(columns) > 1:
        columns = [column for column in columns if _TIME.search(table.heading(column).casefold())]
    if len(columns) != 1:
        choices = ", ".join(map(table.title, (columns or table.columns)[:8]))
        raise TableError("column", f"cannot tell the times in {table.name}; name one of {choices}")
    values, lines = table.complete_rows(columns)
    return PulseColumn(values[:, 0], lines, table.heading(columns[0]))
