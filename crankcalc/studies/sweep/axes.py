"""An axis of a sweep is one key of the file, with the values that it takes."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.commands.options import OptionValue, parse_whole_number
from crankcalc.errors import InputError
from crankcalc.readers.numbers import split_number
from crankcalc.readers.quantities import (
    NUMBER,
    TEMPERATURE,
    QuantityKind,
    column_factor,
    parse_quantity,
    unit_factor,
)
from crankcalc.spec.machine import Machine
from crankcalc.spec.models.fields import CylinderField, WholeNumberField
from crankcalc.spec.numbers_at import holds_numbers, quantity_field_of


class SweepAxis(NamedTuple):
    """A sweep axis holds a key and its values, in the tables' units: SI, degrees, rpm or hertz.

    On an axis of words, such as choices or names, each value is the index of its word.
    """

    key: str
    kind: QuantityKind
    values: list[float]
    is_continuous: bool  # whether an optimum may lie between the values, as in a range of reals
    words: tuple[str, ...] = ()

    @property
    def column(self) -> str:
        """Return the name of the key's column, which ends in its unit."""
        return f"{self.key}_{self.kind.column_unit}".rstrip("_")

    @property
    def _file_unit(self) -> tuple[str, float]:
        """Return the unit that a file would use, and the factor from the tables' unit to it."""
        unit = "K" if self.kind is TEMPERATURE else self.kind.example
        if self.kind is TEMPERATURE or not unit:
            return unit, 1.0
        return unit, column_factor(self.kind) / unit_factor(unit, self.kind)

    def cell(self, value: float) -> float | str:
        """Return a value as the key's column holds it."""
        return self.text(value) if self.words else value

    def text(self, value: float, digits: int = 15) -> str:
        """Return a value as an engine file writes it, to so many significant digits."""
        if self.words:
            return self.words[round(value)]
        unit, scale = self._file_unit
        return f"{value * scale:.{digits}g} {unit}".strip()

    def roundings(self, value: float, digits: int) -> list[float]:
        """Return the value rounded down and up to so many digits in a file, the nearer first.

        Zero, and a value on an axis that is not continuous, is returned as it is.
        """
        if not (self.is_continuous and value):
            return [value]
        _, scale = self._file_unit
        step = 10.0 ** (math.floor(math.log10(abs(value * scale))) + 1 - digits) / scale
        sides = {math.floor(value / step) * step, math.ceil(value / step) * step}
        return sorted(sides, key=lambda side: abs(side - value))


def _in_table_unit(item: OptionValue, kind: QuantityKind, machine: Machine) -> float:
    """Return a value in the tables' unit. A number that is not text is in that unit already."""
    if not isinstance(item, str):
        return float(item)
    return float(f"{parse_quantity(item, kind, machine.units) / column_factor(kind):.15g}")


def _has_words(key: str, items: list[OptionValue], machine: Machine) -> bool:
    """Return whether the key holds words, or takes them beside numbers and is given one."""
    if not holds_numbers(machine, key):
        return True
    field = quantity_field_of(machine, key)
    texts = [item.strip() for item in items if isinstance(item, str)]
    if isinstance(field, CylinderField):  # a name such as A1, or a whole firing order
        return not all(text.isdigit() for text in texts)
    return bool(field.words) and any(text[:1].isalpha() for text in texts)


def _axis_of_words(key: str, items: list[OptionValue], is_range: bool) -> SweepAxis:
    """Return the axis that takes each word in turn, exactly as --set would give it to the key."""
    if is_range:
        raise InputError(
            f"{key}: there is no value between two words, and so no range and no optimum between "
            f"them; list them, as in {items[0]},{items[1]}"
        )
    texts = [str(item).lower() if isinstance(item, bool) else str(item).strip() for item in items]
    if not (texts and all(texts)):
        raise InputError(f"{key}: a value is missing; a list is a,b,c")
    words = tuple(dict.fromkeys(texts))
    return SweepAxis(key, NUMBER, list(map(float, range(len(words)))), False, words)


def parse_axis(key: str, values: str | Iterable[OptionValue], machine: Machine) -> SweepAxis:
    """Return the axis for a key whose `values` are "first:last:count", "a,b,c" or a sequence.

    With decimal commas, a list is parted by semicolons. A list may hold words. Raises InputError
    if the key is unknown, or if the values cannot be read.
    """
    values = values if isinstance(values, str) else list(values)
    is_range = isinstance(values, str) and values.count(":") == 2 and ";" not in values
    separator = ";" if ";" in values else ","
    if is_range:
        separator = ":"
    items = list(values.strip("[]").split(separator) if isinstance(values, str) else values)
    if _has_words(key, items, machine):
        return _axis_of_words(key, items, is_range)
    field = quantity_field_of(machine, key)
    count = 0
    if is_range:
        count = parse_whole_number(
            f"{key}: the number of points", items.pop(), 2, bounds.SWEEP_POINTS
        )
    try:
        if isinstance(values, str) and field.kind.example:
            # 200:260mm:7 and 1,2,3kg name their unit once.
            unit = split_number(str(items[-1]))[1]
            items = [
                item if split_number(str(item))[1] else f"{item} {unit}".strip() for item in items
            ]
        numbers = [_in_table_unit(item, field.kind, machine) for item in items]
    except ValueError as error:
        raise InputError(f"{key}: {error}. A range is first:last:count, and a list a,b,c") from None
    if is_range:
        numbers = [
            float(f"{value:.15g}") + 0.0 for value in np.linspace(numbers[0], numbers[1], count)
        ]
    if not numbers:
        raise InputError(f"{key}: give at least one value")
    return SweepAxis(key, field.kind, numbers, is_range and not isinstance(field, WholeNumberField))
