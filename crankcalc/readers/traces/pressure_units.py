"""This module finds the unit of a pressure in a trace's headings, and whether it is gauge."""

import re
from typing import NamedTuple

from crankcalc.readers.cells.numeric_table import LONE_NUMBER, NumericTable
from crankcalc.readers.numbers import plain_signs
from crankcalc.readers.quantities import PRESSURE, split_gauge, unit_factor
from crankcalc.readers.units import CYRILLIC_PRESSURES


def any_word(pattern: str) -> re.Pattern[str]:
    """Return a pattern that matches these alternatives in any case, with no letter beside them."""
    return re.compile(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", re.IGNORECASE)


PRESSURE_NAME = re.compile(r"press|druck|presi|давл", re.IGNORECASE)
_GAUGE = any_word(r"gauge|gage|rel|relative?|überdruck")
_PRESSURE_UNIT = any_word(
    r"([kMGh]?Pa|m?bars?|psi|atm|atü|N/mm?\^?2|(?:kgf?|kp)/cm\^?2|lbf?/in\^?2|бар|[кМ]?Па)"
    r"(g|a| ?\([ga]\))?"
)
# What makes the unit after it another: 0.1 MPa, 10^5 Pa, k Pa.
_MULTIPLE = re.compile(r"(?:[\[(x×*] ?[\d.,]+|10\^-?\d+|\de-?\d+|\b[kKmMhG][ .]) ?\*?$")


class PressureUnit(NamedTuple):
    """A pressure's unit has a spelling for messages and a size in Pa, and may be a gauge one."""

    text: str
    factor: float
    gauge: bool


def parse_unit(text: str) -> PressureUnit:
    """Return the pressure unit that a text such as 'bar' or 'psig' names, or raise ValueError."""
    plain, gauge = split_gauge(plain_signs(text))
    return PressureUnit(plain, unit_factor(plain, PRESSURE), gauge)


def unit_in(text: str) -> PressureUnit | None:
    """Return the last pressure unit in a heading; None if it has none, or one with a factor."""
    text = plain_signs(text)
    matches = list(_PRESSURE_UNIT.finditer(text))
    if not matches or _MULTIPLE.search(text[: matches[-1].start()]):
        return None
    name = CYRILLIC_PRESSURES.get(matches[-1][1].lower(), matches[-1][1])
    try:
        unit = parse_unit(name + (matches[-1][2] or ""))
    except ValueError:
        return None
    return unit._replace(gauge=unit.gauge or bool(_GAUGE.search(text)))


def header_unit(table: NumericTable, column: int) -> PressureUnit | None:
    """Return a column's pressure unit, from its heading or a remark such as '# pressure in bar'.

    Returns None if neither gives one, or if the remarks give several.
    """
    if unit := unit_in(table.heading(column)):
        return unit
    remarks = [" ".join(row) for row in table.preamble if not any(row[1:])]
    if table.spare_headings:
        remarks.append(f"{table.heading(column)} {table.spare_headings}")
    stated = {
        unit_in(text)
        for text in remarks
        if PRESSURE_NAME.search(text) and not LONE_NUMBER.search(text)
    } - {None}
    return stated.pop() if len(stated) == 1 else None
