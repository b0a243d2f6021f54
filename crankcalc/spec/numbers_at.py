"""This module finds the numbers that a key names in a machine, and writes new values as text.

Tolerances, sweeps and `fit` use it to vary keys. A key is dotted, as for --set, and may hold a `*`.
"""

from typing import Any, NamedTuple

from crankcalc.errors import InputError
from crankcalc.readers.findings import Findings
from crankcalc.readers.quantities import TEMPERATURE, QuantityKind, parse_quantity, unit_factor
from crankcalc.readers.wildcards import item_names, matching_keys
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.machine import Machine
from crankcalc.spec.models.fields import QuantityField, Section, WholeNumberField
from crankcalc.spec.models.schema import file_model
from crankcalc.spec.models.validation import is_known_key, quantity_field_at, validate


class NumberAt(NamedTuple):
    """This is one number of the input file, with the key that sets it."""

    key: str  # a dotted key with no `*`
    field: QuantityField  # how the key is read, with its kind of quantity and its bounds
    value: float | None  # in SI; None if the file gives none, and the key has no default


def as_file_text(value: float, kind: QuantityKind, digits: int = 7) -> str:
    """Return a value in SI as text for an input file, such as '310 mm', in its kind's usual unit.

    The number is rounded to `digits` significant digits. A temperature is written in kelvin.
    """
    if kind is TEMPERATURE:
        return f"{value:.{digits}g} K"
    unit_in_si = unit_factor(kind.example, kind) if kind.example else 1.0
    return f"{float(f'{value / unit_in_si:.{digits}g}'):.15g} {kind.example}".strip()


def path_of(machine: Machine, key: str) -> Path:
    """Return the path in the file's tree that a key with no `*` stands for.

    A mass or a shaft that a table or a drawing supplies gets the place that a new entry would have.
    """
    return machine.document.with_entry(key).resolve(key)


def _quantity_field_if_any(machine: Machine, key: str) -> QuantityField | None:
    """Return the field of a key with no `*`, or None if it holds no number."""
    path = path_of(machine, key)
    if not is_known_key(file_model(), path):
        machine.with_values({key: "1"})  # raises the usual error for an unknown key
    return quantity_field_at(file_model(), path)


def holds_numbers(machine: Machine, key: str) -> bool:
    """Return whether all that `key` matches may hold a number. An unknown key is an error."""
    matches = matching_keys(machine.whole_tree, key)
    return all(_quantity_field_if_any(machine, match) for match in matches)


def quantity_field_of(machine: Machine, key: str) -> QuantityField:
    """Return the field that reads the first of the keys that `key` matches.

    Raises InputError unless all of those keys hold numbers of one kind of quantity.
    """
    fields = []
    for match in matching_keys(machine.whole_tree, key):
        if (field := _quantity_field_if_any(machine, match)) is None:
            raise InputError(f"{match} does not hold a number, so it cannot be varied")
        fields.append(field)
    if len({field.kind for field in fields}) > 1:
        raise InputError(f"{key} matches quantities of different kinds; narrow it")
    return fields[0]


def node_at(node: Any, path: Path) -> Any:
    """Return what stands at a path in a tree or in validated sections, or None if nothing does.

    A path may leave out the index into a list of one, as the file may leave out its brackets.
    """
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


def _path_in_whole_tree(machine: Machine, key: str) -> Path:
    """Return the key's path in the tree that includes the supplied masses and shafts.

    Those that a table or a drawing supplies have no place in the file's own lists, and they shift
    the entries that do. So an entry is looked up again by its name.
    """
    document = machine.document.with_entry(key)
    path = document.resolve(key)
    if path[:2] not in (("shaft_line", "masses"), ("shaft_line", "shafts")) or len(path) < 3:
        return path
    index = path[2]
    is_typed_shaft = path[1] == "shafts" and document is machine.document
    if not isinstance(index, int) or is_typed_shaft:
        return path
    name = item_names(node_at(document.tree, path[:2]))[index]
    names = [other.casefold() for other in item_names(node_at(machine.whole_tree, path[:2]))]
    if name.casefold() not in names:
        raise InputError(f"{key}: no item '{name}'; choose from {', '.join(names[:24])}")
    return (*path[:2], names.index(name.casefold()), *path[3:])


def numbers_at(machine: Machine, key: str) -> list[NumberAt]:
    """Return each number that the key matches, with its value in SI.

    A key that holds a list, such as a mount's stiffness, gives all of its numbers. Raises
    InputError for a key that holds no number, or a whole number, which cannot vary continuously.
    """
    if isinstance(quantity_field_of(machine, key), WholeNumberField):
        raise InputError(f"{key} is a count, so it has no values in between")
    ignored_findings = Findings(machine.document)
    sections = validate(file_model(), machine.whole_tree, (), ignored_findings, machine.units)
    numbers = []
    for match in matching_keys(machine.whole_tree, key):
        path = _path_in_whole_tree(machine, match)
        field = quantity_field_of(machine, match)
        written, value = node_at(machine.whole_tree, path), node_at(sections, path)
        if isinstance(written, list):
            for number in range(1, len(written) + 1):
                numbers += numbers_at(machine, f"{match}.{number}")
            continue
        if isinstance(value, list) and len(set(value)) == 1:
            value = value[0]
        if value is None and isinstance(written, str):  # one term of a sum
            value = parse_quantity(written, field.kind, machine.units)
        numbers.append(
            NumberAt(match, field, float(value) if isinstance(value, int | float) else None)
        )
    return numbers
