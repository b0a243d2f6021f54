"""One beam from the side and to scale, with its bearings and its masses."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, Polygon, Rectangle

from crankcalc.output.canvas import BLACK, BLUE, GREY, ORANGE, short_label
from crankcalc.output.cells import format_quantity
from crankcalc.results.tables import Table

_STEEL = "#d5d9dd"
_EDGE: dict[str, Any] = {"edgecolor": BLACK, "linewidth": 0.6}
_MOST_NAMED = 24
_CROWDED = 0.1  # of the length; names that stand closer are turned upright
_TALLEST = 0.055  # of the length, from the axis
_FONT = 7


def _name_all(axes: Axes, names: dict[float, str], height: float, length: float) -> None:
    """Above the shaft for a positive height, and else below it."""
    if len(names) > _MOST_NAMED:
        return
    places = np.array(list(names))
    for place, name in names.items():
        is_crowded = np.count_nonzero(np.abs(places - place) < _CROWDED * length) > 1
        axes.annotate(
            name.partition("\n")[0] if is_crowded else name,
            (place, height),
            (0, 3 if height > 0 else -3),
            textcoords="offset points",
            rotation=90 if is_crowded else 0,
            ha="center",
            va="bottom" if height > 0 else "top",
            fontsize=_FONT,
        )


def _shafts(axes: Axes, shafts: Table, size: float, length: float, system: str) -> None:
    for row in shafts.rows():
        start, long = row["position_m"] / size, row["length_m"] / size
        radius, bore = row["diameter_m"] / size / 2, row["inner_diameter_m"] / size / 2
        axes.add_patch(Rectangle((start, -radius), long, 2 * radius, facecolor=_STEEL, **_EDGE))
        if bore:
            axes.add_patch(Rectangle((start, -bore), long, 2 * bore, facecolor="white", lw=0))
        if long > 2 * _CROWDED * length:
            diameter = format_quantity("diameter_m", row["diameter_m"], system, digits=3)
            place = start + long / 2, radius
            words = f"{short_label(row['name'], 20)}, Ø {diameter}"
            axes.annotate(
                words, place, (0, 5), textcoords="offset points", ha="center", fontsize=_FONT
            )


def _bearings(axes: Axes, bearings: Table, size: float, floor: float) -> None:
    for row in bearings.rows():
        at, radius = row["position_m"] / size, row["diameter_m"] / size / 2
        long = np.nan_to_num(row["length_m"]) / size
        for bottom in (radius, -1.35 * radius):
            axes.add_patch(
                Rectangle((at - long / 2, bottom), long, 0.35 * radius, color=BLUE, lw=0)
            )
        half = 0.35 * (-floor - radius)
        corners = [(at, -radius), (at - half, floor), (at + half, floor)]
        axes.add_patch(Polygon(corners, facecolor="white", edgecolor=BLUE, linewidth=0.9))


def draw_beam(axes: Axes, places: Table, size: float, system: str) -> None:
    """`size` is the unit of length. The masses are only symbols, since their shapes are unknown."""
    shafts, bearings = places.where(kind="shaft"), places.where(kind="bearing")
    length = shafts["length_m"].sum() / size
    reach = max(1.5 * shafts["diameter_m"].max() / size, 0.035 * length)
    _shafts(axes, shafts, size, length, system)
    _bearings(axes, bearings, size, -reach)
    masses = places.take(np.isin(places["kind"], ("mass", "propeller")) & (places["mass_kg"] > 0))
    names = {}
    for row in masses.rows():
        at = row["position_m"] / size
        if row["kind"] == "propeller":
            for middle in (-reach / 2, reach / 2):
                axes.add_patch(Ellipse((at, middle), 0.35 * reach, reach, fc=ORANGE, **_EDGE))
        else:
            tall = reach * (0.45 + 0.55 * (row["mass_kg"] / masses["mass_kg"].max()) ** 0.5)
            corner = at - 0.08 * reach, -tall
            axes.add_patch(Rectangle(corner, 0.16 * reach, 2 * tall, facecolor=GREY, **_EDGE))
        weight = format_quantity("mass_kg", row["mass_kg"], system, digits=3)
        names[at] = f"{short_label(row['name'], 14)}\n{weight}"
    _name_all(axes, names, reach, length)
    named = {row["position_m"] / size: short_label(row["name"], 16) for row in bearings.rows()}
    _name_all(axes, named, -reach, length)
    axes.plot([-0.03 * length, 1.03 * length], [0, 0], "-.", color=GREY, linewidth=0.5)
    axes.set_ylim(-1.05 * reach, 1.05 * reach)
    # A stubby shaft is flattened, so that it still stands over its curves.
    is_slender = reach <= _TALLEST * length
    axes.set_aspect("equal" if is_slender else "auto")
    scale = "To scale" if is_slender else "Lengths to scale"
    axes.set_title(f"{scale}; the masses are symbols", y=1.0, pad=34)
    axes.set_axis_off()
