"""A sweep's values may be words: choices, true or false, and names."""

import csv
import io
import json
import subprocess
import sys

import pytest

import crankcalc
from tests.support.machines import engine

PEAK = "torque.summary.max_Nm"
BOLTS = {"thread": "M10x1", "grade": "10.9", "to_yield": True}
SIX = engine(
    layout={"type": "inline", "cylinders": 6, "pitch": "120 mm"},
    firing_order="1-5-3-6-2-4",
    pressure={"bmep": "9 bar", "peak": "70 bar", "ignition": "spark"},
    rod={**engine()["engine"]["rod"], "bolts": BOLTS},
)


def alone(address, values):
    """Return the highest value of a result, for one machine that is run without a sweep."""
    command, table, column = address.split(".")
    return getattr(crankcalc, command)(crankcalc.load(SIX, values)).tables[table][column].max()


@pytest.mark.parametrize(
    ("key", "values", "words", "shown"),
    [
        ("engine.pressure.ignition", "spark, compression", ["spark", "compression"], PEAK),
        (
            "engine.rod.bolts.thread",
            iter(["M10x1", "M8x1"]),
            ["M10x1", "M8x1"],
            "rod.bolts.preload_N",
        ),
        (
            "engine.firing_order",
            "1-5-3-6-2-4,1-2-3-4-5-6",
            ["1-5-3-6-2-4", "1-2-3-4-5-6"],
            "balance.free.couple_forward_Nm",
        ),
    ],
)
def test_each_word_gives_the_machine_that_has_it(key, values, words, shown):
    points = crankcalc.sweep(SIX, vary={key: values}, show=shown).tables["points"]
    expected = [alone(shown, {key: word}) for word in words]
    assert points[key].tolist() == words
    assert points[shown] == pytest.approx(expected)
    assert expected[0] != pytest.approx(expected[1])


def test_true_and_false_are_words_too():
    # A V6 of 90° fires evenly only on split pins.
    vee = engine(layout={"type": "vee", "cylinders": 6, "bank_angle": 90, "pitch": "120 mm"})
    vee["engine"]["layout"]["split_pins"] = True
    vee["engine"]["firing_order"] = "1-4-2-5-3-6"
    key, shown = "engine.layout.split_pins", "pressure.cylinders.firing_deg[cylinder=4]"
    vee["engine"]["pressure"] = SIX["engine"]["pressure"]
    points = crankcalc.sweep(vee, vary={key: [True, False]}, show=shown).tables["points"]
    assert points[key].tolist() == ["true", "false"]
    assert points[shown][0] == pytest.approx(120)
    assert "cannot fire evenly" in points["problem"][1]


def test_a_wrong_word_marks_its_point_and_a_wrong_key_is_an_error():
    vary = {"engine.pressure.ignition": "spark,sparc"}
    points = crankcalc.sweep(SIX, vary=vary, show=PEAK).tables["points"]
    assert points["valid"].tolist() == [True, False]
    assert "'sparc' is not known" in points["problem"][1]
    with pytest.raises(crankcalc.InputError, match="unknown key"):
        crankcalc.sweep(SIX, vary={"engine.pressure.ignitoin": "spark,compression"}, show=PEAK)


def test_the_best_point_keeps_its_word_and_none_lies_between_words():
    key, words = "engine.pressure.ignition", ["spark", "compression"]
    vary = {key: words, "engine.rod.length": "220:260mm:2"}
    (best,) = crankcalc.sweep(SIX, vary=vary, minimize=PEAK).tables["best"].rows()
    length = {"engine.rod.length": f"{best['engine.rod.length_m']} m"}
    assert best[key] == min(words, key=lambda word: alone(PEAK, {key: word, **length}))
    assert best["settings"].startswith(f"{key} = {best[key]} and ")
    with pytest.raises(crankcalc.InputError, match="no optimum between them"):
        crankcalc.sweep(SIX, vary={key: "spark:compression:3"}, minimize=PEAK)


def test_a_tolerance_on_a_choice_says_that_it_holds_no_number():
    tolerances = [{"key": "engine.pressure.ignition", "factor": [0.9, 1.1]}]
    with pytest.raises(crankcalc.InputError, match="does not hold a number"):
        crankcalc.check(SIX | {"tolerances": tolerances})


@pytest.mark.parametrize("others", [[], ["--vary", "engine.rod.length=230mm,250mm"]])
def test_words_reach_a_file_and_a_plot(tmp_path, others):
    file, plot = tmp_path / "six.yaml", tmp_path / "sweep.svg"
    file.write_text(json.dumps(SIX))
    words = ["--vary", "engine.pressure.ignition=spark,compression", *others, "--minimize", PEAK]
    command = [sys.executable, "-m", "crankcalc", "sweep", file, *words, "--plot", plot]
    printed = subprocess.check_output([*command, "--format", "csv"], text=True)
    rows = csv.DictReader(io.StringIO(printed))
    assert {row["engine.pressure.ignition"] for row in rows} == {"spark", "compression"}
    assert "compression" in plot.read_text()
