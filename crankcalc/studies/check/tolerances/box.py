"""The file's tolerances span a unit cube, the box, and each point of it is a machine."""

import cmath
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc import bounds
from crankcalc.errors import InputError, Problem, problem_without_place
from crankcalc.spec.building.engine.weights import pin_direction
from crankcalc.spec.machine import Machine
from crankcalc.studies.check.tolerances.axes import (
    CYLINDERS_KEY,
    ToleranceAxis,
    entries_for_every_cylinder,
    tolerance_axes,
)

BoxPoint = tuple[float, ...]  # a share for each axis, from 0 at its low end to 1 at its high end
_COUNTERWEIGHT_KEY = "engine.counterweight"
# A balance factor or a bobweight sizes the counterweights from these keys of the engine.
_SIZING_KEYS = ("piston", "rod", "link_rod", "cylinders", "crank", "stroke", "layout")


def moved(point: BoxPoint, shares: dict[int, float]) -> BoxPoint:
    """Return the point with new shares on some axes, which `shares` gives by the axis's index."""
    return tuple(float(shares.get(axis, share)) for axis, share in enumerate(point))


def _nominal_counterweights(machine: Machine) -> list[dict[str, str]]:
    """Return entries for `engine.counterweight` that state each weight's nominal size and place."""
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
class ToleranceBox:
    """A tolerance box holds the nominal machine, and the axes along which it varies."""

    machine: Machine
    axes: list[ToleranceAxis]

    @classmethod
    def of(cls, machine: Machine) -> "ToleranceBox":
        """Return the box of a machine's tolerances.

        Raises InputError if one cannot be applied, if two conflict, or if there are too many.
        """
        axes: list[ToleranceAxis] = []
        problems: list[Problem] = []
        for index in range(len(machine.tolerances)):
            try:
                axes += tolerance_axes(machine, index)
            except ValueError as error:
                message = (
                    problem_without_place(error.problems[0])
                    if isinstance(error, InputError)
                    else str(error)
                )
                problems.append(machine.document.problem(("tolerances", index), message))
        box = cls(machine, axes)
        if problems := problems or list(box._conflicts()):
            raise InputError(*problems)
        return box

    def _conflicts(self) -> Iterator[Problem]:
        """Yield the problems of tolerances that are valid alone, but not together."""
        document = self.machine.document
        if len(self.axes) > bounds.TOLERANCES:
            yield document.problem(
                ("tolerances",),
                f"{len(self.axes)} values vary independently, "
                f"over the limit of {bounds.TOLERANCES}",
            )
            return

        def problem(axis: ToleranceAxis, message: str) -> Problem:
            return document.problem(("tolerances", axis.tolerance_index), message)

        prepared = document.with_values(self._fixed_settings)
        paths = set()
        for axis in self.axes:
            for key in (ends.number.key for ends in axis.ranges):
                if key.startswith(_COUNTERWEIGHT_KEY) and self._fixes_the_counterweights:
                    message = "a counterweight that is sized to the parts cannot vary with them"
                    yield problem(axis, f"{message}; give its mass and radius")
                    return
                prepared = prepared.with_entry(key)
                if (path := prepared.resolve(key)) in paths:
                    yield problem(axis, f"{key} has a tolerance already")
                    return
                paths.add(path)

        # A tolerance on the engine's key does nothing once each cylinder overrides that key.
        by_cylinder = {path[3:] for path in paths if path[:2] == ("engine", "cylinders")}
        tolerances = self.machine.tolerances
        shared = [axis for axis in self.axes if not tolerances[axis.tolerance_index].each]
        has_each = len(shared) < len(self.axes)
        for axis in shared:
            path = prepared.resolve(axis.ranges[0].number.key)
            is_overridden = path[0] == "engine" and path[1:] in by_cylinder
            if is_overridden and len(axis.ranges) == 1 and has_each:
                yield problem(axis, "each cylinder has a tolerance on this key already")

    @cached_property
    def keys(self) -> list[str]:
        """Return every key that varies, written as for --set and with no `*`."""
        return [ends.number.key for axis in self.axes for ends in axis.ranges]

    @cached_property
    def _fixes_the_counterweights(self) -> bool:
        """Return whether a key varies from which the counterweights would be sized anew."""
        engine = self.machine.engine
        weights = engine.section.counterweight if engine else None
        is_sized = any(weight.given("balance_factor", "bobweight") for weight in weights or ())
        sizing_keys = tuple(f"engine.{name}" for name in _SIZING_KEYS)
        return is_sized and any(key.lower().startswith(sizing_keys) for key in self.keys)

    @cached_property
    def _fixed_settings(self) -> dict[str, str]:
        """Return what must be set at every point, before the varied keys are.

        Each cylinder needs an entry for its own keys. Counterweights keep their nominal size, since
        a real one does not follow the scatter of the parts.
        """
        engine = self.machine.engine
        settings = {}
        if engine and any(key.startswith(CYLINDERS_KEY) for key in self.keys):
            entries, _ = entries_for_every_cylinder(self.machine)
            if len(entries) > len(engine.section.cylinders):
                settings[CYLINDERS_KEY] = json.dumps(entries, ensure_ascii=False)
        if self._fixes_the_counterweights:
            settings[_COUNTERWEIGHT_KEY] = json.dumps(_nominal_counterweights(self.machine))
        return settings

    @cached_property
    def nominal_point(self) -> BoxPoint:
        """Return the point of the box that is nearest to the nominal machine."""
        return tuple(float(np.clip(axis.nominal_share, 0, 1)) for axis in self.axes)

    def settings(self, point: BoxPoint) -> dict[str, str]:
        """Return the keys and values, as --set takes them, that give the machine at this point."""
        return self._fixed_settings | {
            ends.number.key: ends.text(share)
            for axis, share in zip(self.axes, point, strict=True)
            for ends in axis.ranges
        }

    def machine_at(self, point: BoxPoint) -> Machine:
        """Return the machine at this point. Raises InputError if it is not a valid machine."""
        return self.machine.with_values(self.settings(point))
