"""A link whose torque is straight in its twist only piece by piece."""

from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import Reals


class Spring(NamedTuple):
    """Torque = slope·twist + offset between two corners. The outer pieces run on without end."""

    corners: Reals
    slopes: Reals
    offsets: Reals

    @classmethod
    def through(cls, twists: Reals, torques: Reals) -> "Spring":
        slopes = np.diff(torques) / np.diff(twists)
        return cls(twists[1:-1], slopes, torques[:-1] - slopes * twists[:-1])

    @classmethod
    def straight(cls, stiffness: float) -> "Spring":
        return cls(np.empty(0), np.array([stiffness]), np.zeros(1))

    def with_gap(self, backlash: float) -> "Spring":
        """Pulled apart at no torque, with a piece of no slope between the halves."""
        if not backlash:
            return self
        half = backlash / 2
        below, above = np.count_nonzero(self.corners < 0), np.count_nonzero(self.corners <= 0)
        back, ahead = slice(below + 1), slice(above, None)
        offsets = self.offsets[back] + half * self.slopes[back]
        return Spring(
            np.r_[self.corners[:below] - half, -half, half, self.corners[ahead] + half],
            np.r_[self.slopes[back], 0, self.slopes[ahead]],
            np.r_[offsets, 0, self.offsets[ahead] - half * self.slopes[ahead]],
        )

    def referred(self, ratio: float) -> "Spring":
        """A negative ratio also counts twist and torque from the other end."""
        step = 1 if ratio > 0 else -1
        corners, slopes, offsets = (values[::step] for values in self)
        return Spring(corners / ratio, slopes * ratio**2, offsets * ratio)

    def _piece_under(self, torques: Reals) -> Reals:
        at_corners = self.slopes[:-1] * self.corners + self.offsets[:-1]
        return np.searchsorted(at_corners, torques, side="right")

    def slope_under(self, torques: Reals) -> Reals:
        return self.slopes[self._piece_under(torques)]

    def stiffening(self, means: Reals, amplitudes: Reals) -> float:
        """The steepest slope that these swings reach, over that under their mean torque; 0 if
        none leaves its piece. The swings are those of a spring that keeps its slope.
        """
        piece = self._piece_under(means)
        twists = (means + np.array([-amplitudes, amplitudes]) - self.offsets[piece]) / self.slopes[
            piece
        ]
        lowest, highest = np.searchsorted(self.corners, twists)
        pieces = np.arange(len(self.slopes))[:, None]
        reached = (lowest <= pieces) & (pieces <= highest)
        ratios = self.slopes[:, None] / self.slopes[piece]
        return float(ratios[reached & ~np.isclose(ratios, 1)].max(initial=0.0))

    def twist_under(self, torque: float) -> float:
        """With no torque it stands in the middle of any gap."""
        if not torque:
            return 0.0
        piece = self._piece_under(np.array(torque))
        return float((torque - self.offsets[piece]) / self.slopes[piece])
