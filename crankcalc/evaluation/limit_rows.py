"""This module gives the rows that a limit is held against: as addressed, or over the whole duty."""

from typing import NamedTuple

from crankcalc.commands.addresses import LimitTarget, MachineResults, ResultAddress
from crankcalc.commands.declaration import LOAD, SPEED, Command
from crankcalc.commands.registry import command_named
from crankcalc.duty.condition import OperatingCondition
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.errors import InputError, problem_without_place
from crankcalc.results.tables import Table
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Bound


class LimitRows(NamedTuple):
    """These are the rows that must keep a limit, with the name of the column that it bounds."""

    rows: Table
    column: str
    condition: OperatingCondition | None  # None unless the table holds only this one


def _narrowing_options(address: ResultAddress) -> list[str]:
    """Return the names of the address's options that leave only one speed or one load."""
    return [name for name, _ in address.options if name in (SPEED.name, LOAD.name)]


def _has_one_speed(address: ResultAddress) -> bool:
    return address.table in command_named(address.command).coverage.one_speed.split()


def _table_over_the_duty(address: ResultAddress) -> str | None:
    """Return another table that holds the same figure over the duty, if the command has one.

    An option such as the rod's `angle` may shape a table of one speed alone, so that then stays.
    """
    if address.options and _has_one_speed(address):
        return None
    moves = dict(move.split(">") for move in command_named(address.command).coverage.moves.split())
    return moves.get(f"{address.table}.{address.column}") or moves.get(address.table)


def _canonical(results: MachineResults, target: LimitTarget) -> LimitTarget:
    return target._replace(address=results.canonical(target.address))


def can_be_widened(results: MachineResults, address: ResultAddress, bound: Bound) -> bool:
    """Return whether `over: duty` would add anything to a limit on this address."""
    if _narrowing_options(address):
        return False
    tested = _canonical(results, results.target(address, bound)).address
    return _has_one_speed(tested) or bool(_table_over_the_duty(tested))


def rows_as_addressed(results: MachineResults, target: LimitTarget, bound: Bound) -> LimitRows:
    """Return the target's own rows, with their condition if the table holds only one."""
    rows, column = results.rows(*target)
    address = _canonical(results, target).address
    if not _has_one_speed(address):
        return LimitRows(rows, column, None)
    result = results.of(address.command, **dict(address.options))
    return LimitRows(rows, column, result.condition)


def _partial_table_error(command: Command, table: str) -> InputError:
    others = " or ".join(f"{command.name}.{name}" for name in command.coverage.whole.split())
    remedy = f"limit {others}" if others else "give the speed under options"
    return InputError(
        f"over: {command.name}.{table} covers only a part of the duty; {remedy}, or remove 'over'"
    )


def _refuse_incidental_column(command: Command, address: ResultAddress) -> None:
    """Raise InputError for a column whose rows are chosen by the worst value of another."""
    others = dict(entry.split(">") for entry in command.coverage.incidental.split())
    if other := others.get(column := f"{address.table}.{address.column}"):
        raise InputError(
            f"over: {command.name}.{column} holds only the speed at which the vibration is "
            f"greatest; {command.name}.{other}.{address.column} is the greatest over the duty"
        )


def _rows_in_the_worst_condition(
    results: MachineResults, target: LimitTarget, bound: Bound
) -> LimitRows:
    """Make a table of one speed in the duty's conditions, and return it where it is worst."""
    from crankcalc.operation.duty_run import DutyRun
    from crankcalc.operation.worst_condition import worst_condition

    results.rows(*target)  # for its notes and warnings, and for an error in the address itself
    command = command_named(target.address.command)
    kinds = [*catalogue.CONTINUOUS, LoadCaseKind.OVERSPEED]
    if target.address.table in command.coverage.at_rest.split():
        kinds.append(LoadCaseKind.STANDSTILL)

    def rows_in(condition: OperatingCondition) -> LimitRows:
        try:
            return LimitRows(*MachineResults(results.machine, condition).rows(*target), condition)
        except InputError as error:
            raise InputError(
                f"at {condition}: {problem_without_place(error.problems[0])}"
            ) from None

    def severity(condition: OperatingCondition) -> float:
        rows, column, _ = rows_in(condition)
        values = rows[column].astype(float)
        return float(values.max() if bound == "max" else -values.min())

    run = DutyRun(results.machine, None)
    worst = worst_condition(run, kinds, severity, feels_gas=LOAD in command.options)
    results.warnings += [warning for warning in run.warnings if warning not in run.machine.warnings]
    results.notes += run.notes
    return rows_in(worst)


def rows_over_the_duty(results: MachineResults, target: LimitTarget, bound: Bound) -> LimitRows:
    """Return rows that hold the worst value of the target's column over the whole duty.

    Raises InputError if an option narrows the duty, or if the table cannot cover it.
    """
    if narrowing := _narrowing_options(target.address):
        raise InputError(
            f"'over: duty' covers every speed and load, so remove it or the option {narrowing[0]}"
        )
    target = _canonical(results, target)
    address = target.address
    command = command_named(address.command)
    _refuse_incidental_column(command, address)
    if other := _table_over_the_duty(address):
        target = target._replace(address=address._replace(table=other))
    elif _has_one_speed(address):
        return _rows_in_the_worst_condition(results, target, bound)
    elif address.table in command.coverage.partial.split():
        raise _partial_table_error(command, address.table)
    return LimitRows(*results.rows(*target), None)
