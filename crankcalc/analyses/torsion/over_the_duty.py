"""This module arranges the tables that take a shaft line's worst results over its load cases."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from crankcalc.analyses.torsion.peak_torques import PartTorques
from crankcalc.driveline.steady.barred import BarredRange, BarredRangeKind
from crankcalc.duty.speeds import SpeedSpan
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.line.columns import (
    barred_range_columns,
    each_shaft_at_its_worst,
    worst_shaft,
)
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.phases import at_worst_phases, with_phases_named
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.results.tables import Columns, Table, from_records, with_heading
from crankcalc.spec.building.duty import WORST
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement

if TYPE_CHECKING:
    from crankcalc.analyses.torsion.hammer import JudgedHammer


def _ranges_only_posted(solution: TorsionSolution) -> Iterator[BarredRange]:
    """Yield each posted range that holds no barred one, with its worst shaft's greatest torque."""
    shown = [(barred.low, barred.high) for barred in solution.barred_ranges]
    further = solution.further_responses(catalogue.TORSION.load_cases)
    for response in (solution.normal_firing.shown_response, *further, solution.shown_response):
        assessment = response.assessment
        speeds, system = assessment.speeds, assessment.system
        for low, high in assessment.rules.posted:
            inside = (speeds >= low) & (speeds <= high)
            if not inside.any() or any(low < end and start < high for start, end in shown):
                continue
            torques = np.where(inside, assessment.torques, 0.0)
            severity = system.severity(assessment.shafts, speeds, torques)
            slot, at = np.unravel_index(severity.argmax(), severity.shape)
            kind = BarredRangeKind.POSTED if high < math.inf else BarredRangeKind.STAY_BELOW
            shown.append((low, min(high, speeds[-1])))
            part, peak = system.parts[assessment.shafts[slot]], (speeds[at], torques[slot, at])
            yield BarredRange(part, *shown[-1], *peak, kind, assessment.misfiring)


def _posted_around(barred: BarredRange, solution: TorsionSolution) -> SpeedSpan:
    """Return the ends of what the file posts over a barred range, or NaN if it posts nothing."""
    assessment = solution.judged_assessment
    spans = [
        span for span in assessment.rules.posted if span[0] < barred.high and barred.low < span[1]
    ]
    if not spans:
        return math.nan, math.nan
    return spans[0][0], min(spans[-1][1], assessment.speeds[-1])


def barred_speeds(solution: TorsionSolution) -> Columns:
    """Return the union of the barred ranges over the duty, and then the other posted ranges."""
    resonances = solution.resonances if solution.given_speeds is None else None
    ranges = [*solution.barred_ranges, *_ranges_only_posted(solution)]
    ranges.sort(key=lambda barred: barred.needs_no_load)
    posted = [_posted_around(barred, solution) for barred in ranges]
    return {
        **barred_range_columns(ranges, resonances),
        with_heading("unloaded", "with no load"): [barred.needs_no_load for barred in ranges],
        with_heading("misfire", "with a misfire"): [barred.needs_misfire for barred in ranges],
        with_heading("posted_from_rpm", "posted from"): [low / RPM for low, _ in posted],
        with_heading("posted_to_rpm", "posted to"): [high / RPM for _, high in posted],
    }


def verdict_row(
    solution: TorsionSolution, overall: Judgement, hammers: "list[JudgedHammer]"
) -> Columns:
    """Return one row with the overall judgement, and the worst shaft in continuous running.

    Where the impacts of `hammers` take a shaft nearer its continuous limit, it is that one.
    """
    governing = max(
        solution.responses(catalogue.TORSION.load_cases),
        key=lambda response: response.assessment.worst()[2],
    )
    worst = worst_shaft(governing.assessment)
    condition = governing.condition_at(worst["speed_rpm"] * RPM)
    part = governing.assessment.shafts[governing.assessment.worst()[0]]
    condition = at_worst_phases(condition, governing.assessment, part)
    for response, _, load in hammers:
        if load and not load.is_peak and load.share > worst["utilisation"]:
            shaft = solution.system.parts[load.part]
            worst = {
                "shaft": shaft.name,
                "speed_rpm": load.speed / RPM,
                "torque_Nm": load.torque,
                "stress_Pa": load.torque / shaft.section_modulus,
                "utilisation": load.share,
            }
            condition = response.condition_at(load.speed)
    row = {
        "verdict": overall.outcome.word,
        **worst,
        "acceptable": overall.outcome.passes,
        "reason": with_phases_named(overall.reason, worst["shaft"], condition),
        "condition": condition.load_in_words,
    }
    return from_records([row])


def shafts_by_load_case(solution: TorsionSolution) -> Columns:
    """Return each shaft at the speed of its greatest torque, in each continuous load case.

    An engine with nothing to drive has no load in two load cases, whose equal rows are given once.
    """
    rows = (
        row | {"condition": response.condition_at(row["speed_rpm"] * RPM).load_in_words}
        for response in solution.responses(catalogue.TORSION.load_cases)
        for row in Table("", "", each_shaft_at_its_worst(response.assessment)).rows()
    )
    worst: dict[tuple[Any, ...], dict[str, Any]] = {}
    for row in rows:
        label = row["shaft"], row["speed_rpm"], row["condition"]
        worst[label] = max(worst.get(label, row), row, key=lambda one: one["torque_Nm"])
    return from_records(worst.values())


def peaks(torques: PartTorques) -> Columns:
    """Return each shaft's peak and greatest mean torque, beside its limits; NaN if it has none."""
    return from_records(
        {
            "shaft": part.name,
            "condition": str(condition),
            "peak_Nm": torque,
            "peak_stress_Pa": torque / part.section_modulus,
            with_heading("peak_utilisation", "of its peak limit"): torque / part.max_peak,
            with_heading("yield_utilisation", "of yield"): torque / part.yield_torque,
            with_heading("least_diameter_m", "rule's diameter"): torques.least_diameters.get(
                index, math.nan
            ),
            "unbounded": math.isinf(torque),
            with_heading("mean_Nm", "greatest mean"): torques.greatest_mean(index).torque,
        }
        for index, (part, torque, condition) in torques.peaks.items()
    )


def ranked_misfires(solution: TorsionSolution) -> Columns:
    """Return the worst shaft and the outcome with each cylinder misfiring in turn, worst first.

    Every cylinder on the line is tried, whichever the duty or `--misfire` names.
    """
    solution.need_combustion()
    candidates = placed_misfire_candidates(solution.run.machine, WORST)
    rows = []
    for response, outcome in solution.rank_misfires(candidates):
        placed = candidates[str(response.misfiring)]
        names = {"cylinder": placed.number, "mass": solution.shaft_line.names[placed.disc]}
        rows.append({**names, **worst_shaft(response.assessment), "verdict": outcome.word})
    return from_records(rows)
