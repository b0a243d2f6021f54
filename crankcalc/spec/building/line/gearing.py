"""A geared mass-elastic table gets its gears here, and its values at each part's own speed.

A table may hold real values, or values referred to one speed: an inertia, a stiffness or a damping
of a part that turns at s times that speed is then printed as s² times the real one.
"""

import math
from contextlib import suppress
from itertools import pairwise
from typing import Any

from crankcalc.errors import TableError
from crankcalc.readers.line_tables.supplied_line import RatioColumn, SuppliedLine
from crankcalc.readers.quantities import NUMBER, SPEED, QuantityKind, parse_quantity
from crankcalc.spec.building.line.entries import Entry, casefolded, ends_of, entries
from crankcalc.spec.models.line_file import LineFileSection

_REFERRED_KEYS = ("inertia", "stiffness", "damping")
_SAME_SPEED = 1e-9  # the relative difference within which two speeds are one
_VALUES_ADVICE = (
    "'values: referred' if its inertias and stiffnesses are referred to one speed, "
    "or 'values: real' if each is the part's own"
)


def _typed_value(tree: Any, *path: str, kind: QuantityKind) -> float | None:
    """Return a positive value from the file's tree, in SI, or None if there is none.

    A faulty one is reported later, where it is validated.
    """
    for name in path:
        tree = tree.get(name) if isinstance(tree, dict) else None
    with suppress(ValueError):
        if isinstance(tree, str) and (value := parse_quantity(tree, kind)) > 0:
            return value
    return None


def _typed_speeds(names: list[str], line: Entry) -> list[float]:
    """Return each mass's speed over the first one's, by the gears typed between the masses."""
    steps = {}
    for gear in entries(line, "gears"):
        if ratio := _typed_value(gear, "ratio", kind=NUMBER):
            start, end = casefolded(gear.get("from")), casefolded(gear.get("to"))
            steps[start, end] = 1 / ratio
            steps[end, start] = ratio
    speeds = [1.0]
    for pair in pairwise(names):
        speeds.append(speeds[-1] * steps.get(pair, 1.0))
    return speeds


def _differ(speeds: list[float]) -> bool:
    """Return whether these speeds are not all the same."""
    return not math.isclose(min(speeds), max(speeds), rel_tol=_SAME_SPEED)


def _infer_ratio_sense(column: RatioColumn, names: list[str], tree: Entry) -> tuple[str, str]:
    """Return the `ratio_is` that the rest of the file implies, and the evidence in words.

    A typed gear counts first, then the propeller's stated speed, and then the assumption that a
    propeller is slower than the first mass. Raises TableError if none of them tells.
    """
    line = tree["shaft_line"]
    ratios = column.mass_ratios

    def sense(slot: int, is_slower: bool) -> str:
        return "reduction" if (ratios[slot] > ratios[0]) == is_slower else "speed"

    for slot, speed in enumerate(_typed_speeds(names, line)):
        if _differ([speed, 1.0]) and _differ([ratios[slot], ratios[0]]):
            return sense(slot, speed < 1), "the typed gear"
    block = line.get("propeller")
    propeller = casefolded(block.get("at")) if isinstance(block, dict) else "propeller"
    if propeller in names and _differ([ratios[slot := names.index(propeller)], ratios[0]]):
        rated = _typed_value(tree, "speed", kind=SPEED)
        stated = _typed_value(tree, "ship", "propeller", "speed", kind=SPEED)
        if rated and stated:
            return sense(slot, stated < rated), "ship.propeller.speed"
        return sense(slot, is_slower=True), "the assumption that the propeller is slower"
    raise TableError(
        "ratio_is",
        f"missing; {column.title} may be either way up. Give reduction if a greater number is a "
        "slower part, or speed if it is a faster one",
    )


def _is_reduction(
    supplied: SuppliedLine, names: list[str], keys: LineFileSection, tree: Entry
) -> bool:
    """Return whether a greater number in the table's column of ratios means a slower part."""
    assert supplied.ratios is not None
    if supplied.ratios.are_speeds:
        if keys.ratio_is == "reduction":
            raise TableError("ratio_is", f"{supplied.ratios.title} holds speeds; remove the key")
        return False
    if keys.ratio_is:
        return keys.ratio_is == "reduction"
    sense, evidence = _infer_ratio_sense(supplied.ratios, names, tree)
    supplied.notes.append(f"The table is read with 'ratio_is: {sense}', from {evidence}.")
    return sense == "reduction"


def _scale_values(entry: Entry, factor: float) -> None:
    for key in entry.keys() & set(_REFERRED_KEYS):
        entry[key] *= factor


def _add_gears(
    supplied: SuppliedLine, speeds: list[float], link_speeds: list[float], are_real: bool
) -> None:
    """Make a gear of each link between masses of different speeds.

    A gear's values count on its `from` side, so real ones are converted to that from `link_speeds`,
    at which the table gives them.
    """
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
                _scale_values(link, (link_speeds[slot] / start) ** 2)
            supplied.shafts.remove(link)
            supplied.gears.append(link)
        link["ratio"] = start / end
        supplied.notes.append(f"{link['from']} drives {link['to']} at {start / end:.5g}:1.")


def _convert_to_real_values(supplied: SuppliedLine, speeds: list[float]) -> None:
    """Divide referred inertias, stiffnesses and dampings by their part's speed ratio squared."""
    by_name = {mass["name"]: speed for mass, speed in zip(supplied.masses, speeds, strict=True)}
    for mass in supplied.masses:
        _scale_values(mass, by_name[mass["name"]] ** -2)
    for link in supplied.shafts + supplied.gears:
        _scale_values(link, by_name[link["from"]] ** -2)
    at_reference = [name for name, speed in by_name.items() if not _differ([speed, 1.0])]
    reference = f"the speed of {at_reference[0]}" if at_reference else "a ratio of 1"
    supplied.notes.append(
        f"The table's values are referred to {reference}; typed values and results are real."
    )


def _apply_typed_gearing(
    supplied: SuppliedLine, keys: LineFileSection, speeds: list[float]
) -> None:
    """Convert the values of a table without a column of ratios, by the typed gears' `speeds`.

    Signs of gears that the file does not account for are flagged as implausible input.
    """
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
        _convert_to_real_values(supplied, speeds)
    elif supplied.ignored_ratios and not (keys.values and has_gears):
        supplied.implausible_inputs.append(
            f"{supplied.ignored_ratios} shows gears, and without it the stresses behind "
            f"them may be wrong; take it out of ignore_columns, and give {_VALUES_ADVICE}"
        )
    elif has_gears and not keys.values:
        supplied.implausible_inputs.append(
            f"a gear is typed between the table's masses; give {_VALUES_ADVICE}"
        )
    elif supplied.signs_of_gears and not keys.values:
        supplied.implausible_inputs.append(
            f"{supplied.signs_of_gears[0]} may show gears, but the table is read at one speed; if "
            "it is so, give 'values: real'. If not, type the gears or name their column as "
            f"'columns: {{ratio: …}}', and give {_VALUES_ADVICE}"
        )


def apply_gearing(supplied: SuppliedLine, keys: LineFileSection, tree: Entry) -> None:
    """Give a table's line its gears and its real values, in place.

    `tree` is that of the whole file. Raises TableError where the table and the keys leave the
    gearing open, or disagree.
    """
    names = [casefolded(mass["name"]) for mass in supplied.masses]
    if (column := supplied.ratios) is None:
        _apply_typed_gearing(supplied, keys, _typed_speeds(names, tree["shaft_line"]))
        return
    if keys.values is None:
        raise TableError("values", f"missing; {column.title} shows gears, so give {_VALUES_ADVICE}")
    power = -1 if _is_reduction(supplied, names, keys, tree) else 1
    reference = column.mass_ratios[0] if column.are_speeds else 1.0
    speeds = [(ratio / reference) ** power for ratio in column.mass_ratios]
    link_speeds = [(ratio / reference) ** power for ratio in column.link_ratios]
    _add_gears(supplied, speeds, link_speeds, are_real=keys.values == "real")
    if keys.values == "referred":
        _convert_to_real_values(supplied, speeds)


def flag_replaced_gears(supplied: SuppliedLine, line: Entry) -> None:
    """Flag each supplied gear that a typed shaft or coupling replaces, since its ratio is lost."""
    typed = [ends_of(link) for link in entries(line, "shafts", "couplings")]
    for gear in supplied.gears:
        if _differ([gear["ratio"], 1.0]) and ends_of(gear) in typed:
            supplied.implausible_inputs.append(
                f"a typed link takes the place of the gear from {gear['from']} to {gear['to']}, so "
                "both turn at one speed; type its values under gears"
            )
