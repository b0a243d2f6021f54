"""A crosshead machine is judged by its piston rod, its frame's rating and its load reversal.

The rod load is the force along the bore at the crosshead pin, with compression positive. It must
reverse in each cycle, so that oil reaches both sides of that pin.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from crankcalc.analyses.rod.cycles import RodCycle
from crankcalc.analyses.rod.shank import REQUIRED_FATIGUE_SAFETY_FACTOR, REQUIRED_SAFETY_FACTOR
from crankcalc.mechanics.joint_forces import load_reversal, piston_rod_thrust
from crankcalc.mechanics.rod.parts import pinned_euler_load
from crankcalc.numerics.arrays import Reals
from crankcalc.results.tables import with_heading
from crankcalc.spec.building.engine.pistons import endurance_of
from crankcalc.spec.models.parts import PistonSection
from crankcalc.spec.models.rod_parts import ReversalSection
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.criterion import Criterion
from crankcalc.verdicts.judgement import Bound, Judgement, Outcome, compared, unjudged

_THREAD_NOTCH_FACTOR = 3.0  # on the stress amplitude at a thread's root, unless the file gives one
_FRAME_RATING_KEYS = ("max_tension", "max_compression", "max_gas_load")


class _CrossheadLoads(NamedTuple):
    """These are one cycle's peak loads in N, each at least 0, and its rod load's reversal."""

    gas: float  # of the gas alone, in either direction
    tension: float
    compression: float
    reversal_angle: float  # rad; see `load_reversal`
    reversal_share: float


def _crosshead_loads(cycle: RodCycle) -> _CrossheadLoads:
    rod_load = cycle.forces.piston_pin.real
    angle, share = load_reversal(rod_load, cycle.grid.weights, cycle.running.train.cycle)
    gas = np.abs(cycle.gas_force).max()
    return _CrossheadLoads(gas, max(-rod_load.min(), 0.0), max(rod_load.max(), 0.0), angle, share)


@dataclass(frozen=True)
class PistonRod:
    """This rod part is a piston rod, together with the crosshead pin that it loads."""

    table: ClassVar[str] = "piston_rod"

    piston: PistonSection
    is_compressor: bool

    def _thrust(self, cycle: RodCycle) -> Reals:
        pin_load, crosshead_mass = cycle.forces.piston_pin.real, self.piston.crosshead_mass or 0.0
        return piston_rod_thrust(cycle.running, cycle.motion, pin_load, crosshead_mass)

    @property
    def _least_area(self) -> float:
        """Return the area at the thread's root, or else the rod's, or NaN if neither is given."""
        diameter = self.piston.rod_root_diameter or self.piston.rod_diameter or math.nan
        return math.pi / 4 * diameter**2

    def _peak_stress(self, cycle: RodCycle) -> float:
        return float(np.abs(self._thrust(cycle)).max()) / self._least_area

    def _static_safety_factor(self, cycle: RodCycle) -> float:
        """Return the safety factor against yield and, if the length is given, against buckling.

        It is NaN without the rod's material or diameter.
        """
        piston = self.piston
        material = piston.rod_material
        if material is None or not piston.rod_diameter:
            return math.nan
        utilisation = self._peak_stress(cycle) / material.elastic_limit
        if piston.rod_length:
            euler_load = pinned_euler_load(
                piston.rod_diameter, piston.rod_length, material.youngs_modulus
            )
            utilisation = max(utilisation, self._thrust(cycle).max() / euler_load)
        return 1 / utilisation if utilisation else math.inf

    @property
    def _notch_factor(self) -> float:
        default = _THREAD_NOTCH_FACTOR if self.piston.rod_root_diameter else 1.0
        return self.piston.rod_notch_factor or default

    def _fatigue_safety_factor(self, cycle: RodCycle) -> float:
        """Return the safety factor by Goodman's line; NaN at a standstill or with no strength."""
        goodman = endurance_of(self.piston.rod_material)
        if goodman is None or not cycle.condition.speed:
            return math.nan
        stress = -self._thrust(cycle) / self._least_area
        return goodman.safety_factor(
            self._notch_factor * np.ptp(stress) / 2, (stress.max() + stress.min()) / 2
        )

    @property
    def _required_reversal(self) -> ReversalSection | None:
        """Return the file's least reversal, or a compressor's default, or else None."""
        return self.piston.min_reversal or (ReversalSection() if self.is_compressor else None)

    def _judge_strength(self, cycle: RodCycle) -> Iterator[Judgement]:
        piston = self.piston
        if piston.rod_material is None:
            return
        required = piston.min_safety or REQUIRED_SAFETY_FACTOR
        static = compared("min", self._static_safety_factor(cycle), required)
        yield static.replace(criterion=catalogue.PISTON_ROD, result="rod.piston_rod.safety")
        if math.isnan(safety_factor := self._fatigue_safety_factor(cycle)):
            return
        required = piston.rod_material.min_safety or REQUIRED_FATIGUE_SAFETY_FACTOR
        fatigue = compared("min", safety_factor, required)
        is_notch_assumed = self._notch_factor > 1 and not piston.rod_notch_factor
        if fatigue.outcome is Outcome.FAIL and is_notch_assumed:
            reason = "The thread's rod_notch_factor is taken as 3; a preloaded one has less."
            fatigue = fatigue.replace(reason=reason)
        yield fatigue.replace(
            criterion=catalogue.PISTON_ROD_FATIGUE, result="rod.piston_rod.fatigue_safety"
        )

    def _judge_rod_load(self, cycle: RodCycle) -> Iterator[Judgement]:
        """Yield each of the frame's ratings and the reversal's two figures, if it has a limit."""
        piston = self.piston
        loads = _crosshead_loads(cycle)
        tests: list[tuple[Criterion, str, Bound, float, float | None]] = [
            (catalogue.ROD_LOAD_TENSION, "tension_N", "max", loads.tension, piston.max_tension),
            (
                catalogue.ROD_LOAD_COMPRESSION,
                "compression_N",
                "max",
                loads.compression,
                piston.max_compression,
            ),
            (catalogue.GAS_LOAD, "gas_N", "max", loads.gas, piston.max_gas_load),
        ]
        if required := self._required_reversal:
            angle, share = math.degrees(loads.reversal_angle), loads.reversal_share
            least_angle = math.degrees(required.angle)
            tests += [
                (catalogue.REVERSAL_ANGLE, "reversal_deg", "min", angle, least_angle),
                (catalogue.REVERSAL_SHARE, "reversal_share", "min", share, required.share),
            ]
        for criterion, column, bound, value, limit in tests:
            if limit is not None:
                yield compared(
                    bound, value, limit, criterion=criterion, result=f"rod.piston_rod.{column}"
                )

    def judgements(self, cycle: RodCycle) -> Iterator[Judgement]:
        """Yield the piston rod's safety factors and, while running, the rod load's criteria."""
        yield from self._judge_strength(cycle)
        if cycle.condition.speed:  # a frame is rated for running
            yield from self._judge_rod_load(cycle)

    def row(self, cycles: list[RodCycle]) -> dict[str, Any]:
        """Return each figure at its own worst. A standstill counts only for the static strength."""
        running = [cycle for cycle in cycles if cycle.condition.speed]
        by_cycle = [_crosshead_loads(cycle) for cycle in running]
        reversal_angle = min(loads.reversal_angle for loads in by_cycle)
        return {
            with_heading("gas_N", "gas load"): max(loads.gas for loads in by_cycle),
            "tension_N": max(loads.tension for loads in by_cycle),
            "compression_N": max(loads.compression for loads in by_cycle),
            "reversal_deg": round(math.degrees(reversal_angle), 1),
            "reversal_share": min(loads.reversal_share for loads in by_cycle),
            "stress_Pa": max(map(self._peak_stress, cycles)),
            "safety": min(map(self._static_safety_factor, cycles)),
            "fatigue_safety": min(map(self._fatigue_safety_factor, running)),
        }

    def not_judged(self) -> Iterator[Judgement]:
        """Yield what the file lacks for the piston rod, and a compressor's missing frame rating."""
        piston = self.piston
        key, alias = "engine.piston", catalogue.PISTON_ROD.name
        if piston.rod_material is None:
            keys = f"{key}: rod_diameter, rod_material, rod_length, rod_root_diameter"
            whole = unjudged(catalogue.PISTON_ROD, keys, "missing")
            yield whole.about(catalogue.PISTON_ROD, catalogue.PISTON_ROD_FATIGUE)
        else:
            if not piston.rod_length:
                yield unjudged(
                    catalogue.PISTON_ROD,
                    f"{key}.rod_length",
                    "missing",
                    "piston rod's buckling",
                    alias,
                ).about(is_partial=True)
            if endurance_of(piston.rod_material) is None:
                keys = f"{key}.rod_material.tensile_strength"
                yield unjudged(catalogue.PISTON_ROD_FATIGUE, keys, "missing", alias=alias)
            elif not piston.given("rod_root_diameter", "rod_notch_factor"):
                yield unjudged(
                    catalogue.PISTON_ROD_FATIGUE,
                    f"{key}.rod_root_diameter",
                    "missing",
                    "piston rod's thread",
                    alias,
                ).about(is_partial=True)
        if self.is_compressor and not piston.given(*_FRAME_RATING_KEYS):
            yield unjudged(
                catalogue.FRAME_RATING, f"{key}: {', '.join(_FRAME_RATING_KEYS)}", "no limit"
            )
