"""Rainflow counting (ASTM E1049) reduces a part's torque history to cycles, for fatigue."""

import numpy as np

from crankcalc.analyses.transient.trial import PartReading
from crankcalc.numerics.arrays import Reals

# These are shares of the whole range of the history.
_SMALLEST_CYCLE = 1e-3  # smaller cycles are left out
_SAME_CYCLE = 1e-5  # cycles whose ranges and means agree to this are counted together


def rainflow_counts(reading: PartReading, index: int) -> Reals:
    """Return the ranges and the means in N·m, and the counts, of part `index`, as 3 × cycle.

    The greatest range comes first, and a half cycle counts 0.5. A constant torque has no cycles.
    """
    import rainflow

    simulation = reading.trial.simulation
    referred = simulation.record.turning_points(reading.channel)
    torques = referred / simulation.equations.referral_factor(index)
    if (whole_range := np.ptp(torques)) <= 1e-9 * np.abs(torques).max():
        return np.empty((3, 0))
    cycles = np.array([cycle[:3] for cycle in rainflow.extract_cycles(torques.tolist())])
    cycles = cycles[cycles[:, 0] >= _SMALLEST_CYCLE * whole_range]
    rounded = (cycles[:, :2] / (_SAME_CYCLE * whole_range)).round()
    _, first, group = np.unique(-rounded, axis=0, return_index=True, return_inverse=True)
    return np.vstack([cycles[first, :2].T, np.bincount(group.ravel(), cycles[:, 2])])
