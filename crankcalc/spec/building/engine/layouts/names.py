"""This module finds the cylinders' numbers and names in the layout and the firing order."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from crankcalc import bounds
from crankcalc.mechanics.crank_train.model import NamedNumber
from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.layouts.errors import FIRING_ORDER, LAYOUT, LayoutError
from crankcalc.spec.models.engine import LayoutSection

Name = int | str
# A W's banks, where the alphabet puts the centre before left and right, or port and starboard.
_CENTRE_FIRST = ("CLR", "CPS")


class CylinderNames(NamedTuple):
    """The cylinders' names are held as numbers. A `NamedNumber` among them prints as A1 or HP."""

    numbers: list[int]
    order: list[int] | None  # the firing order; None if it is unknown
    groups: list[list[int]] | None  # the banks or rows, where the file lists or letters them


def _name_key(name: object) -> tuple[str, int]:
    """Return a name's letters and its number, so that A1, a1 and 1A are one cylinder."""
    return _letters_and_number(f"{name:g}" if isinstance(name, float) else str(name))


@lru_cache(maxsize=1024)
def _letters_and_number(text: str) -> tuple[str, int]:
    digits = re.sub(r"\D", "", text, flags=re.ASCII)
    return re.sub(r"[\d\s]", "", text).upper(), int(digits[:9] or 0)


def find_cylinder(name: object, numbers: Iterable[int]) -> int | None:
    """Return the cylinder among `numbers` that has this name or number, or None if none has."""
    return next((number for number in numbers if _name_key(number) == _name_key(name)), None)


def _number_groups(groups: Sequence[Sequence[Name]], path: Path) -> list[list[int]]:
    """Replace the names in these banks or rows by numbers, and refuse a repeated name.

    Plain numbers stay. If any name has letters, all are numbered from 1 as they are listed.
    """
    names = [name for group in groups for name in group]
    if repeated := [
        name for name in names if sum(_name_key(name) == _name_key(n) for n in names) > 1
    ]:
        raise LayoutError(path, f"cylinder {repeated[0]} is repeated; name each cylinder once")
    if all(isinstance(name, int) for name in names):
        return [[int(name) for name in group] for group in groups]
    return [[NamedNumber(names.index(name) + 1, str(name)) for name in group] for group in groups]


def _group_by_letter(order: list[Name]) -> list[list[Name]]:
    """Return a group for each letter, in the order of the alphabet, and each sorted by number."""
    groups: dict[str, list[Name]] = {}
    for name in sorted(order, key=_name_key):
        groups.setdefault(_name_key(name)[0], []).append(name)
    for letter, group in groups.items():
        numbers = [_name_key(name)[1] for name in group]
        is_consecutive = numbers[0] <= 1 and numbers == list(
            range(numbers[0], numbers[0] + len(group))
        )
        if not (letter and is_consecutive):
            message = (
                f"cannot tell the banks from {', '.join(map(str, group))}; give each cylinder a "
                "letter and its number from 1, or list layout.banks"
            )
            raise LayoutError(FIRING_ORDER, message)
    return list(groups.values())


def _groups_from_letters(layout: LayoutSection, order: list[Name]) -> list[list[Name]]:
    """Return the banks or rows that the letters of a firing order stand for."""
    letters = sorted({_name_key(name)[0] for name in order})
    if layout.type == "inline" and len(letters) > 1:
        message = (
            "does not say where these cylinders stand; list them from the front, "
            "as in 'layout.banks: [[HP, IP, LP]]'"
        )
        raise LayoutError(FIRING_ORDER, message)
    if layout.type == "radial" and len(letters) == len(order) > 1:
        message = "each letter is a row of a radial; number the cylinders of a row, as in A1-A3-A2"
        raise LayoutError(FIRING_ORDER, message)
    groups = _group_by_letter(order)
    if layout.type == "w" and "".join(letters) in _CENTRE_FIRST:
        groups.insert(1, groups.pop(0))
    return groups


def _cylinder_count(layout: LayoutSection, order: list[Name] | None, findings: Findings) -> int:
    """Return the number of cylinders in all rows, from the layout or else the firing order."""
    if layout.cylinders is None:
        if order is None:
            raise LayoutError(
                (*LAYOUT, "cylinders"), f"missing; a layout of type {layout.type} needs it"
            )
        return len(order)
    if (layout.rows or 1) > 1 and order and len(order) == layout.cylinders:
        findings.note(
            "layout", f"The {layout.cylinders} cylinders are taken as those of all rows together."
        )
        return layout.cylinders
    return layout.cylinders * (layout.rows or 1)


def _order_as_numbers(order: list[Name], numbers: list[int]) -> list[int]:
    """Return the firing order as cylinder numbers, and check that it names each cylinder once."""
    ordered = []
    for name in order:
        if (number := find_cylinder(name, numbers)) is None:
            message = f"the engine has no cylinder {name}; name each of its {len(numbers)} once"
            raise LayoutError(FIRING_ORDER, message)
        if number in ordered:
            raise LayoutError(FIRING_ORDER, f"cylinder {name} is repeated; name each cylinder once")
        ordered.append(number)
    if absent := [number for number in numbers if number not in ordered]:
        raise LayoutError(FIRING_ORDER, f"misses cylinder {min(absent)}; name each cylinder once")
    return ordered


def name_cylinders(
    layout: LayoutSection, order: list[Name] | None, findings: Findings
) -> CylinderNames:
    """Return the engine's cylinders, their firing order, and their banks or rows if those are told.

    One or two cylinders have only one order, so the file need not give it. Raises LayoutError if
    the layout and the order name different cylinders.
    """
    if order == []:
        raise LayoutError(FIRING_ORDER, "is empty; name each cylinder once, or remove it")
    listed: Sequence[Sequence[Name]] = [bank.cylinders for bank in layout.banks or ()]
    count = sum(len(group.cylinders) for group in layout.throws or layout.banks or ())
    stated = (layout.cylinders or 0) * (layout.rows or 1)
    if max(count, len(order or ()), stated) > bounds.CYLINDERS:
        raise LayoutError(LAYOUT, f"has more cylinders than the limit of {bounds.CYLINDERS}")
    if not count and order and any(isinstance(name, str) for name in order):
        listed = _groups_from_letters(layout, order)
    groups = _number_groups(listed, (*LAYOUT, "banks") if layout.banks else FIRING_ORDER) or None
    if groups:
        numbers = sorted(number for group in groups for number in group)
        if layout.cylinders not in (None, len(numbers), len(numbers) / len(groups)):
            message = f"is {layout.cylinders}, but {len(numbers)} cylinders are named; correct one"
            raise LayoutError((*LAYOUT, "cylinders"), message)
    elif layout.throws:
        numbers = [cylinder.number for throw in layout.throws for cylinder in throw.cylinders]
    else:
        numbers = list(range(1, _cylinder_count(layout, order, findings) + 1))
    if order is None:
        return CylinderNames(numbers, numbers if len(numbers) <= 2 else None, groups)
    return CylinderNames(numbers, _order_as_numbers(order, numbers), groups)
