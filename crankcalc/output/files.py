"""Output files: each is written whole or not at all, and never over an input."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import TracebackType
from typing import BinaryIO

from crankcalc.errors import InputError, Problem

Identity = tuple[int, int]


def identity(file: os.PathLike[str] | str | int) -> Identity | None:
    """What is the same for every name and link that a file has."""
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(Problem(f"cannot be written: {error.strerror}", str(path))) from None


class Drafts:
    """Files are drafted beside their targets. Leaving the block without an error puts them all in
    place; only then are all inputs known, since an engine file names others.
    """

    def __init__(self, inputs: Iterable[Identity | None] = ()) -> None:
        self.inputs = set(inputs)
        self._drafts: dict[Path, Path] = {}

    def __enter__(self) -> "Drafts":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        try:
            if error is None:
                for target in self._drafts:
                    self.check(target)
                for target, draft in self._drafts.items():
                    with _writing(target):
                        draft.replace(os.path.realpath(target))
        finally:
            for draft in self._drafts.values():
                with suppress(OSError):
                    draft.unlink()

    def check(self, target: Path) -> None:
        if os.path.isfile(target) and identity(target) in self.inputs:
            raise InputError(Problem("is an input of this run; write somewhere else", str(target)))
        if os.path.isfile(target) and not os.access(target, os.W_OK):
            raise InputError(Problem("is read-only; write somewhere else", str(target)))

    def _open(self, target: Path) -> BinaryIO:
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
        """Nothing is created unless there is a first piece."""
        self.check(target)
        pieces = iter(pieces)
        if (first := next(pieces, None)) is not None:
            with _writing(target), self._open(target) as stream:
                stream.write(encoded(first))
                stream.writelines(map(encoded, pieces))


def encoded(piece: str | bytes, encoding: str = "utf-8") -> bytes:
    return piece if isinstance(piece, bytes) else piece.encode(encoding, "replace")
