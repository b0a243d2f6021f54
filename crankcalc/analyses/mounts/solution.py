"""This module solves a mounted engine over its speeds, under the loading of each load case."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from crankcalc import bounds
from crankcalc.analyses.mounts.loading import BlockExcitation, MountLoading
from crankcalc.duty.condition import EngineState
from crankcalc.duty.duty import DEFAULT_RANGE
from crankcalc.duty.load_cases import (
    LoadCase,
    LoadCaseKind,
    load_cases,
    speeds_of,
    unloaded_case_at,
)
from crankcalc.duty.restrictions import SpeedRules, speed_rules
from crankcalc.duty.speeds import SpeedSpan, usable_range, widest_range
from crankcalc.errors import InputError
from crankcalc.mechanics.mounts.response import MountResponse
from crankcalc.mechanics.mounts.shaking import Shaking
from crankcalc.mechanics.mounts.speeds import first_grid, with_peaks, within
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.misfire import misfire_note
from crankcalc.operation.orders import default_highest_order
from crankcalc.spec.building.mounting import Mounting
from crankcalc.verdicts import catalogue

_BELOW_THE_MODES = 0.7  # of the first critical speed; the tables start no higher by default
_LOWEST_IDLE = 0.1  # of the rated speed; no engine idles lower
_ABOVE_THE_MODES = 1.5  # times the highest natural frequency; the orders should reach this far
_MAX_ORDER_FOR_MODES = 48.0  # however stiff the mounts are


@dataclass(frozen=True)
class MountSolution:
    """A mount solution holds the steady vibration of one engine on its mounts.

    The verdict rests on `judged`, which covers the whole duty. The tables by speed give `shown`,
    which has one loading, and which `--order` and `mounting.speed_range` may narrow. Each is solved
    when it is first read. Speeds are in rad/s.
    """

    run: DutyRun
    mounting: Mounting
    given_order: float | None  # the highest order, if `--order` names one
    misfire_candidates: list[int]  # the cylinders' numbers
    is_misfire_asked_for: bool = False  # by `--misfire`, and not only by the duty
    _excitations: dict[float, BlockExcitation] = field(default_factory=dict)  # by highest order
    _responses: dict[tuple[MountLoading, float, SpeedSpan], MountResponse] = field(
        default_factory=dict
    )

    @cached_property
    def speed_range(self) -> SpeedSpan:
        """Return the range of the tables by speed.

        Unless the mounting gives it, it starts below the speed at which the firing order or order
        2 meets the lowest mode. A range under load says nothing of starting, so it can only widen
        this one.
        """
        section = self.mounting.section
        duty = self.run.machine.duty
        if section.speed_range:
            return usable_range(section.speed_range)
        rated = duty.rated_speed or self.run.speed
        critical = self.mounting.body.modes.frequencies[0] / max(self.run.engine.major_order, 2)
        known = widest_range(section.running_range, duty.stated_range, duty.line_range)
        low, high = known or (rated, DEFAULT_RANGE[1] * rated)
        return usable_range(
            [min(_BELOW_THE_MODES * critical, _LOWEST_IDLE * rated, low), max(rated, high)]
        )

    @cached_property
    def loaded_range(self) -> SpeedSpan:
        """Return the speeds under load. If the file states none, all those of the tables count."""
        if self.run.has_one_speed:
            return self.run.speed, self.run.speed
        duty = self.run.machine.duty
        stated = widest_range(self.mounting.section.running_range, duty.stated_range)
        loaded = stated or widest_range(self.speed_range, duty.loaded_range)
        assert loaded
        self.run.warn_beyond_the_traces(*loaded)
        return loaded

    @cached_property
    def load_cases(self) -> list[LoadCase]:
        """Return the duty's load cases that count on the mounts, as far as the options leave any.

        Gas can cancel inertia, so the engine is judged with no load even at one given speed.
        """
        run = self.run
        duty = run.machine.duty
        cases = load_cases(
            replace(duty, idle=None, overspeed=None) if run.has_one_speed else duty,
            self.loaded_range,
            misfires=self.misfire_candidates,
            under_load_only=run.given_load is not None
            or (run.has_one_speed and not run.engine.has_pressure),
        )
        if self._unloaded_case and self._unloaded_case.kind is LoadCaseKind.OVERSPEED:
            # A speed that is asked for is judged as if it were held, and so for velocity too.
            cases = [LoadCase(LoadCaseKind.OVERRUN, self.loaded_range, state=EngineState.OVERRUN)]
        elif self._unloaded_case:
            cases = [case for case in cases if not case.kind.is_under_load]
        if self._unloaded_case and self.is_misfire_asked_for:
            cases += [cases[0]._replace(misfiring=number) for number in self.misfire_candidates]
        return [case for case in cases if case.kind in catalogue.MOUNTS.load_cases]

    @cached_property
    def _unloaded_case(self) -> LoadCase | None:
        """Return the load case of the one given speed, if only idling or overspeed reaches it."""
        run = self.run
        if not (run.has_one_speed and run.engine.has_pressure) or run.given_load is not None:
            return None
        return unloaded_case_at(run.machine.duty, run.speed)

    @cached_property
    def running_range(self) -> SpeedSpan:
        """Return the speeds at which the engine may stay, with or without load."""
        return speeds_of(self.load_cases, LoadCaseKind.NO_LOAD) or self.loaded_range

    @cached_property
    def _top_speed(self) -> float:
        """Return the highest speed of any load case, which may be an overspeed."""
        return max(case.speeds[1] for case in self.load_cases)

    def limit_applies_at(
        self, loading: MountLoading, speeds: Reals, is_peak_limit: bool = False
    ) -> Flags:
        """Return at which of these speeds a limit applies under this loading.

        A peak limit applies in every load case, and any other only in the continuous ones, outside
        the posted ranges.
        """
        applies = np.zeros(len(speeds), bool)
        for case in self.load_cases:
            if loading.acts_in(case) and (is_peak_limit or case.kind in catalogue.CONTINUOUS):
                applies |= within(speeds, case.speeds)
        return applies if is_peak_limit else applies & ~self._rules(loading).is_posted(speeds)

    def _rules(self, loading: MountLoading) -> SpeedRules:
        """Return the duty's posted ranges for this loading. At one given speed there are none."""
        duty = self.run.machine.duty
        loaded = duty.range_of_part(self.mounting.section.running_range)
        is_misfiring = loading.misfiring is not None
        return speed_rules(duty, None if self.run.has_one_speed else loaded, is_misfiring)

    @cached_property
    def _whole_range(self) -> SpeedSpan:
        """Return the range that covers both the tables and every load case."""
        ends = (*self.speed_range, *self.running_range, self._top_speed)
        return min(ends), max(ends)

    @cached_property
    def needed_order(self) -> float:
        """Return the highest order that the verdict needs, whatever `--order` says.

        It covers the usual orders, every balance shaft's, and those that reach a stiff mounting's
        modes at the lowest running speed.
        """
        highest_frequency = self.mounting.body.modes.frequencies[-1]
        for_modes = math.ceil(_ABOVE_THE_MODES * highest_frequency / self.running_range[0])
        of_balancers = [abs(weight.order) for weight in self.run.train.balancers]
        return max(
            default_highest_order(self.run.machine),
            min(for_modes, _MAX_ORDER_FOR_MODES),
            *of_balancers,
        )

    @property
    def _shown_order(self) -> float:
        return self.given_order or self.needed_order

    def excitation(self, highest_order: float) -> BlockExcitation:
        """Return what shakes the block under any loading, up to this order."""
        if highest_order not in self._excitations:
            self._excitations[highest_order] = BlockExcitation(
                self.run, self.mounting, highest_order, self._whole_range
            )
        return self._excitations[highest_order]

    @property
    def mean_roll_moment(self) -> float:
        """Return the steady moment about z on the mounts, in N·m.

        It is that under load with normal firing, at the rated or the given speed.
        """
        shaking = self.excitation(self._shown_order).shaking(MountLoading())
        return float(shaking.steady(np.array([self.run.speed]))[0])

    def _response_at(self, shaking: Shaking, speeds: Reals) -> MountResponse:
        """Return the response at these speeds, unless all responses would take too much memory."""
        kept = sum(
            len(response.speeds) * len(response.shaking.orders)
            for response in self._responses.values()
        )
        count = (kept + len(speeds) * len(shaking.orders)) * len(self.mounting.points)
        if count > bounds.MOUNT_RESPONSES:
            raise InputError(
                f"speeds × orders × mounts and points would be {count}, over the limit of "
                f"{bounds.MOUNT_RESPONSES}; lower --order, or name one --misfire"
            )
        return MountResponse(self.mounting.body, shaking, self.mounting.points, speeds)

    def _response_over(
        self, loading: MountLoading, highest_order: float, span: SpeedSpan
    ) -> MountResponse:
        """Return the response over a range with all its peaks, or at the one given speed."""
        if (key := (loading, highest_order, span)) not in self._responses:
            shaking = self.excitation(highest_order).shaking(loading)
            if self.run.has_one_speed:
                self._responses[key] = self._response_at(shaking, np.array([self.run.speed]))
            else:
                running = self.loaded_range if loading.is_under_load else self.running_range
                marks = [*running, self.run.speed, self._top_speed]
                marks += self._rules(loading).ends_within(*span)
                speeds = first_grid(self.mounting.body, shaking, span, marks)
                self._responses[key] = with_peaks(
                    lambda trials: self._response_at(shaking, trials), speeds, running
                )
        return self._responses[key]

    @cached_property
    def shares_behind_gear(self) -> list[float]:
        """Return the shares of inertia behind a built-in gear to try: the file's, or 0 and 1."""
        given = self.mounting.section.inertia_behind_gear
        if given is not None or self.run.train.reduction_ratio == 1:
            return [given or 0.0]
        self.run.note(
            "The gear reacts only the torque that passes it. The worse of none and all of the "
            "vibratory torque is taken; mounting.inertia_behind_gear is 0 with the flywheel on "
            "the crank."
        )
        return [0.0, 1.0]

    @cached_property
    def judged(self) -> dict[MountLoading, MountResponse]:
        """Return the response under the loading of each load case. No option narrows the orders.

        Each covers all speeds, also those outside its load cases; see `limit_applies_at`.
        """
        # Of equal responses the first governs, and a misfire should not be blamed for nothing.
        cases = sorted(self.load_cases, key=lambda case: case.misfiring is not None)
        loadings = dict.fromkeys(
            MountLoading.of(case, share) for case in cases for share in self.shares_behind_gear
        )
        highest_order = max(self.given_order or 0.0, self.needed_order)
        return {
            loading: self._response_over(loading, highest_order, self._whole_range)
            for loading in loadings
        }

    @cached_property
    def unbounded_speeds(self) -> Reals:
        """Return the speeds of the undamped resonances under any loading, running or not."""
        responses = self.judged.values()
        return np.concatenate([response.speeds[response.unbounded] for response in responses])

    @cached_property
    def judged_points(self) -> slice:
        """Return which of `mounting.points` count for velocity: the named ones, or the mounts."""
        return slice(len(self.mounting.body.mounts) if self.mounting.section.points else 0, None)

    @cached_property
    def shown_loading(self) -> MountLoading:
        """Return the loading of the tables by speed: under load, with the worst misfire if any.

        The worst is the one that gives a judged point the greatest velocity when running.
        """

        def greatest_velocity(loading: MountLoading) -> float:
            response = self.judged[loading]
            running = self.limit_applies_at(loading, response.speeds)
            # Rounded, so that the first of equal loadings is chosen whatever the round-off.
            return float(f"{response.velocities[0][running, self.judged_points].max():.6g}")

        loaded = [loading for loading in self.judged if loading.is_under_load]
        if not loaded:  # at an idle or an overspeed, whose first load case is the usual one
            state = next(iter(self.judged)).state
            loaded = [loading for loading in self.judged if loading.state is state]
        with_misfire = [loading for loading in loaded if loading.misfiring is not None]
        return max(with_misfire or loaded, key=greatest_velocity)

    def note_shown_misfire(self) -> None:
        """Add a note that names the misfiring cylinder of the tables by speed, if there is one."""
        if self.misfire_candidates and self.shown_loading.misfiring is not None:
            self.run.note(misfire_note(self.shown_loading.misfiring))

    @cached_property
    def shown(self) -> MountResponse:
        """Return the response that the tables by speed give."""
        return self._response_over(self.shown_loading, self._shown_order, self.speed_range)

    def single_order_velocities(self, orders: Reals, speeds: Reals) -> Reals:
        """Return the RMS velocity of one order alone in m/s, for each pair of order and speed.

        It is that of the worst judged point, under the shown loading.
        """
        shaking = self.shown.shaking
        velocities = np.zeros(len(speeds))
        for slot, order in enumerate(shaking.orders):
            if (pairs := orders == order).any():
                response = self._response_at(shaking.only([slot]), speeds[pairs])
                velocities[pairs] = response.velocities[0][:, self.judged_points].max(axis=1)
        return velocities
