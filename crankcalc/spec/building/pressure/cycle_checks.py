"""Cycles that no engine has, and what a rated one had to assume."""

import math

from crankcalc.errors import InputError, MissingDataError
from crankcalc.mechanics.gas_cycles.cylinder_gas import (
    Chamber,
    Curve,
    QuasiReal,
    Tabulated,
    mean_pressure,
)
from crankcalc.readers.document import Findings
from crankcalc.spec.building.pressure.source import PressureSource
from crankcalc.spec.building.pressure.trace_checks import USUAL_PEAK, is_motored

_USUAL_IMEP = -2e5, 50e5
_USUAL_INTAKE = 0.65e5
_LARGEST_PETROL_PISTON = math.pi / 4 * 0.17**2
# Of the peak to the mean pressure. The measured cycles in docs/data-sheet.md have 7.6 or more.
_LEAST_PEAK_RATIO = {"diesel": 6.0, "petrol engine": 4.0}


def _curves(
    source: PressureSource, chamber: Chamber, speed: float | None, findings: Findings
) -> list[Curve]:
    """Those that can be had without asking the file for more."""
    if source.section.model is None:
        return [curve for _, curve in source.traces]
    if math.isnan(chamber.head):
        return []
    try:
        if source.rating:
            cycles = source.rating.cycles(chamber, source.is_throttled(chamber))
            if note := source.rating.assumptions(cycles):
                findings.note("pressure", note)
            return [cycle.curve for cycle in cycles]
        if not source.is_rated and (speed or not source.needs_speed):
            return [source.curve(chamber, speed or 0.0)]
    except MissingDataError as error:  # another speed may do without the key
        findings.warnings += error.problems
    except InputError as error:
        findings.errors += error.problems
    return []


def _check_peak_ratio(
    source: PressureSource, chamber: Chamber, peak: float, imep: float, findings: Findings
) -> None:
    # Where the ignition is a guess, a big diesel's low compression ratio must not excuse it.
    may_be_petrol = source.section.ignition or chamber.area < _LARGEST_PETROL_PISTON
    kind = "petrol engine" if may_be_petrol and source.is_throttled(chamber) else "diesel"
    least = _LEAST_PEAK_RATIO[kind]
    if peak >= least * imep:
        return
    message = (
        f"the peak of {peak / 1e5:.3g} bar is only {peak / imep:.3g} times the mean pressure, "
        f"where a {kind} has {least:g} or more"
    )
    if source.is_rated:
        findings.warn(source.path, f"{message}; check it")
        return
    message += "; give 'power' or 'bmep', and 'peak', in place of the wiebe model"
    if source.section.given("burn_start", "burn_duration", "burn_shape"):
        findings.warn(source.path, message)
    else:
        findings.doubt_a_default(source.path, message)


def _is_possible(source: PressureSource, curve: Curve, imep: float, findings: Findings) -> bool:
    peak = curve.peak()[0]
    motored = imep < 0 and isinstance(curve, Tabulated) and is_motored(curve)
    if not USUAL_PEAK[0] <= peak <= USUAL_PEAK[1]:
        message = f"no engine has a peak of {peak / 1e5:.4g} bar; check the units"
    elif not (motored or _USUAL_IMEP[0] <= imep <= _USUAL_IMEP[1]):
        message = f"no engine has a mean pressure of {imep / 1e5:.4g} bar; check the unit"
        if source.traces:
            message += ", the TDC and that the angle rises with time"
    else:
        return True
    findings.doubt(source.path, message)
    return False


def check_pressure(
    source: PressureSource, chamber: Chamber, speed: float | None, findings: Findings
) -> None:
    if not source.burns:
        return
    burnt_to_a_mean = []
    for curve in _curves(source, chamber, speed, findings):
        imep = source.section.imep or 0.0
        if source.traces or source.rating:
            imep = mean_pressure(chamber.linkage, curve, source.cycle)
        if isinstance(curve, QuasiReal) and source.needs_speed and curve.intake < _USUAL_INTAKE:
            message = f"its formula gives only {curve.intake / 1e5:.2f} bar at this speed; give it"
            findings.warn((*source.path, "intake"), message)
        if not _is_possible(source, curve, imep, findings):
            return
        if source.section.model and imep:
            burnt_to_a_mean.append((curve.peak()[0], imep))
    if burnt_to_a_mean:
        peak, imep = min(burnt_to_a_mean, key=lambda pair: pair[0] / pair[1])
        _check_peak_ratio(source, chamber, peak, imep, findings)
