"""This module validates a block of the file, and words pydantic's errors with a remedy."""

import typing
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from crankcalc.readers.findings import Findings
from crankcalc.readers.quantities import MASS
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models.fields import QuantityField, QuantityOrBlockField, Section
from crankcalc.spec.models.key_hints import key_hint
from crankcalc.spec.models.plausible import flag_implausible_numbers

SectionT = TypeVar("SectionT", bound=Section)
_MAX_ERRORS = 200  # reported for one block
_MAX_ATTEMPTS = 4  # removing a faulty key can make the block above it faulty in turn


def _nested_types(annotation: Any) -> Iterator[Any]:
    """Yield a type annotation, and every type and marker that is nested in it."""
    yield annotation
    for argument in typing.get_args(annotation):
        yield from _nested_types(argument)


def _fields_by_key(model: type[Section]) -> dict[str, Any]:
    """Return a model's fields by the keys that the file uses, such as `from` for `start`."""
    return {field.alias or name: field for name, field in model.model_fields.items()}


def _annotations_at(model: type[Section], path: Path) -> list[Any]:
    """Return the types and markers of the key at this path, or none if there is no such key."""
    annotations: list[Any] = [model]
    for step in path:
        block = _section_among(annotations)
        # The keys of a plain mapping, and the terms of a mass, are names that the user chose.
        # All of them hold the same kind of value.
        is_name = not block and any(typing.get_origin(part) is dict for part in annotations)
        is_term = any(isinstance(part, QuantityField) and part.kind is MASS for part in annotations)
        if isinstance(step, str) and not (is_name or is_term):
            field = _fields_by_key(block).get(step) if block else None
            annotations = [*field.metadata, *_nested_types(field.annotation)] if field else []
    return annotations


def _section_among(annotations: list[Any]) -> type[Section] | None:
    """Return the first model among these types and markers, or None."""
    return next((p for p in annotations if isinstance(p, type) and issubclass(p, Section)), None)


def is_known_key(model: type[Section], path: Path) -> bool:
    """Return whether the model has a key at this path."""
    return bool(_annotations_at(model, path))


def quantity_field_at(model: type[Section], path: Path) -> QuantityField | None:
    """Return the field that reads the key at this path, or None if the key holds no number."""
    annotations = _annotations_at(model, path)
    quantity = next((part for part in annotations if isinstance(part, QuantityField)), None)
    if _section_among(annotations) and not isinstance(quantity, QuantityOrBlockField):
        return None
    return quantity


def _error_message(model: type[Section], error: Mapping[str, Any]) -> str:
    """Return the message for the user that stands for one of pydantic's errors."""
    path, kind = error["loc"], error["type"]
    if kind in ("extra_forbidden", "missing"):
        known = _fields_by_key(_section_among(_annotations_at(model, path[:-1])) or model)
        if kind == "missing":
            return f"missing; add it. {known[path[-1]].description}"
        if ":" in path[-1]:
            return "unknown key; put a blank after the colon"
        name = next((step for step in reversed(path[:-1]) if isinstance(step, str)), "")
        return f"unknown key; {key_hint(path[-1], known, name)}"
    if kind == "value_error":
        return str(error["ctx"]["error"])
    if kind == "too_long":
        return f"has more items than the limit of {error['ctx']['max_length']}"
    if kind == "too_short":
        return f"needs at least {error['ctx']['min_length']} item(s)"
    if error["input"] == "":
        return "is empty; indent its entries under it, or remove the key"
    if kind == "list_type":
        return "must be a list, such as [a, b] or lines that start with '- '"
    block = _section_among(_annotations_at(model, path))
    example = f", such as {', '.join(list(_fields_by_key(block))[:3])}" if block else ""
    return f"must be a block of 'key: value' lines{example}"


def _without_keys(node: Any, paths: set[Path], here: Path = ()) -> Any:
    """Return a copy of the tree without the keys at these paths, and without any that is null."""
    if isinstance(node, dict):
        return {
            key: value if type(value) is str else _without_keys(value, paths, (*here, key))
            for key, value in node.items()
            if value is not None and not (paths and (*here, key) in paths)
        }
    if isinstance(node, list):
        return [_without_keys(item, paths, (*here, index)) for index, item in enumerate(node)]
    return node


def _nearest_key(node: Any, path: Path) -> Path:
    """Return the longest start of the path that ends at a key which the tree has."""
    nearest: Path = ()
    walked: Path = ()
    for step in path:
        if isinstance(node, dict) and step in node:
            node = node[step]
            walked = (*walked, step)
            nearest = walked
        elif isinstance(node, list) and isinstance(step, int):
            node = node[step]
            walked = (*walked, step)
    return nearest


def validate(
    model: type[SectionT], tree: Any, where: Path, findings: Findings, units: Mapping[str, str]
) -> SectionT | None:
    """Return the block as an instance of `model`, and add its errors to `findings`.

    `tree` is the block as the YAML reader gives it, `where` is its path in the file, and `units`
    gives the units of bare numbers. Implausible numbers are flagged too.

    After errors, the result is the block without its faulty keys, so that the checks across keys
    can add their errors to the same report. It is None if the block is not valid even then.
    """
    tree = _without_keys(tree, set())
    for attempt in range(_MAX_ATTEMPTS):
        try:
            section = model.model_validate(tree, context=units)
        except ValidationError as failure:
            errors = failure.errors(include_url=False)
        else:
            flag_implausible_numbers(section, where, findings)
            return section
        for error in errors[:_MAX_ERRORS] if attempt == 0 else []:
            findings.error((*where, *error["loc"]), _error_message(model, error))
        faulty = {_nearest_key(tree, error["loc"]) for error in errors}
        if () in faulty or len(errors) > _MAX_ERRORS:
            break
        tree = _without_keys(tree, faulty)
    return None
