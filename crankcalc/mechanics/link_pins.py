"""These functions place a link pin on its master rod."""

import cmath
import math

from crankcalc.mechanics.crank_train.linkage import can_revolve
from crankcalc.mechanics.crank_train.model import Linkage
from crankcalc.mechanics.gas_cycles.cylinder_gas import head_position


def skew_angle(skew: float, crank_radius: float, master_length: float, axis: float) -> float:
    """Return the angle ε that a skew s adds to a link pin's place on its master rod.

    It follows from sin ε = s·(R/L)·sin ψ, with crank radius R, master rod length L, and the angle
    ψ, or `axis`, from the master's cylinder to the link rod's. At s = +1 the TDCs are evenly
    spaced, and at −1 the BDCs.
    """
    return math.asin(skew * crank_radius / master_length * math.sin(axis))


def equal_compression_radius(
    link: Linkage, pin_angle: float, head: float, compression_ratio: float
) -> float | None:
    """Return the link pin's radius that gives this compression ratio, or None if none is found.

    `head` is the master's `Chamber.head`, and `pin_angle` the pin's angle from the master's shank.
    The radius is in m, and is found by the secant method.
    """
    assert link.master is not None
    radius = max(link.master.rod_length - link.rod_length, 0.1 * link.crank_radius)
    previous: tuple[float, float] | None = None
    for _ in range(40):
        trial = link._replace(link_pin=cmath.rect(radius, pin_angle))
        if radius <= 0 or not can_revolve(trial):
            return None
        excess = head_position(trial, compression_ratio) - head
        if abs(excess) < 1e-13 * head:
            return radius
        slope = 1.0 if previous is None else (excess - previous[1]) / (radius - previous[0])
        if slope == 0:
            return None
        previous = radius, excess
        radius -= excess / slope
    return None
