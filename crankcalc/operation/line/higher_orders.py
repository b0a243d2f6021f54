"""This module checks whether the orders above those solved could change a line's verdict."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc import bounds
from crankcalc.commands.run import CommandRun
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.driveline.steady.resonances import LEAST_DAMPING, Resonances
from crankcalc.duty.speeds import format_speeds
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.line.loading import LineLoading, PlacedCylinder
from crankcalc.operation.orders import default_highest_order
from crankcalc.output.cells import format_torque
from crankcalc.spec.building.line.shaft_line import LINE
from crankcalc.verdicts.judgement import Judgement, Outcome, cautioned

_FURTHER_ORDERS = 3  # times the default highest order; so far are the orders left out checked
_FACTOR_ON_ESTIMATE = 2.0  # on the energy balance's torque of the strongest higher order
_ALLOWANCE_ON_TORQUE = 0.2  # of a shaft's greatest torque, for the orders that do not resonate
_ADDITION_BESIDE_A_RANGE = 0.2  # of a limit; less than this only moves a barred range's end
_WIDENING_OF_A_RANGE = 1.02  # the ratio of speeds by which a barred range may widen unremarked
_WORTH_A_WARNING = 0.05  # of a shaft's limit, or else of its greatest torque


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


def _interpolated(assessment: SteadyAssessment, values: Reals, speeds: Reals) -> Reals:
    """Return values that go by shaft and by the assessment's speeds, at these other speeds."""
    return np.array([np.interp(speeds, assessment.speeds, row) for row in values])


def _interpolated_torques(assessment: SteadyAssessment, speeds: Reals) -> Reals:
    """Return the assessed orders' vibratory torque in N·m, as shaft × speed."""
    return _interpolated(assessment, assessment.torques, speeds)


def _continuous_limits(assessment: SteadyAssessment, speeds: Reals) -> Reals:
    """Return the continuous limits in N·m, as shaft × speed; NaN where a shaft has none."""
    return np.array([assessment.system.permissible(part, speeds)[0] for part in assessment.shafts])


def _vibratory_limits(assessment: SteadyAssessment, speeds: Reals) -> Reals:
    """Return the continuous limits, but inside a posted range those for passing; NaN if none."""
    rules, system = assessment.rules, assessment.system
    limits = np.array([system.permissible(part, speeds) for part in assessment.shafts])
    in_passing = np.where(rules.is_passed(speeds), limits[:, 1], np.nan)
    return np.where(rules.is_posted(speeds), in_passing, limits[:, 0])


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

    def _with_every_order(self, speeds: Reals, slots: Iterable[int]) -> Reals:
        """Return the torque of all orders in these of the assessment's shafts, as shaft × speed."""
        every_order = SteadyAssessment(self.assessment.system, self.further, speeds)
        return every_order.vibratory(speeds, [self.assessment.shafts[slot] for slot in slots])

    def _in_full(self, speeds: Reals) -> tuple[Reals, Reals]:
        """Return the assessed orders' torque and what the higher ones add, as shaft × speed."""
        assessment = self.assessment
        every_order = self._with_every_order(speeds, range(len(assessment.shafts)))
        solved = assessment.vibratory(speeds, assessment.shafts)
        return solved, np.subtract(
            every_order, solved, out=np.zeros_like(solved), where=np.isfinite(solved)
        )

    @cached_property
    def _speeds(self) -> Reals:
        """Return the speeds to check: the assessment's, and the higher orders' resonances."""
        speeds: Reals = np.r_[self.assessment.speeds, self._resonances.speeds[self._is_left_out]]
        return speeds

    @cached_property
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
            understated = np.maximum(LEAST_DAMPING / np.where(damping > 0, damping, np.inf), 1.0)
            resonant = (self._estimate * understated).max(axis=1, keepdims=True)
            allowance += _FACTOR_ON_ESTIMATE * resonant
        return allowance

    def judge_against_continuous_limits(self) -> Judgement | None:
        """Return an unproven finding if they take a shaft over its continuous limit, or else None.

        It is no finding that they widen a barred range a little.

        Screening: a speed is skipped if every shaft keeps its limit there with the `_allowance`
        added, so that a line with a wide margin is not solved again.
        """
        assessment = self.assessment
        if not assessment.system.rated_parts:
            return None
        speeds = self._speeds
        limits = _vibratory_limits(assessment, speeds)
        if not is_exhaustive():
            at_most = _interpolated_torques(assessment, speeds) + self._allowance
            may_cross = at_most > limits
            if not may_cross.any():
                return None
            speeds, limits = speeds[may_cross.any(axis=0)], limits[:, may_cross.any(axis=0)]
            # Most lines keep their limits, which the few shafts that are near them show cheaply.
            slots = np.flatnonzero(may_cross.any(axis=1))
            if not (self._with_every_order(speeds, slots) > limits[slots]).any():
                return None
        solved, added = self._in_full(speeds)
        crosses = (solved <= limits) & (solved + added > limits)
        crosses &= ~(
            _is_beside_barred_range(assessment, speeds)
            & (added < _ADDITION_BESIDE_A_RANGE * limits)
        )
        if not crosses.any():
            return None
        return self._unproven(np.where(crosses, (solved + added) / limits, 0.0), added, speeds)

    def judge_against_peak_limits(self) -> Judgement | None:
        """Return an unproven finding if they take a part over its peak limit or yield, or None.

        The peak includes the mean torque. A barred range is left to its passage, unless it is
        posted. Speeds are screened as for the continuous limits.
        """
        assessment = self.assessment
        parts = [assessment.system.parts[part] for part in assessment.shafts]
        limits = np.array([[np.fmin(part.max_peak, part.yield_torque)] for part in parts])
        if np.isnan(limits).all():
            return None
        speeds = self._speeds
        may_stay = np.broadcast_to(assessment.may_stay, assessment.peaks.shape).astype(float)
        counts = _interpolated(assessment, may_stay, speeds) == 1
        counts |= assessment.rules.is_passed(speeds)
        if not is_exhaustive():
            at_most = _interpolated(assessment, assessment.peaks, speeds) + self._allowance
            counts &= at_most > limits
        if not counts.any():
            return None
        speeds, counts = speeds[counts.any(axis=0)], counts[:, counts.any(axis=0)]
        solved = SteadyAssessment(assessment.system, assessment.excitation, speeds).peaks
        total = SteadyAssessment(assessment.system, self.further, speeds).peaks
        crosses = counts & (solved <= limits) & (total > limits)
        if not crosses.any():
            return None
        added = np.subtract(total, solved, out=np.zeros_like(total), where=crosses)
        return self._unproven(np.where(crosses, total / limits, 0.0), added, speeds)

    def _unproven(self, shares: Reals, added: Reals, speeds: Reals) -> Judgement:
        """Return the finding for the shaft and the speed with the greatest share of a limit."""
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
        size = "an unbounded torque" if np.isinf(torque) else f"about {format_torque(torque)}"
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
        if assessment.rules.is_posted(np.array([barred.peak_speed]))[0]:
            continue  # the continuous limit holds right up to the ends of a posted range
        is_near = (speeds > barred.low / _WIDENING_OF_A_RANGE) & (
            speeds < barred.high * _WIDENING_OF_A_RANGE
        )
        if barred.passable:
            is_near &= speeds < min(assessment.service_speed, assessment.speeds[-1])
        is_beside[[part is barred.part for part in parts]] |= is_near
    return is_beside


def judge_higher_orders(
    loading: LineLoading, misfiring: PlacedCylinder | None, assessment: SteadyAssessment
) -> Iterator[Judgement]:
    """Yield findings if the engine's orders above those in the assessment could matter.

    They are checked up to three times the default highest order. The finding is unproven if
    together they take a shaft over its continuous or its peak limit. It only warns if one of them
    raises a shaft's greatest torque by more than 5 %, and adds more than 5 % of any limit.
    """
    if not (loading.cylinders and loading.machine.engine):
        return
    yield from _judge_major_orders(loading)
    highest = min(_FURTHER_ORDERS * default_highest_order(loading.machine), bounds.ORDER)
    if highest <= loading.highest_order:
        return
    further = LineLoading(CommandRun(loading.machine), highest, loading.load).excitation(misfiring)
    orders = _HigherOrders(assessment, further, loading.highest_order, highest)
    finding = orders.judge_against_continuous_limits() or orders.judge_against_peak_limits()
    if finding := finding or orders.warn_of_a_rise():
        yield finding
