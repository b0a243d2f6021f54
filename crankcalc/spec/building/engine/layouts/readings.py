"""The ways to read a layout: the usual one, and the others to try where that is refused."""

import itertools
import math
from contextlib import suppress
from dataclasses import replace

from crankcalc.mechanics.gas_cycles.timing import even_firings, half_slots
from crankcalc.numerics.arrays import TURN
from crankcalc.readers.document import Findings
from crankcalc.spec.building.engine.layouts import advice, banks
from crankcalc.spec.building.engine.layouts.boxer import boxer
from crankcalc.spec.building.engine.layouts.custom import custom
from crankcalc.spec.building.engine.layouts.errors import (
    FIRING_ORDER,
    LAYOUT,
    LayoutError,
    SharedPinError,
)
from crankcalc.spec.building.engine.layouts.names import Names
from crankcalc.spec.building.engine.layouts.plans import Context, Reading, ThrowPlan
from crankcalc.spec.building.engine.layouts.radial import radial, radial_rows
from crankcalc.spec.models.engine import Layout

_SHARED = ("cylinders", "pitch", "throw_angles")
_FAN = (*_SHARED, "bank_angle", "bank_offset", "split_pins", "numbering", "banks", "link_pin")
_KEYS = {
    "inline": (*_SHARED, "offset", "banks"),
    "vee": _FAN,
    "w": _FAN,
    "vr": (*_SHARED, "bank_angle", "offset", "banks"),
    "boxer": (*_SHARED, "bank_offset", "numbering", "banks"),
    "banks": ("banks", *_SHARED, "split_pins"),
    "radial": (*_SHARED, "rows", "row_angle", "numbering", "masters", "link_pin"),
    "custom": ("throws",),
}
_IN_BANKS = {
    "inline": banks.inline,
    "vee": banks.fan,
    "w": banks.fan,
    "vr": banks.narrow_vee,
    "banks": banks.general,
}
_OTHERS = {"boxer": boxer, "radial": radial, "custom": custom}
_NUMBERINGS = ("by-bank", "alternating")
_MORE_EVEN = 10  # degrees; link rods and offsets account for less
_VERY_UNEVEN = 3  # longest / shortest interval; a 90° V12 has this much


def check_keys(layout: Layout) -> None:
    keys = _KEYS[layout.type]
    for name in layout.given(*Layout.model_fields):
        if name != "type" and name not in keys:
            message = f"type {layout.type} has no such key; it takes {', '.join(keys)}"
            raise LayoutError((*LAYOUT, name), message)
    if keys[0] != "cylinders" and not layout.given(keys[0]):
        raise LayoutError((*LAYOUT, keys[0]), f"missing; a layout of type {layout.type} needs it")
    if layout.banks and layout.numbering:
        raise LayoutError((*LAYOUT, "numbering"), "banks says it already; keep one")
    for slot, bank in enumerate(layout.banks or ()):
        if layout.type != "banks" and bank.model_fields_set != {"cylinders"}:
            raise LayoutError(
                (*LAYOUT, "banks", slot), "list only its cylinders, or use 'type: banks'"
            )


def expand(context: Context) -> list[ThrowPlan]:
    if (kind := context.layout.type) in _OTHERS:
        return _OTHERS[kind](context)
    try:
        return banks.on_throws(context, _IN_BANKS[kind](context))
    except SharedPinError as error:
        best = min(_every_reading(context), key=_widest_split)
        is_usual = best.reading == readings(context.layout, context.names)[0]
        keys = [] if is_usual else _keys(best)
        remedy = advice.for_shared_pins(best, _IN_BANKS[kind](best), keys)
        raise SharedPinError(FIRING_ORDER, f"{error.args[1]}. {remedy}") from None


def _every_reading(context: Context) -> list[Context]:
    """To try out, so what they find is not reported."""
    quiet = replace(context, findings=Findings(context.findings.document))
    return [replace(quiet, reading=reading) for reading in readings(context.layout, context.names)]


def _widest_split(context: Context) -> float:
    stations = _IN_BANKS[context.layout.type](context)
    return round(math.degrees(banks.widest_split(context, stations)), 3)


def readings(layout: Layout, names: Names) -> list[Reading]:
    """The usual one comes first."""
    if layout.type == "vr":
        return [Reading("alternating"), Reading("alternating", swapped=True)]
    is_open = "numbering" in _KEYS[layout.type] and not (layout.numbering or names.groups)
    # A twin is numbered alike either way.
    numberings = (
        _NUMBERINGS if is_open and len(names.numbers) > 2 else [layout.numbering or "by-bank"]
    )
    is_flat = abs(math.sin(layout.bank_angle or 0.0)) < 1e-9
    # The alphabet may not put a W's letters in their places.
    turns = range(3 if layout.type == "w" and names.groups and not layout.banks else 1)
    sides = (False,) if is_flat else (False, True)
    return [Reading(*choices) for choices in itertools.product(numberings, sides, turns)]


def _keys(context: Context) -> list[str]:
    layout = context.layout
    reading = context.reading
    keys = []
    if reading.turned:
        lists = ", ".join(f"[{', '.join(map(str, bank))}]" for bank in context.bank_lists(3))
        keys.append(f"banks: [{lists}]")
    elif "numbering" in _KEYS[layout.type] and not (layout.numbering or context.names.groups):
        keys.append(f"numbering: {reading.numbering}")
    if layout.bank_angle is not None:
        sign = -1 if reading.swapped else 1
        keys.append(f"bank_angle: {math.degrees(layout.bank_angle) * sign:g} deg")
    return keys


def as_keys(context: Context) -> str:
    """What a file would say to be read this way."""
    return advice.written(_keys(context))


def warn_of_other_readings(context: Context) -> None:
    """Split pins fit any numbering, and given throws may fit a wrong one, so it is not refused."""
    if context.names.order is None:
        return
    if context.layout.split_pins and context.layout.type in ("vee", "w"):
        _warn_of_narrower_split(context)
    elif len(context.names.order) > 2 and not context.intervals:
        _warn_of_uneven_firing(context)
        _warn_of_mirrored_crank(context)


def _warn_of_mirrored_crank(context: Context) -> None:
    """Makers count a throw's angle either way, and an uneven order may fit both."""
    if not (angles := context.layout.throw_angles):
        return
    quiet = _every_reading(context)[0]
    lagging = context.layout.model_copy(update={"throw_angles": [-angle for angle in angles]})
    mirror = replace(quiet, layout=lagging)
    read = advice.intervals(quiet, expand(quiet))
    mirrored = advice.intervals(mirror, expand(mirror))
    if not (read and mirrored) or math.dist(read, mirrored) < _MORE_EVEN:
        return
    if max(mirrored) - min(mirrored) < max(read) - min(read) + _MORE_EVEN:
        context.findings.warn(
            (*LAYOUT, "throw_angles"),
            f"these lead, so the cylinders fire {advice.as_stated(read)}° apart; if they lag, "
            f"write 'firing_intervals: {advice.as_stated(mirrored)}' under engine in their place. "
            "If they do lead, add the first intervals",
        )


def _warn_of_uneven_firing(context: Context) -> None:
    usual, *others = _every_reading(context)
    if not others or not (read := advice.intervals(usual, expand(usual))):
        return
    better = []
    for other in others:
        with suppress(LayoutError):
            found = advice.intervals(other, expand(other))
            if found and max(found) - min(found) < max(read) - min(read) - _MORE_EVEN:
                better.append(f"{as_keys(other)} ({advice.in_words(found)})")
    if better:
        context.findings.warn(
            FIRING_ORDER,
            f"read as {as_keys(usual)}, the cylinders fire {advice.in_words(read)}; they fire "
            f"more evenly with {' or '.join(better)}, so check the numbering and the banks",
        )
    elif max(read) > _VERY_UNEVEN * min(read) > 0 and _numbering_is_open(context):
        context.findings.warn(
            (*LAYOUT, "numbering"),
            f"missing, so it is taken as by-bank, where the cylinders fire {advice.in_words(read)}"
            "; give it, and check that each throw's angle is how far it leads",
        )


def _numbering_is_open(context: Context) -> bool:
    """Whether the file leaves it to the default which cylinders stand in which bank."""
    layout, names = context.layout, context.names
    is_said = layout.numbering or names.groups
    return layout.type in ("vee", "w", "boxer") and not is_said and len(names.numbers) > 3


def _warn_of_narrower_split(context: Context) -> None:
    layout, findings = context.layout, context.findings
    best = min(_every_reading(context), key=_widest_split)
    split = _widest_split(context)
    better = ""
    if _widest_split(best) < split:
        better = f"; with {as_keys(best)} the split is {_widest_split(best):.4g}°"
    needs = f"even firing in this order needs crank pins split by {split:.4g}°{better}"
    if _numbering_is_open(context):
        bank_lists = context.bank_lists(3 if layout.type == "w" else 2)
        lists = " and ".join(", ".join(map(str, bank)) for bank in bank_lists)
        message = f"missing, and split pins fit any; the banks are taken as {lists}, where {needs}"
        findings.warn((*LAYOUT, "numbering"), f"{message}; give it, or list layout.banks")
    elif better:
        findings.warn((*LAYOUT, "bank_angle"), needs)


def some_even_order(context: Context) -> list[int] | None:
    """One that the layout can fire on some crank, for a file that gives neither."""
    layout = context.layout
    count = len(context.names.numbers)
    cycle = context.cycle
    if layout.type == "boxer":
        groups = [[(n, 0.0) for n in pair] for pair in zip(*context.bank_lists(2), strict=True)]
    else:
        stations = (
            radial_rows(context) if layout.type == "radial" else _IN_BANKS[layout.type](context)
        )
        groups = [[(place.number, place.axis) for place in group] for group in stations]
    if layout.type == "boxer" and cycle == TURN:
        return [number for group in groups for number, _ in group]
    slot = cycle / count
    tdcs = [[axis for _, axis in group] for group in groups]
    if layout.split_pins:
        # They make up what the banks' angle lacks of a whole interval.
        tdcs = [
            [max(round((axis - axes[0]) / slot), place) * slot for place, axis in enumerate(axes)]
            for axes in tdcs
        ]
    halves = [group for group in (half_slots(group, count, cycle) for group in tdcs) if group]
    slots = None
    if len(halves) == len(groups):
        with suppress(OverflowError):
            slots = next(even_firings(halves, count, round(cycle / TURN)), None)
    numbers = [number for group in groups for number, _ in group]
    return slots and [number for _, number in sorted(zip(slots, numbers, strict=True))]
