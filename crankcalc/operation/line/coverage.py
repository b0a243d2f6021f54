"""A criterion of a shaft line is not judged where the file leaves out a load or a limit."""

import math

from crankcalc.driveline.model import walk
from crankcalc.operation.coverage import lacks_gas, unjudged_without_gas
from crankcalc.spec.building.line.shaft_line import ShaftLine
from crankcalc.spec.machine import Machine
from crankcalc.verdicts.criterion import Criterion, CriterionGroup
from crankcalc.verdicts.judgement import Judgement, unjudged, unjudged_unless_it_fails

# The keys and the reason of a row that is not judged because the line lacks a cylinder.
UNPLACED_CYLINDERS = "shaft_line.masses: cylinders", "not every cylinder is on a mass"
# The key that limits the peak torque, by the kind of part.
PEAK_LIMIT_KEYS = {
    "shaft": "max_peak_stress",
    "coupling": "max_peak_torque",
    "gear": "max_peak_torque",
}


def lacks_cylinders(machine: Machine) -> bool:
    """Return whether the engine has a cylinder that acts on no mass of the shaft line."""
    assert machine.shaft_line
    placed = {number for mass in machine.shaft_line.section.masses for number in mass.cylinders}
    return bool(machine.engine and placed != set(machine.engine.cylinders))


def unjudged_without_every_cylinder(judgement: Judgement, machine: Machine) -> Judgement:
    """Return the judgement, with a pass as not judged if the line lacks any cylinder's gas."""
    assert machine.shaft_line
    if lacks_cylinders(machine):
        return unjudged_unless_it_fails(judgement, *UNPLACED_CYLINDERS)
    has_table = machine.shaft_line.section.tangential_pressure is not None
    return unjudged_without_gas(judgement, lacks_gas(machine) and not has_table)


def entry_for_limit(line: ShaftLine, part: int, key: str) -> str:
    """Return what to type to give a part this key, even if a drawing or a table supplied it."""
    link = line.links[part]
    ends = f"from: {line.names[link.start]}, to: {line.names[link.end]}"
    return f"shaft_line.{line.parts[part].kind}s: {{{ends}, {key}: VALUE}}"


def unjudged_without_limit(
    line: ShaftLine,
    criterion: Criterion | CriterionGroup,
    parts: list[int],
    keys: dict[str, str],
    topic: str = "",
) -> Judgement:
    """Return the row that is not judged because these parts, by index, have no limit.

    `keys` has the limit's key for each kind of part. The row shows the first part's entry.
    `topic` replaces the criterion's name in the row's label.
    """
    entry = entry_for_limit(line, parts[0], keys[line.parts[parts[0]].kind])
    if len(parts) > 1:
        entry += ", and so on"
    names = [line.parts[part].name for part in parts]
    which = ", ".join(names) if len(names) <= 2 else f"{len(names)} shafts"
    topic = topic or criterion.name
    return unjudged(criterion, entry, "no limit", f"{topic} in {which}", topic).about(parts=names)


def touches_cylinders(line: ShaftLine, part: int) -> bool:
    """Return whether a part ends on a mass with cylinders, and so is a piece of the crankshaft."""
    masses = line.section.masses
    return any(disc < len(masses) and masses[disc].cylinders for disc in line.links[part][:2])


def propulsion_shafts(line: ShaftLine) -> set[int]:
    """Return the parts from the propeller up to the first gear or mass that drives it."""
    if line.propeller is None:
        return set()
    masses = line.section.masses
    reached = {line.propeller}
    indexes = set()
    for index, near, far in walk(len(line.discs), line.links, line.propeller):
        # A rigid joint from a mass-elastic table is a gear that changes no speed, and is crossed.
        if near not in reached or not math.isclose(line.discs[near].ratio, line.discs[far].ratio):
            continue
        if line.parts[index].kind != "gear":
            indexes.add(index)
        if far < len(masses) and not (masses[far].cylinders or masses[far].drives):
            reached.add(far)
    return indexes
