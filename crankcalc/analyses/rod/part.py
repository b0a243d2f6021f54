"""Every part between the gas and the crank pin is judged through the same three methods."""

from collections.abc import Hashable, Iterator
from typing import Any, ClassVar, Protocol

from crankcalc.analyses.rod.cycles import RodCycle
from crankcalc.numerics.arrays import RPM
from crankcalc.verdicts.judgement import Judgement


class RodPart(Hashable, Protocol):
    """A rod part is one thing that is judged on a cylinder, such as its bolts or its piston pin."""

    table: ClassVar[str]  # the table of `rod` that holds its row

    def judgements(self, cycle: RodCycle) -> Iterator[Judgement]:
        """Yield a judgement for each of the part's criteria, in one operating condition."""

    def row(self, cycles: list[RodCycle]) -> dict[str, Any]:
        """Return the part's worst figures in any of these cycles, by column name."""

    def not_judged(self) -> Iterator[Judgement]:
        """Yield a row for each of the part's criteria for which the file lacks the data."""


def condition_columns(cycle: RodCycle) -> dict[str, Any]:
    """Return the columns that name a cycle's operating condition in a part's row."""
    return {
        "speed_rpm": round(cycle.condition.speed / RPM, 9),
        "condition": cycle.condition.load_in_words,
    }
