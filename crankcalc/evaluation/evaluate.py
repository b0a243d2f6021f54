"""`evaluate` judges one machine. `check`, its tolerances, `sweep` and `report` all call it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from crankcalc.commands.addresses import MachineResults
from crankcalc.commands.declaration import Command
from crankcalc.commands.implausible import reservations_on
from crankcalc.commands.missing_keys import unjudged_for_lack_of_data
from crankcalc.commands.parallel import available_processes, map_with_progress
from crankcalc.commands.registry import FOLDERS, commands
from crankcalc.commands.run import Remarks
from crankcalc.errors import InputError, MissingDataError, problem_without_place
from crankcalc.evaluation.coverage.cell import CoverageCell
from crankcalc.evaluation.coverage.matching import coverage_of
from crankcalc.evaluation.limits import judge_limits
from crankcalc.spec.machine import Machine
from crankcalc.verdicts.catalogue import GROUP_OF_COMMAND
from crankcalc.verdicts.judgement import Judgement, Outcome, subject_to


@dataclass(frozen=True)
class Evaluation:
    """An evaluation holds all that was found on one machine, as plain data.

    `criteria` are in the order of the commands, and include those that could not be judged.
    """

    criteria: list[Judgement] = field(default_factory=list)
    limits: list[Judgement] = field(default_factory=list)  # the file's own
    remarks: Remarks = field(default_factory=Remarks)
    coverage: list[CoverageCell] = field(default_factory=list)  # empty without the criteria


def judging_commands() -> list[Command]:
    """Return the commands that have criteria in the catalogue."""
    return [command for command in commands() if command.name in GROUP_OF_COMMAND]


def _criteria_of(command: Command, results: MachineResults) -> list[Judgement]:
    """Return a command's rows. If it cannot run, one row for its whole group says why."""
    group = GROUP_OF_COMMAND[command.name]
    try:
        rows = list(command.module("criteria").judgements(results))
    except MissingDataError as error:
        rows = [unjudged_for_lack_of_data(group, error, results.machine)]
    except InputError as error:
        reason = f"It cannot be run: {problem_without_place(error.problems[0])}."
        rows = [Judgement(Outcome.UNPROVEN, reason, group)]
    implausible = reservations_on(results.machine, command)
    return [subject_to(row, implausible).replace(command=command.name) for row in rows]


class _Task(NamedTuple):
    """A task is the work of one process: some commands' criteria, and perhaps the file's limits."""

    commands: list[Command]
    has_limits: bool = False


class _Answer(NamedTuple):
    criteria: list[Judgement]
    limits: list[Judgement]
    remarks: dict[str, Remarks]  # by command


def _run(results: MachineResults, task: _Task) -> _Answer:
    limits = judge_limits(results) if task.has_limits else []
    criteria = [row for command in task.commands for row in _criteria_of(command, results)]
    return _Answer(criteria, limits, results.remarks())


def _tasks(machine: Machine, wanted: list[Command]) -> list[_Task]:
    """Divide the commands among processes.

    Those that read the shaft line stay together, since they share its solution. Without an oil
    film to solve, the others take less time than a process takes to start.
    """
    if not (wanted and machine.engine and machine.engine.oil and available_processes() > 1):
        return [_Task(wanted, has_limits=True)]
    on_the_line = [command for command in wanted if command.reads(("shaft_line",))]
    others = [command for command in wanted if command not in on_the_line]
    others.sort(key=lambda command: not command.reads(("engine", "oil")))  # the slowest first
    return [_Task(on_the_line, has_limits=True), *(_Task([command]) for command in others)]


def evaluate(
    machine: Machine | MachineResults,
    *,
    design: bool = True,
    known: Mapping[str, list[Judgement]] | None = None,
) -> Evaluation:
    """Judge a machine against the file's limits and, with `design`, against every criterion.

    A caller that wants further tables passes `MachineResults`, which then keep all that is
    solved. Otherwise the work may be spread over processes. `known` gives the rows of commands
    that need not run again, by the command's name. The file's tolerances are not searched.

    Raises InputError if one of the file's limits cannot be tested.
    """
    known = known or {}
    wanted = [command for command in judging_commands() if design and command.name not in known]
    machine_itself = machine.machine if isinstance(machine, MachineResults) else machine
    if isinstance(machine, MachineResults):
        answers = [_run(machine, _Task(wanted, has_limits=True))]
    else:
        run = partial(_run, MachineResults(machine))
        answers = map_with_progress(run, _tasks(machine, wanted), "the criteria", is_slow=True)

    # Everything is put in the order of the commands, however the work was divided.
    criteria: list[Judgement] = []
    remarks = Remarks()
    for name in ("", *FOLDERS):
        criteria += known.get(name, [])
        for answer in answers:
            criteria += [row for row in answer.criteria if row.command == name]
            remarks.warnings.extend(answer.remarks.get(name, Remarks()).warnings)
            remarks.notes.extend(answer.remarks.get(name, Remarks()).notes)
    limits = [row for answer in answers for row in answer.limits]
    return Evaluation(
        criteria, limits, remarks, coverage_of(machine_itself, criteria) if design else []
    )
