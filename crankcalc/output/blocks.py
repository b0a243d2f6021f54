"""The pieces of an answer for people, which the terminal and the report both lay out."""

import math
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from crankcalc.commands.registry import declared
from crankcalc.errors import MissingDataError, NotApplicableError, brief
from crankcalc.numerics.arrays import Reals
from crankcalc.results.tables import Result, Table, table_if_any


class Grid(NamedTuple):
    table: Table
    keys: int = 1  # leading columns that name a row, repeated if the table must be split
    even_decimals: bool = False


class Words(NamedTuple):
    """A short answer ends in these, and they say what the command found."""

    text: str
    tone: str = ""  # good or bad


class Lines(NamedTuple):
    """Text to be copied as it is."""

    title: str
    text: str


Block = Grid | Words | Lines
Row = dict[str, Any]  # one file's figures in a batch


def grid(table: Table, names: Iterable[str] | None = None, title: str | None = None) -> Grid:
    """A table, or some of its columns."""
    names = list(table if names is None else names)
    keys = next((slot for slot, name in enumerate(names) if name not in table.labels), 1)
    picked = table.with_columns({name: table[name] for name in names}, title)
    return Grid(picked, min(max(keys, 1), 3))


def optional_table(result: Result, name: str) -> Table | None:
    """None where the file lacks the data for it, with a note that says which."""
    try:
        return result.tables[name]
    except MissingDataError as error:
        if isinstance(error, NotApplicableError) and declared(result.command).answers:
            return None
        reason = brief(error.problems[0])
        if not any(note.endswith(f"({reason}).") for note in result.notes):
            result.notes.append(f"There is no table {name} ({reason}).")
        return None


def available_tables(result: Result, names: Iterable[str] | None = None) -> list[Table]:
    """Those that the file has the data for. Lacking all of a command's answers is an error."""
    answers = declared(result.command).answers.split() or [next(iter(result.tables))]
    if not any(table_if_any(result, name) for name in answers):
        result.tables[answers[0]]
    return [table for name in names or result.tables if (table := optional_table(result, name))]


def first_of(table: Table | None, *names: str) -> Row:
    return {name: table[name][0] if table and table.row_count else math.nan for name in names}


def greatest_of(table: Table | None, *names: str) -> Row:
    return {name: table[name].max() if table else math.nan for name in names}


def greatest_by_kind(forces: Reals, labels: Any, kinds: Iterable[str]) -> Row:
    return {f"{kind}_N": max(forces[labels == kind], default=math.nan) for kind in kinds}


def runs(names: Iterable[Any]) -> str:
    """1, 2, 3, 5 as "1–3, 5", and A1, A2, A3 as "A1–A3"."""
    groups: list[list[str]] = []
    for name in map(str, names):
        previous = groups[-1][-1] if groups else ""
        if previous and re.sub(r"\d+", lambda digits: str(int(digits[0]) + 1), previous) == name:
            groups[-1].append(name)
        else:
            groups.append([name])
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(run) for run in groups)


def alike_once(
    table: Table, label: str, ignoring: Iterable[str] = (), within: float = 5e-4
) -> Table:
    """Rows that differ only in their `label`, or `within` this share, stand once, with the first
    one's values. Labels such as "big_end 1" join only with their own kind.
    """
    compared = [name for name in table if name != label and name not in ignoring]
    numbers = [name for name in compared if table[name].dtype.kind == "f"]
    values = np.array([table[name] for name in numbers]).reshape(len(numbers), table.row_count).T
    groups: dict[int, tuple[list[Any], list[str]]] = {}
    for slot, row in enumerate(table.rows()):
        kind, _, name = str(row[label]).replace("_", " ").rpartition(" ")
        words = [kind, *(row[column] for column in compared if column not in numbers)]
        like = (
            first
            for first, (first_words, _) in groups.items()
            if first_words == words
            and np.allclose(values[first], values[slot], within, 0, equal_nan=True)
        )
        groups.setdefault(next(like, slot), (words, []))[1].append(name)
    labels = [f"{words[0]} {runs(names)}".strip() for words, names in groups.values()]
    firsts = table.take(list(groups))
    return firsts.with_columns({**firsts, label: labels})


def row_with(table: Table, values: Reals, within: float = 1e-9) -> Row:
    """The first row with the greatest of these values, whatever round-off says."""
    values = np.nan_to_num(values, nan=-np.inf, posinf=np.inf, neginf=-np.inf)
    return table.take([np.isclose(values, values.max(), rtol=within, atol=0).argmax()]).rows()[0]
