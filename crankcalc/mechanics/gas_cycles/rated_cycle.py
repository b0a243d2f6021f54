"""A cycle with a given mean pressure and peak, from what a data sheet tells.

One number, the start of the burn, is solved for the peak. The burn's length and its slow tail go
with it, since real engines reach a high peak by burning fast more than by burning early. The
constants are crankcalc's own; docs/data-sheet.md says how near they come to measured cycles.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.gas_cycles.combustion import OneZone
from crankcalc.mechanics.gas_cycles.cylinder_gas import ATMOSPHERE, Chamber, Tabulated
from crankcalc.numerics.arrays import TURN, Reals

BAR = 1e5
_STRIDE = 8  # 4096 angles hold the mean pressure to 1e-5
_TAIL_DURATION = math.radians(120)
_BACK_PRESSURE = 1.05
_PEAK_TOLERANCE = 1e-6
_MOST_STEPS = 60


class Burning(NamedTuple):
    """How a kind of engine burns: at each of `starts`, its duration and the share left to the
    tail. The angles are in degrees.
    """

    exponent: float
    shape: float
    starts: tuple[float, ...]
    durations: tuple[float, ...]
    tails: tuple[float, ...]


_DIESEL = Burning(
    exponent=1.35,
    shape=0.7,
    starts=(-14, -10, -6, -2, 1, 30),
    durations=(4, 9, 20, 45, 70, 70),
    tails=(0, 0.05, 0.2, 0.4, 0.4, 0.4),
)
_PETROL = Burning(
    exponent=1.33,
    shape=2.0,
    starts=(-28, -22, -10, 30),
    durations=(25, 50, 55, 55),
    tails=(0, 0, 0, 0),
)


class Demand(NamedTuple):
    """What is not known is None."""

    imep: float
    peak: float | None
    intake: float | None
    is_spark: bool
    intake_closes: float = 0.0  # after BDC


class RatedCycle(NamedTuple):
    curve: Tabulated
    intake: float


class OutOfReachError(Exception):
    """No burn gives the peak. The three are the pressures of the cycle that comes nearest."""

    def __init__(self, intake: float, compression: float, nearest: float) -> None:
        super().__init__(intake, compression, nearest)
        self.intake = intake
        self.compression = compression
        self.nearest = nearest


def friction_pressure(bmep: float, piston_speed: float) -> float:
    """The mean pressure that is lost between the gas and the flange, at full load."""
    return 0.4 * BAR + 0.04 * bmep + 0.05 * BAR * piston_speed


class _Usual(NamedTuple):
    """What real engines of a mean pressure have."""

    intake: float
    least_intake: float
    earliest: float
    latest: float


def _usual(demand: Demand, cycle: float) -> _Usual:
    imep = demand.imep / BAR
    if demand.is_spark:
        intake = BAR * float(np.interp(imep, (0, 3, 12, 24, 120), (0.25, 0.42, 1.0, 2.1, 10.5)))
        return _Usual(intake, 0.6 * intake, earliest=-22.5, latest=0)
    # A two-stroke needs more air for its work. Under boost, little fuel burns all at once.
    unboosted, for_each_bar = (5.0, 5.2) if cycle == TURN else (8.0, 6.5)
    boost = max(imep - unboosted, 0.0) / for_each_bar
    earliest = float(np.interp(boost, (0, 1), (-6.5, -3)))
    return _Usual(ATMOSPHERE + boost * BAR, 0.85 * BAR, earliest, latest=0)


def _root(falling: Callable[[float], float], low: float, high: float) -> float:
    """Where it passes 0, or else the nearer end. False position, by the Illinois rule: loading
    SciPy for this would take longer than the whole command.
    """
    at_low, at_high = falling(low), falling(high)
    if at_low <= 0 or at_high >= 0:
        return low if at_low <= 0 else high
    for _ in range(_MOST_STEPS):
        between = high - at_high * (high - low) / (at_high - at_low)
        value = falling(between)
        if abs(value) < _PEAK_TOLERANCE:
            break
        if value * at_high < 0:
            low, at_low = high, at_high
        else:
            at_low /= 2
        high, at_high = between, value
    return between


@lru_cache(maxsize=8)
def _zone(chamber: Chamber, cycle: float, exponent: float) -> OneZone:
    return OneZone(chamber, cycle, exponent, _STRIDE)


class _Family:
    """The cycles that have the mean pressure, by their intake and the start of their burn."""

    def __init__(self, chamber: Chamber, demand: Demand, cycle: float) -> None:
        self.burning = _PETROL if demand.is_spark else _DIESEL
        self.zone = _zone(chamber, cycle, self.burning.exponent)
        self.imep = demand.imep
        closing = np.array([dead_centres(chamber.linkage).down_angle + demand.intake_closes])
        self.trapped_ratio = float(chamber.expansion(chamber.position(closing))[0])

    def cold(self, intake: float) -> Reals:
        return self.zone.cold(intake, _BACK_PRESSURE * max(intake, ATMOSPHERE), self.trapped_ratio)

    def fired(self, cold: Reals, start: float) -> Reals:
        burning = self.burning
        duration = math.radians(np.interp(start, burning.starts, burning.durations))
        burnt = self.zone.burnt(math.radians(start), duration, burning.shape)
        if tail := np.interp(start, burning.starts, burning.tails):
            burnt += tail * (self.zone.burnt(math.radians(start), _TAIL_DURATION, 1.0) - burnt)
        return self.zone.fired(cold, burnt, self.imep)

    def intake_for(self, peak: float, usual: _Usual) -> float:
        """The usual one, unless the burn would then have to start earlier or later than usual."""

        def lack(intake: float, start: float) -> float:
            return math.log(peak / self.fired(self.cold(intake), start).max())

        if lack(usual.intake, usual.earliest) > 0:
            most = 2.5 * usual.intake
            return _root(lambda intake: lack(intake, usual.earliest), usual.intake, most)
        return _root(lambda intake: lack(intake, usual.latest), usual.least_intake, usual.intake)

    def with_peak(self, intake: float, peak: float) -> Reals:
        cold = self.cold(intake)
        starts = self.burning.starts
        start = _root(lambda at: math.log(self.fired(cold, at).max() / peak), starts[0], starts[-1])
        pressures = self.fired(cold, start)
        if not math.isclose(pressures.max(), peak, rel_tol=1e-3):
            raise OutOfReachError(intake, cold.max(), pressures.max())
        return pressures


@lru_cache(maxsize=512)
def rated_cycle(chamber: Chamber, demand: Demand, cycle: float) -> RatedCycle:
    """With no peak asked for, that of the earliest usual burn. Raises OutOfReachError."""
    family = _Family(chamber, demand, cycle)
    usual = _usual(demand, cycle)
    if demand.peak is None:
        intake = demand.intake or usual.intake
        pressures = family.fired(family.cold(intake), usual.earliest)
    else:
        intake = demand.intake or family.intake_for(demand.peak, usual)
        pressures = family.with_peak(intake, demand.peak)
    return RatedCycle(family.zone.curve(pressures), intake)
