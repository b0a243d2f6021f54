"""The search of the tolerances skips commands, corners, joint searches and high modes."""

import itertools
import math
from types import SimpleNamespace

import numpy as np
import pytest

import crankcalc
from crankcalc.commands.addresses import MachineResults
from crankcalc.evaluation.evaluate import Evaluation, evaluate
from crankcalc.numerics.screening import exhaustive
from crankcalc.studies.check.tolerances.box import ToleranceBox
from crankcalc.studies.check.tolerances.resonances import ResonanceFollower
from crankcalc.studies.check.tolerances.search import WorstCaseSearch
from crankcalc.studies.check.tolerances.trial import ToleranceTrial, TrialRunner
from crankcalc.verdicts.judgement import compared
from tests.support.designs import MOUNTING, diesel


def searched(value_at, limit, nominal_point):
    """Return the greatest value that the search finds in a unit cube, and the points it tried."""
    box = SimpleNamespace(axes=[None] * len(nominal_point), nominal_point=nominal_point)
    search = WorstCaseSearch(
        box,
        lambda point: ToleranceTrial(Evaluation([compared("max", value_at(point), limit)])),
        SimpleNamespace(crossings=list, point_of=None),
    )
    search.run()
    ((key, point),) = search.worst_points().items()
    return search.trials[point].rows[key].value, set(search.trials)


def in_both_modes(*arguments):
    screened = searched(*arguments)
    with exhaustive():
        return screened, searched(*arguments)


def corners_among(points):
    return {point for point in points if set(point) <= {0, 1}}


@pytest.mark.parametrize(("axes", "fewest_corners"), [(8, 256), (12, 240)])
def test_the_climb_finds_the_worst_corner_that_the_survey_skips(axes, fewest_corners):
    slopes = np.random.default_rng(5).normal(size=axes)
    (screened, few), (worst, many) = in_both_modes(lambda at: slopes @ at, 100, (0.5,) * axes)

    # A linear function is greatest with each axis at the end that its slope favours.
    assert [screened, worst] == pytest.approx([slopes[slopes > 0].sum()] * 2, rel=1e-5)
    # Of 12 axes, 256 corners are drawn, and a few of them twice. The search stays finite.
    assert len(corners_among(few)) < 64 < fewest_corners <= len(corners_among(many)) < 1000
    assert few < many


def test_only_the_exhaustive_mode_finds_a_corner_to_which_no_slope_leads():
    _, tried = searched(sum, 100, (0.5,) * 7)
    hidden = min(set(itertools.product((0.0, 1.0), repeat=7)) - tried)
    (screened, _), (worst, _) = in_both_modes(
        lambda at: 101 if at == hidden else sum(at), 100, (0.5,) * 7
    )
    assert (screened, worst) == (7, 101)


def ridge(point):
    """Return the height of a narrow ridge that runs askew to two axes, and peaks at 1."""
    across, along = point[0] - point[1], point[0] + point[1] - 1.37
    return 1 / (1 + 400 * across**2) - 0.5 * along**2


@pytest.mark.parametrize("limit", [0.5, 1.005, 3], ids=["failing", "tight", "ample"])
def test_skipping_the_joint_search_changes_no_verdict_on_a_ridge(limit):
    (screened, few), (worst, many) = in_both_modes(ridge, limit, (0.5, 0.1, 0.5))

    assert (screened <= limit) == (worst <= limit) == (limit >= 1)
    assert few < many
    assert screened <= worst == pytest.approx(1, abs=5e-3)
    # Only the tight row is searched jointly. For the others, the climb stalls a fifth too low.
    assert (screened > 0.995) == (limit == 1.005)
    assert screened > 0.75


def test_a_peak_is_located_roughly_only_for_a_row_that_is_far_from_its_limit():
    def resonance(point):
        return 1 + 1 / (1 + 100 * (point[0] - 0.6913) ** 2)  # its top is 2

    far, few = searched(resonance, 10, (0.5,))
    near, many = searched(resonance, 2.1, (0.5,))
    assert far == pytest.approx(2, rel=0.005)
    assert near == pytest.approx(2, rel=1e-4)
    assert len(few) < len(many)


def test_commands_that_are_not_run_again_would_give_the_same_rows(monkeypatch):
    tolerances = [{"key": "mounting.mass", "factor": [0.8, 1.2]}]
    machine = diesel(**MOUNTING, tolerances=tolerances)
    runner = TrialRunner(ToleranceBox.of(machine), ToleranceTrial(evaluate(machine)), True)
    commands_run = set()
    run_command = MachineResults.of

    def recorded(results, command, **options):
        commands_run.add(command)
        return run_command(results, command, **options)

    def values(trial):
        return {key: (row.outcome, row.value) for key, row in trial.rows.items()}

    monkeypatch.setattr(MachineResults, "of", recorded)
    screened = values(runner((0.0,)))
    assert "mounts" in commands_run
    assert "rod" not in commands_run
    with exhaustive():
        every = values(runner((0.0,)))
    assert "rod" in commands_run

    assert {"mounts", "rod"} <= {key.command for key in every}
    assert screened.keys() == every.keys()
    for key, row in screened.items():
        assert row == pytest.approx(every[key], rel=1e-3), key
    assert screened != values(runner.nominal)


def modes_crossed(least_factor):
    """Return the modes that meet order 1 when both shafts of a line of three masses soften.

    With equal masses and shafts the modes are at √(k/J) and √(3k/J), here 12 and 20.8 times the
    speed.
    """
    stiffness = (12 * 1500 * math.pi / 30) ** 2
    line = {
        "speed_range": [1499, 1501],
        "masses": [{"name": name, "inertia": "1 kg*m^2"} for name in "abc"],
        "shafts": [
            {"name": ends, "from": ends[0], "to": ends[1], "stiffness": f"{stiffness} N*m/rad"}
            for ends in ("ab", "bc")
        ],
        "excitations": [{"at": "a", "order": 1, "torque": "20 N*m"}],
    }
    tolerance = {"key": "shaft_line.shafts.*.stiffness", "factor": [least_factor, 1]}
    machine = crankcalc.load({"speed": "1500 rpm", "shaft_line": line, "tolerances": [tolerance]})
    follower = ResonanceFollower(ToleranceBox.of(machine), {"torsion"})
    return {crossing.mode for crossing in follower.crossings()}


@pytest.mark.parametrize(
    ("least_factor", "screened", "every"),
    [(0.5, set(), set()), (0.005, {0}, {0}), (0.002, {0}, {0, 1})],  # 1/144 and 1/432 reach
)
def test_a_skipped_mode_needs_a_stiffness_to_fall_a_hundredfold(least_factor, screened, every):
    assert modes_crossed(least_factor) == screened
    with exhaustive():
        assert modes_crossed(least_factor) == every
