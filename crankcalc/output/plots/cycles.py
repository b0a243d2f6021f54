"""Figures over the crank angle: motion, pressure, joint forces, torque and rod stress."""

import numpy as np
from matplotlib.ticker import FuncFormatter, NullFormatter

from crankcalc.analyses.tables import Result
from crankcalc.output.plots.canvas import (
    BLACK,
    GREY,
    Canvas,
    Drawer,
    crank_angle,
    groups,
    needing,
)
from crankcalc.output.plots.mechanism import mechanism


def motion(canvas: Canvas, result: Result) -> None:
    cycle = result.tables["cycle"]
    turn = cycle.take(cycle["angle_deg"] <= 360 - 1e-9)
    quantities = {
        "position_m": "piston position",
        "velocity_m_s": "piston velocity",
        "acceleration_m_s2": "piston acceleration",
        "rod_angle_deg": "rod angle",
    }
    panels = canvas.panels(4, 2)
    for axes, (column, words) in zip(panels, quantities.items(), strict=True):
        canvas.by_cylinder(axes, turn, column, words)
    canvas.legend(*panels)


def pressure(canvas: Canvas, result: Result) -> None:
    cycle = result.tables["cycle"]
    by_angle, by_volume = canvas.panels(2)
    canvas.by_cylinder(by_angle, cycle, "pressure_Pa", "absolute pressure")
    by_angle.set_title("Pressure by crank angle")
    number, first = next(iter(groups(cycle, "cylinder").items()))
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


def forces(canvas: Canvas, result: Result) -> None:
    """The cylinder with the greatest load at each kind of joint."""
    peaks, joints = groups(result.tables["peaks"], "joint"), groups(result.tables["cycle"], "joint")
    panels = canvas.panels(len(joints), 1)
    for axes, (joint, cycle) in zip(panels, joints.items(), strict=True):
        greatest = peaks[joint]["max_N"]
        number = peaks[joint]["cylinder"][np.argmax(greatest >= (1 - 1e-9) * greatest.max())]
        own = cycle.where(cylinder=number)
        curves = {name: (own["angle_deg"], own[f"{name}_N"]) for name in ("x", "y", "magnitude")}
        canvas.curves(axes, curves, "x_N", "force")
        axes.lines[1].set(linestyle="--")  # y hides x on a liner at 45°
        axes.lines[2].set(color=BLACK, linewidth=0.9)
        crank_angle(axes, own["angle_deg"])
        most = ", the most loaded" * (peaks[joint].row_count > 1)
        axes.set_title(f"{joint.replace('_', ' ').capitalize()} of cylinder {number}{most}")
    canvas.figure.suptitle(result.tables["cycle"].title)
    canvas.legend(*panels)


def torque(canvas: Canvas, result: Result) -> None:
    cycle, (summary,) = result.tables["cycle"], result.tables["summary"].rows()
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
        crank_angle(axes, angles)
    canvas.legend(shaft)


def rod_stress(canvas: Canvas, result: Result) -> None:
    strength = result.tables["strength"]
    number = strength["cylinder"][strength["safety"].round(6).argmin()]
    cycle = result.tables["cycle"]
    own, (stresses, safety) = cycle.where(cylinder=number), canvas.panels(2, 1)
    names = {"axial (compression +)": "axial_stress_Pa", "bending": "bending_stress_Pa"}
    curves = {
        k: (own["angle_deg"], own[v]) for k, v in (names | {"worst fibre": "stress_Pa"}).items()
    }
    canvas.curves(stresses, curves, "stress_Pa", "stress")
    stresses.set_title(f"Stress in the weakest rod's shank, cylinder {number}")
    least = strength["safety"].min()
    safety.semilogy(own["angle_deg"], np.clip(own["safety"], 1e-3, 1e9), color=BLACK)
    safety.set(ylabel="safety factor", ylim=(min(max(least, 1e-2) / 2, 1), 30 * max(least, 1)))
    safety.set_title(f"Safety factor; the least is {least:.3g}")
    safety.yaxis.set(
        major_formatter=FuncFormatter(lambda v, _: f"{v:g}"), minor_formatter=NullFormatter()
    )
    for axes in (stresses, safety):
        crank_angle(axes, own["angle_deg"])
        for line in axes.lines if own.row_count == 1 else ():
            line.set_marker("o")
    canvas.legend(stresses)


FIGURES = {
    "kinematics": {
        "mechanism": Drawer(mechanism, needing("layout", 4.8)),
        "motion": Drawer(motion, needing("cycle", 5.2)),
    },
    "pressure": {"pressure": Drawer(pressure, needing("cycle", 4.2))},
    "forces": {
        "forces": Drawer(forces, lambda r: 0.5 + 2.2 * len(set(r.tables["peaks"]["joint"])))
    },
    "torque": {"torque": Drawer(torque, needing("cycle", 5.6))},
    "rod": {"stress": Drawer(rod_stress, needing("cycle", 5.4))},
}
