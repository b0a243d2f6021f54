"""Each limit of a shaft line's part is a criterion of its own, in each of its load cases."""

import pytest

import crankcalc
from crankcalc.analyses.transient import assumed
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.operation.line.solution import TorsionSolution
from tests.support.designs import MODULUS, design, diesel, driving, not_judged, shaken
from tests.support.machines import row

LIMITS = {
    "max_vibratory_torque": "2 kN*m",
    "nominal_torque": "2.5 kN*m",
    "max_peak_torque": "30 kN*m",
    "max_heat": "5 kW",
}


def coupled(**changed):
    return diesel(**driving(**LIMITS | changed), duty={"overspeed": "2600 rpm"})


def by_load_case(tables, id, part):
    cells = tables["coverage"].where(id=id, part=part)
    return dict(zip(cells["load_case"], cells["status"], strict=True))


@pytest.mark.parametrize(
    ("key", "id", "name"),
    [
        ("max_vibratory_torque", "torsion", "torsion in coupling"),
        ("nominal_torque", "nominal-torque", "nominal torque in coupling"),
        ("max_peak_torque", "peak-torque", "peak torque in coupling"),
        ("max_heat", "heat", "heat in coupling"),
    ],
)
def test_each_of_a_coupling_s_four_limits_is_listed_without_its_key(key, id, name):
    assert by_load_case(design(coupled()), id, "coupling")["loaded"] == "ok"
    tables = design(coupled(**{key: None}))
    assert row(tables["unjudged"], criterion=name)["id"] == id
    loaded = tables["coverage"].where(part="coupling", load_case="loaded", status="not judged")
    assert loaded["id"].tolist() == [id]


def test_a_coupling_with_no_damping_needs_no_limit_on_heat():
    tables = design(coupled(max_heat=None, loss_factor=None))
    assert by_load_case(tables, "heat", "coupling")["loaded"] == "not applicable"


def test_a_damper_s_heat_keeps_its_row_and_its_waiver_beside_a_coupling_s():
    damper = {"at": "engine", "inertia": "0.1 kg*m^2", "damping": "20 N*m*s/rad"}
    values = {"shaft_line.dampers": [damper], "duty.waive": ["heat in damper"]}
    heat = design(coupled(max_heat=None), values)["unjudged"].where(id="heat")
    found = dict(zip(heat["criterion"], heat["waived"], strict=True))
    assert found == {"heat in coupling": False, "heat in damper": True}


def test_a_mean_torque_over_the_limit_fails_only_the_load_case_that_has_it():
    """95 kW at 2200 rpm is 412 N·m."""
    tables = design(coupled(nominal_torque="400 N*m"))
    found = by_load_case(tables, "nominal-torque", "coupling")
    assert (found["loaded"], found["no load"]) == ("EXCEEDED", "ok")


def test_heat_over_its_limit_fails_the_row_of_torsion_but_only_its_own_cells():
    tables = design(coupled(max_heat="1 W"))
    assert row(tables["limits"], id="torsion")["status"] == "EXCEEDED"
    assert by_load_case(tables, "heat", "coupling")["loaded"] == "EXCEEDED"
    assert by_load_case(tables, "torsion", "coupling")["loaded"] == "ok"


def test_a_load_case_that_the_line_s_solver_drops_is_listed(monkeypatch):
    before = not_judged(coupled())
    solve = TorsionSolution._solve
    monkeypatch.setattr(
        TorsionSolution,
        "_solve",
        lambda line, case: [] if case.kind is LoadCaseKind.OVERSPEED else solve(line, case),
    )
    tables = design(coupled().with_values({"duty.waive": before}), strict=True)
    assert by_load_case(tables, "peak-torque", "coupling")["overspeed"] == "not judged"
    assert not row(tables["limits"], id="nothing-left-out")["passed"]


@pytest.mark.parametrize(
    ("shaft", "peak", "of_yield"),
    [
        ({"max_peak_stress": "200 MPa"}, "ok", "not applicable"),
        ({"tensile_strength": "600 MPa"}, "not applicable", "ok"),
        ({"max_stress": "40 MPa"}, "not judged", "not judged"),
    ],
)
def test_a_shaft_s_peak_torque_needs_one_of_two_limits(shaft, peak, of_yield):
    machine = shaken(2 * MODULUS * 1e6, speeds=(300, 400), **shaft) | {"speed": "400 rpm"}
    values = {"shaft_line.masses.m1.drives": True, "shaft_line.masses.m2.absorbs": "20 kW"}
    tables = design(machine, values)
    assert by_load_case(tables, "peak-torque", "shaft")["loaded"] == peak
    assert by_load_case(tables, "shaft-yield", "shaft")["loaded"] == of_yield


def geared(**gear):
    """The wheel has half of the referred inertia, so far below the critical speed the mesh carries
    half of the 1000 N·m on the pinion. The light tail gives a rigid line something to twist.
    """
    line = {
        "speed_range": ["100 rpm", "200 rpm"],
        "masses": [
            {"name": "pinion", "inertia": "10 kg*m^2"},
            {"name": "wheel", "inertia": "39.99 kg*m^2"},
            {"name": "tail", "inertia": "0.01 kg*m^2"},
        ],
        "gears": [{"name": "mesh", "from": "pinion", "to": "wheel", "ratio": 2} | gear],
        "shafts": [{"from": "wheel", "to": "tail", "stiffness": "1 MN*m/rad"}],
        "excitations": [{"at": "pinion", "order": 1, "torque": "1000 N*m"}],
    }
    return {"shaft_line": line}


@pytest.mark.parametrize("mesh", [{}, {"stiffness": "100 MN*m/rad"}], ids=["rigid", "elastic"])
@pytest.mark.parametrize(("limit", "status"), [(505, "ok"), (495, "EXCEEDED")])
def test_a_gear_s_vibratory_torque_is_held_to_its_limit(mesh, limit, status):
    machine = geared(max_vibratory_torque=f"{limit} N*m", **mesh)
    found = row(design(machine)["limits"], id="gear-torque")
    assert (found["status"], found["value"]) == (status, pytest.approx(500, rel=1e-3))
    tables = crankcalc.torsion(machine).tables
    assert row(tables["gears"])["utilisation"] == pytest.approx(500 / limit, rel=1e-3)
    assert (row(tables["verdict"])["verdict"] == "fail") == (status == "EXCEEDED")


def test_a_gear_without_that_limit_is_not_listed():
    tables = design(geared())
    assert set(by_load_case(tables, "gear-torque", "mesh").values()) == {"not applicable"}
    assert "gear-torque" not in [*tables["limits"]["id"], *tables["unjudged"]["id"]]


def test_torsion_says_that_a_pass_on_inertia_alone_does_not_count():
    def reason(machine):
        verdict = row(crankcalc.torsion(machine).tables["verdict"])
        assert verdict["verdict"] == "pass"
        return verdict["reason"]

    assert "inertia is the only load" in reason(coupled().with_values({"engine.pressure": None}))
    assert "does not count" not in reason(coupled())


def test_with_no_shaft_line_the_start_and_the_stop_are_listed_and_one_word_waives_both():
    def waived(*words):
        unjudged = design(diesel(duty={"waive": list(words)}))["unjudged"]
        assert {"start", "stop"} <= set(unjudged["id"])
        return set(unjudged["id"][unjudged["waived"]])

    assert waived("start") == {"start", "stop"}
    assert waived("stop") == {"stop"}
    assert waived("torsion", "transients") == {"torsion", "transients"}


def test_a_line_with_no_events_lists_them_whether_its_start_is_simulated_or_not():
    for limit in ("30 kN*m", "2.6 kN*m"):
        tables = design(coupled(max_peak_torque=limit))
        assert by_load_case(tables, "event", "coupling") == {"event": "not judged"}
        assert row(tables["unjudged"], id="transients")["keys"] == "shaft_line.events"
        assert by_load_case(tables, "passage", "coupling") == {"passage": "not applicable"}
        for run in ("start", "stop"):
            status = row(tables["limits"], id=run)["status"]
            assert by_load_case(tables, run, "coupling") == {run: status}


def test_a_barred_range_whose_passage_is_not_run_is_listed(monkeypatch):
    shaft = {"tensile_strength": "600 MPa"}
    machine = shaken("800 N*m", speeds=(500, 2000), loss_factor=0.02, **shaft) | {
        "speed": "2000 rpm"
    }
    assert by_load_case(design(machine), "passage", "shaft") == {"passage": "ok"}
    torque = {"at": "m1", "torque": "100 N*m", "decay": "0.05 s"}
    machine["shaft_line"]["events"] = [{"name": "knock", "duration": "0.3 s", "torques": [torque]}]
    monkeypatch.setattr(assumed, "barred_passages", lambda steady: [])
    tables = design(machine)
    assert by_load_case(tables, "event", "shaft") == {"event": "ok"}
    assert row(tables["unjudged"], id="passage")["reason"] == "it was not calculated"
