"""This module reads the indicator cards of compressors and steam engines. Angles are in degrees.

Such a card has no peak at TDC. Its top is a line, along which a valve stands open: up to the dead
centre in a compressor, and from it in a steam engine.
"""

from typing import NamedTuple

import numpy as np

from crankcalc.errors import TableError
from crankcalc.numerics.arrays import Reals

_STEP = 0.25  # degrees
_REVOLUTION = np.arange(0, 360, _STEP)
# A firing or a motored peak is at most half as wide at 90 % of its height as at 50 %.
_TOP_OVER_HALF = 0.55
_SHORTEST_TOP = 30.0  # degrees
_UNEQUAL_FLANKS = 1.2  # the ratio of their widths from which one flank counts as the steeper
_JITTER = 0.03  # of the stroke, by which a traced or a measured position may step back


class FlatTop(NamedTuple):
    """A flat top is the range of crank angles over which a card stays near its highest pressure."""

    start: float  # degrees, like the others
    width: float  # at 85 % of the card's height
    dead_centre: float | None  # None if its shape does not tell at which end that is

    def reaches(self, angle: float, slack: float) -> bool:
        """Return whether an angle lies on the top, or within `slack` degrees of one of its ends."""
        return (angle - self.start + slack) % 360 <= self.width + 2 * slack


def _angle_to_level(heights: Reals, level: float) -> float:
    """Return the angle from the first of these heights to the first that is below a level."""
    return _STEP * float(np.argmax(heights < level))


def _angle_to_knee(heights: Reals) -> float:
    """Return the angle from the first of these heights to the end of the top.

    Near a dead centre the pressure falls with the square of the angle. So a fall of 4 % lies
    halfway from the knee to one of 16 %.
    """
    top = float(np.median(heights[: max(round(_angle_to_level(heights, 0.9) / _STEP), 1)]))
    near, far = _angle_to_level(heights, top - 0.04), _angle_to_level(heights, top - 0.16)
    return near - (far - near)


def find_flat_top(angles: Reals, pressures: Reals) -> FlatTop | None:
    """Return the flat top of one revolution's pressures; None if they have a peak instead."""
    if not np.ptp(pressures):
        return None
    heights = np.interp(_REVOLUTION, angles, pressures, period=360)
    heights = (heights - heights.min()) / np.ptp(heights)
    # Valves flutter, so the top is taken from its middle and not from its highest point.
    middle = np.angle(np.exp(1j * np.radians(_REVOLUTION[heights > 0.9])).sum(), deg=True)
    middle_step = round(middle / _STEP)
    after = np.roll(heights, -middle_step)
    before = np.roll(after[::-1], 1)
    top_width, half_width = (
        _angle_to_level(before, level) + _angle_to_level(after, level) for level in (0.85, 0.5)
    )
    if top_width < max(_SHORTEST_TOP, _TOP_OVER_HALF * half_width) or _is_rounded(before, after):
        return None
    rise, fall = (
        _angle_to_level(side, 0.15) - _angle_to_level(side, 0.85) for side in (before, after)
    )
    # The clearance volume alone fills or empties faster than the whole cylinder does.
    dead_centre = None
    if rise > _UNEQUAL_FLANKS * fall:
        dead_centre = middle_step * _STEP + _angle_to_knee(after)
    elif fall > _UNEQUAL_FLANKS * rise:
        dead_centre = middle_step * _STEP - _angle_to_knee(before)
    return FlatTop(middle_step * _STEP - _angle_to_level(before, 0.85), top_width, dead_centre)


def _is_rounded(before: Reals, after: Reals) -> bool:
    """Return whether the top is wide but nowhere level, as a sine's is."""
    widths = [
        _angle_to_level(before, level) + _angle_to_level(after, level) for level in (0.85, 0.7)
    ]
    return widths[0] < 0.76 * widths[1]


def _one_stroke(travel: Reals, pressures: Reals, name: str) -> tuple[Reals, Reals]:
    """Return one stroke's travel, with its jitter taken out so that it rises, and pressures.

    Raises TableError if the piston steps back by more than jitter.
    """
    furthest = np.maximum.accumulate(travel)
    if (furthest - travel).max() > _JITTER or len(travel) < 3:
        raise TableError(
            "file",
            f"{name} is not one closed loop; give one revolution's rows, out and back, in the "
            "order in which the piston passes them",
        )
    return furthest, pressures


def card_from_loop(positions: Reals, pressures: Reals, name: str) -> tuple[Reals, Reals]:
    """Return angles and pressures from one loop of volumes or positions, in the order of time.

    The angles are those of a crank with an infinitely long rod. They count from the end of the
    stroke where the pressure is higher. `name` is the file's, for messages.
    """
    travel = (positions - positions.min()) / np.ptp(positions)
    if pressures[travel < 0.25].mean() < pressures[travel > 0.75].mean():
        travel = 1 - travel
    order = np.roll(np.arange(len(travel)), -travel.argmin())
    far_end = int(travel[order].argmax())
    out, back = order[: far_end + 1], np.r_[order[far_end:], order[0]][::-1]
    leaving, returning = (_one_stroke(travel[rows], pressures[rows], name) for rows in (out, back))
    grid_travel = (1 - np.cos(np.radians(_REVOLUTION))) / 2
    return _REVOLUTION, np.where(
        _REVOLUTION < 180, np.interp(grid_travel, *leaving), np.interp(grid_travel, *returning)
    )
