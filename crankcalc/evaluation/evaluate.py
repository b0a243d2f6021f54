"""`evaluate` judges a machine in all of its operating cases.

`check`, its tolerances, `sweep` and `report` all call it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain

from crankcalc.commands.addresses import MachineResults
from crankcalc.commands.parallel import parallel_map
from crankcalc.commands.progress import stage
from crankcalc.commands.run import Remarks
from crankcalc.evaluation.cases.cells import CoverageOfCases
from crankcalc.evaluation.cases.one_case import CaseFindings, judge_case
from crankcalc.evaluation.cases.remarks import RemarksOfCases
from crankcalc.evaluation.cases.rows import CaseStanding, GoverningRows
from crankcalc.evaluation.coverage.cell import CoverageCell
from crankcalc.evaluation.one_machine import limit_finding
from crankcalc.evaluation.sharing import SharedWork
from crankcalc.spec.building.cases.definition import BASE
from crankcalc.spec.cases import case_names, machines_in_case, whole_file
from crankcalc.spec.machine import Machine
from crankcalc.verdicts.judgement import Judgement


@dataclass(frozen=True)
class Evaluation:
    """An evaluation holds all that was found on one file, as plain data.

    Each row is that of the case that governs it. `criteria` are in the order of the commands, and
    include those that some case could not judge.
    """

    criteria: list[Judgement] = field(default_factory=list)
    limits: list[Judgement] = field(default_factory=list)  # the file's own, and a case's overload
    remarks: Remarks = field(default_factory=Remarks)
    coverage: Iterable[CoverageCell] = ()  # of every case; empty without the criteria
    cases: list[CaseStanding] = field(default_factory=list)
    shared: SharedWork = field(default_factory=SharedWork, compare=False, repr=False)


def shown_results(machine: Machine) -> MachineResults:
    """Return the results that a study shows beside its verdict: `base`'s, or the chosen case's."""
    if machine.chosen_from or not machine.cases:
        return MachineResults(machine)
    return MachineResults(machines_in_case(machine, BASE)[0])


def _has_part_for_limit(file: Machine, covered: Sequence[str], slot: int) -> bool:
    """Return whether some of the file that was not covered has the part which a limit addresses."""
    every_case = replace(file, only_case=None)
    names = (name for name in case_names(every_case) if name not in covered)
    others = (machine for name in names for machine in machines_in_case(every_case, name))
    return any(
        slot < len(machine.limits) and not limit_finding(slot, MachineResults(machine)).is_absent
        for machine in chain([file.undivided] if file.undivided else [], others)
    )


def _findings(
    judge: partial[CaseFindings], names: Sequence[str], results: MachineResults | None, alone: bool
) -> Iterator[CaseFindings]:
    """Yield the findings on each case, and report the progress.

    The first is judged before any worker starts, so that all the others can share its work.
    """
    if len(names) == 1:
        yield judge(names[0], results=results, may_use_processes=not alone)
        return
    with stage("the operating cases") as report:
        yield judge(names[0], results=results, may_use_processes=not alone)
        report(1 / len(names))
        is_slow = judge.keywords["design"]
        others = (judge(name) for name in names[1:])
        with closing(others if alone else parallel_map(judge, names[1:], is_slow=is_slow)) as cases:
            for done, case in enumerate(cases, 2):
                yield case
                report(done / len(names))


def evaluate(
    machine: Machine,
    *,
    design: bool = True,
    results: MachineResults | None = None,
    cases: Sequence[str] | None = None,
    known: Mapping[str, list[Judgement]] | None = None,
    shared: SharedWork | None = None,
    in_this_process: bool = False,
) -> Evaluation:
    """Judge a machine against the file's limits and, with `design`, against every criterion.

    The file's tolerances are not searched.

    Args:
        machine: The machine of a file, or that of one case which was chosen from it.
        design: Whether the built-in criteria are judged too.
        results: The machine's `shown_results`, if the caller wants further tables of them. They
            then keep all that is solved for `base`.
        cases: The names of the only cases to cover.
        known: The rows of commands that need not run again, by the command's name.
        shared: What an evaluation of a similar machine has solved. It is not changed.
        in_this_process: Whether to start no process, as for one of many machines.

    Raises:
        InputError: If a case is not valid, or if a limit can be tested in no case.
    """
    file = whole_file(machine)
    names = cases or case_names(file)
    shared = shared.copy() if shared else SharedWork()
    judge = partial(judge_case, file, design=design, shared=shared, known=known or {})
    of_base = results if names[0] == BASE and not machine.chosen_from else None
    rows, coverage, remarks = GoverningRows(), CoverageOfCases(), RemarksOfCases()
    for case in _findings(judge, names, of_base, in_this_process):
        rows.add(case)
        coverage.add(case.name, case.coverage)
        remarks.add(case.name, case.remarks)
        shared.keep(case.solved if file.tolerances else {})
    rows.check_limits(partial(_has_part_for_limit, file, names))
    said = remarks.finished()
    said.notes.extend(rows.notes())
    return Evaluation(rows.criteria(), rows.limits(), said, coverage, rows.standings, shared)
