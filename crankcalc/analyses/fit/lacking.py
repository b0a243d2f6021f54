"""What the measured orders that the model lacks may add to each part."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.fit.comparison import Comparison
from crankcalc.analyses.fit.peaks import track_with_peaks
from crankcalc.analyses.fit.transfer import Transfer, ratio
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.readers.measurements.order_tracks import OrderTrack


class _Order(NamedTuple):
    """The model's row × speed; 0 where the order is lost in its noise."""

    likely: Reals  # 0 also where the run does not reach
    worst: Reals  # whichever mass is excited


class LackingOrders:
    """Neither their phases nor the masses that they act on are known. Arrays are the model's
    row × speed.
    """

    def __init__(self, comparison: Comparison, speeds: Reals) -> None:
        self.comparison = comparison
        self.model = comparison.model
        self.entry = comparison.measured.entry
        self.speeds = speeds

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

    def _order(self, track: OrderTrack) -> _Order:
        curve = track_with_peaks(track, self.comparison.unexcited_peaks)
        read = np.interp(self.speeds, *curve, left=np.nan, right=np.nan)
        is_measured = ~np.isnan(read)
        is_clear = self.comparison.measured.is_clear(track, self.speeds)
        transfer = Transfer(self.model, self.speeds, np.full(len(self.speeds), track.order))
        likely = transfer.likely * np.where(is_measured & is_clear, read, 0.0)
        worst = likely
        is_seen = transfer.shares_seen >= self.entry.min_sensor_share
        if not is_seen[:, is_measured].any():  # then it is all there is to go by
            is_seen = transfer.readings > 0
        for readings, loads, sees in zip(transfer.readings, transfer.loads, is_seen, strict=True):
            is_telling = sees & is_clear & is_measured
            worst = np.maximum(worst, loads * self._exciting(read, readings, is_telling))
        return _Order(likely, np.where(is_clear | ~is_measured, worst, 0.0))

    @cached_property
    def _orders(self) -> list[_Order]:
        noises = self.comparison.measured.noises
        tracks = self.comparison.unexcited
        return [self._order(track) for track in tracks if noises[track.order].is_clear.any()]

    @cached_property
    def gauged(self) -> Reals:
        """The greatest single order that a gauge read, which is there whatever the phases."""
        greatest = np.zeros((len(self.model.rows), len(self.speeds)))
        for order in self._orders:
            greatest = np.maximum(greatest, order.likely)
        return np.where(self.model.is_gauged[:, None], greatest, 0.0)

    def added_to(self, explained: Reals, gains: Reals) -> Reals:
        """The most that they add to these loads, when so many times as strong as in the run: to a
        torque in the worst phase, but faint ones as the root of their squares; and to a heat,
        whose orders add up whatever their phases.
        """
        least = self.entry.min_order_share * explained.max(axis=1, keepdims=True)
        total, squares, faint = np.zeros((3, *explained.shape))
        for likely, worst in self._orders:
            is_faint = (likely > 0) & (gains * likely < least)
            strong = np.where(is_faint, 0.0, gains * worst)
            total += strong
            squares += strong**2
            faint += np.where(is_faint, gains * likely, 0.0) ** 2
        torques = total + np.sqrt(faint)
        heats = np.sqrt(explained**2 + squares + faint) - explained
        springs = len(self.model.system.springs)
        return np.vstack([torques[:springs], heats[springs:]])
