"""What every layout expands to, and what it is expanded from."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from crankcalc.readers.document import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.layouts.errors import (
    FIRING_ORDER,
    LAYOUT,
    LayoutError,
    NoOrderError,
)
from crankcalc.spec.building.engine.layouts.names import Names
from crankcalc.spec.models.engine import Cylinder, Layout, LinkPin


class Pin(NamedTuple):
    radius: float | str
    angle: float | None
    skew: float
    path: Path


class Place(NamedTuple):
    """Where one cylinder stands. A position that the file does not give is NaN."""

    number: int
    axis: float
    position: float
    offset: float = 0.0
    pin_angle: float = 0.0
    link: Pin | None = None
    entry: Cylinder | None = None  # its keys, where the file has some for this cylinder alone
    path: Path = LAYOUT


class ThrowPlan(NamedTuple):
    angle: float
    position: float
    places: list[Place]


class Reading(NamedTuple):
    """One way to take what the file leaves open."""

    numbering: str = "by-bank"
    swapped: bool = False  # the banks stand the other way round
    turned: int = 0  # three lettered banks: by how many places they are moved on


@dataclass(frozen=True, eq=False, repr=False)
class Context:
    layout: Layout
    names: Names
    cycle: float
    findings: Findings
    reading: Reading
    tdc_shift: Callable[[Place], float]  # what a bore's offset adds to its TDC
    intervals: list[float] | None = None  # after each cylinder of the order, if the file says

    def station(self, index: int) -> float:
        return index * (self.layout.pitch or math.nan) if index else 0.0

    def wanted_firing(self, first: int) -> dict[int, float]:
        """The crank angle at which each cylinder fires after this one, at the file's intervals or
        else at equal ones.
        """
        if (order := self.names.order) is None:
            raise NoOrderError(
                FIRING_ORDER, "missing; the crank's shape needs it, or layout.throw_angles"
            )
        start = order.index(first)
        if self.intervals:
            angles = [0.0, *accumulate(self.intervals)]
            return {n: angles[i] - angles[start] for i, n in enumerate(order)}
        return {n: (i - start) * self.cycle / len(order) for i, n in enumerate(order)}

    def given_angles(self, *counts: int) -> list[float] | None:
        angles = self.layout.throw_angles
        if angles is not None and len(angles) not in counts:
            message = f"has {len(angles)} angles for {counts[0]} throws; give one for each"
            raise LayoutError((*LAYOUT, "throw_angles"), message)
        return angles and [angle - angles[0] for angle in angles]

    def bank_lists(self, count: int, even: bool = True) -> list[list[int]]:
        """Each bank's cylinders from the front: as listed, as lettered, or by the numbering."""
        numbers, lists = self.names.numbers, self.names.groups
        where = (*LAYOUT, "cylinders")
        if self.layout.banks:
            where = (*LAYOUT, "banks")
        elif lists:
            where = FIRING_ORDER
        if lists is None:
            per_bank = math.ceil(len(numbers) / count)
            lists = [numbers[bank * per_bank : (bank + 1) * per_bank] for bank in range(count)]
            if self.reading.numbering == "alternating":
                lists = [numbers[bank::count] for bank in range(count)]
        sizes = [len(bank) for bank in lists]
        allowed_difference = 0 if even else 1
        if len(lists) != count or max(sizes) - min(sizes) > allowed_difference or not min(sizes):
            wanted = "one bank" if count == 1 else f"{count} banks of one length"
            message = (
                f"type {self.layout.type} has {wanted}, not "
                f"{' + '.join(map(str, sizes))} cylinders; 'type: banks' takes any"
            )
            raise LayoutError(where, message)
        return lists[self.reading.turned :] + lists[: self.reading.turned]


def link_pins(link_pin: LinkPin | None, count: int, path: Path) -> list[Pin | None]:
    if link_pin is None:
        return [None] * count
    for name in link_pin.given("radius", "angle"):
        if (found := len(getattr(link_pin, name))) not in (1, count):
            message = f"has {found} values for {count} link rod(s); give one, or one for each"
            raise LayoutError((*path, name), message)
    radii, angles = link_pin.radius, link_pin.angle
    return [
        Pin(radii[i % len(radii)], angles[i % len(angles)] if angles else None, link_pin.skew, path)
        for i in range(count)
    ]
