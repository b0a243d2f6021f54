"""A machine runs up to its lowest speed in a start, and coasts down from there in a stop.

All that turns is taken as one rigid rotor. An engine is cranked unfired, and then gives what a
propeller takes and what the acceleration needs. It stops unfired, against its drag and the
propeller's. Where the duty gives no time, there is a run for each end of an assumed range of
torque. Speeds are in rad/s, and torques in N·m at that speed.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crankcalc.duty.balance import JUST_BELOW
from crankcalc.duty.condition import NO_LOAD, EngineState, OperatingCondition
from crankcalc.duty.duty import Duty
from crankcalc.duty.load_cases import LoadCase, LoadCaseKind
from crankcalc.numerics.arrays import Reals
from crankcalc.numerics.roots import find_roots
from crankcalc.operation.gas import flange_work, gas_depends_on_speed
from crankcalc.spec.building.duty import firing_cylinders
from crankcalc.spec.machine import Machine

_POINTS = 13  # even speeds, between which the acceleration is linear
# Of the rated torque. An engine that a propeller holds back this closely still creeps up to speed.
_LEAST_SURPLUS = 0.02
_TIME_TOLERANCE = 1e-6  # as a share of the duty's time


class Rotor(NamedTuple):
    """A rotor is all that turns in a start or a stop, referred to the speed of the engine."""

    inertia: float  # kg·m²; NaN if it is not known
    rated_torque: float  # of what drives it; 0 if it is not known
    # The engines' full-load line. It is None for a motor, whose torque the file does not tell.
    full_torque: Callable[[Reals], Reals] | None = None
    propeller: float = 0.0  # its torque at full pitch over the speed squared, in N·m·s²
    is_cranked: bool = False  # whether a starter turns it before it fires


class SpeedRun(NamedTuple):
    """A speed run is one start or one stop. Its arrays go by `speeds`, which rise in both.

    Where the file tells neither the time nor the inertia and the torque, the accelerations are NaN.
    """

    case: LoadCase
    speeds: Reals
    accelerations: Reals  # rad/s², negative in a stop
    loads: Reals  # shares of the full torque, once it fires
    fires_from: float = 0.0  # below this speed the starter turns the engine
    share: float = math.nan  # of the rated torque: the surplus in a start, the drag in a stop
    is_assumed: bool = False  # whether `share` is an end of a range, for want of the duty's time
    is_too_fast: bool = False  # whether full load cannot keep duty.start, so that this is slower

    @property
    def is_start(self) -> bool:
        """Return whether this is a start, and not a stop."""
        return self.case.kind is LoadCaseKind.START

    @property
    def key(self) -> str:
        """Return the key that gives the time of this run."""
        return f"duty.{self.case.kind.value}"

    @property
    def is_timed(self) -> bool:
        """Return whether the speed is known against time."""
        return bool(np.isfinite(self.accelerations).all())

    @property
    def duration(self) -> float:
        """Return the time in s between rest and the highest speed."""
        return _duration(self.speeds, np.abs(self.accelerations))

    def acceleration_at(self, speeds: Reals) -> Reals:
        """Return the acceleration in rad/s² at these speeds."""
        return np.interp(speeds, self.speeds, self.accelerations)

    def timetable(self, first: float, last: float) -> tuple[Reals, Reals]:
        """Return times in s from 0, and the speeds at those, as it goes from `first` to `last`."""
        speeds = np.array([first, last])
        if np.ptp(self.accelerations):
            low, high = sorted((first, last))
            corners = self.speeds[(low < self.speeds) & (self.speeds < high)]
            speeds = np.union1d(np.linspace(low, high, 2 * _POINTS), corners)
            speeds = speeds if first < last else speeds[::-1]
        rates = np.abs(self.acceleration_at((speeds[:-1] + speeds[1:]) / 2))
        return np.r_[0.0, np.cumsum(np.abs(np.diff(speeds)) / rates)], speeds

    def condition_at(self, speed: float) -> OperatingCondition:
        """Return the engine's load and state as it passes this speed."""
        if speed < self.fires_from:
            return OperatingCondition(speed, NO_LOAD, state=EngineState.UNFIRED)
        if not self.case.state.is_firing:
            return OperatingCondition(speed, NO_LOAD, state=self.case.state)
        return OperatingCondition(speed, float(np.interp(speed, self.speeds, self.loads)))

    @property
    def assumption(self) -> str:
        """Return words such as "20 % surplus" or "3 % drag"; none if the duty gives the time."""
        torque = "surplus" if self.is_start else "drag"
        return f"{100 * self.share:.3g} % {torque}" if self.is_assumed else ""

    @property
    def description(self) -> str:
        """Return the run in words, such as "a stop in 18 s, with a drag of 3 % of the rated…"."""
        words = f"a {self.case.kind.value}"
        if self.is_timed:
            words += f" in {_rounded(self.duration)} s"
        if self.is_too_fast:
            return f"{words} at full load"
        if math.isnan(self.share):
            return words
        torque = "surplus" if self.is_start else "drag"
        return f"{words}, with a {torque} of {_rounded(100 * self.share)} % of the rated torque"


def _rounded(value: float) -> str:
    """Return a number with two significant digits, such as "150" and not "1.5e+02"."""
    return f"{float(f'{value:.2g}'):g}"


def _duration(speeds: Reals, rates: Reals) -> float:
    """Return the time from rest to the last of these speeds, at these rates of change."""
    between = np.diff(speeds) / ((rates[:-1] + rates[1:]) / 2)
    return float(speeds[0] / rates[0] + between.sum())


def _torque_for_time(duration_with: Callable[[float], float], time: float, ends: Reals) -> float:
    """Return the torque between two `ends` with which a run takes this time, or the nearer end."""

    def excess(logs: Reals) -> Reals:
        return np.array([math.log(duration_with(math.exp(log)) / time) for log in logs])

    points = np.log(ends)
    values = excess(points)
    if values[0] <= _TIME_TOLERANCE or values[1] >= -_TIME_TOLERANCE:
        return float(ends[0] if values[0] <= _TIME_TOLERANCE else ends[1])
    return math.exp(find_roots(excess, points[:, None], values[:, None], _TIME_TOLERANCE)[0])


def starts(duty: Duty, rotor: Rotor, case: LoadCase) -> list[SpeedRun]:
    """Return the starts of a load case of that kind, the gentlest first.

    The surplus, which accelerates the rotor, is the same at all speeds, but the engine stays within
    its full-load line. A starter gives at least the least assumed surplus, however slowly the
    engine then runs up, since it could not get over the compression strokes with less.
    """
    low, high = case.speeds
    fires_from = min(duty.cranks_to, high) if rotor.is_cranked else 0.0
    speeds = np.linspace(low, high, _POINTS)
    by_the_starter = np.zeros(1)
    if low < JUST_BELOW * fires_from and fires_from <= high / 2:
        speeds = np.union1d(speeds, [JUST_BELOW * fires_from, fires_from])
        by_the_starter = (speeds < fires_from) * duty.start_surplus[0] * rotor.rated_torque
    taken = case.propeller_share * rotor.propeller * speeds**2
    full = rotor.full_torque(speeds) if rotor.full_torque else np.full(len(speeds), np.inf)
    available = np.maximum(full - taken, _LEAST_SURPLUS * rotor.rated_torque)

    def start_with(torque: float) -> SpeedRun:
        fired = np.minimum(torque, available)
        surplus = np.maximum(fired, by_the_starter) if torque else np.full(len(speeds), np.nan)
        share = torque / rotor.rated_torque if rotor.rated_torque else math.nan
        loads = (taken + fired) / full
        return SpeedRun(case, speeds, surplus / rotor.inertia, loads, fires_from, share)

    time = duty.start_time
    if time and math.isfinite(rotor.inertia):
        even = rotor.inertia * high / time
        run = start_with(even)
        if not math.isclose(run.duration, time, rel_tol=_TIME_TOLERANCE):
            ends = np.array([even / 2, max(even, available.max()) if rotor.full_torque else even])
            run = start_with(_torque_for_time(lambda t: start_with(t).duration, time, ends))
        return [run._replace(is_too_fast=run.duration > time * 1.001)]
    runs = [
        start_with(share * rotor.rated_torque)._replace(is_assumed=bool(rotor.rated_torque))
        for share in dict.fromkeys(duty.start_surplus if rotor.rated_torque else [0.0])
    ]
    if time:  # with no inertia, the time says nothing of the load
        return [run._replace(accelerations=np.full(len(speeds), high / time)) for run in runs]
    return runs


def stops(duty: Duty, rotor: Rotor, case: LoadCase) -> list[SpeedRun]:
    """Return the stops of a load case of that kind, the slowest first."""
    speeds = np.linspace(*case.speeds, _POINTS)
    taken = case.propeller_share * rotor.propeller * speeds**2

    def stop_with(drag: float) -> SpeedRun:
        share = drag / rotor.rated_torque if rotor.rated_torque else math.nan
        return SpeedRun(case, speeds, -(drag + taken) / rotor.inertia, 0 * speeds, share=share)

    time = duty.stop_time
    if time and math.isfinite(rotor.inertia):
        even = rotor.inertia * speeds[-1] / time
        ends = np.array([1e-6 * even, even])
        return [stop_with(_torque_for_time(lambda t: stop_with(t).duration, time, ends))]
    if time:
        return [stop_with(math.nan)._replace(accelerations=np.full(_POINTS, -speeds[-1] / time))]
    if not (rotor.rated_torque and math.isfinite(rotor.inertia)):
        return [stop_with(math.nan)]
    return [
        stop_with(share * rotor.rated_torque)._replace(is_assumed=True)
        for share in dict.fromkeys(duty.stop_drag)
    ]


def speed_runs(duty: Duty, rotor: Rotor, case: LoadCase) -> list[SpeedRun]:
    """Return the runs of a start's or a stop's load case, the slowest first."""
    return (starts if case.kind is LoadCaseKind.START else stops)(duty, rotor, case)


def rotor_of_engine(machine: Machine) -> Rotor:
    """Return the rotor of a machine with no shaft line, whose inertia is `engine.flywheel`'s.

    `operation.line.rotor` has that of a shaft line. A compressor's motor is taken to be rated for
    the torque that it takes. Raise MissingDataError if the file lacks a key for its gas.
    """
    engine, duty = machine.engine, machine.duty
    flywheel = engine.section.flywheel if engine else None
    inertia = (flywheel.inertia if flywheel else None) or math.nan
    if not (engine and engine.has_pressure):
        return Rotor(inertia, 0.0)

    def torque_at(speed: float) -> float:
        return flange_work(machine, OperatingCondition(speed)) / engine.train.cycle

    rated = torque_at(duty.rated_speed or (duty.loaded_range or (0.0, 0.0))[1])
    if rated <= 0:
        return Rotor(inertia, -rated)

    def full_torque(speeds: Reals) -> Reals:
        if not gas_depends_on_speed(machine):
            return np.full(len(speeds), rated)
        return np.maximum([torque_at(speed) for speed in speeds], _LEAST_SURPLUS * rated)

    return Rotor(inertia, rated, full_torque, is_cranked=bool(firing_cylinders(engine, None)))
