"""A compressor's load step changes a few cylinders, and the others are not solved again."""

from collections.abc import Hashable

from crankcalc.analyses.rod.assembly import RodAssembly
from crankcalc.analyses.rod.cycles import has_link_rods
from crankcalc.operation.duty_run import DutyRun
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.verdicts.judgement import Judgement


def _key(run: DutyRun, assembly: RodAssembly) -> Hashable | None:
    """Return all that an assembly's judgements rest on, or None if other cylinders bear on them.

    They do on a link rod, and on a rated cycle, whose power all cylinders share.
    """
    engine, tree, number = run.engine, run.machine.document.tree, assembly.numbers[0]
    source = engine.cylinders[number].pressure
    if not (source and source.laws) or has_link_rods(assembly.cycles[0].throw):
        return None
    entries = tree["engine"].get("cylinders") or []
    if not isinstance(entries, list):
        return None
    own = [
        entry
        for entry, override in zip(entries, engine.section.cylinders, strict=True)
        if find_cylinder(override.number, engine.cylinders) == number
    ]
    keys = repr((tree["engine"] | {"cylinders": own}, tree.get("units")))
    conditions = tuple(cycle.condition for cycle in assembly.cycles)
    return RodAssembly, keys, number, engine.firing.get(number), run.machine.duty, conditions


def judgements_over_the_duty(run: DutyRun, assembly: RodAssembly) -> list[Judgement]:
    """Return the judgements of an assembly's parts in each of its cycles."""

    def judged() -> list[Judgement]:
        return [judgement for cycle in assembly.cycles for judgement in assembly.judgements(cycle)]

    key = _key(run, assembly)
    return judged() if key is None else run.machine.cache.of_cylinder(key, judged)
