"""This module recognises indicator cards, and converts a card by stroke to crank angles.

A card is the measured pressure of a compressor or a steam engine. It has a flat top where an
engine's trace has a peak.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from crankcalc.mechanics.crank_train.linkage import dead_centres, piston_path
from crankcalc.mechanics.crank_train.model import Linkage
from crankcalc.mechanics.gas_cycles.cylinder_gas import TabulatedCurve
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.readers.traces.cards import FlatTop, find_flat_top

NEAR_DEAD_CENTRE = 15.0  # degrees; a real card's shape places its dead centre no more closely
_HIGHEST_STEAM = 30e5  # Pa; a flat top above this may be a diesel's burn at constant pressure


class CardByStroke(TabulatedCurve):
    """A card by stroke was read against volume or travel, and not against the crank angle.

    Its angles are those of a crank with an infinitely long rod, until `on_crank` converts them.
    """


@lru_cache(maxsize=256)
def flat_top_of(curve: TabulatedCurve) -> FlatTop | None:
    """Return the curve's flat top, in degrees; None if it has a peak or spans two revolutions."""
    return (
        find_flat_top(np.degrees(curve.angles), curve.pressures)
        if curve.cycle == REVOLUTION
        else None
    )


def is_card(curve: TabulatedCurve) -> bool:
    """Return whether the curve is a compressor's or a steam engine's, in which nothing burns.

    It must have a flat top that either lies before TDC, or is too low for a diesel's.
    """
    if (top := flat_top_of(curve)) is None:
        return False
    ends_at_tdc = math.remainder(top.start + top.width / 2, 360) < 0
    return ends_at_tdc or curve.peak()[0] < _HIGHEST_STEAM


def on_crank(curve: TabulatedCurve, linkage: Linkage) -> TabulatedCurve:
    """Return a card by stroke at the crank angles where this piston passes its positions.

    Any other curve is returned as it is.
    """
    if not isinstance(curve, CardByStroke):
        return curve
    centres = dead_centres(linkage)
    true_angles = np.union1d(np.linspace(0, REVOLUTION, 7201), [centres.down_angle])
    travel = (
        centres.top - piston_path(linkage, true_angles + centres.top_angle).value
    ) / centres.stroke
    endless_angles = np.arccos(np.clip(1 - 2 * travel, -1, 1))
    endless_angles = np.where(
        true_angles <= centres.down_angle, endless_angles, REVOLUTION - endless_angles
    )
    return TabulatedCurve(
        np.interp(curve.angles, endless_angles, true_angles), curve.pressures, curve.cycle
    )


def delayed(curve: TabulatedCurve, angle: float) -> TabulatedCurve:
    """Return the same samples, later by this angle in radians."""
    angles = (curve.angles + angle) % curve.cycle
    order = np.argsort(angles)
    return replace(curve, angles=angles[order], pressures=curve.pressures[order])
