"""A simulation runs on one BLAS thread, and then gives the caller's setting back.

A simulation makes thousands of products of small matrices. BLAS shares each one out among its
threads, which then wait for each other, and on a busy machine that makes a run about ten times
slower. The command line sets one thread for its whole process, but a program that imports this
package owns its thread pools, so the limit lasts only as long as a simulation does.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import Any

# One limit for each simulation in progress, in any thread. Each holds the setting before it.
_limits: list[Any] = []
_lock = Lock()


@cache
def _blas_libraries() -> Any:
    """Return a controller of the BLAS libraries that NumPy and SciPy have loaded.

    It is kept, because finding them takes longer than a short simulation.
    """
    # Importing threadpoolctl gives KMP_DUPLICATE_LIB_OK a default, so that waits until it is used.
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def single_blas_thread() -> Iterator[None]:
    """Limit BLAS to one thread for the length of a `with` block, however the block ends.

    The setting belongs to the whole process. Where blocks overlap in several threads, the last one
    to end restores what the first one found.
    """
    with _lock:
        _limits.append(_blas_libraries().limit(limits=1))
    try:
        yield
    finally:
        with _lock:
            _limits.pop().restore_original_limits()
