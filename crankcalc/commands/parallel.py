"""Work shared out over processes, with its results in the order of the items."""

import gc
import signal
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from crankcalc.commands.progress import watcher
from crankcalc.errors import InputError

if TYPE_CHECKING:
    from concurrent.futures import Future, ProcessPoolExecutor

Item = TypeVar("Item")
Done = TypeVar("Done")

# How many processes one file's work may take. Only the command line allows more than one.
processes: ContextVar[int] = ContextVar("processes", default=1)
# A fork starts with every module loaded and all that is known, but is safe on Linux only.
_CAN_FORK = sys.platform == "linux"
# Work shorter than this is not worth starting processes for, or handing over on its own.
_WORTH_SHARING = 0.1  # seconds
_MOST_ON_WINDOWS = 61  # processes that it can wait for at once
_adopted: list[Callable[[Any], Any]] = []  # in a worker, its work


def _start_worker(work: Callable[[Any], Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    processes.set(1)
    watcher.set(lambda *_: None)
    _adopted[:] = [work]


def _run_chunk(items: Sequence[Any]) -> list[Any]:
    return [_adopted[0](item) for item in items]


@contextmanager
def _workers(work: Callable[[Any], Any], count: int) -> Iterator["ProcessPoolExecutor"]:
    """They are ended at once if their results are no longer wanted."""
    import multiprocessing
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    context = multiprocessing.get_context("fork" if _CAN_FORK else "spawn")
    if sys.platform == "win32":
        count = min(count, _MOST_ON_WINDOWS)
    pool = ProcessPoolExecutor(count, context, _start_worker, (work,))
    is_done = False
    gc.freeze()  # or each fork's collector would go through all that is loaded, and so copy it
    try:
        yield pool
        is_done = True
    except BrokenExecutor:
        raise InputError("a worker was killed, perhaps for memory; try fewer --jobs") from None
    finally:
        for worker in () if is_done else multiprocessing.active_children():
            worker.terminate()
        pool.shutdown(wait=is_done)
        gc.unfreeze()


def _in_parallel(
    work: Callable[[Item], Done], items: Sequence[Item], jobs: int, size: int
) -> Iterator[Done]:
    count = min(jobs, len(items))
    waiting: deque[Future[list[Done]]] = deque()
    with _workers(work, count) as pool:
        for start in range(0, len(items), size):
            waiting.append(pool.submit(_run_chunk, items[start : start + size]))
            # Running only a little ahead of the reader keeps the memory flat.
            if len(waiting) > 2 * count:
                yield from waiting.popleft().result()
        while waiting:
            yield from waiting.popleft().result()


def shared_out(
    work: Callable[[Item], Done],
    items: Sequence[Item],
    jobs: int,
    in_worker: Callable[[Item], Done] | None = None,
) -> Generator[Done, None, None]:
    """The first items are done here: they load the modules, and show how long one takes."""
    for done, item in enumerate(items, 1):
        start = time.perf_counter()
        yield work(item)
        each, rest = time.perf_counter() - start, len(items) - done
        if done > 1 and rest > 1 and jobs > 1 and each * rest > _WORTH_SHARING:
            size = max(1, min(int(_WORTH_SHARING / each), rest // (2 * jobs), 16))
            yield from _in_parallel(in_worker or work, items[done:], jobs, size)
            return


def _leaving_nothing(work: Callable[[Item], Done], item: Item) -> Done:
    """A result and its analysis refer to each other, and hold few objects but large arrays. Left
    until the collector's turn, they would take hundreds of megabytes of fresh pages.
    """
    done = work(item)
    gc.collect(1)
    return done


def each_of(
    work: Callable[[Item], Done], items: Sequence[Item], words: str, are_long: bool = False
) -> list[Done]:
    """The parts of one file's work, with progress. `work` must return all that it has to say."""
    found = []
    tell = watcher.get()
    jobs = processes.get() if _CAN_FORK else 1
    work = partial(_leaving_nothing, work)
    at_once = are_long and jobs > 1 and len(items) > 1
    for done in _in_parallel(work, items, jobs, 1) if at_once else shared_out(work, items, jobs):
        found.append(done)
        tell(words, len(found) / len(items))
    return found


def side_by_side(
    work: Callable[[Item], Done], elsewhere: Sequence[Item], here: Sequence[Item], words: str
) -> list[Done]:
    """As `each_of` for both in turn. What is done `here` stays known to the work that follows.
    Once that is done, this process takes those of the others that no worker has begun.
    """
    every = [*elsewhere, *here]
    jobs = min(processes.get() if _CAN_FORK else 1, len(every))
    work = partial(_leaving_nothing, work)
    tell = watcher.get()

    def in_turn(items: Sequence[Item]) -> Iterator[Done]:
        for done, item in enumerate(items, 1):
            yield work(item)
            tell(words, done / len(every))

    if jobs == 1 or not elsewhere:
        return list(in_turn(every))
    import multiprocessing

    slots = range(len(elsewhere))
    claims = [multiprocessing.get_context("fork").Lock() for _ in slots]

    def unless_begun(slot: int) -> dict[int, Done]:
        return {slot: work(elsewhere[slot])} if claims[slot].acquire(block=False) else {}

    found: dict[int, Done] = {}
    with _workers(unless_begun, min(jobs - 1, len(elsewhere))) as pool:
        waiting = [pool.submit(_run_chunk, [slot]) for slot in slots]
        found_here = list(in_turn(here))
        for slot in reversed(slots):
            found |= unless_begun(slot)
        for future in waiting:
            found |= future.result()[0]
    tell(words, 1.0)
    return [*(found[slot] for slot in slots), *found_here]
