"""Chaotic hammer passes only with room for its scatter, and orderly hammer needs no such room."""

import pytest

import crankcalc
from crankcalc.numerics.screening import exhaustive
from tests.support.gearboxes import gearbox, rattling, with_long_shaft
from tests.support.machines import row

SINE = {"at": "m1", "torque": 500, "frequency": "25 Hz", "decay": 0.03}
JOLT = {"duration": 0.2, "torques": [SINE]}


def verdict_at(machine, share):
    """Return the verdict once the mesh's limit is set so that it uses this share of it."""
    peak = row(crankcalc.transient(machine).tables["peaks"], shaft="m2-m3")["peak_Nm"]
    machine["shaft_line"]["gears"][0]["max_peak_torque"] = peak / share
    return row(crankcalc.transient(machine).tables["verdict"])


@pytest.mark.parametrize(
    ("share", "verdict"), [(0.45, "pass"), (0.99, "incomplete"), (1.1, "fail")]
)
def test_chaotic_hammer_just_under_its_limit_is_unproven(share, verdict):
    found = verdict_at(rattling(0, angle=0), share)
    assert found["verdict"] == verdict
    assert ("chaotic" in found["reason"]) == (verdict == "incomplete")


def test_orderly_hammer_just_under_its_limit_passes():
    assert verdict_at(gearbox(0, 100, JOLT), 0.99)["verdict"] == "pass"


def test_a_long_shaft_near_its_limit_is_judged_with_all_its_divisions():
    machine = with_long_shaft(gearbox(2, 3000, JOLT), 2)

    def shaft():
        return row(crankcalc.transient(machine).tables["peaks"], shaft="m3-m4")

    coarse = shaft()["peak_stress_Pa"]
    with exhaustive():
        fine = shaft()["peak_stress_Pa"]
    assert coarse != pytest.approx(fine, rel=5e-3)
    machine["shaft_line"]["shafts"][0]["max_peak_stress"] = f"{fine / 0.999} Pa"
    assert shaft()["utilisation"] == pytest.approx(0.999)
