"""What the measured orders that the model lacks may add to each part."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.fit.comparison import Comparison
from crankcalc.analyses.fit.noise import Noise
from crankcalc.analyses.fit.peaks import with_crests
from crankcalc.analyses.fit.transfer import Transfer, ratio
from crankcalc.arrays import Flags, Reals
from crankcalc.spec.reading.tables.order_tracks import Track


class _Order(NamedTuple):
    """The model's row × speed."""

    likely: Reals  # 0 where the run does not reach
    worst: Reals  # whichever mass is excited; 0 where the order is lost in its noise


class LackingOrders:
    """Neither their phases nor the masses that they act on are known. Arrays are the model's
    row × speed.
    """

    def __init__(self, comparison: Comparison, speeds: Reals) -> None:
        self.comparison = comparison
        self.model = comparison.model
        self.entry = comparison.measured.entry
        self.speeds = speeds

    def _is_clear(self, track: Track) -> Flags:
        """By speed. Beyond the run, as at its end."""
        noise = Noise(track.amplitudes)
        is_clear = noise.is_cleared(self.entry.min_order_to_noise)
        # A peak of one or two points does not lift the curve's level.
        is_spike = track.amplitudes > self.entry.min_peak_to_noise * noise.usual
        is_clear[1:-1] |= is_spike[1:-1]
        return np.asarray(np.interp(self.speeds, track.speeds, is_clear) > 0)

    def _exciting(self, read: Reals, for_a_unit: Reals, is_telling: Flags) -> Reals:
        """By speed: the torque on one mass that gives this reading. Beside a node and beyond the
        run it is carried over from the speeds that tell.
        """
        if not is_telling.any():
            return np.zeros(len(read))
        needed = ratio(read, for_a_unit)
        carried = np.interp(self.speeds, self.speeds[is_telling], needed[is_telling])
        beyond_the_run = np.maximum(carried, np.median(needed[is_telling]))
        return np.where(np.isnan(read), beyond_the_run, np.minimum(carried, needed))

    def _order(self, track: Track) -> _Order:
        curve = with_crests(track, self.comparison.unexcited_peaks)
        read = np.interp(self.speeds, *curve, left=np.nan, right=np.nan)
        transfer = Transfer(self.model, self.speeds, np.full(len(self.speeds), track.order))
        likely = transfer.likely * np.nan_to_num(read)
        is_clear = self._is_clear(track)
        worst = likely
        is_seen = transfer.shares_seen >= self.entry.min_sensor_share
        # A sensor that is near a node at all speeds is all there is to go by.
        is_seen |= ~is_seen[:, ~np.isnan(read)].any()
        for readings, loads, sees in zip(transfer.readings, transfer.loads, is_seen, strict=True):
            is_telling = sees & is_clear & ~np.isnan(read)
            worst = np.maximum(worst, loads * self._exciting(read, readings, is_telling))
        return _Order(likely, np.where(is_clear, worst, 0.0))

    @cached_property
    def _orders(self) -> list[_Order]:
        return [self._order(track) for track in self.comparison.unexcited]

    @cached_property
    def _nothing(self) -> Reals:
        return np.zeros((len(self.model.rows), len(self.speeds)))

    @cached_property
    def gauged(self) -> Reals:
        """The greatest single order that a gauge read, which is there whatever the phases."""
        greatest = np.max([self._nothing, *(order.likely for order in self._orders)], axis=0)
        return np.where(self.model.is_gauged[:, None], greatest, 0.0)

    def _split(self, explained: Reals) -> list[tuple[Reals, Reals]]:
        """Each order as what is surely vibration, and what may be noise."""
        least = self.entry.min_order_share * explained.max(axis=1, keepdims=True)
        found = []
        for likely, worst in self._orders:
            is_faint = (likely > 0) & (likely < least)
            is_noise = is_faint | (worst == 0)
            found.append((np.where(is_noise, 0.0, worst), np.where(is_noise, likely, 0.0)))
        return found

    def added_to(self, explained: Reals) -> Reals:
        """The most that they add to these loads: to a torque in the worst phase, but noise as the
        root of its squares; and to a heat, whose orders add up whatever their phases.
        """
        total, squares, noise = np.zeros((3, *explained.shape))
        for sure, doubtful in self._split(explained):
            total += sure
            squares += sure**2
            noise += doubtful**2
        torques = total + np.sqrt(noise)
        heats = np.sqrt(explained**2 + squares + noise) - explained
        springs = len(self.model.system.springs)
        return np.vstack([torques[:springs], heats[springs:]])
