"""An operating case is judged on each of its machines: one for each part of the line that runs."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from crankcalc.commands.addresses import MachineResults
from crankcalc.commands.run import Remarks
from crankcalc.evaluation.coverage.cell import CoverageCell, worst_cells
from crankcalc.evaluation.coverage.matching import coverage_of
from crankcalc.evaluation.one_machine import (
    LimitFinding,
    judge_machine,
    judging_commands,
    limits_read_passages,
)
from crankcalc.evaluation.sharing import SharedWork
from crankcalc.numerics.screening import does_failure_suffice, failure_suffices
from crankcalc.spec.cases import case_names, machines_in_case
from crankcalc.spec.machine import Machine
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome

_COMMAND_OF_ID = {criterion.id: name for criterion, name in catalogue.COMMAND_OF_CRITERION.items()}


class CaseFindings(NamedTuple):
    """These are the findings on one case. Each row names it in `operating_case`."""

    name: str
    criteria: list[list[Judgement]]  # of each of its machines
    limits: list[LimitFinding]  # of all its machines
    reservation: Judgement | None
    coverage: list[CoverageCell]
    remarks: Remarks
    solved: dict[Hashable, Any]  # for `SharedWork`


def _command_of(cell: CoverageCell) -> str:
    return _COMMAND_OF_ID.get(cell.id) or next((gap.command for gap in cell.gaps), "")


def _coverage(machine: Machine, rows: list[Judgement]) -> list[CoverageCell]:
    """Return a machine's coverage. That of the alignment is the whole line's, as its rows are."""
    name = machine.case.name
    if machine.undivided is None:
        return coverage_of(machine, rows, name)
    at_rest = {command.name for command in judging_commands() if command.is_of_line_at_rest}
    return [
        cell
        for one, is_at_rest in ((machine, False), (machine.with_links_closed(), True))
        for cell in coverage_of(
            one, [r for r in rows if (r.command in at_rest) == is_at_rest], name
        )
        if (_command_of(cell) in at_rest) == is_at_rest
    ]


def _named(rows: list[Judgement], name: str) -> list[Judgement]:
    return [row.replace(operating_case=name) for row in rows]


def judge_case(
    file: Machine,
    name: str,
    *,
    design: bool,
    shared: SharedWork,
    known: Mapping[str, list[Judgement]],
    results: MachineResults | None = None,
    may_use_processes: bool = False,
) -> CaseFindings:
    """Return the findings on one of a file's cases, and add what was solved to `shared`.

    `results` are those of the case's only machine, if the caller keeps them. Of the `known` rows,
    the case takes its own. Raise InputError if the case is not valid.

    Screening: in a file of several cases, a range that fails in steady running gets no passage.
    That takes as long as fifty steady verdicts, and could not save the case.
    """
    is_one_of_many = len(case_names(file)) > 1
    found = CaseFindings(name, [], [], None, [], Remarks(), {})
    own = {key: [row for row in rows if row.operating_case == name] for key, rows in known.items()}
    for machine in [results.machine] if results else machines_in_case(file, name):
        if reason := machine.case.reservation:
            # One row says this. The others keep their outcomes, so that the worst case governs.
            row = Judgement(Outcome.UNPROVEN, reason, catalogue.CASE_LOAD, operating_case=name)
            found = found._replace(reservation=found.reservation or row)
            machine = replace(machine, case=replace(machine.case, reservation=""))
        source = results or (machine if may_use_processes else MachineResults(machine))
        skips_passages = is_one_of_many and not limits_read_passages(machine)
        with failure_suffices(skips_passages or does_failure_suffice()):
            criteria, limits, remarks, solved = judge_machine(source, design, shared, own)
        del source  # it holds the solutions, which are large
        shared.keep(solved)
        found.solved.update(solved)
        if not machine.case.is_base:  # a caution's path is one in this case's own keys
            cautions = (caution for row in criteria for caution in row.cautions)
            remarks.warnings.extend(machine.document.problem(*caution) for caution in cautions)
            criteria = [row.replace(cautions=()) for row in criteria]
        criteria = _named(criteria, name)
        found.criteria.append(criteria)
        found.limits.extend(limit._replace(rows=_named(limit.rows, name)) for limit in limits)
        found.coverage.extend(_coverage(machine, criteria) if design else ())
        found.remarks.warnings.extend(remarks.warnings)
        found.remarks.notes.extend(remarks.notes)
    if len(found.criteria) > 1:
        return found._replace(coverage=worst_cells(found.coverage))
    return found
