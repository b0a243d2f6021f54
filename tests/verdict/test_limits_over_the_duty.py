"""A limit with `over: duty` holds in every operating condition, and names the worst."""

import numpy as np
import pytest

import crankcalc
from crankcalc.commands.registry import command_named, commands
from crankcalc.duty.condition import EngineState, OperatingCondition
from crankcalc.numerics.arrays import RPM
from crankcalc.numerics.screening import exhaustive
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.worst_condition import worst_condition
from crankcalc.verdicts.catalogue import CONTINUOUS
from tests.support.machines import engine, row

PIN = {"result": "forces.peaks.max_N", "where": {"joint": "piston_pin"}}
PETROL = {"bmep": "10 bar", "peak": "70 bar", "ignition": "spark"}
FOUR = {"layout": {"type": "inline", "cylinders": 4, "pitch": "120 mm"}, "firing_order": "1-3-4-2"}


def petrol(duty=None, **keys):
    keys = {"pressure": PETROL, "speed_range": ["1000 rpm", "4000 rpm"], **keys}
    return engine(**keys) | {"duty": duty or {"idle": "700 rpm"}}


def checked(machine, limit, **options):
    return crankcalc.check(crankcalc.load(machine, {"limits": [limit]}), **options)


def limit_row(machine, limit):
    return row(checked(machine, limit).tables["limits"], id="limit")


def over_the_duty(machine, result, bound="max", **keys):
    return limit_row(machine, {"result": result, bound: 0, "over": "duty", **keys})


def pin_inertia(rpm):
    """Return m·r·ω²·(1 + λ) of the piston of 1 kg, which is its inertia force at the top."""
    return 0.06 * (rpm * RPM) ** 2 * 1.25


def test_a_limit_of_one_speed_names_it_and_keeps_its_row():
    found = limit_row(petrol(), PIN | {"max": "60 kN"})
    assert (found["row"], found["condition"]) == ("cylinder 1", "3000 rpm, full load")
    found = limit_row(petrol(), PIN | {"max": "60 kN", "options": {"speed": 2000, "load": "50 %"}})
    assert found["condition"] == "2000 rpm, 50 % load"
    assert limit_row(engine(), PIN | {"max": "60 kN"})["condition"] == "3000 rpm"
    stroke = {"result": "kinematics.cylinders.stroke_m", "max": "1 m"}
    assert limit_row(petrol(), stroke)["condition"] == ""


@pytest.mark.parametrize(("factor", "status"), [(1.001, "ok"), (0.999, "EXCEEDED")])
def test_a_force_holds_at_the_overspeed(factor, status):
    machine = engine() | {"duty": {"overspeed": "3600 rpm"}}
    limit = PIN | {"max": f"{factor * pin_inertia(3600)} N"}
    assert limit_row(machine, limit)["status"] == "ok"
    found = limit_row(machine, limit | {"over": "duty"})
    assert (found["status"], found["condition"]) == (status, "3600 rpm, overspeed")


def test_the_gas_force_is_worst_where_least_inertia_relieves_it():
    found = over_the_duty(petrol(), **PIN)
    gas = (70e5 - 101325) * np.pi * 0.05**2
    assert found["condition"] == "1000 rpm, full load"
    assert gas - pin_inertia(1000) <= found["value"] < gas


def test_a_misfire_and_the_overrun_count():
    # Only a misfire gives a four any torque of order 0.5, and only the overrun no positive mean.
    half = {"result": "harmonics.orders.torque_Nm", "where": {"order": 0.5}}
    assert over_the_duty(petrol(**FOUR), **half)["value"] < 1e-6
    found = over_the_duty(petrol({"misfire": 3}, **FOUR), **half)
    assert found["value"] > 50
    assert found["condition"].endswith("full load, cylinder 3 lost")
    least = over_the_duty(petrol(), "torque.summary.mean_Nm", "min")
    assert least["condition"].endswith("overrun")
    assert least["value"] < 1e-3


def test_a_compressor_counts_on_its_bypass():
    pressure = {"model": "compressor", "suction": "20 bar", "discharge": "50 bar"}
    pressure |= {"clearance": "15 %", "exponent": 1.3}
    machine = petrol({"unloaded": "bypass"}, pressure=pressure, speed_range=[500, 600])
    machine |= {"speed": "600 rpm"}
    machine["engine"]["cycle"] = "two-stroke"
    found = over_the_duty(machine, "pressure.cylinders.work_J")
    assert found["condition"].endswith("on bypass")
    assert found["value"] == pytest.approx(0, abs=1e-6)


def test_the_least_torque_between_the_sampled_speeds_is_found():
    # Gas and inertia cancel in order 2 at one speed, which gives a sharp dip.
    machine = petrol(**FOUR) | {"duty": {}}
    found = over_the_duty(machine, "harmonics.orders.torque_Nm", "min", where={"order": 2})
    machine = crankcalc.load(machine)
    dense = [
        row(crankcalc.harmonics(machine, speed=speed, load=load).tables["orders"], order=2)
        for speed in np.linspace(1000, 4000, 61)
        for load in (0, 0.1, 1)
    ]
    torques = [point["torque_Nm"] for point in dense]
    assert found["value"] <= min(torques) + 1e-3 * np.ptp(torques)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("power", [1, 2])
def test_a_sharp_or_round_peak_is_found_at_any_speed_and_load(seed, power):
    random = np.random.default_rng(seed)
    speed, load = random.uniform(1000, 4000) * RPM, random.uniform(0, 1)

    def figure(condition):
        return (
            -((abs(condition.speed - speed) / (3000 * RPM)) ** power)
            - abs(condition.load - load) ** power
        )

    run = DutyRun(petrol(), None)
    assert figure(worst_condition(run, CONTINUOUS, figure)) > -1e-3
    with exhaustive():
        assert figure(worst_condition(run, CONTINUOUS, figure)) > -1e-3


def test_a_command_runs_in_a_whole_condition():
    overrun = OperatingCondition(2000 * RPM, 0.0, state=EngineState.OVERRUN)
    result = crankcalc.torque(petrol(), speed=overrun)
    idle = crankcalc.torque(petrol(), speed=2000, load=0)
    assert result.condition == overrun
    assert result.tables["summary"]["mean_Nm"] < idle.tables["summary"]["mean_Nm"] - 1


@pytest.mark.parametrize("option", [{"speed": 2000}, {"load": "50 %"}])
def test_over_the_duty_has_no_speed_or_load_of_its_own(option):
    with pytest.raises(crankcalc.InputError, match=f"remove it or the option {next(iter(option))}"):
        over_the_duty(petrol(), **PIN, options=option)


def test_a_table_of_part_of_the_duty_is_moved_or_refused():
    machine = crankcalc.load("generator-set", {"tolerances": None})
    found = over_the_duty(machine, "torsion.shafts.torque_Nm")
    assert found["value"] == crankcalc.torsion(machine).tables["duty"]["torque_Nm"].max()
    assert " rpm, " in found["condition"]
    with pytest.raises(crankcalc.InputError, match=r"part of the duty; limit torsion\.duty"):
        over_the_duty(machine, "torsion.synthesis.torque_Nm")


@pytest.mark.parametrize("table", ["shafts", "duty"])
def test_the_mean_torque_at_the_worst_vibration_does_not_stand_for_the_duty(table):
    machine = crankcalc.load("generator-set", {"tolerances": None, "duty.misfire": None})
    with pytest.raises(crankcalc.InputError, match=r"torsion\.peaks\.mean_Nm is the greatest"):
        over_the_duty(machine, f"torsion.{table}.mean_Nm")


def test_the_rod_s_own_table_of_the_duty_agrees_with_the_search():
    moved = over_the_duty("inline-4", "rod.strength.safety", "min")
    searched = over_the_duty("inline-4", "rod.strength.safety", "min", options={"cylinder": 1})
    assert moved["value"] == pytest.approx(searched["value"], rel=1e-3)
    assert moved["condition"] == searched["condition"]


def test_it_changes_nothing_on_a_table_with_no_speed():
    found = over_the_duty(petrol(), "kinematics.cylinders.stroke_m")
    assert (found["value"], found["condition"]) == (pytest.approx(0.12), "")


@pytest.mark.parametrize(
    ("rpm", "keys", "design", "is_warned"),
    [
        (3590, {}, True, True),
        (3610, {}, True, False),
        (3590, {}, False, False),
        (2990, {}, True, False),  # it fails as it is
        (3590, {"over": "duty"}, True, False),
        (3590, {"options": {"speed": 3000}}, True, False),
    ],
)
def test_design_warns_of_a_limit_that_would_fail_over_the_duty(rpm, keys, design, is_warned):
    machine = engine() | {"duty": {"overspeed": "3600 rpm"}}
    result = checked(machine, PIN | {"max": f"{pin_inertia(rpm)} N"} | keys, design=design)
    messages = [warning.message for warning in result.warnings if "over: duty" in warning.message]
    assert len(messages) == is_warned
    assert all("10.7 kN (3600 rpm, overspeed)" in message for message in messages)


def test_every_table_that_a_coverage_names_exists():
    for command in commands():
        words = " ".join(command.coverage).replace(">", " ").split()
        assert {word.split(".")[0] for word in words} <= set(command.tables.split())


@pytest.mark.parametrize("name", ["kinematics", "pressure", "forces", "harmonics", "torque"])
def test_a_table_that_changes_with_the_speed_is_declared_so(name):
    command, machine = command_named(name), petrol(**FOUR)
    slow, fast = (command.function(machine, speed=speed).tables for speed in (2000, 3000))
    for table in set(slow) - {*command.coverage.one_speed.split(), "piston_rod"}:
        for column, values in slow[table].items():
            if values.dtype.kind == "f":
                assert values == pytest.approx(fast[table][column], nan_ok=True), (table, column)
