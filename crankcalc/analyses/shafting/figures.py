"""These figures show a line's alignment, its mode shapes and its Campbell diagram."""

import numpy as np
from matplotlib.axes import Axes

from crankcalc.analyses.shafting.drawing import draw_beam
from crankcalc.numerics.arrays import Reals
from crankcalc.output.canvas import (
    BLACK,
    COLOURS,
    GREEN,
    GREY,
    RED,
    Canvas,
    figure,
    rows_by_value,
    short_label,
)
from crankcalc.results.tables import Result, Table, table_if_any

_MOST_BEAMS = 3  # in one figure
_MOST_AXIAL_SHAPES = 3  # the lowest; the legend has room for no more
_MOST_NAMES = 24  # of bearings that are marked, or masses that are named, along one axis
_LINE_HEIGHT = 7.6  # inches for each beam


def _places_by_beam(result: Result) -> dict[str, Table]:
    """Return the rows of `places` for each beam that is drawn, by the beam's name."""
    return dict(list(rows_by_value(result.tables["places"], "beam").items())[:_MOST_BEAMS])


def _mark_bearings(axes: Axes, positions: Reals) -> None:
    """Draw a dotted line at each bearing, in place of the grid's upright lines."""
    for position in positions[:_MOST_NAMES]:
        axes.axvline(position, color=GREY, linewidth=0.5, linestyle=":")
    axes.axhline(0, color=BLACK, linewidth=0.5)
    axes.grid(False, axis="x")


def _draw_bearing_loads(
    canvas: Canvas, axes: Axes, reactions: Table, bearing_positions: Reals, length: float
) -> None:
    """Draw a bar for each condition at each bearing. Lengths are in the unit of the x axis."""
    unit_size, label = canvas.unit("load_N", reactions["load_N"], "bearing load")
    conditions = rows_by_value(reactions, "condition")
    width = min(0.7 * np.diff(bearing_positions).min(), 0.05 * length) / len(conditions)
    for slot, rows in enumerate(conditions.values()):
        shift = (slot - (len(conditions) - 1) / 2) * width
        axes.bar(
            bearing_positions + shift,
            rows["load_N"] / unit_size,
            width,
            color=COLOURS[slot % len(COLOURS)],
        )
    axes.set_ylabel(label)


def _draw_alignment(canvas: Canvas, result: Result, beam: str, places: Table) -> None:
    """Draw one beam from the side, above its deflection, its moment and its bearings' loads."""
    line = result.tables["line"].where(beam=beam)
    reactions = result.tables["reactions"]
    bearings = places.where(kind="bearing")
    reactions = reactions.take(np.isin(reactions["bearing"], bearings["name"]))
    unit_size, label = canvas.unit("position_m", [1e3], "position")
    bearing_positions, length = (
        bearings["position_m"] / unit_size,
        line["position_m"].max() / unit_size,
    )
    panels = canvas.figure.subplots(4, height_ratios=(0.8, 1.1, 1, 0.8))
    side, deflection, moment, loads = panels
    draw_beam(side, places, unit_size, canvas.system)
    conditions = rows_by_value(line, "condition")
    for axes, column, words in (
        (moment, "moment_Nm", "sagging moment"),
        (deflection, "deflection_m", "height"),
    ):
        curves = {
            short_label(name): (rows["position_m"] / unit_size, rows[column])
            for name, rows in conditions.items()
        }
        height_unit = canvas.curves(axes, curves, column, words)
    # The deflection is drawn last, so `height_unit` is that of its axis.
    for slot, rows in enumerate(rows_by_value(reactions, "condition").values()):
        colour = COLOURS[slot % len(COLOURS)]
        deflection.plot(
            bearing_positions, rows["height_m"] / height_unit, marker=6, linestyle="", color=colour
        )
    _draw_bearing_loads(canvas, loads, reactions, bearing_positions, length)
    for axes in panels[1:]:
        _mark_bearings(axes, bearing_positions)
        axes.tick_params(labelbottom=axes is loads)
    for axes in panels:
        axes.set_xlim(-0.04 * length, 1.04 * length)
    deflection.set_title("The shaft's axis, and the bearings' heights before they deflect")
    moment.set_title("Bending moment")
    loads.set(title="Bearing loads", xlabel=label)
    canvas.figure.align_ylabels(panels[1:])
    canvas.legend(moment, below=True)


@figure(lambda result: _LINE_HEIGHT * len(_places_by_beam(result)))
def line(canvas: Canvas, result: Result) -> None:
    """Draw the alignment of up to three beams, with a curve for each condition."""
    beams = _places_by_beam(result)
    rows = canvas.figure.add_gridspec(len(beams), 1)
    for slot, (beam, places) in enumerate(beams.items()):
        subcanvas = Canvas(canvas.figure.add_subfigure(rows[slot]), canvas.system)
        _draw_alignment(subcanvas, result, beam, places)


def _draw_whirling_modes(canvas: Canvas, axes: Axes, shapes: Table, places: Table) -> None:
    unit_size, label = canvas.unit("position_m", [1e3], "position")
    for mode, rows in rows_by_value(shapes, "mode").items():
        words = f"{mode}: {rows['frequency_Hz'][0]:.4g} Hz"
        axes.plot(rows["position_m"] / unit_size, rows["amplitude"], label=words)
    _mark_bearings(axes, places.where(kind="bearing")["position_m"] / unit_size)
    axes.set(xlabel=label, ylabel="amplitude")


def _draw_axial_modes(axes: Axes, shapes: Table, axial: Table) -> None:
    for mode, rows in list(rows_by_value(shapes, "mode").items())[:_MOST_AXIAL_SHAPES]:
        words = f"{mode}: {axial.where(mode=mode)['frequency_Hz'][0]:.4g} Hz"
        axes.plot(rows["amplitude"], marker="o", markersize=3, label=words)
    names = [short_label(name, 14) for name in shapes.where(mode=1)["mass"]]
    if len(names) <= _MOST_NAMES:
        axes.set_xticks(range(len(names)), names, rotation=45, ha="right", fontsize=7)
    axes.axhline(0, color=BLACK, linewidth=0.5)
    axes.set_title("Axial modes")


def _modes_height(result: Result) -> float:
    """Return the height of `modes` in inches, which is 0 if there is no mode to draw."""
    shapes = table_if_any(result, "shapes") or result.tables["axial_shapes"]
    return 3.4 if shapes.row_count else 0.0


@figure(_modes_height)
def modes(canvas: Canvas, result: Result) -> None:
    """Draw each beam's lateral mode shapes at rest, and the lowest axial ones, if any."""
    shapes, axial = table_if_any(result, "shapes"), table_if_any(result, "axial_shapes")
    beams = _places_by_beam(result) if shapes else {}
    panels = canvas.panels(len(beams) + (1 if axial else 0))
    for axes, (beam, places) in zip(panels, beams.items(), strict=False):
        _draw_whirling_modes(canvas, axes, result.tables["shapes"].where(beam=beam), places)
        axes.set_title("Whirling at rest" + (f": {short_label(beam)}" if len(beams) > 1 else ""))
    if axial:
        _draw_axial_modes(panels[-1], axial, result.tables["axial"])
    columns = 3 if len(panels) < 3 else 1
    for axes in panels:
        axes.set_ylim(-1.1, 1.45)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper center", ncols=columns, columnspacing=1, handlelength=1.2)


def _draw_campbell(axes: Axes, branches: Table, criticals: Table, speeds: Table) -> None:
    """Draw one beam's branches and orders, with the running speeds and those to keep clear."""
    fastest = branches["speed_rpm"].max()
    # The frequency of each order at the right edge, where its line ends.
    ends = {
        order: fastest * rows["frequency_Hz"][0] / rows["speed_rpm"][0]
        for order, rows in rows_by_value(criticals, "order").items()
    }
    top = 1.5 * max([*ends.values(), branches.where(mode=1)["frequency_Hz"].max()])
    for slot, (mode, rows) in enumerate(rows_by_value(branches, "mode").items()):
        if rows["frequency_Hz"].min() > top:
            break
        for direction, dashes in (("forward", "-"), ("backward", "--")):
            branch = rows.where(direction=direction)
            label = f"mode {mode}" if direction == "forward" else ""
            xy = branch["speed_rpm"], branch["frequency_Hz"]
            axes.plot(*xy, dashes, color=COLOURS[slot], label=label)
    axes.plot([], [], "--", color=GREY, label="backward")
    for order, end in ends.items():
        axes.plot([0, fastest], [0, end], "-", color=BLACK, linewidth=0.7)
        axes.text(fastest, end, f" order {order:g}", va="center", fontsize=8)
    in_view = criticals.take(criticals["speed_rpm"] <= fastest)
    if in_view.row_count:
        axes.plot(
            in_view["speed_rpm"], in_view["frequency_Hz"], "o", color=BLACK, ms=4, label="critical"
        )
    (row,) = speeds.rows()
    axes.axvspan(row["lowest_rpm"], row["highest_rpm"], color=GREEN, alpha=0.08, label="running")
    if not np.isnan(row["rated_rpm"]):
        band = row["clear_from_rpm"], row["clear_to_rpm"]
        axes.axvspan(*band, fill=False, hatch="//", color=RED, alpha=0.3, label="to keep clear")
    axes.set(xlim=(0, fastest), ylim=(0, top), xlabel="speed (rpm)", ylabel="frequency (Hz)")


@figure(4.0, "campbell")
def campbell(canvas: Canvas, result: Result) -> None:
    """Draw the whirling frequencies against speed for up to three beams, with the criticals."""
    tables = result.tables
    beams = list(rows_by_value(tables["campbell"], "beam").items())[:_MOST_BEAMS]
    panels = canvas.panels(len(beams))
    for axes, (beam, branches) in zip(panels, beams, strict=True):
        _draw_campbell(axes, branches, tables["whirling"].where(beam=beam), tables["speeds"])
        axes.set_title(
            "Whirling against speed" + (f": {short_label(beam)}" if len(beams) > 1 else "")
        )
    canvas.legend(*panels, below=True)
