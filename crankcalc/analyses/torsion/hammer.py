"""Teeth that part with no load on them are judged by their impacts, which are simulated in time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crankcalc.commands.progress import watcher
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.steady.assessment import SteadyAssessment, TorqueReversal
from crankcalc.driveline.steady.verdict import is_hammer_barred
from crankcalc.driveline.steady.worst_phases import worst_phases
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.driveline.transient.equations import transient_divisions
from crankcalc.driveline.transient.simulation import TooManyImpactsError
from crankcalc.driveline.transient.steady_hammer import HammerLoad, SteadyHammer, WorstHammer
from crankcalc.duty.speeds import SpeedSpan, format_speeds, union_of
from crankcalc.errors import InputError
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.line.response import LoadCaseResponse
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.output.cells import format_torque
from crankcalc.spec.building.line.shaft_line import LINE
from crankcalc.verdicts.catalogue import CONTINUOUS
from crankcalc.verdicts.judgement import Judgement, Outcome

_PERSISTS = 1.25  # the ratio of speeds by which hammer, once begun, may outlast a linear reversal
_ROOM_FOR_PHASES = 0.6  # of a limit; above it, a phase between engines that was not tried may fail


class JudgedHammer(NamedTuple):
    """This is the finding on the hammer in one load case, with the load that governs."""

    response: LoadCaseResponse
    finding: Judgement
    load: HammerLoad | None  # None if the impacts could not be followed


def _speeds_to_simulate(
    assessment: SteadyAssessment, ranges: list[TorqueReversal]
) -> list[SpeedSpan]:
    """Return the speeds in and beside these reversals at which the engine may stay."""
    speeds = assessment.speeds
    edges = np.flatnonzero(np.diff(assessment.may_stay, prepend=False, append=False))
    spans = (
        (max(low, speeds[first]), min(high, speeds[after - 1]))
        for low, high in union_of((one.low / _PERSISTS, one.high * _PERSISTS) for one in ranges)
        for first, after in edges.reshape(-1, 2)
    )
    return [(low, high) for low, high in spans if low <= high]


def _system_in_time(response: LoadCaseResponse, top_speed: float) -> TorsionalSystem:
    """Return the load case's line, with its shafts divided as a simulation needs them."""
    loading = response.loading
    inertias = [np.inf if disc.fixed else disc.inertia for disc in loading.discs]
    frequency = top_speed * response.assessment.excitation.orders.max()
    divisions = transient_divisions(inertias, loading.line.links, frequency)
    loading.check_dense_size(divisions, LINE)
    return loading.system(divisions)


def _excitations(
    assessment: SteadyAssessment, ranges: list[TorqueReversal]
) -> Iterator[LineExcitation]:
    """Yield the excitation, and with free engines its worst phases for each hammering part."""
    excitation, system = assessment.excitation, assessment.system
    yield excitation.at_one_phase
    for slot, index in enumerate(assessment.shafts if excitation.free_engines else ()):
        if any(reversal.part is system.parts[index] for reversal in ranges):
            speed = assessment.speeds[assessment.torques[slot].argmax()]
            yield excitation.leading(worst_phases(system, excitation, index, speed)).at_one_phase


def _in_words(load: HammerLoad, system: TorsionalSystem) -> str:
    limit = "peak" if load.is_peak else "continuous"
    speed = format_speeds(load.speed, load.speed)
    name = system.parts[load.part].name
    return f"{100 * load.share:.0f} % of the {limit} limit of {name}, at {speed}"


def _finding(worst: WorstHammer, response: LoadCaseResponse) -> Judgement:
    """Return a failure if steady running is over a limit, and no pass if it might be."""
    load, assessment = worst.load, response.assessment
    system = assessment.system
    words = (
        f"The impacts reach {format_torque(load.torque)}, which is "
        f"{_in_words(load, system)} ({response.condition_at(load.speed).load_in_words})."
    ).replace(" ()", "")
    if load.share > 1:
        return Judgement(Outcome.FAIL, words)
    if worst.may_reach.share > 1:
        doubt = f"The hammer is unsteady, and may reach {_in_words(worst.may_reach, system)}."
        return Judgement(Outcome.UNPROVEN, f"{words} {doubt}")
    if assessment.excitation.free_engines and load.share > _ROOM_FOR_PHASES:
        doubt = "Another phase between the engines may take them over it."
        return Judgement(Outcome.UNPROVEN, f"{words} {doubt}")
    return Judgement(Outcome.PASS, words)


def _unbarred_hammer(response: LoadCaseResponse) -> list[TorqueReversal]:
    """Return the reversals of parts with backlash at which the engine may stay."""
    assessment = response.assessment
    return [
        reversal
        for reversal in assessment.reversals
        if reversal.has_backlash
        and not is_hammer_barred(assessment, reversal, response.kind.is_under_load)
    ]


def _judge_load_case(response: LoadCaseResponse) -> JudgedHammer | None:
    """Return the finding on one load case, or None if there is nothing to simulate.

    That is so if nothing hammers, if no part has a limit, or if an unbounded resonance fails it.
    """
    assessment, ranges = response.assessment, _unbarred_hammer(response)
    line = assessment.system
    has_limit = line.rated_parts or any(part.max_peak > 0 for part in line.parts)
    spans = _speeds_to_simulate(assessment, ranges)
    if not (spans and has_limit) or np.isinf(assessment.torques).any():
        return None
    report_progress = watcher.get()
    try:
        system = _system_in_time(response, spans[-1][1])
        found = [
            SteadyHammer(system, excitation, lambda share: report_progress("hammer", share)).worst(
                span
            )
            for excitation in _excitations(assessment, ranges)
            for span in spans
        ]
    except (TooManyImpactsError, np.linalg.LinAlgError, InputError):
        reason = (
            "The impacts cannot be followed; check the mesh's stiffness and damping, and that the "
            "masses on both sides of the gap have inertia."
        )
        return JudgedHammer(response, Judgement(Outcome.UNPROVEN, reason), None)
    finally:
        report_progress("hammer", 1.0)
    worst = WorstHammer(max(one.load for one in found), max(one.may_reach for one in found))
    return JudgedHammer(response, _finding(worst, response), worst.load)


def judge_impacts(solution: TorsionSolution) -> list[JudgedHammer]:
    """Return a finding for each continuous load case with hammer that no barred range keeps off.

    That is hammer with no mean torque, with no load, or at the lowest running speed. Every part of
    the line is held to its continuous and its peak limits.

    Screening: of the misfires only the one with the deepest such reversal is simulated, and no
    load case is simulated after one that fails.
    """
    responses = solution.responses(CONTINUOUS)
    misfires = [response for response in responses if response.misfiring is not None]
    if misfires and not is_exhaustive():
        deepest = max(
            misfires,
            key=lambda response: max((one.torque for one in _unbarred_hammer(response)), default=0),
        )
        responses = [one for one in responses if one.misfiring is None or one is deepest]
    hammers = []
    for hammer in filter(None, map(_judge_load_case, responses)):
        hammers.append(hammer)
        if hammer.finding.outcome is Outcome.FAIL and not is_exhaustive():
            break
    return hammers
