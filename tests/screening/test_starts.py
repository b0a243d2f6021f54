"""A screened start or stop has the outcome of an exhaustive one, and nearly its peak."""

import pytest

import crankcalc
from crankcalc.numerics.screening import exhaustive
from tests.verdict.test_starts_and_stops import generator


@pytest.mark.parametrize(("limit", "shortfall"), [(4000, 0.1), (2100, 0.05)])
def test_a_few_angles_find_the_peak_of_an_assumed_start(limit, shortfall):
    machine = generator({"duty.start_surplus": "60 %", "duty.misfire": 2}, limit)

    def verdict():
        (found,) = crankcalc.transient(machine, event="start", order=6).tables["verdict"].rows()
        return found

    screened = verdict()
    with exhaustive():
        thorough = verdict()
    assert screened["verdict"] == thorough["verdict"]
    assert 1 - shortfall < screened["utilisation"] / thorough["utilisation"] < 1.01
