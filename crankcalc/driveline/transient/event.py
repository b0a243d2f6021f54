"""An event is a stretch of running, with its speeds and the torques that it adds.

Times are in s from the event's start. An added torque is in N·m at its own mass's speed, not
referred, and a positive one drives.
"""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.model import Disc
from crankcalc.numerics.arrays import REVOLUTION, Reals

STEPS_PER_PERIOD = 12  # the fewest time steps in one period of the fastest torque
_STEPS_PER_IMPACT = 100  # the fewest time steps in one blade's impact on ice
_SAMPLED_INTERVALS = 100  # a table with more intervals than this may be a sampled record


class TabulatedTorque(NamedTuple):
    """A tabulated torque acts on one disc, and is linear between its points.

    It is 0 before the first point, and keeps its last value after the last.
    """

    disc: int
    times: Reals
    values: Reals

    @property
    def peak(self) -> float:
        """Return the greatest magnitude of the torque."""
        return float(np.abs(self.values).max())

    @property
    def sampling_interval(self) -> float:
        """Return the time between the points of an evenly sampled record; 0 for any other table."""
        count = len(self.times) - 1
        mean = float(self.times[-1] - self.times[0]) / max(count, 1)
        is_sampled = count > _SAMPLED_INTERVALS and np.ptp(np.diff(self.times)) < 0.1 * mean
        return mean if is_sampled else 0.0

    def at(self, times: Reals) -> Reals:
        """Return the torque at these times."""
        return np.interp(times, self.times, self.values, left=0.0)

    def interpolation_errors(self, times: Reals) -> Reals:
        """Return how far the torque strays from a straight line in each step between `times`."""
        inside = slice(*np.searchsorted(self.times, times[[0, -1]], side="right"))
        corners = self.times[inside]
        errors = np.zeros(len(times) - 1)
        if len(corners):
            straight = np.interp(corners, times, self.at(times))
            at_corners = np.abs(self.values[inside] - straight)
            if inside.start == 0:  # the torque jumps from 0 at its first point
                at_corners[0] = max(at_corners[0], abs(straight[0]))
            np.maximum.at(errors, np.searchsorted(times, corners) - 1, at_corners)
        return errors


class SineTorque(NamedTuple):
    """A sine torque acts on one disc, as torque·sin(frequency·t + phase)·e^(−t/decay)."""

    disc: int
    torque: float
    frequency: float  # rad/s
    phase: float  # rad
    decay: float  # the time constant in s; infinite if the torque lasts

    @property
    def peak(self) -> float:
        """Return the amplitude at time 0, which the torque never exceeds."""
        return abs(self.torque)

    def at(self, times: Reals) -> Reals:
        """Return the torque at these times."""
        return (
            self.torque * np.sin(self.frequency * times + self.phase) * np.exp(-times / self.decay)
        )

    def interpolation_errors(self, times: Reals) -> Reals:
        """Return how far the torque may stray from a straight line in each step between `times`.

        The steps must be of one length h. The bound is h²/8 times the greatest second derivative.
        """
        share = (times[1] - times[0]) ** 2 * (self.frequency**2 + self.decay**-2) / 8
        return self.peak * share * np.exp(-times[:-1] / self.decay)


class IceMilling(NamedTuple):
    """A propeller mills ice, and each blade in turn resists with a half sine of torque.

    The sum of the impacts rises evenly over the first revolution, and falls over the last.
    """

    disc: int
    torque: float  # the height of one half sine
    contact: float  # the propeller's angle over which one impact lasts, in rad
    revolutions: float  # of the propeller, for which the milling lasts
    pitch: float  # the angle from the start of one impact to that of the next, in rad

    def at(self, angles: Reals) -> Reals:
        """Return the ice's torque, given the angles that the propeller has turned since time 0."""
        total = np.zeros(len(angles))
        since_latest = angles % self.pitch
        for earlier in range(math.ceil(self.contact / self.pitch)):
            since = since_latest + earlier * self.pitch
            has_begun = since <= angles + self.pitch / 2
            total += np.sin(np.pi * since / self.contact) * ((since < self.contact) & has_begun)
        turned = angles / REVOLUTION
        return -self.torque * total * np.clip(np.minimum(turned, self.revolutions - turned), 0, 1)


class TransientEvent(NamedTuple):
    """An event runs at one speed, or passes from its first speed to its last.

    It passes evenly, unless it has a timetable. The speeds are those of the line's first mass, in
    rad/s.
    """

    name: str
    duration: float
    first_speed: float
    last_speed: float
    load: float | None = None  # the engine's share of its full torque; if None, by `engine_load`
    torques: tuple[TabulatedTorque | SineTorque, ...] = ()
    ice: IceMilling | None = None
    start_angle: float | None = None  # the crank angle at time 0; if None, the worst is sought
    hold: float = 0.0  # the last seconds of the duration, in which a passage keeps its last speed
    timetable: tuple[Reals, Reals] | None = None  # the times and the speeds, before any hold
    is_start_or_stop: bool = False
    is_assumed: bool = False  # whether the time of that start or stop is only assumed
    is_from_rest: bool = False  # if so it does not vibrate at first, and the orders then build up

    @property
    def is_passage(self) -> bool:
        """Return whether the speed changes."""
        return self.first_speed != self.last_speed

    @property
    def adds_torque(self) -> bool:
        """Return whether ice or an added torque acts, beside the line's steady excitation."""
        return bool(self.torques or self.ice)

    @property
    def ramp_time(self) -> float:
        """Return the time that the speed takes from its first value to its last."""
        return self.duration - self.hold

    def speed(self, times: Reals) -> Reals:
        """Return the prescribed speed at these times. Before time 0 it is the first speed."""
        if self.timetable:
            return np.interp(times, *self.timetable)
        ramping = np.minimum(np.maximum(times, 0), self.ramp_time)
        return self.first_speed + (self.last_speed - self.first_speed) * ramping / self.ramp_time

    def time_at(self, speeds: Reals) -> Reals:
        """Return the times at which a passage reaches these speeds."""
        if self.timetable:
            times, own = self.timetable
            direction = np.sign(self.last_speed - self.first_speed)
            return np.interp(direction * speeds, direction * own, times)
        return self.ramp_time * ((speeds - self.first_speed) / (self.last_speed - self.first_speed))

    def angle(self, times: Reals) -> Reals:
        """Return the angle that the prescribed speed has turned the first mass since time 0."""
        if self.timetable:
            corners, speeds = self.timetable
            turned = ((corners[1:] - corners[:-1]) * (speeds[:-1] + speeds[1:]) / 2).cumsum()
            at = corners[1:].searchsorted(times)
            since = (speeds[at] + self.speed(times)) / 2 * (times - corners[at])
            return np.concatenate([[0.0], turned])[at] + since
        ramping = np.minimum(times, self.ramp_time)
        return (self.first_speed + self.speed(times)) / 2 * ramping + self.last_speed * (
            times - ramping
        )


def fastest_frequency(discs: list[Disc], orders: Reals, event: TransientEvent) -> float:
    """Return the highest frequency in rad/s of the orders, the sine torques and the ice.

    A blade's impact on ice counts as several periods, so that it gets enough time steps.
    Tabulated torques do not count.
    """
    top_speed = max(event.first_speed, event.last_speed)
    frequencies = [
        top_speed * orders.max(initial=0),
        *(added.frequency for added in event.torques if isinstance(added, SineTorque)),
    ]
    if ice := event.ice:
        periods = _STEPS_PER_IMPACT / STEPS_PER_PERIOD
        frequencies.append(periods * REVOLUTION * top_speed * discs[ice.disc].ratio / ice.contact)
    return max(frequencies)
