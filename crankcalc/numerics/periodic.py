"""Means, peaks and harmonics of signals over one cycle, whatever step the tables use."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import TURN, Complexes, Reals

_BEFORE_JUMP = 1e-9
_MAX_KINKS = 20_000
_CANDIDATES = 4
_ZOOM = np.linspace(0, 1, 17)


class Grid(NamedTuple):
    """Angles with a node at every kink and on both sides of every jump, and Simpson's weights."""

    angles: Reals
    weights: Reals

    def mean(self, values: Reals) -> Reals:
        mean: Reals = values @ self.weights
        return mean


def cycle_grid(cycle: float, jumps: Reals, kinks: Reals, panel_degrees: float = 2.0) -> Grid:
    even = np.linspace(0, cycle, round(np.degrees(cycle) / panel_degrees) + 1)
    kinks = kinks[:: 1 + len(kinks) // _MAX_KINKS]
    breaks = np.concatenate([jumps, jumps - _BEFORE_JUMP, kinks]) % cycle
    edges = np.sort(np.concatenate([even, breaks]))
    edges = edges[np.diff(edges, prepend=-1.0) > _BEFORE_JUMP / 20]
    widths = np.diff(edges) / (6 * cycle)
    angles = np.empty(2 * len(edges) - 1)
    angles[::2] = edges
    angles[1::2] = (edges[:-1] + edges[1:]) / 2
    weights = np.zeros_like(angles)
    weights[1::2] = 4 * widths
    weights[:-1:2] += widths
    weights[2::2] += widths
    return Grid(angles, weights)


def peaks(signals: Callable[[Reals], Reals], grid: Grid, values: Reals) -> tuple[Reals, Reals]:
    """The greatest value of each signal and the first angle where it occurs.

    `values` is `signals(grid.angles)`, one row a signal. The intervals beside each high point
    are smooth, so they are sampled again and closed with a parabola.
    """
    top = values.max(axis=1)
    spread = top - values.min(axis=1)
    rows, nodes = np.nonzero(values >= (top - 0.003 * spread)[:, None])
    last = values.shape[1] - 1
    heights = values[rows, nodes]
    crest = (heights >= values[rows, np.maximum(nodes - 1, 0)]) & (
        heights >= values[rows, np.minimum(nodes + 1, last)]
    )
    size = np.abs(top) + spread + 1e-300
    rows, nodes, heights = rows[crest], nodes[crest], heights[crest]
    ranked = np.lexsort((nodes, -np.round(heights / size[rows], 11), rows))
    kept = ranked[np.arange(len(rows)) - np.searchsorted(rows, rows) < _CANDIDATES]
    rows = np.tile(rows[kept], 2)
    nodes = nodes[kept]

    starts = grid.angles[np.concatenate([np.maximum(nodes - 1, 0), nodes])]
    widths = grid.angles[np.concatenate([nodes, np.minimum(nodes + 1, last)])] - starts
    fine = signals((starts[:, None] + widths[:, None] * _ZOOM).ravel())
    slots = np.arange(len(rows))
    fine = fine.reshape(len(values), len(rows), len(_ZOOM))[rows, slots]
    place, height = parabolic_peak(fine, smooth=widths > 10 * _BEFORE_JUMP)
    angles = starts + widths * place / (len(_ZOOM) - 1)

    best = np.full(len(values), -np.inf)
    np.maximum.at(best, rows, height)
    tied = height >= (best - 1e-10 * size)[rows]
    first = np.full(len(values), np.inf)
    np.minimum.at(first, rows[tied], angles[tied] % grid.angles[-1])
    return best, first


def parabolic_peak(samples: Reals, smooth: Reals | bool = True) -> tuple[Reals, Reals]:
    """The fractional index and the height of the peak of each row of evenly spaced samples."""
    rows = np.arange(len(samples))
    last = samples.shape[1] - 1
    highest = samples.argmax(axis=1)
    centre = np.clip(highest, 1, last - 1)
    left, middle, right = (samples[rows, centre + step] for step in (-1, 0, 1))
    bend = left - 2 * middle + right
    slope = (right - left) / 2
    inside = smooth & (np.abs(slope) < -bend)
    shift = np.where(inside, -slope / np.where(inside, bend, 1.0), 0.0)
    return (
        np.where(inside, centre + shift, highest),
        np.where(inside, middle + slope * shift / 2, samples[rows, highest]),
    )


def turn_angles(highest_order: int = 0) -> Reals:
    """Even samples of one turn, enough for the FFT of an inertia signal to reach round-off."""
    return np.linspace(0, TURN, 1024 if highest_order <= 100 else 2048, endpoint=False)


def fourier(samples: Complexes) -> Complexes:
    """c[k] of Σ c_k e^{ikθ} along the last axis; a negative index is a negative k."""
    return np.fft.fft(samples, norm="forward")


def sine_phasors(samples: Reals, count: int) -> Complexes:
    """F[k] such that the signal is F[0] + Σ |F_k| sin(kθ + arg F_k), with θ over the samples."""
    spectrum = np.fft.rfft(samples, norm="forward")[..., : count + 1]
    spectrum[..., 1:] *= 2j
    return spectrum
