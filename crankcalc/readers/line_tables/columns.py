"""Where a mass-elastic table starts, and what each of its columns holds."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from crankcalc.errors import TableError
from crankcalc.readers.cells.cell_numbers import is_number
from crankcalc.readers.cells.grid import Grid, Row
from crankcalc.readers.document import shorten, suggestion
from crankcalc.readers.line_tables import headings
from crankcalc.readers.line_tables.headings import SPRINGS

_TITLE_ROWS, _HEADING_ROWS = 200, 4
_ONE = re.compile(r"1([.,]0*)?( ?: ?1)?")
_LEFT_OUT = ("remark", "ignored")


class Choices(NamedTuple):
    """The keys that settle what a table leaves open."""

    columns: dict[str, str]
    units: dict[str, str]
    ignored: list[str]
    stiffness_to: str | None
    decimal_mark: str | None


@dataclass(frozen=True)
class Table:
    grid: Grid
    head: list[Row]
    body: list[Row]  # from the first row with a number to the last
    around: list[Row]  # titles and footnotes

    @property
    def width(self) -> int:
        return max(len(row.cells) for row in self.head + self.body)

    def heading(self, column: int) -> str:
        heading = ""
        for row in self.head:
            # A unit row may repeat the unit that the name has in brackets.
            if not heading.endswith((f"[{row.text(column)}]", f"({row.text(column)})")):
                heading = f"{heading} {row.text(column)}".strip()
        return heading

    def title(self, column: int) -> str:
        heading = self.heading(column)
        return f"column {column + 1}" + (f" ({shorten(heading)})" if heading else "")

    def place(self, column: int) -> str:
        return f"{self.title(column)} of {self.grid.name}"

    def filled(self, column: int) -> list[str]:
        return [row.text(column) for row in self.body if row.text(column)]

    def units(self, column: int) -> list[str]:
        """Those that stand in its cells."""
        return [row.unit(column) for row in self.body if row.unit(column)]

    def role(self, column: int) -> str | None:
        """As its heading tells, or else the unit in its cells."""
        role = headings.role_of(self.heading(column))
        units = self.units(column)
        return headings.role_of(f"[{units[0]}]") if role is None and units else role

    def named(self, wanted: str) -> list[int]:
        """The columns with this number from 1, or with this heading."""
        if wanted.isdecimal() and len(wanted) < 9:
            return [int(wanted) - 1] if 1 <= int(wanted) <= self.width else []
        found = []
        for column in range(self.width):
            labels = [self.heading(column), *(row.text(column) for row in self.head)]
            labels += [re.split(r"[\[(]", label)[0].strip() for label in labels]
            if wanted.casefold() in map(str.casefold, labels):
                found.append(column)
        return found

    def find(self, wanted: str, key: str) -> int:
        if len(found := self.named(wanted)) == 1:
            return found[0]
        known = list(filter(None, map(self.heading, range(self.width))))
        hint = f"give its number, from 1 to {self.width}"
        if known and not found and not wanted.isdecimal():
            hint = suggestion(wanted, known)
        message = f"{self.grid.name} has {len(found) or 'no'} columns '{wanted}'; {hint}"
        raise TableError(key, message)


def _is_title(row: Row) -> bool:
    return len(row.texts) < 2 or row.texts[0].endswith(":")


def _is_comment(row: Row) -> bool:
    return row.texts[0].startswith(("#", "//", "!")) and not row.has_number


def _table_from(grid: Grid, start: int, end: int) -> Table:
    """With the rows of words just above `start` as its headings."""
    top = start
    while top > max(start - _HEADING_ROWS, 0) and not grid.rows[top - 1].has_number:
        top -= 1
    while top < start and _is_title(grid.rows[top]):
        top += 1
    head, below = grid.rows[top:start], grid.rows[start:end]
    around = [*grid.rows[:top], *grid.rows[end:]]
    # A long table repeats its headings on each page.
    below = [row for row in below if all(row.cells != above.cells for above in head)]
    around += filter(_is_comment, below)
    return Table(grid, head, [row for row in below if not _is_comment(row)], around)


def _has_inertias(table: Table, choices: Choices) -> bool:
    if wanted := choices.columns.get("inertia"):
        columns = table.named(wanted)
    else:
        roles = map(table.role, range(table.width))
        columns = [column for column, role in enumerate(roles) if role == "inertia"]
    return any(is_number(row.cell(column)) for column in columns for row in table.body[:2])


def find_table(grids: list[Grid], choices: Choices) -> Table:
    found = []
    for grid in grids:
        numeric = [index for index, row in enumerate(grid.rows) if row.has_number]
        starts = [i for i in numeric[:_TITLE_ROWS] if i == 0 or not grid.rows[i - 1].has_number]
        tables = (_table_from(grid, start, numeric[-1] + 1) for start in starts[:20])
        if table := next((each for each in tables if _has_inertias(each, choices)), None):
            found.append(table)
    if len(found) > 1:
        names = ", ".join(table.grid.name for table in found)
        raise TableError("sheet", f"several sheets hold mass-elastic tables ({names}); name one")
    if not found:
        raise TableError(
            "columns.inertia" if "inertia" in choices.columns else "file",
            f"{', '.join(grid.name for grid in grids)} shows no column of inertias; head one like "
            "'Inertia [kgm2]', or give its heading or number as 'columns: {inertia: …}'",
        )
    return found[0]


def _chosen_roles(table: Table, choices: Choices) -> dict[int, str]:
    roles = {table.find(wanted, "ignore_columns"): "ignored" for wanted in choices.ignored}
    for role, wanted in choices.columns.items():
        column = table.find(wanted, f"columns.{role}")
        if column in roles:
            message = f"{table.place(column)} is given as {roles[column]} too; keep one"
            raise TableError(f"columns.{role}", message)
        roles[column] = role
    return roles


def shows_gears(table: Table, column: int) -> bool:
    """Whether a column of ratios or speeds has more to say than that all turn alike."""
    cells = table.filled(column)
    if headings.is_speed(table.heading(column)) or table.units(column):
        return len(set(cells)) > 1
    return not all(_ONE.fullmatch(cell) for cell in cells)


def _found_role(table: Table, column: int, choices: Choices) -> str | None:
    heading = table.heading(column)
    cells = table.filled(column)
    role = table.role(column)
    if role is None and column == 0 and cells == [str(n + 1) for n in range(len(cells))]:
        role = "number"
    if role == "name" and all(map(is_number, cells)):
        role = "number"
    if role in SPRINGS and role not in choices.units:
        by_unit = headings.role_by_unit(heading)
        return "some spring" if by_unit not in (None, role) else role
    if role in ("gearing", "ratio") and not shows_gears(table, column):
        return "remark"
    if role and "damping" in role and all(re.fullmatch(r"0([.,]0*)?", cell) for cell in cells):
        return "remark"
    if role in choices.columns:
        return "ignored" if role in ("name", *SPRINGS, "inertia") else None
    return role


def looks_like_ratios(table: Table, column: int) -> bool:
    """Whatever its heading: 1 at an end of the line, and runs of like numbers."""
    cells = [row.cell(column) for row in table.body if row.text(column)]
    if not cells or not all(map(is_number, cells)) or not shows_gears(table, column):
        return False
    texts = table.filled(column)
    has_one = any(_ONE.fullmatch(text) for text in (texts[0], texts[-1]))
    return has_one and len(set(texts)) < len(texts)


def _likely_role(table: Table, column: int) -> str:
    """For advice: the role that its unit or its numbers would suit."""
    for role in ("diameter", "damping"):
        with suppress(ValueError):
            headings.heading_size(table.heading(column), role)
            return role
    if looks_like_ratios(table, column):
        return "ratio"
    has_springs = any(table.role(other) in SPRINGS for other in range(table.width))
    return "…" if has_springs else "stiffness"


def _unsettled(table: Table, column: int, role: str | None) -> TableError:
    place = table.place(column)
    number = column + 1
    leave = f"'ignore_columns: [{number}]'"
    if role == "some spring":
        message = (
            f"{place} speaks of both a stiffness and a flexibility; say which it holds, with "
            f"'columns: {{stiffness: {number}}}' or 'columns: {{flexibility: {number}}}'"
        )
    elif role == "some damping":
        message = (
            f"{place} does not say what it damps; under 'columns' give {number} as damping (to the "
            f"ground), shaft_damping, loss_factor or relative_damping (ψ), or set {leave}"
        )
    elif role == "gearing":
        message = (
            f"{place} may show gears; if it gives each part's speed ratio, set "
            f"'columns: {{ratio: {number}}}', and otherwise {leave}"
        )
    elif not table.heading(column) and table.head and table.grid.delimiter == ",":
        message = (
            f"{place} has no heading; if commas also mark decimals, save it with semicolons, "
            f"and otherwise set {leave}"
        )
    else:
        message = (
            f"{place} is not understood, and may change the line; say what it holds, as in "
            f"'columns: {{{_likely_role(table, column)}: {number}}}', or if it does not "
            f"matter {leave}"
        )
    return TableError("file", message)


def assign_columns(table: Table, choices: Choices) -> tuple[dict[str, int], list[int]]:
    """The column of each role, and those that are left out."""
    roles: dict[int, str | None] = dict(_chosen_roles(table, choices))
    for column in range(table.width):
        if column not in roles and table.filled(column):
            roles[column] = _found_role(table, column, choices)
    first = min((column for column, role in roles.items() if role != "number"), default=0)
    is_text = not any(map(is_number, table.filled(first)))
    if "name" not in roles.values() and roles.get(first) is None and is_text:
        roles[first] = "name"
    columns: dict[str, int] = {}
    for column, role in sorted(roles.items()):
        if role in _LEFT_OUT:
            continue
        if role is None or role == "gearing" or role.startswith("some "):
            raise _unsettled(table, column, role)
        if role in columns:
            raise TableError(
                "file",
                f"{table.title(columns[role])} and {table.place(column)} both give the {role}; if "
                "they are parts of it add them up, and otherwise name one under ignore_columns",
            )
        columns[role] = column
    if "inertia" not in columns or not columns.keys() & set(SPRINGS):
        raise TableError(
            "file",
            f"{table.grid.name} needs a column of inertias, and one of stiffnesses or "
            "flexibilities; name them under 'columns'",
        )
    for column, role in roles.items():
        if role == "remark" and any(map(headings.BRANCHING.search, table.filled(column))):
            raise TableError(
                "file",
                f"{table.place(column)} speaks of a branch, but a table is read as one chain; type "
                "the branch under masses and shafts, and take its rows out. If the rows are one "
                f"chain, set 'ignore_columns: [{column + 1}]'",
            )
    return columns, sorted(column for column, role in roles.items() if role in _LEFT_OUT)


def _size_beside_cell_units(heading: str, role: str) -> float:
    """That of the cells which have no unit; NaN if nothing gives one."""
    if headings.has_scale(heading):
        raise ValueError("its heading has a factor, and its cells have units; keep one of them")
    with suppress(ValueError):
        return headings.heading_size(heading, role)
    return math.nan


def column_sizes(table: Table, columns: dict[str, int], choices: Choices) -> dict[str, float]:
    """The size in SI of each column's unit."""
    for role in choices.units.keys() - columns.keys():
        message = f"{table.grid.name} has no column of {role}; name it under 'columns'"
        raise TableError(f"column_units.{role}", message)
    scaled = [row for row in table.around if headings.has_scale(" ".join(row.texts))]
    weighed = [row for row in table.around if headings.is_flywheel_effect(" ".join(row.texts))]
    sizes = {}
    for role, column in columns.items():
        if role in ("name", "number", "cylinder"):
            continue
        heading = table.heading(column)
        try:
            if role == "ratio":
                sizes[role] = 1.0
            elif role in choices.units:
                sizes[role] = headings.unit_size(choices.units[role], role, heading)
            elif scaled and role in ("inertia", *SPRINGS):
                raise ValueError(f"line {scaled[0].line} gives a factor that may apply to it")
            elif weighed and role == "inertia" and not headings.is_flywheel_effect(heading):
                raise ValueError(
                    f"line {weighed[0].line} speaks of GD²; if it is that, head it so, and if not"
                )
            elif table.units(column):
                sizes[role] = _size_beside_cell_units(heading, role)
            else:
                sizes[role] = headings.heading_size(heading, role)
        except ValueError as error:
            advice = "" if role in choices.units else f"; set 'column_units: {{{role}: …}}'"
            if role == "shaft_damping" and role not in choices.units:
                advice += ", or name it under 'columns' as loss_factor or relative_damping (ψ)"
            message = f"the unit of {table.place(column)} is not clear: {error}{advice}"
            key = f"column_units.{role}" if role in choices.units else "file"
            raise TableError(key, message) from None
    return sizes
