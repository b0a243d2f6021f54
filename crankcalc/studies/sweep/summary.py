"""What `sweep` shows to a person."""

import numpy as np

from crankcalc.output.blocks import Block, Paragraph, table_block
from crankcalc.output.cells import format_quantity
from crankcalc.results.tables import Result, Table, table_if_any


def one_table(table: Table, system: str) -> list[Block]:
    """The column `problem` says what the two flags do. The best point's keys are shown
    rounded to the side that keeps the limits.
    """
    hidden = ["valid", "within_limits", "not_judged"]
    if "settings" in table:
        hidden += table.labels
    names = [name for name in table if name not in hidden]
    return [table_block(table, sorted(names, key=lambda name: name != "settings"))]


def _in_words(points: Table, best: Table | None, system: str) -> str:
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
        words += f" Of {points.row_count} points, {count} cannot be used or break a limit."
    return words


def short_answer(result: Result, system: str) -> list[Block]:
    tables = result.tables["points"], table_if_any(result, "best")
    blocks = [block for table in tables if table for block in one_table(table, system)]
    return [*blocks, Paragraph(_in_words(*tables, system))]
