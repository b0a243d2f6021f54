"""This module opens a table file, and tells text from a workbook by its bytes, not by its name."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, TypeVar

from crankcalc import bounds
from crankcalc.errors import InputError, Problem, TableError
from crankcalc.readers.text import decode, read_bytes

Contents = TypeVar("Contents")

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ZIP_SIGNATURE = b"PK\x03\x04"


@dataclass(frozen=True)
class TableFile:
    """A table file holds text or an .xlsx workbook, which has not been parsed yet.

    An old .xls workbook raises InputError, and a sheet asked of a text file raises TableError.
    """

    name: str  # as messages give it
    data: bytes = field(repr=False)
    sheet: str | None = None  # the one sheet to read; None for all of them

    def __post_init__(self) -> None:
        if self.data.startswith(_XLS_SIGNATURE):
            message = "old .xls workbooks are not read; save it as .xlsx or CSV"
            raise InputError(Problem(message, self.name))
        if self.sheet is not None and not self.is_workbook:
            raise TableError("sheet", f"{self.name} is text and has no sheets; remove the key")

    @property
    def is_workbook(self) -> bool:
        """Return whether the file is a zip archive, as an .xlsx workbook is."""
        return self.data.startswith(_ZIP_SIGNATURE)

    @cached_property
    def text(self) -> str:
        """Return the decoded text of a file that is no workbook."""
        return decode(self.data, self.name)


def _file_version(path: Path) -> tuple[int, int, int]:
    """Return a value that changes when the file does. Raises TableError if there is no file."""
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


def open_table_file(path: Path, sheet: str | None) -> TableFile:
    """Read a table file from the disk.

    Raises TableError if the path is no file, and InputError if that is unreadable or too large.
    """
    _file_version(path)
    return TableFile(str(path), read_bytes(path, str(path), bounds.TRACE_BYTES), sheet)


def read_table_file(
    path: Path, sheet: str | None, parse: Callable[..., Contents], *options: Hashable
) -> Contents:
    """Open a table file and return `parse(file, *options)`, which is kept until the file changes.

    A sweep builds its machine at every point, and must not parse its files each time. Callers
    share the result, so they must not change it.
    """
    return _parse_version(path, _file_version(path), sheet, parse, options)


@lru_cache(maxsize=16)
def _parse_version(
    path: Path,
    version: tuple[int, int, int],
    sheet: str | None,
    parse: Callable[..., Any],
    options: tuple[Hashable, ...],
) -> Any:
    """Parse a file. Its `version` serves only as a part of the cache's key."""
    return parse(open_table_file(path, sheet), *options)
