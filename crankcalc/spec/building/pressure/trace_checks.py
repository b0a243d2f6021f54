"""These checks refuse a measured pressure that no cylinder has, and warn of an unusual one."""

import math

import numpy as np

from crankcalc.errors import TableError
from crankcalc.mechanics.gas_cycles.cylinder_gas import ATMOSPHERE, TabulatedCurve
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.pressure.cards import NEAR_DEAD_CENTRE, CardByStroke, flat_top_of

# Absolute pressures, in Pa.
USUAL_PEAK = 2e5, 400e5
_HIGHEST_PEAK = 1000e5
# A racing engine may pass the usual peak, but not with its gas exchange above this pressure.
_HIGHEST_BOOST = 7e5
# Noise and an unmarked gauge pressure go a little below zero.
_LOWEST_FLOOR = -2e5


def refuse_impossible_pressures(pressures: Reals, what: str, unit: str, may_be_card: bool) -> None:
    """Raise TableError if these absolute pressures, in Pa, are too low, too high or too flat.

    `what` names the column and `unit` the unit that it was read in, for the message. With
    `may_be_card` they may be a compressor's, and need rise by only a tenth.
    """
    peak = pressures.max()
    lowest = pressures.min()
    floor = np.percentile(pressures, 10)
    if floor < _LOWEST_FLOOR or lowest < _LOWEST_FLOOR - 0.25 * abs(peak):
        raise TableError(
            "file",
            f"{what} falls to {lowest / 1e5:.4g} bar, far below a vacuum; check the column and "
            "the unit, and that the signal is pegged to a known pressure",
        )
    too_high = peak > _HIGHEST_PEAK or (peak > USUAL_PEAK[1] and floor > _HIGHEST_BOOST)
    # A pipeline's compressor may raise the pressure by only a fifth.
    flat = peak < (1.1 if may_be_card else 1.5) * lowest
    if too_high or (peak <= ATMOSPHERE and not flat):
        raise TableError(
            "unit",
            f"read in {unit}, {what} runs from {lowest / 1e5:.4g} to {peak / 1e5:.4g} bar, "
            "as no cylinder's pressure does; check the unit and the column",
        )
    if flat:
        raise TableError(
            "column",
            f"read in {unit}, {what} stays between {lowest / 1e5:.4g} and {peak / 1e5:.4g} bar, "
            "with no compression; check the column and the unit",
        )


def _peak_after_tdc(curve: TabulatedCurve) -> float:
    """Return the angle of the peak in degrees after TDC; it is negative before TDC."""
    return math.degrees(math.remainder(curve.peak()[1], curve.cycle))


def is_motored(curve: TabulatedCurve) -> bool:
    """Return whether the trace looks like that of a motored cylinder, with no combustion.

    Its peak is then at TDC, and its expansion nearly mirrors its compression.
    """
    angles = np.radians(np.arange(10.0, 90))
    expansion, compression = curve.at(angles).mean(), curve.at(curve.cycle - angles).mean()
    return abs(_peak_after_tdc(curve)) <= 4 and bool(expansion >= 0.75 * compression)


def _tdc_fault(curve: TabulatedCurve) -> str | None:
    """Return why the trace's shape contradicts its TDC, or None if it does not."""
    if isinstance(curve, CardByStroke):
        return None
    if (top := flat_top_of(curve)) is None:
        after = _peak_after_tdc(curve)
        return f"the peak comes {after:.0f}° from this TDC" if abs(after) > 60 else None
    if top.dead_centre is not None:
        after = math.remainder(top.dead_centre, 360)
        if abs(after) > NEAR_DEAD_CENTRE:
            return f"the card's shape puts its dead centre {after:.0f}° from this TDC"
    elif not top.reaches(0.0, NEAR_DEAD_CENTRE):
        return "the card's top line does not reach this TDC"
    return None


def warn_of_unusual_trace(curve: TabulatedCurve, path: Path, findings: Findings) -> None:
    """Flag a TDC that the trace's shape makes implausible, and warn of a likely gauge pressure."""
    if fault := _tdc_fault(curve):
        findings.flag_implausible((*path, "tdc"), f"{fault}; check it")
    if curve.peak()[0] > USUAL_PEAK[0] and np.percentile(curve.pressures, 20) < 0.1e5:
        message = (
            "the pressure stays near or below zero; if it is above the atmosphere, "
            "add 'gauge: true'"
        )
        findings.warn(path, message)
