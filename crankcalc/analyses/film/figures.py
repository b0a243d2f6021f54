"""The figures of `film` show each journal's orbit, and its film by crank angle and by speed."""

import math

import numpy as np
from matplotlib.axes import Axes

from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.output.blocks import Row
from crankcalc.output.canvas import (
    BLACK,
    BLUE,
    GREY,
    RED,
    Canvas,
    figure,
    mark_empty,
    set_crank_angle_axis,
)
from crankcalc.results.tables import Result

_MAX_BEARINGS = 6


def _shown_bearings(result: Result) -> list[str]:
    """Return the labels of the bearings to draw: the thinnest, without any that is like another."""
    table = result.tables["bearings"]
    kept: list[Row] = []
    for row in sorted(table.rows(), key=lambda row: round(row["min_film_m"], 8)):
        is_alike = (
            other["bearing"].split()[0] == row["bearing"].split()[0]
            and math.isclose(other["min_film_m"], row["min_film_m"], rel_tol=5e-3)
            for other in kept
        )
        if not any(is_alike):
            kept.append(row)
    # Every kind comes once before any comes twice.
    kinds = [row["bearing"].split()[0] for row in kept]
    ranks = [kinds[:index].count(kind) for index, kind in enumerate(kinds)]
    return [kept[index]["bearing"] for index in np.argsort(ranks, kind="stable")[:_MAX_BEARINGS]]


@figure(lambda result: 0.5 + 2.9 * math.ceil(len(_shown_bearings(result)) / 3))
def orbits(canvas: Canvas, result: Result) -> None:
    """Draw each journal's orbit within its clearance circle, on the shell's axes."""
    names = _shown_bearings(result)
    panels = canvas.panels(len(names), 3)
    for axes, name in zip(panels, names, strict=True):
        rows = result.tables["cycle"].where(bearing=name)
        (row,) = result.tables["bearings"].where(bearing=name).rows()
        axes.set_title(name.replace("_", " "))
        if row["unbounded"]:
            mark_empty(axes, f"the film {row['state']}")
            axes.set_xticks([])
            continue
        centre = rows["x_m"] + 1j * rows["y_m"]
        clearance = np.median(np.abs(centre) + rows["film_m"])
        scale, unit = canvas.unit("x_m", [clearance])
        wall = clearance / scale * np.exp(1j * np.linspace(0, REVOLUTION, 121))
        path, thinnest = np.r_[centre, centre[0]] / scale, centre[rows["film_m"].argmin()] / scale
        axes.plot(wall.imag, wall.real, color=GREY, label="clearance")
        axes.plot(path.imag, path.real, color=BLUE, linewidth=1, label="journal's centre")
        axes.plot(thinnest.imag, thinnest.real, "o", color=RED, markersize=4, label="thinnest film")
        axes.set(aspect="equal", xlabel=f"y {unit}", ylabel=f"x {unit}")
    canvas.figure.suptitle("Orbits on the shell's axes")
    canvas.legend(*panels, below=True)


def _draw_films(
    canvas: Canvas, axes: Axes, result: Result, table: str, x_column: str, column: str
) -> float:
    """Draw a table's film thickness for each bearing, and return the axis's unit in m."""
    by_bearing = {
        name.replace("_", " "): result.tables[table].where(bearing=name)
        for name in _shown_bearings(result)
    }
    scale = canvas.curves(
        axes, {n: (rows[x_column], rows[column]) for n, rows in by_bearing.items()}, column, "film"
    )
    axes.set_ylim(0, None)
    return scale


@figure(3.0, "cycle")
def film(canvas: Canvas, result: Result) -> None:
    """Draw each bearing's least film thickness by crank angle."""
    (axes,) = canvas.panels(1)
    _draw_films(canvas, axes, result, "cycle", "angle_deg", "film_m")
    set_crank_angle_axis(axes, result.tables["cycle"]["angle_deg"])
    axes.set_title("Film by crank angle")
    canvas.legend(axes)


@figure(3.0, "speeds")
def speeds(canvas: Canvas, result: Result) -> None:
    """Draw each bearing's least film by speed, with the thickness that its roughness requires."""
    (axes,) = canvas.panels(1)
    scale = _draw_films(canvas, axes, result, "speeds", "speed_rpm", "min_film_m")
    for line in axes.lines:
        line.set(marker="o", markersize=3)
    duty = result.tables["duty"]
    with_ratio = duty.take(duty["film_ratio"] > 0)
    roughnesses = (with_ratio["min_film_m"] / with_ratio["film_ratio"]).round(10).tolist()
    for roughness, required in sorted(
        set(zip(roughnesses, with_ratio["min_film_ratio"], strict=True))
    ):
        words = f"{required:g} × roughness"
        axes.axhline(required * roughness / scale, color=BLACK, linestyle="--", label=words)
    axes.set(title="Least film by speed", xlabel="speed (rpm)", ylim=(0, None))
    canvas.legend(axes)
