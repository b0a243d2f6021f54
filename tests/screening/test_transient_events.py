"""An event is simulated for only some misfires and crank angles, and still finds its peaks."""

from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import pytest

import crankcalc
from crankcalc.analyses.transient import angle_search
from crankcalc.driveline.transient.simulation import Simulation
from crankcalc.numerics.screening import exhaustive
from tests.support.designs import diesel, driving
from tests.support.machines import chain, row

SEEDS = range(2)


class Solved(NamedTuple):
    utilisations: np.ndarray  # by part
    condition: str
    simulations: int


def solved(machine):
    with patch.object(Simulation, "run", autospec=True, side_effect=Simulation.run) as run:
        (event,) = crankcalc.load(machine).shaft_line.events
        tables = crankcalc.transient(machine, event=event.name).tables
        utilisations, condition = (
            tables["peaks"]["utilisation"],
            row(tables["verdict"])["condition"],
        )
    return Solved(utilisations, condition, run.call_count)


def in_both_modes(machine):
    screened = solved(machine)
    with exhaustive():
        return screened, solved(machine)


def uneven_engine(seed, event):
    """Each of four cylinders has a pressure of its own, so that no two misfires are alike."""
    between = np.random.default_rng(seed).uniform
    line = driving(stiffness=f"{between(3, 30)} kN*m/rad", max_peak_torque="9 kN*m")["shaft_line"]
    cylinders = [
        {"number": number, "pressure": {"imep": f"{between(11, 17)} bar"}} for number in range(1, 5)
    ]
    return diesel(
        shaft_line=line | {"events": [event]}, engine__cylinders=cylinders, duty__misfire="worst"
    )


def shaken_line(seed, masses, orders, event):
    """Orders of like size shake a damped line, and each of its couplings has a peak limit."""
    between = np.random.default_rng(seed).uniform
    excitations = [
        {"at": "m1", "order": order, "torque": between(50, 100), "phase": between(0, 360)}
        for order in orders
    ]
    couplings = [
        {
            "from": f"m{number}",
            "to": f"m{number + 1}",
            "stiffness": between(4e3, 8e3),
            "damping": between(4, 8),
            "max_peak_torque": between(1500, 2500),
        }
        for number in range(1, masses)
    ]
    inertias = between(0.8, 1.5, masses).tolist()
    return chain(inertias, [], couplings=couplings, excitations=excitations, events=[event])


QUICK_PASSAGE = {"name": "passage", "duration": "0.2 s", "speed": [200, 800]}
JOLT = {"name": "jolt", "duration": "0.1 s", "torques": [{"at": "generator", "torque": "-1 kN*m"}]}
RUNNING = {"name": "running", "duration": "0.12 s"}


@pytest.mark.parametrize("event", [RUNNING, JOLT], ids=["running", "jolt"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_two_likeliest_misfires_hold_the_worst(seed, event):
    screened, full = in_both_modes(uneven_engine(seed, event))
    assert (screened.simulations, full.simulations) == (1 + 2, 1 + 4)  # with normal firing
    assert screened.condition == full.condition
    assert screened.utilisations == pytest.approx(full.utilisations, rel=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_angle_is_enough_for_a_slow_passage(seed):
    # Order 2 meets the mode at about 500 rpm, and the passage is little slower than the threshold.
    slow = {"name": "passage", "duration": "4 s", "speed": [400, 600]}
    screened, full = in_both_modes(shaken_line(seed, 2, [2], slow))
    assert screened.simulations == 1
    assert full.simulations > 13  # the even angles
    # At the threshold of a slow passage, the angle is worth about 1 %.
    assert screened.utilisations == pytest.approx(full.utilisations, rel=1e-2)


def assert_finds_the_peaks(screened, full):
    """Between its finest steps a climb can miss 0.5 % of one order, and more of several."""
    assert screened.simulations < full.simulations
    assert screened.utilisations == pytest.approx(full.utilisations, rel=1e-2)


@pytest.mark.parametrize("seed", SEEDS)
def test_climbing_from_the_worst_angle_alone_finds_the_peak(seed):
    # With one part, the modes differ only in the angles that they climb from.
    assert_finds_the_peaks(*in_both_modes(shaken_line(seed, 2, [0.5, 2, 3], QUICK_PASSAGE)))


def with_backlash(seed):
    """Four couplings have gaps, which the mean torque keeps shut until a jolt opens them."""
    jolt = {"name": "jolt", "duration": "0.1 s", "torques": [{"at": "m5", "torque": 300}]}
    machine = shaken_line(seed, 5, [1], jolt)
    machine["shaft_line"]["masses"][-1]["absorbs"] = "20 kW"
    for coupling in machine["shaft_line"]["couplings"]:
        coupling["backlash"] = 1
    return machine


def in_a_quick_passage(seed):
    return shaken_line(seed, 5, [2], QUICK_PASSAGE)


@pytest.mark.parametrize(("seed", "line"), [(0, in_a_quick_passage), (1, with_backlash)])
def test_following_only_the_worst_parts_finds_the_peaks(seed, line):
    search = angle_search.AngleSearch
    with patch.object(search, "_refine", autospec=True, side_effect=search._refine) as refine:
        screened = solved(line(seed))
        followed = refine.call_count
        with exhaustive():
            full = solved(line(seed))
    assert followed < refine.call_count - followed == 4
    assert_finds_the_peaks(screened, full)


def in_ice(seed):
    ice = {"torque": 400, "contact": 90, "revolutions": 3}
    machine = shaken_line(seed, 4, [1, 2], {"name": "ice", "duration": "0.4 s", "ice": ice})
    machine["shaft_line"]["propeller"] = {"at": "m4", "blades": 4, "torque": 300}
    return machine


@pytest.mark.parametrize("seed", SEEDS)
def test_ice_is_simulated_at_the_worst_part_s_angle_alone(seed):
    screened, full = in_both_modes(in_ice(seed))
    assert (screened.simulations, full.simulations) == (1 + 1, 1 + 3)  # with that of the ice alone
    # The steady vibration shifts the impacts a little, which the other parts' sums leave out.
    assert screened.utilisations == pytest.approx(full.utilisations, rel=5e-3)
