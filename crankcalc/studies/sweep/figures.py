"""Each result against the first key."""

import math

import numpy as np
from matplotlib.axes import Axes

from crankcalc.output.canvas import BLACK, GREY, RED, Canvas, figure, short_label
from crankcalc.output.units import handy_unit, heading, largest_magnitude
from crankcalc.results.tables import Result, Table, table_if_any


def _sweep_columns(result: Result) -> tuple[list[str], list[str]]:
    """The keys and the results."""
    points = result.tables["points"]
    return list(points.labels), list(points)[len(points.labels) : -3]


def _sweep_panel(
    canvas: Canvas, axes: Axes, points: Table, best: Table | None, keys: list[str], name: str
) -> None:
    _, label = canvas.unit(keys[0], points[keys[0]], heading(keys[0]))
    across, upward = (
        handy_unit(n, largest_magnitude(points[n]), canvas.system) for n in (keys[0], name)
    )
    others = {
        key: handy_unit(key, largest_magnitude(points[key]), canvas.system) for key in keys[1:]
    }
    families: dict[str, list[int]] = {}
    for slot in np.argsort(points[keys[0]], kind="stable"):
        words = "\n".join(
            f"{short_label(heading(key), 45)}: {unit.shown(points[key][slot]):.4g} {unit.label}"
            for key, unit in others.items()
        )
        families.setdefault(words, []).append(slot)
    curves = {
        k: (across.shown(points[keys[0]][rows]), points[name][rows]) for k, rows in families.items()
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
            x, y = across.shown(marked[keys[0]]), upward.shown(marked[name])
            axes.plot(x, y, marker, color=colour, markersize=10, label=words)
    for value in set(points[keys[0]][~points["valid"]].tolist()):
        axes.axvline(across.shown(value), color=GREY, linestyle=":", label="has an invalid point")
    axes.set(title=short_label(name, 60), xlabel=label, ylabel=axes.get_ylabel().strip("()"))


@figure(lambda result: 0.6 + 3.4 * math.ceil(len(_sweep_columns(result)[1]) / 2))
def sweep(canvas: Canvas, result: Result) -> None:
    keys, shown = _sweep_columns(result)
    panels = canvas.panels(len(shown), 2)
    for axes, name in zip(panels, shown, strict=True):
        _sweep_panel(
            canvas, axes, result.tables["points"], table_if_any(result, "best"), keys, name
        )
    canvas.legend(*panels)
