"""Cells of a mass-elastic table that carry their own unit, as 12.5 kgm²."""

import re
from contextlib import suppress

from crankcalc.readers.cells.sheet import Cell
from crankcalc.readers.line_tables import headings

_WITH_UNIT = re.compile(r"([-+]?[\d.,' ]*\d(?:[eE][-+]?\d{1,3})?) ?([^\W\d].{0,24})")
_ROLES = ("inertia", "stiffness", "flexibility", "damping", "diameter")


def split_unit(cell: Cell) -> tuple[str, str] | None:
    """The number and the unit, if the cell is a quantity that such a table may hold."""
    if not isinstance(cell, str) or not (match := _WITH_UNIT.fullmatch(cell)):
        return None
    if headings.is_speed(match[2]) and " " not in match[2]:
        return match[1], match[2]
    for role in _ROLES:
        with suppress(ValueError):
            headings.unit_size(match[2], role)
            return match[1], match[2]
    return None
