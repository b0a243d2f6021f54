"""A cubic spline through measured points. SciPy has one, but takes a third of a second to load."""

import numpy as np

from crankcalc.numerics.arrays import Reals


def spline(x: Reals, y: Reals, at: Reals, period: float | None = None) -> Reals:
    """Periodic, or else with parabolic end spans that also serve beyond the ends."""
    count = len(x)
    if period is not None:
        x, y, at = np.r_[x, x[0] + period], np.r_[y, y[0]], x[0] + (at - x[0]) % period
    widths = np.diff(x)
    slopes = np.diff(y) / widths
    matrix = np.eye(count)
    bends = np.zeros(count)
    for i in range(count) if period is not None else range(1, count - 1):
        matrix[i, i] = 2 * (widths[i - 1] + widths[i])
        matrix[i, i - 1] += widths[i - 1]
        matrix[i, (i + 1) % count] += widths[i]
        bends[i] = 6 * (slopes[i] - slopes[i - 1])
    if period is None and count > 2:
        matrix[0, 1] = matrix[-1, -2] = -1
    second = np.resize(np.linalg.solve(matrix, bends), len(x))
    span = np.clip(np.searchsorted(x, at) - 1, 0, len(widths) - 1)
    left, right = at - x[span], x[span + 1] - at
    sag = second[span] * (widths[span] + right) + second[span + 1] * (widths[span] + left)
    values: Reals = y[span] + slopes[span] * left - left * right * sag / (6 * widths[span])
    return values
