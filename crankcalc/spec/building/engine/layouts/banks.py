"""Banks of cylinders on a row of throws: inline, vee, VR and W engines, and the general form."""

import math
from collections.abc import Iterable

from crankcalc.numerics.arrays import TURN
from crankcalc.spec.building.engine.layouts.errors import (
    FIRING_INTERVALS,
    FIRING_ORDER,
    LAYOUT,
    ClashError,
    LayoutError,
    SharedPinError,
)
from crankcalc.spec.building.engine.layouts.plans import Context, Place, ThrowPlan, link_pins

_WIDEST_USUAL_SPLIT = math.radians(100)
_NEARLY_EVEN = math.radians(8)  # offset bores on one pin cannot fire quite evenly

Stations = list[list[Place]]  # each throw's cylinders, the master or first bank's leading


def _stations(
    context: Context, banks: Iterable[tuple[Place, float, Iterable[tuple[int, int]]]]
) -> Stations:
    """Each bank is a place to copy, its shift, and each of its cylinders with its throw from 0."""
    found: dict[int, list[Place]] = {}
    for model, shift, cylinders in banks:
        for number, throw in cylinders:
            place = model._replace(number=number, position=context.station(throw) + shift)
            found.setdefault(throw, []).append(place)
    if absent := sorted(set(range(max(found))) - set(found)):
        raise LayoutError((*LAYOUT, "banks"), f"throw {absent[0] + 1} has no cylinder")
    stations = [sorted(found[throw], key=lambda place: bool(place.link)) for throw in sorted(found)]
    for throw, places in enumerate(stations, 1):
        if places[0].link:
            raise LayoutError(
                (*LAYOUT, "banks"), f"throw {throw} has only link rods, and no master"
            )
        distinct = {(place.axis, place.offset, place.position) for place in places}
        if len(distinct) < len(places) and context.layout.type == "banks":
            raise LayoutError(LAYOUT, f"two cylinders of throw {throw} stand in one place")
    return stations


def _in_turn(numbers: list[int]) -> list[tuple[int, int]]:
    return [(number, throw) for throw, number in enumerate(numbers)]


def _bank_angle(context: Context) -> float:
    if (angle := context.layout.bank_angle) is None:
        raise LayoutError((*LAYOUT, "bank_angle"), "missing; give the angle between the banks")
    return -angle if context.reading.swapped else angle


def inline(context: Context) -> Stations:
    model = Place(0, 0.0, 0.0, context.layout.offset or 0.0)
    return _stations(context, [(model, 0.0, _in_turn(context.bank_lists(1)[0]))])


def fan(context: Context) -> Stations:
    """A vee or a W. The master rods are in a vee's first bank, and in a W's middle one."""
    layout = context.layout
    count = 2 if context.layout.type == "vee" else 3
    lists = context.bank_lists(count)
    angle = _bank_angle(context)
    pins = link_pins(layout.link_pin, count - 1, (*LAYOUT, "link_pin"))
    pins.insert(count - 2, None)
    banks = []
    for bank, (numbers, pin) in enumerate(zip(lists, pins, strict=True)):
        model = Place(0, (bank - (count - 1) / 2) * angle, 0.0, link=pin)
        banks.append((model, bank * (layout.bank_offset or 0.0), _in_turn(numbers)))
    return _stations(context, banks)


def narrow_vee(context: Context) -> Stations:
    """Each cylinder has its own throw, and the bores' axes cross below the crankshaft."""
    angle = _bank_angle(context)
    banks = []
    offset = math.copysign(1, angle) * (context.layout.offset or 0.0)
    for bank, numbers in enumerate(context.bank_lists(2, even=False)):
        model = Place(0, (bank - 0.5) * angle, 0.0, (2 * bank - 1) * offset)
        banks.append((model, 0.0, [(number, 2 * i + bank) for i, number in enumerate(numbers)]))
    return _stations(context, banks)


def general(context: Context) -> Stations:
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
        model = Place(0, bank.axis, 0.0, bank.offset, link=pin)
        banks.append(
            (model, bank.shift, [(n, t - 1) for n, t in zip(numbers, throws, strict=True)])
        )
    return _stations(context, banks)


def _pin_angles(context: Context, stations: Stations) -> list[list[float]]:
    """Where each cylinder's pin must point at crank angle 0, to fire as wanted at the true TDCs."""
    first = stations[0][0]
    firing = context.wanted_firing(first.number)
    start = context.tdc_shift(first)
    return [
        [p.axis + context.tdc_shift(p) - start - firing[p.number] for p in station]
        for station in stations
    ]


def _splits(pins: list[list[float]]) -> list[list[float]]:
    return [
        [round(math.remainder(pin - station[0], TURN), 12) for pin in station] for station in pins
    ]


def widest_split(context: Context, stations: Stations) -> float:
    return max(
        abs(split) for station in _splits(_pin_angles(context, stations)) for split in station
    )


def even_throw_angles(context: Context, stations: Stations) -> list[float]:
    """Those at which the first cylinder of each throw fires at its place in the order."""
    start = stations[0][0].axis
    return [(station[0] - start) % TURN for station in _pin_angles(context, stations)]


def _refuse_clashes(context: Context, stations: Stations, splits: list[list[float]]) -> None:
    firing = context.wanted_firing(stations[0][0].number)
    clashes = []
    for (first, *others), (_, *of_others) in zip(stations, splits, strict=True):
        for place, split in zip(others, of_others, strict=True):
            if abs(split) > (_NEARLY_EVEN if first.offset or place.offset else 1e-4):
                apart = math.degrees((place.axis - first.axis) % TURN)
                allowed = " or ".join(
                    f"{apart + 360 * n:.4g}°" for n in range(round(context.cycle / TURN))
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
            raise ClashError(
                FIRING_INTERVALS,
                f"{'; '.join(clashes)}. Check the intervals, the order and layout.banks",
            )
        raise SharedPinError(FIRING_ORDER, f"cannot fire evenly: {'; '.join(clashes)}")


def _warn_of_odd_splits(context: Context, stations: Stations, splits: list[list[float]]) -> None:
    every = [split for station in splits for split in station[1:]]
    is_flat = all(
        abs(math.sin(p.axis - station[0].axis)) < 1e-6 for station in stations for p in station
    )
    if every and max(map(abs, every)) > _WIDEST_USUAL_SPLIT and not is_flat:
        widest = math.degrees(max(map(abs, every)))
        message = f"no maker splits a pin by {widest:.4g}°; check the banks and the firing order"
        context.findings.warn(
            (*LAYOUT, "bank_angle" if context.layout.bank_angle else "banks"), message
        )


def on_throws(context: Context, stations: Stations) -> list[ThrowPlan]:
    """Throw 1 points along its first cylinder's axis at crank angle 0."""
    layout = context.layout
    start = stations[0][0].axis
    if layout.split_pins and any(place.link for station in stations for place in station):
        raise LayoutError(
            (*LAYOUT, "split_pins"), "link rods have no crank pin of their own; keep one"
        )
    angles = context.given_angles(len(stations))
    splits = [[0.0] * len(station) for station in stations]
    if layout.split_pins or (angles is None and len(stations) > 1):
        pins = _pin_angles(context, stations)
        angles = angles or even_throw_angles(context, stations)
        if layout.split_pins:
            splits = _splits(pins)
            _warn_of_odd_splits(context, stations, splits)
        else:
            _refuse_clashes(context, stations, _splits(pins))
    plans = []
    for places, angle, pin_angles in zip(stations, angles or [0.0], splits, strict=True):
        # Side-by-side rods share their throw, whose webs stand evenly about them.
        along = [place.position for place in places if not place.link]
        split = [
            place._replace(pin_angle=pin) for place, pin in zip(places, pin_angles, strict=True)
        ]
        plans.append(ThrowPlan(angle + start, (min(along) + max(along)) / 2, split))
    return plans
