"""Outside running under load, the engines give what the line absorbs and what accelerates it."""

from typing import NamedTuple, TypeAlias

import numpy as np

from crankcalc.duty.condition import EngineState
from crankcalc.numerics.arrays import Reals

JUST_BELOW = 1 - 1e-4  # of the speed at which the torque takes a step


class AccelerationCurve(NamedTuple):
    """This curve gives an acceleration in rad/s² at rising speeds, and is linear between them."""

    speeds: tuple[float, ...]
    values: tuple[float, ...]


Acceleration: TypeAlias = float | AccelerationCurve


def acceleration_at(acceleration: Acceleration, speeds: Reals) -> Reals:
    """Return an acceleration in rad/s² at these speeds, whether it is even or follows a curve."""
    if isinstance(acceleration, AccelerationCurve):
        return np.interp(speeds, *acceleration)
    return np.full(len(speeds), acceleration)


class BalancedLoad(NamedTuple):
    """A balanced load describes what a shaft line takes, from which its engines' load follows.

    With `is_under_load` the line takes the duty's load. Otherwise nothing `absorbs`, and only a
    propeller takes `propeller_share` of its torque. Where the line takes less than nothing, as in
    a stop, the engines give nothing and their drag makes up the rest.
    """

    state: EngineState = EngineState.WORKING
    propeller_share: float = 1.0
    is_under_load: bool = False
    acceleration: Acceleration = 0.0  # rad/s², of the first mass
    fires_from: float = 0.0  # rad/s; below this speed the starter turns the engine unfired


# How a shaft line's engines are loaded. None is the duty's load at each speed, and a number is a
# share of the full torque at all speeds. A state is one in which they do not fire, while the line
# keeps the mean torques that it has with a load of 0.
LineLoad: TypeAlias = BalancedLoad | EngineState | float | None
