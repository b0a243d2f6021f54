"""Free forces and couples by order, and their paths."""

import numpy as np

from crankcalc.analyses.balance.summary import NOISE
from crankcalc.numerics.arrays import Flags
from crankcalc.output.canvas import BLACK, COLOURS, Canvas, figure, nothing, spectrum
from crankcalc.output.units import heading
from crankcalc.results.tables import Result


def _is_felt(result: Result, column: str) -> Flags:
    """By order. A residue drawn at full scale would look like a fault."""
    return result.tables["free"]["force_share" if column.endswith("_N") else "couple_share"] > NOISE


@figure(3.0, "free")
def orders(canvas: Canvas, result: Result) -> None:
    free = result.tables["free"]
    forces, couples = canvas.panels(2)
    felt = {
        name: free[name] * _is_felt(result, name) for name in free if name.endswith(("_N", "_Nm"))
    }
    free = free.with_columns({**free, **felt})
    spectrum(canvas, forces, free, ["force_x_N", "force_y_N"], "amplitude")
    spectrum(canvas, couples, free, ["pitch_Nm", "yaw_Nm"], "amplitude")
    forces.set_title("Free force by order")
    couples.set_title("Free couple by order")


@figure(4.2, "vectors")
def loci(canvas: Canvas, result: Result) -> None:
    vectors = result.tables["vectors"]
    panels = canvas.panels(2)
    turning = np.exp(1j * np.outer(vectors["order"], np.radians(np.arange(0, 360.1, 0.5))))
    kinds = (("force", "force_x_N", "force_y_N"), ("couple", "pitch_Nm", "yaw_Nm"))
    words = {name: heading(name) for name in vectors} | result.tables["free"].headings
    for axes, (what, x, y) in zip(panels, kinds, strict=True):
        paths = (vectors[x] + 1j * vectors[y])[:, None] * turning
        paths *= np.repeat(_is_felt(result, x), 2)[:, None]
        size, unit = canvas.unit(x, np.abs(paths.sum(axis=0)))
        axes.set(title=f"Path of the free {what} over one turn")
        if not paths.any():
            nothing(axes)
            axes.set_xticks([])
            continue
        total = paths.sum(axis=0) / size
        axes.plot(total.imag, total.real, color=BLACK, linewidth=2.2, label="all orders")
        for order, colour in zip((1, 2, 3, 4), COLOURS, strict=False):
            path = paths[np.abs(vectors["order"]) == order].sum(axis=0) / size
            if np.abs(path).max() > 0.005 * np.abs(total).max():
                axes.plot(path.imag, path.real, "--", color=colour, label=f"order {order}")
        axes.plot(total.imag[0], total.real[0], "o", color=BLACK, label="crank angle 0")
        reach = 1.15 * np.abs(total).max()
        axes.update_datalim([(-reach, -reach), (reach, reach)])
        axes.set_aspect("equal", "datalim")
        axes.set(xlabel=f"{words[y]} {unit}", ylabel=f"{words[x]} {unit}")
    canvas.legend(*panels)
