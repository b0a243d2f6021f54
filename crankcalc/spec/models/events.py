"""The keys of `shaft_line.events`."""

import math
from typing import Annotated

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    Angle,
    Measure,
    OneOrList,
    PositiveTorque,
    Section,
    SpeedRange,
    Text,
    Whole,
    key,
)

_Torque = Annotated[float, Measure(kinds.TORQUE)]
_Span = Annotated[float, Measure(kinds.TIME, above=0)]


class AddedTorque(Section):
    at: Text = key("The mass that it acts on; a positive torque drives.", ...)
    times: list[Annotated[float, Measure(kinds.TIME, least=0)]] | None = key(
        "Rising; the same time twice makes a step.", min_length=1
    )
    values: list[_Torque] | None = key(
        "At those times. None acts before the first; the last holds.", min_length=1
    )
    file: Text | None = key("A table of times and torques, in place of both.")
    sheet: Text | None = key("Of a workbook.")
    time_column: Text | None = key("Its heading or number, if the file leaves doubt.")
    torque_column: Text | None = key("Likewise.")
    time_unit: Text | None = key("If the heading has none.")
    torque_unit: Text | None = key("Likewise.")
    torque: _Torque | None = key(
        "torque·sin(2π·frequency·t + phase)·e^(−t/decay); alone, a sudden torque."
    )
    frequency: Annotated[float, Measure(kinds.FREQUENCY, above=0)] | None = key("Of the sine.")
    phase: Angle | None = key("0 if absent.")
    decay: _Span | None = key("Its time constant; it lasts if absent.")


class Ice(Section):
    torque: PositiveTorque = key("The height of each blade's half sine.", ...)
    contact: Annotated[float, Measure(kinds.ANGLE, least=math.radians(1), most=2 * math.pi)] = key(
        "The propeller's angle over which one impact lasts.", ...
    )
    revolutions: Annotated[float, Measure(kinds.NUMBER, least=1)] = key(
        "Of the propeller, with the first and the last as ramps.", ...
    )
    blocks: Annotated[int, Whole(most=2)] = key("2 adds a row of impacts midway between.", 1)


class Event(Section):
    name: Text = key("What the tables call it.", ...)
    duration: _Span = key("How long it is followed.", ...)
    speed: Annotated[SpeedRange, OneOrList] | None = key(
        "One, or the first and the last of a passage; the rated speed if absent.",
        min_length=1,
        max_length=2,
    )
    load: Annotated[float, Measure(kinds.NUMBER, least=0, most=1.5)] | None = key(
        "The engine's share of its full torque; if absent 1 "
        "on a passage upward, else by engine_load."
    )
    torques: list[AddedTorque] = key("Added from time 0.", [], max_length=bounds.EVENTS)
    angle: Angle | None = key("The crank angle at time 0; if absent, the worst.")
    ice: Ice | None = key("Blades that mill ice.")
