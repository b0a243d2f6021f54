"""A step of z′ = A·z + B·u is exact if u is linear within it (a first-order hold).

With u and its constant slope u′ added to the state, the system has no input, and a step of any
length is one matrix exponential.
"""

from functools import cached_property

import numpy as np
from scipy.linalg import expm

from crankcalc.numerics.arrays import Reals

# The share of a step at which its error is probed. The golden section is near no simple fraction,
# so no vibration can hide by having whole periods in both the step and this part of it.
PROBE = (3 - 5**0.5) / 2


class ExactStep:
    """An exact step holds the transition matrices for one length of time, in s.

    They act on row vectors, from the right.
    """

    def __init__(self, rates: Reals, length: float) -> None:
        """Make the step for `rates`, which is [A, B]."""
        self.size = len(rates)
        self.length = length
        columns = rates.shape[1]
        inputs = columns - self.size
        self._augmented = np.zeros((columns + inputs,) * 2)
        self._augmented[: self.size, :columns] = rates
        self._augmented[self.size : columns, columns:] = np.eye(inputs)
        # Takes [z, u, u′] from the start of the step to its end.
        self.to_end: Reals = expm(self._augmented * length).T.copy()
        self._powers = [self.to_end[: self.size, : self.size].copy()]  # Φ, Φ², Φ⁴ and so on

    @cached_property
    def to_probe(self) -> Reals:
        """Return the matrix that takes [z, u, u′] at the step's start to z at `PROBE` of it."""
        return expm(self._augmented * (PROBE * self.length)).T[:, : self.size].copy()

    def with_slopes(self, inputs: Reals) -> Reals:
        """Return [u, u′] at the start of each step, given u at the ends of successive steps."""
        return np.concatenate([inputs[:-1], (inputs[1:] - inputs[:-1]) / self.length], axis=1)

    def march(self, start: Reals, inputs: Reals) -> Reals:
        """Return z at each time of the `inputs`, which lie one step apart, from z = `start`."""
        forced = self.with_slopes(inputs) @ self.to_end[self.size :, : self.size]
        return self._solve_recurrence(0, start, forced)

    def _solve_recurrence(self, depth: int, start: Reals, forced: Reals) -> Reals:
        """Solve z[k + 1] = z[k]·Φⁿ + forced[k], with n = 2^depth, by odd-even reduction.

        Pairs of steps are joined into steps of Φ², and so on, which leaves all the work to a few
        large products. SciPy's `lsim` and `dlsim` take each step in a Python loop, far more slowly.
        """
        if depth == len(self._powers):
            self._powers.append(self._powers[-1] @ self._powers[-1])
        power = self._powers[depth]
        count = len(forced)
        states = np.empty((count + 1, self.size))
        states[0] = start
        if count > 1:
            paired = forced[:-1:2] @ power + forced[1::2]
            states[::2] = self._solve_recurrence(depth + 1, start, paired)
        states[1::2] = states[:count:2] @ power + forced[::2]
        return states
