"""Pressure files that have no angles."""

import numpy as np
import openpyxl
import pytest

from tests.support.machines import engine, refusal
from tests.support.traces import ANGLES, assert_the_curve, bar, table, with_trace

pytestmark = pytest.mark.usefixtures("folder")


def column(head="p [bar]", form="{p:.6f}", **keys):
    return table(head, form, **keys)


FILES = {
    "no header": (column(""), {"unit": "bar"}),
    "title, name and unit": (column("boost 120 kPa\npressure\nbar"), {}),
    "decimal commas": (column().replace(".", ","), {}),
    "trailing separators": (column("p [bar];", "{p};"), {}),
    "double spaced": (column().replace("\n", "\n\n"), {}),
    "from TDC": (column(angles=ANGLES + 360), {}),
    "from BDC": (column(angles=ANGLES + 180), {"tdc": 180}),
    "repeated end": (column(angles=np.arange(-360.0, 361)), {}),
    "a tenth of a degree": (column(angles=np.arange(7200) / 10), {"step": 0.1}),
    "two cycles": (
        column(curve=lambda a: 0.9 * bar(a)) + "\n" + column("", curve=lambda a: 1.1 * bar(a)),
        {},
    ),
    "beside a time": (column("t [ms],p [bar]", "{i}e-1,{p}"), {}),
    "cycles as columns": (column("cycle 1;cycle 2", "{p};{p}"), {"unit": "bar"}),
    "closed part": (
        column(angles=np.arange(-140.0, 131)),
        {"tdc": 140, "intake": "1 bar", "exhaust": "1 bar"},
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_the_step_gives_the_angles(name):
    text, keys = FILES[name]
    assert_the_curve(with_trace(text, **{"step": "1 deg"} | keys))


def test_a_workbook_with_one_column():
    book = openpyxl.Workbook()
    for cell in ["p [bar]", *bar(ANGLES)]:
        book.active.append([cell])
    book.save("t.xlsx")
    assert_the_curve(engine(pressure={"file": "t.xlsx", "step": 1}))


REFUSED = {
    "no step": (column(), {}, "pressure.step: missing"),
    "no step, decimal commas": (column("").replace(".", ","), {"unit": "bar"}, "step"),
    "too small": (column(), {"step": 0.5}, "cover 360°"),
    "twice too large": (column(), {"step": 2}, "not alike"),
    "zero": (column(), {"step": 0}, "must be from"),
    "a count above the samples": (column("720"), {"step": 1, "unit": "bar"}, "721 rows"),
    "a lost sample": (
        column(angles=np.arange(-360.0, 361)).replace("60.000000", "n/a"),
        {"step": 1},
        "lacks a number after line 371",
    ),
    "angles as well": (table(), {"step": 1}, "has its own angles"),
    "both keys": (table(), {"step": 1, "angle_column": 1}, "not both"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_step_that_does_not_fit(name):
    text, keys, words = REFUSED[name]
    assert words in refusal(with_trace(text, **keys))
