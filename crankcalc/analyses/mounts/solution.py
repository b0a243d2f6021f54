"""A file's mounting solved over its speeds, in each way of running that is shown or judged."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from crankcalc import bounds
from crankcalc.analyses.mounts.sources import Sources, Way
from crankcalc.duty.duty import DEFAULT_RANGE, Span, usable_range, widest
from crankcalc.errors import InputError
from crankcalc.mechanics.mounts.response import Response
from crankcalc.mechanics.mounts.shaking import Shaking
from crankcalc.mechanics.mounts.speeds import first_grid, with_peaks, within
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.line.cylinders import usual_order
from crankcalc.operation.misfire import misfire_note
from crankcalc.spec.building.mounting import Mounting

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
    _solved: dict[tuple[Way, float, Span], Response] = field(default_factory=dict)

    @cached_property
    def speed_range(self) -> Span:
        """Of the tables. A range under load says nothing of starting, so only its top is taken."""
        section = self.mounting.section
        duty = self.run.machine.duty
        if section.speed_range:
            return usable_range(section.speed_range)
        rated = duty.rated or self.run.speed
        crossing = self.mounting.body.modes.frequencies[0] / max(self.run.engine.major_order, 2)
        known = widest(section.running_range, duty.stated_range, duty.line_range)
        low, high = known or (rated, DEFAULT_RANGE[1] * rated)
        return usable_range(
            [min(_BELOW_THE_MODES * crossing, _IDLE * rated, low), max(rated, high)]
        )

    @cached_property
    def _loaded_range(self) -> Span:
        if self.run.one_speed:
            return self.run.speed, self.run.speed
        duty = self.run.machine.duty
        stated = widest(self.mounting.section.running_range, duty.stated_range)
        found = stated or widest(self.speed_range, duty.loaded)
        assert found
        self.run.warn_beyond_the_traces(*found)
        return found

    @property
    def _covers_the_duty(self) -> bool:
        return not self.run.one_speed and self.run.given_load is None

    @cached_property
    def running_range(self) -> Span:
        """Where it may stay, with or without load."""
        unloaded = self.run.machine.duty.unloaded(self._loaded_range)
        return unloaded if unloaded and self._covers_the_duty else self._loaded_range

    @cached_property
    def _top_speed(self) -> float:
        overspeed = self.run.machine.duty.overspeed if self._covers_the_duty else None
        return max(overspeed or 0.0, self.running_range[1])

    def counted(self, way: Way, speeds: Reals, is_peak: bool = False) -> Flags:
        """The speeds at which a limit holds in this way of running. A peak limit holds at
        overspeed too.
        """
        if way.is_loaded:
            return within(speeds, self._loaded_range)
        low, high = self.running_range
        if self.run.machine.duty.propeller_law:
            return within(speeds, (high, self._top_speed)) & is_peak
        return within(speeds, (low, self._top_speed if is_peak else high))

    @cached_property
    def _whole_range(self) -> Span:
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

    def at(self, shaking: Shaking, speeds: Reals) -> Response:
        kept = sum(len(one.speeds) * len(one.shaking.orders) for one in self._solved.values())
        count = (kept + len(speeds) * len(shaking.orders)) * len(self.mounting.points)
        if count > bounds.MOUNT_RESPONSES:
            raise InputError(
                f"speeds × orders × mounts and points would be {count}, over the limit of "
                f"{bounds.MOUNT_RESPONSES}; lower --order, or name one --misfire"
            )
        return Response(self.mounting.body, shaking, self.mounting.points, speeds)

    def _response(self, way: Way, highest: float, span: Span) -> Response:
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
    def judged(self) -> dict[Way, Response]:
        """Gas can cancel inertia, so less load may shake more. No option narrows the orders."""
        run = self.run
        ways = [Way()]
        if run.given_load is None and (run.engine.has_pressure or self._covers_the_duty):
            ways.append(Way(is_loaded=False))
        ways += [Way(lost=number) for number in self.suspects]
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
    def shown(self) -> Response:
        return self._response(self.shown_way, self.order or self.full_order, self.speed_range)
