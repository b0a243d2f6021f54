"""These figures show torque and speed in time, and each passage over the steady curve."""

import numpy as np
from matplotlib.axes import Axes

from crankcalc.analyses.transient.summary import worst_parts
from crankcalc.output.blocks import Row
from crankcalc.output.canvas import BLACK, BLUE, GREY, RED, Canvas, figure, short_label
from crankcalc.results.tables import Result, Table

_MOST_EVENTS = 3


def _worst_rows(result: Result, table: Table) -> list[Row]:
    """Return the row of `peaks` for the worst part in each of this table's worst events."""
    peaks = result.tables["peaks"]
    ranked = worst_parts(peaks, peaks.row_count).rows()
    events = set(table["event"].tolist())
    worst = {row["event"]: row for row in reversed(ranked) if row["event"] in events}
    return [row for row in ranked if worst.get(row["event"]) is row][:_MOST_EVENTS]


def _draw_limits(axes: Axes, row: Row, unit_size: float) -> None:
    """Draw a part's peak limit, or else its allowed amplitude about the middle of its range.

    `unit_size` is the size of the axis's unit, in N·m.
    """
    if np.isfinite(row["peak_limit_Nm"]):
        for sign in (1, -1) if row["min_Nm"] < 0 else (1,):
            axes.axhline(
                sign * row["peak_limit_Nm"] / unit_size, color=RED, linestyle="--", label="limit"
            )
    elif row["utilisation"] > 0:
        middle = (row["max_Nm"] + row["min_Nm"]) / 2
        allowed = row["amplitude_Nm"] / row["utilisation"]
        for sign in (1, -1):
            axes.axhline(
                (middle + sign * allowed) / unit_size, color=RED, linestyle="--", label="limit"
            )


@figure(lambda result: 0.4 + 2.2 * len(_worst_rows(result, result.tables["peaks"])))
def history(canvas: Canvas, result: Result) -> None:
    """Draw the worst part's torque and the line's speed in time, for up to three events."""
    rows = _worst_rows(result, result.tables["peaks"])
    grid = canvas.figure.add_gridspec(len(rows), 2, width_ratios=(2.4, 1))
    panels = []
    for slot, row in enumerate(rows):
        axes, speed_axes = (canvas.figure.add_subplot(grid[slot, side]) for side in (0, 1))
        in_event = result.tables["history"].where(event=row["event"], shaft=row["shaft"])
        unit_size = canvas.curves(
            axes, {"torque": (in_event["time_s"], in_event["torque_Nm"])}, "torque_Nm", "torque"
        )
        axes.lines[0].set(color=BLUE, linewidth=0.7)
        _draw_limits(axes, row, unit_size)
        axes.set(
            title=f"{short_label(row['event'], 40)}: {short_label(row['shaft'])}",
            xlabel="time (s)",
            xmargin=0,
        )
        speed_axes.plot(in_event["time_s"], in_event["speed_rpm"], "-", color=BLACK, linewidth=0.6)
        speed_axes.set(xlabel="time (s)", ylabel="speed (rpm)", xmargin=0)
        panels.append(axes)
    canvas.legend(*panels, below=True)


@figure(lambda result: 2.6 * len(_worst_rows(result, result.tables["envelope"])))
def passage(canvas: Canvas, result: Result) -> None:
    """Draw the worst part's amplitude by speed beside the steady one, for up to three passages."""
    rows = _worst_rows(result, result.tables["envelope"])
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
        unit_size = canvas.curves(axes, curves, column, f"vibratory {column.split('_')[0]}")
        axes.lines[0].set(color=GREY, linestyle="--")
        axes.lines[1].set(color=BLUE, linestyle="-")
        if np.isfinite(envelope["limit_Pa"]).any():
            axes.plot(
                speeds, envelope["limit_Pa"] / unit_size, ":", color=RED, label="limit in passing"
            )
        title = f"{short_label(row['event'], 40)}: {short_label(row['shaft'])}"
        axes.set(title=title, xlabel="speed (rpm)", ylim=(0, 1.08 * axes.get_ylim()[1]), xmargin=0)
    canvas.legend(*panels)
