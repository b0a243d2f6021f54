"""An operating case is defined in the file, and each machine knows the case that it stands for."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from crankcalc.errors import InputError, Problem

BASE = "base"  # the file as it is written
ALL = "all"  # in place of a case's name, on the command line
PART_MARK = " #"  # between a case's name and the number of one of its parts


@dataclass(frozen=True)
class CaseDefinition:
    """A case's definition says how it differs from the file. Its machines are built on demand."""

    name: str
    place: Problem  # with no message: the line or the row that defines it
    changes: Mapping[str, Any] = field(default_factory=dict)  # by dotted key, as for --set
    open: tuple[str, ...] = ()  # the names of the couplings and gears that are disengaged
    is_implied: bool = False  # whether it follows from a clutch or from the propeller's pitch

    def problem(self, message: str) -> Problem:
        """Return a problem that names this case, and is placed at its line or row."""
        return replace(self.place, message=f"case '{self.name}': {message}")

    def error(self, message: str) -> InputError:
        """Return an error about this case, for the caller to raise."""
        return InputError(self.problem(message))


@dataclass(frozen=True)
class OperatingCase:
    """An operating case says which way of running a machine stands for.

    Open links may divide the line into several parts that run. Each is then a machine of its own.
    """

    name: str = BASE
    changes: Mapping[str, Any] = field(default_factory=dict)  # by dotted key
    open: tuple[str, ...] = ()  # the links that are disengaged
    reservation: str = ""  # a sentence on why none of its verdicts can pass; else empty
    part: int = 1  # which of the case's machines this is
    part_count: int = 1

    @property
    def is_base(self) -> bool:
        """Return whether this is the file as it is written."""
        return self.name == BASE

    def in_words(self) -> str:
        """Return how the case differs from the file, such as 'S mesh open; speed: 900 rpm'."""
        opened = [f"{', '.join(self.open)} open"] if self.open else []
        keys = (f"{key}: {'removed' if v is None else v}" for key, v in self.changes.items())
        return "; ".join([*opened, *keys]) or "as the file is written"

    @property
    def label(self) -> str:
        """Return the name by which `--case` selects this machine, such as 'declutched #2'."""
        return self.name if self.part == 1 else f"{self.name}{PART_MARK}{self.part}"
