"""This module finds the points of the box at which a resonance falls on a speed of a verdict.

While a resonance is inside a speed range, the verdict finds its peak by itself. What a search could
miss is the machine that brings it to the range's end, or onto a single speed. Speeds and natural
frequencies are in rad/s.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from crankcalc.commands.run import CommandRun
from crankcalc.driveline.modes import natural_modes
from crankcalc.driveline.permissible import NO_BARRED_RANGE_FROM
from crankcalc.duty.speeds import distinct_speeds
from crankcalc.errors import InputError
from crankcalc.mechanics.running import cycle_orders
from crankcalc.numerics.arrays import Reals
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.orders import default_highest_order
from crankcalc.readers.quantities import SPEED, parse_quantity
from crankcalc.spec.building.cases.definition import BASE
from crankcalc.spec.cases import case_names, machines_in_case
from crankcalc.spec.machine import Machine
from crankcalc.studies.check.tolerances.box import BoxPoint, ToleranceBox, moved

_LEAST_SHIFT = 1e-4  # share by which an axis must change a frequency to count as moving it
_OUT_OF_REACH = 10  # a natural frequency over the highest exciting frequency
_DAMPING_KEYS = ("damping", "loss_factor")


class VibratingSystem(NamedTuple):
    """A vibrating system is the shaft line or the engine on its mounts, as the search sees it."""

    orders: Callable[[Machine], Reals]  # the orders that excite it
    frequencies: Callable[[Machine, float], Reals]  # its natural frequencies at a speed, rising
    depends_on_speed: bool = False  # whether its natural frequencies do
    case: str = BASE  # the operating case that has it
    part: int = 0  # the index of its machine in that case


class ResonanceCrossing(NamedTuple):
    """A crossing says that between two points a mode's frequency is `order` times a speed."""

    system: VibratingSystem
    mode: int  # from 0
    order: float
    speed_index: int  # into `_verdict_speeds`, since a tolerance may move the speed too
    start: BoxPoint
    end: BoxPoint


def _verdict_speeds(machine: Machine) -> list[float]:
    """Return each single speed, and each end of a range, at which something is judged.

    A single speed that the file does not give is 0, so that the others keep their places.
    """
    duty = machine.duty
    speeds = [
        duty.rated_speed,
        duty.idle,
        duty.overspeed,
        *(duty.loaded_range or ()),
        *(duty.line_range or ()),
    ]
    speeds.append(min(duty.service_share, NO_BARRED_RANGE_FROM) * (duty.rated_speed or 0.0))
    speeds += [end for posted in duty.restrictions for end in (posted.low, posted.high)]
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
    """Return the orders that excite the shaft line in normal firing.

    A misfire, or a cylinder that differs, excites no order that one cylinder does not.
    """
    return LineLoading(CommandRun(machine)).excitation(None).orders


def _line_frequencies(machine: Machine, speed: float) -> Reals:
    system = TorsionSolution(LineLoading(CommandRun(machine))).system
    if system.has_varying_stiffness:
        return natural_modes(system.line_at(speed)).frequency
    return system.modes.frequency


def _engine_orders(machine: Machine) -> Reals:
    if machine.engine is None:
        return np.empty(0)
    return cycle_orders(machine.engine.train.cycle, default_highest_order(machine))[1:]


def _mounting_frequencies(machine: Machine, _: float) -> Reals:
    assert machine.mounting
    return machine.mounting.body.modes.frequencies


def _judged_systems(machine: Machine, commands: set[str]) -> Iterator[VibratingSystem]:
    """Yield the machine's vibrating systems on which the results of these commands rest."""
    if machine.shaft_line and commands & {"torsion", "transient", "crankshaft"}:
        varies = any(link.tuning or link.curve is not None for link in machine.shaft_line.links)
        yield VibratingSystem(_line_orders, _line_frequencies, varies)
    if machine.mounting and "mounts" in commands:
        yield VibratingSystem(_engine_orders, _mounting_frequencies)


def _distinct_systems(file: Machine, commands: set[str]) -> Iterator[VibratingSystem]:
    """Yield the vibrating systems of all operating cases, without those that repeat another.

    A load step changes no natural frequency, order or speed, and so adds none.
    """
    seen = set()
    for case in case_names(file):
        for part, machine in enumerate(machines_in_case(file, case)):
            speeds = _verdict_speeds(machine)
            for system in _judged_systems(machine, commands):
                try:
                    arrays = system.orders(machine), system.frequencies(machine, max(speeds))
                except InputError:
                    continue
                key = system, *speeds, *(array.astype(np.float32).tobytes() for array in arrays)
                if key not in seen:
                    seen.add(key)
                    yield system._replace(case=case, part=part)


class ResonanceFollower:
    """A resonance follower tracks each mode through the box, to where an order meets it."""

    def __init__(self, box: ToleranceBox, commands: set[str]) -> None:
        """Follow the modes of the systems that these commands judge."""
        self.box = box
        self.systems = list(_distinct_systems(box.machine, commands))
        self.cases = {system.case for system in self.systems}  # each has modes of its own
        self._file_at = cache(box.machine_at)
        self._machines_at = cache(self._build_machines)
        self._frequencies = cache(self._solve_frequencies)

    def _build_machines(self, point: BoxPoint, case: str) -> list[Machine]:
        return machines_in_case(self._file_at(point), case)

    def _machine_at(self, system: VibratingSystem, point: BoxPoint) -> Machine:
        """Return the machine that has this system, or raise InputError if there is none."""
        machines = self._machines_at(point, system.case)
        if system.part >= len(machines):
            raise InputError(f"the case '{system.case}' has fewer parts here")
        return machines[system.part]

    def _solve_frequencies(self, system: VibratingSystem, point: BoxPoint, speed: float) -> Reals:
        return system.frequencies(self._machine_at(system, point), speed)

    def _resonant_order(
        self, system: VibratingSystem, point: BoxPoint, mode: int, speed_index: int
    ) -> float:
        """Return the mode's frequency over the speed, which is the order that would resonate.

        It is NaN where there is no such mode or speed, or no valid machine.
        """
        try:
            speed = _verdict_speeds(self._machine_at(system, point))[speed_index]
            frequencies = self._frequencies(
                system, point, speed if system.depends_on_speed else 0.0
            )
        except InputError:
            return np.nan
        return frequencies[mode] / speed if mode < len(frequencies) and speed else np.nan

    def _paths(
        self, system: VibratingSystem, mode: int, speed_index: int
    ) -> Iterator[list[BoxPoint]]:
        """Yield paths along the box's edges, from where the mode is lowest to where it is highest.

        One takes the axes that move the mode in the file's order, and one in reverse. A damping
        that does not move the mode is at its least, and any other axis is nominal.
        """
        nominal = self.box.nominal_point
        lowest_at: dict[int, float] = {}  # by axis: the end at which the mode is lowest
        least_damping: dict[int, float] = {}
        for index, axis in enumerate(self.box.axes):
            at_low, at_high = (
                self._resonant_order(system, moved(nominal, {index: end}), mode, speed_index)
                for end in (0, 1)
            )
            if abs(at_high / at_low - 1) > _LEAST_SHIFT:
                lowest_at[index] = float(at_low > at_high)
            elif axis.ranges[0].number.key.endswith(_DAMPING_KEYS):
                least_damping[index] = 0.0
        for sequence in dict.fromkeys((tuple(lowest_at), tuple(reversed(lowest_at)))):
            path = [moved(nominal, lowest_at | least_damping)]
            for index in sequence:
                path.append(moved(path[-1], {index: 1 - lowest_at[index]}))
            yield path

    def _crossings_of_mode(
        self, system: VibratingSystem, mode: int, speed_index: int, orders: Reals
    ) -> Iterator[ResonanceCrossing]:
        for path in self._paths(system, mode, speed_index):
            resonant = [self._resonant_order(system, point, mode, speed_index) for point in path]
            for step in range(len(path) - 1):
                is_crossed = (resonant[step] - orders) * (resonant[step + 1] - orders) < 0
                for order in orders[is_crossed].tolist():
                    yield ResonanceCrossing(
                        system, mode, order, speed_index, path[step], path[step + 1]
                    )

    def _crossings_of_system(self, system: VibratingSystem) -> Iterator[ResonanceCrossing]:
        """Yield the crossings of a system's modes, at each distinct speed.

        Screening stops after the first mode that lies ten times above the highest order. To bring a
        higher one down that far, a stiffness would have to fall to a hundredth. The exhaustive mode
        follows every mode.
        """
        machine = machines_in_case(self.box.machine, system.case)[system.part]
        nominal = self.box.nominal_point
        speeds = _verdict_speeds(machine)
        orders = system.orders(machine)
        mode_count = len(system.frequencies(machine, max(speeds)))
        reach = np.inf if is_exhaustive() else _OUT_OF_REACH * orders.max(initial=0)
        for speed in distinct_speeds([speed for speed in speeds if speed]):
            speed_index = int(np.abs(np.subtract(speeds, speed)).argmin())
            for mode in range(mode_count):
                yield from self._crossings_of_mode(system, mode, speed_index, orders)
                if self._resonant_order(system, nominal, mode, speed_index) > reach:
                    break

    def crossings(self) -> list[ResonanceCrossing]:
        """Return each step of a path through the box on which a mode crosses an order."""
        return [
            crossing for system in self.systems for crossing in self._crossings_of_system(system)
        ]

    def point_of(self, crossing: ResonanceCrossing) -> BoxPoint:
        """Return the point at which the crossing's mode is in resonance, by Brent's method."""
        from scipy.optimize import brentq

        start, end = np.array(crossing.start), np.array(crossing.end)

        def point_at(share: float) -> BoxPoint:
            return tuple((start + share * (end - start)).tolist())

        def detuning(share: float) -> float:
            resonant = self._resonant_order(
                crossing.system, point_at(share), crossing.mode, crossing.speed_index
            )
            # A frequency's square is nearly linear in a stiffness.
            return float(np.nan_to_num(resonant**2 - crossing.order**2))

        return point_at(brentq(detuning, 0, 1, xtol=1e-6))
