"""A run collects the notes and the warnings of one command on one machine, and makes its result."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from crankcalc.commands.declaration import Command
from crankcalc.commands.implausible import reservations_on
from crankcalc.commands.other_cases import uncovered_cases
from crankcalc.duty.condition import OperatingCondition
from crankcalc.duty.speeds import SpeedSpan
from crankcalc.errors import InputError, Problem
from crankcalc.numerics.arrays import RPM
from crankcalc.readers.yaml_tree import Path
from crankcalc.results.tables import Result, Tables
from crankcalc.spec.machine import MachineSource, load
from crankcalc.verdicts.judgement import Judgement


@dataclass(frozen=True)
class Remarks:
    """Remarks are the warnings and the notes that come with a result."""

    warnings: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class CommandRun:
    """A run holds the machine that one command works on, and the remarks that it makes.

    It starts with the file's own warnings and the notes on its layout. `speed_rpm` is the speed at
    which the results hold, or None if they are for no single speed.
    """

    def __init__(self, source: MachineSource, speed_rpm: float | None = None) -> None:
        self.machine = load(source)
        self.speed_rpm = speed_rpm
        self.notes = self.machine.notes_on("case", "layout")
        self.warnings = list(self.machine.warnings)

    def warn(self, path: Path, message: str) -> None:
        """Add a warning about the file's key at this path."""
        self.add_warnings([self.machine.document.problem(path, message)])

    def add_warnings(self, problems: Iterable[Problem]) -> None:
        """Add those of these warnings that the run does not have yet."""
        self.warnings += [new for new in dict.fromkeys(problems) if new not in self.warnings]

    def note(self, *notes: str) -> None:
        """Add those of these notes that the run does not have yet."""
        self.notes += [note for note in dict.fromkeys(notes) if note not in self.notes]

    def add_remarks(self, remarks: Remarks) -> None:
        """Pass on the warnings and the notes of the commands that this one has run."""
        self.add_warnings(remarks.warnings)
        self.note(*remarks.notes)

    def warn_beyond_the_traces(self, low: float, high: float) -> None:
        """Warn if this range, in rad/s, goes beyond the speeds at which the pressure is given."""
        for source in self.machine.pressure_sources:
            if message := source.speed_warning(low) or source.speed_warning(high):
                self.warn(source.path, message)

    def speed_range(self, path: Path, part_range: list[float] | None) -> SpeedSpan:
        """Return the duty's range under load in rad/s, widened by the one that a part gives.

        `part_range` is the value of the key at `path`. A default range gets a note, and one that
        reaches beyond the pressure traces a warning. Raise MissingDataError if the file has no
        range and no speed.
        """
        duty = self.machine.duty
        if (speeds := duty.range_of_part(part_range)) is None:
            raise self.machine.document.missing_key_error(
                path, "give it, such as [30 rpm, 110 rpm]"
            )
        low, high = speeds
        if not (duty.stated_range or part_range):
            self.note(f"No speed_range is given; {low / RPM:.4g} to {high / RPM:.4g} rpm is taken.")
        self.warn_beyond_the_traces(low, high)
        return speeds

    def reservations(self, command: Command) -> list[Judgement]:
        """Return an unproven finding for each implausible input that this command may rest on."""
        return reservations_on(self.machine, command)

    def condition_of_tables(self, command: Command) -> OperatingCondition | None:
        """Return the operating condition of the command's tables of one speed, if it has any."""
        return None

    def _all_warnings(self, analysis: Any) -> list[Problem]:
        """Return every warning, with those of the analysis's `review` and of its judgements.

        They are thus the same whichever tables are read. What cannot be run has nothing to warn of.
        """
        with suppress(InputError):
            getattr(analysis, "review", list)()
        with suppress(InputError):
            rows = getattr(analysis, "rows_that_may_warn", getattr(analysis, "judgements", list))
            for judgement in rows():
                for caution in judgement.cautions:
                    self.warn(*caution)
        return self.warnings

    def result(self, command: Command, analysis: Any) -> Result:
        """Return the command's result, whose tables and warnings are computed when they are read.

        `analysis` has a method for each table that the command declares, and may have `judgements`
        and `review`. The docstring of `Command` describes them.
        """
        self.note(*filter(None, [uncovered_cases(self.machine, command)]))
        return Result(
            command.name,
            self.machine.file,
            self.machine.title,
            Tables(analysis, command.tables.split()),
            self.notes,
            partial(self._all_warnings, analysis),
            self.speed_rpm,
            getattr(analysis, "judgements", list),
            self.condition_of_tables(command),
        )
