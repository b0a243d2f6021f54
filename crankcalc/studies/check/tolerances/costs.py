"""A tolerance's cost is the most margin that it takes from any criterion or limit."""

import math
from typing import NamedTuple

from crankcalc.spec.models.certainty import ToleranceSection
from crankcalc.studies.check.tolerances.box import BoxPoint, moved
from crankcalc.studies.check.tolerances.search import WorstCaseSearch
from crankcalc.studies.check.tolerances.trial import RowKey, badness


class ToleranceCost(NamedTuple):
    """A cost is one row of the table `tolerances`."""

    key: str
    tolerance: str  # in words
    limit: str  # the name of the row that loses the most; empty if none loses any
    lost_margin: float  # as a share of that row's limit


class _CostComparison(NamedTuple):
    """A comparison holds one row at two points that differ by one tolerance alone."""

    tolerance_index: int
    key: RowKey
    without: BoxPoint  # here the tolerance's keys are nominal
    with_it: BoxPoint


def _in_words(tolerance: ToleranceSection) -> str:
    if tolerance.factor:
        words = "× {:g} to {:g}".format(*sorted(tolerance.factor))
    elif tolerance.range:
        words = " to ".join(tolerance.range)
    else:
        words = f"± {(tolerance.plus_minus or '').lstrip('± ')}"
    return f"{words}, each" if tolerance.each else words


def _comparisons(search: WorstCaseSearch) -> list[_CostComparison]:
    """Return the pairs of points that show each tolerance at a row's worst point, and alone."""
    box = search.box
    nominal = box.nominal_point
    varying = search.varying_rows()
    comparisons = []
    for index in range(len(box.machine.tolerances)):
        axes = [number for number, axis in enumerate(box.axes) if axis.tolerance_index == index]
        ends = [moved(nominal, {axis: end}) for axis in axes for end in (0, 1)]
        for key, worst in varying.items():
            restored = moved(worst, {axis: nominal[axis] for axis in axes})
            comparisons.append(_CostComparison(index, key, restored, worst))
            comparisons += [_CostComparison(index, key, nominal, end) for end in ends]
    return comparisons


def rank_tolerances(search: WorstCaseSearch) -> list[ToleranceCost]:
    """Return each tolerance's cost, the greatest first, after a search has run.

    A tolerance is taken alone, and also at each row's worst point. That tries more machines, which
    join the search's trials.
    """
    comparisons = _comparisons(search)
    points = [point for pair in comparisons for point in (pair.without, pair.with_it)]
    search.try_points(points, "the ranking")
    costs = [
        ToleranceCost(tolerance.name, _in_words(tolerance), "", 0.0)
        for tolerance in search.box.machine.tolerances
    ]
    for index, key, *pair in comparisons:
        better, worse = (search.trials[point].rows.get(key) for point in pair)
        if better and worse and worse.limit != worse.zero:
            lost = badness(worse).shortfall - badness(better).shortfall
            if lost > costs[index].lost_margin and not math.isnan(better.spare):
                costs[index] = costs[index]._replace(limit=worse.name, lost_margin=lost)
    return sorted(costs, key=lambda cost: -cost.lost_margin)
