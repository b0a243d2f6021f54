"""The keys of `shaft_line` that only `shafting` reads: its bearings and its conditions."""

from typing import Annotated

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    Distance,
    Flag,
    Measure,
    OneOrList,
    Position,
    Section,
    Size,
    Strength,
    Text,
    key,
)

Force = Annotated[float, Measure(kinds.FORCE)]
Portion = Annotated[float, Measure(kinds.NUMBER, least=0, most=1)]
Springiness = Annotated[float, Measure(kinds.LINEAR_STIFFNESS, above=0)]


class LineBearing(Section):
    name: Text = key("What the tables and the conditions call it.", ...)
    shaft: Text = key("The shaft that it carries.", ...)
    at: Distance = key("The point of support, from the shaft's `from` end.", ...)
    length: Size | None = key("Gives the pressure: load / (length × diameter).")
    stiffness: Springiness | None = key("With its seat; rigid if absent.")
    offset: Position = key("Its height when cold, upward.", 0.0)
    slope: Annotated[float, Measure(kinds.SLOPE)] = key(
        "Of its bore, rising toward the propeller.", 0.0
    )
    min_load: Force | None = key(
        "Anything over 0 if absent. With 0 the shaft may lift off; below 0 it is held down."
    )
    max_pressure: Strength | None = key("If absent: 0.8 MPa next to the propeller, else 1.2 MPa.")
    max_slope: Annotated[float, Measure(kinds.SLOPE, above=0)] | None = key(
        "Of the shaft in the bore. If absent: 0.3 mrad next to the propeller, else none."
    )


class ThrustBearing(Section):
    at: Text = key("The mass that it holds.", ...)
    stiffness: Springiness = key("Along the shaft, with its seat.", ...)
    damper: Flag = key("An axial damper is fitted, so the axial modes are not judged.", False)


class LineLoad(Section):
    at: Text = key("The mass that it acts on.", ...)
    force: Force = key("Upward.", 0.0)
    moment: Annotated[float, Measure(kinds.TORQUE)] = key(
        "Positive if it raises the propeller's end.", 0.0
    )


class LineCondition(Section):
    name: Text = key("Such as hot, running or ballast.", ...)
    offsets: dict[str, Position] = key(
        "Further heights, by the bearing's name.", {}, max_length=bounds.LINE_BEARINGS
    )
    loads: Annotated[list[LineLoad], OneOrList] = key(
        "Steady forces and moments.", [], max_length=bounds.LIST_ITEMS
    )
    immersed: Portion | None = key("In place of the propeller's own.")
