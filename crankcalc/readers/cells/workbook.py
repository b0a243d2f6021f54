"""This module opens an .xlsx workbook, and hands its sheets to either view of a table."""

import io
import warnings
import zipfile
from collections.abc import Callable
from typing import Any, TypeVar

from crankcalc import bounds
from crankcalc.errors import InputError, Problem, TableError
from crankcalc.readers.cells.files import TableFile
from crankcalc.readers.wording import suggestion

AnyTable = TypeVar("AnyTable")


def _check_unpacked_size(file: TableFile) -> None:
    """Raise InputError if the archive, however small, unpacks to more than the limit."""
    limit = 2 * bounds.TRACE_BYTES
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limit:
            message = f"unpacks to more than the limit of {limit // bounds.MEGABYTE} MB"
            raise InputError(Problem(message, file.name))


def _chosen_worksheets(book: Any, file: TableFile) -> list[Any]:
    """Return the sheet that `file.sheet` names in any letter case, or all if it names none."""
    chosen = [
        worksheet
        for worksheet in book.worksheets
        if file.sheet is None or worksheet.title.strip().casefold() == file.sheet.casefold()
    ]
    if not chosen:
        hint = suggestion(file.sheet or "", book.sheetnames)
        raise TableError("sheet", f"{file.name} has no sheet '{file.sheet}'; {hint}")
    return chosen


def read_worksheets(file: TableFile, read: Callable[[Any, str], AnyTable | None]) -> list[AnyTable]:
    """Return the tables that `read` finds in the chosen sheet, or in every sheet.

    `read` takes an openpyxl worksheet and its name for messages, such as 'book.xlsx[Data]', and
    returns None if that holds no table. A formula gives the value that was saved with it. Raises
    InputError for a damaged workbook, and TableError for a sheet that it lacks.
    """
    import openpyxl

    try:
        _check_unpacked_size(file)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=True)
            tables = []
            for worksheet in _chosen_worksheets(book, file):
                worksheet.reset_dimensions()  # the stored size is often wrong
                tables.append(read(worksheet, f"{file.name}[{worksheet.title}]"))
    except (InputError, TableError):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise
        message = f"not a readable .xlsx workbook ({error}); save it again"
        raise InputError(Problem(message, file.name)) from None
    return [table for table in tables if table is not None]
