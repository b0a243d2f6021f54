import numpy as np
import pytest
from scipy.signal import lsim

import crankcalc
from crankcalc.commands.progress import watcher
from tests.support.in_time import RPM, integrated
from tests.support.lines import Dense, random_tree
from tests.support.machines import chain, refusal, row
from tests.support.worked import GENERATOR_SET, worked

SUDDEN = {"at": "m1", "times": [0], "values": [100]}


def with_event(machine, duration, **keys):
    machine["units"]["time"] = "s"
    machine["shaft_line"]["events"] = [{"name": "it", "duration": duration, **keys}]
    return machine


def peaks(machine, **options):
    return crankcalc.transient(machine, **options).tables["peaks"]


def verdict(machine):
    return crankcalc.transient(machine).tables["verdict"].rows()[0]


def assert_follows(machine, times, torques, within=2e-3):
    tables = crankcalc.transient(machine).tables
    for name, expected in torques.items():
        found, history = row(tables["peaks"], shaft=name), tables["history"].where(shaft=name)
        close = within * np.ptp(expected) / 2
        assert [found["max_Nm"], found["min_Nm"]] == pytest.approx(
            [expected.max(), expected.min()], abs=close
        )
        assert history["torque_Nm"] == pytest.approx(
            np.interp(history["time_s"], times, expected), abs=5 * close
        )
        assert history["torque_Nm"].max() == found["max_Nm"]
    return tables


@pytest.mark.parametrize("stiffness", [1e3, 1e6, 1e13])
def test_a_sudden_torque_peaks_at_twice_its_static_share(stiffness):
    machine = with_event(chain([1, 3], [stiffness]), 0.5, torques=[SUDDEN])
    tables = crankcalc.transient(machine).tables
    (found,) = tables["peaks"].rows()
    assert (found["max_Nm"], found["min_Nm"]) == pytest.approx((150, 0), abs=0.1)
    assert tables["history"]["speed_rpm"][-1] == pytest.approx(1000 + 100 / 4 * 0.5 / RPM)
    if stiffness < 1e7:
        assert found["at_s"] == pytest.approx(np.pi / np.sqrt(stiffness * 4 / 3), rel=0.02)


def test_a_brief_overshoot_of_a_very_stiff_shaft_is_caught_late_in_a_long_event():
    machine = chain([1, 3], [1e12])
    frequency, share = np.sqrt(1e12 * 4 / 3), 0.2
    machine["shaft_line"]["shafts"][0]["damping"] = 2 * share * 1e12 / frequency
    step = {"at": "m1", "times": [7.3, 7.3], "values": [0, 100]}
    overshoot = np.exp(-np.pi * share / np.sqrt(1 - share**2))
    assert peaks(with_event(machine, 10, torques=[step]))["max_Nm"] == pytest.approx(
        [75 * (1 + overshoot)], rel=2e-3
    )


def test_a_pulse_far_shorter_than_the_event_is_not_stepped_over():
    pulse = {"at": "m1", "times": [3.1, 3.10001, 3.10002], "values": [0, 1e6, 0]}
    found = peaks(with_event(chain([1, 1], [200]), 20, torques=[pulse]))
    assert found["max_Nm"] == pytest.approx([10 * 200 / 20], rel=2e-3)  # impulse/J · k/ω


def test_a_massless_flange_passes_the_torque_of_springs_in_series():
    found = peaks(with_event(chain([1, 0, 3], [2e4, 6e4]), 0.1, torques=[SUDDEN]))
    assert found["max_Nm"] == pytest.approx([150, 150], rel=1e-3)
    assert found["at_s"] == pytest.approx(2 * [np.pi / np.sqrt(1.5e4 * 4 / 3)], rel=0.02)


@pytest.mark.parametrize(
    "source", [*map(random_tree, range(6)), GENERATOR_SET, "marine-two-stroke", "inline-6"]
)
def test_with_nothing_added_an_event_stays_in_the_steady_motion(source):
    machine = crankcalc.load(source)
    rpm = machine.speed / RPM
    machine = machine.with_values(
        {"shaft_line.events": [{"name": "it", "duration": f"{480 / rpm} s"}]}
    )
    steady = crankcalc.torsion(machine, speed=rpm).tables["synthesis"]
    found = peaks(machine).where(event="it")
    noise = 1e-6 * steady["torque_Nm"].max()
    assert found["amplitude_Nm"] == pytest.approx(steady["torque_Nm"], rel=4e-3, abs=noise)
    assert (found["min_Nm"] < steady["mean_Nm"] + noise).all()
    assert (steady["mean_Nm"] < found["max_Nm"] + noise).all()


def test_a_slow_passage_reaches_the_steady_peak_at_full_load():
    slow = {"name": "slow", "duration": "400 s", "speed": ["46 rpm", "51 rpm"]}
    machine = worked("marine-two-stroke", {"shaft_line.events": [slow]})
    assert row(peaks(machine), shaft="intermediate")["stress_Pa"] == pytest.approx(95.5e6, rel=3e-3)
    down = machine.with_values({"shaft_line.events.slow.speed": ["51 rpm", "46 rpm"]})
    assert row(peaks(down), event="slow", shaft="intermediate")["stress_Pa"] == pytest.approx(
        84.6e6, rel=3e-3
    )


def geared():
    machine = chain([2, 0.3, 4, 9, 0.5], [4e4])
    line = machine["shaft_line"]
    line["shafts"][0]["damping"] = 6
    line["shafts"].append({"from": "m5", "to": "m2", "stiffness": 1e4, "damping": 2})
    line["gears"] = [{"from": "m3", "to": "m2", "ratio": 0.4, "stiffness": 9e5, "damping": 90}]
    line["couplings"] = [{"from": "m3", "to": "m4", "stiffness": 5e4, "damping": 30}]
    line["masses"][3]["damping"] = 15
    return machine


@pytest.mark.parametrize("kind", ["linear", "gear", "curve", "both"])
def test_a_short_circuit_on_a_branched_line_follows_scipy(kind):
    machine = geared()
    line = machine["shaft_line"]
    line["gears"][0]["backlash"] = 0.3 * (kind in ("gear", "both"))
    if kind in ("curve", "both"):
        del line["couplings"][0]["stiffness"]
        line["couplings"][0] |= {
            "curve": {"twist": [0.2, 0.5, 9], "torque": [100, 400, 2e4]},
            "backlash": 0.2 * (kind == "both"),
        }
    table = {"at": "m1", "times": [0, 0.01, 0.05], "values": [0, -400, 80]}
    wave = {"at": "m4", "torque": 2000, "frequency": "20 Hz", "phase": 30, "decay": 0.2}

    def applied(time, *_):
        fault = 2000 * np.sin(40 * np.pi * time + np.pi / 6) * np.exp(-time / 0.2)
        return np.array([np.interp(time, table["times"], table["values"]), 0, 0, fault, 0])

    times, torques = integrated(machine, applied, 0.2)
    tables = assert_follows(with_event(machine, 0.2, torques=[table, wave]), times, torques)
    touching = torques["m3-m2"] != 0
    impacts = np.count_nonzero(touching[1:] & ~touching[:-1]) * (kind in ("gear", "both"))
    assert row(tables["peaks"], shaft="m3-m2")["impacts"] == impacts
    assert impacts > 3 or kind in ("linear", "curve")


def ship(**propeller):
    machine = chain(
        [900, 300], [2e6], propeller={"at": "m2", "blades": 4, "torque": 5e4, **propeller}
    )
    machine["shaft_line"]["shafts"][0]["damping"] = 800
    return machine | {"speed": "200 rpm"}


@pytest.mark.parametrize(("blocks", "contact"), [(1, 60), (2, 135)])
def test_ice_follows_the_true_angle_of_the_propeller(blocks, contact):
    speed, width = 200 * RPM, np.radians(contact)
    dorey = 28.6 * 5e4 / 200

    def applied(time, angles, speeds):
        turned = speed * time + angles[1]
        since = turned - np.arange(40) * np.pi / 2 / blocks
        impacts = np.sin(np.pi * since / width)[(since > 0) & (since < width)].sum()
        ramp = np.interp(turned / 2 / np.pi, [0, 1, 2, 3], [0, 1, 1, 0])
        return np.array([5e4, -5e4 - 3e4 * impacts * ramp - dorey * speeds[1]])

    machine = ship(damping="dorey")
    times, torques = integrated(machine, applied, 1.6, [5e4 / 2e6, 0, 0, 0], 2e-3)
    ice = {"torque": 3e4, "contact": contact, "revolutions": 3, "blocks": blocks}
    tables = assert_follows(with_event(machine, 1.6, ice=ice), times, torques)
    assert tables["verdict"]["slowest_rpm"][0] < 185


def test_a_quick_passage_follows_scipy_with_the_propeller_s_damping_and_torque():
    machine = ship(damping="dorey")
    machine["shaft_line"]["excitations"] = [{"at": "m1", "order": 6, "torque": 8e3, "phase": 40}]
    first, gain, rated = 100 * RPM, 25 * RPM, 200 * RPM

    def dorey(speed):
        return 28.6 * 5e4 * (speed / rated) ** 2 / (speed / RPM)

    def applied(time, _, speeds):
        speed, angle = first + gain * time, first * time + gain * time**2 / 2
        mean = 5e4 * (speed / rated) ** 2
        return np.array(
            [mean + 8e3 * np.sin(6 * angle + np.radians(40)), -mean - dorey(speed) * speeds[1]]
        )

    settled = Dense(machine)
    settled.ground = np.diag([0, dorey(first)])
    phasors = settled.angles(100, 6)
    start = np.r_[phasors.imag + np.array([5e4 / 4 / 2e6, 0]), (6j * first * phasors).imag]
    times, torques = integrated(machine, applied, 4, start)
    assert_follows(with_event(machine, 4, speed=[100, 200]), times, torques)


def test_a_pendulum_keeps_its_tuning_through_a_passage():
    machine = chain([1, 3], [4e4], excitations=[{"at": "m1", "order": 3, "torque": 50}])
    machine["shaft_line"]["shafts"][0]["damping"] = 5
    inertia, first, gain = 4 * 0.15**2, 500 * RPM, 250 * RPM
    apart = chain([1, 3, inertia], [4e4], excitations=machine["shaft_line"]["excitations"])
    apart["shaft_line"]["shafts"][0]["damping"] = 5

    def applied(time, angles, _):
        held = inertia * (3.2 * (first + gain * time)) ** 2 * (angles[0] - angles[2])
        return np.array([50 * np.sin(3 * (first * time + gain * time**2 / 2)) - held, 0, held])

    tuned = chain([1, 3, inertia], [4e4], excitations=machine["shaft_line"]["excitations"])
    tuned["shaft_line"]["shafts"][0]["damping"] = 5
    tuned["shaft_line"]["shafts"].append(
        {"from": "m1", "to": "m3", "stiffness": inertia * (3.2 * first) ** 2}
    )
    phasors = Dense(tuned).angles(500, 3)
    times, torques = integrated(
        apart, applied, 1.2, np.r_[phasors.imag, (3j * first * phasors).imag]
    )
    pendulum = {"mass": "4 kg", "radius": "150 mm", "order": 3.2}
    machine["shaft_line"]["dampers"] = [{"at": "m1", "pendulum": pendulum}]
    assert_follows(with_event(machine, 1.2, speed=[500, 800], angle=0), times, torques)


def test_modal_damping_and_a_fixed_end_give_the_textbook_overshoot():
    machine = chain([2], [], modal_damping=0.1)
    machine["shaft_line"]["shafts"] = [{"from": "m1", "to": "ground", "stiffness": 5e3}]
    found = peaks(with_event(machine, 1, torques=[{"at": "m1", "torque": 100}]))
    assert found["max_Nm"] == pytest.approx(
        [100 + 100 * np.exp(-np.pi * 0.1 / np.sqrt(0.99))], rel=1e-3
    )


def test_crossing_a_gap_gives_the_peak_of_the_energy_balance():
    gap = {"from": "m1", "to": "ground", "stiffness": 1e9, "backlash": 2}
    found = peaks(with_event(chain([2], [], couplings=[gap]), 0.05, torques=[SUDDEN]))
    assert found["max_Nm"] == pytest.approx(
        [100 + np.sqrt(100**2 + 2e9 * 100 * np.radians(1))], rel=1e-3
    )
    assert found["impacts"] == [1]


def test_a_loaded_gear_that_never_parts_gives_the_linear_answer():
    machine = geared()
    machine["shaft_line"]["masses"][3]["absorbs"] = "200 kW"
    linear = peaks(with_event(machine, 0.3, torques=[SUDDEN]))
    machine["shaft_line"]["gears"][0]["backlash"] = 1
    found = peaks(machine)
    assert found["max_Nm"] == pytest.approx(linear["max_Nm"], rel=1e-3)
    assert not found["impacts"].any()


def test_rainflow_counts_the_series_of_astm_e1049():
    series = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
    machine = chain([1e-9], [])
    machine["shaft_line"]["shafts"] = [
        {"from": "m1", "to": "ground", "stiffness": 1e6, "damping": 1}
    ]
    shifted = {"at": "m1", "times": list(range(9)), "values": [value + 2 for value in series]}
    cycles = crankcalc.transient(with_event(machine, 8, torques=[shifted])).tables["cycles"]
    counts = np.bincount(cycles["range_Nm"].round().astype(int), cycles["count"])
    assert counts.tolist() == [0, 0, 0, 0.5, 1.5, 0, 0.5, 0, 1, 0.5]


def test_torques_come_from_a_file_with_the_units_of_its_headings(folder):
    (folder / "trip.csv").write_text(
        "speed (rpm);t [ms];torque (kN m)\n5;0;0\n5;10;-0,4\n5;50;0,1\n"
    )
    typed = {"at": "m1", "times": [0, 0.01, 0.05], "values": [0, -400, 100]}
    expected = peaks(with_event(geared(), 0.2, torques=[typed]))
    machine = with_event(geared(), 0.2, torques=[{"at": "m1", "file": "trip.csv"}])
    assert peaks(machine)["min_Nm"] == pytest.approx(expected["min_Nm"])
    (folder / "trip.csv").write_text("t (s),torque\n0,0\n1,5\n")
    assert "torque_unit" in refusal(machine)


def test_a_generator_s_mean_torque_follows_the_load():
    half = {"name": "half", "duration": "0.2 s", "load": 0.5}
    found = row(peaks(worked(GENERATOR_SET, {"shaft_line.events": [half]})), shaft="coupling")
    assert (found["max_Nm"] + found["min_Nm"]) / 2 == pytest.approx(
        0.5 * 268e3 / (1500 * RPM), rel=5e-3
    )


def test_without_events_the_barred_range_is_passed():
    machine = crankcalc.load("marine-two-stroke", {"shaft_line.events": None})
    result, barred = crankcalc.transient(machine), crankcalc.torsion(machine).tables["barred"]
    (event,) = result.tables["verdict"].rows()
    assert (
        event["slowest_rpm"]
        < barred["from_rpm"].min()
        < barred["to_rpm"].max()
        < event["fastest_rpm"]
    )
    assert any("Assumed" in note and "the load that this needs" in note for note in result.notes)


def rated_pair(**limits):
    machine = chain([1, 3], [1e3])
    machine["shaft_line"]["couplings"] = [machine["shaft_line"]["shafts"].pop() | limits]
    return machine


@pytest.mark.parametrize(
    ("limits", "duration", "expected"),
    [
        ({"max_peak_torque": 151}, 0.5, "pass"),
        ({"max_peak_torque": 149}, 0.5, "fail"),
        ({"max_peak_torque": 149}, 0.04, "incomplete"),
        ({"max_torque": 50}, 0.5, "incomplete"),
        ({}, 0.5, "unrated"),
    ],
)
def test_only_a_whole_event_within_a_limit_passes(limits, duration, expected):
    found = verdict(with_event(rated_pair(**limits), duration, torques=[SUDDEN]))
    assert (found["verdict"], found["acceptable"]) == (expected, expected == "pass")


@pytest.mark.parametrize(
    "torque",
    [
        {"torque": 100, "frequency": f"{np.sqrt(4e3 / 3) / 2 / np.pi} Hz"},
        {"times": [0, 0, 0.01, 0.62, 0.62], "values": [0, 5e3, 0, 0, 3e3]},
    ],
)
def test_a_swing_that_would_pass_its_limit_after_the_end_does_not_pass(torque):
    def lasting(duration):
        machine = rated_pair(max_peak_torque=2000)
        return verdict(with_event(machine, duration, torques=[{"at": "m1", **torque}]))["verdict"]

    assert (lasting(0.63), lasting(3)) == ("incomplete", "fail")


def test_steady_running_gets_only_the_continuous_limit():
    machine = rated_pair(max_torque=5, max_peak_torque=1000)
    machine["shaft_line"]["excitations"] = [{"at": "m1", "order": 1, "torque": 100}]
    found = verdict(with_event(machine, 0.5))
    expected = 75 / ((1000 * RPM) ** 2 / (4e3 / 3) - 1) / 5
    assert (found["verdict"], found["utilisation"]) == ("fail", pytest.approx(expected, rel=2e-3))
    assert "shorter than one period" in verdict(with_event(machine, 0.005))["reason"]
    dwell = {"name": "dwell", "duration": "5 s", "speed": "48.3 rpm"}
    barred = crankcalc.load("marine-two-stroke", {"shaft_line.events": [dwell]})
    assert verdict(barred)["verdict"] == "fail"


def test_a_passage_without_the_firing_order_does_not_pass():
    result = crankcalc.transient("marine-two-stroke", event="passage", order=2)
    assert result.tables["verdict"]["verdict"].tolist() == ["incomplete"]


def test_a_shaft_s_own_inertia_loads_its_driven_end():
    machine = chain([5, 0.16], [1e7], excitations=[{"at": "m1", "order": 1, "torque": 1000}])
    line = machine["shaft_line"]
    line["shafts"][0]["inertia"] = 0.07
    line["masses"].append({"name": "m3", "inertia": 100})
    line["shafts"].append({"from": "m1", "to": "m3", "stiffness": 1e6, "inertia": 50})
    machine["speed"] = "10 rpm"  # so slow that the line moves as one
    expected = pytest.approx(1000 * 0.23 / 155.23, rel=2e-3)
    steady = crankcalc.torsion(machine, speed=10).tables["synthesis"]
    assert row(steady, shaft="m1-m2")["torque_Nm"] == expected
    assert row(peaks(with_event(machine, 6)), shaft="m1-m2")["max_Nm"] == expected


def test_a_noisy_record_is_followed_exactly_and_in_few_steps(folder):
    times, values = np.arange(5000) * 1e-4, np.random.default_rng(1).normal(0, 100, 5000)
    np.savetxt("noise.csv", np.c_[times, values], delimiter=",", header="t (s),T (Nm)", comments="")
    record = {"at": "m1", "file": "noise.csv"}
    machine, heard = with_event(chain([1, 3], [1e5]), 0.5, torques=[record]), []
    token = watcher.set(lambda *told: heard.append(told))
    found = peaks(machine)
    watcher.reset(token)
    _, expected, _ = lsim(([1e5], [1, 0, 1e5 * 4 / 3]), values, times)
    assert found["max_Nm"] == pytest.approx([expected.max()], rel=2e-3)
    assert len(heard) < 100


@pytest.mark.parametrize("limits", [{}, {"max_stress": "40 MPa"}])
def test_a_torque_that_rises_too_slowly_to_vibrate_still_yields_the_shaft(limits):
    machine = chain([1, 3], [1e6])
    machine["shaft_line"]["masses"][1]["absorbs"] = "29 kW"
    machine["shaft_line"]["shafts"][0] |= {"diameter": "20 mm", "tensile_strength": "600 MPa"}
    machine["shaft_line"]["shafts"][0] |= limits
    found = verdict(with_event(machine, 0.5, torques=[SUDDEN | {"values": [5]}]))
    assert "may yield" in found["reason"]


def test_ice_that_drags_the_engine_into_its_critical_speed_does_not_pass():
    ice = {"torque": "330 kN*m", "contact": 135, "revolutions": 6}
    event = {
        "name": "ice",
        "duration": "12 s",
        "speed": "70 rpm",
        "ice": ice,
    }
    values = {
        "shaft_line.events": [event],
        "shaft_line.shafts.intermediate.max_peak_stress": "100 MPa",
    }
    found = verdict(worked("marine-two-stroke", values))
    assert found["utilisation"] < 1
    assert found["verdict"] == "incomplete"
    assert "may take intermediate over its limit" in found["reason"]


def test_an_event_too_long_is_refused_before_it_is_run():
    heard = []
    token = watcher.set(lambda *told: heard.append(told))
    with pytest.raises(crankcalc.InputError, match=r"duration: is over the limit of \S+ s"):
        crankcalc.transient(
            crankcalc.load("marine-two-stroke", {"shaft_line.events.ice.duration": "99 h"}),
            event="ice",
        )
    assert not heard
    peaks("marine-two-stroke", event="ice")
    watcher.reset(token)
    assert heard[0][1] < heard[-1][1] == 1


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"torques": [SUDDEN | {"at": "m9"}]}, "no mass 'm9'"),
        ({"torques": [SUDDEN | {"times": [0, 1]}]}, "2 times but 1 values"),
        ({"torques": [{"at": "m1", "times": [1, 0], "values": [1, 1]}]}, "must rise"),
        ({"torques": [SUDDEN | {"torque": 5}]}, "give one of"),
        ({"torques": [{"at": "m1", "torque": 5, "frequency": 50}]}, "has no unit"),
        ({"ice": {"torque": 5, "contact": 90, "revolutions": 2}}, "needs shaft_line.propeller"),
        ({"load": 0.5}, "no mass has 'cylinders'"),
    ],
)
def test_a_faulty_event_is_refused(keys, words):
    assert words in refusal(with_event(chain([1, 3], [1e3]), 1, **keys))
