"""The keys that one with a `*` in it stands for."""

import re
from collections.abc import Iterator
from typing import Any

from crankcalc import bounds
from crankcalc.errors import InputError
from crankcalc.readers.document import item_name, key_parts, shorten
from crankcalc.readers.yaml_tree import normal_key

WILDCARD = "*"


def _fits(name: str, pattern: str) -> bool:
    first, *middle, last = pattern.casefold().split(WILDCARD)
    name = name.casefold()
    if not name.startswith(first):
        return False
    rest = name[len(first) :]
    for piece in filter(None, middle):
        _, found, rest = rest.partition(piece)
        if not found:
            return False
    return rest.endswith(last)


def item_names(items: list[Any]) -> list[str]:
    """As the tables name them; the number from 1 of one that has no name."""
    return [item_name(item, len(items)) or str(number) for number, item in enumerate(items, 1)]


def _children(node: Any, part: str) -> Iterator[tuple[str, Any]]:
    """Each with the word that names it in a key."""
    if not isinstance(node, list):
        block = node if isinstance(node, dict) else {}
        if WILDCARD not in part:
            yield part, block.get(normal_key(part))
        else:
            yield from (pair for pair in block.items() if _fits(pair[0], part.replace("-", "_")))
        return
    names = item_names(node)
    is_pattern = WILDCARD in part and part not in names
    for number, (name, item) in enumerate(zip(names, node, strict=True), 1):
        if is_pattern and _fits(name, part):
            is_usable = names.count(name) == 1 and not re.search(r"[.\[\]=]", name)
            yield name if is_usable else str(number), item
        elif part == name or (part not in names and part == str(number)):
            yield part, item


def matching_keys(tree: dict[str, Any], key: str) -> list[str]:
    """A `*` stands for any part of one name, among those that the tree has."""
    parts = key_parts(key)
    if WILDCARD not in key or len(parts) > bounds.NESTING:
        return [key]
    reached: list[tuple[list[str], Any]] = [([], tree)]
    for part in parts:
        nodes = [node for _, node in reached]
        reached = [
            ([*words, word], child)
            for words, node in reached
            for word, child in _children(node, part)
        ]
        if not reached:
            known = item_names(nodes[0]) if isinstance(nodes[0], list) else nodes[0]
            hint = ""
            if isinstance(known, list | dict):
                hint = f"; there are {', '.join(list(known)[:24])}"
            raise InputError(f"{shorten(key)}: nothing in the file matches '{part}'{hint}")
    return [".".join(words) for words, _ in reached]
