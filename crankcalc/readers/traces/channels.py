"""This module tells which columns of a trace hold the crank angle and the cylinder pressure.

It goes by the headings, in several languages, and by the shape of each column's values. Where that
leaves a choice, it raises TableError and names the key that settles it.
"""

import re
from contextlib import suppress

import numpy as np

from crankcalc.errors import TableError
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.cells.numeric_table import NumericTable
from crankcalc.readers.traces.cycles import are_cycles
from crankcalc.readers.traces.pressure_units import PRESSURE_NAME, any_word, unit_in
from crankcalc.readers.wording import shorten

_ANGLE = any_word(
    r"\w*(?:angle|winkel|[aá]ngul|angol|hoek|vinkel|угол)\w*|crank\w*|cad?|kw\w*|deg\w*|grad\w*|theta|phi|alpha|[θφα]|°\w*|rad"
)
_STROKE = any_word(r"vol(ume[n]?)?|stroke|travel|position|displacement|hub|kolbenweg|course")
_VOLUME_UNIT = re.compile(r"[\[(] ?(m?[lL]|cc|([cdm]?m|in|ft)\^?[3³]|[cm]?m|in|%) ?[\])]")
_TIME = any_word(r"time|zeit|temps|tiempo|tempo|время|[mµμu]?s|sec|seconds")
_COUNTER = any_word(r"index|idx|sample|no|nr|row|point")
_RADIANS = any_word("rad|radians?")
# Pc and p_v name pressures; pC is a charge only where it stands as a unit.
_VOLTS = any_word(r"(?<!\bp_)m?v|volts?|voltage|spannung|counts|(?<=[\[(])pc|(?<=.)(?-i:pC)")
_OTHER_UNIT = re.compile(
    r"[\[(] ?([mµμu]?s|sec|K|° ?[CF]|[mc]?m\^?[3³]?|cc|k?J(/[^\])]+)?|rpm|1/min|k?N ?m?) ?[\])]"
)
_SPEED = re.compile(
    r"(?<![\d.,])(?<!\d )(\d+(?:\.\d\d?)?)[ _\[(]*(?:rpm|(?:1|U|tr|r)/min|min\^?[-⁻][1¹])",
    re.IGNORECASE,
)
_BARE_SPEED = re.compile(r"(\d{3,5})(?:\.0)?(?: ?[\[(]?[a-z]+[\])]?)?", re.IGNORECASE)
_CYLINDER = re.compile(r"cyl|zyl|cil|цил", re.IGNORECASE)
_CYCLE = re.compile(r"cycle|zyklus|ciclo|цикл", re.IGNORECASE)


def in_radians(table: NumericTable, column: int) -> bool:
    """Return whether an angle's heading says radians; without that it is in degrees."""
    return bool(_RADIANS.search(table.heading(column)))


def _numbers(table: NumericTable, column: int) -> Reals:
    """Return the numbers in a column, without its gaps."""
    values: Reals = table.values[:, column]
    return values[np.isfinite(values)]


def _is_monotonic(values: Reals) -> bool:
    """Return whether values rise or fall nearly throughout, as an angle that restarts does."""
    steps = np.sign(np.diff(values))
    needed = max(0.9 * np.abs(steps).sum() - 2, 0.4 * len(steps))
    return len(steps) > 2 and abs(steps.sum()) >= needed


def _list_titles(table: NumericTable, columns: list[int]) -> str:
    return ", ".join(map(table.title, columns[:8])) + (", …" if len(columns) > 8 else "")


def named_angles(table: NumericTable) -> list[int]:
    """Return the columns whose headings say that they are angles."""
    headings = {column: table.heading(column) for column in table.columns}
    return [c for c, heading in headings.items() if _ANGLE.search(heading) and not unit_in(heading)]


def monotonic_columns(table: NumericTable) -> list[int]:
    """Return the columns that rise or fall nearly throughout: angles, times and counters."""
    return [column for column in table.columns if _is_monotonic(_numbers(table, column))]


def angle_column(table: NumericTable, wanted: str | None) -> int:
    """Return the crank angle's column, which the user may have named as `wanted`.

    The best is a monotonic column that is headed as an angle. Next come a monotonic one that spans
    over 170, one that is only headed so, and any monotonic one that is no time or counter. Raises
    TableError unless exactly one is best.
    """
    if wanted:
        return table.find_column(wanted, "angle_column")
    headings = {column: table.heading(column) for column in table.columns}
    named = named_angles(table)
    monotonic = monotonic_columns(table)
    timed = [c for c in monotonic if c not in named and _TIME.search(headings[c])]
    unnamed = [c for c in monotonic if c not in timed and not _COUNTER.search(headings[c])]
    wide = [column for column in unnamed if np.ptp(_numbers(table, column)) > 170]
    candidates = [column for column in named if column in monotonic] or wide or named or unnamed
    if len(candidates) == 1:
        return candidates[0]
    if timed and not candidates:
        volts = any(_VOLTS.search(heading) for heading in headings.values())
        raise TableError(
            "file",
            f"{table.name} holds {'volts' if volts else 'values'} against time, in "
            f"{table.title(timed[0])}; convert it to pressure against crank angle",
        )
    choices = _list_titles(table, candidates or table.columns)
    raise TableError(
        "angle_column",
        f"cannot tell the crank angle in {table.name}; name one of {choices}, "
        "or give 'step' if it has none. A card by volume or stroke needs that word in its heading",
    )


def stroke_column(table: NumericTable) -> int | None:
    """Return the column of volumes or piston positions, in a table that has no crank angle.

    Returns None if the table has an angle, or no such column.
    """
    monotonic = monotonic_columns(table)
    if set(monotonic) & set(named_angles(table)):
        return None
    headings = {
        column: table.heading(column) for column in table.columns if column not in monotonic
    }
    candidates = [
        column
        for column, heading in headings.items()
        if (_STROKE.search(heading) or _VOLUME_UNIT.search(heading))
        and not unit_in(heading)
        and np.ptp(_numbers(table, column))
    ]
    if not candidates:
        return None
    with suppress(TableError):
        if angle_column(table, None) in monotonic:
            return None
    return candidates[0]


def _has_firing_peak(values: Reals) -> bool:
    """Return whether the greatest value is over three times the median, as in a cylinder."""
    return bool(values.max() > 3 * abs(np.median(values)) and np.ptp(values) > 0)


def _pressure_candidates(table: NumericTable, angle: int | None, by_name: bool = True) -> list[int]:
    """Return the columns that look most like a cylinder's pressure.

    Each test narrows them down, unless none would be left.
    """
    columns = [column for column in table.columns if column != angle]
    columns = [c for c in columns if unit_in(table.heading(c))] or columns
    columns = [c for c in columns if not _is_monotonic(_numbers(table, c))] or columns
    columns = [c for c in columns if _has_firing_peak(_numbers(table, c))] or columns
    if by_name:
        columns = [c for c in columns if _CYLINDER.search(table.heading(c))] or columns
        columns = [c for c in columns if PRESSURE_NAME.search(table.heading(c))] or columns
    return columns


def _headed_speeds(table: NumericTable, columns: list[int]) -> list[float]:
    """Return each column's speed in rpm if all are headed by different speeds, or else []."""
    headings = [table.heading(column) for column in columns]
    speeds = [float(match[1]) for match in map(_SPEED.search, headings) if match]
    if not speeds:
        speeds = [
            float(match[1])
            for heading in headings
            if (match := _BARE_SPEED.fullmatch(heading))
            and (unit_in(heading) or heading[-1].isdigit())
        ]
        # Small or close numbers may be loads or the numbers of cycles.
        if len(speeds) < 2 or min(speeds) < 300 or np.diff(sorted(speeds)).min() < 50:
            return []
    return speeds if len(set(speeds)) == len(columns) > 1 and min(speeds) > 0 else []


def speed_columns(table: NumericTable, angle: int | None) -> dict[int, float]:
    """Return the speed in rpm of each pressure column; empty unless their headings are speeds."""
    columns = _pressure_candidates(table, angle)
    return dict(zip(columns, _headed_speeds(table, columns), strict=False))


def _check_cycles(table: NumericTable, angles: Reals, columns: list[int], average: bool) -> None:
    """Raise TableError unless these columns are said to be one cylinder's cycles, and look so."""
    listing = _list_titles(table, columns)
    if _headed_speeds(table, columns):
        raise TableError("column", f"{listing} are taken at different speeds; name one column")
    values = table.values[:, columns]
    complete = np.isfinite(values).all(axis=1) & np.isfinite(angles)
    alike = complete.any() and are_cycles(angles[complete], values[complete])
    headings = [table.heading(column) for column in columns]
    plainly_cycles = all(map(_CYCLE.search, headings)) or (len(columns) >= 10 and not any(headings))
    if not (average or plainly_cycles):
        advice = "name one, or 'mean' if they are cycles of one cylinder" if alike else "name one"
        raise TableError("column", f"{table.name} has several candidates: {listing}; {advice}")
    if not alike:
        raise TableError("column", f"{listing} are not cycles of one cylinder; name one column")


def _check_is_pressure(table: NumericTable, column: int, key: str) -> None:
    """Raise TableError if a column's values or unit show that it is no cylinder pressure."""
    heading = table.heading(column)
    title = table.title(column)
    if _is_monotonic(_numbers(table, column)):
        raise TableError(
            "column",
            f"{title} only rises or falls, as a time does, so it is no cylinder's pressure; "
            "name the right column, and check that each has one heading",
        )
    if unit_in(heading):
        return
    if _VOLTS.search(heading):
        message = (
            f"{title} is a raw signal in volts or counts; calibrate it to a pressure, "
            "and head it with that unit"
        )
        raise TableError(key, message)
    if other := _OTHER_UNIT.search(heading):
        message = f"{title} is in {other[1]}, so it is no pressure; name the right column"
        raise TableError("column", f"{message}, or correct its heading")


def _check_spare_headings(
    table: NumericTable, angle: int | None, column: int, by_number: bool
) -> None:
    """Raise TableError if a pressure's heading has no column, so that others may have slipped."""
    spare = unit_in(table.spare_headings)
    used = unit_in(table.heading(column))
    if not (
        spare
        or PRESSURE_NAME.search(table.spare_headings)
        or _CYLINDER.search(table.spare_headings)
    ):
        return
    peaked = [c for c in table.columns if c != angle and _has_firing_peak(_numbers(table, c))]
    if (spare and used and spare != used) or (len(peaked) > 1 and not by_number):
        raise TableError(
            "file",
            f"{table.name} has more headings than columns, and no numbers under "
            f"'{shorten(table.spare_headings)}'; remove the heading that has no column",
        )


def pressure_columns(
    table: NumericTable, angle: int | None, angles: Reals, wanted: str | None
) -> list[int]:
    """Return the cylinder pressure's column, or several that hold one cycle each.

    `angle` is the column to leave out, and `angles` holds each row's angle in degrees. `wanted` is
    the user's `column`: a heading, a number, or 'mean' for all that look like the pressure.
    """
    average = wanted is not None and wanted.casefold() == "mean"
    if wanted and not average:
        columns = [table.find_column(wanted, "column")]
        if columns[0] == angle:
            raise TableError(
                "column", f"{table.title(columns[0])} is the crank angle; name the pressure's"
            )
    else:
        columns = _pressure_candidates(table, angle, by_name=not average)
    if not columns:
        raise TableError("file", f"{table.name} has no column of pressures")
    _check_spare_headings(table, angle, columns[0], by_number=wanted == str(columns[0] + 1))
    if len(columns) > 1:
        _check_cycles(table, angles, columns, average)
    for column in columns:
        _check_is_pressure(table, column, "column" if wanted else "file")
    return columns
