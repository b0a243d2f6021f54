"""A shaft line has one steady response for each of its load cases."""

from typing import NamedTuple

from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.duty.condition import OperatingCondition
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.operation.line.loading import LineLoading


class LoadCaseResponse(NamedTuple):
    """A load case's response holds the line's torques over its speeds, and what causes them."""

    assessment: SteadyAssessment
    loading: LineLoading
    kind: LoadCaseKind
    misfiring: str | None = None  # the misfiring cylinder's label, such as "3" or "3@port"

    @property
    def is_overspeed(self) -> bool:
        """Return whether this is the brief run above the loaded range."""
        return self.kind is LoadCaseKind.OVERSPEED

    def condition_at(self, speed: float) -> OperatingCondition:
        """Return the operating condition of this load case at a speed in rad/s."""
        return OperatingCondition(
            speed, self.loading.load_at(speed), self.misfiring, self.is_overspeed
        )
