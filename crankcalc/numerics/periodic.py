"""A periodic signal is sampled here for its mean and its harmonics, whatever step a table uses."""

from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import REVOLUTION, Complexes, Reals

JUMP_WIDTH = 1e-9  # rad, between the two nodes of a grid that enclose a jump
_MAX_KINKS = 20_000


class CycleGrid(NamedTuple):
    """A cycle grid has a node at every kink of a signal, and on both sides of every jump.

    The `angles` rise from 0 to the end of the cycle, in radians. The `weights` are those of
    Simpson's rule, and add up to 1.
    """

    angles: Reals
    weights: Reals

    def mean(self, values: Reals) -> Reals:
        """Return the mean over the cycle of values whose last axis goes by the grid's angles."""
        mean: Reals = values @ self.weights
        return mean


def cycle_grid(cycle: float, jumps: Reals, kinks: Reals, panel_degrees: float = 2.0) -> CycleGrid:
    """Return a grid over a cycle, for a signal that jumps and kinks at these angles in radians.

    No panel of Simpson's rule is wider than about `panel_degrees`, and each has a node in its
    middle. More than 20,000 kinks are thinned out evenly.
    """
    even = np.linspace(0, cycle, round(np.degrees(cycle) / panel_degrees) + 1)
    kinks = kinks[:: 1 + len(kinks) // _MAX_KINKS]
    breaks = np.concatenate([jumps, jumps - JUMP_WIDTH, kinks]) % cycle
    edges = np.sort(np.concatenate([even, breaks]))
    edges = edges[np.diff(edges, prepend=-1.0) > JUMP_WIDTH / 20]
    widths = np.diff(edges) / (6 * cycle)
    angles = np.empty(2 * len(edges) - 1)
    angles[::2] = edges
    angles[1::2] = (edges[:-1] + edges[1:]) / 2
    weights = np.zeros_like(angles)
    weights[1::2] = 4 * widths
    weights[:-1:2] += widths
    weights[2::2] += widths
    return CycleGrid(angles, weights)


def revolution_angles(highest_order: int = 0) -> Reals:
    """Return even angles over one revolution, in radians and without the end.

    They are enough for the FFT of an inertia signal to be exact to round-off up to this order.
    """
    return np.linspace(0, REVOLUTION, 1024 if highest_order <= 100 else 2048, endpoint=False)


def fourier(samples: Complexes) -> Complexes:
    """Return the coefficients c[k] of Σ c[k]·exp(ikθ), from even samples of one period.

    The samples go along the last axis. A negative index into the result is a negative k.
    """
    return np.fft.fft(samples, norm="forward")


def sine_phasors(samples: Reals, count: int) -> Complexes:
    """Return the phasors F[k] of F[0] + Σ |F[k]|·sin(kθ + arg F[k]), for k up to `count`.

    The samples go evenly along the last axis, over one period of θ.
    """
    spectrum = np.fft.rfft(samples, norm="forward")[..., : count + 1]
    spectrum[..., 1:] *= 2j
    return spectrum
