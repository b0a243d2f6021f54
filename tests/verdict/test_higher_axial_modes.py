"""Axial modes are judged up to the top of the speeds to keep clear, however many lie below it."""

import numpy as np
import pytest

import crankcalc
from tests.support.beams import STEEL, YOUNG, plain_shaft
from tests.support.designs import criterion, diesel

LENGTH = 60


def critical_rpm(mode, order):
    """A uniform rod that is held at one end has an odd number of quarter waves along it."""
    return (2 * mode - 1) * np.sqrt(YOUNG / STEEL) / (4 * LENGTH) * 60 / order


def rod(**keys):
    machine = plain_shaft(
        LENGTH, 0.1, [], thrust_bearing={"at": "start", "stiffness": 5e10}, **keys
    )
    del machine["shaft_line"]["bearings"]
    machine["shaft_line"]["masses"] = [
        {"name": name, "inertia": 1, "mass": 1} for name in ("start", "end")
    ]
    return machine


def with_blades(rpm, **keys):
    machine = rod(propeller={"at": "end", "blades": 6}, resonance_margin=0.05, **keys)
    return machine | {"speed": f"{rpm} rpm"}


def with_an_engine(rpm):
    machine = rod(resonance_margin=0.05)
    machine["shaft_line"]["masses"][0]["cylinders"] = [1, 2, 3, 4]
    return diesel(**machine | {"speed": f"{rpm} rpm"}, engine__speed_range=[rpm / 2, rpm])


def axial_judgement(machine):
    (judged,) = (
        judgement
        for judgement in crankcalc.shafting(machine).judgements
        if judgement.criterion and judgement.criterion.id == "axial-vibration"
    )
    return judged


@pytest.mark.parametrize("mode", [4, 7])
def test_a_higher_mode_at_the_firing_order_denies_a_pass(mode):
    judged = axial_judgement(with_an_engine(critical_rpm(mode, 2)))
    assert judged.outcome.name == "UNPROVEN"
    assert judged.part == f"mode {mode}, order 2"
    assert judged.value == pytest.approx(critical_rpm(mode, 2), rel=1e-3)


@pytest.mark.parametrize("mode", [3, 4])
@pytest.mark.parametrize(("share", "expected"), [(0.99, "PASS"), (1.01, "UNPROVEN")])
def test_a_line_passes_until_its_margin_reaches_the_next_mode(mode, share, expected):
    judged = axial_judgement(with_an_engine(share * critical_rpm(mode, 2) / 1.05))
    assert judged.outcome.name == expected


@pytest.mark.parametrize(("passed", "listed"), [(1, 3), (2, 3), (3, 4), (6, 7), (30, 24)])
def test_the_table_ends_with_the_first_mode_above_the_speeds_to_keep_clear(passed, listed):
    machine = with_an_engine(critical_rpm(passed + 0.5, 2) / 1.05)
    speeds = crankcalc.shafting(machine).tables["axial"]["speed_rpm"]
    # The end mass and the thrust bearing lower each mode by 0.08 %, and the mesh by up to 0.03 %.
    assert speeds == pytest.approx(critical_rpm(np.arange(1, listed + 1), 2), rel=1.2e-3)


def test_a_line_that_passes_the_last_solved_mode_is_unproven():
    judged = axial_judgement(with_an_engine(critical_rpm(30, 2)))
    assert judged.outcome.name == "UNPROVEN"
    assert "passes 24 axial modes" in judged.reason


@pytest.mark.parametrize(("share", "expected"), [(0.015, "UNPROVEN"), (0.018, "ok")])
def test_the_fourth_mode_at_the_blade_order_needs_its_share(share, expected):
    """Mode n has the share 8/(π(2n − 1))², which is 0.0165 for the fourth."""
    machine = with_blades(critical_rpm(4, 6), propeller_share=share)
    assert criterion("axial vibration", machine)["status"] == expected
