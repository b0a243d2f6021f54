"""A one-zone cycle with Wiebe's burn law gives an engine's pressure curve.

Pressures are absolute and in Pa. Angles are in radians after firing TDC, and negative before it.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.gas_cycles.cylinder_gas import (
    Chamber,
    TabulatedCurve,
    gas_angles,
    piston_at_gas_angles,
)
from crankcalc.numerics.arrays import REVOLUTION, Reals

_BLOWDOWN = math.radians(40)  # before BDC, where the pressure starts to fall to the exhaust's
_OVERLAP = math.radians(20)  # each side of the gas-exchange TDC, from exhaust to intake
_LOG_OF_ROUND_OFF = -38.0  # 1 − exp of anything less is exactly 1
_BURNT_AT_END = 0.999  # the burnt fraction at the end of the burn's duration


class WiebeBurn(NamedTuple):
    """A Wiebe burn gives the heat release of one cycle, and the pressures around it."""

    imep: float  # the net indicated mean effective pressure, to which the heat is scaled
    intake: float
    exhaust: float
    start: float
    duration: float
    shape: float  # Wiebe's form factor m
    exponent: float  # γ, constant through compression and expansion


def _ramp(angles: Reals, start: float, end: float) -> Reals:
    """Return a smooth step from 0 at the angle `start` to 1 at the angle `end`."""
    share = np.clip((angles - start) / (end - start), 0, 1)
    ramp: Reals = share * share * (3 - 2 * share)
    return ramp


class OneZoneCycle:
    """A one-zone cycle has a constant exponent γ, and its heat is scaled to a net mean pressure.

    The first law gives p·V^γ = p₀·V₀^γ + (γ − 1)·∫V^(γ−1) dQ. That is linear in the heat and in the
    intake pressure, so neither needs iteration.

    The arrays hold every `stride`-th of the `gas_angles`, in the order of time from the BDC before
    compression. `curve` puts them back in the order of angle from firing TDC.
    """

    def __init__(self, chamber: Chamber, cycle: float, exponent: float, stride: int = 1) -> None:
        centres = dead_centres(chamber.linkage)
        down = centres.down_angle
        position, rate = (each[::stride] for each in piston_at_gas_angles(chamber.linkage, cycle))
        self._cycle = cycle
        self._angles = gas_angles(cycle)[::stride]
        self._first = int(np.searchsorted(self._angles, cycle + down - REVOLUTION))
        self._times = np.r_[self._angles[self._first :] - cycle, self._angles[: self._first]]
        self._volume = chamber.expansion(np.roll(position, -self._first))
        self._exponent = exponent
        self._volume_to_exponent = self._volume**exponent
        # The product of these weights with the pressures is the net mean pressure.
        self._imep_weights = np.roll(rate, -self._first) * (-cycle / len(position) / centres.stroke)
        # These run from 0 to 1 as the inlet takes over from the exhaust, and as the cylinder opens.
        self._inlet: Reals | float = 1.0
        self._opened = _ramp(self._times, down - _BLOWDOWN, down)
        if cycle > REVOLUTION:
            self._inlet = _ramp(self._times, REVOLUTION - _OVERLAP, REVOLUTION + _OVERLAP)
            self._opened = _ramp(self._times, down - _BLOWDOWN, down + _BLOWDOWN)
        # A fit tries dozens of burns, and these two factors are the same in all.
        self._heat_weights = self._volume_to_exponent / self._volume
        self._pressure_per_heat = (1 - self._opened) / self._volume_to_exponent

    def motored_pressures(self, intake: float, exhaust: float, ratio: float) -> Reals:
        """Return the pressures of the cycle with no heat, which is the motored cycle.

        Compression starts from the intake pressure, at `ratio` times the clearance volume. That is
        less than the compression ratio if the inlet closes late.
        """
        compressed = intake * np.maximum(ratio**self._exponent / self._volume_to_exponent, 1.0)
        breathing = exhaust + (intake - exhaust) * self._inlet
        return (1 - self._opened) * compressed + self._opened * breathing

    def burnt_fraction(self, start: float, duration: float, shape: float) -> Reals:
        """Return the burnt fraction by Wiebe's law, 1 − exp(−a·t^(m+1)).

        Here t runs from 0 to 1 over the burn, m is `shape`, and a is 6.91, so that 99.9 % has burnt
        at its end.
        """
        rate = math.log(1 - _BURNT_AT_END)
        # Most of the cycle lies before the burn, or where all has burnt to the last digit.
        end = start + duration * (_LOG_OF_ROUND_OFF / rate) ** (1 / (shape + 1))
        first, last = np.searchsorted(self._times, (start, end))
        progress = (self._times[first:last] - start) / duration
        burnt = np.zeros(len(self._times))
        burnt[first:last] = -np.expm1(rate * progress ** (shape + 1))
        burnt[last:] = 1.0
        return burnt

    def fired_pressures(self, motored: Reals, burnt: Reals, imep: float) -> Reals:
        """Return the motored pressures plus those of a burn whose heat gives this net IMEP."""
        released = np.gradient(burnt) * self._heat_weights
        heat = np.cumsum(released) - released / 2
        hot = heat * self._pressure_per_heat
        pressures: Reals = motored + hot * (
            (imep - motored @ self._imep_weights) / (hot @ self._imep_weights)
        )
        return pressures

    def curve(self, pressures: Reals) -> TabulatedCurve:
        """Return the pressure curve through these pressures, which are in the order of time."""
        return TabulatedCurve(
            self._angles, np.roll(pressures, self._first), self._cycle, smooth=True
        )


@lru_cache(maxsize=64)
def wiebe_curve(chamber: Chamber, burn: WiebeBurn, cycle: float) -> TabulatedCurve:
    """Return the pressure curve of this burn in this chamber, over `cycle` radians."""
    zone = OneZoneCycle(chamber, cycle, burn.exponent)
    cold = zone.motored_pressures(burn.intake, burn.exhaust, chamber.compression_ratio)
    burnt = zone.burnt_fraction(burn.start, burn.duration, burn.shape)
    return zone.curve(zone.fired_pressures(cold, burnt, burn.imep))
