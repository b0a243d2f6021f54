"""A barred range is where a part is over its continuous limit, in one load case or in several."""

from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from crankcalc.driveline.model import LinePart
from crankcalc.verdicts.judgement import Outcome

_SAME_END = 1.001  # the ratio of speeds within which two ranges end together


class BarredRangeKind(Enum):
    """A barred range's kind says what it means for the engine, in the words of the table."""

    PASSABLE = "pass through quickly"
    STAY_BELOW = "stay below it with this cylinder lost"
    OVER_THE_MAKERS_LIMIT = "over the maker's limit"
    AT_THIS_SPEED = "over the continuous limit"
    NEAR_RATED_SPEED = "too near rated speed"
    TOO_HIGH = "too high to pass through"
    NEVER_ENDS = "still over the limit at the highest speed"
    POSTED = "inside a posted range"
    BEYOND_POSTED = "reaches beyond the posted range"
    NO_LIMIT_FOR_PASSING = "posted, but with no peak limit for passing through"
    AT_LOWEST_SPEED = "holds the lowest running speed"
    AT_DEFAULT_LOWEST_SPEED = "holds the lowest speed of the default range; give speed_range"

    @property
    def outcome(self) -> Outcome:
        """Return BARRED if the engine can be run around such a range, and else what it lacks."""
        kind = BarredRangeKind
        if self in (kind.PASSABLE, kind.POSTED, kind.STAY_BELOW):
            return Outcome.BARRED
        is_unproven = self in (kind.NO_LIMIT_FOR_PASSING, kind.AT_DEFAULT_LOWEST_SPEED)
        return Outcome.UNPROVEN if is_unproven else Outcome.FAIL


class BarredRange(NamedTuple):
    """In a barred range, a part's vibratory torque is over its continuous limit."""

    part: LinePart
    low: float  # rad/s
    high: float
    peak_speed: float
    torque: float  # the vibratory torque at the peak, in N·m
    kind: BarredRangeKind
    needs_misfire: bool = False  # whether only a misfire bars it
    needs_no_load: bool = False  # whether only running with no load bars it

    @property
    def passable(self) -> bool:
        """Return whether the engine may pass through it quickly."""
        return self.kind in (BarredRangeKind.PASSABLE, BarredRangeKind.POSTED)


def _joined(first: BarredRange, second: BarredRange) -> BarredRange:
    """Return the range that holds two overlapping ones, with the higher of their peaks."""
    return max(first, second, key=lambda barred: barred.torque)._replace(
        low=min(first.low, second.low),
        high=max(first.high, second.high),
        needs_misfire=first.needs_misfire and second.needs_misfire,
        needs_no_load=first.needs_no_load and second.needs_no_load,
    )


def _hides(graver: BarredRange, other: BarredRange) -> bool:
    """Return whether a range says all that another does, and has a worse outcome."""
    return (
        graver.kind.outcome > other.kind.outcome
        and graver.low <= other.low * _SAME_END
        and graver.high >= other.high / _SAME_END
        and (other.needs_misfire or not graver.needs_misfire)
    )


def union_of_ranges(ranges: Iterable[BarredRange], parts: list[LinePart]) -> list[BarredRange]:
    """Return the union of several load cases' ranges, in the order of `parts` and then of speed.

    Ranges of one part and one kind that overlap are joined.
    """
    rising = sorted(ranges, key=lambda barred: barred.low)
    union: list[BarredRange] = []
    for part in parts:
        own: list[BarredRange] = []
        latest: dict[BarredRangeKind, int] = {}
        for barred in (barred for barred in rising if barred.part.name == part.name):
            at = latest.get(barred.kind)
            if at is not None and barred.low <= own[at].high:
                own[at] = _joined(own[at], barred)
            else:
                latest[barred.kind] = len(own)
                own.append(barred)
        union += [barred for barred in own if not any(_hides(other, barred) for other in own)]
    return union
