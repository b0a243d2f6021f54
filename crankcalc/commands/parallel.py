"""One ordered map runs work in parallel: the files of a batch, or the parts of one file's work.

Only the command line allows more than one process. A Python function runs in its caller's.
"""

import gc
import os
import signal
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

from crankcalc.commands.progress import stage, watcher
from crankcalc.errors import InputError

if TYPE_CHECKING:
    from ctypes import c_bool

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# A forked worker starts with every module loaded and every cache filled. Only Linux forks safely.
_CAN_FORK = sys.platform == "linux"
_WORTH_A_WORKER = 0.1  # seconds; shorter work costs more to hand over than to do
_LARGEST_CHUNK = 16  # items handed to a worker at once
_MOST_WORKERS_ON_WINDOWS = 61  # it cannot wait for more processes at once


class _Assignment(NamedTuple):
    """A worker is given its work once, with the shared flag that tells it to stop."""

    work: Callable[[Any], Any]
    cancelled: "c_bool"


_allowed_processes: ContextVar[int] = ContextVar("allowed_processes", default=1)
_assignment: ContextVar[_Assignment | None] = ContextVar("assignment", default=None)


def in_worker() -> bool:
    """Return whether this process is a worker, whose answers must be pickled."""
    return _assignment.get() is not None


@contextmanager
def allow_processes(count: int) -> Iterator[None]:
    """Let each map inside the `with` block use up to `count` processes."""
    before = _allowed_processes.set(count)
    try:
        yield
    finally:
        _allowed_processes.reset(before)


def available_processes(can_pickle_work: bool = False) -> int:
    """Return how many processes a map may use here. A worker starts no workers of its own."""
    if in_worker() or not (_CAN_FORK or can_pickle_work):
        return 1
    return _allowed_processes.get()


@contextmanager
def _holding_back_interrupts() -> Iterator[None]:
    """Block SIGINT, so that a worker which is forked here gets none before it is ready for one."""
    if not _CAN_FORK:
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(assignment: _Assignment) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if _CAN_FORK:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
    watcher.set(lambda *_: None)
    _assignment.set(assignment)


def _run_chunk(items: Sequence[Any]) -> list[Any]:
    """Do a worker's work on some items.

    A worker can be interrupted only in here. One that ended halfway through sending an answer
    would leave the main process waiting for the rest.
    """
    assignment = _assignment.get()
    assert assignment
    signal.signal(signal.SIGINT, _interrupt_once)
    try:
        return [assignment.work(item) for item in items if not assignment.cancelled.value]
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


def _interrupt_once(*_: object) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt


def _in_workers(
    work: Callable[[Item], Answer], items: Sequence[Item], processes: int, chunk_size: int
) -> Iterator[Answer]:
    """Yield the answers in order, and end the workers at once if the reader stops early."""
    import multiprocessing
    from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
    from ctypes import c_bool

    count = min(processes, len(items))
    if sys.platform == "win32":
        count = min(count, _MOST_WORKERS_ON_WINDOWS)
    context = multiprocessing.get_context("fork" if _CAN_FORK else "spawn")
    other_children = set(multiprocessing.active_children())
    cancelled = context.RawValue(c_bool, False)  # with no lock, which a killed worker could keep
    pool = ProcessPoolExecutor(count, context, _start_worker, (_Assignment(work, cancelled),))
    waiting: deque[Future[list[Answer]]] = deque()
    is_finished = False
    gc.freeze()  # as Python's manual advises before a fork, so that workers share their pages
    try:
        for start in range(0, len(items), chunk_size):
            with _holding_back_interrupts():
                waiting.append(pool.submit(_run_chunk, items[start : start + chunk_size]))
            # Running only a little ahead of the reader keeps the memory flat.
            if len(waiting) > 2 * count:
                yield from waiting.popleft().result()
        while waiting:
            yield from waiting.popleft().result()
        is_finished = True
    except BrokenExecutor:
        raise InputError("a worker was killed, perhaps for memory; try fewer --jobs") from None
    finally:
        cancelled.value = True
        if _CAN_FORK and not is_finished:  # elsewhere a worker finishes the item that it has begun
            for worker in set(multiprocessing.active_children()) - other_children:
                with suppress(ProcessLookupError):
                    os.kill(cast(int, worker.pid), signal.SIGINT)
        pool.shutdown(cancel_futures=True)
        gc.unfreeze()


def parallel_map(
    work: Callable[[Item], Answer],
    items: Sequence[Item],
    *,
    is_slow: bool = False,
    can_pickle_work: bool = False,
) -> Generator[Answer, None, None]:
    """Yield `work(item)` for each item in order, from several processes where that pays.

    The first two items run in this process, which loads the modules and shows how long an item
    takes. With `is_slow` the workers start at once. Where processes cannot be forked, the map is
    parallel only with `can_pickle_work`. `work` must return all that it has to say, since
    whatever it changes in a worker is lost.
    """
    processes = available_processes(can_pickle_work)
    if is_slow and processes > 1 and len(items) > 1:
        yield from _in_workers(work, items, processes, chunk_size=1)
        return
    for done, item in enumerate(items, 1):
        start = time.perf_counter()
        yield work(item)
        seconds, remaining = time.perf_counter() - start, len(items) - done
        if done > 1 and remaining > 1 and processes > 1 and seconds * remaining > _WORTH_A_WORKER:
            size = min(int(_WORTH_A_WORKER / seconds), remaining // (2 * processes), _LARGEST_CHUNK)
            yield from _in_workers(work, items[done:], processes, max(size, 1))
            return


def map_with_progress(
    work: Callable[[Item], Answer], items: Sequence[Item], activity: str, is_slow: bool = False
) -> list[Answer]:
    """Return all the answers of `parallel_map`, and report the progress of the named activity."""
    if len(items) < 2:  # a single item may report its own progress
        return list(map(work, items))
    answers = []
    with stage(activity) as report:
        for answer in parallel_map(work, items, is_slow=is_slow):
            answers.append(answer)
            report(len(answers) / len(items))
    return answers
