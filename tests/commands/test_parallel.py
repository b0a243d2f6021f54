"""The parallel map keeps the order, and ends its own workers and no others."""

import multiprocessing
import os
import signal
import sys
import time

import pytest

from crankcalc.commands.parallel import allow_processes, available_processes, parallel_map
from crankcalc.errors import InputError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="workers are forked on Linux only")
FOREVER = 600  # seconds


def test_only_an_allowed_map_leaves_this_process_and_a_worker_starts_no_more():
    def work(item):
        return item**2, os.getpid(), available_processes()

    assert {pid for _, pid, _ in parallel_map(work, range(4), is_slow=True)} == {os.getpid()}
    with allow_processes(2):
        squares, pids, allowed = zip(*parallel_map(work, range(20), is_slow=True), strict=True)
    assert squares == tuple(item**2 for item in range(20))
    assert os.getpid() not in pids
    assert set(allowed) == {1}


def test_a_reader_that_stops_ends_the_busy_workers_but_no_other_child():
    bystander = multiprocessing.get_context("fork").Process(target=time.sleep, args=(FOREVER,))
    bystander.start()
    try:
        with allow_processes(2):
            answers = parallel_map(time.sleep, [0, *[FOREVER] * 9], is_slow=True)
            next(answers)
            answers.close()
        assert multiprocessing.active_children() == [bystander]
    finally:
        bystander.kill()
        bystander.join()


def test_an_error_in_a_worker_reaches_the_caller():
    def work(item):
        raise InputError(f"item {item} is wrong")

    with allow_processes(2), pytest.raises(InputError, match="item 0 is wrong"):
        list(parallel_map(work, range(4), is_slow=True))
    assert not multiprocessing.active_children()


def test_a_killed_worker_is_an_error_and_no_endless_wait():
    def work(item):
        os.kill(os.getpid(), signal.SIGKILL)

    with allow_processes(2), pytest.raises(InputError, match="a worker was killed"):
        list(parallel_map(work, range(4), is_slow=True))
