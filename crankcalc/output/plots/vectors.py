"""Order spectra, the loci of free forces, and polar load diagrams."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from crankcalc.analyses.tables import Result, Table
from crankcalc.output.plots.canvas import (
    BLACK,
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    RED,
    Canvas,
    Drawer,
    bars,
    groups,
    needing,
    nothing,
)
from crankcalc.output.units import heading

_MOST_POLARS = 6


def _spectrum(canvas: Canvas, axes: Axes, table: Table, names: list[str], words: str) -> None:
    size, label = canvas.unit(names[0], [table[name] for name in names], words)
    bars(axes, table["order"], {heading(name): table[name] / size for name in names})
    axes.set_ylabel(label)
    axes.legend()


def coefficients(canvas: Canvas, result: Result) -> None:
    series = groups(result.tables["coefficients"], "symbol")
    for axes, (symbol, own) in zip(canvas.panels(len(series), 3), series.items(), strict=True):
        sizes = np.hypot(own["coefficient_kg"], own["quadrature_kg"])
        size, label = canvas.unit("coefficient_kg", sizes, "amplitude")
        axes.bar(own["order"], sizes / size, color=BLUE)
        backward = " (negative turns backward)" * bool(own["order"].min() < 0)
        axes.set(title=f"{symbol}: {own['meaning'][0]}", xlabel=f"order{backward}", ylabel=label)
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))


def torque_orders(canvas: Canvas, result: Result) -> None:
    orders, (axes,) = result.tables["orders"], canvas.panels(1)
    names = ["gas_torque_Nm", "inertia_torque_Nm", "torque_Nm", "overturning_Nm"]
    _spectrum(canvas, axes, orders.take(orders["order"] > 0), names, "amplitude")
    axes.set_title(orders.title)


def free_orders(canvas: Canvas, result: Result) -> None:
    free, (forces, couples) = result.tables["free"], canvas.panels(2)
    _spectrum(canvas, forces, free, ["force_x_N", "force_y_N"], "amplitude")
    _spectrum(canvas, couples, free, ["pitch_Nm", "yaw_Nm"], "amplitude")
    forces.set_title("Free force by order")
    couples.set_title("Free couple by order")


def loci(canvas: Canvas, result: Result) -> None:
    vectors, panels = result.tables["vectors"], canvas.panels(2)
    turning = np.exp(1j * np.outer(vectors["order"], np.radians(np.arange(0, 360.1, 0.5))))
    kinds = (("force", "force_x_N", "force_y_N"), ("couple", "pitch_Nm", "yaw_Nm"))
    for axes, (what, x, y) in zip(panels, kinds, strict=True):
        paths = (vectors[x] + 1j * vectors[y])[:, None] * turning
        size, unit = canvas.unit(x, np.abs(paths.sum(axis=0)))
        axes.set(title=f"Path of the free {what} over one turn")
        if not paths.any():
            nothing(axes)
            axes.set_xticks([])
            continue
        total = paths.sum(axis=0) / size
        axes.plot(total.imag, total.real, color=BLACK, linewidth=2.2, label="all orders")
        for order, colour in zip((1, 2, 3, 4), COLOURS, strict=False):
            path = paths[np.abs(vectors["order"]) == order].sum(axis=0) / size
            if np.abs(path).max() > 0.005 * np.abs(total).max():
                axes.plot(path.imag, path.real, "--", color=colour, label=f"order {order}")
        axes.plot(total.imag[0], total.real[0], "o", color=BLACK, label="crank angle 0")
        reach = 1.15 * np.abs(total).max()
        axes.update_datalim([(-reach, -reach), (reach, reach)])
        axes.set_aspect("equal", "datalim")
        axes.set(xlabel=f"{heading(y)} {unit}", ylabel=f"{heading(x)} {unit}")
    canvas.legend(*panels)


def _shown_bearings(result: Result) -> list[dict[str, Any]]:
    """All of a few; of many, the most loaded of each kind."""
    rows = result.tables["peaks"].rows()
    if len(rows) <= _MOST_POLARS:
        return rows
    kinds = dict.fromkeys(row["bearing"].split()[0] for row in rows)
    return [
        max((r for r in rows if r["bearing"].startswith(kind)), key=lambda r: round(r["max_N"], 3))
        for kind in kinds
    ]


def _polar(canvas: Canvas, axes: Any, own: Table, side: str, hole: float) -> None:
    load = own[f"{side}_x_N"] + 1j * own[f"{side}_y_N"]
    size, unit = canvas.unit("load_N", np.abs(load))
    directions, sizes = np.angle(load), np.abs(load) / size
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.plot(np.r_[directions, directions[0]], np.r_[sizes, sizes[0]], color=BLUE, label="load")
    marks = np.flatnonzero(own["angle_deg"] % 30 < 1e-9)
    axes.plot(
        directions[marks],
        sizes[marks],
        "o",
        color=BLACK,
        markersize=2.5,
        label="every 30° of crank angle",
    )
    reach, labelled = 1.12 * (sizes.max() or 1), list[complex]()
    for mark in marks[np.argsort(-sizes[marks].round(6), kind="stable")]:
        place = load[mark] / size
        if all(abs(place - other) > 0.22 * reach for other in labelled):
            labelled.append(place)
            text, point = f"{own['angle_deg'][mark]:g}", (directions[mark], sizes[mark])
            axes.annotate(text, point, (3, 2), textcoords="offset points", fontsize=7, color=RED)
    if math.isfinite(hole):
        axes.plot(math.radians(hole), reach, "D", color=GREEN, clip_on=False, label="oil hole")
    axes.set_ylim(0, reach)
    axes.set_thetagrids(range(0, 360, 90), ["0°", "90°", "180°", ""])
    axes.set_rlabel_position(135)
    axes.yaxis.set_major_locator(MaxNLocator(3, prune="lower"))
    axes.tick_params(labelsize=7, labelcolor=GREY, pad=0)
    name = own["bearing"][0]
    part = "journal" if side == "pin" and name.startswith("main") else side
    axes.set_title(f"{name.replace('_', ' ')}: {part} {unit}")


def polar_loads(canvas: Canvas, result: Result) -> None:
    rows, cycle = _shown_bearings(result), result.tables["cycle"]
    panels = canvas.panels(2 * len(rows), 4, projection="polar")
    for slot, row in enumerate(rows):
        own = cycle.where(bearing=row["bearing"])
        _polar(canvas, panels[2 * slot], own, "pin", row["oil_hole_deg"])
        _polar(canvas, panels[2 * slot + 1], own, "shell", row["shell_oil_hole_deg"])
    most = "; the most loaded of each kind" * (len(rows) < result.tables["peaks"].row_count)
    canvas.figure.suptitle(f"Polar load diagrams{most}")
    canvas.legend(*panels, below=True)


def _polar_height(result: Result) -> float:
    count = len(_shown_bearings(result))
    return 4.6 if count == 1 else 0.7 + 2.6 * math.ceil(count / 2)


FIGURES = {
    "harmonics": {
        "coefficients": Drawer(coefficients, needing("coefficients", 4.6)),
        "orders": Drawer(torque_orders, needing("orders", 3.2)),
    },
    "balance": {
        "loci": Drawer(loci, needing("vectors", 4.2)),
        "orders": Drawer(free_orders, needing("free", 3.0)),
    },
    "bearings": {"polar": Drawer(polar_loads, _polar_height)},
}
