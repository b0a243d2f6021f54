"""One way of running a shaft line, over its speeds."""

from typing import NamedTuple

from crankcalc.driveline.steady.assessment import Assessment
from crankcalc.duty.duty import Condition
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.operation.line.sources import Sources


class Way(NamedTuple):
    assessment: Assessment
    sources: Sources
    kind: LoadCaseKind
    lost: str | None = None  # the cylinder's label

    @property
    def is_overspeed(self) -> bool:
        return self.kind is LoadCaseKind.OVERSPEED

    def at(self, speed: float) -> Condition:
        return Condition(speed, self.sources.load_at(speed), self.lost, self.is_overspeed)
