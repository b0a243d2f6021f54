"""Starts, and events that may begin at any crank angle, against SciPy's integration."""

import numpy as np
import pytest

import crankcalc
from crankcalc.driveline.spring import PiecewiseLinearSpring
from tests.support.designs import RPM, criterion, diesel, driving
from tests.support.in_time import integrated
from tests.support.machines import row

SHAKING = 300
CURVE = {"twist": [3, 6, 12], "torque": [314, 1000, 5000]}


def small_set(duty=None, **coupling):
    """Order 2 meets its mode, 100 rad/s, at 477 rpm."""
    link = {"from": "a", "to": "b", "damping": 7.6, "max_torque": 200} | coupling
    units = {"inertia": "kg*m^2", "stiffness": "N*m/rad", "damping": "N*m*s/rad", "torque": "N*m"}
    return {
        "speed": "1500 rpm",
        "units": units,
        "duty": duty,
        "shaft_line": {
            "speed_range": [1450, 1550],
            "masses": [{"name": "a", "inertia": 1.5}, {"name": "b", "inertia": 1.0}],
            "couplings": [link if "curve" in link else link | {"stiffness": 6000}],
            "excitations": [{"at": "a", "order": 2, "torque": SHAKING}],
        },
    }


def started(machine, rate, idle, phases, duration):
    """The peak torque at each phase, from 31 rpm.

    The coupling winds up before the start, under the torque that accelerates the second mass. The
    shaking builds up over the first 60°.
    """
    first, last, lead = 31 * RPM, idle * RPM, 0.7
    waves = [
        (w["order"], np.radians(w.get("phase", 0))) for w in machine["shaft_line"]["excitations"]
    ]

    def peak(phase):
        def applied(time, *_):
            ramping = np.clip(time - lead, 0, (last - first) / rate)
            angle = first * (time - lead) + rate * ramping * (time - lead - ramping / 2)
            total = sum(np.sin(order * (angle + phase) + ahead) for order, ahead in waves)
            speed = first + rate * ramping
            share = np.clip(min(time / lead * 1.2, (last - speed) / (0.02 * last)), 0, 1)
            shaking = np.clip(angle / (np.pi / 3), 0, 1) * SHAKING * total
            return np.array([shaking + share * rate, -share * rate])

        return np.abs(integrated(machine, applied, lead + duration)[1]["a-b"]).max()

    return np.array([peak(phase) for phase in phases])


def test_a_quick_start_is_run_at_its_worst_angle_and_held_at_idle():
    duty = {"idle": "540 rpm", "start": "0.3 s"}
    machine = small_set(duty, max_peak_torque=1000)
    machine["shaft_line"]["excitations"] += [
        {"at": "a", "order": 4, "torque": SHAKING, "phase": 180}
    ]
    ramp = (machine, 540 * RPM / 0.3, 540, np.linspace(0, np.pi, 12, endpoint=False))
    held = started(*ramp, 0.5)
    assert held.max() > 1.02 * held.min()
    cut_short = started(*ramp[:3], [ramp[3][held.argmax()]], 0.3 * (1 - 31 / 540))
    assert held.max() > 1.02 * cut_short[0]
    assert 1000 * criterion("start", machine)["value"] == pytest.approx(held.max(), rel=1e-2)


def test_the_angle_is_sought_over_the_whole_period_of_the_orders():
    machine = small_set({"idle": "900 rpm", "start": "0.2 s"}, max_peak_torque=1000)
    machine["shaft_line"]["excitations"] += [
        {"at": "a", "order": 2.5, "torque": SHAKING, "phase": 90}
    ]
    phases = np.linspace(0, 4 * np.pi, 16, endpoint=False)
    each = started(machine, 900 * RPM / 0.2, 900, phases, 0.3)
    assert each.max() > 1.1 * each[phases < np.pi].max()  # in one wave of the lowest order
    assert 1000 * criterion("start", machine)["value"] == pytest.approx(each.max(), rel=2e-2)
    # A trace of order 40/37 makes the period 74 turns, which 37 even steps would meet at one phase.
    machine["shaft_line"]["excitations"] += [{"at": "a", "order": 40 / 37, "torque": 0.01}]
    assert 1000 * criterion("start", machine)["value"] == pytest.approx(each.max(), rel=2e-2)


def test_an_order_that_the_even_angles_meet_at_one_phase_is_tried_at_others():
    machine = small_set({"idle": "900 rpm", "start": "0.03 s"}, max_peak_torque=1000)
    machine["shaft_line"]["masses"][1]["absorbs"] = "20 kW"
    trace = {"at": "a", "order": 0.5, "torque": 0.01}
    wave = {"at": "a", "order": 6.5, "torque": SHAKING, "phase": 180}
    found = []
    # Alone, the order is met at 13 phases. The trace makes that one.
    for excitations in ([wave], [wave, trace]):
        machine["shaft_line"]["excitations"] = excitations
        found.append(criterion("start", machine)["value"])
    assert found[1] == pytest.approx(found[0], rel=5e-3)


@pytest.mark.parametrize(
    ("coupling", "share", "status"),
    [
        ({}, 0.99, "ok"),
        ({"backlash": 8}, 0.05, "UNPROVEN"),
        ({"curve": {"twist": [30, 40], "torque": [1000 * np.pi, 9000]}}, 0.99, "ok"),
        ({"curve": {"twist": [3, 12], "torque": [100 * np.pi, 1300 * np.pi]}}, 0.24, "ok"),
        ({"curve": {"twist": [3, 12], "torque": [100 * np.pi, 1300 * np.pi]}}, 0.26, "UNPROVEN"),
    ],
)
def test_steady_running_bounds_no_start_that_opens_a_gap_or_passes_a_corner(
    coupling, share, status
):
    # The reduced inertia is 0.6 kg·m², and the last curve is four times as steep past its corner.
    ratio = 7.6 / (2 * 0.6 * 100)
    steady = SHAKING / 2.5 / (2 * ratio * np.sqrt(1 - ratio**2))
    found = criterion("start", small_set(max_peak_torque=steady / share, **coupling))
    assert (found["value"], found["status"]) == (pytest.approx(share, rel=1e-3), status)


@pytest.mark.parametrize(("share", "is_simulated"), [(0.95, False), (1.05, True)])
def test_a_gap_that_the_mean_torque_keeps_shut_leaves_the_bound(share, is_simulated):
    machine = small_set(backlash=8, max_peak_torque=9000)
    ratio = 7.6 / (2 * 0.6 * 100)
    steady = SHAKING / 2.5 / (2 * ratio * np.sqrt(1 - ratio**2))
    mean = steady / share / (1 + 0.6 / 2.5)  # the greater surplus accelerates the second mass too
    machine["shaft_line"]["masses"][1]["absorbs"] = f"{mean * 1500 * RPM} W"
    machine["duty"] = {"start_surplus": "60 %"}
    found = criterion("start", machine)
    assert (found["status"], found["condition"] == "31 to 1450 rpm") == ("ok", is_simulated)


def test_a_start_rides_a_hardening_curve_past_its_linear_peak():
    machine = small_set(curve=CURVE, max_peak_torque=1200)
    (peak,) = started(machine, 300 * RPM, 900, [0], 2.6)
    found = criterion("start", machine)
    assert (found["value"] < 1 < peak / 1200, found["status"]) == (True, "UNPROVEN")


@pytest.mark.parametrize(
    ("mean", "amplitude", "ratio"),
    [(0, 9, 0), (0, 11, 2), (0, 21, 5), (5, 4, 0), (5, 6, 2), (-5, 6, 2), (15, 4, 0), (15, 6, 0.5)],
)
def test_how_much_stiffer_a_swing_finds_a_curve(mean, amplitude, ratio):
    twists, torques = np.array([[-3, -2, -1, 0, 1, 2, 3], [-80, -30, -10, 0, 10, 30, 80.0]])
    spring = PiecewiseLinearSpring.through(twists, torques)
    assert spring.stiffening(np.array([0, mean]), np.array([1, amplitude])) == ratio


def short_circuit(angle=None, **coupling):
    wave = {"at": "generator", "torque": "-4 kN*m", "frequency": "50 Hz", "decay": "0.02 s"}
    event = {"name": "fault", "duration": "0.12 s", "angle": angle, "torques": [wave]}
    return driving(**coupling)["shaft_line"] | {"events": [event]}


def peaks(line, **options):
    machine = diesel(shaft_line=line, duty__misfire="worst")
    return crankcalc.transient(machine, event="fault", order=4, **options).tables


def test_the_worst_angle_is_sought_for_a_coupling_though_a_shaft_seems_to_govern():
    def line(angle=None):
        curve = {"twist": ["13 deg", "16 deg"], "torque": ["910 N*m", "5 kN*m"]}
        found = short_circuit(angle, curve=curve, stiffness=None, max_peak_torque="9 kN*m")
        found["masses"][:1] = [
            {"name": "throws", "inertia": "0.2 kg*m^2", "cylinders": [1, 2, 3, 4]},
            {"name": "engine", "inertia": "1 kg*m^2"},
        ]
        crank = {"from": "throws", "to": "engine", "stiffness": "1 MN*m/rad", "loss_factor": 0.1}
        found["couplings"].append(crank | {"max_peak_torque": "12 kN*m"})
        return found

    def coupling(angle=None):
        return row(peaks(line(angle), misfire=1)["peaks"], shaft="coupling")["peak_Nm"]

    each = [coupling(angle) for angle in range(0, 720, 80)]
    assert max(each) > 1.2 * min(each)
    assert coupling() > 0.99 * max(each)


@pytest.mark.parametrize("angle", [0, 180])
def test_at_a_fixed_angle_every_misfire_is_run(angle):
    line = short_circuit(angle, max_peak_torque="9 kN*m")
    each = [row(peaks(line, misfire=lost)["peaks"])["peak_Nm"] for lost in (1, 2, 3, 4)]
    assert max(each) > 1.05 * min(each)
    assert row(peaks(line)["peaks"])["peak_Nm"] == pytest.approx(max(each))


def test_the_speeds_reached_hold_the_engine_s_own_ripple():
    machine = small_set(max_peak_torque=9000)
    brake = {"at": "b", "times": ["0 s", "0.1 s", "0.1 s"], "values": [-100, -100, 0]}
    machine["shaft_line"]["events"] = [{"name": "brake", "duration": "0.3 s", "torques": [brake]}]
    found = row(crankcalc.transient(machine).tables["verdict"])
    ripple, lost = SHAKING / (2.5 * 2 * 1500 * RPM), 100 * 0.1 / 2.5
    assert (found["fastest_rpm"] - 1500) * RPM == pytest.approx(ripple, rel=1e-2)
    assert (1500 - found["slowest_rpm"]) * RPM == pytest.approx(lost + ripple, rel=1e-2)
