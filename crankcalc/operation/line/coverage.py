"""What a verdict on a shaft line does not cover."""

from crankcalc.operation.coverage import lacks_gas, with_gas
from crankcalc.spec.building.line.shaft_line import ShaftLine
from crankcalc.spec.machine import Machine
from crankcalc.verdicts.criterion import Criterion, CriterionGroup
from crankcalc.verdicts.judgement import Judgement, unjudged, unjudged_unless_it_fails

UNPLACED = "shaft_line.masses: cylinders", "not every cylinder is on a mass"
PEAK_KEYS = {"shaft": "max_peak_stress", "coupling": "max_peak_torque", "gear": "max_peak_torque"}


def lacks_cylinders(machine: Machine) -> bool:
    assert machine.shaft_line
    placed = {number for mass in machine.shaft_line.section.masses for number in mass.cylinders}
    return bool(machine.engine and placed != set(machine.engine.cylinders))


def on_the_whole_load(judgement: Judgement, machine: Machine) -> Judgement:
    """A pass counts only if the line gets the gas torque of every cylinder."""
    assert machine.shaft_line
    if lacks_cylinders(machine):
        return unjudged_unless_it_fails(judgement, *UNPLACED)
    has_table = machine.shaft_line.section.tangential_pressure is not None
    return with_gas(judgement, lacks_gas(machine) and not has_table)


def without_a_limit(
    line: ShaftLine,
    criterion: Criterion | CriterionGroup,
    parts: list[int],
    keys: dict[str, str],
    topic: str = "",
) -> Judgement:
    """With the first such part as it is typed, since a drawing or a file may have supplied it.
    `keys` has the limit's key for each kind of part. `topic` replaces the criterion's name.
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
    """Whether it is a piece of the crankshaft."""
    masses = line.section.masses
    return any(disc < len(masses) and masses[disc].cylinders for disc in line.links[part][:2])
