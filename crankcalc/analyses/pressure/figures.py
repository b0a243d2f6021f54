"""This module draws the cylinder pressure by crank angle and by volume."""

import numpy as np
from matplotlib.axes import Axes

from crankcalc.output.canvas import (
    GREY,
    Canvas,
    alike_cylinders,
    figure,
    rows_by_value,
    set_crank_angle_axis,
)
from crankcalc.results.tables import Result, Table


def _by_angle(canvas: Canvas, axes: Axes, cycle: Table) -> None:
    """Draw the pressure of each distinct cylinder, with any crank end dashed in the same colour."""
    alike = alike_cylinders(cycle, "pressure_Pa", "crank_end_pressure_Pa")
    heads = {name: (rows["angle_deg"], rows["pressure_Pa"]) for name, rows in alike.items()}
    size = canvas.curves(axes, heads, "pressure_Pa", "absolute pressure")
    for head, (name, rows) in zip(list(axes.lines), alike.items(), strict=True):
        below = rows["crank_end_pressure_Pa"]
        if not np.isnan(below).all():
            label = f"{name.removeprefix('cylinder ')}, crank end"
            axes.plot(rows["angle_deg"], below / size, "--", color=head.get_color(), label=label)
    set_crank_angle_axis(axes, cycle["angle_deg"])


@figure(4.2, "cycle")
def pressure(canvas: Canvas, result: Result) -> None:
    """Draw the pressure by crank angle, and the first cylinder's p–V diagram."""
    cycle = result.tables["cycle"]
    by_angle, by_volume = canvas.panels(2)
    _by_angle(canvas, by_angle, cycle)
    by_angle.set_title("Pressure by crank angle")
    number, first = next(iter(rows_by_value(cycle, "cylinder").items()))
    if np.isnan(first["volume_m3"]).all():
        by_volume.set_axis_off()
        by_volume.text(0.5, 0.5, "p–V needs engine.compression_ratio", ha="center", color=GREY)
    else:
        size, label = canvas.unit("volume_m3", first["volume_m3"], "volume")
        volumes, pressures = (np.r_[first[n], first[n][0]] for n in ("volume_m3", "pressure_Pa"))
        loop = {f"cylinder {number}": (volumes / size, pressures)}
        canvas.curves(by_volume, loop, "pressure_Pa", "absolute pressure")
        by_volume.set(xlabel=label, xlim=(0, None), title=f"p–V diagram, cylinder {number}")
    canvas.legend(by_angle)
