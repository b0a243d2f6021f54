"""Cylinders that differ: `engine.cylinders`, laid over what the engine gives them all."""

from typing import TypeVar

from crankcalc.spec.building.engine.layouts.errors import LayoutError
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.building.engine.layouts.plans import ThrowPlan
from crankcalc.spec.models import engine as models
from crankcalc.spec.models.fields import Section
from crankcalc.spec.models.parts import Rod
from crankcalc.spec.models.pressure import LOAD_KEYS, Pressure

Block = TypeVar("Block", bound=Section)
_ENDS = ("big_end_mass", "small_end_mass")
_PLACES = ("cg_from_big_end", "cg_from_small_end")
_LOADS = (*LOAD_KEYS, "curve")
# A key that is given takes the place of these others.
_RIVALS = {
    **dict.fromkeys(_PLACES, (*_PLACES, *_ENDS)),
    **dict.fromkeys(_ENDS, _PLACES),
    **dict.fromkeys(_LOADS, _LOADS),
    "inertia": ("pendulum",),
    "pendulum": ("inertia",),
}


def _over(base: Block | None, changes: Block | None) -> Block | None:
    if base is None or changes is None:
        return changes or base
    given = {name: getattr(changes, name) for name in changes.model_fields_set}
    dropped = {rival: None for name in given for rival in _RIVALS.get(name, ())}
    merged = base.model_copy(update=dropped | given)
    if isinstance(merged, Rod) and isinstance(base, Rod) and "mass" not in given:
        weighed = len(merged.given(*_ENDS)) == 2 and given.keys() & set(_ENDS)
        whole = (
            base.mass if base.mass is not None else sum(getattr(base, end) or 0 for end in _ENDS)
        )
        return merged.model_copy(update={"mass": None if weighed else whole or base.mass})
    return merged


def _pressure(base: Pressure | None, changes: Pressure | None) -> Pressure | None:
    """Another kind of source shares no keys with the engine's."""
    if base and changes and (kind := changes.given("model", "file", "traces")):
        is_same = kind == base.given("model", "file", "traces") and changes.model == base.model
        return _over(base, changes) if is_same else changes
    return _over(base, changes)


def with_changes(plans: list[ThrowPlan], section: models.Engine) -> list[ThrowPlan]:
    places = {place.number: place for plan in plans for place in plan.places}
    done = set()
    for slot, changes in enumerate(section.cylinders):
        path = ("engine", "cylinders", slot)
        number = find_cylinder(changes.number, places)
        if number is None:
            known = ", ".join(map(str, sorted(places)))
            raise LayoutError((*path, "number"), f"cylinder {changes.number} is not among {known}")
        if number in done:
            raise LayoutError((*path, "number"), f"cylinder {changes.number} is repeated")
        done.add(number)
        place = places[number]
        entry = place.entry or models.Cylinder.model_construct(number=number, axis=place.axis)
        rod = entry.rod or (section.link_rod if place.link else section.rod)
        changed = {
            "bore": changes.bore,
            "compression_ratio": changes.compression_ratio,
            "piston": changes.piston and _over(entry.piston or section.piston, changes.piston),
            "rod": changes.rod and _over(rod, changes.rod),
            "pressure": changes.pressure
            and _pressure(entry.pressure or section.pressure, changes.pressure),
        }
        update = {name: value for name, value in changed.items() if value is not None}
        places[number] = place._replace(entry=entry.model_copy(update=update), path=path)
    return [plan._replace(places=[places[place.number] for place in plan.places]) for plan in plans]
