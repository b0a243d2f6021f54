"""A file's mounting solved over its speeds, in each way of running that is shown or judged."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from crankcalc import bounds
from crankcalc.analyses.mounts.sources import Sources, Way
from crankcalc.duty.duty import DEFAULT_RANGE
from crankcalc.duty.load_cases import LoadCase, LoadCaseKind, load_cases, speeds_of
from crankcalc.duty.speeds import SpeedSpan, usable_range, widest_range
from crankcalc.errors import InputError
from crankcalc.mechanics.mounts.response import MountResponse
from crankcalc.mechanics.mounts.shaking import Shaking
from crankcalc.mechanics.mounts.speeds import first_grid, with_peaks, within
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.misfire import misfire_note
from crankcalc.operation.orders import usual_order
from crankcalc.spec.building.mounting import Mounting
from crankcalc.verdicts import catalogue

_BELOW_THE_MODES = 0.7
_IDLE = 0.1  # of the rated speed; no engine idles lower
_MOST_ORDERS_ADDED = 48.0


@dataclass(frozen=True)
class Solution:
    run: DutyRun
    mounting: Mounting
    order: float | None
    suspects: list[int]
    _sources: dict[float, Sources] = field(default_factory=dict)
    _solved: dict[tuple[Way, float, SpeedSpan], MountResponse] = field(default_factory=dict)

    @cached_property
    def speed_range(self) -> SpeedSpan:
        """Of the tables. A range under load says nothing of starting, so only its top is taken."""
        section = self.mounting.section
        duty = self.run.machine.duty
        if section.speed_range:
            return usable_range(section.speed_range)
        rated = duty.rated_speed or self.run.speed
        crossing = self.mounting.body.modes.frequencies[0] / max(self.run.engine.major_order, 2)
        known = widest_range(section.running_range, duty.stated_range, duty.line_range)
        low, high = known or (rated, DEFAULT_RANGE[1] * rated)
        return usable_range(
            [min(_BELOW_THE_MODES * crossing, _IDLE * rated, low), max(rated, high)]
        )

    @cached_property
    def _loaded_range(self) -> SpeedSpan:
        if self.run.one_speed:
            return self.run.speed, self.run.speed
        duty = self.run.machine.duty
        stated = widest_range(self.mounting.section.running_range, duty.stated_range)
        found = stated or widest_range(self.speed_range, duty.loaded_range)
        assert found
        self.run.warn_beyond_the_traces(*found)
        return found

    @cached_property
    def _load_cases(self) -> list[LoadCase]:
        """Return the duty's load cases that count on the mounts, as far as the options leave any.

        Gas can cancel inertia, so the engine is judged with no load even at one given speed.
        """
        run = self.run
        duty = run.machine.duty
        cases = load_cases(
            replace(duty, idle=None, overspeed=None) if run.one_speed else duty,
            self._loaded_range,
            misfires=self.suspects,
            under_load_only=run.given_load is not None
            or (run.one_speed and not run.engine.has_pressure),
        )
        return [case for case in cases if case.kind in catalogue.MOUNTS.load_cases]

    @cached_property
    def running_range(self) -> SpeedSpan:
        """Return the speeds at which the engine may stay, with or without load."""
        return speeds_of(self._load_cases, LoadCaseKind.NO_LOAD) or self._loaded_range

    @cached_property
    def _top_speed(self) -> float:
        return max(case.speeds[1] for case in self._load_cases)

    def counted(self, way: Way, speeds: Reals, is_peak: bool = False) -> Flags:
        """Return at which of these speeds a limit holds under this loading.

        A peak limit holds in every load case, and any other only in the continuous ones.
        """
        counted = np.zeros(len(speeds), bool)
        for case in self._load_cases:
            is_its_case = (case.kind.is_under_load, case.misfiring) == (way.is_loaded, way.lost)
            if is_its_case and (is_peak or case.kind in catalogue.CONTINUOUS):
                counted |= within(speeds, case.speeds)
        return counted

    @cached_property
    def _whole_range(self) -> SpeedSpan:
        ends = (*self.speed_range, *self.running_range, self._top_speed)
        return min(ends), max(ends)

    @cached_property
    def full_order(self) -> float:
        """The usual orders, and those that reach a stiff mounting's modes when running."""
        top = 1.5 * self.mounting.body.modes.frequencies[-1] / self.running_range[0]
        shafts = [abs(weight.order) for weight in self.run.train.balancers]
        return max(usual_order(self.run.machine), min(math.ceil(top), _MOST_ORDERS_ADDED), *shafts)

    def shaking(self, way: Way, highest: float | None = None) -> Shaking:
        highest = highest or self.order or self.full_order
        if highest not in self._sources:
            self._sources[highest] = Sources(self.run, self.mounting, highest, self._whole_range)
        return self._sources[highest].shaking(way)

    def at(self, shaking: Shaking, speeds: Reals) -> MountResponse:
        kept = sum(len(one.speeds) * len(one.shaking.orders) for one in self._solved.values())
        count = (kept + len(speeds) * len(shaking.orders)) * len(self.mounting.points)
        if count > bounds.MOUNT_RESPONSES:
            raise InputError(
                f"speeds × orders × mounts and points would be {count}, over the limit of "
                f"{bounds.MOUNT_RESPONSES}; lower --order, or name one --misfire"
            )
        return MountResponse(self.mounting.body, shaking, self.mounting.points, speeds)

    def _response(self, way: Way, highest: float, span: SpeedSpan) -> MountResponse:
        if (key := (way, highest, span)) not in self._solved:
            shaking = self.shaking(way, highest)
            if self.run.one_speed:
                self._solved[key] = self.at(shaking, np.array([self.run.speed]))
            else:
                running = self._loaded_range if way.is_loaded else self.running_range
                marks = [*running, self.run.speed, self._top_speed]
                speeds = first_grid(self.mounting.body, shaking, span, marks)
                self._solved[key] = with_peaks(lambda at: self.at(shaking, at), speeds, running)
        return self._solved[key]

    @cached_property
    def _shares_behind_gear(self) -> list[float]:
        given = self.mounting.section.inertia_behind_gear
        if given is not None or self.run.train.reduction_ratio == 1:
            return [given or 0.0]
        self.run.note(
            "The gear reacts only the torque that passes it. The worse of none and all of the "
            "swing is taken; mounting.inertia_behind_gear is 0 with the flywheel on the crank."
        )
        return [0.0, 1.0]

    @cached_property
    def judged(self) -> dict[Way, MountResponse]:
        """Return the response under the loading of each load case. No option narrows the orders."""
        # Of equal responses the first governs, and a misfire should not be blamed for nothing.
        cases = sorted(self._load_cases, key=lambda case: case.misfiring is not None)
        ways = dict.fromkeys(Way(case.kind.is_under_load, case.misfiring) for case in cases)
        highest = max(self.order or 0.0, self.full_order)
        return {
            geared: self._response(geared, highest, self._whole_range)
            for way in ways
            for geared in (way._replace(behind_gear=share) for share in self._shares_behind_gear)
        }

    @cached_property
    def judged_points(self) -> slice:
        """The named points, or else the mounts."""
        return slice(len(self.mounting.body.mounts) if self.mounting.section.points else 0, None)

    @cached_property
    def shown_way(self) -> Way:
        """That of the tables by speed: under load, with the misfire that shakes it most."""

        def shake(way: Way) -> float:
            response = self.judged[way]
            running = self.counted(way, response.speeds)
            return float(f"{response.velocities[0][running, self.judged_points].max():.6g}")

        loaded = [way for way in self.judged if way.is_loaded]
        return max([way for way in loaded if way.lost is not None] or loaded, key=shake)

    def note_the_misfire(self, is_named: bool) -> None:
        if self.suspects and not is_named:
            self.run.note(misfire_note(self.shown_way.lost))

    @cached_property
    def shown(self) -> MountResponse:
        return self._response(self.shown_way, self.order or self.full_order, self.speed_range)
