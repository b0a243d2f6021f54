"""An address names a result as command.table.column, so that limits and sweeps can read it."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from crankcalc.commands.options import parse_assignment
from crankcalc.commands.registry import FOLDERS, command_named, commands
from crankcalc.commands.row_selection import column_name, matching_rows, row_names
from crankcalc.commands.run import Remarks
from crankcalc.duty.condition import OperatingCondition
from crankcalc.errors import InputError, NoSuchRowError, Problem
from crankcalc.readers.wording import suggestion
from crankcalc.readers.yaml_tree import Path
from crankcalc.results.tables import Result, Table, named_table
from crankcalc.spec.machine import Machine

_ADDRESS = re.compile(r"([\w-]+)\.(\w+)\.(\w+)(?:\[(.*)\])?")


class ResultAddress(NamedTuple):
    """An address names one column of a command's table, and may narrow it to some rows.

    It is written as in forces.peaks.max_N[joint=big_end].
    """

    command: str
    table: str
    column: str
    where: tuple[tuple[str, str], ...] = ()  # a column and the value that it must have
    options: tuple[tuple[str, str], ...] = ()  # of the command, by name

    def __str__(self) -> str:
        filters = ",".join(f"{name}={value}" for name, value in self.where)
        return f"{self.command}.{self.table}.{self.column}" + (f"[{filters}]" if filters else "")


class LimitTarget(NamedTuple):
    """A target is the address on which a limit is tested, which need not be the one that it names.

    A table of faults, such as the barred ranges, `may_be_empty`. The limit then passes.
    """

    address: ResultAddress
    may_be_empty: bool = False


def parse_address(text: str, where: Mapping[str, str], options: Mapping[str, str]) -> ResultAddress:
    """Return the address that the text names, with these further filters and command options.

    Raise InputError if the text is no address, or if the command or an option is unknown. The table
    and the column are checked only when they are read.
    """
    match = _ADDRESS.fullmatch(text.strip())
    if not match:
        raise InputError(
            f"'{text}' is not a result; write command.table.column, such as forces.peaks.max_N"
        )
    command = match[1].lower().replace("_", "-")
    if command not in FOLDERS or not command_named(command).addressable:
        names = [known.name for known in commands() if known.addressable]
        raise InputError(f"there is no analysis '{match[1]}'; {suggestion(command, names)}")
    known = [
        o.name for o in command_named(command).options if o.kind is str and o.goes == "argument"
    ]
    for name in options:
        if name not in known:
            raise InputError(f"{command} takes no option '{name}' here; {suggestion(name, known)}")
    filters = (
        [parse_assignment(part, "joint=big_end") for part in match[4].split(",")]
        if match[4]
        else []
    )
    return ResultAddress(
        command, match[2], match[3], (*where.items(), *filters), tuple(options.items())
    )


class MachineResults:
    """These are the results of any commands on one machine, each computed when it is first needed.

    A command runs once for each set of options, however many addresses ask for it. The commands
    also share what they solve, such as the shaft line's response. With a `condition`, a command on
    the crank train runs in that one, in place of its usual speed and load.
    """

    def __init__(self, machine: Machine, condition: OperatingCondition | None = None) -> None:
        self.machine = machine.for_one_evaluation()
        self._condition = {"speed": condition} if condition else {}
        self._results: dict[tuple[str, frozenset[tuple[str, str]]], Result] = {}
        self.warnings: list[Problem] = []
        self.notes: list[str] = []  # that belong to no command

    def of(self, command: str, **options: str) -> Result:
        """Return the result of the command of this name, with these options."""
        key = command, frozenset(options.items())
        if key not in self._results:
            function = command_named(command).function
            self._results[key] = function(self.machine, **options, **self._condition)
        return self._results[key]

    def _results_by_misfire(self, address: ResultAddress) -> dict[str, Result]:
        """Return the command's result for each misfire that an address covers, by its label.

        The cylinder that is worst for one shaft is not the worst for another, or for a damper, so
        each has a result of its own. Where there is only one result, its label is empty.
        """
        command = address.command
        options = dict(address.options)
        labels: list[str] = []
        if misfires := getattr(command_named(command).module("tables"), "misfires", None):
            labels = misfires(self.machine, address.table.lower(), options.get("misfire"))
        if len(labels) < 2:
            return {"": self.of(command, **options)}
        return {label: self.of(command, **(options | {"misfire": label})) for label in labels}

    def table(self, address: ResultAddress) -> Table:
        """Return the whole table of an address, without its filters.

        Where it covers several misfires, their rows follow each other and get a `misfire` column.
        """
        results = self._results_by_misfire(address)
        tables = [named_table(result, address.table) for result in results.values()]
        if len(tables) == 1:
            return tables[0]
        filled = [table for table in tables if table.row_count] or tables
        columns = {name: np.concatenate([table[name] for table in filled]) for name in tables[0]}
        columns["misfire"] = np.repeat(list(results), [table.row_count for table in tables])
        return Table(tables[0].name, tables[0].title, columns, ["misfire", *tables[0].labels])

    def _first_result(self, address: ResultAddress) -> Result:
        return next(iter(self._results_by_misfire(address).values()))

    def canonical(self, address: ResultAddress) -> ResultAddress:
        """Return the address with its table and its column spelt as the command spells them."""
        table = named_table(self._first_result(address), address.table)
        return address._replace(table=table.name, column=column_name(table, address.column))

    def target(self, address: ResultAddress, bound: str) -> LimitTarget:
        """Return what a limit on this address must be tested on, so that no worse row escapes it.

        `bound` is "min" or "max". A command with limit rules may choose another table, or raise
        InputError if no table can answer for the limit.
        """
        if not (command := command_named(address.command)).has_limit_rules:
            return LimitTarget(address)
        return command.module("limits").target(
            self._first_result(address), self.canonical(address), bound
        )

    def warn(self, path: Path, message: str) -> None:
        """Add a warning, which belongs to no command, about the file's key at this path."""
        self.warnings.append(self.machine.document.problem(path, message))

    def remarks(self, only: Collection[str] | None = None) -> dict[str, Remarks]:
        """Return the remarks by the command that made them. Those on the file have no name.

        `only` holds the names whose remarks are wanted.
        """
        remarks = {"": Remarks([*self.machine.warnings, *self.warnings], list(self.notes))}
        if only is not None and "" not in only:
            remarks = {}
        for (command, _), result in self._results.items():
            if only is not None and command not in only:
                continue
            of_command = remarks.setdefault(command, Remarks())
            of_command.warnings.extend(result.warnings)
            of_command.notes.extend(result.notes)
        return remarks

    def rows(self, address: ResultAddress, may_be_empty: bool = False) -> tuple[Table, str]:
        """Return the rows that an address picks, and the name of its column.

        Rows with NaN in that column are left out with a warning. Raise InputError if the column
        holds text or has no value at all, or if no row matches and the table must not be empty.
        """
        table = self.table(address)
        column = column_name(table, address.column)
        tables = command_named(address.command).module("tables")
        if check_complete := getattr(tables, "check_complete", None):
            check_complete(self._first_result(address), address)
        if not (table.row_count or may_be_empty):
            raise NoSuchRowError(f"no row matches, because {address.command}.{table.name} is empty")
        if table[column].dtype.kind == "O":
            raise InputError(f"column {column} holds text, not numbers")
        for name, text in address.where:
            table = matching_rows(table, name, text, may_be_empty) if table.row_count else table
        has_value = ~np.isnan(table[column].astype(float))
        if table.row_count and not has_value.any():
            raise InputError(f"no row has a value for {column}; the file lacks the data for it")
        if not has_value.all():
            self.warn(
                (), f"{address} leaves out what has no value: {row_names(table.take(~has_value))}"
            )
        return table.take(has_value), column
