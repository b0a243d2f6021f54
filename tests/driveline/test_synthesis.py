"""The extremes of a sum of orders, against very many samples."""

import numpy as np
import pytest

from crankcalc.numerics.synthesis import extremes

HALVES = np.arange(1, 25) / 2


@pytest.mark.parametrize(
    ("orders", "turns"),
    [(HALVES, 2), (np.array([2.0, 4, 6]), 1), (np.sort(np.r_[HALVES[:12], 20 / 21, 40 / 21]), 42)],
)
@pytest.mark.parametrize("falling", [0, 1, 2])
def test_the_highest_and_the_lowest_are_found(orders, turns, falling):
    random = np.random.default_rng(falling)
    phasors = random.normal(size=(60, len(orders), 2)) @ [1, 1j] / orders**falling
    angles = np.linspace(0, 2 * np.pi * turns, 2500 * turns)
    sums = (phasors @ np.exp(1j * np.outer(orders, angles))).imag
    missed = (np.array(extremes(phasors, orders)) - [sums.max(axis=1), sums.min(axis=1)]) / (
        np.ptp(sums, axis=1) / 2
    )
    assert np.abs(missed).max() < 2e-3
    assert np.abs(missed).mean() < 5e-5


def test_orders_with_no_common_period_add_and_nothing_gives_nothing():
    phasors = np.array([[3, 0, 4j], [0, 0, 0]])
    highest, lowest = extremes(phasors, np.array([1, 2, np.pi + 1e-4]))
    assert (highest, lowest) == (pytest.approx([7, 0]), pytest.approx([-7, 0]))
