"""The warning of a resonance below the range is the same when only the strongest are solved."""

import re

import numpy as np
import pytest

import crankcalc
from crankcalc.commands.run import CommandRun
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.numerics.screening import exhaustive
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.solution import TorsionSolution
from tests.support.designs import RPM, diesel, driving


def warned(machine):
    """Return the speed and the torque that the warning names."""
    (message,) = (w.message for w in crankcalc.torsion(machine).warnings if "crosses" in w.message)
    speed, torque = re.search(r"crosses ([\d.]+) rpm.* settle at ([\d.]+) N", message).groups()
    return float(speed), float(torque)


@pytest.mark.parametrize("seed", range(5))
def test_the_strongest_resonances_hold_the_worst(seed):
    between = np.random.default_rng(seed).uniform
    coupling = {"stiffness": f"{between(2, 9)} kN*m/rad", "loss_factor": between(0.08, 0.3)}
    machine = diesel(**driving(max_torque="400 N*m", **coupling))
    screened = warned(machine)
    with exhaustive():
        full = warned(machine)
    assert screened != full
    assert screened == pytest.approx(full, rel=0.02)


def test_a_start_s_speeds_hold_the_step_at_which_the_engine_fires():
    machine = diesel(**driving(max_torque="400 N*m"), duty={"firing_speed": 333})
    (start,) = TorsionSolution(LineLoading(CommandRun(machine))).responses([LoadCaseKind.START])
    rpm = start.assessment.speeds / RPM
    at = np.abs(rpm - 333).argmin()
    assert rpm[at - 1 : at + 1] == pytest.approx([333 * (1 - 1e-4), 333])
    unfired, fired = start.assessment.torques[0, at - 1 : at + 1]
    assert fired > 1.5 * unfired
