"""A pendulum's amplitude in an event is judged at the crank angle that is worst for it."""

from functools import cache
from unittest.mock import patch

import pytest

import crankcalc
from crankcalc.analyses.transient import verdict
from crankcalc.driveline.transient.simulation import Simulation
from crankcalc.numerics.screening import exhaustive
from tests.support.machines import chain, row

LIMIT = 20  # degrees


def line(kind, scale, **keys):
    """The line is linear, so the pendulum's amplitude goes with `scale`."""
    jolt = {"torques": [{"at": "m1", "torque": 200 * scale, "decay": "0.05 s"}]}
    events = {
        "jolt": {"duration": "0.3 s", "speed": 500} | jolt,
        "passage": {"duration": "0.15 s", "speed": [500, 560]},
        "jolt in a passage": {"duration": "0.15 s", "speed": [500, 510]} | jolt,
    }
    coupling = {"from": "m1", "to": "m2", "stiffness": 4e4, "damping": 40, "max_peak_torque": 9000}
    return chain(
        [1, 3],
        [],
        couplings=[coupling],
        excitations=[
            {"at": "m1", "order": 3, "torque": 30 * scale},
            {"at": "m1", "order": 6, "torque": 20 * scale, "phase": 40},
        ],
        dampers=[{"at": "m1", "pendulum": {"mass": "4 kg", "radius": "150 mm", "order": 3.2}}],
        events=[{"name": "event"} | events[kind] | keys],
    )


def judged(machine):
    """Return the amplitude that is held against the limit, and the verdict."""
    judge = verdict.model_limits.judge_pendulum_amplitude
    with patch.object(verdict.model_limits, "judge_pendulum_amplitude", wraps=judge) as spy:
        outcome = row(crankcalc.transient(machine).tables["verdict"])["verdict"]
    return spy.call_args.args[1], outcome


@cache
def worst_of_fixed_angles(kind):
    return max(judged(line(kind, 1, angle=angle))[0] for angle in range(0, 120, 4))


@pytest.mark.parametrize("kind", ["jolt", "passage", "jolt in a passage"])
@pytest.mark.parametrize(("share", "expected"), [(0.99, "pass"), (1.01, "incomplete")])
def test_the_amplitude_is_the_worst_of_all_fixed_angles(kind, share, expected):
    amplitude, outcome = judged(line(kind, share * LIMIT / worst_of_fixed_angles(kind)))
    assert amplitude == pytest.approx(share * LIMIT, rel=5e-3)
    assert outcome == expected


def test_a_pendulum_far_from_its_limit_is_not_followed():
    machine = line("passage", 0.5 * LIMIT / worst_of_fixed_angles("passage"))
    with patch.object(Simulation, "run", autospec=True, side_effect=Simulation.run) as run:
        screened, _ = judged(machine)
        simulations = run.call_count
        with exhaustive():
            full, _ = judged(machine)
    assert simulations < run.call_count - simulations
    assert screened == pytest.approx(full, rel=3e-2)
