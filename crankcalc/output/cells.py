"""A table as text for people: handy units and about four significant digits."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from crankcalc.numerics.arrays import Reals
from crankcalc.output.units import Unit, handy_unit, heading, largest, shared_units
from crankcalc.results.tables import Table

ABSENT = "–"
_CONTROL = re.compile(
    "[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_ROUND_OFF = 1e-10
_DIGITS = {"%": 3}
_FEWEST_DIGITS = 3


class Column(NamedTuple):
    heading: str
    unit: str
    cells: list[str]
    numeric: bool


def printable(text: str) -> str:
    """Without the control characters that could make a terminal do something."""
    return _CONTROL.sub("?", text)


def infinity_in_words(value: float) -> str:
    """A margin of −∞ is the worst there is, and must not read as an endless one."""
    return "unbounded" if value > 0 else "minus infinity"


def number(value: float, digits: int = 4, decimals: int | None = None) -> str:
    if not math.isfinite(value):
        return ABSENT if math.isnan(value) else infinity_in_words(value)
    if decimals is not None:
        return f"{round(value, decimals) + 0.0:.{decimals}f}"
    if value == 0:
        return "0"
    scientific = f"{value:.{digits - 1}e}"
    exponent = int(scientific.partition("e")[2])
    return f"{value:.{max(digits - 1 - exponent, 0)}f}" if -5 < exponent < 9 else scientific


def quantity(
    column: str,
    value: float,
    system: str,
    size: float | None = None,
    digits: int = 4,
    table: str = "",
) -> str:
    """One value with its unit, which is the one that suits `size`."""
    unit = handy_unit(column, largest([value if size is None else size]), system, table)
    label = unit.label if math.isfinite(value) else ""
    return f"{number(unit.shown(value), digits)} {label}".strip()


def roughly(row: Mapping[str, Any], column: str, system: str) -> str:
    """A row's value for a sentence: three digits and a unit."""
    words = quantity(column, row[column], system, digits=3)
    return f"{row[column]:.0f}°" if words.endswith(" deg") and row[column] >= 10 else words


def _exact_decimals(values: Reals) -> int | None:
    """So that orders, angles and typed values show as they are, with no trailing zeros."""
    finite = values[np.isfinite(values)]
    for decimals in range(4):
        if (np.abs(finite - finite.round(decimals)) <= 1e-9 * np.abs(finite)).all():
            return decimals if largest(finite) < 1e9 else None
    return None


def _numbers(values: Reals, unit: Unit, decimals: int | None) -> list[str]:
    """A column ends at the fourth digit of its largest value; small values keep three."""
    values = unit.shown(values)
    size = largest(values)
    values = np.where(np.abs(values) < _ROUND_OFF * size, 0.0, values)
    if decimals is not None:
        return [number(value, 4, decimals if value else 0) for value in values.tolist()]
    exact = _exact_decimals(values)
    if exact == 0 or (exact and size * 10**exact < (1e4 if unit.label else 1e5)):
        return [number(value, 4, exact) for value in values.tolist()]
    if unit.label == "deg" and size >= 10:
        return [number(value, 4, 1) for value in values.tolist()]
    most = _exponent(size)
    digits = _DIGITS.get(unit.label, 4)
    fewest = digits if unit.label in ("Hz", "rpm") else _FEWEST_DIGITS
    return [
        number(value, max(digits - most + _exponent(value), fewest)) for value in values.tolist()
    ]


def _exponent(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0


def _words(values: Any) -> list[str]:
    if values.dtype.kind == "b":
        return ["yes" if value else "no" for value in values.tolist()]
    shown = {value: printable(str(value)) for value in set(values.tolist())}
    return [shown[value] for value in values.tolist()]


def columns(table: Table, system: str, even_decimals: bool = False) -> list[Column]:
    """Without the columns that hold nothing. With `even_decimals`, like columns all end at the
    sixth digit of their largest value.
    """
    numeric = {name: values for name, values in table.items() if values.dtype.kind in "fiu"}
    units = shared_units(numeric, system, table.name)
    found = []
    for name, values in table.items():
        words = printable(table.headings.get(name) or heading(name))
        if name not in numeric:
            # A cell says "unbounded" itself.
            if name != "unbounded" and any(cells := _words(values)):
                found.append(Column(words, "", cells, numeric=False))
        elif not np.isnan(values).all():
            unit = units[name]
            decimals = None
            if even_decimals and unit.label:
                size = max(largest(numeric[n]) for n in numeric if units[n] == unit) / unit.size
                decimals = max(5 - math.floor(math.log10(size or 1)), 0)
            cells = _numbers(values, unit, decimals)
            found.append(Column(words, unit.label, cells, numeric=True))
    return found


def as_list(shown: list[Column]) -> list[Column]:
    """One row of many figures reads better as a list."""
    return [
        Column("", "", [column.heading for column in shown], False),
        Column("", "", [column.cells[0] for column in shown], all(c.numeric for c in shown)),
        Column("", "", [column.unit for column in shown], False),
    ]


def on_the_point(cells: list[str]) -> list[str]:
    """Numbers padded to one width, with their decimal points in line."""
    parts = [cell.partition(".") if not cell[:1].isalpha() else ("", "", "") for cell in cells]
    before = max((len(whole) for whole, _, _ in parts), default=0)
    after = max((len(point + rest) for _, point, rest in parts), default=0)
    width = max(before + after, *map(len, cells))
    return [
        (whole.rjust(before) + (point + rest).ljust(after) if whole else cell).rjust(width)
        for cell, (whole, point, rest) in zip(cells, parts, strict=True)
    ]
