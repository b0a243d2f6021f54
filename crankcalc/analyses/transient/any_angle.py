"""Superposition finds each part's worst starting angle and phases in a linear start or passage.

The responses to the single orders give the torques at all angles at once. So only the angles that
are worst for the governing part have to be simulated, and that simulation checks the sums.
"""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.transient.trial import EventTrial, PartReading, worst_part
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.model import LinePart
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.driveline.transient.allowed import allowed_amplitude
from crankcalc.driveline.transient.by_order import order_responses
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.driveline.transient.simulation import Simulation
from crankcalc.numerics.arrays import REVOLUTION, Reals
from crankcalc.numerics.screening import does_failure_suffice, is_exhaustive
from crankcalc.numerics.synthesis import common_period

_ANGLES = 360  # in two revolutions, so that each is a whole number of degrees
_CLEAR = 0.96  # of a limit; a sum below it leaves room for its own error
_CONFIRMED = 0.003  # a simulation that comes this near the worst sum confirms all the sums
_NEAR_A_PEAK = 0.2  # of the duration, to either side
_FAR = 0.9  # of a limit
_AGREEMENT = 0.03  # of half the range; a simulation may pass the sums by no more
_AS_GOOD_AS_MET = 0.99  # of a sum, by a simulation from the angles of another part
_SURELY_OVER = 1.2  # times a limit; a sum above it needs no simulation once another part has failed
_SLIGHT = 0.1  # of a limit; the sums of a part below it need not agree with a simulation


class PartSums(NamedTuple):
    """These are a part's extremes over all angles, in real N·m, with the angles of the worst.

    The amplitude is a bound, since the highest and the lowest torque may need different angles.
    """

    part: LinePart
    highest: float
    lowest: float
    amplitude: float
    amplitude_utilisation: float  # NaN without a limit
    angles: tuple[float, ...] = ()  # in rad: the starting angle, and that of each later engine
    between_angles: float = 0.0  # the share that an angle between those of the sums could add

    @property
    def severity(self) -> tuple[float, float]:
        """Return the share of the nearest limit and the peak, as `PartReading.severity` does."""
        peak = max(self.highest, -self.lowest)
        of_peak = peak / np.fmin(self.part.max_peak, self.part.yield_torque)
        share = float(np.fmax(self.amplitude_utilisation, of_peak))
        return 0.0 if math.isnan(share) else share, peak

    @property
    def may_be_unproven(self) -> bool:
        """Return whether it has no limit in an event, and may pass its continuous one."""
        is_unrated = math.isnan(self.amplitude_utilisation) and math.isnan(self.part.max_peak)
        return is_unrated and self.amplitude > _CLEAR * self.part.max_torque


def has_sums(system: TorsionalSystem, excitation: LineExcitation, event: TransientEvent) -> bool:
    """Return whether an event's angles are found by superposition.

    Screening: they are in a linear start or stop, and in a linear passage with free engines. An
    exhaustive search simulates each angle instead.
    """
    is_linear = not (system.pendulums or any(link.is_piecewise_linear for link in system.links))
    is_costly = event.is_start_or_stop or bool(excitation.free_engines)
    is_plain = event.is_passage and not event.adds_torque
    return is_linear and is_costly and is_plain and not is_exhaustive()


def _even_angles(orders: Reals) -> Reals:
    """Return even angles in an engine's cycle, each in a random cycle for any geared orders."""
    cycle = 2 * REVOLUTION
    count = math.ceil(common_period(orders) / cycle - 1e-9)
    cycles = np.random.default_rng(0).integers(count, size=_ANGLES)
    return cycle * (cycles + np.arange(_ANGLES) / _ANGLES)


class AngleSums:
    """The sums of one event give each spring's `PartSums`, by its index, as `parts`.

    `were_refuted` says whether a simulation has exceeded them.
    """

    def __init__(
        self, system: TorsionalSystem, excitation: LineExcitation, event: TransientEvent
    ) -> None:
        """Solve the event for each order. Raises LinAlgError if its modes cannot be uncoupled."""
        self._system, self._excitation, self._event = system, excitation, event
        later = excitation.later_engines
        groups = [[source for source in excitation.sources if source.free_engine not in later]]
        groups += [excitation.sources_by_engine[name] for name in later]
        torques = Simulation(system, excitation, event).torques
        self._equations = torques.equations
        slots = list(range(self._equations.spring_count))
        self._responses = order_responses(torques, groups, slots)
        self._to_changes = torques.without_means(self._responses.times, self._responses.to_means)
        self._angles = _even_angles(excitation.orders)
        phases = np.outer(excitation.orders, self._angles)
        self._waves = np.vstack([np.sin(phases), np.cos(phases)]).astype(np.float32)
        self.parts = {index: self._sums_of(index) for index in system.springs}
        self.were_refuted = False

    def _sums_of(self, index: int) -> PartSums:
        times, to_means, to_orders = self._responses
        slots = [self._equations.slots[node] for node in self._system.line.link_nodes[index]]
        # Of a divided shaft, only the divisions with the greatest sums of amplitudes are read.
        if len(slots) > 1:
            reach = np.abs(to_orders[:, slots]).sum(axis=(2, 3))
            peaks = reach + np.abs(to_means[:, slots])
            slots = sorted({slots[sizes.max(axis=0).argmax()] for sizes in (reach, peaks)})
        ratio = self._equations.referral_factor(index)
        phasors = (to_orders[:, slots] / ratio).astype(np.complex64)
        parts = np.concatenate([phasors.real, phasors.imag], axis=-1)
        # The angles lie outermost in memory, where their extremes are found the fastest.
        products = self._waves.T @ parts.reshape(-1, len(self._waves)).T
        by_angle = np.moveaxis(products.reshape(-1, *parts.shape[:3]), 0, -1)
        # These are side × time × division, with the lowest torque's sign reversed.
        sides = np.array([1.0, -1.0])[:, None, None]
        swings = np.array([by_angle.max(axis=-1), -by_angle.min(axis=-1)], float).sum(axis=-1)
        totals = swings + sides * to_means[:, slots] / ratio
        vibratory = swings + sides * self._to_changes[:, slots] / ratio
        amplitude = vibratory.max(axis=1).mean(axis=0).max()
        envelope = swings.mean(axis=0).max(axis=1)
        envelope[vibratory.max(axis=(0, 2)).argmax()] = amplitude
        shares = envelope / allowed_amplitude(
            self._system, self._event, index, self._event.speed(times)
        )
        highest, lowest = totals[0].max(), -totals[1].max()
        sums = PartSums(self._system.parts[index], highest, lowest, amplitude, shares.max())
        governing = totals
        if sums.amplitude_utilisation >= sums.severity[0]:
            governing = vibratory * (shares == shares.max())[:, None]
        elif sums.may_be_unproven:
            governing = vibratory
        side, at, division = np.unravel_index(governing.argmax(), governing.shape)
        best = (sides[side] * by_angle[at, division]).argmax(axis=-1)
        if governing is not totals and len(best) == 1:
            # An amplitude needs a valley too, so the highest peak may not give the worst angle.
            is_near = np.abs(times - times[at]) < _NEAR_A_PEAK * self._event.duration
            changes = self._to_changes[is_near, slots[division], None] / ratio
            best[0] = np.ptp(by_angle[is_near, division, 0] + changes, axis=0).argmax()
        sizes = np.abs(phasors[at, division]).sum(axis=0)
        misses = 1 - np.cos(self._excitation.orders * REVOLUTION / _ANGLES)
        between = float(sizes @ misses / (sizes.sum() or 1.0))
        return sums._replace(angles=tuple(self._angles[best].tolist()), between_angles=between)

    @property
    def severity(self) -> tuple[float, float]:
        """Return the severity of the worst part."""
        return max(sums.severity for sums in self.parts.values())

    @property
    def is_clear(self) -> bool:
        """Return whether every part has room to its limits at every angle."""
        may_be_unproven = any(sums.may_be_unproven for sums in self.parts.values())
        return self.severity[0] <= _CLEAR and not may_be_unproven

    def excitation_at(self, angles: tuple[float, ...]) -> LineExcitation:
        """Return the excitation at a part's `angles`, with each phase in whole degrees."""
        start, *others = angles
        leads = np.radians(np.degrees(np.subtract(others, start)).round() % 720).tolist()
        phases = dict(zip(self._excitation.later_engines, leads, strict=True))
        return self._excitation.leading(phases).starting_at(start)

    def _simulate(self, angles: tuple[float, ...]) -> dict[int, PartReading]:
        """Return the readings from these angles.

        Screening: for one of many machines, a run with every sum under 90 % of its limit is
        sampled no more finely than its orders need, which may miss some fast ringing.
        """
        is_rough = does_failure_suffice() and self.is_clear and self.severity[0] < _FAR
        excitation = self.excitation_at(angles)
        return EventTrial(self._system, excitation, self._event, is_rough=is_rough).readings

    def _raised(self, index: int, reading: PartReading) -> PartReading:
        """Return a reading with the part's sums, unless the simulation has as good as met them."""
        sums = self.parts[index]
        if reading.highest - reading.lowest >= _AS_GOOD_AS_MET * (sums.highest - sums.lowest):
            return reading
        if reading.severity[0] >= _AS_GOOD_AS_MET * sums.severity[0] > _SLIGHT:
            return reading
        return reading._replace(
            highest=max(reading.highest, sums.highest),
            lowest=min(reading.lowest, sums.lowest),
            amplitude=max(reading.amplitude, sums.amplitude),
            amplitude_utilisation=max(reading.amplitude_utilisation, sums.amplitude_utilisation),
        )

    def _agrees_with(self, index: int, reading: PartReading) -> bool:
        sums = self.parts[index]
        excess = max(reading.highest - sums.highest, sums.lowest - reading.lowest)
        is_slight = 0 < reading.severity[0] < _SLIGHT
        return is_slight or excess <= _AGREEMENT * (sums.highest - sums.lowest) / 2

    def _is_surely_within(self, simulated: dict[int, PartReading]) -> bool:
        """Return whether no angle can take a part over a limit, given these simulated readings.

        The sums need less room once a simulation confirms them, unless geared orders keep the
        angles from being even.
        """
        found = simulated[worst_part(simulated)].severity[0]
        is_confirmed = math.isclose(found, self.severity[0], rel_tol=_CONFIRMED)
        if not is_confirmed or self._angles.max() > 2 * REVOLUTION:
            return self.severity[0] <= _CLEAR
        return all(
            sums.severity[0] * (1 + 2 * _CONFIRMED + sums.between_angles) <= 1
            for sums in self.parts.values()
        )

    def readings(self) -> tuple[dict[int, PartReading], bool]:
        """Return each spring's reading at its worst angles, and whether they settle the outcome.

        The worst part is simulated from its own angles, and so is any whose sums alone would take
        it just over a limit. The others have their sums. The outcome is open if a part is too
        near a limit and none has failed, or if a simulation disagrees with the sums. The
        readings are then the simulated ones alone.
        """
        simulated: dict[int, PartReading] = {}
        tried: set[tuple[float, ...]] = set()
        due = [max(self.parts, key=lambda index: self.parts[index].severity)]
        while due:
            tried.add(self.parts[due[0]].angles)
            for index, reading in self._simulate(self.parts[due[0]].angles).items():
                if index not in simulated or reading.severity > simulated[index].severity:
                    simulated[index] = reading
            readings = {
                index: one if self.parts[index].angles in tried else self._raised(index, one)
                for index, one in simulated.items()
            }
            in_doubt = [
                index
                for index, sums in self.parts.items()
                if simulated[index].severity[0] <= 1 < sums.severity[0] < _SURELY_OVER
                or (sums.may_be_unproven and simulated[index].amplitude <= sums.part.max_torque)
            ]
            due = [
                at for at in (worst_part(readings), *in_doubt) if readings[at] is not simulated[at]
            ]
        has_failed = any(reading.severity[0] > 1 for reading in simulated.values())
        is_known = self._is_surely_within(simulated) and all(
            simulated[index].amplitude > sums.part.max_torque
            for index, sums in self.parts.items()
            if sums.may_be_unproven
        )
        self.were_refuted = not all(self._agrees_with(*pair) for pair in simulated.items())
        is_settled = (has_failed or is_known) and not self.were_refuted
        return readings if is_settled else simulated, is_settled
