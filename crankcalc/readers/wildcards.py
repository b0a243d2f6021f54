"""This module expands a key with a `*` in it, such as shaft_line.shafts.journal*.stiffness."""

import re
from collections.abc import Iterator
from typing import Any

from crankcalc import bounds
from crankcalc.errors import InputError
from crankcalc.readers.document import item_name, key_parts
from crankcalc.readers.wording import shorten
from crankcalc.readers.yaml_tree import normal_key

WILDCARD = "*"


def _matches_pattern(name: str, pattern: str) -> bool:
    """Return whether the name matches a pattern with at least one `*`, in any letter case."""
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
    """Return the name of each item of a list as the tables give it, or else its number from 1."""
    return [item_name(item, len(items)) or str(number) for number, item in enumerate(items, 1)]


def _matching_children(node: Any, part: str) -> Iterator[tuple[str, Any]]:
    """Yield each child of the node that one part of a key matches, with its name in a key.

    A part with no `*` may name a key that a block does not have yet; its child is then None. A list
    item goes by its number if its name is repeated or could not stand in a key.
    """
    if not isinstance(node, list):
        block = node if isinstance(node, dict) else {}
        if WILDCARD not in part:
            yield part, block.get(normal_key(part))
        else:
            yield from (
                pair for pair in block.items() if _matches_pattern(pair[0], part.replace("-", "_"))
            )
        return
    names = item_names(node)
    is_pattern = WILDCARD in part and part not in names
    for number, (name, item) in enumerate(zip(names, node, strict=True), 1):
        if is_pattern and _matches_pattern(name, part):
            can_name_it_in_key = names.count(name) == 1 and not re.search(r"[.\[\]=]", name)
            yield name if can_name_it_in_key else str(number), item
        elif part == name or (part not in names and part == str(number)):
            yield part, item


def matching_keys(tree: dict[str, Any], key: str) -> list[str]:
    """Return the dotted keys that `key` stands for in this tree, in the tree's order.

    A `*` stands for any part of one name, among the names that the tree has. A key with no `*` is
    returned as it is, unchecked. Raises InputError if a key with a `*` matches nothing.
    """
    parts = key_parts(key)
    if WILDCARD not in key or len(parts) > bounds.NESTING:
        return [key]
    reached: list[tuple[list[str], Any]] = [([], tree)]
    for part in parts:
        nodes = [node for _, node in reached]
        reached = [
            ([*words, word], child)
            for words, node in reached
            for word, child in _matching_children(node, part)
        ]
        if not reached:
            known = item_names(nodes[0]) if isinstance(nodes[0], list) else nodes[0]
            hint = ""
            if isinstance(known, list | dict):
                hint = f"; there are {', '.join(list(known)[:24])}"
            raise InputError(f"{shorten(key)}: nothing in the file matches '{part}'{hint}")
    return [".".join(words) for words, _ in reached]
