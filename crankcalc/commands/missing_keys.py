"""A command that lacks data leaves its criteria not judged, with the keys that they need."""

from typing import Any

from crankcalc.errors import MissingDataError
from crankcalc.spec.machine import Machine
from crankcalc.verdicts.criterion import CriterionGroup
from crankcalc.verdicts.judgement import Judgement, unjudged


def _is_given(tree: Any, key: str) -> bool:
    """Return whether the file has a value at this dotted key."""
    for part in key.split("."):
        tree = tree.get(part) if isinstance(tree, dict) else None
    return tree is not None


def _grouped_by_block(keys: list[str]) -> str:
    """Write the keys of one inner block together, as in 'engine.rod: section, material'."""
    blocks: dict[str, list[str]] = {}
    for key in dict.fromkeys(keys):
        block = key.rpartition(".")[0] if key.count(".") > 1 else key
        blocks.setdefault(block, []).append(key)
    words = []
    for block, members in blocks.items():
        names = ", ".join(key.rpartition(".")[2] for key in members)
        words.append(f"{block}: {names}" if len(members) > 1 else members[0])
    return "; ".join(words)


def unjudged_for_lack_of_data(
    group: CriterionGroup, error: MissingDataError, machine: Machine
) -> Judgement:
    """Return the one row for all the criteria of a command that stopped at a missing key.

    A command stops at the first key that it lacks, so the row names the group's other keys too.
    """
    cause = error.problems[0]
    first = cause.key or ""
    keys = [key for key in group.needs if not _is_given(machine.document.tree, key)]
    if first == "engine":
        keys = [first]
    elif not any(key.startswith(first) for key in keys):
        keys.insert(0, first)
    return unjudged(group, _grouped_by_block(keys), cause.message)
