"""A simulation has one BLAS thread, and leaves its caller's thread pools as they were."""

import os
import subprocess
import sys

import pytest
import scipy.linalg  # noqa: F401 (its BLAS must be loaded before the caller sets a limit)
from threadpoolctl import threadpool_info, threadpool_limits

import crankcalc
from crankcalc.commands.progress import watcher
from crankcalc.numerics.blas_threads import single_blas_thread
from tests.support.machines import chain

CALLERS_THREADS = 3
JOLT = {"name": "jolt", "duration": "0.1 s", "torques": [{"at": "m1", "torque": 900}]}


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.fixture
def callers_setting():
    with threadpool_limits(CALLERS_THREADS, "blas"):
        if blas_threads() != {CALLERS_THREADS}:
            pytest.skip("needs a BLAS whose threads can be set")
        yield


def simulate(on_progress):
    before = watcher.set(on_progress)
    try:
        return crankcalc.transient(chain([1, 1], [1e4], events=[JOLT])).tables["peaks"]
    finally:
        watcher.reset(before)


def test_a_simulation_has_one_thread_and_gives_the_others_back(callers_setting):
    seen = []
    simulate(lambda name, share: seen.append(blas_threads()))
    assert seen[0] == {1}
    assert blas_threads() == {CALLERS_THREADS}


def test_an_interrupted_simulation_gives_the_threads_back(callers_setting):
    def interrupt(name, share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(interrupt)
    assert blas_threads() == {CALLERS_THREADS}


def test_of_simulations_that_overlap_the_last_gives_the_threads_back(callers_setting):
    # In two threads, the one that began first may also end first.
    first, second = single_blas_thread(), single_blas_thread()
    first.__enter__()
    with second:
        first.__exit__(None, None, None)
        assert blas_threads() == {1}
    assert blas_threads() == {CALLERS_THREADS}


def test_importing_the_command_leaves_the_environment_alone():
    script = (
        "import os, sys, numpy, scipy.linalg; before = dict(os.environ); "
        "import crankcalc.analyses.transient.tables; "
        "print(dict(os.environ) == before, 'threadpoolctl' in sys.modules)"
    )
    # threadpoolctl has given this variable a default in the process of the tests.
    environment = {name: v for name, v in os.environ.items() if name != "KMP_DUPLICATE_LIB_OK"}
    ran = subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=True
    )
    assert ran.stdout.split() == ["True", "False"]
