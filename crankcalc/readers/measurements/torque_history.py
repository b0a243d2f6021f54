"""This module reads a table of torque against time, which an event adds to a mass."""

import math
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.errors import TableError
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.cells.numeric_table import NumericTable
from crankcalc.readers.cells.numeric_view import only_table, read_numeric_tables
from crankcalc.readers.quantities import TIME, TORQUE, QuantityKind, unit_factor

_POWER_OF_TEN = re.compile(r"10\s*[\^*e³⁶]|\de\d|[x×*]\s*10")


class ColumnKeys(NamedTuple):
    """The engine file may name a column and its unit. Each is None where it does not."""

    column: str | None
    unit: str | None


def _headed_factor(heading: str, kind: QuantityKind) -> float | None:
    """Return the size in SI of the unit in a heading such as 'T [Nm]', 'time_ms' or 'M / kNm'.

    Returns None if it has no unit of this kind, or has a power of ten.
    """
    if _POWER_OF_TEN.search(heading):
        return None
    bracketed = re.findall(r"[(\[]([^)\]]+)[)\]]", heading)
    tails = [heading[match.end() :] for match in re.finditer(r"[\s_/,]+", heading)]
    for text in bracketed[-1:] or tails:
        with suppress(ValueError):
            return unit_factor(text.strip(), kind)
    return None


def _find_column(
    table: NumericTable, kind: QuantityKind, wanted: str | None, taken: list[int]
) -> int:
    """Return the column that the user named, or else the one with a unit of this kind.

    A table of two columns with no such unit is taken in order: the next after those `taken`.
    """
    key = f"{kind.name}_column"
    if wanted:
        candidates = [table.find_column(wanted, key)]
    else:
        columns = table.columns
        candidates = [column for column in columns if _headed_factor(table.heading(column), kind)]
        if not candidates and len(columns) == 2:
            candidates = [columns[len(taken)]]
    if len(candidates) != 1 or candidates[0] in taken:
        raise TableError(key, f"say which column of {table.name} is the {kind.name}")
    return candidates[0]


def _column_factor(table: NumericTable, column: int, kind: QuantityKind, unit: str | None) -> float:
    """Return the size in SI of a column's unit, from `unit` or its heading, which must agree."""
    key = f"{kind.name}_unit"
    headed = _headed_factor(table.heading(column), kind)
    try:
        factor = unit_factor(unit, kind) if unit else headed
    except ValueError as error:
        raise TableError(key, str(error)) from None
    if factor is None:
        raise TableError(key, f"{table.name} does not say it; add it, such as {kind.example}")
    if headed and not math.isclose(headed, factor):
        raise TableError(key, f"the heading is '{table.heading(column)}'; correct one of them")
    return factor


def read_torque_history(
    path: Path, sheet: str | None, time: ColumnKeys, torque: ColumnKeys
) -> tuple[Reals, Reals]:
    """Return a file's times in seconds and torques in N·m, in the order of its rows.

    Raises TableError if a column or a unit is unclear, and InputError if the file is faulty.
    """
    table = only_table(read_numeric_tables(path, sheet))
    columns: list[int] = []
    factors: list[float] = []
    for kind, keys in ((TIME, time), (TORQUE, torque)):
        columns.append(_find_column(table, kind, keys.column, columns))
        factors.append(_column_factor(table, columns[-1], kind, keys.unit))
    times, torques = (table.complete_rows(columns)[0] * factors).T
    if np.abs(torques).max() > bounds.LARGEST:
        raise TableError("file", f"{table.name} holds a torque too large for any machine")
    return np.ascontiguousarray(times), np.ascontiguousarray(torques)
