"""crankcalc reports wrong input with these exceptions, and with the problems that they hold."""

import re
from dataclasses import dataclass

# This ends a message about a value that was set for one run, and is not the file's own.
AS_SET = " (as set for this run)"


@dataclass(frozen=True)
class Problem:
    """A problem is one error or warning about the input: what is wrong, what to do, and where.

    `line` counts from 1, `key` is a dotted key such as engine.rod.length, and `excerpt` is the text
    of that line. Each of them, and `file`, is None where it does not apply.
    """

    message: str
    file: str | None = None
    line: int | None = None
    key: str | None = None
    excerpt: str | None = None

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        text = ": ".join(part for part in (place, self.key, self.message) if part)
        return f"{text}\n  {self.line:>4} | {self.excerpt}" if self.excerpt else text


def problem_without_place(problem: Problem) -> str:
    """Return the problem's key and message without its place, to quote in another message."""
    return f"{problem.key}: {problem.message}" if problem.key else problem.message


def problem_without_numbers(problem: Problem) -> tuple[str | None, str]:
    """Return the problem's key, and its message with the numbers taken out.

    The result is equal for warnings that say the same about several variants of a machine.
    """
    return problem.key, re.sub(r"[-\d.e+]*\d", "", problem.message)


class InputError(ValueError):
    """A file or an argument cannot be used. `problems` lists every error that was found."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class MissingDataError(InputError):
    """The file is valid, but lacks a key that this result needs."""


class NotApplicableError(MissingDataError):
    """The file holds nothing for this analysis, such as a shaft line given to `forces`."""


class NoSuchRowError(InputError):
    """A limit or a sweep addresses a row that the table does not have."""


class TableError(Exception):
    """A table in a data file is ambiguous or cannot be used.

    The arguments are the key of the input file that would settle it, and the reason. The reader
    does not know where that key stands, so its caller turns this into a `Problem`.
    """
