"""A shaft line's verdicts cover the whole duty, and turn at their limits."""

import numpy as np
import pytest

import crankcalc
from crankcalc.analyses.transient.assumed import barred_passages
from crankcalc.commands.run import CommandRun
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.solution import TorsionSolution
from tests.support.designs import (
    MODULUS,
    RPM,
    criterion,
    design,
    diesel,
    driving,
    failing,
    not_judged,
    shaken,
)
from tests.support.machines import chain, row

NO_ROD = {"engine.rod.section": None}


def generator(values=None, **coupling):
    return diesel(**NO_ROD | driving(**coupling) | (values or {}))


def verdict(machine, values=None, **options):
    return row(crankcalc.torsion(crankcalc.load(machine, values), **options).tables["verdict"])


def stiff_line(amplitude, mean, **shaft):
    """Far below its critical, so that the shaft carries these two torques."""
    machine = shaken(2 * amplitude, stiffness=2e12, **shaft)
    machine["shaft_line"]["masses"][1]["absorbs"] = f"{abs(mean) * 1000 * RPM} W"
    if mean < 0:
        machine["shaft_line"]["shafts"][0] |= {"from": "m2", "to": "m1"}
    return machine


@pytest.mark.parametrize("mean", [3000, -3000])
@pytest.mark.parametrize(
    ("share", "outcome"), [(0.99, {}), (1.01, {"peak torque": "EXCEEDED", "start": "EXCEEDED"})]
)
def test_a_peak_limit_holds_in_steady_running_with_the_mean(mean, share, outcome):
    machine = stiff_line(1000, mean, max_peak_stress=f"{4000 / MODULUS / share} Pa")
    machine["duty"] = {"start_surplus": "0.5 %"}  # which adds only 8 N·m to the shaft's torque
    assert criterion("peak torque", machine)["value"] == pytest.approx(share, rel=1e-4)
    assert failing(machine) == outcome
    assert verdict(machine)["verdict"] == ("fail" if outcome else "unrated")


@pytest.mark.parametrize(
    "keys", [{"tensile_strength": 2}, {"tensile_strength": 3, "yield_strength": 1}]
)
@pytest.mark.parametrize("share", [0.99, 1.01])
def test_mean_and_vibration_together_stay_under_yield(keys, share):
    at_yield = np.sqrt(3) * 30_000 / MODULUS / share
    machine = stiff_line(1000, 29_000, **{key: f"{n * at_yield} Pa" for key, n in keys.items()})
    found = criterion("shaft yield", machine)
    assert (found["value"], found["passed"]) == (pytest.approx(share, rel=1e-4), share < 1)


def test_the_peak_is_that_of_the_worst_part():
    machine = chain([100] * 4, [2e12] * 3, excitations=[{"at": "m1", "order": 2, "torque": 4000}])
    machine["shaft_line"]["masses"][3]["absorbs"] = "1 W"
    for shaft, limit in zip(machine["shaft_line"]["shafts"], (6000, 2500, 4000), strict=True):
        shaft |= {"diameter": "100 mm", "max_peak_stress": f"{limit / MODULUS} Pa"}
    found = criterion("peak torque", machine)  # they carry 3, 2 and 1 kN·m
    assert (found["value"], found["row"][:5]) == (pytest.approx(0.8, rel=1e-4), "m2-m3")


def test_overspeed_counts_for_a_peak_limit_and_not_for_a_continuous_one():
    limits = {"max_stress": f"{1000 / MODULUS} Pa", "max_peak_stress": f"{3000 / MODULUS} Pa"}
    machine = shaken(500, speeds=(300, 600), loss_factor=0.05, **limits) | {"speed": 600}
    machine["shaft_line"]["masses"][1]["absorbs"] = "1 W"
    assert failing(machine) == {}
    assert failing(machine, {"duty.overspeed": 1000}) == {"peak torque": "EXCEEDED"}
    found = criterion("peak torque", machine, {"duty.overspeed": 1000})
    assert found["value"] == pytest.approx(250 / 0.05 / 3000, rel=2e-3)  # half, times 1/η
    assert found["condition"] == "954.9 rpm, overspeed"


def test_a_resonance_between_idle_and_the_range_counts_with_no_load():
    machine = generator(max_torque="900 N*m")  # order 2 meets its mode at 349 rpm
    assert verdict(machine)["verdict"] == "pass"
    found = verdict(machine, {"duty.idle": 300})
    assert (found["verdict"], found["condition"]) == ("fail", "no load")
    assert found["reason"].startswith("With no load: coupling")
    alone = verdict(machine, speed=found["speed_rpm"], load=0)
    assert found["torque_Nm"] == pytest.approx(alone["torque_Nm"])
    assert criterion("torsion", machine, {"duty.idle": 300})["value"] == pytest.approx(
        found["utilisation"]
    )
    barred = crankcalc.torsion(machine.with_values({"duty.idle": 300})).tables["barred"]
    assert barred["unloaded"].tolist() == [True]
    assert verdict(machine, {"duty.idle": 300}, speed=349)["condition"] == "no load"


def test_gears_that_hammer_with_no_load_are_only_remarked():
    values = {"shaft_line.couplings.coupling.backlash": 1}
    found = verdict(generator(values, max_torque="900 N*m"))
    assert found["verdict"] == "pass"
    assert "With no load: coupling hammers" in found["reason"]


def test_a_misfire_is_stood_as_well_as_running_on_all():
    machine = generator(max_torque="9 kN*m")
    tables = crankcalc.torsion(machine.with_values({"duty.misfire": "worst"})).tables
    conditions = [f"full load, cylinder {n} lost" for n in range(1, 5)]
    conditions += ["full load", "no load", "overrun"]
    assert sorted(tables["duty"]["condition"]) == sorted(conditions)
    assert tables["verdict"]["utilisation"][0] == tables["duty"]["utilisation"].max()
    sound = verdict(machine, {"duty.misfire": 1}, misfire="none")
    assert sound["utilisation"] == verdict(machine)["utilisation"]


def test_a_limit_holds_with_the_file_s_misfire_and_without_it():
    limit = {"result": "torsion.response.torque_Nm", "where": {"order": 2}, "max": "1 MN*m"}

    def worst(values):
        machine = generator(values | {"limits": [limit]})
        return crankcalc.check(machine).tables["limits"]["value"][0]

    assert worst({"duty.misfire": 1}) == pytest.approx(worst({}))  # order 2 is weaker with it


def test_no_speed_remains_where_a_misfire_bars_the_whole_range():
    line = {
        "masses": [
            {"name": "engine", "inertia": "1.2 kg*m^2", "cylinders": [1, 2, 3, 4]},
            {"name": "load", "inertia": "2 kg*m^2"},
        ],
        # Its mode meets order 0.5, which only a misfire has, at 1500 rpm.
        "shafts": [
            {"from": "engine", "to": "load", "stiffness": "4626 N*m/rad", "loss_factor": 0.19}
            | {"diameter": "42 mm", "tensile_strength": "900 MPa", "form_factor": 0.3}
        ],
    }
    machine = diesel(**NO_ROD, shaft_line=line, speed=2200, engine__speed_range=[1450, 1550])
    found = verdict(machine, misfire=1)
    assert "No speed remains." in found["reason"]
    assert found["reason"].index("No speed remains.") < found["reason"].index("The range ends")


def test_a_start_is_judged_by_a_continuous_limit_only_if_it_keeps_that():
    assert "start in coupling" in not_judged(generator(max_torque="900 N*m"))
    assert criterion("start", generator(max_torque="9 kN*m"))["status"] == "ok"
    assert "start in coupling" not in not_judged(generator(max_torque="9 kN*m"))


def barred_line(**keys):
    """With a barred range around 477 rpm."""
    machine = shaken(2000, (200, 1050), 5e5, loss_factor=0.05, tensile_strength="600 MPa")
    machine["shaft_line"] |= keys
    return machine


@pytest.mark.parametrize(
    ("speed", "is_added"),
    [
        ([1000], True),
        ([400, 560], False),
        ([475, 560], True),
        ([400, 480], True),
        ([560, 400], True),
    ],
)
def test_a_barred_range_is_passed_unless_a_listed_event_passes_it(speed, is_added):
    machine = barred_line(events=[{"name": "listed", "duration": "1 s", "speed": speed}])
    events = crankcalc.transient(machine).tables["verdict"]["event"].tolist()
    assert events[0] == "listed"
    assert [name[:10] for name in events[1:]] == (["passage of"] if is_added else [])


def test_a_listed_event_does_not_hide_a_passage_that_fails():
    mild = [{"name": "mild", "duration": "1 s"}]
    weak = {"shaft_line.shafts.shaft.max_peak_stress": "88 MPa"}  # between τ_C and the peak
    ((name, status),) = failing(barred_line(events=mild), weak).items()
    assert (name[:16], status) == ("event passage of", "EXCEEDED")
    assert failing(barred_line(), weak) == {name: status}


def test_in_a_barred_range_the_margin_is_that_to_the_limit_for_passing():
    continuous = 760 / 18 * (0.35 + 0.93 * 100**-0.2) * (3 - 2 * 0.4775**2) * 1e6
    peak = 1000 / 0.05 / MODULUS
    found = criterion("torsion", barred_line())
    assert found["value"] == pytest.approx(peak / (1.7 * continuous), rel=3e-3)
    assert found["status"] == "ok"


def test_near_the_rated_speed_a_passage_gets_only_the_continuous_limit():
    def share(speeds):
        event = {"name": "up", "duration": "2 s", "speed": speeds}
        machine = stiff_line(3000, 1, tensile_strength="600 MPa")
        machine["shaft_line"]["events"] = [event]
        machine["shaft_line"]["shafts"][0] |= {"stiffness": 2e9, "loss_factor": 0.1}
        return crankcalc.transient(machine).tables["peaks"]["utilisation"][0]

    base = 3000 / MODULUS / (760 / 18 * (0.35 + 0.93 * 100**-0.2) * 1e6)
    assert share([920, 1000]) == pytest.approx(base / 1.38, rel=5e-3)
    assert share([700, 780]) == pytest.approx(base / 1.7 / (3 - 2 * 0.78**2), rel=5e-3)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_peak_counts_in_either_direction(sign):
    # A sudden torque on one of two equal masses swings the shaft to twice its half.
    event = {"name": "jolt", "duration": "0.1 s", "torques": [{"at": "m1", "torque": sign * 900}]}
    machine = chain([1, 1], [1e4], events=[event])
    machine["shaft_line"]["shafts"][0] |= {
        "diameter": "100 mm",
        "max_peak_stress": f"{1000 / MODULUS} Pa",
    }
    found = row(crankcalc.transient(machine).tables["peaks"])
    assert (found["peak_Nm"], found["utilisation"]) == pytest.approx((900, 0.9), rel=1e-3)


def knocked(angle=None, **coupling):
    blow = {
        "at": "generator",
        "times": ["0 ms", "4 ms", "8 ms"],
        "values": ["0 N*m", "-3 kN*m", "0 N*m"],
    }
    event = {"name": "knock", "duration": "0.1 s", "angle": angle, "torques": [blow]}
    keys = {"stiffness": "300 kN*m/rad", "loss_factor": 0.1, "max_peak_torque": "9 kN*m"} | coupling
    machine = generator({"shaft_line.events": [event]}, **keys)
    return row(crankcalc.transient(machine).tables["peaks"])


def test_an_added_torque_comes_at_the_worst_crank_angle():
    each = [knocked(angle) for angle in range(0, 180, 10)]
    peaks = [found["peak_Nm"] for found in each]
    assert knocked()["peak_Nm"] == pytest.approx(max(peaks), rel=1e-2)
    assert max(peaks) > 1.1 * min(peaks)
    assert knocked()["amplitude_Nm"] >= max(found["amplitude_Nm"] for found in each)


def test_an_event_is_run_with_the_duty_s_misfire_and_without_it():
    event = {
        "name": "trip",
        "duration": "0.6 s",
        "torques": [{"at": "generator", "torque": "50 N*m"}],
    }
    strong = {"engine.cylinders": [{"number": 3, "pressure": {"imep": "17 bar"}}]}
    machine = generator(strong | {"shaft_line.events": [event]}, max_peak_torque="9 kN*m")
    each = {
        lost: crankcalc.transient(machine, misfire=lost).tables["verdict"]["utilisation"][0]
        for lost in ("none", 1, 2, 3, 4)
    }
    found = criterion("event trip", machine, {"duty.misfire": "worst"})
    assert found["value"] == pytest.approx(max(each.values()))
    assert found["condition"].endswith(f"cylinder {max(each, key=each.get)} lost")


def tug(**tail):
    """1200 kW at 1000 rpm through a gear of 4.5. The rule asks for 193.3 mm at the propeller."""
    steel = {"stiffness": 3e6, "tensile_strength": "600 MPa", "loss_factor": 0.02}
    machine = chain([30, 4, 60, 3, 260], [], speed_range=[400, 1000])
    machine["shaft_line"] |= {
        "shafts": [
            {"name": "input", "from": "m1", "to": "m2", "diameter": "90 mm", **steel},
            {"name": "line", "from": "m3", "to": "m4", "diameter": "220 mm", **steel},
            {"name": "tail", "from": "m4", "to": "m5", "diameter": "200 mm", **steel, **tail},
        ],
        "gears": [{"from": "m2", "to": "m3", "ratio": 4.5}],
        "propeller": {
            "at": "m5",
            "blades": 4,
            "power": "1200 kW",
            "damping": "dorey",
            "harmonics": ["1 %"],
        },
    }
    return machine


@pytest.mark.parametrize(
    ("keys", "millimetres"),
    [
        ({}, 193.3),
        ({"tensile_strength": "800 MPa"}, 193.3),
        ({"tensile_strength": "400 MPa"}, 122 * 5.4 ** (1 / 3)),
        ({"design_factor": 1.26}, 193.3 * 1.26 / 1.22),
        ({"inner_diameter": "79 mm"}, 193.3),
        ({"inner_diameter": "100 mm"}, 193.3 / (15 / 16) ** (1 / 3)),
    ],
)
def test_the_rule_s_diameter_at_the_propeller(keys, millimetres):
    found = row(crankcalc.torsion(tug(**keys)).tables["peaks"], shaft="tail")
    assert found["least_diameter_m"] == pytest.approx(millimetres / 1e3, rel=3e-4)


@pytest.mark.parametrize(
    ("keys", "factor", "strength"),
    [
        ({}, 1, 600),
        ({"form_factor": 0.6}, 1.1, 600),
        ({"tensile_strength": "900 MPa"}, 1, 760),
        ({"tensile_strength": "900 MPa", "alloy_steel": True}, 1, 800),
    ],
)
def test_the_rule_s_diameter_elsewhere_holds_up_to_the_gear(keys, factor, strength):
    machine = crankcalc.load(tug(), {f"shaft_line.shafts.line.{k}": v for k, v in keys.items()})
    least = crankcalc.torsion(machine).tables["peaks"]["least_diameter_m"]
    assert least[1] == pytest.approx(0.1 * factor * (5.4 * 560 / (strength + 160)) ** (1 / 3))
    assert np.isnan(least[0])


def test_a_shaft_under_the_rule_s_diameter_fails_unless_it_is_not_classed():
    assert failing(tug(diameter="193.5 mm")) == {}
    assert failing(tug(diameter="193 mm")) == {"shaft diameter": "EXCEEDED"}
    assert verdict(tug(diameter="193 mm"))["reason"].startswith("tail is 193 mm, where the class")
    assert verdict(tug(diameter="150 mm", rule="none"))["verdict"] == "pass"
    assert failing(tug(diameter="100 mm", rule="none")) == {"shaft yield": "EXCEEDED"}


def test_a_shaft_with_no_strength_or_no_known_mean_torque_is_named():
    assert not any("mean torque" in name for name in not_judged(tug()))
    assert "mean torque in tail" in not_judged(tug(tensile_strength=None))
    assert "mean torque" in not_judged(barred_line())
    assert "shaft yield" not in design(barred_line())["limits"]["limit"]


@pytest.mark.parametrize("table", crankcalc.torsion("inline-6").tables)
def test_the_warnings_are_the_same_with_any_table(table):
    result = crankcalc.torsion(generator({"engine.speed_range": [1200, 2000]}, t_kw="9 kN*m"))
    result.tables[table]
    assert [found.message[:26] for found in result.warnings] == ["ends below the rated speed"]


def test_a_rigid_joint_does_not_end_the_rule_s_diameter():
    least = crankcalc.torsion(crankcalc.load(tug(), {"shaft_line.gears.1.ratio": 1})).tables[
        "peaks"
    ]
    assert least["least_diameter_m"][0] == pytest.approx(least["least_diameter_m"][1])


def test_what_a_generator_absorbs_follows_the_full_load_line():
    curve = [{"speed": 1500, "torque": "520 N*m"}, {"speed": 2200, "power": "95 kW"}]
    values = {"engine.pressure": {"curve": curve}, "engine.speed_range": None}
    found = criterion("nominal torque", generator(values, nominal_torque="500 N*m"))
    assert (found["value"], found["status"]) == (pytest.approx(520, rel=2e-3), "EXCEEDED")


@pytest.mark.parametrize(("share", "outcome"), [(0.71, {}), (0.69, {"nominal torque": "UNPROVEN"})])
def test_a_load_far_under_the_engine_s_power_proves_no_strength(share, outcome):
    values = {"engine.pressure": {"power": f"{95 / share} kW"}}
    machine = generator(values, nominal_torque="500 N*m", t_kw="500 N*m")
    assert failing(machine) == outcome
    assert verdict(machine)["acceptable"] == (not outcome)
    assert failing(machine, {"shaft_line.min_power_share": share - 0.01}) == {}
    assert failing(machine, {"shaft_line.min_power_share": share + 0.01}) != {}


@pytest.mark.parametrize(("share", "outcome"), [(1.01, {}), (0.99, {"nominal torque": "UNPROVEN"})])
def test_a_part_that_stands_all_that_the_engine_gives_is_not_in_doubt(share, outcome):
    limit = f"{share * 150e3 / (2200 * RPM)} N*m"
    machine = generator({"engine.pressure": {"power": "150 kW"}}, nominal_torque=limit)
    assert failing(machine) == outcome


@pytest.mark.parametrize(("millimetres", "status"), [(45.2, "ok"), (44.8, "EXCEEDED")])
def test_the_rule_s_diameter_is_that_for_the_engine_s_power(millimetres, status):
    # 150 kW at 2200 rpm ask for 122·∛(150/2200 · 560/760) = 45.0 mm.
    shaft = {"from": "engine", "to": "generator", "length": "2 m", "tensile_strength": "600 MPa"}
    values = {
        "engine.pressure": {"power": "150 kW"},
        "shaft_line.couplings": None,
        "shaft_line.masses.generator.absorbs": None,
        "shaft_line.shafts": [shaft | {"diameter": f"{millimetres} mm"}],
        "shaft_line.propeller": {"at": "generator", "power": "75 kW"},
    }
    assert criterion("shaft diameter", generator(values))["status"] == status


@pytest.mark.parametrize(("load", "is_added"), [(0, True), (0.5, True), (0.9, False), (1, False)])
def test_a_passage_with_less_load_than_the_propeller_takes_does_not_count(load, is_added):
    # At the top of the barred range the propeller takes about 60 % of the full torque there.
    values = {"shaft_line.events": [{"name": "a", "duration": "40 s", "speed": [30, 70]}]}
    machine = crankcalc.load("marine-two-stroke", values | {"shaft_line.events.a.load": load})
    assert bool(barred_passages(TorsionSolution(LineLoading(CommandRun(machine))))) == is_added


@pytest.mark.parametrize(("lowest", "acceptable"), [(1190, True), (1210, False)])
def test_a_misfire_may_bar_the_rated_speed_only_where_slower_running_remains(lowest, acceptable):
    link = {"from": "engine", "to": "load", "stiffness": "4626 N*m/rad", "loss_factor": 0.08}
    line = {
        "masses": [
            {"name": "engine", "inertia": "1.2 kg*m^2", "cylinders": [1, 2, 3, 4]},
            {"name": "load", "inertia": "2 kg*m^2"},
        ],
        "shafts": [link | {"diameter": "50 mm", "tensile_strength": "600 MPa"}],
    }
    machine = diesel(**NO_ROD, shaft_line=line, speed=1500, engine__speed_range=[lowest, 1575])
    found = verdict(machine, misfire=1)
    assert "stay below it" in found["reason"]
    assert found["acceptable"] == acceptable
