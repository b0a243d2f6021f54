"""Run a model on part of the tree, and turn pydantic's errors into ones with a remedy."""

import typing
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from crankcalc.readers.document import Findings
from crankcalc.readers.quantities import MASS
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models.fields import Measure, MeasureOrBlock, Section
from crankcalc.spec.models.key_hints import key_hint
from crankcalc.spec.models.plausible import doubt_implausible

Model = TypeVar("Model", bound=Section)
_MAX_ERRORS = 200


def _inside(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in typing.get_args(annotation):
        yield from _inside(argument)


def _keys(model: type[Section]) -> dict[str, Any]:
    return {field.alias or name: field for name, field in model.model_fields.items()}


def _parts_at(model: type[Section], path: Path) -> list[Any]:
    """The types and markers that describe the key at this path."""
    parts: list[Any] = [model]
    for step in path:
        # The keys of a plain mapping are names, and all hold the same kind.
        is_name = not _block(parts) and any(typing.get_origin(part) is dict for part in parts)
        is_term = any(isinstance(part, Measure) and part.kind is MASS for part in parts)
        if isinstance(step, str) and not (is_name or is_term):
            field = _keys(block).get(step) if (block := _block(parts)) else None
            parts = [*field.metadata, *_inside(field.annotation)] if field else []
    return parts


def _block(parts: list[Any]) -> type[Section] | None:
    return next((p for p in parts if isinstance(p, type) and issubclass(p, Section)), None)


def measure_at(model: type[Section], path: Path) -> Measure | None:
    """How the key at this path is read, if it holds a number."""
    parts = _parts_at(model, path)
    measure = next((part for part in parts if isinstance(part, Measure)), None)
    return None if _block(parts) and not isinstance(measure, MeasureOrBlock) else measure


def _message(model: type[Section], error: Mapping[str, Any]) -> str:
    path, kind = error["loc"], error["type"]
    if kind in ("extra_forbidden", "missing"):
        known = _keys(_block(_parts_at(model, path[:-1])) or model)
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
    block = _block(_parts_at(model, path))
    example = f", such as {', '.join(list(_keys(block))[:3])}" if block else ""
    return f"must be a block of 'key: value' lines{example}"


def _without(node: Any, paths: set[Path], here: Path = ()) -> Any:
    """The tree without these keys, nor any that is null."""
    if isinstance(node, dict):
        return {
            key: value if type(value) is str else _without(value, paths, (*here, key))
            for key, value in node.items()
            if value is not None and not (paths and (*here, key) in paths)
        }
    if isinstance(node, list):
        return [_without(item, paths, (*here, index)) for index, item in enumerate(node)]
    return node


def _nearest_key(node: Any, path: Path) -> Path:
    """The longest start of the path that ends at a key which the tree has."""
    found: Path = ()
    walked: Path = ()
    for step in path:
        if isinstance(node, dict) and step in node:
            node = node[step]
            walked = (*walked, step)
            found = walked
        elif isinstance(node, list) and isinstance(step, int):
            node = node[step]
            walked = (*walked, step)
    return found


def validate(
    model: type[Model], tree: Any, where: Path, findings: Findings, units: Mapping[str, str]
) -> Model | None:
    """The validated block. After errors, it is the block without its faulty keys where that
    is valid, so that the checks across keys can add their errors to the same report.
    """
    tree = _without(tree, set())
    for attempt in range(4):
        try:
            section = model.model_validate(tree, context=units)
        except ValidationError as failure:
            errors = failure.errors(include_url=False)
        else:
            doubt_implausible(section, where, findings)
            return section
        for error in errors[:_MAX_ERRORS] if attempt == 0 else []:
            findings.error((*where, *error["loc"]), _message(model, error))
        faulty = {_nearest_key(tree, error["loc"]) for error in errors}
        if () in faulty or len(errors) > _MAX_ERRORS:
            break
        tree = _without(tree, faulty)
    return None
