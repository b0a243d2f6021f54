"""Outside running under load, the engines give what the line absorbs and what accelerates it."""

from typing import NamedTuple, TypeAlias

from crankcalc.duty.condition import EngineState


class BalancedLoad(NamedTuple):
    """A balanced load describes what a shaft line takes, from which its engines' load follows.

    With `is_under_load` the line takes the duty's load. Otherwise nothing `absorbs`, and only a
    propeller takes `propeller_share` of its torque. Where the line takes less than nothing, as in
    a stop, the engines give nothing and their drag makes up the rest.
    """

    state: EngineState = EngineState.WORKING
    propeller_share: float = 1.0
    is_under_load: bool = False
    acceleration: float = 0.0  # rad/s², of the first mass
    fires_from: float = 0.0  # rad/s; below this speed the starter turns the engine unfired


# How a shaft line's engines are loaded. None is the duty's load at each speed, and a number is a
# share of the full torque at all speeds. A state is one in which they do not fire, while the line
# keeps the mean torques that it has with a load of 0.
LineLoad: TypeAlias = BalancedLoad | EngineState | float | None
