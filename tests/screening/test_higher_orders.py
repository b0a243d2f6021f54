"""The orders above those solved are summed in full wherever they might decide the verdict."""

import pytest

import crankcalc
from crankcalc.numerics.screening import exhaustive
from crankcalc.operation.line import higher_orders


def thin_six(limit):
    values = {"diameter": "50 mm", "max_stress": f"{limit} MPa"}
    return crankcalc.load("inline-6", {f"shaft_line.shafts.1.{k}": v for k, v in values.items()})


def verdict(machine, **options):
    return crankcalc.torsion(machine, **options).tables["verdict"]["verdict"][0]


# With all orders to 36 the stress is 47.67 MPa. At 47.66 it is over only between their resonances.
@pytest.mark.parametrize(
    ("limit", "by_default", "in_full"),
    [(46.9, "incomplete", "fail"), (47.66, "incomplete", "fail"), (47.75, "pass", "pass")],
)
def test_no_line_passes_that_fails_with_every_order(limit, by_default, in_full):
    machine = thin_six(limit)
    assert (verdict(machine), verdict(machine, order=36)) == (by_default, in_full)
    with exhaustive():
        assert verdict(thin_six(limit)) == by_default


@pytest.mark.parametrize(("limit", "is_solved"), [(50, True), (100, False)])
def test_a_wide_margin_needs_no_full_solution(limit, is_solved, monkeypatch):
    calls, in_full = [], higher_orders._HigherOrders._with_every_order
    monkeypatch.setattr(
        higher_orders._HigherOrders,
        "_with_every_order",
        lambda *given: calls.append(1) or in_full(*given),
    )
    machine = thin_six(limit).with_values({"shaft_line.shafts.throw*.max_stress": "100 MPa"})
    assert verdict(machine) == "pass"
    assert bool(calls) == is_solved


def test_a_barred_range_that_they_only_widen_stays_barred():
    values = {"shaft_line.shafts.intermediate.tensile_strength": "540 MPa"}
    machine = crankcalc.load("marine-two-stroke", values)
    assert verdict(machine) == verdict(machine, order=45) == "barred"


@pytest.mark.parametrize(
    ("share", "by_default", "in_full"), [(0.995, "incomplete", "fail"), (1.005, "pass", "pass")]
)
def test_a_peak_limit_holds_with_every_order_too(share, by_default, in_full):
    machine = thin_six(100).with_values({"shaft_line.shafts.throw*.max_stress": "100 MPa"})
    peak = crankcalc.torsion(machine, order=36).tables["peaks"]["peak_stress_Pa"][0]
    machine = machine.with_values({"shaft_line.shafts.1.max_peak_stress": f"{share * peak} Pa"})
    assert (verdict(machine), verdict(machine, order=36)) == (by_default, in_full)
    with exhaustive():
        assert verdict(machine) == by_default
