"""A running piece of a divided line is written as a file of its own, which is then built as usual.

What stands still is taken out of the tree, with all that refers to it. The document remembers where
each remaining entry stood, so that messages name the entries of the real file.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from crankcalc.errors import Problem
from crankcalc.readers.document import Document
from crankcalc.readers.quantities import SPEED, parse_quantity
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.cases.division import LinePiece
from crankcalc.spec.building.line.entries import LINK_KEYS, Entry
from crankcalc.spec.building.line.shaft_line import LINE, ShaftLine
from crankcalc.spec.models.duty import DutySection
from crankcalc.spec.models.validation import quantity_field_at

# The alignment is that of the whole line, whichever links are open.
_ALIGNMENT_KEYS = ("bearings", "thrust_bearing", "conditions")
_LINE_KEYS_OF_CYLINDERS = ("tangential_pressure", "misfire", "engine_load")
_DUTY_KEYS_OF_CYLINDERS = ("misfire", "unloaded", "idle_imep", "firing_speed")


@dataclass(frozen=True)
class PartDocument(Document):
    """A part's document holds one running piece of the line, and places messages in the file."""

    whole: Document | None = None
    slots: Mapping[Path, tuple[int, ...]] = field(default_factory=dict)  # in `whole`, by list
    has_supplied_entries: bool = True

    def path_in_file(self, path: Path) -> Path:
        """Return the path in the whole file of the key at this path."""
        steps = []
        for depth, step in enumerate(path):
            slots = self.slots.get(path[:depth], ())
            steps.append(slots[step] if isinstance(step, int) and step < len(slots) else step)
        return tuple(steps)

    def holds(self, path_in_file: Path) -> bool:
        """Return whether a key of the whole file is still here, and was not taken out."""
        head, slot = path_in_file[:2], path_in_file[2:3]
        if head in self.slots and slot and isinstance(slot[0], int):
            return slot[0] in self.slots[head]
        return not head or head[0] in self.tree

    def problem(self, path: Path, message: str) -> Problem:
        """Return a problem placed at the key of the whole file that this path stands for."""
        assert self.whole
        return self.whole.problem(self.path_in_file(path), message)

    def changes(self) -> list[str]:
        """Return 'key: value' for each key of the whole file that was set."""
        assert self.whole
        return self.whole.changes()


def _without(block: Entry, *keys: str) -> Entry:
    return {key: value for key, value in block.items() if key not in keys}


class _PartWriter:
    """A part writer makes the tree of one piece, and records the slots of the entries it keeps."""

    def __init__(self, line: ShaftLine, piece: LinePiece, units: Mapping[str, str]) -> None:
        self.line = line
        self.piece = piece
        self.units = units
        self.slots: dict[Path, tuple[int, ...]] = {}
        self.ratio = line.discs[piece.masses[0]].ratio  # of its speeds to the file's
        self.has_propeller = line.propeller in piece.masses
        self._link_paths = {line.parts[link].path for link in piece.links}
        self._link_names = {line.parts[link].name.casefold() for link in piece.links}
        ends = ((line.links[link].start, line.links[link].end) for link in piece.links)
        self._discs = set(piece.masses).union(*ends)  # with the dampers' rings
        self._disc_names = {line.names[disc].casefold() for disc in self._discs}

    def _kept(self, path: Path, items: list[Any], keeps: Callable[[int], bool]) -> list[Any]:
        """Return the items of the list at `path` for whose slots `keeps` holds."""
        self.slots[path] = tuple(filter(keeps, range(len(items))))
        return [items[slot] for slot in self.slots[path]]

    def _holds(self, entry: Entry) -> bool:
        """Return whether the mass that an entry is `at`, or else its `shaft`, is in the piece."""
        if (name := entry.get("at")) is None:
            return str(entry.get("shaft")).casefold() in self._link_names
        if name in self.line.disc_by_name:
            return self.line.disc_by_name[name] in self._discs
        return str(name).casefold() in self._disc_names

    def speeds(self, written: Any) -> Any:
        """Return a speed of the file, or a list of them, as that of the piece's first mass."""
        if self.ratio == 1 or written is None:
            return written
        if isinstance(written, list):
            return [self.speeds(item) for item in written]
        return f"{self.ratio * parse_quantity(written, SPEED, dict(self.units))!r} rad/s"

    def _events(self, events: list[Entry]) -> list[Entry]:
        """Return the events that can still happen, with only the torques that act on the piece."""

        def happens(slot: int) -> bool:
            torques, ice = events[slot].get("torques"), events[slot].get("ice")
            if not (torques or ice):
                return self.piece.has_load
            return any(map(self._holds, torques or ())) or bool(ice and self.has_propeller)

        kept = []
        for slot, event in enumerate(self._kept((*LINE, "events"), events, happens)):
            torques = event.get("torques") or []
            holds = [self._holds(torque) for torque in torques]
            path = (*LINE, "events", slot, "torques")
            part = event | {"torques": self._kept(path, torques, holds.__getitem__)}
            part["speed"] = self.speeds(event.get("speed"))
            if not self.has_propeller:
                part.pop("ice", None)
            if not self.piece.cylinders:
                part.pop("load", None)
            kept.append(part)
        return kept

    def _lower_the_load(self, part: Entry) -> None:
        """Give the piece's masses and its propeller their share of the power, in SI."""
        section, share = self.line.section, self.piece.load_share
        for slot, mass in enumerate(self.piece.masses):
            if absorbs := section.masses[mass].absorbs:
                part["masses"][slot] = part["masses"][slot] | {"absorbs": share * absorbs}
        if self.has_propeller and (keys := section.propeller):
            given = keys.given("power", "torque", "zero_pitch_power")
            part["propeller"] = part["propeller"] | {k: share * getattr(keys, k) for k in given}

    def shaft_line(self, whole: Entry) -> Entry:
        """Return the `shaft_line` section of the piece."""
        part = _without(whole, *_ALIGNMENT_KEYS)
        self.slots[(*LINE, "masses")] = self.piece.masses
        part["masses"] = [whole["masses"][mass] for mass in self.piece.masses]
        for key in (*LINK_KEYS, "dampers"):
            items = whole.get(key) or []
            joined = [(*LINE, key, slot) in self._link_paths for slot in range(len(items))]
            part[key] = self._kept((*LINE, key), items, joined.__getitem__)
        part["excitations"] = self.placed((*LINE, "excitations"), whole.get("excitations"))
        part["events"] = self._events(whole.get("events") or [])
        part["speed_range"] = self.speeds(whole.get("speed_range"))
        if self.piece.load_share < 1:
            self._lower_the_load(part)
        if not self.has_propeller:
            part.pop("propeller", None)
        # The propeller law goes with the load that gives rise to it.
        if not (self.has_propeller if self.line.propeller is not None else self.piece.has_load):
            part.pop("engine_load", None)
        if self.piece.cylinders:
            return part
        # The propeller law, which goes with the cylinders, said that the pitch is fixed.
        keys = self.line.section.propeller
        has_law = self.line.section.engine_load != "constant" and self.has_propeller
        is_unsaid = keys and not keys.given("pitch", "zero_pitch_power")
        if has_law and is_unsaid and keys and keys.given("power", "torque"):
            part["propeller"] = part["propeller"] | {"pitch": "fixed"}
        return _without(part, *_LINE_KEYS_OF_CYLINDERS)

    def placed(self, path: Path, entries: list[Entry] | None) -> list[Entry]:
        """Return those of the entries at `path` that are at a mass or a shaft of the piece."""
        listed = entries or []
        return self._kept(path, listed, lambda slot: self._holds(listed[slot]))

    def duty(self, node: Any, path: Path = ()) -> Any:
        """Return the `duty` section, or a node in it, with the speeds of the piece's first mass."""
        if isinstance(node, dict):
            return {key: self.duty(value, (*path, key)) for key, value in node.items()}
        if isinstance(node, list):
            return [self.duty(item, (*path, slot)) for slot, item in enumerate(node)]
        quantity = quantity_field_at(DutySection, path)
        return self.speeds(node) if quantity and quantity.kind is SPEED else node


def _stop_the_cylinders(tree: Entry, stated_range: list[str] | None) -> None:
    """Take the engine out of a part's tree, and keep the speed range that it gave to the line."""
    for section in ("engine", "mounting"):
        tree.pop(section, None)
    if tree.get("duty"):
        tree["duty"] = _without(tree["duty"], *_DUTY_KEYS_OF_CYLINDERS)
    if stated_range:
        tree["shaft_line"]["speed_range"] = stated_range


def part_document(
    whole: Document,
    line: ShaftLine,
    piece: LinePiece,
    units: Mapping[str, str],
    stated_range: tuple[float, float] | None,
) -> PartDocument:
    """Return the document of a machine that has only this piece of the line.

    The tree of `whole` must hold the masses and shafts that a drawing or a table supplies.
    `stated_range` is the whole machine's range under load in rad/s, if its file states one.
    """
    writer = _PartWriter(line, piece, units)
    tree = _without(whole.tree, *(() if writer.has_propeller else ("ship",)))
    tree["shaft_line"] = writer.shaft_line(tree["shaft_line"])
    tree["speed"] = writer.speeds(tree.get("speed"))
    if tree.get("measurements"):
        tree["measurements"] = writer.placed(("measurements",), tree["measurements"])
    if not piece.cylinders:
        speeds = [f"{writer.ratio * speed!r} rad/s" for speed in stated_range or ()]
        _stop_the_cylinders(tree, speeds if len(set(speeds)) == 2 else None)
    if tree.get("duty") and writer.ratio != 1:
        tree["duty"] = writer.duty(tree["duty"])
    part = PartDocument(whole.name, tree, whole.folder, whole.text)
    return replace(part, whole=whole, slots=writer.slots)
