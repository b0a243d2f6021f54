"""A simulation has too many samples to keep, so only its extremes and turning points are kept."""

import numpy as np

from crankcalc.numerics.arrays import Integers, Reals

SLICES = 1000  # the equal slices of time in an event, of which each keeps its own extremes
_BUFFERED_SAMPLES = 2048  # joining more costs more than reducing them in turn


class ExtremesRecord:
    """A record keeps each channel's highest and lowest sample in each slice of time.

    A channel is a spring's referred torque or, in a record of twists, a disc's angle. The arrays
    `torques` and `vibratory`, and the `times` and `speeds` of the former's extremes, have the shape
    2 × channel × slice, with the highest first. Call `flush` before reading them.
    """

    def __init__(self, channels: int, duration: float) -> None:
        self.duration = duration
        self.torques = np.full((2, channels, SLICES), np.inf) * np.array([-1, 1])[:, None, None]
        self.vibratory = self.torques.copy()  # without the mean torque
        self.times, self.speeds = np.zeros((2, *self.torques.shape))
        self.slowest, self.fastest = np.inf, -np.inf  # the line's mean speed, in rad/s
        # The time, the speed and the torques of the first sample, and of the last.
        self._ends: list[tuple[float, float, Reals]] = []
        self._buffer: list[tuple[Reals, Reals, Reals, Reals]] = []
        self._buffered = 0
        self._turning_points: list[list[Reals]] = [[] for _ in range(channels)]

    def add(self, times: Reals, speeds: Reals, torques: Reals, vibratory: Reals) -> None:
        """Add the next samples. Both kinds of torque have the shape time × channel."""
        self._buffer.append((times, speeds, torques.T, vibratory.T))
        self._buffered += len(times)
        if self._buffered >= _BUFFERED_SAMPLES:
            self.flush()

    def flush(self) -> None:
        """Reduce the samples that are still buffered to their extremes and turning points."""
        if not self._buffer:
            return
        joined = (
            np.concatenate(blocks, axis=-1) if len(blocks) > 1 else blocks[0]
            for blocks in zip(*self._buffer, strict=True)
        )
        times, speeds, torques, vibratory = map(np.ascontiguousarray, joined)
        self._buffer = []
        self._buffered = 0
        first, last = ((times[at], speeds[at], torques[:, at].copy()) for at in (0, -1))
        self._ends = [self._ends[0] if self._ends else first, last]
        self.slowest = min(self.slowest, speeds.min())
        self.fastest = max(self.fastest, speeds.max())
        self._keep_extremes(times, speeds, torques, vibratory)
        self._keep_turning_points(torques)

    def _keep_extremes(self, times: Reals, speeds: Reals, torques: Reals, vibratory: Reals) -> None:
        slice_of = np.minimum((times * (SLICES / self.duration)).astype(int), SLICES - 1)
        starts = np.flatnonzero(np.diff(slice_of, prepend=-1))
        slices, counts = slice_of[starts], np.diff(starts, append=len(times))
        for side, pick in enumerate((np.maximum, np.minimum)):
            extremes = pick(pick.reduceat(torques, starts, axis=1), self.torques[side][:, slices])
            is_extreme = torques == np.repeat(extremes, counts, axis=1)
            channel, sample = np.divmod(np.flatnonzero(is_extreme), len(times))
            self.torques[side][:, slices] = extremes
            self.times[side, channel, slice_of[sample]] = times[sample]
            self.speeds[side, channel, slice_of[sample]] = speeds[sample]
            extremes = pick.reduceat(vibratory, starts, axis=1)
            self.vibratory[side][:, slices] = pick(extremes, self.vibratory[side][:, slices])

    def _keep_turning_points(self, torques: Reals) -> None:
        is_kept = np.ones(torques.shape, bool)
        is_rising = torques[:, 1:] > torques[:, :-1]
        is_kept[:, 1:-1] = is_rising[:, 1:] != is_rising[:, :-1]
        for points, values, mask in zip(self._turning_points, torques, is_kept, strict=True):
            points.append(values[mask])

    def turning_points(self, channel: int) -> Reals:
        """Return all of a channel's peaks and valleys in order, for a rainflow count.

        Some other samples stand among them, such as the ends of each buffer.
        """
        return np.concatenate(self._turning_points[channel])

    def thinned(self, channel: int) -> tuple[Reals, Reals, Reals]:
        """Return a channel's thinned history, as times, speeds and torques in order of time.

        It holds the first and the last sample, and the highest and the lowest of each slice.
        """
        ends = np.array([(time, speed, torques[channel]) for time, speed, torques in self._ends]).T
        inner = np.reshape(
            [extremes[:, channel] for extremes in (self.times, self.speeds, self.torques)], (3, -1)
        )
        points = np.hstack([ends, inner])
        order: Integers = np.unique(points[0], return_index=True)[1]
        times, speeds, torques = points[:, order]
        return times, speeds, torques
