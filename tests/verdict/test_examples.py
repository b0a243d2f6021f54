"""No bundled example fails, and three are judged whole."""

import pytest

import crankcalc
from crankcalc.verdicts.catalogue import ANYTHING_JUDGED

WHOLE = "small-block-v8", "generator-set", "tug"


@pytest.mark.parametrize("name", crankcalc.example_names())
def test_an_example_passes_all_that_is_judged(name):
    # The generator set's tolerances take many seconds, so `make bench` checks them.
    limits = crankcalc.check(name, design=True, strict=name in WHOLE, nominal=True).tables["limits"]
    assert set(limits["limit"][~limits["passed"]]) <= (
        {ANYTHING_JUDGED.name} if name not in WHOLE else set()
    )
