"""This module lists the rod parts that a file describes on a cylinder, and those that it omits."""

from collections.abc import Iterator

from crankcalc.analyses.rod.bolts import BigEndBolts
from crankcalc.analyses.rod.criteria import NO_BOLTS, NO_PIN
from crankcalc.analyses.rod.part import RodPart
from crankcalc.analyses.rod.pin import PistonPin
from crankcalc.analyses.rod.piston_rod import PistonRod
from crankcalc.analyses.rod.shank import (
    REQUIRED_FATIGUE_SAFETY_FACTOR,
    REQUIRED_SAFETY_FACTOR,
    ShankFatigue,
    ShankStrength,
)
from crankcalc.operation.duty_run import DutyRun
from crankcalc.readers.document import key_name
from crankcalc.spec.building.engine.cylinders import BuiltCylinder
from crankcalc.spec.building.engine.needs import MissingKey
from crankcalc.spec.building.engine.pistons import endurance_of, pin_of
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, unjudged


def _bolts_and_shank(run: DutyRun, built: BuiltCylinder) -> Iterator[RodPart]:
    rod = built.rod
    if rod.keys is None:
        return
    if rod.bolts and rod.keys.bolts:
        yield BigEndBolts(rod.bolts, rod.keys.bolts, rod.keys.cap_mass or 0.0)
    if isinstance(rod.shank, MissingKey):
        return
    yield ShankStrength(rod.shank, rod.keys.min_safety or REQUIRED_SAFETY_FACTOR)
    if rod.material and (goodman := endurance_of(rod.material)):
        if not rod.material.fatigue_strength:
            run.note(
                "The shank's fatigue_strength is taken as 0.3 of its tensile strength, which "
                "holds if it is machined or peened. A forged skin has less."
            )
        required = rod.material.min_safety or REQUIRED_FATIGUE_SAFETY_FACTOR
        yield ShankFatigue(rod.shank, goodman, required)


def described_parts(run: DutyRun, number: int) -> list[RodPart]:
    """Return the parts that the file describes on the cylinder with this number."""
    built = run.engine.cylinders[number]
    bearings = run.engine.section.bearings
    parts = list(_bolts_and_shank(run, built))
    tube = pin_of(built.piston, bearings.small_end if bearings else None)
    if tube and built.piston.pin:
        parts.append(PistonPin(tube, built.piston.pin))
    if run.engine.has_crosshead(number):
        is_compressor = bool(built.pressure and built.pressure.is_compressor(built.chamber))
        parts.append(PistonRod(built.piston, is_compressor))
    return parts


def undescribed_parts(built: BuiltCylinder, is_link: bool) -> Iterator[Judgement]:
    """Yield a row that is not judged for each part of a cylinder that the file omits.

    A link rod is taken to have no cap, unless the file gives it bolts.
    """
    rod = built.rod
    if isinstance(rod.shank, MissingKey):
        keys = f"{key_name(rod.path)}: section, material"
        shank = unjudged(catalogue.ROD_SHANK, keys, rod.shank.reason, "rod shank", "shank")
        yield shank.about(catalogue.ROD_SHANK, catalogue.ROD_FATIGUE)
    elif endurance_of(rod.material) is None:
        keys = f"{key_name(rod.path)}.material.tensile_strength"
        yield unjudged(catalogue.ROD_FATIGUE, keys, "missing", alias="shank")
    if rod.bolts is None and not is_link:
        yield NO_BOLTS
    if built.piston.pin is None:
        yield NO_PIN
