"""Every command gives a result, and a result is a set of named tables.

Formats, plots, limits and sweeps all read these tables and nothing else. The module also holds the
helpers with which a command builds its columns.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from crankcalc import bounds
from crankcalc.duty.condition import OperatingCondition
from crankcalc.errors import InputError, MissingDataError, Problem
from crankcalc.mechanics.crank_train.model import NamedNumber
from crankcalc.readers.wording import suggestion
from crankcalc.verdicts.judgement import Judgement

Columns = Mapping[str, Any]  # each column's values, by its name
Item = TypeVar("Item")
Method = TypeVar("Method", bound=Callable[..., Columns])


class _HeadedName(str):
    """A headed name is a column's name that carries the heading to show in its place."""

    heading: str


def with_heading(name: str, heading: str) -> str:
    """Return a column's name with a heading attached, for a name that would not read well.

    The terminal, plots and workbooks show the heading. CSV, JSON and Python keep the name.
    """
    column = _HeadedName(name)
    column.heading = heading
    return column


def text_column(values: Sequence[str]) -> NDArray[Any]:
    """Return a column of text.

    It holds Python strings, which keep it small however long the longest one is.
    """
    return np.array(values, dtype=object)


def _as_column(values: Any) -> NDArray[Any]:
    """Return the values as an array, with text and named cylinders, such as A1, as strings."""
    if isinstance(values, list | tuple) and values and isinstance(values[0], NamedNumber):
        return text_column([str(number) for number in values])
    array = np.asarray(values)
    return array.astype(object) if array.dtype.kind == "U" else array


class Table(Mapping[str, NDArray[Any]]):
    """A table maps the names of its columns to NumPy arrays of equal length.

    A column's name ends in its unit, as in `x_N` or `speed_rpm`. NaN is a value that the file lacks
    the data to compute, and infinity is one that is unbounded. As with any mapping, iterating gives
    the columns' names and `len` counts the columns.

    Attributes:
        name: The table's key in `Result.tables`, which is also what `--table` takes.
        title: What the table shows, in words.
        labels: The names of the columns that tell its rows apart.
        headings: The heading that people see, for each column whose name would not read well.
    """

    def __init__(self, name: str, title: str, columns: Columns, labels: Sequence[str] = ()) -> None:
        """Make a table from `columns`, which maps each column's name to its values.

        The other arguments become the attributes of the same names.
        """
        self.name = name
        self.title = title
        self.labels = labels
        self.headings: dict[str, str] = dict(getattr(columns, "headings", {}))
        self.headings |= {str(key): key.heading for key in columns if isinstance(key, _HeadedName)}
        self._columns = {str(key): _as_column(values) for key, values in columns.items()}

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self._columns[column]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"<Table {self.name}: {self.row_count} rows of {', '.join(self)}>"

    @property
    def row_count(self) -> int:
        """Return the number of rows."""
        return len(next(iter(self._columns.values())))

    def rows(self) -> list[dict[str, Any]]:
        """Return a dictionary for each row, from the columns' names to plain Python values."""
        lists = (values.tolist() for values in self._columns.values())
        return [dict(zip(self, row, strict=True)) for row in zip(*lists, strict=True)]

    def take(self, rows: Any) -> "Table":
        """Return a table of the rows that `rows` picks.

        `rows` is a NumPy index: a slice, a list of row numbers from 0, or a mask such as
        `table["order"] > 2`.
        """
        return self.with_columns({key: values[rows] for key, values in self.items()})

    def with_columns(self, columns: Columns, title: str | None = None) -> "Table":
        """Return a table with these `columns` in place of all its own.

        It keeps the name, the labels and the headings, and also the title unless `title` gives
        another.
        """
        changed = Table(self.name, title or self.title, columns, self.labels)
        changed.headings = self.headings | changed.headings
        return changed

    def where(self, **values: Any) -> "Table":
        """Return a table of the rows in which the named columns have the given values.

        An example is `table.where(cylinder=1, joint="big_end")`. Floating-point columns are
        compared to 1 part in 10⁹, so that round-off loses no row. An unknown column raises
        KeyError.
        """
        keep = np.ones(self.row_count, bool)
        for column, value in values.items():
            if self[column].dtype.kind == "f":
                keep &= np.isclose(self[column], value, rtol=1e-9, atol=1e-12)
            else:
                keep &= self[column] == value
        return self.take(keep)


def from_records(rows: Iterable[Mapping[str, Any]]) -> Columns:
    """Return the columns of one or more rows, each a mapping with the keys of the first."""
    rows = list(rows)
    return {name: [row[name] for row in rows] for name in rows[0]}


def from_named_tuples(kind: Any, rows: Sequence[tuple[Any, ...]]) -> Columns:
    """Return the columns of rows that are named tuples of the class `kind`.

    The class names the columns, so there may be no rows at all.
    """
    return {name: [getattr(row, name) for row in rows] for name in kind._fields}


def long_table(keys: Sequence[Columns], values: Columns) -> Columns:
    """Return a long table, with a row for each combination of the keys.

    `keys` holds groups of label columns, such as the crank angles and then the cylinders; the
    last group runs fastest. Each of `values` is an array with one axis for each group, or one that
    broadcasts to that. An array that is short along its first axis is repeated, as one revolution
    is to fill a four-stroke cycle.
    """
    shape = [len(next(iter(group.values()))) for group in keys]
    arrays = {
        name: _as_column(labels).reshape(-1, *[1] * (len(shape) - axis - 1))
        for axis, group in enumerate(keys)
        for name, labels in group.items()
    } | {name: np.asarray(array) for name, array in values.items()}
    # The real columns are the rows of one block, which fills twice as fast as separate arrays.
    row_count = math.prod(shape)
    block = iter(np.empty((sum(array.dtype == float for array in arrays.values()), row_count)))
    columns = {}
    for name, array in arrays.items():
        columns[name] = next(block) if array.dtype == float else np.empty(row_count, array.dtype)
        period = len(array) if array.ndim == len(shape) else shape[0]
        if row_count:
            columns[name].reshape(-1, period, *shape[1:])[...] = array
    return columns


def check_row_count(count: int, remedy: str) -> None:
    """Raise InputError if a table of `count` rows is too long; `remedy` ends the message."""
    if count > bounds.TABLE_ROWS:
        raise InputError(
            f"the table would have {count} rows, over the limit of {bounds.TABLE_ROWS}; {remedy}"
        )


def table(title: str, labels: str = "") -> Callable[[Method], Method]:
    """Mark a method of an analysis as the maker of the table of the same name.

    The title is a format string, in which {0} is the analysis. `labels` names the columns that tell
    the rows apart, with spaces between them.
    """

    def mark(method: Method) -> Method:
        method.table = title, labels.split()  # type: ignore[attr-defined]
        return method

    return mark


class Tables(Mapping[str, Table]):
    """This mapping holds a command's tables by name, and computes each when it is first read.

    Reading a table raises MissingDataError if the file lacks what that table needs.
    """

    def __init__(self, analysis: object, names: list[str]) -> None:
        self._analysis = analysis
        self._tables: dict[str, Table | None] = dict.fromkeys(names)

    def __getitem__(self, name: str) -> Table:
        if (computed := self._tables[name]) is None:
            make = getattr(self._analysis, name)
            title, labels = make.table
            columns = make()
            labels = columns.labels if isinstance(columns, Table) else labels
            computed = Table(name, title.format(self._analysis), columns, labels)
            self._tables[name] = computed
        return computed

    def __contains__(self, name: object) -> bool:
        return name in self._tables

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        return f"<Tables {', '.join(self)}>"


class _LazyList(Generic[Item]):
    """This dataclass field takes a list, or a function that gives it when it is first read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = f"_{name}"

    def __set__(self, holder: object, value: list[Item] | Callable[[], list[Item]]) -> None:
        vars(holder)[self._name] = value

    def __get__(self, holder: object, owner: type) -> list[Item]:
        if holder is None:
            return list  # type: ignore[return-value]  # the field's default
        if callable(value := vars(holder)[self._name]):
            value = vars(holder)[self._name] = value()
        return value


@dataclass(frozen=True)
class Result:
    """A result holds what one command gives for one machine.

    Attributes:
        command: The command's name as it is typed, such as "forces" or "firing-orders".
        file: The path or the example's name from which the machine was read.
        name: The machine's name.
        tables: A mapping from each table's name to its `Table`. A table is computed when it is
            first read, and raises MissingDataError then if the file lacks what it needs.
        notes: Sentences on what was assumed or left out. Computing a table may add to them.
        warnings: A `Problem` for each implausible input, and for each result that needs care.
            They are the same whichever tables are read.
        speed_rpm: The speed at which the results hold, or None if they are for no single speed.

    `judge`, `judgements` and `condition` serve the package's own checks, and are not public.
    """

    command: str
    file: str
    name: str
    tables: Mapping[str, Table]
    notes: list[str] = field(default_factory=list)
    warnings: _LazyList[Problem] = _LazyList()
    speed_rpm: float | None = None
    judge: Callable[[], list[Judgement]] = field(default=list, repr=False, compare=False)
    # That of the tables which hold one speed and one load.
    condition: OperatingCondition | None = field(default=None, repr=False, compare=False)

    @cached_property
    def judgements(self) -> list[Judgement]:
        """Return the command's judgements of the machine. This is not public."""
        return self.judge()


def named_table(result: Result, name: str | None) -> Table:
    """Return the table that a user names, or the command's first if the name is None.

    Raise InputError, with the nearest name, if the command has no such table.
    """
    wanted = next(iter(result.tables)) if name is None else name.lower().replace("-", "_")
    if wanted not in result.tables:
        raise InputError(
            f"{result.command} has no table '{name}'; {suggestion(wanted, result.tables)}"
        )
    return result.tables[wanted]


def table_if_any(result: Result, name: str) -> Table | None:
    """Return the table of this name, or None if the file lacks the data for it."""
    try:
        return result.tables[name]
    except MissingDataError:
        return None
