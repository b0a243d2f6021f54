"""This module tells which columns of a wake survey are the radius, the angle and the axial wake."""

import re
from typing import NamedTuple

import numpy as np

from crankcalc.errors import TableError
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.cells.numeric_table import NumericTable

# By the key of `ship.wake_field` that names the column. These keys are roles too.
_MEANINGS = {"radius_column": "radius (r/R)", "angle_column": "angle", "column": "axial wake"}
_SHIP_SPEED = r" ?/ ?[vu]_?(s|m|0|inf|∞|ship|model)?(?![a-z])"
# A heading has the first role that it fits.
_ROLES = {
    "cross flow": (
        r"^[wvu][_ ]?(t|r|y|z|tan|rad|theta|phi|θ|φ)(?![a-z])"
        rf"|^w{_SHIP_SPEED}"
        r"|^(?=.*(tangenti|radial|transvers|circumf))(?=.*(wake|veloc|sillage|nachstrom|\b[wv]\b))"
    ),
    "inflow": rf"(?<![a-z])(1 ?- ?w|[vu]_?(a|x|ax|axial)?{_SHIP_SPEED})",
    "column": r"^w_?(a|x|ax|axial|n|nom)?(?![^\W\d_])(?!_[a-z])|wake|sillage|nachstrom|estela",
    "radius_column": r"^r\b|^r_|\br ?/ ?r|radi(?!an)|rayon",
    "angle_column": r"(?<!t)ang|winkel|theta|phi|psi|azimut|deg|[°θφ]|\brad(ians?)?\b",
}
# 'w = 1 - Va/Vs' is the wake itself, though it holds the name of the inflow.
_DEFINED_WAKE = r"1 ?- ?\(?[vu]"


class WakeSurvey(NamedTuple):
    """A wake survey gives the axial wake fraction at points of the propeller's disc."""

    points: Reals  # rows of r/R, angle in radians and wake fraction
    note: str  # how the sheet was understood
    incomplete_lines: list[int]  # the lines that lack one of the three


def _role(heading: str) -> str | None:
    """Return the key of `_ROLES` that a heading fits, or None. 'inflow' is Va/Vs, or 1 − w."""
    text = heading.casefold().replace("−", "-")
    if re.search(_DEFINED_WAKE, text):
        return "column"
    return next((role for role, words in _ROLES.items() if re.search(words, text)), None)


def _find_columns(table: NumericTable, wanted: dict[str, str | None]) -> list[int]:
    """Return the column for each key in `wanted`: the one named, or else one by its heading.

    A table with no headings is taken in the order of the keys. Raises TableError if one is unclear.
    """
    chosen = {key: table.find_column(name, key) for key, name in wanted.items() if name}
    if len(set(chosen.values())) < len(chosen):
        raise TableError(list(chosen)[-1], "two keys name the same column; give each its own")
    free = [column for column in table.columns if column not in chosen.values()]
    unnamed = [key for key in wanted if key not in chosen]
    if len(free) == len(unnamed) and not any(map(table.heading, table.columns)):
        chosen |= dict(zip(unnamed, free, strict=True))
        unnamed = []
    if unnamed and _role(table.spare_headings):
        message = f"{table.name} has more headings than columns; remove the one without numbers"
        raise TableError("file", message)
    roles = {column: _role(table.heading(column)) for column in free}
    by_name = {re.split(r"[ \[(]", table.heading(c).casefold())[0]: c for c in free}
    if {"u", "v", "w"} <= by_name.keys():  # a velocity's components, of which w is not the wake
        roles[by_name["w"]] = None
    for key in unnamed:
        candidates = [column for column in free if roles[column] == key]
        if key == "column" and not candidates:
            candidates = [column for column in free if roles[column] == "inflow"]
        if len(candidates) != 1:
            choices = ", ".join(map(table.title, (candidates or free)[:8]))
            advice = f"name one of {choices}" if choices else "it needs radius, angle and wake"
            raise TableError(key, f"cannot tell the {_MEANINGS[key]} in {table.name}; {advice}")
        chosen[key] = candidates[0]
    return [chosen[key] for key in wanted]


def read_wake_survey(
    table: NumericTable, radius: str | None, angle: str | None, wake: str | None
) -> WakeSurvey:
    """Return the points of a wake survey.

    `radius`, `angle` and `wake` are the user's names for those columns, if any. Angles are in
    degrees unless headed as radians. A wake in per cent, or given as the inflow Va/Vs, is
    converted. Raises TableError for radii that are not r/R, or a wake beyond ±1.
    """
    columns = _find_columns(table, dict(zip(_MEANINGS, (radius, angle, wake), strict=True)))
    radii, angles, wakes = table.complete_rows(columns)[0].T
    radius_heading, angle_heading, wake_heading = map(table.heading, columns)
    are_lengths = re.search(r"\b[mc]?m\b|_[mc]?m\b|\bft\b", radius_heading)
    if radii.min() < 0 or radii.max() > 1.5 or are_lengths:
        raise TableError("file", "give the radii as shares of the tip radius, r/R")
    if not re.search(r"(?<![a-z])rad(ians?)?\b", angle_heading, re.IGNORECASE):
        angles = np.radians(angles)
    if "/s" in wake_heading:
        raise TableError("column", f"{table.title(columns[2])} is a speed; give the wake fraction")
    if "%" in wake_heading and np.abs(wakes).max() > 1:
        wakes = wakes / 100
    is_inflow = _role(wake_heading) == "inflow"
    if is_inflow:
        wakes = 1 - wakes
    if np.abs(wakes).max() > 1:
        raise TableError("file", "give the wake as a fraction, between −1 and 1")
    radius_title, angle_title, wake_title = map(table.title, columns)
    if is_inflow:
        wake_title = f"1 minus {wake_title}"
    note = (
        f"{table.name}: radius from {radius_title}, angle from {angle_title}, "
        f"wake from {wake_title}."
    )
    return WakeSurvey(
        np.column_stack([radii, angles, wakes]), note, table.incomplete_lines(columns)
    )
