"""An event, from its settled start to its end.

Steps are exact whatever their length, so no stiff shaft can upset them. They are halved only
until a straight line from one to the next misses no spring's torque, and so no peak.
"""

import math
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.excitation import Excitation
from crankcalc.driveline.system import System
from crankcalc.driveline.transient.drive import Drive
from crankcalc.driveline.transient.equations import Equations, Linear, Pieces
from crankcalc.driveline.transient.event import STEPS_IN_A_WAVE, Event, Tabulated, fastest_frequency
from crankcalc.driveline.transient.record import SLICES, Record
from crankcalc.driveline.transient.steps import PROBE, Step
from crankcalc.numerics.arrays import TURN, Reals
from crankcalc.numerics.synthesis import extremes

_TOLERANCE = 5e-4  # of a spring's half range
_SHORTEST_STEP = 1e-12  # of the duration
_BISECTIONS = 20
_ITERATIONS = 8
_SETTLING_TURNS = 40
_WORK = 6e7  # steps × states, beyond which faster ringing is sampled and no longer followed
_CORNERS = 200_000  # passed in one event


class TooLongError(Exception):
    """The teeth hammer, or a curve's corners are passed, more finely than can be followed."""


class _Block(NamedTuple):
    """A run of even steps. Only the first so many are `solved`."""

    times: Reals
    states: Reals
    inputs: Reals
    solved: int


class Simulation:
    def __init__(
        self, system: System, excitation: Excitation, event: Event, discs: int = 0
    ) -> None:
        """The angles of the first so many `discs` are recorded too, in `twists`."""
        self.system = system
        self.excitation = excitation
        self.event = event
        frequency = fastest_frequency(system.discs, excitation.orders, event)
        steps = max(4 * SLICES, math.ceil(event.duration * frequency / TURN * STEPS_IN_A_WAVE))
        self.longest = event.duration / steps
        # Steps that meet a noisy record's points follow it exactly; others must be far shorter.
        spacings = [added.spacing for added in event.torques if isinstance(added, Tabulated)]
        if spacing := min(filter(None, spacings), default=0.0):
            self.longest = spacing * 2.0 ** math.floor(math.log2(self.longest / spacing))
        equations = self.equations = Equations(system, 1e-6 * self.longest)
        self.drive = Drive(equations, excitation, event)
        self.record = Record(len(equations.nodes), event.duration)
        self.twists = Record(discs, event.duration)
        self._disc_angles = equations.disc_angles[:discs] if discs else None
        self.impacts: Counter[int] = Counter()
        self.unresolved = 0.0  # the step, if some ringing was faster than it
        self.ice_turns = 0.0
        self._allowed = max(16 * steps, _WORK / (equations.size + 10))
        self._taken, self._corners = 0, 0
        self._linears: dict[tuple[float, Pieces], Linear] = {}
        self._steps: dict[tuple[float, Pieces, float], Step] = {}
        # Torques, then the twists of the bent springs, which go on changing in a gap.
        stiffness = equations.line.stiffness[equations.nodes]
        self._floor = (
            1e-4 * self.drive.size / np.r_[np.ones(len(stiffness)), stiffness[equations.bent_slots]]
        )
        self._highest, self._lowest = (
            np.full(len(self._floor), -np.inf),
            np.full(len(self._floor), np.inf),
        )

    def run(self, progress: Callable[[float], None]) -> None:
        """`progress` hears of the share that is done."""
        state, is_settled = self._linear_state(0.0)
        if not is_settled:
            start = -_SETTLING_TURNS * TURN / self.event.first
            state = self._follow(self._linear_state(start)[0], start, 0.0, lambda _: progress(0))
            state[-2], self._taken = 0.0, 0
            self.impacts.clear()
        state = self._follow(state, 0.0, self.event.duration, progress)
        self.record.flush()
        self.twists.flush()
        if self.event.ice:
            self.ice_turns = self.drive.ice_angle(np.r_[self.event.duration], state[None])[0] / TURN

    def widest_swing(self, pendulum: int) -> float:
        """In degrees."""
        link = self.system.links[pendulum]
        ratio = self.system.part_ratios[pendulum]
        record = self.record
        slot = self.equations.slot(pendulum)
        stiffness = link.stiffness * (ratio * self.event.speed(record.times[:, slot])) ** 2
        twist = np.abs(record.torques[:, slot] / ratio / stiffness).max()
        return math.degrees((1 + link.tuning**2) * twist)

    def _linear_state(self, time: float) -> tuple[Reals, bool]:
        """The steady motion about the mean twist, and whether it keeps each spring on one piece."""
        equations = self.equations
        drive = self.drive
        speed = self.event.first
        state = np.zeros(equations.size)
        count = len(equations.nodes)
        state[:count] = drive.means[0] / equations.line.stiffness[equations.nodes]
        state[-1] = 1
        for spring, slot in zip(equations.bent.values(), equations.bent_slots, strict=True):
            state[slot] = spring.twist_under(drive.means[0, slot])
        state *= equations.scale
        if not len(drive.orders):
            return state, True
        pieces = equations.pieces_of(state)
        moving = equations.size - 2
        rates = self._linear(speed, pieces).rates[:moving]
        waves = np.array(
            [
                np.linalg.solve(
                    1j * order * speed * np.eye(moving) - rates[:, :moving],
                    rates[:, equations.size :] @ phasors,
                )
                for order, phasors in zip(drive.orders, drive.phasors[0], strict=True)
            ]
        )
        is_settled = True
        if equations.bent:
            highest, lowest = extremes(equations.bent_twists(waves).T, drive.orders)
            low, high = equations.ends_of(pieces) - equations.bent_twists(state)
            is_settled = bool(((low <= lowest) & (highest <= high)).all())
        state[:moving] += (np.exp(1j * drive.orders * speed * time) @ waves).imag
        return state, is_settled

    def _linear(self, speed: float, pieces: Pieces) -> Linear:
        if (speed, pieces) not in self._linears:
            if len(self._steps) * self.equations.size**2 > 5e5:
                self._linears, self._steps = {}, {}
            drive = self.drive
            self._linears[speed, pieces] = self.equations.linear(
                speed, pieces, drive.driven, drive.turning
            )
        return self._linears[speed, pieces]

    def _step(self, band: int, pieces: Pieces, length: float) -> Step:
        speed = self.drive.held_speed(band)
        if (speed, pieces, length) not in self._steps:
            step = Step(self._linear(speed, pieces).rates, length)
            self._steps[speed, pieces, length] = step
        return self._steps[speed, pieces, length]

    def _solve(self, band: int, linear: Linear, step: Step, state: Reals, times: Reals) -> _Block:
        """Torques that depend on the motion are found by iteration, which settles from the first
        step onward.
        """
        drive = self.drive
        count = len(times) - 1
        inputs = known = drive.inputs(band, times, with_added=times[0] >= 0)
        states = step.march(state, inputs)
        if drive.feeds_back and times[0] >= 0:
            for _ in range(_ITERATIONS):
                better = known + drive.feedback(band, linear, times, np.hstack([states, inputs]))
                unsettled = np.abs(better - inputs).max(axis=1) > 1e-6 * drive.size
                inputs = better
                states = step.march(state, better)
                if not unsettled.any():
                    break
            else:
                count = max(int(unsettled.argmax()) - 1, 0)
        return _Block(times, states, inputs, count)

    def _watched(self, linear: Linear, states: Reals) -> Reals:
        torques = states @ linear.torques[:, : self.equations.size].T
        return (
            np.hstack([torques, self.equations.bent_twists(states)])
            if self.equations.bent
            else torques
        )

    def _errors(
        self, linear: Linear, step: Step, block: _Block, watched: Reals, varying: Reals
    ) -> Reals:
        """For each step, what a straight line misses, over what it may."""
        count = block.solved
        size = self.equations.size
        highest = np.maximum(self._highest, varying.max(axis=0))
        lowest = np.minimum(self._lowest, varying.min(axis=0))
        weights = 1 / (_TOLERANCE * np.maximum((highest - lowest) / 2, self._floor))
        probed = block.states[:count] @ step.probe[:size]
        probed += step.with_slopes(block.inputs[: count + 1]) @ step.probe[size:]
        rises = np.diff(watched, axis=0)
        missed = np.abs(self._watched(linear, probed) - watched[:-1] - PROBE * rises)
        missed[:-1] = np.maximum(missed[:-1], np.abs(np.diff(rises, axis=0)) / 8)
        return (missed * weights).max(axis=1)

    def _to_the_corner(
        self, band: int, pieces: Pieces, step: Step, block: _Block
    ) -> tuple[float, Reals]:
        """The time and the state just past where a spring leaves its piece, in the last step."""
        equations = self.equations
        at = block.solved - 1
        length = step.length
        low, high = equations.ends_of(pieces)
        time = block.times[at]
        motion = np.r_[block.states[at], step.with_slopes(block.inputs[at : at + 2])[0]]
        past = block.times[at + 1], block.states[at + 1]
        for _ in range(_BISECTIONS):
            length /= 2
            trial = motion @ self._step(band, pieces, length).whole
            twists = equations.bent_twists(trial)
            if ((low <= twists) & (twists <= high)).all():
                time = time + length
                motion = trial
            else:
                past = time + length, trial[: equations.size]
        return past

    def _keep(
        self, linear: Linear, block: _Block, count: int, watched: Reals, varying: Reals
    ) -> None:
        """The samples from the block's start to the end of so many steps."""
        equations = self.equations
        kept = slice(count + 1)
        springs = len(self.equations.nodes)
        self._highest = np.maximum(self._highest, varying[kept].max(axis=0))
        self._lowest = np.minimum(self._lowest, varying[kept].min(axis=0))
        self._taken += count
        if block.times[0] >= 0:
            inertia = equations.line.inertia @ equations.line.membership
            gained = block.states[kept] @ (
                inertia @ linear.speeds[:, : equations.size] / inertia.sum()
            )
            speeds = self.event.speed(block.times[kept]) + gained
            self.record.add(
                block.times[kept], speeds, watched[kept, :springs], varying[kept, :springs]
            )
            if self._disc_angles is not None:
                angles = block.states[kept, :springs] @ self._disc_angles.T
                self.twists.add(block.times[kept], speeds, angles, angles)

    def _turn_corner(self, pieces: Pieces, state: Reals) -> Pieces:
        after = self.equations.pieces_of(state)
        for (part, spring), old, new in zip(
            self.equations.bent.items(), pieces, after, strict=True
        ):
            if old != new and spring.slopes[old] == 0:
                self.impacts[part] += 1
        self._corners += 1
        if self._corners > _CORNERS or self._taken > 5 * self._allowed:
            raise TooLongError
        return after

    def _follow(
        self, state: Reals, time: float, end: float, progress: Callable[[float], None]
    ) -> Reals:
        equations = self.equations
        drive = self.drive
        duration = self.event.duration
        pieces = equations.pieces_of(state)
        length = self.longest
        count = 512
        most = max(512, 100_000 // equations.size)
        shortest = _SHORTEST_STEP * duration
        sampling = self.longest / 2 ** math.floor(
            math.log2(self._allowed * self.longest / duration)
        )
        while end - time > shortest / 4:
            band = drive.band_at(time)
            to_band_end = math.ceil((drive.ends[band] - time) / length) + 1
            steps = max(1, min(count, to_band_end, math.floor((end - time) / length + 1e-6)))
            if steps > 32:  # to end where longer steps would have ended too
                steps -= (round(time / length) + steps) % 16
            step = self._step(
                band, pieces, length if end - time > 0.999999 * length else end - time
            )
            linear = self._linear(drive.held_speed(band), pieces)
            block = self._solve(
                band, linear, step, state, time + step.length * np.arange(steps + 1)
            )
            if not block.solved:
                length /= 2
                continue
            leaves = False
            if equations.bent:
                low, high = equations.ends_of(pieces)
                twists = equations.bent_twists(block.states[1 : block.solved + 1])
                outside = ((twists < low) | (twists > high)).any(axis=1)
                if leaves := bool(outside.any()):
                    block = block._replace(solved=int(outside.argmax()) + 1)

            times = block.times[: block.solved + 1]
            watched = self._watched(linear, block.states[: block.solved + 1])
            varying = watched.copy()
            varying[:, : len(equations.nodes)] -= drive.mean_torques(band, times)
            errors = self._errors(linear, step, block, watched, varying)
            is_spent = self._taken > self._allowed * (0.2 + time / duration) and time >= 0
            if is_spent and length <= sampling and not equations.bent:
                self.unresolved = sampling if errors.max() > 1 else self.unresolved
                errors = np.minimum(errors, 1.0 if length == sampling else 0.0)
            elif self._taken > 5 * self._allowed and equations.bent:
                raise TooLongError
            if time >= 0:
                errors = np.maximum(errors, drive.missed(times) / _TOLERANCE)

            is_rough = errors.max() > 1 and length > shortest
            good = block.solved - 1 if leaves else block.solved
            if is_rough:
                good = int((errors > 1).argmax())
            self._keep(linear, block, good, watched, varying)
            time, state = times[good], block.states[good]
            if is_rough:
                length /= 2 ** min(math.ceil(math.log(errors[good], 4)), 4)
                count = min(max(count // 2, 256), most)
                continue
            if leaves:
                time, state = self._to_the_corner(band, pieces, step, block)
                pieces = self._turn_corner(pieces, state)
            count = min(max(2 * block.solved, 64), most)
            if block.solved >= 16 and errors.max() < 0.2:
                doublings = min(math.floor(math.log(0.8 / (errors.max() + 1e-9), 4)), 4)
                length = min(length * 2**doublings, self.longest)
            elif length <= shortest:
                length *= 2
            progress(time / duration)
        return state.copy()
