"""The piston pin is judged for fatigue under bending and ovalising, and for its ovality."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from crankcalc.analyses.rod.cycles import RodCycle
from crankcalc.analyses.rod.part import condition_columns
from crankcalc.mechanics.rod.parts import GoodmanLine, PistonPinTube
from crankcalc.spec.building.engine.pistons import PIN_ENDURANCE
from crankcalc.spec.models.rod_parts import PistonPinSection
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, compared, unjudged


def _peak_force(cycle: RodCycle) -> float:
    return float(np.abs(cycle.forces.piston_pin).max())


@dataclass(frozen=True)
class PistonPin:
    """The piston pin is the rod part that carries the force between the piston and the rod."""

    table: ClassVar[str] = "pin"

    tube: PistonPinTube
    section: PistonPinSection

    def _safety_factor(self, cycle: RodCycle) -> float:
        """Return the safety factor by Goodman's line, or NaN without a tensile strength.

        Ovalising pulsates from 0 whichever way the force acts, but bending reverses with the force.
        Their amplitudes add as a root of squares, and so do their means.
        """
        if (tensile := self.section.tensile_strength) is None:
            return math.nan
        along_bore = cycle.forces.piston_pin.real
        reversed_force = max(min(along_bore.max(), -along_bore.min()), 0.0)
        stress = self.tube.stress(_peak_force(cycle))
        reversed_bending = self.tube.stress(reversed_force).bending
        amplitude = math.hypot(stress.bending + reversed_bending, stress.ovalising) / 2
        mean = math.hypot(stress.bending - reversed_bending, stress.ovalising) / 2
        goodman = GoodmanLine(self.section.fatigue_strength or PIN_ENDURANCE * tensile, tensile)
        return goodman.safety_factor(amplitude, mean)

    def judgements(self, cycle: RodCycle) -> Iterator[Judgement]:
        """Yield the fatigue safety factor and the ovality, each if the file has its limit."""
        if self.section.tensile_strength:
            fatigue = compared("min", self._safety_factor(cycle), self.section.min_safety)
            yield fatigue.replace(criterion=catalogue.PISTON_PIN, result="rod.pin.safety")
        if self.section.max_ovality:
            stress = self.tube.stress(_peak_force(cycle))
            ovality = compared("max", stress.ovality, self.section.max_ovality)
            yield ovality.replace(criterion=catalogue.PIN_OVALITY, result="rod.pin.ovality_m")

    def row(self, cycles: list[RodCycle]) -> dict[str, Any]:
        """Return the stresses under the greatest force, and any cycle's least safety factor."""
        worst = max(cycles, key=_peak_force)
        stress = self.tube.stress(_peak_force(worst))
        return {
            **condition_columns(worst),
            "force_N": _peak_force(worst),
            "bending_Pa": stress.bending,
            "ovalising_Pa": stress.ovalising,
            "stress_Pa": stress.combined,
            "ovality_m": stress.ovality,
            "safety": min(map(self._safety_factor, cycles)),
        }

    def not_judged(self) -> Iterator[Judgement]:
        """Yield the pin's fatigue, if the file gives no tensile strength."""
        if not self.section.tensile_strength:
            yield unjudged(catalogue.PISTON_PIN, "engine.piston.pin.tensile_strength", "missing")
