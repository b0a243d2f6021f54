"""This module lays out the operating cases for the terminal and the report."""

import numpy as np

from crankcalc.output.blocks import Block, Paragraph, table_block
from crankcalc.results.tables import Table, with_heading
from crankcalc.spec.building.cases.definition import BASE
from crankcalc.verdicts.judgement import Outcome

_MOST_SHOWN = 6  # cases in the terminal


def names_cases(table: Table) -> bool:
    """Return whether any row is that of another case than `base`, so that all should be named."""
    return bool(set(table["operating_case"].tolist()) - {BASE, ""})


def cases_blocks(cases: Table, in_full: bool) -> list[Block]:
    """Return the cases with the worst first, but only a few unless `in_full`. One case has none."""
    if cases.row_count < 2:
        return []
    outcomes = [Outcome.named(status) for status in cases["status"]]
    gravity = [-1 if outcome is Outcome.UNJUDGED else int(outcome) for outcome in outcomes]
    order = np.lexsort((np.nan_to_num(cases["least_margin"], nan=np.inf), np.negative(gravity)))
    shown = cases.take(order if in_full else order[:_MOST_SHOWN])
    columns = {
        with_heading("operating_case", "case"): shown["operating_case"],
        with_heading("limit", "governed by"): shown["limit"],
        "least_margin": shown["least_margin"],
        "status": shown["status"],
    }
    blocks: list[Block] = [table_block(Table(cases.name, "Operating cases, worst first", columns))]
    if left_out := order[shown.row_count :].tolist():
        count = sum(gravity[index] > Outcome.UNJUDGED for index in left_out)
        standing = f"{count} of them not passing" if count else "all passing"
        blocks.append(Paragraph(f"`--table cases` also has the other {len(left_out)}, {standing}."))
    return blocks
