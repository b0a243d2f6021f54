"""One machine, which has no cases of its own, is judged by the commands and the file's limits."""

from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from crankcalc.commands.addresses import MachineResults, parse_address
from crankcalc.commands.declaration import Command
from crankcalc.commands.implausible import reservations_on
from crankcalc.commands.missing_keys import unjudged_for_lack_of_data
from crankcalc.commands.parallel import available_processes, map_with_progress
from crankcalc.commands.progress import watcher
from crankcalc.commands.registry import FOLDERS, command_named, commands
from crankcalc.commands.run import Remarks
from crankcalc.errors import InputError, MissingDataError, problem_without_place
from crankcalc.evaluation.absent_parts import is_absent
from crankcalc.evaluation.limits import judge_limit
from crankcalc.evaluation.sharing import SharedWork, key_of
from crankcalc.spec.machine import Machine
from crankcalc.verdicts.catalogue import GROUP_OF_COMMAND
from crankcalc.verdicts.judgement import Judgement, Outcome, subject_to

_LIMITS = ""  # stands for the file's limits among the names of the commands


class LimitFinding(NamedTuple):
    """This is what became of one of the file's limits: a row for each bound, or else an error."""

    slot: int
    name: str
    rows: list[Judgement]
    error: InputError | None = None
    is_absent: bool = False  # whether the error only says that the machine lacks what it addresses


class _Answer(NamedTuple):
    """An answer is that of one command, or that on all of the file's limits."""

    criteria: list[Judgement]
    limits: list[LimitFinding]
    remarks: dict[str, Remarks]  # by the command that made them


class MachineFindings(NamedTuple):
    """These are the findings on one machine. Its criteria are in the order of the commands."""

    criteria: list[Judgement]
    limits: list[LimitFinding]
    remarks: Remarks
    solved: dict[Hashable, Any]  # the answers that were not shared, by their keys


def judging_commands() -> list[Command]:
    """Return the commands that have criteria in the catalogue."""
    return [command for command in commands() if command.name in GROUP_OF_COMMAND]


def _criteria_of(command: Command, results: MachineResults) -> list[Judgement]:
    """Return a command's rows. If it cannot run, one row for its whole group says why."""
    group = GROUP_OF_COMMAND[command.name]
    machine = results.machine
    if command.is_of_line_at_rest:
        machine = machine.with_links_closed()
    try:
        rows = list(command.module("criteria").judgements(results))
    except MissingDataError as error:
        rows = [unjudged_for_lack_of_data(group, error, machine)]
    except InputError as error:
        reason = f"It cannot be run: {problem_without_place(error.problems[0])}."
        rows = [Judgement(Outcome.UNPROVEN, reason, group)]
    implausible = reservations_on(machine, command)
    return [subject_to(row, implausible).replace(command=command.name) for row in rows]


def limit_finding(slot: int, results: MachineResults) -> LimitFinding:
    """Return the rows of the file's limit at this place, or the error that it gives."""
    machine = results.machine
    limit = machine.limits[slot]
    name, address = limit.name or limit.result, None
    try:
        address = parse_address(limit.result, limit.where, limit.options)
        name = limit.name or str(address)
        return LimitFinding(slot, name, judge_limit(slot, results))
    except InputError as error:
        reasons = map(problem_without_place, error.problems)
        placed = InputError(*(machine.document.problem(("limits", slot), why) for why in reasons))
        is_lacking = address is not None and is_absent(address, error, machine)
        return LimitFinding(slot, name, [], placed, is_lacking)


def _addressed_commands(machine: Machine) -> Iterator[Command]:
    for limit in machine.limits:
        with suppress(InputError):  # the limit itself reports it
            yield command_named(parse_address(limit.result, {}, {}).command)


def limits_read_passages(machine: Machine) -> bool:
    """Return whether a limit may read a passage's tables, so that none must be left out."""
    return any(command.name == "transient" for command in _addressed_commands(machine))


def _key(machine: Machine, name: str) -> Hashable | None:
    if name != _LIMITS:
        return key_of(machine, [command_named(name)])
    addressed = list(dict.fromkeys(_addressed_commands(machine)))
    return key_of(machine, addressed, repr(machine.limits), machine.case.open)


def _answer(name: str, results: MachineResults) -> _Answer:
    """Run a command, or test the limits. The machine's own warnings are no part of the answer."""
    machine = results.machine
    if name == _LIMITS:
        names = {name, *(command.name for command in _addressed_commands(machine))}
        answer = _Answer([], [limit_finding(n, results) for n in range(len(machine.limits))], {})
    else:
        names = {name}
        answer = _Answer(_criteria_of(command_named(name), results), [], {})
    for maker, remarks in results.remarks(names).items():
        warnings = [warning for warning in remarks.warnings if warning not in machine.warnings]
        answer.remarks[maker] = Remarks(warnings, remarks.notes)
    return answer


def _run(results: MachineResults, names: list[str]) -> dict[str, _Answer]:
    answers = {}
    for done, name in enumerate(names):
        watcher.get()(name or "the limits", done / len(names))
        answers[name] = _answer(name, results)
    return answers


def _tasks(machine: Machine, names: list[str]) -> list[list[str]]:
    """Divide the commands among processes.

    Those that read the shaft line stay together, since they share its solution. Without an oil
    film to solve, the others take less time than a process takes to start.
    """
    if not ("film" in names and machine.engine and machine.engine.oil):
        return [names]
    on_the_line = [n for n in names if n == _LIMITS or command_named(n).reads(("shaft_line",))]
    others = [command_named(name) for name in names if name not in on_the_line]
    others.sort(key=lambda command: not command.reads(("engine", "oil")))  # the slowest first
    return [on_the_line, *([command.name] for command in others)]


def judge_machine(
    source: Machine | MachineResults,
    design: bool,
    shared: SharedWork,
    known: Mapping[str, list[Judgement]],
) -> MachineFindings:
    """Return the findings on the file's limits and, with `design`, on every criterion.

    The work on a `Machine` may be spread over processes. A command is not run if `shared` has its
    answer, or if `known` gives its rows under its name.
    """
    results = source if isinstance(source, MachineResults) else MachineResults(source)
    machine = results.machine
    wanted = judging_commands() if design else []
    names = [_LIMITS] if machine.limits else []
    names += [command.name for command in wanted if command.name not in known]
    keys = {name: _key(machine, name) for name in names}
    answers = {name: shared.answers[key] for name, key in keys.items() if key in shared.answers}
    new = [name for name in names if name not in answers]
    if results is source or available_processes() == 1:
        answers |= _run(results, new)
    else:
        tasks = _tasks(machine, new)
        for some in map_with_progress(partial(_run, results), tasks, "the criteria", is_slow=True):
            answers |= some

    # Everything is put in the order of the commands, however the work was divided.
    criteria: list[Judgement] = []
    remarks = Remarks(list(machine.warnings))
    for name in (_LIMITS, *FOLDERS):
        criteria += answers[name].criteria if name in answers else known.get(name, [])
        for answer in (answers[other] for other in names if name in answers[other].remarks):
            remarks.warnings.extend(answer.remarks[name].warnings)
            remarks.notes.extend(answer.remarks[name].notes)
    limits = answers[_LIMITS].limits if machine.limits else []
    return MachineFindings(criteria, limits, remarks, {keys[name]: answers[name] for name in new})
