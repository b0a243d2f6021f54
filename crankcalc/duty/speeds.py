"""These helpers work on speeds and speed ranges, which are in rad/s."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from crankcalc.numerics.arrays import RPM

SpeedSpan = tuple[float, float]  # the lowest and the highest speed
SAME_SPEED = 1e-6  # speeds that differ by less than this share count as one


class SpeedRestriction(NamedTuple):
    """A speed restriction is a range that is posted at the controls, and only passed through."""

    low: float
    high: float
    is_for_misfire: bool = False  # whether it holds only while a cylinder misfires

    def __str__(self) -> str:
        speeds = format_speeds(self.low, self.high)
        return f"{speeds} with a misfire" if self.is_for_misfire else speeds


def format_speeds(low: float, high: float) -> str:
    """Return a range in words, such as "800 to 2400 rpm", or one speed if both ends round alike."""
    ends = (f"{end / RPM:.{3 if end < 100 * RPM else 4}g}" for end in (low, high))
    return " to ".join(dict.fromkeys(f"{float(end):g}" for end in ends)) + " rpm"


def usable_range(given: Iterable[float]) -> SpeedSpan:
    """Return a range with its low end raised to at least a thousandth of its high end.

    A range from standstill thus starts just above it, where a shaft line's response is finite.
    """
    low, high = given
    return max(low, high / 1000), high


def widest_range(*spans: Iterable[float] | None) -> SpeedSpan | None:
    """Return the narrowest usable range that holds all these speeds, or None if there are none."""
    ends = [end for given in spans for end in given or ()]
    return usable_range((min(ends), max(ends))) if ends else None


def union_of(spans: Iterable[SpeedSpan]) -> list[SpeedSpan]:
    """Return the ranges in rising order, with those that overlap or touch joined into one."""
    joined: list[SpeedSpan] = []
    for low, high in sorted(spans):
        if joined and low <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(high, joined[-1][1])
        else:
            joined.append((low, high))
    return joined


def distinct_speeds(speeds: Iterable[float]) -> list[float]:
    """Return the speeds in rising order. Of those that differ only by round-off, keep the first."""
    kept: list[float] = []
    for speed in speeds:
        if not any(math.isclose(speed, other, rel_tol=SAME_SPEED) for other in kept):
            kept.append(speed)
    return sorted(kept)
