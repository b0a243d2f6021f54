"""This module declares the keys of `shaft_line.events`, which `transient` simulates."""

import math
from typing import Annotated

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    OneOrList,
    QuantityField,
    Section,
    WholeNumberField,
    key,
    required_key,
)
from crankcalc.spec.models.key_types import (
    Angle,
    Duration,
    PositiveTorque,
    SpeedRange,
    Text,
    Torque,
)


class AddedTorqueSection(Section):
    """An added torque acts on one mass during an event.

    Give it as `times` and `values`, as a `file`, or as a `torque` that is sudden or a sine.
    """

    at: Text = required_key("The mass that the torque acts on. A positive torque drives.")
    times: list[Annotated[float, QuantityField(kinds.TIME, least=0)]] | None = key(
        "The times of the values, in rising order. The same time twice makes a step.", min_length=1
    )
    values: list[Torque] | None = key(
        "The torque at each of the times. No torque acts before the first time, and the last "
        "value holds.",
        min_length=1,
    )
    file: Text | None = key(
        "A file with a table of times and torques, in place of `times` and `values`."
    )
    sheet: Text | None = key("The sheet to read, if the file is a workbook.")
    time_column: Text | None = key(
        "The heading or number of the time column, if the file is ambiguous."
    )
    torque_column: Text | None = key(
        "The heading or number of the torque column, if the file is ambiguous."
    )
    time_unit: Text | None = key("The unit of the times, if their heading has none.")
    torque_unit: Text | None = key("The unit of the torques, if their heading has none.")
    torque: Torque | None = key(
        "The amplitude in torque·sin(2π·frequency·t + phase)·e^(−t/decay). With no frequency, it "
        "is a sudden torque."
    )
    frequency: Annotated[float, QuantityField(kinds.FREQUENCY, above=0)] | None = key(
        "The frequency of the sine."
    )
    phase: Angle | None = key("The phase of the sine. The default is 0.")
    decay: Duration | None = key(
        "The time constant of the decay. By default the torque does not decay."
    )


class IceSection(Section):
    """A propeller that mills ice takes a half sine of torque from each blade's impact."""

    torque: PositiveTorque = required_key(
        "The peak torque of each blade's impact, which is a half sine."
    )
    contact: Annotated[
        float, QuantityField(kinds.ANGLE, least=math.radians(1), most=2 * math.pi)
    ] = required_key("The propeller's angle of rotation over which one impact lasts.")
    revolutions: Annotated[float, QuantityField(kinds.NUMBER, least=1)] = required_key(
        "For how many revolutions the propeller mills ice. The first and the last are ramps."
    )
    blocks: Annotated[int, WholeNumberField(most=2)] = key(
        "The number of ice blocks. With 2, a second row of impacts falls midway between the first.",
        default=1,
    )


class EventSection(Section):
    """An event is simulated in time: a short circuit, say, or a passage through a resonance."""

    name: Text = required_key("What the tables call this event.")
    duration: Duration = required_key("The length of time to simulate.")
    speed: Annotated[SpeedRange, OneOrList] | None = key(
        "One speed, or the first and the last speed of a passage. The default is the rated speed.",
        min_length=1,
        max_length=2,
    )
    load: Annotated[float, QuantityField(kinds.NUMBER, least=0, most=1.5)] | None = key(
        "The share of its full torque that the engine gives. The default is 1 on a passage "
        "upward, and otherwise follows `engine_load`."
    )
    torques: list[AddedTorqueSection] = key(
        "The torques that are added from time 0.", default=[], max_length=bounds.EVENTS
    )
    angle: Angle | None = key("The crank angle at time 0. The default is the worst angle.")
    ice: IceSection | None = key("The impacts on a propeller that mills ice.")
