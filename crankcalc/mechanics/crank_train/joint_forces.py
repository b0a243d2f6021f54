"""None"""

import numpy as np

from crankcalc.numerics.arrays import Reals


def load_reversal(load: Reals, weights: Reals, cycle: float) -> tuple[float, float]:
    """Return for how long and how strongly a crosshead pin's load reverses, which lets oil in.

    The first figure is the longest unbroken stretch in the rarer direction, in radians. The second
    is the lesser peak as a share of the greater. Both are 0 for a load that never reverses. The
    samples cover one cycle, and `weights` gives each one's share of it.
    """
    peaks = sorted((load.max(), -load.min()))
    if peaks[0] <= 0:
        return 0.0, 0.0
    pushes = load > 0
    runs = np.cumsum(pushes != np.roll(pushes, 1))
    runs %= runs.max()  # the last run goes on into the first
    lengths = np.bincount(runs, weights) * cycle
    longest = [lengths[runs[pushes == side]].max() for side in (True, False)]
    return float(min(longest)), float(peaks[0] / peaks[1])
