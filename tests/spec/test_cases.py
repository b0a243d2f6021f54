"""An operating case is the same machine as a file of its own, at the load that it asks."""

import math
import re

import numpy as np
import openpyxl
import pytest
import yaml

import crankcalc
from crankcalc import InputError, bounds
from crankcalc.duty.condition import OperatingCondition
from crankcalc.duty.load_cases import LoadCaseKind, load_cases, speeds_of
from crankcalc.evaluation.evaluate import evaluate
from crankcalc.operation.gas import flange_work, load_at
from crankcalc.spec import cases as cases_module
from crankcalc.spec.cases import check_cases, machines_in_case, whole_file
from tests.support.installations import launch, pump_set

RPM = math.pi / 30
CLUTCHES = {"shaft_line.gears.*.clutch": True}


def assert_same_tables(result, expected, *names):
    for name in names:
        assert result.tables[name].row_count
        for column, values in expected.tables[name].items():
            if values.dtype.kind == "f":
                assert result.tables[name][column] == pytest.approx(values, 1e-6, 1e-6, nan_ok=True)
            else:
                assert list(result.tables[name][column]) == list(values)


def in_case(file, values=None, **case):
    return crankcalc.load(file | {"cases": [{"name": "it", **case}]}, values, case="it")


def engine_torque(machine, rpm):
    """Return one four-stroke engine's mean torque at the flange, at the load of its case."""
    condition = OperatingCondition(rpm * RPM, load_at(machine, rpm * RPM))
    return flange_work(machine, condition) / (4 * math.pi)


def mean_torque(machine, part, rpm):
    table = crankcalc.torsion(machine, speed=rpm).tables["shafts"]
    return table["mean_Nm"][table["shaft"] == part].max()


def test_a_case_that_sets_keys_equals_a_file_of_its_own():
    changes = {"shaft_line.couplings.port*.stiffness": "4 kN*m/rad", "engine.piston.mass": "5 kg"}
    own = launch()
    own["shaft_line"]["couplings"][0]["stiffness"] = "4 kN*m/rad"
    own["engine"]["piston"]["mass"] = "5 kg"
    case = in_case(launch(), set=changes)
    assert case.duty == crankcalc.load(own).duty
    assert_same_tables(crankcalc.torsion(case), crankcalc.torsion(own), "modes", "duty", "verdict")


@pytest.mark.parametrize(("out", "left"), [("port", "starboard"), ("starboard", "port")])
def test_a_case_with_one_engine_out_equals_a_file_with_one_engine(out, left):
    halved = {
        "shaft_line.propeller.power": "75 kW",
        "shaft_line.masses.alternator.absorbs": "0 kW",
    }
    case = in_case(launch(alternator="0 kW"), open=f"{out} mesh", set=halved)
    own = launch(left, propeller="75 kW", alternator="0 kW")
    assert_same_tables(crankcalc.torsion(case), crankcalc.torsion(own), "modes", "duty", "verdict")


def test_the_connected_engines_share_what_is_absorbed_with_the_losses_of_base():
    # Base absorbs 190 of 200 kW. At 1200 rpm the propeller takes 0.64 of its rated torque.
    rated = 1500 * RPM
    alone = in_case(launch(), open="port mesh", set={"shaft_line.propeller.power": "50 kW"})
    absorbed = (40e3 + 0.64 * 50e3) / rated
    assert engine_torque(alone, 1200) == pytest.approx(absorbed * 200 / 190, 2e-3)
    assert mean_torque(alone, "starboard coupling", 1500) == pytest.approx(90e3 / rated, 2e-3)
    both = in_case(launch(), open="take-off")
    assert engine_torque(both, 1200) == pytest.approx(0.64 * 150e3 / rated / 2 * 200 / 190, 2e-3)


def test_a_case_that_changes_the_rating_too_asks_the_same_torque():
    less = {"shaft_line.masses.main pump.absorbs": "20 kW"}
    for rating in ("100 kW", "80 kW"):
        case = in_case(pump_set(), set=less | {"engine.pressure.power": rating})
        assert engine_torque(case, 1500) == pytest.approx(50e3 / (1500 * RPM), 2e-3)


def test_without_a_propeller_a_case_has_a_share_of_the_torque_curve():
    curve = [
        {"speed": "1000 rpm", "torque": "800 N*m", "peak": "140 bar"},
        {"speed": "1500 rpm", "torque": "640 N*m", "peak": "140 bar"},
    ]
    file = pump_set()
    file["engine"]["pressure"] = {"curve": curve, "ignition": "compression"}
    case = in_case(file, set={"shaft_line.masses.Fire-Pump.absorbs": "0 kW"})
    assert engine_torque(case, 1000) == pytest.approx(0.75 * 800, 2e-3)
    assert mean_torque(case, "main", 1000) == pytest.approx(60e3 / (1500 * RPM) * 800 / 640, 2e-3)


def test_a_part_with_nothing_to_drive_runs_with_no_load():
    file = crankcalc.load(launch(cases=[{"name": "out", "open": ["port mesh"]}]))
    loaded, idle = machines_in_case(file, "out")
    assert "propeller" in loaded.shaft_line.names
    assert idle.shaft_line.names == ["port crank", "port flywheel", "port pinion"]
    assert engine_torque(idle, 1200) == pytest.approx(0, abs=1e-6)
    assert not idle.case.reservation


@pytest.mark.parametrize(("power", "is_over"), [("59.6 kW", False), ("59.9 kW", True)])
def test_a_case_may_ask_105_per_cent_of_its_running_engines(power, is_over):
    # One engine stands for 95 kW absorbed, and 105 % of that is 40 + 59.75 kW.
    case = in_case(launch(), open="port mesh", set={"shaft_line.propeller.power": power})
    verdict = crankcalc.torsion(case)
    assert verdict.tables["verdict"]["verdict"][0] == ("incomplete" if is_over else "pass")
    assert any("max_power_share" in w.message for w in verdict.warnings) == is_over
    allowed = case.with_values({"shaft_line.max_power_share": "110 %"})
    assert crankcalc.torsion(allowed).tables["verdict"]["verdict"][0] == "pass"


@pytest.mark.parametrize(("power", "is_over"), [("79.6 kW", False), ("80 kW", True)])
def test_a_lower_speed_does_not_raise_the_torque_that_a_case_may_ask(power, is_over):
    # One engine stands for 95 kW at 1500 rpm, and 105 % of that torque is 79.8 kW at 1200 rpm.
    slow = {
        "speed": "1200 rpm",
        "shaft_line.speed_range": ["900 rpm", "1200 rpm"],
        "shaft_line.masses.alternator.absorbs": "0 kW",
        "shaft_line.propeller.power": power,
    }
    case = in_case(launch(), open="port mesh", set=slow)
    assert bool(case.case.reservation) == is_over
    assert any("set engine.pressure.power" in warning.message for warning in case.warnings)
    rated = in_case(launch(), open="port mesh", set=slow | {"engine.pressure.power": "85 kW"})
    assert not rated.case.reservation
    assert not any("engine.pressure.power" in warning.message for warning in rated.warnings)


def test_the_same_power_at_a_lower_speed_is_more_torque_than_the_engine_has():
    assert "125 % of" in in_case(pump_set(), set={"speed": "1200 rpm"}).case.reservation
    assert not in_case(pump_set(), set={"speed": "1800 rpm"}).case.reservation


@pytest.mark.parametrize(("alternator", "is_loaded"), [("0 kW", False), ("2 kW", True)])
def test_a_propeller_at_zero_pitch_is_no_load_on_a_gear_that_hammers(alternator, is_loaded):
    file = launch("port", propeller="95 kW", alternator=alternator)
    file["shaft_line"]["propeller"] |= {"pitch": "controllable", "zero_pitch_power": "2 kW"}
    verdict = crankcalc.torsion(crankcalc.load(file, case="zero pitch")).tables["verdict"]
    assert "port mesh hammers" in verdict["reason"][0]
    assert verdict["verdict"][0] == ("fail" if is_loaded else "pass")


def test_a_base_that_absorbs_more_than_is_given_does_not_lighten_a_case():
    # Each consumer stands at its full power, which makes 130 kW on an engine of 100 kW.
    file = launch("port", propeller="90 kW", alternator="40 kW")
    at_sea = in_case(file, set={"shaft_line.masses.alternator.absorbs": "0 kW"})
    assert engine_torque(at_sea, 1500) == pytest.approx(90e3 / (1500 * RPM), 2e-3)
    for alternator, is_over in (("14 kW", False), ("16 kW", True)):
        case = in_case(file, set={"shaft_line.masses.alternator.absorbs": alternator})
        assert bool(case.case.reservation) == is_over


@pytest.mark.parametrize(
    ("listed", "fault"),
    [([], "is missing"), ([2], "is missing"), ([1, 3, 2], "is cylinder 3"), ([1, 2], "")],
)
def test_a_case_changes_the_cylinder_that_it_names_or_is_refused(listed, fault):
    file = pump_set()
    if listed:
        file["engine"]["cylinders"] = [{"number": number} for number in listed]
    change = {"engine.cylinders.2.bore": "131 mm"}
    if fault:
        with pytest.raises(InputError, match=f"case 'it': .*entry 2 of engine.cylinders {fault}"):
            in_case(file, set=change)
    else:
        area = in_case(file, set=change).engine.cylinders[2].chamber.area
        assert area == pytest.approx(math.pi / 4 * 0.131**2)


@pytest.mark.parametrize(("excited", "is_judged"), [("pump", True), ("motor", False)])
def test_a_pump_that_excites_behind_a_clutch_runs_up_connected(excited, is_judged):
    link = {"stiffness": "15 kN*m/rad", "loss_factor": 0.05, "max_peak_torque": "90 kN*m"}
    line = {
        "speed_range": ["1400 rpm", "1500 rpm"],
        "masses": [
            {"name": "motor", "inertia": "3 kg*m^2", "drives": True},
            {"name": "pump", "inertia": "1 kg*m^2", "absorbs": "50 kW"},
        ],
        "couplings": [{"from": "motor", "to": "pump", "clutch": True, **link}],
        "excitations": [{"at": excited, "order": 3, "torque": "200 N*m"}],
    }
    rows = crankcalc.check({"speed": "1480 rpm", "shaft_line": line}, design=True).tables["limits"]
    assert ("start" in rows["id"]) == is_judged


def test_too_little_load_is_implausible_in_base_alone():
    def doubts(machine):
        return any("check both" in w.message for w in crankcalc.torsion(machine).warnings)

    file = pump_set()
    file["shaft_line"]["couplings"][0]["nominal_torque"] = "500 N*m"
    little = {"shaft_line.masses.*ump.absorbs": "5 kW"}
    assert doubts(crankcalc.load(file, little))
    assert not doubts(in_case(file, set=little))


def test_what_stands_still_takes_its_dampers_excitations_and_events_with_it():
    file = pump_set()
    file["shaft_line"] |= {
        "dampers": [{"at": "main pump", "inertia": "0.1 kg*m^2", "damping": "9 N*m*s/rad"}],
        "excitations": [
            {"at": at, "order": 5, "torque": "9 N*m"} for at in ("main pump", "fire-pump")
        ],
        "events": [
            {"name": at, "duration": "0.1 s", "torques": [{"at": at, "torque": "-900 N*m"}]}
            for at in ("main pump", "Fire-Pump")
        ],
    }
    case = in_case(file, open="MAIN")
    line = case.shaft_line
    assert [part.name for part in line.parts] == ["the crank-the flywheel", "fire"]
    assert [excitation.at for excitation in line.section.excitations] == ["fire-pump"]
    assert [event.name for event in line.events] == ["Fire-Pump"]
    assert case.document.problem(line.parts[1].path, "").key == "shaft_line.couplings.2"
    assert case.document.problem(("shaft_line", "events", 0), "").key == "shaft_line.events.2"


def test_a_motor_at_another_ratio_keeps_its_own_speed():
    hybrid = launch("port", propeller="50 kW", duty={"overspeed": "1650 rpm", "misfire": 1})
    hybrid["shaft_line"]["masses"][-1] |= {"absorbs": None, "drives": True}
    hybrid["shaft_line"]["propeller"]["harmonics"] = "5 %"
    case = in_case(hybrid, open="port mesh")
    assert case.engine is None
    own = {
        "speed": "500 rpm",
        "duty": {"overspeed": "550 rpm"},
        "shaft_line": {
            "speed_range": ["300 rpm", "500 rpm"],
            "masses": [hybrid["shaft_line"]["masses"][slot] for slot in (5, 3, 4)],
            "shafts": hybrid["shaft_line"]["shafts"][1:],
            "couplings": hybrid["shaft_line"]["couplings"][1:],
            "propeller": hybrid["shaft_line"]["propeller"] | {"pitch": "fixed"},
        },
    }
    assert_same_tables(crankcalc.torsion(case), crankcalc.torsion(own), "modes", "duty")


def test_a_single_free_mass_has_nothing_to_judge_in_torsion():
    file = pump_set()
    line = file["shaft_line"]
    line["masses"] = [line["masses"][0], line["masses"][2]]
    line |= {"shafts": [], "couplings": [line["couplings"][0] | {"from": "the crank"}]}
    case = in_case(file, open="main")
    with pytest.raises(crankcalc.NotApplicableError, match="case 'it': the part that runs cannot"):
        crankcalc.torsion(case)
    assert engine_torque(case, 1500) == pytest.approx(0, abs=1e-6)


def test_what_stands_still_leaves_no_gap_and_no_limit_that_cannot_be_tested():
    limits = [
        {"result": "torsion.shafts.torque_Nm", "where": {"shaft": shaft}, "max": "90 kN*m"}
        for shaft in ("main", "fire")
    ]
    file = pump_set(limits=limits, cases=[{"name": "it", "open": "fire"}])
    jam = {"name": "jam", "duration": "0.1 s", "torques": [{"at": "Fire-Pump", "torque": "-9 N*m"}]}
    file["shaft_line"]["events"] = [jam]
    evaluation = evaluate(machines_in_case(crankcalc.load(file), "it")[0])
    assert ["main" in row.label for row in evaluation.limits] == [True]
    gaps = {gap.keys for cell in evaluation.coverage for gap in cell.gaps}
    assert "duty.misfire" in gaps
    assert "shaft_line.events" not in gaps
    limits[1]["where"]["shaft"] = "fir"
    with pytest.raises(InputError, match=r"limits\.2"):
        evaluate(machines_in_case(crankcalc.load(file), "it")[0], design=False)


def test_a_drawn_crankshaft_keeps_its_throws_in_a_part():
    line = {
        "masses": [{"name": "brake", "inertia": "2 kg*m^2", "absorbs": "50 kW"}],
        "couplings": [
            {"name": "plate", "from": "flywheel", "to": "brake", "stiffness": "3 kN*m/rad"}
        ],
    }
    values = {"shaft_line": line, "limits": None, "cases": [{"name": "it", "open": "plate"}]}
    case = crankcalc.torsion(crankcalc.load("diesel-4", values, case="it"))
    alone = crankcalc.torsion(crankcalc.load("diesel-4", {"shaft_line": None, "limits": None}))
    assert_same_tables(case, alone, "modes")
    assert any("The throws come from the drawing" in note for note in case.notes)


def test_a_line_from_a_table_is_divided_too(folder):
    (folder / "line.csv").write_text(
        "name,inertia [kg*m^2],stiffness [kN*m/rad]\nrotor,2,300\nhub,1,50\nfan,3,\n"
    )
    line = {
        "file": "line.csv",
        "masses": [{"name": "rotor", "drives": True}],
        "couplings": [{"name": "plate", "from": "hub", "to": "fan", "stiffness": "50 kN*m/rad"}],
    }
    case = in_case({"speed": "900 rpm", "shaft_line": line}, open="plate")
    modes = crankcalc.torsion(case).tables["modes"]
    assert modes["frequency_Hz"] == pytest.approx([math.sqrt(300e3 * 1.5) / (2 * math.pi)])


def test_an_open_clutch_leaves_the_alignment_as_it_is():
    file = launch()
    file["shaft_line"]["masses"][-2]["mass"] = "120 kg"
    file["shaft_line"]["bearings"] = [
        {"name": name, "shaft": "tail", "at": at}
        for name, at in (("fore", "0.1 m"), ("aft", "1.8 m"))
    ]
    declutched = crankcalc.load(file, CLUTCHES, case="declutched")
    assert "propeller" not in declutched.shaft_line.names
    assert_same_tables(crankcalc.shafting(declutched), crankcalc.shafting(file), "reactions")


def test_a_clutch_moves_the_starts_to_the_case_declutched():
    file = crankcalc.load(launch(duty={"idle": "600 rpm"}), CLUTCHES)
    assert crankcalc.case_names(file) == ["base", "declutched"]
    assert not file.duty.starts_connected
    assert not file.warnings
    assert any("the case 'declutched'" in note for note in crankcalc.torsion(file).notes)
    for part in machines_in_case(file, "declutched"):
        assert part.duty.starts_connected
        cases = load_cases(part.duty, part.duty.loaded_range)
        assert speeds_of(cases, LoadCaseKind.NO_LOAD)[0] == pytest.approx(600 * RPM)
        assert speeds_of(cases, LoadCaseKind.STOP)[1] == pytest.approx(600 * RPM)
        reasons = [row.reason for row in crankcalc.torsion(part).judgements]
        assert "no mean torque is known" not in reasons


def test_an_engine_with_no_clutch_does_not_take_over_the_other_s_load():
    file = crankcalc.load(launch(), {"shaft_line.gears.port mesh.clutch": True})
    loaded, _ = machines_in_case(file, "declutched")
    assert not loaded.case.reservation
    rated = 1500 * RPM
    assert engine_torque(loaded, 1500) == pytest.approx(100e3 / rated, 2e-3)
    assert mean_torque(loaded, "starboard coupling", 1500) == pytest.approx(95e3 / rated, 2e-3)


def test_a_case_repeats_a_declutched_part_only_if_that_differs():
    cases = [
        {"name": "light", "set": {"shaft_line.propeller.power": "90 kW"}},
        {
            "name": "soft",
            "set": {"shaft_line.couplings.starboard coupling.stiffness": "3 kN*m/rad"},
        },
    ]
    file = crankcalc.load(launch(cases=cases), CLUTCHES)
    assert len(machines_in_case(file, "light")) == 1
    connected, starting = machines_in_case(file, "soft")
    assert (connected.duty.starts_connected, starting.duty.starts_connected) == (False, True)
    assert starting.shaft_line.section.couplings[0].stiffness == 3e3


def test_a_compressor_behind_a_clutch_runs_up_connected_and_is_never_scaled():
    file = pump_set()
    file["engine"]["pressure"] = {"model": "compressor", "suction": "1 bar", "discharge": "7 bar"}
    file["engine"]["pressure"] |= {"clearance": "8 %", "exponent": 1.3}
    del file["engine"]["firing_order"]
    file["engine"]["layout"]["throw_angles"] = [0, 120, 240]
    file["shaft_line"]["masses"][2] |= {"absorbs": None, "drives": True}
    file["shaft_line"]["couplings"][0]["clutch"] = True
    assert crankcalc.load(file).duty.starts_connected
    assert in_case(file, open="fire").duty.demand is None
    with pytest.raises(InputError, match="case 'it': leaves nothing running but a motor"):
        in_case(file, open="main")
    with pytest.raises(InputError, match="case 'it': leaves nothing running, since no engine"):
        in_case(file, set={"shaft_line.masses.main pump.drives": False})


def test_a_controllable_pitch_adds_the_case_zero_pitch():
    assert crankcalc.case_names(launch()) == ["base"]
    file = crankcalc.load(launch(), {"shaft_line.propeller.pitch": "controllable"})
    assert crankcalc.case_names(file) == ["base", "zero pitch"]
    case = crankcalc.load(file, case="zero pitch")
    assert mean_torque(case, "tail", 1500) == pytest.approx(0.15 * 150e3 / (500 * RPM), 5e-3)
    assert engine_torque(case, 1500) == pytest.approx(62.5e3 / 1.9 / (1500 * RPM), 2e-3)
    named = file.with_values({"cases": [{"name": "Zero pitch"}]})
    assert crankcalc.case_names(named) == ["base", "Zero pitch", "zero pitch (implied)"]


def test_a_change_to_the_file_reaches_every_case_that_does_not_set_that_key():
    stiffness = "shaft_line.couplings.main.stiffness"
    file = pump_set(
        cases=[{"name": "off", "open": "fire"}, {"name": "warm", "set": {stiffness: "4 kN*m/rad"}}]
    )
    off = crankcalc.load(file, case="off").with_values({stiffness: "5 kN*m/rad"})
    assert [c.stiffness for c in off.shaft_line.section.couplings] == [5e3]
    warm = crankcalc.load(file, {stiffness: "5 kN*m/rad"}, case="warm")
    assert warm.shaft_line.section.couplings[0].stiffness == 4e3
    assert "so that key is not varied" in warm.warnings[0].message
    assert crankcalc.case_names(whole_file(off).with_values({"speed": "1490 rpm"})) == ["off"]


def test_a_null_removes_a_key():
    case = in_case(pump_set(), set={"shaft_line.couplings.fire.max_vibratory_torque": None})
    assert math.isnan(case.shaft_line.parts[2].max_torque)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (
            "{name: b, set: {engine.stroek: 1 m}}",
            "'b': engine.stroek: unknown key; did you mean stroke",
        ),
        ("{name: b, set: {shaft_line.masses.fan.inertia: 1}}", "'b': .*no item 'fan'"),
        (
            "{name: b, set: {engine.stroke: -1 m}}",
            "'b': engine.stroke: must be more than 0, not -1 m$",
        ),
        (
            "{name: b, open: [fir]}",
            "'b': there is no coupling or gear 'fir' to open; did you mean fire",
        ),
        ("{name: b, open: the crank-the flywheel}", "'b': .* is a shaft"),
        ("{name: A}", "'A': that name is used twice"),
        ("{name: Base}", "'Base': that name stands for the file"),
        ("{name: all}", "'all': that name stands for every case"),
        ("{name: b, set: {tolerances: []}}", "'b': .*holds for the whole file"),
        ("{name: b, set: {Units.length: mm}}", "'b': .*holds for the whole file"),
        ("{name: b, set: {'*': 1}}", "'b': .*name the section in full"),
    ],
)
def test_a_faulty_case_is_named_with_its_line(folder, case, message):
    text = f"cases:\n  - {{name: a}}\n  - {case}\n{yaml.safe_dump(pump_set())}"
    (folder / "set.yaml").write_text(text)
    with pytest.raises(InputError) as raised:
        crankcalc.check("set.yaml")
    (problem,) = raised.value.problems
    assert (problem.file, problem.line) == ("set.yaml", 3)
    assert re.search(f"^case {message}", problem.message)


def test_the_number_of_cases_has_a_limit(folder):
    names = [f"step {number}" for number in range(bounds.CASES + 1)]
    listed = [{"name": name} for name in names]
    assert len(crankcalc.case_names(pump_set(cases=listed[1:]))) == bounds.CASES + 1
    (folder / "steps.csv").write_text("name,speed\n" + ",1400 rpm\n".join([*names, ""]))
    for cases in (listed, "steps.csv"):
        with pytest.raises(InputError, match="has 1001 cases; the limit is 1000"):
            crankcalc.load(pump_set(cases=cases))


def test_a_command_on_base_builds_no_case(monkeypatch):
    built = []
    build = cases_module.build_machine
    monkeypatch.setattr(
        cases_module, "build_machine", lambda *a, **k: built.append(1) or build(*a, **k)
    )
    file = crankcalc.load(pump_set(cases=[{"name": str(number)} for number in range(5)]))
    assert np.isfinite(crankcalc.forces(file).tables["cycle"]["x_N"]).all()
    assert not built
    check_cases(file)
    assert len(built) == 5


POWER, STIFFNESS = "shaft_line.masses.main pump.absorbs", "shaft_line.couplings.*.stiffness"


def assert_is_the_table_of_steps(name):
    low, warm, idle = crankcalc.load(pump_set(cases=name)).cases
    assert (low.name, low.changes, low.open) == ("low", {POWER: "12.5 kW"}, ())
    assert (warm.changes, warm.open) == ({STIFFNESS: "4 kN*m/rad"}, ("fire",))
    assert (idle.name, idle.changes, idle.open) == ("3", {}, ("fire", "main"))


@pytest.mark.parametrize(
    "text",
    [
        f'name,{POWER} [kW],open,{STIFFNESS}\nlow,12.5,,\nwarm,,fire,4 kN*m/rad\n3,,"fire, main"\n',
        f"Steps\nName;{POWER};Open;{STIFFNESS}\n;(kW);;kN*m/rad\n"
        "low;12,5\nwarm;-;fire;4\n3;;fire, main\n",
        f"open\tname\t{POWER}\t{STIFFNESS} (kN*m/rad)\n"
        "\tlow\t12.5 kW\nfire\twarm\t\t4\nfire; main\t3\n",
    ],
)
def test_a_table_of_cases(folder, text):
    (folder / "steps.csv").write_text(text)
    assert_is_the_table_of_steps("steps.csv")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1.100 kW;1.250,5 N*m/rad", ("1100 kW", "1250.5 N*m/rad")),
        ("1,100 kW;4,5 kN*m/rad", ("1.1 kW", "4.5 kN*m/rad")),
        ("1.100 kW;4.5 kN*m/rad", ("1.1 kW", "4.5 kN*m/rad")),
        ("12,5kW;4,5e3 N*m/rad", ("12.5 kW", "4,5e3 N*m/rad")),
    ],
)
def test_a_number_with_its_unit_follows_the_table_s_decimal_mark(folder, cells, expected):
    (folder / "steps.csv").write_text(f"name;{POWER};{STIFFNESS}\na;{cells}\n")
    (case,) = crankcalc.load(pump_set(cases="steps.csv")).cases
    assert tuple(case.changes.values()) == expected


def test_a_column_of_notes_and_a_markdown_fence_are_no_part_of_the_cases(folder):
    (folder / "steps.csv").write_text(f"```\nname,{POWER},Notes\na,30 kW,checked\n```\n")
    (case,) = crankcalc.load(pump_set(cases="steps.csv")).cases
    assert (case.name, case.changes) == ("a", {POWER: "30 kW"})


def test_a_workbook_of_cases(folder):
    book = openpyxl.Workbook()
    book.active.append(["name", "address"])
    sheet = book.create_sheet("Cases")
    sheet.append(["name", f"{POWER} [kW]", "open", STIFFNESS])
    for row in (["low", 12.5], ["warm", None, "fire", "4 kN*m/rad"], [3, None, "fire, main"]):
        sheet.append(row)
    book.save("steps.xlsx")
    assert_is_the_table_of_steps("steps.xlsx")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "name,engine.pressure.ignition\na,spark\nb b,wick\n",
            r"steps.csv:3: case 'b b': engine.pressure.ignition: 'wick'",
        ),
        ("name,open\na,fire\na,main\n", "steps.csv:3: case 'a': that name is used twice"),
        ("name,open\na,fire\n,main\n", "steps.csv:3: this row has no name"),
        ("name,open\na,fire,main\n", "steps.csv:2: case 'a': column 3 has a value but no heading"),
        ("name;speed [rpm]\na;1,450\n", "steps.csv:2: case 'a': speed: '1,450' could mean"),
        ("name;speed\na;1.450 rpm\nb;990,5 rpm\n", "steps.csv:2: case 'a': speed: '1.450' could"),
        ("name,speed,speed\na,1,2\n", "steps.csv:1: the column 'speed' is repeated"),
        ("name,speed\n", "steps.csv:1: there is no case"),
        ("step,speed\n1,2\n", "steps.csv: needs a row of headings"),
        (None, "cases: cannot read steps.csv"),
    ],
)
def test_a_faulty_table_is_named_with_its_row(folder, text, message):
    if text:
        (folder / "steps.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        crankcalc.check(pump_set(cases="steps.csv"))
