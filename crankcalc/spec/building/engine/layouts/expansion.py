"""This module expands a layout of any type to its throws, by the function for that type."""

import math

from crankcalc.spec.building.engine.layouts import advice, banks
from crankcalc.spec.building.engine.layouts.boxer import boxer
from crankcalc.spec.building.engine.layouts.custom import custom
from crankcalc.spec.building.engine.layouts.errors import (
    FIRING_ORDER,
    SharedPinError,
)
from crankcalc.spec.building.engine.layouts.plans import LayoutContext, ThrowPlan
from crankcalc.spec.building.engine.layouts.radial import radial
from crankcalc.spec.building.engine.layouts.readings import (
    possible_readings,
    reading_keys,
    trial_contexts,
)

# These types group their cylinders by throw, and leave the angles to `banks.plan_throws`.
BANK_LAYOUTS = {
    "inline": banks.inline,
    "vee": banks.vee_or_w,
    "w": banks.vee_or_w,
    "vr": banks.narrow_vee,
    "banks": banks.general_banks,
}
_OTHER_LAYOUTS = {"boxer": boxer, "radial": radial, "custom": custom}


def expand_layout(context: LayoutContext) -> list[ThrowPlan]:
    """Return the throws of the layout, under the context's reading.

    Raises LayoutError if they cannot be built. Where shared crank pins cannot fire evenly, the
    message gives the remedies for the reading that comes nearest.
    """
    if (kind := context.layout.type) in _OTHER_LAYOUTS:
        return _OTHER_LAYOUTS[kind](context)
    try:
        return banks.plan_throws(context, BANK_LAYOUTS[kind](context))
    except SharedPinError as error:
        best = min(trial_contexts(context), key=widest_split_degrees)
        is_usual = best.reading == possible_readings(context.layout, context.names)[0]
        keys = [] if is_usual else reading_keys(best)
        remedy = advice.shared_pin_advice(best, BANK_LAYOUTS[kind](best), keys)
        raise SharedPinError(FIRING_ORDER, f"{error.reason}. {remedy}") from None


def widest_split_degrees(context: LayoutContext) -> float:
    """Return the largest split of a crank pin that a layout of banks needs, rounded to 0.001°."""
    throws = BANK_LAYOUTS[context.layout.type](context)
    return round(math.degrees(banks.widest_split(context, throws)), 3)
