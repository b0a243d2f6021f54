"""The crank train's verdicts cover the whole duty, and turn at their limits."""

import numpy as np
import pytest

import crankcalc
from tests.support.designs import (
    CRANK,
    FILMS,
    MOUNTING,
    SHELLS,
    burn,
    criterion,
    design,
    diesel,
    driving,
    failing,
    not_judged,
    traces,
)
from tests.support.machines import row

NO_ROD = {"engine.rod.section": None}
PETROL = {
    "speed": 4400,
    "engine.compression_ratio": 10,
    "engine.pressure": burn(11, 1),
    "engine.speed_range": [3500, 4500],
}


def status(name, machine, values=None):
    return criterion(name, machine, values)["status"]


def test_the_trace_with_the_highest_peak_governs_the_rod_and_the_crankshaft(folder):
    pressure = traces(folder, rpm1200=120, rpm1437=175, rpm2300=130)
    limits = design(diesel(**CRANK, engine__pressure=pressure))["limits"]
    alone = {"file": pressure["traces"][1]["file"], "tdc": 0}
    there = diesel(**CRANK, engine__pressure=alone, speed=1437)
    rod, crank = row(limits, limit="rod safety"), row(limits, limit="crankshaft")
    assert rod["condition"] == crank["condition"] == "1437 rpm, full load"
    assert rod["value"] == pytest.approx(
        crankcalc.rod(there).tables["strength"]["safety"].min(), 1e-3
    )
    bent = crankcalc.crankshaft(diesel(**CRANK, engine__pressure=pressure)).tables["safety"]
    expected = crankcalc.crankshaft(there, speed=1437).tables["safety"]
    assert bent["bending_Pa"] == pytest.approx(expected["bending_Pa"])
    assert crank["value"] == pytest.approx(bent["safety"].min())


def test_a_two_stroke_s_crank_bends_most_at_low_speed():
    machine = diesel(**CRANK, engine__cycle="two-stroke")
    slow, rated = (crankcalc.crankshaft(machine, speed=s).tables["safety"] for s in (1200, 2200))
    assert (slow["bending_Pa"] > rated["bending_Pa"]).all()
    assert criterion("crankshaft", machine)["value"] == pytest.approx(slow["safety"].min())


def test_a_shaft_line_s_range_does_not_narrow_the_engine_s():
    wide = diesel(**CRANK, engine__speed_range=[1200, 2900])
    found = criterion("crankshaft", wide, {"shaft_line": {"speed_range": [1200, 2200]}})
    assert found["value"] == criterion("crankshaft", wide)["value"]
    assert found["value"] < 0.95 * criterion("crankshaft", diesel(**CRANK))["value"]


def test_the_crankshaft_takes_the_greatest_torque_of_any_case():
    tables = crankcalc.crankshaft(diesel(**CRANK)).tables
    cases = dict(zip(tables["torques"]["case"], tables["torques"]["torque_Nm"], strict=True))
    assert set(cases) == {
        "all firing",
        "no load",
        "overrun",
        *(f"cylinder {n} misfiring" for n in range(1, 5)),
    }
    assert min(cases.values()) < 0.95 * max(cases.values())
    pin = row(tables["safety"], throw=1, place="pin_fillet")
    nominal = max(cases.values()) / (np.pi / 16 * 0.068**3)
    assert pin["torsion_Pa"] == pytest.approx(
        row(tables["factors"], factor="alpha_t")["value"] * nominal
    )


def test_a_rigid_crank_carries_the_torque_of_all_throws_before_it():
    # A four's inertia torques of order 2 all add, so the last journal has four times one throw's.
    machine = diesel(**CRANK | PETROL | {"engine.flywheel": None})
    found = row(crankcalc.crankshaft(machine).tables["torques"], case="no load")
    whole = crankcalc.torque(machine, speed=4500, load=0).tables["summary"]
    assert found["torque_Nm"] == pytest.approx((whole["max_Nm"] - whole["min_Nm"])[0] / 2, 1e-3)
    assert (found["shaft"], found["speed_rpm"]) == ("behind throw 4, rigid", pytest.approx(4500))


def test_overspeed_counts_for_the_rod_and_the_shells_but_not_for_the_crankshaft():
    machine = diesel(**CRANK | SHELLS | {"engine.bearings.big_end.shell": "sputter"})
    before, after = (design(machine, values)["limits"] for values in ({}, {"duty.overspeed": 7000}))
    assert row(after, limit="crankshaft")["value"] == row(before, limit="crankshaft")["value"]
    for name in ("rod safety", "big end load"):
        assert row(after, limit=name)["condition"] == "7000 rpm, overspeed"
        assert row(after, limit=name)["margin"] < row(before, limit=name)["margin"]


@pytest.mark.parametrize(
    ("name", "base", "key", "unit"),
    [
        ("rod safety", {}, "engine.rod.min_safety", ""),
        ("crankshaft", CRANK | NO_ROD, "engine.crankshaft.min_safety", ""),
        (
            "main load",
            SHELLS | {"engine.bearings.main.shell": "sputter"},
            "engine.bearings.main.max_load",
            "Pa",
        ),
        (
            "small end load",
            SHELLS | {"engine.bearings.small_end.max_load": "1 MPa"},
            "engine.bearings.small_end.max_load",
            "Pa",
        ),
        ("film ratio", FILMS | NO_ROD, "engine.bearings.big_end.min_film_ratio", ""),
        ("film temperature", FILMS | NO_ROD, "engine.oil.max_temperature", "K"),
    ],
)
def test_each_threshold_has_a_key_and_turns_there(name, base, key, unit):
    machine = diesel(**base)
    found = criterion(name, machine)
    tighter = 1.001 if found["bound"] == "min" else 0.999
    assert status(name, machine, {key: f"{found['value'] * tighter} {unit}"}) == "EXCEEDED"
    assert status(name, machine, {key: f"{found['value'] / tighter} {unit}"}) == "ok"


def test_the_usual_thresholds():
    limits = design(diesel(**CRANK | FILMS))["limits"]
    names = "rod safety", "crankshaft", "film ratio", "film temperature"
    assert [row(limits, limit=name)["allowed"] for name in names] == [1.5, 1.15, 3, 433.15]
    hottest = row(limits, limit="film temperature")
    assert hottest["margin"] == pytest.approx((433.15 - hottest["value"]) / 65)


def test_a_shaft_line_s_narrow_range_does_not_hide_the_film_at_a_dyno_curve_s_low_end():
    points = [{"speed": 900, "torque": "420 N*m"}, {"speed": 2200, "torque": "380 N*m"}]
    curve = {"engine.pressure": {"curve": points}, "engine.speed_range": None}
    alone = criterion("film ratio", diesel(**FILMS | NO_ROD | curve))
    narrow = driving() | {"shaft_line.speed_range": [1800, 2200]}
    with_line = criterion("film ratio", diesel(**FILMS | NO_ROD | curve | narrow))
    assert with_line["condition"] == alone["condition"] == "900 rpm, full load"
    assert with_line["value"] == pytest.approx(alone["value"])


def test_a_throttled_engine_s_film_is_hottest_on_the_overrun():
    machine = diesel(**FILMS | PETROL | NO_ROD)
    found = criterion("film temperature", machine)
    without_friction = machine.with_values({"duty.idle_imep": "0 bar"})
    loaded, unloaded = (
        crankcalc.film(without_friction, speed=4500, load=load).tables["bearings"]["temperature_K"]
        for load in (1, 0)
    )
    assert found["condition"] == "4500 rpm, overrun"
    assert found["value"] == pytest.approx(unloaded.max(), abs=0.2)
    assert unloaded.max() > loaded.max() + 1
    assert unloaded.max() > unloaded.min() + 1


def test_the_thinnest_film_is_the_least_of_all_bearings_and_speeds():
    machine = diesel(**FILMS | NO_ROD)
    slow = crankcalc.film(machine, speed=1200).tables["bearings"]["film_ratio"]
    found = criterion("film ratio", machine)
    assert (found["value"], found["condition"]) == (
        pytest.approx(slow.min(), 5e-3),
        "1200 rpm, full load",
    )
    assert slow.max() > 1.5 * slow.min()


def test_a_film_is_warned_of_where_it_is_too_thin_or_too_hot():
    def warnings(values):
        return [
            found.message for found in crankcalc.film(diesel(**FILMS | values), speed=1200).warnings
        ]

    films = row(crankcalc.film(diesel(**FILMS), speed=1200).tables["bearings"], bearing="big_end 1")
    least = "engine.bearings.big_end.min_film_ratio"
    assert warnings({least: 0.98 * films["film_ratio"]}) == []
    (thin,) = warnings({least: 1.02 * films["film_ratio"]})
    assert thin.startswith("at 1200 rpm the film is under")
    hot = warnings({"engine.oil.max_temperature": "96 degC"})
    assert hot[0].startswith("at 1200 rpm the film is over 96 °C")


def test_a_film_names_what_it_lacks():
    lacking = {"engine.bearings.main.clearance": None, "engine.bearings.big_end.roughness": None}
    lacking |= {"engine.oil": {"viscosity": "8 cP"}}
    names = not_judged(diesel(**FILMS | NO_ROD), lacking)
    assert {"film of each main", "film of each big end", "film temperature"} <= set(names)
    assert not any("film" in name for name in not_judged(diesel(**FILMS | NO_ROD)))


def test_one_speed_and_the_same_speed_of_the_range_give_one_film_under_the_propeller_law(folder):
    law = driving() | {"shaft_line.engine_load": "propeller-law"}
    machine = diesel(**FILMS | law, engine__pressure=traces(folder, rpm1200=110, rpm2300=150))
    one = crankcalc.film(machine, speed=1200).tables["bearings"]["min_film_m"]
    whole = crankcalc.film(machine).tables["speeds"].where(speed_rpm=1200)["min_film_m"]
    assert one == pytest.approx(whole, rel=1e-6)
    full = crankcalc.film(machine, speed=1200, load=1).tables["bearings"]["min_film_m"]
    assert one.min() > 1.05 * full.min()


def test_a_shell_carries_the_greatest_load_on_its_width_without_the_groove():
    values = {"engine.bearings.main.groove": "4 mm", "engine.bearings.main.shell": "copper-lead"}
    found = criterion("main load", diesel(**SHELLS | values))
    forces = crankcalc.bearings(diesel(**SHELLS), speed=1200, bearing="main").tables["peaks"][
        "max_N"
    ]
    assert found["value"] == pytest.approx(forces.max() / (0.080 * 0.024), rel=1e-3)
    assert (found["allowed"], found["condition"]) == (70e6, "1200 rpm, full load")


@pytest.mark.parametrize(("room", "passes"), [(0.99, False), (1.01, True)])
def test_a_limit_on_the_peak_specific_load_leaves_out_the_groove_too(room, passes):
    grooved = SHELLS | {"engine.bearings.main.groove": "4 mm", "engine.speed_range": None}
    peaks = crankcalc.bearings(diesel(**grooved), bearing="main 2").tables["peaks"]
    area = 0.080 * (0.028 - 0.004)
    assert peaks["specific_load_Pa"] == pytest.approx(peaks["max_N"] / area)
    assert peaks["mean_specific_load_Pa"] == pytest.approx(peaks["mean_N"] / area)
    limit = {
        "result": "bearings.peaks.specific_load_Pa[bearing=main 2]",
        "max": f"{room * peaks['max_N'][0] / area} Pa",
    }
    limits = crankcalc.check(diesel(**grooved, limits=[limit])).tables["limits"]
    assert limits["passed"].tolist() == [passes]


@pytest.mark.parametrize(
    ("shell", "megapascals"),
    [("white-metal", 15), ("aluminium-tin", 50), ("copper-lead", 70), ("sputter", 100)],
)
def test_a_shell_stands_for_its_typical_load(shell, megapascals):
    tables = crankcalc.bearings(diesel(**SHELLS | {"engine.bearings.big_end.shell": shell})).tables
    found = row(tables["shells"], bearing="big_end 2")
    assert found["utilisation"] == pytest.approx(found["max_N"] / (68 * 32) / megapascals)


def test_an_unrated_shell_is_not_judged_unless_no_shell_would_carry_it():
    force = crankcalc.bearings(diesel(**SHELLS), speed=1200, bearing="big_end 1").tables["peaks"][
        "max_N"
    ][0]

    def at(megapascals):
        return diesel(
            **SHELLS | {"engine.bearings.big_end.width": f"{force / 68 / megapascals} mm"}
        )

    assert failing(at(120.5)) == {"big end load": "EXCEEDED"}
    assert "big end load" in not_judged(at(119.5))
    assert failing(at(120.5), {"engine.bearings.big_end.max_load": "130 MPa"}) == {}
    narrow_bush = {"engine.bearings.small_end.width": "5 mm"}
    assert "small end load" in not_judged(diesel(**SHELLS), narrow_bush)


def test_a_high_film_pressure_is_only_noted():
    machine = diesel(**FILMS | NO_ROD | {"engine.bearings.big_end.shell": "copper-lead"})
    result = crankcalc.film(machine)
    assert result.tables["duty"]["max_pressure_Pa"].max() > 150e6
    assert (result.warnings, failing(machine)) == ([], {})
    assert any("a real shell gives way" in note for note in result.notes)


@pytest.mark.parametrize("key", ["duty.misfire", "shaft_line.misfire"])
def test_the_file_s_misfire_reaches_the_mounts(key):
    machine = diesel(**MOUNTING | driving() | NO_ROD)
    asked = crankcalc.mounts(machine, misfire=2).tables["verdict"]["utilisation"][0]
    found = criterion("mounts", machine, {key: 2})
    assert found["value"] == pytest.approx(asked)
    assert found["condition"].endswith("cylinder 2 lost")
    assert asked > 1.2 * criterion("mounts", machine)["value"]


def velocity(values, **options):
    tables = crankcalc.mounts(diesel(**MOUNTING | values), **options).tables
    return max(tables["running"].rows(), key=lambda found: found["velocity_m_s"])


def test_the_mounts_idle_with_no_load_and_their_range_never_narrows():
    idling = velocity({"duty.idle": 450})
    assert (idling["speed_rpm"], idling["condition"]) == (pytest.approx(450), "with no load")
    assert idling["velocity_m_s"] == pytest.approx(velocity({}, speed=450, load=0)["velocity_m_s"])
    assert velocity({"mounting.running_range": [450, 900]})["condition"] == "under load"
    narrow = velocity({"mounting.running_range": [2000, 2200]})
    assert narrow["velocity_m_s"] == pytest.approx(velocity({})["velocity_m_s"])


def test_overspeed_does_not_count_for_the_velocity_on_the_mounts():
    fast = velocity({"duty.overspeed": 9000})["velocity_m_s"]
    assert fast == pytest.approx(velocity({})["velocity_m_s"])
    assert velocity({}, speed=9000, load=0)["velocity_m_s"] > 1.5 * fast


@pytest.mark.parametrize(
    ("ratio", "behind", "multiple"),
    [(2, 0, 1), (2, 0.25, 1.25), (2, None, 2), (0.5, 1, 0.5), (0.5, None, 1)],
)
def test_a_gear_reacts_only_the_torque_that_passes_it(ratio, behind, multiple):
    # With rods that weigh nothing, all of the roll is the crank's torque.
    base = MOUNTING | {"engine.rod": {"length": "200 mm", "mass": 0}, "engine.piston.mass": 0}
    base |= {"mounting.torque_reaction": 1}

    def solved(values):
        tables = crankcalc.mounts(diesel(**base | values), speed=1500).tables
        static = tables["static"]
        return tables["motion"]["roll_deg"].max(), static["load_N"][0] - static["stopped_N"][0]

    roll, steady = solved({})
    geared = solved({"engine.reduction_ratio": ratio, "mounting.inertia_behind_gear": behind})
    assert geared == pytest.approx((multiple * roll, ratio * steady))


def test_a_mounting_without_an_engine_has_its_modes_and_its_static_loads(cli, folder):
    springs = [
        {"at": ["0 m", f"{y} m", f"{z} m"], "stiffness": ["300 N/mm"] * 3, "max_load": "1 kN"}
        for y in (-0.2, 0.2)
        for z in (-0.3, 0.3)
    ]
    block = {
        "mounting": {"mass": "400 kg", "cg": ["0 m"] * 3, "box": ["0.5 m"] * 3, "mounts": springs}
    }
    tables = crankcalc.mounts(block).tables
    bounce = np.sqrt(4 * 300e3 / 400) / (2 * np.pi)
    assert np.isclose(tables["modes"]["frequency_Hz"], bounce).sum() == 3
    assert tables["static"]["load_N"] == pytest.approx([100 * 9.80665] * 4)
    assert "mounts" in not_judged(block)
    assert failing(block, {"mounting.mounts.3.max_load": "970 N"}) == {"mounts": "EXCEEDED"}
