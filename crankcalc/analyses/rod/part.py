"""What the parts between the gas and the crank pin have in common."""

from collections.abc import Iterator
from typing import Any, Protocol

from crankcalc.analyses.rod.cycles import Cycle
from crankcalc.numerics.arrays import RPM
from crankcalc.verdicts.judgement import Judgement


class Part(Protocol):
    """One cylinder's. `table` is the one that has its rows."""

    table: str

    def judgements(self, cycle: Cycle) -> Iterator[Judgement]:
        """Each of its criteria in one condition."""

    def row(self, cycles: list[Cycle]) -> dict[str, Any]:
        """Its worst figures in any of these."""

    def not_judged(self) -> Iterator[Judgement]: ...


def where(cycle: Cycle) -> dict[str, Any]:
    """The columns that name a condition."""
    return {
        "speed_rpm": round(cycle.condition.speed / RPM, 9),
        "condition": cycle.condition.load_in_words,
    }
