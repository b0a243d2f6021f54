"""This module draws the mechanism to scale, the crank star, and the motion by crank angle."""

import math

import numpy as np
from matplotlib.axes import Axes

from crankcalc.output import mechanism as drawing
from crankcalc.output.blocks import join_as_ranges
from crankcalc.output.canvas import BLACK, BLUE, GREY, ORANGE, SKY, Canvas, figure, rows_by_value
from crankcalc.results.tables import Result, Table

_END_VIEW_HEIGHT = 4.5  # inches, of the end view and the crank star


def _end_view(canvas: Canvas, axes: Axes, units: list[drawing.CylinderOutline]) -> None:
    """Draw one throw's crank, rods and pistons to scale, at crank angle 0."""
    low, high = drawing.bounding_box(units)
    size, label = canvas.unit("x_m", [abs(high)])

    def line(points: np.ndarray, **style: object) -> None:
        axes.plot(points.real / size, points.imag / size, **{"linestyle": "-", **style})  # type: ignore[arg-type]

    line(
        units[0].crank[0, 1] * np.exp(2j * np.pi * np.linspace(0, 1, 91)), color=GREY, linestyle=":"
    )
    for unit in units:
        line(unit.bore, color=GREY)
        piston = unit.piston[0] / size
        axes.fill(piston.real, piston.imag, color=SKY, alpha=0.7, linewidth=0)
        line(unit.crank[0], color=BLACK, linewidth=4, marker="o", label="crank", zorder=3)
        line(unit.rod[0, :2], color=BLUE, linewidth=2)
        colour, name = (ORANGE, "link rod") if unit.is_link else (BLUE, "rod")
        eyes = {"marker": "o", "markersize": 4}
        line(unit.rod[0, 1:], color=colour, linewidth=2.5, label=name, zorder=4, **eyes)
        place = unit.label / size
        axes.text(place.real, place.imag, str(unit.number), ha="center", va="center", fontsize=11)
    axes.update_datalim(np.array([[low.real, low.imag], [high.real, high.imag]]) / size)
    axes.set_aspect("equal", "datalim")
    axes.set(xlabel=f"y {label}", ylabel=f"x {label}")


def _crank_star(axes: Axes, layout: Table) -> None:
    """Draw the direction of each crank pin and cylinder axis, as seen along the crankshaft."""
    for angle in set(layout["axis_deg"].round(3).tolist()):
        axis = 1.05j * np.exp(-1j * np.radians(angle))
        axes.plot([0, axis.real], [0, axis.imag], color=GREY, linestyle="--", label="cylinder axis")
    rounded = Table("", "", {**layout, "pin": layout["crank_pin_deg"].round(3) % 360})
    for angle, on_pin in rows_by_value(rounded, "pin").items():
        pin = 0.8j * np.exp(-1j * np.radians(angle))
        axes.plot([0, pin.real], [0, pin.imag], "-o", color=BLACK, linewidth=3)
        names = join_as_ranges(on_pin["cylinder"].tolist())
        axes.text(
            1.5 * pin.real, 1.5 * pin.imag, f"{names}\n{angle:.4g}°", ha="center", va="center"
        )
    axes.set(xlim=(-1.5, 1.5), ylim=(-1.5, 1.5), aspect="equal")
    axes.set_title("Crank star: each pin's cylinders and angle from x")
    axes.set_axis_off()


def _plan(canvas: Canvas, axes: Axes, layout: Table) -> None:
    """Draw the engine unrolled, with each cylinder placed along the crankshaft and around it."""
    is_placed = not np.isnan(layout["position_m"]).any()
    size, label = canvas.unit(
        "position_m", layout["position_m"], "along the crankshaft, from the front"
    )
    along = layout["position_m"] / size if is_placed else layout["throw"]
    around = layout["axis_deg"].round(3) % 360
    if np.ptp((around + 180) % 360) <= 180:
        around = np.where(around > 180, around - 360, around)
    masters = set(layout["throw"][~np.isnan(layout["link_radius_m"])].tolist())
    for x, y, row in zip(along, around, layout.rows(), strict=True):
        is_master = row["throw"] in masters and math.isnan(row["link_radius_m"])
        box = {
            "boxstyle": "round,pad=0.25",
            "facecolor": ORANGE if is_master else SKY,
            "linewidth": 0,
        }
        axes.text(x, y, str(row["cylinder"]), ha="center", va="center", bbox=box, fontsize=8)
    axes.update_datalim(np.c_[along, around])
    axes.margins(0.12 if np.ptp(around) > 180 else 0.1, 0.08 if np.ptp(around) > 180 else 0.6)
    axes.autoscale_view()
    if len(set(around)) <= 6:
        axes.set_yticks(sorted(set(around)))
    axes.set(xlabel=label if is_placed else "throw", ylabel="axis (deg), with the rotation")
    title = "Plan of the cylinders"
    axes.set_title(f"{title}; the masters are orange" if masters else title)


def _plan_height(layout: Table) -> float:
    """Return the plan's height in inches, or 0 if the end view shows the only throw."""
    if len(set(layout["throw"])) == 1:
        return 0.0
    return 3.0 if len(set(layout["axis_deg"])) > 6 else 2.0


@figure(lambda result: _END_VIEW_HEIGHT + _plan_height(result.tables["layout"]))
def mechanism(canvas: Canvas, result: Result) -> None:
    """Draw the first throw's end view and the crank star, and a plan if there are more throws."""
    layout = result.tables["layout"]
    heights = list(filter(None, (_END_VIEW_HEIGHT, _plan_height(layout))))
    rows = canvas.figure.add_gridspec(len(heights), 2, height_ratios=heights)
    view, star = (canvas.figure.add_subplot(rows[0, side]) for side in (0, 1))
    if len(heights) > 1:
        _plan(canvas, canvas.figure.add_subplot(rows[1, :]), layout)
    number, units = next(iter(drawing.outlines_by_throw(layout, result.tables["points"]).items()))
    _end_view(canvas, view, units)
    view.set_title(f"Throw {number} at crank angle 0; it turns clockwise")
    _crank_star(star, layout)
    canvas.legend(view, star)


@figure(5.2, "cycle")
def motion(canvas: Canvas, result: Result) -> None:
    """Draw each piston's position, velocity and acceleration, and its rod's angle, by angle."""
    cycle = result.tables["cycle"]
    revolution = cycle.take(cycle["angle_deg"] <= 360 - 1e-9)
    quantities = {
        "position_m": "piston position",
        "velocity_m_s": "piston velocity",
        "acceleration_m_s2": "piston acceleration",
        "rod_angle_deg": "rod angle",
    }
    panels = canvas.panels(4, 2)
    for axes, (column, words) in zip(panels, quantities.items(), strict=True):
        canvas.by_cylinder(axes, revolution, column, words)
    canvas.legend(*panels)
