"""These records are the input and the output of every layout's expansion.

Lengths are in metres. Angles are in radians, and positive in the direction of rotation.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.layouts.errors import (
    FIRING_ORDER,
    LAYOUT,
    LayoutError,
    NoFiringOrderError,
)
from crankcalc.spec.building.engine.layouts.names import CylinderNames
from crankcalc.spec.models.engine import CustomCylinderSection, LayoutSection, LinkPinSection


class LinkPinPlan(NamedTuple):
    """A link pin's plan says where a link rod meets its master rod, as the file gives it."""

    radius: float | str  # m from the big end's centre, or "equal-compression"
    angle: float | None  # from the master's shank; None takes the angle between the two cylinders
    skew: float  # −1 to 1; see `skew_angle`
    path: Path  # of its block in the file


class CylinderPlace(NamedTuple):
    """A cylinder's place says where its bore stands, and which pin drives its rod."""

    number: int
    axis: float  # direction of the bore, from x
    position: float  # along the crankshaft; NaN if the file does not give it
    offset: float = 0.0  # of the bore from the crankshaft's centre
    pin_angle: float = 0.0  # of its own split pin, from the throw
    link: LinkPinPlan | None = None  # None for a plain or a master rod
    entry: CustomCylinderSection | None = None  # any keys that are for this cylinder alone
    path: Path = LAYOUT  # of those keys


class ThrowPlan(NamedTuple):
    """A throw's plan gives its angle, its position and its cylinders, with no parts or masses."""

    angle: float  # where it points at crank angle 0, from x
    position: float  # along the crankshaft; NaN if the file does not give it
    places: list[CylinderPlace]  # the first is the master of any link rods


class LayoutReading(NamedTuple):
    """A reading is one interpretation of what the file leaves open about a layout."""

    numbering: str = "by-bank"  # or "alternating"
    swapped: bool = False  # the banks stand the other way round
    bank_shift: int = 0  # a W's three lettered banks are rotated by this many places


@dataclass(frozen=True, eq=False, repr=False)
class LayoutContext:
    """The context holds all that a layout is expanded from, under one reading."""

    layout: LayoutSection
    names: CylinderNames
    cycle: float
    findings: Findings
    reading: LayoutReading
    tdc_shift: Callable[[CylinderPlace], float]  # what a bore's offset adds to its TDC
    intervals: list[float] | None = None  # rad after each firing of the order, if they are stated

    def throw_position(self, index: int) -> float:
        """Return the position of the throw with this index, counted from 0 at the front.

        The first is at 0, and the others are NaN if the layout has no pitch.
        """
        return index * (self.layout.pitch or math.nan) if index else 0.0

    def wanted_firing_angles(self, first: int) -> dict[int, float]:
        """Return the crank angle by which each cylinder should fire after cylinder `first`.

        The intervals are the file's, or else equal. A cylinder that comes before `first` in the
        order has a negative angle. Raises NoFiringOrderError if there is no firing order.
        """
        if (order := self.names.order) is None:
            raise NoFiringOrderError(
                FIRING_ORDER, "missing; the crank's shape needs it, or layout.throw_angles"
            )
        start = order.index(first)
        if self.intervals:
            angles = [0.0, *accumulate(self.intervals)]
            return {n: angles[i] - angles[start] for i, n in enumerate(order)}
        return {n: (i - start) * self.cycle / len(order) for i, n in enumerate(order)}

    def given_throw_angles(self, *counts: int) -> list[float] | None:
        """Return `layout.throw_angles`, counted from the first, or None if they are absent.

        Raises LayoutError unless their number is one of `counts`.
        """
        angles = self.layout.throw_angles
        if angles is not None and len(angles) not in counts:
            message = f"has {len(angles)} angles for {counts[0]} throws; give one for each"
            raise LayoutError((*LAYOUT, "throw_angles"), message)
        return angles and [angle - angles[0] for angle in angles]

    def bank_lists(self, count: int, equal_lengths: bool = True) -> list[list[int]]:
        """Return each bank's cylinders from the front: as listed, as lettered, or by the numbering.

        Raises LayoutError unless there are `count` banks of one length. Without `equal_lengths`,
        they may differ by one cylinder.
        """
        numbers, banks = self.names.numbers, self.names.groups
        path = (*LAYOUT, "cylinders")
        if self.layout.banks:
            path = (*LAYOUT, "banks")
        elif banks:
            path = FIRING_ORDER
        if banks is None:
            per_bank = math.ceil(len(numbers) / count)
            banks = [numbers[bank * per_bank : (bank + 1) * per_bank] for bank in range(count)]
            if self.reading.numbering == "alternating":
                banks = [numbers[bank::count] for bank in range(count)]
        sizes = [len(bank) for bank in banks]
        allowed_difference = 0 if equal_lengths else 1
        if len(banks) != count or max(sizes) - min(sizes) > allowed_difference or not min(sizes):
            wanted = "one bank" if count == 1 else f"{count} banks of one length"
            message = (
                f"type {self.layout.type} has {wanted}, not "
                f"{' + '.join(map(str, sizes))} cylinders; 'type: banks' takes any"
            )
            raise LayoutError(path, message)
        return banks[self.reading.bank_shift :] + banks[: self.reading.bank_shift]


def link_pins(link_pin: LinkPinSection | None, count: int, path: Path) -> list[LinkPinPlan | None]:
    """Return the pin of each of `count` link rods, or None for each if there is no `link_pin`.

    A single radius or angle holds for all of them.
    """
    if link_pin is None:
        return [None] * count
    for name in link_pin.given("radius", "angle"):
        if (given_count := len(getattr(link_pin, name))) not in (1, count):
            message = f"has {given_count} values for {count} link rod(s); give one, or one for each"
            raise LayoutError((*path, name), message)
    radii, angles = link_pin.radius, link_pin.angle
    return [
        LinkPinPlan(
            radii[i % len(radii)], angles[i % len(angles)] if angles else None, link_pin.skew, path
        )
        for i in range(count)
    ]
