"""Which column is the crank angle, which is the cylinder pressure, and in what units."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from crankcalc.errors import TableError
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.cells.sheet import LONE_NUMBER, Sheet
from crankcalc.readers.document import shorten
from crankcalc.readers.numbers import plain_signs
from crankcalc.readers.quantities import PRESSURE, split_gauge, unit_factor
from crankcalc.readers.traces.cycles import are_cycles


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", re.IGNORECASE)


_ANGLE = _words(
    r"\w*(?:angle|winkel|[aá]ngul|angol|hoek|vinkel|угол)\w*|crank\w*|cad?|kw\w*|deg\w*|grad\w*|theta|phi|alpha|[θφα]|°\w*|rad"
)
_STROKE = _words(r"vol(ume[n]?)?|stroke|travel|position|displacement|hub|kolbenweg|course")
_VOLUME_UNIT = re.compile(r"[\[(] ?(m?[lL]|cc|([cdm]?m|in|ft)\^?[3³]|[cm]?m|in|%) ?[\])]")
_TIME = _words(r"time|zeit|temps|tiempo|tempo|время|[mµμu]?s|sec|seconds")
_COUNTER = _words(r"index|idx|sample|no|nr|row|point")
_RADIANS = _words("rad|radians?")
# Pc and p_v name pressures; pC is a charge only where it stands as a unit.
_VOLTS = _words(r"(?<!\bp_)m?v|volts?|voltage|spannung|counts|(?<=[\[(])pc|(?<=.)(?-i:pC)")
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
_PRESSURE_NAME = re.compile(r"press|druck|presi|давл", re.IGNORECASE)
_GAUGE = _words(r"gauge|gage|rel|relative?|überdruck")
_UNIT = _words(
    r"([kMGh]?Pa|m?bars?|psi|atm|atü|N/mm?\^?2|(?:kgf?|kp)/cm\^?2|lbf?/in\^?2|бар|[кМ]?Па)"
    r"(g|a| ?\([ga]\))?"
)
_CYRILLIC = {"бар": "bar", "па": "Pa", "кпа": "kPa", "мпа": "MPa"}
# What makes the unit after it another: 0.1 MPa, 10^5 Pa, k Pa.
_MULTIPLE = re.compile(r"(?:[\[(x×*] ?[\d.,]+|10\^-?\d+|\de-?\d+|\b[kKmMhG][ .]) ?\*?$")


class PressureUnit(NamedTuple):
    text: str
    factor: float
    gauge: bool


def parse_unit(text: str) -> PressureUnit:
    """Raises ValueError."""
    plain, gauge = split_gauge(plain_signs(text))
    return PressureUnit(plain, unit_factor(plain, PRESSURE), gauge)


def _unit_in(text: str) -> PressureUnit | None:
    text = plain_signs(text)
    found = list(_UNIT.finditer(text))
    if not found or _MULTIPLE.search(text[: found[-1].start()]):
        return None
    name = _CYRILLIC.get(found[-1][1].lower(), found[-1][1])
    try:
        unit = parse_unit(name + (found[-1][2] or ""))
    except ValueError:
        return None
    return unit._replace(gauge=unit.gauge or bool(_GAUGE.search(text)))


def header_unit(sheet: Sheet, column: int) -> PressureUnit | None:
    """From above the column, or from a remark such as '# pressure in bar'."""
    if unit := _unit_in(sheet.label(column)):
        return unit
    remarks = [" ".join(row) for row in sheet.preamble if not any(row[1:])]
    if sheet.surplus:
        remarks.append(f"{sheet.label(column)} {sheet.surplus}")
    stated = {
        _unit_in(text)
        for text in remarks
        if _PRESSURE_NAME.search(text) and not LONE_NUMBER.search(text)
    } - {None}
    return stated.pop() if len(stated) == 1 else None


def in_radians(sheet: Sheet, column: int) -> bool:
    return bool(_RADIANS.search(sheet.label(column)))


def _numbers(sheet: Sheet, column: int) -> Reals:
    values: Reals = sheet.values[:, column]
    return values[np.isfinite(values)]


def _runs_one_way(values: Reals) -> bool:
    steps = np.sign(np.diff(values))
    needed = max(0.9 * np.abs(steps).sum() - 2, 0.4 * len(steps))
    return len(steps) > 2 and abs(steps.sum()) >= needed


def _listing(sheet: Sheet, columns: list[int]) -> str:
    return ", ".join(map(sheet.title, columns[:8])) + (", …" if len(columns) > 8 else "")


def named_angles(sheet: Sheet) -> list[int]:
    """The columns whose headings say that they are angles."""
    labels = {column: sheet.label(column) for column in sheet.columns}
    return [c for c, label in labels.items() if _ANGLE.search(label) and not _unit_in(label)]


def running_columns(sheet: Sheet) -> list[int]:
    return [column for column in sheet.columns if _runs_one_way(_numbers(sheet, column))]


def angle_column(sheet: Sheet, wanted: str | None) -> int:
    if wanted:
        return sheet.find(wanted, "angle_column")
    labels = {column: sheet.label(column) for column in sheet.columns}
    named = named_angles(sheet)
    running = running_columns(sheet)
    timed = [c for c in running if c not in named and _TIME.search(labels[c])]
    unnamed = [c for c in running if c not in timed and not _COUNTER.search(labels[c])]
    wide = [column for column in unnamed if np.ptp(_numbers(sheet, column)) > 170]
    found = [column for column in named if column in running] or wide or named or unnamed
    if len(found) == 1:
        return found[0]
    if timed and not found:
        volts = any(_VOLTS.search(label) for label in labels.values())
        raise TableError(
            "file",
            f"{sheet.name} holds {'volts' if volts else 'values'} against time, in "
            f"{sheet.title(timed[0])}; convert it to pressure against crank angle",
        )
    choices = _listing(sheet, found or sheet.columns)
    raise TableError(
        "angle_column",
        f"cannot tell the crank angle in {sheet.name}; name one of {choices}, "
        "or give 'step' if it has none. A card by volume or stroke needs that word in its heading",
    )


def stroke_column(sheet: Sheet) -> int | None:
    """The volume or the piston's place, in a table that has no crank angle."""
    running = running_columns(sheet)
    if set(running) & set(named_angles(sheet)):
        return None
    labels = {column: sheet.label(column) for column in sheet.columns if column not in running}
    found = [
        column
        for column, label in labels.items()
        if (_STROKE.search(label) or _VOLUME_UNIT.search(label))
        and not _unit_in(label)
        and np.ptp(_numbers(sheet, column))
    ]
    if not found:
        return None
    with suppress(TableError):
        if angle_column(sheet, None) in running:
            return None
    return found[0]


def _has_firing_peak(values: Reals) -> bool:
    return bool(values.max() > 3 * abs(np.median(values)) and np.ptp(values) > 0)


def _candidates(sheet: Sheet, angle: int | None, by_name: bool = True) -> list[int]:
    """The columns that look most like a cylinder's pressure."""
    found = [column for column in sheet.columns if column != angle]
    found = [c for c in found if _unit_in(sheet.label(c))] or found
    found = [c for c in found if not _runs_one_way(_numbers(sheet, c))] or found
    found = [c for c in found if _has_firing_peak(_numbers(sheet, c))] or found
    if by_name:
        found = [c for c in found if _CYLINDER.search(sheet.label(c))] or found
        found = [c for c in found if _PRESSURE_NAME.search(sheet.label(c))] or found
    return found


def _headed_speeds(sheet: Sheet, columns: list[int]) -> list[float]:
    """Each column's speed in rpm, if all are headed by different speeds."""
    labels = [sheet.label(column) for column in columns]
    speeds = [float(match[1]) for match in map(_SPEED.search, labels) if match]
    if not speeds:
        speeds = [
            float(match[1])
            for label in labels
            if (match := _BARE_SPEED.fullmatch(label)) and (_unit_in(label) or label[-1].isdigit())
        ]
        # Small or close numbers may be loads or the numbers of cycles.
        if len(speeds) < 2 or min(speeds) < 300 or np.diff(sorted(speeds)).min() < 50:
            return []
    return speeds if len(set(speeds)) == len(columns) > 1 and min(speeds) > 0 else []


def speed_columns(sheet: Sheet, angle: int | None) -> dict[int, float]:
    """The speed in rpm of each pressure column; empty unless their headings are speeds."""
    columns = _candidates(sheet, angle)
    return dict(zip(columns, _headed_speeds(sheet, columns), strict=False))


def _check_cycles(sheet: Sheet, angles: Reals, columns: list[int], average: bool) -> None:
    """Several columns are averaged only if they are said to be cycles, and look so."""
    listing = _listing(sheet, columns)
    if _headed_speeds(sheet, columns):
        raise TableError("column", f"{listing} are taken at different speeds; name one column")
    values = sheet.values[:, columns]
    whole = np.isfinite(values).all(axis=1) & np.isfinite(angles)
    alike = whole.any() and are_cycles(angles[whole], values[whole])
    labels = [sheet.label(column) for column in columns]
    plainly_cycles = all(map(_CYCLE.search, labels)) or (len(columns) >= 10 and not any(labels))
    if not (average or plainly_cycles):
        advice = "name one, or 'mean' if they are cycles of one cylinder" if alike else "name one"
        raise TableError("column", f"{sheet.name} has several candidates: {listing}; {advice}")
    if not alike:
        raise TableError("column", f"{listing} are not cycles of one cylinder; name one column")


def _check_is_pressure(sheet: Sheet, column: int, key: str) -> None:
    label = sheet.label(column)
    title = sheet.title(column)
    if _runs_one_way(_numbers(sheet, column)):
        raise TableError(
            "column",
            f"{title} only rises or falls, as a time does, so it is no cylinder's pressure; "
            "name the right column, and check that each has one heading",
        )
    if _unit_in(label):
        return
    if _VOLTS.search(label):
        message = (
            f"{title} is a raw signal in volts or counts; calibrate it to a pressure, "
            "and head it with that unit"
        )
        raise TableError(key, message)
    if other := _OTHER_UNIT.search(label):
        message = f"{title} is in {other[1]}, so it is no pressure; name the right column"
        raise TableError("column", f"{message}, or correct its heading")


def _check_surplus(sheet: Sheet, angle: int | None, column: int, by_number: bool) -> None:
    """A pressure's heading with no column under it shows that the others may have slipped."""
    spare = _unit_in(sheet.surplus)
    used = _unit_in(sheet.label(column))
    if not (spare or _PRESSURE_NAME.search(sheet.surplus) or _CYLINDER.search(sheet.surplus)):
        return
    peaked = [c for c in sheet.columns if c != angle and _has_firing_peak(_numbers(sheet, c))]
    if (spare and used and spare != used) or (len(peaked) > 1 and not by_number):
        raise TableError(
            "file",
            f"{sheet.name} has more headings than columns, and no numbers under "
            f"'{shorten(sheet.surplus)}'; remove the heading that has no column",
        )


def pressure_columns(
    sheet: Sheet, angle: int | None, angles: Reals, wanted: str | None
) -> list[int]:
    """The cylinder's column, or several that hold one cycle each. `angles` are in degrees."""
    average = wanted is not None and wanted.casefold() == "mean"
    if wanted and not average:
        found = [sheet.find(wanted, "column")]
        if found[0] == angle:
            raise TableError(
                "column", f"{sheet.title(found[0])} is the crank angle; name the pressure's"
            )
    else:
        found = _candidates(sheet, angle, by_name=not average)
    if not found:
        raise TableError("file", f"{sheet.name} has no column of pressures")
    _check_surplus(sheet, angle, found[0], by_number=wanted == str(found[0] + 1))
    if len(found) > 1:
        _check_cycles(sheet, angles, found, average)
    for column in found:
        _check_is_pressure(sheet, column, "column" if wanted else "file")
    return found
