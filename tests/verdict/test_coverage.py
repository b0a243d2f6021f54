"""The coverage holds what the catalogue calls for against what the solvers have answered."""

import csv
import io

import pytest

from crankcalc.analyses.bearings import shells
from crankcalc.analyses.rod import verdict as rod_verdict
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.operation.duty_run import DutyRun
from tests.support.designs import CRANK, MOUNTING, SHELLS, design, diesel, not_judged
from tests.support.machines import row

RATED = SHELLS | {
    f"engine.bearings.{kind}.max_load": "200 MPa" for kind in SHELLS["engine.bearings"]
}
PIN = {"inner_diameter": "20 mm", "length": "84 mm", "gap": "34 mm", "tensile_strength": "1100 MPa"}
DUTY = {"overspeed": "2600 rpm", "misfire": 2}
COLUMNS = ["operating_case", "id", "part", "load_case", "status", "reason"]


def statuses(tables, id, **where):
    """By part and load case."""
    rows = tables["coverage"].where(id=id, **where).rows()
    return {(found["part"], found["load_case"]): found["status"] for found in rows}


def whole(values=None):
    """A machine that passes --strict, since all that it lacks is waived."""
    machine = diesel(**RATED | (values or {}), duty=DUTY)
    return machine.with_values({"duty.waive": not_judged(machine)})


def passes_strictly(machine):
    return bool(design(machine, strict=True)["limits"]["passed"].all())


def test_there_is_a_cell_for_each_part_in_each_load_case():
    tables = design(diesel(**RATED, duty=DUTY))
    kinds = "loaded", "misfire", "no load", "overrun", "overspeed"
    mains = {(f"main {number}", kind): "ok" for number in range(1, 6) for kind in kinds}
    assert statuses(tables, "main-load") == mains
    assert list(tables["coverage"]) == [
        "operating_case",
        "id",
        "part",
        "load_case",
        "status",
        "reason",
    ]
    assert set(tables["coverage"]["operating_case"]) == {"base"}


def test_what_the_duty_or_the_machine_lacks_is_not_applicable_and_says_why():
    coverage = design(diesel(**RATED))["coverage"]
    overspeed = row(coverage, id="main-load", part="main 1", load_case="overspeed")
    assert (overspeed["status"], "'overspeed'" in overspeed["reason"]) == ("not applicable", True)
    assert set(coverage.where(id="link-pin-load")["status"]) == {"not applicable"}
    assert row(coverage, id="misfire")["status"] == "not judged"
    assert all(coverage.take(coverage["status"] != "ok")["reason"])


def test_a_cell_has_its_own_status_and_not_that_of_the_governing_row():
    """The gas loads the big ends most, so a rating just under that is exceeded only with load."""
    machine = diesel(**RATED, duty=DUTY)
    peak = row(design(machine)["limits"], id="big-end-load")["value"]
    tables = design(machine, {"engine.bearings.big_end.max_load": f"{0.99 * peak} Pa"})
    found = statuses(tables, "big-end-load")
    assert {found[f"big end {number}", "loaded"] for number in (1, 2, 3, 4)} == {"EXCEEDED"}
    assert found["big end 1", "no load"] == found["big end 1", "overspeed"] == "ok"
    # Another cylinder's misfire leaves a big end its full load; its own takes the firing away.
    assert (found["big end 1", "misfire"], found["big end 2", "misfire"]) == ("EXCEEDED", "ok")


def test_a_cell_is_that_of_the_worst_machine_within_the_tolerances():
    machine = diesel(**RATED)
    peak = row(design(machine)["limits"], id="big-end-load")["value"]
    key = "engine.bearings.big_end.max_load"
    values = {key: f"{1.05 * peak} Pa", "tolerances": [{"key": key, "factor": [0.9, 1]}]}
    cell = "big end 1", "loaded"
    assert statuses(design(machine, values, nominal=True), "big-end-load")[cell] == "ok"
    assert statuses(design(machine, values), "big-end-load")[cell] == "EXCEEDED"


def test_a_solver_that_skips_a_load_case_fails_strict(monkeypatch):
    machine = whole()
    assert passes_strictly(machine)
    sample = DutyRun._sample
    monkeypatch.setattr(
        DutyRun,
        "_sample",
        lambda run, case, speeds: (
            [] if case.kind is LoadCaseKind.OVERSPEED else sample(run, case, speeds)
        ),
    )
    tables = design(machine.with_values({"name": "again"}), strict=True)
    for id in ("main-load", "rod-shank"):
        skipped = statuses(tables, id, status="not judged")
        assert {kind for _, kind in skipped} == {"overspeed"}
        assert row(tables["limits"], id=id)["passed"]
    assert not row(tables["limits"], id="nothing-left-out")["passed"]


def test_a_solver_that_skips_a_part_fails_strict(monkeypatch):
    machine = whole()
    groups, alike = shells.bearing_groups, rod_verdict.alike_rods
    monkeypatch.setattr(shells, "bearing_groups", lambda *given: groups(*given)[1:])
    monkeypatch.setattr(rod_verdict, "alike_rods", lambda run, numbers: alike(run, numbers[:-1]))
    tables = design(machine, strict=True)
    listed = tables["unjudged"].take(~tables["unjudged"]["waived"])
    assert listed["criterion"].tolist() == ["main load in main 1", "rod safety in cylinder 4"]
    assert {part for part, _ in statuses(tables, "main-load", status="not judged")} == {"main 1"}
    assert not row(tables["limits"], id="nothing-left-out")["passed"]


def test_a_pin_s_ovality_is_listed_until_it_has_a_limit():
    machine = diesel(**SHELLS, engine__piston__pin=PIN)
    assert row(design(machine)["unjudged"], id="pin-ovality")["keys"].endswith("pin.max_ovality")
    assert "pin's ovality" not in not_judged(machine, {"engine.piston.pin.max_ovality": "50 um"})


def test_the_waiver_of_a_pin_that_is_not_described_takes_in_its_ovality():
    tables = design(diesel(duty={"waive": ["piston-pin"]}))
    assert set(statuses(tables, "pin-ovality", load_case="loaded").values()) == {"waived"}


def test_each_of_a_compressor_s_frame_ratings_is_listed():
    tables = design("compressor", {"engine.piston.max_tension": "900 kN"})
    assert {"rod-load-compression", "gas-load"} <= set(tables["unjudged"]["id"])
    assert "rod-load-tension" in tables["limits"]["id"]


@pytest.mark.parametrize(
    ("values", "id"),
    [
        ({"engine.pressure": None}, "main-load"),
        ({"engine.crank": None, "engine.counterweight": None}, "main-load"),
        (
            CRANK
            | {
                "engine.crankshaft.oil_hole": None,
                "engine.crankshaft.alternating_torque": "1 kN*m",
            },
            "crankshaft",
        ),
        (CRANK | {"engine.flywheel": None}, "crankshaft"),
    ],
)
def test_a_pass_on_a_part_of_the_load_leaves_its_cells_not_judged(values, id):
    tables = design(diesel(**RATED | values))
    assert set(statuses(tables, id, load_case="loaded").values()) == {"not judged"}


def test_an_implausible_input_leaves_the_cells_unproven():
    tables = design(diesel(**CRANK | {"engine.crankshaft.loss_factor": 2}))
    assert set(statuses(tables, "crankshaft", load_case="loaded").values()) == {"UNPROVEN"}


def test_crankshaft_says_that_its_pass_on_a_rigid_crank_does_not_count(cli):
    rigid = cli("crankshaft", "inline-6", "--set=engine.flywheel=null", "--set=shaft_line=null")
    assert "does not count this pass" in " ".join(rigid.out.split())
    assert "does not count" not in " ".join(cli("crankshaft", "inline-6").out.split())


def test_the_terminal_merges_the_cells_and_a_file_has_each(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    line = "check", "--design", "compressor", "--table", "coverage"
    shown = cli(*line).out.splitlines()
    cells = list(csv.DictReader(io.StringIO(cli(*line, "--format", "csv").out)))
    assert len(cells) == design("compressor")["coverage"].row_count > 2 * len(shown)
    assert max(map(len, shown)) <= 80


def test_each_of_a_mount_s_limits_is_a_criterion_of_its_own():
    """The mounts have a max_load, and all but the second get a max_deflection."""
    values = {f"mounting.mounts.{number}.max_deflection": "30 mm" for number in (1, 3, 4)}
    tables = design(diesel(**MOUNTING), values | {"mounting.mounts.4.max_load": "1 kN"})
    deflections = statuses(tables, "mount-deflection", load_case="loaded")
    loads = statuses(tables, "mount-load", load_case="loaded")
    assert list(deflections.values()) == ["ok", "not judged", "ok", "ok"]
    assert list(loads.values()) == ["ok", "ok", "ok", "EXCEEDED"]
    assert set(statuses(tables, "mount-velocity", load_case="no load").values()) == {"ok"}
    assert row(tables["limits"], id="mounts")["status"] == "EXCEEDED"
    assert row(tables["unjudged"], id="mount-deflection")["keys"].endswith("max_deflection")


def test_a_mount_with_neither_limit_keeps_its_one_row():
    values = {"mounting.mounts.1.max_load": None, "duty.waive": ["load on the mounts"]}
    tables = design(diesel(**MOUNTING), values)
    for id in ("mount-load", "mount-deflection"):
        assert next(iter(statuses(tables, id, load_case="loaded").values())) == "waived"


def test_a_missing_section_is_named_in_a_whole_sentence():
    reasons = design(diesel())["coverage"].where(id="mount-load", status="not judged")["reason"]
    assert set(reasons) == {"It needs mounting."}
