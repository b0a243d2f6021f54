"""The piston pin in bending and ovalising."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from crankcalc.analyses.rod.cycles import Cycle
from crankcalc.analyses.rod.part import where
from crankcalc.mechanics.rod.parts import GoodmanLine, PistonPinTube
from crankcalc.spec.building.engine.pistons import PIN_ENDURANCE
from crankcalc.spec.models import rod_parts as models
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, compared, unjudged


def _force(cycle: Cycle) -> float:
    return float(np.abs(cycle.forces.piston_pin).max())


@dataclass
class PistonPin:
    pin: PistonPinTube
    keys: models.PistonPinSection
    table: str = "pin"

    def _safety(self, cycle: Cycle) -> float:
        """Ovalising pulsates whichever way the force acts, but bending reverses with it."""
        if (tensile := self.keys.tensile_strength) is None:
            return math.nan
        along = cycle.forces.piston_pin.real
        reversed_force = max(min(along.max(), -along.min()), 0.0)
        stress = self.pin.stress(_force(cycle))
        back = self.pin.stress(reversed_force).bending
        amplitude = math.hypot(stress.bending + back, stress.ovalising) / 2
        mean = math.hypot(stress.bending - back, stress.ovalising) / 2
        endurance = GoodmanLine(self.keys.fatigue_strength or PIN_ENDURANCE * tensile, tensile)
        return endurance.safety_factor(amplitude, mean)

    def judgements(self, cycle: Cycle) -> Iterator[Judgement]:
        stress = self.pin.stress(_force(cycle))
        if self.keys.tensile_strength:
            found = compared("min", self._safety(cycle), self.keys.min_safety)
            yield found.replace(criterion=catalogue.PISTON_PIN, result="rod.pin.safety")
        if self.keys.max_ovality:
            found = compared("max", stress.ovality, self.keys.max_ovality)
            yield found.replace(criterion=catalogue.PIN_OVALITY, result="rod.pin.ovality_m")

    def row(self, cycles: list[Cycle]) -> dict[str, Any]:
        worst = max(cycles, key=_force)
        stress = self.pin.stress(_force(worst))
        return {
            **where(worst),
            "force_N": _force(worst),
            "bending_Pa": stress.bending,
            "ovalising_Pa": stress.ovalising,
            "stress_Pa": stress.combined,
            "ovality_m": stress.ovality,
            "safety": min(map(self._safety, cycles)),
        }

    def not_judged(self) -> Iterator[Judgement]:
        if not self.keys.tensile_strength:
            yield unjudged(catalogue.PISTON_PIN, "engine.piston.pin.tensile_strength", "missing")
