"""The peaks of a mounting's response that are not refined decide nothing."""

import numpy as np
import pytest

import crankcalc
from crankcalc.numerics.screening import exhaustive
from tests.support.machines import engine

UNITS = {"length": "m", "mass": "kg", "inertia": "kg*m^2", "linear_stiffness": "N/m"}


def random_mounting(seed):
    random = np.random.default_rng(seed)
    mounts = [
        {
            "at": random.uniform(-0.4, 0.4, 3),
            "stiffness": random.uniform(5e4, 4e5, 3),
            "loss_factor": random.uniform(0.02, 0.3),
        }
        for _ in range(4)
    ]
    section = {"mass": 180, "cg": [0.05, 0, 0], "inertia": [9, 12, 6], "mounts": mounts}
    return engine() | {"units": UNITS, "mounting": section | {"running_range": [200, 3000]}}


@pytest.mark.parametrize("seed", range(3))
def test_peaks_well_under_the_greatest_need_no_speeds_of_their_own(seed):
    def solved():
        tables = crankcalc.mounts(random_mounting(seed)).tables
        greatest = [
            *tables["peaks"]["load_N"],
            *tables["peaks"]["deflection_m"],
            *tables["running"]["velocity_m_s"],
        ]
        return greatest, len(np.unique(tables["severity"]["speed_rpm"]))

    screened, screened_speeds = solved()
    with exhaustive():
        complete, complete_speeds = solved()
    assert complete_speeds > screened_speeds
    assert screened == pytest.approx(complete, rel=1e-5)
