"""These rules say which speeds are posted as restricted, and where no range may be barred."""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.duty.duty import SERVICE_SHARE, Duty
from crankcalc.duty.load_cases import LoadCaseKind, load_cases, speeds_of
from crankcalc.duty.speeds import SAME_SPEED, SpeedRestriction, SpeedSpan, format_speeds, union_of
from crankcalc.numerics.arrays import Flags, Reals

_ROUND_OFF = 1 + 1e-9  # a speed within this ratio of a posted range's end is that end


class SpeedRules(NamedTuple):
    """The speed rules hold for one part of a machine, with a misfire or with normal firing.

    A posted range is only passed through, but the machine may stay at its two ends. One that
    reaches the highest speed is never entered, and ends at infinity. Speeds are in rad/s.
    """

    posted: tuple[SpeedSpan, ...] = ()  # rising, and with no overlap
    lowest: float = 0.0  # the lowest running speed, which no barred range may hold
    is_lowest_stated: bool = True  # it is not where the default range stands in for the file's
    service_share: float = SERVICE_SHARE  # of the rated speed; none is barred from there

    def is_posted(self, speeds: Reals) -> Flags:
        """Return which of these speeds lie inside a posted range."""
        inside = np.zeros(len(speeds), bool)
        for low, high in self.posted:
            inside |= (speeds > low * _ROUND_OFF) & (speeds < high / _ROUND_OFF)
        return inside

    def is_passed(self, speeds: Reals) -> Flags:
        """Return which of these speeds lie inside a posted range that has running above it."""
        never_from = min((low for low, high in self.posted if math.isinf(high)), default=math.inf)
        return self.is_posted(speeds) & (speeds < never_from)

    def ends_within(self, low: float, high: float) -> list[float]:
        """Return the ends of the posted ranges that lie between two speeds."""
        return [end for span in self.posted for end in span if low < end < high]


def lowest_running_speed(duty: Duty, loaded: SpeedSpan) -> float:
    """Return the lowest speed at which a part may stay, given its range under load.

    A dyno curve that begins below a typed range widens what is judged, but does not say that the
    engine can be run so slowly.
    """
    if duty.lowest_typed_speed and duty.stated_range and loaded[0] >= duty.stated_range[0]:
        loaded = duty.lowest_typed_speed, loaded[1]
    return (speeds_of(load_cases(duty, loaded), LoadCaseKind.NO_LOAD) or loaded)[0]


def fault_of(restriction: SpeedRestriction, duty: Duty, loaded: SpeedSpan) -> str | None:
    """Return a clause on why this range may not be posted, or None if it may.

    `loaded` is the range under load. Its top stands for the rated speed if the file has none.
    """
    lowest = lowest_running_speed(duty, loaded)
    if restriction.low <= lowest * (1 + SAME_SPEED):
        return f"holds the lowest running speed, {format_speeds(lowest, lowest)}"
    service_speed = duty.service_share * (duty.rated_speed or loaded[1])
    if not restriction.is_for_misfire and restriction.high >= service_speed * (1 - SAME_SPEED):
        return f"reaches {100 * duty.service_share:g} % of the rated speed with normal firing"
    if restriction.is_for_misfire and lowest >= service_speed:
        return "leaves a machine of one speed no slower running to fall back on"
    return None


def speed_rules(duty: Duty, loaded: SpeedSpan | None, is_misfiring: bool) -> SpeedRules:
    """Return the rules for a part that runs under load over `loaded`; None if that is unknown.

    A restriction that may not be posted is left out, so that it excuses nothing.
    """
    if loaded is None:
        return SpeedRules(service_share=duty.service_share)
    top = loaded[1] * (1 - SAME_SPEED)
    posted = union_of(
        (restriction.low, math.inf if restriction.high >= top else restriction.high)
        for restriction in duty.restrictions
        if (is_misfiring or not restriction.is_for_misfire)
        and not fault_of(restriction, duty, loaded)
    )
    is_stated = bool(duty.stated_range or duty.line_range or (duty.idle and duty.idle <= loaded[0]))
    lowest = lowest_running_speed(duty, loaded)
    return SpeedRules(tuple(posted), lowest, is_stated, duty.service_share)
