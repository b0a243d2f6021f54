"""A line with modal damping has the same response in its modes as from one dense matrix."""

import numpy as np
import pytest

import crankcalc
from crankcalc.driveline import modal_damping
from tests.support.lines import random_tree


def torques(machine):
    return crankcalc.torsion(machine, speed=900).tables["response"]["torque_Nm"]


@pytest.mark.parametrize("other_damping", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_modes_give_what_a_dense_solve_gives(seed, other_damping, monkeypatch):
    machine = random_tree(seed)
    line = machine["shaft_line"]
    line["modal_damping"] = "2 %"
    line["masses"].append({"name": "far", "inertia": 3})
    long_shaft = {"from": "m1", "to": "far", "length": "40 m", "diameter": "120 mm"}
    for entry in () if other_damping else (*line["masses"], *line["shafts"]):
        entry.pop("damping", None)
        entry.pop("loss_factor", None)
    line["shafts"].append(long_shaft)

    with monkeypatch.context() as patch:
        patch.setattr(modal_damping, "_solve_dense", None)
        in_modes = torques(machine)
    monkeypatch.setattr(modal_damping, "_solve_in_modes", lambda *_: None)
    dense = torques(machine)

    assert dense.max() > 1
    np.testing.assert_allclose(in_modes, dense, rtol=1e-7, atol=1e-8 * dense.max())
