"""Each shortcut of a shaft line's steady response is compared with the exhaustive search."""

import numpy as np
import pytest

import crankcalc
from crankcalc.driveline import system
from crankcalc.driveline.steady import resonances, speed_grid
from crankcalc.numerics.screening import exhaustive
from tests.support.machines import chain


def in_both_modes(machine, *names, **options):
    def solved():
        tables = crankcalc.torsion(machine, **options).tables
        return {name: tables[name] for name in names}

    screened = solved()
    with exhaustive():
        return screened, solved()


def excitations(random, orders):
    return [
        {
            "at": "m1",
            "order": order,
            "torque": random.uniform(50, 500),
            "phase": random.uniform(0, 360),
        }
        for order in orders
    ]


def random_line(seed, masses, orders, damping):
    """Return a chain with a limit on every shaft, and `damping` for each unit of inertia."""
    random = np.random.default_rng(seed)
    machine = chain(
        random.uniform(0.5, 5, masses).tolist(),
        random.uniform(1e4, 1e5, masses - 1).tolist(),
        excitations=excitations(random, orders),
        speed_range=[50, 3000],
    )
    for mass in machine["shaft_line"]["masses"]:
        mass["damping"] = damping * mass["inertia"]
    for shaft in machine["shaft_line"]["shafts"]:
        shaft |= {"diameter": "60 mm", "max_stress": "100 MPa"}
    return machine


def speed_count(tables):
    return len(np.unique(tables["synthesis"]["speed_rpm"]))


@pytest.mark.parametrize(("seed", "damping"), [(0, 0.5), (1, 5), (2, 30)])
def test_the_peaks_of_single_orders_stand_for_those_of_their_sum(seed, damping):
    machine = random_line(seed, 5, range(1, 7), damping)
    screened, complete = in_both_modes(machine, "synthesis", "shafts", "verdict")
    assert speed_count(complete) > speed_count(screened)
    assert screened["shafts"]["torque_Nm"] == pytest.approx(
        complete["shafts"]["torque_Nm"], rel=0.01
    )
    assert screened["verdict"]["verdict"] == complete["verdict"]["verdict"]


@pytest.fixture
def single_orders_only(monkeypatch):
    """Leave out the peaks of the sum, so that only the shortcut under test adds speeds."""
    monkeypatch.setattr(speed_grid, "_synthesis_peaks", lambda *_: np.empty(0))


@pytest.mark.usefixtures("single_orders_only")
@pytest.mark.parametrize(
    ("module", "limit"), [(speed_grid, "_MAX_REFINED"), (resonances, "_MAX_FLANKED")]
)
def test_the_weakest_of_many_resonances_need_no_speeds_of_their_own(module, limit, monkeypatch):
    """One limit is scaled down to this line's 30 resonances, so that it is the only one met."""
    monkeypatch.setattr(module, limit, 8)
    machine = random_line(3, 6, range(1, 7), 2)
    screened, complete = in_both_modes(machine, "synthesis", "verdict")
    assert speed_count(complete) > speed_count(screened)
    assert screened["verdict"]["utilisation"] == pytest.approx(
        complete["verdict"]["utilisation"], rel=1e-3
    )


def test_the_true_peaks_are_sought_for_the_300_strongest_resonances():
    machine = random_line(4, 16, range(1, 25), 2)
    screened, complete = (tables["criticals"] for tables in in_both_modes(machine, "criticals"))
    is_searched = np.isfinite(screened["peak_torque_Nm"])
    assert is_searched.sum() == 300 < len(is_searched)
    assert np.isfinite(complete["peak_torque_Nm"]).all()
    assert screened["peak_torque_Nm"][is_searched] == pytest.approx(
        complete["peak_torque_Nm"][is_searched], rel=1e-3
    )
    assert is_searched[complete["peak_torque_Nm"].argmax()]


def divided_shaft(seed, length):
    random = np.random.default_rng(seed)
    inertias = random.uniform(5, 500, 2).tolist()
    machine = chain(inertias, [], excitations=excitations(random, range(1, 7)))
    shaft = {"from": "m1", "to": "m2", "length": length, "diameter": "300 mm", "loss_factor": 0.03}
    machine["shaft_line"]["shafts"] = [shaft]
    return machine


@pytest.mark.parametrize("seed", range(3))
def test_three_divisions_of_a_long_shaft_hold_its_greatest_torque_over_the_speeds(seed):
    """The shaft is as long as a wave of its highest order, so single speeds do differ."""
    speeds = np.arange(100, 1100, 5)
    both = in_both_modes(divided_shaft(seed, "30 m"), "synthesis", speed=speeds)
    screened, complete = (tables["synthesis"]["torque_Nm"] for tables in both)
    assert (complete > 1.001 * screened).any()
    assert screened.max() == pytest.approx(complete.max(), rel=0.02)


def test_three_divisions_of_a_short_shaft_hold_its_torque_at_every_speed():
    both = in_both_modes(divided_shaft(0, "3 m"), "synthesis", speed=np.arange(100, 1100, 25))
    screened, complete = (tables["synthesis"]["torque_Nm"] for tables in both)
    assert screened == pytest.approx(complete, rel=2e-3)


def test_modes_that_change_with_speed_are_needed_only_where_a_torque_is_huge(monkeypatch):
    solved = []
    natural_modes = system.natural_modes
    monkeypatch.setattr(
        system, "natural_modes", lambda line: solved.append(line) or natural_modes(line)
    )
    pendulum = {"mass": "3 kg", "radius": "120 mm", "order": 4.5}
    machine = chain(
        [0.5, 4],
        [1e5],
        excitations=[{"at": "m1", "order": order, "torque": 20} for order in (2, 4)],
        dampers=[{"at": "m1", "pendulum": pendulum}],
        speed_range=[100, 3000],
    )
    criticals = crankcalc.torsion(machine).tables["criticals"]["speed_rpm"]
    speeds = np.sort(np.r_[np.linspace(100, 3000, 30), criticals, criticals * (1 + 1e-8)])

    def unbounded():
        solved.clear()
        flags = crankcalc.torsion(machine, speed=speeds).tables["response"]["unbounded"]
        return list(flags), len(solved)

    screened, screened_work = unbounded()
    with exhaustive():
        complete, complete_work = unbounded()
    assert complete_work > screened_work
    assert screened == complete
    assert sum(complete) == len(criticals) == 2
