"""A progressive coupling's stiffness jumps at the speeds where it passes a corner of its curve."""

import numpy as np

from crankcalc.driveline.system import TorsionalSystem
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.numerics.roots import find_roots

_CORNER_SAMPLES = 1000  # speeds in a range, between which the corners of a curve are bracketed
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
    brackets = np.array([samples[before], samples[before + 1]])

    def side(speeds: Reals) -> Reals:
        # Infinite values make the search halve its brackets, which suits a jump.
        return np.where(is_other_piece(brackets[0], speeds), np.inf, -np.inf)

    corners = find_roots(side, brackets, np.array([side(ends) for ends in brackets]), 0.0)
    return np.r_[corners * (1 - _BESIDE_A_CORNER), corners * (1 + _BESIDE_A_CORNER)]
