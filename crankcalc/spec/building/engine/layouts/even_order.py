"""This module makes up a firing order, so that `firing-orders` can run on a file without one."""

from contextlib import suppress

from crankcalc.mechanics.gas_cycles.timing import even_firings, half_slots
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.spec.building.engine.layouts.expansion import BANK_LAYOUTS
from crankcalc.spec.building.engine.layouts.plans import LayoutContext
from crankcalc.spec.building.engine.layouts.radial import radial_rows


def find_even_order(context: LayoutContext) -> list[int] | None:
    """Return an order that the layout can fire evenly on some crank, or None if none is found.

    It stands in for the order of a file that gives neither an order nor throw angles.
    """
    layout = context.layout
    count = len(context.names.numbers)
    cycle = context.cycle
    if layout.type == "boxer":
        groups = [[(n, 0.0) for n in pair] for pair in zip(*context.bank_lists(2), strict=True)]
    else:
        throws = (
            radial_rows(context) if layout.type == "radial" else BANK_LAYOUTS[layout.type](context)
        )
        groups = [[(place.number, place.axis) for place in group] for group in throws]
    if layout.type == "boxer" and cycle == REVOLUTION:
        return [number for group in groups for number, _ in group]
    interval = cycle / count
    tdcs = [[axis for _, axis in group] for group in groups]
    if layout.split_pins:
        # Split pins make up the difference between the bank angle and a whole firing interval.
        tdcs = [
            [
                max(round((axis - axes[0]) / interval), index) * interval
                for index, axis in enumerate(axes)
            ]
            for axes in tdcs
        ]
    halves = [group for group in (half_slots(group, count, cycle) for group in tdcs) if group]
    slots = None
    if len(halves) == len(groups):
        with suppress(OverflowError):
            slots = next(even_firings(halves, count, round(cycle / REVOLUTION)), None)
    numbers = [number for group in groups for number, _ in group]
    return slots and [number for _, number in sorted(zip(slots, numbers, strict=True))]
