"""`check` over tolerances, against closed forms; and keys with a `*`."""

import math
import shlex
from types import SimpleNamespace

import numpy as np
import pytest
import yaml

import crankcalc
from crankcalc import bounds
from crankcalc.evaluation.evaluate import Evaluation
from crankcalc.studies.check.tolerances.search import WorstCaseSearch
from crankcalc.studies.check.tolerances.trial import ToleranceTrial
from crankcalc.verdicts.judgement import compared
from tests.support.worked import GENERATOR_SET

STIFFNESS = "shaft_line.couplings.rubber.stiffness"
LOSS = "shaft_line.couplings.rubber.loss_factor"
RESONANT = 1.0 * (1500 * math.pi / 30) ** 2  # the two masses reduce to 1 kg·m²


def generator(tolerances, most=1000, stiffness=RESONANT / 0.83, **keys):
    """At resonance the coupling carries half of the 20 N·m, over its loss factor."""
    coupling = {"name": "rubber", "from": "engine", "to": "rotor", "loss_factor": 0.004}
    return {
        "speed": "1500 rpm",
        "units": {"inertia": "kg*m^2", "stiffness": "N*m/rad", "torque": "N*m"},
        "shaft_line": {
            "speed_range": [1499, 1501],
            "masses": [{"name": "engine", "inertia": 2}, {"name": "rotor", "inertia": 2}],
            "couplings": [
                coupling | {"stiffness": stiffness, "max_torque": most, "max_peak_torque": 1e6}
            ],
            "excitations": [{"at": "engine", "order": 1, "torque": 20}],
        },
        "tolerances": tolerances,
        **keys,
    }


def row_of(result, name):
    (row,) = result.tables["limits"].where(limit=name).rows()
    return row


HOT_AND_COLD = {"key": STIFFNESS, "factor": [0.6, 1.35]}


@pytest.mark.parametrize(("most", "status"), [(2450, "EXCEEDED"), (2550, "ok")])
def test_a_resonance_between_two_harmless_ends_is_found(most, status):
    machine = generator([HOT_AND_COLD], most)
    row = row_of(crankcalc.check(machine, design=True), "torsion")
    assert row["value"] * most == pytest.approx(10 / 0.004, rel=1e-3)
    assert row["nominal"] * most == pytest.approx(10 / (1 - 0.83), rel=0.01)
    assert row["status"] == status
    nominal = row_of(crankcalc.check(machine, design=True, nominal=True), "torsion")
    assert (nominal["value"], nominal["settings"]) == (row["nominal"], "")


def test_the_worst_lies_on_the_resonance_with_the_other_keys_at_their_worst():
    tolerances = [
        HOT_AND_COLD,
        {"key": LOSS, "range": ["0.002", "0.01"]},
        {"key": "shaft_line.masses.rotor.inertia", "plus_minus": "10 %"},
        {"key": "shaft_line.excitations.1.torque", "plus_minus": "2 N*m"},
    ]
    limit = {"result": "torsion.synthesis.torque_Nm", "options": {"speed": 1500}, "max": 5000}
    result = crankcalc.check(generator(tolerances, limits=[limit]))
    assert result.tables["limits"]["value"] == pytest.approx([22 * 2.2 / 4.2 / 0.002], rel=2e-3)
    ranked = result.tables["tolerances"]["key"].tolist()
    assert ranked.index(LOSS) < ranked.index("shaft_line.excitations.1.torque")


def test_a_limit_at_a_speed_of_its_own_is_followed_too():
    limit = {"result": "torsion.synthesis.torque_Nm", "options": {"speed": 1811}, "max": 2400}
    limits = crankcalc.check(generator([HOT_AND_COLD], limits=[limit])).tables["limits"]
    assert limits["value"] == pytest.approx([2500], rel=1e-3)


def test_a_resonance_that_cannot_reach_the_range_fails_nothing():
    result = crankcalc.check(
        generator([{"key": STIFFNESS, "factor": [0.9, 1.35]}], 140), design=True
    )
    row = row_of(result, "torsion")
    ratio = 0.83 / 0.9 * (1501 / 1500) ** 2
    assert row["value"] * 140 == pytest.approx(10 / abs(1 - ratio / complex(1, 0.004)), rel=1e-4)
    assert row["passed"]


def test_the_settings_give_the_worst_machine_again_and_reach_junit(cli, folder):
    (folder / "set.yaml").write_text(yaml.safe_dump(generator([HOT_AND_COLD], 2000)))
    ran = cli("check", "set.yaml", "--design", "--junit", "out.xml")
    row = row_of(crankcalc.check("set.yaml", design=True), "torsion")
    assert ran.status == 1
    assert "a search is no proof" in ran.err
    assert f"--set '{STIFFNESS}=" in ran.out
    assert row["settings"] in (folder / "out.xml").read_text()
    assert cli("check", "set.yaml", "--design", "--nominal").status == 0
    assert (
        cli("check", "set.yaml", "--design", "--nominal", *shlex.split(row["settings"])).status == 1
    )
    batch = cli("check", "inline-4", "set.yaml", "--design")
    assert (batch.status, "worst machine for set: torsion" in batch.out) == (1, True)
    assert "The design fails" in crankcalc.report("set.yaml")


def test_a_smooth_peak_inside_is_climbed():
    """The torque goes with sin(phase) where a second one nearly cancels it: most at 180°."""
    machine = generator([{"key": "shaft_line.excitations.2.phase", "range": ["70", "220"]}])
    machine["shaft_line"]["excitations"].append(
        {"at": "rotor", "order": 1, "torque": 20, "phase": 90}
    )
    machine["limits"] = [
        {"result": "torsion.synthesis.torque_Nm", "options": {"speed": 1500}, "max": 500}
    ]
    assert crankcalc.check(machine).tables["limits"]["value"] == pytest.approx(
        [20 / 0.17], rel=1e-3
    )


def test_a_point_that_is_no_machine_never_passes():
    machine = generator([{"key": LOSS, "plus_minus": "0.005"}])
    for design in (False, True):
        row = row_of(crankcalc.check(machine, design=design), "valid within the tolerances")
        assert (row["status"], "cannot be negative" in row["reason"]) == ("UNPROVEN", True)


def test_a_criterion_that_lapses_within_the_box_does_not_pass():
    """The peak torque is not judged where no mean torque is known."""
    key = "shaft_line.tangential_pressure.mean"
    values = {key: "2 bar", "shaft_line.shafts.journal*.max_peak_stress": "300 MPa"}
    for low, status in (("1 bar", "ok"), ("0 bar", "UNPROVEN")):
        tolerances = [{"key": key, "range": [low, "3 bar"]}]
        machine = crankcalc.load("run-up", values | {"tolerances": tolerances})
        assert row_of(crankcalc.check(machine, design=True), "peak torque")["status"] == status


def four(tolerance, **engine):
    return {
        "speed": "3000 rpm",
        "engine": {
            "stroke": "80 mm",
            "piston": {"mass": "400 g"},
            "rod": {"length": "140 mm", "big_end_mass": "400 g", "small_end_mass": "100 g"},
            "layout": {"type": "inline", "cylinders": 4, "pitch": "90 mm"},
            "firing_order": "1-3-4-2",
            **engine,
        },
        "limits": [{"result": "balance.free.force_x_N", "where": {"order": 1}, "max": "1 kN"}],
        "tolerances": [{"key": "engine.piston.mass", "plus_minus": "2 g", **tolerance}],
    }


GRAM = 1e-3 * 0.04 * (100 * math.pi) ** 2  # its first-order force


@pytest.mark.parametrize(
    ("each", "engine", "grams"),
    [
        (False, {}, 0),
        (True, {}, 8),
        (True, {"counterweight": "50 %"}, 8),
        (True, {"cylinders": [{"number": 2, "piston": {"mass": "405 g"}}]}, 13),
        (False, {"cylinders": [{"number": 2, "piston": {"mass": "400 g"}}]}, 0),
    ],
)
def test_pistons_move_apart_only_with_each(cli, folder, each, engine, grams):
    machine = four({"each": each}, **engine)
    (row,) = crankcalc.check(machine).tables["limits"].rows()
    assert row["value"] == pytest.approx(grams * GRAM, abs=1e-3)
    settings = dict(word.split("=", 1) for word in shlex.split(row["settings"])[1::2])
    again = crankcalc.check(crankcalc.load(machine, settings), nominal=True)
    assert again.tables["limits"]["value"] == pytest.approx([row["value"]])


def test_a_counterweight_keeps_its_nominal_size():
    machine = four({}, counterweight="50 %", layout={"type": "inline", "cylinders": 1})
    del machine["engine"]["firing_order"]
    assert crankcalc.check(machine).tables["limits"]["value"] == pytest.approx([252 * GRAM])


@pytest.mark.parametrize(
    ("tolerances", "words"),
    [
        ([{"key": STIFFNESS}], "give one of"),
        ([{"key": "shaft_line.couplings.rubber.stifness", "factor": [1, 2]}], "did you mean"),
        ([{"key": "shaft_line.couplings.x*.stiffness", "factor": [1, 2]}], "nothing in the file"),
        ([{"key": "shaft_line.couplings.rubber.max_heat", "factor": [1, 2]}], "gives no number"),
        ([{"key": "shaft_line.masses.*.damping", "factor": [1, 2]}], "ends are the same"),
        ([{"key": STIFFNESS, "plus_minus": "2 kg"}], "is a mass"),
        ([HOT_AND_COLD | {"each": True}], "'each' needs"),
        ([HOT_AND_COLD, HOT_AND_COLD | {"key": "shaft_line.couplings.1.stiffness"}], "already"),
    ],
)
def test_a_tolerance_that_would_do_nothing_is_refused(tolerances, words):
    with pytest.raises(crankcalc.InputError, match=words):
        crankcalc.check(generator(tolerances))


def test_resonances_beyond_the_limit_leave_it_unproven(monkeypatch):
    monkeypatch.setattr(bounds, "FOLLOWED_RESONANCES", 1)
    result = crankcalc.check(generator([HOT_AND_COLD], 9000), design=True)
    assert row_of(result, "resonances followed")["status"] == "UNPROVEN"


def test_a_star_sets_and_sweeps_all_that_match():
    key = "shaft_line.masses.*.inertia"
    points = crankcalc.sweep(generator([]), vary={key: "2,8"}, show="torsion.modes.frequency_Hz")
    expected = 25 / math.sqrt(0.83) * np.array([1, 0.5])
    assert points.tables["points"]["torsion.modes.frequency_Hz"] == pytest.approx(expected)


def test_a_star_reaches_the_shafts_that_a_drawing_supplies(cli):
    before = crankcalc.torsion("inline-6").tables["links"]
    throws = [name for name in before["link"] if name.startswith("throw")]
    key = "shaft_line.shafts.throw*.stiffness"
    after = crankcalc.torsion(crankcalc.load("inline-6", {key: "1 MN*m/rad"})).tables["links"]
    assert len(throws) >= 5
    assert sorted(after.where(stiffness_Nm_rad=1e6)["link"]) == sorted(throws)
    printed = cli(
        "torsion", "inline-6", "--set", f"{key}=1 MN*m/rad", "--table", "links", "--format", "csv"
    )
    assert printed.out.count("1000000.0") == len(throws)
    limit = {
        "result": "torsion.links.stiffness_Nm_rad",
        "where": {"link": throws[1]},
        "min": "1 N*m/rad",
    }
    values = {"tolerances": [{"key": key, "factor": [0.9, 1]}], "limits": [limit]}
    (row,) = crankcalc.check(crankcalc.load("inline-6", values)).tables["limits"].rows()
    assert row["value"] == pytest.approx(0.9 * row["nominal"])


def test_variants_that_share_an_engine_equal_those_built_alone():
    machine = crankcalc.load(GENERATOR_SET)
    crankcalc.torsion(machine).tables["verdict"]
    for values in (
        {"shaft_line.masses.throw 2.phase": "20"},
        {"shaft_line.engine_load": "propeller-law"},
        {"shaft_line.misfire": 3},
        {"engine.bore": "120 mm"},
        {"speed": "1450 rpm"},
    ):
        shared, alone = (
            crankcalc.torsion(one, speed=1400)
            for one in (machine.with_values(values), crankcalc.load(GENERATOR_SET, values))
        )
        assert (
            shared.tables["shafts"]["torque_Nm"].tolist()
            == alone.tables["shafts"]["torque_Nm"].tolist()
        )
        assert shared.notes == alone.notes


@pytest.mark.parametrize(("limit", "passes"), [(0.995, False), (1.005, True)])
def test_a_ridge_that_no_one_key_can_climb_is_followed(limit, passes):
    def judge(point):
        across, along = point[0] - point[1], point[0] + point[1] - 1.37
        value = 1 / (1 + 400 * across**2) - 0.5 * along**2
        return ToleranceTrial(Evaluation([compared("max", value, limit)]))

    box = SimpleNamespace(axes=[None] * 3, nominal_point=(0.5, 0.1, 0.5))
    search = WorstCaseSearch(box, judge, SimpleNamespace(crossings=list, point_of=None))
    search.run()
    (name, point), *_ = search.worst_points().items()
    assert search.trials[point].rows[name].value > 0.995
    assert search.trials[point].rows[name].outcome.passes is passes
