"""A `Document` holds an input file as a tree of text, and knows the line of each key.

A key is named in two ways. Users write a dotted key, such as shaft_line.masses.2.inertia, in which
list items go by their name or by their number from 1. The code uses a path, which is a tuple of
keys and of indexes from 0.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from pathlib import Path as FilePath
from typing import Any

from crankcalc import bounds
from crankcalc.errors import AS_SET, InputError, MissingDataError, Problem
from crankcalc.readers import yaml_tree
from crankcalc.readers.wording import (
    shorten,
)
from crankcalc.readers.yaml_tree import LinedDict, LinedList, Path, YamlFault, key_in, normal_key


def key_name(path: Path) -> str:
    """Return the dotted key that users write for a path, with list items counted from 1."""
    return ".".join(str(part + 1) if isinstance(part, int) else part for part in path)


def key_parts(key: str) -> list[str]:
    """Split a dotted key into its parts. a[b] means the same as a.b."""
    return re.sub(r"\[([^]]*)\]", r".\1", key.strip()).split(".")


@dataclass(frozen=True)
class Document:
    """A document is an input file as a tree of text, before any value is interpreted.

    It knows the line of each key, so it can place an error. It is never changed: `with_values`
    returns a copy, which shares all unchanged parts of the tree.
    """

    name: str  # of the file, as messages give it
    tree: dict[str, Any]  # mappings and lists, with text or None as their values
    folder: FilePath = field(default_factory=FilePath)  # from which data files' paths count
    text: str = ""  # the whole file, from which messages quote lines
    faults: tuple[YamlFault, ...] = ()  # errors in the YAML that left the rest readable
    changed: tuple[Path, ...] = ()  # the keys that `with_values` has set
    has_supplied_entries: bool = False  # whether the masses of a drawing or a table are in the tree

    @classmethod
    def from_text(cls, text: str, name: str, folder: FilePath) -> "Document":
        """Parse the YAML text of the file `name`, whose data files are found from `folder`.

        Raises InputError if the text is unreadable or holds no keys.
        """
        faults: list[YamlFault] = []
        empty = cls(name, {}, folder, text)
        try:
            tree = yaml_tree.parse(text, faults)
        except yaml_tree.UnreadableError as error:
            faults.append(error.fault)
            raise InputError(*(empty.problem_on_line(*fault) for fault in faults)) from None
        if not isinstance(tree, dict):
            what = "holds no 'key: value' lines" if tree else "is empty"
            raise InputError(Problem(f"the file {what}; 'crankcalc new' writes an example", name))
        return replace(empty, tree=tree, faults=tuple(faults))

    @classmethod
    def from_mapping(cls, mapping: Mapping[str, Any]) -> "Document":
        """Make a document from Python data. Its data files are found from the working directory."""
        return cls("<mapping>", _as_tree(mapping, 0, iter(range(bounds.VALUES))))

    def problem_on_line(self, line: int | None, path: Path, message: str) -> Problem:
        """Return a problem that names this key and quotes this line, unless the line is None."""
        excerpt = self.text.split("\n", line)[line - 1 : line] if line else []
        shown = shorten(excerpt[0].strip()) if excerpt else None
        return Problem(message, self.name, line, shorten(key_name(path)) or None, shown)

    def problem(self, path: Path, message: str) -> Problem:
        """Return a problem placed at this key, or at the nearest key above it that the file has.

        If `with_values` has set the key, the message says so and gives no line.
        """
        node = self.tree
        line = None
        shown = []
        for part in path:
            if isinstance(part, int) and not isinstance(node, list):
                continue  # the file has a single value that stands for a list of one
            shown.append(part)
            line = getattr(node, "lines", {}).get(part, line)
            node = _child(node, part)
        if any(tuple(shown[: len(changed)]) == changed for changed in self.changed):
            return self.problem_on_line(None, tuple(shown), message + AS_SET)
        return self.problem_on_line(line, tuple(shown), message)

    def missing_key_error(
        self, path: Path, reason: str, kind: type[MissingDataError] = MissingDataError
    ) -> MissingDataError:
        """Return an error, for the caller to raise, which says that this key is missing and why."""
        return kind(self.problem(path, f"missing; {reason}"))

    def resolve(self, key: str) -> Path:
        """Return the path that a dotted key means. List items go by name, or by number from 1.

        The file need not have the key. Raises InputError if the key is malformed, or names an item
        that its list lacks.
        """
        parts = key_parts(key)
        if not all(parts) or len(parts) > bounds.NESTING:
            raise InputError(f"'{shorten(key)}' is not a key; write it like engine.rod.length")
        node: Any = self.tree
        path: list[str | int] = []
        for part in parts:
            path.append(
                _item_index(node, part, key) if isinstance(node, list) else normal_key(part)
            )
            node = _child(node, path[-1])
        return tuple(path)

    def with_entry(self, key: str) -> "Document":
        """Return the document with an entry for the mass or shaft that a dotted key names.

        A table or a crankshaft's drawing can supply masses and shafts that the file does not list.
        To set a key of one of them, the file needs an entry with its name, which this adds. For any
        other key, the document itself is returned.
        """
        match = re.fullmatch(r"shaft_line\.(masses|shafts)\.([^.]*[^.\d][^.]*)\..+", key.strip())
        line, engine = (self.tree.get(name) for name in ("shaft_line", "engine"))
        if not (match and (_child(line, "file") or _child(engine, "crankshaft"))):
            return self
        items = _child(line, match[1]) or []
        if not isinstance(items, list):
            return self
        if any(item_name(item, len(items)) == match[2] for item in items):
            return self
        with_new_item = LinedList([*items, {"name": match[2]}])
        with_new_item.lines = getattr(items, "lines", {})
        return replace(self, tree=with_value_at(self.tree, ("shaft_line", match[1]), with_new_item))

    def with_values(self, values: Mapping[str, Any]) -> "Document":
        """Return a copy with these dotted keys set to new values. None removes a key.

        Text that starts with a bracket or a brace is read as YAML, and so is 'null'.
        """
        document = self
        for key, value in values.items():
            document = document.with_entry(key)
            path = document.resolve(key)
            tree = with_value_at(document.tree, path, _setting_as_tree(key, value))
            document = replace(document, tree=tree, changed=(*document.changed, path))
        return document

    def changes(self) -> list[str]:
        """Return 'key: value' for each key that `with_values` has set."""
        return [f"{key_name(path)}: {reduce(_child, path, self.tree)}" for path in self.changed]

    def data_files(self) -> Iterator[FilePath]:
        """Yield the path of every data file that the tree names, even if the tree is not valid."""
        nodes: list[Any] = [self.tree]
        while nodes:
            node = nodes.pop()
            for name in ("file", "curve", "cases"):
                if isinstance(file := _child(node, name), str):
                    yield self.data_file_path(file)
            children = node.values() if isinstance(node, dict) else node
            nodes += [child for child in children if isinstance(child, dict | list)]

    def data_file_path(self, file: str) -> FilePath:
        """Return the path of a data file, counted from the input file's folder.

        A backslash counts as a slash, so that a file written on Windows works everywhere.
        """
        return self.folder / file.replace("\\", "/").replace("\0", "")


def _child(node: Any, part: str | int) -> Any:
    """Return the entry of a mapping or the item of a list, or None if there is none."""
    if isinstance(node, list):
        return node[part] if isinstance(part, int) and part < len(node) else None
    return node.get(part) if isinstance(node, dict) else None


def item_name(item: Any, count: int) -> str:
    """Return the name that the tables give an item of a list of `count`, or '' if it has none.

    A damper without a name is called 'damper', with its mass's name in front if there are several.
    A shaft, a coupling or a gear without one is named after its two ends.
    """
    entry = item if isinstance(item, dict) else {}
    if entry.get("name"):
        return str(entry["name"])
    if "at" in entry and entry.keys() & {"inertia", "pendulum"}:
        return "damper" if count == 1 else f"{entry['at']} damper"
    if "from" in entry:
        return f"{entry['from']}-{entry.get('to')}"
    return ""


def _item_index(items: list[Any], part: str, key: str) -> int:
    """Return the index of the item that one part of `key` names, by name or by number from 1."""
    names = [item_name(item, len(items)) for item in items]
    if part in names:
        return names.index(part)
    if part.isdecimal() and len(part) < 9 and 1 <= int(part) <= len(items):
        return int(part) - 1
    raise InputError(f"{key}: no item '{part}'; give its name, or a number from 1 to {len(items)}")


def with_value_at(node: Any, path: Path, value: Any) -> Any:
    """Return a copy of the tree with the value at this path set, and any missing blocks added.

    Only the nodes along the path are copied. The original stays as it is, because a YAML alias or
    another document may share it.
    """
    if not path:
        return value
    copy: Any = LinedList(node) if isinstance(node, list) else LinedDict()
    if isinstance(node, dict):
        copy.update(node)
    copy.lines = getattr(node, "lines", {})
    copy[path[0]] = with_value_at(_child(node, path[0]), path[1:], value)
    return copy


def _setting_as_tree(key: str, value: Any) -> Any:
    """Return a value given for `key` as a tree of text. A list or a block in text is parsed."""
    if isinstance(value, str) and (value.lstrip().startswith(("[", "{")) or value == "null"):
        faults: list[YamlFault] = []
        try:
            value = yaml_tree.parse(f"- {value}", faults)[0]
        except yaml_tree.UnreadableError as error:
            raise InputError(f"{key}: {error.fault.message}") from None
        if faults:
            raise InputError(f"{key}: {faults[0].message}")
    return _as_tree(value, 0, iter(range(bounds.VALUES)))


def _as_tree(value: Any, depth: int, budget: Iterator[int], name: str = "") -> Any:
    """Return Python data in the form that the YAML reader gives, with every single value as text.

    `budget` yields one item for each value that may still be read, and `name` is the value's key.
    """
    if depth > bounds.NESTING or next(budget, None) is None:
        raise InputError("the data are nested too deeply or hold too many values")
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        keyed = ((key_in(name, str(key)), item) for key, item in value.items())
        return {key: _as_tree(item, depth + 1, budget, key) for key, item in keyed}
    if isinstance(value, list | tuple | range):
        return [_as_tree(item, depth + 1, budget) for item in value]
    return None if value is None else str(value).strip()
