"""This module draws the mode shapes, the Campbell diagram, the response, and propeller phasing."""

import numpy as np
from matplotlib.axes import Axes

from crankcalc.analyses.torsion.summary import worst_rows
from crankcalc.output.canvas import (
    BLACK,
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    ORANGE,
    RED,
    Canvas,
    figure,
    rows_by_value,
    short_label,
)
from crankcalc.output.units import heading, largest_magnitude
from crankcalc.results.tables import Result, Table

_MODES = 4  # the most shapes that are drawn
_ORDERS = 6  # the most curves of a mass's amplitude, beside their sum
_NAMED_MASSES = 30  # with more, the axis only numbers them


def _shade_posted_ranges(axes: Axes, result: Result) -> None:
    """Shade the speeds of the duty's restrictions, with one entry in the legend for them all."""
    barred = result.tables["barred"]
    posted = barred.take(~np.isnan(barred["posted_from_rpm"]))
    spans = dict.fromkeys(zip(posted["posted_from_rpm"], posted["posted_to_rpm"], strict=True))
    for slot, (low, high) in enumerate(spans):
        axes.axvspan(low, high, color="#e4e4e4", zorder=-1, label=None if slot else "posted range")


@figure(3.0, "modes")
def shapes(canvas: Canvas, result: Result) -> None:
    """Draw the first mode shapes, referred and scaled to 1.

    Lines join the masses that a link joins, so that branches show as branches.
    """
    tables = result.tables
    (axes,) = canvas.panels(1)
    names = tables["masses"]["mass"].tolist()
    slots = {name: slot for slot, name in enumerate(names)}
    links = np.array([[slots[row["from"]], slots[row["to"]]] for row in tables["links"].rows()])
    joins_neighbours = np.abs(links[:, 0] - links[:, 1]) == 1
    for row, colour in zip(tables["modes"].rows()[:_MODES], COLOURS, strict=False):
        shape = tables["shapes"].where(mode=row["mode"])["referred_amplitude"]
        shape = shape / np.abs(shape).max(initial=1e-300)
        # A link that reaches past other masses, to a branch or a damper, is only hinted at.
        for drawn, dashes, width in (
            (links[joins_neighbours], "-", 1.3),
            (links[~joins_neighbours], ":", 0.6),
        ):
            # The index −1 becomes a NaN, which breaks the line after each link.
            ends = np.c_[drawn, np.full(len(drawn), -1)].ravel()
            places = np.where(ends < 0, np.nan, ends)
            axes.plot(places, shape[ends], dashes, color=colour, linewidth=width)
        name = f"mode {row['mode']}: {row['frequency_Hz']:.4g} Hz"
        axes.plot(shape, "o", color=colour, markersize=4 if len(names) < 100 else 1, label=name)
    axes.axhline(0, color=BLACK, linewidth=0.6)
    if len(names) <= _NAMED_MASSES:
        axes.set_xticks(
            range(len(names)), [short_label(mass, 16) for mass in names], rotation=25, ha="right"
        )
    else:
        axes.set_xlabel("mass, in the order of the file")
    axes.set(title="Mode shapes", ylabel="relative amplitude, referred")
    canvas.legend(axes)


@figure(3.4, "synthesis")
def campbell(canvas: Canvas, result: Result) -> None:
    """Draw the orders and the natural frequencies against speed, with the critical speeds.

    The orders of the worst critical speeds stand out, and each dot is sized by its torque.
    """
    tables = result.tables
    (axes,) = canvas.panels(1)
    criticals, speeds = tables["criticals"], tables["synthesis"]["speed_rpm"]
    speeds = np.r_[speeds, criticals["speed_rpm"]]
    low = speeds.min()
    high = max(speeds.max(), 1.05 * speeds.min())
    orders = np.unique(tables["excitation"]["order"])
    frequencies = tables["modes"]["frequency_Hz"]
    top = 1.15 * max(criticals["frequency_Hz"].max(initial=0), frequencies[:1].max(initial=1))
    worst = worst_rows(criticals, 6)
    # A label's place is x + iy in shares of the axes, so that a distance is a modulus.
    last_label = complex(np.inf)
    for order in orders:
        strong = order in worst["order"]
        colour, width = (BLUE, 1.1) if strong else ("#bbbbbb", 0.6)
        axes.plot([0, high], [0, order * high / 60], "-", color=colour, linewidth=width)
        end = min(high, 60 * top / order)
        place = complex((end - low) / (high - low), order * end / 60 / top)
        has_room = abs(place - last_label) > (0.025 if strong else 0.06)
        if end > low and has_room and (strong or order % 1 == 0):
            last_label = place
            at_side = end == high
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
    torques = np.minimum(torques / (largest_magnitude(torques) or 1), 1)
    axes.scatter(
        *(criticals["speed_rpm"], criticals["frequency_Hz"], 4 + 130 * torques),
        color=RED,
        zorder=3,
        label="critical speed,\nsized by its torque",
    )
    _shade_posted_ranges(axes, result)
    axes.set(xlim=(low, high), ylim=(0, top), xlabel="speed (rpm)", ylabel="frequency (Hz)")
    axes.set_title("Campbell diagram", pad=12)
    axes.grid(False)
    canvas.legend(axes)


def _plot_shaft(canvas: Canvas, axes: Axes, result: Result, name: str) -> None:
    """Plot one shaft's vibration by speed, with its strongest orders, limits and barred ranges.

    The curves are stresses, or torques if the part has no diameter.
    """
    tables = result.tables
    synthesis = tables["synthesis"].where(shaft=name)
    response = tables["response"].where(shaft=name)
    column = "torque_Nm" if np.isnan(synthesis["stress_Pa"]).all() else "stress_Pa"
    speeds = synthesis["speed_rpm"]
    by_order = rows_by_value(response, "order")
    strongest = sorted(by_order, key=lambda order: -largest_magnitude(by_order[order][column]))[:3]
    curves = {"all orders": (speeds, synthesis[column])}
    curves |= {
        f"order {order:.4g}": (speeds, by_order[order][column]) for order in sorted(strongest)
    }
    size = canvas.curves(axes, curves, column, f"vibratory {heading(column)}")
    axes.lines[0].set(color=BLACK, linewidth=1.8)
    for line, colour in zip(axes.lines[1:], (BLUE, GREEN, ORANGE), strict=False):
        line.set(color=colour, linewidth=1)
    allowed = np.divide(
        synthesis[column],
        synthesis["utilisation"],
        np.full(len(speeds), np.nan),
        where=~synthesis["unbounded"] & (synthesis[column] > 0),
    )
    limits = {
        "continuous limit": (allowed, "--"),
        "limit in passing": (synthesis["transient_limit_Pa"], ":"),
    }
    for words, (values, dashes) in limits.items():
        if not np.isnan(values).all():
            axes.plot(speeds, values / size, dashes, color=RED, label=words)
    for line in axes.lines if len(speeds) == 1 else ():
        line.set_marker("o")
    barred = tables["barred"]
    _shade_posted_ranges(axes, result)
    for row in barred.take(barred["from_rpm"] != barred["posted_from_rpm"]).rows():
        axes.axvspan(
            row["from_rpm"], row["to_rpm"], color="#f6dccc", zorder=0, label="barred range"
        )
    for speed in speeds[synthesis["unbounded"]]:
        axes.axvline(speed, color=RED, label="unbounded")
    axes.set(
        title=f"Shaft: {short_label(name, 60)}", xlabel="speed (rpm)", ylim=(0, None), xmargin=0
    )
    handles, labels = axes.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    axes.legend(entries.values(), entries, loc="center left", bbox_to_anchor=(1, 0.5))


def _plotted_shafts(result: Result) -> list[str]:
    """Return the name of the shaft that `--shaft` kept, or else those of the two worst."""
    shafts = result.tables["shafts"]
    if len(kept := set(result.tables["synthesis"]["shaft"])) < shafts.row_count:
        return list(kept)
    return worst_rows(shafts, 2)["shaft"].tolist()


@figure(lambda result: 2.7 * len(_plotted_shafts(result)))
def stress(canvas: Canvas, result: Result) -> None:
    """Draw the vibratory stress by speed, in a panel for each of the worst shafts."""
    names = _plotted_shafts(result)
    for axes, name in zip(canvas.panels(len(names), 1), names, strict=True):
        _plot_shaft(canvas, axes, result, name)


@figure(2.9, "motion")
def amplitude(canvas: Canvas, result: Result) -> None:
    """Draw one mass's angular amplitude by speed, for its strongest orders and all together.

    The mass is that of `--mass`, or else the first: the crank's nose, where encoders go.
    """
    tables = result.tables
    (axes,) = canvas.panels(1)
    name = tables["motion"]["mass"][0]
    motion = tables["motion"].where(mass=name)
    by_order = rows_by_value(tables["amplitudes"].where(mass=name), "order")
    ranked = sorted(
        by_order, key=lambda order: -largest_magnitude(by_order[order]["amplitude_deg"])
    )
    speeds = motion["speed_rpm"]
    curves = {"all orders": (speeds, motion["amplitude_deg"])}
    for order in sorted(ranked[:_ORDERS]):
        curves[f"order {order:.4g}"] = speeds, by_order[order]["amplitude_deg"]
    canvas.curves(axes, curves, "amplitude_deg", "peak amplitude")
    for line, colour in zip(axes.lines, (BLACK, *COLOURS), strict=False):
        line.set(color=colour, linewidth=1, marker="o" if len(speeds) == 1 else "")
    axes.lines[0].set_linewidth(1.8)
    _shade_posted_ranges(axes, result)
    axes.set(
        title=f"Mass: {short_label(name, 60)}", xlabel="speed (rpm)", ylim=(0, None), xmargin=0
    )
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def _plotted_phasing(result: Result) -> Table:
    """Return the three worst bounded resonances that the engine and the propeller share."""
    phasing = result.tables["phasing"]
    return worst_rows(phasing.take(~phasing["unbounded"]), 3)


@figure(lambda result: 2.1 if _plotted_phasing(result).row_count else 0.0)
def phasing(canvas: Canvas, result: Result) -> None:
    """Draw resonant torques against the propeller's angle, and mark the best and the worst."""
    rows = _plotted_phasing(result).rows()
    (axes,) = canvas.panels(1)
    periods = [2 * abs(row["best_angle_deg"] - row["worst_angle_deg"]) for row in rows]
    angles = np.linspace(0, max(periods), 361)
    curves = {}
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
