"""The indicator cards of compressors and steam engines. Angles here are in degrees.

Such a card has no peak at TDC. Its top is a line, along which a valve stands open: up to the dead
centre in a compressor, and from it in a steam engine.
"""

from typing import NamedTuple

import numpy as np

from crankcalc.errors import TableError
from crankcalc.numerics.arrays import Reals

_STEP = 0.25
_TURN = np.arange(0, 360, _STEP)
# A firing or a motored peak is at most half as wide at 90 % of its height as at 50 %.
_SHORTEST_TOP, _TOP_OVER_HALF = 30.0, 0.55
_UNEQUAL_FLANKS = 1.2
_JITTER = 0.03  # of the stroke, by which a traced or a measured position may step back


class FlatTop(NamedTuple):
    start: float
    width: float
    dead_centre: float | None  # None if its shape does not tell at which end that is

    def reaches(self, angle: float, slack: float) -> bool:
        return (angle - self.start + slack) % 360 <= self.width + 2 * slack


def _reach(heights: Reals, level: float) -> float:
    """How far from the first of these heights they first fall below a level."""
    return _STEP * float(np.argmax(heights < level))


def _knee(heights: Reals) -> float:
    """Where the top ends. Near a dead centre the fall goes with the square of the angle."""
    top = float(np.median(heights[: max(round(_reach(heights, 0.9) / _STEP), 1)]))
    near, far = _reach(heights, top - 0.04), _reach(heights, top - 0.16)
    return near - (far - near)


def flat_top(angles: Reals, pressures: Reals) -> FlatTop | None:
    """Of one turn's pressures; None if they have a peak."""
    if not np.ptp(pressures):
        return None
    heights = np.interp(_TURN, angles, pressures, period=360)
    heights = (heights - heights.min()) / np.ptp(heights)
    # Valves flutter, so the top is taken from its middle and not from its highest point.
    middle = np.angle(np.exp(1j * np.radians(_TURN[heights > 0.9])).sum(), deg=True)
    slot = round(middle / _STEP)
    after = np.roll(heights, -slot)
    before = np.roll(after[::-1], 1)
    top, half = (_reach(before, level) + _reach(after, level) for level in (0.85, 0.5))
    if top < max(_SHORTEST_TOP, _TOP_OVER_HALF * half) or _is_rounded(before, after):
        return None
    rise, fall = (_reach(side, 0.15) - _reach(side, 0.85) for side in (before, after))
    # The clearance volume alone fills or empties faster than the whole cylinder does.
    dead_centre = None
    if rise > _UNEQUAL_FLANKS * fall:
        dead_centre = slot * _STEP + _knee(after)
    elif fall > _UNEQUAL_FLANKS * rise:
        dead_centre = slot * _STEP - _knee(before)
    return FlatTop(slot * _STEP - _reach(before, 0.85), top, dead_centre)


def _is_rounded(before: Reals, after: Reals) -> bool:
    """As a sine is, whose top is wide but nowhere level."""
    widths = [_reach(before, level) + _reach(after, level) for level in (0.85, 0.7)]
    return widths[0] < 0.76 * widths[1]


def _stroke(travel: Reals, pressures: Reals, name: str) -> tuple[Reals, Reals]:
    """One stroke's samples, whose travel must rise."""
    furthest = np.maximum.accumulate(travel)
    if (furthest - travel).max() > _JITTER or len(travel) < 3:
        raise TableError(
            "file",
            f"{name} is not one closed loop; give one turn's rows, out and back, in the order in "
            "which the piston passes them",
        )
    return furthest, pressures


def by_stroke(positions: Reals, pressures: Reals, name: str) -> tuple[Reals, Reals]:
    """Angles and pressures from a loop of volumes or positions, in the order of time.

    The angles are those of a crank with an endless rod, from the end where the pressure is higher.
    """
    travel = (positions - positions.min()) / np.ptp(positions)
    if pressures[travel < 0.25].mean() < pressures[travel > 0.75].mean():
        travel = 1 - travel
    order = np.roll(np.arange(len(travel)), -travel.argmin())
    turn = int(travel[order].argmax())
    out, back = order[: turn + 1], np.r_[order[turn:], order[0]][::-1]
    leaving, returning = (_stroke(travel[rows], pressures[rows], name) for rows in (out, back))
    at = (1 - np.cos(np.radians(_TURN))) / 2
    return _TURN, np.where(_TURN < 180, np.interp(at, *leaving), np.interp(at, *returning))
