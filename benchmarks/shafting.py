"""These benchmarks time `shafting` beside ROSS, as a whole process, and on a tenfold line."""

import json
import math
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import crankcalc
from benchmarks.measure import BenchmarkRow, least_times, require_agreement
from benchmarks.processes import against_one_command

_HERE = Path(__file__).resolve().parent
_ROSS_PYTHON = os.environ.get("ROSS_PYTHON", _HERE.parent / ".venv-ross/bin/python")
_UNITS = {"length": "m", "mass": "kg", "inertia": "kg*m^2", "linear_stiffness": "N/m"}
_RPM = 600.0
_STEPPED = {
    "speed": _RPM * math.pi / 30,
    "shafts": [
        {"length": 0.4, "diameter": 0.23, "inner_diameter": 0.0},
        {"length": 0.7, "diameter": 0.23, "inner_diameter": 0.0},
        {"length": 2.6, "diameter": 0.185, "inner_diameter": 0.06},
        {"length": 4.8, "diameter": 0.22, "inner_diameter": 0.09},
    ],
    "masses": [
        {"mass": mass, "inertia": inertia}
        for mass, inertia in ((0, 0), (1050, 85), (140, 4), (130, 3), (1375, 420))
    ],
    "bearings": [
        {"position": position, "stiffness": stiffness}
        for position, stiffness in ((0.08, 2e9), (0.72, 2e9), (4.4, 6e8), (7.85, 1e9))
    ],
}


def _machine(line, **keys):
    """Return crankcalc's input for a line as ROSS's side takes it, with more `keys` for it."""
    ends = np.cumsum([0, *(shaft["length"] for shaft in line["shafts"])])
    bearings = []
    for number, bearing in enumerate(line["bearings"]):
        on = np.searchsorted(ends, bearing["position"]) - 1
        place = {"shaft": f"m{on}-m{on + 1}", "at": bearing["position"] - ends[on]}
        bearings.append({"name": f"b{number}", "stiffness": bearing["stiffness"], **place})
    section = {
        "speed_range": [0, _RPM / 1.6],  # so that the Campbell table ends at _RPM
        "masses": [{"name": f"m{i}", **mass} for i, mass in enumerate(line["masses"])],
        "shafts": [{"from": f"m{i}", "to": f"m{i + 1}", **s} for i, s in enumerate(line["shafts"])],
        "bearings": bearings,
    }
    return {"speed": _RPM / 1.6, "units": _UNITS, "shaft_line": section | keys}


def _in_ross(line):
    """Solve the line in ROSS's own environment on one thread, and return what that prints."""
    command = [_ROSS_PYTHON, _HERE / "ross_side.py"]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    with tempfile.TemporaryDirectory() as scratch:
        printed = subprocess.check_output(
            command, input=json.dumps(line), text=True, cwd=scratch, env=one_thread
        )
    return json.loads(printed.splitlines()[-1])


def whirling():
    """Compare the CPU time for the whirling frequencies with ROSS's, once they agree."""
    theirs, source, times = _in_ross(_STEPPED), _machine(_STEPPED), []
    with threadpool_limits(1):
        for _ in range(5):
            began = time.process_time()
            campbell = crankcalc.shafting(source).tables["campbell"]
            times.append(time.process_time() - began)
    ours = np.sort(campbell.where(speed_rpm=_RPM)["frequency_Hz"])
    difference = np.abs(ours / theirs["hertz"] - 1).max()
    require_agreement("ROSS's and crankcalc's whirling", difference, 5e-3)
    ratio = theirs["seconds"] / min(times)
    yield BenchmarkRow(
        f"ROSS {theirs['version']} / three whirling modes each way",
        f"{ratio:.0f} × ({theirs['seconds'] * 1e3:.0f} ms / {min(times) * 1e3:.1f} ms), "
        f"agree to {difference:.0e}",
        "≥ 10 ×",
        ratio >= 10,
    )


def _long_line(count):
    """Return a line of so many nearly equal spans, whose modes crowd together: the hard case."""
    lengths = np.random.default_rng(3).uniform(3.9, 4.1, count)
    line = {
        "shafts": [{"length": length, "diameter": 0.3} for length in lengths],
        "masses": [{"mass": 200, "inertia": 8}] * count + [{"mass": 3000, "inertia": 1500}],
        "bearings": [{"position": end - 0.8, "stiffness": 1e9} for end in np.cumsum(lengths)],
    }
    propeller = {"at": f"m{count}", "blades": 4}
    return _machine(line, propeller=propeller, thrust_bearing={"at": "m0", "stiffness": 2e9})


def bearings():
    """Time `shafting tug`, and all the tables for 100 shafts and bearings against 10."""
    yield against_one_command("`shafting tug`", ["shafting", "tug"], 3)

    def work(count):
        source = _long_line(count)
        return lambda: dict(crankcalc.shafting(source).tables)

    with threadpool_limits(1):
        few, many = least_times(work(10), work(100), repeats=5)
    yield BenchmarkRow(
        "shafts and bearings, 10 to 100", f"{many / few:.1f} × time", "≤ 15 ×", many / few <= 15
    )
