"""Firing orders are ranked by their measures, and on request by the stress in the shaft line."""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.numerics.arrays import Integers, Reals
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.line.columns import worst_shaft
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.line.speed_grids import POINTS
from crankcalc.studies.firing_orders.candidates import CandidateOrders

_SOLVED_IN_FULL = 12  # firing orders, besides the file's own


class StressRanking(NamedTuple):
    """A stress ranking holds the worst shaft's figures, with NaN for an order not solved."""

    ranking: Integers  # indices of the candidates, best first
    stress: Reals  # Pa, for each candidate
    utilisation: Reals  # for each candidate


def rank_by_measures(measures: list[Reals]) -> Integers:
    """Return the candidates' indices, with the least value of the first measure first.

    Each measure is rounded to 0.1 % of its worst value, and the next one settles the ties.
    """
    return np.lexsort([np.round(values / (values.max() or 1), 3) for values in reversed(measures)])


def _assess(
    line: TorsionSolution, candidates: CandidateOrders, states: Integers
) -> SteadyAssessment:
    """Solve the shaft line over its speed range, with the cylinders in one firing order."""
    delays = candidates.delays[np.arange(len(states)), states]
    excitation = line.excitation.delayed(dict(zip(candidates.numbers, delays, strict=True)))
    speeds = Resonances(line.system, excitation, *line.speed_range).grid(POINTS)
    return SteadyAssessment(line.system, excitation, speeds)


def rank_by_stress(
    line: TorsionSolution, candidates: CandidateOrders, ranking: Integers
) -> StressRanking:
    """Solve the best of a ranking by excitation in full, and rank those by their worst shaft.

    The weakest excitation need not give the lowest stress, so the first twelve and the file's own
    are solved, and the rest follow them as they stood. That is a screening shortcut, and it can
    miss the best: among the 120 orders of an inline six, by a few per cent in stress. It makes no
    design look safer than it is, since every stress that is shown comes from a full solution. In
    exhaustive mode all orders are solved.
    """
    count = len(ranking) if is_exhaustive() else _SOLVED_IN_FULL
    is_current = candidates.is_current(candidates.states[ranking])
    is_solved = (np.arange(len(ranking)) < count) | is_current
    solved = ranking[is_solved]
    stress, utilisation = np.full((2, len(ranking)), np.nan)
    severity = []
    for index in solved:
        assessment = _assess(line, candidates, candidates.states[index])
        worst = worst_shaft(assessment)
        stress[index], utilisation[index] = worst["stress_Pa"], worst["utilisation"]
        severity.append(assessment.worst()[2])
    reranked = np.r_[solved[np.argsort(severity, kind="stable")], ranking[~is_solved]]
    return StressRanking(reranked, stress, utilisation)
