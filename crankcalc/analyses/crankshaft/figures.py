"""The figures of `crankshaft` show a throw to scale, and each place's stress and strength."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.output.blocks import row_of_greatest
from crankcalc.output.canvas import BLACK, BLUE, GREY, RED, SKY, Canvas, figure, rows_by_value
from crankcalc.output.units import largest_magnitude
from crankcalc.results.tables import Result

_STEEL_COLOUR = "#c9d6df"


def _draw_dimension(axes: Axes, start: complex, end: complex) -> None:
    """Draw a dimension line with its length, between two points that are given as x + iy."""
    arrow = {"arrowstyle": "<->", "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (start.real, start.imag), (end.real, end.imag), arrowprops=arrow)
    middle = (start + end) / 2
    is_upright = start.real == end.real
    place = (
        {"ha": "right", "va": "center", "rotation": 90}
        if is_upright
        else {"ha": "center", "va": "bottom"}
    )
    axes.text(
        middle.real, middle.imag, f"{abs(end - start):.4g}", fontdict={"fontsize": 8, **place}
    )


def _draw_box(
    axes: Axes, left: float, right: float, low: float, high: float, colour: str = _STEEL_COLOUR
) -> None:
    axes.fill(
        [left, right, right, left],
        [low, low, high, high],
        facecolor=colour,
        edgecolor=BLACK,
        linewidth=0.8,
        linestyle="-",
    )


@figure(4.0, "sizes")
def throw(canvas: Canvas, result: Result) -> None:
    """Draw the weakest throw to scale with its sizes, from the side and from the end."""
    safety = result.tables["safety"]
    weakest = row_of_greatest(safety, -safety["safety"], 1e-6)
    (row,) = result.tables["sizes"].where(throw=weakest["throw"]).rows()
    unit, label = canvas.unit("size_m", [row["crank_radius_m"] + row["pin_diameter_m"]], "")
    size = {name.removesuffix("_m"): value / unit for name, value in row.items()}
    radius = size["crank_radius"]
    pin_radius = size["pin_diameter"] / 2
    journal_radius = size["journal_diameter"] / 2
    web_inside = size["pin_length"] / 2
    front = -size["to_front_bearing"]
    rear = size["to_rear_bearing"]
    web_outside = web_inside + size["web_thickness"]
    top = radius + pin_radius
    gap = 0.12 * top  # between the outline and its dimension lines
    side, end = canvas.panels(2)
    for left, right, centre, name in (
        (front, -web_outside, 0, "journal"),
        (web_outside, rear, 0, "journal"),
        (-web_inside, web_inside, radius, "pin"),
    ):
        for half, colour in (
            (size[f"{name}_diameter"] / 2, _STEEL_COLOUR),
            (size[f"{name}_bore"] / 2, "white"),
        ):
            if half:
                _draw_box(side, left, right, centre - half, centre + half, colour)
    for sign in (-1, 1):
        _draw_box(
            side, sign * web_inside, sign * web_outside, -journal_radius - gap / 3, top + gap / 3
        )
    marks = {
        "pin fillet": complex(web_inside, radius - pin_radius),
        "journal fillet": complex(web_outside, journal_radius),
    }
    for (name, at), colour in zip(marks.items(), (RED, BLUE), strict=True):
        if (fillet := size[name.replace(" ", "_")]) > 0:
            side.plot(at.real, at.imag, "o", color=colour, label=f"{name}, R {fillet:.3g}")
    if size["oil_hole"]:
        side.plot(
            0,
            radius + pin_radius / 2,
            "o",
            color=BLACK,
            markerfacecolor="white",
            label=f"oil hole, ⌀ {size['oil_hole']:.3g}",
        )
    for start, stop in ((-web_inside, web_inside), (web_inside, web_outside)):
        _draw_dimension(side, complex(start, top + gap), complex(stop, top + gap))
    _draw_dimension(
        side,
        complex(front, -journal_radius - 1.6 * gap),
        complex(rear, -journal_radius - 1.6 * gap),
    )
    _draw_dimension(
        side, complex(front - gap, -journal_radius), complex(front - gap, journal_radius)
    )
    _draw_dimension(
        side, complex(-web_inside / 3, radius - pin_radius), complex(-web_inside / 3, top)
    )
    half_width = size["web_width"] / 2
    circle = np.exp(1j * np.linspace(0, REVOLUTION, 91))
    _draw_box(end, -half_width, half_width, -journal_radius - gap / 3, top + gap / 3)
    for centre, half, colour in ((0, journal_radius, GREY), (radius, pin_radius, BLUE)):
        end.plot(half * circle.real, centre + half * circle.imag, "-", color=colour)
    _draw_dimension(end, 0j, complex(0, radius))
    _draw_dimension(end, complex(-half_width, top + gap), complex(half_width, top + gap))
    for axes, title in (
        (side, f"Throw {row['throw']} between its bearings' centres {label}"),
        (end, "Its web, from the end"),
    ):
        axes.update_datalim(
            [(front - 2 * gap, -journal_radius - 2 * gap), (0, top + 2 * gap)]
            if axes is side
            else [(0, -journal_radius - 2 * gap), (0, top + 2 * gap)]
        )
        axes.autoscale_view()
        axes.set(aspect="equal", title=title)
        axes.set_axis_off()
    canvas.legend(side)


@figure(3.2, "safety")
def stresses(canvas: Canvas, result: Result) -> None:
    """Draw each throw's equivalent stress against the fatigue strength, one panel a place."""
    safety = result.tables["safety"]
    required = safety["min_safety"][0]
    places = rows_by_value(safety, "place")
    unit, label = canvas.unit("stress_Pa", safety["strength_Pa"], "alternating stress")
    top = (
        1.1
        * max(largest_magnitude(safety["strength_Pa"]), largest_magnitude(safety["equivalent_Pa"]))
        / unit
    )
    panels = canvas.panels(len(places))
    for axes, (place, rows) in zip(panels, places.items(), strict=True):
        strength = rows["strength_Pa"][0] / unit
        heights = np.minimum(rows["equivalent_Pa"] / unit, top)
        axes.bar(
            rows["throw"],
            heights,
            color=np.where(rows["passed"], SKY, RED),
            label="equivalent stress",
        )
        axes.axhline(strength, color=BLACK, label="fatigue strength")
        axes.axhline(
            strength / required,
            color=BLACK,
            linestyle="--",
            label=f"strength / {required:g}",
        )
        axes.set(title=place.replace("_", " ").capitalize(), xlabel="throw", ylim=(0, top))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    panels[0].set_ylabel(label)
    canvas.legend(*panels)
