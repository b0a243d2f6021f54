"""IACS UR M68 limits the vibratory stress in a ship's shafts, and sets their least diameter.

This is a design-stage check, not a class approval. docs/torsion.md gives the formulas.
"""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import RPM, Reals

NO_BARRED_RANGE_FROM = 0.8  # of rated speed
PROPELLER_SHAFT_FORM = 0.55  # the form factor c_K of a shaft that ends at the propeller
LEAST_STRENGTH_IF_BARRED = 500e6  # Pa; the tensile strength that a shaft with a barred range needs
USUAL_YIELD_SHARE = 0.5  # of the tensile strength
_NEGLIGIBLE_BORE = 0.4  # of the diameter


class ShaftSteel(NamedTuple):
    """A shaft's steel and size give its limits on the amplitude of vibratory shear stress."""

    diameter: float  # m
    tensile_strength: float  # σ_B, in Pa
    form_factor: float  # c_K
    alloy: bool

    def continuous(self, speed_share: Reals) -> Reals:
        """Return the limit τ_C in Pa for continuous running, at these shares λ of rated speed.

        τ_C = (σ_B + 160)/18 · c_K · c_D · (3 − 2λ²) in MPa. The last factor is 1.38 from λ = 0.9.
        """
        strength = min(self.tensile_strength, 800e6 if self.alloy else 600e6)
        size_factor = 0.35 + 0.93 * math.pow(self.diameter * 1e3, -0.2)
        by_speed = np.where(speed_share < 0.9, 3 - 2 * speed_share**2, 1.38)
        return (strength + 160e6) / 18 * self.form_factor * size_factor * by_speed

    def passing(self, speed_share: Reals) -> Reals:
        """Return the limit τ_T = 1.7·τ_C/√c_K in Pa for passing a resonance, at any speed."""
        return 1.7 * self.continuous(speed_share) / math.sqrt(self.form_factor)

    def transient(self, speed_share: Reals) -> Reals:
        """Return the limit τ_T in Pa for passing a barred range; NaN where none may lie."""
        return np.where(speed_share < NO_BARRED_RANGE_FROM, self.passing(speed_share), np.nan)


class ClassedShaft(NamedTuple):
    """A classed shaft must have the rule's least diameter, which the stress limits presuppose."""

    diameter: float  # m
    bore: float  # m
    strength: float  # as `counted_strength` gives it
    design_factor: float  # k

    def least_diameter(self, torque: float) -> float:
        """Return the least diameter in metres for this mean torque at rated speed, in N·m.

        The rule is d = 100·k·∛(P/n · 560/(σ_B + 160) / (1 − (bore/d)⁴)), in mm, kW, rpm and MPa.
        """
        power_over_speed = abs(torque) * RPM / 1e3
        hollow = self.bore / self.diameter
        solid = 1 - hollow**4 if hollow > _NEGLIGIBLE_BORE else 1.0
        cubed = power_over_speed * 560 / (self.strength / 1e6 + 160) / solid
        return 0.1 * self.design_factor * math.cbrt(cubed)


def counted_strength(tensile_strength: float, is_tail: bool, is_alloy: bool) -> float:
    """Return as much of a tensile strength, in Pa, as counts for the least diameter.

    `is_tail` says whether the shaft ends at the propeller.
    """
    if is_tail:
        return min(tensile_strength, 600e6)
    return min(tensile_strength, 800e6 if is_alloy else 760e6)


def usual_design_factor(is_tail: bool, form_factor: float) -> float:
    """Return the factor k of the least diameter, for a shaft whose file gives none."""
    if is_tail:
        return 1.22
    return 1.0 if form_factor >= 1 else 1.1


def shear_yield(yield_strength: float) -> float:
    """Return the shear stress at which a steel yields, by von Mises's criterion."""
    return yield_strength / math.sqrt(3)


def range_to_post(critical: float, rated: float) -> tuple[float, float]:
    """Return the narrowest speed range that class practice bars around a critical speed n.

    It goes from 16·n/(18 − λ) to (18 − λ)·n/16, with λ = n/rated.
    """
    widening = (18 - critical / rated) / 16
    return critical / widening, critical * widening
