"""Each measurement's strongest orders, over the model's."""

import numpy as np

from crankcalc.analyses.fit.tables import UNITS
from crankcalc.output.canvas import BLACK, COLOURS, Canvas, figure, rows_by_value, short_label
from crankcalc.results.tables import Result

_MEASUREMENTS = 4
_ORDERS = 6
_COLUMNS = {unit: column for column, unit in UNITS.items()}


@figure(lambda result: 3.6 * min(result.tables["agreement"].row_count, _MEASUREMENTS))
def comparison(canvas: Canvas, result: Result) -> None:
    shown = list(rows_by_value(result.tables["comparison"], "measurement").items())[:_MEASUREMENTS]
    for axes, (name, rows) in zip(canvas.panels(len(shown), 1), shown, strict=True):
        column = _COLUMNS[rows["unit"][0]]
        size, label = canvas.unit(column, rows["measured"], f"peak {column.split('_')[0]}")
        tracks = rows_by_value(rows, "order")
        strongest = sorted(tracks, key=lambda order: -tracks[order]["measured"].max())[:_ORDERS]
        styles = {"calculated": "-"}
        if not np.isnan(rows["fitted"]).all():
            styles = {"calculated": ":", "fitted": "-"}
        for order, colour in zip(sorted(strongest), COLOURS, strict=False):
            speeds = tracks[order]["speed_rpm"]
            measured = tracks[order]["measured"] / size
            axes.plot(
                speeds, measured, "o", color=colour, markersize=2.5, label=f"order {order:.4g}"
            )
            model = result.tables["curves"].where(measurement=name, order=order)
            for curve, dashes in styles.items():
                axes.plot(
                    model["speed_rpm"], model[curve] / size, dashes, color=colour, linewidth=1
                )
        axes.plot([], [], "o", color=BLACK, markersize=2.5, label="measured")
        for curve, dashes in styles.items():
            axes.plot([], [], dashes, color=BLACK, linewidth=1, label=curve)
        top = min(axes.get_ylim()[1], 2.5 * rows["measured"].max() / size)
        axes.set(title=short_label(name, 60), xlabel="speed (rpm)", ylabel=label, ylim=(0, top))
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
