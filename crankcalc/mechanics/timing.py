"""When the cylinders fire, and the link pins that give them equal compression."""

import cmath
import math
from collections.abc import Mapping, Sequence

from crankcalc.arrays import TURN
from crankcalc.mechanics.linkage import closes, dead_centres
from crankcalc.mechanics.model import Linkage

_SAME_ANGLE = 1e-7


def firing_angles(
    tdcs: Mapping[int, float], order: Sequence[int], cycle: float
) -> dict[int, float]:
    """The first cylinder fires at its TDC nearest to 0, each next one at its first TDC after.

    The angles are not wrapped, so that the caller can see whether the order closes in a cycle.
    On a two-stroke every TDC fires, so cylinders that reach it together fire together.
    """
    angle = math.remainder(tdcs[order[0]], TURN)
    angles = {order[0]: angle}
    margin = _SAME_ANGLE if cycle > TURN else -_SAME_ANGLE
    for number in order[1:]:
        turns = math.ceil((angle + margin - tdcs[number]) / TURN)
        angles[number] = angle = tdcs[number] + turns * TURN
    return angles


def order_closes(angles: Mapping[int, float], cycle: float) -> bool:
    return max(angles.values()) - min(angles.values()) < cycle - _SAME_ANGLE


def skew_angle(skew: float, crank_radius: float, master_length: float, axis: float) -> float:
    """ε with sin ε = s·(R/L)·sin ψ. At s = +1 the TDCs are evenly spaced, at −1 the BDCs."""
    return math.asin(skew * crank_radius / master_length * math.sin(axis))


def equal_compression_radius(
    link: Linkage, pin_angle: float, head: float, compression_ratio: float
) -> float | None:
    """The link-pin radius that gives this ratio under this head, or None if there is none."""
    assert link.master is not None
    radius = max(link.master.rod_length - link.rod_length, 0.1 * link.crank_radius)
    previous: tuple[float, float] | None = None
    for _ in range(40):
        trial = link._replace(link_pin=cmath.rect(radius, pin_angle))
        if radius <= 0 or not closes(trial):
            return None
        centres = dead_centres(trial)
        excess = centres.top + centres.stroke / (compression_ratio - 1) - head
        if abs(excess) < 1e-13 * head:
            return radius
        slope = 1.0 if previous is None else (excess - previous[1]) / (radius - previous[0])
        if slope == 0:
            return None
        previous = radius, excess
        radius -= excess / slope
    return None
