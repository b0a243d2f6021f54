"""This module describes a machine in words, to show how its file was understood."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.crank_train.model import RodMass
from crankcalc.numerics.arrays import RPM, wrap
from crankcalc.output.units import SYSTEMS
from crankcalc.readers.document import key_name
from crankcalc.readers.quantities import split_column, unit_factor
from crankcalc.results.tables import Columns
from crankcalc.spec.building.cases.definition import OperatingCase
from crankcalc.spec.cases import whole_file
from crankcalc.spec.machine import Machine

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.engine import Engine
    from crankcalc.spec.building.line.shaft_line import ShaftLine
    from crankcalc.spec.building.mounting import Mounting
    from crankcalc.spec.building.ship.ship import Ship

InputItem = tuple[str, str]  # what is described, and its value in words
# By the suffix of a column's name: the unit to show in each of SYSTEMS.
_USUAL_UNITS = {
    "m": ("mm", "in", "mm"),
    "m3": ("L", "in³", "L"),
    "kg": ("kg", "lb", "kg"),
    "kg_m2": ("kg·m²", "lb·in²", "kg·m²"),
}
_BEFORE_ZERO = 0.2  # rad; a cylinder that fires this little before 0° still comes first


def _count(number: int, noun: str) -> str:
    """Return a count with its noun, such as "1 throw" or "3 masses"."""
    return f"{number} {noun}" + ("" if number == 1 else "es" if noun.endswith("s") else "s")


def _range_in_words(values: list[float], scale: float = 1.0, unit: str = "") -> str:
    """Return the values times `scale` as "least to greatest", or as one value if they are equal."""
    if math.isnan(values[0]):
        return "not given"
    ends = dict.fromkeys(f"{scale * value:.5g}" for value in (min(values), max(values)))
    return f"{' to '.join(ends)} {unit}".strip()


def _sizes(values: list[float], suffix: str, system: str) -> str:
    """Return the range of some values in the system's usual unit. `suffix` names their SI unit."""
    label = _USUAL_UNITS[suffix][SYSTEMS.index(system)]
    return _range_in_words(values, 1 / unit_factor(label, split_column(f"size_{suffix}")[1]), label)


def _engine_items(engine: "Engine", system: str) -> Iterator[InputItem]:
    section = engine.section
    train = engine.train
    cylinders = list(engine.cylinders.values())
    chambers = [cylinder.chamber for cylinder in cylinders]
    strokes = [dead_centres(chamber.linkage).stroke for chamber in chambers]
    assert section.layout is not None
    yield (
        "engine",
        f"{engine.cycle_name} {section.layout.type}, "
        f"{_count(len(cylinders), 'cylinder')} on {_count(len(train.throws), 'throw')}",
    )
    yield "bore", _sizes([chamber.bore for chamber in chambers], "m", system)
    yield "stroke", _sizes(strokes, "m", system)
    swept = sum(chamber.area * stroke for chamber, stroke in zip(chambers, strokes, strict=True))
    yield "swept volume", _sizes([swept], "m3", system)
    yield "compression ratio", _range_in_words([chamber.compression_ratio for chamber in chambers])
    piston_masses = [cylinder.piston_mass for _, cylinder in train.placed_cylinders()]
    yield "piston", _sizes(piston_masses, "kg", system)
    for rod in {cylinder.rod.path: cylinder.rod for cylinder in cylinders}.values():
        words = _sizes([rod.length or math.nan], "m", system)
        if isinstance(mass := rod.mass, RodMass):
            words += (
                f", {_sizes([mass.mass], 'kg', system)}, centre of gravity "
                f"{_sizes([mass.cg.real], 'm', system)} from the big end, "
                f"{_sizes([float(f'{mass.inertia:.4g}')], 'kg_m2', system)}"
            )
        yield key_name(rod.path[1:]).replace("_", " "), words
    first = train.throws[0].angle
    angles = [f"{round(math.degrees(throw.angle - first), 2) % 360:g}°" for throw in train.throws]
    yield "throws", f"{', '.join(angles)} from throw 1"
    if section.layout.bank_angle is not None:
        yield "bank angle", f"{abs(math.degrees(section.layout.bank_angle)):g}°"
    pin_angles = [chamber.linkage.pin_angle for chamber in chambers]
    if splits := [abs(angle) for angle in pin_angles if angle]:
        yield "pins split by", _range_in_words(list(map(math.degrees, splits))) + "°"
    if engine.firing:
        in_order = sorted(
            engine.firing, key=lambda n: (engine.firing[n] + _BEFORE_ZERO) % train.cycle
        )
        yield "firing", ", ".join(f"{n} at {math.degrees(engine.firing[n]):.1f}°" for n in in_order)
    pressures = [cylinder.pressure for cylinder in cylinders if cylinder.pressure]
    sources = dict.fromkeys(pressure.section.model or "measured" for pressure in pressures)
    yield "pressure", ", ".join(sources) or "none: inertia only"
    weights = {
        "counterweight": train.counterweights,
        "balance-shaft mass": train.balancers,
        "anti-vibrator": [throw for throw in train.throws if throw.anti_vibrator],
    }
    fitted = [_count(len(group), noun) for noun, group in weights.items() if group]
    yield "balancing", ", ".join(fitted) or "none"


def _shaft_line_items(line: "ShaftLine") -> Iterator[InputItem]:
    section = line.section
    kinds = [
        _count(number, kind) for kind, number in Counter(part.kind for part in line.parts).items()
    ]
    yield "shaft line", ", ".join([_count(len(section.masses), "mass"), *kinds])
    if section.speed_range:
        yield "speed range", _range_in_words(section.speed_range, 1 / RPM, "rpm")
    cylinders = sum(len(mass.cylinders) for mass in section.masses)
    sources = [
        _count(n, noun)
        for n, noun in ((cylinders, "cylinder"), (len(section.excitations), "typed harmonic"))
        if n
    ]
    if section.propeller and section.propeller.harmonics:
        sources.append(f"a propeller with {section.propeller.blades} blades")
    yield "excited by", ", ".join(sources) or "nothing"


def _ship_items(ship: "Ship") -> Iterator[InputItem]:
    data = {
        _count(len(ship.tests), "self-propulsion point"): ship.tests,
        "open-water curves": ship.open_water,
        f"a wake field on {_count(len(ship.rings), 'ring')}": ship.rings,
    }
    yield "ship", ", ".join(words for words, given in data.items() if given) or "no data"


def _mounting_item(mounting: "Mounting", system: str) -> InputItem:
    body = mounting.body
    modes = _range_in_words(body.modes.frequencies.tolist(), 1 / math.tau, "Hz")
    mass = _sizes([body.mass], "kg", system)
    return "mounting", f"{mass} on {_count(len(body.mounts), 'mount')}, modes {modes}"


def _case_items(machine: Machine) -> Iterator[InputItem]:
    """Yield a row for each operating case that the verdict covers beside base."""
    file = whole_file(machine)
    for case in file.cases:
        if file.only_case in (None, case.name):
            words = OperatingCase(case.name, case.changes, case.open).in_words()
            yield f"case {case.name}", f"{words} (implied)" if case.is_implied else words


def describe_machine(machine: Machine, system: str) -> list[InputItem]:
    """Return the rows of the table `inputs`, with sizes in this system of units."""
    return [
        ("rated speed", _range_in_words([machine.speed or math.nan], 1 / RPM, "rpm")),
        *(_engine_items(machine.engine, system) if machine.engine else ()),
        *(_shaft_line_items(machine.shaft_line) if machine.shaft_line else ()),
        *([_mounting_item(machine.mounting, system)] if machine.mounting else ()),
        *(_ship_items(machine.ship) if machine.ship else ()),
        *_case_items(machine),
    ]


def cylinder_plan(engine: "Engine | None") -> Columns:
    """Return the table `plan`, which lists the cylinders of each bank, or of each radial row."""
    placed = engine.train.placed_cylinders() if engine else []
    throws = engine.train.throws if engine else ()
    groups: dict[str, list[str]] = {}
    if engine and engine.section.layout and engine.section.layout.type == "radial":
        for row, throw in enumerate(throws, 1):
            places = [
                f"{c.number} at {math.degrees(wrap(c.linkage.axis)):.4g}°" for c in throw.cylinders
            ]
            if throw.cylinders[-1].is_link:
                places[0] += " (master)"
            groups[f"row {row}, with the rotation"] = places
    else:
        for _, cylinder in sorted(
            placed, key=lambda pair: (pair[1].linkage.axis, throws.index(pair[0]))
        ):
            place = f"bank at {math.degrees(cylinder.linkage.axis) + 0.0:g}°, from the front"
            groups.setdefault(place, []).append(str(cylinder.number))
    return {"place": list(groups), "cylinders": [", ".join(names) for names in groups.values()]}
