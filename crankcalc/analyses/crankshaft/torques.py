"""The greatest alternating torque in the crankshaft: with every cylinder firing, with each lost,
and with no load.
"""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.duty.condition import NO_LOAD, OperatingCondition
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.line.coverage import touches_cylinders
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.spec.building.duty import WORST, firing_cylinders

_FIRING, _UNLOADED = "all firing", "no load"


class Governing(NamedTuple):
    case: str
    speed_rpm: float
    shaft: str
    torque_Nm: float
    rigid: bool = False  # with no torsional vibration


def _misfiring(lost: object) -> str:
    return f"cylinder {lost} misfiring"


def _outside_barred(line: SteadyAssessment) -> SteadyAssessment:
    """At the speeds where the engine may stay. Only a range that may be passed through is left
    out, and its ends count.
    """
    passed = [barred for barred in line.barred if barred.passable]
    if not passed:
        return line
    speeds = np.r_[line.speeds, [end for barred in passed for end in (barred.low, barred.high)]]
    inside = np.any([(speeds > barred.low) & (speeds < barred.high) for barred in passed], axis=0)
    return SteadyAssessment(
        line.system, line.excitation, np.unique(speeds[~inside]), line.misfiring
    )


def vibrating(line: TorsionSolution) -> list[Governing]:
    """In the shafts that touch a mass with cylinders."""
    machine = line.run.machine
    parts = [part for part in line.judged.shafts if touches_cylinders(line.spec, part)]
    if not parts:
        return []
    cases = {_FIRING: line.judged}
    if machine.engine and machine.engine.is_combustion_engine:
        for label, placed in placed_misfire_candidates(machine, WORST).items():
            cases[_misfiring(label)] = line.misfire_response(label, placed).assessment
    if line.unloaded:
        cases[_UNLOADED] = line.unloaded.assessment
    rows = []
    for case, whole in cases.items():
        staying = _outside_barred(whole)
        torques = staying.torques[[staying.shafts.index(part) for part in parts]]
        slot, at = np.unravel_index(torques.argmax(), torques.shape)
        shaft = line.system.parts[parts[slot]].name
        rows.append(Governing(case, staying.speeds[at] / RPM, shaft, torques.max()))
    return rows


def rigid(run: DutyRun, conditions: list[OperatingCondition]) -> list[Governing]:
    """Behind each throw of a crank that does not twist, and drives from its rear end."""
    throws = run.train.throws
    slots = {c.number: slot for slot, throw in enumerate(throws) for c in throw.cylinders}
    worst: dict[str, Governing] = {}
    for condition in conditions:
        running = run.running_in(condition)
        angles = running.grid(throws, panel_degrees=1.0).angles
        firing = np.array([running.loads(throw, angles).torque() for throw in throws])
        is_loaded = condition.load != NO_LOAD
        cases = {_FIRING if is_loaded else _UNLOADED: firing}
        for number in firing_cylinders(run.engine, None) if is_loaded else ():
            lame = run.running_in(condition._replace(misfiring=number))
            torques = cases[_misfiring(number)] = firing.copy()
            torques[slots[number]] = lame.loads(throws[slots[number]], angles).torque()
        for case, torques in cases.items():
            halves = np.ptp(np.cumsum(torques, axis=0), axis=1) / 2
            if case not in worst or halves.max() > worst[case].torque_Nm:
                place = f"behind throw {halves.argmax() + 1}, rigid"
                speed = condition.speed / RPM
                worst[case] = Governing(case, speed, place, halves.max(), rigid=True)
    return list(worst.values())
