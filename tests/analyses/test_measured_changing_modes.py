"""Peaks are found where a stiffness changes with speed, also beyond a measured run."""

import numpy as np
import pytest

import crankcalc
from tests.support.designs import criterion
from tests.support.machines import chain
from tests.support.measured import write_tracks

RUN = np.arange(1000, 1101, 5.0)
DENSE = np.linspace(1000, 2000, 200_001)


def closed_form(rpm, inertia, stiffness):
    """Return the first mass's amplitude in degrees and the spring's torque, under 40 N·m."""
    frequency = 2 * rpm * np.pi / 30
    link = stiffness + 2j * frequency
    near, far = link - inertia * frequency**2, link - 4 * frequency**2
    first, second = 40 * np.array([far, link]) / (near * far - link**2)
    return np.degrees(abs(first)), abs(stiffness * (first - second))


def with_a_pendulum():
    """At order 2 the pendulum adds the inertia m·r²/(1 − 2²/2.5²), at every speed."""
    pendulum = {"mass": "10 kg", "radius": "100 mm", "order": 2.5}
    keys = {"dampers": [{"at": "m1", "pendulum": pendulum}]}
    return keys, {"stiffness": 1e5}, lambda rpm: closed_form(rpm, 1 + 0.1 / 0.36, 1e5)


def with_a_curve(corner_rpm):
    """The propeller's torque takes the coupling to a far stiffer piece at this speed."""
    corner = 1000 * (corner_rpm / 2000) ** 2
    twists = [f"{corner / 7e4} rad", f"{corner / 7e4 + 0.1} rad"]
    coupling = {"curve": {"twist": twists, "torque": [corner, corner + 1e5]}}
    keys = {"propeller": {"at": "m2", "torque": 1000}}
    return keys, coupling, lambda rpm: closed_form(rpm, 1, np.where(rpm < corner_rpm, 7e4, 1e6))


# The soft piece resonates at 1,412 rpm, so a corner at 1,400 rpm cuts that peak off on its flank.
@pytest.mark.parametrize(
    "line",
    [with_a_pendulum(), with_a_curve(1800), with_a_curve(1400)],
    ids=["pendulum", "curve", "corner"],
)
@pytest.mark.parametrize(("utilisation", "status"), [(0.97, "ok"), (1.03, "UNPROVEN")])
def test_a_peak_beyond_the_run_is_judged(tmp_path, line, utilisation, status):
    """The real line is excited twice as strongly as the file says."""
    keys, coupling, real = line
    write_tracks(tmp_path, RUN, {2: real(RUN)[0]}, "deg peak")
    limit = real(DENSE)[1].max() / utilisation
    coupling = coupling | {"from": "m1", "to": "m2", "damping": 2, "max_vibratory_torque": limit}
    excitations = [{"at": "m1", "order": 2, "torque": 20}]
    machine = chain(
        [1, 4], [], couplings=[coupling], excitations=excitations, speed_range=[1000, 2000], **keys
    )
    machine["speed"] = "2000 rpm"
    machine["measurements"] = [{"file": str(tmp_path / "run.csv"), "at": "m1"}]
    judged = criterion("measured stress", crankcalc.load(machine))
    assert judged["value"] == pytest.approx(utilisation, rel=5e-3)
    assert judged["status"] == status


@pytest.mark.parametrize("corner_rpm", [1380, 1405, 1409])
@pytest.mark.parametrize(("utilisation", "passes"), [(0.98, True), (1.02, False)])
def test_torsion_finds_the_peak_that_a_corner_cuts_off(corner_rpm, utilisation, passes):
    keys, coupling, real = with_a_curve(corner_rpm)
    limit = real(DENSE)[1].max() / utilisation
    coupling = coupling | {"from": "m1", "to": "m2", "damping": 2, "max_vibratory_torque": limit}
    excitations = [{"at": "m1", "order": 2, "torque": 40}]
    machine = chain(
        [1, 4], [], couplings=[coupling], excitations=excitations, speed_range=[1000, 2000], **keys
    )
    tables = crankcalc.torsion(machine | {"speed": "2000 rpm"}).tables
    assert tables["shafts"]["utilisation"] == pytest.approx([utilisation], rel=2e-3)
    assert (tables["verdict"]["verdict"][0] == "pass") is passes
