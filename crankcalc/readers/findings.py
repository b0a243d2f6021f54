"""The findings collect the errors, warnings and notes that one reading of a file turns up."""

from typing import NamedTuple

from crankcalc.errors import InputError, Problem, TableError
from crankcalc.readers.document import Document
from crankcalc.readers.yaml_tree import Path

# A finding is compared with only this many before it for a repeat, which keeps a bad file fast.
_RECENT = 50


class ImplausibleInput(NamedTuple):
    """An implausible input is a value that is possible, but probably not what the user meant.

    The file opens with a warning, but no verdict that rests on the key at `path` passes.
    """

    path: Path
    message: str


class ImplausibleDefault(ImplausibleInput):
    """The file says what it means, but a default that it falls back on is implausible for it.

    That keeps a verdict from passing, but does not affect the file's own `limits`.
    """


class Findings:
    """The findings collect all that one reading of a file turns up, to report it all at once.

    An error makes the file unusable. A warning points out an unusual value. An implausible input is
    a warning that also keeps verdicts from passing. A note says how the file was understood.
    """

    def __init__(self, document: Document) -> None:
        self.document = document
        self.errors = [document.problem_on_line(*fault) for fault in document.faults]
        self.warnings: list[Problem] = []
        self.implausible_inputs: list[ImplausibleInput] = []
        self.notes: list[tuple[str, str]] = []  # topic and text
        self._error_paths: list[Path] = [fault.path for fault in document.faults]

    def error(self, path: Path, message: str) -> None:
        """Add an error at this key, unless it repeats a recent one."""
        problem = self.document.problem(path, message)
        if problem not in self.errors[-_RECENT:]:
            self.errors.append(problem)
            self._error_paths.append(path)

    def refuse_table(self, block: Path, error: TableError | InputError) -> None:
        """Report why the table that the block at this path gives or names cannot be used.

        A TableError is placed at the key of the block that would settle it. The problems of an
        InputError have their places already.
        """
        if isinstance(error, TableError):
            key, reason = error.args
            self.error((*block, *key.split(".")), reason)
        else:
            self.errors += error.problems

    def report_missing(self, path: Path, reason: str) -> None:
        """Report that this key is missing, unless its block already has an error.

        The key may then be missing only because its value was refused.
        """
        if not self.has_error_under(*path[:-1]):
            self.error(path, f"missing; {reason}")

    def has_error_under(self, *prefix: str | int) -> bool:
        """Return whether an error has been reported at this path, or at any key below it."""
        return any(path[: len(prefix)] == prefix for path in self._error_paths)

    def warn(self, path: Path, message: str) -> None:
        """Add a warning at this key, unless it repeats a recent one."""
        problem = self.document.problem(path, message)
        if problem not in self.warnings[-_RECENT:]:
            self.warnings.append(problem)

    def flag_implausible(self, path: Path, message: str) -> None:
        """Warn that this key's value is implausible. No verdict that rests on it will pass."""
        self._add_implausible(ImplausibleInput(path, message))

    def flag_implausible_default(self, path: Path, message: str) -> None:
        """Warn that a default of the block at this path is implausible for this machine."""
        self._add_implausible(ImplausibleDefault(path, message))

    def _add_implausible(self, flagged: ImplausibleInput) -> None:
        self.warn(*flagged)
        if flagged not in self.implausible_inputs[-_RECENT:]:
            self.implausible_inputs.append(flagged)

    def note(self, topic: str, text: str) -> None:
        """Add a note on how the file was understood. Commands choose their notes by `topic`."""
        if (topic, text) not in self.notes:
            self.notes.append((topic, text))
