"""This module words the advice for a firing order that suits another crank or another reading."""

import math
from itertools import pairwise

from crankcalc.mechanics.gas_cycles.timing import firing_angles, order_closes
from crankcalc.spec.building.engine.layouts import banks
from crankcalc.spec.building.engine.layouts.plans import LayoutContext, ThrowPlan


def planned_intervals(context: LayoutContext, plans: list[ThrowPlan]) -> list[float] | None:
    """Return the firing intervals of these throws in degrees, one after each firing of the order.

    They leave out the few degrees by which link rods move a TDC. None means that there is no order,
    or that it does not close within one cycle.
    """
    if (order := context.names.order) is None:
        return None
    tdcs = {
        place.number: place.axis + context.tdc_shift(place) - place.pin_angle - plan.angle
        for plan in plans
        for place in plan.places
    }
    firing = firing_angles(tdcs, order, context.cycle)
    if not order_closes(firing, context.cycle):
        return None
    angles = [*firing.values(), firing[order[0]] + context.cycle]
    return [round(math.degrees(after - before), 3) for before, after in pairwise(angles)]


def describe_intervals(degrees: list[float]) -> str:
    """Return firing intervals in words, such as "each 90°" or "90° to 150° apart"."""
    if min(degrees) == max(degrees):
        return f"each {degrees[0]:.4g}°"
    return f"{min(degrees):.4g}° to {max(degrees):.4g}° apart"


def format_intervals(degrees: list[float]) -> str:
    """Return intervals as makers write them and as `firing_intervals` takes them: "405/315"."""
    return "/".join(f"{round(interval, 1):g}" for interval in degrees)


def quote(keys: list[str]) -> str:
    """Return these `key: value` texts as one quoted phrase for a message."""
    return "'" + ", ".join(keys) + "'"


def shared_pin_advice(context: LayoutContext, throws: banks.PlacesByThrow, keys: list[str]) -> str:
    """Return the remedies for an order that cannot fire evenly on shared crank pins.

    Odd-firing and split-pin engines have the same orders, so both are offered, and only the owner
    can choose. `keys` are those that make the file read as this context reads it.
    """
    advice = "Check the order, and each bank's cylinders in layout.banks. "
    angles = banks.even_throw_angles(context, throws)
    start = throws[0][0].axis
    plans = [
        ThrowPlan(start + angle, 0.0, places) for angle, places in zip(angles, throws, strict=True)
    ]
    if intervals := planned_intervals(context, plans):
        listed = ", ".join(f"{round(math.degrees(angle), 3) % 360:g}" for angle in angles)
        crank = quote([*keys, f"throw_angles: [{listed}]"])
        advice += (
            "If it fires unevenly, give firing_intervals, or its throws: "
            f"with {crank} it fires {describe_intervals(intervals)}."
        )
    else:
        advice += "If it fires unevenly, give firing_intervals or throw_angles."
    if any(place.link for places in throws for place in places):
        return advice
    widest = math.degrees(banks.widest_split(context, throws))
    split = quote([*keys, "split_pins: true"])
    return f"{advice} Only if the pins really are split, by {widest:.4g}°, write {split}"
