"""The bearings' loads, pressures and slopes and the shafts' stresses, in every condition."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from crankcalc.analyses.shafting.solution import Solution
from crankcalc.driveline.shafting.alignment import BeamEquilibrium
from crankcalc.driveline.shafting.model import Beam, BeamBearing
from crankcalc.output.blocks import join_as_ranges
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.criterion import Criterion
from crankcalc.verdicts.judgement import Judgement, Outcome, compared, least_margin, unjudged


def _fields(
    criterion: Criterion, column: str, part: str, settled: BeamEquilibrium
) -> dict[str, Any]:
    where = f"{part}, {settled.condition.name}"
    return {"criterion": criterion, "result": f"shafting.{column}", "part": where}


def _explained(judgement: Judgement, reason: str) -> Judgement:
    return judgement if judgement.outcome.passes else judgement.replace(reason=reason)


def _load(bearing: BeamBearing, settled: BeamEquilibrium, slot: int) -> Judgement:
    load = settled.loads[slot]
    has_least = not math.isnan(bearing.min_load)
    least = bearing.min_load if has_least else 0.0
    fields = _fields(catalogue.LINE_BEARING_LOAD, "reactions.load_N", bearing.name, settled)
    # A limit of 0 has no shares, so the margin is one of the bearings' mean load.
    judgement = compared("min", load, least, zero=least - np.abs(settled.loads).mean(), **fields)
    if load == 0 and not has_least:
        judgement = judgement.replace(outcome=Outcome.FAIL)
    words = f"under its min_load of {least / 1e3:.3g} kN" if least else "so the shaft lifts off it"
    reason = f"In '{settled.condition.name}', {bearing.name} carries {load / 1e3:.3g} kN, {words}."
    return _explained(judgement, reason)


def _pressure(bearing: BeamBearing, settled: BeamEquilibrium, slot: int) -> Judgement:
    pressure = settled.pressures[slot]
    most = bearing.max_pressure
    fields = _fields(
        catalogue.LINE_BEARING_PRESSURE, "reactions.pressure_Pa", bearing.name, settled
    )
    reason = (
        f"In '{settled.condition.name}', {bearing.name} bears {pressure / 1e6:.3g} MPa, "
        f"over a max_pressure of {most / 1e6:.3g} MPa."
    )
    return _explained(compared("max", pressure, most, **fields), reason)


def _slope(bearing: BeamBearing, settled: BeamEquilibrium, slot: int) -> Judgement:
    slope = settled.slopes[slot]
    most = bearing.max_slope
    fields = _fields(catalogue.LINE_BEARING_SLOPE, "reactions.slope_rad", bearing.name, settled)
    reason = (
        f"In '{settled.condition.name}', the shaft lies at {slope * 1e3:.3g} mrad in "
        f"{bearing.name}, beyond a max_slope of {most * 1e3:.3g} mrad."
    )
    return _explained(compared("max", abs(slope), most, **fields), reason)


def _stresses(beam: Beam, settled: BeamEquilibrium) -> Iterator[Judgement]:
    greatest = np.zeros(len(beam.segments))
    np.maximum.at(greatest, settled.curve.segments, settled.curve.stresses)
    for segment, stress in zip(beam.segments, greatest, strict=True):
        if not math.isnan(most := segment.max_stress):
            fields = _fields(catalogue.SHAFT_BENDING, "line.stress_Pa", segment.name, settled)
            reason = (
                f"In '{settled.condition.name}', {segment.name} bends with {stress / 1e6:.3g} MPa, "
                f"over its max_bending_stress of {most / 1e6:.3g} MPa."
            )
            yield _explained(compared("max", stress, most, **fields), reason)


def alignment_judgements(solution: Solution) -> list[Judgement]:
    """The worst of each kind."""
    loads: list[Judgement] = []
    pressures: list[Judgement] = []
    slopes: list[Judgement] = []
    stresses: list[Judgement] = []
    for beam, settled in solution.settled:
        stresses += _stresses(beam, settled)
        for slot, bearing in enumerate(beam.bearings):
            if not settled.gaps[slot]:
                loads.append(_load(bearing, settled, slot))
            if not math.isnan(bearing.length):
                pressures.append(_pressure(bearing, settled, slot))
            if not math.isnan(bearing.max_slope):
                slopes.append(_slope(bearing, settled, slot))
    return [least_margin(kind) for kind in (loads, pressures, slopes, stresses) if kind]


def alignment_gaps(solution: Solution) -> Iterator[Judgement]:
    """What the file gives no limit or no case for."""
    beams = solution.beams
    if lengthless := [b.name for beam in beams for b in beam.bearings if math.isnan(b.length)]:
        label = f"pressure in {join_as_ranges(lengthless)}" if len(lengthless) < 20 else ""
        criterion = catalogue.LINE_BEARING_PRESSURE
        yield unjudged(criterion, "shaft_line.bearings: length", "no length", label, criterion.name)
    if unrated := [s.name for beam in beams for s in beam.segments if math.isnan(s.max_stress)]:
        shafts = unrated[0] if len(unrated) == 1 else f"{len(unrated)} shafts"
        keys = "shaft_line.shafts: max_bending_stress"
        yield unjudged(
            catalogue.SHAFT_BENDING,
            keys,
            "no limit",
            f"bending stress in {shafts}",
            catalogue.BENDING.name,
        )
    if not solution.section.conditions:
        yield unjudged(catalogue.ALIGNMENT, "shaft_line.conditions", "only the cold line is given")
