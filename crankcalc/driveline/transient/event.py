"""An event: its speeds, and the torques that it adds, each in the terms of its own mass."""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.model import Disc
from crankcalc.numerics.arrays import TURN, Reals

STEPS_IN_A_WAVE = 12  # of the fastest torque, at the longest
_STEPS_IN_AN_IMPACT = 100  # of ice
_RECORD = 100  # points


class Tabulated(NamedTuple):
    """Straight between its points, nothing before the first, and the last value ever after."""

    disc: int
    times: Reals
    values: Reals

    @property
    def size(self) -> float:
        return float(np.abs(self.values).max())

    @property
    def spacing(self) -> float:
        """Of an evenly sampled record; else 0."""
        count = len(self.times) - 1
        even = float(self.times[-1] - self.times[0]) / max(count, 1)
        return even if count > _RECORD and np.ptp(np.diff(self.times)) < 0.1 * even else 0.0

    def at(self, times: Reals) -> Reals:
        return np.interp(times, self.times, self.values, left=0.0)

    def missed(self, times: Reals) -> Reals:
        """How far it strays, within each step, from the straight line between the step's ends."""
        inside = slice(*np.searchsorted(self.times, times[[0, -1]], side="right"))
        corners = self.times[inside]
        missed = np.zeros(len(times) - 1)
        if len(corners):
            straight = np.interp(corners, times, self.at(times))
            strays = np.abs(self.values[inside] - straight)
            if inside.start == 0:
                strays[0] = max(strays[0], abs(straight[0]))
            np.maximum.at(missed, np.searchsorted(times, corners) - 1, strays)
        return missed


class Wave(NamedTuple):
    disc: int
    torque: float
    frequency: float  # rad/s
    phase: float
    decay: float

    @property
    def size(self) -> float:
        return abs(self.torque)

    def at(self, times: Reals) -> Reals:
        return (
            self.torque * np.sin(self.frequency * times + self.phase) * np.exp(-times / self.decay)
        )

    def missed(self, times: Reals) -> Reals:
        bend = (times[1] - times[0]) ** 2 * (self.frequency**2 + self.decay**-2) / 8
        return self.size * bend * np.exp(-times[:-1] / self.decay)


class Milling(NamedTuple):
    """Ice on a propeller. `pitch` is the angle from the start of one impact to the next."""

    disc: int
    torque: float
    contact: float
    revolutions: float
    pitch: float

    def at(self, angles: Reals) -> Reals:
        """By the propeller's own angle since the event began."""
        total = np.zeros(len(angles))
        latest = angles % self.pitch
        for earlier in range(math.ceil(self.contact / self.pitch)):
            since = latest + earlier * self.pitch
            has_begun = since <= angles + self.pitch / 2
            total += np.sin(np.pi * since / self.contact) * ((since < self.contact) & has_begun)
        turns = angles / TURN
        return -self.torque * total * np.clip(np.minimum(turns, self.revolutions - turns), 0, 1)


class Event(NamedTuple):
    """The speeds are those of the first mass. With no `load`, the file's `engine_load` holds."""

    name: str
    duration: float
    first: float
    last: float
    load: float | None = None
    torques: tuple[Tabulated | Wave, ...] = ()
    ice: Milling | None = None
    start_angle: float | None = None  # of the crank; if None, an added torque comes at the worst
    hold: float = 0.0  # the end of the duration, for which a passage stays at its last speed

    @property
    def is_passage(self) -> bool:
        return self.first != self.last

    @property
    def adds_torque(self) -> bool:
        return bool(self.torques or self.ice)

    @property
    def ramp(self) -> float:
        """How long the speed takes from the first to the last."""
        return self.duration - self.hold

    def speed(self, times: Reals) -> Reals:
        return self.first + (self.last - self.first) * np.clip(times, 0, self.ramp) / self.ramp

    def angle(self, times: Reals) -> Reals:
        ramping = np.minimum(times, self.ramp)
        return (self.first + self.speed(times)) / 2 * ramping + self.last * (times - ramping)


def fastest_frequency(discs: list[Disc], orders: Reals, event: Event) -> float:
    """Of the torques in an event, in rad/s. A blade's impact counts as a few of its waves."""
    top = max(event.first, event.last)
    found = [
        top * orders.max(initial=0),
        *(w.frequency for w in event.torques if isinstance(w, Wave)),
    ]
    if ice := event.ice:
        waves = _STEPS_IN_AN_IMPACT / STEPS_IN_A_WAVE
        found.append(waves * TURN * top * discs[ice.disc].ratio / ice.contact)
    return max(found)
