"""Exact steps of z′ = A·z + B·u, for a u that is straight within each step."""

from functools import cached_property

import numpy as np
from scipy.linalg import expm

from crankcalc.numerics.arrays import Reals

# No fraction of a step, so that no wave can hide by fitting both.
PROBE = (3 - 5**0.5) / 2


class Step:
    """Its matrices act on rows, from the right."""

    def __init__(self, rates: Reals, length: float) -> None:
        self.size = len(rates)
        self.length = length
        both = rates.shape[1]
        inputs = rates.shape[1] - len(rates)
        self._growth = np.zeros((both + inputs,) * 2)
        self._growth[: self.size, :both] = rates
        self._growth[self.size : both, both:] = np.eye(inputs)
        # Takes [z, u, u′] to the end of the step.
        self.whole: Reals = expm(self._growth * length).T.copy()
        self._powers = [self.whole[: self.size, : self.size].copy()]

    @cached_property
    def probe(self) -> Reals:
        """Takes [z, u, u′] to z, part of the way."""
        return expm(self._growth * (PROBE * self.length)).T[:, : self.size].copy()

    def with_slopes(self, inputs: Reals) -> Reals:
        return np.hstack([inputs[:-1], np.diff(inputs, axis=0) / self.length])

    def march(self, start: Reals, inputs: Reals) -> Reals:
        """z at each time of the inputs."""
        return self._sums(0, start, self.with_slopes(inputs) @ self.whole[self.size :, : self.size])

    def _sums(self, depth: int, start: Reals, pushes: Reals) -> Reals:
        """z[k + 1] = z[k]·Φ + push[k]. Pairs of steps are joined into steps of Φ², and so on, which
        leaves all the work to a few large products.
        """
        if depth == len(self._powers):
            self._powers.append(self._powers[-1] @ self._powers[-1])
        power = self._powers[depth]
        count = len(pushes)
        states = np.empty((count + 1, self.size))
        states[0] = start
        if count > 1:
            states[::2] = self._sums(depth + 1, start, pushes[:-1:2] @ power + pushes[1::2])
        states[1::2] = states[:count:2] @ power + pushes[::2]
        return states
