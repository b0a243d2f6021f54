"""The figures of `balance` show the free forces and couples by order, and their paths."""

import numpy as np

from crankcalc.analyses.balance.summary import NEGLIGIBLE
from crankcalc.numerics.arrays import Flags
from crankcalc.output.canvas import BLACK, COLOURS, Canvas, draw_spectrum, figure, mark_empty
from crankcalc.output.units import heading
from crankcalc.results.tables import Result


def _matters(result: Result, column: str) -> Flags:
    """Return, for each order, whether the force or couple in this column is worth drawing.

    A residue drawn at full scale would look like a fault.
    """
    return (
        result.tables["free"]["force_share" if column.endswith("_N") else "couple_share"]
        > NEGLIGIBLE
    )


@figure(3.0, "free")
def orders(canvas: Canvas, result: Result) -> None:
    """Draw the amplitudes of the free force and of the free couple as bars by order."""
    free = result.tables["free"]
    forces, couples = canvas.panels(2)
    visible = {
        name: free[name] * _matters(result, name) for name in free if name.endswith(("_N", "_Nm"))
    }
    free = free.with_columns({**free, **visible})
    draw_spectrum(canvas, forces, free, ["force_x_N", "force_y_N"], "amplitude")
    draw_spectrum(canvas, couples, free, ["pitch_Nm", "yaw_Nm"], "amplitude")
    forces.set_title("Free force by order")
    couples.set_title("Free couple by order")


@figure(4.2, "vectors")
def loci(canvas: Canvas, result: Result) -> None:
    """Draw the paths that the tips of the free force and couple trace in one revolution.

    The engine's x is up. Orders 1 to 4 are also drawn alone, where they are large enough to see.
    """
    vectors = result.tables["vectors"]
    panels = canvas.panels(2)
    rotation = np.exp(1j * np.outer(vectors["order"], np.radians(np.arange(0, 360.1, 0.5))))
    kinds = (("force", "force_x_N", "force_y_N"), ("couple", "pitch_Nm", "yaw_Nm"))
    headings = {name: heading(name) for name in vectors} | result.tables["free"].headings
    for axes, (what, x, y) in zip(panels, kinds, strict=True):
        paths = (vectors[x] + 1j * vectors[y])[:, None] * rotation
        paths *= np.repeat(_matters(result, x), 2)[:, None]
        size, unit = canvas.unit(x, np.abs(paths.sum(axis=0)))
        axes.set(title=f"Path of the free {what} over one revolution")
        if not paths.any():
            mark_empty(axes)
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
        axes.set(xlabel=f"{headings[y]} {unit}", ylabel=f"{headings[x]} {unit}")
    canvas.legend(*panels)
