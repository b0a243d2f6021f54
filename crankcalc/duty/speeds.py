"""These helpers work on speeds and speed ranges, which are in rad/s."""

import math
from collections.abc import Iterable

from crankcalc.numerics.arrays import RPM

SpeedSpan = tuple[float, float]
SAME_SPEED = 1e-6


def format_speeds(low: float, high: float) -> str:
    """One or two speeds in words."""
    ends = (f"{end / RPM:.{3 if end < 100 * RPM else 4}g}" for end in (low, high))
    return " to ".join(dict.fromkeys(f"{float(end):g}" for end in ends)) + " rpm"


def usable_range(given: Iterable[float]) -> SpeedSpan:
    """A range from standstill starts just above it, where the response is finite."""
    low, high = given
    return max(low, high / 1000), high


def widest_range(*spans: Iterable[float] | None) -> SpeedSpan | None:
    """The least range that holds all those that are given."""
    ends = [end for given in spans for end in given or ()]
    return usable_range((min(ends), max(ends))) if ends else None


def distinct_speeds(speeds: Iterable[float]) -> list[float]:
    """Rising. Of those that only round-off tells apart, the first given is kept."""
    kept: list[float] = []
    for speed in speeds:
        if not any(math.isclose(speed, other, rel_tol=SAME_SPEED) for other in kept):
            kept.append(speed)
    return sorted(kept)
