"""A command's figures are drawn from its tables onto one page, with no need of a display."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
import numpy as np
from matplotlib.backend_bases import get_registered_canvas_class
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from crankcalc.commands.registry import command_named
from crankcalc.errors import MissingDataError, Problem
from crankcalc.output.canvas import STYLE, WIDTH, Canvas, FigureMaker
from crankcalc.output.cells import printable
from crankcalc.output.terminal import caption
from crankcalc.results.tables import Result

_DOTS_AN_INCH = 130
# In inches.
_TALLEST = 8.0  # of a single column that still fits a screen
_COLUMN_WIDTH = 8.5
_TITLE_HEIGHT = 0.4


def figure_makers(command: str) -> dict[str, FigureMaker]:
    """Return the makers of a command's figures, by name, in the order of its declaration."""
    declaration = command_named(command)
    module = declaration.module("figures")
    return {name: getattr(module, name) for name in declaration.figures.split()}


@contextmanager
def _styled() -> Iterator[None]:
    """Apply the figures' style inside the block alone, with no warnings of missing glyphs."""
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _page_columns(chosen: list[tuple[FigureMaker, float]]) -> list[list[tuple[FigureMaker, float]]]:
    """Return the figures in one column, or in two of about one height if that is too tall."""
    ends = np.cumsum([height for _, height in chosen])
    if len(chosen) == 1 or ends[-1] <= _TALLEST:
        return [chosen]
    split = 1 + int(np.abs(ends[:-1] - ends[-1] / 2).argmin())
    return [chosen[:split], chosen[split:]]


def draw(result: Result, only: str | None, system: str, titled: bool = True) -> Figure:
    """Return one page with the figures that the file has the data for, or with `only` that one.

    `system` is the system of units, and `titled` puts the machine's name on top. Raise
    MissingDataError if there is nothing to draw.
    """
    chosen, missing_data = [], []
    for name, drawer in figure_makers(result.command).items():
        if only in (None, name):
            try:
                chosen.append((drawer, drawer.height(result)))
            except MissingDataError as error:
                missing_data.append(error)
    chosen = [(drawer, height) for drawer, height in chosen if height]
    if not chosen:
        empty = Problem(f"there is nothing to draw for {only or result.command}", result.file)
        raise missing_data[0] if missing_data else MissingDataError(empty)
    columns = _page_columns(chosen)
    width = WIDTH if len(columns) == 1 else 2 * _COLUMN_WIDTH
    tallest = max(sum(height for _, height in column) for column in columns)
    if titled:
        tallest += _TITLE_HEIGHT
    with _styled():
        page = Figure((width, tallest), layout="constrained")
        if titled:
            page.suptitle(printable(caption(result))[:100], fontsize=13, fontweight="bold")
        for side, column in zip(
            page.subfigures(1, len(columns), squeeze=False)[0], columns, strict=True
        ):
            rows = side.add_gridspec(len(column), 1, height_ratios=[height for _, height in column])
            for index, (drawer, _) in enumerate(column):
                drawer.draw(Canvas(side.add_subfigure(rows[index]), system), result)
    for axes in page.axes:
        for spine in axes.spines.values():
            spine.set_in_layout(False)  # the labels reach further, and each would set every tick
        if axes.name == "polar":
            axes.title.set_y(1.09)  # clear of the label at the top
    return page


def plot_bytes(
    result: Result, kind: str, only: str | None, system: str, titled: bool = True
) -> bytes:
    """Return the page that `draw` gives as the content of a file; `kind` is png, svg or pdf."""
    page = draw(result, only, system, titled)
    picture = io.BytesIO()
    # Without a date, the same input gives the same file.
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    with _styled():
        # Left to itself, savefig would go through the whole figure once more to lay it out.
        page.set_canvas(get_registered_canvas_class(kind)(page))
        page.set_dpi(_DOTS_AN_INCH if kind == "png" else 72)
        ConstrainedLayoutEngine().execute(page)
        page.set_layout_engine(None)
        page.savefig(picture, format=kind, dpi=_DOTS_AN_INCH, metadata=undated)
    return picture.getvalue()
