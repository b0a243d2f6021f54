"""Measured amplitudes weighed by the torque they stand for, which a large swing may not have."""

from functools import cached_property

import numpy as np

from crankcalc.analyses.fit.model import Model
from crankcalc.analyses.fit.transfer import Transfer, ratio
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.measurements.order_tracks import OrderTrack

_FREQUENCIES = 200


class Weights:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.measured = model.measured

    @cached_property
    def _by_frequency(self) -> tuple[Reals, Reals]:
        """Frequencies, and the line's greatest referred torque for a unit swing at each."""
        system = self.model.system
        known = np.concatenate([one.order * one.speeds for one in self.measured.all_tracks])
        frequencies = np.geomspace(known.min(), known.max(), _FREQUENCIES)
        speeds = np.full(_FREQUENCIES, np.median(self.measured.speeds))
        likely = Transfer(self.model, speeds, frequencies / speeds).likely[: len(system.springs)]
        return frequencies, (likely * system.part_ratios[system.springs, None]).max(axis=0)

    def _along(self, track: OrderTrack) -> Reals:
        if not (self.measured.is_a_swing and self.model.system.springs):
            return np.ones(len(track.speeds))
        return np.asarray(np.interp(track.order * track.speeds, *self._by_frequency))

    @cached_property
    def _greatest(self) -> float:
        return max((one.amplitudes * self._along(one)).max() for one in self.measured.all_tracks)

    def shares(self, track: OrderTrack) -> Reals:
        """By point, of the measurement's greatest torque."""
        return ratio(track.amplitudes * self._along(track), np.array(self._greatest))

    def least_peaks(self, track: OrderTrack) -> Reals:
        """By point: `min_peak_share` of the greatest amplitude or, if that is less and the curve
        is clear of its noise, of the greatest torque.
        """
        entry = self.measured.entry
        by_torque = entry.min_peak_share * ratio(np.array(self._greatest), self._along(track))
        is_clear = self.measured.noises[track.order].is_clear
        by_amplitude = self.measured.least_peak
        return np.where(is_clear, np.minimum(by_torque, by_amplitude), by_amplitude)
