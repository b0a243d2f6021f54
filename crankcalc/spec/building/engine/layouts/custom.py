"""This module expands a custom layout, in which the file spells out every throw and cylinder."""

import math

from crankcalc.spec.building.engine.layouts.errors import LAYOUT, LayoutError
from crankcalc.spec.building.engine.layouts.plans import (
    CylinderPlace,
    LayoutContext,
    ThrowPlan,
    link_pins,
)


def custom(context: LayoutContext) -> list[ThrowPlan]:
    """Return the throws as `layout.throws` lists them.

    A throw without a position is at 0 if it is the only one, and otherwise at NaN.
    """
    throws = context.layout.throws or []
    plans = []
    seen: set[int] = set()
    for index, throw in enumerate(throws):
        default_position = 0.0 if len(throws) == 1 else math.nan
        throw_position = default_position if throw.position is None else throw.position
        places = []
        for slot, cylinder in enumerate(throw.cylinders):
            path = (*LAYOUT, "throws", index, "cylinders", slot)
            if cylinder.number in seen:
                raise LayoutError(
                    (*path, "number"), f"cylinder {cylinder.number} is repeated; renumber one"
                )
            if cylinder.link_pin and not slot:
                raise LayoutError(
                    (*path, "link_pin"),
                    "the first cylinder is the master; list it before its links",
                )
            if cylinder.link_pin and cylinder.pin_angle:
                raise LayoutError(
                    (*path, "pin_angle"), "a link rod has no crank pin of its own; remove it"
                )
            seen.add(cylinder.number)
            (pin,) = link_pins(cylinder.link_pin, 1, (*path, "link_pin"))
            position = throw_position if cylinder.position is None else cylinder.position
            places.append(
                CylinderPlace(
                    cylinder.number,
                    cylinder.axis,
                    position,
                    cylinder.offset,
                    cylinder.pin_angle,
                    pin,
                    cylinder,
                    path,
                )
            )
        plans.append(ThrowPlan(throw.angle, throw_position, places))
    return plans
