"""The worst crank angle where no sum gives it: on a line that is not linear, and in a passage."""

import math

import numpy as np

from crankcalc.analyses.transient import any_angle
from crankcalc.analyses.transient.trial import Reading, Trial
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.numerics.arrays import REVOLUTION, Reals, widest_gap
from crankcalc.numerics.synthesis import common_period

# Even angles, over one wave of the lowest order or over two turns. They are primes, so that they
# meet nearly every order at as many phases.
_SPREAD, _LONG_SPREAD = 13, 37
_CYCLE = 2 * REVOLUTION
_RIVALS = 3  # the worst parts, whose own worst angles are sought
_NEARLY_AS_BAD = 0.7
_STEPS = 1 / 8, 1 / 16, 1 / 32  # of a wave of a part's strongest order
# Of frequency² over the frequency's rate. The angle moves a peak by about 5 over this ratio.
_SLOW_PASSAGE = 500


def _rivals(readings: dict[int, Reading]) -> list[int]:
    ranked = sorted(readings, key=lambda index: readings[index].severity, reverse=True)
    least = _NEARLY_AS_BAD * readings[ranked[0]].severity[0]
    others = [index for index in ranked[1:] if readings[index].share > least]
    return [ranked[0], *others][:_RIVALS]


def _even_angles(orders: Reals) -> Reals:
    period = common_period(orders)
    if round(period * orders.min() / REVOLUTION) == 1:
        return np.linspace(0, period, _SPREAD, endpoint=False)
    # Even steps through a long period could meet the engine at one phase only. So the angles are
    # even in its cycle, and each lies in any cycle of the period, for the geared orders.
    cycles = np.random.default_rng(0).integers(math.ceil(period / _CYCLE), size=_LONG_SPREAD)
    return _CYCLE * (cycles + np.arange(_LONG_SPREAD) / _LONG_SPREAD)


class AngleSearch:
    def __init__(
        self, system: TorsionalSystem, excitation: LineExcitation, event: TransientEvent
    ) -> None:
        self.system = system
        self.excitation = excitation
        self.event = event
        self.tried: dict[float, dict[int, Reading]] = {}

    def _at(self, angle: float) -> dict[int, Reading]:
        if angle not in self.tried:
            trial = Trial(self.system, self.excitation.starting_at(angle), self.event)
            self.tried[angle] = trial.readings
        return self.tried[angle]

    def _worst_angle(self, index: int) -> float:
        return max(self.tried, key=lambda angle: self.tried[angle][index].severity)

    @property
    def _worst(self) -> dict[int, Reading]:
        return {index: self.tried[self._worst_angle(index)][index] for index in self.system.springs}

    def _at_its_peak(self, index: int) -> tuple[float, float]:
        """The speed, and the order that is strongest in this part there."""
        (speed,) = self.event.speed(np.array([self._worst[index].time]))
        phasors = any_angle.steady_phasors(self.system, self.excitation, index, speed)
        return speed, self.excitation.orders[np.abs(phasors).argmax()]

    def _is_slow(self) -> bool:
        """Whether each part swings so often near its peak that it meets every phase anyway."""
        rate = abs(self.event.last_speed - self.event.first_speed) / self.event.ramp_time
        peaks = map(self._at_its_peak, _rivals(self._at(0.0)))
        return all(order * speed**2 > _SLOW_PASSAGE * rate for speed, order in peaks)

    def _close_in(self, index: int) -> None:
        _, order = self._at_its_peak(index)
        _, untried = widest_gap(order * np.array(list(self.tried)))
        if untried > REVOLUTION / 3:
            first = self._worst_angle(index)
            for quarter in (1, 2, 3):
                self._at(first + quarter / 4 * REVOLUTION / order)
        for share in _STEPS:
            angle = self._worst_angle(index)
            self._at(angle + share * REVOLUTION / order)
            if self._worst_angle(index) == angle:
                self._at(angle - share * REVOLUTION / order)

    def readings(self) -> dict[int, Reading]:
        """Each part's, at its own worst of the angles tried."""
        if self.event.adds_torque:
            sums = any_angle.summed(self.system, self.excitation, self.event)
            links = self.system.links
            bent = [index for index in sums if links[index].is_piecewise_linear]
            for index in [*_rivals(sums), *bent[:_RIVALS]]:
                self._at(any_angle.crest_on_crest(sums[index], self.excitation, index))
        elif self._is_slow():
            return self._worst
        for angle in _even_angles(self.excitation.orders):
            self._at(angle)
        for index in _rivals(self._worst):
            self._close_in(index)
        return self._worst
