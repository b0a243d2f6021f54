"""The mean and the vibratory torque together: peak limits, yield, and the class's diameter."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.model import LinePart, walk
from crankcalc.duty.condition import OperatingCondition
from crankcalc.operation.line.coverage import touches_cylinders, without_a_limit
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.output.cells import format_quantity
from crankcalc.results.tables import Columns, from_records, with_heading
from crankcalc.spec.building.line.coupling_limits import COUPLING_LIMIT_ADVICE
from crankcalc.spec.building.line.shaft_line import ShaftLine
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.criterion import Criterion
from crankcalc.verdicts.judgement import (
    Caution,
    Judgement,
    Outcome,
    compared,
    least_margin,
    merge_findings,
    unjudged,
)

_MOST_VIBRATORY = 1.5  # times the rated torque; only a warning
_STRENGTH_KEYS = {
    "shaft": "tensile_strength",
    "coupling": "max_peak_torque",
    "gear": "max_peak_torque",
}


class Peak(NamedTuple):
    part: LinePart
    torque: float
    condition: OperatingCondition


def _propulsion_shafts(line: ShaftLine) -> set[int]:
    """Between the propeller and a gear or whatever drives it."""
    if line.propeller is None:
        return set()
    masses = line.section.masses
    reached = {line.propeller}
    found = set()
    for index, near, far in walk(len(line.discs), line.links, line.propeller):
        # A table's rigid joint is a gear that changes no speed.
        if near not in reached or not math.isclose(line.discs[near].ratio, line.discs[far].ratio):
            continue
        if line.parts[index].kind != "gear":
            found.add(index)
        if far < len(masses) and not (masses[far].cylinders or masses[far].drives):
            reached.add(far)
    return found


def _has_a_strength(part: LinePart) -> bool:
    return part.max_mean > 0 or part.max_peak > 0 or part.yield_torque > 0


def _worst_of(judgements: list[Judgement]) -> Iterator[Judgement]:
    """With the reasons of all that fail."""
    if judgements:
        yield least_margin(judgements).replace(reason=merge_findings(judgements).reason)


@dataclass(frozen=True)
class Strength:
    solution: TorsionSolution

    @cached_property
    def _peaks(self) -> dict[int, Peak]:
        """Each spring's greatest. A barred range is left to its passage."""
        solution = self.solution
        found: dict[int, Peak] = {}
        for way in solution.responses(catalogue.PEAK_TORQUE.load_cases):
            line = way.assessment
            torques = line.peaks if way.is_overspeed else np.where(line.may_stay, line.peaks, 0.0)
            for index, by_speed in zip(line.shafts, torques, strict=True):
                if index not in found or by_speed.max() > found[index].torque * (1 + 1e-9):
                    condition = way.condition_at(line.speeds[by_speed.argmax()])
                    found[index] = Peak(line.system.parts[index], by_speed.max(), condition)
        return found

    @cached_property
    def _rated_torques(self) -> list[float]:
        """By part, at the rated speed and full load."""
        solution = self.solution
        sources = solution.sources.at_load(None)
        speed = np.array([solution.run.machine.speed or solution.judged.speeds[-1]])
        system = solution.normal_firing.system.with_loading(sources.mean_load)
        return np.abs(system.mean_torques(sources.excitation(None), speed))[:, 0].tolist()

    @cached_property
    def _least_diameters(self) -> dict[int, float]:
        line = self.solution.spec
        return {
            index: classed.least_diameter(self._rated_torques[index])
            for index in sorted(_propulsion_shafts(line))
            if (classed := line.parts[index].classed) and self._rated_torques[index]
        }

    def _greatest_mean(self, index: int) -> Peak:
        found = []
        for way in self.solution.responses(catalogue.NOMINAL_TORQUE.load_cases):
            line = way.assessment
            means = np.abs(line.means[index])
            # Of equal ones, that at the highest speed.
            at = np.flatnonzero(means >= means.max() * (1 - 1e-9))[-1]
            found.append(
                Peak(line.system.parts[index], means[at], way.condition_at(line.speeds[at]))
            )
        greatest = max(peak.torque for peak in found)
        return next(peak for peak in found if peak.torque >= greatest * (1 - 1e-9))

    def table(self) -> Columns:
        return from_records(
            {
                "shaft": part.name,
                "condition": str(condition),
                "peak_Nm": torque,
                "peak_stress_Pa": torque / part.section_modulus,
                with_heading("peak_utilisation", "of its peak limit"): torque / part.max_peak,
                with_heading("yield_utilisation", "of yield"): torque / part.yield_torque,
                with_heading("least_diameter_m", "rule's diameter"): self._least_diameters.get(
                    index, math.nan
                ),
                "unbounded": math.isinf(torque),
                with_heading("mean_Nm", "greatest mean"): self._greatest_mean(index).torque,
            }
            for index, (part, torque, condition) in self._peaks.items()
        )

    def _share(
        self, criterion: Criterion, column: str, words: str, peak: Peak, limit: float
    ) -> Judgement:
        share = peak.torque / limit
        found = compared("max", share, 1.0, criterion=criterion, result=f"torsion.peaks.{column}")
        found = found.replace(part=peak.part.name, condition=peak.condition)
        if found.outcome.passes:
            return found
        size = format_quantity("torque_Nm", peak.torque, "si", digits=3)
        reason = f"{peak.part.name} carries {size} with the mean at {peak.condition}, {words}."
        return found.replace(reason=reason)

    def _diameter(self, index: int, least: float) -> Judgement:
        part = self.solution.spec.parts[index]
        assert part.classed
        found = compared(
            "min",
            part.classed.diameter,
            least,
            criterion=catalogue.SHAFT_DIAMETER,
            result="torsion.peaks.least_diameter_m",
            part=part.name,
        )
        if found.outcome is Outcome.PASS:
            return found
        reason = (
            f"{part.name} is {part.classed.diameter * 1e3:.4g} mm, where the class rule asks for "
            f"{least * 1e3:.4g} mm; 'rule: none' frees a shaft that is not classed."
        )
        return found.replace(reason=reason)

    def _nominal(self, index: int) -> Judgement:
        part, torque, condition = self._greatest_mean(index)
        judged = compared(
            "max",
            torque,
            part.max_mean,
            criterion=catalogue.NOMINAL_TORQUE,
            result="torsion.peaks.mean_Nm",
        )
        judged = judged.replace(part=part.name, condition=condition)
        if judged.outcome.passes:
            return judged
        size = format_quantity("torque_Nm", torque, "si", digits=3)
        return judged.replace(
            reason=f"{part.name} carries a mean of {size} at {condition}, over its nominal torque."
        )

    def cautions(self) -> Iterator[Caution]:
        """Of each `max_torque` that is too high for a vibratory torque, by what it carries."""
        line = self.solution.spec
        for index, part in enumerate(line.parts):
            if part.kind != "coupling" or not line.section.couplings[int(part.path[-1])].max_torque:
                continue
            if part.max_torque > _MOST_VIBRATORY * self._rated_torques[index] > 0:
                times = part.max_torque / self._rated_torques[index]
                message = f"is {times:.2g} times the rated torque, much for a vibratory one"
                yield Caution((*part.path, "max_torque"), f"{message}. {COUPLING_LIMIT_ADVICE}")

    @cached_property
    def judgements(self) -> list[Judgement]:
        parts = self.solution.spec.parts
        if not any(map(_has_a_strength, parts)):
            return []
        over, yields = "over its peak limit", "and may yield"
        peaks = self._peaks.values()
        by_maker = [
            self._share(catalogue.PEAK_TORQUE, "peak_utilisation", over, peak, peak.part.max_peak)
            for peak in peaks
            if peak.part.max_peak > 0
        ]
        by_steel = [
            self._share(
                catalogue.SHAFT_YIELD, "yield_utilisation", yields, peak, peak.part.yield_torque
            )
            for peak in peaks
            if peak.part.yield_torque > 0
        ]
        by_rule = [self._diameter(*pair) for pair in self._least_diameters.items()]
        by_mean = [self._nominal(index) for index, part in enumerate(parts) if part.max_mean > 0]
        kinds = by_mean, by_maker, by_steel, by_rule
        return [worst for judgements in kinds for worst in _worst_of(judgements)]

    def _could_fail_with(self, index: int, more: float) -> bool:
        """With so much more mean torque, referred."""
        part = self.solution.spec.parts[index]
        more /= self.solution.system.part_ratios[index]
        peak = self._peaks[index].torque + more
        if self._greatest_mean(index).torque + more > part.max_mean:
            return True
        if peak > part.max_peak or peak > part.yield_torque:
            return True
        if not (part.classed and index in _propulsion_shafts(self.solution.spec)):
            return False
        return (
            part.classed.least_diameter(self._rated_torques[index] + more) > part.classed.diameter
        )

    @cached_property
    def doubts(self) -> list[Judgement]:
        """The mean torque is the load's, which proves nothing if the engine has far more."""
        sources = self.solution.sources
        if not (self.judgements and (caution := sources.shortfall())):
            return []
        if not any(self._could_fail_with(index, sources.spare_torque) for index in self._peaks):
            return []
        reason = f"The mean torque is in doubt: {caution.message}."
        return [Judgement(Outcome.UNPROVEN, reason, cautions=(caution,))]

    @property
    def knows_the_mean(self) -> bool:
        return any(self._rated_torques)

    def not_judged(self) -> Iterator[Judgement]:
        """A drawn crankshaft's throws are its own criterion's."""
        line = self.solution.spec
        engine = self.solution.run.machine.engine
        if not self.knows_the_mean:
            keys = "shaft_line.propeller.power, or a mass's absorbs"
            yield unjudged(catalogue.MEAN_TORQUE, keys, "no mean torque is known")
            return
        is_drawn = engine is not None and engine.crankshaft is not None
        unrated = [
            index
            for index in self.solution.system.springs
            if self._rated_torques[index]
            and not _has_a_strength(line.parts[index])
            and not (is_drawn and touches_cylinders(line, index))
        ]
        if unrated:
            yield without_a_limit(line, catalogue.MEAN_TORQUE, unrated, _STRENGTH_KEYS)
