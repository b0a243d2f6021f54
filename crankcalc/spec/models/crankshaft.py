"""The keys of a crankshaft's drawing."""

from typing import Annotated

from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    Angle,
    Choice,
    Distance,
    Flag,
    Measure,
    Section,
    Share,
    Size,
    Strength,
    key,
)


class Journal(Section):
    diameter: Size | None = key("That of its bearing if absent.")
    fillet: Size | None = key("Radius of the fillet to the web.")
    inner_diameter: Distance = key("Of its bore.", 0.0)
    recess: Distance = key("How deep the fillet cuts into the web.", 0.0)


class CrankPin(Journal):
    length: Size = key("Between the webs.", ...)


class Web(Section):
    thickness: Size = key("Along the crankshaft.", ...)
    width: Size = key("Across the throw, between pin and journal.", ...)


class OilHole(Section):
    diameter: Distance = key("In the crank pin; 0 if there is none.", ...)
    angle: Angle | None = key("On the pin, as `bearings` counts it; the worst if absent.")


class CrankMaterial(Section):
    tensile_strength: Strength | None = key("The least that is specified.")
    shear_modulus: Strength = key("80 GPa if absent.", 80e9)
    density: Annotated[float, Measure(kinds.DENSITY, above=0)] = key(
        "7850 kg/m³ if absent.", 7850.0
    )


Concentration = Annotated[float, Measure(kinds.NUMBER, least=0.1, most=20)]


class Factors(Section):
    alpha_b: Concentration | None = key("Pin fillet, in bending.")
    alpha_t: Concentration | None = key("Pin fillet, in torsion.")
    beta_b: Concentration | None = key("Journal fillet, in bending.")
    beta_q: Concentration | None = key("Journal fillet, under the radial force.")
    beta_t: Concentration | None = key("Journal fillet, in torsion.")
    gamma_b: Concentration | None = key("Oil hole, in bending.")
    gamma_t: Concentration | None = key("Oil hole, in torsion.")


class Crankshaft(Section):
    pin: CrankPin = key("Each crank pin.", ...)
    journal: Journal | None = key(
        "Each journal; its length follows from the main bearings' places."
    )
    web: Web = key("Each web.", ...)
    oil_hole: OilHole | None = key("Under each rod.")
    material: CrankMaterial | None = key("Steel.")
    forging: Annotated[str, Choice("continuous-grain", "free-form", "cast-rolled")] | None = key(
        "How it is made; free-form if absent."
    )
    crosshead: Flag | None = key("If absent, true with a piston rod or a stroke of over two bores.")
    semi_built: Flag = key("The journals are shrunk into the webs.", False)
    alternating_torque: Annotated[float, Measure(kinds.TORQUE, least=0)] | None = key(
        "In place of the calculated one."
    )
    fatigue_strength: Strength | None = key("A maker's own, in place of the rule's.")
    min_safety: Annotated[float, Measure(kinds.NUMBER, least=1, most=100)] | None = key(
        "The rule's 1.15 if absent."
    )
    factors: Factors | None = key("A maker's own concentration factors.")
    throw_stiffness: Annotated[float, Measure(kinds.STIFFNESS, above=0)] | None = key(
        "Measured, of one throw."
    )
    throw_inertia: Annotated[float, Measure(kinds.INERTIA, above=0)] | None = key(
        "Measured, of one throw with its counterweights and without rods."
    )
    loss_factor: Share | None = key(
        "Of the throws' stiffness; 0.02 if this and damping are absent."
    )
    damping: Annotated[float, Measure(kinds.DAMPING, least=0)] | None = key(
        "Of each throw, to the ground."
    )
