"""The big end's bolts: whether the joint stays shut, and whether they last."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from crankcalc.analyses.rod.cycles import Cycle, fastest_of_each_load
from crankcalc.analyses.rod.part import where
from crankcalc.mechanics.rod.parts import BoltedJoint, pull_on_cap
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.results.tables import with_heading
from crankcalc.spec.models import rod_parts as models
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome, compared


@dataclass
class Joint:
    bolts: BoltedJoint
    keys: models.BoltsSection
    cap_mass: float
    table: str = "bolts"

    def _signed_pull(self, cycle: Cycle) -> Reals:
        return pull_on_cap(cycle.motion, cycle.forces, cycle.inertia, self.cap_mass)

    def _pull(self, cycle: Cycle) -> Reals:
        return np.maximum(self._signed_pull(cycle), 0.0)

    def _tightening(self) -> Judgement | None:
        bolts = self.bolts
        words = f"The preload of {bolts.preload / 1e3:.3g} kN is over"
        if bolts.preload > bolts.breaking_load:
            reason = f"{words} the {bolts.breaking_load / 1e3:.3g} kN that breaks a bolt."
            return Judgement(Outcome.FAIL, reason)
        if bolts.preload > bolts.yield_load and math.isnan(bolts.breaking_load):
            return Judgement(Outcome.UNPROVEN, f"{words} their yield; give tensile_strength.")
        if bolts.preload > bolts.yield_load and self.keys.torque:
            return Judgement(Outcome.UNPROVEN, f"{words} their yield, where torque is no guide.")
        return None

    def judgements(self, cycle: Cycle) -> Iterator[Judgement]:
        pull = self._pull(cycle)
        clamp = compared("min", self.bolts.clamp_safety_factor(pull.max()), self.keys.min_safety)
        if (fault := self._tightening()) and fault.outcome >= clamp.outcome:
            clamp = clamp.replace(outcome=fault.outcome, reason=fault.reason)
        yield clamp.replace(
            criterion=catalogue.BOLT_CLAMP, alias="bolts", result="rod.bolts.clamp_safety"
        )
        safety = self.bolts.fatigue_safety_factor(np.ptp(pull))
        fatigue = compared("min", safety, self.keys.min_fatigue_safety, alias="bolts")
        if fatigue.outcome is Outcome.FAIL and not self.keys.fatigue_strength:
            reason = "A thread that is rolled after hardening has a higher fatigue_strength."
            fatigue = fatigue.replace(reason=reason)
        yield fatigue.replace(criterion=catalogue.BOLT_FATIGUE, result="rod.bolts.fatigue_safety")

    def _speeds_for(self, pulls: list[float], cycle: Cycle) -> Reals:
        """At which this cycle's gas and the inertia, which goes with its square, pull so hard."""
        by_gas = self._signed_pull(cycle.at_speed(0.0))
        by_inertia = self._signed_pull(cycle.at_speed(1.0)) - by_gas
        pulling = by_inertia > 1e-6 * np.abs(by_inertia).max()
        squares = (np.array(pulls)[:, None] - by_gas[pulling]) / by_inertia[pulling]
        return np.sqrt(
            np.where(by_gas.max() > np.array(pulls), 0.0, squares.min(axis=1, initial=math.inf))
        )

    def row(self, cycles: list[Cycle]) -> dict[str, Any]:
        bolts = self.bolts
        worst = max(cycles, key=lambda cycle: self._pull(cycle).max())
        pull = self._pull(worst).max()
        pull_range = max(np.ptp(self._pull(cycle)) for cycle in cycles)
        pulls = [bolts.opening_pull / self.keys.min_safety, bolts.opening_pull]
        speeds = [self._speeds_for(pulls, cycle) for cycle in fastest_of_each_load(cycles)]
        holding, opening = np.min(speeds, axis=0)
        return {
            **where(worst),
            "pull_N": pull,
            "preload_N": bolts.preload,
            "clamp_safety": bolts.clamp_safety_factor(pull),
            "amplitude_Pa": bolts.amplitude(pull_range),
            "fatigue_safety": bolts.fatigue_safety_factor(pull_range),
            with_heading("highest_speed_rpm", "clamp holds to"): holding / RPM,
            with_heading("opening_speed_rpm", "opens at"): opening / RPM,
        }

    def not_judged(self) -> Iterator[Judgement]:
        yield from ()
