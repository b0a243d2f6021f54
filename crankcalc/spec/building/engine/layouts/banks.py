"""This module expands banks of cylinders on a row of throws: inline, vee, VR, W and `banks`.

Each type's function says which cylinders share which throw. `plan_throws` then finds the throws'
angles and any split pins.
"""

import math
from collections.abc import Iterable

from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.spec.building.engine.layouts.errors import (
    FIRING_INTERVALS,
    FIRING_ORDER,
    LAYOUT,
    FiringClashError,
    LayoutError,
    SharedPinError,
)
from crankcalc.spec.building.engine.layouts.plans import (
    CylinderPlace,
    LayoutContext,
    ThrowPlan,
    link_pins,
)

_WIDEST_USUAL_SPLIT = math.radians(100)
_NEARLY_EVEN = math.radians(8)  # offset bores on one pin cannot fire quite evenly

# Each throw's cylinders. The master comes first, or else the first bank's cylinder.
PlacesByThrow = list[list[CylinderPlace]]


def _group_by_throw(
    context: LayoutContext, banks: Iterable[tuple[CylinderPlace, float, Iterable[tuple[int, int]]]]
) -> PlacesByThrow:
    """Return the cylinders of these banks, grouped by throw from the front.

    Each bank is given as a template for its places, its shift along the crankshaft, and pairs of a
    cylinder's number and its throw's index.
    """
    grouped: dict[int, list[CylinderPlace]] = {}
    for template, shift, cylinders in banks:
        for number, throw in cylinders:
            place = template._replace(number=number, position=context.throw_position(throw) + shift)
            grouped.setdefault(throw, []).append(place)
    if absent := sorted(set(range(max(grouped))) - set(grouped)):
        raise LayoutError((*LAYOUT, "banks"), f"throw {absent[0] + 1} has no cylinder")
    by_throw = [
        sorted(grouped[throw], key=lambda place: bool(place.link)) for throw in sorted(grouped)
    ]
    for throw, places in enumerate(by_throw, 1):
        if places[0].link:
            raise LayoutError(
                (*LAYOUT, "banks"), f"throw {throw} has only link rods, and no master"
            )
        distinct = {(place.axis, place.offset, place.position) for place in places}
        if len(distinct) < len(places) and context.layout.type == "banks":
            raise LayoutError(LAYOUT, f"two cylinders of throw {throw} stand in one place")
    return by_throw


def _on_successive_throws(numbers: list[int]) -> list[tuple[int, int]]:
    """Pair each cylinder of a bank with the index of its throw: 0, 1, 2 and so on."""
    return [(number, throw) for throw, number in enumerate(numbers)]


def _bank_angle(context: LayoutContext) -> float:
    if (angle := context.layout.bank_angle) is None:
        raise LayoutError((*LAYOUT, "bank_angle"), "missing; give the angle between the banks")
    return -angle if context.reading.swapped else angle


def inline(context: LayoutContext) -> PlacesByThrow:
    """Return the places of an inline engine, with one cylinder on each throw, along x."""
    template = CylinderPlace(0, 0.0, 0.0, context.layout.offset or 0.0)
    return _group_by_throw(
        context, [(template, 0.0, _on_successive_throws(context.bank_lists(1)[0]))]
    )


def vee_or_w(context: LayoutContext) -> PlacesByThrow:
    """Return the places of a vee or a W, whose banks stand symmetrically about x.

    With link rods, the master rods are in a vee's first bank, and in a W's middle one.
    """
    layout = context.layout
    count = 2 if context.layout.type == "vee" else 3
    bank_lists = context.bank_lists(count)
    angle = _bank_angle(context)
    pins = link_pins(layout.link_pin, count - 1, (*LAYOUT, "link_pin"))
    pins.insert(count - 2, None)
    banks = []
    for bank, (numbers, pin) in enumerate(zip(bank_lists, pins, strict=True)):
        template = CylinderPlace(0, (bank - (count - 1) / 2) * angle, 0.0, link=pin)
        banks.append((template, bank * (layout.bank_offset or 0.0), _on_successive_throws(numbers)))
    return _group_by_throw(context, banks)


def narrow_vee(context: LayoutContext) -> PlacesByThrow:
    """Return the places of a VR engine, whose throws serve its two banks in turn.

    Each cylinder has its own throw. With an offset, the bores' axes cross below the crankshaft.
    """
    angle = _bank_angle(context)
    banks = []
    offset = math.copysign(1, angle) * (context.layout.offset or 0.0)
    for bank, numbers in enumerate(context.bank_lists(2, equal_lengths=False)):
        template = CylinderPlace(0, (bank - 0.5) * angle, 0.0, (2 * bank - 1) * offset)
        banks.append((template, 0.0, [(number, 2 * i + bank) for i, number in enumerate(numbers)]))
    return _group_by_throw(context, banks)


def general_banks(context: LayoutContext) -> PlacesByThrow:
    """Return the places of `type: banks`, where each bank gives its own axis and throws."""
    banks = []
    for slot, (bank, numbers) in enumerate(
        zip(context.layout.banks or (), context.names.groups or (), strict=True)
    ):
        path = (*LAYOUT, "banks", slot)
        if bank.axis is None:
            raise LayoutError((*path, "axis"), "missing; give the direction of its bores")
        throws = bank.throws or range(1, len(numbers) + 1)
        if len(throws) != len(numbers):
            raise LayoutError(
                (*path, "throws"), f"give one for each of its {len(numbers)} cylinders"
            )
        (pin,) = link_pins(bank.link_pin, 1, (*path, "link_pin"))
        template = CylinderPlace(0, bank.axis, 0.0, bank.offset, link=pin)
        banks.append(
            (template, bank.shift, [(n, t - 1) for n, t in zip(numbers, throws, strict=True)])
        )
    return _group_by_throw(context, banks)


def _pin_angles(context: LayoutContext, throws: PlacesByThrow) -> list[list[float]]:
    """Return where each cylinder's pin must point at crank angle 0, to fire as wanted.

    The firings are taken at the true TDCs, which an offset bore shifts.
    """
    first = throws[0][0]
    firing = context.wanted_firing_angles(first.number)
    start = context.tdc_shift(first)
    return [
        [p.axis + context.tdc_shift(p) - start - firing[p.number] for p in places]
        for places in throws
    ]


def _split_angles(pins: list[list[float]]) -> list[list[float]]:
    """Return each pin's angle from the first pin of its throw, between −π and π."""
    return [
        [round(math.remainder(pin - angles[0], REVOLUTION), 12) for pin in angles]
        for angles in pins
    ]


def widest_split(context: LayoutContext, throws: PlacesByThrow) -> float:
    """Return the largest split of a crank pin that the wanted firing needs, in radians."""
    return max(
        abs(split) for splits in _split_angles(_pin_angles(context, throws)) for split in splits
    )


def even_throw_angles(context: LayoutContext, throws: PlacesByThrow) -> list[float]:
    """Return the throw angles at which each throw's first cylinder fires as wanted.

    They count from throw 1. The firing is even, unless the file states its intervals.
    """
    start = throws[0][0].axis
    return [(angles[0] - start) % REVOLUTION for angles in _pin_angles(context, throws)]


def _refuse_shared_pin_clashes(
    context: LayoutContext, throws: PlacesByThrow, splits: list[list[float]]
) -> None:
    """Raise FiringClashError if the wanted firing needs a split in a pin that is not split."""
    firing = context.wanted_firing_angles(throws[0][0].number)
    clashes = []
    for (first, *others), (_, *other_splits) in zip(throws, splits, strict=True):
        for place, split in zip(others, other_splits, strict=True):
            if abs(split) > (_NEARLY_EVEN if first.offset or place.offset else 1e-4):
                apart = math.degrees((place.axis - first.axis) % REVOLUTION)
                allowed = " or ".join(
                    f"{apart + 360 * n:.4g}°" for n in range(round(context.cycle / REVOLUTION))
                )
                asked = math.degrees((firing[place.number] - firing[first.number]) % context.cycle)
                clashes.append(
                    f"{place.number} shares a pin with {first.number}, "
                    f"so it fires {allowed} after it, "
                    f"not {asked:.4g}°"
                )
    if clashes:
        if len(clashes) > 3:
            clashes[3:] = [f"and {len(clashes) - 3} more"]
        if context.intervals:
            raise FiringClashError(
                FIRING_INTERVALS,
                f"{'; '.join(clashes)}. Check the intervals, the order and layout.banks",
            )
        raise SharedPinError(FIRING_ORDER, f"cannot fire evenly: {'; '.join(clashes)}")


def _warn_of_wide_splits(
    context: LayoutContext, throws: PlacesByThrow, splits: list[list[float]]
) -> None:
    """Warn of a wider split than makers use, unless the banks are opposed or parallel."""
    later_splits = [split for angles in splits for split in angles[1:]]
    is_flat = all(
        abs(math.sin(p.axis - places[0].axis)) < 1e-6 for places in throws for p in places
    )
    if later_splits and max(map(abs, later_splits)) > _WIDEST_USUAL_SPLIT and not is_flat:
        widest = math.degrees(max(map(abs, later_splits)))
        message = f"no maker splits a pin by {widest:.4g}°; check the banks and the firing order"
        context.findings.warn(
            (*LAYOUT, "bank_angle" if context.layout.bank_angle else "banks"), message
        )


def plan_throws(context: LayoutContext, throws: PlacesByThrow) -> list[ThrowPlan]:
    """Return the throws, at the file's angles or else at those that the firing order needs.

    Throw 1 points along its first cylinder's axis at crank angle 0. Raises FiringClashError if
    cylinders on one pin cannot fire as wanted.
    """
    layout = context.layout
    start = throws[0][0].axis
    if layout.split_pins and any(place.link for places in throws for place in places):
        raise LayoutError(
            (*LAYOUT, "split_pins"), "link rods have no crank pin of their own; keep one"
        )
    angles = context.given_throw_angles(len(throws))
    splits = [[0.0] * len(places) for places in throws]
    if layout.split_pins or (angles is None and len(throws) > 1):
        pins = _pin_angles(context, throws)
        angles = angles or even_throw_angles(context, throws)
        if layout.split_pins:
            splits = _split_angles(pins)
            _warn_of_wide_splits(context, throws, splits)
        else:
            _refuse_shared_pin_clashes(context, throws, _split_angles(pins))
    plans = []
    for places, angle, pin_angles in zip(throws, angles or [0.0], splits, strict=True):
        # Side-by-side rods share their throw, whose webs stand evenly about them.
        positions = [place.position for place in places if not place.link]
        with_pins = [
            place._replace(pin_angle=pin) for place, pin in zip(places, pin_angles, strict=True)
        ]
        plans.append(ThrowPlan(angle + start, (min(positions) + max(positions)) / 2, with_pins))
    return plans
