"""A table or a drawing may supply masses and shafts, which are merged with the typed ones.

Where both give a key, the typed value wins. The supplied entries go into the file's tree, with
their numbers in SI, so that they are checked as typed ones are. Nothing here is validated yet, so
whatever has the wrong type is passed over, to be refused later.
"""

from typing import Any

from crankcalc.readers.document import with_value_at
from crankcalc.readers.yaml_tree import LinedDict, LinedList

Entry = dict[str, Any]  # a block of the file's tree, such as one mass or the whole section
LINK_KEYS = ("shafts", "couplings", "gears")
# By typed key, the supplied one that it displaces.
_RIVAL_KEYS = {"inertia": "crank_inertia", "crank_inertia": "inertia", "length": "stiffness"}


def casefolded(name: object) -> str:
    """Return a name in the form in which names are compared, whatever their case."""
    return str(name).casefold()


def ends_of(entry: Entry) -> set[str]:
    """Return the case-folded names of the masses at a link's ends."""
    return {casefolded(entry.get("from")), casefolded(entry.get("to"))}


def entries(line: Entry, *keys: str) -> list[Entry]:
    """Return the blocks in the lists under these keys. Anything else there is refused later."""
    lists = [line[key] for key in keys if isinstance(line.get(key), list)]
    return [entry for items in lists for entry in items if isinstance(entry, dict)]


def _reversed_gear(gear: Entry) -> Entry:
    """Return the same mesh with its ends exchanged. Its values count on the `from` side."""
    ratio = gear["ratio"]
    scaled = {key: gear[key] * ratio**2 for key in ("stiffness", "damping") if key in gear}
    return gear | scaled | {"from": gear["to"], "to": gear["from"], "ratio": 1 / ratio}


def gives_stiffness(link: Entry) -> bool:
    """Return whether a link has a torsional stiffness, or a length from which one follows."""
    return "stiffness" in link or ("length" in link and "bending_diameter" not in link)


def _merged_entry(supplied: Entry, typed: Entry, kept: tuple[str, ...] = ()) -> Entry:
    """Return a supplied entry with the typed keys laid over it, and the typed line numbers.

    A supplied key in `kept` is not displaced by its rival.
    """
    given = {key: value for key, value in typed.items() if value is not None}
    rivals = {_RIVAL_KEYS.get(key) for key in given} - set(kept)
    if "bending_diameter" in given:
        rivals.discard("stiffness")  # the length is that of an equivalent shaft in bending
    if "ratio" in supplied and casefolded(given.get("from")) == casefolded(supplied["to"]):
        supplied = _reversed_gear(supplied)
    merged = LinedDict({key: value for key, value in supplied.items() if key not in rivals} | given)
    merged.lines = getattr(typed, "lines", {})
    return merged


def _with_line_numbers(items: list[tuple[Any, int | None]], typed: Any) -> LinedList:
    """Return the items as a list that knows the file's line of each typed one.

    Each item comes with its place in the `typed` list, or with None if it was only supplied.
    """
    listed = LinedList(item for item, _ in items)
    lines = getattr(typed, "lines", {})
    listed.lines = {slot: lines[old] for slot, (_, old) in enumerate(items) if old in lines}
    return listed


def with_masses(line: Entry, supplied: list[Entry]) -> Entry:
    """Return the section with the supplied masses, each merged with a typed one of its name.

    The supplied ones come first, and the other typed ones follow. But the first typed mass stays
    first if a shaft or a coupling joins it to the first supplied one.
    """
    typed = line.get("masses") or []
    if not isinstance(typed, list):
        return line
    names = [casefolded(entry.get("name")) if isinstance(entry, dict) else "" for entry in typed]
    merged: list[tuple[Any, int | None]] = []
    for entry in supplied:
        slot = (
            names.index(casefolded(entry["name"])) if casefolded(entry["name"]) in names else None
        )
        merged.append((entry if slot is None else _merged_entry(entry, typed[slot]), slot))
    taken = {slot for _, slot in merged}
    others = [(entry, slot) for slot, entry in enumerate(typed) if slot not in taken]
    joined = [ends_of(link) for link in entries(line, "shafts", "couplings")]
    before = []
    if others and others[0][1] == 0 and {names[0], casefolded(supplied[0]["name"])} in joined:
        before.append(others.pop(0))
    completed: Entry = with_value_at(
        line, ("masses",), _with_line_numbers([*before, *merged, *others], typed)
    )
    return completed


def with_links(line: Entry, key: str, supplied: list[Entry], kept: tuple[str, ...] = ()) -> Entry:
    """Return the section with the supplied links in its list `key`.

    A typed link with the same name or ends adds to a supplied one. A typed link of another kind
    between the same ends takes its place. The typed ones keep their places in their list. A
    supplied key in `kept` gives way only to the same key.
    """
    typed = line.get(key) or []
    if not isinstance(typed, list):
        return line
    items: list[tuple[Any, int | None]] = [(entry, slot) for slot, entry in enumerate(typed)]
    joined_otherwise = [
        ends_of(link) for link in entries(line, *(other for other in LINK_KEYS if other != key))
    ]
    for entry in supplied:
        name = casefolded(entry.get("name") or f"{entry['from']}-{entry['to']}")
        matching = [
            slot
            for slot, link in enumerate(typed)
            if isinstance(link, dict)
            and (ends_of(link) == ends_of(entry) or casefolded(link.get("name")) == name)
        ]
        if matching:
            items[matching[0]] = _merged_entry(entry, typed[matching[0]], kept), matching[0]
        elif ends_of(entry) not in joined_otherwise:
            items.append((entry, None))
    return with_value_at(line, (key,), _with_line_numbers(items, typed))
