"""One switch chooses between screening and exhaustive searches.

A search screens when it uses a cheap estimate to skip candidates that are unlikely to govern, such
as crank angles, speeds or misfiring cylinders. Each such shortcut asks `is_exhaustive`, and then
solves every candidate in full. Its test compares the two answers.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_exhaustive: ContextVar[bool] = ContextVar("exhaustive", default=False)
_failure_suffices: ContextVar[bool] = ContextVar("failure suffices", default=False)
_has_failed: ContextVar[bool] = ContextVar("design has failed", default=False)


def is_exhaustive() -> bool:
    """Return whether searches must solve every candidate, with no screening."""
    return _exhaustive.get()


@contextmanager
def exhaustive(wanted: bool = True) -> Iterator[None]:
    """Turn screening off in this thread for the length of a `with` block.

    Tables are computed when they are first read, so read them inside the block.
    """
    before = _exhaustive.set(wanted)
    try:
        yield
    finally:
        _exhaustive.reset(before)


def does_failure_suffice() -> bool:
    """Return whether work may be skipped that only describes further what has already failed."""
    return _failure_suffices.get() and not is_exhaustive()


@contextmanager
def failure_suffices(wanted: bool = True) -> Iterator[None]:
    """Allow that shortcut for the length of a `with` block, as for one of many machines tried."""
    before = _failure_suffices.set(wanted)
    try:
        yield
    finally:
        _failure_suffices.reset(before)


def has_design_failed() -> bool:
    """Return whether another machine of the same design has failed, and that suffices."""
    return _has_failed.get() and does_failure_suffice()


@contextmanager
def design_has_failed() -> Iterator[None]:
    """Say so for the length of a `with` block, as for the later machines of a search."""
    before = _has_failed.set(True)
    try:
        yield
    finally:
        _has_failed.reset(before)
