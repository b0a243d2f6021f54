"""Open a table file, whatever its name says that it is."""

from functools import lru_cache
from pathlib import Path

from crankcalc import bounds
from crankcalc.errors import InputError, Problem, TableError
from crankcalc.readers.cells.sheet import Sheet
from crankcalc.readers.cells.text_table import read_text_table
from crankcalc.readers.cells.workbook import read_workbook
from crankcalc.readers.text import decode, read_bytes


class NoTableError(InputError):
    """The file has too few columns of numbers."""


def is_workbook(data: bytes, name: str, sheet: str | None) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(Problem("old .xls workbooks are not read; save it as .xlsx or CSV", name))
    if data.startswith(b"PK\x03\x04"):
        return True
    if sheet is not None:
        raise TableError("sheet", f"{name} is text and has no sheets; remove the key")
    return False


def parse_sheets(data: bytes, name: str, sheet: str | None = None, least: int = 2) -> list[Sheet]:
    """The tables that have at least `least` columns of numbers."""
    if is_workbook(data, name, sheet):
        sheets = read_workbook(data, name, sheet, least)
    else:
        table = read_text_table(decode(data, name), name, least)
        sheets = [table] if table else []
    if not sheets:
        columns = "two or more columns" if least > 1 else "a column"
        raise NoTableError(Problem(f"holds no table with {columns} of numbers", name))
    return sheets


@lru_cache(maxsize=8)
def _cached(
    path: Path, name: str, version: tuple[int, int, int], sheet: str | None, least: int
) -> list[Sheet]:
    return parse_sheets(read_bytes(path, name, bounds.TRACE_BYTES), name, sheet, least)


def one_sheet(sheets: list[Sheet]) -> Sheet:
    if len(sheets) > 1:
        raise TableError("sheet", "several sheets hold tables; name one")
    return sheets[0]


def file_version(path: Path) -> tuple[int, int, int]:
    """What changes when the file does."""
    try:
        status = path.stat()
    except OSError as error:
        message = (
            f"cannot read {path}: {error.strerror}; the path counts from the engine file's folder"
        )
        raise TableError("file", message) from None
    if not path.is_file():
        raise TableError("file", f"{path} is not a file")
    return status.st_ino, status.st_ctime_ns, status.st_size


def read_sheets(path: Path, sheet: str | None, least: int = 2) -> list[Sheet]:
    """A sweep builds its machine many times, so a file is parsed again only when it changes."""
    return _cached(path, str(path), file_version(path), sheet, least)
