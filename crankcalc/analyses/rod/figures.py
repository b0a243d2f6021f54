"""The figures of `rod` show the parts by speed, the weakest shank and the crosshead's load."""

import math

import numpy as np
from matplotlib.ticker import FuncFormatter, NullFormatter

from crankcalc.output.canvas import BLACK, GREY, Canvas, figure, rows_by_value, set_crank_angle_axis
from crankcalc.results.tables import Result

_MAX_CROSSHEADS = 4


@figure(lambda result: 3.2 if result.judgements and result.tables["speeds"] else 0.0)
def speeds(canvas: Canvas, result: Result) -> None:
    """Draw each criterion's utilisation by speed, and mark the highest speed."""
    (axes,) = canvas.panels(1)
    for name, rows in rows_by_value(result.tables["speeds"], "criterion").items():
        axes.plot(rows["speed_rpm"], 100 * np.minimum(rows["utilisation"], 10), label=name)
    axes.axhline(100, color=BLACK, linestyle="--", label="limit")
    (highest,) = result.tables["verdict"]["highest_speed_rpm"]
    if np.isfinite(highest):
        axes.plot(highest, 100, "o", color=BLACK, label=f"holds to {math.floor(highest)} rpm")
    top = min(110 * np.max(result.tables["speeds"]["utilisation"], initial=1.0), 250)
    axes.set(xlabel="speed (rpm)", ylabel="utilisation (%)", ylim=(0, top), xmargin=0)
    axes.set_title("The parts by speed, with the gas of the top speed or no load")
    canvas.legend(axes)


def _shown_crossheads(result: Result) -> list[object]:
    """Return the cylinders with the most loaded crossheads, one for each different peak load."""
    by_peak: dict[float, object] = {}
    for number, rows in rows_by_value(result.tables["rod_load"], "cylinder").items():
        by_peak.setdefault(float(f"{np.abs(rows['combined_N']).max():.3g}"), number)
    return [by_peak[peak] for peak in sorted(by_peak, reverse=True)[:_MAX_CROSSHEADS]]


@figure(lambda result: 0.4 + 2.5 * len(_shown_crossheads(result)))
def rod_load(canvas: Canvas, result: Result) -> None:
    """Draw the gas, inertia and combined load at each crosshead pin, with the frame's ratings."""
    numbers = sorted(_shown_crossheads(result), key=str)
    panels = canvas.panels(len(numbers), 1)
    for axes, number in zip(panels, numbers, strict=True):
        rows = result.tables["rod_load"].where(cylinder=number)
        curves = {
            name: (rows["angle_deg"], rows[f"{name}_N"]) for name in ("gas", "inertia", "combined")
        }
        unit = canvas.curves(axes, curves, "gas_N", "rod load, compression +")
        axes.lines[-1].set(color=BLACK, linewidth=1.8, linestyle="-")
        axes.axhline(0, color=BLACK, linewidth=0.6)
        for rating in (rows["max_compression_N"][0], -rows["max_tension_N"][0]):
            if np.isfinite(rating):
                axes.axhline(rating / unit, color=GREY, linestyle="--", label="frame's rating")
        axes.set_title(f"At the crosshead pin of cylinder {number}")
        set_crank_angle_axis(axes, rows["angle_deg"])
    canvas.legend(*panels)


@figure(4.8, "cycle")
def stress(canvas: Canvas, result: Result) -> None:
    """Draw the weakest shank's stresses and its safety factor by crank angle."""
    strength = result.tables["strength"]
    number = strength["cylinder"][strength["safety"].round(6).argmin()]
    cycle = result.tables["cycle"]
    rows = cycle.where(cylinder=number)
    stresses, safety = canvas.panels(2, 1)
    names = {
        "axial (compression +)": "axial_stress_Pa",
        "bending": "bending_stress_Pa",
        "worst fibre": "stress_Pa",
    }
    curves = {label: (rows["angle_deg"], rows[name]) for label, name in names.items()}
    canvas.curves(stresses, curves, "stress_Pa", "stress")
    stresses.set_title(f"Stress in the weakest rod's shank, cylinder {number}")
    least = strength["safety"].min()
    safety.semilogy(rows["angle_deg"], np.clip(rows["safety"], 1e-3, 1e9), color=BLACK)
    safety.set(ylabel="safety factor", ylim=(min(max(least, 1e-2) / 2, 1), 30 * max(least, 1)))
    safety.set_title(f"Safety factor; the least is {least:.3g}")
    safety.yaxis.set(
        major_formatter=FuncFormatter(lambda v, _: f"{v:g}"), minor_formatter=NullFormatter()
    )
    for axes in (stresses, safety):
        set_crank_angle_axis(axes, rows["angle_deg"])
        for line in axes.lines if rows.row_count == 1 else ():
            line.set_marker("o")
    canvas.legend(stresses)
