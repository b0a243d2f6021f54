"""A crosshead machine's piston rod, its frame's rating, and the reversal at its crosshead pin."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from crankcalc.analyses.rod.cycles import Cycle
from crankcalc.analyses.rod.shank import REQUIRED_FATIGUE_SAFETY, REQUIRED_SAFETY
from crankcalc.mechanics.crank_train.joint_forces import load_reversal
from crankcalc.mechanics.rod.parts import pinned_euler_load
from crankcalc.numerics.arrays import Reals
from crankcalc.results.tables import with_heading
from crankcalc.spec.building.engine.pistons import endurance_of
from crankcalc.spec.models import parts
from crankcalc.spec.models.rod_parts import ReversalSection
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.criterion import Criterion
from crankcalc.verdicts.judgement import Bound, Judgement, Outcome, compared, unjudged

_THREAD_NOTCH = 3.0
_RATINGS = ("max_tension", "max_compression", "max_gas_load")


class Loads(NamedTuple):
    """The greatest in one cycle. Tension and compression are at the crosshead pin."""

    gas: float
    tension: float
    compression: float
    reversal_angle: float
    reversal_share: float


def _area(diameter: float | None) -> float:
    return math.pi / 4 * (diameter or math.nan) ** 2


def _loads(cycle: Cycle) -> Loads:
    pin = cycle.forces.piston_pin.real
    angle, share = load_reversal(pin, cycle.grid.weights, cycle.running.train.cycle)
    gas = np.abs(cycle.gas_force).max()
    return Loads(gas, max(-pin.min(), 0.0), max(pin.max(), 0.0), angle, share)


@dataclass
class PistonRod:
    piston: parts.PistonSection
    is_compressor: bool
    table: str = "piston_rod"

    def _thrust(self, cycle: Cycle) -> Reals:
        """In the piston rod, which does not drive the crosshead."""
        acceleration = cycle.motion.piston.acceleration(cycle.running.speed, 0.0)
        return cycle.forces.piston_pin.real - (self.piston.crosshead_mass or 0.0) * acceleration

    @property
    def _least_area(self) -> float:
        return _area(self.piston.rod_root_diameter or self.piston.rod_diameter)

    def _stress(self, cycle: Cycle) -> float:
        return float(np.abs(self._thrust(cycle)).max()) / self._least_area

    def _static_safety(self, cycle: Cycle) -> float:
        piston = self.piston
        material = self.piston.rod_material
        if material is None or not piston.rod_diameter:
            return math.nan
        usage = self._stress(cycle) / material.elastic_limit
        if piston.rod_length:
            euler = pinned_euler_load(
                piston.rod_diameter, piston.rod_length, material.youngs_modulus
            )
            usage = max(usage, self._thrust(cycle).max() / euler)
        return 1 / usage if usage else math.inf

    @property
    def _notch(self) -> float:
        usual = _THREAD_NOTCH if self.piston.rod_root_diameter else 1.0
        return self.piston.rod_notch_factor or usual

    def _fatigue_safety(self, cycle: Cycle) -> float:
        endurance = endurance_of(self.piston.rod_material)
        if endurance is None or not cycle.condition.speed:
            return math.nan
        stress = -self._thrust(cycle) / self._least_area
        return endurance.safety_factor(
            self._notch * np.ptp(stress) / 2, (stress.max() + stress.min()) / 2
        )

    @property
    def _least_reversal(self) -> ReversalSection | None:
        return self.piston.min_reversal or (ReversalSection() if self.is_compressor else None)

    def _strength(self, cycle: Cycle) -> Iterator[Judgement]:
        piston = self.piston
        if piston.rod_material is None:
            return
        found = compared("min", self._static_safety(cycle), piston.min_safety or REQUIRED_SAFETY)
        yield found.replace(criterion=catalogue.PISTON_ROD, result="rod.piston_rod.safety")
        if math.isnan(safety := self._fatigue_safety(cycle)):
            return
        found = compared("min", safety, piston.rod_material.min_safety or REQUIRED_FATIGUE_SAFETY)
        if found.outcome is Outcome.FAIL and self._notch > 1 and not piston.rod_notch_factor:
            reason = "The thread's rod_notch_factor is taken as 3; a preloaded one has less."
            found = found.replace(reason=reason)
        yield found.replace(
            criterion=catalogue.PISTON_ROD_FATIGUE, result="rod.piston_rod.fatigue_safety"
        )

    def judgements(self, cycle: Cycle) -> Iterator[Judgement]:
        yield from self._strength(cycle)
        if not cycle.condition.speed:  # a frame is rated for running
            return
        piston = self.piston
        loads = _loads(cycle)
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
        if least := self._least_reversal:
            angle, wanted = map(math.degrees, (loads.reversal_angle, least.angle))
            tests.append((catalogue.REVERSAL_ANGLE, "reversal_deg", "min", angle, wanted))
            tests.append(
                (
                    catalogue.REVERSAL_SHARE,
                    "reversal_share",
                    "min",
                    loads.reversal_share,
                    least.share,
                )
            )
        for criterion, column, bound, value, limit in tests:
            if limit is not None:
                yield compared(
                    bound, value, limit, criterion=criterion, result=f"rod.piston_rod.{column}"
                )

    def row(self, cycles: list[Cycle]) -> dict[str, Any]:
        running = [cycle for cycle in cycles if cycle.condition.speed]
        each = [_loads(cycle) for cycle in running]
        return {
            with_heading("gas_N", "gas load"): max(loads.gas for loads in each),
            "tension_N": max(loads.tension for loads in each),
            "compression_N": max(loads.compression for loads in each),
            "reversal_deg": round(math.degrees(min(loads.reversal_angle for loads in each)), 1),
            "reversal_share": min(loads.reversal_share for loads in each),
            "stress_Pa": max(map(self._stress, cycles)),
            "safety": min(map(self._static_safety, cycles)),
            "fatigue_safety": min(map(self._fatigue_safety, running)),
        }

    def not_judged(self) -> Iterator[Judgement]:
        piston = self.piston
        key, alias = "engine.piston", catalogue.PISTON_ROD.name
        if piston.rod_material is None:
            keys = f"{key}: rod_diameter, rod_material, rod_length, rod_root_diameter"
            yield unjudged(catalogue.PISTON_ROD, keys, "missing")
        else:
            if not piston.rod_length:
                yield unjudged(
                    catalogue.PISTON_ROD,
                    f"{key}.rod_length",
                    "missing",
                    "piston rod's buckling",
                    alias,
                )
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
                )
        if self.is_compressor and not piston.given(*_RATINGS):
            yield unjudged(catalogue.FRAME_RATING, f"{key}: {', '.join(_RATINGS)}", "no limit")
