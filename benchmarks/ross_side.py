"""This script is ROSS's side of a comparison: it reads a line, and prints its modes and time.

Both are JSON. It runs in an environment of its own, since ROSS brings some seventy packages.
"""

import json
import math
import sys
import time

import numpy as np
import ross

_STEP = 0.25  # m; the longest element
_REPEATS = 5


def _rotor(line):
    """Return the line as ROSS's rotor, with a node at each shaft's end and each bearing."""
    steel = ross.Material("steel", rho=7850, E=206e9, G_s=80e9)
    ends = np.cumsum([0, *(shaft["length"] for shaft in line["shafts"])])
    stops = np.unique([*ends, *(bearing["position"] for bearing in line["bearings"])])
    counted = np.cumsum([0, *np.ceil(np.diff(stops) / _STEP)])
    nodes = np.interp(np.arange(counted[-1] + 1), counted, stops)

    def node(position):
        return int(np.abs(nodes - position).argmin())

    elements = []
    for start, length in zip(nodes, np.diff(nodes), strict=False):
        shaft = line["shafts"][np.searchsorted(ends, start + length / 2) - 1]
        elements.append(
            ross.ShaftElement(length, shaft["inner_diameter"], shaft["diameter"], material=steel)
        )
    discs = [
        ross.DiskElement(node(at), mass["mass"], mass["inertia"] / 2, mass["inertia"])
        for at, mass in zip(ends, line["masses"], strict=True)
        if mass["mass"]
    ]
    bearings = [
        ross.BearingElement(node(bearing["position"]), kxx=bearing["stiffness"], cxx=0)
        for bearing in line["bearings"]
    ]
    return ross.Rotor(elements, discs, bearings)


def _lateral_frequencies(line):
    """Return the first three forward and three backward whirling frequencies, in Hz."""
    modal = _rotor(line).run_modal(line["speed"], num_modes=24)
    kinds = [shape.mode_type for shape in modal.shapes]
    found = [w for w, kind in zip(modal.wn, kinds, strict=True) if kind == "Lateral" and w > 1]
    return [w / math.tau for w in sorted(found)[:6]]


if __name__ == "__main__":
    given, times = json.load(sys.stdin), []
    for _ in range(_REPEATS):
        began = time.process_time()
        frequencies = _lateral_frequencies(given)
        times.append(time.process_time() - began)
    print()
    print(json.dumps({"version": ross.__version__, "hertz": frequencies, "seconds": min(times)}))
