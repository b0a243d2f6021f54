"""Ringing that is too fast for a simulation's budget is sampled, and keeps its peaks."""

from unittest.mock import patch

import numpy as np
import pytest

import crankcalc
from crankcalc.driveline.transient import simulation
from crankcalc.driveline.transient.record import ExtremesRecord
from crankcalc.numerics.screening import exhaustive
from tests.support.installations import launch
from tests.support.machines import chain


def ringing_line(seed):
    """A sudden torque rings an undamped shaft, and later another overshoots in a damped one."""
    between = np.random.default_rng(seed).uniform
    machine = chain([between(0.5, 2), between(50, 100), 0.01], [between(5e9, 1e10), 1e10])
    machine["units"]["time"] = "s"
    line = machine["shaft_line"]
    line["shafts"][1]["damping"] = 4000  # a fifth of critical
    late = between(0.3, 0.4)
    torques = [
        {"at": "m1", "times": [0], "values": [between(50, 200)]},
        {"at": "m3", "times": [late, late], "values": [0, between(50, 200)]},
    ]
    line["events"] = [{"name": "shocks", "duration": 0.5, "torques": torques}]
    return machine


def solved(machine):
    """Return the highest and lowest torques, the number of samples, and whether a note warns."""
    with patch.object(ExtremesRecord, "add", autospec=True, side_effect=ExtremesRecord.add) as add:
        result = crankcalc.transient(machine)
        peaks = result.tables["peaks"]
    samples = sum(len(call.args[1]) for call in add.call_args_list)
    is_sampled = any("is sampled" in note for note in result.notes)
    return np.array([peaks["max_Nm"], peaks["min_Nm"]]), samples, is_sampled


@pytest.mark.parametrize("seed", range(3))
def test_sampled_ringing_has_the_peaks_of_resolved_ringing(monkeypatch, seed):
    # The least budget is spent at once, so that resolving everything stays quick.
    monkeypatch.setattr(simulation, "_WORK_BUDGET", 0)
    screened, screened_samples, was_sampled = solved(ringing_line(seed))
    with exhaustive():
        resolved, resolved_samples, was_sampled_in_full = solved(ringing_line(seed))

    assert was_sampled
    assert not was_sampled_in_full
    assert 2 * screened_samples < resolved_samples
    # Each run may miss a peak by 5e-4 of the amplitude, and the sampled one by a little more.
    amplitudes = (resolved[0] - resolved[1]) / 2
    assert (np.abs(screened - resolved) / amplitudes).max() < 2e-3


def test_a_start_that_samples_its_ringing_has_the_peaks_of_one_that_resolves_it(monkeypatch):
    def start(budget):
        monkeypatch.setattr(simulation, "_WORK_IN_A_START", budget)
        machine = launch("port", propeller="60 kW", duty={"start": "1.5 s"})
        result = crankcalc.transient(machine, event="start")
        peaks = result.tables["peaks"]
        is_sampled = any("is sampled" in note for note in result.notes)
        return np.array([peaks["max_Nm"], peaks["min_Nm"]]), is_sampled

    (screened, was_sampled), (resolved, was_sampled_too) = start(0), start(1e9)
    assert (was_sampled, was_sampled_too) == (True, False)
    assert (np.abs(screened - resolved) <= 0.01 * np.ptp(resolved, axis=0)).all()
