"""No line passes while an axial mode above the three that are solved could be a critical speed."""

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


def verdict(machine):
    (judged,) = (
        judgement
        for judgement in crankcalc.shafting(machine).judgements
        if judgement.criterion and judgement.criterion.id == "axial-vibration"
    )
    return judged.outcome.name


def test_the_fourth_mode_at_the_firing_order_is_unproven():
    assert verdict(with_an_engine(critical_rpm(4, 2))) == "UNPROVEN"


def test_a_line_that_stays_below_its_third_mode_passes():
    assert verdict(with_an_engine(0.98 * critical_rpm(3, 2) / 1.05)) == "PASS"


@pytest.mark.parametrize(("share", "expected"), [(0.015, "UNPROVEN"), (0.07, "ok")])
def test_the_fourth_mode_at_the_blade_order_needs_its_share(share, expected):
    """Mode n has the share 8/(π(2n − 1))²: 0.0165 for the fourth, and 0.067 from there on."""
    machine = with_blades(critical_rpm(4, 6), propeller_share=share)
    assert criterion("axial vibration", machine)["status"] == expected
