"""The stepper advances a line's state by blocks of equal steps, and locates corners within them."""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.transient.equations import LinearEquations, Pieces
from crankcalc.driveline.transient.exact_step import ExactStep
from crankcalc.driveline.transient.torques import EventTorques
from crankcalc.numerics.arrays import Reals

_BISECTIONS = 20  # these locate a corner to a millionth of a step
_FEEDBACK_ITERATIONS = 8
_FEEDBACK_TOLERANCE = 1e-6  # as a share of the greatest torque that varies
_CACHED_VALUES = 5e5  # cached steps × states², beyond which the caches are emptied


class StepBlock(NamedTuple):
    """A block is a row of equal steps, with every spring on one piece throughout.

    `times`, `states` and `inputs` have a row for the block's start and for the end of each step.
    """

    band: int
    pieces: Pieces
    linear: LinearEquations
    step: ExactStep
    times: Reals
    states: Reals
    inputs: Reals
    leaves_piece: bool  # whether a spring passes a corner within the last step

    @property
    def step_count(self) -> int:
        """Return the number of steps, which is one less than that of the rows."""
        return len(self.times) - 1


class Stepper:
    """A stepper solves blocks of steps, and caches their matrices by speed, pieces and length."""

    def __init__(self, torques: EventTorques) -> None:
        self.torques = torques
        self.equations = torques.equations
        self._linears: dict[tuple[float, Pieces], LinearEquations] = {}
        self._steps: dict[tuple[float, Pieces, float], ExactStep] = {}

    def linear(self, speed: float, pieces: Pieces) -> LinearEquations:
        """Return the line's equations at this speed, with its springs on these pieces."""
        if (speed, pieces) not in self._linears:
            if len(self._steps) * self.equations.size**2 > _CACHED_VALUES:
                self._linears, self._steps = {}, {}
            self._linears[speed, pieces] = self.equations.linear(
                speed, pieces, self.torques.driven, self.torques.angle_body
            )
        return self._linears[speed, pieces]

    def _step(self, band: int, pieces: Pieces, length: float) -> ExactStep:
        speed = self.torques.held_speed(band)
        if (speed, pieces, length) not in self._steps:
            step = ExactStep(self.linear(speed, pieces).rates, length)
            self._steps[speed, pieces, length] = step
        return self._steps[speed, pieces, length]

    def solve(
        self, band: int, pieces: Pieces, state: Reals, time: float, length: float, count: int
    ) -> StepBlock:
        """Return a block of up to `count` steps of this `length`, from `state` at `time`.

        It ends early with the step in which a spring leaves its piece, or before the first step
        whose feedback did not converge. In the latter case it may have no steps at all.
        """
        step = self._step(band, pieces, length)
        linear = self.linear(self.torques.held_speed(band), pieces)
        times = time + length * np.arange(count + 1)
        states, inputs, count = self._march(band, linear, step, state, times)
        leaves_piece = False
        if self.equations.piecewise_linear_springs:
            low, high = self.equations.twist_bounds(pieces)
            twists = self.equations.piecewise_twists(states[1 : count + 1])
            is_outside = ((twists < low) | (twists > high)).any(axis=1)
            if leaves_piece := bool(is_outside.any()):
                count = int(is_outside.argmax()) + 1
        rows = slice(count + 1)
        return StepBlock(
            band, pieces, linear, step, times[rows], states[rows], inputs[rows], leaves_piece
        )

    def _march(
        self, band: int, linear: LinearEquations, step: ExactStep, state: Reals, times: Reals
    ) -> tuple[Reals, Reals, int]:
        """Return the states and the inputs at these times, and how many steps have converged.

        Torques that depend on the motion are found by fixed-point iteration, which converges from
        the first step onward. Before time 0 neither they nor the added torques act.
        """
        torques = self.torques
        converged = len(times) - 1
        inputs = prescribed = torques.prescribed_in_block(band, times)
        states = step.march(state, inputs)
        if torques.has_feedback and times[0] >= 0:
            for _ in range(_FEEDBACK_ITERATIONS):
                motion = np.hstack([states, inputs])
                updated = prescribed + torques.feedback(band, linear, times, motion)
                changes = np.abs(updated - inputs).max(axis=1)
                is_changing = changes > _FEEDBACK_TOLERANCE * torques.scale
                inputs = updated
                states = step.march(state, updated)
                if not is_changing.any():
                    break
            else:
                converged = max(int(is_changing.argmax()) - 1, 0)
        return states, inputs, converged

    def locate_corner(self, block: StepBlock) -> tuple[float, Reals]:
        """Return the time and the state just past the corner in a block's last step.

        The method is bisection, because its trial steps have the same few lengths at every corner.
        Their matrices are cached, so a trial costs one product. One of SciPy's root finders would
        need a new matrix exponential for each trial, and might stop short of the corner.
        """
        equations = self.equations
        length = block.step.length
        low, high = equations.twist_bounds(block.pieces)
        time = block.times[-2]
        motion = np.r_[block.states[-2], block.step.with_slopes(block.inputs[-2:])[0]]
        past_corner = block.times[-1], block.states[-1]
        for _ in range(_BISECTIONS):
            length /= 2
            trial = motion @ self._step(block.band, block.pieces, length).to_end
            twists = equations.piecewise_twists(trial)
            if ((low <= twists) & (twists <= high)).all():
                time = time + length
                motion = trial
            else:
                past_corner = time + length, trial[: equations.size]
        return past_corner
