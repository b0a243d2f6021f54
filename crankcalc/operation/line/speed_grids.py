"""This module chooses the speeds at which each load case of a shaft line is solved."""

import math

import numpy as np

from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.duty.speeds import SpeedSpan
from crankcalc.numerics.arrays import Reals
from crankcalc.numerics.screening import is_exhaustive

# These count the even speeds of a grid, to which its critical speeds and peaks are then added.
POINTS = 200  # over the loaded range; a table may ask for fewer, which changes no verdict
_POINTS_IF_NARROW = 50  # for a verdict; still twice as close together as on the default range
_POINTS_WHEN_IDLING = 100  # from idle up to the loaded range
_POINTS_BESIDE_THE_RANGE = 25  # for a start and for an overspeed
_NARROW = 0.1  # a range's width over its highest speed, up to which it is narrow, as a generator's


def _reduced(points: int) -> int:
    """Return this smaller number of even speeds, or the usual one in an exhaustive search.

    Screening: a narrow range, and the speeds beside the loaded range, get fewer even speeds. Each
    grid still has every critical speed and the peaks near them, so the even speeds only sample the
    smooth stretches between those. During a start, a shaft's greatest torque is short by up to 2 %
    on the examples.
    """
    return POINTS if is_exhaustive() else points


def points_for_verdict(loaded: SpeedSpan) -> int:
    """Return at how many even speeds over this loaded range the line is judged."""
    low, high = loaded
    return _reduced(_POINTS_IF_NARROW) if high - low <= _NARROW * high else POINTS


def grid_of_other_case(
    system: TorsionalSystem, excitation: LineExcitation, span: SpeedSpan, loaded: SteadyAssessment
) -> Reals:
    """Return the speeds at which to solve a load case other than those under load.

    A case of no width has just its one speed. Such is the overspeed of a propeller that loses its
    load at the top of the range.

    Screening: with no load, the grid of the `loaded` case is used again as far as it reaches, and
    no peaks are sought there. The load moves no critical speed, unless a stiffness varies.
    """
    low, high = span
    if low == high:
        return np.array([high])
    speeds = loaded.speeds
    covers_the_load = math.isclose(high, speeds[-1])
    if not covers_the_load or system.has_varying_stiffness or is_exhaustive():
        points = POINTS if covers_the_load else _reduced(_POINTS_BESIDE_THE_RANGE)
        return Resonances(system, excitation, low, high).grid(points)
    if low >= speeds[0] * (1 - 1e-9):
        return speeds
    idling = Resonances(system, excitation, low, speeds[0]).grid(_POINTS_WHEN_IDLING)
    return np.r_[idling[idling < speeds[0]], speeds]
