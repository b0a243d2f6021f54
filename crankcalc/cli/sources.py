"""This module finds the engine files that a command's arguments stand for."""

import glob
import os
import select
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from crankcalc import bounds
from crankcalc.cli import streams
from crankcalc.commands.declaration import Command
from crankcalc.errors import InputError, Problem
from crankcalc.readers.document import Document
from crankcalc.readers.text import check_size, decode
from crankcalc.spec.examples import example_path
from crankcalc.spec.machine import open_document

PIPED = "<stdin>"
_USUAL_FILE = "engine.yaml"
_SILENT_WAIT = 3.0  # seconds before saying that the command waits for standard input


class InputFile(NamedTuple):
    """An input file is an engine file to run on: a path, an example's name or piped text."""

    name: str
    in_folder: bool = False  # found in a folder, so it is skipped if the command does not apply
    piped: bytes | None = None  # the content, if it came from standard input
    case: str | None = None  # the operating case to give, as --case names it

    @property
    def label(self) -> str:
        """Return how a batch's messages name this input."""
        return f"{self.name} (case {self.case})" if self.case else self.name

    def document(self) -> Document:
        """Read and parse the file. Raise InputError if that fails."""
        if self.piped is None:
            return open_document(self.name)
        check_size(len(self.piped), self.name, bounds.FILE_BYTES)
        return Document.from_text(decode(self.piped, self.name), self.name, Path())


def _read_pipe() -> bytes:
    """Return standard input, up to one byte over the size limit; say so if it is slow to come."""
    if sys.stdin is None:
        return b""
    with suppress(OSError, ValueError):
        if not select.select([sys.stdin], [], [], _SILENT_WAIT)[0]:
            streams.tell("note", "waiting for an engine file on standard input")
    try:
        return sys.stdin.buffer.read(bounds.FILE_BYTES + 1)
    except OSError:  # nohup leaves a standard input that cannot be read
        return b""


def _files_in(folder: str) -> Iterator[str]:
    """Yield the YAML files below a folder in a stable order, without hidden files and folders."""

    def refuse(error: OSError) -> None:
        raise InputError(Problem(f"cannot be read: {error.strerror}", error.filename))

    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(files):
            if name.lower().endswith((".yaml", ".yml")) and not name.startswith("."):
                yield os.path.join(parent, name)


def _default_source(command: Command) -> InputFile:
    """Return the input when none is named: piped text, else engine.yaml, else the example."""
    if sys.stdin is not None and not sys.stdin.isatty() and (piped := _read_pipe()).strip():
        return InputFile(PIPED, piped=piped)
    if os.path.lexists(_USUAL_FILE):
        return InputFile(_USUAL_FILE)
    if (example := command.example) is None:
        advice = f"name a file or a folder, or write {_USUAL_FILE} here"
        raise InputError(f"nothing to {command.name}: {advice}")
    streams.tell("note", f"no file given and no {_USUAL_FILE} here; using the example {example}")
    return InputFile(example)


def _expand_pattern(argument: str) -> list[str]:
    """Return the files that a pattern such as `*.yaml` stands for; none if it is no pattern.

    Windows' shells leave that to the program. Only file arguments are expanded: an option's value,
    such as `5 N*m`, is no pattern.
    """
    if os.path.lexists(argument) or not {"*", "?"} & set(argument):
        return []
    return sorted(glob.glob(argument.replace("[", "[[]")))


def gather_sources(command: Command, arguments: list[str]) -> tuple[list[InputFile], bool]:
    """Return the files that the arguments name, and whether they make a batch.

    A folder or several arguments make a batch. "-" is standard input.
    """
    if not arguments:
        return [_default_source(command)], False
    sources = []
    any_folder = False
    arguments = [name for argument in arguments for name in _expand_pattern(argument) or [argument]]
    for argument in dict.fromkeys(arguments):
        if argument == "-":
            sources.append(InputFile(PIPED, piped=_read_pipe()))
        elif os.path.isdir(argument):
            files = list(_files_in(argument))
            if not files and not example_path(argument):
                raise InputError(Problem("holds no .yaml or .yml file", argument))
            # A folder of results may well be named after its example.
            sources += [InputFile(file, in_folder=True) for file in files] or [InputFile(argument)]
            any_folder |= bool(files)
        else:
            sources.append(InputFile(argument))
    return sources, any_folder or len(arguments) > 1


def _below_shared_folder(files: list[str]) -> dict[str, str]:
    """Return, for each absolute path, its part below the deepest folder that holds them all."""
    try:
        shared = os.path.commonpath([os.path.dirname(file) for file in files])
    except ValueError:  # no files, or files on several drives, which then stand as folders
        return {file: file.replace(":", "", 1).lstrip("\\/") for file in files}
    return {file: os.path.relpath(file, shared) for file in files}


def short_names(sources: list[InputFile]) -> list[str]:
    """Return a name for each input, to label its row in a comparison and its output files.

    That is its path below the folder that all share. It keeps its extension only where two names
    would otherwise be the same.
    """
    files = [
        os.path.abspath(source.name) if os.path.isfile(source.name) else "" for source in sources
    ]
    below = _below_shared_folder([file for file in files if file])
    names = [
        below[file] if file else os.path.basename(source.name).strip("<>")
        for file, source in zip(files, sources, strict=True)
    ]
    stems = [os.path.splitext(name)[0] for name in names]
    # A file stands in the list once for each of its cases.
    uses = Counter(
        stem for stem, _ in {(s, source.name) for s, source in zip(stems, sources, strict=True)}
    )
    return [stem if uses[stem] == 1 else name for stem, name in zip(stems, names, strict=True)]
