"""What is kept of a run: its extremes in each slice of time, and its turning points."""

import numpy as np

from crankcalc.numerics.arrays import Integers, Reals

SLICES = 1000
_BUFFER = 8192


class Record:
    """A channel is a spring's referred torque. The arrays go by [highest, lowest], channel,
    slice.
    """

    def __init__(self, channels: int, duration: float) -> None:
        self.duration = duration
        self.torques = np.full((2, channels, SLICES), np.inf) * np.array([-1, 1])[:, None, None]
        self.vibratory = self.torques.copy()  # without the mean torque
        self.times, self.speeds = np.zeros((2, *self.torques.shape))
        self.ends: list[tuple[float, float, Reals]] = []  # time, speed and torques
        self.slowest, self.fastest = np.inf, -np.inf
        self._waiting: list[tuple[Reals, Reals, Reals, Reals]] = []
        self._count = 0
        self._turns: list[list[Reals]] = [[] for _ in range(channels)]

    def add(self, times: Reals, speeds: Reals, torques: Reals, vibratory: Reals) -> None:
        """The torques are time × channel."""
        self._waiting.append((times, speeds, torques.T, vibratory.T))
        self._count += len(times)
        if self._count >= _BUFFER:
            self.flush()

    def flush(self) -> None:
        if not self._waiting:
            return
        joined = (np.concatenate(blocks, axis=-1) for blocks in zip(*self._waiting, strict=True))
        times, speeds, torques, vibratory = map(np.ascontiguousarray, joined)
        self._waiting = []
        self._count = 0
        first, last = ((times[at], speeds[at], torques[:, at].copy()) for at in (0, -1))
        self.ends = [self.ends[0] if self.ends else first, last]
        self.slowest = min(self.slowest, speeds.min())
        self.fastest = max(self.fastest, speeds.max())

        numbers = np.minimum((times * (SLICES / self.duration)).astype(int), SLICES - 1)
        slices, starts, counts = np.unique(numbers, return_index=True, return_counts=True)
        for side, pick in enumerate((np.maximum, np.minimum)):
            best = pick.reduceat(torques, starts, axis=1)
            known = self.torques[side][:, slices]
            channel, sample = np.nonzero(torques == np.repeat(pick(best, known), counts, axis=1))
            self.torques[side][:, slices] = pick(best, known)
            self.times[side, channel, numbers[sample]] = times[sample]
            self.speeds[side, channel, numbers[sample]] = speeds[sample]
            best = pick.reduceat(vibratory, starts, axis=1)
            self.vibratory[side][:, slices] = pick(best, self.vibratory[side][:, slices])

        kept = np.ones(torques.shape, bool)
        rising = torques[:, 1:] > torques[:, :-1]
        kept[:, 1:-1] = rising[:, 1:] != rising[:, :-1]
        for turns, values, is_turn in zip(self._turns, torques, kept, strict=True):
            turns.append(values[is_turn])

    def turning_points(self, channel: int) -> Reals:
        return np.concatenate(self._turns[channel])

    def thinned(self, channel: int) -> tuple[Reals, Reals, Reals]:
        """Times, speeds and torques: both ends, and the highest and lowest of each slice."""
        ends = np.array([(time, speed, torques[channel]) for time, speed, torques in self.ends]).T
        inner = np.reshape(
            [extremes[:, channel] for extremes in (self.times, self.speeds, self.torques)], (3, -1)
        )
        points = np.hstack([ends, inner])
        order: Integers = np.unique(points[0], return_index=True)[1]
        times, speeds, torques = points[:, order]
        return times, speeds, torques
