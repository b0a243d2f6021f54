"""This module solves the engine's starts and stops on its mounts, by a bound or else in time."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crankcalc.analyses.mounts.loading import BlockExcitation
from crankcalc.analyses.mounts.rotor import rotor_on_mounts
from crankcalc.analyses.mounts.solution import MountSolution
from crankcalc.duty.load_cases import LoadCase, LoadCaseKind, load_cases
from crankcalc.mechanics.mounts.run_bound import MountRunBound
from crankcalc.mechanics.mounts.run_through import RunHistory, RunPeaks, RunThrough, time_step
from crankcalc.mechanics.mounts.shaking import Shaking, gear_reaction
from crankcalc.numerics.arrays import REVOLUTION, Reals
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.start_stop import Rotor, SpeedRun, speed_runs

_STATIONS = 4  # even speeds at which the gas is worked out, both before and after it fires
_JUST_BELOW = 1 - 1e-6
_HISTORY_ROWS = 150  # at most, for each run


@dataclass(frozen=True, eq=False)
class RunLoading:
    """A run's loading is what acts on the block in one start or stop."""

    excitation: BlockExcitation
    rotor: Rotor
    run: SpeedRun
    share_behind_gear: float

    @property
    def _top_speed(self) -> float:
        return float(self.run.speeds[-1])

    @cached_property
    def _fires_from(self) -> float:
        """Return the speed at which the gas changes suddenly, or 0 if it does not."""
        return self.run.fires_from if self.run.is_start else 0.0

    def _accelerating_moment(self, speeds: Reals) -> Reals:
        """Return the moment about z, in N·m, with which the block reacts the rotor's acceleration.

        The mounts carry all of it, whatever `torque_reaction` says, since no stator gives it back.
        """
        run, rotor, duty = self.run, self.rotor, self.excitation.run.machine.duty
        if run.is_timed and math.isfinite(rotor.inertia):
            torque = rotor.inertia * run.acceleration_at(speeds)
        else:
            share = max(duty.stop_drag) if math.isnan(run.share) else run.share
            torque = np.full(len(speeds), share * rotor.rated_torque * (1 if run.is_start else -1))
        ratio = self.excitation.run.train.reduction_ratio
        return -gear_reaction(ratio, self.share_behind_gear) * torque

    def _propeller_moment(self, speeds: Reals) -> Reals:
        """Return the moment about z, in N·m, that the mounts carry of a propeller's torque."""
        carried = self.excitation.mounting.section.torque_reaction
        torque = self.run.case.propeller_share * self.rotor.propeller * speeds**2
        return -carried * self.excitation.run.train.reduction_ratio * torque

    @cached_property
    def _shaking(self) -> Shaking:
        """Return the shaking by speed. Below the load case's speeds the gas stays as it is."""
        low, top = float(self.run.speeds[0]), self._top_speed
        if firing := self._fires_from:
            cranked = np.linspace(min(low, firing / 2), firing * _JUST_BELOW, _STATIONS)
            stations = np.unique(np.r_[cranked, np.linspace(firing, top, _STATIONS)])
        else:
            stations = np.linspace(low, top, _STATIONS)
        conditions = [self.run.condition_at(speed) for speed in stations.tolist()]
        shaking = self.excitation.shaking_in(conditions, self.share_behind_gear)
        mean = self._accelerating_moment(stations) + self._propeller_moment(stations)
        return shaking._replace(mean=mean)

    def bound(self) -> MountRunBound:
        """Return the steady-state bound, which needs no time."""
        moment = float(np.abs(self._accelerating_moment(self.run.speeds)).max())
        body = self.excitation.mounting.body
        return MountRunBound(body, self._shaking, self._top_speed, moment, self._fires_from)

    def in_time(self) -> RunThrough:
        """Return the run in time, which must be known. It goes on for a period after its end."""
        body = self.excitation.mounting.body
        ends = (0.0, self._top_speed) if self.run.is_start else (self._top_speed, 0.0)
        times, speeds = self.run.timetable(*ends)
        duration = times[-1] + REVOLUTION / body.modes.frequencies[0]
        step = time_step(body, duration)
        instants = np.arange(step / 2, duration, step)
        speeds = np.interp(instants, times, speeds)
        mean = self._propeller_moment(speeds)
        history = RunHistory(
            step,
            speeds,
            self._shaking.orders,
            self._shaking.loads(speeds),
            mean + self._accelerating_moment(speeds) * (instants < times[-1]),
            float(mean[0]),
        )
        return RunThrough(body, history)


@dataclass(frozen=True, eq=False)
class RunResult:
    """A run's result holds each mount's peaks in one start or stop, each found when it is read."""

    run: SpeedRun
    solved: list[MountRunBound] | list[RunThrough]  # for each share of inertia behind a gear

    @property
    def is_simulated(self) -> bool:
        """Return whether the peaks are from a run in time, and not from the steady-state bound."""
        return isinstance(self.solved[0], RunThrough)

    @cached_property
    def deflections(self) -> RunPeaks:
        """Return each mount's greatest deflection in m."""
        return _greatest([one.peak_deflections() for one in self.solved])

    @cached_property
    def loads(self) -> RunPeaks:
        """Return each mount's greatest load in N."""
        return _greatest([one.peak_loads() for one in self.solved])

    def history(self) -> tuple[Reals, Reals, Reals]:
        """Return times in s, the speeds then, and the deflections in m as time × mount.

        Each row holds the greatest of a few steps. A run that is only bounded has no rows.
        """
        runs = [one for one in self.solved if isinstance(one, RunThrough)]
        if not runs:
            return np.zeros(0), np.zeros(0), np.zeros((0, len(self.solved[0].body.mounts)))
        history = runs[0].history
        steps = np.arange(0, len(history.speeds), math.ceil(len(history.speeds) / _HISTORY_ROWS))
        deflections = np.max([one.deflections() for one in runs], axis=0)
        return steps * history.step, history.speeds[steps], np.maximum.reduceat(deflections, steps)


def _greatest(peaks: list[RunPeaks]) -> RunPeaks:
    values, speeds = np.transpose(peaks, (1, 0, 2))
    return RunPeaks(values.max(axis=0), np.choose(values.argmax(axis=0), speeds))


@dataclass(frozen=True)
class MountRuns:
    """This class holds the starts and the stops of a mounted engine, up to its lowest speed."""

    solution: MountSolution

    @cached_property
    def deflection_limits(self) -> Reals:
        """Return each mount's `max_deflection` in m, or NaN where there is none."""
        return np.array([m.max_deflection for m in self.solution.mounting.section.mounts], float)

    @cached_property
    def load_limits(self) -> Reals:
        """Return each mount's `max_peak_load` in N, or NaN where there is none."""
        return np.array([m.max_peak_load for m in self.solution.mounting.section.mounts], float)

    @cached_property
    def cases(self) -> list[LoadCase]:
        """Return the start and the stop, or neither if `--speed` or `--load` narrows the duty.

        The engine stands on its mounts whether a clutch is open or not, so it always has both.
        """
        run = self.solution.run
        if run.has_one_speed or run.given_load is not None:
            return []
        duty = replace(run.machine.duty, starts_connected=True)
        cases = load_cases(duty, self.solution.loaded_range)
        return [case for case in cases if case.kind in (LoadCaseKind.START, LoadCaseKind.STOP)]

    @cached_property
    def rotor(self) -> Rotor:
        """Return all that the engine turns in a start or a stop."""
        return rotor_on_mounts(self.solution.run.machine)

    def _is_within_limits(self, result: RunResult) -> bool:
        """Return whether the mounts have any limit, and all of them hold."""
        shares = np.r_[
            result.deflections.values / self.deflection_limits,
            result.loads.values / self.load_limits,
        ]
        return not (np.isnan(shares).all() or (shares > 1).any())

    def _solve(self, case: LoadCase) -> list[RunResult]:
        """Return the results of a load case's runs, which are all bounds or all in time.

        Screening: a run is not followed in time if the steady-state bound keeps every limit.
        """
        solution = self.solution
        excitation = solution.excitation(solution.needed_order)
        runs = speed_runs(solution.run.machine.duty, self.rotor, case)
        loadings = [
            [RunLoading(excitation, self.rotor, run, s) for s in solution.shares_behind_gear]
            for run in runs
        ]
        bounds = [RunResult(each[0].run, [one.bound() for one in each]) for each in loadings]
        if not all(run.is_timed for run in runs):
            return bounds
        if not is_exhaustive() and all(map(self._is_within_limits, bounds)):
            return bounds
        return [RunResult(each[0].run, [one.in_time() for one in each]) for each in loadings]

    @cached_property
    def results(self) -> list[list[RunResult]]:
        """Return, for each of `cases`, one result, or one for each end of an assumed range."""
        return [self._solve(case) for case in self.cases]
