"""Permissible vibratory stress in ships' shafts, after IACS UR M68. A design-stage check."""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import RPM, Reals

NO_BARRED_RANGE_FROM = 0.8  # of rated speed
PROPELLER_SHAFT_FORM = 0.55
LEAST_STRENGTH_IF_BARRED = 500e6
USUAL_YIELD_SHARE = 0.5  # of the tensile strength
_NEGLIGIBLE_BORE = 0.4  # of the diameter


class ShaftSteel(NamedTuple):
    diameter: float
    tensile_strength: float
    form_factor: float
    alloy: bool

    def continuous(self, speed_share: Reals) -> Reals:
        """τ_C = (σ_B + 160)/18 · c_K · c_D · (3 − 2λ²) MPa; the last is 1.38 from λ = 0.9."""
        strength = min(self.tensile_strength, 800e6 if self.alloy else 600e6)
        size_factor = 0.35 + 0.93 * math.pow(self.diameter * 1e3, -0.2)
        by_speed = np.where(speed_share < 0.9, 3 - 2 * speed_share**2, 1.38)
        return (strength + 160e6) / 18 * self.form_factor * size_factor * by_speed

    def passing(self, speed_share: Reals) -> Reals:
        """τ_T = 1.7·τ_C/√c_K."""
        return 1.7 * self.continuous(speed_share) / math.sqrt(self.form_factor)

    def transient(self, speed_share: Reals) -> Reals:
        """While passing through a barred range. NaN where none may lie."""
        return np.where(speed_share < NO_BARRED_RANGE_FROM, self.passing(speed_share), np.nan)


class ClassedShaft(NamedTuple):
    """What the rule for a shaft's least diameter needs. The curves presuppose that it is kept."""

    diameter: float
    bore: float
    strength: float  # as far as it counts
    design_factor: float

    def least_diameter(self, torque: float) -> float:
        """d = 100·k·∛(P/n · 560/(σ_B + 160) / (1 − (bore/d)⁴)), in mm, kW, rpm and MPa."""
        power_over_speed = abs(torque) * RPM / 1e3
        hollow = self.bore / self.diameter
        solid = 1 - hollow**4 if hollow > _NEGLIGIBLE_BORE else 1.0
        cubed = power_over_speed * 560 / (self.strength / 1e6 + 160) / solid
        return 0.1 * self.design_factor * math.cbrt(cubed)


def counted_strength(tensile_strength: float, is_tail: bool, is_alloy: bool) -> float:
    """For the least diameter."""
    if is_tail:
        return min(tensile_strength, 600e6)
    return min(tensile_strength, 800e6 if is_alloy else 760e6)


def usual_design_factor(is_tail: bool, form_factor: float) -> float:
    if is_tail:
        return 1.22
    return 1.0 if form_factor >= 1 else 1.1


def shear_yield(yield_strength: float) -> float:
    """By von Mises."""
    return yield_strength / math.sqrt(3)


def range_to_post(critical: float, rated: float) -> tuple[float, float]:
    """The least that class practice bars around a critical speed n: 16·n/(18 − λ) to
    (18 − λ)·n/16, with λ = n/rated.
    """
    widening = (18 - critical / rated) / 16
    return critical / widening, critical * widening
