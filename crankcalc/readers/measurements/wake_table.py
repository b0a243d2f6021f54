"""Which columns of a wake survey are the radius, the angle and the axial wake."""

import re
from typing import NamedTuple

import numpy as np

from crankcalc.errors import TableError
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.cells.sheet import Sheet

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


class Survey(NamedTuple):
    points: Reals  # rows of r/R, angle in radians and wake fraction
    note: str  # how the sheet was understood
    incomplete: list[int]  # the lines that lack one of the three


def _role(label: str) -> str | None:
    text = label.casefold().replace("−", "-")
    if re.search(_DEFINED_WAKE, text):
        return "column"
    return next((role for role, words in _ROLES.items() if re.search(words, text)), None)


def _columns(sheet: Sheet, wanted: dict[str, str | None]) -> list[int]:
    chosen = {key: sheet.find(name, key) for key, name in wanted.items() if name}
    if len(set(chosen.values())) < len(chosen):
        raise TableError(list(chosen)[-1], "two keys name the same column; give each its own")
    free = [column for column in sheet.columns if column not in chosen.values()]
    unnamed = [key for key in wanted if key not in chosen]
    if len(free) == len(unnamed) and not any(map(sheet.label, sheet.columns)):
        chosen |= dict(zip(unnamed, free, strict=True))
        unnamed = []
    if unnamed and _role(sheet.surplus):
        message = f"{sheet.name} has more headings than columns; remove the one without numbers"
        raise TableError("file", message)
    roles = {column: _role(sheet.label(column)) for column in free}
    by_name = {re.split(r"[ \[(]", sheet.label(c).casefold())[0]: c for c in free}
    if {"u", "v", "w"} <= by_name.keys():  # a velocity's components, of which w is not the wake
        roles[by_name["w"]] = None
    for key in unnamed:
        found = [column for column in free if roles[column] == key]
        if key == "column" and not found:
            found = [column for column in free if roles[column] == "inflow"]
        if len(found) != 1:
            choices = ", ".join(map(sheet.title, (found or free)[:8]))
            advice = f"name one of {choices}" if choices else "it needs radius, angle and wake"
            raise TableError(key, f"cannot tell the {_MEANINGS[key]} in {sheet.name}; {advice}")
        chosen[key] = found[0]
    return [chosen[key] for key in wanted]


def read_survey(sheet: Sheet, radius: str | None, angle: str | None, wake: str | None) -> Survey:
    columns = _columns(sheet, dict(zip(_MEANINGS, (radius, angle, wake), strict=True)))
    radii, angles, wakes = sheet.take(columns)[0].T
    radius_label, angle_label, wake_label = map(sheet.label, columns)
    are_lengths = re.search(r"\b[mc]?m\b|_[mc]?m\b|\bft\b", radius_label)
    if radii.min() < 0 or radii.max() > 1.5 or are_lengths:
        raise TableError("file", "give the radii as shares of the tip radius, r/R")
    if not re.search(r"(?<![a-z])rad(ians?)?\b", angle_label, re.IGNORECASE):
        angles = np.radians(angles)
    if "/s" in wake_label:
        raise TableError("column", f"{sheet.title(columns[2])} is a speed; give the wake fraction")
    if "%" in wake_label and np.abs(wakes).max() > 1:
        wakes = wakes / 100
    is_inflow = _role(wake_label) == "inflow"
    if is_inflow:
        wakes = 1 - wakes
    if np.abs(wakes).max() > 1:
        raise TableError("file", "give the wake as a fraction, between −1 and 1")
    radius_title, angle_title, wake_title = map(sheet.title, columns)
    if is_inflow:
        wake_title = f"1 minus {wake_title}"
    note = (
        f"{sheet.name}: radius from {radius_title}, angle from {angle_title}, "
        f"wake from {wake_title}."
    )
    return Survey(np.column_stack([radii, angles, wakes]), note, sheet.incomplete_lines(columns))
