"""Seeded shaft lines whose gears have backlash."""

import numpy as np

from tests.support.machines import chain


def gearbox(seed, stiffness_ratio, event):
    """A motor drives a load through a coupling, a gear and a shaft, and nothing loads the teeth.

    The mesh is `stiffness_ratio` times as stiff as the coupling, and has 2 to 20 % damping.
    """
    between = np.random.default_rng(seed).uniform
    inertias = [between(2, 6), between(0.1, 0.4), between(0.5, 2), between(3, 9)]
    ratio, coupling = between(1.5, 3), between(1e4, 3e4)
    mesh = stiffness_ratio * coupling
    reduced = 1 / (1 / inertias[1] + ratio**2 / inertias[2])
    gear = {
        "ratio": ratio,
        "stiffness": mesh,
        "damping": 2 * between(0.02, 0.2) * (mesh * reduced) ** 0.5,
        "backlash": between(0.05, 0.4),
    }
    machine = chain(
        inertias,
        [],
        couplings=[{"from": "m1", "to": "m2", "stiffness": coupling, "damping": between(4, 12)}],
        gears=[{"from": "m2", "to": "m3", **gear}],
        events=[{"name": "event", **event}],
    )
    shaft = {"from": "m3", "to": "m4", "stiffness": between(1e5, 4e5), "damping": between(5, 30)}
    machine["shaft_line"]["shafts"] = [shaft]
    machine["units"]["time"] = "s"
    return machine


def shaken(machine, *orders):
    """Return the machine with a torque of 300 N·m on its motor in each of these orders."""
    machine["shaft_line"]["excitations"] = [
        {"at": "m1", "order": order, "torque": 300} for order in orders
    ]
    return machine


def with_long_shaft(machine, length):
    """Return the machine with a steel shaft of this length in m behind its gear."""
    machine["shaft_line"]["shafts"] = [{"from": "m3", "to": "m4", "length": f"{length} m"}]
    machine["shaft_line"]["shafts"][0]["diameter"] = "100 mm"
    return machine


def rattling(seed, **event):
    """Return a run-up in which a stiff mesh with hardly any damping hammers chaotically."""
    machine = shaken(gearbox(seed, 3000, {"duration": 0.3, "speed": [240, 1000], **event}), 2)
    line = machine["shaft_line"]
    line["gears"][0]["damping"] /= 50
    line["couplings"][0]["damping"] *= 4
    return machine
