"""From the firing order and `fires_at` to each cylinder's true firing angle."""

import math

from crankcalc.arrays import TURN, wrap
from crankcalc.mechanics.linkage import dead_centres
from crankcalc.mechanics.model import CrankTrain
from crankcalc.mechanics.timing import firing_angles, order_closes
from crankcalc.spec.document import Findings
from crankcalc.spec.layouts import FIRING_ORDER, Place

_NEAR_TDC = math.radians(45)


def resolve_firing(
    train: CrankTrain, places: list[Place], order: list[int] | None, findings: Findings
) -> dict[int, float] | None:
    """Crank angles within the cycle, by cylinder; None if the file does not settle them."""
    tdcs = {
        cylinder.number: dead_centres(cylinder.linkage).top_angle - throw.angle
        for throw, cylinder in train.placed_cylinders()
    }
    firing: dict[int, float] = {}
    for place in places:
        if place.own and (wanted := place.own.fires_at) is not None:
            tdc = tdcs[place.number]
            firing[place.number] = wanted + math.remainder(tdc - wanted, TURN)
            if abs(firing[place.number] - wanted) > _NEAR_TDC:
                at = math.degrees(wrap(tdc))
                message = (
                    f"cylinder {place.number} is at TDC at {at:.1f}° and {at + 360:.1f}°; give one"
                )
                findings.error((*place.path, "fires_at"), message)
    if order:
        # A cylinder with `fires_at` keeps its own angle; the first of the order still starts it.
        chain = [order[0], *(number for number in order[1:] if number not in firing)]
        sequence = firing_angles(tdcs, chain, train.cycle)
        if order[0] in firing:
            shift = firing[order[0]] - sequence[order[0]]
            sequence = {number: angle + shift for number, angle in sequence.items()}
        if not order_closes(sequence, train.cycle):
            angles = ", ".join(f"{n} at {math.degrees(a):.0f}°" for n, a in sequence.items())
            findings.error(
                FIRING_ORDER,
                f"this crank cannot fire in that order within {math.degrees(train.cycle):.0f}° "
                f"({angles}); check the order, the throw angles and the numbering",
            )
        firing = sequence | firing
    if train.cycle == TURN:
        firing = tdcs
    if len(firing) < len(tdcs):
        return None
    return {number: float(wrap(angle, train.cycle)) for number, angle in firing.items()}
