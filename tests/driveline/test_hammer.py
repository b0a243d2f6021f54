"""Gear hammer that is followed in strides agrees with short steps, and with SciPy.

Hammer is chaotic only if it lasts and the mesh has little damping. These meshes are damped, so the
motions can be compared peak by peak.
"""

from unittest.mock import patch

import numpy as np
import pytest

import crankcalc
from crankcalc.driveline.transient import simulation
from crankcalc.driveline.transient.hammer import HammerSolver
from tests.support.gearboxes import gearbox, shaken
from tests.support.in_time import integrated
from tests.support.machines import chain

SINE = {"at": "m1", "torque": 500, "frequency": "25 Hz", "decay": 0.1}
JUMPS = {"at": "m1", "times": [0, 0.0123, 0.0123, 0.03, 0.05], "values": [500, 500, -500, 500, 0]}


def solved(machine):
    """Return the table of peaks, and whether the event was followed in strides."""
    follow = patch.object(HammerSolver, "follow", autospec=True, side_effect=HammerSolver.follow)
    with follow as followed:
        return crankcalc.transient(machine).tables["peaks"], followed.called


def assert_as_in_short_steps(machine):
    found, in_strides = solved(machine)
    with patch.object(simulation, "stride_count", return_value=0):
        expected, _ = solved(machine)
    assert in_strides
    assert found["impacts"].sum() > 3
    for name in ("max_Nm", "min_Nm", "amplitude_Nm"):
        assert (abs(found[name] - expected[name]) < 1e-3 * expected["amplitude_Nm"]).all()


@pytest.mark.parametrize(("seed", "stiffness_ratio"), [(0, 1), (1, 100), (2, 1e4), (3, 1e6)])
def test_the_peaks_follow_scipy_however_stiff_the_mesh(seed, stiffness_ratio):
    # SciPy must take steps as short as an impact, so the stiffest mesh gets fewer impacts.
    duration = 0.06 if stiffness_ratio < 1e5 else 0.02
    machine = gearbox(seed, stiffness_ratio, {"duration": duration, "torques": [SINE]})
    found, in_strides = solved(machine)
    assert in_strides

    def applied(time, *_):
        return np.array([500 * np.sin(50 * np.pi * time) * np.exp(-time / 0.1), 0, 0, 0])

    _, torques = integrated(machine, applied, duration)
    assert found["impacts"].any()
    for part in found.rows():
        expected = torques[part["shaft"]]
        assert [part["max_Nm"], part["min_Nm"]] == pytest.approx(
            [expected.max(), expected.min()], abs=3e-3 * np.ptp(expected) / 2
        )


@pytest.mark.parametrize(("stiffness", "in_strides"), [(1e14, True), (1e17, False)])
def test_an_all_but_rigid_stop_gives_the_peak_of_the_energy_balance(stiffness, in_strides):
    gap = {"from": "m1", "to": "ground", "stiffness": stiffness, "backlash": 2}
    event = {"name": "it", "duration": "0.05 s", "torques": [{"at": "m1", "torque": 100}]}
    found, was_in_strides = solved(chain([2], [], couplings=[gap], events=[event]))
    assert was_in_strides == in_strides
    peak = 100 + np.sqrt(100**2 + 2 * stiffness * 100 * np.radians(1))
    assert found["max_Nm"] == pytest.approx([peak], rel=1e-3)


@pytest.mark.parametrize("torque", [SINE, JUMPS], ids=["sine", "jumps"])
@pytest.mark.parametrize(("seed", "stiffness_ratio"), [(0, 3), (1, 300), (2, 3e5)])
def test_two_gaps_and_a_curve_are_followed_as_in_short_steps(seed, stiffness_ratio, torque):
    machine = gearbox(seed, stiffness_ratio, {"duration": 0.1, "torques": [torque]})
    coupling = machine["shaft_line"]["couplings"][0]
    del coupling["stiffness"]
    coupling |= {"curve": {"twist": [0.3, 0.8, 9], "torque": [80, 400, 2e4]}, "backlash": 0.2}
    assert_as_in_short_steps(machine)


@pytest.mark.parametrize("speeds", [[600, 1200], [1200, 600]], ids=["up", "down"])
def test_a_passage_with_a_propeller_is_followed_as_in_short_steps(speeds):
    machine = shaken(gearbox(5, 100, {"duration": 0.5, "speed": speeds, "angle": 0}), 2)
    machine["shaft_line"]["propeller"] = {"at": "m4", "blades": 4, "torque": 200}
    assert_as_in_short_steps(machine)


def test_a_pulse_far_shorter_than_a_stride_is_not_lost():
    pulse = {"at": "m1", "times": [0.1, 0.1 + 1e-8, 0.1 + 2e-8], "values": [0, 1e8, 0]}
    as_wider = pulse | {"times": [0.1, 0.10001, 0.10002], "values": [0, 1e5, 0]}
    (brief, _), (wider, in_strides) = (
        solved(gearbox(0, 10, {"duration": 0.5, "torques": [torque]}))
        for torque in (pulse, as_wider)
    )
    assert in_strides
    assert brief["peak_Nm"] == pytest.approx(wider["peak_Nm"], rel=2e-3)


def test_the_twists_and_the_cycles_come_from_the_same_motion():
    machine = gearbox(1, 100, {"duration": 0.1, "torques": [SINE]})

    def greatest():
        tables = crankcalc.transient(machine).tables
        columns = {"twist": "twist_deg", "cycles": "range_Nm", "history": "speed_rpm"}
        return [tables[name][column].max() for name, column in columns.items()]

    in_strides = greatest()
    with patch.object(simulation, "stride_count", return_value=0):
        assert in_strides == pytest.approx(greatest(), rel=1e-3)
