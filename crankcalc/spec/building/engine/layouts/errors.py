"""Why a layout cannot be expanded."""

from crankcalc.readers.yaml_tree import Path

LAYOUT: Path = ("engine", "layout")
FIRING_ORDER: Path = ("engine", "firing_order")
FIRING_INTERVALS: Path = ("engine", "firing_intervals")


class LayoutError(Exception):
    """The layout cannot be expanded. Its arguments are the key's path and the reason."""


class ClashError(LayoutError):
    """The firing order does not fit the crank, so another reading of the layout may."""


class SharedPinError(ClashError):
    """Cylinders on one pin cannot fire evenly in this order."""


class NoOrderError(LayoutError):
    """Nothing in the file says how the throws stand."""
