"""Numbers and tables become text for people here, in handy units and about four digits."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from crankcalc.numerics.arrays import Reals
from crankcalc.output.units import DisplayUnit, handy_unit, heading, largest_magnitude, shared_units
from crankcalc.results.tables import Table

ABSENT = "–"
_CONTROL = re.compile(
    "[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_ROUND_OFF = 1e-10  # share of a column's largest value, below which 0 is shown
_DIGITS = {"%": 3}  # significant digits, for the units that do not get four
_FEWEST_DIGITS = 3


class FormattedColumn(NamedTuple):
    """A formatted column holds the text of one column, ready to be laid out."""

    heading: str
    unit: str
    cells: list[str]
    numeric: bool


def printable(text: str) -> str:
    """Return the text with "?" for each control character, which a terminal might obey."""
    return _CONTROL.sub("?", text)


def infinity_in_words(value: float) -> str:
    """Return the words for an infinite value.

    The two signs read differently, since a margin of −∞ is the worst there is and must not pass for
    an endless one.
    """
    return "unbounded" if value > 0 else "minus infinity"


def format_number(value: float, digits: int = 4, decimals: int | None = None) -> str:
    """Return a number to `digits` significant digits, or else to a fixed count of `decimals`.

    No digit before the point is dropped, and only a very large or small number gets an exponent.
    NaN is a dash, and infinity is put in words.
    """
    if not math.isfinite(value):
        return ABSENT if math.isnan(value) else infinity_in_words(value)
    if decimals is not None:
        return f"{round(value, decimals) + 0.0:.{decimals}f}"
    if value == 0:
        return "0"
    scientific = f"{value:.{digits - 1}e}"
    exponent = int(scientific.partition("e")[2])
    return f"{value:.{max(digits - 1 - exponent, 0)}f}" if -5 < exponent < 9 else scientific


def format_quantity(
    column: str,
    value: float,
    system: str,
    size: float | None = None,
    digits: int = 4,
    table: str = "",
) -> str:
    """Return one value with its unit, such as "12.50 kN".

    The value is in the unit that ends the name `column`. It is shown in the unit of `system` that
    suits `size`, or else the value itself. `table` names the column's table, which tells a
    bearing's pressure from a gas's.
    """
    unit = handy_unit(column, largest_magnitude([value if size is None else size]), system, table)
    label = unit.label if math.isfinite(value) else ""
    return f"{format_number(unit.shown(value), digits)} {label}".strip()


def format_roughly(row: Mapping[str, Any], column: str, system: str) -> str:
    """Return a row's value for a sentence: three digits and a unit, or whole degrees from 10°."""
    words = format_quantity(column, row[column], system, digits=3)
    return f"{row[column]:.0f}°" if words.endswith(" deg") and row[column] >= 10 else words


def _exact_decimals(values: Reals) -> int | None:
    """Return the fewest decimals, up to three, that show all values exactly, or else None.

    Orders, angles and typed values then show as they are, with no trailing zeros.
    """
    finite = values[np.isfinite(values)]
    for decimals in range(4):
        if (np.abs(finite - finite.round(decimals)) <= 1e-9 * np.abs(finite)).all():
            return decimals if largest_magnitude(finite) < 1e9 else None
    return None


def _number_cells(values: Reals, unit: DisplayUnit, decimals: int | None) -> list[str]:
    """Return a column's numbers as text in this unit, to fixed `decimals` if they are given.

    Otherwise a column ends at the fourth digit of its largest value, and small values keep three.
    """
    values = unit.shown(values)
    size = largest_magnitude(values)
    values = np.where(np.abs(values) < _ROUND_OFF * size, 0.0, values)
    if decimals is not None:
        return [format_number(value, 4, decimals if value else 0) for value in values.tolist()]
    exact = _exact_decimals(values)
    if exact == 0 or (exact and size * 10**exact < (1e4 if unit.label else 1e5)):
        return [format_number(value, 4, exact) for value in values.tolist()]
    if unit.label == "deg" and size >= 10:
        return [format_number(value, 4, 1) for value in values.tolist()]
    top_exponent = _exponent(size)
    digits = _DIGITS.get(unit.label, 4)
    fewest = digits if unit.label in ("Hz", "rpm") else _FEWEST_DIGITS
    return [
        format_number(value, max(digits - top_exponent + _exponent(value), fewest))
        for value in values.tolist()
    ]


def _exponent(value: float) -> int:
    """Return the power of ten of a value's first digit, or 0 if it is zero or not finite."""
    return math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0


def _text_cells(values: Any) -> list[str]:
    if values.dtype.kind == "b":
        return ["yes" if value else "no" for value in values.tolist()]
    shown = {value: printable(str(value)) for value in set(values.tolist())}
    return [shown[value] for value in values.tolist()]


def format_columns(table: Table, system: str, even_decimals: bool = False) -> list[FormattedColumn]:
    """Return a table's columns as text in a system of units, without those that hold nothing.

    With `even_decimals`, the columns of one unit all end at the sixth digit of their largest value.
    """
    numeric = {name: values for name, values in table.items() if values.dtype.kind in "fiu"}
    units = shared_units(numeric, system, table.name)
    formatted = []
    for name, values in table.items():
        title = printable(table.headings.get(name) or heading(name))
        if name not in numeric:
            # The column "unbounded" is left out, since an infinite cell says so itself.
            if name != "unbounded" and any(cells := _text_cells(values)):
                formatted.append(FormattedColumn(title, "", cells, numeric=False))
        elif not np.isnan(values).all():
            unit = units[name]
            decimals = None
            if even_decimals and unit.label:
                size = (
                    max(largest_magnitude(numeric[n]) for n in numeric if units[n] == unit)
                    / unit.size
                )
                decimals = max(5 - math.floor(math.log10(size or 1)), 0)
            cells = _number_cells(values, unit, decimals)
            formatted.append(FormattedColumn(title, unit.label, cells, numeric=True))
    return formatted


def as_list(shown: list[FormattedColumn]) -> list[FormattedColumn]:
    """Return a table of one row as a list of heading, value and unit, which reads better."""
    return [
        FormattedColumn("", "", [column.heading for column in shown], False),
        FormattedColumn(
            "", "", [column.cells[0] for column in shown], all(c.numeric for c in shown)
        ),
        FormattedColumn("", "", [column.unit for column in shown], False),
    ]


def align_on_point(cells: list[str]) -> list[str]:
    """Return the numbers padded to one width, with their decimal points in line."""
    parts = [cell.partition(".") if not cell[:1].isalpha() else ("", "", "") for cell in cells]
    before = max((len(whole) for whole, _, _ in parts), default=0)
    after = max((len(point + rest) for _, point, rest in parts), default=0)
    width = max(before + after, *map(len, cells))
    return [
        (whole.rjust(before) + (point + rest).ljust(after) if whole else cell).rjust(width)
        for cell, (whole, point, rest) in zip(cells, parts, strict=True)
    ]


def format_torque(value: float) -> str:
    """Return a torque in N·m as words for a reason or a warning, with three digits."""
    return format_quantity("torque_Nm", value, "si", digits=3)
