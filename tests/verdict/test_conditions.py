"""Which conditions a duty holds, and the gas in each."""

import math

import numpy as np
import pytest

import crankcalc
from crankcalc.duty.condition import EngineState, OperatingCondition
from crankcalc.duty.duty import Duty
from crankcalc.duty.load_cases import is_unloaded_at
from crankcalc.duty.speeds import distinct_speeds, format_speeds, usable_range, widest_range
from crankcalc.mechanics.gas_cycles.cylinder_gas import mean_pressure
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.gas import gas_in
from crankcalc.verdicts.catalogue import FILM
from tests.support.designs import RPM, burn, diesel, driving, traces
from tests.support.machines import refusal, row

LAW = driving() | {"shaft_line.engine_load": "propeller-law"}


def listed(machine, count=2, part_loads=(), speed=None, load=None):
    run = DutyRun(machine, speed, load=load)
    return [str(one) for one in run.conditions(FILM.load_cases, count, part_loads)]


@pytest.mark.parametrize(
    ("condition", "words"),
    [
        (OperatingCondition(1400 * RPM), "1400 rpm, full load"),
        (OperatingCondition(88.14 * RPM, 0.5394, 3), "88.1 rpm, 53.9 % load, cylinder 3 lost"),
        (OperatingCondition(123.44 * RPM, 1.1), "123.4 rpm, 110 % load"),
        (OperatingCondition(7000 * RPM, 0.0, state=EngineState.OVERSPEED), "7000 rpm, overspeed"),
        (OperatingCondition(30 * RPM, 0.0, last_speed=70 * RPM), "30 to 70 rpm, no load"),
        (OperatingCondition(500 * RPM, math.nan), "500 rpm"),
    ],
)
def test_a_condition_in_words(condition, words):
    assert str(condition) == words


def test_ranges_and_speeds():
    assert format_speeds(99.54 * RPM, 100.54 * RPM) == "99.5 to 100.5 rpm"
    assert usable_range([0, 3000]) == (3, 3000)
    assert widest_range([5, 9], None, [7, 11]) == (5, 11)
    assert widest_range(None, ()) is None
    assert distinct_speeds([300.0, 100.0, 300.00001, 300.01]) == [100.0, 300.0, 300.01]


def test_the_range_joins_the_engine_s_and_the_line_s_or_else_is_the_default():
    def rpm(**values):
        return np.array(diesel(**values).duty.loaded_range) / RPM

    line = driving() | {"shaft_line.speed_range": [1500, 2600]}
    assert rpm(**line) == pytest.approx([1200, 2600])
    assert rpm(**line, engine__speed_range=None) == pytest.approx([1500, 2600])
    assert rpm(engine__speed_range=None) == pytest.approx([440, 2310])
    points = [{"speed": 900, "torque": "300 N*m"}, {"speed": 2200, "torque": "380 N*m"}]
    curve = line | {"engine.pressure": {"curve": points}}
    assert rpm(**curve, engine__speed_range=None) == pytest.approx([900, 2600])
    assert rpm(**curve) == pytest.approx([1200, 2600])


def test_a_part_s_range_widens_what_is_stated_and_replaces_a_default():
    assert Duty(100, (50, 110), None).range_of_part([60, 130]) == (50, 130)
    assert Duty(100, (50, 110), None).range_of_part(None) == (50, 110)
    assert Duty(100, None, None).range_of_part([60, 90]) == (60, 90)
    assert Duty(100, None, None, full_load_speeds=(10, 120)).range_of_part(None) == (10, 120)
    assert Duty(None, None, None).range_of_part(None) is None


def test_the_top_speed_is_the_highest_that_the_file_names():
    assert Duty(100, (50, 110), (20, 105)).top_speed((50, 110)) == 110
    assert Duty(100, (50, 110), (20, 130)).top_speed((50, 110)) == 130
    assert Duty(100, (50, 90), None).top_speed((50, 90)) == 100
    assert Duty(0.1, (0.05, 0.2), None, overspeed=0.3).top_speed((0.05, 0.2)) == 0.3
    assert Duty(None, (0.05, 0.2), None).top_speed((0.05, 0.2)) == 0.2


def test_only_idle_and_overspeed_bring_speeds_that_have_no_load():
    duty = Duty(100, (50, 110), None, idle=30, overspeed=140)
    speeds = 29, 30, 49, 50, 110, 111, 140, 141
    assert [s for s in speeds if is_unloaded_at(duty, s)] == [30, 49, 111, 140]
    assert not any(is_unloaded_at(Duty(100, (50, 110), None), s) for s in (0.5, *speeds))
    by_law = Duty(100, (50, 110), None, propeller_law=True, idle=30, overspeed=140)
    assert [s for s in speeds if is_unloaded_at(by_law, s)] == [111, 140]
    assert not is_unloaded_at(Duty(100, (50, 90), None, overspeed=140), 100)
    assert not is_unloaded_at(Duty(None, None, None, idle=30), 40)


def test_the_whole_duty():
    machine = diesel(duty={"idle": 700, "overspeed": 2700, "misfire": 3})
    assert listed(machine, 3, [0.5]) == [
        *(f"{rpm} rpm, full load" for rpm in (1200, 1750, 2200, 2300)),
        *(f"{rpm} rpm, full load, cylinder 3 lost" for rpm in (1200, 1750, 2200, 2300)),
        *(f"{rpm} rpm, 50 % load" for rpm in (1200, 1750, 2200, 2300)),
        *(f"{rpm} rpm, no load" for rpm in (700, 1200, 1750, 2200, 2300)),
        *(f"{rpm} rpm, overrun" for rpm in (700, 2300)),
        "2700 rpm, overspeed",
    ]
    assert listed(machine, speed=1500) == [
        "1500 rpm, full load",
        "1500 rpm, full load, cylinder 3 lost",
    ]
    assert listed(machine, speed=800) == ["800 rpm, no load"]
    assert listed(machine, speed=800, load="40 %")[0] == "800 rpm, 40 % load"
    assert listed(machine, load=0) == [f"{rpm} rpm, no load" for rpm in (1200, 2200, 2300)]


def test_without_overspeed_nothing_is_brief_and_without_gas_there_is_no_load_to_vary():
    assert listed(diesel())[-1] == "2300 rpm, overrun"
    assert listed(diesel(duty={"overspeed": 2300}))[-1] == "2300 rpm, overrun"
    inertia_only = diesel(engine__pressure=None, duty={"idle": 700, "overspeed": 2700})
    assert listed(inertia_only) == [
        *(f"{rpm} rpm" for rpm in (700, 1200, 2200, 2300)),
        "2700 rpm, overspeed",
    ]


def test_under_the_propeller_law_only_the_overspeed_has_no_load():
    assert listed(diesel(**LAW, engine__speed_range=[1100, 2420]), part_loads=[0.5]) == [
        "1100 rpm, 25 % load",
        "2200 rpm, full load",
        "2420 rpm, 121 % load",
        "2420 rpm, overspeed",
    ]


def test_each_trace_within_the_range_has_its_speed(folder):
    pressure = traces(folder, rpm900=100, rpm1200=120, rpm1437=150, rpm2300=120, rpm2500=110)
    run = DutyRun(diesel(engine__pressure=pressure), None)
    assert [round(one.speed / RPM) for one in run.loaded_conditions(2)] == [1200, 1437, 2200, 2300]
    assert (run.stress_speed_count, DutyRun(diesel(), None).stress_speed_count) == (9, 2)


def test_the_search_around_a_condition_stays_within_the_duty():
    def around(machine, condition, **options):
        found = DutyRun(machine, options.get("speed"), load=options.get("load")).conditions_around(
            condition, FILM.load_cases, 2, 0.4
        )
        speeds = sorted({round(one.speed / RPM) for one in found})
        return speeds, {(round(one.speed / RPM), round(one.load, 3)) for one in found}, found

    machine = diesel(duty={"idle": 800, "overspeed": 2700, "misfire": 1})
    speeds, pairs, _ = around(machine, OperatingCondition(2200 * RPM, 0.4))
    assert speeds == [1700, 1950, 2200, 2225, 2250]
    assert pairs == {(s, load) for s in speeds for load in (0.2, 0.3, 0.4, 0.5, 0.6)}
    speeds, pairs, _ = around(machine, OperatingCondition(1200 * RPM))
    assert pairs == {(s, load) for s in (1200, 1450, 1700) for load in (0.8, 0.9, 1)}
    _, pairs, _ = around(machine, OperatingCondition(1200 * RPM, 0.0))
    assert pairs == {(1000, 0), (1100, 0)} | {
        (s, load) for s in (1200, 1450, 1700) for load in (0, 0.1, 0.2)
    }
    _, pairs, found = around(
        machine, OperatingCondition(2700 * RPM, 0.0, state=EngineState.OVERSPEED)
    )
    assert pairs == {(2500, 0), (2600, 0), (2700, 0)}
    assert all(one.is_overspeed for one in found)
    _, pairs, found = around(machine, OperatingCondition(2300 * RPM, 1.0, misfiring=1))
    assert (pairs, {one.misfiring for one in found}) == ({(2250, 1), (2275, 1), (2300, 1)}, {1})
    assert around(machine, OperatingCondition(2300 * RPM, 0.4), load=0.4)[1] == {
        (speed, 0.4) for speed in (2250, 2275, 2300)
    }
    by_law = around(diesel(**LAW), OperatingCondition(1200 * RPM, (12 / 22) ** 2))[1]
    assert by_law == {(s, round((s / 2200) ** 2, 3)) for s in (1200, 1450, 1700)}
    assert around(machine, OperatingCondition(1500 * RPM), speed=1500)[2] == []


def peak_and_mean(machine, **options):
    cylinder = row(crankcalc.pressure(machine, **options).tables["cylinders"], cylinder=1)
    return cylinder["peak_Pa"], cylinder["imep_Pa"]


@pytest.mark.parametrize(
    ("ratio", "ignition", "intake"),
    [
        (17, None, 101_325),
        (13, None, 101_325),
        (12.9, None, 30_000),
        (17, "spark", 30_000),
        (10, "compression", 101_325),
    ],
)
def test_unfired_it_compresses_from_the_atmosphere_or_the_throttle(ratio, ignition, intake):
    machine = diesel(
        engine__compression_ratio=ratio, engine__pressure=burn(14, 2, ignition=ignition)
    )
    gas = gas_in(machine, OperatingCondition(2200 * RPM, 0.0, state=EngineState.OVERRUN))[1]
    assert gas.curve.peak()[0] == pytest.approx(intake * ratio**1.33, rel=1e-3)
    assert abs(mean_pressure(gas.chamber.linkage, gas.curve, gas.cycle)) < 0.1e5


@pytest.mark.parametrize("load", [0.15, 0.5, 1.1])
def test_a_part_load_has_its_share_of_the_mean_pressure(load):
    assert peak_and_mean(diesel(), load=load)[1] == pytest.approx(load * 14e5)


def test_a_compressor_with_no_load_has_inertia_only():
    unloaded = crankcalc.forces("compressor", load=0).tables["peaks"]["max_N"]
    no_gas = crankcalc.load("compressor", {"engine.pressure": None, "engine.cylinders": None})
    assert unloaded == pytest.approx(crankcalc.forces(no_gas).tables["peaks"]["max_N"])
    ends = [crankcalc.pressure("compressor", load=x).tables["ends"]["work_J"] for x in (1, 0.4)]
    assert ends[1] == pytest.approx(0.4 * ends[0])


def test_under_the_propeller_law_the_torque_goes_with_speed_squared_up_to_the_traces(folder):
    pressure = traces(folder, rpm1200=45, rpm1500=140, rpm2200=160, rpm2300=150)
    machine = diesel(**LAW, engine__pressure=pressure)

    def mean(speed, load=None):
        return crankcalc.torque(machine, speed=speed, load=load).tables["summary"]["mean_Nm"][0]

    duty_torques = [mean(speed, DutyRun(machine, speed).load) for speed in (1200, 1500, 2300)]
    expected = [mean(1200), mean(2200) * (15 / 22) ** 2, mean(2300)]
    assert duty_torques == pytest.approx(expected, rel=1e-4)
    assert mean(1200) < mean(2200) * (12 / 22) ** 2
    line = machine.with_values({"shaft_line.masses.generator.absorbs": None})
    carried = crankcalc.torsion(line, speed=[1200, 1500, 2300]).tables["synthesis"]["mean_Nm"]
    assert carried == pytest.approx(expected, rel=5e-3)


def test_a_command_that_only_gives_loads_keeps_the_file_s_pressure_and_says_so():
    result = crankcalc.torque(diesel(**LAW), speed=1100)
    assert result.tables["summary"]["mean_Nm"] == pytest.approx(14e5 * 0.003770 / 4 / np.pi, 1e-3)
    assert "This is at full load; the duty has 1100 rpm, 25 % load" in result.notes[-1]


@pytest.mark.parametrize(
    ("duty", "words"),
    [
        ({"overspeed": 2290}, "under the 2300 rpm"),
        ({"idle": 2310}, "above the whole loaded range"),
        ({"misfire": 5}, "no cylinder 5 fires"),
        ({"start": 0}, "more than 0"),
    ],
)
def test_a_duty_that_cannot_be_is_refused(duty, words):
    assert words in refusal(diesel(), {"duty": duty})


@pytest.mark.parametrize("load", ["-1 %", "75", "151 %"])
def test_a_load_that_cannot_be_is_refused(cli, load):
    ran = cli("forces", "inline-4", "--load", load)
    assert (ran.status, "such as 75 %" in ran.err) == (2, True)
