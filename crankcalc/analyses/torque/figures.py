"""This module draws the torque and the overturning moment over the cycle."""

from crankcalc.output.canvas import BLACK, GREY, Canvas, figure, set_crank_angle_axis
from crankcalc.results.tables import Result


@figure(5.6, "cycle")
def torque(canvas: Canvas, result: Result) -> None:
    """Draw the gas, inertia and total torque with its mean, and the overturning moment below."""
    cycle = result.tables["cycle"]
    (summary,) = result.tables["summary"].rows()
    shaft, mounts = canvas.panels(2, 1)
    angles = cycle["angle_deg"]
    names = {"gas": "gas_Nm", "inertia": "inertia_Nm", "total": "torque_Nm"}
    size = canvas.curves(shaft, {k: (angles, cycle[v]) for k, v in names.items()}, "x_Nm", "torque")
    shaft.lines[-1].set(color=BLACK, linewidth=1.8)
    shaft.axhline(summary["mean_Nm"] / size, color=GREY, linestyle="--", label="mean")
    shaft.set_title("Torque on the crankshaft")
    canvas.curves(mounts, {"": (angles, cycle["overturning_Nm"])}, "x_Nm", "moment")
    mounts.set_title("Overturning moment on the mountings")
    for axes in (shaft, mounts):
        set_crank_angle_axis(axes, angles)
    canvas.legend(shaft)
