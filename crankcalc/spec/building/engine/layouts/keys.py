"""Each type of layout takes only some of the keys of `engine.layout`."""

from crankcalc.spec.building.engine.layouts.errors import (
    LAYOUT,
    LayoutError,
)
from crankcalc.spec.models.engine import LayoutSection

_SHARED_KEYS = ("cylinders", "pitch", "throw_angles")
_VEE_KEYS = (
    *_SHARED_KEYS,
    "bank_angle",
    "bank_offset",
    "split_pins",
    "numbering",
    "banks",
    "link_pin",
)
# The keys that each type takes. Where the first is not `cylinders`, the type cannot do without it.
KEYS_BY_TYPE = {
    "inline": (*_SHARED_KEYS, "offset", "banks"),
    "vee": _VEE_KEYS,
    "w": _VEE_KEYS,
    "vr": (*_SHARED_KEYS, "bank_angle", "offset", "banks"),
    "boxer": (*_SHARED_KEYS, "bank_offset", "numbering", "banks"),
    "banks": ("banks", *_SHARED_KEYS, "split_pins"),
    "radial": (*_SHARED_KEYS, "rows", "row_angle", "numbering", "masters", "link_pin"),
    "custom": ("throws",),
}


def check_layout_keys(layout: LayoutSection) -> None:
    """Raise LayoutError if the layout has a key that its type does not take, or lacks its list."""
    keys = KEYS_BY_TYPE[layout.type]
    for name in layout.given(*LayoutSection.model_fields):
        if name != "type" and name not in keys:
            message = f"type {layout.type} has no such key; it takes {', '.join(keys)}"
            raise LayoutError((*LAYOUT, name), message)
    if keys[0] != "cylinders" and not layout.given(keys[0]):
        raise LayoutError((*LAYOUT, keys[0]), f"missing; a layout of type {layout.type} needs it")
    if layout.banks and layout.numbering:
        raise LayoutError((*LAYOUT, "numbering"), "banks gives the numbering already; keep one")
    for slot, bank in enumerate(layout.banks or ()):
        if layout.type != "banks" and bank.model_fields_set != {"cylinders"}:
            raise LayoutError(
                (*LAYOUT, "banks", slot), "list only its cylinders, or use 'type: banks'"
            )
