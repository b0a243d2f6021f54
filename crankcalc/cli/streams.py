"""Data go to standard output, and every message goes to standard error."""

import io
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable
from contextlib import suppress
from typing import TextIO

from crankcalc.errors import InputError, Problem
from crankcalc.output.files import encoded

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_CLEAR_LINE = "\r\x1b[K"  # wipes a progress bar off the line
_COLOURS = {"error": "1;31", "warning": "1;33"}  # ANSI codes: bold red, bold yellow


def prepare() -> None:
    """Make both standard streams safe to write to.

    A stream that the caller closed becomes the null device, and a character that a stream's
    encoding lacks is replaced.
    """
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # the caller closed it
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def wants_colour(stream: io.TextIOBase | object) -> bool:
    """Return whether the stream is a terminal, and neither NO_COLOR nor TERM forbids colour."""
    is_terminal = isinstance(stream, io.TextIOBase) and stream.isatty()
    return is_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def tell(kind: str, *messages: Problem | str) -> None:
    """Print messages on standard error, each led by its kind: error, warning or note.

    A message takes one line in a log, and is wrapped between words on a terminal. Control
    characters are replaced, since a message may quote the input.
    """
    for message in messages:
        first, *rest = _CONTROL.sub("?", f"{kind}: {message}").split("\n")
        if sys.stderr.isatty():
            width = shutil.get_terminal_size().columns
            first = textwrap.fill(
                first, width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
            )
            if wants_colour(sys.stderr):
                first = _CLEAR_LINE + first
        if kind in _COLOURS and wants_colour(sys.stderr):
            first = first.replace(kind, f"\x1b[{_COLOURS[kind]}m{kind}\x1b[0m", 1)
        with suppress(OSError):
            print(first, *rest, sep="\n", file=sys.stderr, flush=True)


def describe_unexpected(error: Exception) -> str:
    """Return the message for an exception that is no InputError.

    With CRANKCALC_DEBUG set, raise it instead, so that its traceback shows.
    """
    if os.environ.get("CRANKCALC_DEBUG"):
        raise error
    if isinstance(error, MemoryError):
        return "out of memory; try a coarser --step, fewer --points or one --table"
    if isinstance(error, OSError):
        return f"{error.filename or 'input or output failed'}: {error.strerror}"
    return (
        f"a fault in crankcalc itself ({type(error).__name__}: {error}); "
        "CRANKCALC_DEBUG=1 shows where"
    )


def discard(stream: TextIO) -> None:
    """Send all that is still written to this stream to the null device.

    Python flushes the standard streams as it exits. If one has failed, as a closed pipe does, it
    would fail again then, with a complaint and exit status 120.
    """
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def flush_before_exit() -> None:
    """Flush both standard streams, and discard what a closed or full one cannot take."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except (OSError, ValueError):
            discard(stream)


def write(pieces: Iterable[str | bytes], encoding: str = "utf-8") -> None:
    """Write pieces of text or bytes to standard output, as they come.

    Stop quietly if the reader has closed the pipe, as `head` does. Raise InputError for any other
    failure, such as a full disk.
    """
    for piece in pieces:
        try:
            sys.stdout.buffer.write(encoded(piece, encoding))
            sys.stdout.buffer.flush()
        except OSError as error:
            discard(sys.stdout)
            if isinstance(error, BrokenPipeError):
                return
            raise InputError(f"the output cannot be written: {error.strerror}") from None
