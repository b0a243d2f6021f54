"""This module lays each entry of `engine.cylinders` over what the engine gives all cylinders."""

from typing import TypeVar

from crankcalc.spec.building.engine.layouts.errors import LayoutError
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.building.engine.layouts.plans import ThrowPlan
from crankcalc.spec.models import engine as models
from crankcalc.spec.models.fields import Section
from crankcalc.spec.models.parts import RodSection
from crankcalc.spec.models.pressure import LOAD_KEYS, PressureSection

Block = TypeVar("Block", bound=Section)
_END_MASS_KEYS = ("big_end_mass", "small_end_mass")
_CG_KEYS = ("cg_from_big_end", "cg_from_small_end")
_RATING_KEYS = (*LOAD_KEYS, "curve")
# An override that gives a key drops these keys of the engine's block, which state the same thing.
_REPLACED_BY = {
    **dict.fromkeys(_CG_KEYS, (*_CG_KEYS, *_END_MASS_KEYS)),
    **dict.fromkeys(_END_MASS_KEYS, _CG_KEYS),
    **dict.fromkeys(_RATING_KEYS, _RATING_KEYS),
    "inertia": ("pendulum",),
    "pendulum": ("inertia",),
}


def _merge(base: Block | None, changes: Block | None) -> Block | None:
    """Return the base block with the keys that `changes` gives, and without those they replace.

    A rod keeps its whole mass, unless the override gives a new one, or changes an end's mass while
    both ends are known.
    """
    if base is None or changes is None:
        return changes or base
    given = {name: getattr(changes, name) for name in changes.model_fields_set}
    dropped = {replaced: None for name in given for replaced in _REPLACED_BY.get(name, ())}
    merged = base.model_copy(update=dropped | given)
    if isinstance(merged, RodSection) and isinstance(base, RodSection) and "mass" not in given:
        is_from_ends = len(merged.given(*_END_MASS_KEYS)) == 2 and given.keys() & set(
            _END_MASS_KEYS
        )
        base_mass = (
            base.mass
            if base.mass is not None
            else sum(getattr(base, end) or 0 for end in _END_MASS_KEYS)
        )
        return merged.model_copy(update={"mass": None if is_from_ends else base_mass or base.mass})
    return merged


def _merge_pressure(
    base: PressureSection | None, changes: PressureSection | None
) -> PressureSection | None:
    """Merge two pressure blocks, unless the override is another kind of source and stands alone."""
    if base and changes and (kind := changes.given("model", "file", "traces")):
        is_same = kind == base.given("model", "file", "traces") and changes.model == base.model
        return _merge(base, changes) if is_same else changes
    return _merge(base, changes)


def with_overrides(plans: list[ThrowPlan], section: models.EngineSection) -> list[ThrowPlan]:
    """Return the plans with each entry of `engine.cylinders` merged into its cylinder's keys.

    Raises LayoutError if an entry names no cylinder of the engine, or one that is named already.
    """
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
        entry = place.entry or models.CustomCylinderSection.model_construct(
            number=number, axis=place.axis
        )
        rod = entry.rod or (section.link_rod if place.link else section.rod)
        changed = {
            "bore": changes.bore,
            "compression_ratio": changes.compression_ratio,
            "piston": changes.piston and _merge(entry.piston or section.piston, changes.piston),
            "rod": changes.rod and _merge(rod, changes.rod),
            "pressure": changes.pressure
            and _merge_pressure(entry.pressure or section.pressure, changes.pressure),
        }
        update = {name: value for name, value in changed.items() if value is not None}
        places[number] = place._replace(entry=entry.model_copy(update=update), path=path)
    return [plan._replace(places=[places[place.number] for place in plan.places]) for plan in plans]
