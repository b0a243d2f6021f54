"""Torque and speed in time, and each passage over the steady curve."""

import numpy as np
from matplotlib.axes import Axes

from crankcalc.analyses.transient.summary import worst_parts
from crankcalc.output.blocks import Row
from crankcalc.output.canvas import BLACK, BLUE, GREY, RED, Canvas, figure, short_label
from crankcalc.results.tables import Result, Table

_EVENTS = 3


def _worst(result: Result, table: Table) -> list[Row]:
    """The worst part of each of the worst events in this table."""
    peaks = result.tables["peaks"]
    ranked = worst_parts(peaks, peaks.row_count).rows()
    events = set(table["event"].tolist())
    worst = {row["event"]: row for row in reversed(ranked) if row["event"] in events}
    return [row for row in ranked if worst.get(row["event"]) is row][:_EVENTS]


def _limits(axes: Axes, row: Row, size: float) -> None:
    if np.isfinite(row["peak_limit_Nm"]):
        for sign in (1, -1) if row["min_Nm"] < 0 else (1,):
            axes.axhline(
                sign * row["peak_limit_Nm"] / size, color=RED, linestyle="--", label="limit"
            )
    elif row["utilisation"] > 0:
        middle = (row["max_Nm"] + row["min_Nm"]) / 2
        allowed = row["amplitude_Nm"] / row["utilisation"]
        for sign in (1, -1):
            axes.axhline((middle + sign * allowed) / size, color=RED, linestyle="--", label="limit")


@figure(lambda result: 0.4 + 2.2 * len(_worst(result, result.tables["peaks"])))
def history(canvas: Canvas, result: Result) -> None:
    rows = _worst(result, result.tables["peaks"])
    places = canvas.figure.add_gridspec(len(rows), 2, width_ratios=(2.4, 1))
    panels = []
    for slot, row in enumerate(rows):
        axes, beside = (canvas.figure.add_subplot(places[slot, side]) for side in (0, 1))
        in_time = result.tables["history"].where(event=row["event"], shaft=row["shaft"])
        size = canvas.curves(
            axes, {"torque": (in_time["time_s"], in_time["torque_Nm"])}, "torque_Nm", "torque"
        )
        axes.lines[0].set(color=BLUE, linewidth=0.7)
        _limits(axes, row, size)
        axes.set(
            title=f"{short_label(row['event'], 40)}: {short_label(row['shaft'])}",
            xlabel="time (s)",
            xmargin=0,
        )
        beside.plot(in_time["time_s"], in_time["speed_rpm"], "-", color=BLACK, linewidth=0.6)
        beside.set(xlabel="time (s)", ylabel="speed (rpm)", xmargin=0)
        panels.append(axes)
    canvas.legend(*panels, below=True)


@figure(lambda result: 2.6 * len(_worst(result, result.tables["envelope"])))
def passage(canvas: Canvas, result: Result) -> None:
    rows = _worst(result, result.tables["envelope"])
    panels = canvas.panels(len(rows), 1)
    for axes, row in zip(panels, rows, strict=True):
        envelope = result.tables["envelope"].where(event=row["event"], shaft=row["shaft"])
        by_stress = np.isfinite(row["stress_Pa"])
        column, steady = ("stress_Pa", "steady_Pa") if by_stress else ("torque_Nm", "steady_Nm")
        speeds = envelope["speed_rpm"]
        curves = {
            "steady running": (speeds, envelope[steady]),
            "in passing": (speeds, envelope[column]),
        }
        size = canvas.curves(axes, curves, column, f"vibratory {column.split('_')[0]}")
        axes.lines[0].set(color=GREY, linestyle="--")
        axes.lines[1].set(color=BLUE, linestyle="-")
        if np.isfinite(envelope["limit_Pa"]).any():
            axes.plot(speeds, envelope["limit_Pa"] / size, ":", color=RED, label="limit in passing")
        title = f"{short_label(row['event'], 40)}: {short_label(row['shaft'])}"
        axes.set(title=title, xlabel="speed (rpm)", ylim=(0, 1.08 * axes.get_ylim()[1]), xmargin=0)
    canvas.legend(*panels)
