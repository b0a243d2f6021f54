"""Screening the crank angles by Perry's estimate does not raise a shank's least safety factor."""

import numpy as np
import pytest

from crankcalc.mechanics.rod.shank import (
    BendingLoad,
    LoadedShank,
    ShankBeam,
    screened_safety_factors,
)
from crankcalc.numerics.screening import exhaustive

ANGLES = np.linspace(0, 2 * np.pi, 120, endpoint=False)
SECTION = ShankBeam(2e-4, 1.2e-8, 0.012, np.nan, 206e9, 700e6, 1.6, 0.3)


def random_shank(seed):
    """A stocky or slender shank, whose thrust, whip and link rods' moment peak at other angles."""
    random = np.random.default_rng(seed)
    shank = SECTION._replace(length=random.uniform(0.15, 0.9))
    capacity = min(shank.area * shank.elastic_limit, shank.euler_load)
    yield_moment = shank.elastic_limit * shank.second_moment / shank.fibre_distance

    def wave(greatest):
        return random.uniform(0, greatest) * np.sin(ANGLES + random.uniform(0, 2 * np.pi))

    whip = 3 * yield_moment / shank.length**2
    bending = BendingLoad(wave(whip), wave(whip), wave(0.3 * yield_moment))
    return LoadedShank(shank, bending, capacity * (0.3 + wave(0.4)))


@pytest.mark.parametrize("seed", range(20))
def test_the_least_safety_factor_is_that_of_solving_every_angle(seed):
    shank = random_shank(seed)
    screened = screened_safety_factors(shank)
    with exhaustive():
        exact = screened_safety_factors(shank)
    # The critical load's own iteration stops within about 1e-8.
    assert screened.min() == pytest.approx(exact.min(), rel=1e-6)
    assert screened.argmin() == exact.argmin()


def test_the_angles_far_from_the_least_keep_their_estimate():
    shank = random_shank(0)
    screened = screened_safety_factors(shank)
    with exhaustive():
        exact = screened_safety_factors(shank)
    is_estimate = np.abs(screened / exact - 1) > 1e-4
    assert is_estimate.any()
    assert exact[is_estimate].min() > 1.1 * exact.min()


def test_an_estimate_that_is_far_too_low_errs_on_the_safe_side():
    shank = random_shank(1392)  # the only one of the first 1500 on which the two modes differ
    screened = screened_safety_factors(shank).min()
    with exhaustive():
        exact = screened_safety_factors(shank).min()
    assert 0.9 * exact < screened <= exact
