"""The figure of `bearings` holds polar load diagrams, on the pin's and on the shell's axes."""

import math
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from crankcalc.output.canvas import BLACK, BLUE, GREEN, GREY, RED, Canvas, figure
from crankcalc.results.tables import Result, Table

_MAX_BEARINGS = 6


def _shown_bearings(result: Result) -> list[dict[str, Any]]:
    """Return the rows of `peaks` to draw: all of a few, or else the most loaded of each kind."""
    rows = result.tables["peaks"].rows()
    if len(rows) <= _MAX_BEARINGS:
        return rows
    kinds = dict.fromkeys(row["bearing"].split()[0] for row in rows)
    return [
        max((r for r in rows if r["bearing"].startswith(kind)), key=lambda r: round(r["max_N"], 3))
        for kind in kinds
    ]


def _draw_polar(canvas: Canvas, axes: Any, cycle: Table, side: str, oil_hole_deg: float) -> None:
    """Draw one bearing's load on the axes of its "pin" or its "shell", as `side` says.

    `oil_hole_deg` is marked on the rim, unless it is NaN.
    """
    load = cycle[f"{side}_x_N"] + 1j * cycle[f"{side}_y_N"]
    scale, unit = canvas.unit("load_N", np.abs(load))
    directions = np.angle(load)
    sizes = np.abs(load) / scale
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.plot(np.r_[directions, directions[0]], np.r_[sizes, sizes[0]], color=BLUE, label="load")
    marks = np.flatnonzero(cycle["angle_deg"] % 30 < 1e-9)
    words = "every 30° of crank angle"
    axes.plot(directions[marks], sizes[marks], "o", color=BLACK, markersize=2.5, label=words)
    # The scale goes on the spoke with the least load, and the crank angles go outside the curve.
    reach = 1.25 * (sizes.max() or 1)
    spokes = np.radians([45, 135, 225, 315])
    spoke = min(spokes, key=lambda at: sizes[np.cos(directions - at) > 0.8].max(initial=0))
    label_places = list(reach * np.linspace(0, 1, 8) * np.exp(1j * spoke))
    for mark in marks[np.argsort(-sizes[marks].round(6), kind="stable")]:
        radius = sizes[mark] + 0.12 * reach
        place = radius * np.exp(1j * directions[mark])
        is_outermost = (
            sizes[mark] >= 0.9 * sizes[np.cos(directions - directions[mark]) > 0.9995].max()
        )
        if is_outermost and all(abs(place - other) > 0.24 * reach for other in label_places):
            label_places.append(place)
            text = f"{cycle['angle_deg'][mark]:g}"
            axes.text(
                directions[mark], radius, text, ha="center", va="center", fontsize=7, color=RED
            )
    if math.isfinite(oil_hole_deg):
        axes.plot(
            math.radians(oil_hole_deg), reach, "D", color=GREEN, clip_on=False, label="oil hole"
        )
    axes.set_ylim(0, reach)
    axes.set_thetagrids(range(0, 360, 90), ["0°", "90°", "180°", ""])
    axes.set_rlabel_position(math.degrees(spoke))
    axes.yaxis.set_major_locator(MaxNLocator(3, prune="both"))
    axes.tick_params(labelsize=7, labelcolor=GREY, pad=0)
    name = cycle["bearing"][0]
    part = "journal" if side == "pin" and name.startswith("main") else side
    axes.set_title(f"{name.replace('_', ' ')}: {part} {unit}")


def _polar_height(result: Result) -> float:
    count = len(_shown_bearings(result))
    return 4.6 if count == 1 else 0.7 + 2.6 * math.ceil(count / 2)


@figure(_polar_height)
def polar(canvas: Canvas, result: Result) -> None:
    """Draw two polar load diagrams for each bearing, with the best places for its oil holes."""
    rows = _shown_bearings(result)
    cycle = result.tables["cycle"]
    panels = canvas.panels(2 * len(rows), 4, projection="polar")
    for index, row in enumerate(rows):
        by_angle = cycle.where(bearing=row["bearing"])
        _draw_polar(canvas, panels[2 * index], by_angle, "pin", row["oil_hole_deg"])
        _draw_polar(canvas, panels[2 * index + 1], by_angle, "shell", row["shell_oil_hole_deg"])
    title = "Polar load diagrams"
    if len(rows) < result.tables["peaks"].row_count:
        title += "; the most loaded of each kind"
    canvas.figure.suptitle(title)
    canvas.legend(*panels, below=True)
