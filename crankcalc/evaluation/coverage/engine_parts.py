"""This module lists the parts of an engine and of its mounting, for the coverage."""

from collections.abc import Iterator

from crankcalc.evaluation.coverage.part import (
    MachinePart,
    MissingLimit,
    absent,
    for_each,
    undescribed,
)
from crankcalc.mechanics.bearings import bearings_between_throws
from crankcalc.spec.building.engine.cylinders import BuiltCylinder
from crankcalc.spec.building.engine.engine import Engine
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.machine import Machine
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.criterion import PartKind

_IN_EVERY_ENGINE = (
    *(PartKind.MAIN_BEARING, PartKind.BIG_END, PartKind.SMALL_END, PartKind.THROW),
    *(PartKind.ROD, PartKind.BOLTS, PartKind.PISTON_PIN),
)
_IN_SOME_ENGINES = {
    PartKind.LINK_PIN: "The file describes no link rod.",
    PartKind.PISTON_ROD: "The file describes no crosshead.",
    PartKind.CROSSHEAD: "The file describes no crosshead.",
}
_FRAME_RATINGS = {
    catalogue.ROD_LOAD_TENSION.id: "max_tension",
    catalogue.ROD_LOAD_COMPRESSION.id: "max_compression",
    catalogue.GAS_LOAD.id: "max_gas_load",
}
_MOUNT_LIMITS = {
    catalogue.MOUNT_LOAD.id: "max_load",
    catalogue.MOUNT_DEFLECTION.id: "max_deflection",
}


def _main_bearings(engine: Engine) -> list[MachinePart]:
    if Need.POSITIONS in engine.missing_keys:
        return [undescribed(PartKind.MAIN_BEARING)]
    bearings = engine.section.bearings
    given = bearings and bearings.main and bearings.main.positions
    count = len(given or bearings_between_throws(engine.train, 0.0))
    return [MachinePart(PartKind.MAIN_BEARING, f"main {number + 1}") for number in range(count)]


def _crosshead(name: str, built: BuiltCylinder) -> MachinePart:
    """Return a crosshead. A compressor's needs its frame's ratings and a load reversal."""
    piston, source = built.piston, built.pressure
    unrated = {id: key for id, key in _FRAME_RATINGS.items() if not getattr(piston, key)}
    if source and source.is_compressor(built.chamber):
        lacking = {id: MissingLimit(f"engine.piston.{key}") for id, key in unrated.items()}
        return MachinePart(PartKind.CROSSHEAD, name, lacking=lacking)
    exemptions = {id: f"Only a compressor must have a {key}." for id, key in unrated.items()}
    if source and not piston.min_reversal:
        reversal = catalogue.REVERSAL_ANGLE, catalogue.REVERSAL_SHARE
        exemptions |= for_each(reversal, "Only a compressor must have a min_reversal.")
    return MachinePart(PartKind.CROSSHEAD, name, exemptions)


def _cylinder_parts(engine: Engine, number: int, is_link: bool) -> Iterator[MachinePart]:
    built = engine.cylinders[number]
    name = f"cylinder {number}"
    for kind in (PartKind.LINK_PIN if is_link else PartKind.BIG_END, PartKind.SMALL_END):
        yield MachinePart(kind, f"{kind.value} {number}")
    yield MachinePart(PartKind.ROD, name)
    has_cap = built.rod.bolts or not is_link
    yield MachinePart(PartKind.BOLTS, name, absence="" if has_cap else "A link rod has no cap.")
    has_limit = built.piston.pin and built.piston.pin.max_ovality
    lacking = (
        {}
        if has_limit
        else {catalogue.PIN_OVALITY.id: MissingLimit("engine.piston.pin.max_ovality")}
    )
    yield MachinePart(PartKind.PISTON_PIN, name, lacking=lacking)
    if engine.has_crosshead(number):
        yield MachinePart(PartKind.PISTON_ROD, name)
        yield _crosshead(name, built)


def engine_parts(machine: Machine) -> list[MachinePart]:
    """Return the crank train's parts, with a stand-in for each kind that has none."""
    parts = []
    if engine := machine.engine:
        parts += _main_bearings(engine)
        is_link = {c.number: c.is_link for _, c in engine.train.placed_cylinders()}
        for number in sorted(is_link):
            parts += _cylinder_parts(engine, number, is_link[number])
        throws = range(1, len(engine.train.throws) + 1)
        parts += [MachinePart(PartKind.THROW, f"throw {number}") for number in throws]
    kinds = {part.kind for part in parts}
    parts += [undescribed(kind) for kind in _IN_EVERY_ENGINE if kind not in kinds]
    return parts + [
        absent(kind, why) for kind, why in _IN_SOME_ENGINES.items() if kind not in kinds
    ]


def mounting_parts(machine: Machine) -> list[MachinePart]:
    """Return the mounts, and the points whose velocity counts. Every engine stands on something."""
    if (mounting := machine.mounting) is None:
        return [undescribed(PartKind.MOUNTED_POINT), undescribed(PartKind.MOUNT)]
    names = mounting.mount_names
    points = mounting.names[len(names) :] or names
    parts = [MachinePart(PartKind.MOUNTED_POINT, name) for name in points]
    for name, mount in zip(names, mounting.section.mounts, strict=True):
        lacking = {
            id: MissingLimit(f"mounting.mounts: {key}")
            for id, key in _MOUNT_LIMITS.items()
            if not getattr(mount, key)
        }
        parts.append(MachinePart(PartKind.MOUNT, name, lacking=lacking))
    return parts
