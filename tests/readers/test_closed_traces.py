"""Traces of the closed part of the cycle, completed from `intake` and `exhaust`."""

import numpy as np
import pytest

import crankcalc
from tests.support.machines import engine, refusal
from tests.support.traces import ANGLES, IMEP, assert_the_curve, bar, table, with_trace

pytestmark = pytest.mark.usefixtures("folder")

CLOSED = np.arange(-140.0, 131)
AMBIENT = {"intake": "1 bar", "exhaust": "1 bar"}


@pytest.mark.parametrize(
    "angles",
    [CLOSED, CLOSED + 720, np.sort(CLOSED % 720), ANGLES[180:541], ANGLES[:491]],
    ids=["about 0", "about 720", "at both ends", "one turn", "with the intake stroke"],
)
def test_the_closed_part_gives_the_whole_curve(angles):
    assert_the_curve(with_trace(table(angles=angles), **AMBIENT))


def test_a_two_stroke_needs_only_the_intake():
    assert_the_curve(with_trace(table(angles=CLOSED), cycle=2, intake="1 bar"))


def test_the_pumping_loop_is_the_difference_of_the_two_pressures():
    text = table("angle,p [barg]", angles=ANGLES[180:541], curve=lambda a: bar(a) - 1.01325)
    result = crankcalc.pressure(with_trace(text, intake="0.5 bar", exhaust="1.5 bar"), step=1)
    assert result.tables["cycle"]["pressure_Pa"][[270, 450]] == pytest.approx([1.5e5, 0.5e5])
    # The ramps at the dead centres round the loop's corners.
    assert result.tables["cylinders"]["imep_Pa"] == pytest.approx([IMEP - 1e5], abs=0.02e5)
    assert "completed from" in result.notes[0]


def test_each_trace_may_have_its_own_pressures(folder):
    (folder / "t.csv").write_text(table(angles=CLOSED))
    traces = [
        {"file": "t.csv", "speed": 2000},
        {"file": "t.csv", "speed": 4000, "exhaust": "3 bar"},
    ]
    result = crankcalc.pressure(engine(pressure={"traces": traces, **AMBIENT}), step=1)
    assert result.tables["cycle"]["pressure_Pa"][270] == pytest.approx(2e5)


@pytest.mark.parametrize(
    ("angles", "keys", "words"),
    [
        (CLOSED, {}, "give 'intake' and 'exhaust'"),
        (CLOSED, {"intake": "1 bar"}, "exhaust: missing"),
        (CLOSED[100:], AMBIENT, "at least 90° on each side"),
        (np.delete(CLOSED, range(120, 160)), AMBIENT, "missing, from -21° to 20°"),
        (np.delete(ANGLES, range(340, 380)), AMBIENT, "at least 90° on each side"),
    ],
)
def test_compression_and_combustion_are_never_made_up(angles, keys, words):
    assert words in refusal(with_trace(table(angles=angles), **keys))


def test_a_whole_trace_is_left_as_it_is():
    result = crankcalc.pressure(with_trace(table(), exhaust="3 bar"))
    assert result.tables["cylinders"]["imep_Pa"] == pytest.approx([IMEP], rel=1e-3)
    assert "not used" in str(result.warnings)
