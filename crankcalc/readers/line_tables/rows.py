"""This module reads the rows of a mass-elastic table as checked values in SI."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from crankcalc import bounds
from crankcalc.readers.cells.decimal_marks import (
    AmbiguousNumberError,
    DecimalMarks,
    is_written_number,
)
from crankcalc.readers.cells.written_table import WrittenRow
from crankcalc.readers.line_tables.headings import SPRINGS
from crankcalc.readers.line_tables.layout import MassElasticTable, TableChoices
from crankcalc.readers.line_units import DAMPING_RATIOS, unit_size

_RIGID = re.compile(r"rigid|starr|inf(inite|inity)?|∞", re.IGNORECASE)
_TOTAL = re.compile(r"(sub|grand )?totals?\b|sum\b|(zwischen)?summe|(ins)?gesamt|[Σ∑]", re.I)
_FACTORS = re.compile(r"(factor|faktor|multiplier|scale|units?|einheit)\W*", re.IGNORECASE)
_GERMAN = re.compile(r"gheit|steif|nachgiebig|drehmasse|feder|bezeichnung", re.IGNORECASE)
_ROUNDING = 0.005  # the share by which a printed sum or reciprocal may be off


class LineRow(NamedTuple):
    """A row of a mass-elastic table gives a mass, a shaft or both.

    A flexibility is held as a 'stiffness', which is infinite for a rigid joint, and a relative
    damping ψ as a 'loss_factor'.
    """

    row: WrittenRow
    name: str
    values: dict[str, float]  # in SI, by role; a 0 is left out, unless it is an inertia
    cylinders: list[str]  # those that act on the mass


class LineRowReader:
    """This reader converts a table's rows, given each role's column and the size of its unit."""

    def __init__(
        self,
        table: MassElasticTable,
        columns: dict[str, int],
        sizes: dict[str, float],
        choices: TableChoices,
    ) -> None:
        self.table = table
        self.columns = columns
        self.sizes = sizes
        self.error_at = table.source.error_at
        cells = (row.cell(columns[role]) for row in table.body for role in sizes)
        is_german = any(_GERMAN.search(text) for row in table.header for text in row.texts)
        # German words and semicolons both come from countries that write a decimal comma.
        assume_point = not is_german and table.source.delimiter != ";"
        self.marks = DecimalMarks(cells, choices.decimal_mark, assume_point)
        self.total_lines: list[int] = []  # of the rows that were left out as totals

    def _number(self, row: WrittenRow, role: str) -> float:
        """Return a cell's number as it is written. A ratio may be written like 4:1."""
        cell = row.cell(self.columns[role])
        if role == "ratio" and isinstance(cell, str) and cell.count(":") == 1:
            above, below = (self.marks.parse(part.strip()) for part in cell.split(":"))
            return above / below if below else 0.0
        return self.marks.parse(cell)

    def _unit_size(self, row: WrittenRow, role: str) -> float:
        """Return the size in SI of a cell's own unit, or else of its column's."""
        column = self.columns[role]
        if row.unit(column) and role != "ratio":
            return unit_size(row.unit(column), role, self.table.heading(column))
        if not math.isnan(self.sizes[role]):
            return self.sizes[role]
        if self._number(row, role):
            raise ValueError(f"'{row.text(column)}' has no unit, as the others have; add it")
        return 0.0

    def _value(self, row: WrittenRow, role: str) -> float:
        """Return a cell's value in SI. Raises InputError if no machine has such a value."""
        column = self.columns[role]
        text = row.text(column)
        title = self.table.title(column)
        if role in SPRINGS and _RIGID.fullmatch(text):
            if role == "flexibility" and text.casefold() not in ("rigid", "starr"):
                raise self.error_at(
                    row, f"an infinite flexibility in {title} joins nothing; correct it"
                )
            return math.inf if role == "stiffness" else 0.0
        try:
            value = self._number(row, role) * self._unit_size(row, role)
        except AmbiguousNumberError as error:
            advice = "set shaft_line.decimal_mark to point or comma"
            raise self.error_at(row, f"in {title}, {error}; {advice}") from None
        except ValueError as error:
            raise self.error_at(row, f"in {title}, {error}") from None
        if text.endswith("%"):
            if role not in DAMPING_RATIOS:
                raise self.error_at(
                    row, f"'{text}' in {title} is a share; give it in the column's unit"
                )
            value *= 1.0 if self.sizes[role] <= 0.01 else 0.01  # the column may be in % already
        if value < 0:
            raise self.error_at(row, f"'{text}' in {title} is negative; correct it")
        if value and not bounds.SMALLEST <= value <= bounds.LARGEST:
            raise self.error_at(row, f"'{text}' in {title} fits no machine; check it and the unit")
        return value

    def _values(self, row: WrittenRow) -> dict[str, float]:
        """Return a row's values by role, as `LineRow` holds them."""
        roles = [role for role in self.sizes if row.text(self.columns[role])]
        values = {role: self._value(row, role) for role in roles}
        if (flexibility := values.pop("flexibility", None)) is not None:
            implied = 1 / flexibility if flexibility else math.inf
            stated = values.get("stiffness")
            if stated and not math.isclose(stated, implied, rel_tol=4 * _ROUNDING):
                message = "the stiffness is not 1 / flexibility; name one under ignore_columns"
                raise self.error_at(row, message)
            values["stiffness"] = stated or implied
        if "relative_damping" in values:
            if values.get("loss_factor") and values["relative_damping"]:
                raise self.error_at(row, "the loss factor and ψ say the same; keep one")
            values["loss_factor"] = values.pop("relative_damping") or values.get("loss_factor", 0)
        # Makers write 0 for 'none', but an inertia of 0 is a flange.
        return {role: value for role, value in values.items() if value or role == "inertia"}

    def _check_total(self, row: WrittenRow, above: list[LineRow]) -> None:
        """Raise InputError unless a row that is called a total is one, and so may be dropped.

        Its inertia must be the sum of all rows above it, or of those since the last total.
        """
        if not row.text(self.columns["inertia"]):
            if row is not self.table.body[-1]:
                raise self.error_at(row, "this may be a total or a shaft; remove or rename it")
            return
        stated = self._value(row, "inertia")
        since = max(self.total_lines, default=0)
        whole = sum(line_row.values.get("inertia", 0) for line_row in above)
        part = sum(
            line_row.values.get("inertia", 0) for line_row in above if line_row.row.line > since
        )
        if not any(math.isclose(stated, added, rel_tol=_ROUNDING) for added in (whole, part)):
            raise self.error_at(
                row,
                f"the total is {stated:.6g} kg·m², but the rows above add up to {whole:.6g}; "
                "look for a missing row, or remove or rename this one",
            )

    def _read_row(self, row: WrittenRow) -> LineRow:
        """Return a row's mass or shaft. Raises InputError if it is not plainly either."""
        name = row.text(self.columns.get("name"))
        counts_columns = row.texts == [str(i + 1) for i in range(self.table.width)]
        if _FACTORS.fullmatch(name) or (counts_columns and "name" in self.columns):
            raise self.error_at(
                row, "this row is no mass; remove it, and put factors in the headings"
            )
        if re.match(r"#+ ?[^\W\d]|# |//|!", row.texts[0]):
            raise self.error_at(row, "this may be a mass or a comment; remove the row, or its mark")
        values = self._values(row)
        if not values.keys() & {"inertia", "stiffness"}:
            raise self.error_at(
                row,
                "this row shows no inertia and no stiffness in their columns; fill it in or remove "
                "it. A table is one chain, so type a branch under masses and shafts",
            )
        listed = re.split(
            r"\s*(?:[,;+&/]|\band\b|\bund\b)\s*|(?<=\d) (?=\w*\d)",
            row.text(self.columns.get("cylinder")),
        )
        return LineRow(
            row, name, values, [cylinder for cylinder in listed if cylinder not in ("", "0")]
        )

    def _check_numbering(self, masses: list[LineRow]) -> None:
        """Raise InputError if the masses' numbers break, as at a missing row or a branch."""
        column = self.columns.get("number")
        counted = [(line_row.row, line_row.row.text(column)) for line_row in masses]
        numbers = [(row, int(text)) for row, text in counted if text.isdecimal() and len(text) < 9]
        if len(numbers) < len(counted) or column is None:
            return
        steps = [(row, n - before) for (_, before), (row, n) in pairwise(numbers)]
        for row, step in steps:
            if step == 0 or step != steps[0][1]:
                raise self.error_at(
                    row,
                    "the numbering breaks here, as at a lost row or a branch; if the rows are one "
                    f"whole chain, set 'ignore_columns: [{column + 1}]'",
                )

    def read_rows(self) -> list[LineRow]:
        """Return the table's rows in order, without its totals.

        Raises InputError, with the line, for the first row that is faulty or unclear.
        """
        line_rows: list[LineRow] = []
        for row in self.table.body:
            labels = [text for text in row.texts if not is_written_number(text)]
            if labels and _TOTAL.match(row.text(self.columns.get("name")) or labels[0]):
                self._check_total(row, line_rows)
                self.total_lines.append(row.line)
            else:
                line_rows.append(self._read_row(row))
        masses = [line_row for line_row in line_rows if "inertia" in line_row.values]
        if len(masses) > 2 and masses[-2].name and not masses[-1].name:
            *others, last = (line_row.values["inertia"] for line_row in masses)
            if math.isclose(sum(others), last, rel_tol=_ROUNDING):
                raise self.error_at(masses[-1].row, "this may be a total or a mass; give it a name")
        self._check_numbering(masses)
        return line_rows
