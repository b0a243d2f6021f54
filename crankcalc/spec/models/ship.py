"""This module declares the keys of the `ship` section."""

from typing import Annotated

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    ChoiceField,
    OneOrList,
    QuantityField,
    Section,
    key,
    required_key,
)
from crankcalc.spec.models.key_types import (
    Angle,
    Factor,
    Number,
    PositiveForce,
    PositiveTorque,
    Size,
    Speed,
    Text,
)
from crankcalc.spec.models.shaft_line import BladeCount

Velocity = Annotated[float, QuantityField(kinds.VELOCITY, above=0)]
WakeFraction = Annotated[float, QuantityField(kinds.NUMBER, least=-1, most=1)]
WaterDensity = Annotated[float, QuantityField(kinds.DENSITY, least=900, most=1100)]
RadiusShare = Annotated[float, QuantityField(kinds.NUMBER, least=0, most=1.5)]


class ShipPropellerSection(Section):
    """This block gives the size and the speed of the ship's propeller at full scale."""

    diameter: Size | None = key("The propeller's diameter at full scale.")
    hub_ratio: Annotated[float, QuantityField(kinds.NUMBER, least=0, most=0.9)] | None = key(
        "The hub's radius / the tip's radius. The default is the wake field's innermost radius."
    )
    blades: BladeCount | None = key(
        "The number of blades. The default is that of `shaft_line.propeller`."
    )
    speed: Speed | None = key(
        "The propeller's speed at the ship's speed. By default it follows from the file's rated "
        "speed."
    )


class OpenWaterPointSection(Section):
    """This is one point of the propeller's open-water curves."""

    j: Annotated[float, QuantityField(kinds.NUMBER, least=0)] = required_key(
        "The advance ratio v/(nD)."
    )
    kt: Number = required_key("The thrust coefficient T/(ρn²D⁴).")
    kq: Number = required_key("The torque coefficient Q/(ρn²D⁵). Give K_Q itself, not 10·K_Q.")


class TowingPointSection(Section):
    """This is one point of a towing test, in which the model has no propeller."""

    speed: Velocity = required_key("The model's speed.")
    resistance: PositiveForce = required_key("The model's resistance without the propeller.")


class PropulsionPointSection(Section):
    """This is one point of a self-propulsion test."""

    speed: Velocity = required_key("The model's speed.")
    shaft_speed: Speed = required_key("The speed of the model's propeller.")
    thrust: PositiveForce = required_key("The measured thrust of the propeller.")
    torque: PositiveTorque = required_key("The measured torque of the propeller.")
    friction_correction: Annotated[float, QuantityField(kinds.FORCE, least=0)] | None = key(
        "The tow force that made up for the model's greater skin friction."
    )
    model_friction: PositiveForce | None = key(
        "The model's frictional resistance. With `ship_friction`, it takes the place of the "
        "correction."
    )
    ship_friction: PositiveForce | None = key(
        "The ship's frictional resistance at sea. It is scaled to the model by tank_density / "
        "(water_density · scale³)."
    )


class WakeFieldSection(Section):
    """The wake field gives the axial wake fraction over the propeller's disc.

    Give a `file`, or else `radii`, `angles` and `wake`.
    """

    file: Text | None = key("A table of radius, angle and wake fraction, as text or .xlsx.")
    sheet: Text | None = key("The sheet to read, if the file is a workbook.")
    radius_column: Text | None = key("The column of r/R: a name, or a number from 1.")
    angle_column: Text | None = key("The angle's column: a name, or a number from 1.")
    column: Text | None = key("The axial wake's column: a name, or a number from 1.")
    radii: list[RadiusShare] | None = key(
        "The radii, as shares of the tip radius.", min_length=1, max_length=100
    )
    angles: list[Angle] | None = key(
        "The angles from x, in the direction of rotation. A field from 0° to 180° is mirrored.",
        max_length=bounds.LIST_ITEMS,
    )
    wake: list[list[WakeFraction]] | None = key(
        "The wake fractions, with one row for each radius and one value for each angle."
    )


class ShipSection(Section):
    """This section holds a ship's model tests and its wake field, for `propulsion`."""

    speed: Velocity | None = key("The ship's speed at full scale, for the wake's harmonics.")
    water_density: WaterDensity = key(
        "The density of the water at sea. The default is 1025 kg/m³.", default=1025.0
    )
    propeller: ShipPropellerSection | None = key("The propeller's size and speed.")
    open_water: list[OpenWaterPointSection] | None = key(
        "The points of the propeller's open-water curves.",
        min_length=2,
        max_length=bounds.LIST_ITEMS,
    )
    scale: Factor | None = key(
        "The scale: ship's length / model's length. Give 1 for tests at full scale."
    )
    tank_density: WaterDensity | None = key(
        "The density of the water in the tests. The default for a model is 1000 kg/m³."
    )
    towing_test: Annotated[list[TowingPointSection], OneOrList] | None = key(
        "One point of the towing test, or several to interpolate between.",
        min_length=1,
        max_length=bounds.LIST_ITEMS,
    )
    self_propulsion_test: Annotated[list[PropulsionPointSection], OneOrList] | None = key(
        "One point of the self-propulsion test, or several.",
        min_length=1,
        max_length=bounds.LIST_ITEMS,
    )
    identity: Annotated[str, ChoiceField("thrust", "torque")] = key(
        "Whether the wake fraction is found by thrust identity or by torque identity. The "
        "default is thrust.",
        default="thrust",
    )
    potential_wake: WakeFraction | None = key(
        "The potential part of the wake fraction, which gives the potential thrust deduction."
    )
    wake_field: WakeFieldSection | None = key("The nominal wake in the propeller's disc.")
