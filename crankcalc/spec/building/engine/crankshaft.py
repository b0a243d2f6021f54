"""This module checks `engine.crankshaft`, and finds each throw's span, stiffness and inertia."""

import bisect
import math
from typing import NamedTuple

from crankcalc.mechanics.bearings import bearings_between_throws
from crankcalc.mechanics.crank_train.model import CrankTrain
from crankcalc.mechanics.crankshaft.drawing import (
    RoundCrossSection,
    ThrowDrawing,
    handbook_stiffnesses,
    throw_inertia,
)
from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.needs import MissingKey
from crankcalc.spec.building.engine.weights import nearest_throws
from crankcalc.spec.building.materials import check_density
from crankcalc.spec.models import crankshaft as models
from crankcalc.spec.models.engine import EngineSection

CRANKSHAFT: Path = ("engine", "crankshaft")
_BEARING_OF = {"pin": "big_end", "journal": "main"}
# A counterweight's inertia / (its unbalance × the radius of its centre of gravity), as a sector's.
_SECTOR_FACTOR = 1.5


class BuiltThrow(NamedTuple):
    """A built throw is the length of crankshaft between two main bearings."""

    bearings: tuple[float, float]  # positions of its front and rear main bearings, m
    carter: float  # torsional stiffness by Carter's formula, N·m/rad
    ker_wilson: float  # the same by Ker Wilson's
    stiffness: float  # the one to use: measured, or else the mean of those two
    inertia: float  # kg·m², with counterweights, without rods and pistons


class BuiltCrankshaft(NamedTuple):
    """A built crankshaft has one drawing for all its throws, which are listed as in the train."""

    section: models.CrankshaftSection
    drawing: ThrowDrawing
    throws: list[BuiltThrow] | MissingKey  # or why the formulas do not cover them


def with_shared_diameters(section: EngineSection, findings: Findings) -> EngineSection:
    """Return the section with each bearing's diameter copied to its pin or journal, or back.

    A file need give that diameter only once. If it gives both, they must agree within 0.5 %.
    """
    crank, bearings = section.crankshaft, section.bearings
    if not (crank and bearings):
        return section
    for part, kind in _BEARING_OF.items():
        journal = getattr(crank, part) or models.JournalSection()
        bearing = getattr(bearings, kind)
        if bearing is None:
            continue
        diameter = journal.diameter or bearing.diameter
        if diameter and bearing.diameter and abs(diameter / bearing.diameter - 1) > 0.005:
            message = f"bearings.{kind} has {bearing.diameter * 1e3:g} mm; correct one"
            findings.error((*CRANKSHAFT, part, "diameter"), message)
        sized_journal = journal.model_copy(update={"diameter": diameter})
        crank = crank.model_copy(update={part: sized_journal})
        if bearing.width and not bearing.diameter:
            sized_bearing = bearing.model_copy(update={"diameter": journal.diameter})
            bearings = bearings.model_copy(update={kind: sized_bearing})
    return section.model_copy(update={"crankshaft": crank, "bearings": bearings})


def _pin_or_journal(
    crank: models.CrankshaftSection, part: str, findings: Findings
) -> RoundCrossSection:
    """Return the sizes of the "pin" or the "journal", with NaN for those that are absent."""
    journal = getattr(crank, part) or models.JournalSection()
    path = (*CRANKSHAFT, part)
    if journal.diameter is None:
        findings.report_missing(
            (*path, "diameter"), f"give it here or in bearings.{_BEARING_OF[part]}"
        )
    elif journal.inner_diameter >= journal.diameter:
        findings.error((*path, "inner_diameter"), "must be less than the diameter")
    if journal.fillet is None and not (part == "journal" and crank.semi_built):
        findings.report_missing((*path, "fillet"), "give its radius")
    return RoundCrossSection(
        journal.diameter or math.nan,
        journal.inner_diameter,
        journal.fillet or math.nan,
        journal.recess,
    )


def _check_throw(
    drawing: ThrowDrawing, section: EngineSection, train: CrankTrain, findings: Findings
) -> None:
    """Check that the recesses fit the web, and the oil hole, fillets and big ends the pin."""
    pin = drawing.pin
    big_end = section.bearings and section.bearings.big_end
    if pin.recess + drawing.journal.recess >= drawing.web_thickness:
        findings.error(
            (*CRANKSHAFT, "web", "thickness"), "the fillets' recesses cut right through it"
        )
    if drawing.oil_hole >= min(pin.diameter / 2, drawing.pin_length):
        findings.error(
            (*CRANKSHAFT, "oil_hole", "diameter"), "is too large for the pin; check the unit"
        )
    if 2 * (pin.fillet - pin.recess) >= drawing.pin_length:
        findings.error((*CRANKSHAFT, "pin", "fillet"), "two such fillets leave nothing of the pin")
    half_width = (big_end.width or 0.0) / 2 if big_end else 0.0
    reaches = [abs(c.position - t.position) + half_width for t, c in train.placed_cylinders()]
    if (needed := 2 * max(reaches)) > 1.000001 * drawing.pin_length:
        findings.error((*CRANKSHAFT, "pin", "length"), f"the big ends need {needed * 1e3:.4g} mm")


def _bearing_spans(
    section: EngineSection, train: CrankTrain
) -> list[tuple[float, float]] | MissingKey:
    """Return the positions of each throw's two main bearings, or why it has no two of its own.

    The rule and the handbooks' formulas cover only one throw, without split pins, between two
    bearings.
    """
    main = section.bearings and section.bearings.main
    layout = section.layout
    positions = [throw.position for throw in train.throws]
    path = ("engine", "bearings", "main", "positions")
    given = main.positions if main else None
    pitch = layout.pitch if layout else None
    if math.isnan(sum(positions)) or not (given or pitch or len(set(positions)) > 1):
        return MissingKey(
            path, "missing; the throws' bending and stiffness need the bearings' positions"
        )
    mains = given or bearings_between_throws(train, pitch or 0.0)
    next_bearings = [bisect.bisect(mains, place) for place in positions]
    for number, (throw, slot) in enumerate(zip(train.throws, next_bearings, strict=True), 1):
        scope = "the rule and the handbooks cover one plain throw between two bearings, and"
        if slot in (0, len(mains)):
            return MissingKey(path, f"{scope} throw {number} is overhung")
        if (first := next_bearings.index(slot) + 1) < number:
            return MissingKey(
                path, f"{scope} throws {first} and {number} stand between the same two"
            )
        if len({round(c.linkage.crank_pin_angle, 6) for c in throw.cylinders}) > 1:
            return MissingKey(("engine", "layout"), f"{scope} throw {number} has split pins")
    return [(mains[slot - 1], mains[slot]) for slot in next_bearings]


def _counterweight_inertias(train: CrankTrain) -> list[float]:
    """Return the inertia of the counterweights on each throw, in kg·m².

    A weight that is placed by position turns with the throw nearest to it.
    """
    inertias = [0.0] * len(train.throws)
    for weight in train.counterweights:
        inertia = _SECTOR_FACTOR * abs(weight.unbalance) * (weight.radius or train.throws[0].radius)
        carriers = (
            nearest_throws(train, weight.position) if weight.throw is None else [weight.throw]
        )
        for index in carriers:
            inertias[index] += inertia / len(carriers)
    return inertias


def build_crankshaft(
    section: EngineSection, train: CrankTrain, findings: Findings
) -> BuiltCrankshaft | None:
    """Return the crankshaft with its throws, or None if the file has none or it is refused."""
    if (crank := section.crankshaft) is None:
        return None
    pin, journal = (
        _pin_or_journal(crank, "pin", findings),
        _pin_or_journal(crank, "journal", findings),
    )
    hole = crank.oil_hole.diameter if crank.oil_hole else 0.0
    material = crank.material or models.CrankMaterialSection()
    drawing = ThrowDrawing(
        train.throws[0].radius,
        pin,
        crank.pin.length,
        journal,
        crank.web.thickness,
        crank.web.width,
        hole,
    )
    check_density(material.density, (*CRANKSHAFT, "material"), findings)
    if not 200e6 <= (material.tensile_strength or 1e9) <= 2000e6:
        findings.error(
            (*CRANKSHAFT, "material", "tensile_strength"), "no crank steel has that; check the unit"
        )
    if (crank.fatigue_strength or 0.0) > (material.tensile_strength or 1500e6):
        findings.error(
            (*CRANKSHAFT, "fatigue_strength"), "is above the tensile strength; check the unit"
        )
    _check_throw(drawing, section, train, findings)
    if findings.has_error_under(*CRANKSHAFT):
        return None
    if isinstance(spans := _bearing_spans(section, train), MissingKey):
        return BuiltCrankshaft(crank, drawing, spans)
    main = section.bearings and section.bearings.main
    shell_width = (main.width or 0.0) if main else 0.0
    weight_inertias = _counterweight_inertias(train)
    throws = []
    for index, (throw, (front, rear)) in enumerate(zip(train.throws, spans, strict=True)):
        room = 2 * min(throw.position - front, rear - throw.position) - shell_width
        round_off = 1e-9 if shell_width else 0.0
        if drawing.length > room + round_off or drawing.length >= rear - front:
            message = (
                f"the pin and webs are {drawing.length * 1e3:.4g} mm long, and do not fit in the "
                f"{room * 1e3:.4g} mm between the bearings of throw {index + 1}"
            )
            findings.error((*CRANKSHAFT, "web", "thickness"), message)
            return None
        journal_length = rear - front - drawing.length
        carter, ker_wilson = handbook_stiffnesses(drawing, journal_length, material.shear_modulus)
        inertia = throw_inertia(drawing, journal_length, material.density) + weight_inertias[index]
        stiffness = crank.throw_stiffness or (carter + ker_wilson) / 2
        if stiffness <= 0 or min(carter, ker_wilson) <= 0:
            findings.error(
                (*CRANKSHAFT, "web"), "is too thin or narrow for any throw; check the units"
            )
            return None
        throws.append(
            BuiltThrow((front, rear), carter, ker_wilson, stiffness, crank.throw_inertia or inertia)
        )
    return BuiltCrankshaft(crank, drawing, throws)
