"""The gears of a mass-elastic table, and its values at each part's own speed.

A table may hold real values, or values referred to one speed: an inertia, a stiffness or a damping
of a part that turns at s times that speed is then printed as s² times the real one.
"""

import math
from contextlib import suppress
from itertools import pairwise
from typing import Any

from crankcalc.errors import TableError
from crankcalc.readers.line_tables.supplied_line import RatioColumn, SuppliedLine
from crankcalc.readers.quantities import NUMBER, SPEED, Kind, parse_quantity
from crankcalc.spec.building.line.entries import Entry, ends_of, entries, folded
from crankcalc.spec.models.line_file import LineFile

_REFERRED = ("inertia", "stiffness", "damping")
_SAME = 1e-9
_WHICH_VALUES = (
    "'values: referred' if its inertias and stiffnesses are referred to one speed, "
    "or 'values: real' if each is the part's own"
)


def _typed(tree: Any, *path: str, kind: Kind) -> float | None:
    """A positive value from the file's tree. A faulty one is reported where it is validated."""
    for name in path:
        tree = tree.get(name) if isinstance(tree, dict) else None
    with suppress(ValueError):
        if isinstance(tree, str) and (value := parse_quantity(tree, kind)) > 0:
            return value
    return None


def _typed_speeds(names: list[str], line: Entry) -> list[float]:
    """Each mass's speed over the first one's, by the gears typed between the table's masses."""
    steps = {}
    for gear in entries(line, "gears"):
        if ratio := _typed(gear, "ratio", kind=NUMBER):
            start, end = folded(gear.get("from")), folded(gear.get("to"))
            steps[start, end] = 1 / ratio
            steps[end, start] = ratio
    speeds = [1.0]
    for pair in pairwise(names):
        speeds.append(speeds[-1] * steps.get(pair, 1.0))
    return speeds


def _differ(speeds: list[float]) -> bool:
    return not math.isclose(min(speeds), max(speeds), rel_tol=_SAME)


def _settle_way_up(column: RatioColumn, names: list[str], tree: Entry) -> tuple[str, str]:
    """The `ratio_is` that the rest of the file shows, and what shows it."""
    line = tree["shaft_line"]
    ratios = column.of_masses

    def way(slot: int, is_slower: bool) -> str:
        return "reduction" if (ratios[slot] > ratios[0]) == is_slower else "speed"

    for slot, speed in enumerate(_typed_speeds(names, line)):
        if _differ([speed, 1.0]) and _differ([ratios[slot], ratios[0]]):
            return way(slot, speed < 1), "the typed gear"
    block = line.get("propeller")
    propeller = folded(block.get("at")) if isinstance(block, dict) else "propeller"
    if propeller in names and _differ([ratios[slot := names.index(propeller)], ratios[0]]):
        rated = _typed(tree, "speed", kind=SPEED)
        stated = _typed(tree, "ship", "propeller", "speed", kind=SPEED)
        if rated and stated:
            return way(slot, stated < rated), "ship.propeller.speed"
        return way(slot, is_slower=True), "a propeller's being the slower"
    raise TableError(
        "ratio_is",
        f"missing; {column.title} may be either way up. Give reduction if a greater number is a "
        "slower part, or speed if it is a faster one",
    )


def _is_reduction(supplied: SuppliedLine, names: list[str], keys: LineFile, tree: Entry) -> bool:
    assert supplied.ratios is not None
    if supplied.ratios.are_speeds:
        if keys.ratio_is == "reduction":
            raise TableError("ratio_is", f"{supplied.ratios.title} holds speeds; remove the key")
        return False
    if keys.ratio_is:
        return keys.ratio_is == "reduction"
    way, evidence = _settle_way_up(supplied.ratios, names, tree)
    supplied.notes.append(f"The table is read with 'ratio_is: {way}', from {evidence}.")
    return way == "reduction"


def _scale(entry: Entry, factor: float) -> None:
    for key in entry.keys() & set(_REFERRED):
        entry[key] *= factor


def _add_gears(
    supplied: SuppliedLine, speeds: list[float], link_speeds: list[float], are_real: bool
) -> None:
    """A link between two speeds is a gear, whose values count on its `from` side."""
    links = {link["from"]: link for link in supplied.shafts + supplied.gears}
    for slot, mass in enumerate(supplied.masses[:-1]):
        link, (start, end) = links[mass["name"]], speeds[slot : slot + 2]
        if not _differ([start, end]):
            continue
        between = f"{link['from']} and {link['to']} turn at different speeds"
        if "stiffness" in link:
            if link.keys() & {"diameter", "inner_diameter"}:
                raise TableError(
                    "file",
                    f"{between}, so the shaft with a diameter between them could be on either side "
                    "of the gear; add a row of inertia 0 for its other wheel, joined rigidly",
                )
            if are_real and math.isnan(link_speeds[slot]):
                raise TableError("file", f"{between}; give the stiffness between them its ratio")
            if are_real:
                _scale(link, (link_speeds[slot] / start) ** 2)
            supplied.shafts.remove(link)
            supplied.gears.append(link)
        link["ratio"] = start / end
        supplied.notes.append(f"{link['from']} drives {link['to']} at {start / end:.5g}:1.")


def _make_real(supplied: SuppliedLine, speeds: list[float]) -> None:
    by_name = {mass["name"]: speed for mass, speed in zip(supplied.masses, speeds, strict=True)}
    for mass in supplied.masses:
        _scale(mass, by_name[mass["name"]] ** -2)
    for link in supplied.shafts + supplied.gears:
        _scale(link, by_name[link["from"]] ** -2)
    at_one = [name for name, speed in by_name.items() if not _differ([speed, 1.0])]
    reference = f"the speed of {at_one[0]}" if at_one else "a ratio of 1"
    supplied.notes.append(
        f"The table's values are referred to {reference}; typed values and results are real."
    )


def _without_column(supplied: SuppliedLine, keys: LineFile, speeds: list[float]) -> None:
    has_gears = _differ(speeds)
    if keys.ratio_is:
        raise TableError("ratio_is", "no column of ratios is read; name it under 'columns'")
    if keys.values == "referred" and not has_gears:
        raise TableError(
            "values",
            "referred values need the gears: a column of ratios that is not ignored, "
            "or gears typed between the table's masses",
        )
    if keys.values == "referred":
        _make_real(supplied, speeds)
    elif supplied.ignored_ratios and not (keys.values and has_gears):
        supplied.doubts.append(
            f"{supplied.ignored_ratios} shows gears, and without it the stresses behind "
            f"them may be wrong; take it out of ignore_columns, and give {_WHICH_VALUES}"
        )
    elif has_gears and not keys.values:
        supplied.doubts.append(f"a gear is typed between the table's masses; give {_WHICH_VALUES}")
    elif supplied.signs_of_gears and not keys.values:
        supplied.doubts.append(
            f"{supplied.signs_of_gears[0]} may show gears, but the table is read at one speed; if "
            "it is so, give 'values: real'. If not, type the gears or name their column as "
            f"'columns: {{ratio: …}}', and give {_WHICH_VALUES}"
        )


def apply_gearing(supplied: SuppliedLine, keys: LineFile, tree: Entry) -> None:
    """Give a table's line its gears and its real values. Raises TableError."""
    names = [folded(mass["name"]) for mass in supplied.masses]
    if (column := supplied.ratios) is None:
        _without_column(supplied, keys, _typed_speeds(names, tree["shaft_line"]))
        return
    if keys.values is None:
        raise TableError("values", f"missing; {column.title} shows gears, so give {_WHICH_VALUES}")
    power = -1 if _is_reduction(supplied, names, keys, tree) else 1
    reference = column.of_masses[0] if column.are_speeds else 1.0
    speeds = [(ratio / reference) ** power for ratio in column.of_masses]
    link_speeds = [(ratio / reference) ** power for ratio in column.of_links]
    _add_gears(supplied, speeds, link_speeds, are_real=keys.values == "real")
    if keys.values == "referred":
        _make_real(supplied, speeds)


def doubt_lost_gears(supplied: SuppliedLine, line: Entry) -> None:
    """A typed shaft or coupling takes the place of a supplied gear, and its ratio goes too."""
    typed = [ends_of(link) for link in entries(line, "shafts", "couplings")]
    for gear in supplied.gears:
        if _differ([gear["ratio"], 1.0]) and ends_of(gear) in typed:
            supplied.doubts.append(
                f"a typed link takes the place of the gear from {gear['from']} to {gear['to']}, so "
                "both turn at one speed; type its values under gears"
            )
