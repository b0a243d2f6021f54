"""Results named as command.table.column, which limits and sweeps read."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from crankcalc.commands.options import assignment
from crankcalc.commands.registry import FOLDERS, commands, declared
from crankcalc.commands.run import Remarks
from crankcalc.errors import InputError, Problem
from crankcalc.readers.quantities import QuantityKind, column_factor, parse_quantity, split_column
from crankcalc.readers.wording import suggestion
from crankcalc.readers.yaml_tree import Path
from crankcalc.results.tables import Result, Table, named_table
from crankcalc.spec.machine import Machine

_ADDRESS = re.compile(r"([\w-]+)\.(\w+)\.(\w+)(?:\[(.*)\])?")


class Address(NamedTuple):
    command: str
    table: str
    column: str
    where: tuple[tuple[str, str], ...] = ()
    options: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        filters = ",".join(f"{name}={value}" for name, value in self.where)
        return f"{self.command}.{self.table}.{self.column}" + (f"[{filters}]" if filters else "")


class Target(NamedTuple):
    """What a limit is tested on. A table of faults `may_be_empty`, and then has no fault."""

    address: Address
    may_be_empty: bool = False


def parse_address(text: str, where: Mapping[str, str], options: Mapping[str, str]) -> Address:
    match = _ADDRESS.fullmatch(text.strip())
    if not match:
        raise InputError(
            f"'{text}' is not a result; write command.table.column, such as forces.peaks.max_N"
        )
    command = match[1].lower().replace("_", "-")
    if command not in FOLDERS or not declared(command).addressable:
        names = [known.name for known in commands() if known.addressable]
        raise InputError(f"there is no analysis '{match[1]}'; {suggestion(command, names)}")
    known = [o.name for o in declared(command).options if o.kind is str and o.goes == "argument"]
    for name in options:
        if name not in known:
            raise InputError(f"{command} takes no option '{name}' here; {suggestion(name, known)}")
    filters = (
        [assignment(part, "joint=big_end") for part in match[4].split(",")] if match[4] else []
    )
    return Address(command, match[2], match[3], (*where.items(), *filters), tuple(options.items()))


def in_table_units(text: str, kind: QuantityKind, defaults: Mapping[str, str] | None) -> float:
    """A value for a column of this kind. Raises ValueError."""
    if kind.column_unit == "Hz":
        kind = kind._replace(bare=column_factor(kind))
    return parse_quantity(text, kind, defaults) / column_factor(kind)


def column_name(table: Table, wanted: str) -> str:
    """Any letter case will do, except where two columns differ by it alone."""
    names = [name for name in table if name == wanted] or [
        n for n in table if n.lower() == wanted.lower()
    ]
    if len(names) != 1:
        raise InputError(
            f"table {table.name} has no column '{wanted}'; {suggestion(wanted, table)}"
        )
    return names[0]


def _matching(table: Table, name: str, text: str, may_be_empty: bool) -> Table:
    column = column_name(table, name)
    values = table[column]
    if values.dtype.kind in "Ob":
        # S and s are different symbols, so the case is only ignored where nothing matches with it.
        words = np.array([str(value) for value in values])
        keep = words == text
        keep = keep if keep.any() else np.char.lower(words) == text.lower()
    else:
        kind = split_column(column)[1]
        try:
            keep = np.isclose(
                values,
                in_table_units(text, kind._replace(bare=column_factor(kind)), None),
                rtol=1e-6,
                atol=1e-12,
            )
        except ValueError as error:
            raise InputError(f"{column}: {error}") from None
    if not (keep.any() or may_be_empty):
        known = [
            f"{value:g}" if isinstance(value, float) else str(value)
            for value in dict.fromkeys(values[:5000].tolist())
        ]
        raise InputError(f"no row of {table.name} has {column} = {text}; {suggestion(text, known)}")
    return table.take(keep)


def _some(rows: Table) -> str:
    """A few of the rows, by their names."""
    named = [n for n in rows.labels if rows[n].dtype.kind == "O" and n != "misfire"]
    names = list(dict.fromkeys(rows[named[0]].tolist())) if named else []
    return ", ".join([*names[:4], "…"] if len(names) > 4 else names) or f"{rows.row_count} row(s)"


class MachineResults:
    """One machine's results. Each analysis runs once, however many addresses ask for it."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine.for_one_evaluation()
        self.computed: dict[tuple[str, frozenset[tuple[str, str]]], Result] = {}
        self.warnings: list[Problem] = []

    def of(self, command: str, **options: str) -> Result:
        key = command, frozenset(options.items())
        if key not in self.computed:
            self.computed[key] = declared(command).function(self.machine, **options)
        return self.computed[key]

    def _cases(self, address: Address) -> dict[str, Result]:
        """Where a misfire may mean several cylinders, a result for each: the worst one for a
        shaft is not the worst for another, or for a damper.
        """
        command = address.command
        options = dict(address.options)
        cases = list[str]()
        if misfires := getattr(declared(command).module("tables"), "misfires", None):
            cases = misfires(self.machine, address.table.lower(), options.get("misfire"))
        if len(cases) < 2:
            return {"": self.of(command, **options)}
        return {case: self.of(command, **(options | {"misfire": case})) for case in cases}

    def table(self, address: Address) -> Table:
        cases = self._cases(address)
        by_case = [named_table(result, address.table) for result in cases.values()]
        if len(by_case) == 1:
            return by_case[0]
        filled = [table for table in by_case if table.row_count] or by_case
        columns = {name: np.concatenate([table[name] for table in filled]) for name in by_case[0]}
        columns["misfire"] = np.repeat(list(cases), [table.row_count for table in by_case])
        return Table(by_case[0].name, by_case[0].title, columns, ["misfire", *by_case[0].labels])

    def _first_case(self, address: Address) -> Result:
        return next(iter(self._cases(address).values()))

    def spelt(self, address: Address) -> Address:
        """With its table and its column as they spell themselves."""
        table = named_table(self._first_case(address), address.table)
        return address._replace(table=table.name, column=column_name(table, address.column))

    def target(self, address: Address, bound: str) -> Target:
        """What a limit on this address must be tested on, so that no worse row escapes it."""
        if not (command := declared(address.command)).has_limit_rules:
            return Target(address)
        return command.module("limits").target(
            self._first_case(address), self.spelt(address), bound
        )

    def warn(self, path: Path, message: str) -> None:
        self.warnings.append(self.machine.document.problem(path, message))

    def remarks(self) -> dict[str, Remarks]:
        """Return the remarks by the command that made them. Those on the file have no name."""
        remarks = {"": Remarks([*self.machine.warnings, *self.warnings])}
        for (command, _), result in self.computed.items():
            of_command = remarks.setdefault(command, Remarks())
            of_command.warnings.extend(result.warnings)
            of_command.notes.extend(result.notes)
        return remarks

    def rows(self, address: Address, may_be_empty: bool = False) -> tuple[Table, str]:
        """The rows that an address picks, each with a number in its column, and that column."""
        table = self.table(address)
        column = column_name(table, address.column)
        if not (table.row_count or may_be_empty):
            raise InputError(f"no row matches, because {address.command}.{table.name} is empty")
        if table[column].dtype.kind == "O":
            raise InputError(f"column {column} holds text, not numbers")
        for name, text in address.where:
            table = _matching(table, name, text, may_be_empty) if table.row_count else table
        known = ~np.isnan(table[column].astype(float))
        if table.row_count and not known.any():
            raise InputError(f"no row has a value for {column}; the file lacks the data for it")
        if not known.all():
            self.warn((), f"{address} leaves out what has no value: {_some(table.take(~known))}")
        return table.take(known), column
