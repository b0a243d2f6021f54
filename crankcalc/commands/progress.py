"""A long calculation tells the current watcher how far it has come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial

# It is called with the name of the work and the share that is done, from 0 to 1. The command line
# sets one that shows the progress; the default does nothing.
watcher: ContextVar[Callable[[str, float], None]] = ContextVar("watcher", default=lambda *_: None)


@contextmanager
def stage(activity: str) -> Iterator[Callable[[float], None]]:
    """Begin some work of many steps, and give the function that is told the share done.

    What the steps report of their own progress is not passed on.
    """
    report = partial(watcher.get(), activity)
    report(0.0)
    before = watcher.set(lambda *_: None)
    try:
        yield report
    finally:
        watcher.reset(before)
