"""How a machine is run: the speeds, loads and misfires that every verdict must cover."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from crankcalc.duty.speeds import (
    SpeedSpan,
    distinct_speeds,
    widest_range,
)

DEFAULT_RANGE = 0.2, 1.05  # of the rated speed
FULL_TORQUE_FROM = 0.5  # likewise, where only that speed's torque is known


@dataclass(frozen=True)
class Duty:
    """What the file does not state is None."""

    rated_speed: float | None
    stated_range: SpeedSpan | None  # under load: the engine's, or else the shaft line's
    line_range: SpeedSpan | None
    full_load_speeds: tuple[float, ...] = ()
    propeller_law: bool = False
    tapers: bool = False  # one rated point and no range, so the low speeds' torque is not known
    idle: float | None = None
    overspeed: float | None = None
    misfire_candidates: tuple[int, ...] = ()  # each is lost in turn
    start_time: float | None = None  # its duration
    waived: tuple[str, ...] = ()
    has_pressure_at_rest: bool = False  # as a steam engine or a compressor has

    @property
    def loaded_range(self) -> SpeedSpan | None:
        """The range under load. The default reaches every trace."""
        if self.stated_range or self.rated_speed is None:
            return self.stated_range
        return widest_range(
            [share * self.rated_speed for share in DEFAULT_RANGE], self.full_load_speeds
        )

    @property
    def taper(self) -> tuple[float, ...]:
        """The speeds between which the load rises from none to full, if it does."""
        if not (self.tapers and self.rated_speed):
            return ()
        return DEFAULT_RANGE[0] * self.rated_speed, FULL_TORQUE_FROM * self.rated_speed

    @property
    def corner_speeds(self) -> tuple[float, ...]:
        """Where the line of the greatest load bends."""
        return *self.taper, *self.full_load_speeds

    def range_of_part(self, part_range: Iterable[float] | None) -> SpeedSpan | None:
        """A part's own range adds to what the file states elsewhere, and replaces a default."""
        return widest_range(self.stated_range, part_range) or self.loaded_range

    def top_speed(self, loaded: SpeedSpan) -> float:
        """The highest that it ever reaches."""
        line_top = self.line_range[1] if self.line_range else 0.0
        return max(self.overspeed or 0.0, loaded[1], line_top, self.rated_speed or 0.0)

    def loaded_speeds(self, loaded: SpeedSpan, count: int) -> list[float]:
        """So many even ones, with the rated speed and each corner."""
        low, high = loaded
        traced = [speed for speed in self.corner_speeds if low <= speed <= high]
        rated = [self.rated_speed] if self.rated_speed else []
        return distinct_speeds([*rated, *traced, *np.linspace(low, high, count).tolist()])
