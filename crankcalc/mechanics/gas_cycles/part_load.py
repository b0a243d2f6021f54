"""A cylinder's gas below full load, and in one that does not fire."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from crankcalc.duty.duty import FULL_LOAD, NO_LOAD
from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.gas_cycles.cylinder_gas import (
    ATMOSPHERE,
    Blend,
    Chamber,
    Curve,
    Gas,
    mean_pressure,
)
from crankcalc.mechanics.gas_cycles.working_cycles import BothSides
from crankcalc.numerics.arrays import TURN, Reals

THROTTLED = 0.3e5  # a petrol engine's intake with no load
DIESEL_FROM = 13.0  # the compression ratio, where the file does not say how it ignites
# Two points of the compression stroke that are clear of both the inlet valve and the flame.
_BEFORE_IGNITION = np.radians([-60.0, -30.0])


@dataclass(frozen=True)
class Misfiring:
    """A curve with its combustion taken out, and its charge changed to a share of what it was.

    Compression follows the firing curve to 30° before TDC and its polytrope from there. The gas
    then expands along the same line, so that the closed part of the cycle does no work.
    """

    fired: Curve
    chamber: Chamber
    cycle: float
    charge: float = 1.0

    @cached_property
    def _polytrope(self) -> tuple[float, float, float]:
        """The pressure and the volume where it starts, and its exponent."""
        marks = _BEFORE_IGNITION + self.cycle
        positions = self.chamber.position(marks)
        wide, narrow = self.chamber.expansion(positions)
        early, late = np.maximum(self.fired.pressure(marks, positions), 1.0)
        fitted = math.log(late / early) / math.log(wide / narrow)
        return late, narrow, min(max(fitted, 1.0), 1.7)

    @cached_property
    def _compression_stroke(self) -> tuple[Reals, Reals]:
        """Rising volumes, and the angle of each."""
        down = dead_centres(self.chamber.linkage).down_angle
        angles = np.linspace(self.cycle, self.cycle - TURN + down, 1801)
        return self.chamber.expansion(self.chamber.position(angles)), angles

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        late, narrow, exponent = self._polytrope
        last_fired = _BEFORE_IGNITION[1] + self.cycle
        volume = self.chamber.expansion(position)
        mirrored = np.interp(volume, *self._compression_stroke)
        compression = np.where(
            volume < narrow,
            late * (narrow / volume) ** exponent,
            self.fired.pressure(np.minimum(mirrored, last_fired), position),
        )
        down = dead_centres(self.chamber.linkage).down_angle
        changed = (after_tdc < down - 1e-10) | (after_tdc > last_fired)
        return self.charge * np.where(
            changed, compression, self.fired.pressure(after_tdc, position)
        )

    def breaks(self) -> tuple[Reals, Reals]:
        return self.fired.breaks()

    def peak(self) -> tuple[float, float]:
        top = np.zeros(1)
        return float(self.pressure(top, self.chamber.position(top))[0]), 0.0


class Steady(NamedTuple):
    """One pressure throughout."""

    level: float

    def pressure(self, after_tdc: Reals, position: Reals) -> Reals:
        return np.full(np.shape(after_tdc), self.level)

    def breaks(self) -> tuple[Reals, Reals]:
        return np.empty(0), np.empty(0)

    def peak(self) -> tuple[float, float]:
        return self.level, 0.0


@lru_cache(maxsize=128)
def _compressing(fired: Curve, chamber: Chamber, cycle: float, intake: float | None) -> Misfiring:
    """With the intake lowered to this pressure, if it is higher."""
    if intake is None:
        return Misfiring(fired, chamber, cycle)
    closing = np.array([cycle - TURN + dead_centres(chamber.linkage).down_angle + 1e-6])
    full_intake = float(fired.pressure(closing, chamber.position(closing))[0])
    return Misfiring(fired, chamber, cycle, intake / max(full_intake, intake))


def unfired(gas: Gas) -> Curve:
    """It still compresses its whole charge."""
    return _compressing(gas.curve, gas.chamber, gas.cycle, None)


def idling(gas: Gas, is_throttled: bool) -> Curve:
    """With no load a diesel has lost its boost, and a petrol engine is throttled."""
    intake = THROTTLED if is_throttled else ATMOSPHERE
    return _compressing(gas.curve, gas.chamber, gas.cycle, intake)


def share_for(load: float, idle_mean: float, full_mean: float) -> float:
    """How far from the idle cycle to the full one the mean torque is `load` of the full one's."""
    gained = full_mean - idle_mean
    if gained * full_mean <= 0:
        return load
    return (load * full_mean - idle_mean) / gained


def at_load(gas: Gas, idle: Curve, load: float, is_lost: bool = False) -> Gas:
    """`gas` is that at full load. A lost cylinder compresses the charge that the others get."""
    working = unfired(gas) if is_lost else gas.curve
    if load == FULL_LOAD or working is idle:
        return gas._replace(curve=working)
    if load == NO_LOAD:
        return gas._replace(curve=idle)
    idle_mean, full_mean = (
        mean_pressure(gas.chamber.linkage, curve, gas.cycle) for curve in (idle, gas.curve)
    )
    share = share_for(load, idle_mean, full_mean)

    def lowered(curve: Curve) -> Curve:
        return Blend(idle, curve, share, gas.chamber, gas.cycle)

    if isinstance(working, BothSides):
        head_end = working.head_end and lowered(working.head_end)
        sides = working._replace(head_end=head_end, crank_end=lowered(working.crank_end))
        return gas._replace(curve=sides)
    return gas._replace(curve=lowered(working))
