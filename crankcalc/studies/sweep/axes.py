"""The keys that a sweep varies, and their values."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.commands.options import OptionValue, whole
from crankcalc.errors import InputError
from crankcalc.readers.numbers import split_number
from crankcalc.readers.quantities import (
    TEMPERATURE,
    QuantityKind,
    column_factor,
    parse_quantity,
    unit_factor,
)
from crankcalc.spec.machine import Machine
from crankcalc.spec.models.fields import WholeNumberField
from crankcalc.spec.numbers_at import quantity_field_of


class Axis(NamedTuple):
    """Values are in the units of the tables."""

    key: str
    kind: QuantityKind
    values: list[float]
    continuous: bool  # a range of real numbers, which an optimum may lie anywhere in

    @property
    def column(self) -> str:
        return f"{self.key}_{self.kind.column_unit}".rstrip("_")

    @property
    def _unit(self) -> tuple[str, float]:
        """The one that a file would use, and what the tables' values are multiplied by for it."""
        unit = "K" if self.kind is TEMPERATURE else self.kind.example
        if self.kind is TEMPERATURE or not unit:
            return unit, 1.0
        return unit, column_factor(self.kind) / unit_factor(unit, self.kind)

    def text(self, value: float, digits: int = 15) -> str:
        """The value as an engine file would have it."""
        unit, scale = self._unit
        return f"{value * scale:.{digits}g} {unit}".strip()

    def neighbours(self, value: float, digits: int) -> list[float]:
        """The values beside it whose text has so few digits, the nearer first."""
        if not (self.continuous and value):
            return [value]
        _, scale = self._unit
        step = 10.0 ** (math.floor(math.log10(abs(value * scale))) + 1 - digits) / scale
        sides = {math.floor(value / step) * step, math.ceil(value / step) * step}
        return sorted(sides, key=lambda side: abs(side - value))


def _value(item: OptionValue, kind: QuantityKind, machine: Machine) -> float:
    if not isinstance(item, str):
        return float(item)
    return float(f"{parse_quantity(item, kind, machine.units) / column_factor(kind):.15g}")


def parse_axis(key: str, values: str | Iterable[OptionValue], machine: Machine) -> Axis:
    """`values` is 'first:last:count', 'a,b,c', or a sequence."""
    measure = quantity_field_of(machine, key)
    is_range = isinstance(values, str) and values.count(":") == 2 and ";" not in values
    separator = ";" if ";" in values else ","
    if is_range:
        separator = ":"
    items = list(values.strip("[]").split(separator) if isinstance(values, str) else values)
    count = 0
    if is_range:
        count = whole(f"{key}: the number of points", items.pop(), 2, bounds.SWEEP_POINTS)
    try:
        if isinstance(values, str) and measure.kind.example:
            # 200:260mm:7 and 1,2,3kg name their unit once.
            unit = split_number(str(items[-1]))[1]
            items = [i if split_number(str(i))[1] else f"{i} {unit}".strip() for i in items]
        numbers = [_value(item, measure.kind, machine) for item in items]
    except ValueError as error:
        raise InputError(f"{key}: {error}. A range is first:last:count, and a list a,b,c") from None
    if is_range:
        numbers = [
            float(f"{value:.15g}") + 0.0 for value in np.linspace(numbers[0], numbers[1], count)
        ]
    if not numbers:
        raise InputError(f"{key}: give at least one value")
    return Axis(key, measure.kind, numbers, is_range and not isinstance(measure, WholeNumberField))
