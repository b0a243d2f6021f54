"""This module picks what `firing-orders` shows to a person."""

import numpy as np

from crankcalc.output.blocks import Block, Paragraph, Row, first_values, table_block
from crankcalc.results.tables import Result

_FEW_ORDERS = 60  # up to so many are all shown
_BEST_ORDERS = 15  # are shown of a longer list


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the ranking, cut to the best if it is long, and where the file's own order stands."""
    orders = result.tables["orders"]
    most = _BEST_ORDERS if orders.row_count > _FEW_ORDERS else np.inf
    shown = orders.take((orders["rank"] <= most) | orders["current"])
    marks = np.where(shown["current"], "*", "").astype(object)
    # Columns that tell no orders apart are hidden, and the vector sum gives way to stress.
    hidden = [
        name for name in orders if name.startswith(("force", "couple")) and not orders[name].any()
    ]
    if np.isfinite(orders["stress_Pa"]).any():
        hidden.append("vector_sum")
    if not np.ptp(orders["longest_interval_deg"]):
        hidden.append("longest_interval_deg")
    names = [name for name in shown if name not in ("current", *hidden)]
    marked = shown.with_columns({**shown, "firing_order": shown["firing_order"] + marks})
    words = f"{orders['firing_order'][0]} comes first."
    if len(ranks := orders["rank"][orders["current"]]):
        if ranks[0] == 1:
            words += " It is the file's own (*)."
        else:
            words += f" The file's own (*) is number {ranks[0]}."
    if shown.row_count < orders.row_count:
        words += f" The table orders has all {orders.row_count}."
    return [table_block(marked, names), Paragraph(words)]


def batch_row(result: Result) -> Row:
    """Return the best firing order, and the rank of the file's own; NaN if it has none."""
    orders = result.tables["orders"]
    return {
        "best_order": orders["firing_order"][0],
        "rank_of_own": first_values(orders.take(orders["current"]), "rank")["rank"],
    }
