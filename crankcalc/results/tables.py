"""Named tables: the only result that any analysis gives."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from crankcalc import bounds
from crankcalc.errors import InputError, MissingDataError, Problem
from crankcalc.mechanics.crank_train.model import NamedNumber
from crankcalc.readers.document import suggestion
from crankcalc.verdicts.judgement import Judgement

Columns = Mapping[str, Any]
Item = TypeVar("Item")
Method = TypeVar("Method", bound=Callable[..., Columns])


class _Said(str):
    words: str


def said(name: str, words: str) -> str:
    """A column's name, with the heading that people see where the name would not read well."""
    column = _Said(name)
    column.words = words
    return column


def texts(values: Sequence[str]) -> NDArray[Any]:
    """A column of text. Python strings keep it small however long the names are."""
    return np.array(values, dtype=object)


def _column(values: Any) -> NDArray[Any]:
    if isinstance(values, list | tuple) and values and isinstance(values[0], NamedNumber):
        return texts([str(number) for number in values])
    array = np.asarray(values)
    return array.astype(object) if array.dtype.kind == "U" else array


class Table(Mapping[str, NDArray[Any]]):
    """Columns of equal length, by name. NaN is a value that the file does not allow to compute,
    and infinity one that is unbounded.
    """

    def __init__(self, name: str, title: str, columns: Columns, labels: Sequence[str] = ()) -> None:
        self.name = name
        self.title = title
        self.labels = labels  # the columns that tell its rows apart
        self.headings: dict[str, str] = dict(getattr(columns, "headings", {}))
        self.headings |= {str(key): key.words for key in columns if isinstance(key, _Said)}
        self._columns = {str(key): _column(values) for key, values in columns.items()}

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
        return len(next(iter(self._columns.values())))

    def rows(self) -> list[dict[str, Any]]:
        """One dictionary a row, of plain Python values."""
        lists = (values.tolist() for values in self._columns.values())
        return [dict(zip(self, row, strict=True)) for row in zip(*lists, strict=True)]

    def take(self, rows: Any) -> "Table":
        """The rows that a NumPy index picks."""
        return self.with_columns({key: values[rows] for key, values in self.items()})

    def with_columns(self, columns: Columns, title: str | None = None) -> "Table":
        changed = Table(self.name, title or self.title, columns, self.labels)
        changed.headings = self.headings | changed.headings
        return changed

    def where(self, **values: Any) -> "Table":
        """The rows in which these columns have these values."""
        keep = np.ones(self.row_count, bool)
        for column, value in values.items():
            if self[column].dtype.kind == "f":
                keep &= np.isclose(self[column], value, rtol=1e-9, atol=1e-12)
            else:
                keep &= self[column] == value
        return self.take(keep)


def from_records(rows: Iterable[Mapping[str, Any]]) -> Columns:
    """One or more rows that name their own columns."""
    rows = list(rows)
    return {name: [row[name] for row in rows] for name in rows[0]}


def from_fields(kind: Any, rows: Sequence[tuple[Any, ...]]) -> Columns:
    """Any number of rows, each a named tuple of this kind."""
    return {name: [getattr(row, name) for row in rows] for name in kind._fields}


def product(keys: Sequence[Columns], values: Columns) -> Columns:
    """A long table with a row for each combination of the key columns, the last running fastest.
    Each value is an array with one axis for each group of keys. One that is short along its
    first axis is repeated.
    """
    shape = [len(next(iter(group.values()))) for group in keys]
    arrays = {
        name: _column(labels).reshape(-1, *[1] * (len(shape) - axis - 1))
        for axis, group in enumerate(keys)
        for name, labels in group.items()
    } | {name: np.asarray(array) for name, array in values.items()}
    # One allocation for the numbers: the C library keeps it for the next table, where it would
    # hand several smaller ones back to the system and fault their pages in again.
    numeric = [name for name, array in arrays.items() if array.dtype in (np.float64, np.int64)]
    rooms = dict(zip(numeric, np.empty((len(numeric), math.prod(shape))), strict=True))
    columns = {}
    for name, array in arrays.items():
        room = rooms[name] if name in rooms else np.empty(math.prod(shape), array.dtype)
        columns[name] = room.view(array.dtype) if name in rooms else room
        period = len(array) if array.ndim == len(shape) else shape[0]
        if room.size:
            columns[name].reshape(-1, period, *shape[1:])[...] = array
    return columns


def check_rows(count: int, remedy: str) -> None:
    if count > bounds.TABLE_ROWS:
        raise InputError(
            f"the table would have {count} rows, over the limit of {bounds.TABLE_ROWS}; {remedy}"
        )


def table(title: str, labels: str = "") -> Callable[[Method], Method]:
    """Marks a method of an analysis as the maker of the table of the same name.
    In the title, {0} is the analysis. `labels` are the columns that tell its rows apart.
    """

    def mark(method: Method) -> Method:
        method.table = title, labels.split()  # type: ignore[attr-defined]
        return method

    return mark


class Tables(Mapping[str, Table]):
    """A command's tables. Each is computed when it is first asked for, and raises
    MissingDataError then if the file lacks what it needs.
    """

    def __init__(self, analysis: object, names: list[str]) -> None:
        self._analysis = analysis
        self._tables: dict[str, Table | None] = dict.fromkeys(names)

    def __getitem__(self, name: str) -> Table:
        if (found := self._tables[name]) is None:
            make = getattr(self._analysis, name)
            title, labels = make.table
            columns = make()
            labels = columns.labels if isinstance(columns, Table) else labels
            found = self._tables[name] = Table(name, title.format(self._analysis), columns, labels)
        return found

    def __contains__(self, name: object) -> bool:
        return name in self._tables

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        return f"<Tables {', '.join(self)}>"


class _OnFirstUse(Generic[Item]):
    """A field that holds a list, or a function that gives the list when it is first read."""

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
    """What one command gives for one machine. Computing a table may add to `notes`, but the
    warnings are the same whichever is asked for. `judgements` is not public.
    """

    command: str
    file: str
    name: str
    tables: Mapping[str, Table]
    notes: list[str] = field(default_factory=list)
    warnings: _OnFirstUse[Problem] = _OnFirstUse()
    speed_rpm: float | None = None
    judge: Callable[[], list[Judgement]] = field(default=list, repr=False, compare=False)

    @cached_property
    def judgements(self) -> list[Judgement]:
        return self.judge()


def named_table(result: Result, name: str | None) -> Table:
    """The table that a user names, or else the command's first."""
    wanted = next(iter(result.tables)) if name is None else name.lower().replace("-", "_")
    if wanted not in result.tables:
        raise InputError(
            f"{result.command} has no table '{name}'; {suggestion(wanted, result.tables)}"
        )
    return result.tables[wanted]


def table_if_any(result: Result, name: str) -> Table | None:
    """None where the file lacks the data for it."""
    try:
        return result.tables[name]
    except MissingDataError:
        return None
