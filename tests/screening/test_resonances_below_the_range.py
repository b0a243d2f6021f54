"""The warning of a resonance below the range is the same when only the strongest are solved."""

import re

import numpy as np
import pytest

import crankcalc
from crankcalc.numerics.screening import exhaustive
from tests.support.designs import diesel, driving


def warned(machine):
    """Return the speed and the torque that the warning names."""
    (message,) = (w.message for w in crankcalc.torsion(machine).warnings if "crosses" in w.message)
    speed, torque = re.search(r"crosses ([\d.]+) rpm.* settle at ([\d.]+) N", message).groups()
    return float(speed), float(torque)


@pytest.mark.parametrize("seed", range(5))
def test_the_strongest_resonances_hold_the_worst(seed):
    between = np.random.default_rng(seed).uniform
    coupling = {"stiffness": f"{between(2, 9)} kN*m/rad", "loss_factor": between(0.08, 0.3)}
    machine = diesel(**driving(max_torque="400 N*m", **coupling))
    screened = warned(machine)
    with exhaustive():
        full = warned(machine)
    assert screened != full
    assert screened == pytest.approx(full, rel=0.02)
