"""The loads on the two bearings of a gear's wheel, on a shaft that the lever rule solves."""

import math

import pytest

import crankcalc
from tests.support.beams import UNITS
from tests.support.machines import row

WEIGHT = (1000 + 7850 * math.pi / 4 * 0.2**2) * 9.80665  # N, of the wheel and of 1 m of shaft


def gearbox(*shares, bearings=(0, 0.5), **gear):
    """Each share is a condition, whose moment at the wheel makes the loads differ by so much."""
    ends = (("left", "front", "wheel"), ("right", "wheel", "back"))
    line = {
        "masses": [
            {"name": "pinion", "inertia": 2},
            {"name": "front", "inertia": 0},
            {"name": "wheel", "inertia": 60, "mass": 1000},
            {"name": "back", "inertia": 0},
        ],
        "gears": [{"name": "mesh", "from": "pinion", "to": "wheel", "ratio": 4} | gear],
        "shafts": [
            {"name": name, "from": start, "to": end, "length": 0.5, "diameter": 0.2}
            for name, start, end in ends
        ],
        "bearings": [
            {"name": name, "shaft": name, "at": at, "stiffness": 2e9}
            for (name, _, _), at in zip(ends, bearings, strict=True)
        ],
        "conditions": [
            {"name": f"state {n}", "loads": [{"at": "wheel", "moment": share * WEIGHT / 2}]}
            for n, share in enumerate(shares, 1)
        ],
    }
    return {"speed": "1000 rpm", "units": UNITS, "shaft_line": line}


def cell(machine):
    coverage = crankcalc.check(machine, design=True).tables["coverage"]
    return row(coverage, id="gear-bearings")


@pytest.mark.parametrize(
    ("share", "gear", "status"),
    [
        (0.19, {}, "ok"),
        (-0.21, {}, "UNPROVEN"),
        (0.29, {"max_bearing_difference": "30 %"}, "ok"),
        (0.31, {"max_bearing_difference": "30 %"}, "EXCEEDED"),
        (-0.11, {"max_bearing_difference": "10 %"}, "EXCEEDED"),
    ],
)
def test_the_worst_condition_is_held_to_the_typed_or_the_assumed_limit(share, gear, status):
    limits = crankcalc.check(gearbox(0.05, share, -0.08, **gear), design=True).tables["limits"]
    found = row(limits, id="gear-bearings")
    assert (found["status"], found["row"]) == (status, "mesh, state 2")
    assert found["value"] == pytest.approx(abs(share), rel=1e-3)


def test_the_cold_line_is_shown_and_does_not_count():
    """With one bearing 0.2 m nearer, the cold loads are 5/8 and 3/8 of the weight."""
    machine = gearbox(0.2, bearings=(0.2, 0.5))  # 0.1 W·m takes 1/8 from one to the other
    cold, warm = crankcalc.shafting(machine).tables["gears"].rows()
    if warm["difference_share"] > cold["difference_share"]:
        machine = gearbox(-0.2, bearings=(0.2, 0.5))
    assert cold["first_load_N"] == pytest.approx(5 / 8 * WEIGHT, rel=1e-3)
    assert cold["difference_share"] == pytest.approx(0.25, rel=1e-3)
    assert cell(machine)["status"] == "ok"


def test_with_only_the_cold_line_it_is_not_judged():
    assert cell(gearbox())["status"] == "not judged"
    assert "shaft_line.conditions" in cell(gearbox())["reason"]


def test_the_wheel_is_the_slower_mass():
    reversed_mesh = {"from": "wheel", "to": "pinion", "ratio": 0.25}
    assert cell(gearbox(0.3, **reversed_mesh))["status"] == "UNPROVEN"
    on_no_beam = cell(gearbox(0.3, ratio=0.25))
    assert (on_no_beam["status"], "no beam" in on_no_beam["reason"]) == ("not judged", True)


def test_a_wheel_that_stands_on_a_bearing_has_no_pair_to_compare():
    assert cell(gearbox(0.1, bearings=(0, 0)))["status"] == "not applicable"


def test_a_waiver_of_the_alignment_by_its_former_ids_takes_in_the_gear():
    ids = ["line-bearing-load", "line-bearing-pressure", "line-bearing-slope", "shaft-bending"]
    assert cell(gearbox() | {"duty": {"waive": ids}})["status"] == "waived"
