"""This module builds the piston pin and a bar's fatigue line, and checks a piston's keys."""

from typing import TYPE_CHECKING

from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.engine import Engine
from crankcalc.spec.building.engine.strengths import check_material, check_strengths
from crankcalc.spec.models import parts

if TYPE_CHECKING:
    from crankcalc.mechanics.rod.parts import GoodmanLine, PistonPinTube

# Fatigue strength / tensile strength of a hardened and ground pin, and of a machined or peened bar.
PIN_ENDURANCE, BAR_ENDURANCE = 0.45, 0.3
_PISTON_ROD_KEYS = ("rod_material", "rod_length", "rod_root_diameter", "rod_notch_factor")


def endurance_of(material: parts.RodMaterialSection | None) -> "GoodmanLine | None":
    """Return the material's Goodman line, or None if it gives no tensile or fatigue strength.

    An absent fatigue strength is 0.3 of the tensile strength. Where the tensile strength is absent,
    the elastic limit takes its place against the mean stress.
    """
    if material is None or not material.given("tensile_strength", "fatigue_strength"):
        return None
    tensile = material.tensile_strength or material.elastic_limit
    from crankcalc.mechanics.rod.parts import GoodmanLine

    return GoodmanLine(material.fatigue_strength or BAR_ENDURANCE * tensile, tensile)


def pin_of(
    piston: parts.PistonSection, small_end: parts.BearingSection | None
) -> "PistonPinTube | None":
    """Return the piston pin's sizes, or None if the piston has no `pin` block.

    The diameter is the small end's if the pin gives none, and 0 if neither does. The eye's width is
    cut to the gap between the bosses: a tapered eye is wider than that only where it carries
    little.
    """
    if piston.pin is None:
        return None
    keys, eye = piston.pin, small_end or parts.BearingSection()
    diameter = keys.diameter or eye.diameter or 0.0
    width = min(eye.width or keys.gap, keys.gap)
    from crankcalc.mechanics.rod.parts import PistonPinTube

    return PistonPinTube(diameter, keys.inner_diameter, keys.length, keys.gap, width)


def _check_pin(
    piston: parts.PistonSection,
    small_end: parts.BearingSection | None,
    bore: float,
    path: Path,
    findings: Findings,
) -> None:
    if not (piston.pin and (pin := pin_of(piston, small_end))):
        return
    if not pin.diameter:
        findings.report_missing((*path, "diameter"), "give it, or bearings.small_end.diameter")
    elif pin.bore >= pin.diameter:
        findings.error((*path, "inner_diameter"), "must be less than the diameter")
    if pin.gap >= pin.length:
        findings.error((*path, "gap"), "must be less than the pin's length")
    if pin.length > bore and not piston.given("rod_diameter", "crosshead_mass"):
        findings.flag_implausible((*path, "length"), "is more than the bore; check the unit")
    if small_end and small_end.diameter and abs(pin.diameter / small_end.diameter - 1) > 0.02:
        findings.flag_implausible(
            (*path, "diameter"), "differs from bearings.small_end.diameter; correct one"
        )
    check_strengths(piston.pin.tensile_strength, piston.pin.fatigue_strength, path, findings)


def _check_piston(
    piston: parts.PistonSection,
    small_end: parts.BearingSection | None,
    bore: float,
    path: Path,
    findings: Findings,
) -> None:
    _check_pin(piston, small_end, bore, (*path, "pin"), findings)
    if not piston.rod_diameter and (needing := piston.given(*_PISTON_ROD_KEYS)):
        findings.report_missing((*path, "rod_diameter"), f"{needing[0]} needs it")
    elif (piston.rod_root_diameter or 0.0) > (piston.rod_diameter or 0.0):
        findings.error((*path, "rod_root_diameter"), "cannot be more than rod_diameter")
    if piston.rod_material:
        check_material(piston.rod_material, (*path, "rod_material"), findings)


def check_pistons(engine: Engine, findings: Findings) -> None:
    """Report the impossible and the implausible sizes of each piston's pin and piston rod."""
    section = engine.section
    small_end = section.bearings.small_end if section.bearings else None
    pairs = dict.fromkeys((data.piston, data.chamber.bore) for data in engine.cylinders.values())
    for piston, bore in pairs:
        path = ("engine", "piston") if piston == section.piston else ("engine", "cylinders")
        _check_piston(piston, small_end, bore, path, findings)
