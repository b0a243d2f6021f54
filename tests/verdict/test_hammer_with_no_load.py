"""Teeth that part with no load on them, judged by their impacts."""

import math

import numpy as np
import pytest

import crankcalc
from tests.support.designs import criterion
from tests.support.gearboxes import gearbox, shaken
from tests.support.in_time import integrated
from tests.support.machines import chain

RPM = math.pi / 30


def splined(speeds=(950, 1000), backlash=0.5, mean=0, **limits):
    """A shaken motor and a light rotor. With no gap the spline would carry about 50 N·m."""
    spline = {"from": "m1", "to": "m2", "stiffness": 1e5, "damping": 25, "backlash": backlash}
    shaking = [{"at": "m1", "order": 2, "torque": 300}]
    machine = chain([1, 0.2], [], couplings=[spline | limits], excitations=shaking)
    machine["shaft_line"]["speed_range"] = list(speeds)
    if mean:
        machine["shaft_line"]["masses"][0]["drives"] = True
        machine["shaft_line"]["masses"][1]["absorbs"] = f"{mean * 1000 * RPM} W"
    return machine


def verdict(machine, **options):
    return crankcalc.torsion(machine, **options).tables["verdict"].rows()[0]


def integrated_at(machine, rpm):
    """The spline's torques in the last third of 36 revolutions, with a drag of 0.5 N·m."""

    def applied(time, *_):
        return np.array([300 * math.sin(2 * rpm * RPM * time) + 0.5, -0.5])

    # It starts at the steady speed of the motor alone, so that the line does not drift away.
    start = np.array([0, 0, -300 / (2 * rpm * RPM), 0])
    _, torques = integrated(machine, applied, 36 * 60 / rpm, start, step=1e-3)
    return torques["m1-m2"][-13000:]


@pytest.fixture(scope="module")
def impacts():
    return integrated_at(splined(), 1000)


@pytest.mark.parametrize(("room", "expected"), [(0.97, "fail"), (1.03, "pass")])
def test_the_impacts_are_held_to_the_continuous_limit(impacts, room, expected):
    amplitude = np.ptp(impacts) / 2
    assert amplitude > 4 * 50
    found = verdict(splined(max_torque=room * amplitude), speed=1000)
    assert (found["verdict"], found["torque_Nm"]) == (expected, pytest.approx(amplitude, rel=0.01))


@pytest.mark.parametrize(("room", "expected"), [(0.97, "EXCEEDED"), (1.03, "ok")])
def test_the_impacts_are_held_to_the_peak_limit(impacts, room, expected):
    machine = splined((1000, 1000.1), max_peak_torque=room * np.abs(impacts).max())
    machine["shaft_line"]["masses"].append({"name": "m3", "inertia": 1e-5})
    stub = {"from": "m1", "to": "m3", "stiffness": 1e3, "loss_factor": 0.1, "max_torque": 100}
    machine["shaft_line"]["couplings"].append(stub)
    found = criterion("torsion", machine)
    assert (found["status"], found["value"]) == (expected, pytest.approx(1 / room, rel=0.01))


def test_the_worst_speed_of_a_range_is_found():
    machine = splined((500, 1000), max_torque=100)
    at_each = [verdict(machine, speed=rpm)["torque_Nm"] for rpm in (500, 600, 700, 850, 1000)]
    assert max(at_each) > 1.2 * min(at_each)
    assert verdict(machine)["torque_Nm"] >= 0.99 * max(at_each)


def test_a_gearbox_that_rattles_far_within_its_limits_passes():
    machine = shaken(gearbox(0, 300, {}), 2)
    line = machine["shaft_line"]
    line |= {"events": [], "speed_range": [700, 1050]}
    line["couplings"][0]["max_torque"] = 2000
    line["gears"][0]["max_peak_torque"] = 6000
    found = verdict(machine)
    assert (found["verdict"], "The impacts reach" in found["reason"]) == ("pass", True)


def test_a_gear_with_no_backlash_only_gets_a_remark():
    machine = shaken(gearbox(0, 300, {}), 2)
    line = machine["shaft_line"]
    line |= {"events": [], "speed_range": [700, 1050]}
    line["couplings"][0]["max_torque"] = 2000
    del line["gears"][0]["backlash"]
    found = verdict(machine)
    assert (found["verdict"], "impacts" in found["reason"]) == ("pass", False)
    assert "with no mean torque" in found["reason"]


def test_a_mean_torque_that_keeps_the_teeth_together_leaves_the_linear_torque():
    found = verdict(splined(mean=80, max_torque=70), speed=1000)
    assert (found["verdict"], found["torque_Nm"]) == ("pass", pytest.approx(54, rel=0.02))


@pytest.mark.parametrize(
    ("lowest", "gear", "expected"),
    [
        (400, {}, "barred"),
        (590, {}, "incomplete"),
        (590, {"stiffness": 1e5, "damping": 10, "backlash": 0.2, "max_peak_torque": 5000}, "pass"),
    ],
)
def test_hammer_under_load_cannot_be_barred_at_the_lowest_speed(lowest, gear, expected):
    # The coupling's mode is at 600 rpm, where its torque reverses against the mean of 200 N·m.
    coupling = {"from": "m1", "to": "m2", "stiffness": 2740, "damping": 3, "max_torque": 2000}
    machine = chain(
        [1, 0.01, 0.2],
        [],
        couplings=[coupling],
        gears=[{"from": "m2", "to": "m3", "ratio": 1, **gear}],
        excitations=[{"at": "m1", "order": 2, "torque": 300}],
        speed_range=[lowest, 1000],
    )
    motor, _, rotor = machine["shaft_line"]["masses"]
    motor["drives"], rotor["absorbs"] = True, f"{200 * 1000 * RPM} W"
    found = verdict(machine)
    assert (found["verdict"], "The impacts reach" in found["reason"]) == (expected, bool(gear))


def test_a_posted_range_is_left_out_of_the_hammer():
    machine = splined((500, 1000), max_torque=2000)
    whole = verdict(machine)
    assert whole["speed_rpm"] < 700
    posted = verdict(machine | {"duty": {"restrictions": [{"speeds": [501, 790]}]}})
    assert not 501.01 < posted["speed_rpm"] < 789.99
