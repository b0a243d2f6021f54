"""One function lists the load cases, and every solver covers what it lists."""

import pytest

from crankcalc.commands.run import CommandRun
from crankcalc.duty.duty import Duty
from crankcalc.duty.load_cases import LoadCaseKind as Kind
from crankcalc.duty.load_cases import load_cases
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.solution import TorsionSolution
from tests.support.designs import RPM, diesel, driving

LOADED = 50, 110


def duty(**fields):
    return Duty(100, LOADED, None, **fields)


def listed(given, loaded=LOADED, **options):
    return [case[:3] for case in load_cases(given, loaded, **options)]


def test_a_whole_duty():
    whole = duty(
        idle=30,
        overspeed=140,
        misfire_candidates=(2, 3),
        may_overrun=True,
        has_pressure_at_rest=True,
    )
    assert listed(whole) == [
        (Kind.LOADED, LOADED, None),
        (Kind.MISFIRE, LOADED, 2),
        (Kind.MISFIRE, LOADED, 3),
        (Kind.NO_LOAD, (30, 110), None),
        (Kind.OVERRUN, (30, 110), None),
        (Kind.OVERSPEED, (110, 140), None),
        (Kind.START, (pytest.approx(2.2), 30), None),
        (Kind.STOP, (pytest.approx(2.2), 30), None),
        (Kind.STANDSTILL, (0, 0), None),
    ]


def test_a_line_that_starts_declutched_has_no_start_and_no_stop():
    assert [kind for kind, *_ in listed(duty(starts_connected=False))] == [
        Kind.LOADED,
        Kind.NO_LOAD,
    ]


def test_an_overspeed_counts_only_above_the_range():
    def overspeeds(given, **options):
        cases = load_cases(given, LOADED, **options)
        return [case.speeds for case in cases if case.kind is Kind.OVERSPEED]

    assert overspeeds(duty()) == overspeeds(duty(overspeed=110)) == []
    assert overspeeds(duty(overspeed=110.1)) == [(110, 110.1)]
    assert overspeeds(duty(overspeed=120), also_reaches=130) == [(110, 130)]


def test_a_fixed_propeller_sheds_its_load_only_briefly():
    assert listed(duty(propeller_law=True, idle=30)) == [
        (Kind.LOADED, LOADED, None),
        (Kind.OVERSPEED, (110, 110), None),
        (Kind.START, (pytest.approx(2.2), 50), None),
        (Kind.STOP, (pytest.approx(2.2), 50), None),
    ]


def test_a_start_begins_below_a_very_low_range():
    assert listed(duty(), (3, 110))[-2] == (Kind.START, (1.5, 3), None)


def test_options_narrow_the_duty_to_the_cases_under_load():
    narrowed = listed(duty(misfire_candidates=(2,), idle=30), misfires=[4], under_load_only=True)
    assert narrowed == [(Kind.LOADED, LOADED, None), (Kind.MISFIRE, LOADED, 4)]


@pytest.mark.parametrize(
    ("kind", "rpm"),
    [
        (Kind.LOADED, (1200, 2300)),
        (Kind.MISFIRE, (1200, 2300)),
        (Kind.NO_LOAD, (700, 2300)),
        (Kind.OVERSPEED, (2300, 2700)),
        (Kind.OVERRUN, (700, 2300)),
    ],
)
def test_the_crank_train_and_the_shaft_line_reach_the_same_speeds(kind, rpm):
    machine = diesel(**driving(), duty={"idle": 700, "overspeed": 2700, "misfire": 3})
    line = TorsionSolution(
        LineLoading(CommandRun(machine)),
        misfire_candidates=placed_misfire_candidates(machine, None),
    )
    (response,) = line.responses([kind])
    assert response.assessment.speeds[[0, -1]] / RPM == pytest.approx(rpm)
    conditions = DutyRun(machine, None).conditions([kind], 2)
    assert conditions[-1].speed / RPM == pytest.approx(rpm[1])
    assert str(conditions[-1]) == str(response.condition_at(conditions[-1].speed))


@pytest.mark.parametrize(
    ("rated", "typed", "rpm"), [(2400, None, 240), (6000, None, 250), (6000, 400, 400)]
)
def test_a_starter_cranks_to_a_tenth_of_the_rated_speed_but_not_past_its_own(rated, typed, rpm):
    machine = diesel(speed=rated, duty={"firing_speed": typed})
    assert machine.duty.cranks_to / RPM == pytest.approx(rpm)
