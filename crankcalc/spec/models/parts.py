"""The keys of pistons, rods, weights and bearings."""

from typing import Annotated

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    Angle,
    Choice,
    Count,
    Density,
    Distance,
    Inertia,
    Mass,
    Measure,
    Position,
    Section,
    Share,
    Size,
    Strength,
    Text,
    Whole,
    key,
)
from crankcalc.spec.models.rod_parts import Bolts, Force, Pin, Reversal, Safety

SecondMoment = Annotated[float, Measure(kinds.SECOND_MOMENT, above=0)]
KinematicViscosity = Annotated[float, Measure(kinds.KINEMATIC_VISCOSITY, above=0)]
Shell = Annotated[
    str,
    Choice(
        "white-metal",
        "aluminium-tin",
        "copper-lead",
        "sputter",
        also={"babbitt": "white-metal", "aluminumtin": "aluminium-tin"},
    ),
]


class Material(Section):
    youngs_modulus: Strength = key("Young's modulus.", ...)
    elastic_limit: Strength = key("The stress that no fibre may pass.", ...)
    density: Density | None = key("If absent, the rod's whole mass is spread along the shank.")
    tensile_strength: Strength | None = key("For fatigue.")
    fatigue_strength: Strength | None = key("An amplitude; 0.3 of the tensile strength if absent.")
    min_safety: Safety | None = key("Against fatigue; 1.3 if absent.")


class Piston(Section):
    mass: Mass | None = key("All that only slides: piston, rings, pin and crosshead.")
    rod_diameter: Distance | None = key("Of the piston rod, between piston and crosshead.")
    crosshead_mass: Mass | None = key("The part of `mass` that the piston rod does not carry.")
    pin: Pin | None = key("The piston pin, for `rod`.")
    rod_material: Material | None = key("Of the piston rod.")
    rod_length: Size | None = key("Of the piston rod, for its buckling.")
    rod_root_diameter: Size | None = key("At the root of the piston rod's thread.")
    rod_notch_factor: Annotated[float, Measure(kinds.NUMBER, least=1, most=10)] | None = key(
        "Multiplies the amplitude there; 3 if absent."
    )
    min_safety: Safety | None = key("Of the piston rod against yield and buckling; 1.5 if absent.")
    max_tension: Force | None = key("The frame's rating, for gas and inertia together.")
    max_compression: Force | None = key("Likewise.")
    max_gas_load: Force | None = key("The same for gas alone, either way.")
    min_reversal: Reversal | None = key("Of the crosshead pin's load; a compressor always has one.")


class Pendulum(Section):
    period: Annotated[float, Measure(kinds.TIME, above=0)] = key(
        "Of one small swing, there and back.", ...
    )
    pivot_to_cg: Size = key("From the knife edge to the centre of gravity.", ...)


class RodSection(Section):
    shape: Annotated[str, Choice("round", "tube", "rectangle", "i-beam", "h-beam")] | None = key(
        "An h-beam, whose flanges lie in the plane of motion, needs it; the keys tell the others."
    )
    area: Annotated[float, Measure(kinds.AREA, above=0)] | None = key("Of any section.")
    second_moment: SecondMoment | None = key("For bending in the plane of motion.")
    second_moment_across: SecondMoment | None = key("For bending across that plane.")
    fibre_distance: Size | None = key("From the neutral axis to the outer fibre, in that plane.")
    diameter: Size | None = key("Of a round or a tube.")
    inner_diameter: Distance | None = key("Of a tube.")
    height: Size | None = key("Of a rectangle or a beam, in the plane of motion.")
    width: Size | None = key("Of a rectangle or a beam, along the crankshaft.")
    web: Size | None = key("Thickness of a beam's web.")
    flange: Size | None = key("Thickness of each of a beam's flanges.")


class Rod(Section):
    length: Size | None = key("Between the centres of its eyes.")
    mass: Mass | None = key("With cap, bolts and shells.")
    cg_from_big_end: Position | None = key("Centre of gravity, along the shank.")
    cg_from_small_end: Position | None = key("The same, from the other eye.")
    big_end_mass: Mass | None = key("What the big end weighs with the rod level.")
    small_end_mass: Mass | None = key("What the small end weighs with the rod level.")
    cg_offset: Position = key("Centre of gravity off the shank.", 0.0)
    inertia: Inertia | None = key("About the centre of gravity; if absent, of two point masses.")
    pendulum: Pendulum | None = key("A swing test, in place of the inertia.")
    section: RodSection | None = key("The shank's cross-section, for `rod`.")
    material: Material | None = key("For `rod`; a link rod without one takes the master's.")
    bolts: Bolts | None = key("Of its cap, for `rod`.")
    cap_mass: Mass | None = key("The part of its mass that the bolts do not pull; 0 if absent.")
    min_safety: Safety | None = key("Of the shank against yield and buckling; 1.5 if absent.")


class Crank(Section):
    mass: Mass = key("Of each throw's pin and webs.", ...)
    cg_radius: Position = key("Their centre of gravity, positive toward the pin.", ...)


class Counterweight(Section):
    mass: Mass | None = key("Its mass.")
    radius: Distance | None = key("Of its centre of gravity.")
    balance_factor: Share | None = key(
        "In place of a mass: balance the crank, "
        "the rotating mass and this share of the sliding mass."
    )
    bobweight: Annotated[float, Measure(kinds.MASS, above=0)] | None = key(
        "In place of a mass: what the crank was balanced with on each throw, as its card says."
    )
    angle: Angle | None = key(
        "From its throw, or else throw 1: its pin, or midway between split pins; 180° if absent."
    )
    throw: Count | None = key("The one throw that carries it.")
    position: Position | None = key("Along the crankshaft, if it is not at a throw.")


class Balancer(Section):
    order: Annotated[int, Whole(most=bounds.ORDER)] = key(
        "Its turns for one of the crankshaft.", ...
    )
    direction: Annotated[str, Choice("forward", "backward")] = key(
        "With or against the crank.", ...
    )
    mass: Mass = key("The shaft's eccentric mass.", ...)
    radius: Distance = key("Of that mass.", ...)
    angle: Angle = key("Where the mass points at crank angle 0, from x.", ...)
    position: Position | None = key("Along the crankshaft; the middle if absent.")
    x: Position = key("Of the shaft's axis, from the crankshaft's; 0 if absent.", 0.0)
    y: Position = key("The same, along y.", 0.0)


class AntiVibrator(Section):
    mass: Mass = key("It circles the crank pin at twice crank speed.", ...)
    eccentricity: Distance = key("Its distance from the crank pin.", ...)
    angle: Angle | None = key(
        "From the crank, when that points along the first cylinder's axis; 0 if absent."
    )
    throw: Count | None = key("The one throw that carries it; each, if absent.")


class Flywheel(Section):
    inertia: Annotated[float, Measure(kinds.INERTIA, above=0)] | None = key(
        "Of all that turns with the crankshaft."
    )
    irregularity: Annotated[float, Measure(kinds.NUMBER, above=0, most=1)] | None = key(
        "Wanted (highest − lowest speed) / mean speed, in place of the inertia."
    )


class Bearing(Section):
    diameter: Size | None = key("Of the pin or journal.")
    width: Size | None = key("Of the shell that carries load.")
    clearance: Size | None = key("On the diameter, as it is measured; for `film`.")
    radial_clearance: Size | None = key("Half of that, in its place.")
    groove: Distance | None = key("Width of a full central groove.")
    roughness: Size | None = key("Combined RMS of journal and shell.")
    min_film_ratio: Safety | None = key("Least film / roughness; 3 if absent.")
    max_load: Strength | None = key(
        "The maker's specific load: force / (diameter × carrying width)."
    )
    shell: Shell | None = key("In its place, for a typical one.")


class MainBearings(Bearing):
    positions: list[Position] | None = key(
        "Along the crankshaft; between and beyond the throws if absent.",
        max_length=2 * bounds.CYLINDERS,
    )


class Bearings(Section):
    main: MainBearings | None = key("The main bearings.")
    big_end: Bearing | None = key("Each big end.")
    link_pin: Bearing | None = key("Each link pin.")
    small_end: Bearing | None = key("Each small end.")


class Oil(Section):
    viscosity: Annotated[float, Measure(kinds.VISCOSITY, above=0)] | None = key("In the film.")
    grade: Text | None = key("In its place, such as SAE 15W-40 or ISO VG 100.")
    viscosity_40: KinematicViscosity | None = key(
        "At 40 °C; with viscosity_100, in place of a grade."
    )
    viscosity_100: KinematicViscosity | None = key("At 100 °C.")
    temperature: Annotated[float, Measure(kinds.TEMPERATURE)] | None = key("Of the supply.")
    max_temperature: Annotated[float, Measure(kinds.TEMPERATURE)] | None = key(
        "In the film; 160 °C if absent."
    )
    supply_pressure: Annotated[float, Measure(kinds.PRESSURE, least=0)] = key(
        "Above the crankcase's; 0 if absent.", 0.0
    )
    density: Annotated[float, Measure(kinds.DENSITY, least=600, most=1500)] | None = key(
        "860 kg/m³ if absent."
    )
