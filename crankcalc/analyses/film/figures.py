"""Each journal's orbit, the film over the cycle, and the least film by speed."""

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

_MOST = 6


def _shown(result: Result) -> list[str]:
    """The thinnest, without those that are like another."""
    table = result.tables["bearings"]
    kept: list[Row] = []
    for row in sorted(table.rows(), key=lambda row: round(row["min_film_m"], 8)):
        same = (
            other["bearing"].split()[0] == row["bearing"].split()[0]
            and math.isclose(other["min_film_m"], row["min_film_m"], rel_tol=5e-3)
            for other in kept
        )
        if not any(same):
            kept.append(row)
    # Every kind comes once before any comes twice.
    kinds = [row["bearing"].split()[0] for row in kept]
    ranks = [kinds[:slot].count(kind) for slot, kind in enumerate(kinds)]
    return [kept[slot]["bearing"] for slot in np.argsort(ranks, kind="stable")[:_MOST]]


@figure(lambda result: 0.5 + 2.9 * math.ceil(len(_shown(result)) / 3))
def orbits(canvas: Canvas, result: Result) -> None:
    names = _shown(result)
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
        size, unit = canvas.unit("x_m", [clearance])
        wall = clearance / size * np.exp(1j * np.linspace(0, REVOLUTION, 121))
        path, thinnest = np.r_[centre, centre[0]] / size, centre[rows["film_m"].argmin()] / size
        axes.plot(wall.imag, wall.real, color=GREY, label="clearance")
        axes.plot(path.imag, path.real, color=BLUE, linewidth=1, label="journal's centre")
        axes.plot(thinnest.imag, thinnest.real, "o", color=RED, markersize=4, label="thinnest film")
        axes.set(aspect="equal", xlabel=f"y {unit}", ylabel=f"x {unit}")
    canvas.figure.suptitle("Orbits on the shell's axes")
    canvas.legend(*panels, below=True)


def _films(
    canvas: Canvas, axes: Axes, result: Result, table: str, across: str, column: str
) -> float:
    by_bearing = {
        name.replace("_", " "): result.tables[table].where(bearing=name) for name in _shown(result)
    }
    size = canvas.curves(
        axes, {n: (rows[across], rows[column]) for n, rows in by_bearing.items()}, column, "film"
    )
    axes.set_ylim(0, None)
    return size


@figure(3.0, "cycle")
def film(canvas: Canvas, result: Result) -> None:
    (axes,) = canvas.panels(1)
    _films(canvas, axes, result, "cycle", "angle_deg", "film_m")
    set_crank_angle_axis(axes, result.tables["cycle"]["angle_deg"])
    axes.set_title("Film by crank angle")
    canvas.legend(axes)


@figure(3.0, "speeds")
def speeds(canvas: Canvas, result: Result) -> None:
    (axes,) = canvas.panels(1)
    size = _films(canvas, axes, result, "speeds", "speed_rpm", "min_film_m")
    for line in axes.lines:
        line.set(marker="o", markersize=3)
    duty = result.tables["duty"]
    sound = duty.take(duty["film_ratio"] > 0)
    roughnesses = (sound["min_film_m"] / sound["film_ratio"]).round(10).tolist()
    for roughness, least in sorted(set(zip(roughnesses, sound["min_film_ratio"], strict=True))):
        words = f"{least:g} × roughness"
        axes.axhline(least * roughness / size, color=BLACK, linestyle="--", label=words)
    axes.set(title="Least film by speed", xlabel="speed (rpm)", ylim=(0, None))
    canvas.legend(axes)
