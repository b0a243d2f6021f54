"""The pieces of an answer for people, which the terminal and the report both lay out."""

from collections.abc import Iterable
from typing import NamedTuple

from crankcalc.analyses.tables import Result, Table
from crankcalc.errors import MissingDataError, brief


class Grid(NamedTuple):
    table: Table
    keys: int = 1  # leading columns that name a row, repeated if the table must be split
    even_decimals: bool = False


class Words(NamedTuple):
    text: str
    tone: str = ""  # good or bad


class Lines(NamedTuple):
    """Text to be copied as it is."""

    title: str
    text: str


Block = Grid | Words | Lines

_KEYS = frozenset(
    {"file", "angle_deg", "speed_rpm", "order", "mode", "rank", "radius_ratio", "throw"}
    | {"cylinder", "joint", "bearing", "symbol", "shaft", "mass", "part", "link", "rule"}
    | {"remedy", "place", "source", "firing_order", "limit"}
)


def grid(table: Table, names: Iterable[str] | None = None, title: str | None = None) -> Grid:
    """A table, or some of its columns."""
    names = list(table if names is None else names)
    keys = next((slot for slot, name in enumerate(names) if name not in _KEYS), 1)
    picked = Table(table.name, title or table.title, {name: table[name] for name in names})
    return Grid(picked, min(max(keys, 1), 3))


def optional_table(result: Result, name: str) -> Table | None:
    """None where the file lacks the data for it, with a note that says which."""
    try:
        return result.tables[name]
    except MissingDataError as error:
        reason = brief(error.problems[0])
        if not any(note.endswith(f"({reason}).") for note in result.notes):
            result.notes.append(f"There is no table {name} ({reason}).")
        return None


def available_tables(result: Result, names: Iterable[str] | None = None) -> list[Table]:
    """Those that the file has the data for. A command's first table is its answer, so lacking
    that is an error; but each of propulsion's tables stands on data of its own.
    """
    first = next(iter(result.tables))
    if result.command != "propulsion":
        result.tables[first]
    found = [table for name in names or result.tables if (table := optional_table(result, name))]
    return found or [result.tables[first]]
