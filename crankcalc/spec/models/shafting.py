"""This module declares the keys of `shaft_line` that only `shafting` reads."""

from typing import Annotated

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import OneOrList, QuantityField, Section, key, required_key
from crankcalc.spec.models.key_types import (
    Distance,
    Flag,
    Fraction,
    Position,
    Size,
    Strength,
    Text,
    Torque,
)

SignedForce = Annotated[float, QuantityField(kinds.FORCE)]
LinearStiffness = Annotated[float, QuantityField(kinds.LINEAR_STIFFNESS, above=0)]


class LineBearingSection(Section):
    """A line bearing supports one of the shafts at a point."""

    name: Text = required_key(
        "The name by which the tables and the conditions refer to this bearing."
    )
    shaft: Text = required_key("The shaft that the bearing carries.")
    at: Distance = required_key("The distance from the shaft's `from` end to the point of support.")
    length: Size | None = key(
        "The bearing's length, which gives its pressure: load / (length × diameter)."
    )
    stiffness: LinearStiffness | None = key(
        "The radial stiffness of the bearing with its seat. By default it is rigid."
    )
    offset: Position = key("The bearing's height when cold, positive upward.", default=0.0)
    slope: Annotated[float, QuantityField(kinds.SLOPE)] = key(
        "The slope of the bore, positive if it rises toward the propeller.", default=0.0
    )
    min_load: SignedForce | None = key(
        "The least permissible load. By default any load over 0 will do. With 0 the shaft may "
        "lift off, and below 0 the bearing may hold it down."
    )
    max_pressure: Strength | None = key(
        "The permissible bearing pressure. The default is 0.8 MPa next to the propeller, and 1.2 "
        "MPa elsewhere."
    )
    max_slope: Annotated[float, QuantityField(kinds.SLOPE, above=0)] | None = key(
        "The permissible slope of the shaft relative to the bore. The default is 0.3 mrad next "
        "to the propeller, and no limit elsewhere."
    )


class ThrustBearingSection(Section):
    """The thrust bearing holds the shaft line along its axis."""

    at: Text = required_key("The mass that the thrust bearing holds.")
    stiffness: LinearStiffness = required_key("The axial stiffness of the bearing with its seat.")
    damper: Flag = key(
        "Whether an axial damper is fitted, in which case the axial modes are not judged.",
        default=False,
    )


class LineLoadSection(Section):
    """This is a steady force and bending moment on one mass, in the vertical plane."""

    at: Text = required_key("The mass that the load acts on.")
    force: SignedForce = key("The force, positive upward.", default=0.0)
    moment: Torque = key(
        "The bending moment, positive if it raises the propeller's end.", default=0.0
    )


class LineConditionSection(Section):
    """An alignment condition says how the shaft line differs from its cold state."""

    name: Text = required_key("The condition's name, such as hot, running or ballast.")
    offsets: dict[str, Position] = key(
        "The heights to add to the cold offsets, by the bearing's name.",
        default={},
        max_length=bounds.LINE_BEARINGS,
    )
    loads: Annotated[list[LineLoadSection], OneOrList] = key(
        "The steady forces and moments that act in this condition.",
        default=[],
        max_length=bounds.LIST_ITEMS,
    )
    immersed: Fraction | None = key(
        "The share of the propeller that is under water, in place of the propeller's own value."
    )
