"""These rules judge the bearings' loads, pressures and slopes, and the shafts' bending stresses."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from crankcalc.analyses.shafting.solution import ShaftingSolution
from crankcalc.driveline.shafting.alignment import BeamEquilibrium
from crankcalc.driveline.shafting.model import Beam, BeamBearing
from crankcalc.output.blocks import join_as_ranges
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import PlacedJudgement, worst_with_answers
from crankcalc.verdicts.criterion import Criterion
from crankcalc.verdicts.judgement import Answer, Judgement, Outcome, compared, unjudged


def _judgement_fields(
    criterion: Criterion, column: str, part: str, equilibrium: BeamEquilibrium
) -> dict[str, Any]:
    """Return the fields that place a judgement. `column` is table.column of `shafting`."""
    where = f"{part}, {equilibrium.condition.name}"
    return {"criterion": criterion, "result": f"shafting.{column}", "part": where}


def _with_reason_unless_passed(judgement: Judgement, reason: str) -> Judgement:
    return judgement if judgement.outcome.passes else judgement.replace(reason=reason)


def _judge_load(bearing: BeamBearing, equilibrium: BeamEquilibrium, slot: int) -> Judgement:
    """Judge a bearing's load against its `min_load`. Without one, the load must be over 0."""
    load = equilibrium.loads[slot]
    has_min_load = not math.isnan(bearing.min_load)
    min_load = bearing.min_load if has_min_load else 0.0
    fields = _judgement_fields(
        catalogue.LINE_BEARING_LOAD, "reactions.load_N", bearing.name, equilibrium
    )
    # No margin can be a share of a limit of 0, so this one is a share of the bearings' mean load.
    judgement = compared(
        "min", load, min_load, zero=min_load - np.abs(equilibrium.loads).mean(), **fields
    )
    if load == 0 and not has_min_load:
        judgement = judgement.replace(outcome=Outcome.FAIL)
    words = (
        f"under its min_load of {min_load / 1e3:.3g} kN"
        if min_load
        else "so the shaft lifts off it"
    )
    reason = (
        f"In '{equilibrium.condition.name}', {bearing.name} carries {load / 1e3:.3g} kN, {words}."
    )
    return _with_reason_unless_passed(judgement, reason)


def _judge_pressure(bearing: BeamBearing, equilibrium: BeamEquilibrium, slot: int) -> Judgement:
    """Judge a bearing's specific load, which is its load over length × diameter."""
    pressure = equilibrium.pressures[slot]
    limit = bearing.max_pressure
    fields = _judgement_fields(
        catalogue.LINE_BEARING_PRESSURE, "reactions.pressure_Pa", bearing.name, equilibrium
    )
    reason = (
        f"In '{equilibrium.condition.name}', {bearing.name} has a specific load of "
        f"{pressure / 1e6:.3g} MPa, over a max_pressure of {limit / 1e6:.3g} MPa."
    )
    return _with_reason_unless_passed(compared("max", pressure, limit, **fields), reason)


def _judge_slope(bearing: BeamBearing, equilibrium: BeamEquilibrium, slot: int) -> Judgement:
    """Judge the shaft's slope within a bearing's bore, in either direction."""
    slope = equilibrium.slopes[slot]
    limit = bearing.max_slope
    fields = _judgement_fields(
        catalogue.LINE_BEARING_SLOPE, "reactions.slope_rad", bearing.name, equilibrium
    )
    reason = (
        f"In '{equilibrium.condition.name}', the shaft slopes by {slope * 1e3:.3g} mrad in "
        f"{bearing.name}, beyond a max_slope of {limit * 1e3:.3g} mrad."
    )
    return _with_reason_unless_passed(compared("max", abs(slope), limit, **fields), reason)


def _judge_stresses(beam: Beam, equilibrium: BeamEquilibrium) -> Iterator[PlacedJudgement]:
    """Judge the greatest bending stress in each of a beam's segments that has a limit."""
    greatest = np.zeros(len(beam.segments))
    np.maximum.at(greatest, equilibrium.curve.segments, equilibrium.curve.stresses)
    for segment, stress in zip(beam.segments, greatest, strict=True):
        if not math.isnan(limit := segment.max_stress):
            fields = _judgement_fields(
                catalogue.SHAFT_BENDING, "line.stress_Pa", segment.name, equilibrium
            )
            reason = (
                f"In '{equilibrium.condition.name}', {segment.name} has a bending stress of "
                f"{stress / 1e6:.3g} MPa, over its max_bending_stress of {limit / 1e6:.3g} MPa."
            )
            judgement = compared("max", stress, limit, **fields)
            yield segment.name, None, _with_reason_unless_passed(judgement, reason)


def alignment_judgements(solution: ShaftingSolution) -> list[Judgement]:
    """Return the worst judgement on load, on pressure, on slope and on bending stress.

    Each covers all beams in all conditions, and is left out if no part has its data. A bearing that
    is allowed to lift off, and has, is not judged by its load.
    """
    loads: list[PlacedJudgement] = []
    pressures: list[PlacedJudgement] = []
    slopes: list[PlacedJudgement] = []
    stresses: list[PlacedJudgement] = []
    lifted = []
    for beam, equilibrium in solution.equilibria:
        stresses += _judge_stresses(beam, equilibrium)
        for slot, bearing in enumerate(beam.bearings):
            name = bearing.name
            if equilibrium.gaps[slot]:
                lifted.append(Answer(catalogue.LINE_BEARING_LOAD.id, name, None, Outcome.PASS))
            else:
                loads.append((name, None, _judge_load(bearing, equilibrium, slot)))
            if not math.isnan(bearing.length):
                pressures.append((name, None, _judge_pressure(bearing, equilibrium, slot)))
            if not math.isnan(bearing.max_slope):
                slopes.append((name, None, _judge_slope(bearing, equilibrium, slot)))
    others = [worst_with_answers(kind) for kind in (pressures, slopes, stresses) if kind]
    return [worst_with_answers(loads, lifted), *others]


def unjudged_alignment(solution: ShaftingSolution) -> Iterator[Judgement]:
    """Yield a row for each alignment criterion whose size, limit or conditions the file lacks."""
    beams = solution.beams
    bearings = [bearing for beam in beams for bearing in beam.bearings]
    segments = [segment for beam in beams for segment in beam.segments]
    if lengthless := [bearing.name for bearing in bearings if math.isnan(bearing.length)]:
        label = f"pressure in {join_as_ranges(lengthless)}" if len(lengthless) < 20 else ""
        criterion = catalogue.LINE_BEARING_PRESSURE
        row = unjudged(criterion, "shaft_line.bearings: length", "no length", label, criterion.name)
        yield row.about(parts=lengthless)
    if unrated := [segment.name for segment in segments if math.isnan(segment.max_stress)]:
        shafts = unrated[0] if len(unrated) == 1 else f"{len(unrated)} shafts"
        keys = "shaft_line.shafts: max_bending_stress"
        yield unjudged(
            catalogue.SHAFT_BENDING,
            keys,
            "no limit",
            f"bending stress in {shafts}",
            catalogue.BENDING.name,
        ).about(parts=unrated)
    if not solution.section.conditions:
        row = unjudged(catalogue.ALIGNMENT, "shaft_line.conditions", "only the cold line is given")
        yield row.about(is_partial=True)
