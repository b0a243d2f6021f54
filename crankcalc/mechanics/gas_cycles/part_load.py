"""The gas at part load, and in a misfiring cylinder, is derived from that at full load.

A part-load curve is a blend of the no-load curve and the full-load one, in the proportion that
gives the wanted mean torque. A load is a share of the full mean torque at the same speed.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from crankcalc.duty.condition import FULL_LOAD, NO_LOAD
from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.gas_cycles.cylinder_gas import (
    ATMOSPHERE,
    BlendedCurve,
    Chamber,
    CylinderGas,
    PressureCurve,
    mean_pressure,
)
from crankcalc.mechanics.gas_cycles.working_cycles import BothEndsCurve
from crankcalc.numerics.arrays import REVOLUTION, Reals

THROTTLED_INTAKE = 0.3e5  # Pa, a petrol engine's intake pressure with no load
# From this compression ratio on, an engine counts as a diesel unless the file says how it ignites.
LEAST_DIESEL_RATIO = 13.0
# Two points of the compression stroke that are clear of both the inlet valve and the flame.
_BEFORE_IGNITION = np.radians([-60.0, -30.0])


@dataclass(frozen=True)
class UnfiredCurve:
    """An unfired curve is a firing one with its combustion taken out.

    Compression follows the firing curve to 30° before TDC, and its polytrope from there. The gas
    then expands along the same line, so that the closed part of the cycle does no work. The gas
    exchange is that of the firing curve.
    """

    fired: PressureCurve
    chamber: Chamber
    cycle: float
    charge: float = 1.0  # scales every pressure, for an intake below that of the firing curve

    @cached_property
    def _polytrope(self) -> tuple[float, float, float]:
        """Return the pressure and relative volume at 30° before TDC, and the exponent.

        The exponent is fitted to the firing curve at `_BEFORE_IGNITION`, and held between 1 and
        1.7.
        """
        marks = _BEFORE_IGNITION + self.cycle
        positions = self.chamber.position(marks)
        early_volume, late_volume = self.chamber.expansion(positions)
        early_pressure, late_pressure = np.maximum(self.fired.pressure(marks, positions), 1.0)
        fitted = math.log(late_pressure / early_pressure) / math.log(early_volume / late_volume)
        return late_pressure, late_volume, min(max(fitted, 1.0), 1.7)

    @cached_property
    def _compression_stroke(self) -> tuple[Reals, Reals]:
        """Return rising relative volumes, and the angle of the compression stroke at each."""
        down = dead_centres(self.chamber.linkage).down_angle
        angles = np.linspace(self.cycle, self.cycle - REVOLUTION + down, 1801)
        return self.chamber.expansion(self.chamber.position(angles)), angles

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        """Return the pressure, which on the expansion stroke mirrors that of compression."""
        late_pressure, late_volume, exponent = self._polytrope
        last_fired = _BEFORE_IGNITION[1] + self.cycle
        volume = self.chamber.expansion(position)
        mirrored = np.interp(volume, *self._compression_stroke)
        compression = np.where(
            volume < late_volume,
            late_pressure * (late_volume / volume) ** exponent,
            self.fired.pressure(np.minimum(mirrored, last_fired), position),
        )
        down = dead_centres(self.chamber.linkage).down_angle
        changed = (after_tdc < down - 1e-10) | (after_tdc > last_fired)
        return self.charge * np.where(
            changed, compression, self.fired.pressure(after_tdc, position)
        )

    def breaks(self) -> tuple[Reals, Reals]:
        """Return the jumps and kinks of the firing curve."""
        return self.fired.breaks()

    def peak(self) -> tuple[float, float]:
        """Return the compression pressure, which is at TDC."""
        top = np.zeros(1)
        return float(self.pressure(top, self.chamber.position(top))[0]), 0.0


class ConstantPressure(NamedTuple):
    """A constant pressure acts throughout the cycle, as in an unloaded compressor."""

    level: float  # Pa, absolute

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        """Return the same pressure at every angle."""
        return np.full(np.shape(after_tdc), self.level)

    def breaks(self) -> tuple[Reals, Reals]:
        """Return no jumps and no kinks."""
        return np.empty(0), np.empty(0)

    def peak(self) -> tuple[float, float]:
        """Return the pressure, with TDC as its angle."""
        return self.level, 0.0


@lru_cache(maxsize=128)
def _without_combustion(
    fired: PressureCurve, chamber: Chamber, cycle: float, intake: float | None
) -> UnfiredCurve:
    """Return the unfired curve, scaled down to this intake pressure if its own is higher.

    With None it keeps its whole charge.
    """
    if intake is None:
        return UnfiredCurve(fired, chamber, cycle)
    closing = np.array([cycle - REVOLUTION + dead_centres(chamber.linkage).down_angle + 1e-6])
    full_intake = float(fired.pressure(closing, chamber.position(closing))[0])
    return UnfiredCurve(fired, chamber, cycle, intake / max(full_intake, intake))


def unfired_curve(gas: CylinderGas) -> PressureCurve:
    """Return the curve of a misfiring cylinder, which still compresses its whole charge."""
    return _without_combustion(gas.curve, gas.chamber, gas.cycle, None)


def no_load_curve(gas: CylinderGas, is_throttled: bool) -> PressureCurve:
    """Return the curve with no load, which is an unfired one with a smaller charge.

    A throttled petrol engine's intake falls to `THROTTLED_INTAKE`. A diesel loses its boost, and
    breathes at no more than the atmosphere's pressure.
    """
    intake = THROTTLED_INTAKE if is_throttled else ATMOSPHERE
    return _without_combustion(gas.curve, gas.chamber, gas.cycle, intake)


def blend_share(load: float, idle_mean: float, full_mean: float) -> float:
    """Return the share of the way from the no-load curve to the full one that gives this load.

    The two means are those curves' mean pressures or mean torques. If the full curve gains nothing
    over the other in its own direction, the share is the load itself.
    """
    gained = full_mean - idle_mean
    if gained * full_mean <= 0:
        return load
    return (load * full_mean - idle_mean) / gained


def gas_at_load(
    gas: CylinderGas, idle: PressureCurve, load: float, is_misfiring: bool = False
) -> CylinderGas:
    """Return the gas at this load, given the `gas` at full load and the `idle` curve at none.

    A misfiring cylinder compresses the charge that the firing ones get at this load.
    """
    working = unfired_curve(gas) if is_misfiring else gas.curve
    if load == FULL_LOAD or working is idle:
        return gas._replace(curve=working)
    if load == NO_LOAD:
        return gas._replace(curve=idle)
    idle_mean, full_mean = (
        mean_pressure(gas.chamber.linkage, curve, gas.cycle) for curve in (idle, gas.curve)
    )
    share = blend_share(load, idle_mean, full_mean)

    def lowered(curve: PressureCurve) -> PressureCurve:
        return BlendedCurve(idle, curve, share, gas.chamber, gas.cycle)

    if isinstance(working, BothEndsCurve):
        head_end = working.head_end and lowered(working.head_end)
        sides = working._replace(head_end=head_end, crank_end=lowered(working.crank_end))
        return gas._replace(curve=sides)
    return gas._replace(curve=lowered(working))
