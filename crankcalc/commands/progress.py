"""How a long calculation tells whoever is watching how far it has come."""

from collections.abc import Callable
from contextvars import ContextVar

# Hears what is being done, and the share of it that is finished.
watcher: ContextVar[Callable[[str, float], None]] = ContextVar("watcher", default=lambda *_: None)
