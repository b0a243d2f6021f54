"""A line with backlash keeps its peaks with fewer divisions, less settling and fewer angles."""

from unittest.mock import patch

import numpy as np
import pytest

import crankcalc
from crankcalc.analyses.transient import angle_search
from crankcalc.driveline.transient.simulation import Simulation
from crankcalc.numerics.screening import exhaustive
from tests.support.gearboxes import gearbox, rattling, shaken, with_long_shaft
from tests.support.machines import row

JOLT = {"duration": 0.1, "torques": [{"at": "m1", "torque": 500, "frequency": "25 Hz"}]}


def solved(machine):
    """Return the table of peaks, the number of springs, and the time at which settling began."""
    spy = patch.object(Simulation, "_integrate", autospec=True, side_effect=Simulation._integrate)
    with spy as integrate:
        peaks = crankcalc.transient(machine).tables["peaks"]
    simulation, _, start, *_ = integrate.call_args_list[0].args
    return peaks, simulation.equations.spring_count, start


@pytest.mark.parametrize(("seed", "stiffness_ratio"), [(0, 30), (1, 300), (2, 3000)])
def test_fewer_divisions_keep_the_mesh_s_peak_and_hardly_lower_the_shaft_s(seed, stiffness_ratio):
    machine = with_long_shaft(gearbox(seed, stiffness_ratio, JOLT), 2)
    screened, few, _ = solved(machine)
    with exhaustive():
        full, many, _ = solved(machine)
    assert few < many
    shaft, mesh = (
        row(screened, shaft=name)["peak_Nm"] / row(full, shaft=name)["peak_Nm"]
        for name in ("m3-m4", "m2-m3")
    )
    assert 0.98 < shaft < 1.2
    assert 0.998 < mesh < 1.02


@pytest.mark.parametrize("seed", range(3))
def test_a_run_up_from_a_crawl_settles_in_less_than_forty_turns(seed):
    machine = shaken(gearbox(seed, 300, {"duration": 0.5, "speed": [150, 1000], "angle": 0}), 2, 6)
    screened, _, brief = solved(machine)
    with exhaustive():
        full, _, whole = solved(machine)
    assert whole == pytest.approx(-40 * 60 / 150)
    assert whole / 2 < brief < 0
    assert screened["impacts"].any()
    assert screened["peak_Nm"] == pytest.approx(full["peak_Nm"], rel=2e-2)


def test_an_undamped_line_settles_for_all_forty_turns():
    machine = shaken(gearbox(0, 10, {"duration": 0.5, "speed": [150, 1000], "angle": 0}), 2)
    for kind in ("shafts", "couplings", "gears"):
        del machine["shaft_line"][kind][0]["damping"]
    assert solved(machine)[2] == pytest.approx(-40 * 60 / 150)


def searched(machine, limit):
    """Return the mesh's peak under this limit, and the number of simulations."""
    machine["shaft_line"]["gears"][0]["max_peak_torque"] = limit
    with patch.object(Simulation, "run", autospec=True, side_effect=Simulation.run) as run:
        peaks = crankcalc.transient(machine).tables["peaks"]
        return row(peaks, shaft="m2-m3")["peak_Nm"], run.call_count


def test_chaotic_hammer_gets_fewer_angles_only_far_from_its_limit():
    screened, few = searched(rattling(0), 1e7)
    assert few == 13 + 1  # with the run that shows the chaos
    assert searched(rattling(0), screened / 0.65)[1] > few
    # Only the angles are searched in full, since another settling would be another draw.
    with patch.object(angle_search, "is_exhaustive", return_value=True):
        full, many = searched(rattling(0), 1e7)
    assert many > few
    assert 0.8 * full < screened <= full


def test_a_limit_of_the_file_s_own_gets_every_angle():
    limited = rattling(0) | {"limits": [{"result": "transient.peaks.peak_Nm", "max": "1 MN*m"}]}
    with patch.object(angle_search.AngleSearch, "_is_chaos_far_from_limits", return_value=False):
        unscreened = searched(rattling(0), 1e7)
    assert searched(limited, 1e7) == unscreened
    assert unscreened[1] > 13 + 1


@pytest.mark.parametrize("waves", range(1, 37))
def test_the_fewer_angles_meet_every_order_at_all_its_phases(waves):
    phases = sorted(360 * (waves * slot % 37) / 37 for slot in angle_search._WELL_SPREAD)
    assert max(np.diff(phases, append=phases[0] + 360)) < 49
