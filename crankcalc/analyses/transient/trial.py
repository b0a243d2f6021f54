"""A trial is one simulation of an event, from which each part's torques are read."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.commands.progress import watcher
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.model import LinePart
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.driveline.transient.allowed import allowed_amplitude
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.driveline.transient.record import SLICES
from crankcalc.driveline.transient.simulation import Simulation
from crankcalc.numerics.arrays import REVOLUTION, Integers, Reals
from crankcalc.numerics.blas_threads import single_blas_thread

_FEWEST_SLICES = 5  # of the record, in one window of the envelope
_SAME_PEAK = 2e-3  # peaks that differ by less than this share of half the range count as equal


class PartReading(NamedTuple):
    """A reading holds the extremes of one part's torque in an event.

    The torques are real, not referred, and in N·m. Of a divided shaft, `highest` and `lowest` cover
    all divisions, and the other values are those of the division with the greatest amplitude.
    """

    part: LinePart
    highest: float  # with the mean torque
    lowest: float
    peak_time: float  # when the greater of the two is first reached, in s
    amplitude: float  # half the range of the vibratory torque, over the whole event
    envelope: Reals  # the amplitude within each of the trial's windows
    amplitude_utilisation: float  # the greatest share of `allowed_amplitude`; NaN without a limit
    trial: "EventTrial"
    channel: int  # of that division, in the trial's record

    @property
    def peak(self) -> float:
        """Return the greatest torque in either direction, with the mean."""
        return max(self.highest, -self.lowest)

    @property
    def utilisation(self) -> float:
        """Return the share of the amplitude's limit or the peak's, whichever is greater.

        It is NaN if the part has neither limit.
        """
        return float(np.fmax(self.amplitude_utilisation, self.peak / self.part.max_peak))

    @property
    def yield_utilisation(self) -> float:
        """Return the peak over the torque at which the part yields; NaN if that is unknown."""
        return self.peak / self.part.yield_torque

    @property
    def greatest_utilisation(self) -> float:
        """Return the share of the nearest limit, counting yield as one; NaN with no limit."""
        return float(np.fmax(self.utilisation, self.yield_utilisation))

    @property
    def severity(self) -> tuple[float, float]:
        """Return the key that ranks readings: by the share of a limit, and then by the peak."""
        share = self.greatest_utilisation
        return 0.0 if math.isnan(share) else share, self.peak


class PendulumReading(NamedTuple):
    """A pendulum's reading holds its greatest angle from rest in one trial."""

    amplitude: float  # in degrees
    peak_time: float  # in s


class EventReadings(NamedTuple):
    """These are an event's readings by the part's index, each at its own worst crank angle."""

    springs: dict[int, PartReading]
    pendulums: dict[int, PendulumReading]


def worst_part(readings: dict[int, PartReading]) -> int:
    """Return the index of the part whose reading is the most severe."""
    return max(readings, key=lambda index: readings[index].severity)


class EventTrial:
    """A trial simulates an event once, under one excitation and so from one crank angle."""

    def __init__(
        self,
        system: TorsionalSystem,
        excitation: LineExcitation,
        event: TransientEvent,
        recorded_masses: int = 0,
        is_rough: bool = False,
    ) -> None:
        """Run the simulation. The twists of the first `recorded_masses` masses are kept too."""
        self.system = system
        self.excitation = excitation
        self.event = event
        self.simulation = Simulation(system, excitation, event, recorded_masses, is_rough)
        report_progress = watcher.get()
        # The matrices are small: on a busy machine, threads that wait for each other cost tenfold.
        with single_blas_thread():
            self.simulation.run(lambda share: report_progress(event.name, share))
        report_progress(event.name, 1.0)

    @cached_property
    def window_edges(self) -> Integers:
        """Return the first slice of each window of the envelope, and then the number of slices.

        A window holds at least one period of the lowest order, so that it has a whole amplitude.
        The last window also takes what is left over, and a shorter event is one window.
        """
        orders = self.excitation.orders
        periods = np.arange(SLICES + 1.0)  # that have passed at the start of each slice
        if len(orders):
            angles = self.event.angle(np.linspace(0, self.event.duration, SLICES + 1))
            periods = angles * orders.min() / REVOLUTION
        edges = [0]
        for at in range(SLICES):
            if at - edges[-1] >= _FEWEST_SLICES and periods[at] - periods[edges[-1]] >= 1:
                edges.append(at)
        return np.array([*(edges[:-1] or [0]), SLICES])

    @property
    def window_times(self) -> Reals:
        """Return the time at the middle of each window, in s."""
        return (self.window_edges[:-1] + self.window_edges[1:]) / 2 * self.event.duration / SLICES

    def history(self, index: int, channel: int) -> tuple[Reals, Reals, Reals]:
        """Return the thinned history of one channel of part `index`.

        It is the times in s, the line's mean speeds in rad/s, and the real torques in N·m.
        """
        times, speeds, torques = self.simulation.record.thinned(channel)
        # Adding 0 turns −0 into 0.
        return times, speeds, torques / self.simulation.equations.referral_factor(index) + 0.0

    def twists(self, mass_count: int) -> list[tuple[Reals, Reals]]:
        """Return the times in s and the twists in rad of each of the first `mass_count` masses.

        The event is simulated again to record them, so that a verdict does not pay for that.
        """
        record = EventTrial(self.system, self.excitation, self.event, mass_count).simulation.twists
        histories = (record.thinned(mass) for mass in range(mass_count))
        return [(times, angles) for times, _, angles in histories]

    def first_peak_time(self, times: Reals, torques: Reals, magnitudes: Reals) -> float:
        """Return the time of the first peak of `magnitudes` that is as high as any, nearly.

        An undamped line repeats its peak, and round-off must not choose among the repeats. The
        range of the `torques` sets how near is near enough.
        """
        at = int((magnitudes >= magnitudes.max() - _SAME_PEAK * np.ptp(torques) / 2).argmax())
        # That sample may still be on the flank, so climb while the next is within one slice.
        while (
            at + 1 < len(magnitudes)
            and magnitudes[at + 1] > magnitudes[at]
            and times[at + 1] - times[at] < 1.01 * self.event.duration / SLICES
        ):
            at += 1
        return float(times[at])

    def _read_part(self, index: int) -> PartReading:
        """Return a part's reading.

        The amplitude in each window is held to the limit at that window's speed, and the amplitude
        of the whole event to the limit at the speed where the vibratory torque is greatest.
        """
        record, equations = self.simulation.record, self.simulation.equations
        channels = [equations.slots[node] for node in self.system.line.link_nodes[index]]
        ratio = equations.referral_factor(index)
        torques = record.torques[:, channels] / ratio
        highs, lows = record.vibratory[:, channels] / abs(ratio)
        division = int((highs.max(axis=1) - lows.min(axis=1)).argmax())
        high, low = highs[division], lows[division]
        starts = self.window_edges[:-1]
        amplitude = (high.max() - low.min()) / 2
        envelope = (np.maximum.reduceat(high, starts) - np.minimum.reduceat(low, starts)) / 2
        extreme_time = (np.maximum(high, -low).argmax() + 0.5) * self.event.duration / SLICES
        speeds = self.event.speed(np.r_[self.window_times, extreme_time])
        allowed = allowed_amplitude(self.system, self.event, index, speeds)
        times, _, history = self.history(index, channels[division])
        return PartReading(
            self.system.parts[index],
            highest=torques.max(),
            lowest=torques.min(),
            peak_time=self.first_peak_time(times, history, np.abs(history)),
            amplitude=amplitude,
            envelope=envelope,
            amplitude_utilisation=(np.r_[envelope, amplitude] / allowed).max(),
            trial=self,
            channel=channels[division],
        )

    def pendulum_history(self, index: int) -> tuple[Reals, Reals]:
        """Return the thinned times in s, and the referred twists in rad, of a pendulum's link."""
        times, _, torques = self.simulation.record.thinned(self.simulation.equations.slot(index))
        (node,) = self.system.line.link_nodes[index]
        return times, torques / self.system.varying_stiffness(self.event.speed(times))[node]

    def _read_pendulum(self, index: int) -> PendulumReading:
        times, twists = self.pendulum_history(index)
        amplitude = self.simulation.peak_pendulum_angle(index)
        return PendulumReading(amplitude, peak_time=times[np.abs(twists).argmax()])

    @cached_property
    def pendulum_readings(self) -> dict[int, PendulumReading]:
        """Return the reading of each pendulum, by the part's index."""
        return {index: self._read_pendulum(index) for index in self.system.pendulums}

    @cached_property
    def readings(self) -> dict[int, PartReading]:
        """Return the reading of each shaft, coupling and elastic gear, by the part's index."""
        return {index: self._read_part(index) for index in self.system.springs}
