"""A shaft line has one steady response for each of its load cases."""

from dataclasses import dataclass
from functools import cached_property

from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.duty.balance import BalancedLoad
from crankcalc.duty.condition import EngineState, OperatingCondition
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.numerics.arrays import Reals
from crankcalc.operation.line.loading import LineLoading


@dataclass(frozen=True)
class LoadCaseResponse:
    """A load case's response holds the line's torques over its speeds, and what causes them."""

    assessment: SteadyAssessment
    loading: LineLoading
    kind: LoadCaseKind
    misfiring: str | None = None  # the misfiring cylinder's label, such as "3" or "3@port"

    @property
    def is_overspeed(self) -> bool:
        """Return whether this is the brief run above the loaded range."""
        return self.kind is LoadCaseKind.OVERSPEED

    @property
    def name(self) -> str:
        """Return the words that tell this load case from the others with normal firing."""
        load = self.loading.load
        if self.kind is not LoadCaseKind.NO_LOAD:
            return self.kind.value
        if isinstance(load, BalancedLoad) and load.state is EngineState.WORKING:
            return "fixed pitch" if self.loading.propeller_torque else self.kind.value
        return load.value if isinstance(load, EngineState) else self.kind.value

    @cached_property
    def means_for_strength(self) -> Reals:
        """Return the mean torques in N·m that each part must be able to carry, as part × speed."""
        assessment, load = self.assessment, self.loading.mean_load_for_strength
        if not load.propeller_excess:
            return assessment.means
        return assessment.system.with_loading(load).mean_torques(
            assessment.excitation, assessment.speeds
        )

    def condition_at(self, speed: float) -> OperatingCondition:
        """Return the operating condition of this load case at a speed in rad/s."""
        condition = self.loading.condition_at(speed)._replace(misfiring=self.misfiring)
        return condition._replace(state=EngineState.OVERSPEED) if self.is_overspeed else condition
