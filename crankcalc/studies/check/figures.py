"""The figure of `check` shows the margin on each limit as a bar."""

import numpy as np

from crankcalc.output.canvas import BLACK, BLUE, RED, Canvas, figure, mark_empty, short_label
from crankcalc.results.tables import Result

_MOST_BARS = 20


@figure(lambda result: 1.2 + 0.35 * min(result.tables["limits"].row_count, _MOST_BARS))
def margins(canvas: Canvas, result: Result) -> None:
    """Draw the 20 least margins, in % of their limits, with red for a row that does not pass."""
    limits = result.tables["limits"]
    (axes,) = canvas.panels(1)
    if not limits.row_count:
        axes.set_xticks([])
        mark_empty(axes, "no limits are set")
        return
    tightest = limits.take(np.argsort(limits["margin"])[:_MOST_BARS])
    percentages = np.clip(100 * np.nan_to_num(tightest["margin"]), -1000, 1000)
    bars = axes.barh(
        range(len(percentages)), percentages, color=np.where(tightest["passed"], BLUE, RED)
    )
    axes.bar_label(bars, [status.lower() for status in tightest["status"]], padding=3)
    axes.set_yticks(range(len(percentages)), [short_label(name, 50) for name in tightest["limit"]])
    axes.axvline(0, color=BLACK)
    axes.invert_yaxis()
    axes.set(title="Margin on each limit", xlabel="margin (% of the limit)", xmargin=0.15)
