"""Comparing with a limit, and ranking outcomes."""

import math

import pytest

from crankcalc.duty.condition import OperatingCondition
from crankcalc.verdicts.judgement import (
    Caution,
    Judgement,
    Outcome,
    compared,
    least_margin,
    merge_findings,
    subject_to,
    unjudged_unless_it_fails,
)
from tests.support.designs import RPM

PASS, BARRED, UNJUDGED, UNPROVEN, FAIL = Outcome


def test_the_outcomes_rise_from_best_to_worst_with_their_released_words():
    assert [(one.word, one.status, one.passes, one.tone) for one in sorted(Outcome)] == [
        ("pass", "ok", True, "good"),
        ("barred", "ok", True, ""),
        ("unrated", "not judged", False, ""),
        ("incomplete", "UNPROVEN", False, "bad"),
        ("fail", "EXCEEDED", False, "bad"),
    ]
    assert [Outcome.named(one.word) for one in Outcome] == list(Outcome)
    assert Outcome.named("EXCEEDED") is FAIL


@pytest.mark.parametrize(
    ("bound", "value", "outcome", "margin"),
    [
        ("max", 7.0, PASS, 0.125),
        ("max", 8.0, PASS, 0.0),
        ("max", 8.01, FAIL, -0.00125),
        ("max", 20.0, FAIL, -1.5),
        ("max", math.inf, FAIL, -math.inf),
        ("min", 18.0, PASS, 1.25),
        ("min", 8.0, PASS, 0.0),
        ("min", 7.99, FAIL, -0.00125),
    ],
)
def test_a_value_is_held_against_its_limit(bound, value, outcome, margin):
    found = compared(bound, value, 8.0)
    assert (found.outcome, found.margin) == (outcome, pytest.approx(margin))


def test_an_unknown_value_passes_no_limit():
    assert compared("max", math.nan, 8.0).outcome is UNPROVEN


def test_a_margin_counts_from_its_zero_and_is_unknown_where_it_is_not_the_cause():
    assert compared("max", 130.0, 160.0, zero=100.0).margin == pytest.approx(0.5)
    assert compared("min", -1.0, -4.0).margin == pytest.approx(0.75)
    assert math.isnan(compared("max", -1.0, 0.0).margin)
    for value in (0.5, 7.5, 8.0):
        assert math.isnan(compared("max", value, 8.0).replace(outcome=UNPROVEN).margin)


def test_the_tightest_has_the_worst_outcome_and_then_the_least_margin():
    rows = [compared("max", value, 10.0, part=str(value)) for value in (3.0, 9.0, 9.1, 5.0)]
    assert least_margin(rows).part == "9.1"
    doubtful = rows[0].replace(outcome=UNPROVEN)
    assert least_margin([*rows, doubtful]) is doubtful
    failures = [
        compared("max", 11.0, 10.0),
        compared("min", 5.0, 10.0),
        rows[0].replace(outcome=FAIL),
    ]
    assert least_margin([doubtful, *failures]) is failures[1]
    assert least_margin([rows[1], rows[1].replace(part="its twin")]) is rows[1]


def test_the_gravest_keeps_each_reason_once_and_every_caution():
    first, second = Caution(("a",), "first"), Caution(("b",), "second")
    found = merge_findings(
        [
            Judgement(PASS, "Mild.", cautions=(first,)),
            Judgement(UNPROVEN, "Unsure."),
            Judgement(FAIL, "Broken.", part="shaft"),
            Judgement(PASS, "", cautions=(second,)),
            Judgement(PASS, "Mild."),
        ]
    )
    assert (found.outcome, found.part, found.reason) == (FAIL, "shaft", "Broken. Unsure. Mild.")
    assert found.cautions == (first, second)


@pytest.mark.parametrize("outcome", Outcome)
def test_a_doubt_or_a_missing_load_takes_away_a_pass_and_nothing_else(outcome):
    found = Judgement(outcome, value=3.0)
    in_doubt = subject_to(found, [Judgement(UNPROVEN, "Why.")])
    assert (in_doubt.outcome, in_doubt.value) == (UNPROVEN if outcome <= BARRED else outcome, 3.0)
    assert subject_to(found, []) is found
    lacking = unjudged_unless_it_fails(found, "key", "why")
    assert lacking.outcome is (UNJUDGED if outcome <= BARRED else outcome)


def test_a_row_names_its_part_and_its_conditions():
    found = Judgement(PASS, part="throw 1", condition=OperatingCondition(900 * RPM, 0.0))
    assert found.where == "throw 1, 900 rpm, no load"
    assert found.replace(part="", also="more").where == "900 rpm, no load; more"
