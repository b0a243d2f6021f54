"""These rules keep the whirling and axial critical speeds clear of the running speeds."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from crankcalc.analyses.shafting.solution import ShaftingSolution
from crankcalc.driveline.shafting.axial import MOST_AXIAL_MODES
from crankcalc.driveline.shafting.model import Beam
from crankcalc.driveline.shafting.whirling import FORWARD, MOST_MODES, ShaftingCritical
from crankcalc.duty.load_cases import LoadCaseKind, load_cases
from crankcalc.duty.speeds import format_speeds
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.answers import kinds_answered_by
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import PlacedJudgement, answers_from
from crankcalc.verdicts.criterion import Criterion, PartKind
from crankcalc.verdicts.judgement import (
    Judgement,
    Outcome,
    compared,
    least_margin,
    unjudged,
    unjudged_unless_it_fails,
)


def _part_name(critical: ShaftingCritical, condition: str = "") -> str:
    """Return the mode, the order and any alignment condition, as a judgement's `part`."""
    words = f"mode {critical.mode} {critical.direction}".strip() + f", order {critical.order:g}"
    return f"{words}, {condition}" if condition else words


def _critical_in_words(critical: ShaftingCritical) -> str:
    """Return a sentence, without its full stop, that says which mode meets which order where."""
    kind = f"{critical.direction.capitalize()} whirling" if critical.direction else "Axial"
    speed = format_speeds(critical.speed, critical.speed)
    return f"{kind} mode {critical.mode} meets order {critical.order:g} at {speed}"


def _counts_at_blade_order(solution: ShaftingSolution, critical: ShaftingCritical) -> bool:
    """Return whether the blade order is taken to excite this mode.

    The first mode always counts. That may be only a long span's, with the propeller's own a higher
    one, so any mode counts that has the file's `propeller_share` of the flexibility there.
    """
    return critical.mode == 1 or critical.propeller_share >= solution.section.propeller_share


def _judge_clearance(
    solution: ShaftingSolution, critical: ShaftingCritical, **fields: Any
) -> Judgement:
    """Judge a critical speed against the nearer end of the speeds to keep clear.

    No amplitude is known, so a critical speed among them is unproven, and does not fail. One at a
    lower running speed passes with a remark.
    """
    assert solution.speeds_to_keep_clear
    low, high = solution.speeds_to_keep_clear
    if critical.speed >= (low + high) / 2:
        judgement = compared("min", critical.speed / RPM, high / RPM, **fields)
    else:
        judgement = compared("max", critical.speed / RPM, low / RPM, **fields)
    if not judgement.outcome.passes:
        reason = (
            f"{_critical_in_words(critical)}, within "
            f"{format_speeds(low, high)}; move it, or measure it at sea."
        )
        return judgement.replace(outcome=Outcome.UNPROVEN, reason=reason)
    if solution.speed_range[0] <= critical.speed <= low:
        return judgement.replace(
            reason=f"{_critical_in_words(critical)}; it may be felt at that part load."
        )
    return judgement


def _least_margin_with_remark(judgements: list[Judgement]) -> Judgement:
    """Return the judgement with the least margin. If it passes, it has the first remark of any."""
    worst = least_margin(judgements)
    if not worst.outcome.passes:
        return worst
    return worst.replace(reason=next((other.reason for other in judgements if other.reason), ""))


def _judge_unbalance_whirl(solution: ShaftingSolution, beam: Beam) -> Iterator[Judgement]:
    """Judge a beam's first forward critical speed of order 1, on each set of its bearings.

    It must lie above the highest running speed by `resonance_margin`, and above the overspeed.
    """
    top_speed = solution.speed_range[1]
    overspeed = solution.run.machine.duty.top_speed(solution.speed_range)
    lowest_allowed = max((1 + solution.section.resonance_margin) * top_speed, overspeed)
    for condition, whirling in solution.whirlings_by_condition(beam).items():
        for critical in whirling.criticals(1, FORWARD)[:1]:
            judgement = compared(
                "min",
                critical.speed / RPM,
                lowest_allowed / RPM,
                criterion=catalogue.WHIRLING_UNBALANCE,
                result="shafting.whirling.speed_rpm",
                part=_part_name(critical, condition),
            )
            reason = (
                f"{_critical_in_words(critical)}, under the "
                f"{format_speeds(lowest_allowed, lowest_allowed)} that it must clear."
            )
            yield judgement if judgement.outcome.passes else judgement.replace(reason=reason)


def _in_each_load_case(
    solution: ShaftingSolution, beam: Beam, judgement: Judgement
) -> Iterator[PlacedJudgement]:
    """Yield the judgement of a critical speed of order 1 for each shaft, in each load case.

    One that fails only because of the overspeed is clear of the other load cases.
    """
    duty = solution.run.machine.duty
    clear_from = (1 + solution.section.resonance_margin) * solution.speed_range[1] / RPM
    below_the_overspeed = judgement
    if judgement.outcome is Outcome.FAIL and judgement.value >= clear_from:
        passed = judgement.replace(outcome=Outcome.PASS, reason="")
        below_the_overspeed = _unjudged_on_rigid_bearings(passed, beam)
    for case in load_cases(duty, solution.speed_range):
        for kind in kinds_answered_by(case, duty):
            found = judgement if kind is LoadCaseKind.OVERSPEED else below_the_overspeed
            yield from ((segment.name, kind, found) for segment in beam.segments)


def _under_load(part: str, judgement: Judgement) -> Judgement:
    """Return a judgement on the speeds to keep clear, with its answer for this part."""
    return judgement.replace(answers=answers_from([(part, LoadCaseKind.LOADED, judgement)]))


def _judge_blade_order_whirl(solution: ShaftingSolution, beam: Beam) -> Iterator[Judgement]:
    """Judge the blade order's critical speeds in both directions, on each set of bearings."""
    assert solution.speeds_to_keep_clear
    fields = {"criterion": catalogue.WHIRLING_BLADE_ORDER, "result": "shafting.whirling.speed_rpm"}
    for condition, whirling in solution.whirlings_by_condition(beam).items():
        for critical in solution.whirling_criticals(whirling):
            if critical.order != solution.blades:
                continue
            if _counts_at_blade_order(solution, critical):
                yield _judge_clearance(
                    solution, critical, part=_part_name(critical, condition), **fields
                )
            if critical.mode == MOST_MODES and critical.speed < solution.speeds_to_keep_clear[1]:
                reason = (
                    f"The blade order passes {MOST_MODES} whirling modes, "
                    "and no higher ones are solved."
                )
                yield Judgement(Outcome.UNPROVEN, reason, catalogue.WHIRLING_BLADE_ORDER)


def _unjudged_on_rigid_bearings(judgement: Judgement, beam: Beam) -> Judgement:
    """Turn a pass into "not judged" if a bearing is rigid, which overstates the frequencies."""
    if all(np.isfinite(bearing.stiffness) for bearing in beam.bearings):
        return judgement
    reason = "a rigid bearing gives only an upper bound"
    return unjudged_unless_it_fails(judgement, "shaft_line.bearings: stiffness", reason)


def _unjudged_without_blade_order(
    solution: ShaftingSolution, criterion: Criterion
) -> Judgement | None:
    """Return the row "not judged" if the blade count or the rated speed is missing, or None."""
    if solution.blades is None:
        return unjudged(criterion, "shaft_line.propeller.blades", "the blade order is not known")
    if solution.run.machine.speed is None:
        return unjudged(criterion, "speed", "there is no rated speed")
    return None


def whirling_judgements(solution: ShaftingSolution) -> Iterator[Judgement]:
    """Yield the worst judgement on whirling at order 1, and the worst at the blade order.

    The first covers all beams, and the second the propeller's. The line must have a beam.
    """
    if solution.run.machine.duty.range_of_part(solution.section.speed_range) is None:
        yield unjudged(catalogue.WHIRLING, "speed", "the file gives no speed")
        return
    by_beam = [
        (beam, _unjudged_on_rigid_bearings(judgement, beam))
        for beam in solution.beams
        for judgement in _judge_unbalance_whirl(solution, beam)
    ]
    if by_beam:
        answers = answers_from(
            one for pair in by_beam for one in _in_each_load_case(solution, *pair)
        )
        yield least_margin(judgement for _, judgement in by_beam).replace(answers=answers)
    beam = solution.beams[0]
    if beam.propeller is None:
        return
    if not_judged := _unjudged_without_blade_order(solution, catalogue.WHIRLING_BLADE_ORDER):
        yield not_judged
    elif judgements := list(_judge_blade_order_whirl(solution, beam)):
        worst = _unjudged_on_rigid_bearings(_least_margin_with_remark(judgements), beam)
        yield _under_load(beam.name, worst)


def _judge_unsolved_axial_modes(solution: ShaftingSolution) -> Iterator[Judgement]:
    """Yield an unproven finding if an axial mode above those solved could be a critical speed.

    It could where an order passes the last solved mode below the top of the speeds to keep clear.
    All modes' shares at the propeller add up to 1, so the blade order is safe if the solved modes
    leave less than the file's `propeller_share` to the others.
    """
    assert solution.speeds_to_keep_clear
    rod, solved = solution.rod, len(solution.axial.frequencies)
    has_more = rod.shaft_masses.any() or np.count_nonzero(rod.masses) > solved
    if solved < MOST_AXIAL_MODES or not has_more:
        return
    share_left = 1 - solution.axial.propeller_shares.sum()
    for critical in solution.axial_criticals:
        may_count = critical.order == solution.firing_order or (
            critical.order == solution.blades and share_left >= solution.section.propeller_share
        )
        is_passed = critical.speed < solution.speeds_to_keep_clear[1]
        if critical.mode == solved and may_count and is_passed:
            reason = (
                f"Order {critical.order:g} passes {solved} axial modes, "
                "and no higher ones are solved."
            )
            yield Judgement(Outcome.UNPROVEN, reason, catalogue.AXIAL_VIBRATION)


def axial_judgements(solution: ShaftingSolution) -> Iterator[Judgement]:
    """Yield the worst judgement on the axial modes, and a row for what cannot be judged.

    The modes are held to the blade order, and to the firing order of a directly coupled engine. A
    line with an axial damper is not judged.
    """
    thrust_bearing = solution.section.thrust_bearing
    if omission := solution.model.rod_left_out:
        yield unjudged(catalogue.AXIAL_VIBRATION, omission.keys, omission.reason)
        return
    if thrust_bearing and thrust_bearing.damper:
        yield unjudged(catalogue.AXIAL_VIBRATION, "", "it is left to the axial damper")
        return
    not_judged = _unjudged_without_blade_order(solution, catalogue.AXIAL_VIBRATION)
    if not_judged and (solution.line.propeller is not None or not solution.firing_order):
        yield not_judged
    if solution.run.machine.speed is None:
        return
    fields = {"criterion": catalogue.AXIAL_VIBRATION, "result": "shafting.axial.speed_rpm"}
    judgements = [
        _judge_clearance(solution, critical, part=_part_name(critical), **fields)
        for critical in solution.axial_criticals
        # The firing order acts at the cranks, so it drives even a mode that spares the propeller.
        if critical.order == solution.firing_order
        or (critical.order == solution.blades and _counts_at_blade_order(solution, critical))
    ]
    judgements += _judge_unsolved_axial_modes(solution)
    if judgements:
        yield _under_load(PartKind.LINE.value, _least_margin_with_remark(judgements))
