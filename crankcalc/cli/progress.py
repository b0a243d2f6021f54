"""A progress bar on standard error follows the files of a batch, or one long calculation."""

import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from crankcalc.cli.job import FileOutput
from crankcalc.cli.request import Request
from crankcalc.commands.progress import watcher
from crankcalc.output.cells import printable

if TYPE_CHECKING:
    from rich.progress import Progress

_DELAY = 1.0  # seconds before a calculation shows its progress
_REDRAW_INTERVAL = 0.25  # seconds
_BAR_WIDTH = 20


def _bar_of_files() -> "Progress":
    """Return a bar that also shows "3/10", and vanishes when it ends."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        *Progress.get_default_columns()[2:],
        MofNCompleteColumn(),
        console=Console(stderr=True),
        auto_refresh=False,  # its thread would not survive a fork
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )


@contextmanager
def _ticking(tick: Callable[[], None]) -> Iterator[None]:
    """Call `tick` at intervals, after the delay, even while a calculation reports nothing.

    A process with a second thread cannot fork safely, so a timer's signal does it where it can.
    """
    if sys.platform != "win32" and threading.current_thread() is threading.main_thread():
        before = signal.signal(signal.SIGALRM, lambda *_: tick())
        signal.setitimer(signal.ITIMER_REAL, _DELAY, _REDRAW_INTERVAL)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, before)
        return
    has_ended = threading.Event()

    def keep_ticking() -> None:
        has_ended.wait(_DELAY)
        while not has_ended.wait(_REDRAW_INTERVAL):
            tick()

    thread = threading.Thread(target=keep_ticking, daemon=True)
    thread.start()
    try:
        yield
    finally:
        has_ended.set()
        thread.join()


class _ProgressLine:
    """This line shows what is being worked out, how far it has come, and the time so far.

    It is plain text, since it is drawn in a signal's handler, where nothing may be imported.
    """

    def __init__(self, command: str) -> None:
        self._command = command
        self._report = "", 1.0
        self._began = time.monotonic()
        self._drawn_width = 0

    def hear(self, activity: str, share: float) -> None:
        """Take note of a calculation's report, as the `watcher`."""
        self._report = activity, share

    def _write(self, text: str, end: str = "") -> None:
        with suppress(OSError, RuntimeError):  # the terminal is gone, or is being written to
            sys.stderr.write(f"\r{text.ljust(self._drawn_width)}{end}")
            sys.stderr.flush()
        self._drawn_width = len(text)

    def draw(self) -> None:
        """Write the line over its last state."""
        activity, share = self._report
        figures = f"  {time.monotonic() - self._began:.0f} s"
        if share < 1:
            bar = ("#" * round(_BAR_WIDTH * share)).ljust(_BAR_WIDTH, ".")
            figures = f"  {bar} {100 * share:3.0f} %{figures}"
        words = f"{self._command}: {printable(activity)}" if share < 1 else self._command
        width = max(shutil.get_terminal_size().columns - 1, 1)
        self._write(f"{words[: max(width - len(figures), 0)]}{figures}"[:width])

    def erase(self) -> None:
        """Leave the terminal's line empty."""
        if self._drawn_width:
            self._write("", end="\r")


def _each_with_its_progress(outputs: Iterator[FileOutput], command: str) -> Iterator[FileOutput]:
    """Yield the outputs, and show the progress of each job that takes a while."""
    while True:
        line = _ProgressLine(command)
        before = watcher.set(line.hear)
        try:
            with _ticking(line.draw):
                output = next(outputs, None)
        finally:
            watcher.reset(before)
            line.erase()
        if output is None:
            return
        yield output


def with_progress(
    outputs: Iterator[FileOutput], request: Request, total: int
) -> Iterator[FileOutput]:
    """Yield the outputs of `total` files, with a progress bar if standard error is a terminal.

    A batch that prints each file's output to the terminal as it comes needs no bar of files.
    """
    has_rows = request.command.tables and hasattr(request.command.module("summary"), "batch_row")
    one_by_one = request.format != "table" or request.table or not has_rows
    streams_to_screen = not request.output and sys.stdout.isatty() and one_by_one
    if not sys.stderr.isatty():
        yield from outputs
    elif total == 1 or streams_to_screen:
        yield from _each_with_its_progress(outputs, request.command.name)
    else:
        with _bar_of_files() as progress:
            task = progress.add_task(request.command.name, total=total)
            for done, output in enumerate(outputs, 1):
                yield output
                progress.update(task, completed=done, refresh=done % (1 + total // 100) == 0)
