"""This module holds what order tracks and pulses both need of their entry in `measurements`."""

import math
import re
from pathlib import PurePath

from crankcalc.commands.run import CommandRun
from crankcalc.errors import TableError
from crankcalc.readers.measurements.analyser_headings import unit_in_heading
from crankcalc.readers.quantities import QuantityKind


class MeasurementSource:
    """A source is one entry of `measurements`, with its data file and the run that reads it."""

    def __init__(self, run: CommandRun, slot: int) -> None:
        assert run.machine.shaft_line
        self.run = run
        self.line = run.machine.shaft_line
        self.path = ("measurements", slot)  # of the entry in the engine file
        self.entry = run.machine.measurements[slot]
        self.file = run.machine.document.data_file_path(self.entry.file)
        self.name = self.entry.name or PurePath(self.entry.file).name

    def unit(
        self, heading: str, choices: tuple[QuantityKind, ...], title: str = ""
    ) -> tuple[QuantityKind, float]:
        """Return the kind and the size in SI of a column's unit, which must be one of `choices`.

        The entry's `unit` and the column's heading must agree. If neither has one, a unit of the
        first choice may stand in brackets in the file's title. Raises TableError.
        """
        examples = " or ".join(kind.example for kind in choices)
        headed = unit_in_heading(heading, choices)
        if self.entry.unit is None:
            in_brackets = " ".join(re.findall(r"[\[(][^\])]*[\])]", title))
            if stated := headed or unit_in_heading(in_brackets, choices[:1]):
                return stated
            message = f"the heading '{heading}' in {self.name} has no unit such as {examples}"
            raise TableError("unit", f"missing; {message}")
        if (given := unit_in_heading(f"[{self.entry.unit}]", choices)) is None:
            raise TableError("unit", f"'{self.entry.unit}' is no unit for this; give {examples}")
        if headed and (headed[0] != given[0] or not math.isclose(headed[1], given[1])):
            raise TableError("unit", f"the heading '{heading}' says otherwise; correct one")
        return given
