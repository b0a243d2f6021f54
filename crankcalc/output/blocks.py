"""A command's answer for people is a list of blocks: tables, paragraphs and snippets.

The terminal and the report both lay these out. The functions here help a command's `summary` to
pick what its blocks show.
"""

import math
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from crankcalc.commands.registry import command_named
from crankcalc.errors import MissingDataError, NotApplicableError, problem_without_place
from crankcalc.numerics.arrays import Reals
from crankcalc.results.tables import Result, Table, table_if_any


class TableBlock(NamedTuple):
    """A table block shows a table under its title."""

    table: Table
    key_count: int = 1  # leading columns that name a row, repeated if the table must be split
    even_decimals: bool = False  # whether columns of one unit all end at the same decimal


class Paragraph(NamedTuple):
    """A paragraph says in sentences what the command found. Every short answer ends in one."""

    text: str
    tone: str = ""  # "good" or "bad" colours it


class Snippet(NamedTuple):
    """A snippet is text for the user to copy, such as YAML, so it is never wrapped."""

    title: str
    text: str


Block = TableBlock | Paragraph | Snippet
Row = dict[str, Any]  # one file's figures in a batch


def table_block(
    table: Table, names: Iterable[str] | None = None, title: str | None = None
) -> TableBlock:
    """Return a block that shows a table, or only the columns in `names`, under any new title.

    The label columns that lead it, from one to three, are its key columns.
    """
    names = list(table if names is None else names)
    keys = next((index for index, name in enumerate(names) if name not in table.labels), 1)
    picked = table.with_columns({name: table[name] for name in names}, title)
    return TableBlock(picked, min(max(keys, 1), 3))


def optional_table(result: Result, name: str) -> Table | None:
    """Return a table, or None if the file lacks the data for it.

    In that case add a note to the result that says what is lacking. There is no note where the
    command has several independent answers and this one does not apply to the machine.
    """
    try:
        return result.tables[name]
    except MissingDataError as error:
        if isinstance(error, NotApplicableError) and command_named(result.command).answers:
            return None
        reason = problem_without_place(error.problems[0])
        if not any(note.endswith(f"({reason}).") for note in result.notes):
            result.notes.append(f"There is no table {name} ({reason}).")
        return None


def available_tables(result: Result, names: Iterable[str] | None = None) -> list[Table]:
    """Return the tables that the file has the data for, of those in `names` or else of all.

    Raise MissingDataError if it allows none of the tables that the command declares as its answers.
    """
    answers = command_named(result.command).answers.split() or [next(iter(result.tables))]
    if not any(table_if_any(result, name) for name in answers):
        result.tables[answers[0]]  # raises the error that says what is lacking
    return [table for name in names or result.tables if (table := optional_table(result, name))]


def first_values(table: Table | None, *names: str) -> Row:
    """Return the first row's values in these columns; NaN if there is no table or no row."""
    return {name: table[name][0] if table and table.row_count else math.nan for name in names}


def greatest_values(table: Table | None, *names: str) -> Row:
    """Return the greatest value in each of these columns; NaN if there is no table."""
    return {name: table[name].max() if table else math.nan for name in names}


def greatest_by_kind(forces: Reals, labels: Any, kinds: Iterable[str]) -> Row:
    """Return the greatest of the forces, in N, for each kind; NaN for a kind that has none.

    `labels` gives the kind of each force, such as "big_end".
    """
    return {f"{kind}_N": max(forces[labels == kind], default=math.nan) for kind in kinds}


def join_as_ranges(names: Iterable[Any]) -> str:
    """Return the names with consecutive ones as ranges: 1, 2, 3, 5 gives "1–3, 5".

    Letters may lead the numbers: A1, A2, A3 gives "A1–A3".
    """
    groups: list[list[str]] = []
    for name in map(str, names):
        previous = groups[-1][-1] if groups else ""
        if previous and re.sub(r"\d+", lambda digits: str(int(digits[0]) + 1), previous) == name:
            groups[-1].append(name)
        else:
            groups.append([name])
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(run) for run in groups)


def merge_alike_rows(
    table: Table, label: str, ignoring: Iterable[str] = (), within: float = 5e-4
) -> Table:
    """Return the table with alike rows merged into one, labelled such as "1–3, 5".

    Rows are alike if they differ only in the column `label` and in those of `ignoring`. Numbers
    may differ by the relative tolerance `within`, and the merged row has the first one's values.
    A label such as "big_end 1" merges only with others of its kind.
    """
    compared = [name for name in table if name != label and name not in ignoring]
    numbers = [name for name in compared if table[name].dtype.kind == "f"]
    values = np.array([table[name] for name in numbers]).reshape(len(numbers), table.row_count).T
    # By the index of a group's first row: what must match exactly, and its members' names.
    groups: dict[int, tuple[list[Any], list[str]]] = {}
    for index, row in enumerate(table.rows()):
        kind, _, name = str(row[label]).replace("_", " ").rpartition(" ")
        exact = [kind, *(row[column] for column in compared if column not in numbers)]
        matches = (
            first
            for first, (first_exact, _) in groups.items()
            if first_exact == exact
            and np.allclose(values[first], values[index], within, 0, equal_nan=True)
        )
        groups.setdefault(next(matches, index), (exact, []))[1].append(name)
    labels = [f"{exact[0]} {join_as_ranges(names)}".strip() for exact, names in groups.values()]
    firsts = table.take(list(groups))
    return firsts.with_columns({**firsts, label: labels})


def row_of_greatest(table: Table, values: Reals, within: float = 1e-9) -> Row:
    """Return the row at which `values`, one for each row, is greatest. NaN counts as least.

    Values within the relative tolerance `within` tie and the first wins, so that round-off does not
    choose between equal cylinders.
    """
    values = np.nan_to_num(values, nan=-np.inf, posinf=np.inf, neginf=-np.inf)
    return table.take([np.isclose(values, values.max(), rtol=within, atol=0).argmax()]).rows()[0]
