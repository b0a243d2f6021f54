"""The keys of the `engine` section."""

import re
from collections import Counter
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator
from pydantic_core import core_schema

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models import parts
from crankcalc.spec.models.crankshaft import Crankshaft
from crankcalc.spec.models.fields import (
    Angle,
    Choice,
    Count,
    CylinderName,
    Factor,
    Flag,
    Measure,
    MeasureOrBlock,
    OneOrList,
    Position,
    Section,
    Size,
    SpeedRange,
    Whole,
    key,
    shorthand,
)
from crankcalc.spec.models.pressure import Pressure
from crankcalc.spec.models.volumes import Volumes

EQUAL_COMPRESSION = "equal-compression"
CompressionRatio = Annotated[float | Volumes, MeasureOrBlock(Volumes, kinds.NUMBER, above=1)]
PinRadius = Annotated[float | str, Measure(kinds.LENGTH, least=0, words=(EQUAL_COMPRESSION,))]
Counterweight = Annotated[
    parts.Counterweight, shorthand("balance_factor", parts.Counterweight | str | float)
]
_CYCLES = {"4": "four-stroke", "4stroke": "four-stroke", "2": "two-stroke", "2stroke": "two-stroke"}
_LAYOUTS = ("inline", "vee", "vr", "w", "boxer", "banks", "radial", "custom")
_TYPES = {"v": "vee", "straight": "inline", "flat": "boxer", "star": "radial"}


def _split_order(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    return list(value) if re.fullmatch(r"[1-9]{2,9}", value) else re.split(r"[-–—−,;\s]+", value)


def _each_once(order: list[int | str]) -> list[int | str]:
    if repeated := [name for name, count in Counter(order).items() if count > 1]:
        absent = [number for number in range(1, len(order) + 1) if number not in order]
        is_numbered = absent and isinstance(repeated[0], int)
        lacking = f" and cylinder {absent[0]} is missing" if is_numbered else ""
        raise ValueError(f"cylinder {repeated[0]} is repeated{lacking}; name each cylinder once")
    return order


FiringOrder = Annotated[
    list[CylinderName],
    BeforeValidator(_split_order, json_schema_input_type=str | int | list[int | str]),
    AfterValidator(_each_once),
]


def _split_intervals(value: Any) -> Any:
    return re.split(r"\s*[-–—−/;]\s*|,\s+", value) if isinstance(value, str) else value


FiringIntervals = Annotated[
    list[Annotated[float, Measure(kinds.ANGLE, least=0)]],
    BeforeValidator(_split_intervals, json_schema_input_type=str | float | list[float | str]),
]


class LinkPin(Section):
    radius: Annotated[list[PinRadius], OneOrList] = key(
        "From the big end's centre, or equal-compression; on a radial also a list.", ...
    )
    angle: Annotated[list[Angle], OneOrList] | None = key(
        "From the master's shank; the angle between the two cylinders if absent."
    )
    skew: Annotated[float, Measure(kinds.NUMBER, least=-1, most=1)] = key(
        "Adds ε to the angle, with sin ε = skew·(R/L)·sin(axis).", 0.0
    )


class Cylinder(Section):
    number: Count = key("As the firing order names it.", ...)
    axis: Angle = key("Direction of the bore, from x.", ...)
    offset: Position = key("Of the bore from the crankshaft's centre.", 0.0)
    position: Position | None = key("Along the crankshaft; its throw's if absent.")
    pin_angle: Angle = key("Of its own split pin, from the throw.", 0.0)
    link_pin: LinkPin | None = key("Makes its rod a link rod of the throw's first cylinder.")
    fires_at: Angle | None = key("The crank angle of its firing TDC, to within 45°.")
    bore: Size | None = key("In place of the engine's.")
    compression_ratio: CompressionRatio | None = key("In place of the engine's.")
    piston: parts.Piston | None = key("In place of the engine's.")
    rod: parts.Rod | None = key("In place of the engine's rod or link rod.")
    pressure: Pressure | None = key("In place of the engine's.")


class Throw(Section):
    angle: Angle = key("Where it points at crank angle 0, from x.", ...)
    position: Position | None = key("Along the crankshaft.")
    cylinders: list[Cylinder] = key(
        "The first is the master.", ..., min_length=1, max_length=bounds.CYLINDERS
    )


class Changes(Section):
    number: CylinderName = key("The cylinder's number or name.", ...)
    bore: Size | None = key("In place of the engine's.")
    compression_ratio: CompressionRatio | None = key("In place of the engine's.")
    piston: parts.Piston | None = key("The keys that differ.")
    rod: parts.Rod | None = key("The keys that differ from its rod's or link rod's.")
    pressure: Pressure | None = key("The keys that differ, or a whole other source.")


class Bank(Section):
    cylinders: list[CylinderName] = key(
        "From the front, by number or name.", ..., min_length=1, max_length=bounds.CYLINDERS
    )
    axis: Angle | None = key("Direction of its bores, from x.")
    offset: Position = key("Of its bores from the crankshaft's centre.", 0.0)
    throws: list[Annotated[int, Whole(most=bounds.CYLINDERS)]] | None = key(
        "Each cylinder's throw, from the front; 1, 2, … if absent."
    )
    shift: Position = key(
        "Of its cylinders along the crankshaft, from their throws' stations.", 0.0
    )
    link_pin: LinkPin | None = key("Makes its rods link rods.")


class _BankOrList:
    """Lets a list of cylinders stand for a bank."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return core_schema.no_info_before_validator_function(
            lambda value: {"cylinders": value} if isinstance(value, list) else value,
            handler(source),
        )

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        return {"anyOf": [handler(schema), {"type": "array"}]}


class Layout(Section):
    type: Annotated[str, Choice(*_LAYOUTS, also=_TYPES)] = key(
        "The arrangement of the cylinders.", ...
    )
    cylinders: Annotated[int, Whole(most=bounds.CYLINDERS)] | None = key(
        "How many; in one row of a radial."
    )
    pitch: Size | None = key("Between throws, or between a boxer's neighbours in a bank.")
    throw_angles: Annotated[list[Angle], OneOrList] | None = key(
        "From throw 1; those of even firing if absent."
    )
    offset: Position | None = key("Inline, vr: of the bores from the crankshaft's centre.")
    bank_angle: Angle | None = key(
        "Vee, vr, w: from the first bank to the next; negative swaps them."
    )
    bank_offset: Position | None = key(
        "Vee, w, boxer: shift of each next bank along the crankshaft."
    )
    split_pins: Flag | None = key("Give each rod its own pin, so that the firing is even.")
    numbering: (
        Annotated[str, Choice("by-bank", "alternating", also={"byrow": "by-bank"})] | None
    ) = key("Bank by bank, or to and fro between them; found from the firing order if absent.")
    banks: list[Annotated[Bank, _BankOrList()]] | None = key(
        "Each bank's cylinders from the front; for type banks, a block each.",
        min_length=1,
        max_length=bounds.CYLINDERS,
    )
    rows: Annotated[int, Whole(most=bounds.CYLINDERS)] | None = key("Radial: how many.")
    row_angle: Angle | None = key("Radial: how far each row is turned from the one before.")
    masters: Annotated[list[CylinderName], OneOrList] | None = key(
        "Radial: each row's master cylinder."
    )
    link_pin: LinkPin | None = key("Vee, w, radial: where the link rods meet the master rod.")
    throws: list[Throw] | None = key(
        "Custom: everything spelled out.", min_length=1, max_length=bounds.CYLINDERS
    )


class Engine(Section):
    cycle: Annotated[str, Choice("four-stroke", "two-stroke", also=_CYCLES)] = key(
        "Four-stroke if absent, except for steam engines and compressors.", "four-stroke"
    )
    bore: Size | None = key("Diameter of the cylinders.")
    stroke: Size | None = key("Twice the crank radius.")
    compression_ratio: CompressionRatio | None = key(
        "Of plain and master cylinders; or the volumes that give it."
    )
    reduction_ratio: Factor = key("Crankshaft speed / output speed of a built-in gear.", 1.0)
    piston: parts.Piston | None = key("Each piston.")
    rod: parts.Rod | None = key("Each plain or master rod.")
    link_rod: parts.Rod | None = key("Each link rod.")
    crank: parts.Crank | None = key("Each throw's own unbalance.")
    counterweight: Annotated[list[Counterweight], OneOrList] | None = key(
        "One for each throw, a list, or a balance factor.", max_length=bounds.LIST_ITEMS
    )
    balancers: list[parts.Balancer] | None = key("Balance shafts.", max_length=bounds.LIST_ITEMS)
    anti_vibrator: Annotated[list[parts.AntiVibrator], OneOrList] | None = key(
        "An epicyclic weight on the crank pin, or a list of them.", max_length=bounds.CYLINDERS
    )
    crankshaft: Crankshaft | None = key("Its drawing, for `crankshaft` and `torsion`.")
    flywheel: parts.Flywheel | None = key("For `torque`.")
    bearings: parts.Bearings | None = key("Sizes and places, for `bearings` and `film`.")
    oil: parts.Oil | None = key("For `film`.")
    speed_range: SpeedRange | None = key(
        "Lowest and highest speed under load; if absent the "
        "shaft line's, or 20 % to 105 % of rated.",
        min_length=2,
        max_length=2,
    )
    cylinders: list[Changes] = key(
        "Those that differ from the rest.", [], max_length=bounds.CYLINDERS
    )
    layout: Layout | None = key("How the cylinders stand.")
    firing_order: FiringOrder | None = key("Such as 1-3-4-2, 1342 or A1-B2-…, or a list.")
    firing_intervals: FiringIntervals | None = key(
        "From each firing of the order to the next, such as 405/315; even if absent.",
        min_length=1,
        max_length=bounds.CYLINDERS,
    )
    pressure: Pressure | None = key("If absent, only inertia acts.")
