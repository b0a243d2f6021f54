"""Each shortcut of the searches for peaks gives the answer that the exhaustive search gives."""

import numpy as np
import pytest

from crankcalc.numerics import peaks as searches
from crankcalc.numerics.periodic import cycle_grid
from crankcalc.numerics.screening import exhaustive
from crankcalc.numerics.synthesis import extremes

HALF_ORDERS = np.arange(1, 25) / 2
GEARED_ORDERS = np.sort(np.r_[HALF_ORDERS[:12], 20 / 21, 40 / 21])


class Counted:
    """This wraps a function, and counts the points along the last axis of its first argument."""

    def __init__(self, function):
        self.function = function
        self.points = 0

    def __call__(self, at, *others):
        self.points += at.shape[-1]
        return self.function(at, *others)


def in_both_modes(search, counted):
    """Return the screened and the exhaustive result, once the second is seen to do more work."""
    screened = search()
    screened_points, counted.points = counted.points, 0
    with exhaustive():
        complete = search()
    assert counted.points > screened_points
    return screened, complete


def test_only_peaks_that_cannot_be_useful_are_left_unfinished():
    random = np.random.default_rng(0)
    centres, skews = random.uniform(-0.4, 0.4, (2, 300))

    @Counted
    def height(at, which):
        offset = at - centres[which]
        return 1 / (1 + 0.3 * offset**2 + 0.1 * skews[which] * offset**3)

    points = np.tile([[-1.0], [0.0], [1.0]], 300)
    heights = height.function(points, np.arange(300))
    min_useful = random.uniform(0.98, 1.02, 300)
    (_, screened), (_, complete) = in_both_modes(
        lambda: searches.refine_peaks(height, points, heights, min_useful), height
    )
    assert complete == pytest.approx(1, rel=1e-6)  # each peak's height, by its formula
    is_useful = complete > min_useful
    assert 100 < is_useful.sum() < 200
    assert screened[is_useful] == pytest.approx(complete[is_useful], rel=1e-6)


def test_a_ripple_beside_a_resonance_needs_no_refining():
    centres = np.random.default_rng(1).uniform(0.1, 0.3, 50)

    @Counted
    def height(at, which):
        return 1 / (1 + ((at - centres[which]) / 0.1) ** 2) + 0.2 / (1 + ((at - 0.8) / 0.1) ** 2)

    screened, complete = in_both_modes(
        lambda: searches.highest_in(height, np.zeros(50), np.ones(50)), height
    )
    assert np.array(screened) == pytest.approx(np.array(complete))
    dense = height.function(np.linspace(0, 1, 10_001)[:, None], np.arange(50))
    assert complete[1] == pytest.approx(dense.max(axis=0), rel=1e-6)


@pytest.mark.parametrize("rivalry", [1.0, 1e-3])
def test_the_highest_few_peaks_of_a_cycle_hold_its_greatest_value(rivalry):
    """With small lower orders, the seven peaks of order 7 are nearly equal."""
    orders = np.arange(1, 13)
    phasors = rivalry * np.random.default_rng(2).normal(size=(20, 12, 2)) @ [1, 1j] / orders
    phasors[:, 6] += np.exp(1j * np.arange(20))
    signals = Counted(lambda angles: (phasors @ np.exp(1j * np.outer(orders, angles))).imag)
    grid = cycle_grid(2 * np.pi, np.empty(0), np.empty(0))
    values = signals.function(grid.angles)
    (screened, _), (complete, _) = in_both_modes(
        lambda: searches.cycle_peaks(signals, grid, values), signals
    )
    # Between nodes 1° apart, order 7 rises by at most 1 − cos 3.5°, which is 0.19 %.
    assert screened == pytest.approx(complete, rel=1e-12 if rivalry == 1 else 0.0019)
    dense = signals.function(np.linspace(0, 2 * np.pi, 50_001))
    assert complete == pytest.approx(dense.max(axis=1), rel=1e-6)


@pytest.mark.parametrize(("orders", "most_missed"), [(HALF_ORDERS, 1e-3), (GEARED_ORDERS, 6e-3)])
def test_the_best_sample_of_a_harmonic_sum_leads_to_its_extreme(orders, most_missed, monkeypatch):
    refined = Counted(searches._series_peak)
    monkeypatch.setattr(searches, "_series_peak", refined)
    phasors = np.random.default_rng(3).normal(size=(200, len(orders), 2)) @ [1, 1j]
    phasors[0] = 0
    screened, complete = in_both_modes(lambda: np.array(extremes(phasors, orders)), refined)
    assert list(complete[:, 0]) == [0, 0]
    amplitudes = (complete[0] - complete[1])[1:] / 2
    missed = ((complete - screened) * [[1], [-1]])[:, 1:] / amplitudes
    assert missed.min() > -1e-12
    assert missed.max() < most_missed
    assert np.median(missed) < 1e-12
