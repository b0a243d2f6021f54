"""A rod's parts are judged together, in the cycles of the duty or at any other speed."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from crankcalc.analyses.rod.cycles import RodCycle, top_speed_cycles
from crankcalc.analyses.rod.part import RodPart
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement

# A load reversal does not grow steadily worse with the speed, so it sets no highest speed.
REVERSAL_CRITERIA = (catalogue.REVERSAL_ANGLE, catalogue.REVERSAL_SHARE)


def utilisation(judgement: Judgement) -> float:
    """Return the share of its limit that a judgement uses, which is over 1 beyond the limit."""
    if judgement.bound == "max":
        return judgement.value / judgement.limit
    return judgement.limit / judgement.value if judgement.value else math.inf


def _judge_at_speed(
    cycle: RodCycle, parts: list[RodPart], speed: float
) -> Iterator[tuple[RodPart, Judgement]]:
    """Yield the parts' judgements under this cycle's cylinder pressure, at any speed.

    A search comes back to its speeds, so the judgements are kept. The loads are too large to keep.
    """
    at_speed = cycle.at_speed(speed)

    def judge(part: RodPart) -> list[Judgement]:
        return cycle.keep((part, speed), lambda: list(part.judgements(at_speed)))

    return ((part, judgement) for part in parts for judgement in judge(part))


class RodAssembly(NamedTuple):
    """A rod assembly is a rod with all of its parts. It stands for the cylinders that are alike."""

    numbers: list[int]  # of the cylinders
    parts: list[RodPart]
    cycles: list[RodCycle]

    @property
    def running_speeds(self) -> list[float]:
        """Return the speed of each cycle in rad/s, without any standstill."""
        return [cycle.condition.speed for cycle in self.cycles if cycle.condition.speed]

    def judgements(self, cycle: RodCycle) -> Iterator[Judgement]:
        """Yield every part's judgements in one cycle, in the name of the first cylinder."""
        for _, judgement in _judge_at_speed(cycle, self.parts, cycle.condition.speed):
            yield judgement.replace(part=f"cylinder {self.numbers[0]}", condition=cycle.condition)

    def _by_part_at(self, speed: float) -> Iterator[tuple[RodPart, Judgement]]:
        for cycle in top_speed_cycles(self.cycles):
            for part, judgement in _judge_at_speed(cycle, self.parts, speed):
                if judgement.criterion not in REVERSAL_CRITERIA:
                    yield part, judgement

    def judgements_at(self, speed: float) -> list[Judgement]:
        """Return the judgements at any speed in rad/s, without those of the load reversal.

        They are made with the pressure of each of the `top_speed_cycles`: under load and with none.
        """
        return [judgement for _, judgement in self._by_part_at(speed)]

    def parts_failing_at(self, speed: float) -> list[RodPart]:
        """Return the parts that exceed a limit in any of the `judgements_at` this speed."""
        failing = [part for part, judged in self._by_part_at(speed) if utilisation(judged) > 1]
        return [part for part in self.parts if part in failing]
