"""The closed-form beam-column against a numerical solution of its differential equation."""

import numpy as np
import pytest
from scipy.integrate import solve_bvp

from crankcalc.mechanics.rod.shank import BendingLoad, LoadedShank, ShankBeam, critical_load

SHANK = ShankBeam(2e-4, 1.2e-8, 0.012, 3e-9, 206e9, 700e6, 1.6, 0.3)
STIFFNESS = SHANK.youngs_modulus * SHANK.second_moment


def integrated_moment(small_end, big_end, end_moment, thrust):
    """M″ + (S/EI)·M = −q, from M = 0 at the small end to the link rods' moment at the big end."""
    length = SHANK.length

    def slopes(x, state):
        load = small_end + (big_end - small_end) * x / length
        return np.array([state[1], -load - thrust / STIFFNESS * state[0]])

    x = np.linspace(0, length, 2001)
    solution = solve_bvp(slopes, lambda a, b: [a[0], b[0] - end_moment], x, np.zeros((2, len(x))))
    return np.abs(solution.y[0]).max()


LOADS = [(2e3, 2e4, 0.0), (-8e3, 1e4, 0.0), (1e3, 9e3, 90.0), (1e3, 9e3, -60.0)]


@pytest.mark.parametrize("loads", LOADS)
@pytest.mark.parametrize("share_of_euler", [-3, -0.2, 0, 1e-7, 0.3, 0.9])
def test_bending_moment(loads, share_of_euler):
    thrust = share_of_euler * SHANK.euler_load
    (found,) = LoadedShank(
        SHANK, BendingLoad(*np.array(loads)[:, None]), np.array([thrust])
    ).greatest_moment
    assert found == pytest.approx(integrated_moment(*loads, thrust), rel=1e-5)


@pytest.mark.parametrize("loads", LOADS)
def test_the_critical_load_brings_the_worst_fibre_to_the_limit(loads):
    (thrust,) = critical_load(SHANK, BendingLoad(*np.array(loads)[:, None]))
    bending = integrated_moment(*loads, thrust) * SHANK.fibre_distance / SHANK.second_moment
    assert thrust / SHANK.area + bending == pytest.approx(SHANK.elastic_limit, rel=1e-5)


def test_a_slender_straight_shank_fails_at_its_euler_load():
    slender = SHANK._replace(length=1.0)
    (thrust,) = critical_load(slender, BendingLoad(*np.zeros((3, 1))))
    assert thrust == pytest.approx(np.pi**2 * STIFFNESS)
