"""The file's tolerances as a unit cube, and the machine at each point of it."""

import cmath
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.errors import InputError, Problem, problem_without_place
from crankcalc.readers.document import key_name
from crankcalc.readers.quantities import NUMBER, TEMPERATURE, parse_quantity
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.building.engine.weights import pin_direction
from crankcalc.spec.machine import Machine
from crankcalc.spec.models.certainty import ToleranceSection
from crankcalc.spec.models.engine import CylinderOverrideSection
from crankcalc.spec.numbers_at import NumberAt, as_file_text, node_at, numbers_at, path_of

Point = tuple[float, ...]  # each from 0 at its low end to 1 at its high one
_CYLINDERS = "engine.cylinders"
_COUNTERWEIGHT = "engine.counterweight"
_SIZES_A_COUNTERWEIGHT = ("piston", "rod", "link_rod", "cylinders", "crank", "stroke", "layout")


class Span(NamedTuple):
    number: NumberAt
    low: float
    high: float

    def text(self, share: float) -> str:
        return as_file_text(self.low + share * (self.high - self.low), self.number.field.kind)


class Axis(NamedTuple):
    """Values that move together."""

    slot: int  # of its tolerance
    spans: list[Span]

    @property
    def nominal(self) -> float:
        """Outside 0 to 1 if the file's value is outside its tolerance."""
        number, low, high = next(span for span in self.spans if span.low < span.high)
        return 0.5 if number.value is None else (number.value - low) / (high - low)


def _ends(tolerance: ToleranceSection, number: NumberAt, machine: Machine) -> tuple[float, float]:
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
        reach = abs(value * parse_quantity(text, NUMBER))
    elif kind is TEMPERATURE:
        zero = parse_quantity(f"0 {text.lstrip('0123456789., ')}", kind)
        reach = abs(parse_quantity(text, kind) - zero)
    else:
        reach = abs(parse_quantity(text, kind._replace(absolute=False), machine.units))
    return value - reach, value + reach


def _with_every_cylinder(machine: Machine) -> tuple[list[Any], dict[int, int]]:
    """`engine.cylinders` with an entry for each, and the place of each one's entry."""
    assert machine.engine
    cylinders = machine.engine.cylinders
    entries = list(node_at(machine.document.tree, ("engine", "cylinders")) or [])
    places = {
        find_cylinder(changes.number, cylinders) or 0: slot
        for slot, changes in enumerate(machine.engine.section.cylinders)
    }
    for number in cylinders:
        if number not in places:
            places[number] = len(entries)
            entries.append({"number": str(number)})
    return entries, places


def _by_cylinder(machine: Machine, number: NumberAt) -> Iterator[NumberAt]:
    """A key of the engine as each cylinder's own, with the value that this one has."""
    assert machine.engine
    block, *inner = path_of(machine, number.key)[1:]
    is_link = {one.number: one.is_link for _, one in machine.engine.train.placed_cylinders()}
    path = ("rod" if block == "link_rod" else block, *inner)
    entries, places = _with_every_cylinder(machine)
    for cylinder, slot in sorted(places.items()):
        if path[0] == "rod" and is_link[cylinder] != (block == "link_rod"):
            continue
        key = f"{_CYLINDERS}.{slot + 1}.{key_name(path)}"
        if node_at(entries[slot], path) is None:
            yield number._replace(key=key)
        else:
            yield from numbers_at(machine, key)


def _is_of_each_cylinder(machine: Machine, key: str) -> bool:
    path = path_of(machine, key)
    return path[0] == "engine" and path[1] in (*CylinderOverrideSection.model_fields, "link_rod")


def _groups(machine: Machine, tolerance: ToleranceSection) -> list[list[NumberAt]]:
    numbers = numbers_at(machine, tolerance.name)
    by_cylinder = [_is_of_each_cylinder(machine, number.key) for number in numbers]
    if any(by_cylinder) and machine.engine and machine.engine.section.layout:
        block = path_of(machine, numbers[0].key)[1:]
        for throw in machine.engine.section.layout.throws or ():
            if any(node_at(cylinder, block[:1]) for cylinder in throw.cylinders):
                raise ValueError(f"a cylinder of the layout has its own {block[0]}; name that key")
    apart: list[NumberAt] = []
    for number, is_shared in zip(numbers, by_cylinder, strict=True):
        each = list(_by_cylinder(machine, number)) if is_shared else []
        if tolerance.each and is_shared:
            apart += each
        else:
            # A cylinder that overrides the key would escape the tolerance.
            apart += [number, *(one for one in each if _is_written(machine, one.key))]
    if not tolerance.each:
        return [apart]
    if len(apart) == 1 and not any(by_cylinder):
        raise ValueError("'each' needs a key that matches several values, or one of a cylinder")
    return [[number] for number in apart]


def _is_written(machine: Machine, key: str) -> bool:
    _, _, number, *inner = key.split(".")
    path: Path = ("engine", "cylinders", int(number) - 1, *inner)
    return node_at(machine.document.tree, path) is not None


def _axes(machine: Machine, slot: int, tolerance: ToleranceSection) -> list[Axis]:
    axes = []
    for group in _groups(machine, tolerance):
        spans = [Span(number, *_ends(tolerance, number, machine)) for number in group]
        if any(span.low < span.high for span in spans):
            axes.append(Axis(slot, spans))
    if not axes:
        raise ValueError("its two ends are the same; for a value of 0, give a range")
    return axes


def _fixed_counterweights(machine: Machine) -> list[dict[str, str]]:
    """As they are sized for the nominal parts."""
    assert machine.engine
    train = machine.engine.train
    entries = []
    for weight in train.counterweights:
        throw = train.throws[weight.throw or 0]
        radius = weight.radius or train.throws[0].radius
        angle = math.degrees(cmath.phase(weight.unbalance / pin_direction(throw)))
        entry = {
            "mass": f"{abs(weight.unbalance) / radius:.10g} kg",
            "radius": f"{radius:.10g} m",
            "angle": f"{angle:.10g}",
        }
        if weight.throw is not None:
            entry["throw"] = str(weight.throw + 1)
        if weight.throw is None or weight.position != throw.position:
            entry["position"] = f"{weight.position:.10g} m"
        entries.append(entry)
    return entries


@dataclass(frozen=True)
class Box:
    machine: Machine
    axes: list[Axis]

    @classmethod
    def of(cls, machine: Machine) -> "Box":
        axes: list[Axis] = []
        problems: list[Problem] = []
        for slot, tolerance in enumerate(machine.tolerances):
            try:
                axes += _axes(machine, slot, tolerance)
            except ValueError as error:
                words = (
                    problem_without_place(error.problems[0])
                    if isinstance(error, InputError)
                    else str(error)
                )
                problems.append(machine.document.problem(("tolerances", slot), words))
        box = cls(machine, axes)
        if problems := problems or list(box._faults()):
            raise InputError(*problems)
        return box

    def _faults(self) -> Iterator[Problem]:
        problem = self.machine.document.problem
        if len(self.axes) > bounds.TOLERANCES:
            words = f"{len(self.axes)} values move apart, over the limit of {bounds.TOLERANCES}"
            yield problem(("tolerances",), words)
            return
        prepared = self.machine.document.with_values(self._preparation)
        seen = set()
        for axis in self.axes:
            for key in (span.number.key for span in axis.spans):
                if key.startswith(_COUNTERWEIGHT) and _COUNTERWEIGHT in self._preparation:
                    words = "a counterweight that is sized to the parts cannot vary with them"
                    yield problem(("tolerances", axis.slot), f"{words}; give its mass and radius")
                    return
                prepared = prepared.with_entry(key)
                if (path := prepared.resolve(key)) in seen:
                    yield problem(("tolerances", axis.slot), f"{key} has a tolerance already")
                    return
                seen.add(path)
        paths = {path[3:] for path in seen if path[:2] == ("engine", "cylinders")}
        shared = [axis for axis in self.axes if not self.machine.tolerances[axis.slot].each]
        apart = [axis for axis in self.axes if axis not in shared]
        for axis in shared:
            path = prepared.resolve(axis.spans[0].number.key)
            if path[0] == "engine" and path[1:] in paths and len(axis.spans) == 1 and apart:
                yield problem(("tolerances", axis.slot), "the cylinders have this one already")

    @cached_property
    def keys(self) -> list[str]:
        return [span.number.key for axis in self.axes for span in axis.spans]

    @cached_property
    def _preparation(self) -> dict[str, str]:
        """What must be set at every point, before the keys are."""
        engine = self.machine.engine
        settings = {}
        if engine is None:
            return {}
        if any(key.startswith(_CYLINDERS) for key in self.keys):
            entries, _ = _with_every_cylinder(self.machine)
            if len(entries) > len(engine.section.cylinders):
                settings[_CYLINDERS] = json.dumps(entries, ensure_ascii=False)
        sizers = tuple(f"engine.{name}" for name in _SIZES_A_COUNTERWEIGHT)
        is_sized = any(
            w.given("balance_factor", "bobweight") for w in engine.section.counterweight or ()
        )
        if is_sized and any(key.lower().startswith(sizers) for key in self.keys):
            settings[_COUNTERWEIGHT] = json.dumps(_fixed_counterweights(self.machine))
        return settings

    @cached_property
    def middle(self) -> Point:
        """The nearest to the nominal machine."""
        return tuple(float(np.clip(axis.nominal, 0, 1)) for axis in self.axes)

    def settings(self, point: Point) -> dict[str, str]:
        """As `--set` takes them."""
        return self._preparation | {
            span.number.key: span.text(share)
            for axis, share in zip(self.axes, point, strict=True)
            for span in axis.spans
        }

    def machine_at(self, point: Point) -> Machine:
        return self.machine.with_values(self.settings(point))


def moved(point: Point, shares: dict[int, float]) -> Point:
    return tuple(float(shares.get(slot, share)) for slot, share in enumerate(point))
