"""Where a sensor reads more or less than the model gives, the parts' loads differ too.

The difference has two possible causes. A wrong damping or level of excitation scales the whole
deflected shape, and every load with it. But where the cylinders nearly cancel at the sensor, a
slight unevenness between them multiplies the reading and hardly moves the loads. The difference is
shared between the two causes in proportion to the variance that each is expected to have.
"""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.measurement.ratios import ratio_or_zero
from crankcalc.driveline.measurement.sensor import HUGE_AMPLITUDE, SensorModel
from crankcalc.driveline.measurement.thresholds import MeasurementThresholds
from crankcalc.numerics.arrays import Flags, Reals


class LoadScaling(NamedTuple):
    """A load scaling says how the loads follow a measured amplitude, at each of some pairs."""

    calculated: Reals  # the model's reading
    shape_share: Reals  # of a difference, from 0 to 1, that is put down to the whole shape
    incoherent_readings: Reals  # with the sources in random phases
    incoherent_loads: Reals  # likewise, as load × pair

    @property
    def is_cancelling(self) -> Flags:
        """Return whether the cylinders cancel so far that unevenness is the likelier cause."""
        return self.shape_share < 0.5

    def shape_growth(self, measured: Reals) -> Reals:
        """Return the share by which all of the model's loads grow; it is negative if they fall."""
        return self.shape_share * ratio_or_zero(measured - self.calculated, self.calculated)

    def unevenness_loads(self, measured: Reals) -> Reals:
        """Return the loads that uneven cylinders add to those, as load × pair."""
        per_reading = ratio_or_zero(self.incoherent_loads, self.incoherent_readings)
        return (1 - self.shape_share) * (measured - self.calculated) * per_reading


def load_scaling(
    model: SensorModel, speeds: Reals, orders: Reals, thresholds: MeasurementThresholds
) -> LoadScaling:
    """Return how the model's loads follow a measured amplitude at each pair.

    The whole shape is expected to be wrong by `max_misfit`, and each source by `max_unevenness`.
    """
    calculated = np.minimum(model.readings(speeds, orders), HUGE_AMPLITUDE)
    incoherent_readings, incoherent_loads = model.incoherent_response(speeds, orders)
    shape_variance = (thresholds.max_misfit * calculated) ** 2
    unevenness_variance = (thresholds.max_unevenness * incoherent_readings) ** 2
    shape_share = 1 - ratio_or_zero(unevenness_variance, shape_variance + unevenness_variance)
    return LoadScaling(calculated, shape_share, incoherent_readings, incoherent_loads)


def load_scaling_at(
    model: SensorModel, speed: float, order: float, thresholds: MeasurementThresholds
) -> LoadScaling:
    """Return `load_scaling` for a single pair; its arrays have a last axis of length 1."""
    return load_scaling(model, np.array([speed]), np.array([order]), thresholds)
