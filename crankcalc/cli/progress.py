"""A progress bar on standard error follows the files of a batch, or one long calculation."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING

from crankcalc.cli.job import FileOutput
from crankcalc.cli.request import Request
from crankcalc.commands.progress import watcher
from crankcalc.output.cells import printable

if TYPE_CHECKING:
    from rich.progress import Progress

_DELAY = 1.0  # seconds before a single file's calculation shows a bar
_REDRAW_INTERVAL = 0.1  # seconds


def _progress_bar(counted: bool) -> "Progress":
    """Return a bar that vanishes when it ends. A `counted` one also shows "3/10"."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    columns = [
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        *Progress.get_default_columns()[2:],
    ]
    if counted:
        columns.append(MofNCompleteColumn())
    return Progress(
        *columns,
        console=Console(stderr=True),
        auto_refresh=False,  # its thread would not survive a fork
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )


def _with_calculation_progress(outputs: Iterator[FileOutput]) -> list[FileOutput]:
    """Run one file's job, and show the progress that it reports once it has taken a while."""
    due = time.monotonic() + _DELAY
    bars: list[Progress] = []
    with ExitStack() as stack:

        def show(activity: str, share: float) -> None:
            nonlocal due
            if time.monotonic() < due:
                return
            if not bars:
                bars.append(stack.enter_context(_progress_bar(counted=False)))
                bars[0].add_task("", total=1)
            bars[0].update(
                bars[0].task_ids[0], description=printable(activity), completed=share, refresh=True
            )
            due = time.monotonic() + _REDRAW_INTERVAL

        stack.callback(watcher.reset, watcher.set(show))
        return list(outputs)


def with_progress(
    outputs: Iterator[FileOutput], request: Request, total: int
) -> Iterator[FileOutput]:
    """Yield the outputs of `total` files, with a progress bar if standard error is a terminal.

    A batch that prints each file's output to the terminal as it comes needs no bar.
    """
    has_rows = request.command.tables and hasattr(request.command.module("summary"), "batch_row")
    one_by_one = request.format != "table" or request.table or not has_rows
    streams_to_screen = not request.output and sys.stdout.isatty() and one_by_one
    if total == 1 and sys.stderr.isatty():
        yield from _with_calculation_progress(outputs)
    elif not sys.stderr.isatty() or streams_to_screen:
        yield from outputs
    else:
        with _progress_bar(counted=True) as progress:
            task = progress.add_task(request.command.name, total=total)
            for done, output in enumerate(outputs, 1):
                yield output
                progress.update(task, completed=done, refresh=done % (1 + total // 100) == 0)
