"""The steam-engine rod of Hahn (1904), at 45° under 15,000 kgf."""

import math

import numpy as np
import pytest

import crankcalc
from tests.support.machines import KGF, row, to_digits


@pytest.fixture(scope="module")
def tables():
    return crankcalc.rod("hahn-steam", angle=45, axial_force="15000 kgf").tables


def test_transverse_inertia(tables):
    (found,) = tables["inertia"].rows()
    assert abs(found["small_end_transverse_m_s2"]) == to_digits("9.898")  # printed 10.0
    # He prints 90.0, but his own force needs about 79.
    assert abs(found["big_end_transverse_m_s2"]) == to_digits("78.957")
    assert abs(found["transverse_N"]) == to_digits("6584.2")
    assert abs(found["transverse_N"]) == pytest.approx(675 * KGF, rel=0.01)  # read off a drawing
    assert found["from_small_end_m"] == to_digits("1.2591")


def test_critical_loads(tables):
    (found,) = tables["strength"].rows()
    assert found["euler_N"] == to_digits("3629541")
    assert found["euler_N"] == pytest.approx(375_000 * KGF, rel=0.014)  # he takes π² as 10
    assert found["critical_uniform_N"] == to_digits("1650144")
    assert found["critical_N"] == to_digits("1649036")
    # He finds 10.2, mostly because his series has 5760 where 46080 belongs.
    assert found["critical_uniform_N"] / found["axial_N"] == to_digits("11.22")
    assert found["safety"] == to_digits("11.21")


def test_piston_acceleration():
    cycle = crankcalc.kinematics("hahn-steam", step=0.1).tables["cycle"]
    scale = -0.4 * (150 * math.pi / 30) ** 2
    exact = {0: "1.20000", 45: "0.70917", 90: "-0.20412", 135: "-0.70505", 180: "-0.80000"}
    for angle, value in exact.items():
        assert row(cycle, angle_deg=angle)["acceleration_m_s2"] / scale == to_digits(value)
    near = slice(780, 800)
    zero = np.interp(0, cycle["acceleration_m_s2"][near], cycle["angle_deg"][near])
    assert zero == to_digits("79.100")  # his two-term formula gives 79°16′


def test_half_of_a_uniform_rod_slides(tables):
    errors = {r["rule"]: r["mass_error"] for r in tables["sliding_mass"].rows()}
    assert row(tables["sliding_mass"], rule="exact")["mass_kg"] == pytest.approx(148.2 / 2)
    assert errors["all of the rod"] == pytest.approx(1)
    assert errors["two thirds"] == pytest.approx(1 / 3)
    assert errors["half"] == 0
