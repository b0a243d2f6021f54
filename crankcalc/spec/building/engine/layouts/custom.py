"""A layout with every throw and cylinder spelled out."""

import math

from crankcalc.spec.building.engine.layouts.errors import LAYOUT, LayoutError
from crankcalc.spec.building.engine.layouts.plans import Context, Place, ThrowPlan, link_pins


def custom(context: Context) -> list[ThrowPlan]:
    throws = context.layout.throws or []
    plans = []
    seen: set[int] = set()
    for index, throw in enumerate(throws):
        unplaced = 0.0 if len(throws) == 1 else math.nan
        z = unplaced if throw.position is None else throw.position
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
            position = z if cylinder.position is None else cylinder.position
            places.append(
                Place(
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
        plans.append(ThrowPlan(throw.angle, z, places))
    return plans
