"""The numbers that a key names in a machine, and the text that sets them to others."""

from typing import Any, NamedTuple

from crankcalc.errors import InputError
from crankcalc.readers.document import Findings
from crankcalc.readers.quantities import TEMPERATURE, Kind, parse_quantity, unit_factor
from crankcalc.readers.wildcards import item_names, matching_keys
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.machine import Machine
from crankcalc.spec.models.fields import Measure, Section, Whole
from crankcalc.spec.models.schema import file_model
from crankcalc.spec.models.validation import measure_at, validate


class NumberAt(NamedTuple):
    key: str  # with no `*`
    measure: Measure
    value: float | None  # in SI; None if the file gives none, and the key has no default


def as_text(value: float, kind: Kind, digits: int = 7) -> str:
    """A value in SI as an engine file would have it."""
    if kind is TEMPERATURE:
        return f"{value:.{digits}g} K"
    size = unit_factor(kind.example, kind) if kind.example else 1.0
    return f"{float(f'{value / size:.{digits}g}'):.15g} {kind.example}".strip()


def path_of(machine: Machine, key: str) -> Path:
    return machine.document.with_entry(key).resolve(key)


def measure_of(machine: Machine, key: str) -> Measure:
    """How all that the key matches are read."""
    measures = []
    for one in matching_keys(machine.whole_tree, key):
        if (measure := measure_at(file_model(), path_of(machine, one))) is None:
            machine.with_values({one: "1"})  # an unknown key gets its usual message
            raise InputError(f"{one} does not hold a number, so it cannot be varied")
        measures.append(measure)
    if len({measure.kind for measure in measures}) > 1:
        raise InputError(f"{key} matches quantities of different kinds; narrow it")
    return measures[0]


def node_at(node: Any, path: Path) -> Any:
    """In a tree, or in its validated blocks. One value may stand for a list of one."""
    for step in path:
        if isinstance(node, list) and isinstance(step, str) and len(node) == 1:
            node = node[0]
        if isinstance(node, list):
            node = node[step] if isinstance(step, int) and step < len(node) else None
        elif isinstance(node, Section):
            node = getattr(node, str(step), None)
        else:
            node = node.get(step) if isinstance(node, dict) else None
    return node


def _in_the_whole_tree(machine: Machine, key: str) -> Path:
    """Supplied masses and shafts have no place in the file's own lists, and move those that do."""
    document = machine.document.with_entry(key)
    path = document.resolve(key)
    if path[:2] not in (("shaft_line", "masses"), ("shaft_line", "shafts")) or len(path) < 3:
        return path
    slot = path[2]
    is_typed_shaft = path[1] == "shafts" and document is machine.document
    if not isinstance(slot, int) or is_typed_shaft:
        return path
    name = item_names(node_at(document.tree, path[:2]))[slot]
    names = [one.casefold() for one in item_names(node_at(machine.whole_tree, path[:2]))]
    if name.casefold() not in names:
        raise InputError(f"{key}: no item '{name}'; choose from {', '.join(names[:24])}")
    return (*path[:2], names.index(name.casefold()), *path[3:])


def numbers_at(machine: Machine, key: str) -> list[NumberAt]:
    """Each real number that the key matches; of a list, such as a mount's stiffness, all."""
    if isinstance(measure_of(machine, key), Whole):
        raise InputError(f"{key} is a count, so it has no values in between")
    quiet = Findings(machine.document)
    blocks = validate(file_model(), machine.whole_tree, (), quiet, machine.units)
    found = []
    for one in matching_keys(machine.whole_tree, key):
        path = _in_the_whole_tree(machine, one)
        measure = measure_of(machine, one)
        written, value = node_at(machine.whole_tree, path), node_at(blocks, path)
        if isinstance(written, list):
            for number in range(1, len(written) + 1):
                found += numbers_at(machine, f"{one}.{number}")
            continue
        if isinstance(value, list) and len(set(value)) == 1:
            value = value[0]
        if value is None and isinstance(written, str):  # one term of a sum
            value = parse_quantity(written, measure.kind, machine.units)
        found.append(
            NumberAt(one, measure, float(value) if isinstance(value, int | float) else None)
        )
    return found
