"""An indicator card's dead centre, and a card by stroke put on its own crank's angles."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from crankcalc.mechanics.crank_train.linkage import dead_centres, piston_path
from crankcalc.mechanics.crank_train.model import Linkage
from crankcalc.mechanics.gas_cycles.cylinder_gas import Tabulated
from crankcalc.numerics.arrays import TURN
from crankcalc.readers.traces.cards import FlatTop, flat_top

NEAR_DEAD_CENTRE = 15.0  # degrees; the shape of a real card tells no better
_HIGHEST_STEAM = 30e5  # with a flat top above this, it may be a diesel's constant pressure


class ByStroke(Tabulated):
    """Read against volume or stroke. Its angles are those of a crank with an endless rod."""


@lru_cache(maxsize=256)
def top_of(curve: Tabulated) -> FlatTop | None:
    return flat_top(np.degrees(curve.angles), curve.pressures) if curve.cycle == TURN else None


def is_card(curve: Tabulated) -> bool:
    """Whether it is a compressor's or a steam engine's, in which nothing burns."""
    if (top := top_of(curve)) is None:
        return False
    ends_at_tdc = math.remainder(top.start + top.width / 2, 360) < 0
    return ends_at_tdc or curve.peak()[0] < _HIGHEST_STEAM


def on_crank(curve: Tabulated, linkage: Linkage) -> Tabulated:
    """A card by stroke at the angles where this piston passes its places; any other as it is."""
    if not isinstance(curve, ByStroke):
        return curve
    centres = dead_centres(linkage)
    true = np.union1d(np.linspace(0, TURN, 7201), [centres.down_angle])
    travel = (centres.top - piston_path(linkage, true + centres.top_angle).value) / centres.stroke
    endless = np.arccos(np.clip(1 - 2 * travel, -1, 1))
    endless = np.where(true <= centres.down_angle, endless, TURN - endless)
    return Tabulated(np.interp(curve.angles, endless, true), curve.pressures, curve.cycle)


def turned(curve: Tabulated, angle: float) -> Tabulated:
    """The same samples, later by this angle."""
    angles = (curve.angles + angle) % curve.cycle
    order = np.argsort(angles)
    return replace(curve, angles=angles[order], pressures=curve.pressures[order])
