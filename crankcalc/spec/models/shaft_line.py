"""The keys of the `shaft_line` section."""

from typing import Annotated

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.events import Event
from crankcalc.spec.models.fields import (
    Angle,
    Choice,
    Density,
    Distance,
    Flag,
    Inertia,
    Measure,
    NumberOrName,
    OneOrList,
    PositiveTorque,
    Power,
    Section,
    Share,
    Size,
    SpeedRange,
    Strength,
    Text,
    Whole,
    key,
    shorthand,
)
from crankcalc.spec.models.line_file import LineFile
from crankcalc.spec.models.shafting import (
    LineBearing,
    LineCondition,
    Portion,
    Springiness,
    ThrustBearing,
)

Stiffness = Annotated[float, Measure(kinds.STIFFNESS, above=0)]
Damping = Annotated[float, Measure(kinds.DAMPING, least=0)]
Order = Annotated[float, Measure(kinds.NUMBER, least=0.001, most=bounds.ORDER)]
Blades = Annotated[int, Whole(most=12)]
Pressure = Annotated[float, Measure(kinds.PRESSURE)]
Torque = Annotated[float, Measure(kinds.TORQUE)]
Play = Annotated[float, Measure(kinds.ANGLE, least=0)]
WAKE = "wake"
_CURVE_POINTS = 100
# A name is read as text, and replaced by its number once the engine is known.
_Cylinder = Annotated[int, NumberOrName()]


class Mass(Section):
    name: Text = key("What shafts and excitations call it.", ...)
    inertia: Inertia | None = key("The total; 0 for a pinion or a flange.")
    crank_inertia: Inertia | None = key("In its place: without rods and pistons, which are added.")
    damping: Damping = key("To the ground.", 0.0)
    cylinders: Annotated[list[_Cylinder], OneOrList] = key(
        "The engine's cylinders that act here.", []
    )
    phase: Angle = key("How far its crank leads; for the second of twin engines.", 0.0)
    drives: Flag = key("It supplies mean torque, as a turbine does.", False)
    absorbs: Power | None = key("Power taken here at rated speed, with a steady torque.")
    mass: Annotated[float, Measure(kinds.MASS, least=0)] | None = key("Dry, for `shafting`.")
    diametral_inertia: Inertia | None = key("For whirling; half of its inertia if absent.")


class Connection(Section):
    start: Text = key("The mass at one end.", ..., alias="from")
    end: Text = key("The mass at the other, or ground.", ..., alias="to")
    name: Text | None = key("from-to if absent.")


class Shaft(Connection):
    stiffness: Stiffness | None = key("Torsional; from length and diameter if absent.")
    damping: Damping = key("Across it.", 0.0)
    loss_factor: Share = key("Hysteretic damping: the stiffness is k·(1 + i·loss_factor).", 0.0)
    inertia: Inertia | None = key("Its own, spread along it; from its geometry if absent.")
    length: Size | None = key("With a diameter, gives stiffness and inertia.")
    diameter: Size | None = key("Gives the stress.")
    inner_diameter: Distance = key("Of a hollow shaft.", 0.0)
    shear_modulus: Strength | None = key("80 GPa if absent.")
    density: Density | None = key("7850 kg/m³ if absent, unless the stiffness is given.")
    tensile_strength: Strength | None = key("Gives the permissible curves of a ship's shaft.")
    form_factor: Annotated[float, Measure(kinds.NUMBER, above=0, most=1.5)] | None = key(
        "c_K: 1 for a flange, 0.6 for a tapered keyway. If absent: 0.55 at the propeller, else 1."
    )
    alloy_steel: Flag = key(
        "Counts the strength up to 800 MPa, not 600; not at the propeller.", False
    )
    max_stress: Strength | None = key(
        "A maker's limit on vibratory stress, in place of the curves."
    )
    max_peak_stress: Strength | None = key("Permissible at any time, with the mean.")
    yield_strength: Strength | None = key("Half of the tensile strength if absent.")
    design_factor: Annotated[float, Measure(kinds.NUMBER, least=0.9, most=1.5)] | None = key(
        "k of the rule's diameter. If absent: 1.22 at the propeller, else 1 or 1.1."
    )
    rule: Annotated[str, Choice("class", "none")] = key(
        "With none, a shaft that is not classed needs no least diameter.", "class"
    )
    youngs_modulus: Strength | None = key("206 GPa if absent.")
    bending_diameter: Size | None = key(
        "With a length, a crankshaft's equivalent solid shaft in bending. Torsion ignores it."
    )
    max_bending_stress: Strength | None = key("Not judged if absent.")
    axial_stiffness: Springiness | None = key("For a part with no geometry, such as a throw.")


class Curve(Section):
    twist: list[Angle] = key(
        "Rising; mirrored unless some are negative.", ..., min_length=1, max_length=_CURVE_POINTS
    )
    torque: list[Torque] = key(
        "At each twist; straight lines join the points.",
        ...,
        min_length=1,
        max_length=_CURVE_POINTS,
    )


class Coupling(Connection):
    stiffness: Stiffness | None = key("Dynamic torsional stiffness.")
    curve: Curve | None = key("Of a progressive coupling, in place of the stiffness.")
    backlash: Play = key("Its whole free angle.", 0.0)
    damping: Damping = key("Across it.", 0.0)
    loss_factor: Share | None = key("As for a shaft.")
    relative_damping: Annotated[float, Measure(kinds.NUMBER, least=0, most=12)] | None = key(
        "ψ = 2π × loss_factor, as makers give it."
    )
    nominal_torque: PositiveTorque | None = key("Permissible mean torque.")
    max_vibratory_torque: PositiveTorque | None = key("Permissible amplitude.")
    max_torque: PositiveTorque | None = key("The same as max_vibratory_torque.")
    max_peak_torque: PositiveTorque | None = key("Permissible at any time, with the mean.")
    max_heat: Power | None = key("Permissible power loss.")
    t_kn: PositiveTorque | None = key("A catalogue's symbol for nominal_torque.")
    t_kw: PositiveTorque | None = key("A catalogue's symbol for max_vibratory_torque.")
    t_kmax: PositiveTorque | None = key("A catalogue's symbol for max_peak_torque.")
    p_kv: Power | None = key("A catalogue's symbol for max_heat.")


class Gear(Connection):
    ratio: Annotated[float, Measure(kinds.NUMBER, least=1e-3, most=1e3)] = key(
        "Speed of `from` / speed of `to`.", ...
    )
    stiffness: Stiffness | None = key(
        "Of the mesh, on the `from` side as all below; rigid if absent."
    )
    damping: Damping = key("Across an elastic mesh.", 0.0)
    loss_factor: Share = key("As for a shaft.", 0.0)
    backlash: Play = key("Its whole free angle.", 0.0)
    max_peak_torque: PositiveTorque | None = key("Permissible at any time, with the mean.")


class Pendulum(Section):
    mass: Annotated[float, Measure(kinds.MASS, above=0)] = key("Of all that swing alike.", ...)
    radius: Size = key("Of its centre of gravity at rest.", ...)
    order: Order | None = key("That it is tuned to, for one turn of its mass.")
    length: Size | None = key("In place of the order: order² = (radius − length)/length.")


class Damper(Section):
    at: Text = key("The mass that holds it, whose inertia includes the housing.", ...)
    name: Text | None = key("'damper' if absent.")
    inertia: Annotated[float, Measure(kinds.INERTIA, above=0)] | None = key("Of the free ring.")
    pendulum: Pendulum | None = key("In place of a ring; its mass's inertia leaves it out.")
    damping: Damping = key("Between ring and housing.", 0.0)
    stiffness: Annotated[float, Measure(kinds.STIFFNESS, least=0)] = key(
        "Of a tuned damper's springs.", 0.0
    )
    loss_factor: Share = key("Of a tuned damper's rubber.", 0.0)
    max_heat: Power | None = key("Permissible power loss.")


class Excitation(Section):
    at: Text = key("The mass that it acts on.", ...)
    order: Order = key("Waves for one turn of that mass.", ...)
    torque: Torque = key("Amplitude, the same at all speeds.", ...)
    phase: Angle = key("In torque·sin(order·φ + phase).", 0.0)


class BladeHarmonic(Section):
    amplitude: Annotated[float | str, Measure(kinds.NUMBER, least=0, most=1, words=(WAKE,))] = key(
        "As a share of the mean torque.", ...
    )
    phase: Angle = key("In sin(order·(φ + angle) + phase).", 0.0)


class Propeller(Section):
    at: Text = key("Its mass, whose inertia is with the water unless that is given.", ...)
    entrained_water: Share | None = key("Added to that inertia, as a share of it.")
    blades: Blades | None = key("How many.")
    power: Power | None = key("Absorbed at rated speed.")
    torque: PositiveTorque | None = key("Its mean torque at rated speed, in place of the power.")
    damping: Annotated[float | str, Measure(kinds.NUMBER, least=0, words=("dorey",))] = key(
        "dorey, or another factor in place of his 28.6; none if absent.", 0.0
    )
    harmonics: Annotated[
        list[Annotated[BladeHarmonic, shorthand("amplitude", BladeHarmonic | str | float)]],
        OneOrList,
    ] = key(
        "At 1, 2, … times the blade count; or wake, to take them from `ship`.", [], max_length=16
    )
    angle: Angle = key("How far a blade leads throw 1 at crank angle 0.", 0.0)
    density: Annotated[float, Measure(kinds.DENSITY, above=0)] | None = key(
        "For its buoyancy; 7600 kg/m³ if absent."
    )
    immersed: Portion | None = key("The share of it that is under water; 100 % if absent.")
    lateral_water: Share | None = key("Entrained sideways, as a share of its mass; 10 % if absent.")
    axial_water: Share | None = key("Entrained along the axis, likewise; 50 % if absent.")


class TangentialHarmonic(Section):
    order: Order = key("Waves for one turn of the crankshaft.", ...)
    amplitude: Pressure | None = key("Torque / (piston area × crank radius).")
    phase: Angle | None = key("In amplitude·sin(order·θ + phase), θ from firing TDC; 0 if absent.")
    sine: Pressure | None = key("With cosine, in place of amplitude and phase.")
    cosine: Pressure | None = key("With sine.")


class TangentialPressure(Section):
    harmonics: list[TangentialHarmonic] = key(
        "Of one firing cylinder.", ..., min_length=1, max_length=bounds.LIST_ITEMS
    )
    compression_only: list[TangentialHarmonic] | None = key(
        "The same without firing, for a misfire or the propeller law.", max_length=bounds.LIST_ITEMS
    )
    mean: Pressure | None = key("Mean tangential pressure.")
    includes_inertia: Flag = key("If not, the engine's inertia torque is added.", False)


class ShaftLine(LineFile):
    speed_range: SpeedRange | None = key(
        "Lowest and highest speed; the engine's if absent.", min_length=2, max_length=2
    )
    masses: list[Mass] = key(
        "Speeds are those of the first.", ..., min_length=1, max_length=bounds.MASSES
    )
    shafts: list[Shaft] = key("By stiffness or by geometry.", [], max_length=bounds.MASSES)
    couplings: list[Coupling] = key("Elastic couplings.", [], max_length=bounds.MASSES)
    gears: list[Gear] = key("Rigid or elastic meshes.", [], max_length=bounds.MASSES)
    dampers: list[Damper] = key("Viscous, tuned or pendulum.", [], max_length=bounds.LIST_ITEMS)
    excitations: list[Excitation] = key("Harmonic torques.", [], max_length=bounds.MASSES)
    propeller: Propeller | None = key("Its torque, damping and blade orders.")
    tangential_pressure: TangentialPressure | None = key(
        "A maker's table, in place of engine.pressure."
    )
    engine_load: Annotated[str, Choice("constant", "propeller-law")] = key(
        "With propeller-law, the engine's mean torque goes with speed squared.", "constant"
    )
    min_power_share: Annotated[float, Measure(kinds.NUMBER, least=0, most=1)] = key(
        "A load that takes less of the engine's power is doubted.", 0.7
    )
    misfire: _Cylinder | None = key("A cylinder that compresses but does not fire.")
    modal_damping: Annotated[float, Measure(kinds.NUMBER, least=0, most=1)] = key(
        "A share of critical in every mode, beside all other damping.", 0.0
    )
    events: list[Event] = key("What `transient` runs.", [], max_length=bounds.EVENTS)
    bearings: list[LineBearing] = key(
        "What carries the shafts, for `shafting`.", [], max_length=bounds.LINE_BEARINGS
    )
    thrust_bearing: ThrustBearing | None = key("What holds them along their axis.")
    conditions: list[LineCondition] = key(
        "How the line differs from cold.", [], max_length=bounds.LINE_CONDITIONS
    )
    resonance_margin: Annotated[float, Measure(kinds.NUMBER, least=0, most=0.9)] = key(
        "How far whirling and axial criticals must keep from the running speed.", 0.2
    )
    propeller_share: Portion = key(
        "A higher mode is judged too if it has this share of the flexibility at the propeller.", 0.1
    )
