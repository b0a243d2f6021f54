"""Every verdict covers all operating cases, and names the one that governs."""

import shlex
from xml.etree import ElementTree

import numpy as np
import pytest

import crankcalc
from crankcalc import InputError
from crankcalc.commands.parallel import allow_processes
from crankcalc.studies.check.junit import junit
from crankcalc.studies.check.summary import short_answer
from tests.support.installations import launch, pump_set

TORQUE = "shaft_line.excitations.1.torque"
STIFFNESS = "shaft_line.couplings.main.stiffness"
RPM = np.pi / 30


def fan(*cases, **top):
    """Return a motor and a fan, which are excited at order 2 and resonate at 1000 rpm."""
    coupling = {"name": "main", "from": "motor", "to": "fan", "loss_factor": 0.1}
    coupling |= {"stiffness": f"{(2000 * RPM) ** 2} N*m/rad", "max_torque": "100 N*m"}
    line = {
        "speed_range": ["1400 rpm", "1500 rpm"],
        "masses": [
            {"name": "motor", "inertia": "2 kg*m^2", "drives": True},
            {"name": "fan", "inertia": "2 kg*m^2", "absorbs": "20 kW"},
        ],
        "couplings": [coupling | {"max_peak_torque": "9 kN*m", "nominal_torque": "1 kN*m"}],
        "excitations": [{"at": "fan", "order": 2, "torque": "50 N*m"}],
    }
    listed = [{"name": name, "set": values} for name, values in cases]
    return {"speed": "1500 rpm", "shaft_line": line, "cases": listed or None, **top}


def utilisation(torque, resonance=1000.0):
    """Return the coupling's share of its limit by the closed form, at 1400 rpm."""
    return torque / 2 / abs(1 + 0.1j - (1400 / resonance) ** 2) / 100


def rows(result, table="limits", key="limit"):
    return {row[key]: row for row in result.tables[table].rows()}


def design(file, **options):
    return crankcalc.check(file, design=True, **options)


def words(result):
    blocks = short_answer(result, "si")
    return "\n".join(getattr(block, "text", "") or str(block.table.rows()) for block in blocks)


@pytest.mark.parametrize(("most", "status"), [(190, "ok"), (196, "EXCEEDED")])
def test_the_case_that_governs_is_chosen_among_several(most, status):
    torques = {"light": 20, "heavy": most, "medium": 120}
    result = design(fan(*((name, {TORQUE: f"{size} N*m"}) for name, size in torques.items())))

    torsion = rows(result)["torsion"]
    assert (torsion["operating_case"], torsion["status"]) == ("heavy", status)
    assert torsion["value"] == pytest.approx(utilisation(most), rel=1e-6)
    assert rows(result)["nominal torque"]["operating_case"] == "base"  # all four tie
    cases = rows(result, "cases", "operating_case")
    assert list(cases) == ["base", *torques]
    assert [row["status"] for row in cases.values()] == ["ok", "ok", status, "ok"]
    assert cases["medium"]["least_margin"] == pytest.approx(1 - utilisation(120), rel=1e-6)
    assert cases["medium"]["id"] == "torsion"
    assert "torsion (heavy: main" in words(result)


def test_a_file_with_one_case_names_none_in_the_terminal():
    result = design(fan())
    assert set(result.tables["limits"]["operating_case"]) == {"base"}
    assert "base" not in words(result)


def test_a_row_names_the_other_cases_that_fail_it():
    result = design(fan(("bad", {TORQUE: "300 N*m"}), ("worse", {TORQUE: "400 N*m"})))
    torsion = rows(result)["torsion"]
    assert torsion["operating_case"] == "worse"
    assert torsion["reason"].endswith("It is also exceeded in the case 'bad'.")
    report = ElementTree.fromstring(junit([("fan", [result.tables["limits"]])]))
    assert report.find(".//failure").get("message").startswith("In 'worse': ")


def test_each_row_is_the_worst_of_the_same_machines_as_files_of_their_own():
    limits = [{"result": "torsion.modes.frequency_Hz", "where": {"mode": 1}, "min": "5 Hz"}]
    changes = {
        "base": {},
        "warm": {STIFFNESS: "4 kN*m/rad"},
        "cold": {STIFFNESS: "11 kN*m/rad"},
        "hard combustion": {"engine.pressure.peak": "170 bar"},
    }
    cases = [{"name": name, "set": values} for name, values in changes.items() if values]
    alone = {
        name: rows(design(crankcalc.load(pump_set(limits=limits), values)))
        for name, values in changes.items()
    }
    with allow_processes(2):
        merged = rows(design(pump_set(limits=limits, cases=cases)))

    assert set(merged) == {name for own in alone.values() for name in own}
    assert len({row["operating_case"] for row in merged.values()}) > 1
    for name, row in merged.items():
        worst = min(alone, key=lambda case: alone[case][name]["margin"])
        assert row["operating_case"] == worst
        assert row["value"] == pytest.approx(alone[worst][name]["value"], rel=1e-9)


def test_events_are_merged_by_name_and_not_by_their_place():
    def events(name, torque):
        torques = [{"at": "fan", "torque": torque, "decay": "0.05 s"}]
        return [{"name": name, "duration": "0.1 s", "torques": torques}]

    file = fan(("jammed", {"shaft_line.events": events("jam", "-30 kN*m")}))
    file["shaft_line"]["events"] = events("trip", "-60 kN*m")
    found = rows(design(file))
    assert [found[f"event {name}"]["operating_case"] for name in ("trip", "jam")] == [
        "base",
        "jammed",
    ]
    assert found["event jam"]["status"] == found["event trip"]["status"] == "EXCEEDED"


def test_what_one_case_leaves_unjudged_is_listed_though_another_judges_it():
    result = design(fan(("spare", {"shaft_line.couplings.main.nominal_torque": None})))
    assert rows(result)["nominal torque"]["passed"]
    assert rows(result, "unjudged", "id")["nominal-torque"]["operating_case"] == "spare"
    assert "nominal-torque" not in rows(design(fan()), "unjudged", "id")


def test_a_part_that_stands_still_adds_nothing_to_what_is_not_judged():
    cases = [{"name": "no fire pump", "open": "fire"}]
    with_case, without = (design(pump_set(cases=own)).tables["unjudged"] for own in (cases, None))
    assert with_case["criterion"].tolist() == without["criterion"].tolist()


def test_a_gap_that_base_has_for_the_same_part_is_not_listed_again_for_an_idling_engine():
    clutch = {"shaft_line.couplings.port coupling.clutch": "true"}
    result = design(crankcalc.load(launch("port", propeller="60 kW"), clutch))
    assert result.tables["cases"]["operating_case"].tolist() == ["base", "declutched"]
    assert set(result.tables["unjudged"]["operating_case"]) == {"base"}


@pytest.mark.parametrize("option", ["where", "options"])
def test_a_limit_is_skipped_where_its_part_is_absent(option):
    limit = {"result": "torsion.response.torque_Nm", option: {"shaft": "fire"}, "max": "9 kN*m"}
    file = pump_set(limits=[limit], cases=[{"name": "off", "open": "fire"}])
    result = crankcalc.check(file)
    assert result.tables["limits"]["operating_case"].tolist() == ["base"]
    assert any("is skipped in the case 'off'" in note for note in result.notes)
    assert crankcalc.check(crankcalc.load(file, case="off")).tables["limits"].row_count == 0

    limit[option]["shaft"] = "bilge"
    for case in (None, "off"):
        with pytest.raises(InputError, match=r"limits\.1"):
            crankcalc.check(crankcalc.load(file, case=case))


def test_a_limit_that_a_case_cannot_test_leaves_it_unproven():
    limit = {"name": "share", "result": "torsion.shafts.utilisation", "max": "90 %"}
    unrated = ("unrated", {"shaft_line.couplings.main.max_torque": None})
    table = crankcalc.check(fan(unrated, limits=[limit])).tables["limits"]
    assert list(zip(table["operating_case"], table["status"], strict=True)) == [
        ("base", "ok"),
        ("unrated", "UNPROVEN"),
    ]


@pytest.mark.parametrize(("propeller", "count"), [("55 kW", 0), ("70 kW", 1)])
def test_an_overloaded_case_is_unproven_in_one_row(propeller, count):
    alone = {"name": "alone", "open": "port mesh", "set": {"shaft_line.propeller.power": propeller}}
    result = design(launch(propeller="160 kW", cases=[alone]))
    overloads = [row for row in result.judgements if "rating" in row.reason]
    assert [(row.id, row.operating_case, row.outcome.status) for row in overloads] == [
        ("case-load", "alone", "UNPROVEN")
    ] * count


def test_a_warning_of_many_cases_is_given_once_and_names_them():
    cases = [(f"step {n}", {TORQUE: f"{300 + n} N*m"}) for n in range(8)]
    base = {str(warning) for warning in design(fan()).warnings}
    added = [w.message for w in design(fan(*cases)).warnings if str(w) not in base]
    assert added
    assert all(message.startswith("in the case 'step 0' (and with") for message in added)
    assert len(added) == len(design(fan(cases[0])).warnings) - len(base)


def test_a_measurement_belongs_to_base_alone():
    softer = {"name": "softer", "set": {"shaft_line.modal_damping": "9 %"}}
    machine = crankcalc.load("run-up", {"cases": [softer], "tolerances": None})
    measured = [row for row in design(machine).judgements if row.command == "fit"]
    assert measured
    assert {row.operating_case for row in measured} == {"base"}


def test_the_report_has_the_verdict_over_all_cases(monkeypatch):
    monkeypatch.setattr("crankcalc.output.plots.figure_makers", lambda _: {})
    page = crankcalc.report(fan(("light", {TORQUE: "9 N*m"}), ("heavy", {TORQUE: "300 N*m"})))
    assert "The design fails" in page
    assert "torsion (heavy: main" in page
    assert "Operating cases, worst first" in page
    assert "This covers only" not in page


@pytest.mark.parametrize("by_design", [True, False])
def test_a_sweep_keeps_the_limits_in_every_case(by_design):
    limits = [] if by_design else [{"result": "torsion.shafts.utilisation", "max": "100 %"}]
    result = crankcalc.sweep(
        fan(("heavy", {TORQUE: "150 N*m"}), limits=limits),
        vary={STIFFNESS: "30:60 kN*m/rad:4"},
        show=[],
        maximize="torsion.modes.frequency_Hz",
        design=by_design,
    )
    # 75 N·m reach the limit of 100 N·m at a magnification of 4/3.
    expected = 2 * 1400 / 60 / np.sqrt(1 + np.sqrt(0.75**2 - 0.1**2))
    assert result.tables["best"]["torsion.modes.frequency_Hz"] == pytest.approx([expected], 1e-4)
    assert result.tables["points"]["problem"][-1].endswith("(heavy)")


def tolerated(*cases):
    return fan(*cases, tolerances=[{"key": STIFFNESS, "factor": [0.9, 1.1]}])


def test_the_tolerances_hold_in_every_case_and_name_it_in_the_settings():
    file = tolerated(("light", {TORQUE: "9 N*m"}), ("heavy", {TORQUE: "170 N*m"}))
    result = design(file)
    torsion = rows(result)["torsion"]
    assert torsion["nominal"] == pytest.approx(utilisation(170), rel=1e-6)
    assert torsion["value"] == pytest.approx(utilisation(170, 1000 * 1.1**0.5), rel=1e-4)
    assert torsion["nominal"] < 1 < torsion["value"]
    assert result.tables["cases"]["status"].tolist() == ["ok", "ok", "EXCEEDED"]

    flag, case, _, setting = shlex.split(torsion["settings"])
    assert (flag, case) == ("--case", "heavy")
    again = crankcalc.load(file, dict([setting.split("=")]), case=case)
    assert rows(design(again, nominal=True))["torsion"]["value"] == torsion["value"]


def test_a_case_that_governs_only_in_a_resonance_within_the_tolerances_is_found():
    file = tolerated(
        ("heavy", {TORQUE: "250 N*m"}),
        *((f"light {n}", {TORQUE: f"{n} N*m"}) for n in (1, 2, 3)),
        ("rattling", {"shaft_line.excitations.2.torque": "24 N*m", TORQUE: "1 N*m"}),
    )
    file["shaft_line"]["excitations"].append({"at": "fan", "order": 1.7, "torque": "0.1 N*m"})
    file["tolerances"][0]["factor"] = [1, 1.6]
    file["shaft_line"]["excitations"][0]["order"] = 3
    file["limits"] = [{"name": "it", "result": "torsion.shafts.utilisation", "max": "100 %"}]
    nominal = rows(crankcalc.check(file, nominal=True))["it"]
    result = crankcalc.check(file)
    screened, every = rows(result)["it"], rows(crankcalc.check(file, exhaustive=True))["it"]

    assert (nominal["operating_case"], nominal["status"]) == ("heavy", "ok")
    assert screened["operating_case"] == every["operating_case"] == "rattling"
    # At its resonance the coupling carries half the torque over the loss factor.
    assert screened["value"] == pytest.approx(24 / 2 / 0.1 / 100, rel=0.02)
    assert screened["value"] == pytest.approx(every["value"], rel=1e-3)
    assert any("cases that govern" in note for note in result.notes)


def test_an_alignment_that_all_cases_share_governs_only_the_first():
    values = {
        "shaft_line.bearings.gear aft.offset": "-1.3 mm",
        "shaft_line.events": None,
        "duty.misfire": None,
        "cases": [{"name": "light", "set": {"shaft_line.propeller.power": "900 kW"}}],
    }
    cases = crankcalc.check(crankcalc.load("tug", values), design=True, nominal=True).tables[
        "cases"
    ]
    assert cases["status"][0] != "ok"
    assert cases["status"][1] == "ok"
