"""Pendulums, grounds, elastic meshes, progressive couplings and modal damping."""

import math
from copy import deepcopy

import numpy as np
import pytest
import scipy.linalg

import crankcalc
from tests.support.lines import Dense, random_tree
from tests.support.machines import chain, refusal, row

RPM = np.pi / 30


def tables(machine, **options):
    return crankcalc.torsion(machine, **options).tables


def frequencies(machine):
    return 2 * np.pi * tables(machine)["modes"]["frequency_Hz"]


def with_pendulum(order, torque=20, **pendulum):
    pendulum = {"mass": "3 kg", "radius": "120 mm", **(pendulum or {"order": 4.5})}
    excitations = [{"at": "m1", "order": order, "torque": torque}]
    dampers = [{"at": "m1", "pendulum": pendulum}]
    return chain([0.5, 4], [1e5], excitations=excitations, dampers=dampers, speed_range=[100, 3000])


@pytest.mark.parametrize("order", [2, 4, 9])
def test_a_pendulum_adds_its_order_s_inertia_at_every_speed(order):
    inertia = 0.5 + 3 * 0.12**2 / (1 - (order / 4.5) ** 2)
    plain = chain([inertia, 4], [1e5], excitations=[{"at": "m1", "order": order, "torque": 20}])
    found = tables(with_pendulum(order), speed=[300, 2500])["response"]["torque_Nm"]
    assert found == pytest.approx([abs(Dense(plain).torques(rpm, order)[0]) for rpm in (300, 2500)])
    (critical,) = tables(with_pendulum(order))["criticals"].rows()
    assert critical["speed_rpm"] * RPM * order == pytest.approx(
        np.sqrt(1e5 * (1 / inertia + 1 / 4))
    )
    assert critical["unbounded"]
    assert tables(with_pendulum(order))["verdict"]["verdict"] == ["fail"]


def test_at_its_own_order_a_pendulum_takes_the_whole_torque():
    length = 0.12 / (1 + 4.5**2)
    found = tables(with_pendulum(4.5, length=f"{length!r} m"), speed=2000)
    assert found["response"]["torque_Nm"] == pytest.approx([0], abs=1e-9)
    # Its centrifugal force acts on the lever radius·swing·(radius − length)/radius.
    swing = 20 / (3 * 0.12 * (2000 * RPM) ** 2 * (0.12 - length))
    assert found["pendulums"]["swing_deg"] == pytest.approx([np.degrees(swing)])


def test_a_pendulum_that_swings_too_far_leaves_the_verdict_open():
    machine = with_pendulum(4.5, torque=200)
    machine["shaft_line"]["shafts"][0] |= {
        "diameter": "50 mm",
        "max_stress": "40 MPa",
        "damping": 9,
    }
    assert tables(machine, speed=2500)["verdict"]["verdict"] == ["pass"]
    result = crankcalc.torsion(machine, speed=600)
    assert result.tables["verdict"]["verdict"] == ["incomplete"]
    assert "linear model" in str(result.warnings)


def test_a_chain_fixed_at_one_end_or_both_has_the_textbook_modes():
    machine, numbers = chain([2] * 5, [800] * 4), np.arange(1, 6)
    machine["shaft_line"]["shafts"].append({"from": "ground", "to": "m1", "stiffness": 800})
    assert frequencies(machine) == pytest.approx(40 * np.sin((2 * numbers - 1) * np.pi / 22))
    machine["shaft_line"]["couplings"] = [{"from": "m5", "to": "Ground", "stiffness": 800}]
    assert frequencies(machine) == pytest.approx(40 * np.sin(numbers * np.pi / 12))


def test_a_mass_between_two_grounds_shares_its_torque_by_stiffness():
    machine = chain([2], [], excitations=[{"at": "m1", "order": 1, "torque": 10}])
    machine["shaft_line"]["shafts"] = [
        {"name": name, "from": "m1", "to": "ground", "stiffness": k}
        for name, k in (("a", 1e3), ("b", 3e3))
    ]
    found = tables(machine, speed=100)["response"]["torque_Nm"]
    assert found == pytest.approx(10 * np.array([1e3, 3e3]) / (4e3 - 2 * (100 * RPM) ** 2))


def test_a_mass_named_ground_stays_a_mass():
    machine = chain([1, 3], [900])
    machine["shaft_line"]["masses"][1]["name"] = machine["shaft_line"]["shafts"][0]["to"] = "ground"
    assert frequencies(machine) == pytest.approx([np.sqrt(900 * 4 / 3)])


@pytest.mark.parametrize("ends", [("m1", "m2"), ("m2", "m1")])
def test_a_mesh_s_stiffness_is_on_the_from_side(ends):
    gear = {"from": ends[0], "to": ends[1], "ratio": 3, "stiffness": 5e4}
    inertia = {"m1": 2, "m2": 7}
    expected = np.sqrt(5e4 * (1 / inertia[ends[0]] + 9 / inertia[ends[1]]))
    assert frequencies(chain([2, 7], [], gears=[gear])) == pytest.approx([expected])


def test_modal_damping_is_the_share_of_critical_in_each_mode():
    machine = chain([1, 2, 3, 0.5], [1e4, 3e4, 2e4], modal_damping="3 %", speed_range=[50, 3000])
    machine["shaft_line"]["excitations"] = [{"at": "m1", "order": 2, "torque": 10}]
    assert tables(machine)["criticals"]["damping_ratio"] == pytest.approx([0.03] * 3)
    machine["shaft_line"]["masses"][2]["damping"] = 7
    dense = Dense(machine)
    squares, shapes = scipy.linalg.eigh(dense.across(dense.stiffness), dense.inertia)
    moved = dense.inertia @ shapes
    dense.ground = dense.ground + moved @ np.diag(0.06 * np.sqrt(abs(squares))) @ moved.T
    assert tables(machine, speed=600)["response"]["torque_Nm"] == pytest.approx(
        abs(dense.torques(600, 2))
    )


@pytest.mark.parametrize("seed", range(8))
def test_a_speck_of_modal_damping_changes_no_torque_of_a_geared_tree(seed):
    machine = random_tree(seed)
    damped = deepcopy(machine)
    damped["shaft_line"]["modal_damping"] = 1e-10
    for name, column in (("response", "torque_Nm"), ("reversals", "reverse_Nm")):
        found, expected = (tables(own, speed=700)[name][column] for own in (damped, machine))
        assert found == pytest.approx(expected, rel=1e-5, abs=1e-6)


def test_a_progressive_coupling_has_the_slope_of_each_speed_s_mean_torque():
    curve = {"twist": ["0.1 rad", "0.2 rad"], "torque": [400, 2000]}
    machine = chain([1, 3], [], speed_range=[200, 1000], propeller={"at": "m2", "torque": 1000})
    machine["shaft_line"]["couplings"] = [{"from": "m1", "to": "m2", "curve": curve, "damping": 3}]
    machine["shaft_line"]["excitations"] = [{"at": "m1", "order": 2, "torque": 10}]
    soft, stiff = (np.sqrt(slope * 4 / 3) for slope in (4e3, 16e3))
    assert frequencies(machine) == pytest.approx([stiff])
    assert tables(machine)["criticals"]["speed_rpm"] * RPM == pytest.approx([soft / 2, stiff / 2])
    plain = chain([1, 3], [4e3], excitations=machine["shaft_line"]["excitations"])
    plain["shaft_line"]["shafts"][0]["damping"] = 3
    found = row(tables(machine, speed=[400, 900])["response"], speed_rpm=400)
    assert found["torque_Nm"] == pytest.approx(abs(Dense(plain).torques(400, 2)[0]))
    machine["shaft_line"]["propeller"]["torque"] = 2500
    assert "beyond the end of its curve" in tables(machine)["verdict"]["reason"][0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"gears": [{"from": "m2", "to": "m3", "ratio": 2, "backlash": 1}]}, "backlash needs"),
        ({"gears": [{"from": "m2", "to": "ground", "ratio": 2}]}, "only a shaft or a coupling"),
        (
            {
                "couplings": [
                    {"from": "m2", "to": "m3", "curve": {"twist": [2, 1], "torque": [1, 2]}}
                ]
            },
            "must both rise",
        ),
        (
            {"dampers": [{"at": "m1", "pendulum": {"mass": "1 kg", "radius": "1 m"}}]},
            "order or its length",
        ),
    ],
)
def test_a_faulty_part_is_refused(keys, words):
    assert words in refusal(chain([1, 2, 3], [1e3], **keys))


def coupled(**limits):
    """100 kW at 1000 rpm, which is 955 N·m, by the propeller law up to 1100 rpm."""
    machine = chain([1, 1, 2], [1e6], speed_range=[600, 1100])
    line = machine["shaft_line"]
    line["couplings"] = [{"name": "rubber", "from": "m2", "to": "m3", "stiffness": 900, **limits}]
    line["propeller"] = {"at": "m3", "power": "100 kW"}
    line["excitations"] = [{"at": "m1", "order": 2, "torque": 10}]
    return machine


def criteria(machine):
    return {found.name: found for found in crankcalc.check(machine, design=True).judgements}


def test_a_coupling_s_greatest_mean_is_judged_against_its_nominal_torque():
    greatest = 100e3 / (1000 * math.pi / 30) * 1.1**2
    found = criteria(coupled(nominal_torque=1156))["nominal torque"]
    assert (found.value, found.outcome.passes) == (pytest.approx(greatest), True)
    assert not criteria(coupled(nominal_torque=1155))["nominal torque"].outcome.passes
    assert not crankcalc.torsion(coupled(nominal_torque=1155)).tables["verdict"]["acceptable"][0]

    def left_out(machine):
        return str(crankcalc.check(machine, design=True).tables["unjudged"].rows())

    assert "mean torque in m1-m2, rubber" in left_out(coupled(max_torque=300))
    assert "mean torque in m1-m2'" in left_out(coupled(max_torque=300, nominal_torque=1200))


def test_a_catalogue_s_symbols_are_keys():
    machine = crankcalc.load(coupled(T_KN=1200, T_KW=300, T_Kmax=3600, P_KV="0.2 kW"))
    part = machine.shaft_line.parts[-1]
    assert (part.max_mean, part.max_torque, part.max_peak, part.max_heat) == (1200, 300, 3600, 200)
    assert "says the same" in refusal(coupled(T_KW=300, max_torque=300))


@pytest.mark.parametrize(
    ("limits", "is_warned", "passes"),
    [
        ({"max_torque": 1200, "nominal_torque": 1200}, False, True),
        ({"max_torque": 1201, "nominal_torque": 1200}, True, False),
        ({"max_torque": 1301, "max_peak_torque": 1300}, True, False),
        ({"max_torque": 1430}, False, True),
        ({"max_torque": 1435}, True, True),
        ({"max_vibratory_torque": 1435, "nominal_torque": 1200}, False, True),
    ],
)
def test_a_max_torque_that_may_be_the_catalogue_s_maximum(limits, is_warned, passes):
    result = crankcalc.torsion(coupled(**limits))
    assert any("T_Kmax" in warning.message for warning in result.warnings) == is_warned
    assert result.tables["verdict"]["acceptable"][0] == passes


def test_entrained_water_adds_to_the_propeller_s_inertia():
    machine = chain([1, 4], [1e4], propeller={"at": "m2", "entrained_water": "25 %"})
    frequency = crankcalc.torsion(machine).tables["modes"]["frequency_Hz"][0]
    assert frequency == pytest.approx(math.sqrt(1e4 * (1 + 1 / 5)) / (2 * math.pi))
