"""Mode shapes, the Campbell diagram, stress by speed, the propeller's angle and its wake."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from crankcalc.analyses.tables import Result, Table
from crankcalc.output.plots.canvas import (
    BLACK,
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    ORANGE,
    RED,
    Canvas,
    Drawer,
    bars,
    groups,
    needing,
    short,
)
from crankcalc.output.units import heading, largest
from crankcalc.output.views.shaft_line import worst_rows

_MODES = 4
_NAMED_MASSES = 30


def shapes(canvas: Canvas, result: Result) -> None:
    """Lines join the masses that a link joins, so that branches show as branches."""
    tables, (axes,) = result.tables, canvas.panels(1)
    names = tables["masses"]["mass"].tolist()
    slots = {name: slot for slot, name in enumerate(names)}
    links = np.array([[slots[row["from"]], slots[row["to"]]] for row in tables["links"].rows()])
    is_step = np.abs(links[:, 0] - links[:, 1]) == 1
    for row, colour in zip(tables["modes"].rows()[:_MODES], COLOURS, strict=False):
        shape = tables["shapes"].where(mode=row["mode"])["referred_amplitude"]
        shape = shape / np.abs(shape).max(initial=1e-300)
        # A link that reaches past other masses, to a branch or a damper, is only hinted at.
        for own, dashes, width in ((links[is_step], "-", 1.3), (links[~is_step], ":", 0.6)):
            ends = np.c_[own, np.full(len(own), -1)].ravel()
            places = np.where(ends < 0, np.nan, ends)
            axes.plot(places, shape[ends], dashes, color=colour, linewidth=width)
        name = f"mode {row['mode']}: {row['frequency_Hz']:.4g} Hz"
        axes.plot(shape, "o", color=colour, markersize=4 if len(names) < 100 else 1, label=name)
    axes.axhline(0, color=BLACK, linewidth=0.6)
    if len(names) <= _NAMED_MASSES:
        axes.set_xticks(range(len(names)), [short(n, 16) for n in names], rotation=25, ha="right")
    else:
        axes.set_xlabel("mass, in the order of the file")
    axes.set(title="Mode shapes", ylabel="relative amplitude, referred")
    canvas.legend(axes)


def campbell(canvas: Canvas, result: Result) -> None:
    tables, (axes,) = result.tables, canvas.panels(1)
    criticals, speeds = tables["criticals"], tables["synthesis"]["speed_rpm"]
    speeds = np.r_[speeds, criticals["speed_rpm"]]
    low, high = speeds.min(), max(speeds.max(), 1.05 * speeds.min())
    orders, frequencies = np.unique(tables["excitation"]["order"]), tables["modes"]["frequency_Hz"]
    top = 1.15 * max(criticals["frequency_Hz"].max(initial=0), frequencies[:1].max(initial=1))
    worst = worst_rows(criticals, 6)
    last = complex(np.inf)
    for order in orders:
        strong = order in worst["order"]
        colour, width = (BLUE, 1.1) if strong else ("#bbbbbb", 0.6)
        axes.plot([0, high], [0, order * high / 60], "-", color=colour, linewidth=width)
        end = min(high, 60 * top / order)
        place = complex((end - low) / (high - low), order * end / 60 / top)
        if (
            end > low
            and abs(place - last) > (0.025 if strong else 0.06)
            and (strong or order % 1 == 0)
        ):
            last, at_side = place, end == high
            axes.annotate(
                f"{order:.3g}",
                (end, order * end / 60),
                (3, -3) if at_side else (-3, 2),
                textcoords="offset points",
                annotation_clip=False,
                fontsize=7,
                color=BLUE if strong else GREY,
            )
    axes.plot([], [], "-", color=BLUE, label="order")
    for frequency in frequencies[frequencies < top]:
        axes.axhline(frequency, color=BLACK, linewidth=1, label="natural frequency")
    # The energy balance leaves out the torque that is there without the resonance.
    torques = np.minimum(criticals["torque_Nm"], criticals["estimate_Nm"])
    torques = np.minimum(torques / (largest(torques) or 1), 1)
    axes.scatter(
        *(criticals["speed_rpm"], criticals["frequency_Hz"], 4 + 130 * torques),
        color=RED,
        zorder=3,
        label="critical speed,\nsized by its torque",
    )
    axes.set(xlim=(low, high), ylim=(0, top), xlabel="speed (rpm)", ylabel="frequency (Hz)")
    axes.set_title("Campbell diagram", pad=12)
    axes.grid(False)
    canvas.legend(axes)


def _one_shaft(canvas: Canvas, axes: Axes, result: Result, name: str) -> None:
    tables = result.tables
    own, response = tables["synthesis"].where(shaft=name), tables["response"].where(shaft=name)
    column = "torque_Nm" if np.isnan(own["stress_Pa"]).all() else "stress_Pa"
    speeds, by_order = own["speed_rpm"], groups(response, "order")
    strongest = sorted(by_order, key=lambda order: -largest(by_order[order][column]))[:3]
    curves = {"all orders": (speeds, own[column])}
    curves |= {
        f"order {order:.4g}": (speeds, by_order[order][column]) for order in sorted(strongest)
    }
    size = canvas.curves(axes, curves, column, f"vibratory {heading(column)}")
    axes.lines[0].set(color=BLACK, linewidth=1.8)
    for line, colour in zip(axes.lines[1:], (BLUE, GREEN, ORANGE), strict=False):
        line.set(color=colour, linewidth=1)
    allowed = np.divide(
        own[column],
        own["utilisation"],
        np.full(len(speeds), np.nan),
        where=~own["unbounded"] & (own[column] > 0),
    )
    limits = {
        "continuous limit": (allowed, "--"),
        "limit in passing": (own["transient_limit_Pa"], ":"),
    }
    for words, (values, dashes) in limits.items():
        if not np.isnan(values).all():
            axes.plot(speeds, values / size, dashes, color=RED, label=words)
    for line in axes.lines if len(speeds) == 1 else ():
        line.set_marker("o")
    for row in tables["barred"].rows():
        axes.axvspan(
            row["from_rpm"], row["to_rpm"], color="#f6dccc", zorder=0, label="barred range"
        )
    for speed in speeds[own["unbounded"]]:
        axes.axvline(speed, color=RED, label="unbounded")
    axes.set(title=f"Shaft: {short(name, 60)}", xlabel="speed (rpm)", ylim=(0, None), xmargin=0)
    entries = dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
    axes.legend(entries.values(), entries, loc="center left", bbox_to_anchor=(1, 0.5))


def _worst_shafts(result: Result) -> list[str]:
    return worst_rows(result.tables["shafts"], 2)["shaft"].tolist()


def stress(canvas: Canvas, result: Result) -> None:
    names = _worst_shafts(result)
    for axes, name in zip(canvas.panels(len(names), 1), names, strict=True):
        _one_shaft(canvas, axes, result, name)


def _keyed(result: Result) -> Table:
    phasing = result.tables["phasing"]
    return worst_rows(phasing.take(~phasing["unbounded"]), 3)


def phasing(canvas: Canvas, result: Result) -> None:
    rows, (axes,) = _keyed(result).rows(), canvas.panels(1)
    periods = [2 * abs(row["best_angle_deg"] - row["worst_angle_deg"]) for row in rows]
    angles, curves = np.linspace(0, max(periods), 361), {}
    for row, period in zip(rows, periods, strict=True):
        turned = np.exp(2j * np.pi * (angles - row["worst_angle_deg"]) / period)
        name = f"order {row['order']:.4g} at {row['speed_rpm']:.4g} rpm"
        curves[name] = angles, np.abs(row["engine_Nm"] + row["propeller_Nm"] * turned)
    size = canvas.curves(axes, curves, "torque_Nm", "resonant torque")
    for which, marker in (("best", "v"), ("worst", "^")):
        point = rows[0][f"{which}_angle_deg"], rows[0][f"{which}_torque_Nm"] / size
        axes.plot(*point, marker, color=BLACK, label=f"{which}: {point[0]:.1f}°", clip_on=False)
    axes.set(
        title="Keying the propeller", xlabel="propeller angle (deg)", ylim=(0, None), xmargin=0
    )
    canvas.legend(axes)


def wake(canvas: Canvas, result: Result) -> None:
    field, by_radius = result.tables["field"], result.tables["wake"]
    disc: Any = canvas.figure.add_subplot(1, 2, 1, projection="polar")
    around = canvas.figure.add_subplot(1, 2, 2)
    rings = groups(field, "radius_ratio")
    values = np.array([np.r_[own["wake"], own["wake"][0]] for own in rings.values()])
    angles = np.linspace(0, 360, values.shape[1])
    radii = list(rings) if len(rings) > 1 else [0.2, 1.0]
    filled = disc.contourf(
        np.radians(angles), radii, np.resize(values, (len(radii), len(angles))), 10
    )
    disc.set(theta_offset=math.pi / 2, theta_direction=-1, ylim=(0, max(radii)), yticks=[])
    disc.set_title(f"Wake fraction; volume mean {by_radius['volume_mean_wake'][0]:.3f}")
    canvas.figure.colorbar(filled, ax=disc, shrink=0.8, pad=0.08)
    for radius, own in list(zip(rings, values, strict=True))[:: 1 + len(rings) // 8]:
        around.plot(angles, own, label=f"r/R {radius:g}")
    around.set(
        xlabel="angle from x (deg)", ylabel="wake fraction", xticks=range(0, 361, 90), xmargin=0
    )
    around.set_title("Around each radius")
    canvas.legend(around)


def blade_orders(canvas: Canvas, result: Result) -> None:
    table, (axes,) = result.tables["harmonics"].take(slice(1, None)), canvas.panels(1)
    bars(
        axes, table["order"], {name: 100 * table[f"{name}_share"] for name in ("torque", "thrust")}
    )
    axes.set(title="The propeller's harmonics", ylabel="amplitude (% of the mean)")
    canvas.legend(axes)


def efficiency(canvas: Canvas, result: Result) -> None:
    table, (axes,) = result.tables["coefficients"], canvas.panels(1)
    names = [name for name in table if name.endswith("efficiency") and "ideal" not in name]
    names += ["wake_fraction", "thrust_deduction"]
    axes.set_title(table.title)
    if table.row_count == 1:
        drawn = axes.barh([heading(n) for n in names], [table[n][0] for n in names], color=BLUE)
        axes.bar_label(drawn, fmt="%.3f", padding=3)
        axes.margins(x=0.1)
        axes.invert_yaxis()
        return
    size, label = canvas.unit("speed_m_s", table["ship_speed_m_s"], "ship's speed")
    for name in names:
        axes.plot(table["ship_speed_m_s"] / size, table[name], marker="o", label=heading(name))
    axes.set(xlabel=label, ylabel="ratio", ylim=(0, None))
    canvas.legend(axes)


FIGURES = {
    "torsion": {
        "shapes": Drawer(shapes, needing("modes", 3.2)),
        "campbell": Drawer(campbell, needing("synthesis", 3.8)),
        "stress": Drawer(stress, lambda result: 3.0 * len(_worst_shafts(result))),
        "phasing": Drawer(phasing, lambda result: 2.8 * bool(_keyed(result).row_count)),
    },
    "propulsion": {
        "wake": Drawer(wake, needing("field", 4.0)),
        "harmonics": Drawer(blade_orders, needing("harmonics", 2.6)),
        "efficiency": Drawer(efficiency, needing("coefficients", 2.8)),
    },
}
