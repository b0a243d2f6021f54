"""These errors stop the building of the crank train, and `build_engine` reports them."""

from crankcalc.readers.yaml_tree import Path

LAYOUT: Path = ("engine", "layout")
FIRING_ORDER: Path = ("engine", "firing_order")
FIRING_INTERVALS: Path = ("engine", "firing_intervals")


class LayoutError(Exception):
    """The throws and cylinders cannot be built, because of the key at `path`."""

    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(path, reason)
        self.path = path
        self.reason = reason


class FiringClashError(LayoutError):
    """The firing order does not fit the crank, so another reading of the layout may."""


class SharedPinError(FiringClashError):
    """Cylinders on one pin cannot fire evenly in this order."""


class NoFiringOrderError(LayoutError):
    """The file gives neither a firing order nor throw angles, so the crank's shape is unknown."""
