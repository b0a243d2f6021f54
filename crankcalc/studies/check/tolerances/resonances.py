"""The points of the box at which a resonance stands on a speed that a verdict turns on.

While a resonance is inside a range, the verdict finds its peak by itself. What a search could
miss is the machine that brings it to the range's end, or onto a single speed.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from crankcalc.commands.run import Run
from crankcalc.driveline.modes import natural_modes
from crankcalc.driveline.permissible import NO_BARRED_RANGE_FROM
from crankcalc.duty.speeds import distinct_speeds
from crankcalc.errors import InputError
from crankcalc.mechanics.running import cycle_orders
from crankcalc.numerics.arrays import Reals
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.orders import usual_order
from crankcalc.readers.quantities import SPEED, parse_quantity
from crankcalc.spec.machine import Machine
from crankcalc.studies.check.tolerances.box import Box, Point, moved

_STILL = 1e-4  # a frequency that moves by less has not moved
_DAMPING_KEYS = ("damping", "loss_factor")


class Vibrating(NamedTuple):
    """A shaft line or a mounting."""

    orders: Callable[[Machine], Reals]
    frequencies: Callable[[Machine, float], Reals]  # at a speed
    follows_the_speed: bool = False


class Meeting(NamedTuple):
    """Somewhere between two points, a mode comes to `order` times one of the speeds."""

    part: Vibrating
    mode: int
    order: float
    speed_slot: int
    start: Point
    end: Point


def _speeds(machine: Machine) -> list[float]:
    duty = machine.duty
    speeds = [
        duty.rated_speed,
        duty.idle,
        duty.overspeed,
        *(duty.loaded_range or ()),
        *(duty.line_range or ()),
    ]
    speeds.append(NO_BARRED_RANGE_FROM * (duty.rated_speed or 0.0))
    if machine.mounting:
        speeds += machine.mounting.section.running_range or ()
    for event in machine.shaft_line.events if machine.shaft_line else ():
        speeds += [event.first_speed, event.last_speed]
    for limit in machine.limits:
        named = [limit.options.get("speed"), limit.where.get("speed_rpm")]
        named += [part.split(",")[0].rstrip("]") for part in limit.result.split("speed_rpm=")[1:]]
        with suppress(ValueError):
            speeds += [parse_quantity(text, SPEED) for text in named if text]
    return [speed or 0.0 for speed in speeds]


def _line_orders(machine: Machine) -> Reals:
    """A misfire, or a cylinder that differs, excites no order that one cylinder does not."""
    return LineLoading(Run(machine)).excitation(None).orders


def _line_frequencies(machine: Machine, speed: float) -> Reals:
    suspects = dict(list(placed_misfire_candidates(machine, None).items())[:1])
    system = TorsionSolution(
        LineLoading(Run(machine)), misfire_candidates=suspects
    ).normal_firing.system
    return (
        natural_modes(system.line_at(speed)).frequency
        if system.has_varying_stiffness
        else system.modes.frequency
    )


def _engine_orders(machine: Machine) -> Reals:
    if machine.engine is None:
        return np.empty(0)
    return cycle_orders(machine.engine.train.cycle, usual_order(machine))[1:]


def _mounting_frequencies(machine: Machine, _: float) -> Reals:
    assert machine.mounting
    return machine.mounting.body.modes.frequencies


def _parts(machine: Machine, commands: set[str]) -> Iterator[Vibrating]:
    if machine.shaft_line and commands & {"torsion", "transient", "crankshaft"}:
        varies = any(link.tuning or link.curve is not None for link in machine.shaft_line.links)
        yield Vibrating(_line_orders, _line_frequencies, varies)
    if machine.mounting and "mounts" in commands:
        yield Vibrating(_engine_orders, _mounting_frequencies)


class Follower:
    def __init__(self, box: Box, commands: set[str]) -> None:
        """Of the parts that these commands judge."""
        self.box = box
        self.parts = list(_parts(box.machine, commands))
        self._machine_at = cache(box.machine_at)
        self._frequencies = cache(self._solve)

    def _solve(self, part: Vibrating, point: Point, speed: float) -> Reals:
        return part.frequencies(self._machine_at(point), speed)

    def _ratio(self, part: Vibrating, point: Point, mode: int, speed_slot: int) -> float:
        """The order that would meet this mode at this speed. NaN where there is no such mode."""
        try:
            speed = _speeds(self._machine_at(point))[speed_slot]
            frequencies = self._frequencies(part, point, speed if part.follows_the_speed else 0.0)
        except InputError:
            return np.nan
        return frequencies[mode] / speed if mode < len(frequencies) and speed else np.nan

    def _paths(self, part: Vibrating, mode: int, speed_slot: int) -> Iterator[list[Point]]:
        """Along the box's edges, from where the mode is lowest to where it is highest. They take
        the keys in both orders, and each with the least damping.
        """
        middle = self.box.middle
        low_ends: dict[int, float] = {}
        others: dict[int, float] = {}
        for slot, axis in enumerate(self.box.axes):
            low, high = (
                self._ratio(part, moved(middle, {slot: end}), mode, speed_slot) for end in (0, 1)
            )
            if abs(high / low - 1) > _STILL:
                low_ends[slot] = float(low > high)
            elif axis.spans[0].number.key.endswith(_DAMPING_KEYS):
                others[slot] = 0.0
        for keys in dict.fromkeys((tuple(low_ends), tuple(reversed(low_ends)))):
            path = [moved(middle, low_ends | others)]
            for slot in keys:
                path.append(moved(path[-1], {slot: 1 - low_ends[slot]}))
            yield path

    def _meetings_of(self, part: Vibrating) -> Iterator[Meeting]:
        machine = self.box.machine
        speeds = _speeds(machine)
        try:
            orders = part.orders(machine)
            modes = len(part.frequencies(machine, max(speeds)))
        except InputError:
            return
        distinct = distinct_speeds([speed for speed in speeds if speed])
        for speed_slot in (int(np.abs(np.subtract(speeds, one)).argmin()) for one in distinct):
            for mode in range(modes):
                for path in self._paths(part, mode, speed_slot):
                    ratios = [self._ratio(part, point, mode, speed_slot) for point in path]
                    for step in range(len(path) - 1):
                        between = (ratios[step] - orders) * (ratios[step + 1] - orders) < 0
                        for order in orders[between].tolist():
                            yield Meeting(part, mode, order, speed_slot, *path[step : step + 2])
                nominal = self._ratio(part, self.box.middle, mode, speed_slot)
                if nominal > 10 * orders.max(initial=0):
                    break

    def meetings(self) -> list[Meeting]:
        return [meeting for part in self.parts for meeting in self._meetings_of(part)]

    def point_of(self, meeting: Meeting) -> Point:
        from scipy.optimize import brentq

        start, end = np.array(meeting.start), np.array(meeting.end)

        def point_at(share: float) -> Point:
            return tuple((start + share * (end - start)).tolist())

        def excess(share: float) -> float:
            ratio = self._ratio(meeting.part, point_at(share), meeting.mode, meeting.speed_slot)
            # A frequency's square is nearly straight in a stiffness.
            return float(np.nan_to_num(ratio**2 - meeting.order**2))

        return point_at(brentq(excess, 0, 1, xtol=1e-6))
