"""This module settles what each column of a mass-elastic table holds, and in what unit.

What a column holds is called its role. A column that is not understood is refused and never
skipped, since it may change the line.
"""

import math
import re
from contextlib import suppress

from crankcalc.errors import TableError
from crankcalc.readers import line_units
from crankcalc.readers.cells.decimal_marks import is_written_number
from crankcalc.readers.line_tables import headings
from crankcalc.readers.line_tables.headings import SPRINGS, UNCLEAR_DAMPING, UNCLEAR_SPRING
from crankcalc.readers.line_tables.layout import MassElasticTable, TableChoices

_ONE = re.compile(r"1([.,]0*)?( ?: ?1)?")
_LEFT_OUT = ("remark", "ignored")


def _chosen_roles(table: MassElasticTable, choices: TableChoices) -> dict[int, str]:
    """Return the roles that the user gave, by column, with 'ignored' for those to leave out."""
    roles = {table.find_column(wanted, "ignore_columns"): "ignored" for wanted in choices.ignored}
    for role, wanted in choices.columns.items():
        column = table.find_column(wanted, f"columns.{role}")
        if column in roles:
            message = f"{table.full_title(column)} is given as {roles[column]} too; keep one"
            raise TableError(f"columns.{role}", message)
        roles[column] = role
    return roles


def shows_gears(table: MassElasticTable, column: int) -> bool:
    """Return whether a column of ratios or speeds says that not all masses turn alike."""
    cells = table.filled_texts(column)
    if line_units.is_speed(table.heading(column)) or table.units(column):
        return len(set(cells)) > 1
    return not all(_ONE.fullmatch(cell) for cell in cells)


def _inferred_role(table: MassElasticTable, column: int, choices: TableChoices) -> str | None:
    """Return the role of a column that the user did not name, from its heading and cells.

    A column that changes nothing, such as ratios of 1 or dampings of 0, is a 'remark'.
    """
    heading = table.heading(column)
    cells = table.filled_texts(column)
    role = table.role(column)
    if role is None and column == 0 and cells == [str(n + 1) for n in range(len(cells))]:
        role = "number"
    if role == "name" and all(map(is_written_number, cells)):
        role = "number"
    if role in SPRINGS and role not in choices.units:
        by_unit = headings.role_by_unit(heading)
        return UNCLEAR_SPRING if by_unit not in (None, role) else role
    if role in ("gearing", "ratio") and not shows_gears(table, column):
        return "remark"
    if role and "damping" in role and all(re.fullmatch(r"0([.,]0*)?", cell) for cell in cells):
        return "remark"
    if role in choices.columns:
        return "ignored" if role in ("name", *SPRINGS, "inertia") else None
    return role


def looks_like_ratios(table: MassElasticTable, column: int) -> bool:
    """Return whether a column's numbers could be speed ratios, whatever its heading.

    They then have 1 at an end of the line, and some of them repeat.
    """
    cells = [row.cell(column) for row in table.body if row.text(column)]
    if not cells or not all(map(is_written_number, cells)) or not shows_gears(table, column):
        return False
    texts = table.filled_texts(column)
    has_one = any(_ONE.fullmatch(text) for text in (texts[0], texts[-1]))
    return has_one and len(set(texts)) < len(texts)


def _likely_role(table: MassElasticTable, column: int) -> str:
    """Return the role that a column's unit or numbers would suit, to be offered as advice."""
    for role in ("diameter", "damping"):
        with suppress(ValueError):
            headings.heading_size(table.heading(column), role)
            return role
    if looks_like_ratios(table, column):
        return "ratio"
    has_springs = any(table.role(other) in SPRINGS for other in range(table.width))
    return "…" if has_springs else "stiffness"


def _unclear_column_error(table: MassElasticTable, column: int, role: str | None) -> TableError:
    """Return the error for a column whose role is open, with the keys that would settle it."""
    place = table.full_title(column)
    number = column + 1
    ignore_it = f"'ignore_columns: [{number}]'"
    if role == UNCLEAR_SPRING:
        message = (
            f"{place} speaks of both a stiffness and a flexibility; say which it holds, with "
            f"'columns: {{stiffness: {number}}}' or 'columns: {{flexibility: {number}}}'"
        )
    elif role == UNCLEAR_DAMPING:
        message = (
            f"{place} does not say what it damps; under 'columns' give {number} as damping (to the "
            f"ground), shaft_damping, loss_factor or relative_damping (ψ), or set {ignore_it}"
        )
    elif role == "gearing":
        message = (
            f"{place} may show gears; if it gives each part's speed ratio, set "
            f"'columns: {{ratio: {number}}}', and otherwise {ignore_it}"
        )
    elif not table.heading(column) and table.header and table.source.delimiter == ",":
        message = (
            f"{place} has no heading; if commas also mark decimals, save it with semicolons, "
            f"and otherwise set {ignore_it}"
        )
    else:
        message = (
            f"{place} is not understood, and may change the line; say what it holds, as in "
            f"'columns: {{{_likely_role(table, column)}: {number}}}', or if it does not "
            f"matter {ignore_it}"
        )
    return TableError("file", message)


def assign_columns(
    table: MassElasticTable, choices: TableChoices
) -> tuple[dict[str, int], list[int]]:
    """Return the column of each role, and the columns that are left out.

    Raises TableError if a column is not understood, two have one role, inertias or stiffnesses are
    missing, or a remark speaks of a branch.
    """
    roles: dict[int, str | None] = dict(_chosen_roles(table, choices))
    for column in range(table.width):
        if column not in roles and table.filled_texts(column):
            roles[column] = _inferred_role(table, column, choices)
    first = min((column for column, role in roles.items() if role != "number"), default=0)
    is_text = not any(map(is_written_number, table.filled_texts(first)))
    if "name" not in roles.values() and roles.get(first) is None and is_text:
        roles[first] = "name"
    columns: dict[str, int] = {}
    for column, role in sorted(roles.items()):
        if role in _LEFT_OUT:
            continue
        if role is None or role in ("gearing", UNCLEAR_SPRING, UNCLEAR_DAMPING):
            raise _unclear_column_error(table, column, role)
        if role in columns:
            raise TableError(
                "file",
                f"{table.title(columns[role])} and {table.full_title(column)} both give the "
                f"{role}; if they are parts of it add them up, and otherwise name one under "
                "ignore_columns",
            )
        columns[role] = column
    if "inertia" not in columns or not columns.keys() & set(SPRINGS):
        raise TableError(
            "file",
            f"{table.source.name} needs a column of inertias, and one of stiffnesses or "
            "flexibilities; name them under 'columns'",
        )
    for column, role in roles.items():
        if role == "remark" and any(map(headings.BRANCHING.search, table.filled_texts(column))):
            raise TableError(
                "file",
                f"{table.full_title(column)} speaks of a branch, but a table is read as one "
                "chain; type the branch under masses and shafts, and take its rows out. If the "
                f"rows are one chain, set 'ignore_columns: [{column + 1}]'",
            )
    return columns, sorted(column for column, role in roles.items() if role in _LEFT_OUT)


def _size_beside_cell_units(heading: str, role: str) -> float:
    """Return the size in SI for the bare cells of a column whose other cells have units.

    It is that of the heading's unit, or NaN if the heading has none.
    """
    if headings.may_hold_factor(heading):
        raise ValueError("its heading has a factor, and its cells have units; keep one of them")
    with suppress(ValueError):
        return headings.heading_size(heading, role)
    return math.nan


def column_sizes(
    table: MassElasticTable, columns: dict[str, int], choices: TableChoices
) -> dict[str, float]:
    """Return the size in SI of each numeric column's unit, by role.

    It is NaN where only the cells have units. Raises TableError if a unit is unclear, as it is when
    a title or a footnote gives a factor or speaks of GD².
    """
    for role in choices.units.keys() - columns.keys():
        message = f"{table.source.name} has no column of {role}; name it under 'columns'"
        raise TableError(f"column_units.{role}", message)
    factor_rows = [row for row in table.margins if headings.may_hold_factor(" ".join(row.texts))]
    gd2_rows = [row for row in table.margins if line_units.is_flywheel_effect(" ".join(row.texts))]
    sizes = {}
    for role, column in columns.items():
        if role in ("name", "number", "cylinder"):
            continue
        heading = table.heading(column)
        try:
            if role == "ratio":
                sizes[role] = 1.0
            elif role in choices.units:
                sizes[role] = line_units.unit_size(choices.units[role], role, heading)
            elif factor_rows and role in ("inertia", *SPRINGS):
                raise ValueError(f"line {factor_rows[0].line} gives a factor that may apply to it")
            elif gd2_rows and role == "inertia" and not line_units.is_flywheel_effect(heading):
                raise ValueError(
                    f"line {gd2_rows[0].line} speaks of GD²; if it is that, head it so, and if not"
                )
            elif table.units(column):
                sizes[role] = _size_beside_cell_units(heading, role)
            else:
                sizes[role] = headings.heading_size(heading, role)
        except ValueError as error:
            advice = "" if role in choices.units else f"; set 'column_units: {{{role}: …}}'"
            if role == "shaft_damping" and role not in choices.units:
                advice += ", or name it under 'columns' as loss_factor or relative_damping (ψ)"
            message = f"the unit of {table.full_title(column)} is not clear: {error}{advice}"
            key = f"column_units.{role}" if role in choices.units else "file"
            raise TableError(key, message) from None
    return sizes
