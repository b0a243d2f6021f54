"""This module lays out the answer of `sweep` for the terminal."""

import numpy as np

from crankcalc.output.blocks import Block, Paragraph, table_block
from crankcalc.output.cells import format_quantity
from crankcalc.results.tables import Result, Table, table_if_any


def one_table(table: Table, system: str) -> list[Block]:
    """Return a table without its two flags, since the column `problem` says the same.

    The best point shows its `settings` in place of its keys. They are rounded to the side that is
    within the limits, so they can be pasted into the file.
    """
    hidden = ["valid", "within_limits", "not_judged"]
    if "settings" in table:
        hidden += table.labels
    names = [name for name in table if name not in hidden]
    return [table_block(table, sorted(names, key=lambda name: name != "settings"))]


def _in_words(points: Table, best: Table | None, system: str) -> str:
    """Return a sentence on the best point if there is one, else on the first result's range."""
    if best:
        (row,) = best.rows()
        words = f"The best point has {row['settings']}."
        return (
            f"{words}\nNot judged at any point: {row['not_judged']}."
            if row["not_judged"]
            else words
        )
    name = list(points)[len(points.labels)]
    low, high = (
        format_quantity(name, end.reduce(points[name]), system) for end in (np.fmin, np.fmax)
    )
    words = f"{name} runs from {low} to {high}."
    if count := int((~points["within_limits"]).sum()):
        words += (
            f" Points that are invalid or not within the limits: {count} of {points.row_count}."
        )
    return words


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the points, any best point, and a sentence that sums them up."""
    tables = result.tables["points"], table_if_any(result, "best")
    blocks = [block for table in tables if table for block in one_table(table, system)]
    return [*blocks, Paragraph(_in_words(*tables, system))]
