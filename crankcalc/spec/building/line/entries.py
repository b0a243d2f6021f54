"""Masses and shafts that a file does not type out, laid under those that it does.

They go into the file's tree, with their numbers in SI, so that they are checked as typed ones are.
"""

from typing import Any

from crankcalc.readers.document import put
from crankcalc.readers.yaml_tree import LinedDict, LinedList

Entry = dict[str, Any]
LINKS = ("shafts", "couplings", "gears")
# A typed key keeps these supplied ones out.
_RIVALS = {"inertia": "crank_inertia", "crank_inertia": "inertia", "length": "stiffness"}


def folded(name: object) -> str:
    return str(name).casefold()


def ends_of(entry: Entry) -> set[str]:
    return {folded(entry.get("from")), folded(entry.get("to"))}


def entries(line: Entry, *keys: str) -> list[Entry]:
    """The blocks under these keys. Anything else there is refused later."""
    lists = [line[key] for key in keys if isinstance(line.get(key), list)]
    return [entry for items in lists for entry in items if isinstance(entry, dict)]


def _from_other_side(gear: Entry) -> Entry:
    """The same mesh with its ends exchanged. Its values count on the `from` side."""
    ratio = gear["ratio"]
    scaled = {key: gear[key] * ratio**2 for key in ("stiffness", "damping") if key in gear}
    return gear | scaled | {"from": gear["to"], "to": gear["from"], "ratio": 1 / ratio}


def gives_stiffness(link: Entry) -> bool:
    return "stiffness" in link or ("length" in link and "bending_diameter" not in link)


def _under(supplied: Entry, typed: Entry, kept: tuple[str, ...] = ()) -> Entry:
    given = {key: value for key, value in typed.items() if value is not None}
    rivals = {_RIVALS.get(key) for key in given} - set(kept)
    if "bending_diameter" in given:
        rivals.discard("stiffness")  # the length is that of an equivalent shaft in bending
    if "ratio" in supplied and folded(given.get("from")) == folded(supplied["to"]):
        supplied = _from_other_side(supplied)
    merged = LinedDict({key: value for key, value in supplied.items() if key not in rivals} | given)
    merged.lines = getattr(typed, "lines", {})
    return merged


def _lined(items: list[tuple[Any, int | None]], typed: Any) -> LinedList:
    """Each item with its place in the typed list, if it has one."""
    found = LinedList(item for item, _ in items)
    lines = getattr(typed, "lines", {})
    found.lines = {slot: lines[old] for slot, (_, old) in enumerate(items) if old in lines}
    return found


def with_masses(line: Entry, supplied: list[Entry]) -> Entry:
    """The supplied ones come first, after any typed before them that a shaft joins to their
    first.
    """
    typed = line.get("masses") or []
    if not isinstance(typed, list):
        return line
    names = [folded(entry.get("name")) if isinstance(entry, dict) else "" for entry in typed]
    merged: list[tuple[Any, int | None]] = []
    for entry in supplied:
        slot = names.index(folded(entry["name"])) if folded(entry["name"]) in names else None
        merged.append((entry if slot is None else _under(entry, typed[slot]), slot))
    taken = {slot for _, slot in merged}
    others = [(entry, slot) for slot, entry in enumerate(typed) if slot not in taken]
    joined = [ends_of(link) for link in entries(line, "shafts", "couplings")]
    before = []
    if others and others[0][1] == 0 and {names[0], folded(supplied[0]["name"])} in joined:
        before.append(others.pop(0))
    completed: Entry = put(line, ("masses",), _lined([*before, *merged, *others], typed))
    return completed


def with_links(line: Entry, key: str, supplied: list[Entry], kept: tuple[str, ...] = ()) -> Entry:
    """A typed link with the same name or ends adds to a supplied one, or, being of another kind,
    takes its place. The typed ones keep their places in their list. A supplied key in `kept`
    gives way only to the same key.
    """
    typed = line.get(key) or []
    if not isinstance(typed, list):
        return line
    items: list[tuple[Any, int | None]] = [(entry, slot) for slot, entry in enumerate(typed)]
    elsewhere = [
        ends_of(link) for link in entries(line, *(other for other in LINKS if other != key))
    ]
    for entry in supplied:
        name = folded(entry.get("name") or f"{entry['from']}-{entry['to']}")
        same = [
            slot
            for slot, link in enumerate(typed)
            if isinstance(link, dict)
            and (ends_of(link) == ends_of(entry) or folded(link.get("name")) == name)
        ]
        if same:
            items[same[0]] = _under(entry, typed[same[0]], kept), same[0]
        elif ends_of(entry) not in elsewhere:
            items.append((entry, None))
    return put(line, (key,), _lined(items, typed))
