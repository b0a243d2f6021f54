"""A fixed propeller loses its load at the top of the range, even if no overspeed is given."""

import numpy as np
import pytest

import crankcalc
from tests.support.designs import RPM, burn, criterion, diesel, driving

STIFFNESS, LOSS_FACTOR, ENGINE, DRIVEN = 5e6, 0.2, 1.2, 2.0
TOP = 5000  # rpm


def petrol_four(**values):
    """Return a four with heavy pistons, whose gas torque under load relieves their inertia."""
    line = driving(stiffness=f"{STIFFNESS} N*m/rad", max_peak_torque="10 kN*m")
    line["shaft_line"]["masses"][1]["absorbs"] = "170 kW"
    line["shaft_line"]["engine_load"] = "propeller-law"
    engine = {
        "speed": f"{TOP} rpm",
        "engine.speed_range": [4900, TOP],
        "engine.compression_ratio": 9,
        "engine.piston.mass": "2 kg",
        "engine.pressure": burn(12, 1, ignition="spark"),
    }
    return diesel(**line | engine | values)


@pytest.fixture(scope="module")
def unloaded_peak():
    """Return the elastic torque's peak, by the closed form for two masses on a rigid crank."""
    unfired = petrol_four(**{"duty.idle_imep": "0 bar"})
    torque = crankcalc.torque(unfired, load=0).tables["cycle"]["torque_Nm"][:720]
    harmonics = np.fft.rfft(torque)[:25]
    frequency = np.arange(25) / 2 * TOP * RPM
    spring = STIFFNESS * (1 + 1j * LOSS_FACTOR)
    carried = STIFFNESS * DRIVEN / (spring * (ENGINE + DRIVEN) - frequency**2 * ENGINE * DRIVEN)
    carried[0] = 0
    return np.abs(np.fft.irfft(harmonics * carried, 720)).max()


def test_the_peak_is_that_of_an_overspeed_just_above_the_range(unloaded_peak):
    at_top, above = (
        crankcalc.torsion(petrol_four(**duty)).tables["peaks"]["peak_Nm"][0]
        for duty in ({}, {"duty": {"overspeed": TOP + 0.5}})
    )
    assert at_top == pytest.approx(unloaded_peak, rel=2e-3)
    assert at_top == pytest.approx(above, rel=1e-3)


@pytest.mark.parametrize(("share", "status"), [(0.99, "EXCEEDED"), (1.01, "ok")])
def test_that_peak_is_held_against_the_limit(unloaded_peak, share, status):
    limit = {"shaft_line.couplings.coupling.max_peak_torque": f"{share * unloaded_peak} N*m"}
    assert criterion("peak torque", petrol_four(**limit))["status"] == status
