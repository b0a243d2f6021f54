"""All figures are drawn with these tools, which give them one style, units and legends."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN
from matplotlib.ticker import FuncFormatter, MultipleLocator, NullLocator

from crankcalc.numerics.arrays import Reals
from crankcalc.output.cells import printable
from crankcalc.output.units import handy_unit, heading, largest_magnitude
from crankcalc.results.tables import Result, Table

WIDTH = 10.0  # inches
# Okabe and Ito's palette, which all kinds of colour vision tell apart, without its pale yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
BLUE, RED, GREEN, PINK, ORANGE, SKY, BLACK = COLOURS
GREY = "#777777"
_DASHES = ["-", "--", ":", "-."]
STYLE = {
    "axes.prop_cycle": f"cycler(linestyle={_DASHES}) * cycler(color={list(COLOURS)})",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titley": 1.0,  # finding its place would measure every tick at every pass
    "axes.formatter.useoffset": False,
    "figure.titlesize": 11,
    "font.size": 9,
    "grid.color": "#e2e2e2",
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "svg.hashsalt": "crankcalc",
    "text.parse_math": False,  # a $ in a name is only a $
    "text.usetex": False,
}
_MOST_CURVES = 21  # in a legend
_LOG_FLOOR = 1e-6  # share of the highest bar, below which a value does not set a logarithmic axis


class FigureMaker(NamedTuple):
    """A figure maker draws one figure of a command, and knows how tall it must be.

    `height` gives inches, and 0 if there is nothing to draw. It raises MissingDataError if the file
    lacks the data.
    """

    draw: Callable[["Canvas", Result], None]
    height: Callable[[Result], float]


def figure(
    height: float | Callable[[Result], float], table: str = ""
) -> Callable[[Callable[["Canvas", Result], None]], FigureMaker]:
    """Mark a function as the one that draws the figure of its name.

    `height` is in inches, or is a function that finds it from the result. With a fixed height, the
    figure is drawn only if the table named `table` has rows.
    """

    def height_for(result: Result) -> float:
        if callable(height):
            return height(result)
        return height if result.tables[table].row_count else 0.0

    return lambda draw: FigureMaker(draw, height_for)


def short_label(name: object, length: int = 28) -> str:
    """Return a name as one printable line, cut with an ellipsis to at most `length` characters."""
    text = printable(str(name)).replace("\n", " ")
    return text if len(text) <= length else text[: length - 1] + "…"


def rows_by_value(table: Table, column: str) -> dict[Any, Table]:
    """Return the table's rows for each value in a column, in the order of first appearance."""
    return {key: table.take(table[column] == key) for key in dict.fromkeys(table[column].tolist())}


def alike_cylinders(cycle: Table, *columns: str) -> dict[str, Table]:
    """Return one cylinder's rows for each set of cylinders that agree in all these columns.

    The key is the set's name for a legend, such as "cylinder 1, 4". Values are compared to five
    decimals of the column's largest.
    """
    alike: dict[bytes, tuple[list[str], Table]] = {}
    for number, rows in rows_by_value(cycle, "cylinder").items():
        shapes = np.array(
            [rows[column] / (largest_magnitude(cycle[column]) or 1) for column in columns]
        )
        alike.setdefault((shapes.round(5) + 0.0).tobytes(), ([], rows))[0].append(str(number))
    return {short_label(f"cylinder {', '.join(numbers)}"): rows for numbers, rows in alike.values()}


class Canvas(NamedTuple):
    """A canvas is the part of a page that one figure fills, with the units to draw it in."""

    figure: SubFigure
    system: str  # of units: si, us or kgf

    def panels(self, count: int, across: int | None = None, **options: Any) -> list[Axes]:
        """Add `count` axes in rows of `across`, or all in one row, and return them.

        `options` go to matplotlib's `add_subplot`.
        """
        across = min(across or count, count)
        rows = self.figure.add_gridspec(math.ceil(count / across), across)
        return [self.figure.add_subplot(rows[index], **options) for index in range(count)]

    def unit(self, column: str, values: Any, words: str = "") -> tuple[float, str]:
        """Return what to divide a column's values by for an axis, and the axis's label.

        The label is `words`, followed by the unit that suits these values.
        """
        unit = handy_unit(column, largest_magnitude(values), self.system)
        return unit.size, f"{words} ({unit.label})".strip() if unit.label else words

    def curves(
        self, axes: Axes, curves: Mapping[str, tuple[Reals, Reals]], column: str, words: str
    ) -> float:
        """Draw curves, given as (x, y) by name, and return what their y was divided by.

        They share a unit that suits `column`, and `words` label the y axis. An infinite value
        leaves a gap.
        """
        all_values = np.concatenate([y for _, y in curves.values()])
        size, label = self.unit(column, all_values, words)
        unit = handy_unit(column, largest_magnitude(all_values), self.system)
        for name, (x, y) in curves.items():
            axes.plot(x, unit.shown(np.where(np.isinf(y), np.nan, y)), label=name)
        axes.set_ylabel(label)
        return size

    def by_cylinder(self, axes: Axes, cycle: Table, column: str, words: str) -> None:
        """Draw a column against the crank angle, with one curve for cylinders that are alike."""
        alike = alike_cylinders(cycle, column)
        curves = {name: (rows["angle_deg"], rows[column]) for name, rows in alike.items()}
        self.curves(axes, curves, column, words)
        set_crank_angle_axis(axes, cycle["angle_deg"])

    def legend(self, *panels: Axes, below: bool = False) -> None:
        """Add one legend for all these panels, unless it would be too long to read."""
        entries = {
            label: handle
            for axes in panels
            for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
        if 0 < len(entries) <= _MOST_CURVES:
            place: Any = "outside lower center" if below else "outside right center"
            self.figure.legend(entries.values(), entries, loc=place, ncols=9 if below else 1)


def set_crank_angle_axis(axes: Axes, angles: Reals) -> None:
    """Make the x axis one of crank angle, over the whole revolutions that these degrees span."""
    cycle = 360 * max(math.ceil(angles.max() / 360), 1)
    axes.set(xlabel="crank angle (deg)", xlim=(0, cycle))
    axes.xaxis.set_major_locator(MultipleLocator(cycle / 4))
    # One line of markers, since real minor ticks are slow to make and to lay out.
    marks = np.arange(0, cycle, 30)
    style: dict[str, Any] = {"marker": TICKDOWN, "ms": 2, "mew": 0.6, "ls": "", "color": BLACK}
    on_axis = axes.get_xaxis_transform()
    axes.figure.add_artist(Line2D(marks, 0 * marks, transform=on_axis, in_layout=False, **style))


def order_bars(
    axes: Axes, orders: Reals, series: Mapping[str, Reals], colours: Iterable[str] = COLOURS
) -> None:
    """Draw a bar for each series, side by side at each order."""
    width = 0.8 * np.diff(orders).min(initial=1) / len(series)
    for index, ((name, values), colour) in enumerate(zip(series.items(), colours, strict=False)):
        shift = (index - (len(series) - 1) / 2) * width
        axes.bar(orders + shift, values, width, label=name, color=colour)
    axes.set_xlabel("order")
    axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)  # type: ignore[call-arg]
    if not any(values.any() for values in series.values()):
        mark_empty(axes)


def mark_empty(axes: Axes, words: str = "balanced") -> None:
    """Write a few words across a panel that has nothing to show, and clear its y axis."""
    axes.text(0.5, 0.5, words, transform=axes.transAxes, ha="center", va="center", color=GREY)
    axes.set_yticks([])
    axes.grid(False)


def log_scale_if_needed(axes: Axes, values: Any) -> None:
    """Make the y axis logarithmic if the smaller values would vanish on a linear one."""
    sizes = np.abs(np.ravel(values))
    visible = sizes[sizes > _LOG_FLOOR * largest_magnitude(sizes)]
    if len(visible) and visible.min() < visible.max() / 30:
        axes.set_yscale("log")
        axes.set_ylim(visible.min() / 3, visible.max() * 2)
        axes.yaxis.set(
            major_formatter=FuncFormatter(lambda v, _: f"{v:g}"), minor_locator=NullLocator()
        )


def draw_spectrum(canvas: Canvas, axes: Axes, table: Table, names: list[str], words: str) -> None:
    """Draw the columns in `names` as bars against the table's orders; `words` label the y axis."""
    size, label = canvas.unit(names[0], [table[name] for name in names], words)
    series = {table.headings.get(name) or heading(name): table[name] / size for name in names}
    order_bars(axes, table["order"], series)
    log_scale_if_needed(axes, list(series.values()))
    axes.set_ylabel(label)
    if any(values.any() for values in series.values()):
        axes.legend()
