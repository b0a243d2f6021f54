"""Run every benchmark, or those named, and print a Markdown table. Exit 1 if a target is missed."""

import os
import platform
import sys

from benchmarks import (
    backlash,
    certainty,
    mounting,
    multibody,
    operating_cases,
    processes,
    shaft_line,
    shafting,
)

BENCHMARKS = [
    processes.start,
    multibody.joint_forces,
    mounting.mounts,
    shaft_line.response,
    shaft_line.event,
    shafting.whirling,
    shafting.bearings,
    processes.commands,
    processes.designs,
    backlash.gearboxes,
    operating_cases.cases,
    certainty.variants,
    certainty.measurements,
    processes.folders,
    shaft_line.scaling,
]

print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
print("| work | measured | target | met |\n| --- | --- | --- | --- |")
missed = False
named = sys.argv[1:]
for benchmark in BENCHMARKS:
    if named and benchmark.__name__ not in named:
        continue
    for row in benchmark():
        met = "yes" if row.met else "NO"
        print(f"| {row.work} | {row.measured} | {row.target} | {met} |", flush=True)
        missed |= not row.met
sys.exit(missed)
