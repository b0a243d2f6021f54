"""This module draws the mounts around the engine, and its vibration against speed."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from crankcalc.analyses.mounts.summary import worst_criticals
from crankcalc.numerics.arrays import Reals
from crankcalc.output.canvas import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    RED,
    Canvas,
    figure,
    mark_empty,
    rows_by_value,
    short_label,
)
from crankcalc.output.units import largest_magnitude
from crankcalc.results.tables import Result, Table

_MOST_ORDERS = 5  # curves in a panel by order
_MOST_POINTS = 7  # curves of velocity
_MOST_NAMED = 12  # places in a view; with more, none is named
_LOG_FLOOR = 1e-4  # of a panel's highest value; its axis goes no lower
_TYPICAL_VELOCITY = 0.01  # m/s; it picks the unit, so that a resonance does not
_MARKERS = {"cg": ("X", BLACK), "mount": ("s", BLUE), "point": ("o", GREEN)}


def _draw_view(axes: Axes, places: Table, across: str, upward: str, size: float) -> None:
    """Draw the cylinders, the crankshaft, the centre of gravity, the mounts and the points.

    `across` and `upward` name the two columns of `places` to plot. `size` is the axes' unit in m.
    """
    for row in places.where(kind="cylinder").rows():
        foot = {"x_m": 0.0, "y_m": 0.0, "z_m": row["z_m"]}
        ends = [np.array([foot[name], row[name]]) / size for name in (across, upward)]
        axes.plot(
            *ends, "-", color="#c8c8c8", linewidth=7, solid_capstyle="round", label="cylinders"
        )
    along = places.where(kind="cylinder")["z_m"] / size
    shaft = [along.min(), along.max()] if across == "z_m" else [0, 0]
    axes.plot(shaft, [0, 0], "o-", color=GREY, markersize=4, label="crankshaft")
    for kind, (marker, colour) in _MARKERS.items():
        if (marked := places.where(kind=kind)).row_count:
            axes.plot(
                marked[across] / size, marked[upward] / size, marker, color=colour, label=kind
            )
    named = places.take(np.isin(places["kind"], ("mount", "point")))
    spots: dict[tuple[float, float], list[str]] = {}
    for row in named.rows():
        spots.setdefault((row[across], row[upward]), []).append(short_label(row["name"], 16))
    for (right, up), names in spots.items() if len(spots) <= _MOST_NAMED else ():
        axes.annotate(
            "\n".join(names[:3]),
            (right / size, up / size),
            (0, 6),
            textcoords="offset points",
            ha="center",
            fontsize=7,
        )
    axes.update_datalim(axes.dataLim.expanded(1.2, 1.2).corners())  # room for the names
    axes.margins(0.1)
    axes.set_aspect("equal", adjustable="datalim")


@figure(3.0, "places")
def layout(canvas: Canvas, result: Result) -> None:
    """Draw the engine and its mounts in three views, with each mount's tilt in the end view."""
    places = result.tables["places"]
    panels = canvas.panels(3)
    size, unit = canvas.unit("x_m", [places[f"{axis}_m"] for axis in "xyz"])
    views = {"Along the crankshaft": ("y", "x"), "From the side": ("z", "x"), "Plan": ("z", "y")}
    for axes, (title, (across, upward)) in zip(panels, views.items(), strict=True):
        _draw_view(axes, places, f"{across}_m", f"{upward}_m", size)
        axes.set(title=title, xlabel=f"{across} {unit}", ylabel=f"{upward} {unit}")
    reach = 0.2 * largest_magnitude([places["x_m"], places["y_m"]]) / size
    for row in places.where(kind="mount").rows():
        axis = reach * np.exp(1j * np.radians(row["tilt_deg"])) * np.array([-1, 0])
        line = complex(row["x_m"], row["y_m"]) / size + axis
        panels[0].plot(line.imag, line.real, "-", color=BLUE, label="mount's x axis")
    canvas.legend(*panels, below=True)


def _mark_criticals(axes: Axes, criticals: Table) -> None:
    """Mark and name the worst critical speeds, but none within about 12 % of a worse one."""
    named: list[float] = []
    for row in worst_criticals(criticals, 8).rows():
        speed = row["speed_rpm"]
        if all(abs(np.log(speed / other)) > 0.12 for other in named):
            named.append(speed)
            axes.axvline(speed, color=RED if row["unbounded"] else GREY, linewidth=0.6)
            words = f"{row['mainly']}, order {row['order']:g}"
            if row["unbounded"]:
                words += ", unbounded"
            axes.text(
                speed,
                0.02,
                words,
                transform=axes.get_xaxis_transform(),
                rotation=90,
                ha="left",
                va="bottom",
                fontsize=7,
                bbox={"color": "white", "alpha": 0.7, "pad": 0},
            )


def _plot_by_speed(axes: Axes, result: Result, speeds: Reals, curves: Mapping[str, Reals]) -> None:
    """Plot curves on a logarithmic scale, with the running range and the worst critical speeds.

    The speeds are in rpm, and the curves are already in the unit of the axis.
    """
    axes.set_xlabel("speed (rpm)")
    if not (top := largest_magnitude(list(curves.values()))):
        mark_empty(axes, "none")
        return
    for name, values in curves.items():
        drawn = np.where(np.isfinite(values) & (values > 0), values, np.nan)
        axes.plot(speeds, drawn, label=name, marker="o" if len(speeds) == 1 else "")
    least = min(values[values > 0].min(initial=top) for values in curves.values())
    axes.set(yscale="log", ylim=(max(_LOG_FLOOR * top, least / 5), 2 * top))
    plain = FuncFormatter(lambda value, _: f"{value:g}")
    axes.yaxis.set(major_formatter=plain, minor_formatter=NullFormatter())
    if len(speeds) == 1:
        return
    if speeds[-1] > 5 * speeds[0]:
        axes.set_xscale("log")
        axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter=plain)
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_xlim(speeds[0], speeds[-1])
    running = result.tables["severity"].where(running=True)["speed_rpm"]
    if len(running):
        axes.axvspan(running[0], running[-1], color=GREEN, alpha=0.08, label="running")
    _mark_criticals(axes, result.tables["criticals"])


def _greatest_by_order(table: Table, columns: list[str]) -> dict[float, Reals]:
    """Return, for each order, the greatest of these columns over all mounts at each speed."""
    count = len(np.unique(table["speed_rpm"]))
    return {
        order: np.max([rows[name] for name in columns], axis=0).reshape(count, -1).max(axis=1)
        for order, rows in rows_by_value(table, "order").items()
    }


def _plot_orders(
    canvas: Canvas, result: Result, name: str, panels: Mapping[str, list[str]]
) -> None:
    """Plot the orders of the table `name` that come nearest to leading at some speed.

    `panels` gives the columns for each panel's title. Every panel shows the same orders.
    """
    table = result.tables[name]
    all_axes = canvas.panels(len(panels))
    curves = [_greatest_by_order(table, columns) for columns in panels.values()]
    sizes = np.nan_to_num([list(by_order.values()) for by_order in curves], posinf=0.0)
    shares = (sizes / np.maximum(sizes.max(axis=1, keepdims=True), 1e-300)).max(axis=(0, 2))
    strongest = sorted(np.array(list(curves[0]))[np.argsort(-shares)[:_MOST_ORDERS]])
    for axes, by_order, (words, columns) in zip(all_axes, curves, panels.items(), strict=True):
        size, label = canvas.unit(columns[0], list(by_order.values()), "amplitude")
        shown = {f"order {order:g}": by_order[order] / size for order in strongest}
        _plot_by_speed(axes, result, np.unique(table["speed_rpm"]), shown)
        axes.set(title=words, ylabel=label)
    canvas.legend(*all_axes, below=len(all_axes) > 1)


@figure(3.4, "motion")
def motion(canvas: Canvas, result: Result) -> None:
    """Draw the greatest shift and rotation at the centre of gravity, by speed and order."""
    panels = {
        "The cg's greatest of x, y and z": ["x_m", "y_m", "z_m"],
        "The greatest of roll, pitch and yaw": ["roll_deg", "pitch_deg", "yaw_deg"],
    }
    _plot_orders(canvas, result, "motion", panels)


@figure(3.2, "transmitted")
def transmitted(canvas: Canvas, result: Result) -> None:
    """Draw the greatest force that any mount passes to the foundation, by speed and order."""
    panels = {"The greatest force through any mount, along x, y or z": ["x_N", "y_N", "z_N"]}
    _plot_orders(canvas, result, "transmitted", panels)


@figure(3.2, "severity")
def severity(canvas: Canvas, result: Result) -> None:
    """Draw the RMS velocity of the worst points by speed, with its limit."""
    table = result.tables["severity"]
    running = result.tables["running"]
    (axes,) = canvas.panels(1)
    size, label = canvas.unit("velocity_m_s", [_TYPICAL_VELOCITY], "velocity")
    ranked = np.lexsort((-running["velocity_m_s"], np.isnan(running["limit_m_s"])))
    by_point = rows_by_value(table, "point")
    curves = {
        short_label(point): by_point[point]["velocity_m_s"] / size
        for point in running["point"][ranked[:_MOST_POINTS]]
    }
    _plot_by_speed(axes, result, np.unique(table["speed_rpm"]), curves)
    if limit := largest_magnitude(running["limit_m_s"]) / size:
        axes.axhline(limit, color=BLACK, linestyle="--", label="limit")
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, limit / 2), max(high, 2 * limit))
    axes.set(title="Vibration velocity, RMS of all orders", ylabel=label)
    canvas.legend(axes)


@figure(3.2, "start_history")
def starts(canvas: Canvas, result: Result) -> None:
    """Draw the worst mount's deflection through each start and stop, with its limit."""
    table = result.tables["start_history"]
    panels = canvas.panels(2)
    size, label = canvas.unit("deflection_m", [table["deflection_m"]], "deflection")
    colours = iter((BLUE, GREEN, RED, GREY))
    for axes, kind in zip(panels, ("start", "stop"), strict=True):
        rows = table.take(np.array([run == kind for run in table["run"]], bool))
        if not rows.row_count:
            axes.set_title(f"A {kind}")
            mark_empty(axes, "not run in time")
            continue
        shares = rows["deflection_m"] / rows["limit_m"]
        worst = rows["deflection_m"].argmax() if np.isnan(shares).all() else np.nanargmax(shares)
        mount, limit = rows["mount"][worst], rows["limit_m"][worst]
        for assumed, run in rows_by_value(rows.where(mount=mount), "assumed").items():
            words = f"{kind}, {assumed}" if assumed else kind
            axes.plot(
                run["speed_rpm"], run["deflection_m"] / size, label=words, color=next(colours)
            )
        if not np.isnan(limit):
            axes.axhline(limit / size, color=BLACK, linestyle="--", label="limit")
        title = f"A {kind}: {short_label(mount)}, at the worst crank phase"
        axes.set(title=title, xlabel="speed (rpm)", ylabel=label, ylim=(0, None))
    if table.row_count:
        canvas.legend(*panels, below=True)
