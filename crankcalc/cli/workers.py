"""Jobs spread over processes, with their outcomes in the order of the files."""

import signal
import sys
import time
from collections import deque
from collections.abc import Generator, Iterator

from crankcalc.cli.job import Outcome, run_job
from crankcalc.cli.request import Request
from crankcalc.cli.sources import Source
from crankcalc.errors import InputError

# Work shorter than this is not worth starting processes for, or handing over on its own.
_WORTH_SHARING = 0.1  # seconds


def _run_chunk(request: Request, sources: list[Source]) -> list[Outcome]:
    outcomes = [run_job(request, source) for source in sources]
    for outcome in outcomes:
        outcome.body = list(outcome.body)
    return outcomes


def _in_parallel(request: Request, sources: list[Source], size: int) -> Iterator[Outcome]:
    import multiprocessing
    from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor

    # A fork starts with every module loaded, but is safe on Linux only.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    count = min(request.jobs, len(sources))
    pool = ProcessPoolExecutor(count, context, signal.signal, (signal.SIGINT, signal.SIG_IGN))
    waiting: deque[Future[list[Outcome]]] = deque()
    try:
        for start in range(0, len(sources), size):
            waiting.append(pool.submit(_run_chunk, request, sources[start : start + size]))
            # Running only a little ahead of the writer keeps the memory flat.
            if len(waiting) > 2 * count:
                yield from waiting.popleft().result()
        while waiting:
            yield from waiting.popleft().result()
    except BrokenExecutor:
        raise InputError("a worker was killed, perhaps for memory; try fewer --jobs") from None
    finally:
        for worker in multiprocessing.active_children() if waiting else ():
            worker.terminate()
        pool.shutdown(wait=not waiting)


def outcomes(request: Request, sources: list[Source]) -> Generator[Outcome, None, None]:
    """The first files run here: they load the modules, and show how long a file takes."""
    for done, source in enumerate(sources, 1):
        start = time.perf_counter()
        yield run_job(request, source)
        each, rest = time.perf_counter() - start, len(sources) - done
        if done > 1 and rest > 1 and request.jobs > 1 and each * rest > _WORTH_SHARING:
            size = max(1, min(int(_WORTH_SHARING / each), rest // (2 * request.jobs), 16))
            yield from _in_parallel(request, sources[done:], size)
            return
