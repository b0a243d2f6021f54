"""The figures of `propulsion` show the wake, the propeller's harmonics and the efficiencies."""

import math
from typing import Any

import numpy as np

from crankcalc.output.canvas import BLUE, Canvas, figure, order_bars, rows_by_value
from crankcalc.output.units import heading
from crankcalc.results.tables import Result


@figure(4.0, "field")
def wake(canvas: Canvas, result: Result) -> None:
    """Draw the wake fraction as contours over the disc, and as curves around some radii.

    A single radius is drawn as if it held for the whole blade.
    """
    field, by_radius = result.tables["field"], result.tables["wake"]
    disc: Any = canvas.figure.add_subplot(1, 2, 1, projection="polar")
    around = canvas.figure.add_subplot(1, 2, 2)
    rings = rows_by_value(field, "radius_ratio")
    values = np.array([np.r_[ring["wake"], ring["wake"][0]] for ring in rings.values()])
    angles = np.linspace(0, 360, values.shape[1])
    radii = list(rings) if len(rings) > 1 else [0.2, 1.0]
    filled = disc.contourf(
        np.radians(angles), radii, np.resize(values, (len(radii), len(angles))), 10
    )
    disc.set(theta_offset=math.pi / 2, theta_direction=-1, ylim=(0, max(radii)), yticks=[])
    disc.set_title(f"Wake fraction; volume mean {by_radius['volume_mean_wake'][0]:.3f}")
    canvas.figure.colorbar(filled, ax=disc, shrink=0.8, pad=0.08)
    for radius, wakes in list(zip(rings, values, strict=True))[:: 1 + len(rings) // 8]:
        around.plot(angles, wakes, label=f"r/R {radius:g}")
    around.set(
        xlabel="angle from x (deg)", ylabel="wake fraction", xticks=range(0, 361, 90), xmargin=0
    )
    around.set_title("Around each radius")
    canvas.legend(around)


@figure(2.6, "harmonics")
def harmonics(canvas: Canvas, result: Result) -> None:
    """Draw the amplitudes of torque and thrust by order, as percentages of their means."""
    table = result.tables["harmonics"].take(slice(1, None))
    (axes,) = canvas.panels(1)
    order_bars(
        axes, table["order"], {name: 100 * table[f"{name}_share"] for name in ("torque", "thrust")}
    )
    axes.set(title="The propeller's harmonics", ylabel="amplitude (% of the mean)")
    canvas.legend(axes)


@figure(2.8, "coefficients")
def efficiency(canvas: Canvas, result: Result) -> None:
    """Draw the efficiencies, wake fraction and thrust deduction against the ship's speed.

    A single test point is drawn as bars.
    """
    table = result.tables["coefficients"]
    (axes,) = canvas.panels(1)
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
