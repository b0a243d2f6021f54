"""One run of an event in time, read part by part."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from crankcalc.commands.progress import watcher
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.model import LinePart
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.driveline.transient.allowed import allowed_amplitude
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.driveline.transient.record import SLICES
from crankcalc.driveline.transient.simulation import Simulation
from crankcalc.numerics.arrays import REVOLUTION, Integers, Reals

_THREADS = ThreadpoolController()
_LEAST_SLICES = 5  # in one window of the envelope
_SAME_PEAK = 2e-3  # of the half range


class Reading(NamedTuple):
    """A part's own torque through an event."""

    part: LinePart
    highest: float
    lowest: float
    time: float  # of the greater of them
    amplitude: float  # half the range about the mean torque
    envelope: Reals  # the same in each window
    by_rule: float  # the amplitude's share of what is allowed
    trial: "Trial"
    channel: int  # the division that is worked hardest

    @property
    def peak(self) -> float:
        return max(self.highest, -self.lowest)

    @property
    def utilisation(self) -> float:
        return float(np.fmax(self.by_rule, self.peak / self.part.max_peak))

    @property
    def of_yield(self) -> float:
        return self.peak / self.part.yield_torque

    @property
    def share(self) -> float:
        """Of the nearest limit; NaN with none."""
        return float(np.fmax(self.utilisation, self.of_yield))

    @property
    def severity(self) -> tuple[float, float]:
        """What ranks readings: the share of a limit, and else the peak."""
        return float(np.nan_to_num(self.share)), self.peak


class Trial:
    def __init__(
        self,
        system: TorsionalSystem,
        excitation: LineExcitation,
        event: TransientEvent,
        discs: int = 0,
    ) -> None:
        self.system = system
        self.excitation = excitation
        self.event = event
        self.simulation = Simulation(system, excitation, event, discs)
        tell = watcher.get()
        # The matrices are small: on a busy machine, threads that wait for each other cost tenfold.
        with _THREADS.limit(limits=1):
            self.simulation.run(lambda share: tell(event.name, share))
        tell(event.name, 1.0)

    @cached_property
    def windows(self) -> Integers:
        """The first slice of each stretch that holds a whole wave of the lowest order, and
        the end.
        """
        orders = self.excitation.orders
        waves = np.arange(SLICES + 1.0)
        if len(orders):
            angles = self.event.angle(np.linspace(0, self.event.duration, SLICES + 1))
            waves = angles * orders.min() / REVOLUTION
        edges = [0]
        for at in range(SLICES):
            if at - edges[-1] >= _LEAST_SLICES and waves[at] - waves[edges[-1]] >= 1:
                edges.append(at)
        return np.array([*(edges[:-1] or [0]), SLICES])

    @property
    def window_times(self) -> Reals:
        return (self.windows[:-1] + self.windows[1:]) / 2 * self.event.duration / SLICES

    def history(self, index: int, channel: int) -> tuple[Reals, Reals, Reals]:
        """Times, speeds and torques."""
        times, speeds, torques = self.simulation.record.thinned(channel)
        return times, speeds, torques / self.simulation.equations.referral_factor(index) + 0.0

    def twists(self, masses: int) -> list[tuple[Reals, Reals]]:
        """Times and angles of each. It is run again, so that no verdict pays for them."""
        record = Trial(self.system, self.excitation, self.event, masses).simulation.twists
        return [record.thinned(mass)[::2] for mass in range(masses)]

    def first_peak(self, times: Reals, torques: Reals, sizes: Reals) -> float:
        """Of peaks in `sizes` that are alike, the time of the first."""
        at = int((sizes >= sizes.max() - _SAME_PEAK * np.ptp(torques) / 2).argmax())
        while (
            at + 1 < len(sizes)
            and sizes[at + 1] > sizes[at]
            and times[at + 1] - times[at] < 1.01 * self.event.duration / SLICES
        ):
            at += 1
        return float(times[at])

    def _read(self, index: int) -> Reading:
        record, equations = self.simulation.record, self.simulation.equations
        channels = [equations.slots[node] for node in self.system.line.link_nodes[index]]
        ratio = equations.referral_factor(index)
        torques = record.torques[:, channels] / ratio
        highs, lows = record.vibratory[:, channels] / abs(ratio)
        hardest = int((highs.max(axis=1) - lows.min(axis=1)).argmax())
        high, low = highs[hardest], lows[hardest]
        starts = self.windows[:-1]
        amplitude = (high.max() - low.min()) / 2
        envelope = (np.maximum.reduceat(high, starts) - np.minimum.reduceat(low, starts)) / 2
        at_extreme = (np.maximum(high, -low).argmax() + 0.5) * self.event.duration / SLICES
        speeds = self.event.speed(np.r_[self.window_times, at_extreme])
        allowed = allowed_amplitude(self.system, self.event, index, speeds)
        times, _, history = self.history(index, channels[hardest])
        return Reading(
            self.system.parts[index],
            highest=torques.max(),
            lowest=torques.min(),
            time=self.first_peak(times, history, np.abs(history)),
            amplitude=amplitude,
            envelope=envelope,
            by_rule=(np.r_[envelope, amplitude] / allowed).max(),
            trial=self,
            channel=channels[hardest],
        )

    @cached_property
    def readings(self) -> dict[int, Reading]:
        return {index: self._read(index) for index in self.system.springs}
