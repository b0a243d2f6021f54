"""Steam engines and compressors work once a revolution, on one or both ends of a piston.

The head end is above the piston, and the crank end under it. Volumes are shares of one end's swept
volume. `travel` is how far the piston has left that end's dead centre, from 0 to 1, and the
clearance c is what is left there, so the volume is c + travel. Pressures are absolute and in Pa.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.linkage import dead_centres, piston_path
from crankcalc.mechanics.crank_train.model import Linkage
from crankcalc.mechanics.gas_cycles.cylinder_gas import CylinderGas, PressureCurve, mean_pressure
from crankcalc.numerics.arrays import REVOLUTION, Reals


class SteamCycle(NamedTuple):
    """A steam cycle is the ideal indicator diagram of one end, without lead or wire-drawing.

    Steam is admitted up to the cut-off, and expands with p·Vⁿ constant to the end of the stroke. It
    is exhausted on the way back, and compressed by the same law from the compression point.
    """

    admission: float
    exhaust: float
    cut_off: float  # the travel at which admission ends
    compression: float  # the travel at which the exhaust closes, on the way back
    clearance: float
    exponent: float  # n

    def _polytrope(self, start: float, travel: Reals) -> Reals:
        """Return the pressure on a polytrope, as a multiple of that at the travel `start`."""
        return (
            (self.clearance + start) / np.maximum(self.clearance + travel, 1e-12)
        ) ** self.exponent

    def leaving(self, travel: Reals) -> Reals:
        """Return the pressure while the volume grows, through admission and expansion."""
        return self.admission * np.where(
            travel <= self.cut_off, 1.0, self._polytrope(self.cut_off, travel)
        )

    def returning(self, travel: Reals) -> Reals:
        """Return the pressure while the volume shrinks, through exhaust and compression."""
        compressed = self.exhaust * np.maximum(self._polytrope(self.compression, travel), 1.0)
        return np.minimum(compressed, self.admission)  # beyond that, the valve lifts

    @property
    def corners(self) -> tuple[float, float]:
        """Return the travel at the cut-off, and that at which compression starts."""
        return self.cut_off, self.compression

    @property
    def highest(self) -> float:
        """Return the cycle's peak pressure, which is that of admission."""
        return self.admission


class CompressorCycle(NamedTuple):
    """A compressor's cycle is two polytropes between two pressures, with ideal valves."""

    suction: float
    discharge: float
    clearance: float
    exponent: float  # n, with p·Vⁿ constant

    def leaving(self, travel: Reals) -> Reals:
        """Return the pressure while the volume grows, through re-expansion and suction."""
        clearance_share = self.clearance / np.maximum(self.clearance + travel, 1e-12)
        return np.maximum(self.discharge * clearance_share**self.exponent, self.suction)

    def returning(self, travel: Reals) -> Reals:
        """Return the pressure while the volume shrinks, through compression and discharge."""
        compression = (self.clearance + 1) / np.maximum(self.clearance + travel, 1e-12)
        return np.minimum(self.suction * compression**self.exponent, self.discharge)

    @property
    def corners(self) -> tuple[float, float]:
        """Return the travel at which the suction valve opens, and that for the discharge valve."""
        volume_ratio = math.pow(self.discharge / self.suction, 1 / self.exponent)
        suction_opens = self.clearance * (volume_ratio - 1)
        discharge_opens = (self.clearance + 1) / volume_ratio - self.clearance
        return suction_opens, discharge_opens

    @property
    def highest(self) -> float:
        """Return the cycle's peak pressure, which is that of discharge."""
        return self.discharge


class OneEndCurve(NamedTuple):
    """This pressure curve is a steam or compressor cycle on one end of a piston.

    Angles count from the head end's dead centre, on the crank end too.
    """

    law: SteamCycle | CompressorCycle
    linkage: Linkage
    at_crank_end: bool

    def _travel(self, position: Reals) -> Reals:
        """Return how far the piston has left this end's dead centre, as a share of the stroke."""
        centres = dead_centres(self.linkage)
        fallen = np.clip((centres.top - position) / centres.stroke, 0, 1)
        return 1 - fallen if self.at_crank_end else fallen

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        """Return the pressure in this end, on whichever stroke each angle falls."""
        is_falling = after_tdc < dead_centres(self.linkage).down_angle - 1e-10
        travel = self._travel(position)
        return np.where(
            is_falling != self.at_crank_end, self.law.leaving(travel), self.law.returning(travel)
        )

    def breaks(self) -> tuple[Reals, Reals]:
        """Return the dead centres as jumps, and the angles of the cycle's corners as kinks."""
        return _breaks_of_one_end(self)

    def peak(self) -> tuple[float, float]:
        """Return the cycle's peak pressure, with this end's dead centre as its angle."""
        angle = dead_centres(self.linkage).down_angle if self.at_crank_end else 0.0
        return self.law.highest, angle


@lru_cache(maxsize=256)
def _breaks_of_one_end(curve: OneEndCurve) -> tuple[Reals, Reals]:
    """Return a curve's `breaks`, which every speed and load asks for again."""
    centres = dead_centres(curve.linkage)
    falling, rising = np.linspace([0, centres.down_angle], [centres.down_angle, REVOLUTION], 2001).T
    strokes = (rising, falling[::-1]) if curve.at_crank_end else (falling, rising[::-1])
    corners = [
        np.interp(
            corner,
            curve._travel(piston_path(curve.linkage, stroke + centres.top_angle).value),
            stroke,
        )
        for corner, stroke in zip(curve.law.corners, strokes, strict=True)
    ]
    return np.array([0.0, centres.down_angle]), np.array(corners)


class BothEndsCurve(NamedTuple):
    """This pressure curve stands for a piston whose crank end works, alone or with its head end.

    It gives the pressure above the piston that would push as both ends do together, if `outside`
    acted on the whole underside. An end that does not work, and the piston rod's section, see
    `outside`.
    """

    head_end: PressureCurve | None  # None if only the crank end works
    crank_end: PressureCurve
    annulus: float  # the crank end's area, as a share of the piston's
    outside: float  # Pa, the crankcase's pressure

    @property
    def _ends(self) -> list[PressureCurve]:
        return [end for end in (self.head_end, self.crank_end) if end]

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        """Return the equivalent pressure above the piston, which may be negative."""
        above = self.head_end.pressure(after_tdc, position) if self.head_end else self.outside
        return above - self.annulus * (self.crank_end.pressure(after_tdc, position) - self.outside)

    def breaks(self) -> tuple[Reals, Reals]:
        """Return the jumps and kinks of both ends."""
        jumps, kinks = zip(*(end.breaks() for end in self._ends), strict=True)
        return np.concatenate(jumps), np.concatenate(kinks)

    def peak(self) -> tuple[float, float]:
        """Return the highest true pressure in either end, and its angle."""
        return max((end.peak() for end in self._ends), key=lambda peak: peak[0])


def working_ends(curve: PressureCurve) -> dict[str, tuple[PressureCurve, float]]:
    """Return the curve and area of each end that works, under the key "head" or "crank".

    The area is a share of the piston's, and is negative for the crank end, which pushes the other
    way.
    """
    if not isinstance(curve, BothEndsCurve):
        return {"head": (curve, 1.0)}
    head = {"head": (curve.head_end, 1.0)} if curve.head_end else {}
    return head | {"crank": (curve.crank_end, -curve.annulus)}


class IndicatedEnd(NamedTuple):
    """These are the figures that the indicator diagram of one working end gives."""

    peak: float  # Pa
    peak_angle: float  # rad after the head end's firing TDC; negative before it
    work: float  # J in one cycle; negative where the piston works on the gas
    swept_volume: float  # m³

    @property
    def mean_pressure(self) -> float:
        """Return the net indicated mean effective pressure (IMEP), in Pa."""
        return self.work / self.swept_volume


def indicated_ends(gas: CylinderGas) -> dict[str, IndicatedEnd]:
    """Return the peak pressure and the work of each of a cylinder's `working_ends`."""
    swept = gas.chamber.swept_volume
    ends = {}
    for end, (curve, share) in working_ends(gas.curve).items():
        peak, angle = curve.peak()
        work = mean_pressure(gas.chamber.linkage, curve, gas.cycle) * share * swept
        ends[end] = IndicatedEnd(peak, math.remainder(angle, gas.cycle), work, abs(share * swept))
    return ends
