"""This module checks whether what a torsional calculation leaves out could change its verdict.

The speed range, the highest order and the linear model each leave something out. Each function
gives findings, which are merged into a verdict. One that passes only carries a warning.
"""

from collections.abc import Iterator

import numpy as np

from crankcalc.driveline.model import LinePart
from crankcalc.driveline.steady import amplitudes
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.duty.balance import BalancedLoad
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.duty.speeds import format_speeds
from crankcalc.numerics.arrays import RPM
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.line.case_loading import loading_in
from crankcalc.operation.line.higher_orders import judge_higher_orders
from crankcalc.operation.line.response import LoadCaseResponse
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.output.cells import format_quantity, format_torque
from crankcalc.spec.building.line.shaft_line import LINE, ShaftLine
from crankcalc.verdicts.judgement import Judgement, Outcome, cautioned

_MAX_PENDULUM_AMPLITUDE = 20.0  # degrees; beyond this a pendulum falls out of tune
_STRONGEST = 3  # resonances below the range, of which a warning names the worst
_ACROSS_A_PEAK = np.linspace(-1, 1, 9)  # times its damping ratio, as shares of its speed
_WIDEST_PEAK = 0.2  # of its speed
_SPEED_RANGE_KEY = (*LINE, "speed_range")


def _describe_load(assessment: SteadyAssessment, slot: int, at: int) -> str:
    """Return a shaft's vibratory stress or torque at one speed in words, with its utilisation."""
    torque = assessment.torques[slot, at]
    if np.isinf(torque):
        return "an unbounded torque, for want of damping"
    modulus = assessment.moduli[slot, 0]
    size = (
        format_quantity("stress_Pa", torque / modulus, "si", digits=3)
        if modulus > 0
        else format_torque(torque)
    )
    share = assessment.utilisation[slot, at]
    return f"{size}, {100 * share:.0f} % of its continuous limit" if share > 0 else size


def _too_high_to_pass(start: LoadCaseResponse) -> Judgement | None:
    """Return a failure if steady running below the range would take a shaft over τ_T, or None.

    The class rule holds the steady stress against that limit, however quickly the speed is passed,
    just as inside the range. So the fuel that accelerates the engine is left out here.
    """
    steady, load = start.assessment, start.loading.load
    if isinstance(load, BalancedLoad) and (steady.torques > steady.allowed[1]).any():
        loading = start.loading.at_load(load._replace(acceleration=0.0))
        excitation = loading.excitation(None)
        system = steady.system.with_loading(loading.mean_load).driven_by(excitation)
        steady = SteadyAssessment(system, excitation, steady.speeds)
    shares = np.nan_to_num(steady.torques / steady.allowed[1], posinf=np.inf)
    if shares.max() <= 1:
        return None
    slot, at, _ = steady.worst()
    if shares[slot, at] <= 1:
        slot, at = map(int, np.unravel_index(shares.argmax(), shares.shape))
    return _crossing(Outcome.FAIL, steady, slot, at, ": too high to pass through")


def _crossing(
    outcome: Outcome, below: SteadyAssessment, slot: int, at: int, ending: str = ""
) -> Judgement:
    """Return the finding that every start crosses one shaft's resonance at one speed."""
    speed, shaft = below.speeds[at], below.system.parts[below.shafts[slot]]
    words = (
        f"crosses {format_speeds(speed, speed)}, below the range, where "
        f"{shaft.name} would settle at {_describe_load(below, slot, at)}"
    )
    reason = f"Every start {words}{ending}."
    return cautioned(outcome, reason, _SPEED_RANGE_KEY, f"every start {words}")


def _near_the_strongest_resonances(solution: TorsionSolution) -> Iterator[SteadyAssessment]:
    """Yield each start's steady response, at its end and around its strongest resonances."""
    for case in solution.load_cases:
        if case.kind is not LoadCaseKind.START or solution.adds_nothing(case):
            continue
        loading = loading_in(case, solution.loading)
        excitation = loading.excitation(None)
        system = solution.normal_firing.system.with_loading(loading.mean_load)
        resonances = Resonances(system, excitation, *case.speeds)
        if not len(resonances.speeds):
            continue
        severity = system.severity(resonances.shafts, resonances.speeds, resonances.rough_torques())
        strongest = np.argsort(-severity.max(axis=0))[:_STRONGEST]
        widths = np.minimum(resonances.damping_ratio[strongest], _WIDEST_PEAK)
        around = resonances.speeds[strongest, None] * (1 + np.outer(widths, _ACROSS_A_PEAK))
        speeds = np.unique(np.clip(np.append(around, case.speeds[1]), *case.speeds))
        yield SteadyAssessment(system, excitation, speeds)


def judge_resonances_below_range(solution: TorsionSolution) -> Iterator[Judgement]:
    """Yield a finding if every start crosses a resonance, below the range, that is worth telling.

    It is told if steady running there would exceed a continuous limit or, on a line with no limits,
    be worse than anywhere in the range. It fails if it would exceed the class rule's limit for
    passing. The start is also judged by itself, against the peak limits.

    Screening: a line with no shaft under that rule can only be warned of, so it is solved only
    around the three resonances that an energy balance finds strongest.
    """
    is_classed = any(part.steel for part in solution.shaft_line.parts)
    in_full = is_classed or solution.system.has_varying_stiffness or is_exhaustive()
    responses = solution.responses([LoadCaseKind.START]) if in_full else []
    assessments = [response.assessment for response in responses]
    assessments += () if in_full else _near_the_strongest_resonances(solution)
    if not assessments:
        return
    below = max(assessments, key=lambda assessment: assessment.worst()[2])
    system = below.system
    slot, at, severity = below.worst()
    if severity <= (1 if system.rated_parts else solution.judged_assessment.worst()[2]):
        return
    if in_full and not len(Resonances(system, below.excitation, *solution.start_speeds).speeds):
        return
    failures = filter(None, map(_too_high_to_pass, responses))
    yield next(failures, None) or _crossing(Outcome.PASS, below, slot, at)


def _judge_top_of_range(solution: TorsionSolution) -> Iterator[Judgement]:
    """Yield an unproven finding if the speed range ends below the rated speed."""
    top = solution.speed_range[1]
    if top < 0.999 * (solution.run.machine.speed or 0.0):
        end = f"{top / RPM:g} rpm"
        reason = f"The range ends at {end}, short of the rated speed."
        message = f"ends below the rated speed; nothing is known above {end}"
        yield cautioned(Outcome.UNPROVEN, reason, _SPEED_RANGE_KEY, message)


def judge_pendulum_amplitude(part: LinePart, degrees: float, where: str) -> Iterator[Judgement]:
    """Yield an unproven finding if a pendulum's amplitude is too large for the linear model.

    `where` completes the message, as "at 1500 rpm" does.
    """
    if degrees > _MAX_PENDULUM_AMPLITUDE:
        size = "without bound" if np.isinf(degrees) else f"{degrees:.3g}°"
        valid = f"{_MAX_PENDULUM_AMPLITUDE:g}°"
        words = f"swings {size} {where}; a linear model holds only to about {valid}"
        reason = f"The pendulum of {part.name} {words}."
        yield cautioned(Outcome.UNPROVEN, reason, (*part.path, "pendulum"), words)


def judge_coupling_curve(
    line: ShaftLine, part: LinePart, highest: float, lowest: float
) -> Iterator[Judgement]:
    """Yield an unproven finding if a progressive coupling's torque passes an end of its curve.

    `highest` and `lowest` are in N·m, with the mean. A curve with no negative torques is mirrored.
    """
    curve = line.section.couplings[int(part.path[-1])].curve
    assert curve
    start = curve.torque[0] if curve.torque[0] < 0 else -curve.torque[-1]
    if highest > curve.torque[-1] or lowest < start:
        words = f"reaches {format_torque(highest if highest > curve.torque[-1] else lowest)}"
        reason = f"{part.name} {words}, beyond the end of its curve."
        message = f"the coupling {words}, where its last slope is carried on"
        yield cautioned(Outcome.UNPROVEN, reason, (*part.path, "curve"), message)


def judge_nonlinear_parts(line: ShaftLine, assessment: SteadyAssessment) -> Iterator[Judgement]:
    """Yield a finding for each pendulum or progressive coupling that leaves its model's range."""
    system = assessment.system
    if system.pendulums:
        by_pendulum = amplitudes.pendulum_angles(system, assessment.excitation, assessment.speeds)
        for index, degrees in zip(system.pendulums, by_pendulum, strict=True):
            at = assessment.speeds[degrees.argmax()]
            yield from judge_pendulum_amplitude(
                system.parts[index], degrees.max(), f"at {format_speeds(at, at)}"
            )
    for index in system.progressive:
        mean = assessment.means[index]
        vibratory = assessment.torques[assessment.shafts.index(index)]
        if np.isfinite(vibratory).all():
            yield from judge_coupling_curve(
                line, system.parts[index], max(mean + vibratory), min(mean - vibratory)
            )


def judge_omissions(solution: TorsionSolution) -> list[Judgement]:
    """Return the findings on what the solution under load leaves out.

    They are on the higher orders, on the pendulums and progressive couplings, and on a speed range
    that ends below the rated speed.

    Screening: of the misfire candidates only the worst is checked, since it has the least margin
    left for what is left out.
    """
    responses = [solution.shown_response]
    if is_exhaustive() and solution.misfire_candidates:
        responses = solution.responses([LoadCaseKind.MISFIRE])
    findings: list[Judgement] = []
    for response in responses:
        misfiring = solution.misfire_candidates.get(response.misfiring or "")
        findings += judge_higher_orders(solution.loading, misfiring, response.assessment)
        findings += judge_nonlinear_parts(solution.shaft_line, response.assessment)
    if solution.given_speeds is None:
        findings += _judge_top_of_range(solution)
    return findings
