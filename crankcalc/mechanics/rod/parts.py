"""The rod's bolts, the piston pin and the piston rod, by the usual textbook formulas."""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import JointForces
from crankcalc.mechanics.crank_train.linkage import Motion
from crankcalc.mechanics.rod.shank import RodInertia
from crankcalc.numerics.arrays import Reals

STEEL_MODULUS = 206e9


def _over(capacity: float, load: float) -> float:
    return capacity / load if load > 0 else math.inf


class Endurance(NamedTuple):
    """Goodman's line. A compressive mean earns nothing."""

    fatigue_strength: float
    tensile_strength: float

    def usage(self, amplitude: Reals | float, mean: Reals | float) -> Reals:
        """1 / safety = amplitude / fatigue strength + tensile mean / tensile strength."""
        return amplitude / self.fatigue_strength + np.maximum(mean, 0.0) / self.tensile_strength

    def safety(self, amplitude: float, mean: float) -> float:
        return _over(1.0, float(self.usage(amplitude, mean)))


def pull_on_cap(motion: Motion, forces: JointForces, inertia: RodInertia, cap_mass: float) -> Reals:
    """Along the rod: the pin's force on the cap, less what moves the cap with the pin. It is
    negative while the pin presses on the rod instead, which leaves the bolts alone.
    """
    from_the_pin = (forces.inner_end * motion.direction.conj()).real
    return cap_mass * inertia.big_end.real - from_the_pin


def stress_area(diameter: float, pitch: float, is_inch: bool) -> float:
    """π/4·(d − 0.9382 p)², or with 0.9743 p for an inch thread."""
    return math.pi / 4 * (diameter - (0.9743 if is_inch else 0.9382) * pitch) ** 2


def thread_endurance(diameter: float) -> float:
    """The amplitude 0.85·(150/d + 45) MPa, d in mm: VDI 2230, rolled before hardening."""
    return 0.85 * (150 / (diameter * 1e3) + 45) * 1e6


class Bolts(NamedTuple):
    """Loads and the area are of one bolt, but for `crush`."""

    number: int
    area: float
    preload: float  # nominal
    scatter: float
    yield_load: float
    breaking_load: float  # NaN if unknown
    load_factor: float  # their share of the pull
    crush: float  # what the shells take of all the preload
    fatigue_strength: float

    @property
    def opening_pull(self) -> float:
        """At which the joint opens, with the least preload."""
        least = min(self.preload, self.yield_load) * (1 - self.scatter)
        return max(self.number * least - self.crush, 0.0) / (1 - self.load_factor)

    def clamp_safety(self, pull: float) -> float:
        return _over(self.opening_pull, pull) if self.opening_pull else 0.0

    def amplitude(self, pull_range: float) -> float:
        return self.load_factor * pull_range / (2 * self.number * self.area)

    def fatigue_safety(self, pull_range: float) -> float:
        return _over(self.fatigue_strength, self.amplitude(pull_range))


class PinStress(NamedTuple):
    bending: float
    ovalising: float
    ovality: float

    @property
    def combined(self) -> float:
        return math.hypot(self.bending, self.ovalising)


class Pin(NamedTuple):
    diameter: float
    bore: float
    length: float
    gap: float  # between the piston's bosses
    eye_width: float

    def stress(self, force: float) -> PinStress:
        """With r the mean radius and t the wall: the moment is F·(l + 2g − 1.5b)/12, the
        ovalising stress 3·F·r/(4·l·t²), and the ovality F·r³/(E·l·t³).
        """
        radius = (self.diameter + self.bore) / 4
        wall = (self.diameter - self.bore) / 2
        modulus = math.pi * (self.diameter**4 - self.bore**4) / (32 * self.diameter)
        moment = force * (self.length + 2 * self.gap - 1.5 * self.eye_width) / 12
        return PinStress(
            moment / modulus,
            3 * force * radius / (4 * self.length * wall**2),
            force * radius**3 / (STEEL_MODULUS * self.length * wall**3),
        )


def pinned_euler_load(diameter: float, length: float, youngs_modulus: float) -> float:
    """Of a round bar."""
    return math.pi**3 * youngs_modulus * diameter**4 / (64 * length**2)
