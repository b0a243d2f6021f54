"""Margins on the limits, sweeps, and the ranking of firing orders."""

import math

import numpy as np
from matplotlib.axes import Axes

from crankcalc.analyses.tables import Result, Table, table_if_any
from crankcalc.output.plots.canvas import (
    BLACK,
    BLUE,
    GREY,
    ORANGE,
    RED,
    Canvas,
    Drawer,
    nothing,
    short,
)
from crankcalc.output.units import heading

_MOST_BARS = 20


def margins(canvas: Canvas, result: Result) -> None:
    limits, (axes,) = result.tables["limits"], canvas.panels(1)
    if not limits.row_count:
        axes.set_xticks([])
        nothing(axes, "no limits are set")
        return
    tightest = limits.take(np.argsort(limits["margin"])[:_MOST_BARS])
    shares = np.clip(100 * np.nan_to_num(tightest["margin"]), -1000, 1000)
    drawn = axes.barh(range(len(shares)), shares, color=np.where(tightest["passed"], BLUE, RED))
    axes.bar_label(drawn, np.where(tightest["passed"], "ok", "exceeded"), padding=3)
    axes.set_yticks(range(len(shares)), [short(name, 50) for name in tightest["limit"]])
    axes.axvline(0, color=BLACK)
    axes.invert_yaxis()
    axes.set(title="Margin on each limit", xlabel="margin (% of the limit)", xmargin=0.15)


def _sweep_columns(result: Result) -> tuple[list[str], list[str]]:
    """The keys and the results. A key starts with a section of the file, or has no dot."""
    names = list(result.tables["points"])[:-3]
    sections = ("engine.", "shaft_line.", "ship.", "limits.")
    keys = [n for n in names if n.lower().startswith(sections) or "." not in n] or names[:1]
    return keys, names[len(keys) :]


def _sweep_panel(
    canvas: Canvas, axes: Axes, points: Table, best: Table | None, keys: list[str], name: str
) -> None:
    across, label = canvas.unit(keys[0], points[keys[0]], heading(keys[0]))
    others = [canvas.unit(key, points[key], heading(key)) for key in keys[1:]]
    families: dict[str, list[int]] = {}
    for slot in np.argsort(points[keys[0]], kind="stable"):
        values = (points[key][slot] / size for key, (size, _) in zip(keys[1:], others, strict=True))
        words = "\n".join(
            f"{short(o[1], 45)}: {v:.4g}" for o, v in zip(others, values, strict=True)
        )
        families.setdefault(words, []).append(slot)
    curves = {
        k: (points[keys[0]][rows] / across, points[name][rows]) for k, rows in families.items()
    }
    size = canvas.curves(axes, curves, name, "")
    for line in axes.lines:
        line.set(marker="o", markersize=3.5)
    marks = (
        (points.take(points["valid"] & ~points["within_limits"]), "x", RED, "exceeds a limit"),
        (best, "*", BLACK, "best"),
    )
    for own, marker, colour, words in marks:
        if own and own.row_count:
            axes.plot(
                own[keys[0]] / across,
                own[name] / size,
                marker,
                color=colour,
                markersize=10,
                label=words,
            )
    for value in set(points[keys[0]][~points["valid"]].tolist()):
        axes.axvline(value / across, color=GREY, linestyle=":", label="has an invalid point")
    axes.set(title=short(name, 60), xlabel=label, ylabel=axes.get_ylabel().strip("()"))


def sweep(canvas: Canvas, result: Result) -> None:
    keys, shown = _sweep_columns(result)
    panels = canvas.panels(len(shown), 2)
    for axes, name in zip(panels, shown, strict=True):
        _sweep_panel(
            canvas, axes, result.tables["points"], table_if_any(result, "best"), keys, name
        )
    canvas.legend(*panels)


def _ranked(result: Result) -> Table:
    orders = result.tables["orders"]
    return orders.take((orders["rank"] <= _MOST_BARS) | orders["current"])


def ranking(canvas: Canvas, result: Result) -> None:
    orders = _ranked(result)
    names = ["couple_1_Nm", "couple_2_Nm", "main_bearing_N", "torsion_Nm"]
    names = [name for name in names if not np.isnan(orders[name]).all()]
    places = np.arange(orders.row_count)
    for slot, (axes, name) in enumerate(zip(canvas.panels(len(names)), names, strict=True)):
        size, label = canvas.unit(name, orders[name], heading(name))
        axes.barh(places, orders[name] / size, color=np.where(orders["current"], ORANGE, BLUE))
        if not orders[name].any():
            nothing(axes)
            axes.set_xticks([])
        axes.set_yticks(places, [""] * len(places) if slot else orders["firing_order"])
        axes.set(xlabel=label, ylim=(len(places) - 0.4, -0.6))
    canvas.figure.suptitle(f"{orders.title}; the file's own is orange")


FIGURES = {
    "check": {
        "margins": Drawer(
            margins, lambda r: 1.2 + 0.35 * min(r.tables["limits"].row_count, _MOST_BARS)
        )
    },
    "sweep": {
        "sweep": Drawer(sweep, lambda r: 0.6 + 3.4 * math.ceil(len(_sweep_columns(r)[1]) / 2))
    },
    "firing-orders": {"ranking": Drawer(ranking, lambda r: 1.3 + 0.28 * _ranked(r).row_count)},
}
