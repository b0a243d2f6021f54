"""The tolerances are searched in the operating cases that govern, and checked in all the others.

Screening: a case that governs no row is judged only in the machines that are worst for some row,
and in those that bring a resonance onto a speed. If it governs there, the search is repeated with
it. The exhaustive mode judges every case in every machine.
"""

from collections.abc import Iterable
from dataclasses import replace

from crankcalc.commands.parallel import map_with_progress
from crankcalc.evaluation.cases.rows import CaseStanding
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.studies.check.tolerances.box import BoxPoint
from crankcalc.studies.check.tolerances.resonances import ResonanceFollower
from crankcalc.studies.check.tolerances.search import WorstCaseSearch
from crankcalc.studies.check.tolerances.trial import ToleranceTrial, TrialRunner

_ALL_SEARCHED = 4  # cases; so few are likely to differ in kind, and cost little


def _governing(search: WorstCaseSearch) -> set[str]:
    worst = search.worst_points().items()
    return {search.trials[point].rows[key].operating_case for key, point in worst}


def search_all_cases(runner: TrialRunner, follower: ResonanceFollower) -> WorstCaseSearch:
    """Return a finished search, whose worst machines were judged in every case."""
    names = [case.name for case in runner.nominal.evaluation.cases]
    searched = set(names)
    if len(names) > _ALL_SEARCHED and not is_exhaustive():
        rows = runner.nominal.rows.values()
        searched = {names[0], *follower.cases, *(row.operating_case for row in rows)}
    in_all_cases: dict[BoxPoint, ToleranceTrial] = {}
    while True:
        some = tuple(name for name in names if name in searched)
        has_all = len(some) == len(names)
        search = WorstCaseSearch(
            runner.box, runner if has_all else replace(runner, cases=some), follower
        )
        search.trials.update(in_all_cases)
        search.run()
        if has_all:
            return search
        points = dict.fromkeys([*search.varying_rows().values(), *search.resonant_points])
        new = [point for point in points if point not in in_all_cases]
        trials = map_with_progress(runner, new, "tolerances: the other cases", is_slow=True)
        in_all_cases.update(zip(new, trials, strict=True))
        search.trials.update(in_all_cases)
        if _governing(search) <= searched:
            return search
        searched |= _governing(search)


def worst_standings(trials: Iterable[ToleranceTrial]) -> list[CaseStanding]:
    """Return each case's standing at its worst among these trials."""
    worst: dict[str, CaseStanding] = {}
    for case in (case for trial in trials for case in trial.evaluation.cases):
        worst[case.name] = worst.get(case.name, case).or_worse(case)
    return list(worst.values())
