"""The rows of a mass-elastic table, as checked values in SI."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from crankcalc import bounds
from crankcalc.readers.cells.cell_numbers import NumberStyle, is_number
from crankcalc.readers.cells.grid import Row
from crankcalc.readers.line_tables.columns import Choices, Table
from crankcalc.readers.line_tables.headings import RATIOS, SPRINGS, unit_size

_RIGID = re.compile(r"rigid|starr|inf(inite|inity)?|∞", re.IGNORECASE)
_TOTAL = re.compile(r"(sub|grand )?totals?\b|sum\b|(zwischen)?summe|(ins)?gesamt|[Σ∑]", re.I)
_FACTORS = re.compile(r"(factor|faktor|multiplier|scale|units?|einheit)\W*", re.IGNORECASE)
_GERMAN = re.compile(r"gheit|steif|nachgiebig|drehmasse|feder|bezeichnung", re.IGNORECASE)
_ROUNDING = 0.005  # of a printed sum or reciprocal


class Station(NamedTuple):
    """A row: a mass, a shaft or both. Its spring is under 'stiffness', and infinite if rigid."""

    row: Row
    name: str
    values: dict[str, float]
    cylinders: list[str]


class RowReader:
    def __init__(
        self, table: Table, columns: dict[str, int], sizes: dict[str, float], choices: Choices
    ) -> None:
        self.table = table
        self.columns = columns
        self.sizes = sizes
        self.fault = table.grid.fault
        cells = (row.cell(columns[role]) for row in table.body for role in sizes)
        is_german = any(_GERMAN.search(text) for row in table.head for text in row.texts)
        usual = "" if is_german or table.grid.delimiter == ";" else "."
        self.style = NumberStyle(cells, choices.decimal_mark, usual)
        self.totals: list[int] = []  # their lines

    def _number(self, row: Row, role: str) -> float:
        cell = row.cell(self.columns[role])
        if role == "ratio" and isinstance(cell, str) and cell.count(":") == 1:
            above, below = (self.style.value(part.strip()) for part in cell.split(":"))
            return above / below if below else 0.0
        return self.style.value(cell)

    def _size(self, row: Row, role: str) -> float:
        column = self.columns[role]
        if row.unit(column) and role != "ratio":
            return unit_size(row.unit(column), role, self.table.heading(column))
        if not math.isnan(self.sizes[role]):
            return self.sizes[role]
        if self._number(row, role):
            raise ValueError(f"'{row.text(column)}' has no unit, as the others have; add it")
        return 0.0

    def _value(self, row: Row, role: str) -> float:
        column = self.columns[role]
        text = row.text(column)
        title = self.table.title(column)
        if role in SPRINGS and _RIGID.fullmatch(text):
            if role == "flexibility" and text.casefold() not in ("rigid", "starr"):
                raise self.fault(
                    row, f"an infinite flexibility in {title} joins nothing; correct it"
                )
            return math.inf if role == "stiffness" else 0.0
        try:
            value = self._number(row, role) * self._size(row, role)
        except ValueError as error:
            raise self.fault(row, f"in {title}, {error}") from None
        if text.endswith("%"):
            if role not in RATIOS:
                raise self.fault(
                    row, f"'{text}' in {title} is a share; give it in the column's unit"
                )
            value *= 1.0 if self.sizes[role] <= 0.01 else 0.01  # the column may be in % already
        if value < 0:
            raise self.fault(row, f"'{text}' in {title} is negative; correct it")
        if value and not bounds.SMALLEST <= value <= bounds.LARGEST:
            raise self.fault(row, f"'{text}' in {title} fits no machine; check it and the unit")
        return value

    def _values(self, row: Row) -> dict[str, float]:
        roles = [role for role in self.sizes if row.text(self.columns[role])]
        values = {role: self._value(row, role) for role in roles}
        if (flexibility := values.pop("flexibility", None)) is not None:
            implied = 1 / flexibility if flexibility else math.inf
            stated = values.get("stiffness")
            if stated and not math.isclose(stated, implied, rel_tol=4 * _ROUNDING):
                message = "the stiffness is not 1 / flexibility; name one under ignore_columns"
                raise self.fault(row, message)
            values["stiffness"] = stated or implied
        if "relative_damping" in values:
            if values.get("loss_factor") and values["relative_damping"]:
                raise self.fault(row, "the loss factor and ψ say the same; keep one")
            values["loss_factor"] = values.pop("relative_damping") or values.get("loss_factor", 0)
        # Makers write 0 for 'none', but an inertia of 0 is a flange.
        return {role: value for role, value in values.items() if value or role == "inertia"}

    def _check_total(self, row: Row, above: list[Station]) -> None:
        """A row may be dropped as a total only if it is one."""
        if not row.text(self.columns["inertia"]):
            if row is not self.table.body[-1]:
                raise self.fault(row, "this may be a total or a shaft; remove or rename it")
            return
        stated = self._value(row, "inertia")
        since = max(self.totals, default=0)
        whole = sum(station.values.get("inertia", 0) for station in above)
        part = sum(
            station.values.get("inertia", 0) for station in above if station.row.line > since
        )
        if not any(math.isclose(stated, added, rel_tol=_ROUNDING) for added in (whole, part)):
            raise self.fault(
                row,
                f"the total is {stated:.6g} kg·m², but the rows above add up to {whole:.6g}; "
                "look for a missing row, or remove or rename this one",
            )

    def _station(self, row: Row) -> Station:
        name = row.text(self.columns.get("name"))
        counts_columns = row.texts == [str(i + 1) for i in range(self.table.width)]
        if _FACTORS.fullmatch(name) or (counts_columns and "name" in self.columns):
            raise self.fault(row, "this row is no mass; remove it, and put factors in the headings")
        if re.match(r"#+ ?[^\W\d]|# |//|!", row.texts[0]):
            raise self.fault(row, "this may be a mass or a comment; remove the row, or its mark")
        values = self._values(row)
        if not values.keys() & {"inertia", "stiffness"}:
            raise self.fault(
                row,
                "this row shows no inertia and no stiffness in their columns; fill it in or remove "
                "it. A table is one chain, so type a branch under masses and shafts",
            )
        listed = re.split(
            r"\s*(?:[,;+&/]|\band\b|\bund\b)\s*|(?<=\d) (?=\w*\d)",
            row.text(self.columns.get("cylinder")),
        )
        return Station(row, name, values, [each for each in listed if each not in ("", "0")])

    def _check_numbering(self, masses: list[Station]) -> None:
        """A gap or a new start in the masses' numbers marks a lost row or a branch."""
        column = self.columns.get("number")
        counted = [(station.row, station.row.text(column)) for station in masses]
        numbers = [(row, int(text)) for row, text in counted if text.isdecimal() and len(text) < 9]
        if len(numbers) < len(counted) or column is None:
            return
        steps = [(row, n - before) for (_, before), (row, n) in pairwise(numbers)]
        for row, step in steps:
            if step == 0 or step != steps[0][1]:
                raise self.fault(
                    row,
                    "the numbering breaks here, as at a lost row or a branch; if the rows are one "
                    f"whole chain, set 'ignore_columns: [{column + 1}]'",
                )

    def stations(self) -> list[Station]:
        found: list[Station] = []
        for row in self.table.body:
            labels = [text for text in row.texts if not is_number(text)]
            if labels and _TOTAL.match(row.text(self.columns.get("name")) or labels[0]):
                self._check_total(row, found)
                self.totals.append(row.line)
            else:
                found.append(self._station(row))
        masses = [station for station in found if "inertia" in station.values]
        if len(masses) > 2 and masses[-2].name and not masses[-1].name:
            *others, last = (station.values["inertia"] for station in masses)
            if math.isclose(sum(others), last, rel_tol=_ROUNDING):
                raise self.fault(masses[-1].row, "this may be a total or a mass; give it a name")
        self._check_numbering(masses)
        return found
