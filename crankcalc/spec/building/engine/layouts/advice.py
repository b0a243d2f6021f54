"""What to tell a user whose firing order suits another crank, or another reading."""

import math
from itertools import pairwise

from crankcalc.mechanics.gas_cycles.timing import firing_angles, order_closes
from crankcalc.spec.building.engine.layouts import banks
from crankcalc.spec.building.engine.layouts.plans import Context, ThrowPlan


def intervals(context: Context, plans: list[ThrowPlan]) -> list[float] | None:
    """In degrees, without the few that link rods add; None if the order does not close."""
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


def in_words(found: list[float]) -> str:
    if min(found) == max(found):
        return f"each {found[0]:.4g}°"
    return f"{min(found):.4g}° to {max(found):.4g}° apart"


def as_stated(degrees: list[float]) -> str:
    """Intervals as makers write them, and as `firing_intervals` takes them."""
    return "/".join(f"{round(interval, 1):g}" for interval in degrees)


def written(keys: list[str]) -> str:
    return "'" + ", ".join(keys) + "'"


def for_shared_pins(context: Context, stations: banks.Stations, keys: list[str]) -> str:
    """Odd-firing and split-pin engines have the same orders, so only the owner can choose.

    The keys are those that have the file read as this context reads it.
    """
    advice = "Check the order, and each bank's cylinders in layout.banks. "
    angles = banks.even_throw_angles(context, stations)
    start = stations[0][0].axis
    plans = [
        ThrowPlan(start + angle, 0.0, station)
        for angle, station in zip(angles, stations, strict=True)
    ]
    if found := intervals(context, plans):
        listed = ", ".join(f"{round(math.degrees(angle), 3) % 360:g}" for angle in angles)
        crank = written([*keys, f"throw_angles: [{listed}]"])
        advice += (
            "If it fires unevenly, give firing_intervals, or its throws: "
            f"with {crank} it fires {in_words(found)}."
        )
    else:
        advice += "If it fires unevenly, give firing_intervals or throw_angles."
    if any(place.link for station in stations for place in station):
        return advice
    widest = math.degrees(banks.widest_split(context, stations))
    split = written([*keys, "split_pins: true"])
    return f"{advice} Only if the pins really are split, by {widest:.4g}°, write {split}"
