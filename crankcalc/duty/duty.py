"""A duty holds the speeds, loads and misfires that every verdict on a machine must cover."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crankcalc.duty.speeds import (
    SpeedRestriction,
    SpeedSpan,
    distinct_speeds,
    widest_range,
)
from crankcalc.numerics.arrays import RPM

DEFAULT_RANGE = 0.2, 1.05  # shares of the rated speed, for a file with no speed range
SERVICE_SHARE = 0.8  # of the rated speed; with normal firing no range may be barred from there
_FULL_TORQUE_FROM = 0.5  # of the rated speed, where only the rated torque is known

# The defaults of a start and a stop, in shares of the rated speed and torque. They are from memory.
FIRING_SPEED = 0.1
FASTEST_CRANKING = 250 * RPM  # no usual starter turns even a fast engine faster
START_SURPLUS = 0.2, 0.6
STOP_DRAG = 0.03, 0.1
VENTED, BYPASS = "vented", "bypass"  # the two ways in which a compressor runs with no load


class Demand(NamedTuple):
    """A demand is the torque asked of each running engine, in shares of its rated torque.

    It is `steady` + `propeller` × (speed / rated speed)². With no propeller, what is absorbed
    follows the engine's torque curve, so `steady` is then a share of its usual load at each speed.
    """

    steady: float
    propeller: float


@dataclass(frozen=True)
class Duty:
    """A duty says how one machine is run, as gathered from all sections of its file.

    Speeds are in rad/s, and what the file does not state is None. `load_cases` turns a duty into
    the list of load cases.
    """

    rated_speed: float | None
    stated_range: SpeedSpan | None  # under load: the engine's or its curve's, with the line's
    line_range: SpeedSpan | None  # shaft_line.speed_range
    lowest_typed_speed: float | None = None  # of any speed_range; a dyno curve may begin lower
    full_load_speeds: tuple[float, ...] = ()  # those with a trace or a rated point of their own
    propeller_law: bool = False  # whether the mean torque goes with the square of the speed
    tapers: bool = False  # whether the load falls at low speeds, whose torque is not known
    demand: Demand | None = None  # of an operating case that changes the load or the clutches
    has_fixed_pitch: bool = False  # whether a propeller takes, or may take, its torque at all times
    zero_pitch_share: float | None = None  # of its torque, if its pitch is or may be controllable
    idle: float | None = None  # the lowest speed with no load
    idle_imep: float | None = None  # Pa; if it is None, the friction is estimated
    may_overrun: bool = False  # whether it is a combustion engine that its load can drive
    unloaded: tuple[str, ...] = (VENTED,)  # how a compressor runs with no load
    overspeed: float | None = None  # the highest speed with no load
    misfire_candidates: tuple[int, ...] = ()  # the cylinders that misfire, one at a time
    start_time: float | None = None  # s, from rest to the lowest running speed
    restrictions: tuple[SpeedRestriction, ...] = ()  # the posted ranges
    service_share: float = SERVICE_SHARE  # duty.no_barred_range_from
    stop_time: float | None = None  # s, from the lowest running speed to rest
    firing_speed: float | None = None  # to which the starter cranks it; see `cranks_to`
    start_surplus: tuple[float, ...] = START_SURPLUS  # the least and the most, with no start time
    stop_drag: tuple[float, ...] = STOP_DRAG  # likewise, with no stop time
    starts_connected: bool = True  # False if a clutch divides the line in starts and stops
    waived: tuple[str, ...] = ()  # the words of duty.waive
    has_pressure_at_rest: bool = False  # as a steam engine or a compressor has

    @property
    def loaded_range(self) -> SpeedSpan | None:
        """Return the speed range under load, or None if the file has no range and no rated speed.

        Without a stated range it is 20 % to 105 % of the rated speed, widened to reach every trace.
        """
        if self.stated_range or self.rated_speed is None:
            return self.stated_range
        return widest_range(
            [share * self.rated_speed for share in DEFAULT_RANGE], self.full_load_speeds
        )

    @property
    def has_propeller(self) -> bool:
        """Return whether the shaft line drives a propeller whose torque is known."""
        return self.has_fixed_pitch or self.zero_pitch_share is not None

    @property
    def load_varies(self) -> bool:
        """Return whether the load, as a share of the full torque, changes with the speed."""
        return self.propeller_law or self.tapers or bool(self.demand and self.demand.propeller)

    @property
    def cranks_to(self) -> float:
        """Return the speed from which the engine fires in a start; 0 if no speed is known."""
        top = self.loaded_range[1] if self.loaded_range else 0.0
        return self.firing_speed or min(FIRING_SPEED * (self.rated_speed or top), FASTEST_CRANKING)

    @property
    def taper_speeds(self) -> tuple[float, ...]:
        """Return the two speeds between which the load rises from none to full, or else ().

        The load tapers where the file has one rated point and no speed range. It then rises from
        none at 20 % of the rated speed to full at 50 %.
        """
        if not (self.tapers and self.rated_speed):
            return ()
        return DEFAULT_RANGE[0] * self.rated_speed, _FULL_TORQUE_FROM * self.rated_speed

    @property
    def corner_speeds(self) -> tuple[float, ...]:
        """Return the speeds at which the curve of the duty's load against speed has a corner."""
        return *self.taper_speeds, *self.full_load_speeds

    def range_of_part(self, part_range: Iterable[float] | None) -> SpeedSpan | None:
        """Return the range under load for a part that may state its own, such as the shaft line.

        A part's range widens the one that the file states elsewhere, and replaces the default
        range. The result is None if the file has no range and no rated speed.
        """
        return widest_range(self.stated_range, part_range) or self.loaded_range

    def top_speed(self, loaded: SpeedSpan) -> float:
        """Return the highest speed that the machine ever reaches, given its range under load."""
        line_top = self.line_range[1] if self.line_range else 0.0
        return max(self.overspeed or 0.0, loaded[1], line_top, self.rated_speed or 0.0)

    def loaded_speeds(self, loaded: SpeedSpan, count: int) -> list[float]:
        """Return `count` even speeds over a range, with its corner speeds and the rated speed.

        The speeds rise. The rated speed is among them even if it lies outside the range.
        """
        low, high = loaded
        corners = [speed for speed in self.corner_speeds if low <= speed <= high]
        rated = [self.rated_speed] if self.rated_speed else []
        return distinct_speeds([*rated, *corners, *np.linspace(low, high, count).tolist()])
