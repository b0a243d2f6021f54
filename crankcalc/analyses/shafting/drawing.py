"""This module draws one beam from the side and to scale, with its bearings and its masses."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, Polygon, Rectangle

from crankcalc.output.canvas import BLACK, BLUE, GREY, ORANGE, short_label
from crankcalc.output.cells import format_quantity
from crankcalc.results.tables import Table

_STEEL = "#d5d9dd"
_EDGE: dict[str, Any] = {"edgecolor": BLACK, "linewidth": 0.6}
_MOST_NAMED = 24  # with more masses or bearings than this, none of them is named
_CROWDED = 0.1  # of the beam's length; names that stand closer are turned upright
_TALLEST = 0.055  # of the beam's length: the greatest height above the axis that is to scale
_FONT = 7  # points


def _draw_names(axes: Axes, names: dict[float, str], height: float, length: float) -> None:
    """Write names at their positions: above the shaft for a positive `height`, or else below.

    A name that is crowded keeps only its first line. `length` is the beam's.
    """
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


def _draw_shafts(axes: Axes, shafts: Table, unit_size: float, length: float, system: str) -> None:
    """Draw each shaft with its bore, and name those that are long enough to hold the words."""
    for row in shafts.rows():
        start, extent = row["position_m"] / unit_size, row["length_m"] / unit_size
        radius, bore = row["diameter_m"] / unit_size / 2, row["inner_diameter_m"] / unit_size / 2
        axes.add_patch(Rectangle((start, -radius), extent, 2 * radius, facecolor=_STEEL, **_EDGE))
        if bore:
            axes.add_patch(Rectangle((start, -bore), extent, 2 * bore, facecolor="white", lw=0))
        if extent > 2 * _CROWDED * length:
            diameter = format_quantity("diameter_m", row["diameter_m"], system, digits=3)
            place = start + extent / 2, radius
            words = f"{short_label(row['name'], 20)}, Ø {diameter}"
            axes.annotate(
                words, place, (0, 5), textcoords="offset points", ha="center", fontsize=_FONT
            )


def _draw_bearings(axes: Axes, bearings: Table, unit_size: float, floor: float) -> None:
    """Draw each bearing as two shells, on a triangle that stands at the height `floor`."""
    for row in bearings.rows():
        at, radius = row["position_m"] / unit_size, row["diameter_m"] / unit_size / 2
        extent = np.nan_to_num(row["length_m"]) / unit_size
        for bottom in (radius, -1.35 * radius):
            axes.add_patch(
                Rectangle((at - extent / 2, bottom), extent, 0.35 * radius, color=BLUE, lw=0)
            )
        half_base = 0.35 * (-floor - radius)
        corners = [(at, -radius), (at - half_base, floor), (at + half_base, floor)]
        axes.add_patch(Polygon(corners, facecolor="white", edgecolor=BLUE, linewidth=0.9))


def _draw_masses(
    axes: Axes, masses: Table, unit_size: float, half_height: float, length: float, system: str
) -> None:
    """Draw and name the propeller as two blades, and other masses as discs that grow with mass."""
    names = {}
    for row in masses.rows():
        at = row["position_m"] / unit_size
        if row["kind"] == "propeller":
            for middle in (-half_height / 2, half_height / 2):
                axes.add_patch(
                    Ellipse((at, middle), 0.35 * half_height, half_height, fc=ORANGE, **_EDGE)
                )
        else:
            top = half_height * (0.45 + 0.55 * (row["mass_kg"] / masses["mass_kg"].max()) ** 0.5)
            corner = at - 0.08 * half_height, -top
            axes.add_patch(Rectangle(corner, 0.16 * half_height, 2 * top, facecolor=GREY, **_EDGE))
        weight = format_quantity("mass_kg", row["mass_kg"], system, digits=3)
        names[at] = f"{short_label(row['name'], 14)}\n{weight}"
    _draw_names(axes, names, half_height, length)


def draw_beam(axes: Axes, places: Table, unit_size: float, system: str) -> None:
    """Draw one beam from its rows of the table `places`.

    `unit_size` is the axes' unit of length in m, and `system` the system of units for the labels.
    The masses are only symbols, since their shapes are unknown.
    """
    shafts, bearings = places.where(kind="shaft"), places.where(kind="bearing")
    length = shafts["length_m"].sum() / unit_size
    half_height = max(1.5 * shafts["diameter_m"].max() / unit_size, 0.035 * length)
    _draw_shafts(axes, shafts, unit_size, length, system)
    _draw_bearings(axes, bearings, unit_size, -half_height)
    masses = places.take(np.isin(places["kind"], ("mass", "propeller")) & (places["mass_kg"] > 0))
    _draw_masses(axes, masses, unit_size, half_height, length, system)
    names = {row["position_m"] / unit_size: short_label(row["name"], 16) for row in bearings.rows()}
    _draw_names(axes, names, -half_height, length)
    axes.plot([-0.03 * length, 1.03 * length], [0, 0], "-.", color=GREY, linewidth=0.5)
    axes.set_ylim(-1.05 * half_height, 1.05 * half_height)
    # A stubby shaft is flattened, so that it still stands over its curves.
    is_slender = half_height <= _TALLEST * length
    axes.set_aspect("equal" if is_slender else "auto")
    scale = "To scale" if is_slender else "Lengths to scale"
    axes.set_title(f"{scale}; the masses are symbols", y=1.0, pad=34)
    axes.set_axis_off()
