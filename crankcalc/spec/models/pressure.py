"""This module declares the keys of a cylinder's pressure, from measured traces or from a model."""

from typing import Annotated, Any

from pydantic import Field, model_validator

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    ChoiceField,
    FileOrListField,
    QuantityField,
    Section,
    key,
    required_key,
)
from crankcalc.spec.models.key_types import (
    Angle,
    Flag,
    Fraction,
    PositiveTorque,
    Power,
    Speed,
    Text,
)

AbsolutePressure = Annotated[float, QuantityField(kinds.ABSOLUTE_PRESSURE, above=0)]
PolytropicExponent = Annotated[float, QuantityField(kinds.NUMBER, least=1, most=1.7)]
GrowthRatio = Annotated[float, QuantityField(kinds.NUMBER, least=1)]
ClearanceShare = Annotated[float, QuantityField(kinds.NUMBER, least=0, most=3)]
MeanPressure = Annotated[float, QuantityField(kinds.PRESSURE, above=0)]

LOAD_KEYS = ("power", "torque", "bmep")  # the three ways to give a rated load


class TraceSection(Section):
    """These keys name a measured pressure trace, and say how to read it."""

    file: Text | None = key(
        "A measured pressure trace, as text or .xlsx. The path counts from the engine file's "
        "folder."
    )
    unit: Text | None = key("The unit of the trace's pressures, if its header does not give it.")
    tdc: Angle | None = key("The angle of firing TDC on the trace's own scale.")
    column: Text | None = key("The pressure's column: a name, a number from 1, or mean.")
    angle_column: Text | None = key("The crank angle's column: a name, or a number from 1.")
    step: Angle | None = key(
        "The crank angle between the rows of a file that has no angles. The first row is at 0°."
    )
    sheet: Text | None = key("The sheet to read, if the file is a workbook.")
    gauge: Flag | None = key("Whether the trace holds gauge pressures, to which 1 atm is added.")
    intake: AbsolutePressure | None = key(
        "The intake pressure, which also completes a trace of only the closed part of the cycle. "
        "In a model, the default follows from the load (rated) or the speed (quasi-real), or is "
        "1 atm (wiebe)."
    )
    exhaust: AbsolutePressure | None = key(
        "The exhaust pressure, which also completes a trace of only the closed part of the "
        "cycle. In a model, the default is 1.12 bar (quasi-real) or 1.05 × intake (wiebe)."
    )
    load: Annotated[float, QuantityField(kinds.NUMBER, least=0, most=2)] | None = key(
        "On a trace, the load that it was measured at. Beside `traces`, the load to calculate for."
    )


class MappedTraceSection(TraceSection):
    """This is one of several measured traces, each at a speed or a load of its own."""

    speed: Speed | None = key("The speed that this trace was measured at.")


class CrankEndSection(TraceSection):
    """This block says how the crank end of a double-acting cylinder differs from its head end."""

    clearance: ClearanceShare | None = key(
        "Steam, compressor: the crank end's clearance volume as a share of its swept volume, if "
        "it differs from the head end's."
    )


class RatedPointSection(Section):
    """This is one point of the engine's full-load curve.

    Give one of `power`, `torque` and `bmep`.
    """

    speed: Speed = required_key("The speed of this point of the full-load curve.")
    power: Power | None = key("The power at the crankshaft's flange.")
    torque: PositiveTorque | None = key(
        "The torque at the crankshaft's flange, in place of the power."
    )
    bmep: MeanPressure | None = key("The brake mean effective pressure, in place of the power.")
    peak: AbsolutePressure | None = key("The peak firing pressure at this speed.")
    intake: AbsolutePressure | None = key("The intake pressure at this speed.")


FullLoadCurve = Annotated[list[RatedPointSection], Field(min_length=2, max_length=bounds.TRACES)]


class PressureSection(TraceSection):
    """The cylinder pressure comes from a `model`, a measured `file` or several `traces`.

    Pressures are absolute. A description that starts with a model, such as 'Wiebe:', holds for that
    model only.
    """

    model: (
        Annotated[str, ChoiceField("rated", "quasi-real", "wiebe", "steam", "compressor")] | None
    ) = key(
        "The model of the working cycle, in place of a file. Giving power, torque, bmep or curve "
        "implies rated."
    )
    power: Power | None = key(
        "Rated: the whole engine's power at the crankshaft's flange, at the rated speed."
    )
    torque: PositiveTorque | None = key(
        "Rated: the torque at the rated speed, in place of the power."
    )
    bmep: MeanPressure | None = key(
        "Rated: the brake mean effective pressure at the rated speed, in place of the power."
    )
    curve: Annotated[str | list[RatedPointSection], FileOrListField(FullLoadCurve)] | None = key(
        "Rated: the full-load curve, as a dyno file or a list of points, in place of the power."
    )
    peak: AbsolutePressure | None = key(
        "Rated: the peak firing pressure. The default is a typical one, on the high side."
    )
    intake_closes: Angle | None = key(
        "Rated: the crank angle after BDC at which compression starts. The default is 0."
    )
    mechanical_efficiency: Annotated[float, QuantityField(kinds.NUMBER, above=0, most=1)] | None = (
        key("Rated: brake power / indicated power. By default the friction is estimated.")
    )
    traces: list[MappedTraceSection] | None = key(
        "Measured traces at several speeds or loads, between which the pressure is interpolated.",
        min_length=1,
        max_length=bounds.TRACES,
    )
    crankcase: Annotated[float, QuantityField(kinds.ABSOLUTE_PRESSURE, least=0)] | None = key(
        "The pressure under the piston. The default is 1 atm."
    )
    ignition: (
        Annotated[str, ChoiceField("compression", "spark", also={"diesel": "compression"})] | None
    ) = key(
        "The kind of ignition, which says how a rated cycle burns and how the engine runs with "
        "no load. The default is compression if the compression ratio is 13 or more."
    )
    compression_exponent: PolytropicExponent | None = key(
        "The polytropic exponent of compression. The default is 1.36 (quasi-real) or 1.33 (wiebe)."
    )
    expansion_exponent: PolytropicExponent | None = key(
        "Quasi-real: the polytropic exponent of expansion. The default is 1.28."
    )
    pressure_ratio: GrowthRatio | None = key(
        "Quasi-real: the ratio by which the pressure rises at constant volume. The default is 1.7."
    )
    isobaric_ratio: GrowthRatio | None = key(
        "Quasi-real: the ratio by which the volume grows at the peak pressure. The default is 1.4."
    )
    isothermal_ratio: GrowthRatio | None = key(
        "Quasi-real: the ratio by which the volume grows at constant temperature. The default is "
        "1.3."
    )
    imep: Annotated[float, QuantityField(kinds.PRESSURE, least=0)] | None = key(
        "Wiebe: the net indicated mean effective pressure."
    )
    burn_start: Angle | None = key(
        "Wiebe: the crank angle after TDC at which combustion starts. The default is −12°."
    )
    burn_duration: Angle | None = key(
        "Wiebe: the crank angle that it takes to burn 99.9 % of the fuel. The default is 65°."
    )
    burn_shape: Annotated[float, QuantityField(kinds.NUMBER, least=0, most=10)] | None = key(
        "Wiebe: the shape exponent m. The default is 2."
    )
    acting: (
        Annotated[str, ChoiceField("head-end", "crank-end", "double", also={"single": "head-end"})]
        | None
    ) = key("The sides of the piston that do work. The default is head-end.")
    crank_end: CrankEndSection | None = key(
        "The keys that differ at the crank end: those of its trace, or its clearance."
    )
    admission: AbsolutePressure | None = key(
        "Steam: the pressure at which steam is admitted until the cut-off."
    )
    cut_off: Fraction | None = key("Steam: the share of the stroke for which steam is admitted.")
    compression: Fraction | None = key(
        "Steam: the share of the return stroke for which the exhaust is closed. The default is 0."
    )
    suction: AbsolutePressure | None = key("Compressor: the suction pressure.")
    discharge: AbsolutePressure | None = key("Compressor: the discharge pressure.")
    clearance: ClearanceShare | None = key(
        "Steam, compressor: the clearance volume, as a share of that end's swept volume."
    )
    exponent: PolytropicExponent | None = key(
        "Steam, compressor: the polytropic exponent of expansion and compression. The default "
        "for steam is 1."
    )
    valve_loss: Annotated[float, QuantityField(kinds.NUMBER, least=0, most=0.9)] | None = key(
        "Compressor: the share of the suction and of the discharge pressure that is lost in its "
        "valve. The default is 0."
    )
    unloaded: Annotated[str, ChoiceField("head-end", "crank-end", "both")] | None = key(
        "Compressor: the end that is unloaded, and so sees only the suction pressure."
    )

    @model_validator(mode="before")
    @classmethod
    def _imply_rated_model(cls, keys: Any) -> Any:
        """Add `model: rated` if a load or a curve is given without a model, a file or traces."""
        if not isinstance(keys, dict) or keys.keys() & {"model", "file", "traces"}:
            return keys
        return {"model": "rated", **keys} if keys.keys() & {*LOAD_KEYS, "curve"} else keys
