"""Shaft lines that should fail, and the ways in which they might pass."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crankcalc
from crankcalc.verdicts.judgement import Outcome
from tests.support.lines import Dense
from tests.support.machines import chain, row
from tests.support.worked import worked

SHIP = "marine-two-stroke"
STEEL = {"diameter": "550 mm", "tensile_strength": "600 MPa", "loss_factor": 0.01}


def verdict(machine, **options):
    result = crankcalc.torsion(machine, **options)
    (found,) = result.tables["verdict"].rows()
    return found | {"warnings": " ".join(warning.message for warning in result.warnings)}


def long_engine(cylinders, stiffness=5e8, steel=STEEL):
    """Two masses of 60 t·m², whose mode is at 1232.8 a minute."""
    line = chain(["6e4 kg*m^2"] * 2, [f"{stiffness} N*m/rad"])["shaft_line"]
    line["masses"][0]["cylinders"] = list(range(1, cylinders + 1))
    line["shafts"][0] |= steel
    values = {"speed": 100, "shaft_line": line, "ship": None, "engine.layout.cylinders": cylinders}
    return worked(SHIP, values | {"engine.firing_order": list(range(1, cylinders + 1))})


def test_the_default_orders_reach_the_firing_order():
    steady = [{"at": "m2", "order": 4, "torque": "50 kN*m"}]
    machine = long_engine(14).with_values({"shaft_line.excitations": steady})
    found = verdict(machine)
    exciting = row(crankcalc.harmonics(machine, order=14).tables["orders"], order=14)[
        "gas_torque_Nm"
    ]
    # At resonance the shaft carries half of the torque, over its loss factor.
    assert found["torque_Nm"] == pytest.approx(exciting / 2 / 0.01, rel=0.03)
    assert found["speed_rpm"] == pytest.approx(1232.8 / 14, rel=1e-3)
    assert (found["verdict"], round(100 * found["utilisation"])) == ("fail", 158)


def test_an_order_that_cuts_off_the_firing_order_gives_no_pass():
    found = verdict(long_engine(14), order=12)
    assert (found["verdict"], found["acceptable"]) == ("incomplete", False)
    assert "leaves out the firing order, 14" in found["warnings"]


def test_a_resonance_beyond_the_default_orders_gives_no_pass():
    # Only orders 18 and 24 of a six meet this mode, at 1744 a minute, below 105 rpm.
    machine = long_engine(
        6, 1e9, {"diameter": "550 mm", "max_stress": "12 MPa", "loss_factor": 0.002}
    )
    whole = verdict(machine, order=30)
    assert (whole["verdict"], round(whole["speed_rpm"])) == ("fail", 97)
    found = verdict(machine)
    assert found["verdict"] == "incomplete"
    assert "give --order 45" in found["warnings"]


def test_a_critical_speed_below_the_range_is_crossed_at_every_start():
    values = {"shaft_line.dampers": None, "shaft_line.propeller.damping": 15}
    whole = verdict(worked(SHIP, values))
    cut = verdict(worked(SHIP, values | {"shaft_line.speed_range": [55, 126]}))
    assert (round(whole["stress_Pa"] / 1e6), cut["verdict"]) == (155, "fail")
    assert "49.2 rpm" in cut["warnings"]
    assert "155 MPa, 405 %" in cut["warnings"]


def test_a_range_short_of_the_rated_speed_is_not_acceptable():
    found = verdict(crankcalc.load("inline-6", {"shaft_line.speed_range": [800, 1500]}))
    assert (found["verdict"], found["acceptable"]) == ("incomplete", False)


def test_few_points_do_not_hide_a_peak():
    assert verdict("inline-6", points=2) == verdict("inline-6")


def test_a_limit_on_heat_alone_rates_no_shaft():
    values = {f"shaft_line.shafts.{n}.max_stress": None for n in range(2, 8)}
    assert verdict(crankcalc.load("inline-6", values))["verdict"] == "unrated"


def test_a_shaft_that_ends_at_the_propeller_is_a_propeller_shaft():
    tail = "shaft_line.shafts.tail shaft."
    values = {
        f"{tail}form_factor": None,
        f"{tail}alloy_steel": True,
        f"{tail}tensile_strength": "800 MPa",
    }
    result = crankcalc.torsion(crankcalc.load(SHIP, values), speed=60)
    allowed = 760e6 / 18 * 0.55 * (0.35 + 0.93 * 490**-0.2) * 2.5
    assert row(result.tables["synthesis"], shaft="tail shaft")[
        "continuous_limit_Pa"
    ] == pytest.approx(allowed)
    assert "taken as 0.55" in " ".join(result.notes)


def test_mild_steel_with_a_barred_range_is_warned_of():
    machine = crankcalc.load(SHIP, {"shaft_line.shafts.intermediate.tensile_strength": "480 MPa"})
    assert "at least 500 MPa" in verdict(machine)["warnings"]


def test_the_range_to_post_and_the_one_worst_speed():
    tables = crankcalc.torsion(worked(SHIP)).tables
    assert tables["barred"]["post_from_rpm"] == pytest.approx([43.7] * 2, abs=0.05)
    assert tables["barred"]["post_to_rpm"] == pytest.approx([52.8] * 2, abs=0.05)
    assert (
        tables["verdict"]["speed_rpm"][0] == row(tables["shafts"], shaft="tail shaft")["speed_rpm"]
    )


def test_a_misfire_may_bar_high_speeds_that_normal_firing_may_not():
    # The mode is at 95 a minute, where only a misfire's first order meets it.
    soft = long_engine(6, 2.969e6, STEEL | {"loss_factor": 0.1, "diameter": "450 mm"})
    lame = verdict(soft, misfire=1)
    assert (verdict(soft)["acceptable"], lame["verdict"]) == (True, "barred")
    assert "stay below" in lame["reason"]
    assert "Speeds that remain: 20 to" in lame["reason"]
    assert verdict(long_engine(14), misfire=1)["verdict"] == "fail"


def geared(torque, power="30 kW", stiffness=4e3):
    """A resonance at 675 rpm, if the stiffness is left, behind a mesh."""
    machine = chain(
        [1, 0, 4], [stiffness], gears=[{"from": "m2", "to": "m3", "ratio": 1, "name": "mesh"}]
    )
    line = machine["shaft_line"]
    line["shafts"][0] |= {"loss_factor": 0.05, "diameter": "100 mm", "max_stress": "99 MPa"}
    line["masses"][2]["absorbs"] = power
    line["excitations"] = [{"at": "m1", "order": 1, "torque": torque}]
    return machine


@pytest.mark.parametrize(
    ("torque", "stiffness", "word"), [(5, 4e3, "pass"), (40, 4e3, "barred"), (40, 7e3, "fail")]
)
def test_the_verdict_names_gear_hammer(torque, stiffness, word):
    found = verdict(geared(torque, stiffness=stiffness))
    assert (found["verdict"], "mesh hammers" in found["reason"]) == (word, word != "pass")


def limited(machine, **limit):
    return crankcalc.check(crankcalc.load(machine, {"limits": [limit]})).tables["limits"].rows()[0]


@pytest.mark.parametrize(("torque", "passed"), [(5, True), (40, False)])
def test_a_table_of_faults_with_no_rows_has_no_fault(torque, passed):
    assert limited(geared(torque), result="torsion.reversals.reverse_Nm", max=0)["passed"] is passed


@pytest.mark.parametrize(
    ("machine", "result", "words"),
    [
        (geared(5), "torsion.reversals.reverse_Nm[part=mesj]", "did you mean mesh?"),
        ("inline-6", "torsion.reversals.reverse_Nm", "no gear and no coupling"),
        ("marine-geared", "torsion.barred.torque_Nm", "no shaft has a limit"),
        (SHIP, "torsion.criticals.peak_torque_Nm", "torsion.critical_shafts"),
        (SHIP, "torsion.misfire.torque_Nm", "misfire: worst"),
    ],
)
def test_a_limit_that_would_test_too_little_is_refused(machine, result, words):
    with pytest.raises(crankcalc.InputError, match=words):
        limited(machine, result=result, max=0)


@pytest.mark.parametrize(
    "result",
    ["criticals.stress_Pa[shaft=intermediate]", "criticals.stress_Pa", "verdict.stress_Pa"],
)
def test_a_limit_on_the_worst_shaft_holds_for_all(result):
    found = limited(worked(SHIP), result=f"torsion.{result}", max="60 MPa")
    assert (found["passed"], found["value"]) == (False, pytest.approx(84.6e6, rel=0.025))


def test_a_node_at_a_mass_counts_once():
    machine = chain([4, 0.5, 7, 7], [1e4, 5e3])
    machine["shaft_line"]["shafts"].append({"from": "m2", "to": "m4", "stiffness": 5e3})
    first = row(crankcalc.torsion(machine).tables["modes"], mode=1)
    assert (first["nodes"], first["nodes_in"]) == (1, "m2")


def test_a_mode_that_is_not_excited_is_not_among_the_worst(cli):
    assert "44.0" not in cli("torsion", "marine-geared").out


def test_the_wake_s_phase_counts_from_x_on_a_vee():
    vee = {
        "type": "vee",
        "cylinders": 6,
        "bank_angle": 60,
        "pitch": "1 m",
        "throw_angles": [0, 120, 240],
    }
    values = {"engine.layout": vee, "engine.firing_order": None, "shaft_line.propeller.angle": 30}

    def blade_phase(machine):
        return row(crankcalc.torsion(machine).tables["excitation"], source="propeller", order=4)[
            "phase_deg"
        ]

    # Throw 1 starts at −30°, so a blade that leads it by 30° stands upright.
    assert blade_phase(crankcalc.load(SHIP, values)) == pytest.approx(blade_phase(SHIP))


@pytest.mark.parametrize("measured", [True, False])
def test_each_speed_has_its_own_pressure(folder, measured):
    angles = np.arange(-360, 360, 2.0)
    for bar in (30, 80):
        trace = np.c_[angles, 1 + bar * np.exp(-(((angles - 10) / 25) ** 2))]
        np.savetxt(f"{bar}.txt", trace, header="deg bar")
    traces = [{"file": folder / "80.txt", "speed": 880}, {"file": folder / "30.txt", "speed": 2200}]
    pressure = {"traces": traces} if measured else {"model": "quasi-real"}
    machine = crankcalc.load("inline-6", {"engine.pressure": pressure})
    for rpm in (880, 1540, 2200):
        engine = row(crankcalc.harmonics(machine, speed=rpm).tables["orders"], order=3)["torque_Nm"]
        each = crankcalc.torsion(machine, speed=rpm).tables["excitation"].where(order=3)
        assert each["torque_Nm"].sum() == pytest.approx(engine)


@pytest.mark.parametrize(
    ("key", "value"), [("density", "7.85e9 kg/m^3"), ("inertia", "2e7 kg*m^2")]
)
def test_a_shaft_that_would_take_minutes_is_refused(key, value):
    with pytest.raises(crankcalc.InputError, match="check"):
        verdict(crankcalc.load(SHIP, {f"shaft_line.shafts.intermediate.{key}": value}))


def test_a_light_branch_s_peak_is_found():
    # The damper locks, so the branch peaks 13 % below its undamped mode, and holds little energy.
    machine = chain(
        [50, 50, 0.001], [2e5, 12], excitations=[{"at": "m1", "order": 1, "torque": 80}]
    )
    line = machine["shaft_line"]
    line["shafts"][0]["loss_factor"] = 0.5
    line["shafts"][1] |= {"diameter": "5 mm", "max_stress": "50 MPa", "loss_factor": 5e-4}
    locked = chain([50, 50, 0.002], [], excitations=line["excitations"], shafts=line["shafts"])
    line["dampers"] = [{"at": "m3", "inertia": 0.001, "damping": 1e6}]
    peak = max(abs(Dense(locked).torques(rpm, 1)[1]) for rpm in np.linspace(738, 741, 601))
    assert verdict(machine)["torque_Nm"] == pytest.approx(peak, rel=0.01)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.floats(1, 4), st.sampled_from(["excitation", "strength", "limit"]))
def test_more_load_or_less_strength_never_improves_a_verdict(seed, factor, what):
    between = np.random.default_rng(seed).uniform
    machine = geared(between(1, 60), stiffness=between(500, 9e3))
    line, strength, limit = machine["shaft_line"], between(400, 800), between(100, 2000)
    line["speed_range"] = [between(100, 700), between(900, 1200)]
    line["shafts"][0] |= {"max_stress": None, "diameter": f"{between(20, 60)} mm"}
    line["masses"].append({"name": "m4", "inertia": between(0.1, 2)})
    line["couplings"] = [
        {"from": "m3", "to": "m4", "stiffness": between(1e2, 1e4), "loss_factor": 0.1}
    ]
    line["excitations"].append({"at": "m3", "order": 2.5, "torque": between(1, 60)})

    def gravity(scale):
        by = {name: scale if name == what else 1 for name in ("excitation", "strength", "limit")}
        values = {
            "shaft_line.excitations": [
                e | {"torque": e["torque"] * by["excitation"]} for e in line["excitations"]
            ],
            "shaft_line.shafts.1.tensile_strength": f"{strength / by['strength']} MPa",
            "shaft_line.couplings.1.max_torque": limit / by["limit"],
        }
        return Outcome.named(verdict(crankcalc.load(machine, values))["verdict"])

    assert gravity(factor) >= gravity(1)
