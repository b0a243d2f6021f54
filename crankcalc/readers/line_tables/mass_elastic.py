"""A maker's mass-elastic table, as a chain of masses and shafts."""

import math
from itertools import pairwise
from pathlib import PurePath
from typing import Any

from crankcalc.errors import InputError, TableError
from crankcalc.readers.cells.cell_numbers import is_number
from crankcalc.readers.cells.grid import Grid
from crankcalc.readers.line_tables import headings
from crankcalc.readers.line_tables.columns import (
    Choices,
    Table,
    assign_columns,
    column_sizes,
    find_table,
)
from crankcalc.readers.line_tables.ratios import find_signs_of_gears, ratio_column
from crankcalc.readers.line_tables.rows import RowReader, Station
from crankcalc.readers.line_tables.supplied_line import SuppliedLine, distinct

# For each value of a row, its key in the engine file.
_OF_MASS = {"inertia": "inertia", "damping": "damping"}
_OF_SHAFT = {
    "stiffness": "stiffness",
    "diameter": "diameter",
    "inner_diameter": "inner_diameter",
    "shaft_damping": "damping",
    "loss_factor": "loss_factor",
}
Step = tuple[str, Station]  # 'inertia' for a mass and 'stiffness' for a shaft, with its row


def _is_empty_end(station: Station) -> bool:
    """A flexibility of 0 at an end of the table stands for none."""
    return "inertia" in station.values and station.values.get("stiffness") == math.inf


def _steps(stations: list[Station], direction: str) -> list[Step]:
    order = ("inertia", "stiffness") if direction == "next" else ("stiffness", "inertia")
    steps = [(role, station) for station in stations for role in order if role in station.values]
    end = -1 if direction == "next" else 0
    if steps[end][0] == "stiffness" and _is_empty_end(steps[end][1]):
        del steps[end]
    return steps


def _breaks(steps: list[Step]) -> list[tuple[Station, str]]:
    """Where masses and shafts fail to take turns."""
    found = []
    for (before, above), (role, station) in pairwise(steps):
        if before == role == "inertia":
            reason = (
                f"no stiffness joins this mass to that on line {above.row.line}; give one, or "
                "'rigid'. A table is one chain, so type a branch or a gear in the engine file"
            )
            found.append((station, reason))
        elif before == role:
            found.append(
                (station, "two stiffnesses follow each other; put a row of inertia 0 between")
            )
    for role, station in (steps[0], steps[-1]):
        if role == "stiffness":
            found.append(
                (station, "this stiffness has a mass at one end only; add the other, or remove it")
            )
    return found


def _direction(table: Table, stations: list[Station], heading: str, chosen: str | None) -> str:
    if chosen:
        return chosen
    faults = {way: len(_breaks(_steps(stations, way))) for way in headings.DIRECTIONS}
    stated = [way for way, words in headings.DIRECTIONS.items() if words.search(heading)]
    shares_rows = any({"inertia", "stiffness"} <= station.values.keys() for station in stations)
    best = min(faults, key=lambda way: faults[way])
    all_filled = all("stiffness" in station.values for station in stations)
    is_open = faults["next"] == faults["previous"] and (all_filled or not faults[best])
    is_contradicted = not faults[best] and stated not in ([], [best])
    if shares_rows and (is_open or is_contradicted):
        raise TableError(
            "stiffness_to",
            f"missing; the rows of {table.grid.name} do not settle whether a stiffness leads to "
            "the next mass or the previous; give next or previous",
        )
    return best


def _chain(table: Table, stations: list[Station], direction: str, line: SuppliedLine) -> list[Step]:
    steps = _steps(stations, direction)
    if all({"inertia", "stiffness"} <= station.values.keys() for station in stations):
        end = -1 if direction == "next" else 0
        if steps[end][0] == "stiffness":
            line.warnings.append(
                f"the stiffness on line {steps.pop(end)[1].row.line} of {table.grid.name} leads to "
                "no mass and is left out; type it under shafts if it belongs to the line"
            )
    if breaks := _breaks(steps):
        station, reason = breaks[0]
        raise table.grid.fault(station.row, reason)
    return steps


def _check_strays(table: Table, station: Station) -> None:
    """No value may stand on a row that lacks the mass or the shaft to take it."""
    given = {*station.values, *(["cylinder"] if station.cylinders else [])}
    for needed, roles in (("inertia", [*_OF_MASS, "cylinder"]), ("stiffness", [*_OF_SHAFT])):
        if needed not in given and (strays := [role for role in roles if role in given]):
            raise table.grid.fault(
                station.row,
                f"this row has a {strays[0]} but no {needed}; move it to the row that it belongs "
                "to, or name its column under ignore_columns",
            )


def _entry(station: Station, keys: dict[str, str]) -> dict[str, Any]:
    return {key: station.values[role] for role, key in keys.items() if role in station.values}


def _add_masses(masses: list[Station], numbers: int | None, line: SuppliedLine) -> None:
    written = []
    for count, station in enumerate(masses, 1):
        name = station.name or station.row.text(numbers) or str(count)
        # In a key such as masses.3.inertia, a bare number is a place in the list.
        written.append(f"mass {name}" if is_number(name) else name)
    names = distinct(written)
    if renamed := [new for new, old in zip(names, written, strict=True) if new != old]:
        line.notes.append(f"Repeated names are numbered: {', '.join(renamed)}.")
    for name, station in zip(names, masses, strict=True):
        cylinders = {"cylinders": station.cylinders} if station.cylinders else {}
        line.masses.append({"name": name, **_entry(station, _OF_MASS), **cylinders})


def _add_shafts(table: Table, shafts: list[Station], line: SuppliedLine) -> None:
    names = distinct(["" if "inertia" in station.values else station.name for station in shafts])
    for station, name, (start, end) in zip(shafts, names, pairwise(line.masses), strict=True):
        link = {"from": start["name"], "to": end["name"]}
        if station.name and "inertia" not in station.values:
            link["name"] = f"shaft {name}" if is_number(name) else name
        if station.values["stiffness"] == math.inf:
            line.gears.append(link | {"ratio": 1.0})
            line.notes.append(f"{start['name']} and {end['name']} are joined rigidly.")
            continue
        if station.values.get("inner_diameter", 0) >= station.values.get("diameter", math.inf):
            raise table.grid.fault(station.row, "the inner diameter must be less than the diameter")
        line.shafts.append(link | _entry(station, _OF_SHAFT))


def _column_words(table: Table, role: str, column: int, choices: Choices) -> str:
    words = f"{role.replace('_', ' ')} in {table.title(column)}"
    if role in choices.units:
        words += f", as {choices.units[role]}"
    if role == "inertia" and headings.is_flywheel_effect(table.heading(column)):
        words += ", as GD²/4"
    if role == "damping":
        words += ", to the ground"
    if role == "cylinder":
        words += ", its inertia the total"
    return words


def _check_edges(table: Table, columns: dict[str, int]) -> None:
    """A damaged first or last row must not pass for a heading or a footnote."""
    suspects = [
        row
        for row in table.head[1:]
        if row.texts in ([row.text(columns.get("name"))], row.cells[:1])
    ]
    for row in table.around:
        pieces = [row.text(columns["inertia"]), *row.text(0).split(" | ")[1:]]
        if row.line > table.body[-1].line and any(piece[:1].isdigit() for piece in pieces):
            suspects.append(row)
    if suspects:
        message = "this row shows no inertia in its column; correct or remove it"
        raise table.grid.fault(suspects[0], message)


def _read(grids: list[Grid], choices: Choices) -> SuppliedLine:
    table = find_table(grids, choices)
    line = SuppliedLine()
    columns, left_out = assign_columns(table, choices)
    _check_edges(table, columns)
    reader = RowReader(table, columns, column_sizes(table, columns, choices), choices)
    stations = reader.stations()
    if sum("inertia" in station.values for station in stations) < 2:
        raise TableError("file", f"{table.grid.name} has fewer than two masses; add the others")
    spring = table.heading(columns.get("stiffness", columns.get("flexibility", 0)))
    direction = _direction(table, stations, spring, choices.stiffness_to)
    steps = _chain(table, stations, direction, line)
    for station in stations:
        _check_strays(table, station)
    masses = [station for _, station in steps[::2]]
    shafts = [station for _, station in steps[1::2]]
    _add_masses(masses, columns.get("number"), line)
    _add_shafts(table, shafts, line)
    find_signs_of_gears(table, left_out, line)
    if "ratio" in columns:
        line.ratios = ratio_column(table, columns["ratio"], masses, shafts)

    is_between = not any("inertia" in station.values for station in shafts)
    layout = "stands between its masses" if is_between else f"leads to the {direction} mass"
    read = "; ".join(_column_words(table, role, at, choices) for role, at in columns.items())
    unread = [*map(table.title, left_out), *(f"the total on line {n}" for n in reader.totals)]
    unread += [f"line {row.line}" for row in table.around if row.line > table.body[0].line][:10]
    note = (
        f"{PurePath(table.grid.name).name} gives {len(masses)} masses, {line.masses[0]['name']} to "
        f"{line.masses[-1]['name']}: {read}. Each shaft {layout}."
    )
    if unread:
        note += f" Left out: {', '.join(unread)}."
    line.notes.insert(0, note)
    return line


def read_line_table(grids: list[Grid], choices: Choices) -> SuppliedLine:
    """Units are sought in the cells only if need be, since a title may hold a quantity too."""
    try:
        return _read(grids, choices)
    except (InputError, TableError):
        parted = [grid.with_units_apart() for grid in grids]
        if not any(any(row.units) for grid in parted for row in grid.rows):
            raise
    return _read(parted, choices)
