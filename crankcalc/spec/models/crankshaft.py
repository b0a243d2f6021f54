"""This module declares the keys of `engine.crankshaft`, which describe the crankshaft's drawing."""

from typing import Annotated

from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import ChoiceField, QuantityField, Section, key, required_key
from crankcalc.spec.models.key_types import (
    Angle,
    Distance,
    Flag,
    PositiveInertia,
    SafetyFactor,
    Share,
    Size,
    Strength,
    TorsionalDamping,
    TorsionalStiffness,
)

ConcentrationFactor = Annotated[float, QuantityField(kinds.NUMBER, least=0.1, most=20)]


class JournalSection(Section):
    """These are the dimensions of a main journal."""

    diameter: Size | None = key("The outside diameter. The default is the diameter of its bearing.")
    fillet: Size | None = key("The radius of the fillet to the web.")
    inner_diameter: Distance = key(
        "The diameter of the bore. The default is 0, for solid steel.", default=0.0
    )
    recess: Distance = key("How deep the fillet cuts into the web.", default=0.0)


class CrankPinSection(JournalSection):
    """These are the dimensions of a crank pin."""

    length: Size = required_key("The pin's length between the webs.")


class CrankWebSection(Section):
    """A web joins a crank pin to a main journal."""

    thickness: Size = required_key("The web's thickness along the crankshaft.")
    width: Size = required_key("The web's width across the throw, between pin and journal.")


class OilHoleSection(Section):
    """An oil hole comes out of the crank pin under each rod, and raises the stress there."""

    diameter: Distance = required_key(
        "The diameter of the oil hole in the crank pin, or 0 if there is none."
    )
    angle: Angle | None = key(
        "The hole's angle on the pin, as `bearings` counts it. The default is the worst angle."
    )


class CrankMaterialSection(Section):
    """These are the properties of the crankshaft's steel."""

    tensile_strength: Strength | None = key("The specified minimum tensile strength.")
    shear_modulus: Strength = key("The shear modulus. The default is 80 GPa.", default=80e9)
    density: Annotated[float, QuantityField(kinds.DENSITY, above=0)] = key(
        "The density. The default is 7850 kg/m³.", default=7850.0
    )


class ConcentrationFactorsSection(Section):
    """A maker's own stress concentration factors replace those that the rule calculates."""

    alpha_b: ConcentrationFactor | None = key("The factor for the pin fillet in bending.")
    alpha_t: ConcentrationFactor | None = key("The factor for the pin fillet in torsion.")
    beta_b: ConcentrationFactor | None = key("The factor for the journal fillet in bending.")
    beta_q: ConcentrationFactor | None = key(
        "The factor for the journal fillet under the radial force."
    )
    beta_t: ConcentrationFactor | None = key("The factor for the journal fillet in torsion.")
    gamma_b: ConcentrationFactor | None = key("The factor for the oil hole in bending.")
    gamma_t: ConcentrationFactor | None = key("The factor for the oil hole in torsion.")


class CrankshaftSection(Section):
    """The crankshaft's drawing gives its fatigue strength and its torsional model."""

    pin: CrankPinSection = required_key("The dimensions of each crank pin.")
    journal: JournalSection | None = key(
        "The dimensions of each main journal. Its length follows from the main bearings' positions."
    )
    web: CrankWebSection = required_key("The dimensions of each web.")
    oil_hole: OilHoleSection | None = key("The oil hole under each rod.")
    material: CrankMaterialSection | None = key("The properties of the steel.")
    forging: Annotated[str, ChoiceField("continuous-grain", "free-form", "cast-rolled")] | None = (
        key("How the crankshaft is made. The default is free-form.")
    )
    crosshead: Flag | None = key(
        "Whether this is a crosshead engine. The default is true if there is a piston rod, or "
        "the stroke is over twice the bore."
    )
    semi_built: Flag = key("Whether the journals are shrunk into the webs.", default=False)
    alternating_torque: Annotated[float, QuantityField(kinds.TORQUE, least=0)] | None = key(
        "The alternating torque to use in place of the calculated one."
    )
    fatigue_strength: Strength | None = key(
        "A maker's own fatigue strength, in place of the rule's."
    )
    min_safety: SafetyFactor | None = key(
        "The required safety factor against fatigue. The default is the rule's 1.15."
    )
    factors: ConcentrationFactorsSection | None = key("A maker's own stress concentration factors.")
    throw_stiffness: TorsionalStiffness | None = key(
        "The measured torsional stiffness of one throw."
    )
    throw_inertia: PositiveInertia | None = key(
        "The measured inertia of one throw, with its counterweights and without rods."
    )
    loss_factor: Share | None = key(
        "The loss factor of the throws' stiffness. The default is 0.02, unless `damping` is given."
    )
    damping: TorsionalDamping | None = key("The damping from each throw to the ground.")
