"""The cycles of steam engines and compressors, and pistons that work on both sides.

Volumes are shares of one end's swept volume. `travel` is how far the piston has left that end's
dead centre, and the clearance c is what is left there, so the volume is c + travel.
"""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.linkage import dead_centres, piston_path
from crankcalc.mechanics.crank_train.model import Linkage
from crankcalc.mechanics.gas_cycles.cylinder_gas import Curve
from crankcalc.numerics.arrays import TURN, Reals


class Steam(NamedTuple):
    """Admission to the cut-off, a polytrope to the end, exhaust, and a polytrope back."""

    admission: float
    exhaust: float
    cut_off: float
    compression: float
    clearance: float
    exponent: float

    def _along(self, start: float, travel: Reals) -> Reals:
        return (
            (self.clearance + start) / np.maximum(self.clearance + travel, 1e-12)
        ) ** self.exponent

    def leaving(self, travel: Reals) -> Reals:
        return self.admission * np.where(
            travel <= self.cut_off, 1.0, self._along(self.cut_off, travel)
        )

    def returning(self, travel: Reals) -> Reals:
        squeezed = self.exhaust * np.maximum(self._along(self.compression, travel), 1.0)
        return np.minimum(squeezed, self.admission)  # beyond that, the valve lifts

    @property
    def corners(self) -> tuple[float, float]:
        return self.cut_off, self.compression

    @property
    def highest(self) -> float:
        return self.admission


class Compressor(NamedTuple):
    """Two polytropes between two pressures, with valves that lose nothing."""

    suction: float
    discharge: float
    clearance: float
    exponent: float

    def leaving(self, travel: Reals) -> Reals:
        left = self.clearance / np.maximum(self.clearance + travel, 1e-12)
        return np.maximum(self.discharge * left**self.exponent, self.suction)

    def returning(self, travel: Reals) -> Reals:
        squeeze = (self.clearance + 1) / np.maximum(self.clearance + travel, 1e-12)
        return np.minimum(self.suction * squeeze**self.exponent, self.discharge)

    @property
    def corners(self) -> tuple[float, float]:
        """Where the suction valve opens, and where the discharge valve does."""
        swell = math.pow(self.discharge / self.suction, 1 / self.exponent)
        return self.clearance * (swell - 1), (self.clearance + 1) / swell - self.clearance

    @property
    def highest(self) -> float:
        return self.discharge


class OneEnd(NamedTuple):
    """A cycle on one side of a piston. Angles count from the head end's dead centre."""

    law: Steam | Compressor
    linkage: Linkage
    at_crank_end: bool

    def _travel(self, position: Reals) -> Reals:
        centres = dead_centres(self.linkage)
        fallen = np.clip((centres.top - position) / centres.stroke, 0, 1)
        return 1 - fallen if self.at_crank_end else fallen

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        is_falling = after_tdc < dead_centres(self.linkage).down_angle - 1e-10
        travel = self._travel(position)
        return np.where(
            is_falling != self.at_crank_end, self.law.leaving(travel), self.law.returning(travel)
        )

    def breaks(self) -> tuple[Reals, Reals]:
        centres = dead_centres(self.linkage)
        falling, rising = np.linspace([0, centres.down_angle], [centres.down_angle, TURN], 2001).T
        strokes = (rising, falling[::-1]) if self.at_crank_end else (falling, rising[::-1])
        corners = [
            np.interp(
                corner,
                self._travel(piston_path(self.linkage, stroke + centres.top_angle).value),
                stroke,
            )
            for corner, stroke in zip(self.law.corners, strokes, strict=True)
        ]
        return np.array([0.0, centres.down_angle]), np.array(corners)

    def peak(self) -> tuple[float, float]:
        angle = dead_centres(self.linkage).down_angle if self.at_crank_end else 0.0
        return self.law.highest, angle


class BothSides(NamedTuple):
    """The pressure on the crown that would push as the two sides do together, against `outside`.
    A side that does not work, and the piston rod's section, see that too.
    """

    head_end: Curve | None
    crank_end: Curve
    annulus: float  # as a share of the piston's area
    outside: float

    @property
    def _ends(self) -> list[Curve]:
        return [end for end in (self.head_end, self.crank_end) if end]

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        above = self.head_end.pressure(after_tdc, position) if self.head_end else self.outside
        return above - self.annulus * (self.crank_end.pressure(after_tdc, position) - self.outside)

    def breaks(self) -> tuple[Reals, Reals]:
        jumps, kinks = zip(*(end.breaks() for end in self._ends), strict=True)
        return np.concatenate(jumps), np.concatenate(kinks)

    def peak(self) -> tuple[float, float]:
        return max((end.peak() for end in self._ends), key=lambda peak: peak[0])


def working_ends(curve: Curve) -> dict[str, tuple[Curve, float]]:
    """Each side that works, with its area as a share of the piston's: negative under it."""
    if not isinstance(curve, BothSides):
        return {"head": (curve, 1.0)}
    head = {"head": (curve.head_end, 1.0)} if curve.head_end else {}
    return head | {"crank": (curve.crank_end, -curve.annulus)}


def reversal(load: Reals, weights: Reals, cycle: float) -> tuple[float, float]:
    """For how many radians at a stretch a load acts in its rarer direction, and its lesser peak as
    a share of its greater. The samples cover one cycle, with these weights.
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
