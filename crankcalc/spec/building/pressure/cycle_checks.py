"""These checks flag a combustion cycle that no engine has, and note what a rated one assumes."""

import math

from crankcalc.errors import InputError, MissingDataError
from crankcalc.mechanics.gas_cycles.cylinder_gas import (
    Chamber,
    PressureCurve,
    QuasiRealCurve,
    TabulatedCurve,
    mean_pressure,
)
from crankcalc.readers.findings import Findings
from crankcalc.spec.building.pressure.source import PressureSource
from crankcalc.spec.building.pressure.trace_checks import USUAL_PEAK, is_motored

_USUAL_IMEP = -2e5, 50e5  # Pa
_USUAL_INTAKE = 0.65e5  # Pa; the quasi-real formula gets a warning below this
_LARGEST_PETROL_PISTON = math.pi / 4 * 0.17**2  # m²
# Peak / mean indicated pressure. The measured cycles in docs/data-sheet.md have 7.6 or more.
_LEAST_PEAK_RATIO = {"diesel": 6.0, "petrol engine": 4.0}


def _curves_to_check(
    source: PressureSource, chamber: Chamber, speed: float | None, findings: Findings
) -> list[PressureCurve]:
    """Return the source's curves that need no further key, and report a model that fails."""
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
    """Report a modelled peak that is too low for its mean pressure, and so understates the loads.

    It is a warning where the file shapes the burn or gives a rating, and an implausible input where
    the peak comes from the Wiebe model's defaults.
    """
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
        findings.flag_implausible_default(source.path, message)


def _check_peak_and_mean(
    source: PressureSource, curve: PressureCurve, imep: float, findings: Findings
) -> bool:
    """Return whether the peak and the mean pressure are plausible, and flag them if not."""
    peak = curve.peak()[0]
    motored = imep < 0 and isinstance(curve, TabulatedCurve) and is_motored(curve)
    if not USUAL_PEAK[0] <= peak <= USUAL_PEAK[1]:
        message = f"no engine has a peak of {peak / 1e5:.4g} bar; check the units"
    elif not (motored or _USUAL_IMEP[0] <= imep <= _USUAL_IMEP[1]):
        message = f"no engine has a mean pressure of {imep / 1e5:.4g} bar; check the unit"
        if source.traces:
            message += ", the TDC and that the angle rises with time"
    else:
        return True
    findings.flag_implausible(source.path, message)
    return False


def check_pressure(
    source: PressureSource, chamber: Chamber, speed: float | None, findings: Findings
) -> None:
    """Check the peak, the mean pressure and their ratio in each of a combustion source's cycles.

    `speed` is the rated speed, or None. Steam engines and compressors are not checked.
    """
    if not source.has_combustion:
        return
    peaks_and_means = []
    for curve in _curves_to_check(source, chamber, speed, findings):
        imep = source.section.imep or 0.0
        if source.traces or source.rating:
            imep = mean_pressure(chamber.linkage, curve, source.cycle)
        if (
            isinstance(curve, QuasiRealCurve)
            and source.needs_speed
            and curve.intake < _USUAL_INTAKE
        ):
            message = f"its formula gives only {curve.intake / 1e5:.2f} bar at this speed; give it"
            findings.warn((*source.path, "intake"), message)
        if not _check_peak_and_mean(source, curve, imep, findings):
            return
        if source.section.model and imep:
            peaks_and_means.append((curve.peak()[0], imep))
    if peaks_and_means:
        peak, imep = min(peaks_and_means, key=lambda pair: pair[0] / pair[1])
        _check_peak_ratio(source, chamber, peak, imep, findings)
