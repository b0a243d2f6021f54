"""This module expands a boxer, whose opposed cylinders each have a throw of their own."""

import math

from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.spec.building.engine.layouts.errors import FIRING_ORDER, LAYOUT, FiringClashError
from crankcalc.spec.building.engine.layouts.plans import CylinderPlace, LayoutContext, ThrowPlan


def _even_angles(context: LayoutContext, pairs: list[tuple[int, ...]]) -> list[float]:
    """Return the angle of each pair's first throw that gives the wanted firing."""
    firing = context.wanted_firing_angles(pairs[0][0])
    if context.cycle == REVOLUTION and not context.intervals:
        # Opposed two-stroke cylinders fire together, so the pairs are what is evenly spaced.
        in_firing_order = sorted(
            pairs, key=lambda pair: min(firing[pair[0]] % REVOLUTION, firing[pair[1]] % REVOLUTION)
        )
        firing = {
            n: i * REVOLUTION / len(pairs) for i, pair in enumerate(in_firing_order) for n in pair
        }
    for first, second in pairs:
        if abs(math.remainder(firing[first] - firing[second], REVOLUTION)) > 1e-9:
            raise FiringClashError(
                FIRING_ORDER,
                f"opposed cylinders {first} and {second} must fire one revolution apart; check the "
                "order, list each bank's cylinders in layout.banks, or use a vee of 180°",
            )
    return [-firing[first] for first, _ in pairs]


def boxer(context: LayoutContext) -> list[ThrowPlan]:
    """Return a boxer's throws from the front, two for each opposed pair of cylinders.

    `throw_angles` may give every throw, or only each pair's first, which the second then opposes.
    """
    pairs = list(zip(*context.bank_lists(2), strict=True))
    angles = context.given_throw_angles(2 * len(pairs), len(pairs)) or _even_angles(context, pairs)
    if len(angles) == len(pairs):
        angles = [angle + side for angle in angles for side in (0.0, math.pi)]
    if context.layout.bank_offset is None:
        message = "without bank_offset, opposed cylinders stand in one plane and make no couple"
        context.findings.warn(LAYOUT, message)
    plans = []
    for slot, angle in enumerate(angles):
        pair, side = divmod(slot, 2)
        position = context.throw_position(pair) + side * (context.layout.bank_offset or 0.0)
        plans.append(
            ThrowPlan(
                angle % REVOLUTION,
                position,
                [CylinderPlace(pairs[pair][side], side * math.pi, position)],
            )
        )
    return plans
