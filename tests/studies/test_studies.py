"""Limits, sweeps and firing orders."""

import math

import numpy as np
import pytest

import crankcalc
from tests.support.machines import engine, row

# At TDC the pin carries 1 kg · R·ω² · (1 + R/L).
PIN = 0.06 * (100 * np.pi) ** 2 * 1.25


def limited(**limit):
    return engine() | {"limits": [{"result": "forces.peaks.max_N", **limit}]}


@pytest.mark.parametrize(("bound", "passed", "margin"), [("max", True, 0.5), ("min", False, -0.5)])
def test_a_limit_with_its_margin(bound, passed, margin):
    machine = limited(where={"joint": "piston_pin"}, **{bound: f"{2 * PIN / 1e3} kN"})
    (found,) = crankcalc.check(machine).tables["limits"].rows()
    assert found["passed"] is passed
    assert [found["value"], found["margin"]] == pytest.approx([PIN, margin])


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ({"where": {"joint": "link_pin"}, "max": "1 MN"}, "no row of peaks has joint = link_pin"),
        ({"where": {"cylindre": 1}, "max": "1 MN"}, "did you mean cylinder?"),
        ({"max": "3 kg"}, "is a mass"),
        ({"max": 3}, "has no unit"),
        ({"result": "rod.sliding_mass.share", "max": 100}, "write '100 %'"),
        ({}, "give max, min or both"),
        ({"result": "forces.peak.max_N", "max": "1 N"}, "did you mean peaks?"),
        ({"result": "bearings.peaks.specific_load_Pa", "max": "9 MPa"}, "no row has a value"),
        ({"result": "rod.strength.safety", "min": 2}, "engine.rod.section: missing"),
    ],
)
def test_a_limit_that_cannot_be_tested_is_an_error(limit, words):
    with pytest.raises(crankcalc.InputError) as caught:
        crankcalc.check(limited(**limit))
    assert words in str(caught.value)


SHOWN = "forces.peaks.max_N[joint=piston_pin]"


def test_a_sweep_over_two_keys_marks_what_is_no_machine():
    vary = {"engine.rod.length": "40mm:240mm:2", "speed": "1500,3000"}
    points = crankcalc.sweep(engine(), vary=vary, show=SHOWN).tables["points"]
    assert list(points["engine.rod.length_m"]) == [0.04, 0.04, 0.24, 0.24]
    assert list(points["valid"]) == [False, False, True, True]
    assert points["problem"][0]
    assert points[SHOWN] == pytest.approx([math.nan, math.nan, PIN / 4, PIN], nan_ok=True)


@pytest.mark.parametrize(
    ("key", "text", "values"),
    [
        ("engine.rod.length", "200,220,240mm", [0.2, 0.22, 0.24]),
        ("engine.rod.length", "200:240mm:3", [0.2, 0.22, 0.24]),
        ("engine.counterweight.balance_factor", "0.4:60%:3", [0.4, 0.5, 0.6]),
    ],
)
def test_a_unit_named_once_holds_for_all_values(key, text, values):
    points = crankcalc.sweep(engine(), vary={key: text}, show=SHOWN).tables["points"]
    assert next(iter(points.values())) == pytest.approx(values)


def test_the_best_point_lies_between_those_of_the_grid():
    machine = engine(counterweight={"mass": "1 kg", "radius": "60 mm"})
    goal = "balance.free.force_forward_N[order=1]"
    best = crankcalc.sweep(machine, vary={"engine.counterweight.mass": "0kg:4kg:5"}, minimize=goal)
    rotating, sliding = 0.8, 1.4
    assert best.tables["best"]["engine.counterweight.mass_kg"] == pytest.approx(
        [rotating + sliding / 2], abs=1e-4
    )


def test_the_best_point_keeps_the_limits():
    machine = limited(where={"joint": "piston_pin"}, max=f"{PIN / 2} N")
    tables = crankcalc.sweep(machine, vary={"speed": "1000:4000:4"}, maximize=SHOWN).tables
    assert list(tables["points"]["within_limits"]) == [True, True, False, False]
    assert tables["best"]["speed_rpm"] == pytest.approx([3000 / 2**0.5], abs=0.1)


@pytest.mark.parametrize(
    ("vary", "show", "words"),
    [
        ({"engine.rod.lenght": "1,2"}, SHOWN, "did you mean length?"),
        ({"name": "a:b:3"}, SHOWN, "no value between two words"),
        ({"engine.bore": "80:90:3"}, SHOWN, "has no unit"),
        ({"speed": "1:2:3"}, "forces.peaks.max", "did you mean max_N?"),
    ],
)
def test_a_sweep_that_cannot_run(vary, show, words):
    with pytest.raises(crankcalc.InputError) as caught:
        crankcalc.sweep(engine(), vary=vary, show=show).tables["points"]
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("example", "orders"),
    [("inline-4", {"1-3-4-2", "1-2-4-3"}), ("bramo-323", {"1-3-5-7-9-2-4-6-8"})],
)
def test_the_orders_that_a_crank_allows(example, orders):
    assert set(crankcalc.firing_orders(example).tables["orders"]["firing_order"]) == orders


@pytest.mark.parametrize(
    ("example", "any_crank", "count"), [("inline-6", True, 120), ("v8-crossplane", False, 8)]
)
def test_each_ranked_order_is_as_the_other_commands_find_it(example, any_crank, count):
    orders = crankcalc.firing_orders(example, any_crank=any_crank).tables["orders"]
    assert len(set(orders["firing_order"])) == count
    assert orders["current"].sum() == 1
    for found in orders.take([0, count // 2, -1]).rows():
        machine = crankcalc.load(example, {"engine.firing_order": found["firing_order"]})
        first = row(crankcalc.balance(machine).tables["free"], order=1)
        couple = first["couple_forward_Nm"] + first["couple_backward_Nm"]
        assert found["couple_1_Nm"] == pytest.approx(couple, abs=1e-6)
        mains = crankcalc.bearings(machine, bearing="main").tables["peaks"]["max_N"]
        assert found["main_bearing_N"] == pytest.approx(mains.max(), rel=1e-3)
        if machine.shaft_line:
            criticals = crankcalc.torsion(machine).tables["criticals"]
            critical = row(criticals, mode=found["torsion_mode"], order=found["torsion_order"])
            assert found["vector_sum"] == pytest.approx(critical["vector_sum"])


def test_the_smoothest_five_comes_first():
    # Of an inline five's orders, 1-2-4-5-3 and its reverse have the least first-order couple.
    machine = engine(
        layout={"type": "inline", "cylinders": 5, "pitch": "1 m"}, firing_order="1-2-3-4-5"
    )
    best = crankcalc.firing_orders(machine, any_crank=True).tables["orders"]["firing_order"][:2]
    assert set(best) == {"1-2-4-5-3", "1-3-5-4-2"}


def warned(machine, **limit):
    return " ".join(
        w.message for w in crankcalc.check(crankcalc.load(machine, {"limits": [limit]})).warnings
    )


def test_a_limit_that_may_be_laxer_than_meant_is_warned_of():
    assert "read as 50 %" in warned("inline-4", result="torque.summary.irregularity", max=0.5)
    assert not warned("inline-4", result="torque.summary.irregularity", max="0.5 %")
    assert "add a min" in warned(engine(), result="forces.cycle.x_N[joint=piston_pin]", max="6 kN")
    assert "coarse" in warned(
        engine(), result="torque.cycle.torque_Nm", max="9 kN*m", options={"step": 90}
    )
    assert "main 1" in warned(
        engine(bearings={"big_end": {"diameter": "5 cm", "width": "2 cm"}}),
        result="bearings.peaks.specific_load_Pa",
        max="1 GPa",
    )


def test_a_limit_on_a_rod_s_stress_holds_at_every_angle():
    greatest = crankcalc.rod("bramo-323-complete").tables["cycle"]["stress_Pa"].max()
    limit = {"result": "rod.strength.stress_Pa", "max": f"{0.99 * greatest} Pa"}
    assert not crankcalc.check(crankcalc.load("bramo-323-complete", {"limits": [limit]})).tables[
        "limits"
    ]["passed"][0]


def test_a_slow_rod_has_no_inertia_to_relieve_it():
    crawling = crankcalc.rod("inline-4", speed=10).tables["strength"]["safety"]
    assert crankcalc.rod("inline-4").tables["strength"]["slow_safety"] == pytest.approx(
        crawling, rel=1e-3
    )


def test_a_limit_on_the_torque_s_orders_sees_the_firing_order():
    values = {
        "engine.layout.cylinders": 8,
        "engine.firing_order": "1-8-3-4-7-2-5-6",
        "shaft_line": None,
        "ship": None,
    }
    limit = {"result": "harmonics.orders.inertia_torque_Nm", "max": "1 N*m"}
    machine = crankcalc.load("marine-two-stroke", values | {"limits": [limit]})
    assert crankcalc.check(machine).tables["limits"]["row"][0] == "order 8"


def test_the_best_point_slides_along_a_limit():
    limit = {"result": "kinematics.peaks.max_acceleration_m_s2", "max": "22000 m/s^2"}
    vary = {"speed": "3000:9000:5", "engine.stroke": "60:100mm:5"}
    machine = crankcalc.load("inline-4", {"limits": [limit]})
    (best,) = (
        crankcalc.sweep(machine, vary=vary, maximize="torque.summary.power_W").tables["best"].rows()
    )
    rpm = math.sqrt(22000 / 0.05 / (1 + 50 / 145)) * 30 / math.pi
    assert [best["speed_rpm"], best["engine.stroke_m"]] == pytest.approx([rpm, 0.1], rel=1e-4)


def test_a_sweep_keeps_each_kind_of_warning_once():
    result = crankcalc.sweep(
        "inline-6",
        vary={"shaft_line.speed_range.2": "1500,1600"},
        show="torsion.verdict.acceptable",
    )
    assert list(result.tables["points"]["torsion.verdict.acceptable"]) == [0, 0]
    assert sum("below the rated speed" in warning.message for warning in result.warnings) == 1


def test_orders_ranked_by_torsion_go_by_their_stress():
    bare = crankcalc.load("inline-6", {"shaft_line.dampers": None})
    orders = crankcalc.firing_orders(bare, rank_by="torsion").tables["orders"]
    each = [bare.with_values({"engine.firing_order": order}) for order in orders["firing_order"]]
    solved = [crankcalc.torsion(machine).tables["verdict"]["utilisation"][0] for machine in each]
    assert orders["utilisation"] == pytest.approx(solved, rel=1e-4)
    assert solved == sorted(solved)
