"""Each shortcut in sampling the duty's speeds, misfires and orders is compared with none."""

import numpy as np
import pytest

import crankcalc
from crankcalc.commands.run import CommandRun
from crankcalc.driveline.steady import resonances, speed_grid
from crankcalc.driveline.steady.verdict import judge
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.numerics.screening import exhaustive
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.line import model_limits
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Outcome
from tests.support.designs import CRANK, SHELLS, burn, diesel, driving


def in_both_modes(solve):
    screened = solve()
    with exhaustive():
        return screened, solve()


def random_engine(seed, **values):
    """Return a four in which either the gas or inertia may govern."""
    random = np.random.default_rng(seed)
    return diesel(
        **SHELLS | values,
        engine__piston__mass=f"{random.uniform(1, 6)} kg",
        engine__pressure=burn(random.uniform(6, 16), random.uniform(1, 2)),
    )


@pytest.mark.parametrize(
    ("seed", "values"),
    [
        (0, {"duty": {"idle": 600, "misfire": 2}}),
        (1, driving() | {"shaft_line.engine_load": "propeller-law"}),
        (2, CRANK),
    ],
)
def test_a_stress_is_greatest_at_an_end_of_the_range(seed, values):
    machine = random_engine(seed, **values)

    def solve():
        results = [crankcalc.bearings(machine), crankcalc.rod(machine)]
        if machine.engine.crankshaft:
            results.append(crankcalc.crankshaft(machine))
        rows = [row for result in results for row in result.judgements]
        return DutyRun(machine, None).stress_speed_count, [r.value for r in rows if r.value > 0]

    (few, screened), (many, complete) = in_both_modes(solve)
    assert few == 2 < many
    assert len(screened) >= 3
    # The crankshaft's torque comes from the shaft line, whose search for peaks is screened too.
    assert screened == pytest.approx(complete, rel=1e-4 if machine.engine.crankshaft else 1e-9)


@pytest.mark.parametrize("seed", range(2))
def test_the_loads_of_an_overspeed_are_greatest_at_its_top(seed):
    machine = random_engine(seed, duty={"overspeed": 5000})

    def solve():
        conditions = DutyRun(machine, None).conditions([LoadCaseKind.OVERSPEED], 2)
        return len(conditions), crankcalc.bearings(machine).tables["shells"]

    (few, screened), (many, complete) = in_both_modes(solve)
    assert few == 1 < many
    assert "overspeed" in screened["condition"].tolist()
    assert screened["max_N"] == pytest.approx(complete["max_N"], rel=1e-9)


def solution_of(machine, order=None):
    candidates = placed_misfire_candidates(machine, None)
    return TorsionSolution(LineLoading(CommandRun(machine), order), misfire_candidates=candidates)


def random_line(seed, **values):
    """Return the inline six with another damper and another flywheel."""
    random = np.random.default_rng(seed)
    parts = {
        "shaft_line.dampers.1.damping": f"{random.uniform(20, 150)} N*m*s/rad",
        "shaft_line.masses.flywheel.inertia": f"{random.uniform(0.5, 3)} kg*m^2",
    }
    return crankcalc.load("inline-6", parts | values)


@pytest.fixture
def same_peak_search(monkeypatch):
    """Keep each grid's own shortcuts, so that the modes differ only in which grid is used."""
    for module in (resonances, speed_grid):
        monkeypatch.setattr(module, "is_exhaustive", lambda: False)


@pytest.mark.usefixtures("same_peak_search")
@pytest.mark.parametrize("seed", range(2))
def test_the_grid_of_normal_firing_ranks_the_misfires(seed):
    machine = random_line(seed, duty={"misfire": "worst"})

    def solve():
        solution = solution_of(machine)
        ranked = solution.rank_misfires(solution.misfire_candidates)
        greatest = [response.assessment.torques.max(axis=1) for response, _ in ranked]
        grids = {response.assessment.speeds.tobytes() for response, _ in ranked}
        return len(grids), [(r.misfiring, outcome) for r, outcome in ranked], np.array(greatest)

    (few, order, screened), (many, true_order, complete) = in_both_modes(solve)
    assert few == 1 < many
    assert order == true_order
    assert screened == pytest.approx(complete, rel=1e-3)


@pytest.mark.usefixtures("same_peak_search")
@pytest.mark.parametrize(
    ("kind", "values", "tolerance"),
    [
        (LoadCaseKind.LOADED, {"shaft_line.speed_range": [2050, 2250]}, 1e-3),
        (LoadCaseKind.NO_LOAD, {}, 1e-3),
        (LoadCaseKind.NO_LOAD, {"duty": {"idle": 500}}, 1e-3),
        (LoadCaseKind.OVERSPEED, {"duty": {"overspeed": 3200}}, 0.01),
        (LoadCaseKind.START, {}, 0.025),
    ],
)
def test_a_coarser_or_a_borrowed_grid_has_the_greatest_torques(kind, values, tolerance):
    machine = random_line(2, **values)

    def solve():
        (response,) = solution_of(machine).responses([kind])
        assessment = response.assessment
        return assessment.speeds, assessment.torques.max(axis=1), judge(assessment).outcome

    (speeds, screened, outcome), (own_speeds, complete, true_outcome) = in_both_modes(solve)
    assert not np.array_equal(speeds, own_speeds)
    assert screened == pytest.approx(complete, rel=tolerance)
    assert outcome is true_outcome


def with_margin(machine, factor, order):
    """Return the machine with its limits at this factor times its greatest solved stress."""
    responses = solution_of(machine, order).responses(catalogue.TORSION.load_cases)
    utilisation = max(np.nanmax(response.assessment.utilisation) for response in responses)
    limit = f"{60 * utilisation * factor} MPa"
    return machine.with_values({"shaft_line.shafts.throw*.max_stress": limit})


def worst_omission(machine, order):
    findings = model_limits.judge_omissions(solution_of(machine, order))
    return max((finding.outcome for finding in findings), default=Outcome.PASS)


@pytest.mark.usefixtures("same_peak_search")
@pytest.mark.parametrize(("factor", "outcome"), [(1.02, Outcome.UNPROVEN), (2.5, Outcome.PASS)])
def test_the_energy_balance_tells_whether_higher_orders_matter(factor, outcome, monkeypatch):
    """Solving only to order 4 leaves out the resonances of orders 4.5 and 6."""
    machine = with_margin(random_line(3), factor, order=4)
    estimates = []
    rough_torques = resonances.Resonances.rough_torques
    monkeypatch.setattr(
        resonances.Resonances,
        "rough_torques",
        lambda self: estimates.append(1) or rough_torques(self),
    )
    assert in_both_modes(lambda: worst_omission(machine, 4)) == (outcome, outcome)
    assert len(estimates) == 1
    in_full = crankcalc.torsion(machine, order=36).tables["verdict"]["acceptable"][0]
    assert in_full == outcome.passes


@pytest.mark.usefixtures("same_peak_search")
@pytest.mark.parametrize(("factor", "outcome"), [(1.02, Outcome.UNPROVEN), (2.5, Outcome.PASS)])
def test_the_worst_misfire_stands_for_all_in_what_is_left_out(factor, outcome, monkeypatch):
    machine = with_margin(random_line(4, duty={"misfire": "worst"}), factor, order=4)
    checked = []
    higher_orders = model_limits.judge_higher_orders

    def counted(loading, misfiring, assessment):
        checked.append(misfiring.number)
        return higher_orders(loading, misfiring, assessment)

    monkeypatch.setattr(model_limits, "judge_higher_orders", counted)
    assert in_both_modes(lambda: worst_omission(machine, 4)) == (outcome, outcome)
    assert sorted(checked[1:]) == [1, 2, 3, 4, 5, 6]
    assert checked[0] == checked[1]
