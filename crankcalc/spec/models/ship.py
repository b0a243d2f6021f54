"""The keys of the `ship` section."""

from typing import Annotated

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    Angle,
    Choice,
    Factor,
    Measure,
    Number,
    OneOrList,
    PositiveTorque,
    Section,
    Size,
    Speed,
    Text,
    key,
)
from crankcalc.spec.models.shaft_line import Blades

Velocity = Annotated[float, Measure(kinds.VELOCITY, above=0)]
Force = Annotated[float, Measure(kinds.FORCE, above=0)]
Wake = Annotated[float, Measure(kinds.NUMBER, least=-1, most=1)]
WaterDensity = Annotated[float, Measure(kinds.DENSITY, least=900, most=1100)]
RadiusShare = Annotated[float, Measure(kinds.NUMBER, least=0, most=1.5)]


class ShipPropeller(Section):
    diameter: Size | None = key("At full scale.")
    hub_ratio: Annotated[float, Measure(kinds.NUMBER, least=0, most=0.9)] | None = key(
        "Hub / tip radius; the wake field's innermost radius if absent."
    )
    blades: Blades | None = key("Those of shaft_line.propeller if absent.")
    speed: Speed | None = key("At the ship's speed; from the file's rated speed if absent.")


class OpenWaterPoint(Section):
    j: Annotated[float, Measure(kinds.NUMBER, least=0)] = key("Advance ratio v/(nD).", ...)
    kt: Number = key("Thrust coefficient T/(ρn²D⁴).", ...)
    kq: Number = key("Torque coefficient Q/(ρn²D⁵); not 10·K_Q.", ...)


class TowingPoint(Section):
    speed: Velocity = key("Of the model.", ...)
    resistance: Force = key("Without the propeller.", ...)


class PropulsionPoint(Section):
    speed: Velocity = key("Of the model.", ...)
    shaft_speed: Speed = key("Of its propeller.", ...)
    thrust: Force = key("Measured.", ...)
    torque: PositiveTorque = key("Measured.", ...)
    friction_correction: Annotated[float, Measure(kinds.FORCE, least=0)] | None = key(
        "The tow force that made up for the model's greater friction."
    )
    model_friction: Force | None = key("With ship_friction, in place of the correction.")
    ship_friction: Force | None = key(
        "At sea; scaled to the model by tank_density / (water_density · scale³)."
    )


class WakeField(Section):
    file: Text | None = key("A table of radius, angle and wake, as text or .xlsx.")
    sheet: Text | None = key("The workbook's sheet.")
    radius_column: Text | None = key("The column of r/R: a name or a number from 1.")
    angle_column: Text | None = key("The angle's column: a name or a number from 1.")
    column: Text | None = key("The axial wake's column: a name or a number from 1.")
    radii: list[RadiusShare] | None = key(
        "As shares of the tip radius.", min_length=1, max_length=100
    )
    angles: list[Angle] | None = key(
        "From x, in the direction of rotation; 0° to 180° is mirrored.",
        max_length=bounds.LIST_ITEMS,
    )
    wake: list[list[Wake]] | None = key("One row a radius, one value an angle.")


class Ship(Section):
    speed: Velocity | None = key("At full scale, for the wake's harmonics.")
    water_density: WaterDensity = key("At sea; 1025 kg/m³ if absent.", 1025.0)
    propeller: ShipPropeller | None = key("Its size and speed.")
    open_water: list[OpenWaterPoint] | None = key(
        "The propeller's curves.", min_length=2, max_length=bounds.LIST_ITEMS
    )
    scale: Factor | None = key("Ship / model; 1 for tests at full scale.")
    tank_density: WaterDensity | None = key(
        "Of the tests' water; 1000 kg/m³ for a model if absent."
    )
    towing_test: Annotated[list[TowingPoint], OneOrList] | None = key(
        "One point, or several to interpolate.", min_length=1, max_length=bounds.LIST_ITEMS
    )
    self_propulsion_test: Annotated[list[PropulsionPoint], OneOrList] | None = key(
        "One point or several.", min_length=1, max_length=bounds.LIST_ITEMS
    )
    identity: Annotated[str, Choice("thrust", "torque")] = key(
        "What finds the wake; thrust if absent.", "thrust"
    )
    potential_wake: Wake | None = key(
        "The wake's potential part, for the potential thrust deduction."
    )
    wake_field: WakeField | None = key("The nominal wake in the propeller's disc.")
