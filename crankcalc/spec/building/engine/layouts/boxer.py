"""Opposed cylinders, each on its own throw."""

import math

from crankcalc.numerics.arrays import TURN
from crankcalc.spec.building.engine.layouts.errors import FIRING_ORDER, LAYOUT, ClashError
from crankcalc.spec.building.engine.layouts.plans import Context, Place, ThrowPlan


def _even_angles(context: Context, pairs: list[tuple[int, ...]]) -> list[float]:
    firing = context.wanted_firing(pairs[0][0])
    if context.cycle == TURN and not context.intervals:
        # Opposed two-stroke cylinders fire together, so the pairs are what is evenly spaced.
        turn = sorted(pairs, key=lambda pair: min(firing[pair[0]] % TURN, firing[pair[1]] % TURN))
        firing = {n: i * TURN / len(pairs) for i, pair in enumerate(turn) for n in pair}
    for first, second in pairs:
        if abs(math.remainder(firing[first] - firing[second], TURN)) > 1e-9:
            raise ClashError(
                FIRING_ORDER,
                f"opposed cylinders {first} and {second} must fire one turn apart; check the "
                "order, list each bank's cylinders in layout.banks, or use a vee of 180°",
            )
    return [-firing[first] for first, _ in pairs]


def boxer(context: Context) -> list[ThrowPlan]:
    """`throw_angles` gives each pair's first throw, or every throw."""
    pairs = list(zip(*context.bank_lists(2), strict=True))
    angles = context.given_angles(2 * len(pairs), len(pairs)) or _even_angles(context, pairs)
    if len(angles) == len(pairs):
        angles = [angle + side for angle in angles for side in (0.0, math.pi)]
    if context.layout.bank_offset is None:
        message = "without bank_offset, opposed cylinders stand in one plane and make no couple"
        context.findings.warn(LAYOUT, message)
    plans = []
    for slot, angle in enumerate(angles):
        pair, side = divmod(slot, 2)
        z = context.station(pair) + side * (context.layout.bank_offset or 0.0)
        plans.append(ThrowPlan(angle % TURN, z, [Place(pairs[pair][side], side * math.pi, z)]))
    return plans
