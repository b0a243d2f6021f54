"""The parts that a file describes on each cylinder, and those that it leaves out."""

from collections.abc import Iterator

from crankcalc.analyses.rod import bolts, pin, shank
from crankcalc.analyses.rod.criteria import NO_BOLTS, NO_PIN
from crankcalc.analyses.rod.part import Part
from crankcalc.analyses.rod.piston_rod import PistonRod
from crankcalc.duty.condition import OperatingCondition
from crankcalc.mechanics.gas_cycles.cylinder_gas import mean_pressure
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.gas import gas_in
from crankcalc.readers.document import key_name
from crankcalc.spec.building.engine.cylinders import BuiltCylinder
from crankcalc.spec.building.engine.needs import MissingKey
from crankcalc.spec.building.engine.pistons import endurance_of, pin_of
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, unjudged

_CROSSHEAD_KEYS = (
    *("rod_diameter", "crosshead_mass", "min_reversal"),
    *("max_tension", "max_compression", "max_gas_load"),
)


def has_crosshead(run: DutyRun, data: BuiltCylinder) -> bool:
    drawing = run.engine.section.crankshaft
    is_said = any(getattr(data.piston, key) for key in _CROSSHEAD_KEYS)
    return is_said or bool(drawing and drawing.crosshead)


def _is_compressor(run: DutyRun, number: int) -> bool:
    """It takes work, and does not burn."""
    source = run.engine.cylinders[number].pressure
    if source is None or source.has_combustion:
        return False
    gas = gas_in(run.machine, OperatingCondition(run.speed))[number]
    return mean_pressure(gas.chamber.linkage, gas.curve, gas.cycle) < 0


def _of_the_rod(run: DutyRun, data: BuiltCylinder) -> Iterator[Part]:
    rod = data.rod
    if rod.keys is None:
        return
    if rod.bolts and rod.keys.bolts:
        yield bolts.Joint(rod.bolts, rod.keys.bolts, rod.keys.cap_mass or 0.0)
    if isinstance(rod.shank, MissingKey):
        return
    yield shank.Shank(rod.shank, rod.keys.min_safety or shank.REQUIRED_SAFETY)
    if rod.material and (endurance := endurance_of(rod.material)):
        if not rod.material.fatigue_strength:
            run.note(
                "The shank's fatigue_strength is taken as 0.3 of its tensile strength, which "
                "holds if it is machined or peened. A forged skin has less."
            )
        required = rod.material.min_safety or shank.REQUIRED_FATIGUE_SAFETY
        yield shank.Fatigue(rod.shank, endurance, required)


def parts_of(run: DutyRun, number: int) -> list[Part]:
    data = run.engine.cylinders[number]
    bearings = run.engine.section.bearings
    found = list(_of_the_rod(run, data))
    sizes = pin_of(data.piston, bearings.small_end if bearings else None)
    if sizes and data.piston.pin:
        found.append(pin.PistonPin(sizes, data.piston.pin))
    if has_crosshead(run, data):
        found.append(PistonRod(data.piston, _is_compressor(run, number)))
    return found


def absent_parts(data: BuiltCylinder, is_link: bool) -> Iterator[Judgement]:
    """A link rod has no cap, unless the file gives it bolts."""
    rod = data.rod
    if isinstance(rod.shank, MissingKey):
        keys = f"{key_name(rod.path)}: section, material"
        yield unjudged(catalogue.ROD_SHANK, keys, rod.shank.reason, "rod shank", "shank")
    elif endurance_of(rod.material) is None:
        keys = f"{key_name(rod.path)}.material.tensile_strength"
        yield unjudged(catalogue.ROD_FATIGUE, keys, "missing", alias="shank")
    if rod.bolts is None and not is_link:
        yield NO_BOLTS
    if data.piston.pin is None:
        yield NO_PIN
