"""These warnings tell of a layout that can be built as it was read, but may be meant otherwise."""

import math
from contextlib import suppress
from dataclasses import replace

from crankcalc.spec.building.engine.layouts import advice
from crankcalc.spec.building.engine.layouts.errors import (
    FIRING_ORDER,
    LAYOUT,
    LayoutError,
)
from crankcalc.spec.building.engine.layouts.expansion import expand_layout, widest_split_degrees
from crankcalc.spec.building.engine.layouts.plans import LayoutContext
from crankcalc.spec.building.engine.layouts.readings import quoted_keys, trial_contexts

# Firing intervals must differ by this many degrees to count. Link rods and offsets give less.
_MORE_EVEN = 10
_VERY_UNEVEN = 3  # longest / shortest interval; a 90° V12 has this much


def warn_of_other_readings(context: LayoutContext) -> None:
    """Warn if the layout fits as it was read, but may well be meant otherwise.

    Split pins fit any numbering, and given throw angles may fit a wrong one, so such a mistake is
    never refused.
    """
    if context.names.order is None:
        return
    if context.layout.split_pins and context.layout.type in ("vee", "w"):
        _warn_of_narrower_split(context)
    elif len(context.names.order) > 2 and not context.intervals:
        _warn_of_uneven_firing(context)
        _warn_of_mirrored_crank(context)


def _warn_of_mirrored_crank(context: LayoutContext) -> None:
    """Warn if the throw angles would fire differently, but as evenly, when taken to lag.

    Makers count a throw's angle in either direction, and an uneven order may fit both.
    """
    if not (angles := context.layout.throw_angles):
        return
    quiet = trial_contexts(context)[0]
    lagging = context.layout.model_copy(update={"throw_angles": [-angle for angle in angles]})
    mirror = replace(quiet, layout=lagging)
    as_read = advice.planned_intervals(quiet, expand_layout(quiet))
    mirrored = advice.planned_intervals(mirror, expand_layout(mirror))
    if not (as_read and mirrored) or math.dist(as_read, mirrored) < _MORE_EVEN:
        return
    if max(mirrored) - min(mirrored) < max(as_read) - min(as_read) + _MORE_EVEN:
        context.findings.warn(
            (*LAYOUT, "throw_angles"),
            f"these lead, so the cylinders fire {advice.format_intervals(as_read)}° apart; "
            f"if they lag, write 'firing_intervals: {advice.format_intervals(mirrored)}' "
            "under engine in their place. If they do lead, add the first intervals",
        )


def _warn_of_uneven_firing(context: LayoutContext) -> None:
    """Warn if another reading fires more evenly, or the default numbering fires very unevenly."""
    usual, *others = trial_contexts(context)
    if not others or not (as_read := advice.planned_intervals(usual, expand_layout(usual))):
        return
    better = []
    for other in others:
        with suppress(LayoutError):
            intervals = advice.planned_intervals(other, expand_layout(other))
            if (
                intervals
                and max(intervals) - min(intervals) < max(as_read) - min(as_read) - _MORE_EVEN
            ):
                better.append(f"{quoted_keys(other)} ({advice.describe_intervals(intervals)})")
    if better:
        context.findings.warn(
            FIRING_ORDER,
            f"read as {quoted_keys(usual)}, the cylinders fire "
            f"{advice.describe_intervals(as_read)}; they fire "
            f"more evenly with {' or '.join(better)}, so check the numbering and the banks",
        )
    elif max(as_read) > _VERY_UNEVEN * min(as_read) > 0 and _numbering_is_open(context):
        context.findings.warn(
            (*LAYOUT, "numbering"),
            "missing, so it is taken as by-bank, where the cylinders fire "
            f"{advice.describe_intervals(as_read)}; "
            "give it, and check that each throw's angle is how far it leads",
        )


def _numbering_is_open(context: LayoutContext) -> bool:
    """Return whether the file leaves it to the default which cylinders stand in which bank."""
    layout, names = context.layout, context.names
    is_stated = layout.numbering or names.groups
    return layout.type in ("vee", "w", "boxer") and not is_stated and len(names.numbers) > 3


def _warn_of_narrower_split(context: LayoutContext) -> None:
    """Warn if split pins leave the numbering open, or another reading needs a narrower split."""
    layout, findings = context.layout, context.findings
    best = min(trial_contexts(context), key=widest_split_degrees)
    split = widest_split_degrees(context)
    better = ""
    if widest_split_degrees(best) < split:
        better = f"; with {quoted_keys(best)} the split is {widest_split_degrees(best):.4g}°"
    needs = f"even firing in this order needs crank pins split by {split:.4g}°{better}"
    if _numbering_is_open(context):
        bank_lists = context.bank_lists(3 if layout.type == "w" else 2)
        lists = " and ".join(", ".join(map(str, bank)) for bank in bank_lists)
        message = f"missing, and split pins fit any; the banks are taken as {lists}, where {needs}"
        findings.warn((*LAYOUT, "numbering"), f"{message}; give it, or list layout.banks")
    elif better:
        findings.warn((*LAYOUT, "bank_angle"), needs)
