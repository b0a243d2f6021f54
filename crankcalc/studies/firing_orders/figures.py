"""The figure of `firing-orders` shows the best orders side by side."""

import numpy as np

from crankcalc.output.canvas import BLUE, ORANGE, Canvas, figure, mark_empty
from crankcalc.output.units import heading
from crankcalc.results.tables import Result, Table

_MOST_BARS = 20


def _best_and_current(result: Result) -> Table:
    """Return the rows of the best firing orders, and of the file's own."""
    orders = result.tables["orders"]
    return orders.take((orders["rank"] <= _MOST_BARS) | orders["current"])


@figure(lambda result: 1.3 + 0.28 * _best_and_current(result).row_count)
def ranking(canvas: Canvas, result: Result) -> None:
    """Draw a panel for each measure that is known, with a bar for each firing order."""
    orders = _best_and_current(result)
    names = ["couple_1_Nm", "couple_2_Nm", "main_bearing_N", "torsion_Nm"]
    names = [name for name in names if not np.isnan(orders[name]).all()]
    places = np.arange(orders.row_count)
    for index, (axes, name) in enumerate(zip(canvas.panels(len(names)), names, strict=True)):
        size, label = canvas.unit(name, orders[name], heading(name))
        axes.barh(places, orders[name] / size, color=np.where(orders["current"], ORANGE, BLUE))
        if not orders[name].any():
            mark_empty(axes)
            axes.set_xticks([])
        axes.set_yticks(places, [""] * len(places) if index else orders["firing_order"])
        axes.set(xlabel=label, ylim=(len(places) - 0.4, -0.6))
    canvas.figure.suptitle(f"{orders.title}; the file's own is orange")
