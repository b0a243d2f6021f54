"""What a sensor's reading says of the parts, if it is not known which mass is excited."""

from functools import cached_property

import numpy as np

from crankcalc.analyses.fit.model import Model
from crankcalc.numerics.arrays import Reals


def ratio(above: Reals, below: Reals) -> Reals:
    """0 where there is nothing to divide by."""
    return np.divide(above, below, out=np.zeros(np.broadcast(above, below).shape), where=below > 0)


class Transfer:
    """The line under a unit torque on each free mass in turn, at pairs of a speed and an order.
    `readings` and `shares_seen` are mass × pair; `loads` are mass × the model's row × pair.
    """

    def __init__(self, model: Model, speeds: Reals, orders: Reals) -> None:
        discs = [disc for disc in range(model.masses) if not model.system.discs[disc].fixed]
        each = [model.under_a_unit_torque(disc, speeds, orders) for disc in discs]
        self.readings = np.array([one.reading for one in each])
        self.shares_seen = np.array([one.share_seen for one in each])
        self.loads = np.array([one.loads for one in each])

    @cached_property
    def likely(self) -> Reals:
        """Row × pair: the load for a unit reading, with all masses excited in random phases.
        At a resonance it is that of the mode, whichever is excited.
        """
        return ratio(np.linalg.norm(self.loads, axis=0), np.linalg.norm(self.readings, axis=0))
