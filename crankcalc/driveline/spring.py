"""A coupling's curve or a gear's backlash makes a link's torque piecewise linear in its twist."""

from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import Integers, Reals


class PiecewiseLinearSpring(NamedTuple):
    """A piecewise-linear spring has torque = slope·twist + offset on each of its pieces.

    The pieces meet at the `corners`, and the two outer ones run on without end.
    """

    corners: Reals  # rising twists, in rad
    slopes: Reals  # N·m/rad, by piece
    offsets: Reals  # N·m, by piece

    @classmethod
    def through(cls, twists: Reals, torques: Reals) -> "PiecewiseLinearSpring":
        """Return the spring whose curve joins these points, at rising twists."""
        slopes = np.diff(torques) / np.diff(twists)
        return cls(twists[1:-1], slopes, torques[:-1] - slopes * twists[:-1])

    @classmethod
    def linear(cls, stiffness: float) -> "PiecewiseLinearSpring":
        """Return a linear spring of this stiffness."""
        return cls(np.empty(0), np.array([stiffness]), np.zeros(1))

    def with_gap(self, backlash: float) -> "PiecewiseLinearSpring":
        """Return this spring with backlash, which is the whole play in radians.

        The curve is cut at zero torque, and a piece of no slope is put between the halves.
        """
        if not backlash:
            return self
        half = backlash / 2
        below, above = np.count_nonzero(self.corners < 0), np.count_nonzero(self.corners <= 0)
        back, ahead = slice(below + 1), slice(above, None)
        offsets = self.offsets[back] + half * self.slopes[back]
        return PiecewiseLinearSpring(
            np.r_[self.corners[:below] - half, -half, half, self.corners[ahead] + half],
            np.r_[self.slopes[back], 0, self.slopes[ahead]],
            np.r_[offsets, 0, self.offsets[ahead] - half * self.slopes[ahead]],
        )

    def referred(self, ratio: float) -> "PiecewiseLinearSpring":
        """Return this spring as seen from a shaft that it turns `ratio` times as fast as.

        A negative ratio also counts twist and torque from the other end.
        """
        step = 1 if ratio > 0 else -1
        corners, slopes, offsets = (values[::step] for values in self)
        return PiecewiseLinearSpring(corners / ratio, slopes * ratio**2, offsets * ratio)

    def _piece_under(self, torques: Reals) -> Integers:
        """Return the index of the piece that carries each torque."""
        at_corners = self.slopes[:-1] * self.corners + self.offsets[:-1]
        return np.searchsorted(at_corners, torques, side="right")

    def slope_under(self, torques: Reals) -> Reals:
        """Return the tangent stiffness under each of these torques."""
        return self.slopes[self._piece_under(torques)]

    def stiffening(self, means: Reals, amplitudes: Reals) -> float:
        """Return the greatest ratio of a slope that a vibration reaches to that under its mean.

        Each vibration is a mean torque and an amplitude, as solved for a spring that keeps the
        slope under its mean. The result is 0 if none reaches another slope.
        """
        piece = self._piece_under(means)
        torques = means + np.array([-amplitudes, amplitudes])
        twists = (torques - self.offsets[piece]) / self.slopes[piece]
        lowest, highest = np.searchsorted(self.corners, twists)
        pieces = np.arange(len(self.slopes))[:, None]
        reached = (lowest <= pieces) & (pieces <= highest)
        ratios = self.slopes[:, None] / self.slopes[piece]
        return float(ratios[reached & ~np.isclose(ratios, 1)].max(initial=0.0))

    def twist_under(self, torque: float) -> float:
        """Return the twist under a steady torque; with none, that is the middle of any gap."""
        if not torque:
            return 0.0
        piece = self._piece_under(np.array(torque))
        return float((torque - self.offsets[piece]) / self.slopes[piece])
