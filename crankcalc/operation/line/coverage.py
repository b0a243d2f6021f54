"""A criterion of a shaft line is not judged where the file leaves out a load or a limit."""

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


def unjudged_without_limit(
    line: ShaftLine,
    criterion: Criterion | CriterionGroup,
    parts: list[int],
    keys: dict[str, str],
    topic: str = "",
) -> Judgement:
    """Return the row that is not judged because these parts, by index, have no limit.

    `keys` has the limit's key for each kind of part. The row shows the first part's entry as it
    would be typed, since a drawing or a table may have supplied that part. `topic` replaces the
    criterion's name in the row's label.
    """
    first, link = line.parts[parts[0]], line.links[parts[0]]
    ends = f"from: {line.names[link.start]}, to: {line.names[link.end]}"
    entry = f"shaft_line.{first.kind}s: {{{ends}, {keys[first.kind]}: VALUE}}"
    if len(parts) > 1:
        entry += ", and so on"
    names = [line.parts[part].name for part in parts]
    which = ", ".join(names) if len(names) <= 2 else f"{len(names)} shafts"
    topic = topic or criterion.name
    return unjudged(criterion, entry, "no limit", f"{topic} in {which}", alias=topic)


def touches_cylinders(line: ShaftLine, part: int) -> bool:
    """Return whether a part ends on a mass with cylinders, and so is a piece of the crankshaft."""
    masses = line.section.masses
    return any(disc < len(masses) and masses[disc].cylinders for disc in line.links[part][:2])
