"""This module reads a maker's mass-elastic table as one chain of masses and shafts."""

import math
from itertools import pairwise
from pathlib import PurePath
from typing import Any

from crankcalc.errors import InputError, TableError
from crankcalc.readers import line_units
from crankcalc.readers.cells.decimal_marks import is_written_number
from crankcalc.readers.cells.written_table import WrittenTable
from crankcalc.readers.line_tables import headings
from crankcalc.readers.line_tables.columns import (
    assign_columns,
    column_sizes,
)
from crankcalc.readers.line_tables.layout import MassElasticTable, TableChoices, find_table
from crankcalc.readers.line_tables.ratios import read_ratio_column, record_signs_of_gears
from crankcalc.readers.line_tables.rows import LineRow, LineRowReader
from crankcalc.readers.line_tables.supplied_line import SuppliedLine, distinct_names

# For each value of a row, its key in the engine file.
_MASS_KEYS = {"inertia": "inertia", "damping": "damping"}
_SHAFT_KEYS = {
    "stiffness": "stiffness",
    "diameter": "diameter",
    "inner_diameter": "inner_diameter",
    "shaft_damping": "damping",
    "loss_factor": "loss_factor",
}
_Step = tuple[str, LineRow]  # 'inertia' for a mass and 'stiffness' for a shaft, with its row


def _is_empty_end(line_row: LineRow) -> bool:
    """Return whether a mass's row has a rigid joint, which at an end of the table means none.

    Makers write a flexibility of 0 there.
    """
    return "inertia" in line_row.values and line_row.values.get("stiffness") == math.inf


def _steps(line_rows: list[LineRow], direction: str) -> list[_Step]:
    """Return the masses and shafts in the order of the line.

    `direction` is 'next' or 'previous': the mass that a stiffness on a mass's row leads to.
    """
    order = ("inertia", "stiffness") if direction == "next" else ("stiffness", "inertia")
    steps = [
        (role, line_row) for line_row in line_rows for role in order if role in line_row.values
    ]
    end = -1 if direction == "next" else 0
    if steps[end][0] == "stiffness" and _is_empty_end(steps[end][1]):
        del steps[end]
    return steps


def _find_breaks(steps: list[_Step]) -> list[tuple[LineRow, str]]:
    """Return each row at which masses and shafts fail to alternate, with the reason."""
    breaks = []
    for (before, above), (role, line_row) in pairwise(steps):
        if before == role == "inertia":
            reason = (
                f"no stiffness joins this mass to that on line {above.row.line}; give one, or "
                "'rigid'. A table is one chain, so type a branch or a gear in the engine file"
            )
            breaks.append((line_row, reason))
        elif before == role:
            breaks.append(
                (line_row, "two stiffnesses follow each other; put a row of inertia 0 between")
            )
    for role, line_row in (steps[0], steps[-1]):
        if role == "stiffness":
            breaks.append(
                (line_row, "this stiffness has a mass at one end only; add the other, or remove it")
            )
    return breaks


def _stiffness_direction(
    table: MassElasticTable, line_rows: list[LineRow], heading: str, chosen: str | None
) -> str:
    """Return whether a row's stiffness leads to the 'next' mass or the 'previous' one.

    Unless the user has `chosen`, it is the direction that breaks the chain least. Raises TableError
    if both fit equally well, or if the stiffness's `heading` says otherwise.
    """
    if chosen:
        return chosen
    break_counts = {
        direction: len(_find_breaks(_steps(line_rows, direction)))
        for direction in headings.DIRECTIONS
    }
    stated = [
        direction for direction, words in headings.DIRECTIONS.items() if words.search(heading)
    ]
    shares_rows = any({"inertia", "stiffness"} <= line_row.values.keys() for line_row in line_rows)
    best = min(break_counts, key=lambda direction: break_counts[direction])
    all_filled = all("stiffness" in line_row.values for line_row in line_rows)
    is_open = break_counts["next"] == break_counts["previous"] and (
        all_filled or not break_counts[best]
    )
    is_contradicted = not break_counts[best] and stated not in ([], [best])
    if shares_rows and (is_open or is_contradicted):
        raise TableError(
            "stiffness_to",
            f"missing; the rows of {table.source.name} do not settle whether a stiffness leads to "
            "the next mass or the previous; give next or previous",
        )
    return best


def _chain(
    table: MassElasticTable, line_rows: list[LineRow], direction: str, line: SuppliedLine
) -> list[_Step]:
    """Return the steps of an unbroken chain, or raise InputError at its first break.

    If every mass has a stiffness, the one that leads to no mass is left out with a warning.
    """
    steps = _steps(line_rows, direction)
    if all({"inertia", "stiffness"} <= line_row.values.keys() for line_row in line_rows):
        end = -1 if direction == "next" else 0
        if steps[end][0] == "stiffness":
            line.warnings.append(
                f"the stiffness on line {steps.pop(end)[1].row.line} of {table.source.name} leads "
                "to no mass and is left out; type it under shafts if it belongs to the line"
            )
    if breaks := _find_breaks(steps):
        line_row, reason = breaks[0]
        raise table.source.error_at(line_row.row, reason)
    return steps


def _check_stray_values(table: MassElasticTable, line_row: LineRow) -> None:
    """Raise InputError if a value stands on a row that lacks the mass or the shaft to take it."""
    given = {*line_row.values, *(["cylinder"] if line_row.cylinders else [])}
    for needed, roles in (("inertia", [*_MASS_KEYS, "cylinder"]), ("stiffness", [*_SHAFT_KEYS])):
        if needed not in given and (strays := [role for role in roles if role in given]):
            raise table.source.error_at(
                line_row.row,
                f"this row has a {strays[0]} but no {needed}; move it to the row that it belongs "
                "to, or name its column under ignore_columns",
            )


def _entry(line_row: LineRow, keys: dict[str, str]) -> dict[str, Any]:
    """Return a row's values under their keys in the engine file."""
    return {key: line_row.values[role] for role, key in keys.items() if role in line_row.values}


def _add_masses(masses: list[LineRow], number_column: int | None, line: SuppliedLine) -> None:
    """Add the masses to `line`, each named by its row's name, its number or its place."""
    written = []
    for count, line_row in enumerate(masses, 1):
        name = line_row.name or line_row.row.text(number_column) or str(count)
        # In a key such as masses.3.inertia, a bare number is a place in the list.
        written.append(f"mass {name}" if is_written_number(name) else name)
    names = distinct_names(written)
    if renamed := [new for new, old in zip(names, written, strict=True) if new != old]:
        line.notes.append(f"Repeated names are numbered: {', '.join(renamed)}.")
    for name, line_row in zip(names, masses, strict=True):
        cylinders = {"cylinders": line_row.cylinders} if line_row.cylinders else {}
        line.masses.append({"name": name, **_entry(line_row, _MASS_KEYS), **cylinders})


def _add_shafts(table: MassElasticTable, shafts: list[LineRow], line: SuppliedLine) -> None:
    """Add the shafts between the masses of `line`. A rigid one becomes a gear of ratio 1."""
    names = distinct_names(
        ["" if "inertia" in line_row.values else line_row.name for line_row in shafts]
    )
    for line_row, name, (start, end) in zip(shafts, names, pairwise(line.masses), strict=True):
        link = {"from": start["name"], "to": end["name"]}
        if line_row.name and "inertia" not in line_row.values:
            link["name"] = f"shaft {name}" if is_written_number(name) else name
        if line_row.values["stiffness"] == math.inf:
            line.gears.append(link | {"ratio": 1.0})
            line.notes.append(f"{start['name']} and {end['name']} are joined rigidly.")
            continue
        if line_row.values.get("inner_diameter", 0) >= line_row.values.get("diameter", math.inf):
            raise table.source.error_at(
                line_row.row, "the inner diameter must be less than the diameter"
            )
        line.shafts.append(link | _entry(line_row, _SHAFT_KEYS))


def _describe_column(table: MassElasticTable, role: str, column: int, choices: TableChoices) -> str:
    """Return the words for one column in the note on how the table was read."""
    words = f"{role.replace('_', ' ')} in {table.title(column)}"
    if role in choices.units:
        words += f", as {choices.units[role]}"
    if role == "inertia" and line_units.is_flywheel_effect(table.heading(column)):
        words += ", as GD²/4"
    if role == "damping":
        words += ", to the ground"
    if role == "cylinder":
        words += ", its inertia the total"
    return words


def _check_first_and_last_rows(table: MassElasticTable, columns: dict[str, int]) -> None:
    """Raise InputError if a damaged first or last row would pass for a heading or a footnote."""
    damaged = [
        row
        for row in table.header[1:]
        if row.texts in ([row.text(columns.get("name"))], row.cells[:1])
    ]
    for row in table.margins:
        pieces = [row.text(columns["inertia"]), *row.text(0).split(" | ")[1:]]
        if row.line > table.body[-1].line and any(piece[:1].isdigit() for piece in pieces):
            damaged.append(row)
    if damaged:
        message = "this row shows no inertia in its column; correct or remove it"
        raise table.source.error_at(damaged[0], message)


def _read_line(sources: list[WrittenTable], choices: TableChoices) -> SuppliedLine:
    """Return the line that these sheets give as they are, with a note of how it was read."""
    table = find_table(sources, choices)
    line = SuppliedLine()
    columns, left_out = assign_columns(table, choices)
    _check_first_and_last_rows(table, columns)
    reader = LineRowReader(table, columns, column_sizes(table, columns, choices), choices)
    line_rows = reader.read_rows()
    if sum("inertia" in line_row.values for line_row in line_rows) < 2:
        raise TableError("file", f"{table.source.name} has fewer than two masses; add the others")
    spring = table.heading(columns.get("stiffness", columns.get("flexibility", 0)))
    direction = _stiffness_direction(table, line_rows, spring, choices.stiffness_to)
    steps = _chain(table, line_rows, direction, line)
    for line_row in line_rows:
        _check_stray_values(table, line_row)
    masses = [line_row for _, line_row in steps[::2]]
    shafts = [line_row for _, line_row in steps[1::2]]
    _add_masses(masses, columns.get("number"), line)
    _add_shafts(table, shafts, line)
    record_signs_of_gears(table, left_out, line)
    if "ratio" in columns:
        line.ratios = read_ratio_column(table, columns["ratio"], masses, shafts)

    is_between = not any("inertia" in line_row.values for line_row in shafts)
    layout = "stands between its masses" if is_between else f"leads to the {direction} mass"
    described = "; ".join(
        _describe_column(table, role, column, choices) for role, column in columns.items()
    )
    unread = [*map(table.title, left_out), *(f"the total on line {n}" for n in reader.total_lines)]
    unread += [f"line {row.line}" for row in table.margins if row.line > table.body[0].line][:10]
    first, last = line.masses[0]["name"], line.masses[-1]["name"]
    note = (
        f"{PurePath(table.source.name).name} gives {len(masses)} masses, {first} to {last}: "
        f"{described}. Each shaft {layout}."
    )
    if unread:
        note += f" Left out: {', '.join(unread)}."
    line.notes.insert(0, note)
    return line


def read_line_table(sources: list[WrittenTable], choices: TableChoices) -> SuppliedLine:
    """Return the masses and shafts of the mass-elastic table in a file's sheets.

    Units are sought in the cells only if the table cannot be read without them, since a title may
    hold a quantity too. Raises TableError where a key would settle the matter, and InputError for a
    faulty row.
    """
    try:
        return _read_line(sources, choices)
    except (InputError, TableError):
        parted = [source.with_units_apart() for source in sources]
        if not any(any(row.units) for source in parted for row in source.rows):
            raise
    return _read_line(parted, choices)
