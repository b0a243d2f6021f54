"""This module finds the firing angles from the firing order, its intervals and `fires_at`.

A firing angle is the crank angle of a cylinder's true firing TDC, which link rods and offset bores
move by a few degrees. Angles are in radians unless a docstring says otherwise.
"""

import math
from itertools import pairwise

from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.crank_train.model import CrankTrain
from crankcalc.mechanics.gas_cycles.timing import firing_angles, order_closes
from crankcalc.numerics.arrays import REVOLUTION, wrap
from crankcalc.spec.building.engine.layouts.advice import format_intervals
from crankcalc.spec.building.engine.layouts.errors import (
    FIRING_INTERVALS,
    FIRING_ORDER,
    FiringClashError,
    LayoutError,
)
from crankcalc.spec.building.engine.layouts.plans import CylinderPlace, LayoutContext

_NEAR_TDC = math.radians(45)  # `fires_at` must be this near to a TDC
_TDC_SHIFT = math.radians(10)  # link rods and offsets move a TDC by less
_ROUNDING = math.radians(1)  # stated intervals may be off by this much
_BACKWARD_HINT = (
    ". It fits a crank that turns the other way: throw angles lead, "
    "and a radial's numbers go with the rotation"
)


def _longest_pause(firing: dict[int, float], cycle: float) -> float:
    angles = sorted(angle % cycle for angle in firing.values())
    return max(after - before for before, after in pairwise([*angles, angles[0] + cycle]))


def _is_bunched(firing: dict[int, float], cycle: float) -> bool:
    """Return whether the longest pause between firings is longer than any usual engine's.

    A 180° twin pauses for one and a half revolutions, and a flat-crank triple for one.
    """
    usual = {1: 2 * REVOLUTION, 2: 1.5 * REVOLUTION}.get(len(firing), REVOLUTION)
    return _longest_pause(firing, cycle) > usual + _TDC_SHIFT


def _intervals_from(firing: dict[int, float], first: int, cycle: float) -> list[float]:
    """Return the firing intervals in degrees, from cylinder `first` once round the cycle."""
    start = firing[first]
    angles = sorted((angle - start + 1e-9) % cycle for angle in firing.values())
    angles.append(angles[0] + cycle)
    return [math.degrees(after - before) for before, after in pairwise(angles)]


def report_uneven_firing(
    firing: dict[int, float], places: list[CylinderPlace], context: LayoutContext
) -> None:
    """Note firing intervals that differ by over 20°, and flag bunched firing as implausible.

    Bunched firing is accepted where `firing_intervals` or `fires_at` shows that it is meant.
    """
    first = (context.names.order or context.names.numbers)[0]
    intervals = _intervals_from(firing, first, context.cycle)
    if max(intervals) - min(intervals) <= 2 * math.degrees(_TDC_SHIFT):
        return
    stated = format_intervals(intervals)
    context.findings.note("firing", f"From cylinder {first}, the firings are {stated}° apart.")
    is_meant = context.intervals or any(p.entry and p.entry.fires_at is not None for p in places)
    if not is_meant and _is_bunched(firing, context.cycle):
        message = (
            f"the cylinders fire close together, and then none for {max(intervals):.0f}°; give the "
            f"maker's intervals: 'firing_intervals: {stated}' if these are meant"
        )
        if len(intervals) == 2:
            spread = format_intervals([(interval + 360) % 720 for interval in intervals])
            message += f", or {spread}, as most such twins fire"
        context.findings.flag_implausible(FIRING_ORDER, message)


def expand_intervals(
    stated: list[float] | None, order: list[int] | None, cycle: float
) -> list[float] | None:
    """Return an interval after each firing of the order, or None if the file states none.

    The stated list may be a pattern to repeat. It is scaled to add up to exactly one cycle. Raises
    LayoutError if it does not suit the order, or misses the cycle by more than 1°.
    """
    if stated is None:
        return None
    if order is None:
        raise LayoutError(FIRING_ORDER, "missing; firing_intervals follow it")
    repeats, left_over = divmod(len(order), len(stated))
    if left_over:
        raise LayoutError(
            FIRING_INTERVALS,
            f"has {len(stated)} intervals for {len(order)} cylinders; give one after each "
            "firing, the last too, or a pattern that repeats",
        )
    total = repeats * sum(stated)
    if abs(total - cycle) > _ROUNDING:
        raise LayoutError(
            FIRING_INTERVALS,
            f"the {len(order)} intervals add up to {math.degrees(total):.5g}°, but the cycle has "
            f"{math.degrees(cycle):.0f}°; check them, and the engine's cycle",
        )
    return [interval * cycle / total for interval in stated] * repeats


def _firing_at_intervals(
    tdcs: dict[int, float],
    fixed: dict[int, float],
    places: list[CylinderPlace],
    context: LayoutContext,
) -> dict[int, float]:
    """Return each cylinder's firing angle, at the TDC that the stated intervals ask for.

    `fixed` holds the angles from `fires_at`. Raises FiringClashError if a cylinder is not at TDC
    when it should fire.
    """
    assert context.names.order is not None
    first = context.names.order[0]
    start = fixed.get(first, math.remainder(tdcs[first], REVOLUTION))
    is_shifted = any(place.link or place.offset for place in places)
    firing = {}
    for number, after in context.wanted_firing_angles(first).items():
        wanted = start + after
        firing[number] = fixed.get(
            number, wanted + math.remainder(tdcs[number] - wanted, REVOLUTION)
        )
        deviation = math.remainder(firing[number] - wanted, context.cycle)
        if abs(deviation) > (_TDC_SHIFT if is_shifted else _ROUNDING):
            remedy = "check them, the order and the layout"
            if context.layout.throw_angles:
                remedy = "remove layout.throw_angles, since the intervals give the crank"
            raise FiringClashError(
                FIRING_INTERVALS,
                f"these have cylinder {number} fire {math.degrees(after):.4g}° after {first}, but "
                f"it is at TDC {abs(math.degrees(deviation)):.4g}° away from there; {remedy}",
            )
    return firing


def _clash_message(sequence: dict[int, float], cycle: float) -> str:
    """Return why the order does not close within a cycle, naming its longest waits for a TDC."""
    waits = {(a, b): sequence[b] - sequence[a] for a, b in pairwise(sequence)}
    longest = sorted(waits, key=lambda pair: -round(waits[pair], 6))[:3]
    late = [(a, b) for a, b in longest if waits[a, b] > 1.2 * cycle / len(sequence)] or longest[:1]
    delays = "; ".join(
        f"after {a}, {b} is not at TDC for {math.degrees(waits[a, b]):.0f}°" for a, b in late
    )
    return (
        f"this crank cannot fire in that order within {math.degrees(cycle):.0f}° ({delays}); "
        "check the order, the throw angles and the numbering"
    )


def resolve_firing(
    train: CrankTrain, places: list[CylinderPlace], context: LayoutContext, is_stated: bool
) -> dict[int, float] | None:
    """Return each cylinder's firing angle within the cycle, or None if the file leaves any open.

    `is_stated` says whether the file gives the order; a twin's is implied otherwise. On a
    two-stroke every TDC fires. Raises FiringClashError if the crank cannot fire in the order.
    """
    order = context.names.order
    tdcs = {
        cylinder.number: dead_centres(cylinder.linkage).top_angle - throw.angle
        for throw, cylinder in train.placed_cylinders()
    }
    firing: dict[int, float] = {}
    for place in places:
        if place.entry and (wanted := place.entry.fires_at) is not None:
            tdc = tdcs[place.number]
            firing[place.number] = wanted + math.remainder(tdc - wanted, REVOLUTION)
            if abs(firing[place.number] - wanted) > _NEAR_TDC:
                tdc_degrees = math.degrees(wrap(tdc))
                message = (
                    f"cylinder {place.number} is at TDC at {tdc_degrees:.1f}° and "
                    f"{tdc_degrees + 360:.1f}°; give one"
                )
                context.findings.error((*place.path, "fires_at"), message)
    if context.intervals:
        firing = _firing_at_intervals(tdcs, firing, places, context)
    elif order:
        # A cylinder with `fires_at` keeps its own angle; the first of the order still starts it.
        chain = [order[0], *(number for number in order[1:] if number not in firing)]
        sequence = firing_angles(tdcs, chain, train.cycle)
        if not is_stated and len(chain) == 2 and _is_bunched(sequence, train.cycle):
            sequence[chain[1]] += REVOLUTION  # a twin with no order fires as evenly as it can
        if order[0] in firing:
            shift = firing[order[0]] - sequence[order[0]]
            sequence = {number: angle + shift for number, angle in sequence.items()}
        if not order_closes(sequence, train.cycle):
            message = _clash_message(sequence, train.cycle)
            if order_closes(firing_angles(tdcs, chain[::-1], train.cycle), train.cycle):
                message += _BACKWARD_HINT
            raise FiringClashError(FIRING_ORDER, message)
        firing = sequence | firing
    if train.cycle == REVOLUTION:
        firing = tdcs
    if len(firing) < len(tdcs):
        return None
    return {number: float(wrap(angle, train.cycle)) for number, angle in firing.items()}
