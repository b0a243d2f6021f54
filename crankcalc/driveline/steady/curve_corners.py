"""A progressive coupling's stiffness jumps at the speeds where it passes a corner of its curve."""

import numpy as np

from crankcalc.driveline.system import TorsionalSystem
from crankcalc.numerics.arrays import Flags, Reals

_CORNER_SAMPLES = 1000  # speeds in a range, between which the corners of a curve are bracketed
_CORNER_HALVINGS = 30  # of each bracket
_BESIDE_A_CORNER = 1e-6  # as a share of its speed


def curve_corner_speeds(system: TorsionalSystem, low: float, high: float) -> Reals:
    """Return a speed on each side of every corner that a coupling's mean torque passes."""
    nodes = [system.line.link_nodes[index][0] for index in system.progressive]

    def is_other_piece(speeds: Reals, others: Reals) -> Flags:
        slopes, other_slopes = system.varying_stiffness(speeds), system.varying_stiffness(others)
        return np.asarray(np.any([slopes[node] != other_slopes[node] for node in nodes], axis=0))

    samples = np.linspace(low, high, _CORNER_SAMPLES)
    (before,) = np.nonzero(is_other_piece(samples[:-1], samples[1:]))
    if not len(before):
        return np.zeros(0)
    below, above = samples[before], samples[before + 1]
    for _ in range(_CORNER_HALVINGS):
        middle = (below + above) / 2
        is_past = is_other_piece(below, middle)
        below, above = np.where(is_past, below, middle), np.where(is_past, middle, above)
    return np.r_[below * (1 - _BESIDE_A_CORNER), above * (1 + _BESIDE_A_CORNER)]
