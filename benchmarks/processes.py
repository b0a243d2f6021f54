"""These benchmarks time whole processes: the start, single commands, and folders of files."""

import csv
import io
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import crankcalc
from benchmarks.measure import CRANKCALC, BenchmarkRow, fastest_runs, growth, require_agreement

_BARE = """
import numpy, yaml, typer, rich.table, pydantic
class Model(pydantic.BaseModel):
    value: float
"""


def start():
    """Time the shortest command against the bare imports, and see what `--help` loads."""
    measured, bare = fastest_runs(
        [CRANKCALC, "forces", "fbl-413"], [sys.executable, "-c", _BARE], repeats=25
    )
    ratio = measured.seconds / bare.seconds
    yield BenchmarkRow(
        "`forces fbl-413` / bare imports",
        f"{ratio:.2f} × ({measured.seconds:.3f} s / {bare.seconds:.3f} s)",
        "≤ 1.5 ×",
        ratio <= 1.5,
    )
    traced = [sys.executable, "-X", "importtime", "-m", "crankcalc"]
    imports = "".join(
        subprocess.check_output([*traced, option], stderr=subprocess.STDOUT, text=True)
        for option in ("--help", "--version")
    )
    loaded = ", ".join(name for name in ("numpy", "pydantic") if name in imports)
    yield BenchmarkRow(
        "numpy or pydantic in `--help`, `--version`", loaded or "neither", "neither", not loaded
    )


def _fill_folder(folder, count):
    """Write so many V8s with link rods and gas, no two alike, so that no cache can help."""
    text = subprocess.check_output([CRANKCALC, "new", "fbl-413", "--output", "-"]).decode()
    folder.mkdir()
    for index in range(count):
        changed = text.replace("stroke: 120 mm", f"stroke: {110 + 10 * index / count:g} mm")
        (folder / f"{index:04}.yaml").write_text(changed, "utf-8")


def _check_batch(folder):
    """Check that a batch gives the same peak forces as its files do alone."""
    printed = subprocess.check_output([CRANKCALC, "forces", folder, "--format", "csv"], text=True)
    together = [float(row["max_N"]) for row in csv.DictReader(io.StringIO(printed))]
    files = sorted(folder.iterdir())
    alone = [peak for file in files for peak in crankcalc.forces(file).tables["peaks"]["max_N"]]
    difference = max(abs(a / b - 1) for a, b in zip(together, alone, strict=True))
    require_agreement("a batch and its files run alone", difference, 1e-12)


def folders():
    """Time a batch of 1,000 files against one file, and against 100."""
    with tempfile.TemporaryDirectory() as scratch:
        few, many = Path(scratch, "few"), Path(scratch, "many")
        _fill_folder(few, 100)
        _fill_folder(many, 1000)
        _check_batch(few)
        paths = many / "0000.yaml", few, many
        one, hundred, thousand = fastest_runs(*([CRANKCALC, "forces", p] for p in paths), repeats=5)
    ratio = thousand.seconds / one.seconds
    yield BenchmarkRow(
        "`forces` on 1,000 files / on one",
        f"{ratio:.1f} × ({thousand.seconds:.2f} s / {one.seconds:.3f} s), "
        f"{thousand.megabytes:.0f} MB",
        "≤ 12 ×, < 300 MB",
        ratio <= 12 and thousand.megabytes < 300,
    )
    yield growth("files, 100 to 1,000", hundred, thousand)


ONE_COMMAND = [CRANKCALC, "forces", "fbl-413"]


def against_one_command(work, arguments, most, megabytes=None, statuses=(0,)):
    """Return the row for a command that may take `most` times as long as `forces fbl-413`.

    `work` describes it, and `megabytes` is a limit on its memory, if it has one. `statuses` are
    the exit statuses that it may end with.
    """
    # A tight target is within the scatter of five runs, and such a command is quick.
    repeats = 25 if most < 2 else 5
    one, measured = fastest_runs(
        ONE_COMMAND, [CRANKCALC, *arguments], repeats=repeats, statuses=statuses
    )
    ratio, memory = (
        measured.seconds / one.seconds,
        f", {measured.megabytes:.0f} MB" if megabytes else "",
    )
    return BenchmarkRow(
        f"{work} / one command",
        f"{ratio:.1f} × ({measured.seconds:.2f} s / {one.seconds:.3f} s){memory}",
        f"≤ {most} ×" + (f", < {megabytes} MB" if megabytes else ""),
        ratio <= most and measured.megabytes < (megabytes or math.inf),
    )


def _chain_file(count):
    """Return the text of a file with a chain of so many masses, excited in six orders."""
    random = np.random.default_rng(7)
    lines = ["speed: 3000 rpm", "shaft_line:", "  speed_range: [600 rpm, 3000 rpm]", "  masses:"]
    for index, inertia in enumerate(random.uniform(0.02, 0.2, count)):
        lines.append(
            f"    - {{name: m{index}, inertia: {inertia:.4f} kg*m^2, damping: 2 N*m*s/rad}}"
        )
    lines.append("  shafts:")
    for index, stiffness in enumerate(random.uniform(1, 2, count - 1)):
        lines.append(
            f"    - {{from: m{index}, to: m{index + 1}, stiffness: {stiffness:.4f} MN*m/rad}}"
        )
    lines.append("  excitations:")
    lines += [f"    - {{at: m0, order: {order}, torque: 100 N*m}}" for order in range(1, 7)]
    return "\n".join(lines)


def designs():
    """Run `check --design` once on the examples with the most to judge, and time the slowest."""
    check = ["check", "--design", "--nominal"]
    names = ["small-block-v8", "generator-set", "tug", "inline-6", "marine-two-stroke"]
    times = fastest_runs(*([CRANKCALC, *check, name] for name in names), repeats=1)
    slowest = names[times.index(max(times))]
    work = f"`check --design` on the slowest example, `{slowest}`"
    yield against_one_command(work, [*check, slowest], 12)


def commands():
    """Time the heavier commands, the report, two sweeps and a long shaft line."""
    for words, most in (
        ("film inline-6", 5),
        ("crankshaft inline-6", 5),
        ("rod small-block-v8", 3),
        ("transient marine-two-stroke", 10),
    ):
        yield against_one_command(f"`{words}`", words.split(), most)
    yield against_one_command("`forces` on a rated engine", ["forces", "inline-6"], 1.3)
    yield against_one_command("`forces` on a dyno curve", ["forces", "small-block-v8"], 1.3)
    yield against_one_command("`report inline-6`", ["report", "inline-6", "--output", "-"], 16)
    for name, key in (
        ("fbl-413", "engine.rod.length=280mm:330mm"),
        ("inline-6", "speed=1000:3000"),
    ):
        sweep = ["sweep", name, "--vary", f"{key}:200", "--show", "torque.summary.max_Nm"]
        yield against_one_command(f"a `sweep` of 200 points on `torque {name}`", sweep, 8)
    with tempfile.TemporaryDirectory() as scratch:
        chain = Path(scratch, "chain.yaml")
        chain.write_text(_chain_file(1000), "utf-8")
        yield against_one_command(
            "`torsion` of 1,000 masses and 6 orders", ["torsion", chain], 12, 300
        )
