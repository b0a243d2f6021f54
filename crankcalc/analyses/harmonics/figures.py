"""This module draws the spectra of a throw's coefficients and of the engine's torque."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from crankcalc.output.canvas import (
    BLUE,
    Canvas,
    draw_spectrum,
    figure,
    log_scale_if_needed,
    rows_by_value,
)
from crankcalc.results.tables import Result


@figure(4.6, "coefficients")
def coefficients(canvas: Canvas, result: Result) -> None:
    """Draw the amplitude of each series of coefficients by order, one panel for each."""
    series = rows_by_value(result.tables["coefficients"], "symbol")
    for axes, (symbol, terms) in zip(canvas.panels(len(series), 3), series.items(), strict=True):
        sizes = np.hypot(terms["coefficient_kg"], terms["quadrature_kg"])
        size, label = canvas.unit("coefficient_kg", sizes, "amplitude")
        axes.bar(terms["order"], sizes / size, color=BLUE)
        log_scale_if_needed(axes, sizes / size)
        backward = " (negative turns backward)" if terms["order"].min() < 0 else ""
        axes.set(title=f"{symbol}: {terms['meaning'][0]}", xlabel=f"order{backward}", ylabel=label)
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))


@figure(3.2, "orders")
def orders(canvas: Canvas, result: Result) -> None:
    """Draw the amplitudes of the torques and the overturning moment, for each order above 0."""
    orders = result.tables["orders"]
    (axes,) = canvas.panels(1)
    names = ["gas_torque_Nm", "inertia_torque_Nm", "torque_Nm", "overturning_Nm"]
    draw_spectrum(canvas, axes, orders.take(orders["order"] > 0), names, "amplitude")
    axes.set_title(orders.title)
