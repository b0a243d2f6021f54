"""A rated cycle has the mean pressure and the peak pressure that a data sheet gives.

One number, the start of the burn, is solved for the peak. The burn's length and its slow tail go
with it, since real engines reach a high peak by burning fast more than by burning early. The
constants are crankcalc's own; docs/data-sheet.md says how near they come to measured cycles.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.gas_cycles.combustion import OneZoneCycle
from crankcalc.mechanics.gas_cycles.cylinder_gas import ATMOSPHERE, Chamber, TabulatedCurve
from crankcalc.numerics.arrays import REVOLUTION, Reals
from crankcalc.numerics.roots import find_root

BAR = 1e5  # Pa
_STRIDE = 8  # of the gas angles; the 4096 that are left hold the mean pressure to 1e-5
_TAIL_DURATION = math.radians(120)
_BACK_PRESSURE = 1.05  # times the intake pressure, or the atmosphere's if that is more
_PEAK_TOLERANCE = 1e-6  # of the peak pressure


class _BurnSchedule(NamedTuple):
    """A burn schedule says how one kind of engine burns, for each start of the burn.

    At each of the `starts` it gives the burn's duration, and the share of the heat that is left to
    a slow tail. The angles are in degrees, and the starts count from the firing TDC.
    """

    exponent: float  # polytropic
    shape: float  # Wiebe's m
    starts: tuple[float, ...]
    durations: tuple[float, ...]
    tails: tuple[float, ...]


_DIESEL = _BurnSchedule(
    exponent=1.35,
    shape=0.7,
    starts=(-14, -10, -6, -2, 1, 30),
    durations=(4, 9, 20, 45, 70, 70),
    tails=(0, 0.05, 0.2, 0.4, 0.4, 0.4),
)
_PETROL = _BurnSchedule(
    exponent=1.33,
    shape=2.0,
    starts=(-28, -22, -10, 30),
    durations=(25, 50, 55, 55),
    tails=(0, 0, 0, 0),
)


class CycleDemand(NamedTuple):
    """A cycle demand holds what the cycle must meet. Pressures are in Pa, and None if unknown."""

    imep: float
    peak: float | None
    intake: float | None
    is_spark: bool
    intake_closes: float = 0.0  # rad after BDC


class RatedCycle(NamedTuple):
    """A rated cycle is a pressure curve, with the intake pressure in Pa that it was made from."""

    curve: TabulatedCurve
    intake: float


class OutOfReachError(Exception):
    """This error says that no burn gives the peak pressure that was asked for.

    It holds three pressures, in Pa, of the cycle that comes nearest: its intake, its peak by
    compression alone, and its peak when fired.
    """

    def __init__(self, intake: float, compression: float, nearest: float) -> None:
        super().__init__(intake, compression, nearest)
        self.intake = intake
        self.compression = compression
        self.nearest = nearest


def friction_pressure(bmep: float, piston_speed: float) -> float:
    """Return the mean pressure in Pa that is lost between the gas and the flange, at full load.

    `bmep` is in Pa, and the mean piston speed in m/s.
    """
    return 0.4 * BAR + 0.04 * bmep + 0.05 * BAR * piston_speed


class _UsualSettings(NamedTuple):
    """These are the intake pressures and the starts of the burn that real engines have."""

    intake: float  # Pa
    least_intake: float
    earliest: float  # degrees from the firing TDC
    latest: float


def _usual_settings(demand: CycleDemand, cycle: float) -> _UsualSettings:
    """Return what is usual in engines of this kind and mean pressure."""
    imep = demand.imep / BAR
    if demand.is_spark:
        intake = BAR * float(np.interp(imep, (0, 3, 12, 24, 120), (0.25, 0.42, 1.0, 2.1, 10.5)))
        return _UsualSettings(intake, 0.6 * intake, earliest=-22.5, latest=0)
    # A two-stroke needs more air for its work. Under boost, little fuel burns all at once.
    unboosted, for_each_bar = (5.0, 5.2) if cycle == REVOLUTION else (8.0, 6.5)
    boost = max(imep - unboosted, 0.0) / for_each_bar
    earliest = float(np.interp(boost, (0, 1), (-6.5, -3)))
    return _UsualSettings(ATMOSPHERE + boost * BAR, 0.85 * BAR, earliest, latest=0)


@lru_cache(maxsize=8)
def _zone(chamber: Chamber, cycle: float, exponent: float) -> OneZoneCycle:
    return OneZoneCycle(chamber, cycle, exponent, _STRIDE)


class _CycleFamily:
    """These cycles all have the demanded mean pressure, and differ in intake and start of burn."""

    def __init__(self, chamber: Chamber, demand: CycleDemand, cycle: float) -> None:
        self.schedule = _PETROL if demand.is_spark else _DIESEL
        self.zone = _zone(chamber, cycle, self.schedule.exponent)
        self.imep = demand.imep
        closing = np.array([dead_centres(chamber.linkage).down_angle + demand.intake_closes])
        self.trapped_ratio = float(chamber.expansion(chamber.position(closing))[0])

    def motored(self, intake: float) -> Reals:
        """Return the pressures over the cycle with no combustion, for this intake pressure."""
        return self.zone.motored_pressures(
            intake, _BACK_PRESSURE * max(intake, ATMOSPHERE), self.trapped_ratio
        )

    def fired(self, motored: Reals, start: float) -> Reals:
        """Return the pressures of a motored cycle once it burns from `start`, in degrees."""
        schedule = self.schedule
        duration = math.radians(np.interp(start, schedule.starts, schedule.durations))
        burnt = self.zone.burnt_fraction(math.radians(start), duration, schedule.shape)
        if tail := np.interp(start, schedule.starts, schedule.tails):
            burnt += tail * (
                self.zone.burnt_fraction(math.radians(start), _TAIL_DURATION, 1.0) - burnt
            )
        return self.zone.fired_pressures(motored, burnt, self.imep)

    def intake_for(self, peak: float, usual: _UsualSettings) -> float:
        """Return the intake pressure for a cycle with this peak.

        It is the usual one, unless the burn would then have to start earlier or later than usual.
        """

        def excess(intake: float, start: float) -> float:
            return math.log(self.fired(self.motored(intake), start).max() / peak)

        if excess(usual.intake, usual.earliest) < 0:
            start, low, high = usual.earliest, usual.intake, 2.5 * usual.intake
        else:
            start, low, high = usual.latest, usual.least_intake, usual.intake
        return find_root(lambda intake: excess(intake, start), low, high, _PEAK_TOLERANCE)

    def with_peak(self, intake: float, peak: float) -> Reals:
        """Return the pressures of the cycle with this intake and peak, or raise OutOfReachError."""
        motored = self.motored(intake)

        def shortfall(start: float) -> float:
            return math.log(peak / self.fired(motored, start).max())

        starts = self.schedule.starts
        start = find_root(shortfall, starts[0], starts[-1], _PEAK_TOLERANCE)
        pressures = self.fired(motored, start)
        if not math.isclose(pressures.max(), peak, rel_tol=1e-3):
            raise OutOfReachError(intake, motored.max(), pressures.max())
        return pressures


@lru_cache(maxsize=512)
def rated_cycle(chamber: Chamber, demand: CycleDemand, cycle: float) -> RatedCycle:
    """Return the cycle that meets a demand in this chamber; `cycle` is 2π or 4π.

    If no peak is demanded, the burn starts as early as is usual. Raises OutOfReachError.
    """
    family = _CycleFamily(chamber, demand, cycle)
    usual = _usual_settings(demand, cycle)
    if demand.peak is None:
        intake = demand.intake or usual.intake
        pressures = family.fired(family.motored(intake), usual.earliest)
    else:
        intake = demand.intake or family.intake_for(demand.peak, usual)
        pressures = family.with_peak(intake, demand.peak)
    return RatedCycle(family.zone.curve(pressures), intake)
