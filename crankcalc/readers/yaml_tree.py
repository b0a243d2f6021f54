"""This module reads YAML into plain mappings, lists and text, and keeps the line of every entry.

PyYAML's own loaders misread engineering files: 10:1 becomes 601, 010 becomes 8 and a repeated key
wins silently. So scalars stay text here. Events are read one by one, which also stops deep nesting
and alias bombs before they cost anything.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import yaml

from crankcalc import bounds

Path = tuple[str | int, ...]  # the keys, and list indexes from 0, that lead to a value in the tree

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = frozenset({"null", "Null", "NULL", "~"})
# These keys hold no fractions, so a comma in their lists is never a decimal comma.
_WHOLE_NUMBER_LISTS = frozenset({"firing_order", "cylinders"})
_BARE_NUMBER = re.compile(r"[-+−]?[\d.]+(?:[eE][-+]?\d+)?")
# Words in PyYAML's message, each with the remedy to add. The first that matches is taken.
_SYNTAX_HINTS = (
    (
        "cannot start any token",
        "indent with blanks, not tabs, and quote text that starts with a sign",
    ),
    ("nesting depth", f"the limit of {bounds.NESTING} levels is far above real use"),
    ("tab character", "indent with blanks, not tabs"),
    ("mapping values are not allowed", "check the indentation, and quote text that holds ': '"),
    ("expected ',' or", "close the bracket, or add the missing comma"),
    ("expected ':'", "write 'key: value', with a blank after the colon"),
    ("", "check the indentation, brackets and quotes here and on the line above"),
)


class LinedDict(dict[str, Any]):
    """This is a mapping whose `lines` give the line of each key in the file, counted from 1."""

    lines: dict[Any, int]


class LinedList(list[Any]):
    """This is a list whose `lines` give the line of each item by its index, counted from 1."""

    lines: dict[Any, int]


class YamlFault(NamedTuple):
    """A fault is an error in the YAML, such as a repeated key, with its line from 1."""

    line: int
    path: Path
    message: str


class UnreadableError(Exception):
    """The text cannot be read any further. `fault` says on which line, and why."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(line, message)
        self.fault = YamlFault(line, (), message)


def normal_key(key: str) -> str:
    """Return a key in its standard spelling: in lower case, with `_` for hyphens and blanks."""
    return key.strip().lower().replace("-", "_").replace(" ", "_")


def key_in(block: str | int, key: str) -> str:
    """Return a key of the block of this name as the tree holds it.

    The dotted keys of a case's `set` keep their spelling, since they hold the names of masses.
    """
    return key.strip() if block == "set" else normal_key(key)


class _TreeBuilder:
    """A tree builder turns PyYAML's stream of events into a tree, within the size limits."""

    def __init__(self, events: Iterator[Any], faults: list[YamlFault]) -> None:
        self.events = events
        self.faults = faults
        self.anchors: dict[str, tuple[Any, int]] = {}  # each value, and how many values it holds
        self.count = 0  # of the values read so far, with aliases expanded

    def read_value(self, event: Any, path: Path) -> Any:
        """Return the value that starts with this event: text, None, a mapping or a list."""
        line = event.start_mark.line + 1
        count_before = self.count
        self.count += 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise UnreadableError(
                    line, f"*{event.anchor} has no finished &{event.anchor} above it"
                )
            value, size = self.anchors[str(event.anchor)]
            self.count += size
        elif event.tag and not event.tag.endswith((":str", ":int", ":float", ":map", ":seq")):
            raise UnreadableError(line, f"the tag {event.tag} is not supported; remove it")
        elif isinstance(event, yaml.ScalarEvent):
            if len(event.value) > bounds.TEXT_LENGTH:
                raise UnreadableError(
                    line, f"text is over the limit of {bounds.TEXT_LENGTH} characters"
                )
            value = None if event.value in _NULLS and not event.style else event.value.strip()
        elif len(path) >= bounds.NESTING:
            raise UnreadableError(line, f"nested deeper than the limit of {bounds.NESTING} levels")
        elif isinstance(event, yaml.MappingStartEvent):
            value = self.read_mapping(path)
        else:
            value = self.read_sequence(path)
        if self.count > bounds.VALUES:
            raise UnreadableError(
                line, f"over the limit of {bounds.VALUES} values, aliases expanded"
            )
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self.anchors[event.anchor] = value, self.count - count_before
        return value

    def read_mapping(self, path: Path) -> LinedDict:
        """Return the mapping that has just started, with any keys that `<<` merges into it."""
        result = LinedDict()
        result.lines = {}
        merged: list[Any] = []
        previous = None
        previous_key = ""
        while not isinstance(key_event := next(self.events), yaml.MappingEndEvent):
            line = key_event.start_mark.line + 1
            if not isinstance(key_event, yaml.ScalarEvent):
                raise UnreadableError(line, "a key must be a plain word")
            key = key_in(path[-1] if path else "", self.read_value(key_event, path) or "null")
            event = next(self.events)
            value = self.read_value(event, (*path, key))
            if _is_split_at_comma(previous, key_event):
                self._report_decimal_comma(previous, key_event, (*path, previous_key))
            elif key == "<<":
                merged += value if isinstance(value, list) else [value]
            elif key in result:
                message = f"this key is repeated (first on line {result.lines[key]}); keep one"
                self.faults.append(YamlFault(line, (*path, key), message))
            else:
                result[key], result.lines[key] = value, line
            previous, previous_key = event, key
        for source in merged:
            if not isinstance(source, LinedDict):
                raise UnreadableError(line, "'<<' takes a mapping, such as *name")
            for key in [key for key in source if key not in result]:
                result[key], result.lines[key] = source[key], source.lines[key]
        return result

    def read_sequence(self, path: Path) -> LinedList:
        """Return the list that has just started."""
        result = LinedList()
        result.lines = {}
        split_pairs: list[tuple[Any, Any]] = []
        previous = None
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            result.lines[len(result)] = event.start_mark.line + 1
            result.append(self.read_value(event, (*path, len(result))))
            if _is_split_at_comma(previous, event):
                split_pairs.append((previous, event))
            previous = event
        # [0,90,270] is plainly three numbers, but [69,65, 71,26] and [15,5 %] are ambiguous.
        is_plain = len(split_pairs) == len(result) - 1 and all(
            _BARE_NUMBER.fullmatch(right.value) for _, right in split_pairs
        )
        if split_pairs and not is_plain and not (path and path[-1] in _WHOLE_NUMBER_LISTS):
            self._report_decimal_comma(*split_pairs[0], path)
        return result

    def _report_decimal_comma(self, left: Any, right: Any, path: Path) -> None:
        """Add a fault for two scalar events that may be one number with a decimal comma."""
        message = (
            f"inside brackets, '{left.value},{right.value}' could be one value or two; "
            f"write {left.value}.{right.value} for one, or a blank after the comma for two"
        )
        self.faults.append(YamlFault(right.start_mark.line + 1, path, message))


def _is_split_at_comma(left: Any, right: Any) -> bool:
    """Return whether YAML has cut into two events what may be one number with a decimal comma."""
    return (
        isinstance(left, yaml.ScalarEvent)
        and isinstance(right, yaml.ScalarEvent)
        and right.value[:1].isdigit()
        and not (left.style or right.style)
        and left.end_mark is not None
        and right.start_mark is not None
        and left.end_mark.line == right.start_mark.line
        and left.end_mark.column + 1 == right.start_mark.column
        and re.fullmatch(r"[-+−]?\d+", left.value) is not None
    )


def parse(text: str, faults: list[YamlFault]) -> Any:
    """Return the tree of the one YAML document in the text, or None if there is none.

    Faults that leave the rest readable are appended to `faults`. Any other raises UnreadableError.
    """
    tree = None
    try:
        events = yaml.parse(text, Loader=_LOADER)
        builder = _TreeBuilder(events, faults)
        for event in events:
            if isinstance(event, yaml.DocumentStartEvent):
                first: Any = next(events)
                document = builder.read_value(first, ())
                if document and tree:
                    message = "a second document starts here; keep one machine in a file"
                    raise UnreadableError(first.start_mark.line + 1, message)
                tree = tree or document
    except yaml.MarkedYAMLError as error:
        problem = str(error.problem)
        unclosed = "expected ',' or" in problem or "expected ':'" in problem or "end of" in problem
        mark = (unclosed and error.context_mark) or error.problem_mark
        hint = next(hint for words, hint in _SYNTAX_HINTS if words in problem)
        line = min(mark.line if mark else 0, text.rstrip().count("\n")) + 1
        raise UnreadableError(line, f"not valid YAML ({problem}); {hint}") from None
    except (yaml.YAMLError, UnicodeError):
        control = re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]", text)
        line = text.count("\n", 0, control.start()) + 1 if control else 1
        raise UnreadableError(line, "a control character stands here; remove it") from None
    return tree
