"""Progress on the screen: over the files of a batch, or through one long calculation."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING

from crankcalc.cli.job import Outcome
from crankcalc.cli.request import Request
from crankcalc.commands.progress import watcher
from crankcalc.output.cells import printable

if TYPE_CHECKING:
    from rich.progress import Progress

_PATIENCE = 1.0  # seconds before one file shows any
_REDRAW = 0.1


def _bar(counted: bool) -> "Progress":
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


def _within_one_file(outcomes: Iterator[Outcome]) -> list[Outcome]:
    due = time.monotonic() + _PATIENCE
    bars: list[Progress] = []
    with ExitStack() as stack:

        def show(words: str, share: float) -> None:
            nonlocal due
            if time.monotonic() < due:
                return
            if not bars:
                bars.append(stack.enter_context(_bar(counted=False)))
                bars[0].add_task("", total=1)
            bars[0].update(
                bars[0].task_ids[0], description=printable(words), completed=share, refresh=True
            )
            due = time.monotonic() + _REDRAW

        stack.callback(watcher.reset, watcher.set(show))
        return list(outcomes)


def with_progress(outcomes: Iterator[Outcome], request: Request, total: int) -> Iterator[Outcome]:
    has_rows = request.command.tables and hasattr(request.command.part("summary"), "batch_row")
    one_by_one = request.format != "table" or request.table or not has_rows
    streams_to_screen = not request.output and sys.stdout.isatty() and one_by_one
    if total == 1 and sys.stderr.isatty():
        yield from _within_one_file(outcomes)
    elif not sys.stderr.isatty() or streams_to_screen:
        yield from outcomes
    else:
        with _bar(counted=True) as progress:
            task = progress.add_task(request.command.name, total=total)
            for done, outcome in enumerate(outcomes, 1):
                yield outcome
                progress.update(task, completed=done, refresh=done % (1 + total // 100) == 0)
