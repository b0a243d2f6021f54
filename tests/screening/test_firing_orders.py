"""Ranking by torsion solves only the least excited firing orders in full."""

import numpy as np
import pytest

import crankcalc
from crankcalc.numerics.screening import exhaustive


def solved_orders(machine):
    """Return the utilisation of each firing order that was solved in full, best first."""
    orders = crankcalc.firing_orders(machine, any_crank=True, rank_by="torsion").tables["orders"]
    solved = orders.take(np.isfinite(orders["utilisation"]))
    return dict(zip(solved["firing_order"], solved["utilisation"], strict=True))


@pytest.mark.parametrize("values", [{}, {"shaft_line.dampers": None}], ids=["damped", "undamped"])
def test_screening_changes_no_stress_and_comes_near_the_best_order(values):
    machine = crankcalc.load("inline-6", values)
    screened = solved_orders(machine)
    with exhaustive():
        every = solved_orders(machine)

    # The best twelve and the file's own, against all 5! orders of six cylinders.
    assert (len(screened), len(every)) == (13, 120)
    # Only the exhaustive mode seeks the sum of the orders over the speed, which adds 0.1 % here.
    assert screened == pytest.approx({order: every[order] for order in screened}, rel=2e-3)
    # The excitation of one resonance is only a guide to the stress: the best of all the orders
    # is not among the twelve, and is 2 to 3 % better than theirs.
    assert min(screened.values()) == pytest.approx(min(every.values()), rel=0.03)
