"""This module declares the keys of the `shaft_line` section."""

from typing import Annotated

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.events import EventSection
from crankcalc.spec.models.fields import (
    ChoiceField,
    CylinderField,
    OneOrList,
    QuantityField,
    Section,
    ShorthandFor,
    WholeNumberField,
    key,
    required_key,
)
from crankcalc.spec.models.key_types import (
    Angle,
    Density,
    Distance,
    Flag,
    Fraction,
    Inertia,
    PositiveInertia,
    PositiveMass,
    PositiveTorque,
    Power,
    Share,
    Size,
    SpeedRange,
    Strength,
    Text,
    Torque,
    TorsionalDamping,
    TorsionalStiffness,
)
from crankcalc.spec.models.line_file import LineFileSection
from crankcalc.spec.models.shafting import (
    LinearStiffness,
    LineBearingSection,
    LineConditionSection,
    ThrustBearingSection,
)

Order = Annotated[float, QuantityField(kinds.NUMBER, least=0.001, most=bounds.ORDER)]
BladeCount = Annotated[int, WholeNumberField(most=12)]
SignedPressure = Annotated[float, QuantityField(kinds.PRESSURE)]
Backlash = Annotated[float, QuantityField(kinds.ANGLE, least=0)]
WAKE = "wake"  # in place of an amplitude: take the blade harmonics from the ship's wake
_MAX_CURVE_POINTS = 100
_CLUTCH = "Whether a clutch here is open in starts and stops, and while the engine idles."
# A name is read as text, and replaced by its number once the engine is known.
_Cylinder = Annotated[int, CylinderField()]


class LineMassSection(Section):
    """A mass is a rigid rotating part of the shaft line, such as a throw, a flywheel or a rotor."""

    name: Text = required_key("The name by which shafts and excitations refer to this mass.")
    inertia: Inertia | None = key("The total moment of inertia. Give 0 for a pinion or a flange.")
    crank_inertia: Inertia | None = key(
        "The moment of inertia without rods and pistons, which are then added. It takes the "
        "place of `inertia`."
    )
    damping: TorsionalDamping = key("The damping from this mass to the ground.", default=0.0)
    cylinders: Annotated[list[_Cylinder], OneOrList] = key(
        "The engine's cylinders that act on this mass.", default=[]
    )
    phase: Angle | None = key(
        "The angle by which this mass's crank leads, for the second of twin engines. Without it, "
        "verdicts cover every phase between the engines."
    )
    drives: Flag = key("Whether this mass supplies mean torque, as a turbine does.", default=False)
    absorbs: Annotated[float, QuantityField(kinds.POWER, least=0)] | None = key(
        "The power that a steady torque takes from this mass at the rated speed."
    )
    mass: Annotated[float, QuantityField(kinds.MASS, least=0)] | None = key(
        "The dry mass, for `shafting`."
    )
    diametral_inertia: Inertia | None = key(
        "The moment of inertia about a diameter, for whirling. The default is half of the polar "
        "inertia."
    )


class ConnectionSection(Section):
    """A connection joins two masses, or a mass and the ground."""

    start: Text = required_key("The mass at one end.", alias="from")
    end: Text = required_key("The mass at the other end, or ground.", alias="to")
    name: Text | None = key(
        "What the tables call this part. The default joins the names of its ends, as from-to."
    )


class LineShaftSection(ConnectionSection):
    """A shaft joins two masses. Give its `stiffness`, or its `length` and `diameter`."""

    stiffness: TorsionalStiffness | None = key(
        "The torsional stiffness. By default it follows from the length and the diameter."
    )
    damping: TorsionalDamping = key("The viscous damping across the shaft.", default=0.0)
    loss_factor: Share = key(
        "The hysteretic damping: the complex stiffness is k·(1 + i·loss_factor).", default=0.0
    )
    inertia: Inertia | None = key(
        "The shaft's own inertia, spread along it. By default it follows from the geometry."
    )
    length: Size | None = key(
        "The length. With a diameter, it gives the stiffness and the inertia."
    )
    diameter: Size | None = key("The outside diameter, which gives the stress.")
    inner_diameter: Distance = key("The inner diameter of a hollow shaft.", default=0.0)
    shear_modulus: Strength | None = key("The shear modulus. The default is 80 GPa.")
    density: Density | None = key(
        "The density. The default is 7850 kg/m³, but in torsion a shaft with a given stiffness "
        "has none."
    )
    tensile_strength: Strength | None = key(
        "The tensile strength, which gives the permissible stress curves of a ship's shaft."
    )
    form_factor: Annotated[float, QuantityField(kinds.NUMBER, above=0, most=1.5)] | None = key(
        "The form factor c_K: 1 for a flange, 0.6 for a tapered keyway. The default is 0.55 at "
        "the propeller, and 1 elsewhere."
    )
    alloy_steel: Flag = key(
        "Whether the tensile strength counts up to 800 MPa instead of 600 MPa. This does not "
        "apply at the propeller.",
        default=False,
    )
    max_stress: Strength | None = key(
        "A maker's limit on the vibratory stress, in place of the permissible curves."
    )
    max_peak_stress: Strength | None = key(
        "The stress that is permissible at any time, including the mean stress."
    )
    yield_strength: Strength | None = key(
        "The yield strength. The default is half of the tensile strength."
    )
    design_factor: Annotated[float, QuantityField(kinds.NUMBER, least=0.9, most=1.5)] | None = key(
        "The factor k in the class rule's minimum diameter. The default is 1.22 at the "
        "propeller, and elsewhere 1 with a form factor of 1, or else 1.1."
    )
    rule: Annotated[str, ChoiceField("class", "none")] = key(
        "Whether the class rule's minimum diameter applies. Give none for a shaft that is not "
        "classed.",
        default="class",
    )
    youngs_modulus: Strength | None = key("Young's modulus. The default is 206 GPa.")
    bending_diameter: Size | None = key(
        "With a length: the diameter of the solid shaft that bends like the crankshaft. Torsion "
        "ignores it."
    )
    max_bending_stress: Strength | None = key(
        "The permissible bending stress. Without it, the bending stress is not judged."
    )
    axial_stiffness: LinearStiffness | None = key(
        "The axial stiffness of a part that has no geometry, such as a throw."
    )


class CouplingCurveSection(Section):
    """This curve gives a progressive coupling's torque against its twist."""

    twist: list[Angle] = required_key(
        "The angles of twist, in rising order. The curve is mirrored unless some are negative.",
        min_length=1,
        max_length=_MAX_CURVE_POINTS,
    )
    torque: list[Torque] = required_key(
        "The torque at each twist. Straight lines join the points.",
        min_length=1,
        max_length=_MAX_CURVE_POINTS,
    )


class CouplingSection(ConnectionSection):
    """An elastic coupling joins two masses. Give its `stiffness` or its `curve`."""

    stiffness: TorsionalStiffness | None = key("The dynamic torsional stiffness.")
    curve: CouplingCurveSection | None = key(
        "The torque against twist of a progressive coupling, in place of the stiffness."
    )
    backlash: Backlash = key("The total free angle.", default=0.0)
    clutch: Flag = key(_CLUTCH, default=False)
    damping: TorsionalDamping = key("The viscous damping across the coupling.", default=0.0)
    loss_factor: Share | None = key(
        "The hysteretic damping: the complex stiffness is k·(1 + i·loss_factor)."
    )
    relative_damping: Annotated[float, QuantityField(kinds.NUMBER, least=0, most=12)] | None = key(
        "The relative damping ψ = 2π × loss_factor, as makers give it."
    )
    nominal_torque: PositiveTorque | None = key("The permissible mean torque.")
    max_vibratory_torque: PositiveTorque | None = key(
        "The permissible amplitude of the vibratory torque."
    )
    max_torque: PositiveTorque | None = key("Another name for `max_vibratory_torque`.")
    max_peak_torque: PositiveTorque | None = key(
        "The torque that is permissible at any time, including the mean torque."
    )
    max_heat: Power | None = key("The permissible power loss.")
    t_kn: PositiveTorque | None = key("The catalogues' symbol for `nominal_torque`.")
    t_kw: PositiveTorque | None = key("The catalogues' symbol for `max_vibratory_torque`.")
    t_kmax: PositiveTorque | None = key("The catalogues' symbol for `max_peak_torque`.")
    p_kv: Power | None = key("The catalogues' symbol for `max_heat`.")


class GearSection(ConnectionSection):
    """A gear mesh joins two masses that turn at different speeds.

    Its stiffness, damping, backlash and torque are those on the `from` side.
    """

    ratio: Annotated[float, QuantityField(kinds.NUMBER, least=1e-3, most=1e3)] = required_key(
        "The gear ratio: speed of `from` / speed of `to`."
    )
    stiffness: TorsionalStiffness | None = key(
        "The torsional stiffness of the mesh, on the `from` side. By default the mesh is rigid."
    )
    damping: TorsionalDamping = key(
        "The viscous damping across an elastic mesh, on the `from` side.", default=0.0
    )
    loss_factor: Share = key(
        "The hysteretic damping: the complex stiffness is k·(1 + i·loss_factor).", default=0.0
    )
    backlash: Backlash = key("The total free angle, on the `from` side.", default=0.0)
    clutch: Flag = key(_CLUTCH, default=False)
    max_peak_torque: PositiveTorque | None = key(
        "The torque on the `from` side that is permissible at any time, including the mean torque."
    )
    max_vibratory_torque: PositiveTorque | None = key(
        "The amplitude of the vibratory torque on the `from` side that is permissible continuously."
    )
    max_bearing_difference: Fraction | None = key(
        "The most by which the loads on the wheel's two bearings may differ, as a share of their "
        "sum. By default 20 % is assumed."
    )


class PendulumDamperSection(Section):
    """A centrifugal pendulum absorbs one order at every speed. Give its `order` or its `length`."""

    mass: PositiveMass = required_key("The total mass of all the pendulums that move alike.")
    radius: Size = required_key("The radius of the pendulums' centre of gravity at rest.")
    order: Order | None = key(
        "The order that the pendulum is tuned to, per revolution of the mass that holds it."
    )
    length: Size | None = key(
        "The pendulum's length, in place of the order: order² = (radius − length)/length."
    )


class DamperSection(Section):
    """A torsional damper is a viscous one, a tuned one or a centrifugal pendulum.

    A ring without a `stiffness` is a viscous damper.
    """

    at: Text = required_key("The mass that holds the damper. Its inertia includes the housing.")
    name: Text | None = key("What the tables call this damper. The default is 'damper'.")
    inertia: PositiveInertia | None = key("The moment of inertia of the free ring.")
    pendulum: PendulumDamperSection | None = key(
        "A centrifugal pendulum, in place of a ring. The inertia of the mass that holds it "
        "leaves it out."
    )
    damping: TorsionalDamping = key(
        "The viscous damping between the ring and the housing.", default=0.0
    )
    stiffness: Annotated[float, QuantityField(kinds.STIFFNESS, least=0)] = key(
        "The torsional stiffness of a tuned damper's springs.", default=0.0
    )
    loss_factor: Share = key("The loss factor of a tuned damper's rubber.", default=0.0)
    max_heat: Power | None = key("The permissible power loss.")


class ExcitationSection(Section):
    """An excitation is a harmonic torque on one mass, with the same amplitude at every speed."""

    at: Text = required_key("The mass that the torque acts on.")
    order: Order = required_key("The order, in cycles per revolution of that mass.")
    torque: Torque = required_key("The amplitude of the torque, which is the same at every speed.")
    phase: Angle = key("The phase in torque·sin(order·φ + phase).", default=0.0)


class BladeHarmonicSection(Section):
    """This is the propeller's vibratory torque at one multiple of the blade order."""

    amplitude: Annotated[
        float | str, QuantityField(kinds.NUMBER, least=0, most=1, words=(WAKE,))
    ] = required_key("The amplitude, as a share of the mean torque.")
    phase: Angle = key("The phase in sin(order·(φ + angle) + phase).", default=0.0)


class PropellerSection(Section):
    """The propeller absorbs a mean torque that goes with speed squared.

    Its damping and its blade-order excitation follow that torque.
    """

    at: Text = required_key(
        "The mass that stands for the propeller. Its inertia includes the entrained water, "
        "unless `entrained_water` is given."
    )
    entrained_water: Share | None = key(
        "The inertia of the entrained water, as a share of that mass's inertia, to which it is "
        "added."
    )
    blades: BladeCount | None = key("The number of blades.")
    power: Power | None = key("The power absorbed at the rated speed.")
    torque: PositiveTorque | None = key(
        "The propeller's mean torque at the rated speed, in place of the power."
    )
    pitch: Annotated[str, ChoiceField("fixed", "controllable")] | None = key(
        "Whether the blades can be turned to zero pitch. By default it is fixed under the "
        "propeller law or on a line with no cylinders, and otherwise both are judged."
    )
    zero_pitch_power: Power | None = key(
        "The power absorbed at zero pitch and the rated speed. The default is 15 % of the power."
    )
    damping: Annotated[float | str, QuantityField(kinds.NUMBER, least=0, words=("dorey",))] = key(
        "The propeller's damping: dorey, or another factor in place of Dorey's 28.6. By default "
        "there is none.",
        default=0.0,
    )
    harmonics: Annotated[
        list[Annotated[BladeHarmonicSection, ShorthandFor("amplitude", "string", "number")]],
        OneOrList,
    ] = key(
        "The vibratory torques at 1, 2, … times the blade count, or wake to take them from `ship`.",
        default=[],
        max_length=16,
    )
    angle: Angle = key("The angle by which a blade leads throw 1 at crank angle 0.", default=0.0)
    density: Annotated[float, QuantityField(kinds.DENSITY, above=0)] | None = key(
        "The density of the propeller's metal, for its buoyancy. The default is 7600 kg/m³."
    )
    immersed: Fraction | None = key(
        "The share of the propeller that is under water. The default is 100 %."
    )
    lateral_water: Share | None = key(
        "The water entrained in sideways motion, as a share of the propeller's mass. The default "
        "is 10 %."
    )
    axial_water: Share | None = key(
        "The water entrained in axial motion, as a share of the propeller's mass. The default is "
        "50 %."
    )


class TangentialHarmonicSection(Section):
    """This is one order of a cylinder's tangential pressure.

    Give its `amplitude` and `phase`, or its `sine` and `cosine`.
    """

    order: Order = required_key("The order, in cycles per revolution of the crankshaft.")
    amplitude: SignedPressure | None = key(
        "The amplitude of the tangential pressure: torque / (piston area × crank radius)."
    )
    phase: Angle | None = key(
        "The phase in amplitude·sin(order·θ + phase), with θ from firing TDC. The default is 0."
    )
    sine: SignedPressure | None = key(
        "The sine coefficient. With `cosine`, it takes the place of amplitude and phase."
    )
    cosine: SignedPressure | None = key("The cosine coefficient, which goes with `sine`.")


class TangentialPressureSection(Section):
    """A maker's table of tangential pressure gives the harmonics of one cylinder's torque."""

    harmonics: list[TangentialHarmonicSection] = required_key(
        "The harmonics of one firing cylinder.", min_length=1, max_length=bounds.LIST_ITEMS
    )
    compression_only: list[TangentialHarmonicSection] | None = key(
        "The harmonics of a cylinder that compresses but does not fire, for a misfire or the "
        "propeller law.",
        max_length=bounds.LIST_ITEMS,
    )
    mean: SignedPressure | None = key("The mean tangential pressure.")
    includes_inertia: Flag = key(
        "Whether the harmonics include the inertia torque. If they do not, the engine's is added.",
        default=False,
    )


class ShaftLineSection(LineFileSection):
    """This section describes the shaft line: masses joined by shafts, couplings and gears.

    They may form any tree. Inertias, stiffnesses and torques are the real ones, each at its part's
    own speed. `torsion`, `transient` and `shafting` read this section.
    """

    speed_range: SpeedRange | None = key(
        "The lowest and the highest speed. The default is the engine's range.",
        min_length=2,
        max_length=2,
    )
    masses: list[LineMassSection] = required_key(
        "The rotating masses. The line's speeds are those of the first mass.",
        min_length=1,
        max_length=bounds.MASSES,
    )
    shafts: list[LineShaftSection] = key(
        "The shafts, each given by its stiffness or by its geometry.",
        default=[],
        max_length=bounds.MASSES,
    )
    couplings: list[CouplingSection] = key(
        "The elastic couplings.", default=[], max_length=bounds.MASSES
    )
    gears: list[GearSection] = key(
        "The gear meshes, rigid or elastic.", default=[], max_length=bounds.MASSES
    )
    dampers: list[DamperSection] = key(
        "The viscous, tuned and pendulum dampers.", default=[], max_length=bounds.LIST_ITEMS
    )
    excitations: list[ExcitationSection] = key(
        "Harmonic torques that act on the masses.", default=[], max_length=bounds.MASSES
    )
    propeller: PropellerSection | None = key(
        "The propeller's torque, damping and blade-order excitation."
    )
    tangential_pressure: TangentialPressureSection | None = key(
        "A maker's table of tangential pressure, in place of `engine.pressure`."
    )
    engine_load: Annotated[str, ChoiceField("constant", "propeller-law")] = key(
        "How the engine's mean torque varies with speed. With propeller-law, it goes with speed "
        "squared.",
        default="constant",
    )
    min_power_share: Fraction = key(
        "The share of the engine's power below which the load on the line is implausible.",
        default=0.7,
    )
    max_power_share: Annotated[float, QuantityField(kinds.NUMBER, above=0, most=bounds.LOAD)] = key(
        "The share of its running engines' rated power above which an operating case is unproven.",
        default=1.05,
    )
    misfire: _Cylinder | None = key("A misfiring cylinder, which compresses but does not fire.")
    modal_damping: Fraction = key(
        "The share of critical damping in every mode, beside all other damping.", default=0.0
    )
    events: list[EventSection] = key(
        "The events that `transient` simulates.", default=[], max_length=bounds.EVENTS
    )
    bearings: list[LineBearingSection] = key(
        "The bearings that carry the shafts, for `shafting`.",
        default=[],
        max_length=bounds.LINE_BEARINGS,
    )
    thrust_bearing: ThrustBearingSection | None = key(
        "The bearing that holds the shafts along their axis."
    )
    conditions: list[LineConditionSection] = key(
        "The alignment conditions, each of which says how the line differs from cold.",
        default=[],
        max_length=bounds.LINE_CONDITIONS,
    )
    resonance_margin: Annotated[float, QuantityField(kinds.NUMBER, least=0, most=0.9)] = key(
        "How far the whirling and axial critical speeds must keep from the running speed, as a "
        "share of it.",
        default=0.2,
    )
    propeller_share: Fraction = key(
        "A higher mode is judged too if it has this share of the flexibility at the propeller.",
        default=0.1,
    )

    @property
    def has_clutch(self) -> bool:
        """Return whether any coupling or gear is marked as a clutch."""
        return any(link.clutch for links in (self.couplings, self.gears) for link in links)
