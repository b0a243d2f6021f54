"""The keys of a cylinder's pressure."""

from typing import Annotated, Any

from pydantic import Field, model_validator

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    Angle,
    Choice,
    Flag,
    Measure,
    PositiveTorque,
    Power,
    Section,
    Speed,
    Text,
    TextOr,
    key,
)

Absolute = Annotated[float, Measure(kinds.ABSOLUTE_PRESSURE, above=0)]
Exponent = Annotated[float, Measure(kinds.NUMBER, least=1, most=1.7)]
Growth = Annotated[float, Measure(kinds.NUMBER, least=1)]
Portion = Annotated[float, Measure(kinds.NUMBER, least=0, most=1)]
Clearance = Annotated[float, Measure(kinds.NUMBER, least=0, most=3)]
MeanPressure = Annotated[float, Measure(kinds.PRESSURE, above=0)]

LOAD_KEYS = ("power", "torque", "bmep")


class Trace(Section):
    file: Text | None = key("A measured trace, as text or .xlsx, beside the engine file.")
    unit: Text | None = key("Of its pressures, where the header does not say.")
    tdc: Angle | None = key("Firing TDC on the file's own angle scale.")
    column: Text | None = key("The pressure's column: a name, a number from 1, or mean.")
    angle_column: Text | None = key("The crank angle's column: a name or a number from 1.")
    step: Angle | None = key("Between the rows of a file that has no angles; the first is at 0°.")
    sheet: Text | None = key("The workbook's sheet.")
    gauge: Flag | None = key("The pressures are above the atmosphere, so 1 atm is added.")
    intake: Absolute | None = key(
        "Completes a trace of the closed part. "
        "If absent in a model: from the load (rated) or the speed (quasi-real), or 1 atm (wiebe)."
    )
    exhaust: Absolute | None = key(
        "Completes a trace of the closed part. "
        "If absent in a model: 1.12 bar (quasi-real), or 1.05 × intake (wiebe)."
    )
    load: Annotated[float, Measure(kinds.NUMBER, least=0, most=2)] | None = key(
        "On a trace, the load that it was taken at; above `traces`, the load to work at."
    )


class MappedTrace(Trace):
    speed: Speed | None = key("The speed that this trace was taken at.")


class CrankEnd(Trace):
    clearance: Clearance | None = key("Steam, compressor: where it is not the head end's.")


class RatedPoint(Section):
    speed: Speed = key("Of this point of the full-load line.", ...)
    power: Power | None = key("At the flange.")
    torque: PositiveTorque | None = key("In its place.")
    bmep: MeanPressure | None = key("In its place.")
    peak: Absolute | None = key("The firing pressure at this speed.")
    intake: Absolute | None = key("The intake pressure at this speed.")


FullLoadLine = Annotated[list[RatedPoint], Field(min_length=2, max_length=bounds.TRACES)]


class Pressure(Trace):
    model: Annotated[str, Choice("rated", "quasi-real", "wiebe", "steam", "compressor")] | None = (
        key("In place of a file. Power, torque, bmep or curve implies rated.")
    )
    power: Power | None = key("Rated: of the whole engine at its flange, at the rated speed.")
    torque: PositiveTorque | None = key("Rated: in its place.")
    bmep: MeanPressure | None = key("Rated: in its place.")
    curve: Annotated[str | list[RatedPoint], TextOr(FullLoadLine)] | None = key(
        "Rated: in its place the full-load line, as a dyno file or a list."
    )
    peak: Absolute | None = key("Rated: the firing pressure; a high typical one if absent.")
    intake_closes: Angle | None = key("Rated: after BDC, where compression starts; 0 if absent.")
    mechanical_efficiency: Annotated[float, Measure(kinds.NUMBER, above=0, most=1)] | None = key(
        "Rated: the flange's power / the gas's; from a friction estimate if absent."
    )
    traces: list[MappedTrace] | None = key(
        "Traces at several speeds or loads, interpolated.", min_length=1, max_length=bounds.TRACES
    )
    crankcase: Annotated[float, Measure(kinds.ABSOLUTE_PRESSURE, least=0)] | None = key(
        "Under the piston; 1 atm if absent."
    )
    ignition: (
        Annotated[str, Choice("compression", "spark", also={"diesel": "compression"})] | None
    ) = key("Tells how it runs with no load; if absent, compression from a ratio of 13.")
    compression_exponent: Exponent | None = key("If absent: 1.36 (quasi-real) or 1.33 (wiebe).")
    expansion_exponent: Exponent | None = key("Quasi-real; 1.28 if absent.")
    pressure_ratio: Growth | None = key("Quasi-real: the rise at constant volume; 1.7 if absent.")
    isobaric_ratio: Growth | None = key("Quasi-real: volume ratio at peak pressure; 1.4 if absent.")
    isothermal_ratio: Growth | None = key("Quasi-real: isothermal volume ratio; 1.3 if absent.")
    imep: Annotated[float, Measure(kinds.PRESSURE, least=0)] | None = key(
        "Wiebe: net mean pressure."
    )
    burn_start: Angle | None = key("Wiebe: after TDC; −12° if absent.")
    burn_duration: Angle | None = key("Wiebe: until 99.9 % is burnt; 65° if absent.")
    burn_shape: Annotated[float, Measure(kinds.NUMBER, least=0, most=10)] | None = key(
        "Wiebe: the exponent m; 2 if absent."
    )
    acting: (
        Annotated[str, Choice("head-end", "crank-end", "double", also={"single": "head-end"})]
        | None
    ) = key("Which sides of the piston work; head-end if absent.")
    crank_end: CrankEnd | None = key("The other side's trace or clearance; the keys that differ.")
    admission: Absolute | None = key("Steam: its pressure until the cut-off.")
    cut_off: Portion | None = key("Steam: the share of the stroke for which it is admitted.")
    compression: Portion | None = key("Steam: the share of the return that is closed; 0 if absent.")
    suction: Absolute | None = key("Compressor: the pressure that it draws at.")
    discharge: Absolute | None = key("Compressor: the pressure that it delivers at.")
    clearance: Clearance | None = key("Steam, compressor: as a share of that end's swept volume.")
    exponent: Exponent | None = key("Steam, compressor; 1 for steam if absent.")
    valve_loss: Annotated[float, Measure(kinds.NUMBER, least=0, most=0.9)] | None = key(
        "Compressor: the share of each pressure that its valve loses; 0 if absent."
    )
    unloaded: Annotated[str, Choice("head-end", "crank-end", "both")] | None = key(
        "Compressor: an end that sees only the suction pressure."
    )

    @model_validator(mode="before")
    @classmethod
    def _imply_the_model(cls, keys: Any) -> Any:
        if not isinstance(keys, dict) or keys.keys() & {"model", "file", "traces"}:
            return keys
        return {"model": "rated", **keys} if keys.keys() & {*LOAD_KEYS, "curve"} else keys
