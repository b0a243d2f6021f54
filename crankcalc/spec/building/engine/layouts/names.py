"""The cylinders' numbers and names, from the layout and the firing order."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from crankcalc import bounds
from crankcalc.mechanics.crank_train.model import NamedNumber
from crankcalc.readers.document import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.layouts.errors import FIRING_ORDER, LAYOUT, LayoutError
from crankcalc.spec.models.engine import Layout

Name = int | str
_CENTRE_FIRST = ("CLR", "CPS")  # the alphabet puts the centre before left and right, or port


class Names(NamedTuple):
    numbers: list[int]
    order: list[int] | None
    groups: list[list[int]] | None  # the banks or rows, where the file lists or letters them


def _parts(name: object) -> tuple[str, int]:
    """So that A1, a1 and 1A are one cylinder."""
    return _letters_and_number(f"{name:g}" if isinstance(name, float) else str(name))


@lru_cache(maxsize=1024)
def _letters_and_number(text: str) -> tuple[str, int]:
    digits = re.sub(r"\D", "", text, flags=re.ASCII)
    return re.sub(r"[\d\s]", "", text).upper(), int(digits[:9] or 0)


def find_cylinder(name: object, numbers: Iterable[int]) -> int | None:
    return next((number for number in numbers if _parts(number) == _parts(name)), None)


def _numbered(groups: Sequence[Sequence[Name]], path: Path) -> list[list[int]]:
    every = [name for group in groups for name in group]
    if repeated := [name for name in every if sum(_parts(name) == _parts(n) for n in every) > 1]:
        raise LayoutError(path, f"cylinder {repeated[0]} is repeated; name each cylinder once")
    if all(isinstance(name, int) for name in every):
        return [[int(name) for name in group] for group in groups]
    return [[NamedNumber(every.index(name) + 1, str(name)) for name in group] for group in groups]


def _lettered(order: list[Name]) -> list[list[Name]]:
    """A group for each letter, in the order of the alphabet."""
    groups: dict[str, list[Name]] = {}
    for name in sorted(order, key=_parts):
        groups.setdefault(_parts(name)[0], []).append(name)
    for letter, group in groups.items():
        counts = [_parts(name)[1] for name in group]
        is_run = counts[0] <= 1 and counts == list(range(counts[0], counts[0] + len(group)))
        if not (letter and is_run):
            message = (
                f"cannot tell the banks from {', '.join(map(str, group))}; give each cylinder a "
                "letter and its number from 1, or list layout.banks"
            )
            raise LayoutError(FIRING_ORDER, message)
    return list(groups.values())


def _from_letters(layout: Layout, order: list[Name]) -> list[list[Name]]:
    """The banks or rows that a lettered order tells."""
    letters = sorted({_parts(name)[0] for name in order})
    if layout.type == "inline" and len(letters) > 1:
        message = (
            "does not say where these cylinders stand; list them from the front, "
            "as in 'layout.banks: [[HP, IP, LP]]'"
        )
        raise LayoutError(FIRING_ORDER, message)
    if layout.type == "radial" and len(letters) == len(order) > 1:
        message = "each letter is a row of a radial; number the cylinders of a row, as in A1-A3-A2"
        raise LayoutError(FIRING_ORDER, message)
    groups = _lettered(order)
    if layout.type == "w" and "".join(letters) in _CENTRE_FIRST:
        groups.insert(1, groups.pop(0))
    return groups


def _count(layout: Layout, order: list[Name] | None, findings: Findings) -> int:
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


def _in_order(order: list[Name], numbers: list[int]) -> list[int]:
    found = []
    for name in order:
        if (number := find_cylinder(name, numbers)) is None:
            message = f"the engine has no cylinder {name}; name each of its {len(numbers)} once"
            raise LayoutError(FIRING_ORDER, message)
        if number in found:
            raise LayoutError(FIRING_ORDER, f"cylinder {name} is repeated; name each cylinder once")
        found.append(number)
    if absent := [number for number in numbers if number not in found]:
        raise LayoutError(FIRING_ORDER, f"misses cylinder {min(absent)}; name each cylinder once")
    return found


def name_cylinders(layout: Layout, order: list[Name] | None, findings: Findings) -> Names:
    """With the firing order where one is given, or only one can be."""
    if order == []:
        raise LayoutError(FIRING_ORDER, "is empty; name each cylinder once, or remove it")
    listed: Sequence[Sequence[Name]] = [bank.cylinders for bank in layout.banks or ()]
    count = sum(len(group.cylinders) for group in layout.throws or layout.banks or ())
    stated = (layout.cylinders or 0) * (layout.rows or 1)
    if max(count, len(order or ()), stated) > bounds.CYLINDERS:
        raise LayoutError(LAYOUT, f"has more cylinders than the limit of {bounds.CYLINDERS}")
    if not count and order and any(isinstance(name, str) for name in order):
        listed = _from_letters(layout, order)
    groups = _numbered(listed, (*LAYOUT, "banks") if layout.banks else FIRING_ORDER) or None
    if groups:
        numbers = sorted(number for group in groups for number in group)
        if layout.cylinders not in (None, len(numbers), len(numbers) / len(groups)):
            message = f"is {layout.cylinders}, but {len(numbers)} cylinders are named; correct one"
            raise LayoutError((*LAYOUT, "cylinders"), message)
    elif layout.throws:
        numbers = [cylinder.number for throw in layout.throws for cylinder in throw.cylinders]
    else:
        numbers = list(range(1, _count(layout, order, findings) + 1))
    if order is None:
        return Names(numbers, numbers if len(numbers) <= 2 else None, groups)
    return Names(numbers, _in_order(order, numbers), groups)
