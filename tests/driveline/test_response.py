import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import eigvals, null_space
from scipy.optimize import brentq

import crankcalc
from crankcalc.numerics.peaks import refine_peaks
from tests.support.lines import Dense, random_tree
from tests.support.machines import chain, row

seeds = pytest.mark.parametrize("seed", range(15))


@seeds
def test_response_of_a_random_tree(seed):
    machine = random_tree(seed)
    dense, tables = Dense(machine), crankcalc.torsion(machine, speed=[300, 1100, 4700]).tables
    for rpm in (300, 1100, 4700):
        orders = np.unique(tables["response"]["order"])
        for order in orders:
            expected = np.abs(dense.torques(rpm, order))
            found = tables["response"].where(speed_rpm=rpm, order=order)["torque_Nm"]
            assert found == pytest.approx(expected, rel=1e-8, abs=1e-7)
            swing = tables["amplitudes"].where(speed_rpm=rpm, order=order)
            angles = np.radians(swing["amplitude_deg"]) * np.exp(
                1j * np.radians(swing["phase_deg"])
            )
            assert angles == pytest.approx(dense.angles(rpm, order), rel=1e-8, abs=1e-13)


@seeds
def test_frequencies_of_a_random_tree(seed):
    machine = random_tree(seed)
    dense = Dense(machine)
    free = null_space(dense.meshes) if len(dense.meshes) else np.eye(len(dense.slots))
    squares = eigvals(free.T @ dense.across(dense.stiffness) @ free, free.T @ dense.inertia @ free)
    expected = np.sqrt(np.sort(squares.real[(squares.real > 1) & (np.abs(squares) < 1e11)]))
    found = crankcalc.torsion(machine).tables["modes"]["frequency_Hz"]
    assert 2 * np.pi * found == pytest.approx(expected, rel=1e-7)


def test_phases_against_time_integration():
    excitations = [
        {"at": "m1", "order": 1, "torque": 100, "phase": 30},
        {"at": "m3", "order": 1, "torque": 70, "phase": 140},
        {"at": "m2", "order": 2, "torque": 120, "phase": 250},
        {"at": "m1", "order": 3, "torque": 60, "phase": 75},
    ]
    machine = chain([1.0, 0.6, 2.0], [9e3, 14e3], excitations=excitations)
    for mass in machine["shaft_line"]["masses"]:
        mass["damping"] = 40 * mass["inertia"]
    dense, speed = Dense(machine), 600 * np.pi / 30

    def rates(time, state):
        torques = -dense.across(dense.stiffness) @ state[:3] - dense.ground @ state[3:]
        for entry in excitations:
            phase = entry["order"] * speed * time + np.radians(entry["phase"])
            torques[dense.slots[entry["at"]]] += entry["torque"] * np.sin(phase)
        return np.r_[state[3:], torques / np.diag(dense.inertia)]

    last_turn = np.linspace(0.9, 1.0, 2000, endpoint=False)
    angles = solve_ivp(rates, (0, 1), np.zeros(6), "DOP853", last_turn, rtol=1e-9, atol=1e-12).y[:3]
    tables = crankcalc.torsion(machine, speed=600).tables
    torques = dense.stiffness[:, None] * (dense.twists @ angles)
    assert tables["synthesis"]["torque_Nm"] == pytest.approx(np.ptp(torques, axis=1) / 2, rel=1e-4)
    assert tables["motion"]["amplitude_deg"] == pytest.approx(
        np.degrees(np.ptp(angles, axis=1)) / 2, rel=1e-4
    )
    first = tables["amplitudes"].where(mass="m1")
    waves = np.sin(np.outer(speed * last_turn, first["order"]) + np.radians(first["phase_deg"]))
    assert waves @ np.radians(first["amplitude_deg"]) == pytest.approx(
        angles[0] - angles[0].mean(), abs=1e-6
    )


def test_an_undamped_branch_at_its_own_resonance_holds_its_root_still():
    speed = 1000 * np.pi / 30
    machine = chain([2, 1], [speed**2], excitations=[{"at": "m1", "order": 1, "torque": 50}])
    tables = crankcalc.torsion(machine, speed=1000).tables
    assert tables["response"]["torque_Nm"] == pytest.approx([50], rel=1e-12)
    assert row(tables["amplitudes"], mass="m1")["amplitude_deg"] < 1e-14


def test_an_undamped_resonance_is_unbounded():
    machine = chain([1, 1], [2e3], excitations=[{"at": "m1", "order": 1, "torque": 50}])
    tables = crankcalc.torsion(machine).tables
    (critical,) = tables["criticals"].rows()
    assert critical["speed_rpm"] == pytest.approx(np.sqrt(4e3) * 30 / np.pi)
    assert critical["unbounded"]
    assert critical["torque_Nm"] == np.inf
    assert tables["response"]["unbounded"].sum() == 1
    assert tables["verdict"]["verdict"][0] == "fail"


def test_a_mode_that_the_damping_misses_is_unbounded_and_the_other_is_not():
    machine = chain([1, 1, 1], [2e3, 2e3], excitations=[{"at": "m1", "order": 1, "torque": 50}])
    machine["shaft_line"]["masses"][1]["damping"] = 5  # at the node of mode 1
    assert list(crankcalc.torsion(machine).tables["criticals"]["unbounded"]) == [True, False]


@pytest.mark.parametrize("damping", [0.001, 0.5, 20])
def test_the_speed_grid_misses_no_peak(damping):
    machine = chain([1, 3, 2], [4e3, 9e3], excitations=[{"at": "m1", "order": 2, "torque": 50}])
    machine["shaft_line"]["masses"][0]["damping"] = damping
    tables, dense = crankcalc.torsion(machine, points=15).tables, Dense(machine)
    near = np.sinh(np.linspace(-12, 12, 801)) * 1e-6
    speeds = np.outer(tables["criticals"]["speed_rpm"], 1 + near).ravel()
    highest = np.max([np.abs(dense.torques(rpm, 2)) for rpm in speeds])
    assert tables["response"]["torque_Nm"].max() == pytest.approx(highest, rel=0.005)


def test_a_long_shaft_has_the_modes_of_the_wave_equation():
    polar, length, disc = np.pi / 32 * 0.3**4, 40, 500
    machine = chain([disc, 0], [])
    machine["shaft_line"]["shafts"] = [
        {"from": "m1", "to": "m2", "length": "40 m", "diameter": "300 mm"}
    ]
    ratio, wave_speed = disc / (7850 * polar * length), np.sqrt(80e9 / 7850)
    # A disc at one end and the other free: tan x = −x · (disc's inertia / shaft's).
    roots = [
        brentq(lambda x: np.sin(x) + ratio * x * np.cos(x), (n - 0.5) * np.pi, n * np.pi)
        for n in range(1, 7)
    ]
    modes = crankcalc.torsion(machine).tables["modes"]
    expected = np.array(roots) * wave_speed / (2 * np.pi * length)
    assert modes["frequency_Hz"][:6] == pytest.approx(expected, rel=1e-5)
    assert list(modes["nodes"][:6]) == [1, 2, 3, 4, 5, 6]


def test_a_chain_of_many_masses():
    count = 400
    modes = crankcalc.torsion(chain([2] * count, [5e5] * (count - 1))).tables["modes"]
    expected = 2 * np.sqrt(5e5 / 2) * np.sin(np.arange(1, count) * np.pi / (2 * count))
    assert 2 * np.pi * modes["frequency_Hz"] == pytest.approx(expected, rel=1e-8)


def test_a_lopsided_peak_is_refined_though_its_flanks_are_level():
    def height(at, _):
        return 1 / (1 + 0.75 * at**2 + 0.2 * at * (at**2 - 1))

    points = np.array([[-1.0], [0.0], [1.0]])
    _, found = refine_peaks(height, points, height(points, None))
    assert found == pytest.approx([height(np.linspace(-1, 1, 20001), None).max()], rel=1e-5)
