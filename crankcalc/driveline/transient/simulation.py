"""A simulation follows one event from its steady start to its end, and records the torques.

Steps are exact whatever their length, so no stiff shaft can upset them. They are halved only
until a straight line from one to the next misses no spring's torque, and so no peak. A line
with backlash is followed in strides instead, where it can be, to the same tolerance.
"""

import math
from collections import Counter
from collections.abc import Callable

import numpy as np

from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.driveline.transient.equations import Pieces, StateEquations
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.driveline.transient.hammer import HammerSolver, stride_count
from crankcalc.driveline.transient.initial_state import linear_steady_state, settling_time
from crankcalc.driveline.transient.record import ExtremesRecord
from crankcalc.driveline.transient.step_control import (
    ErrorEstimator,
    MonitoredSignals,
    fewest_steps,
    longest_step,
)
from crankcalc.driveline.transient.stepper import StepBlock, Stepper
from crankcalc.driveline.transient.torques import EventTorques
from crankcalc.numerics.arrays import REVOLUTION, Reals
from crankcalc.numerics.screening import is_exhaustive

_SHORTEST_STEP = 1e-12  # as a share of the duration
_MASSLESS_LAG = 1e-6  # of a body without inertia behind its springs, as a share of the longest step
_WORK_BUDGET = 6e7  # steps × states, beyond which faster ringing is sampled and not resolved
_WORK_IN_A_START = 3e6  # likewise in a linear start or stop, whose peaks are those of low modes
_MOST_OVERRUN = 5  # the multiple of that budget at which a piecewise-linear line is given up
_MOST_CORNERS = 200_000  # that the springs may pass in one event


class TooManyImpactsError(Exception):
    """The teeth hammer, or a curve's corners are passed, more finely than can be followed."""


class Simulation:
    """A simulation integrates one event, with adaptive steps. `run` fills in its results.

    Attributes:
        record: The springs' referred torques.
        twists: The angles of the first `recorded_discs` discs, in rad.
        impacts: By part, how often it made contact after crossing its gap.
        sampling_step: The step in s with which faster ringing was sampled; 0 if all was resolved.
        ice_revolutions: How far a propeller in ice has truly turned by the end.
    """

    def __init__(
        self,
        system: TorsionalSystem,
        excitation: LineExcitation,
        event: TransientEvent,
        recorded_discs: int = 0,
        is_rough: bool = False,
    ) -> None:
        """Prepare the run. If it `is_rough`, it takes only the steps that its torques need."""
        self._is_rough = is_rough
        self.system = system
        self.event = event
        steps = fewest_steps(system, excitation.orders, event)
        self._longest_step = longest_step(event, steps)
        equations = self.equations = StateEquations(system, _MASSLESS_LAG * self._longest_step)
        self.torques = EventTorques(equations, excitation, event)
        self._stepper = Stepper(self.torques)
        self._estimator = ErrorEstimator(self.torques)
        self._disc_angles = equations.disc_angles[:recorded_discs]
        self._step_budget = max(16 * steps, _WORK_BUDGET / (equations.size + 10))
        if event.is_start_or_stop and not equations.piecewise_linear_springs:
            self._step_budget = max(2 * steps, _WORK_IN_A_START / (equations.size + 10))
        self._steps_taken = 0
        self._corners_passed = 0

        self.record = ExtremesRecord(equations.spring_count, event.duration)
        self.twists = ExtremesRecord(recorded_discs, event.duration)
        self.impacts: Counter[int] = Counter()
        self.sampling_step = 0.0
        self.ice_revolutions = 0.0

    def run(self, progress: Callable[[float], None]) -> None:
        """Integrate the event, and call `progress` now and then with the share that is done.

        Raises TooManyImpactsError if backlash or a curve needs too much work, and LinAlgError if a
        body without inertia is loose in a gap.
        """
        duration = self.event.duration
        state, is_steady = linear_steady_state(self._stepper, 0.0)
        if not is_steady:
            start = -settling_time(self._stepper)
            state, _ = linear_steady_state(self._stepper, start)
            state = self._integrate(state, start, 0.0, lambda _: progress(0))
            state[self.equations.angle_slot] = 0.0
            self._steps_taken = 0
            self.impacts.clear()
        state = self._integrate(state, 0.0, duration, progress)
        self.record.flush()
        self.twists.flush()
        if self.event.ice:
            self.ice_revolutions = (
                self.torques.propeller_angle(np.r_[duration], state[None])[0] / REVOLUTION
            )

    def peak_pendulum_angle(self, pendulum: int) -> float:
        """Return the greatest angle in degrees that this part, a pendulum, swung on its pivot."""
        link = self.system.links[pendulum]
        ratio = self.system.part_ratios[pendulum]
        record = self.record
        slot = self.equations.slot(pendulum)
        stiffness = link.stiffness * (ratio * self.event.speed(record.times[:, slot])) ** 2
        twist = np.abs(record.torques[:, slot] / ratio / stiffness).max()
        return math.degrees((1 + link.tuning**2) * twist)

    def _integrate(
        self, state: Reals, time: float, end: float, progress: Callable[[float], None]
    ) -> Reals:
        """Advance `state` from `time` to `end`, record it from time 0, and return the last."""
        if not (count := stride_count(self.torques, time, end)):
            return self._integrate_in_steps(state, time, end, progress)
        hammer = HammerSolver(self._stepper, (end - time) / count, self._disc_angles)
        springs = self.equations.spring_count
        for stretches in hammer.follow(state, time, end, self._count_corner):
            state = stretches.last_state
            if time >= 0:
                times, signals = hammer.sample(stretches)
                speeds = self.event.speed(times) + signals[:, springs]
                torques = np.asfortranarray(signals[:, :springs])  # as the record reads them
                angles = signals[:, springs + 1 :]
                self.record.add(times, speeds, torques, self.torques.without_means(times, torques))
                if len(self._disc_angles):
                    self.twists.add(times, speeds, angles, angles)
                self._steps_taken += len(times)
                self._check_work()
            progress(stretches.ticks[-1] * hammer.tick / self.event.duration)
        return state.copy()

    def _integrate_in_steps(
        self, state: Reals, time: float, end: float, progress: Callable[[float], None]
    ) -> Reals:
        """Advance `state` from `time` to `end`, block by block, and return the last state.

        A block's steps are accepted up to the first whose error is too great. Lengths change by
        powers of two, so that their matrices can be used again. The error goes with the length
        squared, so each factor of 4 in the error is worth one halving or doubling.
        """
        duration = self.event.duration
        shortest = _SHORTEST_STEP * duration
        largest_block = max(512, 100_000 // self.equations.size)
        pieces = self.equations.pieces_of(state)
        length = self._longest_step
        block_size = 512
        while end - time > shortest / 4:
            block = self._next_block(pieces, state, time, end, length, block_size)
            if not block.step_count:  # the feedback did not converge
                length /= 2
                continue
            signals = self._estimator.signals(block)
            errors = np.zeros(block.step_count)
            if not self._is_rough:
                errors = self._estimator.response_errors(block, signals)
                errors = self._within_budget(errors, time, length)
            if time >= 0:
                errors = np.maximum(errors, self._estimator.input_errors(block))

            is_too_coarse = errors.max() > 1 and length > shortest
            accepted = block.step_count - 1 if block.leaves_piece else block.step_count
            if is_too_coarse:
                accepted = int((errors > 1).argmax())
            self._accept(block, signals, accepted)
            time, state = block.times[accepted], block.states[accepted]
            if is_too_coarse:
                length /= 2 ** min(math.ceil(math.log(errors[accepted], 4)), 4)
                block_size = min(max(block_size // 2, 256), largest_block)
                continue
            if block.leaves_piece:
                time, state = self._stepper.locate_corner(block)
                before, pieces = pieces, self.equations.pieces_of(state)
                self._count_corner(before, pieces)
            block_size = min(max(2 * block.step_count, 64), largest_block)
            if block.step_count >= 16 and errors.max() < 0.2:
                doublings = min(math.floor(math.log(0.8 / (errors.max() + 1e-9), 4)), 4)
                length = min(length * 2**doublings, self._longest_step)
            elif length <= shortest:
                length *= 2
            progress(time / duration)
        return state.copy()

    def _next_block(
        self, pieces: Pieces, state: Reals, time: float, end: float, length: float, size: int
    ) -> StepBlock:
        """Solve up to `size` steps, stopping at `end` or just past the end of the band of speed."""
        band = self.torques.band_at(time)
        to_band_end = math.ceil((self.torques.band_end_times[band] - time) / length) + 1
        count = max(1, min(size, to_band_end, math.floor((end - time) / length + 1e-6)))
        if count > 32 and not self._is_rough:  # to end where longer steps would have ended too
            count -= (round(time / length) + count) % 16
        if end - time <= 0.999999 * length:
            length = end - time
        return self._stepper.solve(band, pieces, state, time, length, count)

    def _within_budget(self, errors: Reals, time: float, length: float) -> Reals:
        """Return the response errors that count, which are less once the work outruns its budget.

        This is a screening shortcut. A very stiff, undamped shaft can ring too fast to be resolved
        for a whole event. A linear line then takes the shortest step that the budget allows, and
        skips the instants between. Each sample is still exact, and ringing that lasts so long is
        sampled at very many phases, so its peaks are caught, though not all of its cycles. The
        added torques are resolved as before. An exhaustive search resolves all the ringing.

        A piecewise-linear line is never sampled, since that could miss a corner. It raises
        TooManyImpactsError instead, far beyond the budget.
        """
        if self.equations.piecewise_linear_springs:
            self._check_work()
            return errors
        duration = self.event.duration
        is_over_budget = self._steps_taken > self._step_budget * (0.2 + time / duration)
        if not is_over_budget or is_exhaustive():
            return errors
        halvings = math.floor(math.log2(self._step_budget * self._longest_step / duration))
        sampling_step = self._longest_step / 2**halvings
        if length > sampling_step:
            return errors
        if errors.max() > 1:
            self.sampling_step = sampling_step
        # An error of 1 keeps the length as it is, and one of 0 lets it grow.
        return np.minimum(errors, 1.0 if length == sampling_step else 0.0)

    def _check_work(self) -> None:
        """Raise TooManyImpactsError if a piecewise-linear line has cost too much already."""
        has_overrun = self._steps_taken > _MOST_OVERRUN * self._step_budget
        if has_overrun or self._corners_passed > _MOST_CORNERS:
            raise TooManyImpactsError

    def _accept(self, block: StepBlock, signals: MonitoredSignals, count: int) -> None:
        """Accept a block's first `count` steps, and record them unless they lie before time 0."""
        equations = self.equations
        rows = slice(count + 1)
        self._estimator.widen_ranges(signals.vibratory[rows])
        self._steps_taken += count
        if block.times[0] < 0:
            return
        times, states = block.times[rows], block.states[rows]
        speeds = self.event.speed(times) + states @ equations.mean_speed_row(block.linear)
        springs = slice(equations.spring_count)
        self.record.add(
            times, speeds, signals.total[rows, springs], signals.vibratory[rows, springs]
        )
        if len(self._disc_angles):
            angles = states[:, springs] @ self._disc_angles.T
            self.twists.add(times, speeds, angles, angles)

    def _count_corner(self, before: Pieces, after: Pieces) -> None:
        """Count a corner between these pieces, and an impact where a gap has closed."""
        springs = self.equations.piecewise_linear_springs.items()
        for (part, spring), old, new in zip(springs, before, after, strict=True):
            if old != new and spring.slopes[old] == 0:
                self.impacts[part] += 1
        self._corners_passed += 1
        self._check_work()
