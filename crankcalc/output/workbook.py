"""Tables become the sheets of an .xlsx workbook here, in their own units and full precision."""

import io
import math
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from crankcalc.errors import InputError
from crankcalc.output.cells import infinity_in_words, printable
from crankcalc.output.units import heading, table_unit
from crankcalc.results.tables import Table

_MOST_ROWS = 1_048_575  # of a sheet, under its headings
_SHEET_NAMES = {"history": "time history"}  # Excel keeps "History" for itself


def _cell(sheet: Any, value: Any) -> Any:
    """Return what a sheet holds for a value: nothing for NaN, and words for infinity."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else infinity_in_words(value)
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, printable(value))
    cell.data_type = "s"  # never a formula or an error code, whatever it starts with
    return cell


def _heading(sheet: Any, table: Table, name: str) -> Any:
    """Return the bold cell above a column, with its unit in brackets."""
    words = table.headings.get(name) or heading(name)
    unit = table_unit(name)
    cell = _cell(sheet, f"{words} ({unit})" if unit else words)
    cell.font = Font(bold=True)
    return cell


def workbook(files: list[tuple[str, list[Table]]], with_file: bool) -> bytes:
    """Return an .xlsx file with a sheet for each table's name, and all the files' rows in turn.

    `files` pairs each file's name with its tables, and `with_file` adds a first column for that
    name. Raise InputError if a sheet cannot hold its rows.
    """
    by_name: dict[str, list[tuple[str, Table]]] = {}
    for file, tables in files:
        for table in tables:
            by_name.setdefault(table.name, []).append((file, table))
    for name, parts in by_name.items():
        if (count := sum(table.row_count for _, table in parts)) > _MOST_ROWS:
            raise InputError(
                f"table {name} has {count} rows, over a sheet's limit of {_MOST_ROWS}; "
                "give another --table, a coarser --step, or --format csv"
            )
    book = Workbook(write_only=True)
    for name, parts in by_name.items():
        sheet = book.create_sheet(_SHEET_NAMES.get(name, name))
        first = parts[0][1]
        columns = ["file", *first] if with_file else list(first)
        headings = [_heading(sheet, first, column) for column in columns]
        sheet.freeze_panes = "A2"
        for number, cell in enumerate(headings, 1):
            sheet.column_dimensions[get_column_letter(number)].width = max(len(cell.value) + 3, 13)
        sheet.append(headings)
        for file, table in parts:
            for row in zip(*(table[column].tolist() for column in first), strict=True):
                values = (file, *row) if with_file else row
                sheet.append([_cell(sheet, value) for value in values])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
