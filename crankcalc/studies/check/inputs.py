"""A machine in words: what its file was understood to say."""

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
from crankcalc.spec.machine import Machine

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.engine import Engine
    from crankcalc.spec.building.line.shaft_line import ShaftLine
    from crankcalc.spec.building.mounting import Mounting
    from crankcalc.spec.building.ship.ship import Ship

Item = tuple[str, str]


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}" + ("" if number == 1 else "es" if noun.endswith("s") else "s")


def _span(values: list[float], scale: float = 1.0, unit: str = "") -> str:
    if math.isnan(values[0]):
        return "not given"
    ends = dict.fromkeys(f"{scale * value:.5g}" for value in (min(values), max(values)))
    return f"{' to '.join(ends)} {unit}".strip()


def _sizes(values: list[float], suffix: str, system: str) -> str:
    """In the system's usual unit for a column that ends so."""
    unit = {"m": "mm in mm", "m3": "L in³ L", "kg": "kg lb kg", "kg_m2": "kg·m² lb·in² kg·m²"}
    label = unit[suffix].split()[SYSTEMS.index(system)]
    return _span(values, 1 / unit_factor(label, split_column(f"size_{suffix}")[1]), label)


def _engine(engine: "Engine", system: str) -> Iterator[Item]:
    section = engine.section
    train = engine.train
    data = list(engine.cylinders.values())
    assert section.layout is not None
    yield (
        "engine",
        f"{engine.cycle_name} {section.layout.type}, "
        f"{_count(len(data), 'cylinder')} on {_count(len(train.throws), 'throw')}",
    )
    yield "bore", _sizes([d.chamber.bore for d in data], "m", system)
    yield "stroke", _sizes([dead_centres(d.chamber.linkage).stroke for d in data], "m", system)
    swept = sum(d.chamber.area * dead_centres(d.chamber.linkage).stroke for d in data)
    yield "swept volume", _sizes([swept], "m3", system)
    yield "compression ratio", _span([d.chamber.compression_ratio for d in data])
    yield "piston", _sizes([c.piston_mass for _, c in train.placed_cylinders()], "kg", system)
    for rod in {d.rod.path: d.rod for d in data}.values():
        words = _sizes([rod.length or math.nan], "m", system)
        if isinstance(mass := rod.mass, RodMass):
            words += (
                f", {_sizes([mass.mass], 'kg', system)}, centre of gravity "
                f"{_sizes([mass.cg.real], 'm', system)} from the big end, "
                f"{_sizes([float(f'{mass.inertia:.4g}')], 'kg_m2', system)}"
            )
        yield key_name(rod.path[1:]).replace("_", " "), words
    first = train.throws[0].angle
    angles = [f"{round(math.degrees(t.angle - first), 2) % 360:g}°" for t in train.throws]
    yield "throws", f"{', '.join(angles)} from throw 1"
    if section.layout.bank_angle is not None:
        yield "bank angle", f"{abs(math.degrees(section.layout.bank_angle)):g}°"
    if splits := [abs(d.chamber.linkage.pin_angle) for d in data if d.chamber.linkage.pin_angle]:
        yield "pins split by", _span(list(map(math.degrees, splits))) + "°"
    if engine.firing:
        in_order = sorted(engine.firing, key=lambda n: (engine.firing[n] + 0.2) % train.cycle)
        yield "firing", ", ".join(f"{n} at {math.degrees(engine.firing[n]):.1f}°" for n in in_order)
    sources = dict.fromkeys(d.pressure.section.model or "measured" for d in data if d.pressure)
    yield "pressure", ", ".join(sources) or "none: inertia only"
    bobs = [throw for throw in train.throws if throw.anti_vibrator]
    weights = {
        "counterweight": train.counterweights,
        "balance-shaft mass": train.balancers,
        "anti-vibrator": bobs,
    }
    fitted = [_count(len(group), noun) for noun, group in weights.items() if group]
    yield "balancing", ", ".join(fitted) or "none"


def _shaft_line(line: "ShaftLine") -> Iterator[Item]:
    section = line.section
    kinds = [
        _count(number, kind) for kind, number in Counter(part.kind for part in line.parts).items()
    ]
    yield "shaft line", ", ".join([_count(len(section.masses), "mass"), *kinds])
    if section.speed_range:
        yield "speed range", _span(section.speed_range, 1 / RPM, "rpm")
    cylinders = sum(len(mass.cylinders) for mass in section.masses)
    sources = [
        _count(n, noun)
        for n, noun in ((cylinders, "cylinder"), (len(section.excitations), "typed harmonic"))
        if n
    ]
    if section.propeller and section.propeller.harmonics:
        sources.append(f"a propeller with {section.propeller.blades} blades")
    yield "excited by", ", ".join(sources) or "nothing"


def _ship(ship: "Ship") -> Iterator[Item]:
    has = {
        _count(len(ship.tests), "self-propulsion point"): ship.tests,
        "open-water curves": ship.open_water,
        f"a wake field on {_count(len(ship.rings), 'ring')}": ship.rings,
    }
    yield "ship", ", ".join(words for words, given in has.items() if given) or "no data"


def _mounting(mounting: "Mounting", system: str) -> Item:
    body = mounting.body
    modes = _span(body.modes.frequencies.tolist(), 1 / math.tau, "Hz")
    mass = _sizes([body.mass], "kg", system)
    return "mounting", f"{mass} on {_count(len(body.mounts), 'mount')}, modes {modes}"


def describe(machine: Machine, system: str) -> list[Item]:
    return [
        ("rated speed", _span([machine.speed or math.nan], 1 / RPM, "rpm")),
        *(_engine(machine.engine, system) if machine.engine else ()),
        *(_shaft_line(machine.shaft_line) if machine.shaft_line else ()),
        *([_mounting(machine.mounting, system)] if machine.mounting else ()),
        *(_ship(machine.ship) if machine.ship else ()),
    ]


def plan(engine: "Engine | None") -> Columns:
    """A row for each bank, or for each row of a radial."""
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
