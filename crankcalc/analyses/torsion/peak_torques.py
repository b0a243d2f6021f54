"""This module finds the greatest torques of a shaft line's parts, with the mean torque in them.

Torques are real, not referred, and in N·m. An index is that of a part of the line.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.model import LinePart
from crankcalc.duty.condition import OperatingCondition
from crankcalc.numerics.arrays import Reals
from crankcalc.operation.line.coverage import propulsion_shafts
from crankcalc.operation.line.phases import at_phases_of_peak
from crankcalc.operation.line.response import LoadCaseResponse
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.verdicts import catalogue


class GoverningTorque(NamedTuple):
    """A governing torque is a part's greatest over the duty, with the condition that gives it."""

    part: LinePart
    torque: float  # in either direction, so never negative
    condition: OperatingCondition


def peak_torques_in(response: LoadCaseResponse) -> Reals:
    """Return the peak torques that count for strength in one load case, as shaft × speed.

    The speeds of a barred range are left out, since the passage through it is judged by itself. At
    overspeed every speed counts.
    """
    assessment = response.assessment
    added = (response.means_for_strength - assessment.means)[assessment.shafts]
    torques: Reals = np.abs(assessment.extremes + added).max(axis=0)
    return torques if response.is_overspeed else np.where(assessment.may_stay, torques, 0.0)


def _governing_or_failing(peaks: dict[int, GoverningTorque]) -> list[int]:
    """Return the parts that are over their peak limit or yield, or are the nearest to either."""
    shares = np.nan_to_num(
        [[torque / part.max_peak, torque / part.yield_torque] for part, torque, _ in peaks.values()]
    ).reshape(-1, 2)
    counts = shares > np.minimum(0.999 * shares.max(axis=0, initial=0.0), 1.0)
    return [index for index, row in zip(peaks, counts, strict=True) if row.any()]


@dataclass(frozen=True)
class PartTorques:
    """Part torques are the peak, mean and rated torques on which a line's strength is judged."""

    solution: TorsionSolution

    @cached_property
    def peaks(self) -> dict[int, GoverningTorque]:
        """Return each elastic part's greatest torque, mean and vibratory together, by index.

        Of equal peaks, the first load case governs.
        """
        peaks: dict[int, GoverningTorque] = {}
        governing = {}
        for response in self.solution.responses(catalogue.PEAK_TORQUE.load_cases):
            assessment = response.assessment
            for index, by_speed in zip(assessment.shafts, peak_torques_in(response), strict=True):
                if index not in peaks or by_speed.max() > peaks[index].torque * (1 + 1e-9):
                    condition = response.condition_at(assessment.speeds[by_speed.argmax()])
                    part = assessment.system.parts[index]
                    peaks[index] = GoverningTorque(part, by_speed.max(), condition)
                    governing[index] = assessment
        for index in _governing_or_failing(peaks):
            condition = at_phases_of_peak(peaks[index].condition, governing[index], index)
            peaks[index] = peaks[index]._replace(condition=condition)
        return peaks

    @cached_property
    def rated(self) -> list[float]:
        """Return every part's mean torque at the rated speed, under the duty's load.

        With no rated speed, the highest speed that is solved stands for it. A torque of 0 means
        that the file gives the part no mean torque.
        """
        solution = self.solution
        loading = solution.loading.at_load(None)
        speed = np.array([solution.run.machine.speed or solution.judged_assessment.speeds[-1]])
        system = solution.normal_firing.system.with_loading(loading.mean_load_for_strength)
        return np.abs(system.mean_torques(loading.excitation(None), speed))[:, 0].tolist()

    @cached_property
    def least_diameters(self) -> dict[int, float]:
        """Return the diameter in m that IACS UR M68 asks of each classed propulsion shaft.

        It follows from the rated torque, so a shaft that has none is left out.
        """
        line = self.solution.shaft_line
        return {
            index: classed.least_diameter(self.rated[index])
            for index in sorted(propulsion_shafts(line))
            if (classed := line.parts[index].classed) and self.rated[index]
        }

    def greatest_mean(self, index: int) -> GoverningTorque:
        """Return a part's greatest mean torque in continuous running.

        Of equal torques, the first load case governs, and within it the highest speed.
        """
        by_load_case = []
        for response in self.solution.responses(catalogue.NOMINAL_TORQUE.load_cases):
            assessment = response.assessment
            means = np.abs(response.means_for_strength[index])
            at = np.flatnonzero(means >= means.max() * (1 - 1e-9))[-1]
            condition = response.condition_at(assessment.speeds[at])
            by_load_case.append(
                GoverningTorque(assessment.system.parts[index], means[at], condition)
            )
        greatest = max(mean.torque for mean in by_load_case)
        return next(mean for mean in by_load_case if mean.torque >= greatest * (1 - 1e-9))
