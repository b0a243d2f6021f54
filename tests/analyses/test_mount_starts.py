"""Starts and stops on the mounts, against a direct integration and on both sides of each limit."""

import math
from functools import cache

import numpy as np
import pytest
from scipy.linalg import sqrtm

import crankcalc
from crankcalc.commands.registry import command_named
from crankcalc.duty.condition import EngineState, OperatingCondition
from crankcalc.mechanics.mounts.body import MountedBody, ResilientMount
from crankcalc.mechanics.mounts.run_through import RunHistory, RunThrough
from crankcalc.mechanics.running import RunningEngine
from crankcalc.numerics.screening import exhaustive
from crankcalc.operation.gas import gas_in
from tests.support.machines import refusal, row

G, RPM = 9.80665, math.pi / 30
MASS, ROLL_INERTIA, FLYWHEEL = 300.0, 14.0, 0.9
K, HALF_WIDTH, LOSS = 200e3, 0.2, 0.08
IDLE, FIRES_FROM = 900 * RPM, 150 * RPM
DEFLECTION, LOAD = "mount-peak-deflection", "mount-peak-load"


def twin(**duty):
    """A diesel twin with weightless pistons, on mounts in the plane of its cg: it only rolls."""
    mount = {"stiffness": [K, K, K], "loss_factor": LOSS}
    return {
        "units": {"length": "m", "mass": "kg", "inertia": "kg*m^2", "linear_stiffness": "N/m"},
        "speed": "1500 rpm",
        "engine": {
            "bore": 0.09,
            "stroke": 0.1,
            "compression_ratio": 18,
            "piston": {"mass": 0},
            "rod": {"length": 0.17, "big_end_mass": 0, "small_end_mass": 0},
            "layout": {"type": "inline", "cylinders": 2, "pitch": 0.11},
            "firing_order": "1-2",
            "pressure": {"bmep": "7 bar", "peak": "75 bar", "ignition": "compression"},
            "flywheel": {"inertia": FLYWHEEL},
            "speed_range": ["900 rpm", "1500 rpm"],
        },
        "duty": duty,
        "mounting": {
            "mass": MASS,
            "cg": [0, 0, 0],
            "inertia": [20, 24, ROLL_INERTIA],
            "torque_reaction": 0,
            "mounts": [
                mount | {"at": [0, y, z]} for y in (-HALF_WIDTH, HALF_WIDTH) for z in (-0.3, 0.3)
            ],
        },
    }


def machine_with(values=None, **duty):
    return crankcalc.load(twin(**duty), values)


def limits(**keys):
    return {f"mounting.mounts.*.{key}": value for key, value in keys.items()}


def starts(machine):
    return crankcalc.mounts(machine).tables["starts"]


def judged(machine, id):
    return next(one for one in crankcalc.mounts(machine).judgements if one.id == id)


def gas_torque(machine, condition, angles):
    """The vibratory gas torque by crank angle, from the pressures and not from their orders."""
    running = RunningEngine(machine.engine.train, 0.0, gas=gas_in(machine, condition))
    torque = sum(running.loads(throw, angles).torque() for throw in running.train.throws)
    return torque - torque.mean()


def integrated(machine, is_start, time):
    """The greatest deflection and load of the left and the right mounts, from 48 crank angles.

    It integrates J·φ'' + c·φ' + k·φ = −(the crank's torque) by the leapfrog method.
    """
    angles = np.linspace(0, 4 * math.pi, 1440, endpoint=False)
    rate = IDLE / time * (1 if is_start else -1)
    full = 7e5 * 2 * math.pi / 4 * 0.09**2 * 0.1 / (4 * math.pi)
    unfired = gas_torque(machine, OperatingCondition(IDLE, 0, None, EngineState.UNFIRED), angles)
    fired = gas_torque(machine, OperatingCondition(IDLE, FLYWHEEL * abs(rate) / full), angles)
    stiffness = 4 * K * HALF_WIDTH**2
    natural = math.sqrt(stiffness / ROLL_INERTIA)
    step, first = 4e-4, 0.0 if is_start else IDLE
    phases = angles[::30] + 0.01 * np.arange(48)
    roll = -np.interp(phases, angles, unfired) / stiffness * is_start
    velocity, rolls, felt = 0 * roll, [], []
    for now in np.arange(0, time, step):
        speed = first + rate * now
        cycle = fired if is_start and speed >= FIRES_FROM else unfired
        turned = phases + first * now + rate * now**2 / 2
        torque = np.interp(turned % (4 * math.pi), angles, cycle) + FLYWHEEL * rate
        half = LOSS * natural * step / 2
        push = (-torque - stiffness * roll) / ROLL_INERTIA * step
        new = (velocity * (1 - half) + push) / (1 + half)
        rolls.append(roll)
        felt.append(roll + LOSS / natural * (velocity + new) / 2)
        velocity, roll = new, roll + new * step
    sag = MASS * G / (4 * K)
    sides = [
        (sag - side * HALF_WIDTH * np.array(series)).max()
        for series in (rolls, felt)
        for side in (1, -1)
    ]
    return np.array(sides[:2]), K * np.array(sides[2:])


@pytest.mark.parametrize(("kind", "time"), [("start", 2.0), ("start", 5.0), ("stop", 4.0)])
def test_a_run_agrees_with_a_direct_integration(kind, time):
    machine = machine_with(start=f"{time} s", stop=f"{time} s")
    rows = starts(machine).where(run=kind)
    deflections, loads = integrated(machine, kind == "start", time)
    sag = MASS * G / (4 * K)
    assert rows["time_s"] == pytest.approx(time)
    # The integration tries only 48 crank angles, and the orders end at 12.
    assert rows["deflection_m"][1:3] - sag == pytest.approx(deflections - sag, rel=0.02)
    assert rows["load_N"][1:3] - K * sag == pytest.approx(loads - K * sag, rel=0.02)


def test_six_coupled_modes_agree_with_a_direct_integration():
    random = np.random.default_rng(3)
    mounts = tuple(
        ResilientMount(random.uniform(-0.4, 0.4, 3), random.uniform(5e4, 3e5, 3), tilt, LOSS)
        for tilt in random.uniform(-1, 1, 4)
    )
    body = MountedBody(200.0, np.zeros(3), np.diag([15.0, 18, 9]), mounts, np.eye(3)[0])
    orders, rate, time, moment = np.array([1.0, 1.5]), 60.0, 2.0, -80.0
    unit_loads = 0.03 * random.normal(size=(2, 6, 2)) @ [1, 1j]  # they go with the speed squared
    speeds = rate * np.arange(0.001, time, 0.002)
    loads = speeds[:, None, None] ** 2 * unit_loads
    history = RunHistory(0.002, speeds, orders, loads, np.full(len(speeds), moment), 0.0)

    mobility = np.linalg.inv(body.mass_matrix)
    squares = mobility @ body.static_stiffness
    damping = LOSS * sqrtm(squares).real  # gives every mode the damping ratio LOSS / 2
    phases = np.linspace(0, 4 * math.pi, 97, endpoint=False)
    step, greatest = 2e-4, np.zeros(4)
    at_rest = np.linalg.solve(squares, [-G, 0, 0, 0, 0, 0])
    place, velocity = np.zeros((2, len(phases), 6))
    for now in np.arange(0, time, step):
        turns = np.exp(1j * np.outer(phases + rate * now**2 / 2, orders))
        force = (rate * now) ** 2 * (turns @ unit_loads).imag + moment * np.eye(6)[5]
        velocity += step * (force @ mobility - place @ squares.T - velocity @ damping.T)
        place += step * velocity
        sizes = np.linalg.norm(body.shifts @ (place + at_rest).T, axis=1)
        greatest = np.maximum(greatest, sizes.max(axis=1))
    assert (greatest > 1.5 * np.linalg.norm(body.shifts @ at_rest, axis=1)).any()
    assert RunThrough(body, history).peak_deflections().values == pytest.approx(greatest, rel=0.01)


def test_the_mounts_react_the_torque_that_accelerates_the_flywheel():
    machine = machine_with({"engine.pressure": None}, start="1 s")
    zeta = LOSS / 2
    overshoot = 1 + math.exp(-math.pi * zeta / math.sqrt(1 - zeta**2))
    expected = MASS * G / (4 * K) + overshoot * FLYWHEEL * IDLE / (4 * K * HALF_WIDTH)
    # The block turns against the crank, so its side at -y is the one that sinks first.
    deflections = starts(machine).where(run="start")["deflection_m"]
    assert deflections[:2] == pytest.approx(expected, 1e-3)
    assert (deflections[2:] < 0.99 * expected).all()


@cache
def peaks(**duty):
    return starts(machine_with(**duty))


@pytest.mark.parametrize(
    ("id", "key", "column"),
    [(DEFLECTION, "max_deflection", "deflection_m"), (LOAD, "max_peak_load", "load_N")],
)
@pytest.mark.parametrize(
    ("times", "governs"), [(("1.5 s", "30 s"), "stop"), (("20 s", "1.5 s"), "start")]
)
def test_each_limit_holds_in_the_worse_of_start_and_stop(id, key, column, times, governs):
    duty = {"start": times[0], "stop": times[1], "firing_speed": "700 rpm"}
    greatest = peaks(**duty).where(run=governs)[column].max()
    unit = column.split("_")[1]
    for share, status, word in ((1.01, "ok", "pass"), (0.99, "EXCEEDED", "fail")):
        values = limits(max_load="1.5 kN", **{key: f"{share * greatest} {unit}"})
        machine = machine_with(values, **duty)
        result = crankcalc.mounts(machine)
        (own,) = (one for one in result.judgements if one.id == id)
        assert (own.outcome.status, own.also) == (status, f"in a {governs}")
        assert own.value == pytest.approx(greatest)
        assert row(result.tables["verdict"])["verdict"] == word


def test_the_mount_with_the_least_margin_governs():
    greatest = peaks(start="2 s", stop="4 s")["deflection_m"].max()
    values = limits(max_deflection=2 * greatest) | {
        "mounting.mounts.3.max_deflection": greatest / 2
    }
    own = judged(machine_with(values, start="2 s", stop="4 s"), DEFLECTION)
    assert (own.outcome.status, own.part) == ("EXCEEDED", "mount 3")


def test_max_load_does_not_apply_and_max_peak_load_holds_when_running_too():
    tables = crankcalc.mounts(machine_with()).tables
    running = tables["peaks"]["load_N"].max()
    assert tables["starts"]["load_N"].min() > 1.1 * running
    result = crankcalc.mounts(machine_with(limits(max_load=f"{1.01 * running} N")))
    assert row(result.tables["verdict"])["verdict"] == "pass"
    weak = machine_with(limits(max_peak_load=f"{0.99 * running} N"))
    assert judged(weak, "mounts").outcome.status == "EXCEEDED"
    assert "less than max_load" in refusal(twin(), limits(max_load="2 kN", max_peak_load="1.9 kN"))


def test_an_outcome_that_rests_on_an_assumed_drag_is_unproven():
    duty = {"start": "1.5 s", "firing_speed": "700 rpm"}
    stops = peaks(**duty).where(run="stop")
    slow, quick = (stops.where(assumed=f"{n} % drag")["deflection_m"].max() for n in (3, 10))
    assert peaks(**duty).where(run="start")["deflection_m"].max() < 0.99 * slow
    for limit, status in (
        (1.01 * slow, "ok"),
        (0.99 * slow, "UNPROVEN"),
        (0.99 * quick, "EXCEEDED"),
    ):
        own = judged(machine_with(limits(max_deflection=limit), **duty), DEFLECTION)
        assert own.outcome.status == status
        assert ("give duty.stop" in own.reason) == (status == "UNPROVEN")


def test_with_no_time_only_the_bound_can_pass():
    unknown = {"engine.flywheel": None}
    table = starts(machine_with(unknown))
    assert set(table["method"]) == {"bound"}
    bound = table["deflection_m"].max()
    assert judged(
        machine_with(unknown | limits(max_deflection=1.01 * bound)), DEFLECTION
    ).outcome.passes
    own = judged(machine_with(unknown | limits(max_deflection=0.01)), DEFLECTION)
    assert own.outcome.status == "UNPROVEN"
    assert "give duty.start or" in own.reason
    assert "give duty.stop or" in own.reason


def line_with(coupling):
    masses = [
        {"name": "engine", "inertia": FLYWHEEL, "cylinders": [1, 2]},
        {"name": "pump", "inertia": 3 * FLYWHEEL, "absorbs": "11 kW"},
    ]
    link = {"name": "link", "from": "engine", "to": "pump", "stiffness": "9 kN*m/rad"} | coupling
    return {"engine.flywheel": None, "shaft_line": {"masses": masses, "couplings": [link]}}


def test_the_inertia_is_the_lines_as_far_as_a_clutch():
    alone = peaks()["time_s"]
    assert starts(machine_with(line_with({})))["time_s"] == pytest.approx(4 * alone)
    clutched = machine_with(line_with({"clutch": True}))
    assert starts(clutched)["time_s"] == pytest.approx(alone)
    assert starts(clutched)["deflection_m"] == pytest.approx(peaks()["deflection_m"])


def test_a_clutch_does_not_hide_a_failing_stop():
    values = line_with({"clutch": True}) | limits(max_deflection=0.006)
    table = crankcalc.check(machine_with(values), design=True).tables["limits"]
    assert row(table, id="mounts")["status"] == "ok"
    assert row(table, id=DEFLECTION)["status"] == "EXCEEDED"


@pytest.mark.parametrize(
    ("key", "is_read"),
    [("masses.pump.inertia", True), ("gears.1.ratio", True), ("shafts.1.stiffness", False)],
)
def test_a_tolerance_on_the_lines_inertia_reaches_the_mounts(key, is_read):
    assert command_named("mounts").reads(("shaft_line", *key.split("."))) == is_read


def test_each_mount_has_a_cell_in_each_load_case():
    greatest = peaks(start="1 s", stop="30 s", firing_speed="700 rpm").where(run="stop")
    values = limits(max_load="9 kN", max_deflection="50 mm", max_peak_load="20 kN") | {
        "engine.crank": {"mass": 0, "cg_radius": 0},
        "mounting.max_velocity": "290 mm/s",
        "mounting.mounts.1.max_deflection": 0.99 * greatest["deflection_m"][0],
        "mounting.mounts.2.max_peak_load": None,
        "mounting.mounts.3.max_load": None,
        "mounting.mounts.4.max_load": "700 N",
    }
    machine = machine_with(values, start="1 s", stop="30 s", firing_speed="700 rpm")
    cells = crankcalc.check(machine, design=True).tables["coverage"]

    def statuses(id, load_case):
        return cells.where(id=id, load_case=load_case)["status"].tolist()

    assert statuses(DEFLECTION, "start") == ["ok"] * 4
    assert statuses(DEFLECTION, "stop") == ["EXCEEDED", "ok", "ok", "ok"]
    assert statuses(LOAD, "stop") == ["ok", "not judged", "ok", "ok"]
    assert statuses("mount-load", "loaded") == ["ok", "ok", "not judged", "EXCEEDED"]


def test_a_missing_limit_is_not_judged_and_is_waived_with_the_start():
    for waive, is_waived in (([], False), (["start"], True)):
        machine = machine_with(limits(max_load="9 kN"), waive=waive)
        unjudged = crankcalc.check(machine, design=True).tables["unjudged"]
        assert [row(unjudged, id=id)["waived"] for id in (DEFLECTION, LOAD)] == [is_waived] * 2


def test_an_ordinary_car_engine_passes_though_it_could_not_stay_at_its_resonances():
    tables = crankcalc.mounts("inline-3").tables
    assert tables["peaks"]["passing_m"].max() > 0.012
    assert row(tables["verdict"])["start_utilisation"] < 1


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_is_above_the_run_in_time(seed):
    random = np.random.default_rng(seed)
    mounts = [
        {
            "at": random.uniform(-0.4, 0.4, 3),
            "stiffness": random.uniform(5e4, 6e5, 3),
            "loss_factor": random.uniform(0.03, 0.5),
            "max_peak_load": "90 MN",
        }
        for _ in range(5)
    ]
    values = {"mounting.mounts": mounts, "engine.piston.mass": random.uniform(0, 3)}
    duty = {key: f"{10 ** random.uniform(-0.3, 1.5)} s" for key in ("start", "stop")}
    machine = machine_with(values, firing_speed=f"{random.uniform(100, 700)} rpm", **duty)
    bound = starts(machine)
    with exhaustive():
        in_time = starts(machine)
    assert (set(bound["method"]), set(in_time["method"])) == ({"bound"}, {"in time"})
    for column in ("deflection_m", "load_N"):
        assert (bound[column] >= in_time[column]).all()


class TestTheIdle:
    def test_fires_and_is_called_no_load(self):
        def running(**duty):
            machine = machine_with(idle="600 rpm", **duty)
            return crankcalc.mounts(machine, speed=600).tables["running"]

        fired, unfired = running(), running(idle_imep="0 bar")
        assert set(fired["condition"]) == {"with no load"}
        assert (fired["velocity_m_s"] > 1.05 * unfired["velocity_m_s"]).all()
        limit = {"mounting.max_velocity": f"{1.02 * unfired['velocity_m_s'].max()} m/s"}
        for duty, status in (({}, "EXCEEDED"), ({"idle_imep": "0 bar"}, "ok")):
            own = judged(machine_with(limit, idle="600 rpm", **duty), "mounts")
            assert (own.outcome.status, own.condition.load) == (status, 0)

    def test_has_a_misfire_only_if_one_is_asked_for(self):
        machine = machine_with(idle="600 rpm", misfire=1)
        for asked in (None, 1):
            motion = crankcalc.mounts(machine, speed=600, misfire=asked).tables["motion"]
            assert (0.5 in motion["order"]) == bool(asked)

    def test_an_overspeed_is_unfired(self):
        table = crankcalc.mounts(machine_with(overspeed="1800 rpm"), speed=1700).tables["running"]
        assert set(table["condition"]) == {"with no load, unfired"}
