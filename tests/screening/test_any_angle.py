"""Superposition by order finds the peaks that simulating every crank angle and phase would."""

import numpy as np
import pytest

import crankcalc
from crankcalc.analyses.transient.case import EventCase
from crankcalc.analyses.transient.lingering import may_linger_to_a_limit
from crankcalc.analyses.transient.plan import plan_events
from crankcalc.analyses.transient.trial import EventTrial
from crankcalc.driveline.transient.simulation import Simulation
from crankcalc.numerics.screening import exhaustive, failure_suffices
from tests.support.twins import plant
from tests.verdict.test_starts_and_stops import boat, generator, steady_of


def case_of(machine, name):
    steady = steady_of(machine)
    planned = plan_events(steady, name, None, None)[-1]
    return EventCase(steady.loading.at_load(planned.load), planned.event, planned.path)


def twins(limit):
    events = [{"name": "e", "duration": "0.6 s", "speed": [250, 800]}]
    return crankcalc.load(plant(2, {"max_peak_torque": f"{limit} N*m"}, 0.3, events=events))


def verdict(machine, name):
    (found,) = crankcalc.transient(machine, event=name).tables["verdict"].rows()
    return found


@pytest.fixture
def simulations(monkeypatch):
    done, run = [], Simulation.run
    monkeypatch.setattr(Simulation, "run", lambda *arguments: done.append(run(*arguments)))
    return done


@pytest.mark.parametrize(("build", "name"), [(generator, "start"), (boat, "start"), (boat, "stop")])
def test_the_sums_are_the_extremes_of_simulations_from_even_angles(build, name):
    case = case_of(build(), name)
    trials = [
        EventTrial(case.system, case.excitation.starting_at(angle), case.event)
        for angle in np.linspace(0, np.pi, 12, endpoint=False)  # the firing interval
    ]
    for index, sums in case.angle_sums.parts.items():
        readings = [trial.readings[index] for trial in trials]
        # Twelve angles miss the top of a sine by up to 3.4 %.
        allowed = 0.035 * sums.amplitude
        assert sums.highest == pytest.approx(max(one.highest for one in readings), abs=allowed)
        assert sums.lowest == pytest.approx(min(one.lowest for one in readings), abs=allowed)
        assert sums.amplitude > 0.995 * max(one.amplitude for one in readings)


def test_twin_engines_need_few_simulations_and_turn_at_their_limit(simulations):
    found = crankcalc.transient(twins(9000), event="e").tables["peaks"]["peak_Nm"]
    assert len(simulations) <= 2
    with exhaustive():
        searched = crankcalc.transient(twins(9000), event="e").tables["peaks"]["peak_Nm"]
    assert (found / searched > 0.995).all()
    assert (found / searched < 1.03).all()  # the search may miss the very worst phase
    greatest = 9000 * verdict(twins(9000), "e")["utilisation"]
    over, within = (verdict(twins(share * greatest), "e") for share in (0.99, 1.01))
    assert within["utilisation"] < 1 < over["utilisation"]


def test_a_start_is_simulated_only_for_the_worse_of_normal_firing_and_a_misfire(simulations):
    machine = generator({"duty.start": "1.5 s", "duty.misfire": 2})
    screened = verdict(machine, "start")
    assert len(simulations) == 1
    with exhaustive():
        assert screened["utilisation"] == pytest.approx(
            verdict(machine, "start")["utilisation"], rel=0.005
        )


def test_a_start_far_from_its_limits_is_sampled_more_coarsely_in_one_of_many_machines():
    machine = generator({"duty.start": "3 s"})
    fine = case_of(machine, "start").worst_reading
    with failure_suffices():
        rough = case_of(machine, "start").worst_reading
    assert rough.peak == pytest.approx(fine.peak, rel=0.005)
    assert rough.amplitude == pytest.approx(fine.amplitude, rel=0.005)


@pytest.mark.parametrize(("share", "is_searched"), [(0.98, False), (0.998, True), (1.002, False)])
def test_angles_are_searched_only_just_below_a_limit(simulations, share, is_searched):
    values = {"duty.start": "1 s"}
    peak = 9000 * verdict(generator(values), "start")["utilisation"]
    simulations.clear()
    found = verdict(generator(values, limit=peak / share), "start")
    assert found["utilisation"] == pytest.approx(share, abs=0.0015)
    assert (len(simulations) > 1) == is_searched


def test_the_sums_show_without_a_simulation_whether_lingering_may_reach_a_limit(simulations):
    def may_linger(limit):
        machine = generator({"duty.start_surplus": "20 %"}, limit)
        (planned,) = plan_events(steady_of(machine), "start", None, None)
        case = case_of(machine, "start")
        return may_linger_to_a_limit(planned.stretch, case, case.angle_sums)

    peak = 9000 * verdict(generator({"duty.start_surplus": "20 %"}), "start")["utilisation"]
    simulations.clear()
    assert may_linger(1.07 * peak)
    assert not may_linger(2 * peak)
    assert not simulations


@pytest.mark.parametrize(("room", "passes"), [(1.1, False), (1.5, True)])
def test_the_sums_hide_no_start_that_lingering_leaves_unproven(room, passes):
    values = {"duty.start_surplus": "40 %"}
    machine = generator(values, room * 9000 * verdict(generator(values), "start")["utilisation"])
    screened = verdict(machine, "start")
    with exhaustive():
        assert screened["verdict"] == verdict(machine, "start")["verdict"]
    assert ("slows the start" not in screened["reason"]) == passes


def test_a_slow_passage_that_fails_gets_one_angle_though_its_pendulum_swings_far(simulations):
    pendulum = {"at": "port", "pendulum": {"mass": "2 kg", "radius": "120 mm", "order": 2.1}}
    events = [{"name": "e", "duration": "1 s", "speed": [1200, 1210]}]
    machine = plant(1, {"max_peak_torque": "100 N*m"}, events=events, dampers=[pendulum])
    screened = verdict(machine, "e")
    assert len(simulations) == 1
    assert "pendulum" in screened["reason"]
    with exhaustive():
        thorough = verdict(machine, "e")
    assert screened["verdict"] == thorough["verdict"]
    assert screened["utilisation"] == pytest.approx(thorough["utilisation"], rel=0.01)
