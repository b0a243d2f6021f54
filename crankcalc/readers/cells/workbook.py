"""The sheets of an .xlsx workbook."""

import io
import itertools
import warnings
import zipfile
from collections.abc import Callable
from typing import Any, TypeVar

from crankcalc import bounds
from crankcalc.errors import InputError, Problem, TableError
from crankcalc.readers.cells.sheet import Cell, Sheet, build_sheet
from crankcalc.readers.cells.text_table import to_cell
from crankcalc.readers.document import suggestion

Table = TypeVar("Table")


def _cell(value: Any) -> Cell:
    return "" if value is None else to_cell(str(value))


def _read_sheet(worksheet: Any, name: str, least: int) -> Sheet | None:
    worksheet.reset_dimensions()  # the stored size is often wrong
    rows: list[tuple[int, list[Cell]]] = []
    cells = 0
    for line, row in enumerate(itertools.islice(worksheet.values, bounds.TRACE_ROWS + 1), 1):
        cells += len(row)
        if line > bounds.TRACE_ROWS or cells > bounds.TRACE_CELLS:
            raise InputError(Problem("has more rows or cells than the limit", name))
        if row:
            rows.append((line, [_cell(value) for value in row]))
    sample = [row for _, row in rows[:: 1 + len(rows) // 500]]
    return build_sheet(name, rows, len(rows), sample, least)


def read_workbook(data: bytes, name: str, wanted: str | None, least: int) -> list[Sheet]:
    """The sheet of this name, or every sheet that holds a table of numbers."""
    return read_worksheets(
        data, name, wanted, lambda sheet, title: _read_sheet(sheet, title, least)
    )


def read_worksheets(
    data: bytes, name: str, wanted: str | None, read: Callable[[Any, str], Table | None]
) -> list[Table]:
    """What `read` finds in the sheet of this name, or in every sheet."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > 2 * bounds.TRACE_BYTES:
                limit = 2 * bounds.TRACE_BYTES // bounds.MEGABYTE
                raise InputError(Problem(f"unpacks to more than the limit of {limit} MB", name))
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            chosen = [
                s
                for s in book.worksheets
                if wanted is None or s.title.strip().casefold() == wanted.casefold()
            ]
            if not chosen:
                raise TableError(
                    "sheet",
                    f"{name} has no sheet '{wanted}'; {suggestion(wanted or '', book.sheetnames)}",
                )
            sheets = [read(sheet, f"{name}[{sheet.title}]") for sheet in chosen]
    except (InputError, TableError):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise
        raise InputError(
            Problem(f"not a readable .xlsx workbook ({error}); save it again", name)
        ) from None
    return [sheet for sheet in sheets if sheet]
