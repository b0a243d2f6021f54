"""This module reads a mass-elastic table's speed ratios, and looks for other signs of gears."""

import math
import re
from itertools import groupby, pairwise

from crankcalc.readers import line_units
from crankcalc.readers.line_tables import headings
from crankcalc.readers.line_tables.columns import looks_like_ratios, shows_gears
from crankcalc.readers.line_tables.layout import MassElasticTable
from crankcalc.readers.line_tables.rows import LineRow
from crankcalc.readers.line_tables.supplied_line import RatioColumn, SuppliedLine

_GEARED = re.compile(r"gear.{0,12}ratio|reduction|bersetzung|referred|reduced to|reduziert", re.I)


def read_ratio_column(
    table: MassElasticTable, column: int, masses: list[LineRow], shafts: list[LineRow]
) -> RatioColumn:
    """Return the speed ratios of a chain's masses and shafts, as they are written.

    Raises InputError if a mass has none, if an earlier ratio comes back, or if a shaft's is that of
    neither of its masses.
    """
    title = table.title(column)
    for mass in masses:
        if "ratio" not in mass.values:
            message = f"{title} is empty or 0; give each mass its ratio, 1 where there is no gear"
            raise table.source.error_at(mass.row, message)
    ratios = [mass.values["ratio"] for mass in masses]
    runs = [next(run) for _, run in groupby(masses, lambda mass: mass.values["ratio"])]
    for later, mass in enumerate(runs):
        if any(earlier.values["ratio"] == mass.values["ratio"] for earlier in runs[:later]):
            raise table.source.error_at(
                mass.row,
                f"{title} returns to an earlier value, as after a branch, or where each gear has "
                "only its own ratio; give each mass its whole ratio, and type a branch",
            )
    for shaft, ends in zip(shafts, pairwise(ratios), strict=True):
        if shaft.values.get("ratio", ends[0]) not in ends:
            raise table.source.error_at(shaft.row, f"{title} fits neither of this shaft's masses")
    return RatioColumn(
        table.full_title(column),
        ratios,
        [shaft.values.get("ratio", math.nan) for shaft in shafts],
        line_units.is_speed(table.heading(column)),
    )


def record_signs_of_gears(table: MassElasticTable, left_out: list[int], line: SuppliedLine) -> None:
    """Record in `line` where the columns left out, the titles or the footnotes suggest gears.

    A title or a footnote that speaks of a branch gives a warning.
    """
    for column in left_out:
        role = headings.role_of(table.heading(column))
        if not shows_gears(table, column):
            continue
        if role == "ratio":
            line.ignored_ratios = table.full_title(column)
        elif role == "gearing" or (role is None and looks_like_ratios(table, column)):
            line.signs_of_gears.append(table.full_title(column))
    for row in table.margins:
        text = " ".join(row.texts)
        place = f"line {row.line} of {table.source.name}"
        if _GEARED.search(text):
            line.signs_of_gears.append(place)
        if headings.BRANCHING.search(text):
            line.warnings.append(
                f"{place} speaks of a branch, but the table is read as one chain; type what "
                "differs in the engine file"
            )
