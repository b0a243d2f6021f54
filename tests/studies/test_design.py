"""`check --design`: each test builds a design that must not pass."""

import re
from xml.etree import ElementTree

import pytest

import crankcalc
from tests.support.designs import shaken
from tests.support.machines import row
from tests.support.worked import GENERATOR_SET

NEVER_KEPT = {"result": "torsion.synthesis.stress_Pa", "max": "1 MPa"}


def design(name, values=None):
    return crankcalc.check(crankcalc.load(name, values), design=True, nominal=True).tables


def failing(name, values):
    limits = design(name, values)["limits"]
    return {own["limit"]: own["status"] for own in limits.rows() if not own["passed"]}


def test_a_sound_design_passes_with_the_margins_of_its_analyses(cli):
    limits = design("diesel-4")["limits"]
    assert limits["passed"].all()
    safety = crankcalc.crankshaft("diesel-4").tables["safety"]["safety"].min()
    assert row(limits, limit="crankshaft")["margin"] == pytest.approx(safety / 1.15 - 1)
    ratio = crankcalc.film("diesel-4").tables["speeds"]["film_ratio"].min()
    assert row(limits, limit="film ratio")["margin"] == pytest.approx(ratio / 3 - 1)
    assert cli("check", "--design", "diesel-4").status == 0


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("diesel-4", {"engine.rod.material.elastic_limit": "120 MPa"}, {"rod safety": "EXCEEDED"}),
        ("diesel-4", {"engine.bearings.big_end.roughness": "1.5 um"}, {"film ratio": "EXCEEDED"}),
        ("diesel-4", {"engine.crankshaft.fatigue_strength": "80 MPa"}, {"crankshaft": "EXCEEDED"}),
        ("diesel-4", {"engine.crankshaft.pin.fillet": "12 mm"}, {"crankshaft": "UNPROVEN"}),
        (GENERATOR_SET, {"shaft_line.dampers.1.max_heat": "50 W"}, {"torsion": "EXCEEDED"}),
        (GENERATOR_SET, {"shaft_line.speed_range": [1300, 1400]}, {"torsion": "UNPROVEN"}),
        (
            GENERATOR_SET,
            {"shaft_line.couplings.coupling.max_peak_torque": "3 kN*m"},
            {"event short circuit": "EXCEEDED", "start": "EXCEEDED"},
        ),
        (
            GENERATOR_SET,
            {"shaft_line.events.1.duration": "9 h"},
            {"event short circuit": "UNPROVEN"},
        ),
        (GENERATOR_SET, {"mounting.max_velocity": "5 mm/s"}, {"mounts": "EXCEEDED"}),
    ],
)
def test_one_weak_part_fails_its_own_criterion(name, values, expected):
    assert failing(name, values) == expected


def test_a_rod_is_judged_at_the_top_of_the_speed_range():
    values = {
        "engine.speed_range": [2000, 9500],
        "engine.bearings": None,
        "engine.crankshaft": None,
    }
    found = row(design("diesel-4", values)["limits"], limit="rod safety")
    fast = crankcalc.rod("diesel-4", speed=9500, load=0).tables["strength"]["safety"].min()
    assert (found["value"], found["passed"]) == (pytest.approx(fast, rel=1e-3), False)


@pytest.mark.parametrize("name", ["diesel-4", "marine-two-stroke"])
def test_inertia_alone_proves_nothing(name):
    values = {"engine.pressure": None}
    if "marine" in name:
        keys = ("engine_load", "bearings", "thrust_bearing", "conditions")
        values |= dict.fromkeys(f"shaft_line.{key}" for key in keys)
    tables = design(name, values)
    assert tables["limits"]["limit"].tolist() == ["criteria judged"]
    assert not tables["limits"]["passed"].any()
    assert "engine.pressure" in tables["unjudged"]["keys"]


def test_an_event_that_lacks_data_does_not_excuse_the_others():
    values = {"shaft_line.events.passage.speed": ["0 rpm", "70 rpm"]}
    assert failing("marine-two-stroke", values) == {"event passage": "UNPROVEN"}


def test_a_misfire_that_lacks_data_does_not_excuse_the_line():
    table = {"harmonics": [{"order": 3, "amplitude": "400 bar"}]}
    values = {"shaft_line.misfire": 1, "shaft_line.tangential_pressure": table}
    assert failing(GENERATOR_SET, values)["torsion"] == "UNPROVEN"


def test_a_line_that_misses_a_cylinder_proves_nothing():
    values = {
        "shaft_line.masses.throw 6": {"name": "throw 6", "inertia": "0.1 kg*m^2"},
        "shaft_line.couplings.coupling.max_torque": "5 kN*m",
        "shaft_line.couplings.coupling.max_heat": None,
    }
    tables = design(GENERATOR_SET, values)
    assert {"torsion", "event short circuit"} <= set(tables["unjudged"]["criterion"])


def test_a_crank_without_its_vibration_is_not_judged():
    tables = design("diesel-4", {"engine.flywheel": None})
    assert "crankshaft" not in tables["limits"]["limit"]
    assert "engine.flywheel.inertia" in row(tables["unjudged"], criterion="crankshaft")["keys"]


def test_a_barred_range_is_named_and_its_passage_is_run():
    limits = design("marine-two-stroke", {"shaft_line.events": None})["limits"]
    assert "pass through quickly" in row(limits, limit="torsion")["reason"]
    assert any(name.startswith("event passage") for name in limits["limit"])


def test_with_nothing_judged_it_does_not_pass_and_junit_says_why(cli, folder):
    ran = cli("check", "--design", "bramo-323", "--junit", "out.xml")
    assert (ran.status, cli("check", "bramo-323").status) == (1, 0)
    assert "engine.oil" in ran.out
    root = ElementTree.parse(folder / "out.xml").getroot()
    assert set(root.attrib) == {"name", "tests", "failures", "errors"}  # as JUnit 10 allows
    left_out = design("bramo-323")["unjudged"].row_count
    assert (root.get("failures"), root[0].get("skipped")) == ("1", str(left_out))


def test_the_file_s_own_limits_stand_beside_the_criteria(cli):
    limit = "limits=[{result: torque.summary.power_W, min: 1 MW, name: power}]"
    ran = cli("check", "--design", "--nominal", "diesel-4", GENERATOR_SET, "--set", limit)
    assert ran.status == 1
    assert "The design fails" in ran.out
    assert "unjudged" not in crankcalc.check("diesel-4").tables


def test_an_event_that_cannot_be_run_does_not_cost_the_report():
    page = crankcalc.report(
        crankcalc.load(
            "marine-steam", {"shaft_line.events": [{"name": "long", "duration": "9000 h"}]}
        )
    )
    assert page.index("The design is not proven") < page.index("<h2")
    assert "over the limit" in page


def test_a_sweep_in_several_processes_says_the_same(cli):
    words = (
        "sweep inline-4 --vary engine.rod.length=30mm:175mm:12 "
        "--show torque.summary.max_Nm --format csv"
    )
    assert cli(*words.split(), "--jobs", 2) == cli(*words.split(), "--jobs", 1)


def test_a_design_judged_in_several_processes_says_the_same(cli):
    words = ["check", "--design", "inline-4", "--format", "json"]
    assert cli(*words, "--jobs", 2) == cli(*words, "--jobs", 1)


def test_a_sweep_keeps_to_the_criteria_when_asked():
    values = {"engine.bearings": None, "engine.crankshaft": None, "engine.speed_range": None}
    machine, key = crankcalc.load("diesel-4", values), "engine.rod.material.elastic_limit"
    found = crankcalc.sweep(
        machine, vary={key: "100MPa:500MPa:3"}, minimize="rod.duty.safety", design=True
    )
    assert found.tables["best"]["rod.duty.safety"] == pytest.approx([1.5], rel=1e-3)


@pytest.mark.parametrize(
    ("by_design", "limits", "aim"),
    [
        (True, [], "passes the design criteria"),
        (True, [NEVER_KEPT], "passes the design criteria and is within the file's limits"),
        (False, [NEVER_KEPT], "is within the file's limits"),
    ],
)
def test_a_sweep_with_no_good_point_says_what_it_was_held_to(by_design, limits, aim):
    # Half of the torque stresses the shaft by 25 MPa or more.
    machine = shaken(1e4, max_stress="1 MPa") | {"limits": limits}
    vary = {"shaft_line.shafts.shaft.max_stress": "1MPa,2MPa"}
    found = crankcalc.sweep(machine, vary=vary, minimize=NEVER_KEPT["result"], design=by_design)
    with pytest.raises(crankcalc.InputError, match=f"no point of the sweep {aim};"):
        found.tables["best"]


def test_a_crank_with_no_mass_of_its_own_is_said_not_to_be_judged():
    unjudged = design("inline-3", {"engine.crank": None, "engine.counterweight": None})["unjudged"]
    assert unjudged["keys"].tolist().count("engine: crank, counterweight") == 3


@pytest.mark.parametrize(
    ("options", "line"),
    [
        (["--table", "limits"], r"rod-shank: rod safety \(cylinder 1.* ok"),
        (["--table", "unjudged"], r"small end load +small-end-load +engine\.bearings\S+load"),
        (["--strict"], r"small end load +small-end-load +engine\.bearings\S+load"),
    ],
)
def test_the_terminal_shows_the_id_that_a_waiver_takes(cli, options, line):
    shown = cli("check", "--design", "inline-4", "--set", "engine.oil=null", *options).out
    assert re.search(f"^{line}$", shown, re.M)
    assert max(map(len, shown.splitlines())) <= 80


def test_the_entry_that_it_asks_for_gives_a_drawn_shaft_its_limit():
    keys = row(design("diesel-4")["unjudged"], criterion="torsion in 4 shafts")["keys"]
    key, entry = keys.removesuffix(", and so on").replace("VALUE", "1 MPa").split(": ", 1)
    assert failing("diesel-4", {key: f"[{entry}]"})["torsion"] == "EXCEEDED"
