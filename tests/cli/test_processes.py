"""What only a real process shows: pipes, signals, encodings, imports and the installed wheel."""

import json
import os
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support.machines import ENGINE_TEXT

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "crankcalc"]
LONG = [*COMMAND, "forces", "fbl-413", "--table", "cycle", "--format", "csv"]
PIPES = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def finished(command, **options):
    return subprocess.run(command, **PIPES | options, text=True, check=False)


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        ("--help", "numpy pydantic"),
        ("--version", "numpy pydantic"),
        ("forces --help", "numpy pydantic"),
        ("forces fbl-413", "matplotlib openpyxl jinja2 scipy"),
    ],
)
def test_heavy_libraries_load_only_when_used(arguments, unwanted):
    ran = finished([sys.executable, "-X", "importtime", *COMMAND[1:], *arguments.split()])
    assert ran.returncode == 0
    assert [name for name in unwanted.split() if name in ran.stderr] == []


def test_a_closed_pipe():
    with subprocess.Popen(LONG, **PIPES) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_pipe_that_is_closed_from_the_start(stream):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as closed:
        ran = finished([*COMMAND, "forces", "bramo-323"], **{stream: closed})
    assert ran.returncode == 0
    if stream == "stdout":
        assert {line.split(":")[0] for line in ran.stderr.splitlines()} == {"note"}
    else:
        assert ran.stdout.startswith("Bramo")


@pytest.mark.parametrize(
    ("arguments", "status"), [("forces fbl-413", 0), ("forces no-such-file", 2)]
)
def test_the_command_exits_as_any_python_program_does(arguments, status):
    script = """
import atexit
from crankcalc.cli.main import main

atexit.register(print, "exit handler")
try:
    main()
except SystemExit as ending:
    print("status", ending.code)
    raise
"""
    ran = finished([sys.executable, "-c", script, *arguments.split()])
    assert ran.stdout.splitlines()[-2:] == [f"status {status}", "exit handler"]
    assert ran.returncode == status


USE_AS_A_LIBRARY = """
import gc, importlib, json, os, pkgutil, threading
import numpy, scipy.linalg, threadpoolctl

def settings():
    return {
        "collector": [gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()],
        "environment": dict(os.environ),
        "threads": threading.active_count(),
        "blas": {pool["filepath"]: pool["num_threads"] for pool in threadpoolctl.threadpool_info()},
    }

threadpoolctl.threadpool_limits(3)  # so that a limit of one thread would show on one core too
before = settings()
import crankcalc
names = [module.name for module in pkgutil.walk_packages(crankcalc.__path__, "crankcalc.")]
for name in names:
    importlib.import_module(name)
dict(crankcalc.forces("fbl-413").tables)
print(json.dumps([names, before, settings()]))
"""


def test_the_package_leaves_its_caller_s_process_alone():
    # A variable that is set already would hide a default given to it.
    unset = ("OPENBLAS_", "OMP_", "MKL_", "PYDANTIC_", "MALLOC_", "MPLBACKEND")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(unset)}
    ran = finished([sys.executable, "-c", USE_AS_A_LIBRARY], env=environment)
    assert ran.returncode == 0, ran.stderr
    imported, before, after = json.loads(ran.stdout)
    assert {"crankcalc.cli.main", "crankcalc.output.plots"} <= set(imported)
    assert after == before


def test_ctrl_c():
    def heed_it():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(LONG, **PIPES, preexec_fn=heed_it) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1].strip(), process.returncode) == (b"", 130)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk():
    with open("/dev/full", "w") as full:
        ran = finished(LONG, stdout=full)
    assert (ran.returncode, ran.stderr) == (
        2,
        "error: the output cannot be written: No space left on device\n",
    )


def test_a_file_that_cannot_be_finished_leaves_the_old_one(folder):
    import resource

    (folder / "out.csv").write_text("old")
    ran = finished(
        [*LONG, "--output", "out.csv"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
    )
    assert (ran.returncode, ran.stderr) == (
        2,
        "error: out.csv: cannot be written: File too large\n",
    )
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"out.csv": "old"}


def test_a_redirected_input_is_not_overwritten(folder):
    (folder / "e.yaml").write_text(ENGINE_TEXT)
    with open("e.yaml") as piped:
        assert finished([*COMMAND, "forces", "--output", "e.yaml"], stdin=piped).returncode == 2
    assert (folder / "e.yaml").read_text() == ENGINE_TEXT


def test_an_ascii_terminal():
    ran = finished([*COMMAND, "harmonics"], env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert ran.returncode == 0
    assert "N*m" in ran.stdout
    assert "?" not in ran.stdout


def test_shell_completion():
    words = {
        "_CRANKCALC_COMPLETE": "complete_bash",
        "COMP_WORDS": "crankcalc forces fb",
        "COMP_CWORD": "2",
    }
    assert finished(COMMAND, env=os.environ | words).stdout.split() == ["fbl-413"]


def test_the_wheel_holds_the_examples_and_the_report(folder):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder],
        cwd=ROOT,
        check=True,
    )
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder)
    script = "import crankcalc; print(crankcalc.__file__, crankcalc.report('marine-steam')[:15])"
    assert finished([sys.executable, "-c", script]).stdout.split(maxsplit=1) == [
        str(folder / "crankcalc" / "__init__.py"),
        "<!DOCTYPE html>\n",
    ]


def test_a_batch_into_a_pipe_that_closes_ends_quietly(tmp_path):
    for number in range(40):
        (tmp_path / f"{number}.yaml").write_text(ENGINE_TEXT)
    arguments = ["forces", tmp_path, "--table", "cycle", "--format", "csv", "--jobs", "2"]
    with subprocess.Popen([*COMMAND, *arguments, "--step", "0.2"], **PIPES) as process:
        process.stdout.read(20_000_000)
        assert process.poll() is None
        process.stdout.close()
        lines = process.stderr.read().splitlines()
        assert ([line for line in lines if not line.startswith(b"note")], process.wait()) == ([], 0)
