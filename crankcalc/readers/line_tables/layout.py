"""This module finds a mass-elastic table in a file, with its header, body and margins."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from crankcalc.errors import TableError
from crankcalc.readers.cells.cell import column_title
from crankcalc.readers.cells.decimal_marks import is_written_number
from crankcalc.readers.cells.written_table import WrittenRow, WrittenTable
from crankcalc.readers.line_tables import headings
from crankcalc.readers.wording import suggestion

_TITLE_ROWS = 200  # the table must start within so many rows that hold a number
_MOST_STARTS = 20  # of the places where it could start, so many are tried
_HEADING_ROWS = 4  # at the most


class TableChoices(NamedTuple):
    """These keys of `shaft_line` settle what a mass-elastic table leaves open."""

    columns: dict[str, str]  # by role: a heading, or a number from 1
    units: dict[str, str]  # by role, from `column_units`
    ignored: list[str]  # from `ignore_columns`
    stiffness_to: str | None  # 'next' or 'previous'
    decimal_mark: str | None  # 'point' or 'comma'


@dataclass(frozen=True)
class MassElasticTable:
    """A mass-elastic table lists a shaft line's inertias and stiffnesses under a header.

    Columns are indexed from 0 here, and numbered from 1 in messages and in the engine file.
    """

    source: WrittenTable  # the whole file or sheet
    header: list[WrittenRow]  # the rows of names and units
    body: list[WrittenRow]  # from the first row with a number to the last
    margins: list[WrittenRow]  # titles, comments and footnotes

    @property
    def width(self) -> int:
        """Return the count of columns, which is that of the longest row."""
        return max(len(row.cells) for row in self.header + self.body)

    def heading(self, column: int) -> str:
        """Return the header's cells above a column as one text."""
        heading = ""
        for row in self.header:
            # A unit row may repeat the unit that the name has in brackets.
            if not heading.endswith((f"[{row.text(column)}]", f"({row.text(column)})")):
                heading = f"{heading} {row.text(column)}".strip()
        return heading

    def title(self, column: int) -> str:
        """Return how messages name a column, such as 'column 2 (Inertia [kgm2])'."""
        return column_title(column, self.heading(column))

    def full_title(self, column: int) -> str:
        """Return a column's title with the name of its file."""
        return f"{self.title(column)} of {self.source.name}"

    def filled_texts(self, column: int) -> list[str]:
        """Return the texts in a column of the body, without the empty cells."""
        return [row.text(column) for row in self.body if row.text(column)]

    def units(self, column: int) -> list[str]:
        """Return the units that stood in a column's cells."""
        return [row.unit(column) for row in self.body if row.unit(column)]

    def role(self, column: int) -> str | None:
        """Return a column's role by its heading, or else by the unit in its cells; or None."""
        role = headings.role_of(self.heading(column))
        units = self.units(column)
        return headings.role_of(f"[{units[0]}]") if role is None and units else role

    def columns_named(self, wanted: str) -> list[int]:
        """Return the columns with this number from 1, or with this heading in any letter case."""
        if wanted.isdecimal() and len(wanted) < 9:
            return [int(wanted) - 1] if 1 <= int(wanted) <= self.width else []
        columns = []
        for column in range(self.width):
            labels = [self.heading(column), *(row.text(column) for row in self.header)]
            labels += [re.split(r"[\[(]", label)[0].strip() for label in labels]
            if wanted.casefold() in map(str.casefold, labels):
                columns.append(column)
        return columns

    def find_column(self, wanted: str, key: str) -> int:
        """Return the one column that `wanted` names, or raise TableError against `key`."""
        if len(columns := self.columns_named(wanted)) == 1:
            return columns[0]
        known = list(filter(None, map(self.heading, range(self.width))))
        hint = f"give its number, from 1 to {self.width}"
        if known and not columns and not wanted.isdecimal():
            hint = suggestion(wanted, known)
        message = f"{self.source.name} has {len(columns) or 'no'} columns '{wanted}'; {hint}"
        raise TableError(key, message)


def _is_title(row: WrittenRow) -> bool:
    return len(row.texts) < 2 or row.texts[0].endswith(":")


def _is_comment(row: WrittenRow) -> bool:
    return row.texts[0].startswith(("#", "//", "!")) and not row.has_number


def _table_from(source: WrittenTable, start: int, end: int) -> MassElasticTable:
    """Return the table of the rows from `start` to `end`, headed by the words just above them."""
    top = start
    while top > max(start - _HEADING_ROWS, 0) and not source.rows[top - 1].has_number:
        top -= 1
    while top < start and _is_title(source.rows[top]):
        top += 1
    header, below = source.rows[top:start], source.rows[start:end]
    margins = [*source.rows[:top], *source.rows[end:]]
    # A long table repeats its headings on each page.
    below = [row for row in below if all(row.cells != above.cells for above in header)]
    margins += filter(_is_comment, below)
    return MassElasticTable(source, header, [row for row in below if not _is_comment(row)], margins)


def _has_inertias(table: MassElasticTable, choices: TableChoices) -> bool:
    """Return whether a column of inertias has a number in one of the first two rows."""
    if wanted := choices.columns.get("inertia"):
        columns = table.columns_named(wanted)
    else:
        roles = map(table.role, range(table.width))
        columns = [column for column, role in enumerate(roles) if role == "inertia"]
    return any(is_written_number(row.cell(column)) for column in columns for row in table.body[:2])


def find_table(sources: list[WrittenTable], choices: TableChoices) -> MassElasticTable:
    """Return the one mass-elastic table in a file's sheets, or raise TableError.

    A title may hold numbers too. So each run of rows with numbers is tried as the table's start,
    until one stands under a heading of inertias.
    """
    tables = []
    for source in sources:
        numeric = [index for index, row in enumerate(source.rows) if row.has_number]
        starts = [i for i in numeric[:_TITLE_ROWS] if i == 0 or not source.rows[i - 1].has_number]
        candidates = (
            _table_from(source, start, numeric[-1] + 1) for start in starts[:_MOST_STARTS]
        )
        if table := next(
            (candidate for candidate in candidates if _has_inertias(candidate, choices)), None
        ):
            tables.append(table)
    if len(tables) > 1:
        names = ", ".join(table.source.name for table in tables)
        raise TableError("sheet", f"several sheets hold mass-elastic tables ({names}); name one")
    if not tables:
        names = ", ".join(source.name for source in sources)
        raise TableError(
            "columns.inertia" if "inertia" in choices.columns else "file",
            f"{names} shows no column of inertias; head one like "
            "'Inertia [kgm2]', or give its heading or number as 'columns: {inertia: …}'",
        )
    return tables[0]
