"""An operating condition is one point of a load case: a speed, a load and any misfire."""

import math
from typing import NamedTuple

from crankcalc.duty.speeds import (
    format_speeds,
)

FULL_LOAD = 1.0
NO_LOAD = 0.0


class OperatingCondition(NamedTuple):
    """One way of running. `load` is a share of the full mean torque at that speed, and NaN where
    there is no gas to scale.
    """

    speed: float
    load: float = FULL_LOAD
    misfiring: int | str | None = None  # a cylinder that compresses but does not fire
    is_overspeed: bool = False
    last_speed: float | None = None  # of a passage

    @property
    def load_in_words(self) -> str:
        """In words, without the speed."""
        words = []
        if self.is_overspeed:
            words.append("overspeed")
        elif self.load == NO_LOAD:
            words.append("no load")
        elif math.isclose(self.load, FULL_LOAD):
            words.append("full load")
        elif not math.isnan(self.load):
            words.append(f"{100 * self.load:.3g} % load")
        if self.misfiring is not None:
            words.append(f"cylinder {self.misfiring} lost")
        return ", ".join(words)

    def __str__(self) -> str:
        speeds = format_speeds(self.speed, self.last_speed or self.speed)
        return f"{speeds}, {self.load_in_words}" if self.load_in_words else speeds
