"""Cosmic Ray makes the faults. Each is tried, in a copy of the project, on the tests that run its
line; the tests that run the manual take no part.
"""

import argparse
import difflib
import os
import queue
import random
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names
from coverage import CoverageData

ROOT = Path(__file__).parent.parent.parent
ENGINE, LINE, WHOLE = (f"test_{name}" for name in ("engine_verdicts", "line_verdicts", "whole"))
# Each module, and the start of the name of the test file to try first.
MODULES = {
    "duty/duty.py": "test_conditions",
    "duty/load_cases.py": "test_load_cases",
    "verdicts/judgement.py": "test_judgement",
    "operation/duty_run.py": "test_conditions",
    "operation/gas.py": "test_conditions",
    "operation/misfire.py": LINE,
    "operation/coverage.py": WHOLE,
    "commands/implausible.py": WHOLE,
    "commands/missing_keys.py": WHOLE,
    "evaluation/evaluate.py": WHOLE,
    "evaluation/design.py": WHOLE,
    "evaluation/coverage/matching.py": "test_coverage",
    "evaluation/waivers.py": "test_catalogue",
    "evaluation/limits.py": WHOLE,
    "driveline/steady/verdict.py": "test_torsion_verdict",
    "driveline/transient/allowed.py": LINE,
    "analyses/torsion/vibration.py": LINE,
    "analyses/torsion/strength.py": LINE,
    "analyses/torsion/peak_torques.py": LINE,
    "analyses/torsion/start.py": LINE,
    "analyses/transient/choice.py": LINE,
    "analyses/transient/verdict.py": "test_transient",
    "analyses/bearings/shells.py": ENGINE,
    "analyses/film/verdict.py": ENGINE,
    "analyses/mounts/cautions.py": "test_mounts",
    "analyses/mounts/maxima.py": "test_mounts",
    "analyses/mounts/reservations.py": "test_mounts",
    "analyses/mounts/verdict.py": "test_mounts",
    "analyses/rod/assembly.py": "test_rod_parts",
    "analyses/rod/highest_speed.py": "test_rod_parts",
    "analyses/rod/verdict.py": "test_rod_parts",
}
TESTS = [
    "tests/verdict",
    "--ignore=tests/verdict/test_examples.py",
    "tests/studies/test_design.py",
    "tests/studies/test_studies.py",
    "tests/spec/test_catalogue_parts.py",
    *(
        f"tests/analyses/test_{n}.py"
        for n in ("torsion_verdict", "transient", "mounts", "rod_parts")
    ),
]
LEAST_SHARE = 0.95
PYTEST = [sys.executable, "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider"]


class Mutant(NamedTuple):
    module: str
    operator: str
    occurrence: int
    line: int


def every_mutant():
    for module in MODULES:
        nodes = list(ast_nodes(get_ast((ROOT / "crankcalc" / module).read_text("utf-8"))))
        for name in sorted(operator_names()):
            if get_operator(name).arguments():
                continue
            operator = get_operator(name)()
            places = (start for node in nodes for start, _ in operator.mutation_positions(node))
            for occurrence, (line, _) in enumerate(places):
                yield Mutant(module, name, occurrence, line)


def run_in(folder, arguments, timeout=None):
    environment = os.environ | {"PYTHONPATH": str(folder), "OMP_NUM_THREADS": "1"}
    command = [*PYTEST, *arguments]
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, timeout=timeout
    )


def name_of(case):
    """As pytest knows it. A JUnit name has the test's class, if any, after its module."""
    module, _, group = case.get("classname").partition(".Test")
    within = f"Test{group}::" if group else ""
    return f"{module.replace('.', '/')}.py::{within}{case.get('name')}"


def survey(folder, jobs):
    """Which tests run each line, and how long each takes."""
    options = ["--cov=crankcalc", "--cov-context=test", "--cov-report=", "--junitxml=times.xml"]
    ran = run_in(folder, [*options, "-n", str(jobs), *TESTS])
    if ran.returncode:
        sys.exit(f"The tests fail with no fault:\n{ran.stdout.decode()[-3000:]}")
    cases = ElementTree.parse(folder / "times.xml").iter("testcase")
    seconds = {name_of(case): float(case.get("time")) for case in cases}
    data = CoverageData(str(folder / ".coverage"))
    data.read()
    lines = {name: data.contexts_by_lineno(str(folder / "crankcalc" / name)) for name in MODULES}
    return lines, seconds


def tests_for(mutant, lines, seconds):
    """The likeliest first, and then the quickest. A constant counts for all of its module."""
    by_line = lines[mutant.module]
    contexts = set(by_line.get(mutant.line, ())) - {""}
    contexts = contexts or {context for each in by_line.values() for context in each}
    names = {context.rpartition("|")[0] for context in contexts} & seconds.keys()
    return sorted(names, key=lambda name: (MODULES[mutant.module] not in name, seconds[name], name))


def survives(mutant, folder, tests, seconds):
    """The changed lines, if no test notices them."""
    path = folder / "crankcalc" / mutant.module
    sound = path.read_text("utf-8")
    faulty = mutate_code(sound, get_operator(mutant.operator)(), mutant.occurrence)
    path.write_text(faulty, "utf-8")
    (folder / "chosen.txt").write_text("\n".join(tests), "utf-8")
    try:
        ran = run_in(folder, ["-x", "@chosen.txt"], 60 + 5 * sum(map(seconds.get, tests)))
    except subprocess.TimeoutExpired:
        return None
    finally:
        path.write_text(sound, "utf-8")
    # 1 is a failed test, and 2 or 4 a module that no longer loads.
    if ran.returncode == 1 or (ran.returncode and b"Error" in ran.stdout + ran.stderr):
        return None
    if ran.returncode:
        sys.exit(f"The tests did not run:\n{ran.stderr.decode()[-3000:]}")
    changes = difflib.ndiff(sound.splitlines(), faulty.splitlines())
    return "\n".join(line for line in changes if line[0] in "+-")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=150)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--only", type=int, nargs="+", help="numbers of the sample's mutants")
    options = parser.parse_args()
    every = list(every_mutant())
    sample = random.Random(options.seed).sample(every, min(options.sample, len(every)))
    numbers = options.only or range(len(sample))
    with tempfile.TemporaryDirectory() as scratch:
        copies = queue.SimpleQueue()
        for job in range(options.jobs):
            folder = Path(scratch).resolve() / str(job)
            for name in ("crankcalc", "engines", "tests"):
                shutil.copytree(ROOT / name, folder / name, ignore=lambda *_: ["__pycache__"])
            shutil.copy(ROOT / "pyproject.toml", folder)
            copies.put(folder)
        lines, seconds = survey(folder, options.jobs)

        def attempt(number):
            mutant, copy = sample[number], copies.get()
            changes = survives(mutant, copy, tests_for(mutant, lines, seconds), seconds)
            copies.put(copy)
            fate = "dies" if changes is None else f"SURVIVES\n{changes}"
            print(f"{number}: {mutant.module}:{mutant.line} {fate}", flush=True)
            return changes is None

        with ThreadPoolExecutor(options.jobs) as pool:
            killed = sum(pool.map(attempt, numbers))
    print(f"{killed} of {len(numbers)} died, of {len(every)} in all; {LEAST_SHARE:.0%} must.")
    return int(killed < LEAST_SHARE * len(numbers))


sys.exit(main())
