"""One machine of the box, judged."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from crankcalc.commands.addresses import Results
from crankcalc.commands.declaration import Command
from crankcalc.commands.registry import commands
from crankcalc.commands.run import Run
from crankcalc.errors import AS_SET, InputError, Problem, brief
from crankcalc.evaluation.design import criteria_of
from crankcalc.evaluation.limits import try_limits
from crankcalc.studies.check.tolerances.box import Box, Point
from crankcalc.verdicts.judgement import Judgement, Outcome, tightest

Name = tuple[str, str, int]  # a row's group, its criterion, and which of that name it is
# A barred range moves with the keys, and its passage is named after it.
_PASSAGE = re.compile(r"(event passage) of \d.*")
# Sections that many commands read nothing of, but for the duty.
_APART = {"shaft_line", "mounting"}


@dataclass(frozen=True)
class Trial:
    """`fault` says why it is no valid machine, or why its limits cannot be tested."""

    criteria: list[Judgement] = field(default_factory=list)
    limits: list[Judgement] = field(default_factory=list)
    fault: str = ""
    warnings: list[Problem] = field(default_factory=list)

    @cached_property
    def rows(self) -> dict[Name, Judgement]:
        """What is judged, by names that hold throughout the box."""
        rows: dict[Name, Judgement] = {}
        uses: Counter[tuple[str, str]] = Counter()
        for found in self.criteria:
            if found.outcome is Outcome.UNJUDGED:
                continue
            if passage := _PASSAGE.fullmatch(found.criterion):
                name = found.group, passage[1], 0
                rows[name] = tightest([found, rows.get(name, found)])
            else:
                rows[found.group, found.criterion, uses[found.group, found.criterion]] = found
                uses[found.group, found.criterion] += 1
        return rows | {("", one.criterion, slot): one for slot, one in enumerate(self.limits)}

    @property
    def left_out(self) -> list[Judgement]:
        return [found for found in self.criteria if found.outcome is Outcome.UNJUDGED]


class Badness(NamedTuple):
    outcome: Outcome
    shortfall: float


def badness(judgement: Judgement | None) -> Badness:
    """What the search climbs. A value that is the same but for round-off is no worse."""
    if judgement is None:
        return Badness(Outcome.PASS, -math.inf)
    room = abs(judgement.limit - judgement.zero) or 1.0
    shortfall = -judgement.spare / room
    return Badness(
        judgement.outcome, -math.inf if math.isnan(shortfall) else float(f"{shortfall:.6g}")
    )


@dataclass(frozen=True)
class Judge:
    box: Box
    nominal: Trial
    is_design: bool

    def _is_as_nominal(self, command: Command, results: Results) -> bool:
        if command.is_of_the_nominal:
            return True
        sections = {key.split(".")[0] for key in self.box.keys}
        is_apart = sections <= _APART & set(command.ignores.split())
        return is_apart and results.machine.duty == self.box.machine.duty

    def _criteria(self, results: Results) -> list[Judgement]:
        found: list[Judgement] = []
        for command in commands():
            if not command.has_criteria:
                continue
            if self._is_as_nominal(command, results):
                group = command.part("criteria").NAME
                found += [one for one in self.nominal.criteria if one.group == group]
            else:
                found += criteria_of(command, results)
        return found

    def __call__(self, point: Point) -> Trial:
        try:
            results = Results(self.box.machine_at(point))
            limits = try_limits(results)
        except InputError as error:
            return Trial(fault=brief(error.problems[0]).removesuffix(AS_SET))
        criteria = self._criteria(results) if self.is_design else []
        heard = Run(results.machine)
        results.tell(heard)
        return Trial(criteria, limits, warnings=heard.warnings)
