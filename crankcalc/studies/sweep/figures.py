"""The figure of `sweep` plots each result against the first key that holds numbers."""

import math

import numpy as np
from matplotlib.axes import Axes

from crankcalc.numerics.arrays import Reals
from crankcalc.output.canvas import BLACK, GREY, RED, Canvas, figure, short_label
from crankcalc.output.units import handy_unit, heading, largest_magnitude
from crankcalc.results.tables import Result, Table, table_if_any

_STATUS_COLUMNS = 3  # `valid`, `within_limits` and `problem` end the table


def _sweep_columns(result: Result) -> tuple[list[str], list[str]]:
    """Return the names of the keys' columns, and those of the results' columns."""
    points = result.tables["points"]
    return list(points.labels), list(points)[len(points.labels) : -_STATUS_COLUMNS]


def _holds_words(points: Table, key: str) -> bool:
    return points[key].dtype.kind == "O"


def _places(points: Table, rows: Table, key: str, system: str) -> Reals:
    """Return where some rows lie along the x axis. Words stand one apart, in the sweep's order."""
    if not _holds_words(points, key):
        return np.asarray(handy_unit(key, largest_magnitude(points[key]), system).shown(rows[key]))
    words = list(dict.fromkeys(points[key]))
    return np.array([words.index(word) for word in rows[key]], float)


def _legend_lines(points: Table, key: str, system: str) -> list[str]:
    """Return each row's value of a key, with the key's name, as the legend shows it."""
    values = list(points[key])
    if not _holds_words(points, key):
        unit = handy_unit(key, largest_magnitude(points[key]), system)
        values = [f"{unit.shown(value):.4g} {unit.label}" for value in values]
    return [f"{short_label(heading(key), 45)}: {value}" for value in values]


def _sweep_panel(
    canvas: Canvas, axes: Axes, points: Table, best: Table | None, keys: list[str], name: str
) -> None:
    """Draw one result, with a curve for each combination of the other keys.

    The x axis has the first key that holds numbers. If all hold words, the points are not joined.
    """
    along = next((key for key in keys if not _holds_words(points, key)), keys[0])
    is_words = _holds_words(points, along)
    label = heading(along) if is_words else canvas.unit(along, points[along], heading(along))[1]
    y_unit = handy_unit(name, largest_magnitude(points[name]), canvas.system)
    places = _places(points, points, along, canvas.system)
    legends = [_legend_lines(points, key, canvas.system) for key in keys if key != along]
    rows_by_curve: dict[str, list[int]] = {}
    for row in np.argsort(places, kind="stable"):
        rows_by_curve.setdefault("\n".join(lines[row] for lines in legends), []).append(row)
    curves = {words: (places[rows], points[name][rows]) for words, rows in rows_by_curve.items()}
    canvas.curves(axes, curves, name, "")
    for line in axes.lines:
        line.set(marker="o", markersize=3.5)
        if is_words:
            line.set(linestyle="", markersize=7)
    if is_words:
        ticks = [short_label(word, 24) for word in dict.fromkeys(points[along])]
        axes.set_xticks(range(len(ticks)), ticks, rotation=30 if len(ticks) > 3 else 0)
        axes.set_xlim(-0.5, len(ticks) - 0.5)
    marks = (
        (points.take(points["valid"] & ~points["within_limits"]), "x", RED, "exceeds a limit"),
        (best, "*", BLACK, "best"),
    )
    for marked, marker, colour, words in marks:
        if marked and marked.row_count:
            x, y = _places(points, marked, along, canvas.system), y_unit.shown(marked[name])
            axes.plot(x, y, marker, color=colour, markersize=10, label=words)
    for place in set(places[~points["valid"]].tolist()):
        axes.axvline(place, color=GREY, linestyle=":", label="has an invalid point")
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
