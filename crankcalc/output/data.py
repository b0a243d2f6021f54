"""CSV and JSON keep full precision and the tables' own units, and are written piece by piece."""

import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from crankcalc.results.tables import Result, Table

# What stands before, between and after the files' entries.
JSON_START, JSON_BETWEEN, JSON_END = '{"results": [\n', ",\n", "\n]}\n"
_ROWS_AT_ONCE = 20_000


def _cells(
    values: Any, text: Callable[[str], str], non_finite: Callable[[float], str]
) -> list[str]:
    """Return a column as text, with strings spelled by `text`, and NaN and ±∞ by `non_finite`."""
    items = values.tolist()
    if values.dtype.kind == "O":
        spelled = {item: text(str(item)) for item in set(items)}
        return [spelled[item] for item in items]
    if values.dtype.kind == "b":
        return ["true" if item else "false" for item in items]
    cells = list(map(repr, (values + 0).tolist()))  # adding 0 turns −0.0 into 0.0
    for row in np.flatnonzero(~np.isfinite(values)):
        cells[row] = non_finite(items[row])
    return cells


def _row_chunks(
    table: Table, text: Callable[[str], str], non_finite: Callable[[float], str]
) -> Iterator[Iterable[tuple[str, ...]]]:
    """Yield the rows as text a chunk at a time, so that a long table takes little memory."""
    for start in range(0, table.row_count, _ROWS_AT_ONCE):
        piece = slice(start, start + _ROWS_AT_ONCE)
        yield zip(
            *(_cells(values[piece], text, non_finite) for values in table.values()), strict=True
        )


def _csv_text(text: str) -> str:
    """Return text as a CSV field, quoted where needed and safe to open in a spreadsheet."""
    # A spreadsheet would run such text as a formula.
    if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if any(c in text for c in ',;"\t\n\r') else text


def csv_header(table: Table, with_file: bool) -> str:
    """Return the line of column names, led by "file" if the rows will name their file."""
    names = ["file", *table] if with_file else list(table)
    return ",".join(map(_csv_text, names)) + "\n"


def csv_rows(table: Table, file: str | None = None) -> Iterator[str]:
    """Yield the rows as CSV, many lines a piece, each led by `file` if that is given.

    An unknown value is empty, and an unbounded one is inf.
    """
    lead = "" if file is None else f"{_csv_text(file)},"
    for rows in _row_chunks(table, _csv_text, lambda value: "" if np.isnan(value) else repr(value)):
        yield "".join([f"{lead}{','.join(row)}\n" for row in rows])


def json_result(result: Result, tables: Iterable[Table], case: str | None = None) -> Iterator[str]:
    """Yield one entry of the JSON list "results" in pieces, with one row on each line.

    Unknown and unbounded values are null. The entry names its operating `case`, if one is given.
    """
    yield f'{{"file": {json.dumps(result.file)}, "name": {json.dumps(result.name)}, '
    yield f'"operating_case": {json.dumps(case)}, "tables": {{' if case else '"tables": {'
    for index, table in enumerate(tables):
        if index:
            yield ","
        yield f'\n "{table.name}": ['
        template = ", ".join(f"{json.dumps(name).replace('%', '%%')}: %s" for name in table)
        for piece, rows in enumerate(_row_chunks(table, json.dumps, lambda _: "null")):
            if piece:
                yield ","
            yield ",".join([f"\n  {{{template % row}}}" for row in rows])
        yield "]"
    yield "}}"
