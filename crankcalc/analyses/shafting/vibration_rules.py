"""Whether the whirling and axial criticals keep clear of the speeds at which the line runs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from crankcalc.analyses.shafting.solution import Solution
from crankcalc.driveline.shafting.model import Beam
from crankcalc.driveline.shafting.whirling import FORWARD, MOST_MODES, ShaftingCritical
from crankcalc.duty.speeds import format_speeds
from crankcalc.numerics.arrays import RPM
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.criterion import Criterion
from crankcalc.verdicts.judgement import (
    Judgement,
    Outcome,
    compared,
    least_margin,
    unjudged,
    unjudged_unless_it_fails,
)


def _named(critical: ShaftingCritical, case: str = "") -> str:
    words = f"mode {critical.mode} {critical.direction}".strip() + f", order {critical.order:g}"
    return f"{words}, {case}" if case else words


def _meeting(critical: ShaftingCritical) -> str:
    kind = f"{critical.direction.capitalize()} whirling" if critical.direction else "Axial"
    speed = format_speeds(critical.speed, critical.speed)
    return f"{kind} mode {critical.mode} meets order {critical.order:g} at {speed}"


def _counts(solution: Solution, critical: ShaftingCritical) -> bool:
    """The first mode may be one span's, and the propeller's own a higher one."""
    return critical.mode == 1 or critical.propeller_share >= solution.section.propeller_share


def _clearance(solution: Solution, critical: ShaftingCritical, **fields: Any) -> Judgement:
    """No amplitude is known, so a critical that is too near leaves the line unproven."""
    assert solution.band
    low, high = solution.band
    if critical.speed >= (low + high) / 2:
        judgement = compared("min", critical.speed / RPM, high / RPM, **fields)
    else:
        judgement = compared("max", critical.speed / RPM, low / RPM, **fields)
    if not judgement.outcome.passes:
        reason = (
            f"{_meeting(critical)}, within "
            f"{format_speeds(low, high)}; move it, or measure it at sea."
        )
        return judgement.replace(outcome=Outcome.UNPROVEN, reason=reason)
    if solution.speed_range[0] <= critical.speed <= low:
        return judgement.replace(reason=f"{_meeting(critical)}; it may be felt at that part load.")
    return judgement


def _tightest_with_remarks(judgements: list[Judgement]) -> Judgement:
    worst = least_margin(judgements)
    if not worst.outcome.passes:
        return worst
    return worst.replace(reason=next((j.reason for j in judgements if j.reason), ""))


def _unbalance(solution: Solution, beam: Beam) -> Iterator[Judgement]:
    top = solution.speed_range[1]
    overspeed = solution.run.machine.duty.top_speed(solution.speed_range)
    least = max((1 + solution.section.resonance_margin) * top, overspeed)
    for case, whirling in solution.supports(beam).items():
        for critical in whirling.criticals(1, FORWARD)[:1]:
            judgement = compared(
                "min",
                critical.speed / RPM,
                least / RPM,
                criterion=catalogue.WHIRLING_UNBALANCE,
                result="shafting.whirling.speed_rpm",
                part=_named(critical, case),
            )
            reason = (
                f"{_meeting(critical)}, under the {format_speeds(least, least)} that it must clear."
            )
            yield judgement if judgement.outcome.passes else judgement.replace(reason=reason)


def _blades(solution: Solution, beam: Beam) -> Iterator[Judgement]:
    assert solution.band
    fields = {"criterion": catalogue.WHIRLING_BLADE_ORDER, "result": "shafting.whirling.speed_rpm"}
    for case, whirling in solution.supports(beam).items():
        for critical in solution.criticals_of(whirling):
            if critical.order != solution.blades:
                continue
            if _counts(solution, critical):
                yield _clearance(solution, critical, part=_named(critical, case), **fields)
            if critical.mode == MOST_MODES and critical.speed < solution.band[1]:
                reason = f"Over {MOST_MODES} whirling modes, the limit, lie under the blade order."
                yield Judgement(Outcome.UNPROVEN, reason, catalogue.WHIRLING_BLADE_ORDER)


def _on_known_bearings(judgement: Judgement, beam: Beam) -> Judgement:
    if all(np.isfinite(bearing.stiffness) for bearing in beam.bearings):
        return judgement
    reason = "a rigid bearing gives only an upper bound"
    return unjudged_unless_it_fails(judgement, "shaft_line.bearings: stiffness", reason)


def _lacking_for_blades(solution: Solution, criterion: Criterion) -> Judgement | None:
    if solution.blades is None:
        return unjudged(criterion, "shaft_line.propeller.blades", "the blade order is not known")
    if solution.run.machine.speed is None:
        return unjudged(criterion, "speed", "there is no rated speed")
    return None


def whirling_judgements(solution: Solution) -> Iterator[Judgement]:
    if solution.run.machine.duty.range_of_part(solution.section.speed_range) is None:
        yield unjudged(catalogue.WHIRLING, "speed", "the file gives no speed")
        return
    by_beam = [
        _on_known_bearings(judgement, beam)
        for beam in solution.beams
        for judgement in _unbalance(solution, beam)
    ]
    if by_beam:
        yield least_margin(by_beam)
    beam = solution.beams[0]
    if beam.propeller is None:
        return
    if lack := _lacking_for_blades(solution, catalogue.WHIRLING_BLADE_ORDER):
        yield lack
    elif found := list(_blades(solution, beam)):
        yield _on_known_bearings(_tightest_with_remarks(found), beam)


def axial_judgements(solution: Solution) -> Iterator[Judgement]:
    thrust = solution.section.thrust_bearing
    if omission := solution.model.rod_left_out:
        yield unjudged(catalogue.AXIAL_VIBRATION, omission.keys, omission.reason)
        return
    if thrust and thrust.damper:
        yield unjudged(catalogue.AXIAL_VIBRATION, "", "it is left to the axial damper")
        return
    lack = _lacking_for_blades(solution, catalogue.AXIAL_VIBRATION)
    if lack and (solution.line.propeller is not None or not solution.firing_order):
        yield lack
    if solution.run.machine.speed is None:
        return
    fields = {"criterion": catalogue.AXIAL_VIBRATION, "result": "shafting.axial.speed_rpm"}
    found = [
        _clearance(solution, critical, part=_named(critical), **fields)
        for critical in solution.axial_criticals
        # The cranks drive a mode that hardly moves the propeller just as well.
        if critical.order == solution.firing_order
        or (critical.order == solution.blades and _counts(solution, critical))
    ]
    if found:
        yield _tightest_with_remarks(found)
