"""The shank against yield and buckling, and against fatigue."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from crankcalc.analyses.rod.cycles import Cycle
from crankcalc.analyses.rod.part import where
from crankcalc.mechanics.rod import shank as physics
from crankcalc.mechanics.rod.parts import GoodmanLine
from crankcalc.numerics.arrays import Reals
from crankcalc.results.tables import with_heading
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, compared, unjudged

REQUIRED_SAFETY = 1.5  # leaves room for the loads' doubt
REQUIRED_FATIGUE_SAFETY = 1.3
_EVERY = 8  # of the angles are solved, beside those near the greatest forces
_NEAR_THE_GREATEST = 0.98


@lru_cache(maxsize=1)
def _telling_loads(
    cycle: Cycle, shank: physics.ShankBeam
) -> tuple[Reals, Reals, physics.LoadedShank]:
    """The thrust at the top and the foot, and the bent shank, at the angles that may be worst."""
    top, foot = physics.end_thrusts(
        cycle.cylinder, shank, cycle.motion, cycle.forces, cycle.inertia
    )
    bending = physics.whip_load(shank, cycle.inertia, cycle.forces.link_moment)
    kept = np.arange(len(top)) % _EVERY == 0
    for size in (top, -top, foot, -foot, np.abs(bending.end_moment)):
        kept |= size > _NEAR_THE_GREATEST * max(size.max(), 0.0)
    top, foot = top[kept], foot[kept]
    return top, foot, physics.LoadedShank(shank, bending.at(kept), physics.larger_thrust(top, foot))


@lru_cache(maxsize=128)
def _least_safety(cycle: Cycle, shank: physics.ShankBeam) -> float:
    *_, bent = _telling_loads(cycle, shank)
    return float(physics.screened_safety_factors(bent).min())


@dataclass
class Shank:
    shank: physics.ShankBeam
    required: float
    table: str = "duty"

    def judgements(self, cycle: Cycle) -> Iterator[Judgement]:
        safety = _least_safety(cycle, self.shank)
        yield compared(
            "min", safety, self.required, criterion=catalogue.ROD_SHANK, result="rod.duty.safety"
        )

    def row(self, cycles: list[Cycle]) -> dict[str, Any]:
        worst = min(cycles, key=lambda cycle: _least_safety(cycle, self.shank))
        safety = _least_safety(worst, self.shank)
        return {
            **where(worst),
            "safety": safety,
            with_heading("min_safety", "required"): self.required,
        }

    def not_judged(self) -> Iterator[Judgement]:
        if math.isnan(self.shank.second_moment_across):
            keys = "engine.rod.section.second_moment_across"
            yield unjudged(catalogue.ROD_SHANK, keys, "missing", "rod buckling across", "shank")


class _Fibre(NamedTuple):
    safety: float
    amplitude: float
    mean: float


@lru_cache(maxsize=128)
def _worst_fibre(cycle: Cycle, shank: physics.ShankBeam, endurance: GoodmanLine) -> _Fibre:
    top, foot, bent = _telling_loads(cycle, shank)
    stresses = bent.fibre_stresses(top, foot)
    highest = stresses.max(axis=0)
    lowest = stresses.min(axis=0)
    amplitudes, means = (highest - lowest) / 2, (highest + lowest) / 2
    at = endurance.utilisation(amplitudes, means).argmax()
    has_buckled = max(top.max(), foot.max()) >= shank.euler_load
    safety = 0.0 if has_buckled else endurance.safety_factor(amplitudes[at], means[at])
    return _Fibre(safety, amplitudes[at], means[at])


@dataclass
class Fatigue:
    shank: physics.ShankBeam
    endurance: GoodmanLine
    required: float
    table: str = "fatigue"

    def _worst(self, cycle: Cycle) -> _Fibre:
        return _worst_fibre(cycle, self.shank, self.endurance)

    def judgements(self, cycle: Cycle) -> Iterator[Judgement]:
        if cycle.condition.speed:
            found = compared("min", self._worst(cycle).safety, self.required)
            yield found.replace(criterion=catalogue.ROD_FATIGUE, result="rod.fatigue.safety")

    def row(self, cycles: list[Cycle]) -> dict[str, Any]:
        worst = min((cycle for cycle in cycles if cycle.condition.speed), key=self._worst)
        fibre = self._worst(worst)
        return {
            **where(worst),
            "amplitude_Pa": fibre.amplitude,
            "mean_Pa": fibre.mean,
            "safety": fibre.safety,
            with_heading("strength_Pa", "fatigue strength"): self.endurance.fatigue_strength,
        }

    def not_judged(self) -> Iterator[Judgement]:
        yield from ()
