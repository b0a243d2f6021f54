"""This module finds the worst torques of teeth that go on hammering, over a range of speeds.

At one speed hammer can settle into several motions, and it jumps between them as the speed
changes. So the range is swept slowly up and down, which carries each motion to its end. The worst
speeds of the sweeps are then approached in the same way and held, and only that is steady running.

Teeth with no torque on them could float in a wide gap and never touch. In a real line some drag
brings them together, so a slight one acts across each gap.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.steady.part_loads import envelope
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.driveline.transient.event import TabulatedTorque, TransientEvent
from crankcalc.driveline.transient.record import SLICES
from crankcalc.driveline.transient.simulation import Simulation
from crankcalc.duty.speeds import SpeedSpan
from crankcalc.numerics.arrays import REVOLUTION, Reals
from crankcalc.numerics.blas_threads import single_blas_thread
from crankcalc.numerics.screening import is_exhaustive

_SWEEP_REVOLUTIONS = 200  # in which the speed changes by a factor of e, in a narrow range
_SHORTEST_SWEEP = 60  # revolutions
_WIDEST_SWEEP = 4.0  # the ratio of its speeds; an even ramp hurries through the lower ones
_WINDOW_REVOLUTIONS = 4  # over which a sweep's amplitude is read
_SETTLING_WINDOWS = 3  # at the start of a sweep, in which the teeth first meet
_HELD_REVOLUTIONS = 100
_HOLD_WINDOWS = 5  # of which the first lets the motion settle
_HELD_PEAKS = 3
_WORTH_HOLDING = 0.8  # of the worst load in any sweep
_DISTINCT_PEAK = 0.06  # of the speed
_LAGS = 0.0, 0.015, 0.04  # of the speed; a sweep peaks later than steady running does
_SAME_SPEED = 1e-3
_DRAG = 0.01  # of the vibratory torque that a part would carry without its gap
_FAR_FROM_LIMIT = 0.4  # holding a speed does not bring two and a half times what a sweep does
_NEAR_LIMIT = 0.75  # from this share, more speeds are held beside the worst
_BESIDE = -0.03, -0.02, -0.008, 0.008, 0.02  # of the worst speed


class HammerLoad(NamedTuple):
    """A hammer load is one part's torque at one speed, as a share of one of its limits."""

    share: float
    part: int
    speed: float  # rad/s
    torque: float  # in N·m
    is_peak: bool  # whether it is the peak with the mean, and not the vibratory torque


class WorstHammer(NamedTuple):
    """The worst hammer is the greatest load found, and what chaos or a jump may make of it."""

    load: HammerLoad
    may_reach: HammerLoad


class _Sweep(NamedTuple):
    """A sweep changes the speed evenly from its first value to its last, in rad/s."""

    first: float
    last: float

    @property
    def acceleration(self) -> float:
        """Return the rate of change of the speed in rad/s², which is less in a wide range."""
        ratio = max(self) / min(self)
        revolutions = _SWEEP_REVOLUTIONS * math.log(ratio) * math.sqrt(ratio)
        revolutions = max(revolutions, _SHORTEST_SWEEP) * (5 if is_exhaustive() else 1)
        return (self.last**2 - self.first**2) / (2 * REVOLUTION * revolutions)


class _SweptLoad(NamedTuple):
    load: HammerLoad
    sweep: _Sweep


def _sweeps(low: float, high: float) -> Iterator[_Sweep]:
    """Yield the sweeps up and down that cover a range."""
    count = math.ceil(math.log(high / low, _WIDEST_SWEEP))
    for start, end in pairwise(np.geomspace(low, high, count + 1).tolist()):
        yield from (_Sweep(start, end), _Sweep(end, start))


def _speeds_to_hold(swept: list[_SweptLoad]) -> Iterator[tuple[_Sweep, float]]:
    """Yield speeds at and before the worst few peaks, each with the sweep that leads to it."""
    peaks: list[_SweptLoad] = []
    for load, sweep in swept:
        if load.share > _WORTH_HOLDING * swept[0].load.share and all(
            other.sweep != sweep or abs(load.speed / other.load.speed - 1) > _DISTINCT_PEAK
            for other in peaks
        ):
            peaks.append(_SweptLoad(load, sweep))
    for rank, (load, sweep) in enumerate(peaks[: None if is_exhaustive() else _HELD_PEAKS]):
        for lag in _LAGS if rank == 0 or is_exhaustive() else _LAGS[1:2]:
            speed = load.speed * (1 - math.copysign(lag, sweep.acceleration))
            yield sweep, min(max(speed, min(sweep)), max(sweep))
        # A window's speed is its middle, but a load that is still rising peaks at the end.
        if abs(load.speed / sweep.last - 1) < _DISTINCT_PEAK:
            yield sweep, sweep.last


class SteadyHammer:
    """A steady hammer simulates one line under one excitation, in continuous running.

    Its methods raise what `Simulation.run` does. `progress` is told the share of each run.
    """

    def __init__(
        self, system: TorsionalSystem, excitation: LineExcitation, progress: Callable[[float], None]
    ) -> None:
        self._system = system
        self._excitation = excitation
        self._progress = progress

    def _drag(
        self, system: TorsionalSystem, first: float, last: float
    ) -> Iterator[TabulatedTorque]:
        """Yield a steady torque for each side of each gap. The two balance each other."""
        gaps = [index for index, link in enumerate(system.links) if link.backlash]
        highest, lowest = envelope(system, self._excitation, np.linspace(first, last, 3), gaps)
        for index, ranges in zip(gaps, highest - lowest, strict=True):
            link = system.links[index]
            referred = _DRAG * ranges.min() / 2 * system.part_ratios[index]
            for disc, sign in ((link.start, 1), (link.end, -1)):
                torque = sign * referred / system.discs[disc].ratio
                yield TabulatedTorque(disc, np.zeros(1), np.array([torque]))

    def _run(self, first: float, last: float, ramp_time: float, hold: float) -> Simulation:
        """Return the simulation of a change of speed, and of holding the last for `hold` s."""
        duration = ramp_time + hold
        system = self._system.driven_by(self._excitation, first)
        drag = tuple(self._drag(system, first, last))
        event = TransientEvent("", duration, first, last, torques=drag)
        event = event._replace(hold=hold) if event.is_passage else event
        simulation = Simulation(system, self._excitation, event)
        with single_blas_thread():
            simulation.run(self._progress)
        return simulation

    def _load_in(self, simulation: Simulation, slices: slice, speed: float) -> HammerLoad:
        """Return the load that is nearest its limit within some slices of a record."""
        system, record, equations = self._system, simulation.record, simulation.equations
        loads = []
        for index in system.springs:
            part, ratio = system.parts[index], abs(equations.referral_factor(index))
            channels = [equations.slots[node] for node in system.line.link_nodes[index]]
            highs, lows = record.vibratory[:, channels, slices]
            amplitude = (highs.max(axis=1) - lows.min(axis=1)).max() / 2 / ratio
            highs, lows = record.torques[:, channels, slices]
            peak = max(highs.max(), -lows.min()) / ratio
            continuous = system.permissible(index, np.array([speed]))[0][0]
            peak_limit = np.fmin(part.max_peak, part.yield_torque)
            loads.append(HammerLoad(amplitude / continuous, index, speed, amplitude, False))
            loads.append(HammerLoad(peak / peak_limit, index, speed, peak, True))
        return max(load for load in loads if not math.isnan(load.share))

    def _sweep(self, sweep: _Sweep) -> Iterator[_SweptLoad]:
        """Yield the worst load in each window of a few revolutions, once the teeth have met."""
        simulation = self._run(*sweep, (sweep.last - sweep.first) / sweep.acceleration, 0.0)
        event = simulation.event
        turned = event.angle(np.linspace(0, event.duration, SLICES + 1)) / REVOLUTION
        count = max(1, int(turned[-1] / _WINDOW_REVOLUTIONS))
        edges = np.unique(np.searchsorted(turned, np.linspace(0, turned[-1], count + 1)))
        edges = edges[_SETTLING_WINDOWS:]
        speeds: Reals = event.speed((edges[:-1] + edges[1:]) / 2 * event.duration / SLICES)
        for start, end, speed in zip(edges[:-1], edges[1:], speeds.tolist(), strict=True):
            load = self._load_in(simulation, slice(start, end), speed)
            yield _SweptLoad(load, sweep)

    def _hold(self, sweep: _Sweep | None, speed: float) -> WorstHammer:
        """Return the load at a speed that is held, after following a sweep that far or at once.

        Chaotic hammer differs from one stretch to the next, and may exceed its highest by as much.
        """
        first, ramp_time = speed, 0.0
        if sweep and not math.isclose(sweep.first, speed, rel_tol=_SAME_SPEED):
            first, ramp_time = sweep.first, (speed - sweep.first) / sweep.acceleration
        simulation = self._run(first, speed, ramp_time, _HELD_REVOLUTIONS * REVOLUTION / speed)
        event = simulation.event
        start = SLICES * (1 - event.hold / event.duration) if event.is_passage else 0
        edges = np.linspace(start, SLICES, _HOLD_WINDOWS + 1).round().astype(int)[1:]
        load = self._load_in(simulation, slice(edges[0], SLICES), speed)
        shares = [
            self._load_in(simulation, slice(start, end), speed).share
            for start, end in pairwise(edges)
        ]
        return WorstHammer(load, load._replace(share=load.share + max(shares) - min(shares)))

    def worst(self, span: SpeedSpan) -> WorstHammer:
        """Return the worst hammer between two speeds in rad/s. Some part must have a limit.

        Screening: where the sweeps keep every part under 40 % of its limits, only the two ends are
        held, and the sweeps' worst counts. Otherwise the three worst peaks are held too, and near
        a limit some speeds beside the worst. An exhaustive search sweeps five times as slowly, and
        holds every peak.
        """
        if math.isclose(*span, rel_tol=_SAME_SPEED):
            return self._hold(None, span[1])
        swept = sorted(
            (one for sweep in _sweeps(*span) for one in self._sweep(sweep)), reverse=True
        )
        in_sweep = swept[0].load
        is_far = in_sweep.share < _FAR_FROM_LIMIT and not is_exhaustive()
        ways: list[tuple[_Sweep | None, float]] = [(None, end) for end in span]
        ways += [] if is_far else _speeds_to_hold(swept)
        held = {way: self._hold(*way) for way in dict.fromkeys(ways)}
        sweep, speed = max(held, key=lambda way: held[way].load)
        if _NEAR_LIMIT < held[sweep, speed].load.share <= 1:
            low, high = sorted(sweep or span)
            for beside in np.unique(np.clip(speed * (1 + np.array(_BESIDE)), low, high)).tolist():
                if (sweep, beside) not in held:
                    held[sweep, beside] = self._hold(sweep, beside)
        load = max(one.load for one in held.values())
        may_reach = max(in_sweep, *(one.may_reach for one in held.values()))
        return WorstHammer(max(load, in_sweep) if is_far else load, may_reach)
