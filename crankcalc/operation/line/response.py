"""One way of running a shaft line, over its speeds."""

from typing import NamedTuple

from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.duty.condition import OperatingCondition
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.operation.line.loading import LineLoading


class LoadCaseResponse(NamedTuple):
    assessment: SteadyAssessment
    sources: LineLoading
    kind: LoadCaseKind
    misfiring: str | None = None  # the cylinder's label

    @property
    def is_overspeed(self) -> bool:
        return self.kind is LoadCaseKind.OVERSPEED

    def condition_at(self, speed: float) -> OperatingCondition:
        return OperatingCondition(
            speed, self.sources.load_at(speed), self.misfiring, self.is_overspeed
        )
