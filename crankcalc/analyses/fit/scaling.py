"""How the parts' loads follow a reading that differs from the model's."""

from functools import cached_property

import numpy as np

from crankcalc.analyses.fit.model import Model
from crankcalc.analyses.fit.transfer import ratio
from crankcalc.numerics.arrays import Flags, Reals


class Scaling:
    """At pairs of a speed and an order. A wrong damping or level scales the whole shape. But where
    the cylinders nearly cancel at the sensor, a slight difference between them multiplies the
    reading and hardly moves the loads; there the excess is that of single cylinders.
    """

    def __init__(self, model: Model, speeds: Reals, orders: Reals) -> None:
        self.calculated = np.minimum(model.at(speeds, orders), 1e100)
        self._entry = model.measured.entry
        self._reading_apart, self._loads_apart = model.apart(speeds, orders)

    @cached_property
    def coherence(self) -> Reals:
        """From 0 to 1: the share of an excess that is put down to the whole shape."""
        by_shape = (self._entry.max_misfit * self.calculated) ** 2
        by_cylinders = (self._entry.max_unevenness * self._reading_apart) ** 2
        return 1 - ratio(by_cylinders, by_shape + by_cylinders)

    @property
    def is_cancelling(self) -> Flags:
        return self.coherence < 0.5

    def of_the_shape(self, read: Reals) -> Reals:
        """The share by which the model's loads grow."""
        return self.coherence * ratio(read - self.calculated, self.calculated)

    def of_single_cylinders(self, read: Reals) -> Reals:
        """The model's row × pair: the load that is added."""
        for_a_unit = ratio(self._loads_apart, self._reading_apart)
        return (1 - self.coherence) * (read - self.calculated) * for_a_unit
