"""This module checks whether what a torsional calculation leaves out could change its verdict.

The speed range, the highest order and the linear model each leave something out. Each function
gives findings, which are merged into a verdict. One that passes only carries a warning.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc import bounds
from crankcalc.commands.run import CommandRun
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.model import LinePart
from crankcalc.driveline.steady import amplitudes
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.duty.speeds import format_speeds
from crankcalc.numerics.arrays import RPM, Flags, Reals
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.line.loading import LineLoading, PlacedCylinder
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.orders import default_highest_order
from crankcalc.output.cells import format_quantity
from crankcalc.spec.building.line.shaft_line import LINE, ShaftLine
from crankcalc.verdicts.judgement import Judgement, Outcome, cautioned

_FURTHER_ORDERS = 3  # times the default highest order; so far are the orders left out checked
_FACTOR_ON_ESTIMATE = 2.0  # on the energy balance's torque of the strongest higher order
_ALLOWANCE_ON_TORQUE = 0.2  # of a shaft's greatest torque, for the orders that do not resonate
_ESTIMATED_DAMPING = 0.005  # of critical; the least that `Resonances.rough_torques` gives a mode
_SLIGHT = 0.2  # of a limit; an addition below this only moves the end of a barred range
_SAME_RANGE = 1.02  # the ratio of speeds by which a barred range may widen, and be the same range
_MAX_PENDULUM_AMPLITUDE = 20.0  # degrees; beyond this a pendulum falls out of tune
_WORTH_A_WARNING = 0.05  # of a shaft's limit, or else of its greatest torque
_SPEED_RANGE_KEY = (*LINE, "speed_range")


def _format_torque(value: float) -> str:
    return format_quantity("torque_Nm", value, "si", digits=3)


def _describe_load(assessment: SteadyAssessment, slot: int, at: int) -> str:
    """Return a shaft's vibratory stress or torque at one speed in words, with its utilisation."""
    torque = assessment.torques[slot, at]
    if np.isinf(torque):
        return "an unbounded torque, for want of damping"
    modulus = assessment.moduli[slot, 0]
    size = (
        format_quantity("stress_Pa", torque / modulus, "si", digits=3)
        if modulus > 0
        else _format_torque(torque)
    )
    share = assessment.utilisation[slot, at]
    return f"{size}, {100 * share:.0f} % of its continuous limit" if share > 0 else size


def judge_resonances_below_range(solution: TorsionSolution) -> Iterator[Judgement]:
    """Yield a finding if every start crosses a resonance, below the range, that is worth telling.

    It is told if steady running there would exceed a continuous limit or, on a line with no limits,
    be worse than anywhere in the range. It fails if it would exceed the limit for passing through.
    """
    if solution.start_response is None:
        return
    below = solution.start_response.assessment
    system = below.system
    slot, at, severity = below.worst()
    if severity <= (1 if system.rated_parts else solution.judged_assessment.worst()[2]):
        return
    if not len(Resonances(system, below.excitation, *solution.start_speeds).speeds):
        return
    passing_shares = np.nan_to_num(below.torques / below.allowed[1], posinf=np.inf)
    too_high = passing_shares.max() > 1
    if too_high and passing_shares[slot, at] <= 1:
        slot, at = map(int, np.unravel_index(passing_shares.argmax(), passing_shares.shape))
    words = (
        f"crosses {format_speeds(below.speeds[at], below.speeds[at])}, below the range, where "
        f"{system.parts[below.shafts[slot]].name} would settle at {_describe_load(below, slot, at)}"
    )
    outcome = Outcome.FAIL if too_high else Outcome.PASS
    ending = ": too high to pass through" if too_high else ""
    yield cautioned(
        outcome, f"Every start {words}{ending}.", _SPEED_RANGE_KEY, f"every start {words}"
    )


def _judge_top_of_range(solution: TorsionSolution) -> Iterator[Judgement]:
    """Yield an unproven finding if the speed range ends below the rated speed."""
    top = solution.speed_range[1]
    if top < 0.999 * (solution.run.machine.speed or 0.0):
        end = f"{top / RPM:g} rpm"
        reason = f"The range ends at {end}, short of the rated speed."
        message = f"ends below the rated speed; nothing is known above {end}"
        yield cautioned(Outcome.UNPROVEN, reason, _SPEED_RANGE_KEY, message)


def _judge_major_orders(loading: LineLoading) -> Iterator[Judgement]:
    """Yield a finding if `--order` leaves out the firing order (unproven) or twice that."""
    assert loading.machine.engine
    solved = loading.highest_order
    major = loading.machine.engine.major_order
    if solved < major:
        message = f"--order {solved:g} leaves out the firing order, {major:g}"
        reason = f"The firing order, {major:g}, is left out."
        yield cautioned(Outcome.UNPROVEN, reason, LINE, message)
    elif solved < 2 * major <= bounds.ORDER:
        message = f"--order {solved:g} leaves out the major order {2 * major:g}"
        yield cautioned(Outcome.PASS, "", LINE, message)


def _interpolated_torques(assessment: SteadyAssessment, speeds: Reals) -> Reals:
    """Return the assessed orders' vibratory torque in N·m, as shaft × speed."""
    return np.array([np.interp(speeds, assessment.speeds, row) for row in assessment.torques])


def _continuous_limits(assessment: SteadyAssessment, speeds: Reals) -> Reals:
    """Return the continuous limits in N·m, as shaft × speed; NaN where a shaft has none."""
    return np.array([assessment.system.permissible(part, speeds)[0] for part in assessment.shafts])


@dataclass(frozen=True)
class _HigherOrders:
    """The higher orders are those of the `further` excitation that the assessment lacks.

    It has all of the engine's orders up to `highest_solved`, and `further` up to `highest_checked`.
    Torques are vibratory, in N·m.
    """

    assessment: SteadyAssessment
    further: LineExcitation
    highest_solved: float
    highest_checked: float

    @cached_property
    def _resonances(self) -> Resonances:
        low, high = self.assessment.speeds[[0, -1]]
        system = self.assessment.system
        return Resonances(system, self.further, low, high, above=self.highest_solved)

    @cached_property
    def _is_left_out(self) -> Flags:
        """Return whether each resonance is of an order that the assessment lacks."""
        orders = self.further.orders[self._resonances.index]
        return ~np.isin(orders.round(9), self.assessment.excitation.orders.round(9))

    @cached_property
    def _estimate(self) -> Reals:
        """Return the energy balance's torque of the resonant order, as shaft × resonance."""
        return np.where(self._is_left_out, self._resonances.rough_torques(), 0.0)

    def _in_full(self, speeds: Reals) -> tuple[Reals, Reals]:
        """Return the assessed orders' torque and what the higher ones add, as shaft × speed."""
        assessment = self.assessment
        every_order = SteadyAssessment(assessment.system, self.further, speeds).torques
        solved = assessment.vibratory(speeds, assessment.shafts)
        return solved, np.subtract(
            every_order, solved, out=np.zeros_like(solved), where=np.isfinite(solved)
        )

    def _allowance(self) -> Reals:
        """Return a generous figure for what they add to each shaft at any speed, as shaft × 1.

        The energy balance sees one order at a time, though several may be near a resonance at once
        and the rest add a little. So the shaft's greatest estimate is doubled, and a fifth of its
        greatest torque is added. A mode with any damping counts with its own, however slight.
        """
        torques = self.assessment.torques
        greatest = torques.max(axis=1, keepdims=True, where=np.isfinite(torques), initial=0.0)
        allowance: Reals = _ALLOWANCE_ON_TORQUE * greatest
        if self._is_left_out.any():
            damping = self._resonances.damping_ratio
            understated = np.maximum(
                _ESTIMATED_DAMPING / np.where(damping > 0, damping, np.inf), 1.0
            )
            resonant = (self._estimate * understated).max(axis=1, keepdims=True)
            allowance += _FACTOR_ON_ESTIMATE * resonant
        return allowance

    def judge_against_limits(self) -> Judgement | None:
        """Return an unproven finding if they take a shaft over its continuous limit, or else None.

        All orders are summed at the assessment's speeds and at the higher orders' resonances. It is
        no finding that they widen a barred range a little.

        Screening: a speed is skipped if every shaft keeps its limit there with the `_allowance`
        added, so that a line with a wide margin is not solved again.
        """
        assessment = self.assessment
        if not assessment.system.rated_parts:
            return None
        speeds = np.r_[assessment.speeds, self._resonances.speeds[self._is_left_out]]
        limits = _continuous_limits(assessment, speeds)
        if not is_exhaustive():
            at_most = _interpolated_torques(assessment, speeds) + self._allowance()
            is_in_doubt = (at_most > limits).any(axis=0)
            if not is_in_doubt.any():
                return None
            speeds, limits = speeds[is_in_doubt], limits[:, is_in_doubt]
        solved, added = self._in_full(speeds)
        crosses = (solved <= limits) & (solved + added > limits)
        crosses &= ~(_is_beside_barred_range(assessment, speeds) & (added < _SLIGHT * limits))
        if not crosses.any():
            return None
        shares = np.where(crosses, (solved + added) / limits, 0.0)
        slot, at = np.unravel_index(shares.argmax(), shares.shape)
        words = (
            f"above {self.highest_solved:g} are left out, but add "
            f"{self._describe_addition(added[slot, at], int(slot), speeds[at])}"
        )
        message = f"orders {words}; give --order {math.ceil(self.highest_checked)}"
        reason = f"Orders {words}, which may pass its limit."
        return cautioned(Outcome.UNPROVEN, reason, LINE, message)

    def warn_of_a_rise(self) -> Judgement | None:
        """Return a warning if one of their resonances adds much to a shaft, or else None.

        That is if it raises the greatest torque by more than 5 %, and adds more than 5 % of any
        limit.

        Screening: only the resonant order counts at each speed, by the energy balance, and it is
        taken to be in phase with the peak of the rest. No verdict rests on this.
        """
        if not self._is_left_out.any():
            return None
        assessment, speeds = self.assessment, self._resonances.speeds
        if is_exhaustive():
            solved, added = self._in_full(speeds)
            added = np.where(self._is_left_out, added, 0.0)
        else:
            solved, added = _interpolated_torques(assessment, speeds), self._estimate
        greatest = assessment.torques.max(axis=1, keepdims=True)
        has_limits = assessment.system.rated_parts
        scale = _continuous_limits(assessment, speeds) if has_limits else greatest + 1e-300
        rises = solved + added > (1 + _WORTH_A_WARNING) * greatest
        shares = np.where(rises, np.nan_to_num(added / scale), 0.0)
        if shares.max() <= _WORTH_A_WARNING:
            return None
        slot, at = np.unravel_index(shares.argmax(), shares.shape)
        order = self.further.orders[self._resonances.index[at]]
        addition = self._describe_addition(added[slot, at], int(slot), speeds[at])
        message = (
            f"order {order:g} is left out, but adds {addition}; give --order {math.ceil(order)}"
        )
        return cautioned(Outcome.PASS, "", LINE, message)

    def _describe_addition(self, torque: float, slot: int, speed: float) -> str:
        size = "an unbounded torque" if np.isinf(torque) else f"about {_format_torque(torque)}"
        shaft = self.assessment.system.parts[self.assessment.shafts[slot]]
        return f"{size} to {shaft.name} at {format_speeds(speed, speed)}"


def _is_beside_barred_range(assessment: SteadyAssessment, speeds: Reals) -> Flags:
    """Return where a shaft is just outside one of its own barred ranges, as shaft × speed.

    The shaft is at its very limit there, so the least addition takes it over. A range that may be
    passed through is not excused from the speed at which no range may be barred.
    """
    parts = [assessment.system.parts[part] for part in assessment.shafts]
    is_beside = np.zeros((len(parts), len(speeds)), bool)
    for barred in assessment.barred:
        is_near = (speeds > barred.low / _SAME_RANGE) & (speeds < barred.high * _SAME_RANGE)
        if barred.passable:
            is_near &= speeds < min(assessment.service_speed, assessment.speeds[-1])
        is_beside[[part is barred.part for part in parts]] |= is_near
    return is_beside


def judge_higher_orders(
    loading: LineLoading, misfiring: PlacedCylinder | None, assessment: SteadyAssessment
) -> Iterator[Judgement]:
    """Yield findings if the engine's orders above those in the assessment could matter.

    They are checked up to three times the default highest order. The finding is unproven if
    together they take a shaft over its continuous limit. It only warns if one of them raises a
    shaft's greatest torque by more than 5 %, and adds more than 5 % of any limit.
    """
    if not (loading.cylinders and loading.machine.engine):
        return
    yield from _judge_major_orders(loading)
    highest = min(_FURTHER_ORDERS * default_highest_order(loading.machine), bounds.ORDER)
    if highest <= loading.highest_order:
        return
    further = LineLoading(CommandRun(loading.machine), highest, loading.load).excitation(misfiring)
    orders = _HigherOrders(assessment, further, loading.highest_order, highest)
    if finding := orders.judge_against_limits() or orders.warn_of_a_rise():
        yield finding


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
        words = f"reaches {_format_torque(highest if highest > curve.torque[-1] else lowest)}"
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
