"""A long calculation tells the current watcher how far it has come."""

from collections.abc import Callable
from contextvars import ContextVar

# It is called with the name of the work and the share that is done, from 0 to 1. The command line
# sets one that shows the progress; the default does nothing.
watcher: ContextVar[Callable[[str, float], None]] = ContextVar("watcher", default=lambda *_: None)
