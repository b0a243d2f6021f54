"""A pressure curve from a Wiebe burn."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.gas_cycles.cylinder_gas import (
    Chamber,
    Tabulated,
    gas_angles,
    piston_at_gas_angles,
)
from crankcalc.numerics.arrays import TURN, Reals

_BLOWDOWN = math.radians(40)
_OVERLAP = math.radians(20)
_BURNT_AT_END = 0.999


class Burn(NamedTuple):
    imep: float
    intake: float
    exhaust: float
    start: float
    duration: float
    shape: float
    exponent: float


def _ramp(angles: Reals, start: float, end: float) -> Reals:
    share = np.clip((angles - start) / (end - start), 0, 1)
    ramp: Reals = share * share * (3 - 2 * share)
    return ramp


class OneZone:
    """A one-zone cycle whose heat is scaled to a net mean pressure, at every `stride`-th gas angle.

    The first law gives p·V^γ = p₀·V₀^γ + (γ − 1)·∫V^(γ−1) dQ. That is linear in the heat and in the
    intake, so neither needs iteration. The arrays are in the order of time, from BDC.
    """

    def __init__(self, chamber: Chamber, cycle: float, exponent: float, stride: int = 1) -> None:
        centres = dead_centres(chamber.linkage)
        down = centres.down_angle
        position, rate = (each[::stride] for each in piston_at_gas_angles(chamber.linkage, cycle))
        self._cycle = cycle
        self._angles = gas_angles(cycle)[::stride]
        self._first = int(np.searchsorted(self._angles, cycle + down - TURN))
        self._times = np.r_[self._angles[self._first :] - cycle, self._angles[: self._first]]
        self._volume = chamber.expansion(np.roll(position, -self._first))
        self._exponent = exponent
        self._grown = self._volume**exponent
        self._to_mean = np.roll(rate, -self._first) * (-cycle / len(position) / centres.stroke)
        self._inlet: Reals | float = 1.0
        self._opened = _ramp(self._times, down - _BLOWDOWN, down)
        if cycle > TURN:
            self._inlet = _ramp(self._times, TURN - _OVERLAP, TURN + _OVERLAP)
            self._opened = _ramp(self._times, down - _BLOWDOWN, down + _BLOWDOWN)

    def cold(self, intake: float, exhaust: float, ratio: float) -> Reals:
        """With no heat. It is compressed from `ratio` times the clearance volume."""
        compressed = intake * np.maximum(ratio**self._exponent / self._grown, 1.0)
        breathing = exhaust + (intake - exhaust) * self._inlet
        return (1 - self._opened) * compressed + self._opened * breathing

    def burnt(self, start: float, duration: float, shape: float) -> Reals:
        """Wiebe's share, 1 − exp(−a·t^(m+1)) with t from 0 to 1 over the burn."""
        progress = np.maximum(self._times - start, 0) / duration
        return -np.expm1(math.log(1 - _BURNT_AT_END) * progress ** (shape + 1))

    def fired(self, cold: Reals, burnt: Reals, imep: float) -> Reals:
        released = np.gradient(burnt) * self._grown / self._volume
        heat = np.cumsum(released) - released / 2
        hot = (1 - self._opened) * heat / self._grown
        pressures: Reals = cold + hot * ((imep - cold @ self._to_mean) / (hot @ self._to_mean))
        return pressures

    def curve(self, pressures: Reals) -> Tabulated:
        return Tabulated(self._angles, np.roll(pressures, self._first), self._cycle, smooth=True)


@lru_cache(maxsize=64)
def wiebe_curve(chamber: Chamber, burn: Burn, cycle: float) -> Tabulated:
    zone = OneZone(chamber, cycle, burn.exponent)
    cold = zone.cold(burn.intake, burn.exhaust, chamber.compression_ratio)
    burnt = zone.burnt(burn.start, burn.duration, burn.shape)
    return zone.curve(zone.fired(cold, burnt, burn.imep))
