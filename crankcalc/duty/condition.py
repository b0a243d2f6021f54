"""An operating condition is one point of a load case: a speed, a load and any misfire."""

import math
from enum import Enum
from typing import NamedTuple

from crankcalc.duty.speeds import format_speeds

# A load is a share of the full mean torque at the same speed.
FULL_LOAD = 1.0
NO_LOAD = 0.0


class EngineState(Enum):
    """An engine's state says what its cylinders do, beyond what its load says.

    The values are words of the tables' `condition` columns, so their spelling must not change.
    """

    WORKING = ""  # at its load; with none, an engine fires just enough to cover its friction
    IDLING = "no load"  # as working, where the only load is a propeller at zero pitch
    BYPASS = "no load, on bypass"  # a compressor has suction pressure on both sides of its pistons
    OVERRUN = "overrun"  # the load drives the engine, whose fuel is cut off
    OVERSPEED = "overspeed"
    UNFIRED = "unfired"  # as when it is cranked, or coasts to a stop

    @property
    def is_firing(self) -> bool:
        """Return whether a combustion engine gets fuel in this state."""
        return self in (EngineState.WORKING, EngineState.IDLING)


class OperatingCondition(NamedTuple):
    """An operating condition is a speed and a load, with any cylinder that misfires.

    `load` is a share of the full mean torque at that speed. It is NaN where there is no gas to
    scale, as in an engine with no cylinder pressure. A misfiring cylinder compresses but does not
    fire.
    """

    speed: float  # rad/s
    load: float = FULL_LOAD
    misfiring: int | str | None = None  # the cylinder's number, or a label such as "3@port"
    state: EngineState = EngineState.WORKING
    last_speed: float | None = None  # rad/s; where it ends, if it runs through a range of speeds
    phases: tuple[
        tuple[str, float], ...
    ] = ()  # of several engines: each one's name and lead in rad

    @property
    def is_overspeed(self) -> bool:
        """Return whether this is a point of the brief run above the loaded range."""
        return self.state is EngineState.OVERSPEED

    @property
    def load_in_words(self) -> str:
        """Return the load and any misfire in words, such as "full load, cylinder 3 lost".

        These are the values of the tables' `condition` columns, so their spelling must not change.
        """
        words = []
        if self.state is not EngineState.WORKING:
            words.append(self.state.value)
        elif self.load == NO_LOAD:
            words.append("no load")
        elif math.isclose(self.load, FULL_LOAD):
            words.append("full load")
        elif not math.isnan(self.load):
            words.append(f"{100 * self.load:.3g} % load")
        if self.misfiring is not None:
            words.append(f"cylinder {self.misfiring} lost")
        return ", ".join(words)

    @property
    def phases_in_words(self) -> str:
        """Return the engines' phases in words, such as "starboard at phase 60°", if it has any."""
        return ", ".join(f"{name} at phase {math.degrees(lead):.0f}°" for name, lead in self.phases)

    def __str__(self) -> str:
        speeds = format_speeds(self.speed, self.last_speed or self.speed)
        return ", ".join(filter(None, (speeds, self.load_in_words, self.phases_in_words)))
