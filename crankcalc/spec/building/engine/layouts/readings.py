"""A file may leave a layout's numbering and its banks' sides open, so it has several readings.

The usual reading is tried first. The others are tried where the firing order does not fit it, and
are offered in warnings where they fit better.
"""

import itertools
import math
from dataclasses import replace

from crankcalc.readers.findings import Findings
from crankcalc.spec.building.engine.layouts import advice
from crankcalc.spec.building.engine.layouts.keys import KEYS_BY_TYPE
from crankcalc.spec.building.engine.layouts.names import CylinderNames
from crankcalc.spec.building.engine.layouts.plans import LayoutContext, LayoutReading
from crankcalc.spec.models.engine import LayoutSection

_NUMBERINGS = ("by-bank", "alternating")


def trial_contexts(context: LayoutContext) -> list[LayoutContext]:
    """Return a context for each possible reading, with findings that are not reported."""
    quiet = replace(context, findings=Findings(context.findings.document))
    return [
        replace(quiet, reading=reading)
        for reading in possible_readings(context.layout, context.names)
    ]


def possible_readings(layout: LayoutSection, names: CylinderNames) -> list[LayoutReading]:
    """Return every reading that the file allows, with the usual one first."""
    if layout.type == "vr":
        return [LayoutReading("alternating"), LayoutReading("alternating", swapped=True)]
    is_open = "numbering" in KEYS_BY_TYPE[layout.type] and not (layout.numbering or names.groups)
    # A twin is numbered alike either way.
    numberings = (
        _NUMBERINGS if is_open and len(names.numbers) > 2 else [layout.numbering or "by-bank"]
    )
    is_flat = abs(math.sin(layout.bank_angle or 0.0)) < 1e-9
    # A W's lettered banks need not stand in the order of the alphabet.
    bank_shifts = range(3 if layout.type == "w" and names.groups and not layout.banks else 1)
    swaps = (False,) if is_flat else (False, True)
    return [
        LayoutReading(*choices) for choices in itertools.product(numberings, swaps, bank_shifts)
    ]


def reading_keys(context: LayoutContext) -> list[str]:
    """Return the `key: value` texts that make a file read as this context reads it."""
    layout = context.layout
    reading = context.reading
    keys = []
    if reading.bank_shift:
        lists = ", ".join(f"[{', '.join(map(str, bank))}]" for bank in context.bank_lists(3))
        keys.append(f"banks: [{lists}]")
    elif "numbering" in KEYS_BY_TYPE[layout.type] and not (
        layout.numbering or context.names.groups
    ):
        keys.append(f"numbering: {reading.numbering}")
    if layout.bank_angle is not None:
        sign = -1 if reading.swapped else 1
        keys.append(f"bank_angle: {math.degrees(layout.bank_angle) * sign:g} deg")
    return keys


def quoted_keys(context: LayoutContext) -> str:
    """Return the keys that choose this context's reading, quoted for a message."""
    return advice.quote(reading_keys(context))
