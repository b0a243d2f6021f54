"""Measured angles are ranked by the torque that they stand for, and not by their size.

At a low frequency the whole line rolls through a large angle with little twist, while a small angle
at a resonance may mean a large torque.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.measurement.ratios import ratio_or_zero
from crankcalc.driveline.measurement.sensor import SensorModel
from crankcalc.driveline.measurement.tracks import MeasuredTrack
from crankcalc.driveline.measurement.transfer import transfer_functions
from crankcalc.numerics.arrays import Reals

_FREQUENCY_COUNT = 200  # at which the line is solved; the weights are interpolated between them


class TorqueWeights(NamedTuple):
    """Torque weights turn each amplitude of a measurement into the torque that it stands for."""

    by_order: dict[float, Reals]  # the torque for an amplitude of 1, at each point of that track
    greatest_torque: float  # that any point of the measurement stands for

    def torque_shares(self, track: MeasuredTrack) -> Reals:
        """Return each point's torque as a share of the measurement's greatest."""
        torques = track.amplitudes * self.by_order[track.order]
        return ratio_or_zero(torques, np.array(self.greatest_torque))

    def amplitudes_of_greatest_torque(self, track: MeasuredTrack) -> Reals:
        """Return, by point, the amplitude that would stand for the greatest torque."""
        return ratio_or_zero(np.array(self.greatest_torque), self.by_order[track.order])


def torque_weights(
    model: SensorModel, tracks: Sequence[MeasuredTrack], speed: float
) -> TorqueWeights:
    """Return the weights for all the tracks of one measurement.

    An angle's weight is the line's greatest referred torque for a reading of 1 at that frequency,
    with any stiffness or damping that changes with speed taken at `speed`. A gauge reads a torque
    already, so its weights are 1, as are those on a line with no springs.
    """
    system, springs = model.system, model.system.springs
    frequencies = {track.order: track.order * track.speeds for track in tracks}
    if model.sensor.reads_angle and springs:
        measured = np.concatenate(list(frequencies.values()))
        grid = np.geomspace(measured.min(), measured.max(), _FREQUENCY_COUNT)
        transfer = transfer_functions(model, np.full(len(grid), speed), grid / speed)
        torques = transfer.likely_loads_per_reading()[: len(springs)]
        greatest = (torques * system.part_ratios[springs, None]).max(axis=0)
        weights = {order: np.interp(at, grid, greatest) for order, at in frequencies.items()}
    else:
        weights = {order: np.ones(len(at)) for order, at in frequencies.items()}
    return TorqueWeights(
        weights, max((track.amplitudes * weights[track.order]).max() for track in tracks)
    )
