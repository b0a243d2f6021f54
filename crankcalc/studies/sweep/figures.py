"""The figure of `sweep` plots each result against the first key."""

import math

import numpy as np
from matplotlib.axes import Axes

from crankcalc.output.canvas import BLACK, GREY, RED, Canvas, figure, short_label
from crankcalc.output.units import handy_unit, heading, largest_magnitude
from crankcalc.results.tables import Result, Table, table_if_any

_STATUS_COLUMNS = 3  # `valid`, `within_limits` and `problem` end the table


def _sweep_columns(result: Result) -> tuple[list[str], list[str]]:
    """Return the names of the keys' columns, and those of the results' columns."""
    points = result.tables["points"]
    return list(points.labels), list(points)[len(points.labels) : -_STATUS_COLUMNS]


def _sweep_panel(
    canvas: Canvas, axes: Axes, points: Table, best: Table | None, keys: list[str], name: str
) -> None:
    """Draw one result, with a curve for each combination of the keys after the first."""
    _, label = canvas.unit(keys[0], points[keys[0]], heading(keys[0]))
    x_unit, y_unit = (
        handy_unit(column, largest_magnitude(points[column]), canvas.system)
        for column in (keys[0], name)
    )
    other_units = {
        key: handy_unit(key, largest_magnitude(points[key]), canvas.system) for key in keys[1:]
    }
    rows_by_curve: dict[str, list[int]] = {}
    for row in np.argsort(points[keys[0]], kind="stable"):
        words = "\n".join(
            f"{short_label(heading(key), 45)}: {unit.shown(points[key][row]):.4g} {unit.label}"
            for key, unit in other_units.items()
        )
        rows_by_curve.setdefault(words, []).append(row)
    curves = {
        words: (x_unit.shown(points[keys[0]][rows]), points[name][rows])
        for words, rows in rows_by_curve.items()
    }
    canvas.curves(axes, curves, name, "")
    for line in axes.lines:
        line.set(marker="o", markersize=3.5)
    marks = (
        (points.take(points["valid"] & ~points["within_limits"]), "x", RED, "exceeds a limit"),
        (best, "*", BLACK, "best"),
    )
    for marked, marker, colour, words in marks:
        if marked and marked.row_count:
            x, y = x_unit.shown(marked[keys[0]]), y_unit.shown(marked[name])
            axes.plot(x, y, marker, color=colour, markersize=10, label=words)
    for value in set(points[keys[0]][~points["valid"]].tolist()):
        axes.axvline(x_unit.shown(value), color=GREY, linestyle=":", label="has an invalid point")
    axes.set(title=short_label(name, 60), xlabel=label, ylabel=axes.get_ylabel().strip("()"))


@figure(lambda result: 0.6 + 3.4 * math.ceil(len(_sweep_columns(result)[1]) / 2))
def sweep(canvas: Canvas, result: Result) -> None:
    """Draw a panel for each result, and mark the best point and those beyond a limit."""
    keys, shown = _sweep_columns(result)
    panels = canvas.panels(len(shown), 2)
    for axes, name in zip(panels, shown, strict=True):
        _sweep_panel(
            canvas, axes, result.tables["points"], table_if_any(result, "best"), keys, name
        )
    canvas.legend(*panels)
