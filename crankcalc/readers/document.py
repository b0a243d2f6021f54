"""An engine file as a tree of text, which knows where each key stands and can be changed."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher, get_close_matches
from functools import reduce
from pathlib import Path as FilePath
from typing import Any, NamedTuple

from crankcalc import bounds
from crankcalc.errors import AS_SET, InputError, MissingDataError, Problem, TableError
from crankcalc.readers import yaml_tree
from crankcalc.readers.yaml_tree import Fault, LinedDict, LinedList, Path, normal_key

_EXCERPT_LENGTH = 100
_MOST_GUESSES = 3
_OPPOSITES = (
    {"min", "max"},
    {"inner", "outer"},
    {"forward", "backward"},
    {"big", "small"},
    {"left", "right"},
    {"front", "rear"},
    {"two", "four"},
)


def key_name(path: Path) -> str:
    """A path as users write it, with list items counted from 1."""
    return ".".join(str(part + 1) if isinstance(part, int) else part for part in path)


def key_parts(key: str) -> list[str]:
    """Of a key as users write it, where a[b] is a.b."""
    return re.sub(r"\[([^]]*)\]", r".\1", key.strip()).split(".")


def _are_opposite(first: str, second: str) -> bool:
    words, others = (set(re.findall("[a-z]+", text.lower())) for text in (first, second))
    return any(pair <= words ^ others for pair in _OPPOSITES)


def suggestion(word: str, known: Iterable[str]) -> str:
    """'did you mean …?', or the choices where none is close."""
    names = list(known)
    fitting = [name for name in names if not _are_opposite(word, name)]
    if close := get_close_matches(word, fitting, _MOST_GUESSES + 1, 0.6):
        scores = [SequenceMatcher(None, name, word).ratio() for name in close]
        # Of Cyl 1 to Cyl 6, none is nearer to Cyl 7 than the others.
        best = [name for name, score in zip(close, scores, strict=True) if score == scores[0]]
        if len(best) <= _MOST_GUESSES:
            return f"did you mean {' or '.join(sorted(best))}?"
    return "choose from " + ", ".join(names[:24]) + (", …" if len(names) > 24 else "")


def shorten(text: str) -> str:
    return text if len(text) <= _EXCERPT_LENGTH else text[: _EXCERPT_LENGTH - 1] + "…"


@dataclass(frozen=True)
class Document:
    name: str
    tree: dict[str, Any]
    folder: FilePath = field(default_factory=FilePath)
    text: str = ""
    faults: tuple[Fault, ...] = ()
    changed: tuple[Path, ...] = ()

    @classmethod
    def from_text(cls, text: str, name: str, folder: FilePath) -> "Document":
        faults: list[Fault] = []
        empty = cls(name, {}, folder, text)
        try:
            tree = yaml_tree.parse(text, faults)
        except yaml_tree.UnreadableError as error:
            found = [*faults, (error.args[0], (), error.args[1])]
            raise InputError(*(empty.problem_at(*fault) for fault in found)) from None
        if not isinstance(tree, dict):
            what = "holds no 'key: value' lines" if tree else "is empty"
            raise InputError(Problem(f"the file {what}; 'crankcalc new' writes an example", name))
        return replace(empty, tree=tree, faults=tuple(faults))

    @classmethod
    def from_mapping(cls, mapping: Mapping[str, Any]) -> "Document":
        return cls("<mapping>", _as_text(mapping, 0, iter(range(bounds.VALUES))))

    def problem_at(self, line: int | None, path: Path, message: str) -> Problem:
        excerpt = self.text.split("\n", line)[line - 1 : line] if line else []
        shown = shorten(excerpt[0].strip()) if excerpt else None
        return Problem(message, self.name, line, shorten(key_name(path)) or None, shown)

    def problem(self, path: Path, message: str) -> Problem:
        """A problem placed at this key, or at the nearest one above it that the file has."""
        node = self.tree
        line = None
        shown = []
        for part in path:
            if isinstance(part, int) and not isinstance(node, list):
                continue  # a single value that stands for a list
            shown.append(part)
            line = getattr(node, "lines", {}).get(part, line)
            node = _child(node, part)
        if any(tuple(shown[: len(changed)]) == changed for changed in self.changed):
            return self.problem_at(None, tuple(shown), message + AS_SET)
        return self.problem_at(line, tuple(shown), message)

    def missing(
        self, path: Path, reason: str, kind: type[MissingDataError] = MissingDataError
    ) -> MissingDataError:
        return kind(self.problem(path, f"missing; {reason}"))

    def resolve(self, key: str) -> Path:
        """The path that a dotted key means. List items go by their name, or by number from 1."""
        parts = key_parts(key)
        if not all(parts) or len(parts) > bounds.NESTING:
            raise InputError(f"'{shorten(key)}' is not a key; write it like engine.rod.length")
        node: Any = self.tree
        path: list[str | int] = []
        for part in parts:
            path.append(_index(node, part, key) if isinstance(node, list) else normal_key(part))
            node = _child(node, path[-1])
        return tuple(path)

    def with_entry(self, key: str) -> "Document":
        """With a bare entry for the mass or shaft that a key names, if the line takes some of its
        masses and shafts from elsewhere and does not list that one.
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
        grown = LinedList([*items, {"name": match[2]}])
        grown.lines = getattr(items, "lines", {})
        return replace(self, tree=put(self.tree, ("shaft_line", match[1]), grown))

    def with_values(self, values: Mapping[str, Any]) -> "Document":
        """A copy with these keys changed. Text is read as YAML; None removes a key."""
        document = self
        for key, value in values.items():
            document = document.with_entry(key)
            path = document.resolve(key)
            tree = put(document.tree, path, _setting(key, value))
            document = replace(document, tree=tree, changed=(*document.changed, path))
        return document

    def changes(self) -> list[str]:
        """Each changed key with its value."""
        return [f"{key_name(path)}: {reduce(_child, path, self.tree)}" for path in self.changed]

    def data_files(self) -> Iterator[FilePath]:
        """Every file that the tree names, even where the tree is not valid."""
        nodes: list[Any] = [self.tree]
        while nodes:
            node = nodes.pop()
            for name in ("file", "curve"):
                if isinstance(file := _child(node, name), str):
                    yield self.beside(file)
            children = node.values() if isinstance(node, dict) else node
            nodes += [child for child in children if isinstance(child, dict | list)]

    def beside(self, file: str) -> FilePath:
        return self.folder / file.replace("\\", "/").replace("\0", "")


def _child(node: Any, part: str | int) -> Any:
    if isinstance(node, list):
        return node[part] if isinstance(part, int) and part < len(node) else None
    return node.get(part) if isinstance(node, dict) else None


def item_name(item: Any, count: int) -> str:
    """As the tables name one of a list of `count`; empty if it has no name."""
    entry = item if isinstance(item, dict) else {}
    if entry.get("name"):
        return str(entry["name"])
    if "at" in entry and entry.keys() & {"inertia", "pendulum"}:
        return "damper" if count == 1 else f"{entry['at']} damper"
    if "from" in entry:
        return f"{entry['from']}-{entry.get('to')}"
    return ""


def _index(items: list[Any], part: str, key: str) -> int:
    names = [item_name(item, len(items)) for item in items]
    if part in names:
        return names.index(part)
    if part.isdecimal() and len(part) < 9 and 1 <= int(part) <= len(items):
        return int(part) - 1
    raise InputError(f"{key}: no item '{part}'; give its name, or a number from 1 to {len(items)}")


def put(node: Any, path: Path, value: Any) -> Any:
    """A copy of the tree with one value changed. The original may be shared through an alias."""
    if not path:
        return value
    copy: Any = LinedList(node) if isinstance(node, list) else LinedDict()
    if isinstance(node, dict):
        copy.update(node)
    copy.lines = getattr(node, "lines", {})
    copy[path[0]] = put(_child(node, path[0]), path[1:], value)
    return copy


def _setting(key: str, value: Any) -> Any:
    if isinstance(value, str) and (value.lstrip().startswith(("[", "{")) or value == "null"):
        faults: list[Fault] = []
        try:
            value = yaml_tree.parse(f"- {value}", faults)[0]
        except yaml_tree.UnreadableError as error:
            raise InputError(f"{key}: {error.args[1]}") from None
        if faults:
            raise InputError(f"{key}: {faults[0][2]}")
    return _as_text(value, 0, iter(range(bounds.VALUES)))


def _as_text(value: Any, depth: int, budget: Iterator[int]) -> Any:
    """Python data in the form that the YAML reader gives."""
    if depth > bounds.NESTING or next(budget, None) is None:
        raise InputError("the data are nested too deeply or hold too many values")
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {normal_key(str(k)): _as_text(v, depth + 1, budget) for k, v in value.items()}
    if isinstance(value, list | tuple | range):
        return [_as_text(item, depth + 1, budget) for item in value]
    return None if value is None else str(value).strip()


class Doubt(NamedTuple):
    path: Path
    message: str


class DoubtedDefault(Doubt):
    """The file says what it means, but the default that it falls back on is unlikely. That keeps a
    verdict from passing, and leaves the file's limits alone.
    """


class Findings:
    """Everything that one reading of a file turns up, so that all errors are reported at once."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.errors = [document.problem_at(*fault) for fault in document.faults]
        self.warnings: list[Problem] = []
        self.doubts: list[Doubt] = []
        self.notes: list[tuple[str, str]] = []  # topic and text
        self._faulty: list[Path] = [path for _, path, _ in document.faults]

    def error(self, path: Path, message: str) -> None:
        problem = self.document.problem(path, message)
        if problem not in self.errors[-50:]:
            self.errors.append(problem)
            self._faulty.append(path)

    def refuse_data(self, block: Path, error: TableError | InputError) -> None:
        """Report why the table that this block gives or names cannot be used."""
        if isinstance(error, TableError):
            key, reason = error.args
            self.error((*block, *key.split(".")), reason)
        else:
            self.errors += error.problems

    def require(self, path: Path, reason: str) -> None:
        """Report a missing key, unless it is only missing because its value was refused."""
        if not self.faulty(*path[:-1]):
            self.error(path, f"missing; {reason}")

    def faulty(self, *prefix: str | int) -> bool:
        return any(path[: len(prefix)] == prefix for path in self._faulty)

    def warn(self, path: Path, message: str) -> None:
        problem = self.document.problem(path, message)
        if problem not in self.warnings[-50:]:
            self.warnings.append(problem)

    def doubt(self, path: Path, message: str) -> None:
        """Warn of a value whose meaning is doubtful. No verdict that rests on it passes."""
        self._add_doubt(Doubt(path, message))

    def doubt_a_default(self, path: Path, message: str) -> None:
        self._add_doubt(DoubtedDefault(path, message))

    def _add_doubt(self, doubt: Doubt) -> None:
        self.warn(*doubt)
        if doubt not in self.doubts[-50:]:
            self.doubts.append(doubt)

    def note(self, topic: str, text: str) -> None:
        if (topic, text) not in self.notes:
            self.notes.append((topic, text))
