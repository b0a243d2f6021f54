"""The big end's bolts must keep the joint closed, and must not fail by fatigue."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from crankcalc.analyses.rod.cycles import RodCycle, top_speed_cycles
from crankcalc.analyses.rod.part import condition_columns
from crankcalc.mechanics.rod.parts import BoltedJoint, pull_on_cap
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.results.tables import with_heading
from crankcalc.spec.models.rod_parts import BoltsSection
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome, compared


@dataclass(frozen=True)
class BigEndBolts:
    """The big-end bolts are the rod part that holds the cap against the crank pin's pull."""

    table: ClassVar[str] = "bolts"

    joint: BoltedJoint
    section: BoltsSection
    cap_mass: float  # kg

    def _signed_pull(self, cycle: RodCycle) -> Reals:
        return pull_on_cap(cycle.motion, cycle.forces, cycle.inertia, self.cap_mass)

    def _pull(self, cycle: RodCycle) -> Reals:
        """Return the pull on the cap in N, which is 0 while the pin presses on the rod."""
        return np.maximum(self._signed_pull(cycle), 0.0)

    def _overtightening(self) -> Judgement | None:
        """Return the finding against a preload that is too high, or None if there is none."""
        joint = self.joint
        words = f"The preload of {joint.preload / 1e3:.3g} kN is over"
        if joint.preload > joint.breaking_load:
            reason = f"{words} the {joint.breaking_load / 1e3:.3g} kN that breaks a bolt."
            return Judgement(Outcome.FAIL, reason)
        words += " the bolts' yield load"
        if joint.preload > joint.yield_load and math.isnan(joint.breaking_load):
            return Judgement(Outcome.UNPROVEN, f"{words}; give tensile_strength.")
        if joint.preload > joint.yield_load and self.section.torque:
            return Judgement(Outcome.UNPROVEN, f"{words}, where torque is no guide.")
        return None

    def judgements(self, cycle: RodCycle) -> Iterator[Judgement]:
        """Yield the safety factors against opening and against fatigue, in one cycle.

        A preload that is too high counts against the first.
        """
        pull = self._pull(cycle)
        clamp = compared("min", self.joint.clamp_safety_factor(pull.max()), self.section.min_safety)
        if (finding := self._overtightening()) and finding.outcome >= clamp.outcome:
            clamp = clamp.replace(outcome=finding.outcome, reason=finding.reason)
        yield clamp.replace(
            criterion=catalogue.BOLT_CLAMP, alias="bolts", result="rod.bolts.clamp_safety"
        )
        safety_factor = self.joint.fatigue_safety_factor(np.ptp(pull))
        fatigue = compared("min", safety_factor, self.section.min_fatigue_safety, alias="bolts")
        if fatigue.outcome is Outcome.FAIL and not self.section.fatigue_strength:
            reason = "A thread that is rolled after hardening has a higher fatigue_strength."
            fatigue = fatigue.replace(reason=reason)
        yield fatigue.replace(criterion=catalogue.BOLT_FATIGUE, result="rod.bolts.fatigue_safety")

    def _speeds_for_pulls(self, pulls: list[float], cycle: RodCycle) -> Reals:
        """Return the lowest speed, in rad/s, at which the cap feels each of these pulls.

        The cycle's gas stays the same, and inertia grows with the square of the speed. The speed is
        0 where the gas alone pulls harder.
        """
        by_gas = self._signed_pull(cycle.at_speed(0.0))
        by_inertia = self._signed_pull(cycle.at_speed(1.0)) - by_gas
        pulling = by_inertia > 1e-6 * np.abs(by_inertia).max()
        squares = (np.array(pulls)[:, None] - by_gas[pulling]) / by_inertia[pulling]
        return np.sqrt(
            np.where(by_gas.max() > np.array(pulls), 0.0, squares.min(axis=1, initial=math.inf))
        )

    def row(self, cycles: list[RodCycle]) -> dict[str, Any]:
        """Return the bolts' worst figures, and the speeds at which the clamp runs short.

        The condition is that of the greatest pull. The greatest amplitude may be in another.
        """
        joint = self.joint
        worst = max(cycles, key=lambda cycle: self._pull(cycle).max())
        pull = self._pull(worst).max()
        pull_range = max(np.ptp(self._pull(cycle)) for cycle in cycles)
        pulls = [joint.opening_pull / self.section.min_safety, joint.opening_pull]
        speeds = [self._speeds_for_pulls(pulls, cycle) for cycle in top_speed_cycles(cycles)]
        highest_speed, opening_speed = np.min(speeds, axis=0)
        return {
            **condition_columns(worst),
            "pull_N": pull,
            "preload_N": joint.preload,
            "clamp_safety": joint.clamp_safety_factor(pull),
            "amplitude_Pa": joint.amplitude(pull_range),
            "fatigue_safety": joint.fatigue_safety_factor(pull_range),
            with_heading("highest_speed_rpm", "clamp holds to"): highest_speed / RPM,
            with_heading("opening_speed_rpm", "opens at"): opening_speed / RPM,
        }

    def not_judged(self) -> Iterator[Judgement]:
        """Yield nothing, since a file that describes the bolts gives all that they need."""
        yield from ()
