"""This module declares the keys of the pistons, rods, balance weights, bearings and oil."""

from typing import Annotated

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    ChoiceField,
    QuantityField,
    Section,
    WholeNumberField,
    key,
    required_key,
)
from crankcalc.spec.models.key_types import (
    Angle,
    Count,
    Density,
    Distance,
    Duration,
    Inertia,
    Mass,
    Position,
    PositiveForce,
    PositiveInertia,
    PositiveMass,
    SafetyFactor,
    Share,
    Size,
    Strength,
    Text,
)
from crankcalc.spec.models.rod_parts import BoltsSection, PistonPinSection, ReversalSection

SecondMoment = Annotated[float, QuantityField(kinds.SECOND_MOMENT, above=0)]
KinematicViscosity = Annotated[float, QuantityField(kinds.KINEMATIC_VISCOSITY, above=0)]
ShellMaterial = Annotated[
    str,
    ChoiceField(
        "white-metal",
        "aluminium-tin",
        "copper-lead",
        "sputter",
        also={"babbitt": "white-metal", "aluminumtin": "aluminium-tin"},
    ),
]


class RodMaterialSection(Section):
    """These are the properties of the material of a connecting rod or a piston rod."""

    youngs_modulus: Strength = required_key("Young's modulus.")
    elastic_limit: Strength = required_key(
        "The elastic limit, which the stress in no fibre may exceed."
    )
    density: Density | None = key(
        "The density. Without it, the rod's whole mass is spread along the shank."
    )
    tensile_strength: Strength | None = key("The tensile strength, which the fatigue check needs.")
    fatigue_strength: Strength | None = key(
        "The fatigue strength, as a stress amplitude. The default is 0.3 of the tensile strength."
    )
    min_safety: SafetyFactor | None = key(
        "The required safety factor against fatigue. The default is 1.3."
    )


class PistonSection(Section):
    """This block describes a piston with its pin, and with any piston rod and crosshead."""

    mass: Mass | None = key(
        "The mass of the parts that only reciprocate: piston, rings, pin and crosshead."
    )
    rod_diameter: Distance | None = key(
        "The diameter of the piston rod, between piston and crosshead."
    )
    crosshead_mass: Mass | None = key("The part of `mass` that the piston rod does not carry.")
    pin: PistonPinSection | None = key("The piston pin, for `rod`.")
    rod_material: RodMaterialSection | None = key("The material of the piston rod.")
    rod_length: Size | None = key("The length of the piston rod, for its buckling.")
    rod_root_diameter: Size | None = key("The diameter at the root of the piston rod's thread.")
    rod_notch_factor: Annotated[float, QuantityField(kinds.NUMBER, least=1, most=10)] | None = key(
        "The factor on the stress amplitude at the root of that thread. The default is 3."
    )
    min_safety: SafetyFactor | None = key(
        "The piston rod's required safety factor against yield and buckling. The default is 1.5."
    )
    max_tension: PositiveForce | None = key(
        "The frame's rated rod load in tension, for gas and inertia together."
    )
    max_compression: PositiveForce | None = key(
        "The frame's rated rod load in compression, for gas and inertia together."
    )
    max_gas_load: PositiveForce | None = key(
        "The frame's rated rod load for gas alone, in either direction."
    )
    min_reversal: ReversalSection | None = key(
        "The required reversal of the crosshead pin's load. A compressor is checked for it even "
        "without this key."
    )


class PendulumTestSection(Section):
    """A pendulum test gives a rod's moment of inertia from its period on a knife edge."""

    period: Duration = required_key("The period of one small oscillation, there and back.")
    pivot_to_cg: Size = required_key("The distance from the knife edge to the centre of gravity.")


class RodShankSection(Section):
    """This block gives the cross-section of a rod's shank.

    Give `area`, `second_moment` and `fibre_distance`, or the dimensions of one shape.
    """

    shape: Annotated[str, ChoiceField("round", "tube", "rectangle", "i-beam", "h-beam")] | None = (
        key(
            "The shape. Only an h-beam, whose flanges lie in the plane of motion, needs this key. "
            "The other shapes follow from their dimensions."
        )
    )
    area: Annotated[float, QuantityField(kinds.AREA, above=0)] | None = key(
        "The area of a cross-section of any shape."
    )
    second_moment: SecondMoment | None = key(
        "The second moment of area for bending in the plane of motion."
    )
    second_moment_across: SecondMoment | None = key(
        "The second moment of area for bending across the plane of motion."
    )
    fibre_distance: Size | None = key(
        "The distance from the neutral axis to the outer fibre, in the plane of motion."
    )
    diameter: Size | None = key("The outside diameter of a round shank or a tube.")
    inner_diameter: Distance | None = key("The inner diameter of a tube.")
    height: Size | None = key("The size of a rectangle or a beam in the plane of motion.")
    width: Size | None = key("The size of a rectangle or a beam along the crankshaft.")
    web: Size | None = key("The thickness of a beam's web.")
    flange: Size | None = key("The thickness of each of a beam's flanges.")


class RodSection(Section):
    """This block describes a connecting rod: a plain rod, a master rod or a link rod.

    Place its centre of gravity in one way only: by a distance, or by the masses of its ends.
    """

    length: Size | None = key("The distance between the centres of the two eyes.")
    mass: Mass | None = key("The rod's mass, with cap, bolts and bearing shells.")
    cg_from_big_end: Position | None = key(
        "The distance along the shank from the big end's centre to the centre of gravity."
    )
    cg_from_small_end: Position | None = key(
        "The distance along the shank from the small end's centre to the centre of gravity."
    )
    big_end_mass: Mass | None = key("What the big end weighs when the rod lies level.")
    small_end_mass: Mass | None = key("What the small end weighs when the rod lies level.")
    cg_offset: Position = key(
        "The distance of the centre of gravity from the shank's axis.", default=0.0
    )
    inertia: Inertia | None = key(
        "The moment of inertia about the centre of gravity. The default is that of two point "
        "masses at the eyes."
    )
    pendulum: PendulumTestSection | None = key("A pendulum test, in place of the inertia.")
    section: RodShankSection | None = key("The shank's cross-section, for `rod`.")
    material: RodMaterialSection | None = key(
        "The rod's material, for `rod`. A link rod without one takes the master rod's."
    )
    bolts: BoltsSection | None = key("The bolts of the big end's cap, for `rod`.")
    cap_mass: Mass | None = key(
        "The mass of the cap, whose inertia force the bolts do not carry. The default is 0."
    )
    min_safety: SafetyFactor | None = key(
        "The shank's required safety factor against yield and buckling. The default is 1.5."
    )


class CrankUnbalanceSection(Section):
    """This block gives the unbalance of one throw, without its counterweights."""

    mass: Mass = required_key("The mass of each throw's pin and webs.")
    cg_radius: Position = required_key(
        "The radius of the centre of gravity of the pin and webs, positive toward the pin."
    )


class CounterweightSection(Section):
    """A counterweight turns with the crankshaft.

    Give its `mass` and `radius`, a `balance_factor` or a `bobweight`.
    """

    mass: Mass | None = key("The counterweight's mass.")
    radius: Distance | None = key("The radius of the counterweight's centre of gravity.")
    balance_factor: Share | None = key(
        "In place of a mass: the counterweight balances the crank, the rotating mass and this "
        "share of the reciprocating mass."
    )
    bobweight: PositiveMass | None = key(
        "In place of a mass: the bobweight that each throw was balanced with, as on the balance "
        "card."
    )
    angle: Angle | None = key(
        "The angle from the pin of its throw, or else of throw 1. With split pins, it counts "
        "from midway between them. The default is 180°."
    )
    throw: Count | None = key("The number of the one throw that carries this counterweight.")
    position: Position | None = key(
        "The position along the crankshaft, if the counterweight is not at a throw."
    )


class BalancerSection(Section):
    """A balancer is one eccentric mass on a balance shaft. A Lanchester pair takes two entries."""

    order: Annotated[int, WholeNumberField(most=bounds.ORDER)] = required_key(
        "The shaft's revolutions for each revolution of the crankshaft."
    )
    direction: Annotated[str, ChoiceField("forward", "backward")] = required_key(
        "Whether the shaft turns with the crankshaft (forward) or against it (backward)."
    )
    mass: Mass = required_key("The shaft's eccentric mass.")
    radius: Distance = required_key("The radius of the eccentric mass.")
    angle: Angle = required_key(
        "The direction of the eccentric mass at crank angle 0, as an angle from x."
    )
    position: Position | None = key("The position along the crankshaft. The default is the middle.")
    x: Position = key(
        "The x of the shaft's axis, from the crankshaft's axis. The default is 0.", default=0.0
    )
    y: Position = key(
        "The y of the shaft's axis, from the crankshaft's axis. The default is 0.", default=0.0
    )


class AntiVibratorSection(Section):
    """An anti-vibrator is an epicyclic weight that circles the crank pin at twice crank speed."""

    mass: Mass = required_key("The mass that circles the crank pin.")
    eccentricity: Distance = required_key("The distance of the mass from the crank pin's centre.")
    angle: Angle | None = key(
        "The weight's angle from the crank when the crank points along the first cylinder's "
        "axis. The default is 0."
    )
    throw: Count | None = key(
        "The number of the one throw that carries it. By default every throw has one."
    )


class FlywheelSection(Section):
    """This block gives the flywheel's inertia, or else the cyclic irregularity to size it for."""

    inertia: PositiveInertia | None = key(
        "The moment of inertia of all that turns with the crankshaft."
    )
    irregularity: Annotated[float, QuantityField(kinds.NUMBER, above=0, most=1)] | None = key(
        "The wanted cyclic irregularity, (highest − lowest speed) / mean speed, in place of the "
        "inertia."
    )


class BearingSection(Section):
    """This block gives the dimensions and the limits of a plain bearing in the engine."""

    diameter: Size | None = key("The diameter of the pin or journal.")
    width: Size | None = key("The width of the shell that carries load, including any groove.")
    clearance: Size | None = key("The diametral clearance, for `film`.")
    radial_clearance: Size | None = key(
        "The radial clearance, which is half of the diametral one, in place of `clearance`."
    )
    groove: Distance | None = key("The width of a central groove that runs all the way round.")
    roughness: Size | None = key("The combined RMS roughness of journal and shell.")
    min_film_ratio: SafetyFactor | None = key(
        "The required ratio of the minimum film thickness to the roughness. The default is 3."
    )
    max_load: Strength | None = key(
        "The maker's permissible specific bearing load: force / (diameter × load-carrying width)."
    )
    shell: ShellMaterial | None = key(
        "The shell's material, which gives a typical permissible load if `max_load` is absent."
    )


class MainBearingsSection(BearingSection):
    """This block gives the dimensions, the limits and the positions of the main bearings."""

    positions: list[Position] | None = key(
        "The positions along the crankshaft. By default there is a bearing between the throws "
        "and one at each end.",
        max_length=2 * bounds.CYLINDERS,
    )


class EngineBearingsSection(Section):
    """This block describes the engine's bearings, kind by kind."""

    main: MainBearingsSection | None = key("The main bearings.")
    big_end: BearingSection | None = key("The bearing in each big end.")
    link_pin: BearingSection | None = key("The bearing on each link pin.")
    small_end: BearingSection | None = key("The bearing in each small end.")


class OilSection(Section):
    """This block describes the lubricating oil and its supply.

    Give a `viscosity`, a `grade`, or both `viscosity_40` and `viscosity_100`.
    """

    viscosity: Annotated[float, QuantityField(kinds.VISCOSITY, above=0)] | None = key(
        "The dynamic viscosity in the film, whatever its temperature."
    )
    grade: Text | None = key(
        "The oil's grade, such as SAE 15W-40 or ISO VG 100, in place of the viscosity."
    )
    viscosity_40: KinematicViscosity | None = key(
        "The kinematic viscosity at 40 °C. With `viscosity_100`, it takes the place of a grade."
    )
    viscosity_100: KinematicViscosity | None = key("The kinematic viscosity at 100 °C.")
    temperature: Annotated[float, QuantityField(kinds.TEMPERATURE)] | None = key(
        "The temperature of the oil supply."
    )
    max_temperature: Annotated[float, QuantityField(kinds.TEMPERATURE)] | None = key(
        "The permissible temperature in the film. The default is 160 °C."
    )
    supply_pressure: Annotated[float, QuantityField(kinds.PRESSURE, least=0)] = key(
        "The supply pressure above that of the crankcase. The default is 0.", default=0.0
    )
    density: Annotated[float, QuantityField(kinds.DENSITY, least=600, most=1500)] | None = key(
        "The oil's density. The default is 860 kg/m³."
    )
