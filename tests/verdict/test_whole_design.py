"""What `check --design` assumed, what it left out, and what keeps a design from passing."""

import contextlib
from xml.etree import ElementTree

import pytest

import crankcalc
from tests.support.designs import (
    CRANK,
    FILMS,
    MOUNTING,
    burn,
    design,
    diesel,
    driving,
    failing,
    not_judged,
    traces,
)
from tests.support.machines import row


def assumed(machine, **options):
    table = design(machine, **options)["assumed"]
    return dict(zip(table["item"], table["value"], strict=True))


def test_it_says_what_it_assumed(folder):
    duty = {"idle": 700, "overspeed": 2700, "misfire": "worst"}
    pressure = traces(folder, rpm900=190, rpm1200=120, rpm1437=175, rpm2300=130)
    assert assumed(diesel(duty=duty, engine__pressure=pressure)) == {
        "speeds": "1200 to 2300 rpm at full and part load, 700 to 2300 rpm with no load; "
        "overspeed 2700 rpm",
        "no load": "a firing idle; overrun, unfired",
        "misfire": "normal firing, and each cylinder misfiring in turn",
        "pressure": "peak 175 bar at 1437 rpm, measured; compression ignition is guessed; "
        "traces outside the range are left out",
    }
    plain = assumed(
        diesel(engine__speed_range=None, engine__pressure=burn(14, 2, ignition="spark"))
    )
    assert plain["speeds"].startswith("440 to 2310 rpm at full and part load (the default range)")
    assert plain["pressure"].endswith("from the wiebe model's keys")
    assert "psi" in assumed(diesel(), units="us")["pressure"]


def test_every_part_on_the_load_s_path_is_judged_or_named():
    crosshead = {"engine.piston.rod_diameter": "30 mm", "engine.rod.section": None}
    names = " ".join(not_judged(diesel(**driving() | crosshead)))
    parts = "piston pin, piston rod, small end, shank, bolts, big end, main, crankshaft, mounts"
    on_the_line = "torsion in coupling, mean torque in coupling, misfire, start"
    assert [part for part in f"{parts}, {on_the_line}".split(", ") if part not in names] == []


def test_an_engine_that_lacks_its_masses_still_has_its_parts_named():
    assert {"rod", "bolts", "piston pin"} <= set(not_judged(diesel(engine__piston=None)))


def test_strict_fails_on_what_is_neither_judged_nor_waived(cli):
    names = not_judged(diesel())

    def strictly(waived):
        tables = design(diesel(duty={"waive": waived}), strict=True)
        return row(tables["limits"], limit="nothing left out")

    assert (strictly([])["value"], strictly([])["status"]) == (len(names), "UNPROVEN")
    assert strictly(names[1:])["reason"].endswith(f"duty.waive: {names[0]}.")
    assert strictly([name.upper() for name in names])["passed"]
    assert "nothing left out" not in design(diesel())["limits"]["limit"]
    assert (
        cli("check", "--design", "inline-4").status,
        cli("check", "--strict", "inline-4").status,
    ) == (0, 1)


def test_a_waiver_goes_by_a_topic_or_a_command_and_excuses_no_failure():
    unjudged = design(diesel(duty={"waive": ["big_end", "rod"]}))["unjudged"]
    waived = unjudged["criterion"][unjudged["waived"]].tolist()
    assert waived == ["big end load", "rod fatigue", "bolts", "piston pin"]
    weak = diesel(duty={"waive": ["rod", "rod safety"]}, engine__rod__min_safety=9)
    assert failing(weak) == {"rod safety": "EXCEEDED"}
    (warning,) = crankcalc.check(diesel(duty={"waive": ["mount", "bolts"]}), design=True).warnings
    assert "'mount' is not among" in warning.message
    assert "did you mean mounts?" in warning.message


def test_nothing_passes_on_a_value_in_doubt_and_the_rest_still_does():
    machine = diesel(**CRANK | {"engine.crankshaft.loss_factor": 2})
    assert failing(machine)["crankshaft"] == "UNPROVEN"
    assert "rod safety" not in failing(machine)
    assert not crankcalc.crankshaft(machine).tables["safety"]["passed"].any()
    damped = diesel(**driving(max_torque="9 kN*m") | {"shaft_line.modal_damping": 0.5})
    assert failing(damped)["torsion"] == "UNPROVEN"
    assert crankcalc.torsion(damped).tables["verdict"]["verdict"] == ["incomplete"]
    limit = {"result": "torsion.shafts.torque_Nm", "max": "9 kN*m"}
    (found,) = crankcalc.check(damped.with_values({"limits": [limit]})).tables["limits"].rows()
    assert (found["status"], found["reason"]) == (
        "UNPROVEN",
        "shaft_line.modal_damping is implausible.",
    )


@pytest.mark.parametrize(
    ("bound", "allowed", "worst", "passes"),
    [
        ("max", 1.7, 1.7, True),
        ("max", 1.699, 1.7, False),
        ("min", 1.2, 1.2, True),
        ("min", 1.201, 1.2, False),
    ],
)
def test_a_limit_is_tested_on_its_worst_row(bound, allowed, worst, passes):
    masses = [
        {"name": f"m{i}", "inertia": f"{j} kg*m^2"} for i, j in enumerate((1.5, 1.2, 1.7, 1.4))
    ]
    shafts = [{"from": f"m{i}", "to": f"m{i + 1}", "stiffness": "1 MN*m/rad"} for i in range(3)]
    limit = {"result": "torsion.masses.inertia_kg_m2", bound: f"{allowed} kg*m^2"}
    machine = {"shaft_line": {"masses": masses, "shafts": shafts}, "limits": [limit]}
    (found,) = crankcalc.check(machine).tables["limits"].rows()
    assert (found["value"], found["passed"]) == (worst, passes)
    assert found["row"] == ("mass m2" if bound == "max" else "mass m1")


def test_a_sweep_cannot_escape_to_where_a_criterion_is_not_judged():
    vee = {"type": "vee", "bank_angle": 90, "pitch": "150 mm", "bank_offset": "25 mm"}
    vee |= {"numbering": "by-bank", "split_pins": True}
    values = {"engine.layout": vee, "engine.firing_order": "1-5-4-8-6-3-7-2"}
    values |= {"engine.crankshaft.pin.length": "60 mm", "engine.crankshaft.min_safety": 9}
    found = crankcalc.sweep(
        diesel(**CRANK | values),
        vary={"engine.layout.bank_angle": "80:90deg:2"},
        minimize="balance.free.couple_backward_Nm[order=1]",
        design=True,
    )
    assert found.tables["points"]["problem"].tolist() == [
        "not judged here, as it is elsewhere: crankshaft",
        "exceeds crankshaft",
    ]
    with pytest.raises(crankcalc.InputError, match="no point"):
        found.tables["best"]


@pytest.mark.parametrize("most", ["13.37 kN", "13.3701 kN", "13.3702 kN", "13.3703 kN"])
def test_a_sweep_s_best_point_keeps_the_limits_when_it_is_pasted_back(most):
    limit = {"result": "forces.peaks.max_N", "where": {"joint": "big_end"}, "max": most}
    machine = diesel(engine__pressure=None, limits=[limit])
    found = crankcalc.sweep(
        machine, vary={"engine.piston.mass": "1:3kg:3"}, maximize="forces.peaks.max_N"
    )
    key, value = found.tables["best"]["settings"][0].split(" = ")
    (pasted,) = crankcalc.check(machine.with_values({key: value})).tables["limits"].rows()
    assert (len(value) <= len("1.234 kg"), 0 <= pasted["margin"] < 1e-3) == (True, True)


def test_the_best_point_lists_what_was_not_judged():
    found = crankcalc.sweep(
        diesel(duty={"waive": ["mounts"]}),
        vary={"engine.rod.section.width": "16,18mm"},
        maximize="rod.duty.safety",
        design=True,
    )
    assert "bolts" in found.tables["best"]["not_judged"][0]
    assert "mounts" not in found.tables["best"]["not_judged"][0]


def test_junit_names_in_words_what_cannot_be_run(cli, folder):
    cli(
        "check",
        "--design",
        "--nominal",
        "generator-set",
        "--set",
        "shaft_line.events.1.duration=9 h",
        "--junit",
        "out.xml",
    )
    names = [case.get("name") for case in ElementTree.parse(folder / "out.xml").iter("testcase")]
    assert "event short circuit can be judged" in names
    assert not any("nan" in name for name in names)


def test_the_inputs_are_in_the_units_asked_for():
    inputs = crankcalc.check(diesel(**MOUNTING), units="us").tables["inputs"]
    assert row(inputs, item="bore")["value"] == "3.937 in"
    assert row(inputs, item="piston")["value"] == "3.3069 lb"
    assert not any(unit in " ".join(inputs["value"]) for unit in (" mm", " kg"))


def test_the_report_has_a_misfire_section_wherever_cylinders_burn():
    assert '<h2 id="misfire">' in crankcalc.report(diesel(engine__rod__section=None))
    lost = crankcalc.torque(diesel()).tables["misfire"]
    sound = crankcalc.torque(diesel()).tables["summary"]["mean_Nm"][0]
    assert lost["mean_Nm"] == pytest.approx([0.75 * sound] * 4, rel=5e-3)


@pytest.mark.parametrize(
    "command", ["forces", "torque", "bearings", "film", "rod", "crankshaft", "mounts"]
)
def test_no_warning_waits_on_a_table(command, folder):
    odd = {
        "engine.pressure": traces(folder, rpm1200=120, rpm2000=130),
        "engine.bearings.big_end.roughness": "3 um",
        "engine.crankshaft.oil_hole": None,
        "mounting.mounts.1.max_load": "1 kN",
    }
    machine = diesel(**CRANK | FILMS | MOUNTING | odd)
    function = getattr(crankcalc, command)
    before, after = function(machine), function(machine)
    for name in after.tables:
        with contextlib.suppress(crankcalc.MissingDataError):
            after.tables[name]
    assert set(before.warnings) == set(after.warnings) != set()


def test_a_waiver_may_name_a_command_whose_criteria_go_by_another_name():
    unjudged = design(diesel(duty={"waive": ["bearings", "transient"]}))["unjudged"]
    assert {"main load", "transients"} <= set(unjudged["criterion"][unjudged["waived"]])


def test_a_big_engine_s_low_compression_ratio_does_not_excuse_a_low_peak():
    def is_doubted(bore, **keys):
        gas = {"model": "wiebe", "imep": "22 bar", "intake": "2 bar", **keys}
        machine = diesel(engine__bore=bore, engine__compression_ratio=12.5, engine__pressure=gas)
        return any("times the mean" in found.message for found in machine.warnings)

    assert is_doubted("171 mm")
    assert not is_doubted("169 mm")
    assert not is_doubted("171 mm", ignition="spark")
    assert is_doubted("169 mm", ignition="compression")


def test_a_curve_s_one_peak_falls_at_a_point_too_light_to_reach_it():
    curve = [{"speed": 1200, "bmep": "22 bar"}, {"speed": 2300, "bmep": "5 bar"}]
    machine = diesel(engine__pressure={"curve": curve, "peak": "220 bar"})
    heavy, light = (
        crankcalc.pressure(machine, speed=speed).tables["cycle"]["pressure_Pa"].max()
        for speed in (1200, 2300)
    )
    assert light < 200e5 < heavy
    assert heavy == pytest.approx(220e5, rel=2e-3)
