"""A mass-elastic table's column of speed ratios, and its other signs of gears."""

import math
import re
from itertools import groupby, pairwise

from crankcalc.readers.line_tables import headings
from crankcalc.readers.line_tables.columns import Table, looks_like_ratios, shows_gears
from crankcalc.readers.line_tables.rows import Station
from crankcalc.readers.line_tables.supplied_line import RatioColumn, SuppliedLine

_GEARED = re.compile(r"gear.{0,12}ratio|reduction|bersetzung|referred|reduced to|reduziert", re.I)


def ratio_column(
    table: Table, column: int, masses: list[Station], shafts: list[Station]
) -> RatioColumn:
    title = table.title(column)
    for mass in masses:
        if "ratio" not in mass.values:
            message = f"{title} is empty or 0; give each mass its ratio, 1 where there is no gear"
            raise table.grid.fault(mass.row, message)
    ratios = [mass.values["ratio"] for mass in masses]
    runs = [next(run) for _, run in groupby(masses, lambda mass: mass.values["ratio"])]
    for later, mass in enumerate(runs):
        if any(earlier.values["ratio"] == mass.values["ratio"] for earlier in runs[:later]):
            raise table.grid.fault(
                mass.row,
                f"{title} returns to an earlier value, as after a branch, or where each gear has "
                "only its own ratio; give each mass its whole ratio, and type a branch",
            )
    for shaft, ends in zip(shafts, pairwise(ratios), strict=True):
        if shaft.values.get("ratio", ends[0]) not in ends:
            raise table.grid.fault(shaft.row, f"{title} fits neither of this shaft's masses")
    return RatioColumn(
        table.place(column),
        ratios,
        [shaft.values.get("ratio", math.nan) for shaft in shafts],
        headings.is_speed(table.heading(column)),
    )


def find_signs_of_gears(table: Table, left_out: list[int], line: SuppliedLine) -> None:
    for column in left_out:
        role = headings.role_of(table.heading(column))
        if not shows_gears(table, column):
            continue
        if role == "ratio":
            line.ignored_ratios = table.place(column)
        elif role == "gearing" or (role is None and looks_like_ratios(table, column)):
            line.signs_of_gears.append(table.place(column))
    for row in table.around:
        text = " ".join(row.texts)
        place = f"line {row.line} of {table.grid.name}"
        if _GEARED.search(text):
            line.signs_of_gears.append(place)
        if headings.BRANCHING.search(text):
            line.warnings.append(
                f"{place} speaks of a branch, but the table is read as one chain; type what "
                "differs in the engine file"
            )
