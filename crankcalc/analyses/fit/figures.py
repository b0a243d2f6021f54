"""The figure of `fit` draws each measurement's strongest orders over the model's curves."""

import numpy as np

from crankcalc.output.canvas import BLACK, COLOURS, Canvas, figure, rows_by_value, short_label
from crankcalc.results.tables import Result

_MAX_MEASUREMENTS = 4
_MAX_ORDERS = 6
# The canvas takes an axis's unit from a column's name, so each `unit` needs a name that implies it.
_COLUMN_BY_UNIT = {"deg": "amplitude_deg", "N·m": "torque_Nm", "Pa": "stress_Pa"}


@figure(lambda result: 3.6 * min(result.tables["agreement"].row_count, _MAX_MEASUREMENTS))
def comparison(canvas: Canvas, result: Result) -> None:
    """Draw a panel for each measurement: its amplitudes as dots, and the model's as lines.

    After a fit, the fitted model has the full lines and the file's has dotted ones.
    """
    by_measurement = rows_by_value(result.tables["comparison"], "measurement")
    shown = list(by_measurement.items())[:_MAX_MEASUREMENTS]
    for axes, (name, rows) in zip(canvas.panels(len(shown), 1), shown, strict=True):
        column = _COLUMN_BY_UNIT[rows["unit"][0]]
        unit, label = canvas.unit(column, rows["measured"], f"peak {column.split('_')[0]}")
        tracks = rows_by_value(rows, "order")
        strongest = sorted(tracks, key=lambda order: -tracks[order]["measured"].max())[:_MAX_ORDERS]
        styles = {"calculated": "-"}
        if not np.isnan(rows["fitted"]).all():
            styles = {"calculated": ":", "fitted": "-"}
        for order, colour in zip(sorted(strongest), COLOURS, strict=False):
            speeds = tracks[order]["speed_rpm"]
            measured = tracks[order]["measured"] / unit
            axes.plot(
                speeds, measured, "o", color=colour, markersize=2.5, label=f"order {order:.4g}"
            )
            model = result.tables["curves"].where(measurement=name, order=order)
            for curve, dashes in styles.items():
                axes.plot(
                    model["speed_rpm"], model[curve] / unit, dashes, color=colour, linewidth=1
                )
        # These empty lines only explain the styles in the legend.
        axes.plot([], [], "o", color=BLACK, markersize=2.5, label="measured")
        for curve, dashes in styles.items():
            axes.plot([], [], dashes, color=BLACK, linewidth=1, label=curve)
        # A model with too little damping must not flatten the measured curves.
        top = min(axes.get_ylim()[1], 2.5 * rows["measured"].max() / unit)
        axes.set(title=short_label(name, 60), xlabel="speed (rpm)", ylabel=label, ylim=(0, top))
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
