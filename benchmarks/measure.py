"""This module measures the time and memory of functions and of whole processes."""

import subprocess
import sys
import time
import tracemalloc
from pathlib import Path
from typing import NamedTuple

CRANKCALC = str(Path(sys.executable).with_name("crankcalc"))

# A child counts its parent's memory until it execs, so a small process does the starting.
_STARTER = """
import os, sys, time
start = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, fd, os.devnull, os.O_WRONLY, 0) for fd in (1, 2)]
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
_, status, usage = os.wait4(child, 0)
print(time.perf_counter() - start, usage.ru_maxrss, os.waitstatus_to_exitcode(status))
"""


class BenchmarkRow(NamedTuple):
    """A benchmark row says in words what was measured against which target, and if it is met."""

    work: str
    measured: str
    target: str
    met: bool


class RunCost(NamedTuple):
    """A run's cost is its wall time and its peak memory."""

    seconds: float
    megabytes: float


def least_times(*works, repeats):
    """Return each function's least wall time in seconds, over so many repeats.

    The functions take turns, so that a busy spell of the machine hits them alike.
    """
    times = [[] for _ in works]
    for _ in range(repeats):
        for own, work in zip(times, works, strict=True):
            start = time.perf_counter()
            work()
            own.append(time.perf_counter() - start)
    return [min(own) for own in times]


def peak_megabytes(work):
    """Return the peak memory that `tracemalloc` sees while a function runs."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _process_cost(command, statuses):
    """Run a command with its output discarded; the memory is that of its largest process."""
    starter = [sys.executable, "-S", "-c", _STARTER, *map(str, command)]
    seconds, memory, status = subprocess.check_output(starter, stdin=subprocess.DEVNULL).split()
    if int(status) not in statuses:
        raise subprocess.CalledProcessError(int(status), command)
    return RunCost(float(seconds), int(memory) / (1e6 if sys.platform == "darwin" else 1e3))


def fastest_runs(*commands, repeats, statuses=(0,)):
    """Run the commands in turn so many times, and return the cost of each one's fastest run.

    Each must end with one of these exit statuses.
    """
    rounds = [[_process_cost(command, statuses) for command in commands] for _ in range(repeats)]
    return [min(own) for own in zip(*rounds, strict=True)]


def growth(work, small, large):
    """Return the row for tenfold work, which may cost twelve times the time and the memory."""
    time, memory = (after / before for after, before in zip(large, small, strict=True))
    return BenchmarkRow(
        work, f"{time:.1f} × time, {memory:.1f} × memory", "≤ 12 ×", max(time, memory) <= 12
    )


def require_agreement(what, difference, tolerance):
    """End the benchmarks if two results differ by more than the tolerance, or by NaN."""
    if not difference <= tolerance:
        raise SystemExit(f"{what} differ by {difference:.2g}, more than {tolerance:g}")
