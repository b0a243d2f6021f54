"""A command is run once for all the machines that give it the same input.

Those are a file's operating cases, and the machines within its tolerances. Screening: a command's
input is the duty and the keys that its declaration `reads`. The exhaustive mode shares nothing.
"""

import hashlib
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from crankcalc.commands.declaration import Command
from crankcalc.commands.implausible import implausible_inputs_of
from crankcalc.numerics.screening import does_failure_suffice, is_exhaustive
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.machine import Machine

_MOST_KEPT = 300  # answers; later ones are not kept, so that the memory stays flat
_OF_NO_COMMAND = ("name", "cases", "tolerances", "limits")


@lru_cache(maxsize=4096)
def _has_declared_keys(path: Path, declared: str) -> bool:
    """Return whether one of the keys that a command has `declared` lies inside this path."""
    keys = (key.split(".") for key in declared.split())
    # Every command reads those keys of a section that shape the duty.
    return len(path) < 2 or any(
        len(key) > len(path)
        and all(name in ("*", step) for name, step in zip(key, path, strict=False))
        for key in keys
    )


def _values(node: Any, path: Path, command: Command) -> Iterator[tuple[Path, Any]]:
    """Yield each value at or below this path that the command may read, with its own path."""
    declared = f"{command.ignores} {command.still_reads}"
    if isinstance(node, dict | list) and _has_declared_keys(path, declared):
        for step, child in sorted(node.items()) if isinstance(node, dict) else enumerate(node):
            yield from _values(child, (*path, step), command)
        node = "block"  # an empty one is not the same as none
    if node is not None and command.reads(path):
        yield path, node


def _input_of(machine: Machine, command: Command) -> Hashable:
    """Return a value that is equal for two machines only if the command answers both alike."""
    duty: Hashable = machine.duty
    if command.is_of_line_at_rest:
        machine = machine.with_links_closed()
        duty = machine.duty.stated_range, machine.duty.loaded_range, machine.duty.overspeed
    tree = {key: node for key, node in machine.document.tree.items() if key not in _OF_NO_COMMAND}
    tree["measurements"] = tree.get("measurements") if machine.measurements else None
    if not command.is_nominal_only:
        del tree["measurements"]
    text = repr([*_values(tree, (), command), implausible_inputs_of(machine, command)])
    # An entry of a divided line is named in messages by its place in the whole file.
    is_divided = command.reads(("shaft_line",)) and machine.undivided is not None
    return (
        command.name,
        hashlib.sha256(text.encode(errors="backslashreplace")).digest(),
        duty,
        machine.case.open if is_divided else (),
        command.name == "transient" and does_failure_suffice(),  # it then skips some passages
    )


def key_of(machine: Machine, commands: Sequence[Command], *question: Hashable) -> Hashable | None:
    """Return the key of an answer that rests on these commands, or None if nothing is shared."""
    if is_exhaustive():
        return None
    return *question, *(_input_of(machine, command) for command in commands)


@dataclass(frozen=True)
class SharedWork:
    """Shared work holds the answers that were found, by the keys from `key_of`."""

    answers: dict[Hashable, Any] = field(default_factory=dict)

    def keep(self, answers: dict[Hashable, Any]) -> None:
        """Add these answers, as far as there is room."""
        for key, answer in answers.items():
            if key is not None and len(self.answers) < _MOST_KEPT:
                self.answers.setdefault(key, answer)

    def copy(self) -> "SharedWork":
        """Return the same answers, in a store whose additions this one does not get."""
        return SharedWork(dict(self.answers))
