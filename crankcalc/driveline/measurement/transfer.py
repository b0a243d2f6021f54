"""Transfer functions give the parts' loads for a reading, if it is not known what excites it."""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.measurement.ratios import ratio_or_zero
from crankcalc.driveline.measurement.sensor import SensorModel
from crankcalc.numerics.arrays import Reals


class TransferFunctions(NamedTuple):
    """These are the amplitudes under a unit torque on each free mass in turn."""

    readings: Reals  # mass × pair
    sensor_shares: Reals  # mass × pair, as `SensorModel.sensor_shares`
    loads: Reals  # mass × load × pair

    def likely_loads_per_reading(self) -> Reals:
        """Return the loads for a reading of 1, as load × pair, if all masses are excited alike.

        Their phases are taken as random. At a resonance the result is that of the mode shape,
        whichever mass is excited.
        """
        return ratio_or_zero(
            np.linalg.norm(self.loads, axis=0), np.linalg.norm(self.readings, axis=0)
        )


def transfer_functions(model: SensorModel, speeds: Reals, orders: Reals) -> TransferFunctions:
    """Solve the line under a unit torque on each mass that is not fixed, at each pair."""
    discs = [disc for disc in range(model.mass_count) if not model.system.discs[disc].fixed]
    responses = [model.unit_torque_response(disc, speeds, orders) for disc in discs]
    return TransferFunctions(
        np.array([response.readings for response in responses]),
        np.array([response.sensor_shares for response in responses]),
        np.array([response.loads for response in responses]),
    )
