"""`fit` descends from a few of its surveyed points, and judges a fine run at some of its speeds."""

import numpy as np
import pytest

import crankcalc
from crankcalc.analyses.fit.comparison import MeasurementComparison
from crankcalc.analyses.fit.fitting.search import local_minima
from crankcalc.analyses.fit.reading.read import read_measurements
from crankcalc.analyses.fit.verdict.speeds import speeds_to_judge
from crankcalc.commands.run import CommandRun
from crankcalc.numerics.screening import exhaustive
from tests.support.measured import RANGE, measured_line, stress


@pytest.mark.parametrize("seed", range(3))
def test_a_few_starts_find_the_least_squares_that_all_of_them_find(seed):
    random = np.random.default_rng(seed)
    true = random.uniform([-0.6, -1.5], [0.3, 1.0])  # logarithms, of stiffness and of damping

    def curves(logarithms):
        stiffness, damping = np.exp(logarithms) * (1e5, 10)
        return np.concatenate([stress(order, 20, RANGE, stiffness, damping) for order in (2, 3)])

    measured = curves(true) * random.normal(1, 0.03, 2 * len(RANGE))

    def solved():
        high = np.log([3, 10])
        minima = local_minima(lambda point: np.log(curves(point) / measured), -high, high)
        return min(minima, key=lambda minimum: minimum.sum_of_squares).point, len(minima)

    screened, screened_starts = solved()
    with exhaustive():
        complete, complete_starts = solved()
    assert complete_starts > 10 * screened_starts
    assert screened == pytest.approx(complete, abs=1e-3)
    assert screened == pytest.approx(true, abs=0.05)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("noise", [0.0, 0.03])
def test_the_speeds_that_are_skipped_add_no_more_than_the_scatter(tmp_path, noise, seed):
    random = np.random.default_rng(seed)
    rpm = np.linspace(1000, 2000, 1000)
    torques = dict(zip((0.5, 1, 2, 3), random.uniform(1, 3, 4) * (200, 50, 10, 10), strict=True))
    tracks = {
        order: stress(order, 1.2 * torque, rpm) * random.normal(1, noise, len(rpm))
        for order, torque in torques.items()
    }
    path = measured_line(tmp_path, torques, tracks, rpm=rpm)

    def solved():
        run = CommandRun(path)
        comparison = MeasurementComparison(run, *read_measurements(run))
        by_id = {judgement.id: judgement for judgement in crankcalc.fit(path).judgements}
        return by_id["measured-stress"].value, len(speeds_to_judge(comparison, []))

    screened, screened_speeds = solved()
    with exhaustive():
        complete, complete_speeds = solved()
    assert complete_speeds >= len(rpm) > 4 * screened_speeds
    # Without noise, the orders' sum still peaks a little beside the point that a band keeps.
    assert screened <= complete <= screened * (1.002 + noise)
