"""Two measures say how far calculated amplitudes lie from measured ones.

`log_residuals` is what a fit minimises, and `relative_misfit` is the one number that is reported.
"""

from collections.abc import Sequence

import numpy as np

from crankcalc.driveline.measurement.tracks import MeasuredTrack
from crankcalc.numerics.arrays import Reals

_FLOOR_OF_ITS_ORDER = 0.1  # of the order's greatest amplitude
_FLOOR_OF_ALL_ORDERS = 0.005  # of the measurement's greatest amplitude
_HUGE = 1e30  # stands for the amplitude of an undamped resonance


def error_floors(tracks: Sequence[MeasuredTrack]) -> Reals:
    """Return, for each point of the tracks in turn, the amplitude below which it is mostly noise.

    Above its floor an error counts as a ratio, and below it as a difference. The floor is a tenth
    of the order's greatest amplitude, and at least 0.5 % of the greatest of any order.
    """
    greatest = np.array([track.amplitudes.max() for track in tracks])
    floors = np.maximum(_FLOOR_OF_ALL_ORDERS * greatest.max(), _FLOOR_OF_ITS_ORDER * greatest)
    return np.repeat(floors, [len(track.speeds) for track in tracks])


def log_residuals(measured: Reals, calculated: Reals, floors: Reals) -> Reals:
    """Return errors that are nearly ln(calculated/measured), and linear below the `floors`."""
    return np.arcsinh(calculated / floors) - np.arcsinh(measured / floors)


def relative_misfit(measured: Reals, calculated: Reals, floors: Reals) -> float:
    """Return the RMS difference of the curves over the RMS of the higher one, from 0 to 1.

    Each point is divided by its floor, so a weak order counts as much as a strong one.
    """
    calculated = np.minimum(calculated, _HUGE)
    differences, higher = np.abs(calculated - measured), np.maximum(measured, calculated)
    return float(np.linalg.norm(differences / floors) / np.linalg.norm(higher / floors))
