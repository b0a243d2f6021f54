"""This module judges what rests on the mean torque: peak and nominal torque, yield and diameter."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from crankcalc.analyses.torsion.answers import strength_answers
from crankcalc.analyses.torsion.peak_torques import GoverningTorque, PartTorques
from crankcalc.driveline.model import LinePart
from crankcalc.operation.line.coverage import touches_cylinders, unjudged_without_limit
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.output.cells import format_torque
from crankcalc.spec.building.line.coupling_limits import COUPLING_LIMIT_ADVICE
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import with_answers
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

_MAX_PLAUSIBLE_VIBRATORY = 1.5  # times the rated torque; a higher `max_torque` is warned of
_STRENGTH_KEYS = {  # the key that gives each kind of part a strength limit
    "shaft": "tensile_strength",
    "coupling": "max_peak_torque",
    "gear": "max_peak_torque",
}


def _has_strength_limit(part: LinePart) -> bool:
    return part.max_mean > 0 or part.max_peak > 0 or part.yield_torque > 0


def _governing(judgements: list[Judgement]) -> Judgement:
    """Return the judgement with the least margin, with the reasons of all that fail."""
    return least_margin(judgements).replace(reason=merge_findings(judgements).reason)


def _judge_peak(
    peak: GoverningTorque, limit: float, criterion: Criterion, column: str, if_it_fails: str
) -> Judgement:
    """Return the judgement of a peak torque as a share of a limit in N·m.

    `column` is where the table `peaks` shows that share, and `if_it_fails` ends the reason.
    """
    part, torque, condition = peak
    judgement = compared(
        "max",
        torque / limit,
        1.0,
        criterion=criterion,
        result=f"torsion.peaks.{column}",
        part=part.name,
        condition=condition,
    )
    if judgement.outcome.passes:
        return judgement
    size = format_torque(torque)
    reason = f"{part.name} carries {size} with the mean at {condition}, {if_it_fails}."
    return judgement.replace(reason=reason)


def _judge_peak_torque(peak: GoverningTorque) -> Judgement:
    return _judge_peak(
        peak, peak.part.max_peak, catalogue.PEAK_TORQUE, "peak_utilisation", "over its peak limit"
    )


def _judge_yield(peak: GoverningTorque) -> Judgement:
    return _judge_peak(
        peak, peak.part.yield_torque, catalogue.SHAFT_YIELD, "yield_utilisation", "and may yield"
    )


def _judge_diameter(part: LinePart, least_diameter: float) -> Judgement:
    """Return the judgement of a classed shaft against the class rule's diameter, in m."""
    assert part.classed
    judgement = compared(
        "min",
        part.classed.diameter,
        least_diameter,
        criterion=catalogue.SHAFT_DIAMETER,
        result="torsion.peaks.least_diameter_m",
        part=part.name,
    )
    if judgement.outcome is Outcome.PASS:
        return judgement
    reason = (
        f"{part.name} is {part.classed.diameter * 1e3:.4g} mm, where the class rule asks for "
        f"{least_diameter * 1e3:.4g} mm; 'rule: none' frees a shaft that is not classed."
    )
    return judgement.replace(reason=reason)


def _judge_nominal_torque(mean: GoverningTorque) -> Judgement:
    """Return the judgement of a coupling's greatest mean torque against its nominal torque."""
    part, torque, condition = mean
    judgement = compared(
        "max",
        torque,
        part.max_mean,
        criterion=catalogue.NOMINAL_TORQUE,
        result="torsion.peaks.mean_Nm",
        part=part.name,
        condition=condition,
    )
    if judgement.outcome.passes:
        return judgement
    size = format_torque(torque)
    return judgement.replace(
        reason=f"{part.name} carries a mean of {size} at {condition}, over its nominal torque."
    )


@dataclass(frozen=True)
class LineStrengthVerdict:
    """A strength verdict says whether a line's parts can carry their mean and peak torques."""

    solution: TorsionSolution

    @cached_property
    def torques(self) -> PartTorques:
        """Return the torques on which the verdict rests."""
        return PartTorques(self.solution)

    @property
    def knows_mean_torque(self) -> bool:
        """Return whether the file gives any part a mean torque, without which no pass counts.

        An operating case with nothing to drive is known to have none.
        """
        return any(self.torques.rated) or self.solution.run.machine.duty.demand == (0, 0)

    @cached_property
    def judgements(self) -> list[Judgement]:
        """Return the governing part's judgement for each criterion that any part has a limit for.

        The criteria are the nominal torque, the peak torque, yield, and the class rule's diameter.
        """
        parts = self.solution.shaft_line.parts
        if not any(map(_has_strength_limit, parts)):
            return []
        torques = self.torques
        peaks = torques.peaks.values()
        by_criterion = [
            [
                _judge_nominal_torque(torques.greatest_mean(index))
                for index, part in enumerate(parts)
                if part.max_mean > 0
            ],
            [_judge_peak_torque(peak) for peak in peaks if peak.part.max_peak > 0],
            [_judge_yield(peak) for peak in peaks if peak.part.yield_torque > 0],
            [
                _judge_diameter(parts[index], least)
                for index, least in torques.least_diameters.items()
            ],
        ]
        answers = strength_answers(self.solution, torques.rated, by_criterion[-1])
        if not self.knows_mean_torque:  # only a failure then counts
            answers = [answer for answer in answers if answer.outcome]
        return with_answers([_governing(by_part) for by_part in by_criterion if by_part], answers)

    def _could_fail_with(self, index: int, referred_extra: float) -> bool:
        """Return whether a part would fail with this much more mean torque, referred, in N·m."""
        part = self.solution.shaft_line.parts[index]
        extra = referred_extra / self.solution.system.part_ratios[index]
        peak = self.torques.peaks[index].torque + extra
        mean = self.torques.greatest_mean(index).torque + extra
        return bool(mean > part.max_mean or peak > part.max_peak or peak > part.yield_torque)

    @cached_property
    def reservations(self) -> list[Judgement]:
        """Return a finding that withholds a pass if the mean torque is implausibly low.

        The mean torque is what the driven machines absorb, which proves nothing if the engine gives
        far more. That matters only if some part would fail with the engine's whole torque. A
        propeller's line is judged with that torque anyway.
        """
        loading = self.solution.loading
        if loading.propeller_torque or not self.judgements:
            return []
        if not (caution := loading.powers.shortfall()):
            return []
        spare = (loading.powers.given - loading.powers.taken) / (loading.machine.speed or 1.0)
        if not any(self._could_fail_with(index, spare) for index in self.torques.peaks):
            return []
        reason = f"The mean torque is implausible: {caution.message}."
        return [Judgement(Outcome.UNPROVEN, reason, cautions=(caution,))]

    def not_judged(self) -> Iterator[Judgement]:
        """Yield a row if no mean torque is known, or if parts that carry one have no limit.

        The throws of a drawn crankshaft are not named, since they have a criterion of their own.
        """
        line = self.solution.shaft_line
        engine = self.solution.run.machine.engine
        if not self.knows_mean_torque:
            keys = "shaft_line.propeller.power, or a mass's absorbs"
            yield unjudged(catalogue.MEAN_TORQUE, keys, "no mean torque is known")
            return
        is_drawn = engine is not None and engine.crankshaft is not None
        unrated = [
            index
            for index in self.solution.system.springs
            if self.torques.rated[index]
            and not _has_strength_limit(line.parts[index])
            and not (is_drawn and touches_cylinders(line, index))
        ]
        if unrated:
            yield unjudged_without_limit(line, catalogue.MEAN_TORQUE, unrated, _STRENGTH_KEYS)

    def cautions(self) -> Iterator[Caution]:
        """Warn of each coupling whose `max_torque` is too high to be a limit on vibration.

        It is compared with the rated torque that the coupling carries. An operating case may carry
        far less than the coupling was chosen for, so only `base` is asked.
        """
        if not self.solution.run.machine.case.is_base:
            return
        line = self.solution.shaft_line
        for index, part in enumerate(line.parts):
            if part.kind != "coupling" or not line.section.couplings[int(part.path[-1])].max_torque:
                continue
            rated = self.torques.rated[index]
            if part.max_torque > _MAX_PLAUSIBLE_VIBRATORY * rated > 0:
                times = part.max_torque / rated
                message = (
                    f"is {times:.2g} times the rated torque, which is high for a vibratory limit"
                )
                yield Caution((*part.path, "max_torque"), f"{message}. {COUPLING_LIMIT_ADVICE}")
