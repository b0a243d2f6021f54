"""Each of the file's tolerances becomes one or more axes, along which numbers of the file vary."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from crankcalc.readers.document import key_name
from crankcalc.readers.quantities import NUMBER, TEMPERATURE, parse_quantity
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.machine import Machine
from crankcalc.spec.models.certainty import ToleranceSection
from crankcalc.spec.models.engine import CylinderOverrideSection
from crankcalc.spec.numbers_at import NumberAt, as_file_text, node_at, numbers_at, path_of

CYLINDERS_KEY = "engine.cylinders"  # the list in which single cylinders override the engine's keys


class NumberRange(NamedTuple):
    """A number range holds one number of the file, and the two ends of its tolerance in SI."""

    number: NumberAt
    low: float
    high: float

    def text(self, share: float) -> str:
        """Return the value at this share of the way from `low` to `high`, as a file writes it."""
        return as_file_text(self.low + share * (self.high - self.low), self.number.field.kind)


class ToleranceAxis(NamedTuple):
    """A tolerance axis holds numbers that vary together, from their low ends to their high ends."""

    tolerance_index: int  # its place in the file's `tolerances`, from 0
    ranges: list[NumberRange]

    @property
    def nominal_share(self) -> float:
        """Return where the file's own value lies on the axis, or 0.5 if the file gives none.

        The share is outside 0 to 1 if the value is outside its tolerance. The first number that
        varies stands for them all.
        """
        number, low, high = next(ends for ends in self.ranges if ends.low < ends.high)
        return 0.5 if number.value is None else (number.value - low) / (high - low)


def _ends(tolerance: ToleranceSection, number: NumberAt, machine: Machine) -> tuple[float, float]:
    """Return the least and the greatest value, in SI, that a tolerance allows this number."""
    kind = number.field.kind
    value = number.value
    if tolerance.range:
        low, high = sorted(parse_quantity(end, kind, machine.units) for end in tolerance.range)
        return low, high
    if value is None:
        raise ValueError(f"the file gives no number for {number.key}; give it, or a range here")
    if tolerance.factor:
        low, high = sorted(value * factor for factor in tolerance.factor)
        return low, high
    text = (tolerance.plus_minus or "").lstrip("± ")
    if text.endswith("%"):
        deviation = abs(value * parse_quantity(text, NUMBER))
    elif kind is TEMPERATURE:  # "5 °C" is a difference here, so the scale's zero is taken off
        zero = parse_quantity(f"0 {text.lstrip('0123456789., ')}", kind)
        deviation = abs(parse_quantity(text, kind) - zero)
    else:
        deviation = abs(parse_quantity(text, kind._replace(absolute=False), machine.units))
    return value - deviation, value + deviation


def entries_for_every_cylinder(machine: Machine) -> tuple[list[Any], dict[int, int]]:
    """Return `engine.cylinders` with an entry added for each cylinder that has none.

    The second value gives the index of each cylinder's entry, by the cylinder's number.
    """
    assert machine.engine
    cylinders = machine.engine.cylinders
    entries = list(node_at(machine.document.tree, ("engine", "cylinders")) or [])
    indexes = {
        find_cylinder(override.number, cylinders) or 0: index
        for index, override in enumerate(machine.engine.section.cylinders)
    }
    for number in cylinders:
        if number not in indexes:
            indexes[number] = len(entries)
            entries.append({"number": str(number)})
    return entries, indexes


def _numbers_by_cylinder(machine: Machine, number: NumberAt) -> Iterator[NumberAt]:
    """Yield a key of the engine as each cylinder's own key, with the value that it has there.

    A key of `rod` goes to the cylinders without a link rod, and one of `link_rod` to the others.
    """
    assert machine.engine
    block, *inner = path_of(machine, number.key)[1:]
    placed = machine.engine.train.placed_cylinders()
    is_link = {cylinder.number: cylinder.is_link for _, cylinder in placed}
    path = ("rod" if block == "link_rod" else block, *inner)
    entries, indexes = entries_for_every_cylinder(machine)
    for cylinder, index in sorted(indexes.items()):
        if path[0] == "rod" and is_link[cylinder] != (block == "link_rod"):
            continue
        key = f"{CYLINDERS_KEY}.{index + 1}.{key_name(path)}"
        if node_at(entries[index], path) is None:
            yield number._replace(key=key)
        else:
            yield from numbers_at(machine, key)


def _can_vary_by_cylinder(machine: Machine, key: str) -> bool:
    """Return whether this is a key of the engine that a single cylinder may override."""
    path = path_of(machine, key)
    return path[0] == "engine" and path[1] in (*CylinderOverrideSection.model_fields, "link_rod")


def _is_in_the_file(machine: Machine, cylinder_key: str) -> bool:
    """Return whether the file gives a key such as engine.cylinders.2.piston.mass."""
    _, _, entry, *inner = cylinder_key.split(".")
    path: Path = ("engine", "cylinders", int(entry) - 1, *inner)
    return node_at(machine.document.tree, path) is not None


def _groups(machine: Machine, tolerance: ToleranceSection) -> list[list[NumberAt]]:
    """Return the numbers that a tolerance covers, in groups that vary together.

    They form one group, unless the tolerance has `each`.
    """
    matched = numbers_at(machine, tolerance.name)
    by_cylinder = [_can_vary_by_cylinder(machine, number.key) for number in matched]
    if any(by_cylinder) and machine.engine and machine.engine.section.layout:
        block = path_of(machine, matched[0].key)[1:]
        for throw in machine.engine.section.layout.throws or ():
            if any(node_at(cylinder, block[:1]) for cylinder in throw.cylinders):
                raise ValueError(f"a cylinder of the layout has its own {block[0]}; name that key")
    covered: list[NumberAt] = []
    for number, is_by_cylinder in zip(matched, by_cylinder, strict=True):
        of_cylinders = list(_numbers_by_cylinder(machine, number)) if is_by_cylinder else []
        if tolerance.each and is_by_cylinder:
            covered += of_cylinders
        else:
            # A cylinder that overrides the key would otherwise escape the tolerance.
            covered += [number, *(own for own in of_cylinders if _is_in_the_file(machine, own.key))]
    if not tolerance.each:
        return [covered]
    if len(covered) == 1 and not any(by_cylinder):
        raise ValueError("'each' needs a key that matches several values, or a key of a cylinder")
    return [[number] for number in covered]


def tolerance_axes(machine: Machine, tolerance_index: int) -> list[ToleranceAxis]:
    """Return the axes of one of the file's tolerances, without any along which nothing varies.

    Raises ValueError or InputError if the tolerance cannot be applied, or would vary nothing.
    """
    tolerance = machine.tolerances[tolerance_index]
    axes = []
    for group in _groups(machine, tolerance):
        ranges = [NumberRange(number, *_ends(tolerance, number, machine)) for number in group]
        if any(low < high for _, low, high in ranges):
            axes.append(ToleranceAxis(tolerance_index, ranges))
    if not axes:
        raise ValueError("its two ends are the same; for a value of 0, give a range")
    return axes
