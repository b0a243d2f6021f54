"""These benchmarks solve one shaft line hundreds of times, and read a long record of pulses."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.processes import against_one_command


def variants():
    """Time a sweep of 200 couplings, and a design check with three tolerances."""
    couplings = "shaft_line.couplings.coupling.stiffness=8:24 kN*m/rad:200"
    sweep = ["sweep", "generator-set", "--vary", couplings, "--show", "torsion.verdict.utilisation"]
    yield against_one_command("a `sweep` of 200 couplings on `generator-set`", sweep, 14)
    check = ["check", "--design", "generator-set"]
    yield against_one_command("`check --design generator-set`, three tolerances", check, 30)


def measurements():
    """Time a fit of three keys, and the orders from a million pulses of a run-up."""
    keys = "shafts.journal*.stiffness", "masses.throw*.damping", "masses.pulley.inertia"
    fit = ["fit", "run-up", *(word for key in keys for word in ("--vary", f"shaft_line.{key}"))]
    yield against_one_command("a `fit` of three keys to five orders at 100 speeds", fit, 15)
    angles = np.arange(1_000_000) * 2 * np.pi / 120
    angles += 0.004 * np.sin(6 * angles)
    times = (np.sqrt(105**2 + 2 * 0.7 * angles) - 105) / 0.7
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "pulses.csv")
        np.savetxt(file, times, "%.9f", header="time [s]", comments="")
        entry = f"measurements=[{{file: '{file}', at: pulley, teeth: 120}}]"
        arguments = ["fit", "generator-set", "--set", entry]
        yield against_one_command("the orders from 1,000,000 pulses", arguments, 10, 500)
