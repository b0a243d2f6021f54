"""A search finds the worst phases between free engines, in an event that must be simulated.

Each phase costs a whole simulation. Steady running shows which phases excite each resonance most,
so those are tried first. Where that is no sure guide, even phases follow, and then a short climb.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.transient import hammer
from crankcalc.analyses.transient.angle_search import CLIMBING_STEPS, parts_to_follow, spread_angles
from crankcalc.analyses.transient.trial import EventReadings, EventTrial, PartReading
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.steady import amplitudes
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.driveline.steady.worst_phases import (
    LoadMeasure,
    phasors_by_engine,
    size_of,
    worst_phases,
)
from crankcalc.driveline.transient.allowed import allowed_amplitude
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.numerics.peaks import is_local_peak
from crankcalc.numerics.screening import is_exhaustive

_MOST_STEADY_PHASES = 6
_PEAKS_OF_A_PART = 4  # in its steady torque by speed
_LEAST_PEAK = 0.2  # of the part's highest; a fast passage favours the resonances at higher speeds
_IMPORTANT = 0.5  # of the greatest share of a limit at any of these peaks
_NEARLY_MET, _ROUGHLY_MET = 0.98, 0.85  # of a peak's height at its own worst phase
_NEAR_ITS_LIMIT, _AT_ITS_LIMIT = 0.8, 0.95
_GOLDEN_ANGLE = 2 * REVOLUTION * 0.381966  # its multiples spread evenly over two revolutions

Phases = dict[str, float]  # in rad, by the engine's name


class _SteadyPeak(NamedTuple):
    """This is a peak of one part's steady vibration, at a speed of the event in rad/s."""

    share: float  # of the part's nearest limit; 0 if it has none
    height: float  # over the part's highest
    part: int
    speed: float


def _steady_peaks(steady: SteadyAssessment, event: TransientEvent) -> list[_SteadyPeak]:
    """Return the highest few peaks of each spring's steady torque, the nearest to a limit first."""
    peaks = []
    for index, torques, with_mean in zip(steady.shafts, steady.torques, steady.peaks, strict=True):
        part = steady.system.parts[index]
        allowed = allowed_amplitude(steady.system, event, index, steady.speeds)
        peak_limit = np.fmin(part.max_peak, part.yield_torque)
        shares = np.nan_to_num(np.fmax(torques / allowed, with_mean / peak_limit))
        finite = np.nan_to_num(torques)
        heights = finite / (finite.max() or 1.0)
        tops = np.flatnonzero(is_local_peak(heights) & (heights >= _LEAST_PEAK))
        peaks += [
            _SteadyPeak(shares[at], heights[at], index, steady.speeds[at])
            for at in tops[np.argsort(-heights[tops])][:_PEAKS_OF_A_PART]
        ]
    return sorted(peaks, reverse=True)


def phases_of_sum(reading: PartReading, excitation: LineExcitation, index: int) -> Phases:
    """Return the phases at which a part reaches its reading from `superposed_readings`."""
    load = LoadMeasure.HIGHEST if reading.highest >= -reading.lowest else LoadMeasure.LOWEST
    if reading.amplitude_utilisation >= reading.greatest_utilisation:
        load = LoadMeasure.VIBRATORY
    trial = reading.trial
    return worst_phases(trial.system, excitation, index, trial.event.first_speed, load)


class PhaseSearch:
    """A phase search simulates one event at many phases, and keeps each part's worst reading."""

    def __init__(
        self,
        steady: SteadyAssessment,
        event: TransientEvent,
        search_angles: Callable[[LineExcitation, EventTrial], EventReadings] | None,
        has_other_limits: bool,
    ) -> None:
        """Prepare the search. `steady` is the steady vibration at the speeds of the event.

        `search_angles` takes an excitation and its trial, and gives the readings at the worst
        starting angle. It is None if that angle is given, or changes nothing. `has_other_limits`
        says that not only the parts' own limits hold.
        """
        self._steady = steady
        self._system = steady.system
        self._excitation = steady.excitation
        self._event = event
        self._search_angles = search_angles
        self._is_thorough = has_other_limits or is_exhaustive()
        self._worst = EventReadings({}, {})
        self._pendulum_excitations: dict[int, LineExcitation] = {}
        self._has_impacts = False

    def worst_readings(self) -> EventReadings:
        """Run the search, and return each part's reading at its own worst of the phases tried.

        Screening: in a linear line with no added torque, the engines excite each resonance as they
        do in steady running. So only `_steady_phases` are tried. A part climbs from there if it
        is within 20 % of its limit, and within 5 % the even phases are tried too. With the file's
        own limits, and in an exhaustive search, both are always done.
        """
        event = self._event
        for phases in self._steady_phases():
            self._try(self._excitation.leading(phases).starting_at(event.start_angle or 0.0))
        is_unlike_steady = event.adds_torque or self._has_impacts or self._system.progressive
        greatest = max(map(hammer.share_of_limit, self._worst.springs.values()))
        if is_unlike_steady or self._is_thorough or _AT_ITS_LIMIT < greatest <= 1:
            self._try_even_phases()
        self._try_starting_angles()
        for index in parts_to_follow(self._worst.springs):
            share = hammer.share_of_limit(self._worst.springs[index])
            is_smooth = is_unlike_steady and not self._has_impacts
            if is_smooth or self._is_thorough or _NEAR_ITS_LIMIT < share <= 1:
                self._climb(index)
        for index in self._system.pendulums:
            self._climb(index)
        return self._worst

    def _keep(self, readings: EventReadings, excitation: LineExcitation) -> None:
        """Keep those of these readings that are the worst so far."""
        springs, pendulums = self._worst
        for index, reading in readings.springs.items():
            if index not in springs or reading.severity > springs[index].severity:
                springs[index] = reading
        for index, swing in readings.pendulums.items():
            if index not in pendulums or swing > pendulums[index]:
                pendulums[index], self._pendulum_excitations[index] = swing, excitation

    def _try(self, excitation: LineExcitation) -> None:
        trial = EventTrial(self._system, excitation, self._event)
        self._has_impacts |= hammer.has_impacts(trial)
        self._keep(EventReadings(trial.readings, trial.pendulum_readings), excitation)

    def _worst_excitation(self, index: int) -> LineExcitation:
        """Return the excitation that is worst so far for a spring or a pendulum."""
        if index in self._pendulum_excitations:
            return self._pendulum_excitations[index]
        return self._worst.springs[index].trial.excitation

    def _steady_phases(self) -> list[Phases]:
        """Return a few sets of phases which, between them, bring on each part's steady peaks.

        Screening: a peak with at least half the greatest share of a limit must be met within 2 %,
        and each other part's highest within 15 %. No more than six sets are taken for the springs,
        the most important first. An exhaustive search meets every peak within 2 %.
        """
        system, excitation = self._system, self._excitation
        holds_first = self._event.start_angle is not None
        chosen: list[Phases] = []

        def add(part: int, speed: float, closeness: float) -> None:
            by_engine = phasors_by_engine(system, excitation, part, speed, LoadMeasure.VIBRATORY)
            best = worst_phases(system, excitation, part, speed, holds_first=holds_first)
            sums = [
                sum(
                    phasors * np.exp(1j * excitation.orders * phases.get(name, 0.0))
                    for name, phasors in by_engine.items()
                )
                for phases in (best, *chosen)
            ]
            greatest, *met = size_of(LoadMeasure.VIBRATORY, excitation.orders, np.array(sums))
            if not any(size >= closeness * greatest for size in met):
                chosen.append(best)

        peaks = _steady_peaks(self._steady, self._event)
        for peak in peaks:
            if len(chosen) >= _MOST_STEADY_PHASES and not is_exhaustive():
                break
            if self._is_thorough or peak.share >= _IMPORTANT * peaks[0].share:
                add(peak.part, peak.speed, _NEARLY_MET)
            elif peak.height == 1:
                add(peak.part, peak.speed, _ROUGHLY_MET)
        for index in system.pendulums:
            swings = amplitudes.pendulum_angles(system, excitation, self._steady.speeds)
            speed = self._steady.speeds[swings[system.pendulums.index(index)].argmax()]
            add(index, speed, _NEARLY_MET)
        return chosen or [{}]

    def _try_even_phases(self) -> None:
        """Turn each later engine through phases that spread over those of every order.

        The other engines keep the phases that are worst so far. Where the starting angle is free,
        it changes from one trial to the next as well.
        """
        for name in self._excitation.later_engines:
            worst = self._worst_excitation(parts_to_follow(self._worst.springs)[0])
            for count, angle in enumerate(spread_angles()[1:], 1):
                start = count * _GOLDEN_ANGLE if self._search_angles else 0.0
                self._try(worst.leading({name: _whole_degrees(angle)}).starting_at(start))

    def _try_starting_angles(self) -> None:
        """Search the starting angle at the worst part's worst phases.

        Screening: another part that is followed gets a search at its own worst phases only if it
        has reached 80 % of its limit, and no part has failed.
        """
        if self._search_angles is None:
            return
        searched: list[Phases] = []
        for index in parts_to_follow(self._worst.springs):
            trial = self._worst.springs[index].trial
            phases = trial.excitation.phases
            greatest = max(map(hammer.share_of_limit, self._worst.springs.values()))
            may_decide = hammer.share_of_limit(self._worst.springs[index]) > _NEAR_ITS_LIMIT
            is_needed = not searched or self._is_thorough or (may_decide and greatest <= 1)
            if is_needed and phases not in searched:
                searched.append(phases)
                self._keep(self._search_angles(trial.excitation, trial), trial.excitation)

    def _climb(self, index: int) -> None:
        """Turn each later engine to whichever side is worse for a part, in ever shorter steps."""
        springs, pendulums = self._worst
        time = (pendulums[index] if index in pendulums else springs[index]).peak_time
        (speed,) = self._event.speed(np.array([time]))
        for name in self._excitation.later_engines:
            by_engine = phasors_by_engine(
                self._system, self._excitation, index, speed, LoadMeasure.VIBRATORY
            )
            order = self._excitation.orders[np.abs(by_engine[name]).argmax()]
            for share in CLIMBING_STEPS:
                step = _whole_degrees(share * REVOLUTION / order)
                start = self._worst_excitation(index)
                for turn in (step, -step) if step else ():
                    if self._worst_excitation(index) is start:
                        self._try(start.leading({name: turn}))


def _whole_degrees(angle: float) -> float:
    """Return an angle in rad rounded to whole degrees, so that a user can type it."""
    return float(np.radians(round(np.degrees(angle))))
