"""An output file is written whole or not at all, and never over an input."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import TracebackType
from typing import BinaryIO

from crankcalc.errors import InputError, Problem

Identity = tuple[int, int]  # a file's device and inode


def identity(file: os.PathLike[str] | str | int) -> Identity | None:
    """Return what is the same for every name and link of a file, or None if there is no file.

    `file` is a path or an open file descriptor.
    """
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino


@contextmanager
def _reporting_write_errors(path: Path) -> Iterator[None]:
    """Turn a failure to write this path into an InputError; a closed pipe passes through."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(Problem(f"cannot be written: {error.strerror}", str(path))) from None


class Drafts:
    """This context manager writes files as drafts beside their targets.

    Leaving the block without an error puts them all in place, and otherwise they are removed. Only
    at that point are all inputs known, since an engine file names others. Add their identities to
    `inputs` as they are found.
    """

    def __init__(self, inputs: Iterable[Identity | None] = ()) -> None:
        self.inputs = set(inputs)
        self._drafts: dict[Path, Path] = {}  # by target

    def __enter__(self) -> "Drafts":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        try:
            if error is None:
                for target in self._drafts:
                    self.check_target(target)
                for target, draft in self._drafts.items():
                    with _reporting_write_errors(target):
                        draft.replace(os.path.realpath(target))
        finally:
            for draft in self._drafts.values():
                with suppress(OSError):
                    draft.unlink()

    def check_target(self, target: Path) -> None:
        """Raise InputError if the target is an input of this run, or is read-only."""
        if os.path.isfile(target) and identity(target) in self.inputs:
            raise InputError(Problem("is an input of this run; write somewhere else", str(target)))
        if os.path.isfile(target) and not os.access(target, os.W_OK):
            raise InputError(Problem("is read-only; write somewhere else", str(target)))

    def _open(self, target: Path) -> BinaryIO:
        """Open a new draft with the permissions of the file that it will replace."""
        # A device or a pipe, such as /dev/stdout, cannot be replaced.
        if target.exists() and not target.is_file():
            return target.open("wb")
        real = Path(os.path.realpath(target))
        draft = real.with_name(f".{real.name[:100]}.{os.getpid()}.draft")
        if draft in self._drafts.values():
            raise InputError(Problem("two outputs have this name; give each its own", str(target)))
        real.parent.mkdir(parents=True, exist_ok=True)
        self._drafts[target] = draft
        stream = draft.open("wb")
        if real.exists():
            shutil.copymode(real, draft)
        return stream

    def write(self, target: Path, pieces: Iterable[str | bytes]) -> None:
        """Write a file's draft from pieces of text or bytes; with no pieces, create nothing.

        Raise InputError if it cannot be written.
        """
        self.check_target(target)
        pieces = iter(pieces)
        if (first := next(pieces, None)) is not None:
            with _reporting_write_errors(target), self._open(target) as stream:
                stream.write(encoded(first))
                stream.writelines(map(encoded, pieces))


def encoded(piece: str | bytes, encoding: str = "utf-8") -> bytes:
    """Return a piece as bytes, with "?" for any character that the encoding lacks."""
    return piece if isinstance(piece, bytes) else piece.encode(encoding, "replace")
