"""This module declares the keys of the `engine` section, with its layout and its firing order."""

import re
from collections import Counter
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models import parts
from crankcalc.spec.models.crankshaft import CrankshaftSection
from crankcalc.spec.models.fields import (
    ChoiceField,
    OneOrList,
    QuantityField,
    QuantityOrBlockField,
    Section,
    ShorthandFor,
    WholeNumberField,
    key,
    required_key,
)
from crankcalc.spec.models.key_types import (
    Angle,
    Count,
    CylinderName,
    Factor,
    Flag,
    Position,
    Size,
    SpeedRange,
)
from crankcalc.spec.models.pressure import PressureSection
from crankcalc.spec.models.volumes import ClearanceVolumesSection

EQUAL_COMPRESSION = "equal-compression"
CompressionRatio = Annotated[
    float | ClearanceVolumesSection,
    QuantityOrBlockField(ClearanceVolumesSection, kinds.NUMBER, above=1),
]
PinRadius = Annotated[float | str, QuantityField(kinds.LENGTH, least=0, words=(EQUAL_COMPRESSION,))]
CounterweightOrFactor = Annotated[
    parts.CounterweightSection, ShorthandFor("balance_factor", "string", "number")
]
_CYCLE_SPELLINGS = {
    "4": "four-stroke",
    "4stroke": "four-stroke",
    "2": "two-stroke",
    "2stroke": "two-stroke",
}
_LAYOUTS = ("inline", "vee", "vr", "w", "boxer", "banks", "radial", "custom")
_LAYOUT_SPELLINGS = {"v": "vee", "straight": "inline", "flat": "boxer", "star": "radial"}


def _split_firing_order(value: Any) -> Any:
    """Split a firing order that is written as text, such as 1-3-4-2 or 1342, into a list."""
    if not isinstance(value, str):
        return value
    return list(value) if re.fullmatch(r"[1-9]{2,9}", value) else re.split(r"[-–—−,;\s]+", value)


def _check_no_repeats(order: list[int | str]) -> list[int | str]:
    """Check that a firing order names no cylinder twice, and return it."""
    if repeated := [name for name, count in Counter(order).items() if count > 1]:
        absent = [number for number in range(1, len(order) + 1) if number not in order]
        is_numbered = absent and isinstance(repeated[0], int)
        lacking = f" and cylinder {absent[0]} is missing" if is_numbered else ""
        raise ValueError(f"cylinder {repeated[0]} is repeated{lacking}; name each cylinder once")
    return order


FiringOrder = Annotated[
    list[CylinderName],
    BeforeValidator(_split_firing_order, json_schema_input_type=str | int | list[int | str]),
    AfterValidator(_check_no_repeats),
]


def _split_intervals(value: Any) -> Any:
    """Split firing intervals that are written as text, such as 405/315, into a list.

    A comma separates only if a blank follows it, since it may be a decimal comma.
    """
    return re.split(r"\s*[-–—−/;]\s*|,\s+", value) if isinstance(value, str) else value


FiringIntervals = Annotated[
    list[Annotated[float, QuantityField(kinds.ANGLE, least=0)]],
    BeforeValidator(_split_intervals, json_schema_input_type=str | float | list[float | str]),
]


class LinkPinSection(Section):
    """A link pin joins a link rod to the big end of its master rod."""

    radius: Annotated[list[PinRadius], OneOrList] = required_key(
        "The pin's distance from the big end's centre, or equal-compression. A radial also takes "
        "a list."
    )
    angle: Annotated[list[Angle], OneOrList] | None = key(
        "The pin's angle from the master rod's shank. The default is the angle between the two "
        "cylinders."
    )
    skew: Annotated[float, QuantityField(kinds.NUMBER, least=-1, most=1)] = key(
        "Adds ε to the pin's angle, with sin ε = skew·(R/L)·sin(axis).", default=0.0
    )


class CustomCylinderSection(Section):
    """This block places one cylinder of a custom layout, and gives any parts of its own."""

    number: Count = required_key("The cylinder's number, as in the firing order.")
    axis: Angle = required_key("The direction of the bore, as an angle from x.")
    offset: Position = key("The offset of the bore from the crankshaft's centre.", default=0.0)
    position: Position | None = key(
        "The position along the crankshaft. The default is that of its throw."
    )
    pin_angle: Angle = key(
        "The angle from the throw to this cylinder's own split pin.", default=0.0
    )
    link_pin: LinkPinSection | None = key(
        "The link pin that makes this cylinder's rod a link rod of the throw's first cylinder."
    )
    fires_at: Angle | None = key("The crank angle of the cylinder's firing TDC, to within 45°.")
    bore: Size | None = key("This cylinder's bore, in place of the engine's.")
    compression_ratio: CompressionRatio | None = key(
        "This cylinder's compression ratio, in place of the engine's."
    )
    piston: parts.PistonSection | None = key("This cylinder's piston, in place of the engine's.")
    rod: parts.RodSection | None = key(
        "This cylinder's rod, in place of the engine's rod or link rod."
    )
    pressure: PressureSection | None = key("This cylinder's pressure, in place of the engine's.")


class CustomThrowSection(Section):
    """A throw of a custom layout is one crank with the cylinders whose rods run on it."""

    angle: Angle = required_key("The direction of the throw at crank angle 0, as an angle from x.")
    position: Position | None = key("The position along the crankshaft.")
    cylinders: list[CustomCylinderSection] = required_key(
        "The cylinders on this throw. The first one has the master rod.",
        min_length=1,
        max_length=bounds.CYLINDERS,
    )


class CylinderOverrideSection(Section):
    """This block says how one cylinder differs from the rest of the engine."""

    number: CylinderName = required_key("The cylinder's number or name.")
    bore: Size | None = key("This cylinder's bore, in place of the engine's.")
    compression_ratio: CompressionRatio | None = key(
        "This cylinder's compression ratio, in place of the engine's."
    )
    piston: parts.PistonSection | None = key("The keys that differ from the engine's piston.")
    rod: parts.RodSection | None = key("The keys that differ from the engine's rod or link rod.")
    pressure: PressureSection | None = key(
        "The keys that differ from the engine's pressure, or a whole other source of pressure."
    )


class BankSection(Section):
    """A bank is a row of cylinders whose bores point the same way."""

    cylinders: list[CylinderName] = required_key(
        "The bank's cylinders from the front, by number or name.",
        min_length=1,
        max_length=bounds.CYLINDERS,
    )
    axis: Angle | None = key("The direction of the bores, as an angle from x.")
    offset: Position = key("The offset of the bores from the crankshaft's centre.", default=0.0)
    throws: list[Annotated[int, WholeNumberField(most=bounds.CYLINDERS)]] | None = key(
        "The throw of each cylinder, from the front. The default is 1, 2 and so on."
    )
    shift: Position = key(
        "How far the cylinders are shifted along the crankshaft from their throws.", default=0.0
    )
    link_pin: LinkPinSection | None = key("The link pin that makes this bank's rods link rods.")


class LayoutSection(Section):
    """The layout says how the cylinders and the throws are arranged.

    A description that starts with types of layout, such as 'Radial:', holds for those only.
    """

    type: Annotated[str, ChoiceField(*_LAYOUTS, also=_LAYOUT_SPELLINGS)] = required_key(
        "The arrangement of the cylinders."
    )
    cylinders: Annotated[int, WholeNumberField(most=bounds.CYLINDERS)] | None = key(
        "The number of cylinders. For a radial, the number in one row."
    )
    pitch: Size | None = key(
        "The distance between throws, or between neighbouring cylinders in a boxer's bank."
    )
    throw_angles: Annotated[list[Angle], OneOrList] | None = key(
        "The angle by which each throw leads throw 1. The default angles give even firing."
    )
    offset: Position | None = key(
        "Inline, vr: the offset of the bores from the crankshaft's centre."
    )
    bank_angle: Angle | None = key(
        "Vee, vr, w: the angle from the first bank to the next. A negative angle swaps the banks."
    )
    bank_offset: Position | None = key(
        "Vee, w, boxer: how far each bank is shifted along the crankshaft from the one before."
    )
    split_pins: Flag | None = key(
        "Whether each rod has a crank pin of its own, so that the firing is even."
    )
    numbering: (
        Annotated[str, ChoiceField("by-bank", "alternating", also={"byrow": "by-bank"})] | None
    ) = key(
        "Whether the cylinders are numbered bank by bank, or alternately between the banks. By "
        "default this is found from the firing order."
    )
    banks: list[Annotated[BankSection, ShorthandFor("cylinders", "array")]] | None = key(
        "The cylinders of each bank, from the front. For the type banks, give a block for each "
        "bank.",
        min_length=1,
        max_length=bounds.CYLINDERS,
    )
    rows: Annotated[int, WholeNumberField(most=bounds.CYLINDERS)] | None = key(
        "Radial: the number of rows."
    )
    row_angle: Angle | None = key("Radial: how far each row is turned from the one before.")
    masters: Annotated[list[CylinderName], OneOrList] | None = key(
        "Radial: the master cylinder of each row."
    )
    link_pin: LinkPinSection | None = key(
        "Vee, w, radial: where the link rods meet the master rod."
    )
    throws: list[CustomThrowSection] | None = key(
        "Custom: every throw with its cylinders.", min_length=1, max_length=bounds.CYLINDERS
    )


class EngineSection(Section):
    """This section describes the engine: its crank train, its layout and its cylinder pressure.

    It needs only the keys that its commands use. A command that lacks a key names it.
    """

    cycle: Annotated[str, ChoiceField("four-stroke", "two-stroke", also=_CYCLE_SPELLINGS)] = key(
        "The working cycle. The default is four-stroke, except for steam engines and compressors.",
        default="four-stroke",
    )
    bore: Size | None = key("The diameter of the cylinders.")
    stroke: Size | None = key("The stroke, which is twice the crank radius.")
    compression_ratio: CompressionRatio | None = key(
        "The compression ratio of the cylinders with plain or master rods, or the volumes that "
        "give it."
    )
    reduction_ratio: Factor = key(
        "The ratio of a built-in gear: crankshaft speed / output speed.", default=1.0
    )
    piston: parts.PistonSection | None = key("The piston of each cylinder.")
    rod: parts.RodSection | None = key("Each plain or master connecting rod.")
    link_rod: parts.RodSection | None = key("Each link rod.")
    crank: parts.CrankUnbalanceSection | None = key(
        "The unbalance of each throw, without counterweights."
    )
    counterweight: Annotated[list[CounterweightOrFactor], OneOrList] | None = key(
        "One counterweight that every throw has, a list of counterweights, or a balance factor.",
        max_length=bounds.LIST_ITEMS,
    )
    balancers: list[parts.BalancerSection] | None = key(
        "The balance shafts, with one entry for each eccentric mass.", max_length=bounds.LIST_ITEMS
    )
    anti_vibrator: Annotated[list[parts.AntiVibratorSection], OneOrList] | None = key(
        "An epicyclic weight on the crank pin, or a list of them.", max_length=bounds.CYLINDERS
    )
    crankshaft: CrankshaftSection | None = key(
        "The crankshaft's drawing, for `crankshaft` and `torsion`."
    )
    flywheel: parts.FlywheelSection | None = key("The flywheel, for `torque`.")
    bearings: parts.EngineBearingsSection | None = key(
        "The sizes and positions of the bearings, for `bearings` and `film`."
    )
    oil: parts.OilSection | None = key("The lubricating oil, for `film`.")
    speed_range: SpeedRange | None = key(
        "The lowest and the highest speed under load. The default is the shaft line's range, or "
        "else 20 % to 105 % of the rated speed.",
        min_length=2,
        max_length=2,
    )
    cylinders: list[CylinderOverrideSection] = key(
        "The cylinders that differ from the rest.", default=[], max_length=bounds.CYLINDERS
    )
    layout: LayoutSection | None = key("The arrangement of the cylinders and the throws.")
    firing_order: FiringOrder | None = key(
        "The firing order, such as 1-3-4-2, 1342 or A1-B2-…, or as a list."
    )
    firing_intervals: FiringIntervals | None = key(
        "The crank angles from each firing in the order to the next, such as 405/315. The "
        "default is even firing.",
        min_length=1,
        max_length=bounds.CYLINDERS,
    )
    pressure: PressureSection | None = key(
        "The cylinder pressure. Without it, only inertia forces act."
    )
