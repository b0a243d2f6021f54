"""The shank is judged over the duty against yield and buckling, and against fatigue."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from crankcalc.analyses.rod.cycles import RodCycle
from crankcalc.analyses.rod.part import condition_columns
from crankcalc.mechanics.rod import shank as physics
from crankcalc.mechanics.rod.parts import GoodmanLine
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.results.tables import with_heading
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, compared, unjudged

REQUIRED_SAFETY_FACTOR = 1.5  # against yield and buckling; it allows for uncertain loads
REQUIRED_FATIGUE_SAFETY_FACTOR = 1.3
_ANGLE_STRIDE = 8  # away from the peak loads, one crank angle in so many is solved
_NEAR_A_PEAK = 0.98  # the share of a load's peak above which every crank angle is solved


def _angles_to_solve(top: Reals, foot: Reals, end_moment: Reals) -> Flags:
    """Return whether the beam-column is to be solved, at each crank angle of a cycle.

    Screening: it is solved wherever the compression or the tension at either end, or the link rods'
    moment, is within 2 % of its peak, and elsewhere only at every eighth angle. Those loads hold
    all that the gas does, and so all sharp peaks. Between their peaks only the whip can govern,
    which is close to a sine of the crank angle. Samples 4° apart may miss its top. Where a heavy
    whip governs, the safety factor may therefore be too high by a few tenths of a per cent.
    """
    if is_exhaustive():
        return np.ones(len(top), bool)
    is_solved = np.arange(len(top)) % _ANGLE_STRIDE == 0
    for load in (top, -top, foot, -foot, np.abs(end_moment)):
        is_solved |= load > _NEAR_A_PEAK * max(load.max(), 0.0)
    return is_solved


class _ShankOverCycle(NamedTuple):
    """These figures sum up one cycle. The arrays are by place along both outer fibres."""

    least_safety_factor: float  # against yield and buckling
    stress_amplitudes: Reals  # Pa
    mean_stresses: Reals  # Pa, with tension positive
    has_buckled: bool  # in the plane of motion


def _solve_shank(cycle: RodCycle, beam: physics.ShankBeam) -> _ShankOverCycle:
    """Return the shank's figures in one cycle, which are solved once for both of its criteria."""

    def solve() -> _ShankOverCycle:
        top, foot = physics.end_thrusts(
            cycle.cylinder, beam, cycle.motion, cycle.forces, cycle.inertia
        )
        bending = physics.whip_load(beam, cycle.inertia, cycle.forces.link_moment)
        angles = _angles_to_solve(top, foot, bending.end_moment)
        top, foot = top[angles], foot[angles]
        loaded = physics.LoadedShank(beam, bending.at(angles), physics.larger_thrust(top, foot))
        stresses = loaded.fibre_stresses(top, foot)
        highest, lowest = stresses.max(axis=0), stresses.min(axis=0)
        return _ShankOverCycle(
            least_safety_factor=float(physics.screened_safety_factors(loaded).min()),
            stress_amplitudes=(highest - lowest) / 2,
            mean_stresses=(highest + lowest) / 2,
            has_buckled=max(top.max(), foot.max()) >= beam.euler_load,
        )

    return cycle.keep(beam, solve)


@dataclass(frozen=True)
class ShankStrength:
    """This rod part is the shank, as it is judged against yield and buckling."""

    table: ClassVar[str] = "duty"

    beam: physics.ShankBeam
    required_safety_factor: float

    def _safety_factor(self, cycle: RodCycle) -> float:
        return _solve_shank(cycle, self.beam).least_safety_factor

    def judgements(self, cycle: RodCycle) -> Iterator[Judgement]:
        """Yield the least safety factor at any crank angle of one cycle."""
        strength = compared("min", self._safety_factor(cycle), self.required_safety_factor)
        yield strength.replace(criterion=catalogue.ROD_SHANK, result="rod.duty.safety")

    def row(self, cycles: list[RodCycle]) -> dict[str, Any]:
        """Return the least safety factor in any of these cycles, with its condition."""
        worst = min(cycles, key=self._safety_factor)
        return {
            **condition_columns(worst),
            "safety": self._safety_factor(worst),
            with_heading("min_safety", "required"): self.required_safety_factor,
        }

    def not_judged(self) -> Iterator[Judgement]:
        """Yield the buckling across the plane of motion, if that second moment is unknown."""
        if math.isnan(self.beam.second_moment_across):
            keys = "engine.rod.section.second_moment_across"
            across = unjudged(catalogue.ROD_SHANK, keys, "missing", "rod buckling across", "shank")
            yield across.about(is_partial=True)


class _FibreFatigue(NamedTuple):
    safety_factor: float  # it comes first, so that the weakest of several is their `min`
    amplitude: float  # Pa
    mean: float  # Pa, with tension positive


@dataclass(frozen=True)
class ShankFatigue:
    """This rod part is the shank, as it is judged against fatigue by Goodman's line."""

    table: ClassVar[str] = "fatigue"

    beam: physics.ShankBeam
    goodman: GoodmanLine
    required_safety_factor: float

    def _worst_fibre(self, cycle: RodCycle) -> _FibreFatigue:
        """Return the weakest place on either outer fibre. A buckled shank's safety factor is 0."""
        shank = _solve_shank(cycle, self.beam)
        place = self.goodman.utilisation(shank.stress_amplitudes, shank.mean_stresses).argmax()
        amplitude, mean = shank.stress_amplitudes[place], shank.mean_stresses[place]
        safety_factor = 0.0 if shank.has_buckled else self.goodman.safety_factor(amplitude, mean)
        return _FibreFatigue(safety_factor, amplitude, mean)

    def judgements(self, cycle: RodCycle) -> Iterator[Judgement]:
        """Yield the worst fibre's safety factor in one cycle, or nothing at a standstill."""
        if cycle.condition.speed:
            safety_factor = self._worst_fibre(cycle).safety_factor
            fatigue = compared("min", safety_factor, self.required_safety_factor)
            yield fatigue.replace(criterion=catalogue.ROD_FATIGUE, result="rod.fatigue.safety")

    def row(self, cycles: list[RodCycle]) -> dict[str, Any]:
        """Return the worst fibre's stresses, in the running cycle with the least safety factor."""
        worst = min((cycle for cycle in cycles if cycle.condition.speed), key=self._worst_fibre)
        fibre = self._worst_fibre(worst)
        return {
            **condition_columns(worst),
            "amplitude_Pa": fibre.amplitude,
            "mean_Pa": fibre.mean,
            "safety": fibre.safety_factor,
            with_heading("strength_Pa", "fatigue strength"): self.goodman.fatigue_strength,
        }

    def not_judged(self) -> Iterator[Judgement]:
        """Yield nothing, since this part exists only where the file gives all that it needs."""
        yield from ()
