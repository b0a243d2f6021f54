"""How a machine is run: the speeds, loads and misfires that every verdict must cover."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import RPM

Span = tuple[float, float]

FULL_LOAD = 1.0
NO_LOAD = 0.0
DEFAULT_RANGE = 0.2, 1.05  # of the rated speed
FULL_TORQUE_FROM = 0.5  # likewise, where only that speed's torque is known
SAME_SPEED = 1e-6


def span(low: float, high: float) -> str:
    """One or two speeds in words."""
    ends = (f"{end / RPM:.{3 if end < 100 * RPM else 4}g}" for end in (low, high))
    return " to ".join(dict.fromkeys(f"{float(end):g}" for end in ends)) + " rpm"


def usable_range(given: Iterable[float]) -> Span:
    """A range from standstill starts just above it, where the response is finite."""
    low, high = given
    return max(low, high / 1000), high


def widest(*spans: Iterable[float] | None) -> Span | None:
    """The least range that holds all those that are given."""
    ends = [end for given in spans for end in given or ()]
    return usable_range((min(ends), max(ends))) if ends else None


class Condition(NamedTuple):
    """One way of running. `load` is a share of the full mean torque at that speed, and NaN where
    there is no gas to scale.
    """

    speed: float
    load: float = FULL_LOAD
    lost: int | str | None = None  # a cylinder that compresses but does not fire
    is_overspeed: bool = False
    last_speed: float | None = None  # of a passage

    @property
    def running(self) -> str:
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
        if self.lost is not None:
            words.append(f"cylinder {self.lost} lost")
        return ", ".join(words)

    def __str__(self) -> str:
        speeds = span(self.speed, self.last_speed or self.speed)
        return f"{speeds}, {self.running}" if self.running else speeds


def distinct_speeds(speeds: Iterable[float]) -> list[float]:
    """Rising. Of those that only round-off tells apart, the first given is kept."""
    kept: list[float] = []
    for speed in speeds:
        if not any(math.isclose(speed, other, rel_tol=SAME_SPEED) for other in kept):
            kept.append(speed)
    return sorted(kept)


@dataclass(frozen=True)
class Duty:
    """What the file does not state is None."""

    rated: float | None
    stated_range: Span | None  # under load: the engine's, or else the shaft line's
    line_range: Span | None
    trace_speeds: tuple[float, ...] = ()
    propeller_law: bool = False
    tapers: bool = False  # one rated point and no range, so the low speeds' torque is not known
    idle: float | None = None
    overspeed: float | None = None
    misfires: tuple[int, ...] = ()  # each is lost in turn
    start: float | None = None  # its duration
    waived: tuple[str, ...] = ()
    has_pressure_at_rest: bool = False  # as a steam engine or a compressor has

    @property
    def loaded(self) -> Span | None:
        """The range under load. The default reaches every trace."""
        if self.stated_range or self.rated is None:
            return self.stated_range
        return widest([share * self.rated for share in DEFAULT_RANGE], self.trace_speeds)

    @property
    def taper(self) -> tuple[float, ...]:
        """The speeds between which the load rises from none to full, if it does."""
        if not (self.tapers and self.rated):
            return ()
        return DEFAULT_RANGE[0] * self.rated, FULL_TORQUE_FROM * self.rated

    @property
    def corner_speeds(self) -> tuple[float, ...]:
        """Where the line of the greatest load bends."""
        return *self.taper, *self.trace_speeds

    def widened(self, part_range: Iterable[float] | None) -> Span | None:
        """A part's own range adds to what the file states elsewhere, and replaces a default."""
        return widest(self.stated_range, part_range) or self.loaded

    def top_speed(self, loaded: Span) -> float:
        """The highest that it ever reaches."""
        line_top = self.line_range[1] if self.line_range else 0.0
        return max(self.overspeed or 0.0, loaded[1], line_top, self.rated or 0.0)

    def loaded_speeds(self, loaded: Span, count: int) -> list[float]:
        """So many even ones, with the rated speed and each corner."""
        low, high = loaded
        traced = [speed for speed in self.corner_speeds if low <= speed <= high]
        rated = [self.rated] if self.rated else []
        return distinct_speeds([*rated, *traced, *np.linspace(low, high, count).tolist()])
