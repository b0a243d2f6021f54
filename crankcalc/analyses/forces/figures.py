"""This module draws the joint forces over the cycle."""

import numpy as np

from crankcalc.output.canvas import BLACK, Canvas, figure, rows_by_value, set_crank_angle_axis
from crankcalc.results.tables import Result


@figure(lambda result: 0.5 + 1.9 * len(set(result.tables["peaks"]["joint"])))
def forces(canvas: Canvas, result: Result) -> None:
    """Draw the force at each kind of joint, for the cylinder in which it is greatest."""
    peaks, joints = (
        rows_by_value(result.tables["peaks"], "joint"),
        rows_by_value(result.tables["cycle"], "joint"),
    )
    panels = canvas.panels(len(joints), 1)
    for axes, (joint, cycle) in zip(panels, joints.items(), strict=True):
        greatest = peaks[joint]["max_N"]
        number = peaks[joint]["cylinder"][np.argmax(greatest >= (1 - 1e-9) * greatest.max())]
        rows = cycle.where(cylinder=number)
        curves = {name: (rows["angle_deg"], rows[f"{name}_N"]) for name in ("x", "y", "magnitude")}
        canvas.curves(axes, curves, "x_N", "force")
        axes.lines[1].set(linestyle="--")  # y hides x on a liner at 45°
        axes.lines[2].set(color=BLACK, linewidth=0.9)
        set_crank_angle_axis(axes, rows["angle_deg"])
        most = ", the most loaded" if peaks[joint].row_count > 1 else ""
        axes.set_title(f"{joint.replace('_', ' ').capitalize()} of cylinder {number}{most}")
    canvas.figure.suptitle(result.tables["cycle"].title)
    canvas.legend(*panels)
