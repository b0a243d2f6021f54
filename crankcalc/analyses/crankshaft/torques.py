"""This module finds the greatest alternating torque in the crankshaft, over the speed range.

It tries normal firing, a misfire in each cylinder, no load and the overrun. The torque comes from
the shaft line's torsional vibration, and from a rigid crank too where that line does not model each
throw.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.duty.condition import NO_LOAD, OperatingCondition
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.line import model_limits
from crankcalc.operation.line.coverage import touches_cylinders
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.phases import at_worst_phases
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.spec.building.duty import WORST, firing_cylinders
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement

_NORMAL_FIRING = "all firing"  # a value of the column `case`


class AlternatingTorque(NamedTuple):
    """An alternating torque is half of the torque's range, at its greatest in one load case.

    It is a row of the table `torques`.
    """

    case: str
    speed_rpm: float  # NaN for a torque that the file gives
    shaft: str  # where it acts; empty for a torque that the file gives
    torque_Nm: float
    rigid: bool = False  # it leaves out the torsional vibration


def _misfire_case(cylinder: int | str) -> str:
    return f"cylinder {cylinder} misfiring"


def _outside_barred_ranges(assessment: SteadyAssessment) -> SteadyAssessment:
    """Return the assessment at only the speeds where the engine may stay.

    A posted range is left out, and so is a barred one that may be passed through. Their ends still
    count.
    """
    passable = [barred for barred in assessment.barred if barred.passable]
    if not (passable or assessment.is_posted.any()):
        return assessment
    ends = [end for barred in passable for end in (barred.low, barred.high)]
    speeds = np.r_[assessment.speeds, ends]
    is_barred = assessment.rules.is_posted(speeds)
    for barred in passable:
        is_barred |= (speeds > barred.low) & (speeds < barred.high)
    return SteadyAssessment(
        assessment.system,
        assessment.excitation,
        np.unique(speeds[~is_barred]),
        assessment.misfiring,
    )


def _assessments_by_case(line: TorsionSolution) -> dict[str, SteadyAssessment]:
    """Return the line's vibration in each load case, by its value in the column `case`."""
    machine = line.run.machine
    by_case = {_NORMAL_FIRING: line.judged_assessment}
    if machine.engine and machine.engine.is_combustion_engine:
        for label, placed in placed_misfire_candidates(machine, WORST).items():
            by_case[_misfire_case(label)] = line.misfire_response(label, placed).assessment
    for response in line.further_responses(catalogue.CRANKSHAFT.load_cases):
        by_case[response.name] = response.assessment
    return by_case


def _vibratory_torques(line: TorsionSolution) -> list[AlternatingTorque]:
    """Return each load case's greatest torque in any shaft that touches a mass with cylinders."""
    parts = [
        part for part in line.judged_assessment.shafts if touches_cylinders(line.shaft_line, part)
    ]
    if not parts:
        return []
    rows = []
    for case, assessment in _assessments_by_case(line).items():
        allowed = _outside_barred_ranges(assessment)
        torques = allowed.torques[[allowed.shafts.index(part) for part in parts]]
        part_index, speed_index = np.unravel_index(torques.argmax(), torques.shape)
        shaft = line.system.parts[parts[part_index]].name
        rows.append(
            AlternatingTorque(case, allowed.speeds[speed_index] / RPM, shaft, torques.max())
        )
    return rows


def _rigid_conditions(run: DutyRun) -> list[OperatingCondition]:
    """Return the conditions of the whole speed range, and the run's own, without any misfire.

    The rule takes each cylinder to misfire, whatever the duty says, so `_rigid_torques` adds those.
    """
    whole_range = DutyRun(run.machine, None, load=run.given_load) if run.machine.speed else run
    kinds = set(catalogue.CRANKSHAFT.load_cases) - {LoadCaseKind.MISFIRE}
    conditions = whole_range.conditions(kinds, run.stress_speed_count)
    return list(dict.fromkeys([*conditions, OperatingCondition(run.speed, run.load)]))


def _rigid_torques(run: DutyRun) -> list[AlternatingTorque]:
    """Return each load case's greatest torque behind any throw of a crank that does not twist.

    The crank drives from its rear end, so the torques of the throws add up from the front.
    """
    throws = run.train.throws
    throw_of = {c.number: index for index, throw in enumerate(throws) for c in throw.cylinders}
    greatest: dict[str, AlternatingTorque] = {}
    for condition in _rigid_conditions(run):
        running = run.running_in(condition)
        angles = running.grid(throws, panel_degrees=1.0).angles
        by_throw = np.array([running.loads(throw, angles).torque() for throw in throws])
        is_loaded = condition.load != NO_LOAD
        by_case = {_NORMAL_FIRING if is_loaded else condition.load_in_words: by_throw}
        for number in firing_cylinders(run.engine, None) if is_loaded else ():
            misfiring = run.running_in(condition._replace(misfiring=number))
            index = throw_of[number]
            torques = by_case[_misfire_case(number)] = by_throw.copy()
            torques[index] = misfiring.loads(throws[index], angles).torque()
        for case, torques in by_case.items():
            amplitudes = np.ptp(np.cumsum(torques, axis=0), axis=1) / 2
            if case not in greatest or amplitudes.max() > greatest[case].torque_Nm:
                place = f"behind throw {amplitudes.argmax() + 1}, rigid"
                speed = condition.speed / RPM
                greatest[case] = AlternatingTorque(case, speed, place, amplitudes.max(), rigid=True)
    return list(greatest.values())


@dataclass(frozen=True)
class CrankshaftTorques:
    """The crankshaft's torques are over the whole speed range, whatever speed the run is for."""

    run: DutyRun
    given: float | None  # N·m, the file's `alternating_torque`, which replaces the calculation

    @cached_property
    def _line(self) -> TorsionSolution | None:
        """Return the shaft line's vibration, or None if no mass of a line has cylinders."""
        line = self.run.machine.shaft_line
        if line is None or not any(mass.cylinders for mass in line.section.masses):
            return None
        self.run.note(*self.run.machine.notes_on("line"))
        return TorsionSolution(LineLoading(self.run, load=self.run.given_load))

    @cached_property
    def vibratory(self) -> list[AlternatingTorque]:
        """Return the torques from the shaft line, which are none if it has no crankshaft in it."""
        return _vibratory_torques(self._line) if self._line else []

    @property
    def is_rigid(self) -> bool:
        """Return whether the crank must be taken as rigid, which leaves out its own vibration.

        It must, unless the torque is given or each throw has a mass of its own on the shaft line.
        """
        if self.given is not None:
            return False
        if not (self._line and self.vibratory):
            return True
        masses = [set(mass.cylinders) for mass in self._line.shaft_line.section.masses]
        throws = [{c.number for c in throw.cylinders} for throw in self.run.train.throws]
        return not all(any(mass and mass <= throw for mass in masses) for throw in throws)

    @cached_property
    def by_case(self) -> list[AlternatingTorque]:
        """Return the alternating torque of each load case, the greatest first."""
        if self.given is not None:
            return [AlternatingTorque("as given", math.nan, "", self.given)]
        rows = self.vibratory + (_rigid_torques(self.run) if self.is_rigid else [])
        return sorted(rows, key=lambda row: -row.torque_Nm)

    @property
    def greatest(self) -> AlternatingTorque:
        """Return the torque that every throw is judged with."""
        return self.by_case[0]

    @property
    def greatest_in_words(self) -> str:
        """Return the speed and the case of the greatest torque, with any free engines' phases."""
        torque = self.greatest
        words = f"torque at {torque.speed_rpm:.4g} rpm, {torque.case}"
        if torque.rigid or not (self._line and self._line.shaft_line.free_engines):
            return words
        assessment = _assessments_by_case(self._line)[torque.case]
        part = [part.name for part in assessment.system.parts].index(torque.shaft)
        condition = at_worst_phases(OperatingCondition(torque.speed_rpm * RPM), assessment, part)
        return f"{words}, {condition.phases_in_words}"

    @cached_property
    def model_findings(self) -> list[Judgement]:
        """Return the findings on what the torsional calculation leaves out, if it is used."""
        if self._line is None or self.given is not None:
            return []
        return model_limits.judge_omissions(self._line)
